//! The error of a typed model's function: who it comes from, two checks of it, and the way back to the precisions.
//!
//! Everything here is of least squares. Errors of angles are in arcseconds.

use nalgebra::{DMatrix, DVector};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg32;
use serde::Serialize;
use tsify::Tsify;

use super::{Cofactors, Sensitivity};
use crate::algebra::{dense, differences, dot, max_abs};
use crate::expression::Bearings;
use crate::model::typed::{Quantity, Tangent};
use crate::network::Kind;
use crate::network::typed::{Formula, TypedModel};

/// With the most, chance moves the simulated error by 0.7 %. A large model gets fewer, for so many operations.
const TRIALS: std::ops::RangeInclusive<usize> = 200..=10_000;
const OPERATIONS: usize = 4_000_000;
/// Yurshansky's step, in units of the chart or of a coordinate's error, whichever is more.
const STEP: f64 = 1e-4;

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Propagation {
    /// By the derivatives.
    pub linear: f64,
    /// By differences along the rows of the cofactors.
    pub yurshansky: f64,
    /// The root mean square of its deviations under seeded normal errors. Null if it is undefined in some trial.
    pub simulated: Option<f64>,
    pub trials: usize,
    pub shares: Vec<Share>,
    /// The error that is asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wanted: Option<f64>,
}

/// Of a named measurement, or of a whole column.
#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Share {
    pub name: String,
    /// Its part of the variance. With correlations it may be negative.
    pub part: f64,
    /// The number of a named measurement, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub observation: Option<usize>,
    /// How the function changes with it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub derivative: Option<f64>,
    /// The σ that it needs for the wanted error: if all have equal shares, and if no other changes. The second is
    /// absent where the others alone give more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub needed_equally: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub needed_alone: Option<f64>,
}

pub struct Propagator<'a> {
    typed: &'a TypedModel,
    sensitivity: &'a Sensitivity<'a>,
    tangent: &'a Tangent<'a>,
    unit_error: f64,
    /// Of the shared coordinates.
    covariance: DMatrix<f64>,
    /// The unknowns and the named measurements in each trial.
    trials: Vec<Vec<f64>>,
}

impl<'a> Propagator<'a> {
    pub fn new(
        sensitivity: &'a Sensitivity<'a>,
        cofactors: &Cofactors,
        tangent: &'a Tangent<'a>,
        unit_error: f64,
    ) -> Self {
        let (typed, width) = (tangent.chart.typed(), tangent.chart.shared_width());
        let of_unit = DMatrix::from_fn(width, width, |i, j| cofactors.of_functions(&[(i, 1.0)], &[(j, 1.0)]));
        let sizes: usize = typed.functions.iter().map(|own| own.expression.size()).sum();
        let count = (OPERATIONS / (width * typed.first_column() + 4 * sizes + 1))
            .clamp(*TRIALS.start(), *TRIALS.end());
        let mut random = Pcg32::seed_from_u64(1);
        let trials = dense::cholesky(of_unit.clone()).map_or_else(Vec::new, |factor| {
            let mixing = dense::rows_of(&(factor.unpack() * unit_error));
            let trial = |_| {
                let errors: Vec<f64> = (0..width).map(|_| random.sample(StandardNormal)).collect();
                tangent.shared_after(&mixing.iter().map(|row| dot(row, &errors)).collect::<Vec<f64>>())
            };
            (0..count).map(trial).collect()
        });
        Self { typed, sensitivity, tangent, unit_error, covariance: of_unit * unit_error.powi(2), trials }
    }

    pub fn assess(&self, function: &Formula, quantity: &Quantity) -> Propagation {
        let unit = Kind::typed(function.expression.is_angle()).units_in_formula();
        let mut bearings = Bearings::default();
        let value = function.expression.at(&self.tangent.shared_after(&[]), &mut bearings);
        let mut change = |shared: &[f64]| unit * (function.expression.at(shared, &mut bearings) - value);

        let step = STEP * max_abs(self.covariance.as_slice()).sqrt().max(10.0);
        let mut along = |direction: &[f64]| {
            differences::directional(|offsets| change(&self.tangent.shared_after(offsets)), direction, step)
        };
        let transition: Vec<f64> = dense::rows_of(&self.covariance).iter().map(|row| along(row)).collect();
        let yurshansky = along(&transition).max(0.0).sqrt();

        let squares: f64 = self.trials.iter().map(|trial| change(trial).powi(2)).sum();
        let gradient = DVector::from_vec(quantity.full_gradient(self.covariance.nrows()));
        let wanted = function.wanted.map(|wanted| unit * wanted);
        Propagation {
            linear: unit * gradient.dot(&(&self.covariance * &gradient)).max(0.0).sqrt(),
            yurshansky,
            simulated: Some((squares / self.trials.len() as f64).sqrt()).filter(|error| error.is_finite()),
            trials: self.trials.len(),
            shares: self.shares(quantity, unit, wanted),
            wanted,
        }
    }

    fn shares(&self, quantity: &Quantity, unit: f64, wanted: Option<f64>) -> Vec<Share> {
        /// Of the variance. Less is rounding in a derivative that is zero.
        const NONE: f64 = 1e-20;
        let (model, typed) = (self.sensitivity.model, self.typed);
        let influences = self.sensitivity.influences(&quantity.full_gradient(model.unknowns.count()));
        let correlated = model.correlation.mul(&influences);
        let (total, mut parts) = (dot(&influences, &correlated), vec![0.0; typed.variables.len()]);
        for (row, &index) in model.rows.iter().enumerate() {
            parts[typed.places[index].variable] += influences[row] * correlated[row] / total;
        }
        let sharing: Vec<usize> = (0..parts.len()).filter(|&variable| parts[variable].abs() > NONE).collect();
        // With equations or correlations, a change of one σ changes every share.
        let wanted = wanted.filter(|_| typed.equations.is_empty() && model.correlation.is_diagonal());
        let variance = total * (unit * self.unit_error).powi(2);
        let share = |&variable: &usize| {
            let is_it = |&index: &usize| typed.places[index].variable == variable;
            let row =
                model.rows.iter().take_while(|&&index| typed.places[index].row.is_none()).position(is_it);
            let derivative = row.map(|row| unit * influences[row] / model.sigmas[row]);
            let needed =
                |allowed: f64| derivative.filter(|_| allowed > 0.0).map(|slope| allowed.sqrt() / slope.abs());
            Share {
                name: typed.variables[variable].name.clone(),
                part: parts[variable],
                observation: row.map(|row| model.rows[row] + 1),
                derivative,
                needed_equally: wanted.and_then(|error| needed(error * error / sharing.len() as f64)),
                needed_alone: wanted
                    .and_then(|error| needed(error * error - variance * (1.0 - parts[variable]))),
            }
        };
        sharing.iter().map(share).collect()
    }
}

impl Propagation {
    /// Whether the simulation disagrees by far more than its own chance.
    pub fn is_curved(&self, value: f64) -> bool {
        let chance = (0.5 / self.trials.max(1) as f64).sqrt();
        let allowed = (0.05 + 4.0 * chance) * self.linear + 1e-9 * value.abs();
        self.trials > 0 && self.simulated.is_none_or(|simulated| (simulated - self.linear).abs() > allowed)
    }
}
