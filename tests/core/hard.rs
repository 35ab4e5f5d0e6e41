//! Networks on which a solver goes wrong easily, from `tests/hard`.

use korrelat::input::text::edit;
use korrelat::network::Role;
use serde_json::{Value, json};

use crate::support::*;

fn text(name: &str) -> String {
    std::fs::read_to_string(format!("tests/hard/{name}")).unwrap()
}

fn first_miss(result: &korrelat::Adjustment, case: &Value) -> Option<String> {
    let result = serde_json::to_value(result).unwrap();
    let miss = |(path, want): (&String, &Value)| {
        let (found, [value, tolerance]) = (pick(&result, path).unwrap(), from::<[f64; 2]>(want.clone()));
        ((found - value).abs() > tolerance)
            .then(|| format!("{}: {path} is {found}, not {value}", case["file"]))
    };
    case["want"].as_object().unwrap().iter().find_map(miss)
}

fn with_mirror_taken(text: &str) -> String {
    let points = serde_json::to_value(&solve(text).mirrors[0].points).unwrap();
    edit::apply(text, &from(json!({ "action": "set-starts", "points": points }))).unwrap()
}

#[test]
fn each_has_its_known_answer_or_offers_it_as_the_mirror() {
    let cases: Vec<Value> = serde_json::from_str(&text("cases.json")).unwrap();
    assert_eq!(cases.len(), 28);
    for case in &cases {
        let text = text(case["file"].as_str().unwrap());
        let mut result = adjust(&read(&text), case.get("options").cloned().unwrap_or(json!({})));
        if case["orSays"] == true && first_miss(&result, case).is_some() {
            assert_eq!(warnings_if_flat(&result), ["mirror-choice"]);
            result = solve(&with_mirror_taken(&text));
            assert_eq!(warnings_if_flat(&result), [""; 0]);
        }
        assert_eq!(first_miss(&result, case), None);
    }
}

#[test]
fn right_starts_are_not_said_to_be_replaced() {
    assert_eq!(warnings(&solve(&text("mirror-replaces-start.txt"))), [""; 0]);
}

#[test]
fn a_start_on_the_plane_of_its_control_means_neither_side() {
    let text = text("coplanar-start.txt");
    let (one, other) = (solve(&text), solve(&with_mirror_taken(&text)));
    assert_eq!((warnings(&one), warnings(&other)), (vec!["mirror-choice"], vec![]));
    let heights = [one.points[4].z.unwrap(), other.points[4].z.unwrap()];
    // 5.590² = 2.5² + 4² + 3²
    assert_close(&[heights[0].abs(), heights[0] + heights[1]], &[3.0, 0.0], 0.002);
}

#[test]
fn a_start_on_the_wrong_side_of_a_nearly_straight_line_gives_way_to_a_better_fit() {
    let result = solve(
        "sigma distance 3mm\n[points]\nA 0 0 fixed\nB 4 500 fixed\nC 0 1000 fixed\nP -300 400\n\
         [distances]\nA P 500\nB P 312.436\nC P 670.820",
    );
    assert_close(&positions(&result), &[300.0, 400.0], 0.002);
    assert_eq!(warnings(&result), ["start-replaced"]);
}

#[test]
fn a_part_that_hangs_on_two_points_is_mirrored_as_a_whole() {
    let text = "sigma distance 3mm\n[points]\nA 0 0 fixed\nB 0 400 fixed\nP\nQ\n\
                [distances]\nA P 300\nB P 500\nA Q 500\nB Q 300\nP Q 400";
    let (one, other) = (solve(text), solve(&with_mirror_taken(text)));
    assert_eq!(
        (warnings(&one), &one.warnings[0].points),
        (vec!["mirror-choice"], &vec!["P".to_owned(), "Q".to_owned()])
    );
    let [x, ..] = positions(&one)[..] else { unreachable!() };
    assert_close(
        &[positions(&one), positions(&other)].concat(),
        &[x, 0.0, x, 400.0, -x, 0.0, -x, 400.0],
        1e-6,
    );
    assert_close(&[x.abs()], &[300.0], 1e-6);
}

