//! The second part of a run: from least squares to the estimate that is asked for.

use super::{Run, procedure};
use crate::accuracy::search;
use crate::api::options::{Delta, LpAccuracy, Method, Options, Solver};
use crate::conditions::solver::{ByCorrelates, Conditions};
use crate::diagnostic::{Fault, Result};
use crate::estimate::newton::{self, Derivatives};
use crate::estimate::parametric::Parametric;
use crate::estimate::rescue::{self, Rescue};
use crate::estimate::{Estimate, Objective, Progress, Scheme, lp, minimum};
use crate::forms::traverse::Traverse;
use crate::model::Model;
use crate::model::fit::FAR_OFF_MU;

impl Run<'_> {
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
        if options.method == Method::Compass {
            return self.apply_compass_rule(options);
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
            let aim = search::Aim {
                criterion,
                most_exponent: options.most_exponent.unwrap_or(3.0),
                by_correlates: options.lp_accuracy == LpAccuracy::Correlate,
            };
            let search = search::run(&reweighted, &mut *scheme, objective, &start, aim, progress)?;
            drop(scheme);
            (self.estimate, self.objective.exponents, self.search) =
                (search.estimate, search.exponents, search.passes);
            self.reweighted = Some(reweighted);
        } else if self.objective.is_least_squares() {
            self.estimate = self.least_squares.clone();
        } else if options.method == Method::Parametric || self.model.chart.is_some() {
            self.estimate = self.lowest_minimum(&self.least_squares, near)?;
        } else {
            self.estimate = self.by_other_method(options, near)?;
        }
        // Sights that never meet fit ever better as their point recedes. The published iterations show that themselves.
        let is_out_of_sight = |own: &f64| own.abs() > 1e3 * crate::limits::MAGNITUDE;
        if self.newton.is_none() && self.estimate.state.coordinates.iter().flatten().any(is_out_of_sight) {
            return Err(Fault::Diverged.into());
        }
        Ok(())
    }

    fn apply_compass_rule(&mut self, options: &Options) -> Result<()> {
        if !self.objective.is_least_squares() || options.multi_criteria.is_some() || self.model.network.design
        {
            return Err(Fault::CompassAlone.into());
        }
        let traverse = Traverse::find(self.model.network)?;
        let at = Estimate::at(self.model, &traverse.adjusted(self.model, &self.least_squares.state));
        let misfits = self.model.without_held(at.misfits);
        self.estimate =
            Estimate { objective: self.objective.value(&misfits), misfits, converged: true, ..at };
        self.compass = Some(traverse);
        Ok(())
    }

    /// By the parametric method.
    fn lowest_minimum(&self, least_squares: &Estimate, near: Option<&Estimate>) -> Result<Estimate> {
        let (mut scheme, objective) = (Parametric::new(self.model), &self.objective);
        let Some(Rescue { least_moduli, .. }) = self.rescue() else {
            return lp::solve_near(&mut scheme, objective, least_squares, near);
        };
        if objective.common_exponent() == Some(1.0) && !objective.is_correlated() {
            return Ok(Estimate {
                objective: objective.value(&least_moduli.misfits),
                ..least_moduli.clone()
            });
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
            && self.least_squares_mu().is_none_or(|mu| mu < FAR_OFF_MU)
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
        Ok(match own.filter(|own| own.converged && lp::is_same_minimum(own, &guided)) {
            Some(own) => Estimate { warnings: guided.warnings, ..own },
            None => {
                let warnings = [guided.warnings.as_slice(), &[Fault::ParametricInstead.into()]].concat();
                Estimate { warnings, ..guided }
            }
        })
    }
}
