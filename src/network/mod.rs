//! A network as plain data: x is north, y is east, angles are clockwise arcseconds, lengths are metres.

mod axes;
mod earth;
mod kind;
mod marks;
mod observation;
mod rigidity;
mod spans;
mod tolerances;
pub mod typed;
pub mod unicode;
pub mod units;

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tsify::Tsify;

pub use axes::Axes;
pub use earth::{Distances, Earth, Parameter, Projection, System, USUAL_REFRACTION, ZONE_PREFIX};
pub use kind::Kind;
pub use marks::{Mark, mark_index};
pub use observation::{Face, Observation, Weighting};
pub use spans::{Span, span_index};
pub use tolerances::Tolerances;

use crate::diagnostic::{Diagnostic, Fault};
use crate::expression::{Expression, Measure};
use crate::sorting::Gathering;

/// What the adjustment may do with a point's position, or with its height.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    #[default]
    Free,
    Fixed,
    /// Free, and one of the points whose shifts a free network keeps least.
    Datum,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Point {
    pub name: String,
    /// North and east; on an ellipsoid with no plane yet, latitude and longitude in degrees.
    pub position: Option<[f64; 2]>,
    pub height: Option<f64>,
    pub position_role: Role,
    pub height_role: Role,
    pub line: Option<usize>,
}

impl Point {
    pub fn role(&self, axis: usize) -> Role {
        if axis < 2 { self.position_role } else { self.height_role }
    }

    pub fn coordinate(&self, axis: usize) -> Option<f64> {
        if axis < 2 { self.position.map(|position| position[axis]) } else { self.height }
    }
}

/// The correlation coefficient of two observations, by their indices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Correlation {
    pub first: usize,
    pub second: usize,
    pub coefficient: f64,
}

/// A named function of the coordinates, as the user wrote it.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub name: String,
    pub expression: String,
    pub line: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Ellipsoid {
    pub name: String,
    pub a: f64,
    /// 1/f; 0 is a sphere.
    pub inverse_flattening: f64,
}

/// Which unit error scales the reported errors: the estimated one, or 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Scale {
    #[default]
    APosteriori,
    APriori,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Network {
    pub title: String,
    pub ellipsoid: Option<Ellipsoid>,
    pub earth: Earth,
    /// The unknowns beside those of the points, in their order.
    pub estimated: Vec<Parameter>,
    pub points: Vec<Point>,
    pub observations: Vec<Observation>,
    pub correlations: Vec<Correlation>,
    /// Angles at a station were formed from shared directions.
    pub shared_directions: bool,
    pub functions: Vec<Function>,
    /// In place of points: the formulas of which the observations are the measurements.
    pub typed: Option<Arc<typed::TypedModel>>,
    /// The axes of the source, in which results are reported.
    pub axes: Axes,
    /// What a bare length means in the source. The network itself is in metres.
    pub length_unit: units::LengthUnit,
    pub tolerances: Tolerances,
    /// The source's `class` and `sigma` lines, where a class or a part of the length says more than the σ of its rows do.
    pub precision_lines: Vec<String>,
    pub scale: Scale,
    pub confidence: Option<f64>,
    /// Planned, not measured: only geometry and precisions count.
    pub design: bool,
    /// What the reader noticed and put up with.
    pub warnings: Vec<Diagnostic>,
}

impl Network {
    pub fn names(&self, points: impl IntoIterator<Item = usize>) -> Vec<String> {
        points.into_iter().map(|point| self.points[point].name.clone()).collect()
    }

    pub fn point_named(&self, name: &str) -> Option<usize> {
        let exact = self.points.iter().position(|point| point.name == name);
        exact.or_else(|| {
            let name = unicode::composed(name);
            self.points.iter().position(|point| unicode::composed(&point.name) == name)
        })
    }

    /// Refuses a typed model for work that only a network has.
    pub fn check_has_points(&self, work: &'static str) -> crate::diagnostic::Result<()> {
        self.typed.as_ref().map_or(Ok(()), |_| Err(Fault::OptionOfNetwork { name: work }.into()))
    }

    /// Every point and axis that a formula depends on. A geocentric coordinate depends on all three.
    pub fn coordinates_in(&self, expression: &Expression) -> Vec<(usize, usize)> {
        let is_geocentric =
            self.earth.is_geocentric && expression.uses(&|own| matches!(own, Measure::Coordinate(_)));
        // `x` and `y` are in the source's axes, so either may be north.
        let axes = |axis: usize| match axis {
            _ if is_geocentric => 0..3,
            0 | 1 => 0..2,
            _ => 2..3,
        };
        let named = expression.coordinates().into_iter();
        let mut all: Vec<_> =
            named.flat_map(|(point, axis)| axes(axis).map(move |own| (point, own))).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// What a quantity is called. Other observations are known by their points.
    pub fn observation_name(&self, index: usize) -> Option<String> {
        match &self.typed {
            Some(typed) => Some(typed.observation_name(index)),
            None => self.observations[index].constraint.as_ref().map(|constraint| constraint.text.clone()),
        }
    }

    /// The number of direction sets, each of which has one orientation.
    pub fn set_count(&self) -> usize {
        let directions = self.observations.iter().filter(|observation| observation.kind == Kind::Direction);
        directions.map(|direction| direction.set + 1).max().unwrap_or(0)
    }

    /// Whether some observation in use has a σ that nobody stated.
    pub fn assumes_precision(&self) -> bool {
        self.used().any(|(_, observation)| observation.assumed)
    }

    /// Whether the source counts its angles counterclockwise.
    pub fn is_counterclockwise(&self) -> bool {
        self.observations.iter().any(|own| own.kind.is_horizontal_angle() && own.reversed)
    }

    /// The observations as a source lists them: the components of a vector or of a control point together.
    pub fn records(&self) -> impl Iterator<Item = &[Observation]> {
        let place =
            |own: &Observation| self.axes.swap_kind(own.kind).axis().filter(|_| own.kind != Kind::Levelling);
        self.observations.chunk_by(move |a, b| {
            a.kind.family() == b.kind.family()
                && a.ends == b.ends
                && (a.held, a.assumed, a.weighting) == (b.held, b.assumed, b.weighting)
                && place(a).is_some()
                && place(a).map(|axis| axis + 1) == place(b)
        })
    }

    /// Each once, with its ends in ascending order.
    pub fn lines_in_use(&self) -> BTreeSet<(usize, usize)> {
        self.used().flat_map(|(_, own)| own.lines()).map(|(from, to)| (from.min(to), from.max(to))).gathered()
    }

    /// The observations that are not left out, with their indices.
    pub fn used(&self) -> impl Iterator<Item = (usize, &Observation)> {
        self.observations.iter().enumerate().filter(|(_, observation)| !observation.excluded)
    }
}
