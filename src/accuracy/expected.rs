//! The scatter that an estimate really has, when the errors are normal.
//!
//! Its shift d from least squares depends on the residuals alone, and least squares is independent of those. So its
//! covariance is that of least squares plus E[ddᵀ], which a seeded simulation of the linear equations gives. Where
//! observations are many and check one another well, that tends to ω² = E[ψ²]/E[zψ]² times that of least squares.

use nalgebra::{Matrix3, Vector3};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg32;

use super::{Cofactors, Sensitivity};
use crate::algebra::{add_scaled, dot, scaled};
use crate::estimate::loss::Loss;
use crate::estimate::parametric::Parametric;
use crate::estimate::{Objective, lp};
use crate::limits;
use crate::model::Model;

/// E[ddᵀ] is a sixth of the covariance at n = 1.3 and up to two thirds at n = 1, so with the fewest trials chance
/// moves an error by about 2 % and 8 %. Small networks can afford more: up to the most, in so many rows together.
const TRIALS: std::ops::RangeInclusive<usize> = 32..=128;
const ROWS_OF_ALL_TRIALS: usize = 10_000;
/// Past this the trials are too dear, and two of them give one factor for all points.
const MOST_ROWS_BY_POINT: usize = 10_000;
const POOLED_TRIALS: usize = 2;
/// The mean redundancy number from which ω holds. Traverses have far less.
const WELL_CHECKED: f64 = 1.0 / 3.0;
/// Of σ. An exact fit has no errors to draw, and smaller ones would be lost in the solvers' tolerances.
const LEAST_LEVEL: f64 = 1e-3;

pub struct Scatter<'a> {
    model: &'a Model<'a>,
    least_squares: Cofactors<'a>,
    /// The errors of the observations, in units of their σ.
    unit_error: f64,
    /// What multiplies the covariance of least squares.
    widening: f64,
    /// The trials' d for a unit error of 1, over the root of their number.
    shifts: Vec<Vec<f64>>,
}

impl<'a> Scatter<'a> {
    /// `sensitivity` is that of least squares. `level` is the unit error as the objective's own z has it.
    pub fn new(sensitivity: &'a Sensitivity<'a>, objective: &Objective, unit_error: f64, level: f64) -> Self {
        let (model, level) = (sensitivity.model, level.max(LEAST_LEVEL));
        let mut scatter = Self::of_linear(sensitivity, unit_error, Vec::new());
        let (rows, redundancy) = (model.rows.len(), model.redundancy());
        if objective.is_least_squares() || redundancy == 0 {
            return scatter;
        }
        let is_alike = !objective.is_correlated() && objective.exponents.windows(2).all(|n| n[0] == n[1]);
        if is_alike && rows > limits::STUDY_OBSERVATIONS && redundancy as f64 > WELL_CHECKED * rows as f64 {
            scatter.widening = limit_of_widening(objective, level);
        } else if rows > MOST_ROWS_BY_POINT {
            let in_rows = |shift: &Vec<f64>| {
                let change = sensitivity.jacobian.mul(shift);
                dot(&change, &model.weight.mul(&change))
            };
            let shifts = simulate(sensitivity, objective, level, POOLED_TRIALS);
            scatter.widening += shifts.iter().map(in_rows).sum::<f64>() / (rows - redundancy).max(1) as f64;
        } else {
            let trials = (ROWS_OF_ALL_TRIALS / rows).clamp(*TRIALS.start(), *TRIALS.end());
            scatter.shifts = simulate(sensitivity, objective, level, trials);
        }
        scatter
    }

    /// Of an estimate that is linear in the errors, from its d for each of a set of independent ones.
    pub fn of_linear(sensitivity: &'a Sensitivity<'a>, unit_error: f64, shifts: Vec<Vec<f64>>) -> Self {
        Self {
            model: sensitivity.model,
            least_squares: sensitivity.propagated(),
            unit_error,
            widening: 1.0,
            shifts,
        }
    }

    fn covariance(
        &self,
        least_squares: Matrix3<f64>,
        shift: impl Fn(&[f64]) -> Vector3<f64>,
    ) -> Matrix3<f64> {
        let squares = self.shifts.iter().map(|own| shift(own)).map(|shift| shift * shift.transpose());
        squares.fold(least_squares * self.widening, |sum, square| sum + square) * self.unit_error.powi(2)
    }

    fn shift_of(&self, point: usize, shifts: &[f64]) -> Vector3<f64> {
        self.model.unknowns.columns[point].map(|column| column.map_or(0.0, |column| shifts[column])).into()
    }

