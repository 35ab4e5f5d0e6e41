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

/// `model` already has mᵢ = μσᵢ for its deviations, and `objective` has every n at 2.
pub fn run<'a>(
    model: &'a Model<'a>,
    scheme: &mut dyn Scheme,
    objective: Objective,
    least_squares: &Estimate,
    criterion: Criterion,
    progress: Progress,
) -> Result<Search> {
    let estimate = lp::solve(scheme, &objective, least_squares)?;
    if model.rows.len() > MOST_ROWS_IN_FULL && !objective.is_correlated() {
        let mut trials = Screened::new(model, scheme, criterion, &objective, estimate)?;
        return multi_criteria::search(model, objective, &mut trials, progress);
    }
    let mut trials = InFull { model, scheme, criterion, estimate, held: None };
    multi_criteria::search(model, objective, &mut trials, progress)
}

struct InFull<'a, 's> {
    model: &'a Model<'a>,
    scheme: &'s mut dyn Scheme,
    criterion: Criterion,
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
    let mu = super::unit_error(model, objective, &estimate.misfits).unwrap_or(1.0);
    let sensitivity = Sensitivity::new(model, objective, estimate)?;
    let cofactors = sensitivity.published(objective, &estimate.misfits);
    let points = model.unknowns.adjusted_points();
    let squares: Vec<f64> = points.map(|point| cofactors.position_error(point).powi(2)).collect();
    Ok(criterion.value(mu, &squares))
}

impl Trials for InFull<'_, '_> {
    fn settle(&mut self, objective: &Objective) -> Result<f64> {
        criterion_value(self.criterion, self.model, objective, &self.estimate)
    }

    fn attempt(&mut self, objective: &Objective, _: usize, bound: f64) -> Result<Option<f64>> {
        let trial = minimise(self.scheme, objective.cost(), &self.estimate, WARM)?;
        let value = criterion_value(self.criterion, self.model, objective, &trial).ok();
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
