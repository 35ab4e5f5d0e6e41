//! Functions of points written out in coordinates, so that they have derivatives like any formula.

use super::{Elementary, Expression, Measure, Nature, Operand};

impl Expression {
    /// Variable 3·point + axis is a point's north, east or height. `to_source` gives the source's x and y from the
    /// first two.
    pub fn in_coordinates(&self, to_source: &dyn Fn([f64; 2]) -> [f64; 2]) -> Self {
        let of = |part: &Self| part.in_coordinates(to_source);
        let each = |operands: &[Operand]| {
            operands.iter().map(|own| Operand { expression: of(&own.expression), ..*own }).collect()
        };
        match self {
            Self::Number(_) | Self::Radian | Self::Variable(..) => self.clone(),
            Self::Measure(measure, points) => written_out(*measure, points, to_source),
            Self::Journey(..) => Self::Number(f64::NAN),
            Self::Sum(terms) => Self::Sum(each(terms)),
            Self::Product(factors) => Self::Product(each(factors)),
            Self::Power(parts) => Self::Power(Box::new([of(&parts[0]), of(&parts[1])])),
            Self::Atan2(parts) => Self::Atan2(Box::new([of(&parts[0]), of(&parts[1])])),
            Self::Call(function, argument) => Self::Call(*function, Box::new(of(argument))),
        }
    }
}

fn sum(terms: impl IntoIterator<Item = Expression>) -> Expression {
    Expression::Sum(terms.into_iter().map(Operand::plain).collect())
}

fn times(first: Expression, second: Expression) -> Expression {
    Expression::Product(vec![Operand::plain(first), Operand::plain(second)])
}

fn written_out(measure: Measure, points: &[usize], to_source: &dyn Fn([f64; 2]) -> [f64; 2]) -> Expression {
    let coordinate = |k: usize, axis: usize| Expression::Variable(3 * points[k] + axis, Nature::Plain);
    let towards = |k: usize, axis: usize| coordinate(k, axis).minus(coordinate(0, axis));
    let length = |axes: usize| {
        let squares = (0..axes).map(|axis| times(towards(1, axis), towards(1, axis)));
        Expression::Call(Elementary::Sqrt, Box::new(sum(squares)))
    };
    let cross =
        |a: usize, b: usize| times(towards(a, 0), towards(b, 1)).minus(times(towards(a, 1), towards(b, 0)));
    // From 0° to 360°, as a function of a network has it.
    let clockwise = |across: Expression, along: Expression| {
        let opposite = [across, along].map(|part| Expression::Sum(vec![Operand::inverse(part)]));
        sum([Expression::Atan2(Box::new(opposite)), Expression::Number(180.0)])
    };
    match measure {
        Measure::Dist => length(2),
        Measure::Slope => length(3),
        Measure::Azimuth => clockwise(towards(1, 1), towards(1, 0)),
        Measure::Angle => {
            clockwise(cross(1, 2), sum([0, 1].map(|axis| times(towards(1, axis), towards(2, axis)))))
        }
        Measure::Area => {
            let fan = sum((2..points.len()).map(|k| cross(k - 1, k)));
            times(Expression::Number(0.5), Expression::Call(Elementary::Abs, Box::new(fan)))
        }
        Measure::Coordinate(2) | Measure::Height => coordinate(0, 2),
        // A flat frame has none of these.
        Measure::Place(_) | Measure::Geodesic | Measure::GeodeticAzimuth | Measure::Reached { .. } => {
            Expression::Number(f64::NAN)
        }
        Measure::Coordinate(axis) => {
            let parts = [[1.0, 0.0], [0.0, 1.0]].map(|unit| to_source(unit)[axis]);
            sum([0, 1].map(|own| times(Expression::Number(parts[own]), coordinate(0, own))))
        }
    }
}
