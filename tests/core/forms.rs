//! The course's own forms: the traverse sheet, levelling, station adjustment and Gauss's scheme.

use korrelat::api::export::working;
use korrelat::api::forms::forms;
use korrelat::report::table::Table;
use korrelat::report::working::Step;
use serde_json::{Value, json};

use crate::support::*;

pub const CLOSED: &str = include_str!("networks/compass-closed.txt");
pub const CONNECTING: &str = include_str!("networks/compass-connecting.txt");
pub const ROUNDS: &str = include_str!("../stored/faces-format-1.txt");

fn filled(text: &str, options: Value) -> Vec<Step> {
    forms(&read(text), &from(options)).unwrap()
}

fn texts<'a>(table: &'a Table, head: &str) -> Vec<&'a str> {
    let column =
        table.columns.iter().position(|own| own == head).unwrap_or_else(|| panic!("{:?}", table.columns));
    table.rows.iter().map(|row| row[column].text.as_str()).filter(|text| !text.is_empty()).collect()
}

fn figures(table: &Table, head: &str) -> Vec<f64> {
    texts(table, head).iter().map(|text| text.trim_end_matches(['″', '′']).parse().unwrap()).collect()
}

fn row(table: &Table, label: &str) -> Vec<String> {
    let found = table.rows.iter().find(|row| row[0].text.starts_with(label)).unwrap();
    found[1..].iter().map(|cell| cell.text.clone()).collect()
}

#[test]
fn the_compass_rule() {
    let by_rule = |text: &str| positions(&adjust(&read(text), json!({ "method": "compass" })));
    let connecting = [3320.4876, 2402.4729, 3421.2327, 2634.4114, 3531.9144, 2754.8414, 3533.6002, 2934.0368];
    let closed = [
        1074.638, 1144.7489, 853.6261, 1174.3016, 812.254, 1036.6677, 922.0371, 861.108, 1096.9806, 825.1952,
    ];
    let result = adjust(&read(CONNECTING), json!({ "method": "compass" }));
    let located = result.points.iter().filter(|own| !own.fixed).filter_map(|own| Some([own.x?, own.y?]));
    assert_close(&located.flatten().collect::<Vec<f64>>(), &connecting, 1e-4);
    assert_close(&by_rule(CLOSED), &closed, 1e-4);
}

#[test]
fn the_compass_rule_is_never_more_precise_than_least_squares() {
    for seed in 0..9 {
        let network =
            generated(json!({ "family": "traverse", "size": 5, "seed": seed, "control": seed % 3 }));
        let (by_rule, best) = (adjust(&network, json!({ "method": "compass" })), adjust(&network, json!({})));
        assert!(
            position_errors(&by_rule).iter().zip(position_errors(&best)).all(|(own, least)| *own > least)
        );
        assert_eq!(by_rule.unit_weight.error, best.unit_weight.error);
    }
}

#[test]
fn the_compass_rule_refuses_what_is_no_single_traverse() {
    let refusal = |text: &str, options: Value| {
        failure(text, merged(json!({ "method": "compass" }), options)).faults()[0].code.to_owned()
    };
    assert_eq!(refusal(QUADRILATERAL, json!({})), "traverse-needs-control");
    assert_eq!(refusal(&format!("{CLOSED}2 5 322.10\n"), json!({})), "traverse-branches");
    assert_eq!(refusal(CLOSED, json!({ "n": 1.5 })), "compass-alone");
}

#[test]
fn a_sheet_judges_its_misclosures_by_the_class() {
    let steps = filled(&format!("class theodolite\n{CLOSED}"), json!({}));
    let checks = table(&steps, "traverse-checks");
    // The six outer angles come to 1439°58′56″, and 1′√6 is 147″.
    assert_eq!(row(checks, "Angular"), ["-64″", "±147″", "within"]);
    assert_eq!(row(checks, "Length")[0], "1118.36");
    assert_eq!(row(checks, "Relative")[1], "1 : 2000");
    let strict = filled(&format!("tolerance angle 20\"\ntolerance relative 1/100000\n{CLOSED}"), json!({}));
    let checks = table(&strict, "traverse-checks");
    assert!(row(checks, "Angular")[2] != "within" && row(checks, "Relative")[2] != "within");
}

#[test]
fn the_rounded_corrections_of_a_sheet_sum_to_its_misclosures() {
    let made = (0..18).map(|seed| {
        generated(json!({ "family": "traverse", "size": 3 + seed % 5, "seed": seed, "control": 2 }))
    });
    for network in [CLOSED, CONNECTING].map(read).into_iter().chain(made) {
        let steps = forms(&network, &from(json!({}))).unwrap();
        let sheet = table(&steps, "traverse");
        for head in ["vβ", "Side S", "Δx", "δx", "Δy", "δy", "Δx corrected", "Δy corrected"] {
            let column = figures(sheet, head);
            let (sum, parts) = column.split_last().unwrap();
            assert_close(&[parts.iter().sum()], &[*sum], 1e-9);
        }
        for (axis, increment) in [("x", "Δx corrected"), ("y", "Δy corrected")] {
            let (places, steps) = (figures(sheet, axis), figures(sheet, increment));
            let moves: Vec<f64> = places.windows(2).map(|pair| pair[1] - pair[0]).collect();
            assert_close(&moves, &steps[..steps.len() - 1], 1e-8);
        }
    }
}

