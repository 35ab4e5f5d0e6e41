//! Plain Lp estimates. The values were recomputed from Budo 2011 with an independent dense solver.

use korrelat::api::run::Run;
use korrelat::estimate::loss::{Growth, Loss, Rho};
use korrelat::estimate::parametric::Parametric;
use korrelat::estimate::{Cost, Form, minimum};
use korrelat::model::Model;
use korrelat::{Network, Options};
use rand::RngExt;
use serde_json::{Value, json};

use crate::support::*;

#[test]
fn quadrilateral_has_its_reference_values() {
    let rows = [
        (
            1.5,
            "1249.8708 1230.0930 99.9659 499.9423",
            "-5.46 10.55 -15.07 -0.02 -1.75 23.84 -0.45 18.36",
            "27.1200 5.3434",
            "0.1190 0.1854",
        ),
        (
            2.0,
            "1249.8877 1230.0862 99.9694 499.9554",
            "-8.67 12.24 -13.79 0.22 -1.33 21.89 0.44 18.99",
            "50.2747 3.5452",
            "0.1034 0.1634",
        ),
        (
            2.5,
            "1249.8987 1230.0736 99.9855 499.9652",
            "-10.93 13.35 -14.33 1.91 -1.13 20.54 2.23 18.35",
            "92.9020 2.3849",
            "0.1097 0.1799",
        ),
        (
            3.0,
            "1249.9054 1230.0639 99.9977 499.9710",
            "-12.37 13.96 -14.90 3.31 -1.04 19.63 3.50 17.91",
            "170.4323 1.6125",
            "0.1192 0.2184",
        ),
    ];
    for (n, coordinates, v, objective_and_mu, errors) in rows {
        let result = adjust(&read(QUADRILATERAL), json!({ "n": n }));
        assert_printed(&positions(&result), coordinates);
        assert_printed(&residuals(&result), v);
        assert_printed(&[result.objective, result.mu.unwrap()], objective_and_mu);
        assert_printed(&position_errors(&result), errors);
    }
}

#[test]
fn least_absolute_values_end_on_the_kinks() {
    for method in ["parametric", "conditions", "recurrent"] {
        let result = adjust(&read(QUADRILATERAL), json!({ "n": 1, "method": method }));
        assert_printed(&[result.objective, result.mu.unwrap()], "14.2876 8.5537");
        assert_printed(&positions(&result), "1249.8415 1230.1023 99.9704 499.9440");
        assert_printed(&residuals(&result), "0.00 10.72 -20.72 0.00 0.00 27.72 0.00 12.28");
    }
}

/// Moves of every size in random directions, and along each unknown, must not lower Φ.
pub fn assert_minimum(network: &Network, options: Value) {
    let chosen: Options = from(options.clone());
    let network = chosen.prepare(network).unwrap();
    let model: Model = chosen.model(&network).unwrap();
    let run = Run::new(&model, &chosen, &mut |_| {}).unwrap();
    let context = || format!("{options}\n{}", korrelat::report::network_text::write(&network));
    assert!(run.estimate.converged, "{}", context());
    let (mut random, count) = (seeded(4), model.unknowns.count());
    for trial in 0..60 + 2 * count {
        let direction: Vec<f64> = (0..count)
            .map(|j| if trial < 60 || (trial - 60) / 2 == j { random.random_range(-1.0..1.0) } else { 0.0 })
            .collect();
        let moved =
            model.unknowns.moved(&run.estimate.state, 10_f64.powi(-4 - (trial % 3) as i32), &direction);
        let value = run.objective.value(&model.misfits(&moved));
        assert!(
            value >= run.estimate.objective * (1.0 - 1e-7),
            "{value} is under {} for {}",
            run.estimate.objective,
            context()
        );
    }
}

#[test]
fn no_small_move_lowers_the_objective() {
    for recipe in recipes(0..4) {
        for n in [1.0, 1.05, 1.3, 1.9, 2.5, 3.0, 4.0] {
            assert_minimum(&generated(recipe.clone()), json!({ "n": n, "correlation": "none" }));
        }
    }
}

#[test]
fn mixed_exponents_and_gross_blunders_reach_the_minimum() {
    let mut random = seeded(5);
    for recipe in recipes(4..6) {
        let network = generated(recipe);
        let each: Vec<f64> =
            network.observations.iter().map(|_| f64::from(random.random_range(10..=30)) / 10.0).collect();
        assert_minimum(&network, json!({ "n": each, "correlation": "none" }));
        let size = 500.0 * network.observations[1].sigma;
        for n in [1.0, 1.5, 3.0] {
            assert_minimum(
                &network,
                json!({ "n": n, "correlation": "none", "blunder": { "observation": 2, "size": size } }),
            );
        }
    }
}

#[test]
fn a_low_exponent_isolates_a_blunder_that_least_squares_smears() {
    let network = generated(json!({ "family": "polygon", "size": 6, "exact": true }));
    let [low, two] = [1, 2].map(|n| {
        residuals(&adjust(&network, json!({ "n": n, "blunder": { "observation": 10, "size": 60 } })))
    });
    assert_close(
        &low,
        &(0..24).map(|index| if index == 9 { -60.0 } else { 0.0 }).collect::<Vec<f64>>(),
        1e-4,
    );
    assert!(two[9].abs() < 50.0 && two.iter().filter(|v| v.abs() > 2.0).count() > 5);
}

#[test]
fn large_networks_take_the_same_cofactors_by_differencing() {
    let network = generated(json!({ "family": "grid", "size": 16 }));
    for n in [1.2, 3.0] {
        let mut with_function = network.clone();
        with_function.functions =
            read("[points]\nP100\nA\n[distances]\nA P100 1\n[functions]\nnorth = x(P100)").functions;
        let result = adjust(&with_function, json!({ "n": n }));
        // A function's error comes from a column of Q, and a point's from the selected entries.
        assert_close(&[result.points[99].sx.unwrap() / result.functions[0].classical_sigma], &[1.0], 1e-4);
    }
}

/// Smooth at zero, and like |z| far from it.
struct Hyperbola;

impl Loss for Hyperbola {
    fn at(&self, _: usize, size: f64) -> Rho {
        let root = size.hypot(1.0);
        Rho { value: size * size / (root + 1.0), slope: size / root, bend: root.powi(-3) }
    }

    fn order_at_zero(&self, _: usize) -> f64 {
        2.0
    }

    fn growth(&self) -> Growth {
        Growth::Bounded
    }
}

#[test]
fn the_descent_minimises_a_loss_that_is_no_power() {
    let network = read(QUADRILATERAL);
    let model = Model::new(&network, false).unwrap();
    let mut scheme = Parametric::new(&model);
    let least_squares = scheme.least_squares(&mut |_| {}).unwrap();
    let cost = Cost { loss: &Hyperbola, form: Form::Signed, weight: &model.weight };
    let estimate = minimum::minimise(&mut scheme, cost, &least_squares, minimum::COLD).unwrap();
    // At the minimum Aᵀρ′ = 0.
    let largest_slope = |at: &korrelat::estimate::Estimate| {
        let slopes: Vec<f64> = at.misfits.iter().map(|z| z / z.hypot(1.0)).collect();
        korrelat::algebra::max_abs(&model.linearise(&at.state).jacobian.transpose_mul(&slopes))
    };
    assert!(estimate.converged && largest_slope(&estimate) < 1e-5 * largest_slope(&least_squares));
}
