//! How good an estimate is. Notation is that of [`crate::model`]; Q holds the cofactors of the unknowns.

pub mod cleaned;
mod cofactors;
pub mod conditioning;
mod ellipse;
mod expected;
pub mod functions;
pub mod numerical;
pub mod propagation;
pub mod quality;
pub mod search;
pub mod series;
pub mod statistics;
pub mod variance;

pub use cofactors::{Cofactors, Sensitivity, position_error};
pub use ellipse::Ellipse;
pub use expected::Scatter;
pub use search::criterion_value;

use crate::algebra::dot;
use crate::estimate::Objective;
use crate::model::Model;

/// μ = √(VᵀKₙ⁻¹V/r), or `None` without redundancy. For n ≠ 2 it depends on the units of σ, as published.
pub fn unit_error(model: &Model, objective: &Objective, misfits: &[f64]) -> Option<f64> {
    let reduced: Vec<f64> = misfits
        .iter()
        .zip(published_spread(model, objective, misfits))
        .map(|(z, spread)| z / spread)
        .collect();
    let redundancy = model.redundancy();
    (redundancy > 0).then(|| (dot(&reduced, &model.weight.mul(&reduced)).max(0.0) / redundancy as f64).sqrt())
}

/// The standard deviation that Kₙ = Pₙ^−½·R·Pₙ^−½ gives each z: σ^(n/2) in units of σ. A robust loss has that of
/// its last weights, as reweighting is taught.
fn published_spread(model: &Model, objective: &Objective, misfits: &[f64]) -> Vec<f64> {
    if let Some(weights) = objective.robust_weights(misfits) {
        return weights.into_iter().map(|weight| weight.sqrt().recip()).collect();
    }
    let spread = |(row, &sigma): (usize, &f64)| {
        spread_of(sigma, objective.exponents[row]) / objective.root_of_factor(row)
    };
    model.sigmas.iter().enumerate().map(spread).collect()
}

fn spread_of(sigma: f64, n: f64) -> f64 {
    if n == 2.0 { 1.0 } else { sigma.powf(n / 2.0 - 1.0) }
}
