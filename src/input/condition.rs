//! A condition equation as a student types it: `v1 + v2 − 1.281 v3 + w = 0`, or just the numbers, `1 + 2 − 5 − 6`.

use super::number;
use crate::conditions::typed::{Coefficient, Equation};
use crate::diagnostic::{Diagnostic, Fault};
use crate::model::Model;
use crate::network::unicode;
use crate::network::units::AngleUnit;

/// Metres for a second of arc would mean a lever of 20 km, and seconds for a metre a side of 10 km. So a row with a
/// larger coefficient of an angle, or of a length, has its misclosure in seconds.
const ANGULAR_BY_ANGLE: f64 = 0.1;
const ANGULAR_BY_LENGTH: f64 = 20.0;

struct Term {
    /// Of the observation, from 1.
    number: usize,
    value: f64,
    rounding: f64,
}

/// The coefficients are in the units of the working. `condition` is its number, for messages.
pub fn read(text: &str, condition: usize, model: &Model, unit: AngleUnit) -> Result<Equation, Diagnostic> {
    let mut terms = Vec::new();
    for term in parse(text, condition)? {
        let row = term.number.checked_sub(1).and_then(|index| model.rows.binary_search(&index).ok());
        terms.push((row.ok_or(Fault::ConditionObservation { condition, number: term.number })?, term));
    }
    let is_angle = |row: usize| model.observation(row).kind.is_angular();
    let angular = (terms.iter()).any(|(row, term)| {
        term.value.abs() >= if is_angle(*row) { ANGULAR_BY_ANGLE } else { ANGULAR_BY_LENGTH }
    });
    let size = |angular: bool| if angular { unit.second().0 } else { 1.0 };
    let coefficient = |(row, term): (usize, Term)| {
        let factor = size(angular) / size(is_angle(row));
        let value = term.value * factor * model.observation(row).sense();
        Coefficient { row, value, rounding: term.rounding * factor }
    };
    Ok(Equation { coefficients: terms.into_iter().map(coefficient).collect(), angular })
}

fn parse(text: &str, condition: usize) -> Result<Vec<Term>, Diagnostic> {
    let plain = unicode::unstyled(text).to_lowercase().replace(number::is_minus, "-");
    let left =
        plain.rsplit_once('=').filter(|(_, right)| right.trim() == "0").map_or(&*plain, |(left, _)| left);
    let has_residuals = left.contains(['v', 'ν']);
    let mut terms = Vec::new();
    for (sign, part) in signed_parts(left) {
        let unreadable = || Diagnostic::from(Fault::BadCondition { condition, value: part.to_owned() });
        let (factor, index) = match part.split_once(['v', 'ν']) {
            _ if part.starts_with('w')
                && part.chars().all(|letter| letter.is_alphanumeric() || letter == '_') =>
            {
                continue;
            }
            Some((factor, index)) => (factor.trim_end_matches([' ', '*', '·', '⋅', '×']), index),
            None if !has_residuals => ("", part),
            None if number::parse(number::split_unit(part).0).is_some() => {
                return Err(Fault::ConditionHasNumber { condition, value: part.to_owned() }.into());
            }
            None => return Err(unreadable()),
        };
        // The letter of the observation may stand before its number, as in vβ3.
        let digits =
            index.trim_start_matches(|letter: char| letter.is_alphabetic() || "_({ ".contains(letter));
        let number = digits.trim_end_matches([')', '}']).parse().map_err(|_| unreadable())?;
        let value = if factor.is_empty() { Some(1.0) } else { number::parse(factor) };
        let value = value.filter(|value| *value < crate::limits::MAGNITUDE).ok_or_else(unreadable)?;
        // A whole coefficient is exact.
        let rounding = if factor.contains(['.', ',']) { 0.5 * number::last_digit(factor) } else { 0.0 };
        terms.push(Term { number, value: sign * value, rounding });
    }
    Ok(terms)
}

/// Cut at each plus and minus that is not that of an exponent.
fn signed_parts(text: &str) -> Vec<(f64, &str)> {
    let (mut parts, mut sign, mut start) = (Vec::new(), 1.0, 0);
    let signs = text.match_indices(['+', '-']).filter(|(place, _)| !text[..*place].ends_with('e'));
    for (place, mark) in signs.chain([(text.len(), "")]) {
        let part = text[start..place].trim();
        if !part.is_empty() || mark.is_empty() {
            parts.push((std::mem::replace(&mut sign, 1.0), part));
        }
        (sign, start) = (if mark == "-" { -sign } else { sign }, place + mark.len());
    }
    parts
}
