//! One adjustment by the chosen method, with the intermediate values that results and the working show.

use std::cell::OnceCell;

use super::options::{Delta, Method, Options, Solver};
use crate::accuracy::cleaned::{self, Cleaned};
use crate::accuracy::{Sensitivity, search};
use crate::causes;
use crate::conditions::correlates::Procedure;
use crate::conditions::solver::ByCorrelates;
pub use crate::conditions::solver::Conditions;
use crate::conditions::{ConditionKind, ConditionSet};
use crate::diagnostic::{Diagnostic, Failure, Fault, Result};
use crate::estimate::multi_criteria::SearchPass;
use crate::estimate::newton::{self, Derivatives, Iteration};
use crate::estimate::parametric::{FirstPass, Parametric};
use crate::estimate::rescue::{self, Rescue};
use crate::estimate::{Estimate, Objective, Progress, Scheme, lp, minimum};
use crate::limits;
use crate::model::{Model, State};
use crate::network::Network;
use crate::report::working::Course;

pub struct Run<'a> {
    pub model: &'a Model<'a>,
    /// Least squares by the chosen method. Where it diverges, its first step from the estimate at n = 1.
    pub least_squares: Estimate,
    pub sensitivity: Sensitivity<'a>,
    /// The estimate asked for, in units of the σ of `final_model`.
    pub estimate: Estimate,
    pub objective: Objective<'a>,
    /// The model with mᵢ = μσᵢ, after a multi-criteria search.
    reweighted: Option<Model<'a>>,
    pub first_pass: Option<FirstPass>,
    pub conditions: Option<Conditions>,
    pub newton: Option<Iteration>,
    pub search: Vec<SearchPass>,
    /// Why there is no true least-squares solution.
    divergence: Option<Failure>,
    /// Least squares diverged, did not converge or misfits grossly.
    pub(crate) is_spoiled: bool,
    /// These are found when first asked for, and are then the same at every exponent.
    rescue: OnceCell<Option<Rescue>>,
    without_outliers: OnceCell<Option<Cleaned<'a>>>,
    causes: OnceCell<Vec<Diagnostic>>,
}

/// Adjusts a network as its options have it and hands over the run. A failure comes with its likely causes.
pub(super) fn with_run<T>(
    network: &Network,
    options: &Options,
    progress: Progress,
    finish: impl FnOnce(&Run) -> Result<T>,
) -> Result<T> {
    let network = options.prepare(network)?;
    let outcome = options.model(&network).and_then(|model| finish(&Run::new(&model, options, progress)?));
    outcome.map_err(|failure| causes::explain(&network, failure))
}

impl<'a> Run<'a> {
    pub fn new(model: &'a Model<'a>, options: &Options, progress: Progress) -> Result<Self> {
        let mut run = Self::up_to_least_squares(model, options, progress)?;
        run.go_beyond_least_squares(options, None, progress)?;
        Ok(run)
    }

