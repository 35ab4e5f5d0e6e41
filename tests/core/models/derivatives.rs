//! Exact derivatives, as numbers and as formulas, against differences.

use korrelat::expression::{Bearings, Evaluation, Expression, Nature, Scope, Tape};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::support::seeded;

const NAMES: [&str; 3] = ["a", "b", "c"];
const FUNCTIONS: [&str; 12] =
    ["sin", "cos", "tan", "cot", "asin", "acos", "atan", "sqrt", "abs", "ln", "lg", "exp"];

fn formula(random: &mut impl RngExt, depth: usize) -> String {
    if depth == 0 {
        return [NAMES[0], NAMES[1], NAMES[2], "0.7", "pi"].choose(random).unwrap().to_string();
    }
    let [left, right] = [depth - 1, random.random_range(0..depth)].map(|depth| formula(random, depth));
    // The root of b − b stays at the edge of its domain, where no derivative is claimed.
    if left == right {
        return left;
    }
    match random.random_range(0..10) {
        sign @ 0..4 => format!("({left}) {} ({right})", ["+", "-", "*", "/"][sign]),
        4 => format!("abs({left})^({right})"),
        5 => format!("-({left})^{}", [2, 3, -1].choose(random).unwrap()),
        6 => format!("atan2({left}, {right})"),
        _ => format!("{}({left})", FUNCTIONS.choose(random).unwrap()),
    }
}

#[test]
fn derivatives_of_random_formulas_agree_with_differences() {
    let meaning =
        |name: &str| Some(Expression::Variable(NAMES.iter().position(|own| *own == name)?, Nature::Plain));
    let (mut random, mut compared) = (seeded(16), 0);
    for _ in 0..3000 {
        let text = formula(&mut random, 3);
        let expression = Expression::parse_in(&text, Scope::Names(&meaning)).unwrap();
        let at: [f64; 3] = std::array::from_fn(|_| random.random_range(0.2..0.9));
        let (tape, mut evaluation, mut bearings) =
            (Tape::new(&expression), Evaluation::default(), Bearings::default());
        tape.run(|variable| at[variable], &mut evaluation);
        for (variable, exact) in tape.derivatives(&evaluation).filter(|_| evaluation.value.abs() < 1e6) {
            let mut difference = |step: f64| {
                let [up, down] = [step, -step].map(|step| {
                    let mut moved = at;
                    moved[variable] += step;
                    expression.at(&moved, &mut bearings)
                });
                (up - down) / (2.0 * step)
            };
            let (coarse, fine) = (difference(2e-5), difference(1e-5));
            let tolerance = 1e-6 * (fine.abs() + evaluation.value.abs() + 1.0);
            // Beside a pole or the edge of a domain the differences themselves disagree.
            if (coarse - fine).abs() < tolerance {
                assert!(
                    (exact - fine).abs() < tolerance,
                    "{text} by {variable} at {at:?}: {exact} against {fine}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 3000, "{compared}");
}

#[test]
fn the_printed_derivative_has_the_value_of_the_computed_one() {
    let natures = [Nature::Plain, Nature::Angle, Nature::Plain];
    let meaning = |name: &str| {
        NAMES.iter().position(|own| *own == name).map(|own| Expression::Variable(own, natures[own]))
    };
    let (mut random, mut compared) = (seeded(17), 0);
    for _ in 0..3000 {
        let text = formula(&mut random, 3);
        let expression = Expression::parse_in(&text, Scope::Names(&meaning)).unwrap();
        let at: [f64; 3] = std::array::from_fn(|_| random.random_range(0.2..0.9));
        let (tape, mut evaluation) = (Tape::new(&expression), Evaluation::default());
        tape.run(|variable| at[variable], &mut evaluation);
        for (variable, slope) in
            tape.derivatives(&evaluation).filter(|own| own.1.abs() + evaluation.value.abs() < 1e6)
        {
            // A printed derivative has its angles in radians.
            let radian = |is_angle: bool| if is_angle { 1_f64.to_degrees() } else { 1.0 };
            let exact = slope * radian(variable == 1) / radian(expression.is_angle());
            let printed =
                expression.derivative(variable, expression.is_angle()).at(&at, &mut Bearings::default());
            if printed.is_finite() {
                assert!(
                    (printed - exact).abs() < 1e-7 * (exact.abs() + 1.0),
                    "{text} by {variable}: {printed} against {exact}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 3000, "{compared}");
}
