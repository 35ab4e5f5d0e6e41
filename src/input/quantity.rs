//! Lengths and precisions with their units.

use super::angle::{self, BareAngle, Mark};
use super::number::{self, split_unit};
use crate::diagnostic::decimals::trimmed;
use crate::diagnostic::{Diagnostic, Fault};
use crate::network::units::{CC, DEGREE, FOOT, GON, LengthUnit, MILE, US_SURVEY_FOOT};

/// A length's precision without a unit is taken for metres up to here; a larger one may be millimetres.
const SURELY_METRES: f64 = 0.2;

pub fn metres_in(unit: &str) -> Option<f64> {
    match unit.to_lowercase().as_str() {
        "m" | "м" => Some(1.0),
        "km" | "км" => Some(1e3),
        "cm" | "см" => Some(1e-2),
        "mm" | "мм" => Some(1e-3),
        "ft" | "feet" | "foot" | "фут" | "фута" | "футов" | "футы" | "фт" => Some(FOOT),
        "usft" | "us-ft" | "ftus" | "us-feet" => Some(US_SURVEY_FOOT),
        "mi" | "mile" | "miles" | "миля" | "мили" | "миль" => Some(MILE),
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
        || is_set_up(word)
}

fn is_set_up(unit: &str) -> bool {
    ["st", "setups", "set-ups", "ст", "шт", "станций", "штативов"].contains(&unit.to_lowercase().as_str())
}

/// The count in `12st`.
pub fn set_ups(text: &str) -> Option<f64> {
    let (digits, unit) = split_unit(text);
    is_set_up(unit).then(|| number::parse(digits))?
}

/// The value of `1/2000` or `1:25 000`.
pub fn ratio(text: &str) -> Option<f64> {
    /// Nothing is measured worse than to a tenth, so a smaller denominator is some other notation.
    const LEAST_DENOMINATOR: f64 = 10.0;
    let (numerator, denominator) = text.split_once(['/', ':'])?;
    // A denominator has no decimals, so a comma or point in it groups thousands.
    let groups: Vec<&str> = denominator.trim().split([',', '.']).collect();
    let whole = groups[1..].iter().all(|group| group.len() == 3).then(|| groups.concat())?;
    let denominator = number::parse(&whole).filter(|&value| value >= LEAST_DENOMINATOR)?;
    Some(number::parse(numerator)? / denominator)
}

pub fn square_metres_in(unit: &str) -> Option<f64> {
    Some(metres_in(unit.strip_suffix(['2', '²'])?)?.powi(2))
}

/// Metres.
pub fn length(text: &str) -> Option<f64> {
    length_in(text, LengthUnit::Metres)
}

/// Metres, where a number without a unit is in `bare`.
pub fn length_in(text: &str, bare: LengthUnit) -> Option<f64> {
    match split_unit(text) {
        (digits, "") => Some(number::parse(digits)? * bare.metres()),
        (digits, unit) => Some(number::parse(digits)? * metres_in(unit)?),
    }
}

/// Whether it is written in kilometres or miles.
pub fn is_route_length(text: &str) -> bool {
    metres_in(split_unit(text).1).is_some_and(|unit| unit >= 1e3)
}

/// Metres for each root of a kilometre, in a unit such as `mm`, `mm/√km` or `ft√mi`.
fn metres_per_root_km(unit: &str) -> Option<f64> {
    let (own, per) = unit.split_once(['/', '√']).unwrap_or((unit, ""));
    let route = metres_in(per.trim_matches(['√', ' '])).filter(|&route| route == MILE).unwrap_or(1e3);
    Some(metres_in(own.trim_end_matches([' ', '·', '×', '*']))? / (route / 1e3).sqrt())
}

/// A standard deviation: a constant in arcseconds or metres, plus a part of the length.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Precision {
    pub constant: f64,
    pub proportional: f64,
}

impl Precision {
    pub fn written(self, angular: bool) -> String {
        let (constant, denominator) = (self.constant, self.proportional.recip());
        let constant = if angular {
            format!("{}\"", trimmed(constant, 12))
        } else {
            format!("{}mm", trimmed(constant * 1e3, 12))
        };
        let is_ratio = self.constant == 0.0 && (denominator - denominator.round()).abs() < 1e-6;
        match () {
            () if self.proportional == 0.0 => constant,
            () if is_ratio => format!("1/{}", denominator.round()),
            () => format!("{constant} + {}ppm", trimmed(self.proportional * 1e6, 12)),
        }
    }
}

impl From<f64> for Precision {
    fn from(constant: f64) -> Self {
        Self { constant, proportional: 0.0 }
    }
}

/// Reads `3"`, `10cc`, `5mm`, `5mm + 2ppm` or `1/2000`.
pub fn precision(text: &str, angular: bool, bare: BareAngle) -> Result<Precision, Diagnostic> {
    precision_in(text, angular, bare, LengthUnit::Metres)
}

/// The same, where a length without a unit is in `bare_length`.
pub fn precision_in(
    text: &str,
    angular: bool,
    bare: BareAngle,
    bare_length: LengthUnit,
) -> Result<Precision, Diagnostic> {
    let value = || text.to_owned();
    let unreadable = || match angular {
        true => Diagnostic::from(Fault::BadAngularPrecision { value: value() }),
        false => Diagnostic::from(Fault::BadLinearPrecision { value: value() }),
    };
    let mut precision = Precision::default();
    for term in text.trim().trim_start_matches(['±', '+']).split('+') {
        if let Some(part) = ratio(term).filter(|&part| !angular && part > 0.0) {
            precision.proportional += part;
            continue;
        }
        let (digits, unit) = split_unit(term);
        let size = number::parse(digits).ok_or_else(unreadable)?;
        match unit {
            _ if size < 0.0 => return Err(Fault::PrecisionNotPositive { value: value() }.into()),
            "" if angular => precision.constant += size * if bare == BareAngle::Gons { CC } else { 1.0 },
            _ if angular => precision.constant += size * arcseconds_in(unit).ok_or_else(unreadable)?,
            "" if size > SURELY_METRES => return Err(Fault::PrecisionWithoutUnit { value: value() }.into()),
            "" => precision.constant += size * bare_length.metres(),
            _ if unit.eq_ignore_ascii_case("ppm") || ["mm/km", "мм/км"].contains(&unit) => {
                precision.proportional += size * 1e-6
            }
            _ => precision.constant += size * metres_per_root_km(unit).ok_or_else(unreadable)?,
        }
    }
    if precision.constant + precision.proportional > 0.0 {
        Ok(precision)
    } else {
        Err(Fault::PrecisionNotPositive { value: value() }.into())
    }
}