    /// Of a point's north, east and height, in m².
    pub fn point(&self, point: usize) -> Matrix3<f64> {
        let horizons = self.least_squares.horizons();
        self.covariance(self.least_squares.point(point), |shifts| {
            horizons.shift(point, self.shift_of(point, shifts))
        })
    }

    /// In plan, or in height for a point of which only that is adjusted.
    pub fn position_error(&self, point: usize) -> f64 {
        super::cofactors::position_error(self.model, point, &self.point(point))
    }

    /// Of the difference in position of two points that a plane observation joins.
    pub fn line(&self, from: usize, to: usize) -> Matrix3<f64> {
        let horizons = self.least_squares.horizons();
        let difference =
            |shifts: &[f64]| horizons.shift(from, self.shift_of(to, shifts) - self.shift_of(from, shifts));
        self.covariance(self.least_squares.line(from, to), difference)
    }

    /// The error of a function with this gradient in the unknowns.
    pub fn function(&self, gradient: &[f64]) -> f64 {
        let shifted: f64 = self.shifts.iter().map(|shift| dot(gradient, shift).powi(2)).sum();
        let variance = self.widening * dot(gradient, &self.least_squares.apply(gradient)) + shifted;
        self.unit_error * variance.max(0.0).sqrt()
    }

    /// The same for a gradient by column whose unknowns all share an observation. `added` is a cofactor of its own.
    pub fn of_sparse(&self, gradient: &[(usize, f64)], added: f64) -> f64 {
        let moved =
            |shift: &Vec<f64>| gradient.iter().map(|&(column, slope)| slope * shift[column]).sum::<f64>();
        let shifted: f64 = self.shifts.iter().map(|shift| moved(shift).powi(2)).sum();
        let variance = self.widening * self.least_squares.of_functions(gradient, gradient) + shifted + added;
        self.unit_error * variance.max(0.0).sqrt()
    }
}

/// ω², by the midpoint rule.
fn limit_of_widening(loss: &dyn Loss, level: f64) -> f64 {
    /// In standard deviations: the step, and a reach past which even z⁶ adds nothing.
    const STEP: f64 = 0.005;
    const REACH: f64 = 8.0;
    let (mut total, mut squares, mut products) = (0.0, 0.0, 0.0);
    for size in (0..(REACH / STEP) as usize).map(|step| (step as f64 + 0.5) * STEP) {
        let (density, psi) = ((-0.5 * size * size).exp(), loss.at(0, level * size).slope);
        total += density;
        squares += density * psi * psi;
        products += density * size * psi;
    }
    if products > 0.0 { total * squares / (products * products) } else { 1.0 }
}

fn simulate(sensitivity: &Sensitivity, objective: &Objective, level: f64, trials: usize) -> Vec<Vec<f64>> {
    let mut scheme = Parametric::within(sensitivity.model, sensitivity.jacobian.clone());
    let draws = residual_draws(sensitivity, trials);
    let factor = (level * (draws.len() as f64).sqrt()).recip();
    let shift = |residuals: Vec<f64>| {
        lp::approach(&mut scheme, objective, &mut scaled(level, &residuals));
        sensitivity.projection().apply(scaled(factor, &scheme.take_step()))
    };
    draws.into_iter().map(shift).collect()
}

/// Residuals of least squares under normal errors, the same ones at every n. Each run of r of them is at right angles,
/// and all have the right mean square, so the part of d that is linear in the residuals has hardly any chance in it.
fn residual_draws(sensitivity: &Sensitivity, trials: usize) -> Vec<Vec<f64>> {
    let (model, redundancy) = (sensitivity.model, sensitivity.model.redundancy());
    let Ok(mixing) = model.correlation.lower_factor() else { return Vec::new() };
    let count = if redundancy < trials { trials.next_multiple_of(redundancy) } else { trials };
    let square = |residuals: &[f64]| dot(residuals, &model.weight.mul(residuals));
    let mut random = Pcg32::seed_from_u64(1);
    let mut draws: Vec<Vec<f64>> = Vec::new();
    for trial in 0..count {
        let errors: Vec<f64> = model.rows.iter().map(|_| random.sample(StandardNormal)).collect();
        let mut residuals = sensitivity.residuals(mixing.mul(&errors));
        let (weighted, drawn) = (model.weight.mul(&residuals), square(&residuals));
        for earlier in &draws[trial - trial % redundancy..] {
            add_scaled(&mut residuals, -dot(earlier, &weighted) / square(earlier), earlier);
        }
        draws.push(scaled((drawn / square(&residuals)).sqrt(), &residuals));
    }
    let mean = draws.iter().map(|draw| square(draw)).sum::<f64>() / count as f64;
    let factor = (redundancy as f64 / mean).sqrt();
    draws.iter().filter(|_| factor.is_finite()).map(|draw| scaled(factor, draw)).collect()
}
