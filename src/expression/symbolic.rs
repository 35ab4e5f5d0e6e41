//! Derivatives as formulas, tidied as they would be by hand. The solvers take theirs from a `Tape`.

use std::f64::consts::PI;

use super::{Elementary, Expression, Nature, Operand};

/// A number times whole powers of other things, in which like factors are joined.
struct Monomial {
    numerator: f64,
    denominator: f64,
    factors: Vec<(Expression, f64)>,
}

impl Monomial {
    fn of<'a>(factors: impl IntoIterator<Item = (&'a Expression, f64)>) -> Self {
        let mut monomial = Self { numerator: 1.0, denominator: 1.0, factors: Vec::new() };
        factors.into_iter().for_each(|(factor, power)| monomial.multiply(factor, power));
        monomial.factors.retain(|(_, power)| *power != 0.0);
        monomial
    }

    fn multiply(&mut self, factor: &Expression, power: f64) {
        match factor {
            Expression::Number(number) if *number != PI && power >= 0.0 => {
                self.numerator *= number.powf(power);
            }
            Expression::Number(number) if *number != PI => self.denominator *= number.powf(-power),
            Expression::Product(parts) => {
                for part in parts {
                    self.multiply(&part.expression, if part.is_inverse { -power } else { power });
                }
            }
            Expression::Sum(terms) if terms.len() == 1 => {
                self.numerator *= if terms[0].is_inverse && power % 2.0 != 0.0 { -1.0 } else { 1.0 };
                self.multiply(&terms[0].expression, power);
            }
            Expression::Power(parts) => match parts[1] {
                Expression::Number(inner) if inner.fract() == 0.0 => self.multiply(&parts[0], inner * power),
                _ => self.join(factor, power),
            },
            _ => self.join(factor, power),
        }
    }

    fn join(&mut self, factor: &Expression, power: f64) {
        match self.factors.iter_mut().find(|(own, _)| own == factor) {
            Some((_, own)) => *own += power,
            None => self.factors.push((factor.clone(), power)),
        }
    }

    /// As a term of a sum, which takes its sign.
    fn into_term(self) -> Operand {
        let (ratio, size) = (self.numerator / self.denominator, (self.numerator / self.denominator).abs());
        let (above, below) = match () {
            () if size.fract() == 0.0 => (size, 1.0),
            () if size.recip().fract() == 0.0 && self.denominator != 1.0 => (1.0, size.recip()),
            () => (self.numerator.abs(), self.denominator.abs()),
        };
        let numbers = [(above, false), (below, true)].into_iter().filter(|(number, _)| *number != 1.0);
        let powers = self.factors.into_iter().map(|(base, power)| Operand {
            is_inverse: power < 0.0,
            expression: if power.abs() == 1.0 { base } else { raised(base, power.abs()) },
        });
        let mut factors: Vec<Operand> = numbers
            .map(|(number, is_inverse)| Operand { is_inverse, expression: Expression::Number(number) })
            .chain(powers)
            .collect();
        let expression = match factors.as_slice() {
            _ if size == 0.0 => Expression::Number(0.0),
            [] => Expression::Number(1.0),
            [only] if !only.is_inverse => factors.remove(0).expression,
            _ => Expression::Product(factors),
        };
        Operand { is_inverse: ratio < 0.0, expression }
    }
}

fn raised(base: Expression, power: f64) -> Expression {
    Expression::Power(Box::new([base, Expression::Number(power)]))
}

fn call(function: Elementary, argument: &Expression) -> Expression {
    Expression::Call(function, Box::new(argument.clone()))
}

fn of_terms(mut terms: Vec<Operand>) -> Expression {
    match terms.as_slice() {
        [] => Expression::Number(0.0),
        [only] if !only.is_inverse => terms.remove(0).expression,
        _ => Expression::Sum(terms),
    }
}

/// Each factor has its power.
fn product<'a>(factors: impl IntoIterator<Item = (&'a Expression, f64)>) -> Expression {
    of_terms(vec![Monomial::of(factors).into_term()])
}

/// Like terms are joined, and zeros left out.
fn sum(terms: impl IntoIterator<Item = Operand>) -> Expression {
    fn gather(term: Operand, sign: f64, joined: &mut Vec<Monomial>) {
        let sign = if term.is_inverse { -sign } else { sign };
        if let Expression::Sum(inner) = term.expression {
            return inner.into_iter().for_each(|own| gather(own, sign, joined));
        }
        let own = Monomial::of([(&term.expression, 1.0), (&Expression::Number(sign), 1.0)]);
        match joined
            .iter_mut()
            .find(|like| like.factors == own.factors && like.denominator == own.denominator)
        {
            Some(like) => like.numerator += own.numerator,
            None => joined.push(own),
        }
    }
    let mut joined = Vec::new();
    terms.into_iter().for_each(|term| gather(term, 1.0, &mut joined));
    of_terms(joined.into_iter().filter(|own| own.numerator != 0.0).map(Monomial::into_term).collect())
}

