//! Formulas as textbooks print them: `2a`, `b sin A / sin B`, `cos²ν`, `|x|`.
//!
//! Where readers would disagree, as on `1/2a` or `sin A/2`, the formula is refused.

use super::{Parsed, Parser, RAISED_DIGITS, Scope, Spot, is_in_name};
use crate::diagnostic::{Diagnostic, Fault};
use crate::expression::{Elementary, Expression};

fn starts_with_function(text: &str) -> bool {
    let word = text.trim_start().split(|letter| !is_in_name(letter)).next().unwrap_or_default();
    Elementary::named(&word.to_lowercase()).is_some()
}

impl Parser<'_> {
    fn ambiguous(&self) -> Diagnostic {
        let Spot { column, place } = self.spot(self.at);
        Fault::ExpressionAmbiguous { column, place }.into()
    }

    fn is_before_factor(&mut self) -> bool {
        matches!(self.scope, Scope::Names(_))
            && self.peek().is_some_and(|next| next.is_alphabetic() || "(√".contains(next))
    }

    /// Whether another factor follows without a sign. The last one began at `start`.
    pub(super) fn is_product_implied(
        &mut self,
        start: usize,
        is_after_divisor: bool,
    ) -> Result<bool, Diagnostic> {
        let last = self.text[start..self.at].trim();
        let is_open_ended = (last.contains(['^', '√']) || last.contains("**")) && !last.ends_with([')', '|']);
        // y(x) is far likelier to say what y depends on.
        let bracketed = self.rest().trim_start().strip_prefix('(').and_then(|rest| rest.split_once(')'));
        let is_argument =
            last.ends_with(is_in_name) && bracketed.is_some_and(|own| own.0.trim().chars().all(is_in_name));
        match self.is_before_factor() {
            true if is_argument => Err(self.unexpected()),
            true if is_after_divisor || is_open_ended => Err(self.ambiguous()),
            follows => Ok(follows),
        }
    }

    /// After the opening bar.
    pub(super) fn magnitude(&mut self) -> Parsed {
        let inner = self.sum()?;
        self.expect("|").map(|()| Expression::Call(Elementary::Abs, Box::new(inner)))
    }

    /// After the name of a function that no bracket follows.
    pub(super) fn short_call(&mut self, function: Elementary) -> Parsed {
        let power = self.raised_power();
        let is_bracketed = self.peek() == Some('(');
        let is_plain = self.peek().is_some_and(char::is_alphanumeric) && !starts_with_function(self.rest());
        if !is_bracketed && !is_plain {
            return Err(self.unexpected());
        }
        let call = Expression::Call(function, Box::new(self.atom()?));
        let goes_on = self.is_before_factor() && !starts_with_function(self.rest());
        let rest = self.rest();
        let is_divided = rest.strip_prefix('/').is_some_and(|divisor| !starts_with_function(divisor));
        let is_raised =
            rest.starts_with("**") || rest.starts_with(|next| next == '^' || RAISED_DIGITS.contains(next));
        if !is_bracketed && (goes_on || is_divided || is_raised) {
            return Err(self.ambiguous());
        }
        Ok(match power {
            Some(power) => Expression::Power(Box::new([call, power])),
            None => call,
        })
    }
}
