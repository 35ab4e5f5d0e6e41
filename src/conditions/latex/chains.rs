//! Conditions on a chain of legs. A short chain is written out; a long one is a sum, with each leg defined after it.

use super::{LEGEND, Signed, Writer, angle, factor, past_arctangent, signed_list};
use crate::conditions::control::{Course, Ends};
use crate::conditions::formula::{Closure, Leg, Part, Side, Sum, Term, total};
use crate::diagnostic::decimals::trimmed;
use crate::network::units::{RHO, normalise, wrap};

/// Longer chains are written with Σ.
const WRITTEN_LEGS: usize = 6;
const FUNCTIONS: [&str; 2] = ["cos", "sin"];

impl Writer<'_> {
    pub(super) fn closure(self, closure: &Closure, part: Part) -> String {
        let Closure { legs, target, reference } = closure;
        let is_summed = legs.len() > WRITTEN_LEGS || reference.is_some();
        let increments = [0, 1].map(|axis| self.increments(legs, 0, axis, is_summed));
        let mut legend = Vec::new();
        let mut define = |letter: &str, legs: &[Leg], axis: usize, terms: &[Signed]| {
            let reached = total(legs, self.measured);
            legend.push(format!("{letter} = {}", signed_list(terms.to_vec())));
            if self.substitutes {
                factor(micrometres([reached.re, reached.im][axis]))
            } else {
                letter.to_owned()
            }
        };
        let axis = usize::from(part == Part::East);
        let terms = match (part, reference) {
            (Part::North | Part::East, None) => {
                [increments[axis].clone(), self.difference(target, axis, -1.0)].concat()
            }
            (Part::North | Part::East, Some((others, line))) => {
                let own = [0, 1].map(|axis| define([r"\xi", r"\eta"][axis], legs, axis, &increments[axis]));
                let other = [0, 1].map(|axis| {
                    let terms = self.increments(others, legs.len(), axis, true);
                    define([r"\xi_0", r"\eta_0"][axis], others, axis, &terms)
                });
                [vec![(1.0, self.fitted(own, other, line, axis))], self.difference(target, axis, -1.0)]
                    .concat()
            }
            (Part::Length | Part::Azimuth, _) => {
                let own = [0, 1].map(|axis| define([r"\xi", r"\eta"][axis], legs, axis, &increments[axis]));
                self.against_closing_line(closure, own, part)
            }
        };
        if self.substitutes {
            return signed_list(terms);
        }
        if is_summed {
            legend.extend(self.definitions(legs, 0));
            legend.extend(reference.iter().flat_map(|(others, _)| self.definitions(others, legs.len())));
        }
        [vec![signed_list(terms)], legend].concat().join(LEGEND)
    }

    /// The sum of the legs along an axis. `before` legs of another chain have the first numbers.
    fn increments(self, legs: &[Leg], before: usize, axis: usize, is_summed: bool) -> Vec<Signed> {
        let function = FUNCTIONS[axis];
        if is_summed && !self.substitutes {
            let (first, last) = (before + 1, before + legs.len());
            return vec![(1.0, format!(r"\sum_{{j={first}}}^{{{last}}} S_{{(j)}}\{function}\alpha_{{(j)}}"))];
        }
        let in_figures = |leg: &Leg| {
            let (length, azimuth) = (leg.length(self.measured), normalise(leg.azimuth.value(self.measured)));
            Some((1.0, format!(r"{}\{function} {}", trimmed(length, 5), angle(milliseconds(azimuth)))))
        };
        let in_letters =
            |leg: &Leg| match (self.product(&leg.ln_length), self.sum(&leg.azimuth, true).as_str()) {
                // A chain without orientation is laid off along its first side.
                (length, "0") => (axis == 0).then_some((1.0, length)),
                (length, azimuth) => Some((1.0, format!(r"{length}\{function}({azimuth})"))),
            };
        legs.iter()
            .filter_map(|leg| if self.substitutes { in_figures(leg) } else { in_letters(leg) })
            .collect()
    }

    /// Each leg's length and azimuth, from those of the leg before where that is shorter.
    fn definitions(self, legs: &[Leg], before: usize) -> Vec<String> {
        let mut definitions = Vec::new();
        for (place, leg) in legs.iter().enumerate() {
            let (number, last) = (before + place + 1, place.checked_sub(1).map(|place| &legs[place]));
            let step = |of: fn(&Leg) -> &Sum| last.map(|last| of(leg).clone().plus(-1.0, of(last)));
            let length =
                match step(|leg| &leg.ln_length).filter(|own| own.terms.len() < leg.ln_length.terms.len()) {
                    Some(ratio) => format!(r"S_{{({})}} \cdot {}", number - 1, self.product(&ratio)),
                    None => self.product(&leg.ln_length),
                };
            let azimuth = match step(|leg| &leg.azimuth) {
                Some(turn) => {
                    [vec![(1.0, format!(r"\alpha_{{({})}}", number - 1))], self.terms(&turn, true)].concat()
                }
                None => self.terms(&leg.azimuth, true),
            };
            definitions.push(format!("S_{{({number})}} = {length}"));
            definitions.push(format!(r"\alpha_{{({number})}} = {}", signed_list(azimuth)));
        }
        definitions
    }

    /// One component of a chain that is turned and scaled as another must be to fit its `line`.
    fn fitted(self, [x, y]: [String; 2], [x0, y0]: [String; 2], line: &Ends, axis: usize) -> String {
        let along = format!(r"{} \cdot ({x} \cdot {x0} + {y} \cdot {y0})", self.offset(line, axis));
        let across = format!(r"{} \cdot ({y} \cdot {x0} - {x} \cdot {y0})", self.offset(line, 1 - axis));
        format!(r"\frac{{{along} {} {across}}}{{{x0}^2 + {y0}^2}}", ['-', '+'][axis])
    }

    fn against_closing_line(self, closure: &Closure, [north, east]: [String; 2], part: Part) -> Vec<Signed> {
        let (target, known) = (closure.target, closure.target.vector(self.measured));
        if part == Part::Length {
            let side = if target.is_known() {
                Side::Known(micrometres(known.norm()))
            } else {
                Side::Between(target)
            };
            return vec![(1.0, format!(r"\sqrt{{{north}^2 + {east}^2}}")), (-1.0, self.side(side))];
        }
        let (reached, azimuth) = (total(&closure.legs, self.measured), normalise(RHO * known.arg()));
        let control = match target.is_known() {
            true => Term::Known(milliseconds(azimuth)),
            false => Term::Azimuth { course: Box::new(Course::Between(target)), near: azimuth },
        };
        let half_turns = past_arctangent(azimuth + wrap(RHO * reached.arg() - azimuth), reached);
        let rest = Sum { terms: vec![(-1.0, control)], constant: half_turns };
        [vec![(1.0, format!(r"\arctan\frac{{{east}}}{{{north}}}"))], self.terms(&rest, true)].concat()
    }
}

fn micrometres(length: f64) -> f64 {
    (length * 1e6).round() / 1e6
}

/// Of arc.
fn milliseconds(angle: f64) -> f64 {
    (angle * 1e3).round() / 1e3
}
