//! How each coefficient of a named condition comes about, in figures. They are in arcseconds and metres.

use super::{Signed, Writer, angle, factor, signed_list};
use crate::conditions::formula::{Closure, Formula, Part, Side, Sum, Term, opposite_angle};
use crate::diagnostic::decimals::trimmed;
use crate::network::units::{RHO, normalise};

/// ρ″, to the digits that a coefficient needs.
const RHO_TEXT: &str = "206265";

impl Writer<'_> {
    /// The derivative by one row. Where it has no short formula, it is shown as a difference.
    pub fn coefficient(self, formula: &Formula, row: usize) -> String {
        let terms = match formula {
            Formula::Sum(sum) => self.by_terms(sum, row, Self::of_addend),
            Formula::Product(logarithm) => self.by_terms(logarithm, row, Self::of_factor),
            Formula::Closure(
                closure @ Closure { reference: None, .. },
                part @ (Part::North | Part::East),
            ) => self.of_chain(closure, *part, row),
            Formula::Closure(..) => None,
        };
        terms.map_or_else(|| self.by_difference(formula, row), signed_list)
    }

    pub fn by_difference(self, formula: &Formula, row: usize) -> String {
        let step = if self.network.observations[self.rows[row]].kind.is_angular() { 1.0 } else { 0.01 };
        let [above, below] = [step, -step].map(|change| {
            let mut values = self.measured.to_vec();
            values[row] += change;
            factor(formula.value(&values))
        });
        format!(r"\frac{{{above} - {below}}}{{2 \cdot {step}}}")
    }

    fn by_terms(
        self,
        sum: &Sum,
        row: usize,
        of: fn(Self, &Term, usize) -> Option<Signed>,
    ) -> Option<Vec<Signed>> {
        let own = sum.terms.iter().filter(|(_, term)| term.rows().contains(&row));
        own.map(|(multiple, term)| of(self, term, row).map(|(sign, text)| (sign * multiple, text))).collect()
    }

    fn slope(self, sum: &Sum, row: usize) -> f64 {
        let mut gradient = vec![0.0; self.measured.len()];
        sum.add_gradient(self.measured, 1.0, &mut gradient);
        gradient[row]
    }

    fn of_addend(self, term: &Term, row: usize) -> Option<Signed> {
        match term {
            Term::Observed(_) | Term::Length(Side::Measured(_)) => Some((1.0, "1".into())),
            // Butler's formula.
            Term::FromSides(sides) => {
                let [a, b, c] = sides.map(|side| side.value(self.measured));
                let opposite = |a: f64, b: f64, c: f64| figure(RHO * opposite_angle(a, b, c));
                let [a_text, b_text, c_text] = [a, b, c].map(|side| trimmed(side, 4));
                let common = format!(
                    r"\frac{{{RHO_TEXT} \cdot {a_text}}}{{{b_text} \cdot {c_text} \cdot \sin {}}}",
                    opposite(a, b, c)
                );
                Some(match sides.iter().position(|&side| side == Side::Measured(row))? {
                    0 => (1.0, common),
                    1 => (-1.0, format!(r"{common} \cdot \cos {}", opposite(c, a, b))),
                    _ => (-1.0, format!(r"{common} \cdot \cos {}", opposite(b, a, c))),
                })
            }
            _ => None,
        }
    }

    fn of_factor(self, term: &Term, row: usize) -> Option<Signed> {
        match term {
            Term::LnSide(Side::Measured(_)) => {
                Some((1.0, format!(r"\frac{{{RHO_TEXT}}}{{{}}}", factor(self.measured[row]))))
            }
            Term::LnSine(of) => {
                let (cotangent, slope) =
                    (format!(r"\cot {}", figure(of.value(self.measured))), self.slope(of, row));
                let is_plain = slope.abs() == 1.0;
                Some((
                    slope.signum(),
                    if is_plain { cotangent } else { format!(r"{} \cdot {cotangent}", factor(slope.abs())) },
                ))
            }
            _ => None,
        }
    }

    /// An angle swings the legs after it, and in a triangulation stretches them too.
    fn of_chain(self, closure: &Closure, part: Part, row: usize) -> Option<Vec<Signed>> {
        let is_east = part == Part::East;
        let is_angle = self.network.observations[self.rows[row]].kind.is_angular();
        let mut terms: Vec<Signed> = Vec::new();
        for leg in &closure.legs {
            let vector = leg.vector(self.measured);
            let [along, across] = if is_east { [vector.im, vector.re] } else { [vector.re, -vector.im] };
            let [stretch, swing] = [RHO * self.slope(&leg.ln_length, row), self.slope(&leg.azimuth, row)];
            if !is_angle && (stretch != 0.0 || swing != 0.0) {
                let is_own_side = swing == 0.0 && leg.ln_length == Sum::of(Term::LnSide(Side::Measured(row)));
                let cosine = format!(
                    r"\{} {}",
                    if is_east { "sin" } else { "cos" },
                    figure(leg.azimuth.value(self.measured))
                );
                terms.push(is_own_side.then_some((1.0, cosine))?);
                continue;
            }
            let stretched = format!(
                r"{} \cdot {}",
                trimmed(along.abs(), 5),
                trimmed(stretch.abs(), if stretch.abs() < 0.01 { 10 } else { 6 })
            );
            terms.extend((stretch != 0.0).then(|| ((along * stretch).signum(), stretched)));
            terms.extend(
                (swing != 0.0).then(|| ((across * swing).signum(), trimmed((across * swing).abs(), 5))),
            );
        }
        let is_whole = !terms.is_empty() && closure.target.rows().all(|own| own != row);
        is_whole.then(|| {
            if is_angle {
                vec![(1.0, format!(r"\frac{{{}}}{{{RHO_TEXT}}}", signed_list(terms)))]
            } else {
                terms
            }
        })
    }
}

/// An angle to a tenth of a second.
fn figure(arcseconds: f64) -> String {
    angle((normalise(arcseconds) * 10.0).round() / 10.0)
}
