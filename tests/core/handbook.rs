//! Where we follow Mickevich 2009: the names of conditions, conditions of one's own, and the options of chapters 3 to 5.

use korrelat::Options;
use korrelat::accuracy::conditioning::fit_power_law_directly;
use korrelat::api::conditioning::conditioning;
use korrelat::api::export::working;
use korrelat::study::answers::{Verdict, check_answers};
use serde_json::{Value, json};

use crate::support::*;

fn names(text: &str) -> Vec<String> {
    let result = adjust(&read(text), json!({ "method": "conditions" }));
    assert_same_residuals(&result, &solve(text), text);
    result.conditions.unwrap().into_iter().map(|own| own.name).collect()
}

#[test]
fn a_resection_and_weighted_control_have_named_conditions() {
    for text in [include_str!("networks/resection.txt"), include_str!("networks/weighted-control.txt")] {
        assert!(names(text).iter().all(|name| !name.starts_with("Algebraic")), "{:?}", names(text));
    }
}

#[test]
fn insertion_into_a_fixed_angle_is_a_sum_condition() {
    let text = "[points]\nO 0 0 fixed\nA 1000 0 fixed\nB 0 1000 fixed\nP\n[angles]\n\
                O A P 45°00'02\"\nA P O 90°00'01\"\nP O A 45°00'00\"\nO P B 45°00'03\"\nB O P 89°59'58\"\nP B O 45°00'01\"\n";
    let conditions = adjust(&read(text), json!({ "method": "conditions" })).conditions.unwrap();
    let sum = conditions.iter().find(|own| own.variant == Some("fixed-angle")).unwrap();
    assert_eq!(sum.observations, [1, 4]);
    assert_close(&[sum.misclosure.abs()], &[5.0], 1e-6);
}

#[test]
fn the_azimuth_condition_of_a_chain_has_one_angle_of_each_triangle() {
    let network = generated(json!({ "family": "chain", "size": 6, "control": 2 }));
    let conditions = adjust(&network, json!({ "method": "conditions" })).conditions.unwrap();
    let [azimuth, base] =
        ["Azimuth", "Base"].map(|name| conditions.iter().find(|own| own.name == name).unwrap());
    assert_eq!(
        azimuth.observations.iter().map(|own| (own - 1) / 3).collect::<Vec<usize>>(),
        [0, 1, 2, 3, 4, 5]
    );
    assert!(azimuth.observations.iter().all(|own| !base.observations.contains(own)));
}

#[test]
fn the_classical_condition_number_does_not_measure_units() {
    let network = read(include_str!("networks/chain-between-bases.txt"));
    let found =
        conditioning(&network, &from(json!({})), &Options::default()).unwrap().systems.classical.unwrap();
    // Table 5.10 has 43.0 for a route that it does not state; the routes of this figure give 30 to 48.
    assert_printed(&[found.frobenius], "47.6");
}

fn own(conditions: &[&str]) -> Value {
    json!({ "method": "conditions", "ownConditions": conditions })
}

/// Each condition of the quadrilateral's catalogue as a student would copy it, to three decimals.
fn as_typed(numbers: [usize; 4]) -> [String; 4] {
    let offered = conditioning(&read(QUADRILATERAL), &from(json!({})), &Options::default()).unwrap().offered;
    numbers.map(|number| {
        let terms = offered[number - 1].coefficients.iter().enumerate().filter(|(_, own)| own.abs() > 1e-9);
        terms.map(|(index, own)| format!("{own:+.3} v{} ", index + 1)).collect::<String>() + "+ w = 0"
    })
}

#[test]
fn any_valid_set_of_one_s_own_gives_the_same_residuals_and_is_marked() {
    let network = read(QUADRILATERAL);
    for numbers in [[1, 2, 3, 8], [6, 7, 11, 12], [2, 3, 4, 9]] {
        let typed = as_typed(numbers);
        let options = own(&typed.each_ref().map(String::as_str));
        assert_same_residuals(&adjust(&network, options.clone()), &solve(QUADRILATERAL), &typed[3]);
        let steps = working(&network, &from(options.clone())).unwrap();
        let correlates: Vec<String> =
            table(&steps, "correlates").rows.iter().map(|row| row[1].text.clone()).collect();
        let marks =
            check_answers(&network, &from(json!({ "correlates": correlates })), &from(options)).unwrap();
        assert!(marks.correlates.iter().all(|mark| *mark == Verdict::Right), "{marks:?}");
    }
}

#[test]
fn a_set_of_one_s_own_is_refused_with_the_cause() {
    let [first, second, third, pole] = as_typed([1, 2, 3, 8]);
    let refusal = |last: &str| {
        let refused = failure(QUADRILATERAL, own(&[&first, &second, &third, last]));
        refused.faults()[0].code.to_owned()
    };
    assert_eq!(refusal("v1 + v2 + x"), "bad-condition");
    assert_eq!(refusal("v1 + v2 + 3.5 = 0"), "condition-has-number");
    assert_eq!(refusal("v1 + v99"), "condition-observation");
    assert_eq!(refusal("v1 + 5 v4 - 3 v7"), "not-a-condition");
    assert_eq!(refusal(&pole.replacen('-', "+", 1)), "condition-slip");
    assert_eq!(refusal(&as_typed([4, 1, 1, 1])[0]), "dependent-conditions");
}

