//! Adjustment by correlates, relinearised to convergence. The residuals come from B and W alone, and the
//! coordinates then follow from the adjusted observations.

use nalgebra::{DMatrix, DVector};

use super::algebraic::{self, Inversion};
use super::correlates::{self, Correlates, Procedure};
use super::joint::Joint;
use super::{ConditionSet, System};
use crate::algebra::{BlockMatrix, add_scaled, difference, dot, max_abs, rms};
use crate::diagnostic::{Fault, Result};
use crate::estimate::{Cost, Estimate, Form, MOST_PASSES, Objective, Pass, Reached, Scheme, lp};
use crate::model::{Model, State};

/// Residuals that change by less than this part of σ have settled.
const SETTLED: f64 = 1e-6;

/// The conditions of an adjustment, with the first pass of their solution.
pub struct Conditions {
    pub set: ConditionSet,
    /// At the measured values.
    pub system: System,
    pub correlates: Correlates,
}

pub struct ByCorrelates<'a> {
    model: &'a Model<'a>,
    pub set: &'a ConditionSet,
    procedure: Procedure,
    /// The equations and their solution at the measured values, for the working.
    pub first_pass: Option<(System, Correlates)>,
    /// B in units of σ at the last linearisation.
    b: DMatrix<f64>,
    joint: Joint,
    /// C⁻¹ of the last direction.
    variance: BlockMatrix,
    state: State,
    misfits: Vec<f64>,
}

impl<'a> ByCorrelates<'a> {
    pub fn new(model: &'a Model<'a>, set: &'a ConditionSet, procedure: Procedure, state: &State) -> Self {
        let (state, misfits) = (state.clone(), vec![0.0; model.rows.len()]);
        let (b, variance) = (DMatrix::zeros(0, model.rows.len()), model.correlation.clone());
        let joint = Joint::new(&b, &variance);
        Self { model, set, procedure, first_pass: None, b, joint, variance, state, misfits }
    }

    fn relinearise(&mut self) -> Result<System> {
        let system = self.set.linearise(self.model, &self.state, &self.misfits)?;
        self.b = system.standardised(&self.model.sigmas);
        self.joint = Joint::new(&self.b, &self.model.correlation);
        self.weigh(self.model.correlation.clone()).ok_or(Fault::ConditionsSingular)?;
        Ok(system)
    }

    /// Takes this variance for the solutions that follow.
    fn weigh(&mut self, variance: BlockMatrix) -> Option<()> {
        self.variance = variance;
        (self.procedure != Procedure::Joint || self.joint.factorise(&self.b, &self.variance)).then_some(())
    }

    fn solve(&self, misclosures: &DVector<f64>) -> Result<Correlates> {
        let solved = match self.procedure {
            Procedure::Joint => self.joint.solve(&self.b, misclosures.as_slice(), &self.variance),
            _ => correlates::solve(&self.b, misclosures, &self.variance, self.procedure),
        };
        Ok(solved.filter(|solved| max_abs(&solved.residuals).is_finite()).ok_or(Fault::ConditionsSingular)?)
    }

    /// The residuals alone.
    fn closing(&self, misclosures: Vec<f64>) -> Option<Vec<f64>> {
        let residuals = match self.procedure {
            Procedure::Joint => self.joint.residuals(&misclosures, &self.variance),
            _ => self.solve(&misclosures.into()).ok().map(|solved| solved.residuals),
        };
        residuals.filter(|residuals| max_abs(residuals).is_finite())
    }

    /// Moves the coordinates to the present residuals, and returns the largest move.
    fn follow(&mut self) -> Result<f64> {
        let state = algebraic::coordinates_from(self.model, &self.state, &self.misfits, None)?;
        let unknowns = &self.model.unknowns;
        let shift =
            unknowns.largest_shift(&difference(&unknowns.values(&state), &unknowns.values(&self.state)));
        self.state = state;
        Ok(shift)
    }

    /// From the measured values, as by hand. After a gross blunder that may fail, or end where the conditions hold for
    /// another figure; they are then linearised afresh at the residuals of `parametric`.
    pub fn least_squares_like(&mut self, parametric: &Estimate) -> Result<Estimate> {
        let by_hand = self.least_squares();
        if by_hand.as_ref().is_ok_and(|own| own.converged && lp::is_same_minimum(own, parametric)) {
            return by_hand;
        }
        self.restart(parametric);
        match self.least_squares() {
            Ok(own) if own.converged && lp::is_same_minimum(&own, parametric) => Ok(own),
            led => by_hand.or(led).map(|own| Estimate { converged: false, ..own }),
        }
    }

