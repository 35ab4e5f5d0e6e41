//! Generalised and multi-criteria Lp, after Budo 2011.

use korrelat::api::run::Run;
use korrelat::estimate::newton::Outcome;
use korrelat::estimate::{Objective, minimum, parametric::Parametric};
use korrelat::network::units::wrap;
use korrelat::network::{Kind, Network, Observation};
use korrelat::{Adjustment, Options};
use serde_json::{Value, json};

use crate::lp::assert_minimum;
use crate::support::*;

fn correlated(options: Value) -> Adjustment {
    korrelat::adjust(
        &read(QUADRILATERAL),
        &from(merged(options, json!({ "correlation": "shared-directions" }))),
    )
    .unwrap()
}

#[test]
fn both_forms_have_their_reference_values() {
    let rows = [
        (
            "signed",
            1.5,
            "1249.9054 1230.0829 99.9260 499.9566",
            "-11.92 12.92 -10.78 -0.22 0.97 17.03 -3.10 25.10",
            "23.0363",
        ),
        (
            "signed",
            2.0,
            "1249.9072 1230.0825 99.9234 499.9790",
            "-12.26 15.91 -13.39 -0.26 3.90 16.75 -2.30 21.65",
            "44.4964",
        ),
        (
            "signed",
            2.5,
            "1249.9149 1230.0646 99.9542 499.9874",
            "-14.05 16.65 -15.21 2.61 3.59 16.00 0.64 19.76",
            "82.5376",
        ),
        // With v₁ = v₄ = v₇ = 0 one freedom is left, and a search along it alone gives v₂ = 4.301″, Φ = 41.38185.
        (
            "published",
            1.5,
            "1249.8415 1230.1023 99.9959 499.8976",
            "0.00 4.30 -14.30 0.00 -8.00 29.30 0.00 18.70",
            "41.3818",
        ),
        (
            "published",
            2.0,
            "1249.8607 1230.0962 99.9820 499.9229",
            "-3.58 7.80 -14.23 0.00 -4.87 26.10 0.00 18.77",
            "80.6017",
        ),
        (
            "published",
            2.5,
            "1249.8763 1230.0906 99.9717 499.9415",
            "-6.51 10.38 -13.97 0.10 -2.61 23.48 0.00 19.14",
            "152.3478",
        ),
    ];
    for method in ["parametric", "conditions"] {
        for (form, n, coordinates, v, objective) in rows {
            let result = correlated(json!({ "form": form, "n": n, "method": method }));
            assert!(result.converged, "{method} {form} {n}");
            assert_printed(&[result.objective], objective);
            assert_printed(&positions(&result), coordinates);
            assert_printed(&residuals(&result), v);
        }
    }
    let rigorous = correlated(json!({}));
    assert_printed(
        &[vec![rigorous.mu.unwrap()], position_errors(&rigorous)].concat(),
        "3.3353 0.0966 0.1426",
    );
}

#[test]
fn pairs_and_matrices_state_the_same_correlation() {
    let pairs = [(1, 8), (2, 3), (4, 5), (6, 7)];
    let entry = |i, j| {
        if i == j {
            "1"
        } else if pairs.contains(&(i, j)) || pairs.contains(&(j, i)) {
            "-0,5"
        } else {
            "0"
        }
    };
    let matrix = |keep: fn(usize, usize) -> bool| {
        let rows: Vec<String> = (1..=8)
            .map(|i| (1..=8).filter(|&j| keep(i, j)).map(|j| entry(i, j)).collect::<Vec<_>>().join("\t"))
            .collect();
        format!("[correlation-matrix]\n{}", rows.join("\n"))
    };
    for stated in [
        "[correlations]\n1 8 -0.5\n2 3 -0.5\n5 4 -0.5\n6 7 -0.5".into(),
        matrix(|_, _| true),
        matrix(|i, j| j <= i),
        matrix(|i, j| j >= i),
    ] {
        let network = read(&format!("{QUADRILATERAL}{stated}"));
        assert_printed(
            &[
                adjust(&network, json!({})).objective,
                adjust(&network, json!({ "correlation": "none" })).objective,
            ],
            "44.4964 50.2747",
        );
    }
}

