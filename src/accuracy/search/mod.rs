//! The trials of a multi-criteria search. A change is kept only if readjusting lowers the criterion; a large network
//! saves most of the trials by a forecast.

mod errors;
mod forecast;
mod screened;

use self::screened::Screened;
use super::Sensitivity;
use crate::diagnostic::Result;
use crate::estimate::minimum::{WARM, minimise};
use crate::estimate::multi_criteria::{self, Criterion, Search, Trials};
use crate::estimate::{Estimate, Objective, Progress, Scheme, lp};
use crate::model::Model;

/// Up to so many rows, as in any homework, every trial is made in full within a few tenths of a second.
const MOST_ROWS_IN_FULL: usize = 40;

#[derive(Clone, Copy)]
pub struct Aim {
    pub criterion: Criterion,
    pub most_exponent: f64,
    /// The errors are in the correlate form, with the F of least squares.
    pub by_correlates: bool,
}

/// `model` already has mᵢ = μσᵢ for its deviations, and `objective` has every n at 2.
pub fn run<'a>(
    model: &'a Model<'a>,
    scheme: &mut dyn Scheme,
    objective: Objective,
    least_squares: &Estimate,
    Aim { criterion, most_exponent, by_correlates }: Aim,
    progress: Progress,
) -> Result<Search> {
    let estimate = lp::solve(scheme, &objective, least_squares)?;
    if model.rows.len() > MOST_ROWS_IN_FULL && !objective.is_correlated() && !by_correlates {
        let mut trials = Screened::new(model, scheme, criterion, &objective, estimate)?;
        return multi_criteria::search(model, objective, most_exponent, &mut trials, progress);
    }
    let fixed = by_correlates.then(|| Sensitivity::new(model, &objective, &estimate)).transpose()?;
    let mut trials = InFull { model, scheme, criterion, fixed, estimate, held: None };
    multi_criteria::search(model, objective, most_exponent, &mut trials, progress)
}

struct InFull<'a, 's> {
    model: &'a Model<'a>,
    scheme: &'s mut dyn Scheme,
    criterion: Criterion,
    /// Of least squares, where that serves every trial.
    fixed: Option<Sensitivity<'a>>,
    estimate: Estimate,
    held: Option<Estimate>,
}

/// What a search lowers, from the published errors.
pub fn criterion_value(
    criterion: Criterion,
    model: &Model,
    objective: &Objective,
    estimate: &Estimate,
) -> Result<f64> {
    Ok(criterion_by(criterion, &Sensitivity::new(model, objective, estimate)?, objective, estimate))
}

fn criterion_by(
    criterion: Criterion,
    sensitivity: &Sensitivity,
    objective: &Objective,
    estimate: &Estimate,
) -> f64 {
    let mu = super::unit_error(sensitivity.model, objective, &estimate.misfits).unwrap_or(1.0);
    let cofactors = sensitivity.published(objective, &estimate.misfits);
    let points = sensitivity.model.unknowns.adjusted_points();
    let squares: Vec<f64> = points.map(|point| cofactors.position_error(point).powi(2)).collect();
    criterion.value(mu, &squares)
}

impl InFull<'_, '_> {
    fn value(&self, objective: &Objective, estimate: &Estimate) -> Result<f64> {
        match &self.fixed {
            Some(fixed) => Ok(criterion_by(self.criterion, fixed, objective, estimate)),
            None => criterion_value(self.criterion, self.model, objective, estimate),
        }
    }
}

impl Trials for InFull<'_, '_> {
    fn settle(&mut self, objective: &Objective) -> Result<f64> {
        self.value(objective, &self.estimate)
    }

    fn attempt(&mut self, objective: &Objective, _: usize, bound: f64) -> Result<Option<f64>> {
        let trial = minimise(self.scheme, objective.cost(), &self.estimate, WARM)?;
        let value = self.value(objective, &trial).ok();
        let value = value.filter(|&value| trial.converged && value < bound);
        if value.is_some() {
            self.held = Some(trial);
        }
        Ok(value)
    }

    fn keep(&mut self) {
        if let Some(held) = self.held.take() {
            self.estimate = held;
        }
    }

    fn estimate(&self) -> &Estimate {
        &self.estimate
    }
}
