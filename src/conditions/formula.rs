//! Named conditions as functions of the observed values, with exact derivatives.
//!
//! Angles are sums of observations. Lengths are held as logarithms, so that the sine rule is a sum too.

use std::collections::BTreeSet;

use nalgebra::Complex;

use super::control::{Course, Ends};
use crate::network::units::{RHO, wrap};
use crate::sorting::Sorting;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Measured(usize),
    Known(f64),
    /// From the coordinates of weighted control.
    Between(Ends),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Observed(usize),
    /// An azimuth or a coordinate of the control.
    Known(f64),
    Length(Side),
    LnSide(Side),
    LnSine(Sum),
    /// The angle of a triangle from the opposite side and the two adjacent ones.
    FromSides(Box<[Side; 3]>),
    /// Of the two opposite ones, that within a quarter turn of `near`.
    Azimuth {
        course: Box<Course>,
        near: f64,
    },
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sum {
    pub terms: Vec<(f64, Term)>,
    pub constant: f64,
}

impl Side {
    pub fn value(self, values: &[f64]) -> f64 {
        match self {
            Self::Measured(row) => values[row],
            Self::Known(length) => length,
            Self::Between(ends) => ends.vector(values).norm(),
        }
    }

    fn add_gradient(self, values: &[f64], factor: f64, gradient: &mut [f64]) {
        match self {
            Self::Measured(row) => gradient[row] += factor,
            Self::Known(_) => {}
            Self::Between(ends) => {
                ends.add_gradient(ends.vector(values).conj() * factor / self.value(values), gradient)
            }
        }
    }

    fn rows(self) -> Vec<usize> {
        match self {
            Self::Measured(row) => vec![row],
            Self::Known(_) => Vec::new(),
            Self::Between(ends) => ends.rows().collect(),
        }
    }
}

/// By the cosine rule, in radians.
pub fn opposite_angle(a: f64, b: f64, c: f64) -> f64 {
    ((b * b + c * c - a * a) / (2.0 * b * c)).clamp(-1.0, 1.0).acos()
}

impl Term {
    pub fn value(&self, values: &[f64]) -> f64 {
        match self {
            Self::Observed(row) => values[*row],
            Self::Known(value) => *value,
            Self::Length(side) => side.value(values),
            Self::LnSide(side) => side.value(values).ln(),
            Self::Azimuth { course, near } => {
                near + wrap(2.0 * (RHO * course.vector(values).arg() - near)) / 2.0
            }
            Self::LnSine(angle) => (angle.value(values) / RHO).sin().abs().ln(),
            Self::FromSides(sides) => {
                let [a, b, c] = sides.map(|side| side.value(values));
                RHO * opposite_angle(a, b, c)
            }
        }
    }

    fn add_gradient(&self, values: &[f64], factor: f64, gradient: &mut [f64]) {
        match self {
            Self::Observed(row) => gradient[*row] += factor,
            Self::Known(_) => {}
            Self::Length(side) => side.add_gradient(values, factor, gradient),
            Self::LnSide(side) => side.add_gradient(values, factor / side.value(values), gradient),
            Self::Azimuth { course, .. } => course.add_gradient(values, factor, gradient),
            Self::LnSine(angle) => {
                angle.add_gradient(values, factor / (RHO * (angle.value(values) / RHO).tan()), gradient)
            }
            // Butler's formula.
            Self::FromSides(sides) => {
                let [a, b, c] = sides.map(|side| side.value(values));
                let common = factor * RHO * a / (b * c * opposite_angle(a, b, c).sin());
                let parts = [1.0, -opposite_angle(c, a, b).cos(), -opposite_angle(b, a, c).cos()];
                for (side, part) in sides.iter().zip(parts) {
                    side.add_gradient(values, common * part, gradient);
                }
            }
        }
    }

