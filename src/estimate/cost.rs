//! A loss under correlations, Φ = uᵀR⁻¹u, and the smoothed form of it that the descent minimises.
//!
//! Notation: W = R⁻¹; s = √(z² + ε²) stands in for |z|, and q = z/s for its sign; r = √ρ(s). Then u = r
//! (published) or q·r (signed), c = Σⱼ₌̸ᵢ Wᵢⱼuⱼ, and Φ = Σ Wᵢᵢρ + u·c. With R = E both forms are Σρ(z).

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::loss::{Growth, Loss, Rho};
use crate::algebra::{BlockMatrix, dot, rms};

/// The least curvature of a term, as a part of its weight in reweighting, ρ′/s. Off its corner |z| has none, and
/// a normal matrix must stay definite.
const LEAST_CURVATURE: f64 = 1e-12;
/// The same for a bounded loss, whose outliers all lack curvature: a step along them is then at most a thousand
/// times that of reweighting, which ten halvings undo.
const LEAST_BOUNDED_CURVATURE: f64 = 1e-3;
/// A rejected residual has no weight either. This is beside the curvature 2 of an accepted one.
const REJECTED_CURVATURE: f64 = 1e-8;
/// Added to a convex curvature, as a part of ρ/s²: in the published form the rest of it vanishes at z = 0.
const CONVEX_MARGIN: f64 = 1e-6;
/// An estimate of a sign that would leave (−1, 1) goes this part of the way to the bound, as in interior-point
/// methods.
const PART_TO_BOUND: f64 = 0.99;

/// Whether correlated residuals keep their signs in Φ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Form {
    #[default]
    Signed,
    Published,
}

/// Which Hessian to take where correlation makes the true one indefinite.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hessian {
    Exact,
    /// Without the negative part.
    Convex,
    /// That of reweighting, ρ′/s, for a bounded loss. Its steps never overshoot, so they stay in their basin.
    Reweighted,
}

/// Φ as a function of the standardised residuals.
#[derive(Clone, Copy)]
pub struct Cost<'a> {
    pub loss: &'a dyn Loss,
    pub form: Form,
    /// W
    pub weight: &'a BlockMatrix,
}

/// Φ near one z, term by term.
pub struct Expansion {
    pub value: f64,
    pub gradient: Vec<f64>,
    terms: Vec<Term>,
}

#[derive(Clone, Copy)]
struct Term {
    s: f64,
    q: f64,
    rho: Rho,
    u: f64,
    /// ∂u/∂z
    u_slope: f64,
    c: f64,
}

