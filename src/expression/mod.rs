//! Formulas that the user types: in the points of a network, such as `dist(C, D) * cos(azimuth(C, D))`, or in the
//! names of a typed model. Angles are in degrees.

mod elementary;
mod geometry;
mod parser;
mod symbolic;
mod tape;

pub use elementary::Elementary;
pub use parser::{Scope, is_name};
pub use tape::{Evaluation, Tape};

/// A function whose arguments are points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Dist,
    Slope,
    Azimuth,
    Angle,
    Area,
    Coordinate(usize),
    Height,
    /// Latitude or longitude.
    Place(usize),
    /// The inverse geodesic problem.
    Geodesic,
    GeodeticAzimuth,
    /// The direct one: the latitude, the longitude or the azimuth back, at the end of a geodesic.
    Reached {
        part: usize,
        azimuth: f64,
        length: f64,
    },
}

impl Measure {
    /// Whether it is an angle that goes round.
    fn is_bearing(self) -> bool {
        matches!(self, Self::Azimuth | Self::Angle | Self::GeodeticAzimuth | Self::Reached { part: 2, .. })
    }

    fn is_longitude(self) -> bool {
        matches!(self, Self::Place(1) | Self::Reached { part: 1, .. })
    }

    /// Whether it needs to know where on the Earth its points are.
    pub fn is_geographic(self) -> bool {
        matches!(self, Self::Place(_) | Self::Geodesic | Self::GeodeticAzimuth | Self::Reached { .. })
    }
}

/// What a name stands for, as far as the unit of a result depends on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    Plain,
    Angle,
    /// As good as a number.
    Constant,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    Number(f64),
    /// The degrees in a radian, which only derivatives have.
    Radian,
    Variable(usize, Nature),
    Measure(Measure, Vec<usize>),
    /// A part of `Measure::Reached` from a point, by an azimuth and a length.
    Journey(usize, usize, Box<[Expression; 2]>),
    Sum(Vec<Operand>),
    Product(Vec<Operand>),
    Power(Box<[Expression; 2]>),
    Atan2(Box<[Expression; 2]>),
    Call(Elementary, Box<Expression>),
}

/// A term or a factor.
#[derive(Clone, Debug, PartialEq)]
pub struct Operand {
    /// It is subtracted, or divided by.
    pub is_inverse: bool,
    pub expression: Expression,
}

impl Operand {
    fn plain(expression: Expression) -> Self {
        Self { is_inverse: false, expression }
    }

    fn inverse(expression: Expression) -> Self {
        Self { is_inverse: true, expression }
    }
}

/// The bearings met in one evaluation. Later ones stay within half a turn of them, so nothing jumps at north.
#[derive(Default)]
pub struct Bearings {
    first: Vec<f64>,
    next: usize,
}

impl Bearings {
    fn of(&mut self, measure: Measure, value: f64) -> f64 {
        match measure {
            _ if measure.is_bearing() => self.follow((value + 720.0) % 360.0),
            _ if measure.is_longitude() => self.follow(value),
            _ => value,
        }
    }

    fn follow(&mut self, degrees: f64) -> f64 {
        if self.next == self.first.len() {
            self.first.push(degrees);
        }
        self.next += 1;
        degrees - 360.0 * ((degrees - self.first[self.next - 1]) / 360.0).round()
    }
}

pub type Geometry<'a> = &'a dyn Fn(Measure, &[usize]) -> f64;

impl Expression {
    /// Of a formula in points.
    pub fn evaluate(&self, geometry: Geometry, bearings: &mut Bearings) -> f64 {
        bearings.next = 0;
        self.value(geometry, &[], bearings)
    }

    /// Of a formula in names. A `Tape` is quicker, and gives derivatives too.
    pub fn at(&self, variables: &[f64], bearings: &mut Bearings) -> f64 {
        bearings.next = 0;
        self.value(&|_, _| f64::NAN, variables, bearings)
    }

    fn value(&self, geometry: Geometry, variables: &[f64], bearings: &mut Bearings) -> f64 {
        let mut of = |part: &Self| part.value(geometry, variables, bearings);
        match self {
            Self::Number(number) => *number,
            Self::Radian => 1_f64.to_degrees(),
            Self::Variable(index, _) => variables[*index],
            Self::Measure(measure, points) => bearings.of(*measure, geometry(*measure, points)),
            Self::Journey(part, point, leg) => {
                let measure = Measure::Reached { part: *part, azimuth: of(&leg[0]), length: of(&leg[1]) };
                bearings.of(measure, geometry(measure, &[*point]))
            }
            Self::Sum(terms) => {
                terms.iter().map(|term| of(&term.expression) * if term.is_inverse { -1.0 } else { 1.0 }).sum()
            }
            Self::Product(factors) => factors
                .iter()
                .map(|factor| of(&factor.expression).powi(if factor.is_inverse { -1 } else { 1 }))
                .product(),
            Self::Power(parts) => of(&parts[0]).powf(of(&parts[1])),
            Self::Atan2(parts) => {
                let angle = of(&parts[0]).atan2(of(&parts[1]));
                bearings.follow(angle.to_degrees())
            }
            Self::Call(function, argument) => function.apply(of(argument)),
        }
    }

