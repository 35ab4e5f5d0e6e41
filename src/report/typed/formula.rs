//! The user's formulas as LaTeX. Of a name only letters and digits are kept, so nothing in it can be markup.

use std::f64::consts::{E, PI};

use crate::diagnostic::decimals::with_digits;
use crate::expression::{Elementary, Expression, Operand};
use crate::network::typed::{Equation, Formula, Variable};
use crate::network::unicode;

pub fn name(text: &str) -> String {
    let plain = unicode::unstyled(text);
    let (head, tail) = match plain.split_once('_') {
        Some(parts) => parts,
        None => plain.split_at(plain.trim_end_matches(|own: char| own.is_ascii_digit()).len()),
    };
    let word = |part: &str| {
        let letters: String = part.chars().map(|own| if own.is_alphanumeric() { own } else { ' ' }).collect();
        let is_symbol = |own: char| own.is_ascii_alphabetic() || ('Α'..='ω').contains(&own);
        let is_letter = letters.chars().count() == 1 && letters.chars().all(is_symbol);
        if is_letter || letters.bytes().all(|own| own.is_ascii_digit()) {
            letters
        } else {
            format!(r"\text{{{}}}", letters.trim())
        }
    };
    if tail.is_empty() || head.is_empty() {
        word(&plain)
    } else {
        format!("{}_{{{}}}", word(head), word(tail))
    }
}

pub fn number(value: f64, digits: usize) -> String {
    let text = with_digits(value, digits);
    match text.split_once('e') {
        Some((digits, power)) => format!(r"{digits} \cdot 10^{{{power}}}"),
        None => text,
    }
}

/// A number that follows a sign or takes a power.
pub fn factor(value: f64, digits: usize) -> String {
    let text = number(value, digits);
    if text.starts_with('-') || text.contains('^') { format!("({text})") } else { text }
}

fn bracketed(text: &str) -> String {
    if text.contains(r"\frac") { format!(r"\left({text}\right)") } else { format!("({text})") }
}

pub struct Printer<'a> {
    pub variables: &'a [Variable],
}

impl Printer<'_> {
    pub fn equation(&self, equation: &Equation) -> String {
        format!("{} = {}", self.latex(&equation.sides[0]), self.latex(&equation.sides[1]))
    }

    pub fn function(&self, function: &Formula) -> String {
        format!("{} = {}", name(&function.name), self.latex(&function.expression))
    }

    /// ∂`of`/∂`variable`, with its formula unless that is too long to read.
    pub fn derivative(&self, of: &str, expression: &Expression, variable: usize, is_angle: bool) -> String {
        const LONGEST: usize = 200;
        let symbol = format!(r"\frac{{\partial {of}}}{{\partial {}}}", name(&self.variables[variable].name));
        let derivative = (expression.size() <= LONGEST).then(|| expression.derivative(variable, is_angle));
        derivative
            .filter(|own| own.size() <= LONGEST)
            .map_or(symbol.clone(), |own| format!("{symbol} = {}", self.latex(&own)))
    }

    pub fn latex(&self, expression: &Expression) -> String {
        match expression {
            Expression::Number(value) if *value == PI => r"\pi".into(),
            Expression::Number(value) if *value == E => "e".into(),
            Expression::Number(value) => number(*value, 12),
            Expression::Radian => r"\frac{180}{\pi}".into(),
            Expression::Variable(index, _) => name(&self.variables[*index].name),
            Expression::Measure(..) | Expression::Journey(..) => "?".into(),
            Expression::Sum(terms) => self.sum(terms),
            Expression::Product(factors) => self.product(factors),
            Expression::Power(parts) => format!("{{{}}}^{{{}}}", self.atom(&parts[0]), self.latex(&parts[1])),
            Expression::Atan2(parts) => {
                format!(
                    r"\text{{atan2}}{}",
                    bracketed(&format!("{}; {}", self.latex(&parts[0]), self.latex(&parts[1])))
                )
            }
            Expression::Call(function, argument) => self.call(*function, argument),
        }
    }

    fn sum(&self, terms: &[Operand]) -> String {
        let term = |(place, own): (usize, &Operand)| {
            let sign = [["", "-"], [" + ", " - "]][usize::from(place > 0)][usize::from(own.is_inverse)];
            format!("{sign}{}", self.in_product(&own.expression))
        };
        terms.iter().enumerate().map(term).collect()
    }

    fn product(&self, factors: &[Operand]) -> String {
        let side = |is_inverse: bool| -> Vec<&Expression> {
            factors.iter().filter(|own| own.is_inverse == is_inverse).map(|own| &own.expression).collect()
        };
        let joined = |parts: Vec<&Expression>| match parts.as_slice() {
            [] => "1".to_owned(),
            [only] => self.latex(only),
            _ => parts.into_iter().map(|own| self.in_product(own)).collect::<Vec<String>>().join(r" \cdot "),
        };
        match side(true) {
            below if below.is_empty() => joined(side(false)),
            below => format!(r"\frac{{{}}}{{{}}}", joined(side(false)), joined(below)),
        }
    }

    fn in_product(&self, expression: &Expression) -> String {
        let text = self.latex(expression);
        if matches!(expression, Expression::Sum(_)) { bracketed(&text) } else { text }
    }

    fn atom(&self, expression: &Expression) -> String {
        let text = self.latex(expression);
        let is_simple = matches!(expression, Expression::Variable(..) | Expression::Number(_));
        if is_simple && !text.contains(r"\cdot") { text } else { bracketed(&text) }
    }

    fn call(&self, function: Elementary, argument: &Expression) -> String {
        let command = match function {
            Elementary::Sqrt => return format!(r"\sqrt{{{}}}", self.latex(argument)),
            Elementary::Abs => return format!(r"\left|{}\right|", self.latex(argument)),
            Elementary::Exp => return format!(r"\exp {}", bracketed(&self.latex(argument))),
            Elementary::Sin => "sin",
            Elementary::Cos => "cos",
            Elementary::Tan => "tan",
            Elementary::Cot => "cot",
            Elementary::Asin => "arcsin",
            Elementary::Acos => "arccos",
            Elementary::Atan => "arctan",
            Elementary::Ln => "ln",
            Elementary::Lg => "lg",
        };
        format!(r"\{command} {}", self.atom(argument))
    }
}