    /// What every exponent has in common.
    pub(crate) fn up_to_least_squares(
        model: &'a Model<'a>,
        options: &Options,
        progress: Progress,
    ) -> Result<Self> {
        let mut parametric = Parametric::new(model);
        parametric.recurrent = options.method == Method::Recurrent && !options.uses_conditions();
        parametric.keeps_first_pass = model.rows.len() <= limits::DENSE_OBSERVATIONS;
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
            search: Vec::new(),
            divergence,
            rescue,
            without_outliers: OnceCell::new(),
            causes: OnceCell::new(),
        };
        if options.uses_conditions() {
            run.solve_conditions(options)?;
        }
        Ok(run)
    }

    /// A spoiled solution may have folded a figure flat, and then the conditions are chosen where most observations agree.
    fn solve_conditions(&mut self, options: &Options) -> Result<()> {
        let consensus = self.rescue().map(|rescue| rescue.consensus.state.clone());
        let states: Vec<State> = consensus.into_iter().chain([self.least_squares.state.clone()]).collect();
        let mut outcomes = states.iter().map(|state| {
            let set = ConditionSet::new(self.model, state, options.conditions)?;
            let mut solver = ByCorrelates::new(self.model, &set, procedure(&set, options)?, state);
            let estimate = solver.least_squares_like(&self.least_squares)?;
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

    /// `None` unless least squares is spoiled.
    fn rescue(&self) -> Option<&Rescue> {
        self.is_spoiled.then(|| self.robust_solutions())?
    }

    fn robust_solutions(&self) -> Option<&Rescue> {
        self.rescue.get_or_init(|| Rescue::new(self.model, Some(&self.least_squares))).as_ref()
    }

    pub(super) fn without_outliers(&self) -> Option<&Cleaned<'a>> {
        let find = || {
            if let Some(rescue) = self.rescue() {
                return Cleaned::of_outliers(self.model, &rescue.least_moduli);
            }
            let least_moduli = || {
                lp::least_moduli(&mut Parametric::new(self.model), &self.model.weight, &self.least_squares)
            };
            let is_worth_it = cleaned::may_have_outliers(&self.sensitivity, &self.least_squares);
            Cleaned::of_outliers(self.model, &is_worth_it.then(least_moduli)?.ok()?)
        };
        self.without_outliers.get_or_init(find).as_ref()
    }

    /// Whether the estimate is plain least squares, whose own errors are its real scatter.
    pub fn is_least_squares(&self) -> bool {
        self.objective.is_least_squares() && self.search.is_empty()
    }

    /// What the geometry shows to be wrong with the data.
    pub(super) fn likely_causes(&self) -> &[Diagnostic] {
        self.causes.get_or_init(|| {
            causes::of_solution(&self.sensitivity, &self.least_squares, &|| self.robust_solutions())
        })
    }

    pub fn final_model(&self) -> &Model<'a> {
        self.reweighted.as_ref().unwrap_or(self.model)
    }

    pub(crate) fn course(&self) -> Course<'_> {
        Course {
            model: self.model,
            final_model: self.final_model(),
            least_squares: &self.least_squares,
            estimate: &self.estimate,
            objective: &self.objective,
            first_pass: self.first_pass.as_ref(),
            conditions: self.conditions.as_ref(),
        }
    }

    /// μ of least squares; `None` without redundancy, and in a design.
    pub fn least_squares_mu(&self) -> Option<f64> {
        let redundancy = self.model.redundancy();
        (redundancy > 0 && !self.model.network.design)
            .then(|| (self.least_squares.objective.max(0.0) / redundancy as f64).sqrt())
    }

    /// The σ of `final_model` over the stated ones: after a multi-criteria search they hold μ of least squares.
    pub(super) fn unit_of_estimate(&self) -> f64 {
        self.least_squares_mu().filter(|_| !self.search.is_empty()).unwrap_or(1.0)
    }

    pub(super) fn rests_on_least_squares(&self) -> bool {
        self.objective.is_least_squares() || !self.search.is_empty() || self.newton.is_some()
    }

    fn scheme<'s>(&'s self, model: &'s Model<'s>, options: &Options) -> Result<Box<dyn Scheme + 's>> {
        if let Some(Conditions { set, .. }) = &self.conditions {
            return Ok(Box::new(ByCorrelates::new(
                model,
                set,
                procedure(set, options)?,
                &self.least_squares.state,
            )));
        }
        let mut parametric = Parametric::new(model);
        parametric.recurrent = options.method == Method::Recurrent;
        Ok(Box::new(parametric))
    }

    /// May be repeated with other exponents. `near` is the estimate at a neighbouring one.
    pub(crate) fn go_beyond_least_squares(
        &mut self,
        options: &Options,
        near: Option<&Estimate>,
        progress: Progress,
    ) -> Result<()> {
        self.objective = options.objective(self.model);
        let derivatives = match (options.solver, options.delta) {
            (Solver::Auto, _) => None,
            (Solver::NewtonAnalytic, _) => Some(Derivatives::Analytic),
            (Solver::NewtonNumerical, Some(Delta::Automatic(_))) => Some(Derivatives::Numerical(None)),
            (Solver::NewtonNumerical, Some(Delta::Metres(step))) => Some(Derivatives::Numerical(Some(step))),
            (Solver::NewtonNumerical, None) => Some(Derivatives::Numerical(Some(0.01))),
        };
        let needs_least_squares =
            self.objective.is_least_squares() || derivatives.is_some() || options.multi_criteria.is_some();
        if let Some(failure) = self.divergence.as_ref().filter(|_| needs_least_squares) {
            return Err(failure.clone());
        }
        // An exact fit leaves no unit error to search with.
        let mu = self.least_squares_mu().filter(|&mu| mu > 1e-6);
        if let Some(derivatives) = derivatives {
            let iteration =
                newton::iterate(self.model, &self.objective, &self.least_squares.state, derivatives)?;
            self.estimate = iteration.estimate.clone();
            self.newton = Some(iteration);
        } else if let Some((criterion, mu)) = options.multi_criteria.zip(mu) {
            let mut reweighted = self.model.clone();
            reweighted.sigmas.iter_mut().for_each(|sigma| *sigma *= mu);
            let misfits = crate::algebra::scaled(mu.recip(), &self.least_squares.misfits);
            let start =
                Estimate { misfits, objective: self.model.redundancy() as f64, ..self.least_squares.clone() };
            let objective = Objective::uniform(2.0, options.form, &self.model.weight);
            let mut scheme = self.scheme(&reweighted, options)?;
            let search = search::run(&reweighted, &mut *scheme, objective, &start, criterion, progress)?;
            drop(scheme);
            (self.estimate, self.objective.exponents, self.search) =
                (search.estimate, search.exponents, search.passes);
            self.reweighted = Some(reweighted);
        } else if self.objective.is_least_squares() {
            self.estimate = self.least_squares.clone();
        } else if options.method == Method::Parametric {
            self.estimate = self.lowest_minimum(&self.least_squares, near)?;
        } else {
            self.estimate = self.by_other_method(options, near)?;
        }
        Ok(())
    }

    /// By the parametric method.
    fn lowest_minimum(&self, least_squares: &Estimate, near: Option<&Estimate>) -> Result<Estimate> {
        let (mut scheme, objective) = (Parametric::new(self.model), &self.objective);
        let Some(Rescue { least_moduli, .. }) = self.rescue() else {
            return lp::solve_near(&mut scheme, objective, least_squares, near);
        };
        if objective.common_exponent() == Some(1.0) && !objective.is_correlated() {
            return Ok(least_moduli.clone());
        }
        let from_robust = minimum::minimise(&mut scheme, objective.cost(), least_moduli, minimum::WARM);
        let from_squares =
            least_squares.converged.then(|| lp::solve(&mut scheme, objective, least_squares).ok());
        let minima = from_robust.clone().into_iter().chain(from_squares.flatten());
        rescue::lowest(minima).map_or(from_robust, Ok)
    }

    /// Which minimum a search ends in can hang on rounding, and after a gross blunder the conditions hold for residuals
    /// that no network has. Then, or if it fails alone, every method is led to where the parametric one ends.
    fn by_other_method(&self, options: &Options, near: Option<&Estimate>) -> Result<Estimate> {
        let (mut scheme, objective) = (self.scheme(self.model, options)?, &self.objective);
        if !self.is_spoiled
            && !objective.may_have_other_minima()
            && let Ok(own @ Estimate { converged: true, .. }) =
                lp::solve_near(&mut *scheme, objective, &self.least_squares, near)
        {
            return Ok(own);
        }
        let unguided =
            (!self.is_spoiled).then(|| Parametric::new(self.model).least_squares(&mut |_| {})).transpose()?;
        let guided = self.lowest_minimum(unguided.as_ref().unwrap_or(&self.least_squares), None)?;
        let own = minimum::minimise(&mut *scheme, objective.cost(), &guided, minimum::ON_KINKS).ok();
        let own = own.filter(|own| own.converged && lp::is_same_minimum(own, &guided));
        Ok(own.map_or_else(|| guided.clone(), |own| Estimate { warnings: guided.warnings.clone(), ..own }))
    }
}

/// By default the first group holds the linear conditions, or half of them if that leaves a group empty.
pub fn procedure(set: &ConditionSet, options: &Options) -> Result<Procedure> {
    let count = set.conditions.len();
    let linear = set.conditions.iter().take_while(|condition| condition.kind < ConditionKind::Pole).count();
    Ok(match options.first_group {
        _ if options.method == Method::Recurrent => Procedure::Recurrent,
        Some(size) => super::check_range("firstGroup", size as f64, 1.0..=count as f64 - 1.0)
            .map(|()| Procedure::TwoGroups(size))?,
        None if options.two_group => {
            Procedure::TwoGroups(if (1..count).contains(&linear) { linear } else { count / 2 })
        }
        None => Procedure::Joint,
    })
}
