//! What an adjustment gives, as plain data. `api` fills it in, and reports and drawings show it.

mod adjustment;
mod condition;
mod earth;
mod intersection;
mod typed;

pub use adjustment::{
    Adjustment, ExpectedErrors, Mirror, NewtonTrace, ObservationResult, Orientation, PointPlace, PointResult,
    Quality, RelativeEllipse, UnitWeightResult,
};
pub use condition::{ConditionResult, LegResult};
pub use earth::{CoordinateKind, EarthResult};
pub use intersection::{Alternative, Intersection};
pub use typed::{ModelResult, ParameterResult, RowResult};