    pub fn rows(&self) -> Vec<usize> {
        match self {
            Self::Observed(row) => vec![*row],
            Self::Known(_) => Vec::new(),
            Self::Length(side) | Self::LnSide(side) => side.rows(),
            Self::LnSine(angle) => angle.rows().collect(),
            Self::FromSides(sides) => sides.iter().flat_map(|side| side.rows()).collect(),
            Self::Azimuth { course, .. } => course.rows(),
        }
    }

    /// The first observation in it, by which terms are ordered.
    pub fn first_row(&self) -> Option<usize> {
        self.rows().into_iter().min()
    }
}

impl Sum {
    pub fn of(term: Term) -> Self {
        Self { terms: vec![(1.0, term)], constant: 0.0 }
    }

    pub fn constant(constant: f64) -> Self {
        Self { terms: Vec::new(), constant }
    }

    /// `self + factor·other`, with like terms collected.
    pub fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.constant += factor * other.constant;
        for (coefficient, term) in &other.terms {
            match self.terms.iter_mut().find(|own| own.1 == *term) {
                Some(own) => own.0 += factor * coefficient,
                None => self.terms.push((factor * coefficient, term.clone())),
            }
        }
        self.terms.retain(|term| term.0 != 0.0);
        self
    }

    pub fn times(&self, factor: f64) -> Self {
        Self::default().plus(factor, self)
    }

    /// In the order of the observations' numbers.
    pub fn sorted(mut self) -> Self {
        self.terms.order_by_key(|term| term.1.first_row().unwrap_or(usize::MAX));
        self
    }

    /// With whole turns taken off the constant, so that the angle is within half a turn of zero.
    pub fn wrapped(mut self, values: &[f64]) -> Self {
        let value = self.value(values);
        self.constant += (wrap(value) - value).round();
        self
    }

    pub fn value(&self, values: &[f64]) -> f64 {
        self.terms.iter().map(|(coefficient, term)| coefficient * term.value(values)).sum::<f64>()
            + self.constant
    }

    pub fn add_gradient(&self, values: &[f64], factor: f64, gradient: &mut [f64]) {
        self.terms
            .iter()
            .for_each(|(coefficient, term)| term.add_gradient(values, factor * coefficient, gradient));
    }

    pub fn rows(&self) -> impl Iterator<Item = usize> + '_ {
        self.terms.iter().flat_map(|term| term.1.rows())
    }

    pub fn uses_sides_for_angles(&self) -> bool {
        self.terms.iter().any(|(_, term)| match term {
            Term::LnSine(angle) => angle.uses_sides_for_angles(),
            Term::Azimuth { course, .. } => {
                matches!(&**course, Course::Resected(targets) if targets.iter().any(|own| own.angle.uses_sides_for_angles()))
            }
            other => matches!(other, Term::FromSides(_)),
        })
    }
}

#[derive(Clone, Debug)]
pub struct Leg {
    /// Its points.
    pub ends: [usize; 2],
    pub ln_length: Sum,
    pub azimuth: Sum,
}

impl Leg {
    pub fn length(&self, values: &[f64]) -> f64 {
        self.ln_length.value(values).exp()
    }

    pub fn vector(&self, values: &[f64]) -> Complex<f64> {
        Complex::from_polar(self.length(values), self.azimuth.value(values) / RHO)
    }
}

/// Which property of a chain's closing vector is compared with the control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    North,
    East,
    Length,
    Azimuth,
}

/// A chain of legs that should add up to `target`.
#[derive(Clone, Debug)]
pub struct Closure {
    pub legs: Vec<Leg>,
    pub target: Ends,
    /// Where the legs have no scale or orientation, they take both from another chain and its target.
    pub reference: Option<(Vec<Leg>, Ends)>,
}

pub fn total(legs: &[Leg], values: &[f64]) -> Complex<f64> {
    legs.iter().map(|leg| leg.vector(values)).sum()
}

/// Adds the gradient of Re(`factor`·Σ legs).
fn add_legs_gradient(legs: &[Leg], values: &[f64], factor: Complex<f64>, gradient: &mut [f64]) {
    for leg in legs {
        let turned = factor * leg.vector(values);
        leg.ln_length.add_gradient(values, turned.re, gradient);
        leg.azimuth.add_gradient(values, -turned.im / RHO, gradient);
    }
}

