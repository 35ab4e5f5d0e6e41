//! A formula as a list of operations. One pass forwards gives its value, and one backwards all its derivatives,
//! exactly.

use super::{Elementary, Expression, Operand};

/// Whole powers up to this are taken by multiplying.
const HIGHEST_WHOLE_POWER: f64 = 64.0;

/// Arguments are places among the variables and then the operations.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Operation {
    Number(f64),
    Add(usize, usize),
    Subtract(usize, usize),
    Multiply(usize, usize),
    Divide(usize, usize),
    WholePower(usize, i32),
    Power(usize, usize),
    Atan2(usize, usize),
    Call(Elementary, usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tape {
    variables: Vec<usize>,
    operations: Vec<Operation>,
    result: usize,
    /// The value is taken within half a turn of zero.
    wraps: bool,
}

/// What a tape gave. It is used again and again, so that a row of data allocates nothing.
#[derive(Default)]
pub struct Evaluation {
    pub value: f64,
    /// About how far rounding may have moved the value.
    pub rounding: f64,
    values: Vec<f64>,
    /// The derivative of the result by each of `values`.
    slopes: Vec<f64>,
}

impl Tape {
    /// The expression has no points in it.
    pub fn new(expression: &Expression) -> Self {
        let mut tape =
            Self { variables: expression.variables(), operations: Vec::new(), result: 0, wraps: false };
        tape.result = tape.record(expression);
        tape
    }

    /// For the difference of the two sides of an equation.
    pub fn of_misclosure(difference: &Expression, is_bearing: bool) -> Self {
        Self { wraps: is_bearing, ..Self::new(difference) }
    }

    pub fn variables(&self) -> &[usize] {
        &self.variables
    }

    pub fn length(&self) -> usize {
        self.variables.len() + self.operations.len()
    }

    fn push(&mut self, operation: Operation) -> usize {
        self.operations.push(operation);
        self.length() - 1
    }

    fn record(&mut self, expression: &Expression) -> usize {
        let operation = match expression {
            Expression::Variable(index, _) => return self.variables.partition_point(|own| own < index),
            Expression::Sum(terms) => return self.chain(terms, 0.0, [Operation::Add, Operation::Subtract]),
            Expression::Product(factors) => {
                return self.chain(factors, 1.0, [Operation::Multiply, Operation::Divide]);
            }
            Expression::Number(number) => Operation::Number(*number),
            Expression::Radian => Operation::Number(1_f64.to_degrees()),
            Expression::Measure(..) | Expression::Journey(..) => Operation::Number(f64::NAN),
            Expression::Power(parts) => match parts[1] {
                Expression::Number(power) if power.fract() == 0.0 && power.abs() <= HIGHEST_WHOLE_POWER => {
                    Operation::WholePower(self.record(&parts[0]), power as i32)
                }
                _ => Operation::Power(self.record(&parts[0]), self.record(&parts[1])),
            },
            Expression::Atan2(parts) => Operation::Atan2(self.record(&parts[0]), self.record(&parts[1])),
            Expression::Call(function, argument) => Operation::Call(*function, self.record(argument)),
        };
        self.push(operation)
    }

    fn chain(
        &mut self,
        operands: &[Operand],
        neutral: f64,
        joins: [fn(usize, usize) -> Operation; 2],
    ) -> usize {
        let (mut total, rest) = match operands.split_first() {
            Some((first, rest)) if !first.is_inverse => (self.record(&first.expression), rest),
            _ => (self.push(Operation::Number(neutral)), operands),
        };
        for operand in rest {
            let own = self.record(&operand.expression);
            total = self.push(joins[usize::from(operand.is_inverse)](total, own));
        }
        total
    }

    /// `value_of` gives a variable by its index.
    pub fn run(&self, value_of: impl Fn(usize) -> f64, into: &mut Evaluation) {
        let Evaluation { values, slopes, .. } = into;
        values.clear();
        values.extend(self.variables.iter().map(|&variable| value_of(variable)));
        for &operation in &self.operations {
            values.push(operation.apply(values));
        }
        slopes.clear();
        slopes.resize(values.len(), 0.0);
        slopes[self.result] = 1.0;
        for (place, operation) in (self.variables.len()..values.len()).zip(&self.operations).rev() {
            let outer = slopes[place];
            for (argument, inner) in operation.slopes(values, values[place]) {
                // √(a·x) does not depend on a where x is zero, though the root is infinitely steep there.
                if inner != 0.0 && outer != 0.0 {
                    slopes[argument] += outer * inner;
                }
            }
        }
        let sizes = values.iter().zip(slopes.iter()).map(|(value, slope)| (value * slope).abs());
        into.rounding = 0.5 * f64::EPSILON * sizes.filter(|size| size.is_finite()).sum::<f64>();
        let value = values[self.result];
        into.value = if self.wraps { value - 360.0 * (value / 360.0).round() } else { value };
    }

    /// Each variable with the derivative by it.
    pub fn derivatives<'a>(&'a self, of: &'a Evaluation) -> impl Iterator<Item = (usize, f64)> + 'a {
        self.variables.iter().copied().zip(of.slopes.iter().copied())
    }
}

impl Operation {
    #[inline]
    fn apply(self, values: &[f64]) -> f64 {
        match self {
            Self::Number(number) => number,
            Self::Add(a, b) => values[a] + values[b],
            Self::Subtract(a, b) => values[a] - values[b],
            Self::Multiply(a, b) => values[a] * values[b],
            Self::Divide(a, b) => values[a] / values[b],
            Self::WholePower(a, power) => values[a].powi(power),
            Self::Power(a, b) => values[a].powf(values[b]),
            Self::Atan2(a, b) => values[a].atan2(values[b]).to_degrees(),
            Self::Call(function, a) => function.apply(values[a]),
        }
    }

    /// Each argument with the derivative of `value` by it.
    #[inline]
    fn slopes(self, values: &[f64], value: f64) -> [(usize, f64); 2] {
        const NONE: (usize, f64) = (0, 0.0);
        match self {
            Self::Number(_) | Self::WholePower(_, 0) => [NONE, NONE],
            Self::Add(a, b) => [(a, 1.0), (b, 1.0)],
            Self::Subtract(a, b) => [(a, 1.0), (b, -1.0)],
            Self::Multiply(a, b) => [(a, values[b]), (b, values[a])],
            Self::Divide(a, b) => [(a, values[b].recip()), (b, -value / values[b])],
            Self::WholePower(a, power) => [(a, f64::from(power) * values[a].powi(power - 1)), NONE],
            Self::Power(a, b) => {
                let by_exponent = if value == 0.0 { 0.0 } else { value * values[a].ln() };
                [(a, values[b] * values[a].powf(values[b] - 1.0)), (b, by_exponent)]
            }
            Self::Atan2(a, b) => {
                let factor = (values[a] * values[a] + values[b] * values[b]).recip().to_degrees();
                [(a, values[b] * factor), (b, -values[a] * factor)]
            }
            Self::Call(function, a) => [(a, function.slope(values[a], value)), NONE],
        }
    }
}