#[test]
fn the_analytic_newton_iteration_cycles_across_the_kinks() {
    let result = correlated(json!({ "form": "published", "solver": "newton-analytic" }));
    let trace = result.newton.as_ref().unwrap();
    assert_eq!((trace.outcome, trace.period, result.converged), (Outcome::Cycle, Some(2), false));
    let mut ends = trace.values[trace.values.len() - 2..].to_vec();
    ends.sort_by(|a, b| a[0].total_cmp(&b[0]));
    assert_printed(&ends.concat(), "1249.826 1230.128 99.894 499.889 1249.932 1230.046 100.049 499.947");
    assert_eq!(warnings(&result), ["newton-cycle"]);
}

#[test]
fn the_newton_iterations_agree_with_the_default_solver_where_phi_is_smooth() {
    let network = read(QUADRILATERAL);
    let best = positions(&adjust(&network, json!({ "n": 3 })));
    assert_close(&positions(&adjust(&network, json!({ "n": 3, "solver": "newton-analytic" }))), &best, 1e-5);
    assert_close(
        &positions(&adjust(&network, json!({ "n": 3, "solver": "newton-numerical", "delta": "auto" }))),
        &best,
        1e-5,
    );
    let [fine, coarse] = [0.001, 0.05].map(|delta| {
        positions(&correlated(
            json!({ "n": 2.5, "form": "published", "solver": "newton-numerical", "delta": delta }),
        ))
    });
    assert!(fine.iter().zip(coarse).any(|(a, b)| (a - b).abs() > 1e-3), "the answer depends on δ");
    assert_close(&[korrelat::algebra::differences::automatic_step(0.0)], &[1e-8], 1e-20);
}

/// Angles between consecutive directions of each set, with the last back to the first if `closed`.
fn as_angles(directions: &Network, closed: bool) -> Network {
    let mut network = Network { shared_directions: true, observations: Vec::new(), ..directions.clone() };
    for set in directions.observations.chunk_by(|a, b| a.set == b.set && a.kind == b.kind) {
        if set[0].kind != Kind::Direction {
            network.observations.extend_from_slice(set);
            continue;
        }
        for (from, to) in set.iter().zip(set.iter().cycle().skip(1)).take(set.len() - usize::from(!closed)) {
            let value = wrap(to.value - from.value).rem_euclid(1_296_000.0);
            network.observations.push(Observation::new(
                Kind::Angle,
                &[from.ends[0], from.ends[1], to.ends[1]],
                value,
                from.sigma * 2_f64.sqrt(),
            ));
        }
    }
    network
}

#[test]
fn shared_directions_equal_the_adjustment_by_directions() {
    for recipe in recipes(0..3) {
        let directions = generated(merged(recipe, json!({ "directions": true })));
        if directions.set_count() == 0 {
            continue;
        }
        let expected = adjust(&directions, json!({}));
        for (closed, method) in [(false, "parametric"), (true, "parametric"), (true, "conditions")] {
            let found = adjust(&as_angles(&directions, closed), json!({ "method": method }));
            assert_eq!(found.redundancy, expected.redundancy);
            assert_close(&positions(&found), &positions(&expected), 1e-6);
            assert_close(&position_errors(&found), &position_errors(&expected), 1e-6);
        }
    }
}

#[test]
fn a_closed_horizon_is_named_away_from_least_squares() {
    let fault = failure(&example("central"), json!({ "n": 1.5, "correlation": "shared-directions" }));
    assert_eq!(
        (fault.first().code, fault.first().points.as_slice()),
        ("closed-horizon", ["F".to_owned()].as_slice())
    );
}

#[test]
fn without_correlation_both_forms_are_plain_lp() {
    // A correlation this small changes nothing, but takes the solver through its blocks.
    let nearly = read(&format!("{QUADRILATERAL}[correlations]\n1 8 1e-12\n2 3 1e-12\n4 5 1e-12\n6 7 1e-12"));
    for (form, n) in
        ["signed", "published"].into_iter().flat_map(|form| [1.2, 1.5, 2.0, 3.0].map(|n| (form, n)))
    {
        let plain = adjust(&read(QUADRILATERAL), json!({ "n": n }));
        for network in [&nearly, &read(QUADRILATERAL)] {
            let found = adjust(network, json!({ "n": n, "form": form }));
            assert_same_residuals(&found, &plain, form);
            assert_close(&position_errors(&found), &position_errors(&plain), 1e-5);
        }
    }
}