impl Closure {
    fn fitting(&self, values: &[f64]) -> Complex<f64> {
        self.reference
            .as_ref()
            .map_or(1.0.into(), |(legs, target)| target.vector(values) / total(legs, values))
    }

    /// Its own legs, then those of its reference.
    pub fn all_legs(&self) -> impl Iterator<Item = &Leg> {
        self.legs.iter().chain(self.reference.iter().flat_map(|(legs, _)| legs))
    }

    fn reached(&self, values: &[f64]) -> Complex<f64> {
        total(&self.legs, values) * self.fitting(values)
    }
}

#[derive(Clone, Debug)]
pub enum Formula {
    Sum(Sum),
    /// The logarithm of a product Π that should be 1. The misclosure is ρ″(Π − 1), and the coefficients are
    /// the plain cotangents of a hand solution, which are its derivatives wherever the condition holds.
    Product(Sum),
    Closure(Closure, Part),
}

impl Formula {
    pub fn value(&self, values: &[f64]) -> f64 {
        match self {
            Self::Sum(sum) => sum.value(values),
            Self::Product(logarithm) => RHO * logarithm.value(values).exp_m1(),
            Self::Closure(closure, part) => {
                let (reached, target) = (closure.reached(values), closure.target.vector(values));
                match part {
                    Part::North => reached.re - target.re,
                    Part::East => reached.im - target.im,
                    Part::Length => reached.norm() - target.norm(),
                    Part::Azimuth => RHO * (reached / target).arg(),
                }
            }
        }
    }

    pub fn gradient(&self, values: &[f64]) -> Vec<f64> {
        let mut gradient = vec![0.0; values.len()];
        match self {
            Self::Sum(sum) => sum.add_gradient(values, 1.0, &mut gradient),
            Self::Product(logarithm) => logarithm.add_gradient(values, RHO, &mut gradient),
            Self::Closure(closure, part) => {
                let by_vector = |vector: Complex<f64>| match part {
                    Part::North => 1.0.into(),
                    Part::East => -Complex::i(),
                    Part::Length => vector.conj() / vector.norm(),
                    Part::Azimuth => -Complex::<f64>::i() * RHO / vector,
                };
                let reached = closure.reached(values);
                let factor = by_vector(reached);
                add_legs_gradient(&closure.legs, values, factor * closure.fitting(values), &mut gradient);
                closure.target.add_gradient(-by_vector(closure.target.vector(values)), &mut gradient);
                if let Some((legs, line)) = &closure.reference {
                    add_legs_gradient(legs, values, -factor * reached / total(legs, values), &mut gradient);
                    line.add_gradient(factor * reached / line.vector(values), &mut gradient);
                }
            }
        }
        gradient
    }

    /// The observations in it.
    pub fn rows(&self) -> BTreeSet<usize> {
        match self {
            Self::Sum(sum) | Self::Product(sum) => sum.rows().collect(),
            Self::Closure(closure, _) => {
                let of_legs =
                    closure.all_legs().flat_map(|leg| leg.ln_length.rows().chain(leg.azimuth.rows()));
                let of_reference = closure.reference.iter().flat_map(|(_, line)| line.rows());
                of_legs.chain(closure.target.rows()).chain(of_reference).collect()
            }
        }
    }

    pub fn uses_sides_for_angles(&self) -> bool {
        match self {
            Self::Sum(sum) | Self::Product(sum) => sum.uses_sides_for_angles(),
            Self::Closure(closure, _) => closure
                .all_legs()
                .flat_map(|leg| [&leg.ln_length, &leg.azimuth])
                .any(Sum::uses_sides_for_angles),
        }
    }

    pub fn is_angular(&self) -> bool {
        !matches!(self, Self::Closure(_, Part::North | Part::East | Part::Length))
    }
}
