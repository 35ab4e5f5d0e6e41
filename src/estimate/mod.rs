//! Estimators. Notation is that of [`crate::model`]; Φ is the objective and n the exponent.

mod chords;
pub mod components;
mod cost;
pub mod descent;
mod interior;
pub mod loss;
pub mod lp;
pub mod minimum;
pub mod multi_criteria;
pub mod newton;
mod objective;
pub mod parametric;
pub mod recurrent;
pub mod rescue;

use serde::Serialize;
use tsify::Tsify;

pub use chords::Chords;
pub use cost::{Cost, Form, Hessian};
pub use objective::{FLOOR, Objective};

use crate::algebra::BlockMatrix;
use crate::diagnostic::{Diagnostic, Result};
use crate::model::{Model, State};

pub const EXPONENTS: std::ops::RangeInclusive<f64> = 1.0..=4.0;
/// A pass that moves no coordinate by more than this ends the search. The pass is still applied, so the
/// error left is far smaller: the last printed digit is 1e-4 m.
pub const SETTLED_SHIFT: f64 = 1e-7;
/// Least squares needs 2 to 5 linearisations, and some tens where a blunder makes convergence linear.
pub const MOST_PASSES: usize = 100;

/// One linearisation and the search within it.
#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Pass {
    /// Φ after the pass.
    pub objective: f64,
    /// The largest move of a coordinate, in metres.
    pub shift: f64,
    /// Systems of equations solved.
    pub steps: usize,
}

#[derive(Clone, Debug)]
pub struct Estimate {
    pub state: State,
    /// z at the solution.
    pub misfits: Vec<f64>,
    pub objective: f64,
    pub converged: bool,
    pub passes: Vec<Pass>,
    pub warnings: Vec<Diagnostic>,
}

impl Estimate {
    /// A start for a search.
    pub fn at(model: &Model, state: &State) -> Self {
        Self::after(Vec::new(), state, model.misfits(state), false)
    }

    /// Where a search stands after the last of its passes.
    pub(crate) fn after(passes: Vec<Pass>, state: &State, misfits: Vec<f64>, converged: bool) -> Self {
        let objective = passes.last().map_or(0.0, |pass| pass.objective);
        Self { state: state.clone(), misfits, objective, converged, passes, warnings: Vec::new() }
    }
}

/// Where a pass has led.
pub struct Reached {
    /// The largest move of a coordinate, in metres.
    pub shift: f64,
    /// The true z there.
    pub misfits: Vec<f64>,
}

/// How far the search within one linearisation goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// To about a hundredth of σ, for one trial among many.
    Rough,
    /// As far as the first linearisation is to be trusted.
    Close,
    Full,
}

/// A way to move among the residuals that the geometry allows: by coordinates, or under conditions.
pub trait Scheme {
    fn restart(&mut self, from: &Estimate);

    fn state(&self) -> &State;

    /// Linearises at the present estimate, and returns residuals z that satisfy the linear equations.
    fn linearise(&mut self) -> Result<Vec<f64>>;

    /// The allowed change of z that minimises gᵀΔz + ½ΔzᵀCΔz; `None` if there is no minimum.
    fn direction(&mut self, gradient: &[f64], curvature: &BlockMatrix) -> Option<Vec<f64>>;

    /// The same for another gradient, with the curvature of the last call, which is given again.
    fn redirection(&mut self, gradient: &[f64], curvature: &BlockMatrix) -> Option<Vec<f64>>;

    /// Whether `redirection` still serves, nearly, after a new linearisation.
    fn keeps_factor(&self) -> bool;

    /// The size of z that is rounding, where σ may be out of all proportion to the data.
    fn resolution(&self) -> Option<f64> {
        None
    }

    /// Takes this part of the last direction.
    fn advance(&mut self, length: f64);

    /// Ends a pass in which the linear equations gave `misfits`.
    fn finish_pass(&mut self, misfits: &[f64], cost: Cost) -> Reached;
}

/// Reports the part of a long job that is done, from 0 to 1.
pub type Progress<'a> = &'a mut dyn FnMut(f64);
