//! Derivatives by finite differences, in the formulas of [Budo 2011](crate::bibliography).

use nalgebra::{DMatrix, DVector};

/// δ = √(|x| + 10^(−m/3)) / 10^(m/3) for m = 16 significant digits.
pub fn automatic_step(x: f64) -> f64 {
    let third = 10_f64.powf(16.0 / 3.0);
    (x.abs() + third.recip()).sqrt() / third
}

/// The five-point first derivative of `f` at 0.
pub fn derivative(mut f: impl FnMut(f64) -> f64, step: f64) -> f64 {
    (-f(2.0 * step) + 8.0 * f(step) - 8.0 * f(-step) + f(-2.0 * step)) / (12.0 * step)
}

/// The forward derivative along `direction`, from a step whose largest part is `step`. `change` takes offsets.
pub fn directional(change: impl FnOnce(&[f64]) -> f64, direction: &[f64], step: f64) -> f64 {
    match super::max_abs(direction) {
        0.0 => 0.0,
        largest => change(&super::scaled(step / largest, direction)) * largest / step,
    }
}

/// The gradient and Hessian at the origin of `f`, which takes offsets; one step per variable.
pub fn gradient_and_hessian(mut f: impl FnMut(&[f64]) -> f64, steps: &[f64]) -> (DVector<f64>, DMatrix<f64>) {
    let size = steps.len();
    let mut at = |moves: &[(usize, f64)]| {
        let mut offset = vec![0.0; size];
        for &(variable, multiple) in moves {
            offset[variable] = multiple * steps[variable];
        }
        f(&offset)
    };
    let centre = at(&[]);
    let (mut gradient, mut hessian) = (DVector::zeros(size), DMatrix::zeros(size, size));
    for i in 0..size {
        let [far_up, up, down, far_down] = [2.0, 1.0, -1.0, -2.0].map(|multiple| at(&[(i, multiple)]));
        gradient[i] = (-far_up + 8.0 * up - 8.0 * down + far_down) / (12.0 * steps[i]);
        hessian[(i, i)] =
            (-far_up + 16.0 * up - 30.0 * centre + 16.0 * down - far_down) / (12.0 * steps[i] * steps[i]);
        for j in 0..i {
            let corners = [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)];
            let sum: f64 = corners.into_iter().map(|(a, b)| a * b * at(&[(i, a), (j, b)])).sum();
            hessian[(i, j)] = sum / (4.0 * steps[i] * steps[j]);
            hessian[(j, i)] = hessian[(i, j)];
        }
    }
    (gradient, hessian)
}
