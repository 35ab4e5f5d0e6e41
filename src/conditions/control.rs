//! Control in a condition. Weighted control is observed, so its sides and azimuths have derivatives like anything else.

use nalgebra::Complex;

use super::formula::Sum;
use crate::network::units::RHO;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coordinate {
    Observed(usize),
    Known(f64),
}

/// A line between two control points, each given by north and east.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ends {
    pub from: [Coordinate; 2],
    pub to: [Coordinate; 2],
}

impl Coordinate {
    pub fn value(self, values: &[f64]) -> f64 {
        match self {
            Self::Observed(row) => values[row],
            Self::Known(value) => value,
        }
    }

    fn row(self) -> Option<usize> {
        if let Self::Observed(row) = self { Some(row) } else { None }
    }
}

impl Ends {
    /// What a chain that comes back to its start must add up to.
    pub const CLOSED: Self = Self { from: [Coordinate::Known(0.0); 2], to: [Coordinate::Known(0.0); 2] };

    /// North + i·east.
    pub fn vector(&self, values: &[f64]) -> Complex<f64> {
        let along = |axis: usize| self.to[axis].value(values) - self.from[axis].value(values);
        Complex::new(along(0), along(1))
    }

    /// Adds the gradient of Re(`factor`·vector).
    pub fn add_gradient(&self, factor: Complex<f64>, gradient: &mut [f64]) {
        for (sign, place) in [(-1.0, self.from), (1.0, self.to)] {
            for (coordinate, part) in place.into_iter().zip([factor.re, -factor.im]) {
                coordinate.row().into_iter().for_each(|row| gradient[row] += sign * part);
            }
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = usize> + use<> {
        self.from.into_iter().chain(self.to).filter_map(Coordinate::row)
    }

    pub fn is_known(&self) -> bool {
        self.rows().next().is_none()
    }
}

/// A further target of a resection: the line to it from the first one, and the angle between the two at the station.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    pub line: Ends,
    pub angle: Sum,
}

/// What an azimuth is computed from.
#[derive(Clone, Debug, PartialEq)]
pub enum Course {
    Between(Ends),
    /// Of the ray from a station to the first of three targets, by Delambre's formula.
    Resected([Target; 2]),
}

/// One target's part in Delambre's formula.
struct Sighted {
    /// e^(−iβ)
    turn: Complex<f64>,
    /// Its line times `turn`.
    turned: Complex<f64>,
}

impl Sighted {
    fn new(target: &Target, values: &[f64]) -> Self {
        let turn = Complex::from_polar(1.0, -target.angle.value(values) / RHO);
        Self { turn, turned: target.line.vector(values) * turn }
    }

    fn sine(&self) -> f64 {
        -self.turn.im
    }
}

impl Course {
    /// A vector along the line, either way. The cotangents of the printed formula are multiplied out, so that targets
    /// in line with the station do no harm.
    pub fn vector(&self, values: &[f64]) -> Complex<f64> {
        match self {
            Self::Between(ends) => ends.vector(values),
            Self::Resected(targets) => {
                let [second, third] = targets.each_ref().map(|target| Sighted::new(target, values));
                second.turned * third.sine() - third.turned * second.sine()
            }
        }
    }

    /// Adds `factor` times the gradient of the azimuth.
    pub fn add_gradient(&self, values: &[f64], factor: f64, gradient: &mut [f64]) {
        let by_vector = -Complex::<f64>::i() * RHO * factor / self.vector(values);
        match self {
            Self::Between(ends) => ends.add_gradient(by_vector, gradient),
            Self::Resected([second, third]) => {
                for (sign, target, other) in [(1.0, second, third), (-1.0, third, second)] {
                    let [own, other] = [target, other].map(|target| Sighted::new(target, values));
                    let by_angle =
                        -Complex::<f64>::i() * own.turned * other.sine() - other.turned * own.turn.re;
                    target.line.add_gradient(by_vector * own.turn * other.sine() * sign, gradient);
                    target.angle.add_gradient(values, sign * (by_vector * by_angle).re / RHO, gradient);
                }
            }
        }
    }

    pub fn rows(&self) -> Vec<usize> {
        match self {
            Self::Between(ends) => ends.rows().collect(),
            Self::Resected(targets) => {
                targets.iter().flat_map(|target| target.angle.rows().chain(target.line.rows())).collect()
            }
        }
    }
}
