//! A student's answer as a number in the unit of the working.

use crate::input::{number, quantity};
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
}
