//! One adjustment by the chosen method, with the intermediate values that results and the working show.

mod beyond;
mod least_squares;

use std::cell::OnceCell;

use super::options::{LpAccuracy, Method, Options};
use crate::accuracy::Sensitivity;
use crate::accuracy::cleaned::{self, Cleaned};
use crate::causes;
use crate::conditions::correlates::Procedure;
pub use crate::conditions::solver::Conditions;
use crate::conditions::{ConditionKind, ConditionSet};
use crate::diagnostic::{Diagnostic, Failure, Result};
use crate::estimate::multi_criteria::SearchPass;
use crate::estimate::newton::Iteration;
use crate::estimate::parametric::{FirstPass, Parametric};
use crate::estimate::rescue::Rescue;
use crate::estimate::{Estimate, Objective, Progress, lp};
use crate::forms::traverse::Traverse;
use crate::model::Model;
use crate::network::Network;
use crate::report::working::{Choices, Course};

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
    /// The traverse, if the estimate is that of the compass rule.
    pub(crate) compass: Option<Traverse>,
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
            causes::of_solution(&self.sensitivity, &self.least_squares, &|| self.robust_solutions(), &|| {
                self.without_outliers()
            })
        })
    }

    pub fn final_model(&self) -> &Model<'a> {
        self.reweighted.as_ref().unwrap_or(self.model)
    }

    pub(crate) fn course(&self, options: &Options) -> Course<'_> {
        Course {
            model: self.model,
            final_model: self.final_model(),
            least_squares: &self.least_squares,
            estimate: &self.estimate,
            objective: &self.objective,
            first_pass: self.first_pass.as_ref(),
            conditions: self.conditions.as_ref(),
            sensitivity: &self.sensitivity,
            is_compass: self.compass.is_some(),
            choices: Choices {
                weight_constant: options.weight_constant,
                tolerance_factor: options.tolerance_factor(),
                gauss_scheme: options.gauss_scheme,
                allowed_corrections: options.allowed_corrections,
                numerical_f: options.numerical_f,
                accuracy_by_correlates: options.lp_accuracy == LpAccuracy::Correlate,
            },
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
