//! From the text of a formula to its tree.
//!
//! The parser is our own because arguments are point names, which may look like numbers or hold a minus.

mod shorthand;

use super::{Elementary, Expression, Measure, Operand};
use crate::diagnostic::{Diagnostic, Fault};
use crate::limits;

const RAISED_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
/// The parts of the direct geodesic problem.
const REACHED: [&str; 3] = ["direct_latitude", "direct_longitude", "back_azimuth"];

/// What the names in a formula mean.
#[derive(Clone, Copy)]
pub enum Scope<'a> {
    /// They are arguments, such as those of `dist`.
    Points(&'a dyn Fn(&str) -> Option<usize>),
    /// Each stands for a variable, or for another formula.
    Names(&'a dyn Fn(&str) -> Option<Expression>),
}

fn is_in_name(letter: char) -> bool {
    (letter.is_alphanumeric() || letter == '_') && !RAISED_DIGITS.contains(letter)
}

/// Whether a formula can use it.
pub fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(is_in_name)
}

impl Expression {
    pub fn parse(text: &str, find_point: &dyn Fn(&str) -> Option<usize>) -> Parsed {
        Self::parse_in(text, Scope::Points(find_point))
    }

    pub fn parse_in(text: &str, scope: Scope) -> Parsed {
        let mut parser = Parser::new(text, scope);
        let expression = parser.sum()?;
        parser.finish().map(|()| expression)
    }

    /// The two sides.
    pub fn parse_equation(text: &str, scope: Scope) -> Result<[Self; 2], Diagnostic> {
        let mut parser = Parser::new(text, scope);
        let left = parser.sum()?;
        if parser.peek().is_none() {
            return Err(Fault::RowShape { shape: "equations" }.into());
        }
        parser.expect("=")?;
        let right = parser.sum()?;
        parser.finish().map(|()| [left, right])
    }
}

/// Where in a formula a fault is.
struct Spot {
    /// From 1.
    column: usize,
    /// The text around it, with a mark.
    place: String,
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    /// Of all that the names have stood for, since formulas that name one another could double without end.
    size: usize,
    /// Between the arguments of a function a comma is no decimal mark.
    is_in_list: bool,
    scope: Scope<'a>,
}

type Parsed = Result<Expression, Diagnostic>;

impl<'a> Parser<'a> {
    fn new(text: &'a str, scope: Scope<'a>) -> Self {
        Self { text, at: 0, depth: 0, size: 0, is_in_list: false, scope }
    }

