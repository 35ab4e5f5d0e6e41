//! Huber's, Tukey's and the Danish loss.

use korrelat::api::loss::loss_curves;
use korrelat::{Adjustment, Network, Options};
use serde_json::json;

use crate::support::*;

const LOSSES: [(&str, f64); 3] = [("huber", 1.345), ("tukey", 4.685), ("danish", 2.0)];

fn weight(loss: &str, c: f64, z: f64) -> f64 {
    match loss {
        "huber" => (c / z.abs()).min(1.0),
        "tukey" => (1.0 - (z / c).powi(2)).max(0.0).powi(2),
        _ => (1.0 - (z / c).powi(2)).exp().min(1.0),
    }
}

/// Reweighting as it is taught, from n = 1, with nothing but least squares.
fn reweighted(network: &Network, loss: &str, c: f64) -> Adjustment {
    let mut result = adjust(network, json!({ "n": 1 }));
    for _ in 0..150 {
        let mut weighted = network.clone();
        for (observation, residual) in weighted.observations.iter_mut().zip(residuals(&result)) {
            observation.sigma /= weight(loss, c, residual / observation.sigma).max(1e-8).sqrt();
        }
        result = adjust(&weighted, json!({}));
    }
    result
}

fn with_blunders() -> Network {
    let mut network = generated(json!({ "family": "grid", "size": 4 }));
    for (index, sigmas) in [(7, 25.0), (30, -5.0), (58, 12.0)] {
        network.observations[index].value += sigmas * network.observations[index].sigma;
    }
    network
}

#[test]
fn each_ends_where_reweighting_does_by_every_method() {
    let network = with_blunders();
    for (loss, c) in LOSSES {
        let by_hand = reweighted(&network, loss, c);
        for method in ["parametric", "conditions", "recurrent"] {
            let result = adjust(&network, json!({ "loss": loss, "method": method }));
            assert_close(&positions(&result), &positions(&by_hand), 1e-6);
            assert_close(&[result.mu.unwrap()], &[by_hand.mu.unwrap()], 1e-4);
            assert_close(&position_errors(&result), &position_errors(&by_hand), 1e-6);
            let blundered = &result.observations[7];
            assert_close(
                &[blundered.robust_weight.unwrap()],
                &[weight(loss, c, blundered.residual.unwrap() / blundered.sigma)],
                1e-12,
            );
            assert_eq!((result.tuning, warnings(&result)), (Some(c), vec![]));
        }
    }
}

#[test]
fn the_constant_leads_from_one_to_two() {
    let network = read(QUADRILATERAL);
    let squares = adjust(&network, json!({ "loss": "huber", "tuning": 100, "n": 1 }));
    assert_printed(&positions(&squares), "1249.8877 1230.0862 99.9694 499.9554");
    // Beyond c each residual costs 2c|z| − c², so Φ/2c is under the least Σ|z| by no more than c/2 for each.
    let nearly_one = adjust(&network, json!({ "loss": "huber", "tuning": 0.1 }));
    assert!((14.2876 - 8.0 * 0.05..14.2876).contains(&(nearly_one.objective / 0.2)));
    assert_eq!(warnings(&nearly_one), ["loss-rejects-most"]);
}

#[test]
fn swapped_directions_do_not_move_them() {
    let network = read(include_str!("../hard/swapped-directions.txt"));
    let without = adjust(&network, json!({ "exclude": [13, 14] }));
    for (loss, _) in LOSSES {
        let result = adjust(&network, json!({ "loss": loss }));
        // Huber's still pulls with c, as an ordinary error of that size would.
        for (found, clean) in result.points.iter().zip(&without.points) {
            let moved = (found.x.unwrap() - clean.x.unwrap()).hypot(found.y.unwrap() - clean.y.unwrap());
            assert!(moved <= 2.0 * clean.position_error.unwrap(), "{loss}: {} by {moved}", found.name);
        }
        assert_eq!(warnings(&result), ["blunder", "blunder", "blunders-exchanged"]);
    }
}

#[test]
fn they_work_with_correlations_and_have_a_working() {
    let network = read(&example("gnss"));
    for (loss, _) in LOSSES {
        let options = json!({ "loss": loss, "tuning": 100 });
        assert_close(&positions(&adjust(&network, options)), &positions(&solve(&example("gnss"))), 1e-5);
        adjust(&network, json!({ "loss": loss, "blunder": { "observation": 2, "size": 0.2 } }));
        let steps = korrelat::api::export::working(&network, &from(json!({ "loss": loss }))).unwrap();
        let step = steps.iter().find(|step| step.id == "reweighting").unwrap();
        assert!(step.mathml.iter().all(|markup| !markup.contains("merror")) && step.tables.len() == 2);
    }
}

#[test]
fn psi_is_half_the_slope_of_rho() {
    for options in LOSSES.map(|(loss, _)| json!({ "loss": loss })).into_iter().chain([json!({ "n": 1.5 })]) {
        let options: Options = from(options);
        for z in [-7.0, -3.1, -0.4, 0.9, 1.7, 2.5, 4.0] {
            let curves = loss_curves(&[z - 1e-6, z, z + 1e-6], &options).unwrap();
            assert_close(&[curves.psi[1]], &[(curves.rho[2] - curves.rho[0]) / 4e-6], 1e-7);
        }
    }
}

#[test]
fn with_blunders_each_beats_least_squares_in_the_simulation() {
    let methods = json!([{}, { "loss": "huber" }, { "loss": "tukey" }, { "loss": "danish" }]);
    let plan = from(
        json!({ "trials": 60, "errors": "blunders", "blunderRate": 0.02, "blunderSize": 20, "methods": methods }),
    );
    let network = generated(json!({ "family": "grid", "size": 4 }));
    let results =
        korrelat::study::simulation::simulate(&network, &plan, &Options::default(), &mut |_| {}).unwrap();
    for robust in &results[1..] {
        assert!(
            robust.failures == 0 && robust.true_error < 0.8 * results[0].true_error,
            "{:?} {}",
            robust.method,
            robust.true_error
        );
    }
}

#[test]
fn what_cannot_go_together_is_refused() {
    let code = |options| failure(QUADRILATERAL, options).first().code;
    assert_eq!(code(json!({ "loss": "huber", "multiCriteria": "max-m" })), "loss-needs-own-solver");
    assert_eq!(code(json!({ "loss": "tukey", "tuning": 0 })), "option-range");
}
