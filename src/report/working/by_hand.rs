//! The first pass of the condition method in the units and weights of a hand solution.

use nalgebra::{DMatrix, DVector};

use super::Units;
use crate::conditions::solver::Conditions;
use crate::model::Model;
use crate::report::table::Style;

pub struct ByHand {
    /// The displayed unit of each condition, in arcseconds or metres.
    pub condition_units: DVector<f64>,
    pub coefficients: DMatrix<f64>,
    pub misclosures: DVector<f64>,
    /// P⁻¹
    pub cofactors: DMatrix<f64>,
    pub normal: DMatrix<f64>,
    pub correlates: DVector<f64>,
    pub residuals: DVector<f64>,
}

impl ByHand {
    pub fn new(model: &Model, solved: &Conditions, units: &Units, style: Style) -> Self {
        let (count, variance) = (solved.set.conditions.len(), units.unit_sigma.powi(2));
        let own = DVector::from_iterator(
            count,
            solved.set.conditions.iter().map(|condition| style.small_unit(condition.angular)),
        );
        let (sigmas, size) = (&units.sigmas, units.sigmas.len());
        let mut coefficients = DMatrix::from_fn(count, size, |i, j| {
            solved.system.coefficients[(i, j)] * (model.sigmas[j] / sigmas[j]) / own[i]
        });
        // An algebraic row has rounding noise for an observation that nothing checks.
        for mut row in coefficients.row_iter_mut() {
            let noise = 1e-12 * row.amax();
            row.apply(|value| *value = if value.abs() < noise { 0.0 } else { *value });
        }
        Self {
            coefficients,
            misclosures: solved.system.misclosures.component_div(&own),
            cofactors: DMatrix::from_fn(size, size, |i, j| {
                model.correlation.get(i, j) * sigmas[i] * sigmas[j] / variance
            }),
            normal: DMatrix::from_fn(count, count, |i, j| {
                solved.correlates.normal[(i, j)] / (own[i] * own[j] * variance)
            }),
            correlates: solved.correlates.values.component_mul(&own) * variance,
            residuals: units.residuals(&solved.correlates.residuals),
            condition_units: own,
        }
    }
}