    pub fn least_squares(&mut self) -> Result<Estimate> {
        let objective = Objective::uniform(2.0, Form::Signed, &self.model.weight);
        let mut passes = Vec::new();
        loop {
            let system = self.relinearise()?;
            let residuals = match self.first_pass {
                Some(_) => self.closing(system.misclosures.data.into()).ok_or(Fault::ConditionsSingular)?,
                None => {
                    let solved = self.solve(&system.misclosures)?;
                    let residuals = solved.residuals.clone();
                    self.first_pass = Some((system, solved));
                    residuals
                }
            };
            let change = max_abs(&difference(&residuals, &self.misfits));
            self.misfits = residuals;
            let (shift, value) = (self.follow()?, objective.value(&self.misfits));
            passes.push(Pass { objective: value, shift, steps: 1 });
            if change < SETTLED || passes.len() == MOST_PASSES {
                // After a gross blunder the conditions may hold for residuals that no network has.
                let realised =
                    max_abs(&difference(&self.model.misfits(&self.state), &self.misfits)) < 1e3 * SETTLED;
                let converged = change < SETTLED && realised;
                return Ok(Estimate::after(passes, &self.state, self.misfits.clone(), converged));
            }
        }
    }

    /// 1/P = fP⁻¹fᵀ − fP⁻¹Bᵀ𝐍⁻¹BP⁻¹fᵀ for functions with these gradients in the unknowns. Any F with
    /// F·A = E turns a gradient into f; this takes that of the necessary observations, as a hand solution does.
    pub fn inverse_weights(&mut self, at: &Estimate, gradients: &[Vec<f64>]) -> Result<Vec<f64>> {
        self.restart(at);
        self.relinearise()?;
        let model = self.model;
        let inversion =
            Inversion::new(model, &self.state, Some(&algebraic::necessary_observations(model, &self.state)))?;
        let projection = model.datum.projection(&model.unknowns, &self.state);
        let inverse_weight = |gradient: &Vec<f64>| {
            let f = inversion.carry(&projection.apply_transposed(gradient));
            let weighted = DVector::from_vec(model.correlation.mul(&f));
            let through_conditions = &self.b * &weighted;
            let gained = self.solve(&through_conditions)?.values.dot(&through_conditions);
            Ok((dot(&f, weighted.as_slice()) + gained).max(0.0))
        };
        gradients.iter().map(inverse_weight).collect()
    }
}

impl Scheme for ByCorrelates<'_> {
    fn restart(&mut self, from: &Estimate) {
        self.state.clone_from(&from.state);
        self.misfits.clone_from(&from.misfits);
    }

    fn state(&self) -> &State {
        &self.state
    }

    fn linearise(&mut self) -> Result<Vec<f64>> {
        let system = self.relinearise()?;
        let mut left_over = self.joint.misclosures(&self.misfits);
        add_scaled(&mut left_over, 1.0, system.misclosures.as_slice());
        let closing = self.closing(left_over).ok_or(Fault::ConditionsSingular)?;
        add_scaled(&mut self.misfits, 1.0, &closing);
        Ok(self.misfits.clone())
    }

    /// The same equations with C in place of P.
    fn direction(&mut self, gradient: &[f64], curvature: &BlockMatrix) -> Option<Vec<f64>> {
        // Off its kinks the objective at n = 1 has no curvature, and C⁻¹ would magnify rounding without bound.
        let floor = 1e-7 * rms(gradient) / rms(&self.misfits);
        let variance = curvature
            .map(|row, column, value| if row == column { value + floor } else { value })
            .inverse()
            .ok()?;
        self.weigh(self.model.without_held_entries(variance))?;
        self.redirection(gradient, curvature)
    }

    fn redirection(&mut self, gradient: &[f64], _: &BlockMatrix) -> Option<Vec<f64>> {
        let mut change = crate::algebra::scaled(-1.0, &self.variance.mul(gradient));
        // The second round removes what rounding left of B·Δz.
        for _ in 0..2 {
            let closing = self.closing(self.joint.misclosures(&change))?;
            add_scaled(&mut change, 1.0, &closing);
            if max_abs(&closing) < 1e4 * max_abs(&change) {
                break;
            }
        }
        Some(change)
    }

    fn keeps_factor(&self) -> bool {
        false
    }

    fn advance(&mut self, _: f64) {}

    fn finish_pass(&mut self, misfits: &[f64], _: Cost) -> Reached {
        self.misfits = misfits.to_vec();
        Reached { shift: self.follow().unwrap_or(f64::MAX), misfits: self.model.misfits(&self.state) }
    }
}
