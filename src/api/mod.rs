//! Options in, plain results out: what the wasm module and the command line both call.

mod adjustment;
pub mod conditioning;
pub mod conditions;
pub mod export;
pub mod forms;
mod intersection;
pub mod loss;
mod options;
mod places;
mod points;
pub mod run;
mod scatter;
pub mod stepper;
pub(crate) mod typed;
pub mod view;

pub use adjustment::{adjust, adjust_with_progress, summarise};
pub use intersection::{IntersectionOptions, Start, ellipsoid_intersection};
pub use options::{
    Blunder, CorrelationMode, Delta, Exponents, LpAccuracy, LpWeights, Method, Options, RecurrentForm,
    Solver, check_range,
};

pub use crate::estimate::loss::LossName;
pub use crate::forms::weights::LineSize;
pub use crate::results::{self, Adjustment, CoordinateKind, Intersection};
