//! The first part of a run: least squares by the chosen method, or what stands in for it where it diverges.

use std::cell::OnceCell;

use super::{Run, procedure};
use crate::accuracy::Sensitivity;
use crate::api::options::{Method, Options};
use crate::causes;
use crate::conditions::ConditionSet;
use crate::conditions::solver::{ByCorrelates, Conditions};
use crate::conditions::typed::{self, Equation};
use crate::diagnostic::{Fault, Result};
use crate::estimate::parametric::Parametric;
use crate::estimate::rescue::{self, Rescue};
use crate::estimate::{Estimate, Progress, Scheme};
use crate::input::condition;
use crate::limits;
use crate::model::{Model, State};

impl<'a> Run<'a> {
    /// What every exponent has in common.
    pub(crate) fn up_to_least_squares(
        model: &'a Model<'a>,
        options: &Options,
        progress: Progress,
    ) -> Result<Self> {
        let mut parametric = Parametric::new(model);
        let is_network = model.chart.is_none();
        parametric.recurrent =
            is_network && options.method == Method::Recurrent && !options.uses_conditions();
        parametric.keeps_first_pass = is_network && model.rows.len() <= limits::DENSE_OBSERVATIONS;
        // Conditions need it too: it finds what cannot be solved, and gives the geometry in which to choose them.
        let share = if options.multi_criteria.is_some() { 0.0 } else { 0.8 };
        let mut outcome = parametric.least_squares(&mut |part| progress(share * part));
        let (first_pass, rescue) = (parametric.first_pass.take(), OnceCell::new());
        let is_lost = outcome
            .as_ref()
            .map_or_else(|failure| *failure.first().fault() == Fault::Diverged, |own| !own.converged);
        if is_lost && let Some(Rescue { least_moduli, .. }) = rescue.get_or_init(|| Rescue::new(model, None))
        {
            let mut again = Parametric::new(model);
            again.restart(least_moduli);
            if let Ok(estimate @ Estimate { converged: true, .. }) = again.least_squares(&mut |_| {}) {
                (parametric, outcome) = (again, Ok(estimate));
            }
        }
        let outcome = outcome.map_err(|failure| causes::with_reversed_angles(model, failure));
        let divergence = outcome.as_ref().err().cloned();
        let (sensitivity, least_squares) = match (outcome, rescue.get()) {
            (Ok(estimate), _) => (Sensitivity::of_least_squares(parametric, &estimate), estimate),
            (Err(failure), Some(Some(rescue))) => {
                Sensitivity::linearised_at(model, &rescue.least_moduli.state).map_err(|_| failure)?
            }
            (Err(failure), _) => return Err(failure),
        };
        let mut run = Self {
            model,
            first_pass,
            sensitivity,
            estimate: least_squares.clone(),
            is_spoiled: rescue::is_spoiled(model, &least_squares),
            least_squares,
            objective: options.objective(model),
            reweighted: None,
            conditions: None,
            newton: None,
            compass: None,
            search: Vec::new(),
            divergence,
            rescue,
            without_outliers: OnceCell::new(),
            causes: OnceCell::new(),
        };
        if is_network && options.uses_conditions() {
            run.solve_conditions(options)?;
        }
        Ok(run)
    }

    /// A spoiled solution may have folded a figure flat, and then the conditions are chosen where most observations agree.
    fn solve_conditions(&mut self, options: &Options) -> Result<()> {
        let read = |(index, text): (usize, &String)| {
            condition::read(text, index + 1, self.model, options.angle_unit)
        };
        let equations: Vec<Equation> =
            options.own_conditions.iter().enumerate().map(read).collect::<std::result::Result<_, _>>()?;
        let consensus = self.rescue().map(|rescue| rescue.consensus.state.clone());
        let states: Vec<State> = consensus
            .into_iter()
            .chain([&self.least_squares.state, &self.model.start].map(State::clone))
            .collect();
        let mut outcomes = states.iter().map(|state| {
            let set = match equations.is_empty() {
                true => ConditionSet::new(self.model, state, options.conditions)?,
                false => typed::set(self.model, state, &equations)?,
            };
            let mut solver = ByCorrelates::new(self.model, &set, procedure(&set, options)?, state);
            let estimate = match solver.least_squares_like(&self.least_squares) {
                // Another estimate may do without it.
                Err(_) if !self.least_squares.converged => self.least_squares.clone(),
                outcome => outcome?,
            };
            let (system, correlates) = solver.first_pass.take().ok_or(Fault::ConditionsSingular)?;
            Ok((estimate, Conditions { set, system, correlates }))
        });
        let is_good = |outcome: &Result<(Estimate, Conditions)>| {
            outcome.as_ref().is_ok_and(|(estimate, _)| estimate.converged || !self.least_squares.converged)
        };
        let first = outcomes.next().unwrap_or(Err(Fault::ConditionsSingular.into()));
        let (estimate, conditions) =
            if is_good(&first) { first } else { outcomes.find(is_good).unwrap_or(first) }?;
        if self.least_squares.converged {
            self.least_squares = estimate;
        }
        (self.estimate, self.conditions) = (self.least_squares.clone(), Some(conditions));
        Ok(())
    }
}
