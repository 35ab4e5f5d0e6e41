//! The condition (correlate) method: BV + W = 0, 𝐍 = BP⁻¹Bᵀ, K = −𝐍⁻¹W, V = P⁻¹BᵀK.
//!
//! B and W are in the observations' own units, arcseconds and metres, as they are written by hand.

pub(crate) mod algebraic;
pub mod allowed;
mod constants;
pub mod control;
pub mod correlates;
pub mod finder;
pub mod formula;
mod joint;
pub mod lab;
pub mod latex;
pub(crate) mod rounding;
pub mod solver;
mod system;
pub mod typed;

use serde::{Deserialize, Serialize};
use tsify::Tsify;

pub use system::{ConditionSet, System};

use self::formula::Formula;

/// The ways to get B.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Way {
    #[default]
    Classical,
    Yurshansky,
    Gerasimenko,
    Monin,
    PseudoInverse,
    ResidualMatrix,
}

/// In the order in which conditions are listed: the linear ones first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum ConditionKind {
    Figure,
    Horizon,
    Sum,
    Azimuth,
    Loop,
    Line,
    Side,
    Pole,
    Base,
    Trilateration,
    Coordinates,
    ClosingLine,
    Algebraic,
}

#[derive(Clone, Debug)]
pub enum Source {
    Named(Formula),
    /// A row of B*.
    ResidualRow(usize),
    /// A redundant observation against its value from the necessary ones.
    Redundant(usize),
    /// A row of F that holds a control coordinate in place.
    Control {
        point: usize,
        axis: usize,
    },
    /// A student's own coefficients, in units of σ. Their rounding is taken off at every linearisation.
    Typed(Vec<f64>),
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub kind: ConditionKind,
    /// Which sort of its kind, such as `diagonal` for a pole.
    pub variant: Option<&'static str>,
    /// The figure's points in order; a pole comes first.
    pub points: Vec<usize>,
    /// The misclosure is in arcseconds, not metres.
    pub angular: bool,
    pub source: Source,
}

impl Condition {
    pub fn formula(&self) -> Option<&Formula> {
        match &self.source {
            Source::Named(formula) => Some(formula),
            _ => None,
        }
    }
}