    pub fn minus(self, other: Self) -> Self {
        Self::Sum(vec![Operand::plain(self), Operand::inverse(other)])
    }

    fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Number(_) | Self::Radian | Self::Variable(..) | Self::Measure(..) => Vec::new(),
            Self::Sum(operands) | Self::Product(operands) => {
                operands.iter().map(|own| &own.expression).collect()
            }
            Self::Power(parts) | Self::Atan2(parts) | Self::Journey(_, _, parts) => parts.iter().collect(),
            Self::Call(_, argument) => vec![argument],
        }
    }

    /// Numbers, names and operations together.
    pub fn size(&self) -> usize {
        1 + self.parts().into_iter().map(Self::size).sum::<usize>()
    }

    fn depth(&self) -> usize {
        1 + self.parts().into_iter().map(Self::depth).max().unwrap_or(0)
    }

    /// In order, each once.
    pub fn variables(&self) -> Vec<usize> {
        if let Self::Variable(index, _) = self {
            return vec![*index];
        }
        let mut all: Vec<usize> = self.parts().into_iter().flat_map(Self::variables).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The function of points that it is, with those points.
    fn measure(&self) -> Option<(Measure, &[usize])> {
        match self {
            Self::Measure(measure, points) => Some((*measure, points)),
            Self::Journey(part, point, _) => Some((
                Measure::Reached { part: *part, azimuth: 0.0, length: 0.0 },
                std::slice::from_ref(point),
            )),
            _ => None,
        }
    }

    /// Whether it holds such a function of points.
    pub fn uses(&self, is_such: &dyn Fn(Measure) -> bool) -> bool {
        self.measure().is_some_and(|(own, _)| is_such(own))
            || self.parts().iter().any(|part| part.uses(is_such))
    }

    /// Every point and axis that the value depends on.
    pub fn coordinates(&self) -> Vec<(usize, usize)> {
        let mut all: Vec<(usize, usize)> = self.parts().into_iter().flat_map(Self::coordinates).collect();
        if let Some((measure, points)) = self.measure() {
            let axes = match measure {
                Measure::Coordinate(axis) => axis..axis + 1,
                Measure::Height => 2..3,
                Measure::Slope => 0..3,
                _ => 0..2,
            };
            all.extend(points.iter().flat_map(|&point| axes.clone().map(move |axis| (point, axis))));
        }
        all
    }

    fn is_constant(&self) -> bool {
        match self {
            Self::Variable(_, nature) => *nature == Nature::Constant,
            Self::Measure(..) | Self::Journey(..) => false,
            _ => self.parts().into_iter().all(Self::is_constant),
        }
    }

    /// Whether the value is an angle, so that its error is given in arcseconds.
    pub fn is_angle(&self) -> bool {
        let variable = || self.parts().into_iter().filter(|part| !part.is_constant()).collect::<Vec<_>>();
        match self {
            Self::Variable(_, nature) => *nature == Nature::Angle,
            Self::Measure(measure, _) => measure.is_bearing() || matches!(measure, Measure::Place(_)),
            Self::Atan2(_) | Self::Journey(..) => true,
            Self::Call(function, argument) => {
                function.gives_angle() || (*function == Elementary::Abs && argument.is_angle())
            }
            Self::Sum(_) => !variable().is_empty() && variable().iter().all(|term| term.is_angle()),
            Self::Product(factors) => {
                variable().len() == 1
                    && factors.iter().any(|own| !own.is_inverse && own.expression.is_angle())
            }
            Self::Number(_) | Self::Radian | Self::Power(_) => false,
        }
    }

    /// Whether one of its terms is a bearing, so that whole turns in the value mean nothing.
    pub fn is_bearing(&self) -> bool {
        match self {
            Self::Atan2(_) => true,
            Self::Sum(terms) => terms.iter().any(|term| term.expression.is_bearing()),
            _ => self.measure().is_some_and(|(own, _)| own.is_bearing() || own.is_longitude()),
        }
    }

    /// Whether it is of the first degree at most in these variables together.
    pub fn is_linear_in(&self, varies: &dyn Fn(usize) -> bool) -> bool {
        self.degree(varies) < 2
    }

    /// 0, 1, or 2 for anything more.
    fn degree(&self, varies: &dyn Fn(usize) -> bool) -> usize {
        let highest = || self.parts().into_iter().map(|part| part.degree(varies)).max().unwrap_or(0);
        let of_factor = |own: &Operand| own.expression.degree(varies) * (1 + usize::from(own.is_inverse));
        let degree = match self {
            Self::Variable(index, _) => usize::from(varies(*index)),
            Self::Sum(_) => highest(),
            Self::Product(factors) => factors.iter().map(of_factor).sum(),
            _ => 2 * highest(),
        };
        degree.min(2)
    }
}