#[test]
fn a_large_trilateration_needs_no_starts() {
    let mut network =
        read(include_str!("../../bench/networks/trilateration-300-points-without-coordinates.txt"));
    let result = adjust(&network, json!({}));
    assert!(result.quality.global_test.as_ref().unwrap().passed);
    assert_eq!((warnings(&result), result.mirrors[0].points.len()), (vec!["mirror-choice"], 1));
    network.points.iter_mut().for_each(|point| (point.position, point.position_role) = (None, Role::Free));
    assert!(adjust(&network, json!({})).objective <= result.objective);
}

#[test]
fn where_least_squares_diverges_the_blunders_are_named_and_can_be_left_out() {
    let text = text("swapped-tri-dirs-2002.txt");
    let failure = failure(&text, json!({}));
    let codes: Vec<&str> = failure.faults().iter().map(|fault| fault.code).collect();
    assert_eq!(codes, ["blunder", "blunder", "blunders-exchanged", "diverged"]);
    let lines: Vec<usize> = failure.faults().iter().filter_map(|fault| fault.line).collect();
    let cleaned =
        solve(&edit::apply(&text, &from(json!({ "action": "leave-out", "lines": lines }))).unwrap());
    assert!(cleaned.warnings.is_empty() && cleaned.mu.unwrap() < 2.0);
    let robust = adjust(&read(&text), json!({ "n": 1 }));
    assert_close(&positions(&robust), &positions(&cleaned), 0.1);
    assert_eq!(warnings(&robust), codes[..3]);
    let range = from(json!({ "to": 2, "step": 1 }));
    let sweep =
        korrelat::study::sweep::sweep(&read(&text), &range, &Default::default(), &mut |_| {}).unwrap();
    assert_eq!((sweep.steps[0].objective, sweep.steps[1].converged), (robust.objective, false));
}

#[test]
fn a_blunder_in_series_with_others_is_not_pinned_on_one() {
    let result = solve(
        "sigma levelling 3mm\n[heights]\nA 10 fixed\nB\nC\nD\n\
         [levelling]\nA B 1.001\nB C 6.000\nC A -2.002\nA D 3.000\nD C -0.999\nA C 2.000",
    );
    assert_eq!(warnings(&result), ["gross-misfit", "blunder", "blunder-rivals"]);
    let mut named = [&result.warnings[1].args["number"], &result.warnings[2].args["numbers"]];
    named.sort();
    assert_eq!(named, ["1", "2"]);
}

#[test]
fn a_blunder_of_a_thousand_sigma_is_named_though_no_residual_is_gross() {
    let network = generated(json!({ "family": "grid", "size": 4 }));
    let number = network.observations.iter().rposition(|own| !own.kind.is_angular()).unwrap() - 6;
    let result = adjust(&network, json!({ "blunder": { "observation": number, "size": 8 } }));
    assert_eq!(
        (warnings(&result), &result.warnings[1].args["number"]),
        (vec!["far-beyond-sigma", "blunder"], &number.to_string())
    );
}

#[test]
fn a_long_chain_of_hinges_is_solved_and_said_to_be_in_doubt() {
    let result =
        adjust(&generated(json!({ "family": "trilateration", "size": 60, "bare": true })), json!({}));
    assert!(result.mu.unwrap() < 1.5 && warnings(&result).contains(&"mirror-choice"));
}

#[test]
fn stale_starts_are_replaced_where_only_a_general_search_places_the_points() {
    for name in ["lin-ang-sparse-2004", "lin-ang-sparse-2014", "tri-missing-2017", "tri-missing-2027"] {
        let mut network = read(&text(&format!("start-{name}.txt")));
        let right = adjust(&network, json!({}));
        let free: Vec<usize> = (0..right.points.len()).filter(|&point| !right.points[point].fixed).collect();
        for (&point, &other) in free.iter().zip(free.iter().cycle().skip(1)) {
            network.points[point].position = right.points[other].x.zip(right.points[other].y).map(Into::into);
        }
        assert_close(&positions(&adjust(&network, json!({}))), &positions(&right), 1e-4);
    }
}