    fn finish(&mut self) -> Result<(), Diagnostic> {
        self.peek().map_or(Ok(()), |_| Err(self.unexpected()))
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn peek(&mut self) -> Option<char> {
        self.at = self.text.len() - self.text[self.at..].trim_start().len();
        self.text[self.at..].chars().next()
    }

    fn eat(&mut self, any_of: &str) -> Option<char> {
        let found = self.peek().filter(|&next| any_of.contains(next))?;
        self.at += found.len_utf8();
        Some(found)
    }

    fn take_while(&mut self, mut keep: impl FnMut(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|next| !keep(next)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn spot(&self, at: usize) -> Spot {
        /// Letters shown before the mark: enough to find the place in a long formula.
        const LEAD: usize = 40;
        let before: Vec<char> = self.text[..at].chars().collect();
        let lead: String = before[before.len().saturating_sub(LEAD)..].iter().collect();
        Spot { column: before.len() + 1, place: format!("{lead}▸{}", &self.text[at..]) }
    }

    fn unexpected_at(&self, at: usize) -> Diagnostic {
        let Spot { column, place } = self.spot(at);
        Fault::ExpressionUnexpected { column, place }.into()
    }

    fn unexpected(&mut self) -> Diagnostic {
        if self.peek().is_some() {
            return self.unexpected_at(self.at);
        }
        let Spot { column, place } = self.spot(self.at);
        Fault::ExpressionUnfinished { column, place }.into()
    }

    fn expect(&mut self, any_of: &str) -> Result<(), Diagnostic> {
        self.eat(any_of).map(drop).ok_or_else(|| self.unexpected())
    }

    fn sum(&mut self) -> Parsed {
        let mut terms = vec![Operand::plain(self.product()?)];
        while let Some(sign) = self.eat("+-−–") {
            terms.push(Operand { is_inverse: sign != '+', expression: self.product()? });
        }
        Ok(if terms.len() == 1 { terms.remove(0).expression } else { Expression::Sum(terms) })
    }

    fn product(&mut self) -> Parsed {
        let (mut factors, mut is_inverse) = (Vec::new(), false);
        loop {
            let start = self.at;
            factors.push(Operand { is_inverse, expression: self.factor()? });
            is_inverse = match self.eat("*·⋅∙×/") {
                Some(operator) => operator == '/',
                None if self.is_product_implied(start, is_inverse)? => false,
                None => break,
            };
        }
        Ok(if factors.len() == 1 { factors.remove(0).expression } else { Expression::Product(factors) })
    }

    fn factor(&mut self) -> Parsed {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(Fault::NestedTooDeep { limit: limits::NESTING }.into());
        }
        let factor = match self.eat("+-−–") {
            Some(sign) => {
                Expression::Sum(vec![Operand { is_inverse: sign != '+', expression: self.factor()? }])
            }
            None => {
                let base = self.atom()?;
                match self.exponent()? {
                    Some(exponent) => Expression::Power(Box::new([base, exponent])),
                    None => base,
                }
            }
        };
        self.depth -= 1;
        Ok(factor)
    }

    fn raised_power(&mut self) -> Option<Expression> {
        let raised = self.take_while(|next| RAISED_DIGITS.contains(next));
        let digits = raised.chars().filter_map(|own| RAISED_DIGITS.chars().position(|digit| digit == own));
        (!raised.is_empty())
            .then(|| Expression::Number(digits.fold(0.0, |sum, digit| 10.0 * sum + digit as f64)))
    }

    fn exponent(&mut self) -> Result<Option<Expression>, Diagnostic> {
        if let Some(power) = self.raised_power() {
            return Ok(Some(power));
        }
        self.peek();
        let Some(sign) = ["^", "**"].into_iter().find(|sign| self.rest().starts_with(sign)) else {
            return Ok(None);
        };
        self.at += sign.len();
        self.factor().map(Some)
    }

    fn atom(&mut self) -> Parsed {
        if self.eat("(").is_some() {
            return self.sum().and_then(|inner| self.expect(")").map(|()| inner));
        }
        if self.eat("√").is_some() {
            return Ok(Expression::Call(Elementary::Sqrt, Box::new(self.factor()?)));
        }
        if self.eat("|").is_some() {
            return self.magnitude();
        }
        let start = self.at;
        match self.peek() {
            Some('0'..='9' | '.') => self.quantity(),
            Some(letter) if letter.is_alphabetic() => {
                let name = self.take_while(is_in_name);
                let Scope::Names(meaning) = self.scope else { return self.call(name, start) };
                let (is_called, function) =
                    (self.peek() == Some('('), Elementary::named(&name.to_lowercase()));
                match (meaning(name), function) {
                    (None, _) | (_, Some(_)) if is_called => self.call(name, start),
                    (None, Some(function)) => self.short_call(function),
                    (meaning, _) => self.named(name, start, meaning),
                }
            }
            _ => Err(self.unexpected()),
        }
    }

    fn number(&mut self) -> Result<f64, Diagnostic> {
        let (start, mut previous) = (self.at, ' ');
        let mut digits = |parser: &mut Self| {
            parser.take_while(|next| {
                let after_exponent = matches!(std::mem::replace(&mut previous, next), 'e' | 'E');
                next.is_ascii_digit() || ".eE".contains(next) || (after_exponent && "+-".contains(next))
            });
        };
        digits(self);
        let fraction = self.rest().strip_prefix(',').filter(|_| !self.is_in_list);
        if fraction.is_some_and(|rest| rest.starts_with(|next: char| next.is_ascii_digit())) {
            self.at += 1;
            digits(self);
        }
        let number = self.text[start..self.at].replace(',', ".").parse().ok();
        number.filter(|own: &f64| own.is_finite()).ok_or_else(|| self.unexpected_at(start))
    }

    /// A number, or an angle such as `12°30'15"`.
    fn quantity(&mut self) -> Parsed {
        const MARKS: [(&str, f64); 3] = [("°º", 1.0), ("'′’", 60.0), ("\"″”", 3600.0)];
        let (mut degrees, mut number) = (0.0, self.number()?);
        let mut has_mark = false;
        for (marks, parts) in MARKS {
            if self.eat(marks).is_none() {
                continue;
            }
            (degrees, has_mark) = (degrees + number / parts, true);
            if !self.peek().is_some_and(|next| next.is_ascii_digit()) {
                return Ok(Expression::Number(degrees));
            }
            number = self.number()?;
        }
        if has_mark { Err(self.unexpected()) } else { Ok(Expression::Number(number)) }
    }

    fn named(&mut self, name: &str, start: usize, meaning: Option<Expression>) -> Parsed {
        let constant = match name.to_lowercase().as_str() {
            "pi" | "π" => Some(std::f64::consts::PI),
            // Elsewhere it is likelier to be an unknown that was not listed.
            _ => (name == "e" && self.peek() == Some('^')).then_some(std::f64::consts::E),
        };
        let Some(meaning) = meaning.or(constant.map(Expression::Number)) else {
            let Spot { column, place } = self.spot(start);
            return Err(Fault::ExpressionName { column, place, name: name.into() }.into());
        };
        self.size += meaning.size();
        if self.size > limits::FORMULA_SIZE {
            return Err(Fault::FormulaTooLong { limit: limits::FORMULA_SIZE }.into());
        }
        if self.depth + meaning.depth() > 2 * limits::NESTING {
            return Err(Fault::NestedTooDeep { limit: limits::NESTING }.into());
        }
        Ok(meaning)
    }

    fn call(&mut self, typed: &str, start: usize) -> Parsed {
        let name = typed.to_lowercase();
        let name = name.as_str();
        if let (Some(part), Scope::Points(find_point)) =
            (REACHED.iter().position(|own| *own == name), self.scope)
        {
            self.expect("(")?;
            let point = self.point(find_point)?;
            let leg = self.expect(",;").and_then(|()| self.pair())?;
            return self.expect(")").map(|()| Expression::Journey(part, point, leg));
        }
        let measure = match name {
            "pi" | "π" => return Ok(Expression::Number(std::f64::consts::PI)),
            "dist" => Some((Measure::Dist, 2..=2)),
            "slope" => Some((Measure::Slope, 2..=2)),
            "azimuth" => Some((Measure::Azimuth, 2..=2)),
            "angle" => Some((Measure::Angle, 3..=3)),
            "area" => Some((Measure::Area, 3..=usize::MAX)),
            "height" => Some((Measure::Height, 1..=1)),
            "latitude" | "longitude" => Some((Measure::Place(usize::from(name == "longitude")), 1..=1)),
            "geodesic" => Some((Measure::Geodesic, 2..=2)),
            "geodetic_azimuth" => Some((Measure::GeodeticAzimuth, 2..=2)),
            "x" | "y" | "z" => Some((Measure::Coordinate(usize::from(name.as_bytes()[0] - b'x')), 1..=1)),
            _ => None,
        };
        let measure = match self.scope {
            Scope::Points(find_point) => measure.map(|(measure, arity)| (measure, arity, find_point)),
            Scope::Names(_) => None,
        };
        let function = Elementary::named(name);
        if measure.is_none() && function.is_none() && name != "atan2" {
            let Spot { column, place } = self.spot(start);
            return Err(Fault::ExpressionFunction { column, place, name: name.into() }.into());
        }
        self.expect("(")?;
        let call = match (measure, function) {
            (Some((measure, arity, find_point)), _) => {
                let points = self.points(find_point)?;
                if !arity.contains(&points.len()) && self.peek() == Some(')') {
                    let Spot { column, place } = self.spot(start);
                    return Err(Fault::ExpressionArity {
                        column,
                        place,
                        name: name.into(),
                        count: *arity.start(),
                    }
                    .into());
                }
                Expression::Measure(measure, points)
            }
            (_, Some(function)) => Expression::Call(function, Box::new(self.sum()?)),
            _ => Expression::Atan2(self.pair()?),
        };
        self.expect(")").map(|()| call)
    }

    fn pair(&mut self) -> Result<Box<[Expression; 2]>, Diagnostic> {
        let was_in_list = std::mem::replace(&mut self.is_in_list, true);
        let first = self.sum()?;
        self.expect(",;")?;
        let second = self.sum()?;
        self.is_in_list = was_in_list;
        Ok(Box::new([first, second]))
    }

    fn points(&mut self, find_point: &dyn Fn(&str) -> Option<usize>) -> Result<Vec<usize>, Diagnostic> {
        let mut points = vec![self.point(find_point)?];
        while self.eat(",;").is_some() {
            points.push(self.point(find_point)?);
        }
        Ok(points)
    }

    fn point(&mut self, find_point: &dyn Fn(&str) -> Option<usize>) -> Result<usize, Diagnostic> {
        let quoted = self.eat("\"").is_some();
        let start = self.at;
        let name = self.take_while(|next| if quoted { next != '"' } else { !",;)".contains(next) }).trim();
        if quoted {
            self.expect("\"")?;
        }
        if name.is_empty() {
            return Err(self.unexpected());
        }
        find_point(name).ok_or_else(|| {
            let Spot { column, place } = self.spot(start);
            Fault::ExpressionPoint { column, place, name: name.into() }.into()
        })
    }
}
