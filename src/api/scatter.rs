//! What the expected errors of a run are reckoned from.
//!
//! A blunder swells the unit error of least squares, but scatters another estimate only as far as that gives way to it.
//! So a blunder counts, in the unit error and as a check, by the part of its effect on least squares that the estimate
//! keeps: wholly at n = 2, and hardly at all at n = 1.

use super::run::Run;
use crate::accuracy::cleaned::DILUTION;
use crate::accuracy::{Scatter, Sensitivity};
use crate::forms::traverse::Response;
use crate::model::{Model, State};

pub struct Basis<'a> {
    /// The model in which the blunders weigh as little as they count, and the solution without them.
    diluted: Option<(Model<'a>, State)>,
    /// The errors of the observations, in units of their stated σ.
    pub unit_error: f64,
    /// The same as the residuals show it, even where the errors are a priori.
    pub found_unit_error: Option<f64>,
    /// The rows of the blunders, if the estimate has left them there.
    pub rejected: Vec<usize>,
}

impl Basis<'_> {
    /// That of least squares, if blunders make it another than the run's.
    pub fn sensitivity(&self) -> Option<Sensitivity<'_>> {
        let (model, state) = self.diluted.as_ref()?;
        Sensitivity::linearised_at(model, state).ok().map(|(sensitivity, _)| sensitivity)
    }
}

impl<'a> Run<'a> {
    pub(crate) fn scatter_basis(&self, is_a_posteriori: bool) -> Basis<'a> {
        let with_all = self.least_squares_mu();
        let scaling = |found: Option<f64>| found.filter(|_| is_a_posteriori).unwrap_or(1.0);
        let Some(cleaned) = (!self.rests_on_least_squares()).then(|| self.without_outliers()).flatten()
        else {
            return Basis {
                diluted: None,
                unit_error: scaling(with_all),
                found_unit_error: with_all,
                rejected: Vec::new(),
            };
        };
        let [own, of_squares] =
            [&self.estimate, &self.least_squares].map(|own| cleaned.distance_to(&own.misfits));
        // Chance alone moves an estimate by up to a unit error for each unknown.
        let by_chance =
            cleaned.unit_error() * (self.model.rows.len() as f64 - self.model.redundancy() as f64).sqrt();
        let allowance = by_chance.min(of_squares / 2.0);
        let kept = ((own - allowance) / (of_squares - allowance)).clamp(0.0, 1.0).max(DILUTION.recip());
        let mut model = self.model.clone();
        cleaned.rows.iter().for_each(|&row| model.sigmas[row] /= kept);
        let blend =
            |with_all: f64| (kept * with_all).hypot((1.0 - kept * kept).sqrt() * cleaned.unit_error());
        Basis {
            diluted: Some((model, cleaned.least_squares.state.clone())),
            unit_error: scaling(with_all.map(blend)),
            found_unit_error: with_all.map(blend),
            rejected: if cleaned.agrees_with(&self.estimate.misfits) {
                cleaned.rows.clone()
            } else {
                Vec::new()
            },
        }
    }

    /// `diluted` is the basis's own sensitivity.
    pub(crate) fn scatter<'s>(&'s self, basis: &Basis, diluted: Option<&'s Sensitivity<'s>>) -> Scatter<'s> {
        if let Some(traverse) = &self.compass {
            let shifts = Response::new(traverse, self.model).shifts(&self.sensitivity);
            return Scatter::of_linear(&self.sensitivity, basis.unit_error, shifts);
        }
        let level = basis.unit_error / self.unit_of_estimate();
        Scatter::new(diluted.unwrap_or(&self.sensitivity), &self.objective, basis.unit_error, level)
    }
}
