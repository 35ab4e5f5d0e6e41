//! The parametric method: corrections to the unknowns from the normal equations, relinearised to convergence.

use super::recurrent::{self, Recursion};
use super::{Cost, Estimate, Form, MOST_PASSES, Objective, Pass, Progress, Reached, SETTLED_SHIFT, Scheme};
use crate::algebra::{BlockMatrix, NormalEquations, SparseRows, add_scaled, difference, max_abs, scaled};
use crate::diagnostic::{Fault, Result};
use crate::model::{Linearised, Model, State};

/// Added to the diagonal, relatively, when weights that span 1e9 and more defeat the factorisation.
const DAMPINGS: [f64; 4] = [0.0, 1e-14, 1e-12, 1e-10];

/// With more rows than this, a factor is kept while no row of A changes by more than the part below. The
/// solution is the same, and its errors change in their sixth digit.
const REUSE_FROM: usize = 2_000;
const SAME_EQUATIONS: f64 = 5e-6;

/// Of z or of Φ: far under anything that is printed.
const NO_CHANGE: f64 = 1e-6;
/// In a long, weak network rounding alone moves the far end by more than `SETTLED_SHIFT`. Shifts that no longer
/// halve, and change no z, are taken for that up to the last printed digit.
const LARGEST_NOISE: f64 = 1e-4;
/// Curvature of the equations may raise Φ by this part off a kink; only a real overshoot is cut back.
const ALLOWED_RISE: f64 = 0.01;
/// Only to end the halving: twenty halvings that do not help mean that none will.
const SHORTEST_STEP: f64 = 1e-6;

/// The solver's own values in its first pass, for the working.
#[derive(Clone)]
pub struct FirstPass {
    pub linearised: Linearised,
    pub normal: NormalEquations,
    pub corrections: Vec<f64>,
    pub recursion: Option<Recursion>,
}

pub struct Parametric<'a> {
    pub model: &'a Model<'a>,
    pub normal: NormalEquations,
    pub linearised: Linearised,
    /// Solves by adding one observation at a time, not by a Cholesky factor.
    pub recurrent: bool,
    pub keeps_first_pass: bool,
    pub first_pass: Option<FirstPass>,
    state: State,
    /// z after the step that meets the held rows, if there are any.
    restored: Vec<f64>,
    last_direction: Vec<f64>,
    /// The sum of the steps taken in this pass.
    step: Vec<f64>,
}

impl<'a> Parametric<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        Self {
            model,
            normal: model.normal_equations(),
            linearised: Linearised { jacobian: SparseRows::new(0), misfits: Vec::new() },
            recurrent: false,
            keeps_first_pass: false,
            first_pass: None,
            state: model.start.clone(),
            restored: Vec::new(),
            last_direction: Vec::new(),
            step: Vec::new(),
        }
    }

    /// Linearised once and for all, for many searches within those equations.
    pub fn within(model: &'a Model<'a>, jacobian: SparseRows) -> Self {
        let (step, linearised) = (vec![0.0; jacobian.width], Linearised { jacobian, misfits: Vec::new() });
        Self { step, linearised, ..Self::new(model) }
    }

    /// The change of the unknowns since this was last asked, or since the last linearisation.
    pub fn take_step(&mut self) -> Vec<f64> {
        std::mem::replace(&mut self.step, vec![0.0; self.model.unknowns.count()])
    }

    /// Afterwards `normal` and `linearised` are those of the solution, ready for its accuracy.
    pub fn least_squares(&mut self, progress: Progress) -> Result<Estimate> {
        let model = self.model;
        let objective = Objective::uniform(2.0, Form::Signed, &model.weight);
        let mut passes: Vec<Pass> = Vec::new();
        let mut factorised: Option<SparseRows> = None;
        loop {
            let gradient = model.weight.mul(&self.linearise()?);
            let jacobian = &self.linearised.jacobian;
            if factorised.as_ref().is_none_or(|old| !old.is_within(jacobian, SAME_EQUATIONS)) {
                if passes.is_empty() {
                    model.factorise_checked(&mut self.normal, jacobian)?;
                } else if !model.factorise(&mut self.normal, jacobian, &model.weight, 0.0) {
                    return Err(Fault::Diverged.into());
                }
                factorised = (model.rows.len() > REUSE_FROM).then(|| jacobian.clone());
            }
            let free_terms = jacobian.transpose_mul(&gradient);
            let mut recursion = None;
            if self.recurrent {
                let (step, trace) = recurrent::corrections(model, jacobian, &gradient, &model.weight)
                    .ok_or(Fault::IllConditioned)?;
                add_scaled(&mut self.step, 1.0, &step);
                recursion = Some(trace);
            } else {
                add_scaled(&mut self.step, -1.0, &self.normal.solve(&free_terms));
            }
            if self.keeps_first_pass && passes.is_empty() {
                let (linearised, normal) = (self.linearised.clone(), self.normal.clone());
                let corrections =
                    model.datum.projection(&model.unknowns, &self.state).apply(self.step.clone());
                self.first_pass = Some(FirstPass { linearised, normal, corrections, recursion });
            }
            let Reached { shift, misfits } = self.finish_pass(&[], objective.cost());
            let value = objective.value(&misfits);
            if !value.is_finite() {
                return Err(Fault::Diverged.into());
            }
            // A curve that fits badly converges slowly, so there a shift is noise only once it stops falling.
            let is_stuck = |last: &Pass| match model.chart {
                Some(_) => shift >= last.shift,
                None => {
                    shift > 0.5 * last.shift
                        && max_abs(&difference(&misfits, &self.linearised.misfits)) < NO_CHANGE
                }
            };
            let at_noise = shift < LARGEST_NOISE && passes.last().is_some_and(is_stuck);
            passes.push(Pass { objective: value, shift, steps: 1 });
            progress(1.0 - 0.6_f64.powi(passes.len() as i32));
            let converged = shift < SETTLED_SHIFT || at_noise;
            if converged || passes.len() == MOST_PASSES {
                if let Some(jacobian) = factorised {
                    self.linearised.jacobian = jacobian;
                }
                return Ok(Estimate::after(passes, &self.state, misfits, converged));
            }
        }
    }
}