#[test]
fn normalised_weights_change_an_estimate_only_where_exponents_differ() {
    let network = read(QUADRILATERAL);
    let both =
        |n: Value| ["plain", "normalised"].map(|own| adjust(&network, json!({ "n": n, "lpWeights": own })));
    let [plain, normalised] = both(json!(3));
    assert_same_residuals(&plain, &normalised, "one exponent");
    // c³ = (3^⅔ Γ(1)/Γ(⅓))^1.5
    assert_close(&[normalised.objective / plain.objective], &[0.68419], 1e-5);
    let [plain, normalised] = both(json!([1.5, 3, 1.5, 3, 1.5, 3, 1.5, 3]));
    assert!(residuals(&plain).iter().zip(residuals(&normalised)).any(|(a, b)| (a - b).abs() > 0.05));
}

#[test]
fn the_correlate_form_of_lp_accuracy_has_the_cofactors_of_least_squares() {
    let network = read(QUADRILATERAL);
    let by_correlates = adjust(&network, json!({ "n": 1.5, "lpAccuracy": "correlate" }));
    let own = adjust(&network, json!({ "n": 1.5 }));
    let cofactors = |result: &korrelat::Adjustment| {
        position_errors(result).iter().map(|error| error / result.mu.unwrap()).collect::<Vec<f64>>()
    };
    // Every σ is the same, so weights σ⁻ⁿ only scale them.
    let scale = own.observations[0].sigma.powf(1.5 / 2.0 - 1.0);
    let expected: Vec<f64> = cofactors(&solve(QUADRILATERAL)).iter().map(|own| own * scale).collect();
    assert_close(&cofactors(&by_correlates), &expected, 1e-6);
    assert_same_residuals(&by_correlates, &own, "the estimate itself");
}

#[test]
fn the_search_may_take_exponents_up_to_four() {
    let greatest = |options: Value| {
        let result =
            adjust(&read(&example("pentagon")), merged(json!({ "multiCriteria": "max-m" }), options));
        result.observations.iter().map(|own| own.exponent).fold(0.0, f64::max)
    };
    assert!(greatest(json!({})) <= 3.0);
    assert!((3.01..=4.0).contains(&greatest(json!({ "mostExponent": 4 }))));
}

#[test]
fn a_blunder_takes_a_correction_past_its_allowed_value() {
    let exceeded = |options: Value| {
        let network = generated(json!({ "family": "central", "size": 5, "exact": true }));
        let steps = working(&network, &from(merged(json!({ "allowedCorrections": true }), options))).unwrap();
        table(&steps, "allowed-corrections").columns.iter().any(|head| head == "Note")
    };
    assert!(!exceeded(json!({})));
    assert!(exceeded(json!({ "blunder": { "observation": 1, "size": 60 } })));
}

#[test]
fn numerical_f_gives_back_a() {
    let steps = working(&read(QUADRILATERAL), &from(json!({ "numericalF": true }))).unwrap();
    for (found, exact) in table(&steps, "a-from-f").rows.iter().zip(&table(&steps, "a").rows) {
        let values = |row: &[korrelat::report::table::Cell]| {
            row[1..5].iter().map(|cell| cell.value.unwrap()).collect::<Vec<f64>>()
        };
        assert_close(&values(found), &values(exact), 1e-3 * korrelat::algebra::max_abs(&values(exact)));
    }
}

/// Tables 5.2 and 5.3, which print 2.20 for 2.19, 2.23 for 2.24 and 2.18 for 2.08.
#[test]
fn the_series_of_resections_and_intersections() {
    let series = |family: &str| {
        let number = |size: usize| {
            let network = generated(json!({ "family": family, "size": size, "jitter": 0, "exact": true }));
            conditioning(&network, &from(json!({})), &Options::default())
                .unwrap()
                .systems
                .parametric
                .unwrap()
                .frobenius
        };
        (3..=8).map(number).collect::<Vec<f64>>()
    };
    assert_printed(&series("resection"), "17.5 7.96 4.64 2.99 2.19 2.00");
    assert_printed(&series("forward"), "2.50 2.00 2.17 2.24 2.08 2.00");
}

/// Table 5.1 and the fit 5.6.
#[test]
fn the_series_of_hexagons() {
    let redundancies = |measured: &str| {
        let network =
            |size: usize| generated(json!({ "family": "hexagon", "size": size, "measured": measured }));
        [1, 2, 3].map(|size| adjust(&network(size), json!({})).redundancy)
    };
    assert_eq!(["sides", "angles", "both"].map(redundancies), [[1, 7, 19], [14, 50, 110], [25, 91, 199]]);
    let table = [(1, 5), (7, 17), (19, 35), (37, 59), (61, 89), (91, 125), (111, 150)];
    let law = fit_power_law_directly(&table.map(|(r, points)| (f64::from(r), f64::from(points)))).unwrap();
    // Its 2.82·r^0.83 leaves a sum of squares of 160, and the least is 14.
    assert_printed(&[law.alpha, law.beta], "2.998 0.8286");
}
