//! Evaluates a printed formula as a reader with a calculator would. Angles are in arcseconds.

use std::collections::BTreeMap;

const RHO: f64 = 648_000.0 / std::f64::consts::PI;

/// Values by a letter as it is printed, with its subscript.
pub type Letters = BTreeMap<String, f64>;

struct Reader<'a> {
    rest: &'a str,
    letters: &'a Letters,
}

/// `None` where a letter has no value.
pub fn evaluate(latex: &str, letters: &Letters) -> Option<f64> {
    let spaced = latex.replace(r"\left", "").replace(r"\right", "").replace(r"\,", " ");
    let mut reader = Reader { rest: &spaced, letters };
    let value = reader.sum()?;
    reader.rest.trim().is_empty().then_some(value)
}

/// An angle such as `12°03′04.5″` or `0.4′`, with the size of its last digit. A unit alone counts for 1.
pub fn quantity(text: &str) -> (f64, f64) {
    let (mut total, mut last_digit, mut rest) = (0.0, 0.0, text);
    for (mark, size) in [('°', 3600.0), ('′', 60.0), ('″', 1.0)] {
        if let Some((number, after)) = rest.split_once(mark).filter(|(number, _)| !number.is_empty()) {
            total += size * number.parse::<f64>().unwrap();
            (last_digit, rest) = (size * last_digit_of(number), after);
        }
    }
    if last_digit == 0.0 { (1.0, 0.0) } else { (total, last_digit) }
}

pub fn last_digit_of(number: &str) -> f64 {
    0.1_f64.powi(number.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32))
}

impl<'a> Reader<'a> {
    fn take(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|own| !belongs(own)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// The text in braces, or one character.
    fn group(&mut self) -> Option<&'a str> {
        let mut depth = 0;
        let (end, last) = self.rest.char_indices().find(|(_, own)| {
            depth += i32::from(*own == '{') - i32::from(*own == '}');
            depth == 0
        })?;
        let (whole, rest) = self.rest.split_at(end + last.len_utf8());
        self.rest = rest;
        Some(if last == '}' { &whole[1..end] } else { whole })
    }

    fn argument(&mut self) -> Option<f64> {
        evaluate(self.group()?, self.letters)
    }

    fn closed_by(&mut self, mark: &str) -> Option<f64> {
        self.sum().filter(|_| self.take(mark))
    }

    fn sum(&mut self) -> Option<f64> {
        let mut total = if self.take("-") { -self.product()? } else { self.product()? };
        while let Some((_, sign)) = [("+", 1.0), ("-", -1.0)].into_iter().find(|(mark, _)| self.take(mark)) {
            total += sign * self.product()?;
        }
        Some(total)
    }

    fn product(&mut self) -> Option<f64> {
        let mut total = self.power()?;
        while self.rest.trim_start().starts_with(|own| !"+-);|".contains(own)) {
            if self.take("/") {
                total /= self.power()?;
            } else {
                self.take(r"\cdot");
                total *= self.power()?;
            }
        }
        Some(total)
    }

    fn power(&mut self) -> Option<f64> {
        let base = self.atom()?;
        Some(if self.take("^") { base.powf(self.argument()?) } else { base })
    }

    fn atom(&mut self) -> Option<f64> {
        self.rest = self.rest.trim_start();
        let start = self.rest;
        match start.chars().next()? {
            '0'..='9' => return self.take_while(|own| own.is_ascii_digit() || own == '.').parse().ok(),
            '{' => return self.argument(),
            _ if self.take("(") => return self.closed_by(")"),
            _ if self.take("|") => return self.closed_by("|").map(f64::abs),
            _ => {}
        }
        let name =
            if self.take("\\") { self.take_while(|own| own.is_ascii_alphabetic()) } else { self.group()? };
        Some(match name {
            "frac" => self.argument()? / self.argument()?,
            "sqrt" => self.argument()?.sqrt(),
            "text" => quantity(self.group()?).0,
            "rho" => RHO,
            "sin" => (self.atom()? / RHO).sin(),
            "cos" => (self.atom()? / RHO).cos(),
            "cot" => (self.atom()? / RHO).tan().recip(),
            "arctan" => RHO * self.atom()?.atan(),
            "gamma" if self.take("(") => {
                let [a, b, c] = [self.closed_by(";")?, self.closed_by(";")?, self.closed_by(")")?];
                RHO * ((b * b + c * c - a * a) / (2.0 * b * c)).acos()
            }
            "sum" => self.over_legs()?,
            _ => {
                if name == "Delta" {
                    self.rest = self.rest.trim_start();
                    self.group()?;
                }
                if self.take("_") {
                    self.group()?;
                }
                *self.letters.get(start[..start.len() - self.rest.len()].trim())?
            }
        })
    }

    fn over_legs(&mut self) -> Option<f64> {
        let first: usize = self.take("_").then(|| self.group())??.strip_prefix("j=")?.parse().ok()?;
        let last: usize = self.take("^").then(|| self.group())??.parse().ok()?;
        let term = self.take_while(|own| !"+-".contains(own));
        (first..=last).map(|leg| evaluate(&term.replace("(j)", &format!("({leg})")), self.letters)).sum()
    }
}
