//! A condition written out in the student's own observation numbers, or in their values. No user's text enters it.

mod chains;
mod coefficients;

use super::constants;
use super::control::{Coordinate, Course, Ends, Target};
use super::formula::{Formula, Side, Sum, Term};
use super::{Condition, Source};
use crate::diagnostic::decimals::{trim_zeros, trimmed};
use crate::network::Network;
use crate::network::units::{HALF_TURN, RHO, normalise, sexagesimal};

/// Parts the right side of a formula from what defines its letters.
pub const LEGEND: &str = r",\quad ";
const ANGLE_FROM_SIDES: &str = r"\gamma(S; S'; S'') = \arccos\frac{{S'}^2 + {S''}^2 - S^2}{2 S' S''}";
/// Of a metre and of a second. Constants are rounded beforehand, so these only cut off what binary fractions add.
const LENGTH_DECIMALS: usize = 9;
const ANGLE_DECIMALS: usize = 7;
/// Factors above the bar of one fraction.
const FIGURES_IN_A_FRACTION: usize = 2;
const LETTERS_IN_A_FRACTION: usize = 8;

#[derive(Clone, Copy)]
pub struct Writer<'a> {
    network: &'a Network,
    /// The observation behind each row.
    rows: &'a [usize],
    measured: &'a [f64],
    /// Values stand in place of the observations' letters.
    substitutes: bool,
}

/// A term of a sum, with its sign or multiple.
type Signed = (f64, String);

impl<'a> Writer<'a> {
    pub fn new(network: &'a Network, rows: &'a [usize], measured: &'a [f64]) -> Self {
        Self { network, rows, measured, substitutes: false }
    }

    /// With all that is needed to evaluate it.
    pub fn condition(self, condition: &Condition) -> String {
        let number = |row: &usize| self.rows[*row] + 1;
        let by_free_terms = |meaning: String| format!(r"w = -\sum_j B_j\,l_j{meaning}");
        match &condition.source {
            Source::Named(formula) => {
                let legend = formula.uses_sides_for_angles().then(|| format!("{LEGEND}{ANGLE_FROM_SIDES}"));
                format!("w = {}{}", self.named(formula, condition.angular), legend.unwrap_or_default())
            }
            Source::ResidualRow(row) => {
                by_free_terms(format!("{LEGEND}B_j = (E - A F)_{{{};j}}", number(row)))
            }
            Source::Redundant(row) => by_free_terms(format!("{LEGEND}B_{{{}}} = -1", number(row))),
            Source::Control { axis, .. } => {
                by_free_terms(format!("{LEGEND}B_j = F_{{{};j}}", ["x", "y", "z"][*axis]))
            }
            Source::Typed(_) => by_free_terms(String::new()),
        }
    }

    /// The right side of a named condition, with the measured values put in.
    pub fn worked(self, condition: &Condition) -> Option<String> {
        Some(Self { substitutes: true, ..self }.named(condition.formula()?, condition.angular))
    }

    fn named(self, formula: &Formula, angular: bool) -> String {
        match &constants::rounded(formula, angular, self.measured) {
            Formula::Sum(sum) => self.sum(sum, angular),
            Formula::Product(logarithm) => {
                let rho = if self.substitutes { r"\text{206265″}" } else { r"\rho" };
                match self.in_ratios(logarithm) {
                    Some(ratios) => format!(r"{rho} \cdot {ratios} - {rho}"),
                    None => format!(r"{rho}\left({} - 1\right)", self.product(logarithm)),
                }
            }
            Formula::Closure(closure, part) => self.closure(closure, *part),
        }
    }

