//! The words of the network text, in English and Russian. The first of each list is the one that is written.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use crate::input::names::composed;
use crate::input::{number, quantity};
use crate::network::{Kind, Role};

pub(in crate::input) fn lookup<T: Copy>(table: &[(T, &[&str])], word: &str) -> Option<T> {
    if !(2..=60).contains(&word.len()) || word.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let word =
        composed(word.trim_end_matches([':', '.'])).to_lowercase().replace([' ', '_'], "-").replace('ё', "е");
    table.iter().find(|entry| entry.1.contains(&word.as_str())).map(|entry| entry.0)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Section {
    Points,
    Heights,
    Angles,
    Directions,
    Azimuths,
    Distances,
    SlopeDistances,
    ZenithAngles,
    Levelling,
    Vectors,
    Coordinates,
    Correlations,
    CorrelationMatrix,
    Functions,
    Equations,
    Geoid,
}

/// The singular forms serve the `sigma` line.
const SECTIONS: [(Section, &[&str]); 16] = [
    (Section::Points, &["points", "пункты", "точки"]),
    (Section::Heights, &["heights", "высоты", "отметки", "реперы"]),
    (Section::Angles, &["angles", "angle", "углы", "угол", "угла", "углов"]),
    (Section::Directions, &["directions", "direction", "направления", "направление", "направлений"]),
    (Section::Azimuths, &["azimuths", "azimuth", "азимуты", "азимут", "азимута", "дирекционные-углы"]),
    (
        Section::Distances,
        &["distances", "distance", "расстояния", "расстояние", "расстояний", "стороны", "сторона", "длины"],
    ),
    (
        Section::SlopeDistances,
        &["slope-distances", "slope-distance", "slope", "наклонные-расстояния", "наклонное", "наклонные"],
    ),
    (
        Section::ZenithAngles,
        &[
            "zenith-angles",
            "zenith",
            "zenith-angle",
            "zeniths",
            "зенитные-расстояния",
            "зенитные-углы",
            "зенит",
            "зенитные",
        ],
    ),
    (
        Section::Levelling,
        &[
            "levelling",
            "leveling",
            "height-differences",
            "нивелирование",
            "нивелирования",
            "превышения",
            "превышение",
        ],
    ),
    (
        Section::Vectors,
        &["vectors", "vector", "baselines", "gnss", "векторы", "вектор", "вектора", "базовые-линии"],
    ),
    (
        Section::Coordinates,
        &["coordinates", "coordinate", "control", "координаты", "координата", "координат"],
    ),
    (Section::Correlations, &["correlations", "корреляции"]),
    (Section::CorrelationMatrix, &["correlation-matrix", "matrix", "корреляционная-матрица", "матрица"]),
    (Section::Functions, &["functions", "функции"]),
    (Section::Equations, &["equations", "constraints", "conditions", "уравнения", "условия", "ограничения"]),
    (Section::Geoid, &["geoid", "геоид"]),
];

impl Section {
    pub fn named(word: &str) -> Option<Self> {
        lookup(&SECTIONS, word)
    }

    pub fn name(self) -> &'static str {
        SECTIONS[self as usize].1[0]
    }

    /// Its name in a `sigma` line.
    pub fn singular(self) -> &'static str {
        self.name().trim_end_matches('s')
    }

    pub fn all_names() -> impl Iterator<Item = &'static str> {
        SECTIONS.iter().flat_map(|entry| entry.1).copied()
    }

    /// The kind of its observations, or of their first component.
    pub fn kind(self) -> Option<Kind> {
        Some(match self {
            Self::Angles => Kind::Angle,
            Self::Directions => Kind::Direction,
            Self::Azimuths => Kind::Azimuth,
            Self::Distances => Kind::Distance,
            Self::SlopeDistances => Kind::SlopeDistance,
            Self::ZenithAngles => Kind::Zenith,
            Self::Levelling => Kind::Levelling,
            Self::Vectors => Kind::VectorX,
            Self::Coordinates => Kind::CoordinateX,
            Self::Points
            | Self::Heights
            | Self::Correlations
            | Self::CorrelationMatrix
            | Self::Functions
            | Self::Equations
            | Self::Geoid => {
                return None;
            }
        })
    }

    pub fn of(kind: Kind) -> Self {
        match kind {
            Kind::Angle => Self::Angles,
            Kind::Direction => Self::Directions,
            Kind::Azimuth => Self::Azimuths,
            Kind::Distance => Self::Distances,
            Kind::SlopeDistance => Self::SlopeDistances,
            Kind::Zenith => Self::ZenithAngles,
            Kind::Levelling => Self::Levelling,
            Kind::VectorX | Kind::VectorY | Kind::VectorZ => Self::Vectors,
            Kind::CoordinateX | Kind::CoordinateY | Kind::CoordinateZ => Self::Coordinates,
            Kind::Quantity | Kind::AngularQuantity => Self::Equations,
        }
    }

    pub fn has_formulas(self) -> bool {
        matches!(self, Self::Functions | Self::Equations)
    }

    pub fn lists_points(self) -> bool {
        matches!(self, Self::Points | Self::Heights)
    }

    /// How many names a row starts with.
    pub fn name_count(self) -> usize {
        self.kind().map_or(usize::from(self.lists_points() || self == Self::Geoid), Kind::point_count)
    }

    pub fn is_angular(self) -> bool {
        self.kind().is_some_and(Kind::is_angular)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Directive {
    Format,
    Title,
    Ellipsoid,
    Sigma,
    Unit,
    Axes,
    Rotation,
    Scale,
    Confidence,
    Correlation,
    Design,
    Tolerance,
    Class,
    Centring,
    Projection,
    Coordinates,
    Refraction,
    Distances,
    Estimate,
}

const DIRECTIVES: [(Directive, &[&str]); 19] = [
    (Directive::Format, &["format", "формат"]),
    (Directive::Title, &["title", "название", "заголовок"]),
    (Directive::Ellipsoid, &["ellipsoid", "эллипсоид"]),
    (Directive::Sigma, &["sigma", "ско", "сигма"]),
    (Directive::Unit, &["unit", "units", "единицы"]),
    (Directive::Axes, &["axes", "оси"]),
    (Directive::Rotation, &["rotation", "отсчет-углов"]),
    (Directive::Scale, &["scale", "оценка"]),
    (Directive::Confidence, &["confidence", "вероятность"]),
    (Directive::Correlation, &["correlation", "корреляция"]),
    (Directive::Design, &["design", "проект"]),
    (Directive::Tolerance, &["tolerance", "допуск"]),
    (Directive::Class, &["class", "класс"]),
    (Directive::Centring, &["centring", "centering", "центрирование"]),
    (Directive::Projection, &["projection", "проекция"]),
    (Directive::Coordinates, &["coordinates", "координаты"]),
    (Directive::Refraction, &["refraction", "рефракция"]),
    (Directive::Distances, &["distances", "расстояния"]),
    (Directive::Estimate, &["estimate", "определить"]),
];

impl Directive {
    pub fn named(word: &str) -> Option<Self> {
        lookup(&DIRECTIVES, word)
    }

    pub fn all_names() -> impl Iterator<Item = &'static str> {
        DIRECTIVES.iter().flat_map(|entry| entry.1).copied()
    }
}