#[test]
fn correlated_minima_are_minima() {
    for (seed, family) in (0..4).flat_map(|seed| ["chain", "polygon", "gnss"].map(|family| (seed, family))) {
        let network = generated(
            json!({ "family": family, "size": if family == "gnss" { 2 } else { 4 }, "seed": seed, "control": 1 }),
        );
        for (form, n) in
            ["signed", "published"].into_iter().flat_map(|form| [1.0, 1.3, 1.7, 2.0, 2.6].map(|n| (form, n)))
        {
            assert_minimum(&network, json!({ "n": n, "form": form, "correlation": "shared-directions" }));
        }
    }
}

#[test]
fn the_multi_criteria_search_ends_where_no_single_step_helps() {
    assert!(reached_by_search(&read(QUADRILATERAL), "max-m") < 0.08);
}

/// These have too many rows for every trial to be made.
#[test]
fn so_does_a_search_that_forecasts_its_trials() {
    let grid = generated(json!({ "family": "grid", "size": 4 }));
    let mut free = grid.clone();
    free.points.iter_mut().for_each(|point| point.position_role = korrelat::network::Role::Free);
    let mut held = generated(json!({ "family": "chain", "size": 15, "control": 1 }));
    held.observations[4].held = true;
    for (network, criterion) in [(grid, "max-m"), (free, "sum-m2"), (held, "sum-m2")] {
        assert!(network.observations.len() > 40);
        reached_by_search(&network, criterion);
    }
}

/// Also checks that no single step from there lowers the criterion.
fn reached_by_search(network: &korrelat::Network, criterion: &str) -> f64 {
    let options: Options = from(json!({ "multiCriteria": criterion }));
    let model = options.model(network).unwrap();
    let run = Run::new(&model, &options, &mut |_| {}).unwrap();
    let reached = run.search.last().unwrap().criterion;
    assert!(reached < run.search[0].criterion && run.search.last().unwrap().changes == 0);
    for (row, step) in
        (0..model.rows.len()).filter(|&row| !model.is_held(row)).flat_map(|row| [(row, 0.1), (row, -0.1)])
    {
        let mut objective: Objective = run.objective.clone();
        objective.exponents[row] += step;
        if (1.09..3.01).contains(&objective.exponents[row]) {
            let estimate = minimum::minimise(
                &mut Parametric::new(run.final_model()),
                objective.cost(),
                &run.estimate,
                minimum::COLD,
            )
            .unwrap();
            assert!(
                korrelat::accuracy::criterion_value(
                    options.multi_criteria.unwrap(),
                    run.final_model(),
                    &objective,
                    &estimate
                )
                .unwrap()
                    > reached * (1.0 - 1e-5),
                "{criterion}: row {row} by {step}"
            );
        }
    }
    reached
}

#[test]
fn every_criterion_falls_while_the_propagated_error_does_not() {
    for (criterion, method, correlation) in ["max-m", "sum-m2", "max-m-mu"].into_iter().flat_map(|c| {
        [
            (c, "parametric", "none"),
            (c, "conditions", "none"),
            (c, "parametric", "shared-directions"),
            (c, "conditions", "shared-directions"),
        ]
    }) {
        let plain = adjust(&read(QUADRILATERAL), json!({ "correlation": correlation }));
        let result = adjust(
            &read(QUADRILATERAL),
            json!({ "multiCriteria": criterion, "method": method, "correlation": correlation }),
        );
        let passes = result.multi_criteria.as_ref().unwrap();
        assert!(
            passes.windows(2).all(|pair| pair[1].criterion <= pair[0].criterion)
                && passes.last().unwrap().criterion < 0.9 * passes[0].criterion
        );
        assert!(result.observations.iter().all(|observation| (1.1..=3.0).contains(&observation.exponent)));
        for point in 2..4 {
            assert!(
                result.points[point].propagated_error.unwrap() >= plain.points[point].position_error.unwrap(),
                "Gauss–Markov"
            );
        }
    }
}

#[test]
fn in_units_of_m_the_search_never_leaves_two() {
    // The same figure with its errors scaled to m = 1″, where σ^−n is 1 for every n.
    let mut network = read(QUADRILATERAL);
    let plain = adjust(&network, json!({}));
    for (observation, residual) in network.observations.iter_mut().zip(residuals(&plain)) {
        observation.value += residual * (1.0 - 1.0 / (5.0 * plain.mu.unwrap()));
    }
    let result = adjust(&network, json!({ "multiCriteria": "max-m" }));
    assert!(
        result.observations.iter().all(|observation| observation.exponent == 2.0),
        "{:?}",
        result.multi_criteria
    );
}
