//! Classes of work: presets of precisions and tolerances. `docs/methods.md` names the norm behind each.

use std::f64::consts::SQRT_2;

use super::names::composed;
use super::quantity::Precision;
use crate::diagnostic::{Diagnostic, Fault};
use crate::network::{Kind, Tolerances, Weighting};

/// Angles in arcseconds, levelling in millimetres, and relative figures by their denominators.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    Traverse {
        sigma: f64,
        tolerance: f64,
        relative: f64,
    },
    Triangulation {
        sigma: f64,
        triangle: f64,
        base: f64,
    },
    /// For each root of a kilometre; a norm may also give a tolerance for each root of a set-up.
    Levelling {
        sigma: f64,
        tolerance: f64,
        set_up: Option<f64>,
    },
}

const fn traverse(sigma: f64, tolerance: f64, relative: f64) -> Class {
    Class::Traverse { sigma, tolerance, relative }
}

const fn triangulation(sigma: f64, triangle: f64, base: f64) -> Class {
    Class::Triangulation { sigma, triangle, base }
}

const fn levelling(sigma: f64, tolerance: f64) -> Class {
    Class::Levelling { sigma, tolerance, set_up: None }
}

/// The first name of each is the one that is listed.
const CLASSES: [(Class, &[&str]); 16] = [
    (traverse(30.0, 60.0, 2_000.0), &["theodolite", "теодолитный", "теодолитный-ход"]),
    (traverse(3.0, 5.0, 25_000.0), &["polygonometry-4", "полигонометрия-4", "полигонометрия-4-класса"]),
    (
        traverse(5.0, 10.0, 10_000.0),
        &["polygonometry-rank-1", "полигонометрия-1-разряда", "полигонометрия-разряд-1"],
    ),
    (
        traverse(10.0, 20.0, 5_000.0),
        &["polygonometry-rank-2", "полигонометрия-2-разряда", "полигонометрия-разряд-2"],
    ),
    (triangulation(2.0, 8.0, 200_000.0), &["triangulation-4", "триангуляция-4", "триангуляция-4-класса"]),
    (
        triangulation(5.0, 20.0, 50_000.0),
        &["triangulation-rank-1", "триангуляция-1-разряда", "триангуляция-разряд-1"],
    ),
    (
        triangulation(10.0, 40.0, 20_000.0),
        &["triangulation-rank-2", "триангуляция-2-разряда", "триангуляция-разряд-2"],
    ),
    (levelling(2.0, 5.0), &["levelling-II", "нивелирование-II", "нивелирование-II-класса"]),
    (levelling(5.0, 10.0), &["levelling-III", "нивелирование-III", "нивелирование-III-класса"]),
    (levelling(10.0, 20.0), &["levelling-IV", "нивелирование-IV", "нивелирование-IV-класса"]),
    (
        Class::Levelling { sigma: 25.0, tolerance: 50.0, set_up: Some(10.0) },
        &["levelling-technical", "техническое-нивелирование", "нивелирование-техническое", "техническое"],
    ),
    (levelling(2.0, 4.0), &["us-first-I", "сша-1-I"]),
    (levelling(2.5, 5.0), &["us-first-II", "сша-1-II"]),
    (levelling(3.0, 6.0), &["us-second-I", "сша-2-I"]),
    (levelling(4.0, 8.0), &["us-second-II", "сша-2-II"]),
    (levelling(6.0, 12.0), &["us-third", "сша-3"]),
];

impl Class {
    pub fn named(name: &str) -> Result<Self, Diagnostic> {
        let word =
            composed(name.trim()).to_lowercase().replace([' ', '_'], "-").replace("leveling", "levelling");
        let found = CLASSES.iter().find(|entry| entry.1.iter().any(|known| known.to_lowercase() == word));
        found
            .map(|entry| entry.0)
            .ok_or_else(|| Diagnostic::from(Fault::UnknownClass { value: name.to_string() }))
    }

    pub fn name(self) -> &'static str {
        CLASSES.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1[0])
    }

    pub fn is_levelling(self) -> bool {
        matches!(self, Self::Levelling { .. })
    }

    pub fn tolerances(self) -> Tolerances {
        let none = Tolerances::default();
        match self {
            Self::Traverse { tolerance, relative, .. } => {
                Tolerances { angle: Some(tolerance), relative: Some(relative.recip()), ..none }
            }
            Self::Triangulation { triangle, .. } => Tolerances { triangle: Some(triangle), ..none },
            Self::Levelling { tolerance, set_up, .. } => {
                Tolerances { levelling: Some(tolerance / 1e3), set_up: set_up.map(|mm| mm / 1e3), ..none }
            }
        }
    }

    /// The σ of one observation, its weighting applied, if the class speaks of it.
    pub fn precision(self, kind: Kind, weighting: Weighting) -> Option<Precision> {
        let (angle, denominator) = match self {
            Self::Traverse { sigma, relative, .. } => (sigma, relative),
            Self::Triangulation { sigma, base, .. } => (sigma, base),
            // A weight does not say how many kilometres it stands for.
            Self::Levelling { .. } if kind != Kind::Levelling || weighting.weight.is_some() => return None,
            Self::Levelling { sigma, tolerance, set_up } => {
                let by_set_ups = || Some(sigma * set_up? / tolerance * weighting.set_ups?.sqrt());
                let millimetres =
                    weighting.kilometres.map(|length| sigma * length.sqrt()).or_else(by_set_ups);
                return millimetres.map(|millimetres| (millimetres / 1e3).into());
            }
        };
        let factor = weighting.factor();
        match kind {
            Kind::Angle | Kind::Azimuth => Some((angle * factor).into()),
            Kind::Direction => Some((angle / SQRT_2 * factor).into()),
            Kind::Distance | Kind::SlopeDistance => {
                Some(Precision { constant: 0.0, proportional: factor / denominator })
            }
            Kind::Zenith
            | Kind::Levelling
            | Kind::VectorX
            | Kind::VectorY
            | Kind::VectorZ
            | Kind::CoordinateX
            | Kind::CoordinateY
            | Kind::CoordinateZ
            | Kind::Quantity
            | Kind::AngularQuantity => None,
        }
    }
}
