//! The result of an adjustment, in the source's axes and senses. `docs/api.md` describes each field.

use serde::Serialize;
use tsify::Tsify;

use super::{ConditionResult, EarthResult, ModelResult, ParameterResult};
use crate::accuracy::Ellipse;
use crate::accuracy::functions::FunctionResult;
use crate::accuracy::quality::{GlobalTest, ObservationTest};
use crate::accuracy::variance::VarianceComponent;
use crate::diagnostic::Message;
use crate::estimate::Pass;
use crate::estimate::components::Component;
use crate::estimate::loss::LossName;
use crate::estimate::multi_criteria::SearchPass;
use crate::estimate::newton::Outcome;
use crate::forms::FormName;
use crate::forms::weights::LineSize;
use crate::network::{Kind, Scale, Tolerances};

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Adjustment {
    pub title: String,
    /// Absent in a flat frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub earth: Option<EarthResult>,
    pub points: Vec<PointResult>,
    pub observations: Vec<ObservationResult>,
    pub orientations: Vec<Orientation>,
    /// Null without redundancy, and in a design.
    pub mu: Option<f64>,
    /// The unit error behind the expected errors, where that is not `mu`: that of least squares, less the
    /// share of the blunders that the estimate rejects.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_mu: Option<f64>,
    pub unit_weight: UnitWeightResult,
    /// Those that a class or the source states.
    pub tolerances: Tolerances,
    /// The course's forms that `forms` gives for this network.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub forms: Vec<FormName>,
    /// Both are absent for Lp.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss: Option<LossName>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tuning: Option<f64>,
    pub redundancy: usize,
    pub defect: usize,
    pub unknowns: usize,
    pub objective: f64,
    pub converged: bool,
    /// The scale that the errors have: a-priori where there is no μ.
    pub scale: Scale,
    pub design: bool,
    /// Some σ is assumed, so the global test means nothing, and suspects are by Pope's τ alone.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub assumed_precision: bool,
    pub warnings: Vec<Message>,
    /// One for each `mirror-choice` among the warnings, as far as the other solution is known.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mirrors: Vec<Mirror>,
    pub trace: Vec<Pass>,
    pub quality: Quality,
    pub functions: Vec<FunctionResult>,
    /// The unknowns of a typed model; or a network's `scale` in ppm, `constant` in metres and `refraction`.
    pub parameters: Vec<ParameterResult>,
    /// Absent for a network.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<ModelResult>,
    pub relative_ellipses: Vec<RelativeEllipse>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conditions: Option<Vec<ConditionResult>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub newton: Option<NewtonTrace>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub multi_criteria: Option<Vec<SearchPass>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub components: Option<Vec<Component>>,
}

/// The observation that weighs 1, in arcseconds or metres.
#[derive(Clone, Copy, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct UnitWeightResult {
    /// m₀ = √([pvv]/r) of least squares, less the share of blunders that the estimate rejects.
    pub error: Option<f64>,
    /// σ₀
    pub sigma: f64,
    pub angular: bool,
    /// Where the weights are c/L or c/n: which of the two, and c.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub per: Option<LineSize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub constant: Option<f64>,
    /// The error of one kilometre.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub per_kilometre: Option<f64>,
}

/// Metres. A coordinate that the point does not have is absent, with its errors.
#[derive(Clone, Debug, Default, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PointResult {
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub z: Option<f64>,
    /// On the Earth: degrees, and the height over the ellipsoid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub latitude: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub longitude: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height: Option<f64>,
    /// Where `x` and `y` are of a projection: the azimuth of its north in degrees, and its scale.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub convergence: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grid_scale: Option<f64>,
    pub fixed: bool,
    /// An orientation mark, which has no position.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub mark: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sx: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sy: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sz: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position_error: Option<f64>,
    /// Where the estimate is not least squares: the error propagated from the stated precisions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub propagated_error: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ellipse: Option<Ellipse>,
    /// The scatter that this estimate really has. In least squares it repeats the errors above.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected: Option<ExpectedErrors>,
}

impl PointResult {
    pub fn has_position(&self) -> bool {
        self.x.or(self.latitude).is_some()
    }

    /// Whether it has any coordinate.
    pub fn is_placed(&self) -> bool {
        self.has_position() || self.z.or(self.height).is_some()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ExpectedErrors {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sx: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sy: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sz: Option<f64>,
    pub position_error: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ellipse: Option<Ellipse>,
}

/// Another solution that fits as well: the points that stand elsewhere in it.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Mirror {
    pub points: Vec<PointPlace>,
}

/// In the source's axes, in metres.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct PointPlace {
    pub name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub x: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub y: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub z: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub latitude: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub longitude: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub height: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ObservationResult {
    pub kind: Kind,
    /// Of a quantity: such as `b` or `y[3]`, or the text of a network's constraint.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<String>,
    /// Degrees or metres, like `adjusted`.
    pub value: f64,
    pub adjusted: f64,
    /// Arcseconds or metres, like `residual`.
    pub sigma: f64,
    /// Null for an observation that is left out and whose points have no coordinates.
    pub residual: Option<f64>,
    pub exponent: f64,
    /// What a robust loss leaves of its weight, from 0 to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub robust_weight: Option<f64>,
    pub redundancy: f64,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub excluded: bool,
    /// Known exactly: its σ and its residual are zero.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub held: bool,
    /// Nobody stated its σ.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub assumed: bool,
    /// Where the method splits the observations into necessary and redundant ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub necessary: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub test: Option<ObservationTest>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
}

impl ObservationResult {
    pub fn names(&self) -> Vec<&str> {
        [&self.name, &self.at, &self.from, &self.to].into_iter().flatten().map(String::as_str).collect()
    }
}

/// The azimuth of a direction set's zero, in degrees.
#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Orientation {
    pub station: String,
    pub value: f64,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Quality {
    pub confidence: f64,
    /// Multiplies a standard ellipse into the confidence ellipse.
    pub ellipse_factor: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub global_test: Option<GlobalTest>,
    pub baarda_limit: f64,
    pub pope_limit: f64,
    /// Numbers of observations, from 1, worst first.
    pub suspects: Vec<usize>,
    pub variance_components: Vec<VarianceComponent>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct RelativeEllipse {
    pub from: String,
    pub to: String,
    pub length: f64,
    pub ellipse: Ellipse,
    /// The real scatter, where the estimate is not least squares.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected: Option<Ellipse>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct NewtonTrace {
    pub outcome: Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub period: Option<usize>,
    pub unknowns: Vec<String>,
    /// The coordinate unknowns at the start and after each iteration; x is north and y east.
    pub values: Vec<Vec<f64>>,
}