/// Adds to `step` the motion of the whole that keeps the total shift from the start least.
pub fn hold_datum(model: &Model, state: &State, step: &mut [f64]) {
    if model.datum.defect() > 0 {
        let mut total = difference(&model.unknowns.values(state), &model.unknowns.values(&model.start));
        add_scaled(&mut total, 1.0, step);
        add_scaled(step, -1.0, &model.datum.projection(&model.unknowns, state).rigid_part(&total));
    }
}

impl Scheme for Parametric<'_> {
    fn restart(&mut self, from: &Estimate) {
        self.state.clone_from(&from.state);
    }

    fn state(&self) -> &State {
        &self.state
    }

    fn linearise(&mut self) -> Result<Vec<f64>> {
        let model = self.model;
        self.linearised = model.linearise(&self.state);
        let Linearised { jacobian, misfits } = &self.linearised;
        if model.held.is_empty() {
            self.step = vec![0.0; model.unknowns.count()];
            return Ok(misfits.clone());
        }
        let unmet: Vec<f64> = model.held.iter().map(|&row| misfits[row]).collect();
        self.step = model.constraints(jacobian)?.shortest_step(&unmet);
        let mut restored = jacobian.mul(&self.step);
        add_scaled(&mut restored, 1.0, misfits);
        self.restored = model.without_held(restored);
        Ok(self.restored.clone())
    }

    fn direction(&mut self, gradient: &[f64], curvature: &BlockMatrix) -> Option<Vec<f64>> {
        if !self.recurrent {
            let jacobian = &self.linearised.jacobian;
            DAMPINGS
                .into_iter()
                .find(|&damping| self.model.factorise(&mut self.normal, jacobian, curvature, damping))?;
        }
        self.redirection(gradient, curvature)
    }

    fn redirection(&mut self, gradient: &[f64], curvature: &BlockMatrix) -> Option<Vec<f64>> {
        let jacobian = &self.linearised.jacobian;
        self.last_direction = if self.recurrent {
            recurrent::corrections(self.model, jacobian, gradient, curvature)?.0
        } else {
            self.normal.solve(&scaled(-1.0, &jacobian.transpose_mul(gradient)))
        };
        Some(self.model.without_held(jacobian.mul(&self.last_direction)))
    }

    fn keeps_factor(&self) -> bool {
        self.model.held.is_empty()
    }

    fn resolution(&self) -> Option<f64> {
        self.model.chart.as_ref().map(|chart| chart.resolution())
    }

    fn advance(&mut self, length: f64) {
        add_scaled(&mut self.step, length, &self.last_direction);
    }

    fn finish_pass(&mut self, _: &[f64], cost: Cost) -> Reached {
        let model = self.model;
        let mut step = std::mem::take(&mut self.step);
        hold_datum(model, &self.state, &mut step);
        // Meeting the held rows may raise it by any amount.
        let restored = if model.held.is_empty() { 0.0 } else { cost.value(&self.restored) };
        let ceiling = cost.value(&self.linearised.misfits).max(restored) * (1.0 + ALLOWED_RISE) + NO_CHANGE;
        let mut length = 1.0;
        loop {
            let state = model.moved(&self.state, length, &step);
            let misfits = model.misfits(&state);
            if cost.value(&misfits) <= ceiling || length < SHORTEST_STEP {
                self.state = state;
                return Reached { shift: model.largest_shift(&step), misfits };
            }
            length /= 2.0;
        }
    }
}
