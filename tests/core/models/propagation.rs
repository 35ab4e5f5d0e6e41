//! The errors of functions, forwards and backwards.

use korrelat::api::export::working;

use super::*;

const RHO: f64 = 206_264.806_247_096;

#[test]
fn a_side_by_the_law_of_sines_has_its_textbook_error_in_all_three_ways() {
    let result = solve(&template("propagation"));
    let [b, first, second] =
        [212.46, (47.0 + 1100.0 / 3600.0_f64).to_radians(), (71.0 + 340.0 / 3600.0_f64).to_radians()];
    let side = b * first.sin() / second.sin();
    let terms =
        [0.03 / b, 15.0 / RHO / first.tan(), 15.0 / RHO / second.tan()].map(|own| (side * own).powi(2));
    let variance: f64 = terms.iter().sum();
    let (function, propagation) = (&result.functions[0], result.functions[0].propagation.as_ref().unwrap());
    assert_relative(
        &[function.value, function.sigma, propagation.linear],
        &[side, variance.sqrt(), variance.sqrt()],
        1e-12,
    );
    assert_relative(&[propagation.yurshansky], &[variance.sqrt()], 1e-5);
    assert_relative(&[propagation.simulated.unwrap()], &[variance.sqrt()], 0.02);
    let shares: Vec<f64> = propagation.shares.iter().map(|share| share.part).collect();
    assert_relative(&shares, &terms.map(|own| own / variance), 1e-10);
    assert!(result.warnings.is_empty() && result.mu.is_none());
}

#[test]
fn each_partial_derivative_is_shown_as_a_formula_and_as_a_number() {
    let text = "[measurements]\nD = 200 ± 0.05\nv = 30° ± 20\"\n[functions]\nh = D * sin(v)";
    let steps = working(&read(text), &Default::default()).unwrap();
    let worked = &steps.iter().find(|step| step.id == "propagation").unwrap().worked;
    assert_eq!(worked[1], r"\frac{\partial h}{\partial D} = \sin v = 0.5");
    assert_eq!(worked[2], r"\frac{\partial h}{\partial v} = D \cdot \cos v = 173.21");
}

#[test]
fn correlations_enter_the_error() {
    let text = "[measurements]\nx 1 0.3\ny 2 0.4\n[correlations]\nx y 0.5\n[functions]\ns = x + y\nd = x - y";
    assert_relative(&sigmas(&solve(text)), &[0.37_f64.sqrt(), 0.13_f64.sqrt()], 1e-12);
}

#[test]
fn the_precisions_that_are_found_give_the_wanted_error() {
    let with =
        |a: &str, b: &str| format!("[measurements]\na = 100 ± {a}\nb = 40 ± {b}\n[functions]\nS = a * b ± 2");
    let open = solve(&with("?", "?"));
    let equally = [2.0 / 40.0, 2.0 / 100.0].map(|own| own / 2_f64.sqrt());
    assert_relative(&open.observations.iter().map(|own| own.sigma).collect::<Vec<f64>>(), &equally, 1e-12);
    assert_relative(&[solve(&with("0.03", "?")).observations[1].sigma], &[0.016], 1e-12);
    assert_eq!(refusal(&with("0.06", "?")).0, "wanted-out-of-reach");

    let stated = solve(&with("0.03", "0.03"));
    let shares = &stated.functions[0].propagation.as_ref().unwrap().shares;
    assert_relative(
        &shares.iter().map(|own| own.needed_equally.unwrap()).collect::<Vec<f64>>(),
        &equally,
        1e-12,
    );
    assert!(shares[0].needed_alone.is_none());
    assert_relative(
        &sigmas(&solve(&with("0.03", &shares[1].needed_alone.unwrap().to_string()))),
        &[2.0],
        1e-12,
    );
}

#[test]
fn a_function_that_is_not_nearly_linear_is_told() {
    let result = solve("[measurements]\nx = 0 ± 1\n[functions]\ny = x^2");
    assert_eq!(warnings(&result), ["function-curved"]);
    // The fourth moment of a normal error is 3.
    assert_relative(
        &[result.functions[0].propagation.as_ref().unwrap().simulated.unwrap()],
        &[3_f64.sqrt()],
        0.05,
    );
    assert_eq!(refusal("[measurements]\nx = 0 ± 1\n[functions]\ny = sqrt(x)").0, "function-undefined");
}
