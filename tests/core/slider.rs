//! The views along n, which start from one another, against each solved alone.

use korrelat::api::view::{View, view, views};
use korrelat::{Adjustment, Network};
use serde_json::{Value, json};

use crate::support::*;

fn along(network: &Network, exponents: &[f64], options: &Value) -> Vec<(View, View)> {
    let mut pairs = Vec::new();
    views(network, exponents, &from(options.clone()), &mut |n, warm| {
        pairs.push((warm, view(network, &from(merged(options.clone(), json!({ "n": n }))), &mut |_| {})));
    });
    assert_eq!(pairs.len(), exponents.len());
    pairs
}

#[track_caller]
fn assert_same(warm: &View, alone: &View, context: &str) {
    assert_eq!(json!(warm.errors), json!(alone.errors), "{context}");
    assert_eq!(warm.result.is_some(), alone.result.is_some(), "{context}");
    let (Some(warm), Some(alone)) = (&warm.result, &alone.result) else { return };
    assert_same_residuals(warm, alone, context);
    assert_eq!((warm.converged, warnings(warm)), (alone.converged, warnings(alone)), "{context}");
    // A tenth of the last digit that the page shows.
    assert_close(&position_errors(warm), &position_errors(alone), 1e-5);
    let redundancies =
        |result: &Adjustment| result.observations.iter().map(|o| o.redundancy).collect::<Vec<_>>();
    assert_close(&redundancies(warm), &redundancies(alone), 1e-3);
}

#[test]
fn a_stop_does_not_depend_on_the_way_to_it() {
    let exponents = [1.2, 1.15, 1.25, 1.1, 1.05, 1.0, 1.95, 2.0, 2.05, 3.0, 2.95, 1.5];
    for recipe in recipes(0..3) {
        for (index, (warm, alone)) in
            along(&generated(recipe.clone()), &exponents, &json!({})).iter().enumerate()
        {
            assert!(warm.result.is_some());
            assert_same(warm, alone, &format!("{recipe} at {}", exponents[index]));
        }
    }
}

#[test]
fn every_method_and_every_failure_is_as_alone() {
    let cases = [
        json!({ "method": "conditions" }),
        json!({ "method": "recurrent" }),
        json!({ "correlation": "shared-directions" }),
        json!({ "correlation": "shared-directions", "form": "published", "method": "conditions" }),
        json!({ "solver": "newton-analytic" }),
        json!({ "multiCriteria": "max-m" }),
        json!({ "blunder": { "observation": 3, "size": 60 }, "exclude": [5] }),
        json!({ "exclude": [1, 2, 3, 4, 5] }),
        json!({ "exclude": [99] }),
        json!({ "design": true }),
    ];
    for text in [example("quadrilateral"), example("central")] {
        for options in &cases {
            for (warm, alone) in along(&read(&text), &[1.5, 1.45, 2.0, 0.5, 2.5, 1.0], options) {
                assert_same(&warm, &alone, &options.to_string());
            }
        }
    }
}

#[test]
fn a_warm_start_solves_fewer_systems() {
    let exponents: Vec<f64> = (1..20).map(|stop| 2.0 - 0.05 * f64::from(stop)).collect();
    let pairs = along(&generated(json!({ "family": "grid", "size": 5 })), &exponents, &json!({}));
    let systems = |view: &View| {
        view.result.iter().flat_map(|result| &result.trace).map(|pass| pass.steps).sum::<usize>()
    };
    let (warm, alone) =
        pairs.iter().fold((0, 0), |sums, pair| (sums.0 + systems(&pair.0), sums.1 + systems(&pair.1)));
    assert!(warm < alone, "{warm} against {alone}");
}

#[test]
fn the_exponent_in_the_options_is_ignored() {
    let mut solved = 0;
    views(&read(QUADRILATERAL), &[1.5], &from(json!({ "n": [1, 2] })), &mut |_, view| {
        solved += view.result.iter().count()
    });
    assert_eq!(solved, 1);
}
