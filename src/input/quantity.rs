//! Lengths and precisions with their units.

use super::angle::{self, BareAngle, Mark};
use super::number::{self, split_unit};
use crate::diagnostic::Diagnostic;
use crate::network::units::{CC, DEGREE, GON};

/// A length's precision without a unit is taken for metres up to here; a larger one may be millimetres.
const SURELY_METRES: f64 = 0.2;

pub fn metres_in(unit: &str) -> Option<f64> {
    match unit.to_lowercase().as_str() {
        "m" | "м" => Some(1.0),
        "km" | "км" => Some(1e3),
        "cm" | "см" => Some(1e-2),
        "mm" | "мм" => Some(1e-3),
        _ => None,
    }
}

pub(crate) fn arcseconds_in(unit: &str) -> Option<f64> {
    match unit.to_lowercase().as_str() {
        "cc" | "сс" => Some(CC),
        "mgon" | "мгон" => Some(GON / 1e3),
        "s" | "с" => Some(1.0),
        other => match angle::mark(other)? {
            Mark::Part(place) => Some([DEGREE, 60.0, 1.0][place]),
            Mark::Gons => Some(GON),
            Mark::None => None,
        },
    }
}

/// Whether a word is a unit that belongs to the number before it.
pub fn is_unit(word: &str) -> bool {
    metres_in(word).is_some()
        || arcseconds_in(word).is_some()
        || square_metres_in(word).is_some()
        || word.eq_ignore_ascii_case("ppm")
}

pub fn square_metres_in(unit: &str) -> Option<f64> {
    Some(metres_in(unit.strip_suffix(['2', '²'])?)?.powi(2))
}

/// Metres.
pub fn length(text: &str) -> Option<f64> {
    match split_unit(text) {
        (digits, "") => number::parse(digits),
        (digits, unit) => Some(number::parse(digits)? * metres_in(unit)?),
    }
}

pub fn is_kilometres(text: &str) -> bool {
    metres_in(split_unit(text).1) == Some(1e3)
}

/// A standard deviation: a constant in arcseconds or metres, plus a part of the length.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Precision {
    pub constant: f64,
    pub proportional: f64,
}

impl From<f64> for Precision {
    fn from(constant: f64) -> Self {
        Self { constant, proportional: 0.0 }
    }
}

/// Reads `3"`, `10cc`, `5mm` or `5mm + 2ppm`.
pub fn precision(text: &str, angular: bool, bare: BareAngle) -> Result<Precision, Diagnostic> {
    let fault = |code: &'static str| Diagnostic::new(code).with("value", text);
    let unreadable = || fault(if angular { "bad-angular-precision" } else { "bad-linear-precision" });
    let mut precision = Precision::default();
    for term in text.trim().trim_start_matches(['±', '+']).split('+') {
        let (digits, unit) = split_unit(term);
        let size = number::parse(digits).ok_or_else(unreadable)?;
        let per_root_km = unit.split_once('/').map_or(unit, |parts| parts.0.trim());
        match unit {
            _ if size < 0.0 => return Err(fault("precision-not-positive")),
            "" if angular => precision.constant += size * if bare == BareAngle::Gons { CC } else { 1.0 },
            _ if angular => precision.constant += size * arcseconds_in(unit).ok_or_else(unreadable)?,
            "" if size > SURELY_METRES => return Err(fault("precision-without-unit")),
            "" => precision.constant += size,
            _ if unit.eq_ignore_ascii_case("ppm") || ["mm/km", "мм/км"].contains(&unit) => {
                precision.proportional += size * 1e-6
            }
            _ => precision.constant += size * metres_in(per_root_km).ok_or_else(unreadable)?,
        }
    }
    if precision.constant + precision.proportional > 0.0 {
        Ok(precision)
    } else {
        Err(fault("precision-not-positive"))
    }
}
