//! The known numbers of a formula, rounded for print no further than its misclosure bears.

use super::control::{Coordinate, Course, Ends, Target};
use super::formula::{Closure, Formula, Leg, Side, Sum, Term};

/// Of a metre. A second of arc gets two fewer.
const DECIMALS: std::ops::RangeInclusive<i32> = 4..=9;
/// A fifth of the last printed digit of a misclosure.
const HARMLESS_ARCSECONDS: f64 = 0.002;
const HARMLESS_METRES: f64 = 2e-5;

/// In a thin triangle a tenth of a millimetre in a known side is a second in the misclosure.
pub fn rounded(formula: &Formula, angular: bool, values: &[f64]) -> Formula {
    let harmless = if angular { HARMLESS_ARCSECONDS } else { HARMLESS_METRES };
    let exact = formula.value(values);
    let mut candidates = DECIMALS.map(|decimals| Rounding { decimals }.formula(formula, angular));
    candidates.find(|own| (own.value(values) - exact).abs() < harmless).unwrap_or_else(|| formula.clone())
}

#[derive(Clone, Copy)]
struct Rounding {
    decimals: i32,
}

impl Rounding {
    fn number(self, value: f64, angular: bool) -> f64 {
        let scale = 10_f64.powi(if angular { self.decimals - 2 } else { self.decimals });
        (value * scale).round() / scale
    }

    fn formula(self, formula: &Formula, angular: bool) -> Formula {
        match formula {
            Formula::Sum(sum) => Formula::Sum(self.sum(sum, angular)),
            Formula::Product(logarithm) => Formula::Product(self.sum(logarithm, false)),
            Formula::Closure(Closure { legs, target, reference }, part) => {
                let reference =
                    reference.as_ref().map(|(legs, target)| (self.legs(legs), self.ends(*target)));
                Formula::Closure(
                    Closure { legs: self.legs(legs), target: self.ends(*target), reference },
                    *part,
                )
            }
        }
    }

    fn legs(self, legs: &[Leg]) -> Vec<Leg> {
        let leg = |leg: &Leg| Leg {
            ends: leg.ends,
            ln_length: self.sum(&leg.ln_length, false),
            azimuth: self.sum(&leg.azimuth, true),
        };
        legs.iter().map(leg).collect()
    }

    fn sum(self, sum: &Sum, angular: bool) -> Sum {
        let terms = sum.terms.iter().map(|(coefficient, term)| (*coefficient, self.term(term, angular)));
        Sum { terms: terms.collect(), constant: sum.constant }
    }

    fn term(self, term: &Term, angular: bool) -> Term {
        match term {
            Term::Observed(_) => term.clone(),
            Term::Known(value) => Term::Known(self.number(*value, angular)),
            Term::Length(side) => Term::Length(self.side(*side)),
            Term::LnSide(side) => Term::LnSide(self.side(*side)),
            Term::LnSine(angle) => Term::LnSine(self.sum(angle, true)),
            Term::FromSides(sides) => Term::FromSides(Box::new(sides.map(|side| self.side(side)))),
            Term::Azimuth { course, near } => {
                Term::Azimuth { course: Box::new(self.course(course)), near: *near }
            }
        }
    }

    fn course(self, course: &Course) -> Course {
        let target = |own: &Target| Target { line: self.ends(own.line), angle: self.sum(&own.angle, true) };
        match course {
            Course::Between(ends) => Course::Between(self.ends(*ends)),
            Course::Resected(targets) => Course::Resected(targets.each_ref().map(target)),
        }
    }

    fn side(self, side: Side) -> Side {
        match side {
            Side::Measured(_) => side,
            Side::Known(length) => Side::Known(self.number(length, false)),
            Side::Between(ends) => Side::Between(self.ends(ends)),
        }
    }

    fn ends(self, Ends { from, to }: Ends) -> Ends {
        let coordinate = |own: Coordinate| match own {
            Coordinate::Observed(_) => own,
            Coordinate::Known(value) => Coordinate::Known(self.number(value, false)),
        };
        Ends { from: from.map(coordinate), to: to.map(coordinate) }
    }
}