impl Cost<'_> {
    pub fn is_correlated(&self) -> bool {
        !self.weight.is_diagonal()
    }

    pub fn drops_signs(&self) -> bool {
        self.form == Form::Published && self.is_correlated()
    }

    pub fn is_least_squares(&self) -> bool {
        self.loss.is_square() && !self.drops_signs()
    }

    fn orders_at_zero(&self) -> impl Iterator<Item = f64> {
        (0..self.weight.size()).map(|row| self.loss.order_at_zero(row))
    }

    /// That of the sharpest term, or 2 if none is sharper than a square.
    pub fn least_order_at_zero(&self) -> f64 {
        self.orders_at_zero().fold(2.0, f64::min)
    }

    /// Whether Φ has a kink, or unbounded curvature, where a residual is zero.
    pub fn is_sharp(&self) -> bool {
        let is_correlated = self.is_correlated();
        self.drops_signs() || self.orders_at_zero().any(|order| order < 2.0 || (is_correlated && order > 2.0))
    }

    pub fn value(&self, misfits: &[f64]) -> f64 {
        if self.is_least_squares() {
            return dot(misfits, &self.weight.mul(misfits));
        }
        let least = f64::MIN_POSITIVE.sqrt();
        if self.is_correlated() {
            return self.expand(misfits, least).value;
        }
        let term = |(row, z): (usize, &f64)| self.loss.at(row, z.abs() + least).value;
        self.weight.mul(&misfits.iter().enumerate().map(term).collect::<Vec<f64>>()).iter().sum()
    }

    /// The size of z that smoothing and tolerances are parts of. A bounded loss keeps to σ whatever the blunders.
    pub fn scale(&self, misfits: &[f64]) -> f64 {
        match self.loss.growth() {
            Growth::Power => rms(misfits),
            Growth::Bounded => rms(misfits).min(1.0),
        }
    }

    /// `smoothing` is ε.
    pub fn expand(&self, misfits: &[f64], smoothing: f64) -> Expansion {
        let term = |(row, z): (usize, &f64)| {
            let s = (z * z + smoothing * smoothing).sqrt();
            self.term(row, s, z / s)
        };
        self.sum(misfits.iter().enumerate().map(term).collect())
    }

    /// Unsmoothed, but with every |z| at least `floor`.
    pub fn expand_floored(&self, misfits: &[f64], floor: f64) -> Expansion {
        let term = |(row, z): (usize, &f64)| self.term(row, z.abs().max(floor), z.signum());
        self.sum(misfits.iter().enumerate().map(term).collect())
    }

    #[inline]
    fn term(&self, row: usize, s: f64, q: f64) -> Term {
        let rho = self.loss.at(row, s);
        let root = root_of(rho);
        let (u, u_slope) = match self.form {
            Form::Signed => (q * root.value, (1.0 - q * q) * root.value / s + q * q * root.slope),
            Form::Published => (root.value, q * root.slope),
        };
        Term { s, q, rho, u, u_slope, c: 0.0 }
    }

    fn sum(&self, mut terms: Vec<Term>) -> Expansion {
        let (mut value, mut gradient) = (0.0, vec![0.0; terms.len()]);
        for (rows, block) in self.weight.blocks() {
            for (place, (&row, line)) in rows.iter().zip(block.chunks(rows.len())).enumerate() {
                let others = rows.iter().zip(line).filter(|(other, _)| **other != row);
                terms[row].c = others.map(|(&other, weight)| weight * terms[other].u).sum();
                let Term { q, rho, u, u_slope, c, .. } = terms[row];
                value += line[place] * rho.value + u * c;
                gradient[row] = line[place] * rho.slope * q + 2.0 * u_slope * c;
            }
        }
        Expansion { value, gradient, terms }
    }

    /// The Hessian in z, with `signs` in place of one factor q: the primal-dual linearisation of
    /// [Chan, Golub and Mulet](crate::bibliography), which does not overshoot near a kink.
    pub fn curvature(&self, at: &Expansion, signs: &[f64], hessian: Hessian) -> BlockMatrix {
        self.weight.map(|row, column, weight| {
            let Term { s, q, rho, u_slope, c, .. } = at.terms[row];
            let of_slopes = 2.0 * weight * u_slope * at.terms[column].u_slope;
            if row != column {
                return of_slopes;
            }
            // A term that is flatter at zero than a square has no kink to guard against.
            let sign_squared = if self.loss.order_at_zero(row) > 2.0 { q * q } else { signs[row] * q };
            let least = match (self.loss.growth(), hessian) {
                (Growth::Power, _) => LEAST_CURVATURE * rho.slope / s,
                (Growth::Bounded, Hessian::Reweighted) => rho.slope / s + REJECTED_CURVATURE,
                (Growth::Bounded, _) => LEAST_BOUNDED_CURVATURE * rho.slope / s + REJECTED_CURVATURE,
            };
            let own = weight * bend_in_z(rho, s, sign_squared).max(least);
            if c == 0.0 {
                return if hessian == Hessian::Convex { own.max(of_slopes) } else { own };
            }
            let root = root_of(rho);
            let u_bend = match self.form {
                Form::Signed => {
                    q * (3.0 * (1.0 - q * q) * (root.slope - root.value / s) / s + q * q * root.bend)
                }
                Form::Published => bend_in_z(root, s, signs[row] * q),
            };
            let exact = own + 2.0 * c * u_bend;
            match hessian {
                Hessian::Exact => exact,
                Hessian::Convex => exact.max(of_slopes + CONVEX_MARGIN * rho.value / (s * s)),
                Hessian::Reweighted => exact.max(own),
            }
        })
    }
}

/// r, r′ and r″.
#[inline]
fn root_of(rho: Rho) -> Rho {
    // A high power of a zero residual underflows, and then r has no slope either.
    if rho.value == 0.0 {
        return Rho::default();
    }
    let value = rho.value.sqrt();
    let slope = 0.5 * rho.slope / value;
    Rho { value, slope, bend: (0.5 * rho.bend - slope * slope) / value }
}

/// The second derivative by z of a function of s.
fn bend_in_z(function: Rho, s: f64, sign_squared: f64) -> f64 {
    function.slope / s * (1.0 - sign_squared) + function.bend * sign_squared
}

impl Expansion {
    /// q by row.
    pub fn signs(&self) -> Vec<f64> {
        self.terms.iter().map(|term| term.q).collect()
    }

    /// Newton's update of the sign estimates for a change of z, kept inside (−1, 1).
    pub fn update_signs(&self, signs: &mut [f64], change: &[f64]) {
        for ((sign, term), change) in signs.iter_mut().zip(&self.terms).zip(change) {
            let target = term.q + (1.0 - *sign * term.q) * change / term.s;
            *sign =
                if target.abs() < 1.0 { target } else { *sign + PART_TO_BOUND * (target.signum() - *sign) };
        }
    }
}
