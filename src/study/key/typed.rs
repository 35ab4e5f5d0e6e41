//! A student's answer as a number in the unit of the working.

use crate::input::angle::{self, BareAngle};
use crate::input::{number, quantity};
use crate::network::units::{AngleUnit, DEGREE, GON};
use crate::report::table::Style;

pub enum Typed {
    Blank,
    Unreadable,
    Number {
        value: f64,
        /// Half a unit of the last digit.
        rounding: f64,
        is_bare_length: bool,
    },
}

impl Typed {
    /// `angular` is `None` for a correlate, whose unit is not checked.
    pub fn read(text: &str, angular: Option<bool>, style: Style) -> Self {
        if text.trim().is_empty() {
            return Self::Blank;
        }
        let (digits, unit) = number::split_unit(text);
        let size = match angular.filter(|_| !unit.is_empty()) {
            None => Some(1.0),
            Some(true) => quantity::arcseconds_in(unit).map(|size| size / style.small_unit(true)),
            Some(false) => quantity::metres_in(unit),
        };
        let (Some(value), Some(size)) = (number::parse(digits), size) else { return Self::Unreadable };
        Self::Number {
            value: value * size,
            rounding: 0.5 * number::last_digit(digits) * size,
            is_bare_length: angular == Some(false) && unit.is_empty(),
        }
    }

    /// A whole angle in arcseconds, within half a `period` of `near`.
    pub fn read_angle(text: &str, near: f64, period: f64, style: Style) -> Self {
        if text.trim().is_empty() {
            return Self::Blank;
        }
        let (bare, whole) =
            if style.unit == AngleUnit::Gons { (BareAngle::Gons, GON) } else { (BareAngle::Degrees, DEGREE) };
        let Ok(read) = angle::parse(text.trim(), bare) else { return Self::Unreadable };
        let is_digit = |letter: char| letter.is_ascii_digit() || ".,".contains(letter);
        let parts: Vec<&str> =
            text.split(|letter| !is_digit(letter)).filter(|part| !part.is_empty()).collect();
        let last = parts.last().map_or(0.0, |last| number::last_digit(last));
        let unit = if parts.len() > 1 { 60_f64.powi(3 - parts.len() as i32) } else { whole };
        Self::Number {
            value: read.arcseconds - period * ((read.arcseconds - near) / period).round(),
            rounding: 0.5 * last * unit,
            is_bare_length: false,
        }
    }
}