    /// In terms of the value as its source has it, which may count the other way.
    fn observed(self, row: usize) -> String {
        let own = &self.network.observations[self.rows[row]];
        let written = self.measured[row] * own.sense();
        let symbol = match (self.substitutes, own.kind.is_angular()) {
            (false, _) => {
                format!("{}_{{{}}}", self.network.axes.swap_kind(own.kind).latex(), self.rows[row] + 1)
            }
            (true, true) => angle(if own.reversed { normalise(written) } else { written }),
            (true, false) => factor(written),
        };
        match (own.reversed, own.kind.is_angular() && self.measured[row] != 0.0) {
            (false, _) => symbol,
            (true, false) => format!("(-{symbol})"),
            (true, true) => format!(r"(\text{{360°}} - {symbol})"),
        }
    }

    /// The terms of `sign` times the difference of two control points along an axis.
    fn difference(self, ends: &Ends, axis: usize, sign: f64) -> Vec<Signed> {
        let (mut terms, mut known) = (Vec::new(), 0.0);
        for (sign, coordinate) in [(sign, ends.to[axis]), (-sign, ends.from[axis])] {
            match coordinate {
                Coordinate::Observed(row) => terms.push((sign, self.observed(row))),
                Coordinate::Known(value) => known += sign * value,
            }
        }
        // The last bits of a difference of seven-digit coordinates are noise.
        let size = trimmed(known.abs(), LENGTH_DECIMALS - 1);
        terms.extend((size != "0").then(|| (known.signum(), size)));
        terms
    }

    /// The same as a factor.
    fn offset(self, ends: &Ends, axis: usize) -> String {
        let terms = self.difference(ends, axis, 1.0);
        let is_bare = terms.len() < 2 && terms.iter().all(|(sign, _)| *sign > 0.0);
        if is_bare { signed_list(terms) } else { format!("({})", signed_list(terms)) }
    }

    fn side(self, side: Side) -> String {
        match side {
            Side::Measured(row) => self.observed(row),
            Side::Known(length) => trimmed(length, LENGTH_DECIMALS),
            Side::Between(ends) => {
                format!(r"\sqrt{{{}^2 + {}^2}}", self.offset(&ends, 0), self.offset(&ends, 1))
            }
        }
    }

    /// An arctangent, which lies within a quarter turn of zero.
    fn course(self, course: &Course) -> String {
        let [north, east] = match course {
            Course::Between(ends) => [0, 1].map(|axis| signed_list(self.difference(ends, axis, 1.0))),
            Course::Resected([second, third]) => [(0, 1.0), (1, -1.0)].map(|(axis, across)| {
                let part = |sign: f64, Target { line, angle }: &Target| {
                    let along = format!(r"{}\cot{}", self.offset(line, axis), self.argument(angle));
                    [(sign, along), (sign * across, self.offset(line, 1 - axis))]
                };
                signed_list([part(1.0, second), part(-1.0, third)].concat())
            }),
        };
        format!(r"\arctan\frac{{{east}}}{{{north}}}")
    }

    fn terms(self, sum: &Sum, angular: bool) -> Vec<Signed> {
        let quantity = |value: f64| {
            (value.signum(), if angular { angle(value.abs()) } else { trimmed(value.abs(), LENGTH_DECIMALS) })
        };
        let mut constant = sum.constant;
        let term = |(coefficient, term): &(f64, Term)| match term {
            Term::Observed(row) => (*coefficient, self.observed(*row)),
            Term::Known(value) => quantity(coefficient * value),
            Term::Length(side) => (*coefficient, self.side(*side)),
            Term::FromSides(sides) => {
                (*coefficient, format!(r"\gamma({})", sides.map(|side| self.side(side)).join("; ")))
            }
            Term::Azimuth { course, .. } => {
                constant +=
                    coefficient * past_arctangent(term.value(self.measured), course.vector(self.measured));
                (*coefficient, self.course(course))
            }
            Term::LnSide(_) | Term::LnSine(_) => {
                (*coefficient, format!(r"\ln {}", self.product(&Sum::of(term.clone()))))
            }
        };
        let mut terms: Vec<Signed> = sum.terms.iter().map(term).collect();
        terms.extend((constant != 0.0).then(|| quantity(constant)));
        terms
    }