/// What a `tolerance` line speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tolerance {
    Levelling,
    SetUp,
    Angle,
    Triangle,
    Relative,
}

const TOLERANCES: [(Tolerance, &[&str]); 5] = [
    (Tolerance::Levelling, &["levelling", "leveling", "нивелирование", "нивелирования", "высотный"]),
    (Tolerance::SetUp, &["set-up", "set-ups", "setup", "станция", "станции", "штатив"]),
    (Tolerance::Angle, &["angle", "angles", "angular", "угол", "углы", "угла", "углов", "угловой"]),
    (Tolerance::Triangle, &["triangle", "треугольник", "треугольника"]),
    (Tolerance::Relative, &["relative", "linear", "относительный", "относительная", "линейный"]),
];

impl Tolerance {
    pub fn named(word: &str) -> Option<Self> {
        lookup(&TOLERANCES, word)
    }
}

/// A word at the end of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flag {
    /// For the position, for the height, or for both. A fixed observation is held.
    Role(Role, [bool; 2]),
    Off,
    NewSet,
    /// Goes on with the last set, though other rows have come between.
    SameSet,
    /// `None` where the number cannot be read.
    Exponent(Option<f64>),
    /// 0 for the instrument, 1 for the target.
    Height(usize, Option<f64>),
    Weight(Option<f64>),
    /// The direction was read in the second face, and 180° is already taken off.
    SecondFace,
    /// An azimuth from the meridian, under a projection.
    Geodetic,
    /// 2C in arcseconds, of a direction that is the mean of two faces.
    Collimation(Option<f64>),
}

const FLAGS: [(Flag, &[&str]); 12] = [
    (
        Flag::Role(Role::Fixed, [true, true]),
        &[
            "fixed",
            "fix",
            "known",
            "исходный",
            "исходная",
            "исх",
            "твердый",
            "опорный",
            "исходное",
            "held",
            "жесткий",
        ],
    ),
    (Flag::Role(Role::Fixed, [true, false]), &["fixed-xy", "исходный-xy"]),
    (Flag::Role(Role::Fixed, [false, true]), &["fixed-z", "исходный-z"]),
    (Flag::Role(Role::Datum, [true, true]), &["datum", "датум"]),
    (Flag::Role(Role::Datum, [true, false]), &["datum-xy", "датум-xy"]),
    (Flag::Role(Role::Datum, [false, true]), &["datum-z", "датум-z"]),
    (Flag::Role(Role::Free, [true, true]), &["free", "определяемый", "определяемая", "опр"]),
    (Flag::Off, &["off", "выкл"]),
    (Flag::NewSet, &["new-set", "новый-прием"]),
    (Flag::SameSet, &["same-set", "тот-же-прием"]),
    (Flag::SecondFace, &["second-face", "круг-право"]),
    (Flag::Geodetic, &["geodetic", "геодезический"]),
];

impl Flag {
    pub fn parse(word: &str) -> Option<Self> {
        let Some((key, value)) = word.split_once('=') else { return lookup(&FLAGS, word) };
        match key.to_lowercase().as_str() {
            "n" => Some(Self::Exponent(number::parse(value))),
            "p" | "р" | "weight" | "вес" => Some(Self::Weight(number::parse(value))),
            // The second is Cyrillic.
            "2c" | "2с" => Some(Self::Collimation(number::parse(value.trim_end_matches(['"', '″'])))),
            "hi" | "i" => Some(Self::Height(0, quantity::length(value))),
            "ht" | "v" => Some(Self::Height(1, quantity::length(value))),
            _ => None,
        }
    }

    /// Its word, for the flags without a number.
    pub fn name(self) -> &'static str {
        FLAGS.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1[0])
    }
}

pub fn is_caption_word(word: &str) -> bool {
    lookup(&[((), &["table", "таблица", "табл"])], word).is_some()
}