impl Expression {
    /// As textbooks write it: an angle counts in radians, both as the variable and as the result.
    pub fn derivative(&self, variable: usize, is_angle: bool) -> Self {
        let terms = match self.change(variable) {
            Self::Sum(terms) => terms,
            whole => vec![Operand::plain(whole)],
        };
        let in_radians = |term: Operand| Operand {
            expression: product([(&term.expression, 1.0), (&Self::Radian, -f64::from(is_angle))]),
            ..term
        };
        sum(terms.into_iter().map(in_radians))
    }

    /// For a change of the variable by 1, or by a radian.
    fn change(&self, variable: usize) -> Self {
        if !self.variables().contains(&variable) {
            return Self::Number(0.0);
        }
        let change_of = |part: &Self| part.change(variable);
        match self {
            Self::Variable(_, Nature::Angle) => Self::Radian,
            Self::Variable(..) => Self::Number(1.0),
            Self::Number(_) | Self::Radian | Self::Measure(..) | Self::Journey(..) => Self::Number(0.0),
            Self::Sum(terms) => {
                sum(terms.iter().map(|term| Operand { expression: change_of(&term.expression), ..*term }))
            }
            Self::Product(factors) => sum(factors.iter().enumerate().map(|(place, own)| {
                let change = change_of(&own.expression);
                let power = |(other, factor): (usize, &Operand)| {
                    (if factor.is_inverse { -1.0 } else { 1.0 }) - f64::from(other == place)
                };
                let powers = factors
                    .iter()
                    .map(|factor| &factor.expression)
                    .zip(factors.iter().enumerate().map(power));
                Operand { expression: product(powers.chain([(&change, 1.0)])), ..*own }
            })),
            Self::Power(parts) => {
                let [base, exponent] = &**parts;
                let lower = sum([Operand::plain(exponent.clone()), Operand::inverse(Self::Number(1.0))]);
                let lowered = Self::Power(Box::new([base.clone(), lower]));
                let by_base = product([(exponent, 1.0), (&lowered, 1.0), (&change_of(base), 1.0)]);
                let is_natural = *base == Self::Number(std::f64::consts::E);
                let logarithm = if is_natural { Self::Number(1.0) } else { call(Elementary::Ln, base) };
                let by_exponent = product([(self, 1.0), (&logarithm, 1.0), (&change_of(exponent), 1.0)]);
                sum([by_base, by_exponent].map(Operand::plain))
            }
            Self::Atan2(parts) => {
                let [y, x] = &**parts;
                let above = sum([
                    Operand::plain(product([(x, 1.0), (&change_of(y), 1.0)])),
                    Operand::inverse(product([(y, 1.0), (&change_of(x), 1.0)])),
                ]);
                let below = sum([x, y].map(|part| Operand::plain(raised(part.clone(), 2.0))));
                product([(&Self::Radian, 1.0), (&above, 1.0), (&below, -1.0)])
            }
            Self::Call(function, argument) => {
                product([(&change_of(argument), 1.0), (&slope(*function, argument), 1.0)])
            }
        }
    }
}

fn slope(function: Elementary, x: &Expression) -> Expression {
    use Expression::{Number, Radian};
    let of = |other: Elementary| call(other, x);
    let one_and_square = |is_inverse: bool| {
        sum([Operand::plain(Number(1.0)), Operand { is_inverse, expression: raised(x.clone(), 2.0) }])
    };
    let root = || call(Elementary::Sqrt, &one_and_square(true));
    let minus = (&Number(-1.0), 1.0);
    match function {
        Elementary::Sin => product([(&of(Elementary::Cos), 1.0), (&Radian, -1.0)]),
        Elementary::Cos => product([minus, (&of(Elementary::Sin), 1.0), (&Radian, -1.0)]),
        Elementary::Tan => product([(&of(Elementary::Cos), -2.0), (&Radian, -1.0)]),
        Elementary::Cot => product([minus, (&of(Elementary::Sin), -2.0), (&Radian, -1.0)]),
        Elementary::Asin => product([(&Radian, 1.0), (&root(), -1.0)]),
        Elementary::Acos => product([minus, (&Radian, 1.0), (&root(), -1.0)]),
        Elementary::Atan => product([(&Radian, 1.0), (&one_and_square(false), -1.0)]),
        Elementary::Sqrt => product([(&Number(2.0), -1.0), (&of(function), -1.0)]),
        Elementary::Abs => product([(x, 1.0), (&of(function), -1.0)]),
        Elementary::Ln => product([(x, -1.0)]),
        Elementary::Lg => product([(x, -1.0), (&call(Elementary::Ln, &Number(10.0)), -1.0)]),
        Elementary::Exp => of(function),
    }
}