    fn sum(self, sum: &Sum, angular: bool) -> String {
        signed_list(self.terms(sum, angular))
    }

    /// Of a sine or a cotangent.
    fn argument(self, angle: &Sum) -> String {
        match &self.terms(angle, true)[..] {
            [(sign, only)] if *sign == 1.0 => format!(" {only}"),
            terms => format!("({})", signed_list(terms.to_vec())),
        }
    }

    /// A product that would not fit a line, as a run of fractions between which a line may end.
    fn in_ratios(self, logarithm: &Sum) -> Option<String> {
        let [above, below] = [1.0, -1.0]
            .map(|sign| logarithm.terms.iter().filter(|(power, _)| power * sign > 0.0).collect::<Vec<_>>());
        let count = above.len().max(below.len());
        let ratio = |place: usize| {
            let terms = [&above, &below].into_iter().filter_map(|own| Some((*own.get(place)?).clone()));
            self.product(&Sum { terms: terms.collect(), constant: 0.0 })
        };
        let most = if self.substitutes { FIGURES_IN_A_FRACTION } else { LETTERS_IN_A_FRACTION };
        (count > most).then(|| (0..count).map(ratio).collect::<Vec<String>>().join(r" \cdot "))
    }

    fn product(self, logarithm: &Sum) -> String {
        let factors = |sign: f64| {
            let own = logarithm.terms.iter().filter(|(power, _)| power * sign > 0.0);
            let written = own.map(|(power, term)| {
                let factor = match term {
                    Term::LnSide(side) => self.side(*side),
                    Term::LnSine(of) => {
                        // A sliver of a triangle may have been measured inside out.
                        let is_negative = (of.value(self.measured) / RHO).sin() < 0.0;
                        format!(r"\sin{}", self.argument(&of.times(if is_negative { -1.0 } else { 1.0 })))
                    }
                    other => format!(r"\exp({})", self.sum(&Sum::of(other.clone()), false)),
                };
                if power.abs() == 1.0 { factor } else { format!("({factor})^{{{}}}", power.abs()) }
            });
            written.reduce(|product, factor| format!(r"{product} \cdot {factor}"))
        };
        let above = factors(1.0).unwrap_or_else(|| "1".into());
        factors(-1.0).map_or_else(|| above.clone(), |below| format!(r"\frac{{{above}}}{{{below}}}"))
    }
}

/// The half turns by which an azimuth along a vector exceeds the arctangent.
fn past_arctangent(azimuth: f64, vector: nalgebra::Complex<f64>) -> f64 {
    let arctangent = RHO * (vector.im / (vector.re + 0.0)).atan();
    HALF_TURN * ((azimuth - arctangent) / HALF_TURN).round()
}

fn factor(value: f64) -> String {
    let text = trimmed(value, LENGTH_DECIMALS - 1);
    if value < 0.0 { format!("({text})") } else { text }
}

fn angle(arcseconds: f64) -> String {
    let (sign, degrees, minutes, seconds) = sexagesimal(arcseconds, ANGLE_DECIMALS);
    let text = match (minutes, trim_zeros(&seconds)) {
        (0, "00") => format!(r"\text{{{degrees}°}}"),
        (_, seconds) => format!(r"\text{{{degrees}°{minutes:02}′{seconds}″}}"),
    };
    if sign.is_empty() { text } else { format!("(-{text})") }
}

pub fn signed_list(terms: impl IntoIterator<Item = Signed>) -> String {
    let mut text = String::new();
    for (coefficient, term) in terms {
        text += match (coefficient < 0.0, text.is_empty()) {
            (true, true) => "-",
            (true, false) => " - ",
            (false, true) => "",
            (false, false) => " + ",
        };
        if coefficient.abs() != 1.0 {
            text += &format!(r"{} \cdot ", coefficient.abs());
        }
        text += &term;
    }
    if text.is_empty() { "0".into() } else { text }
}