#[test]
fn a_sheet_stands_beside_least_squares() {
    let steps = filled(CLOSED, json!({}));
    let comparison = table(&steps, "comparison");
    let north: Vec<f64> = positions(&solve(CLOSED)).into_iter().step_by(2).collect();
    assert_close(&figures(comparison, "x, least squares"), &north, 5.1e-4);
    let differences: Vec<f64> =
        north.iter().zip(figures(comparison, "x, sheet")).map(|(best, own)| 1e3 * (best - own)).collect();
    assert_close(&figures(comparison, "Difference in x"), &differences, 0.51);
}

/// One loop of 1, 2 and 3 km, or 10, 40 and 50 set-ups, that misses by 12 mm.
const LOOP: &str = "[heights]\nR 100 fixed\nA\nB\n[levelling]\nR A 1.000 1km 10st\nA B 2.000 2km 40st\nB R -2.988 3km 50st\n";

#[test]
fn levelling_is_weighed_by_the_constant_that_is_chosen() {
    let [plain, tenfold] =
        [1, 10].map(|c| filled(LOOP, json!({ "lineWeights": "length", "weightConstant": c })));
    assert_close(&figures(table(&tenfold, "levelling"), "p"), &[10.0, 5.0, 3.33], 1e-9);
    for steps in [&plain, &tenfold] {
        assert_close(&figures(table(steps, "levelling"), "v, mm"), &[-2.0, -4.0, -6.0], 1e-9);
        assert_close(&figures(table(steps, "heights"), "H, m"), &[100.0, 100.998, 102.994], 1e-9);
    }
    // 12/√6 mm for a kilometre, and √10 times that for the 10 km that weigh 1.
    let errors = |options: Value| adjust(&read(LOOP), options).unit_weight;
    let found = errors(json!({ "lineWeights": "length", "weightConstant": 10 }));
    assert_printed(&[1e3 * found.error.unwrap(), 1e3 * found.per_kilometre.unwrap()], "15.492 4.899");

    let by_set_ups = json!({ "lineWeights": "set-ups", "weightConstant": 100 });
    assert_close(
        &figures(table(&filled(LOOP, by_set_ups.clone()), "levelling"), "v, mm"),
        &[-1.2, -4.8, -6.0],
        1e-9,
    );
    let found = errors(by_set_ups);
    assert_printed(&[1e3 * found.error.unwrap(), 1e3 * found.per_kilometre.unwrap()], "12.000 4.899");
}

#[test]
fn weights_by_a_size_need_that_size() {
    let refused = failure(&example("levelling"), json!({ "lineWeights": "set-ups" }));
    assert_eq!(refused.faults()[0].code, "weight-needs-set-ups");
}

#[test]
fn the_error_of_unit_weight_has_a_unit_and_mu_keeps_its_meaning() {
    let result = solve(QUADRILATERAL);
    let squares: f64 = residuals(&result).iter().map(|own| own * own).sum();
    assert!(result.unit_weight.angular);
    assert_close(&[result.unit_weight.error.unwrap()], &[(squares / 4.0).sqrt()], 1e-9);
    assert_close(&[result.mu.unwrap() * result.unit_weight.sigma], &[(squares / 4.0).sqrt()], 1e-9);
}

#[test]
fn sets_are_reduced_and_averaged_at_their_station() {
    let steps = filled(ROUNDS, json!({}));
    let rounds = table(&steps, "rounds");
    assert_close(&figures(rounds, "2C"), &[8.0, 8.0, 12.0, 8.0, 8.0, 11.0, 6.0], 1e-9);
    // The first set opens at 6″ and closes at 10″.
    assert_close(&figures(rounds, "δ"), &[-1.3, -2.7, -4.0], 1e-9);
    assert_eq!(texts(rounds, "φ′")[1..3], ["60°00′08.7″", "150°00′15.3″"]);
    assert_eq!(texts(table(&steps, "station-means"), "Mean")[1..], ["60°00′10.8″", "150°00′15.2″"]);
    // The sets differ by 0, 13/3 and −1/3 seconds, so [vv] is 61/9 with two checks.
    assert_close(&figures(table(&steps, "station-errors"), "From one set"), &[1.84], 1e-9);
}

#[test]
fn gauss_s_scheme_checks_itself_and_gives_the_solution() {
    for network in recipes(1..3).into_iter().map(generated).chain([read(CONNECTING)]) {
        for (method, solution) in [("conditions", "correlates"), ("parametric", "corrections")] {
            let steps = working(&network, &from(json!({ "method": method, "gaussScheme": true }))).unwrap();
            if steps.iter().all(|step| step.id != "gauss-scheme") {
                assert_eq!(adjust(&network, json!({})).redundancy, 0);
                continue;
            }
            for row in table(&steps, "scheme").rows.iter().filter(|row| !row[row.len() - 1].text.is_empty()) {
                let [sum, check] = [2, 1].map(|back| row[row.len() - back].value.unwrap());
                assert_close(&[sum], &[check], 1e-6 * (1.0 + sum.abs()));
            }
            let [by_scheme, solved] = ["back-substitution", solution].map(|id| {
                table(&steps, id).rows.iter().map(|row| row[1].value.unwrap()).collect::<Vec<f64>>()
            });
            // A fixed observation adds a multiplier to the unknowns.
            assert!(
                solved
                    .iter()
                    .all(|value| by_scheme.iter().any(|own| (own - value).abs() <= 1e-6 * (1.0 + own.abs())))
            );
            let squares = table(&steps, "control").rows[0][1].value.unwrap();
            for row in &table(&steps, "scheme-control").rows {
                assert_close(&[row[1].value.unwrap()], &[squares], 1e-4 * squares);
            }
        }
    }
}
