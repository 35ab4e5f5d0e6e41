//! Sweeps, simulations and exercises.

use korrelat::study::simulation::{SimulatedMethod, simulate};
use korrelat::study::sweep::sweep;
use korrelat::{Network, Options};
use serde_json::{Value, json};

use crate::support::*;

fn simulated(network: &Network, plan: Value) -> Vec<SimulatedMethod> {
    let results = simulate(network, &from(plan), &Options::default(), &mut |_| {}).unwrap();
    assert!(results.iter().all(|result| result.failures == 0));
    results
}

#[test]
fn the_cross_table_is_least_on_its_diagonal() {
    for options in [
        json!({}),
        json!({ "correlation": "shared-directions" }),
        json!({ "correlation": "shared-directions", "form": "published" }),
    ] {
        let swept =
            sweep(&read(QUADRILATERAL), &from(json!({})), &from(options.clone()), &mut |_| {}).unwrap();
        assert_eq!(swept.cross_table.len(), 21);
        for (index, row) in swept.cross_table.iter().enumerate() {
            assert!(
                row.iter().all(|&other| other >= row[index] * (1.0 - 1e-5)),
                "{options}, n = {}: {row:?}",
                swept.steps[index].n
            );
        }
    }
}

#[test]
fn a_sweep_equals_its_adjustments() {
    let network = read(QUADRILATERAL);
    let least_squares = positions(&solve(QUADRILATERAL));
    for step in
        sweep(&network, &from(json!({ "from": 1, "to": 4, "step": 0.25 })), &Options::default(), &mut |_| {})
            .unwrap()
            .steps
    {
        let alone = adjust(&network, json!({ "n": step.n }));
        assert_close(&step.residuals, &residuals(&alone), 1e-4);
        assert_close(&step.position_errors, &position_errors(&alone), 1e-5);
        assert_close(&[least_squares[0] + step.shifts[0][0]], &positions(&alone)[..1], 1e-6);
    }
}

#[test]
fn least_squares_reports_its_true_error() {
    let correlated = read(&format!("correlation shared-directions\n{QUADRILATERAL}"));
    for (network, errors) in [
        (read(QUADRILATERAL), "normal"),
        (read(QUADRILATERAL), "laplace"),
        (correlated, "uniform"),
        (read(&example("free")), "normal"),
        (read(&example("levelling")), "normal"),
    ] {
        for point in &simulated(&network, json!({ "trials": 4000, "errors": errors }))[0].points {
            assert_close(
                &[
                    point.reported_error / point.true_error,
                    point.predicted.a.hypot(point.predicted.b) / point.true_error,
                ],
                &[1.0; 2],
                0.05,
            );
        }
    }
}

#[test]
fn under_normal_errors_no_exponent_beats_two() {
    let methods = [2.0, 1.0, 1.5, 2.5, 3.0].map(|n| json!({ "n": n }));
    let results = simulated(&read(QUADRILATERAL), json!({ "trials": 1500, "methods": methods }));
    // The methods meet the same errors, which leaves about 0.3 % of sampling noise in their ratio.
    assert!(results[1..].iter().all(|other| other.true_error > 0.995 * results[0].true_error));
}

#[test]
fn with_blunders_a_low_exponent_wins() {
    let network = generated(json!({ "family": "polygon", "size": 7 }));
    let results = simulated(
        &network,
        json!({ "trials": 200, "errors": "blunders", "blunderSize": 20, "methods": [{ "n": 2 }, { "n": 1.1 }] }),
    );
    assert!(results[1].true_error < 0.7 * results[0].true_error);
}

#[test]
fn the_multi_criteria_gain_is_not_real() {
    let network = read(&QUADRILATERAL.replace("angle 5\"", "angle 17.7\""));
    let results =
        simulated(&network, json!({ "trials": 150, "methods": [{}, { "multiCriteria": "max-m" }] }));
    let [plain, searched] = [0, 1].map(|method| &results[method].points[1]);
    assert!(
        searched.reported_error < 0.85 * searched.true_error && searched.true_error > 0.98 * plain.true_error
    );
}
