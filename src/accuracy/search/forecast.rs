//! What a change of one exponent will do, without readjusting. Notation is that of `errors`.
//!
//! The rest of the network answers the changed row as a spring, so its new residual is the root of one equation, and
//! the other residuals follow along h = H·aᵀ. Its own new weight is a rank-one change of the inverse, by Sherman and
//! Morrison. The other weights change little, and count to the first order.

use super::errors::{Equations, Errors, curvature};
use crate::algebra::{DenseRows, dot};
use crate::estimate::{FLOOR, loss};

/// The part by which each of the two effects may be misjudged, in the trial's favour.
const DOUBT: f64 = 0.05;
/// A residual that changes by less than this part of itself changes its curvature in proportion.
const SMALL_CHANGE: f64 = 0.05;
/// Each step cuts the root's error at least tenfold.
const SPRING_STEPS: usize = 4;

/// ∂(Qxx + Qyy)/∂c, by row and point.
pub fn slopes(equations: &Equations, errors: &Errors) -> DenseRows {
    let (jacobian, responses) = (&equations.jacobian, &errors.responses);
    // A·Q
    let spread = jacobian
        .mul_many(&errors.normal.solve_many(&jacobian.transpose_mul_many(&errors.middle(), responses)));
    let mut slopes = DenseRows::zeros(jacobian.height(), equations.columns.len());
    for row in 0..jacobian.height() {
        let (own, spread, factor) =
            (responses.row(row), spread.row(row), errors.curvatures[row] * errors.variances[row]);
        let by_point =
            equations.by_point(|column| 2.0 * own[column] * (factor * own[column] - spread[column]));
        slopes.row_mut(row).iter_mut().zip(by_point).for_each(|(slope, value)| *slope = value);
    }
    slopes
}

/// What both changes of one row have in common.
pub struct Lever {
    pub row: usize,
    /// h by row.
    reach: Vec<f64>,
    /// By point: Σ H², and Σ H·(A·Q), along this row.
    own: Vec<f64>,
    crossed: Vec<f64>,
    /// a·Q·aᵀ
    variance: f64,
}

/// A row's new exponent, and the k that goes with it.
#[derive(Clone, Copy)]
pub struct Change {
    pub n: f64,
    pub variance: f64,
}

pub struct Forecast {
    /// Allowed by the geometry, and in balance.
    pub misfits: Vec<f64>,
    pub forces: Vec<f64>,
    /// The least that Qxx + Qyy may come to, by point.
    pub cofactors: Vec<f64>,
    /// r·μ²
    pub squares: f64,
}

/// The solution from which a change is made.
pub struct Present<'a> {
    pub exponents: &'a [f64],
    pub misfits: &'a [f64],
    pub forces: &'a [f64],
    pub errors: &'a Errors,
    pub slopes: &'a DenseRows,
}

impl Lever {
    pub fn new(equations: &Equations, errors: &Errors, row: usize) -> Self {
        let own = errors.responses.row(row);
        let reach = equations.model.without_held(equations.jacobian.mul(own));
        let weighted: Vec<f64> = errors.middle().iter().zip(&reach).map(|(m, h)| m * h).collect();
        let spread = errors.responses.combine(&weighted);
        Self {
            row,
            own: equations.by_point(|column| own[column] * own[column]).collect(),
            crossed: equations.by_point(|column| own[column] * spread[column]).collect(),
            variance: dot(&weighted, &reach),
            reach,
        }
    }

    /// `None` for a row that nothing checks: its exponent moves no residual.
    fn push(&self, present: &Present, n: f64) -> Option<f64> {
        let (z, force, h) = (present.misfits[self.row], present.forces[self.row], self.reach[self.row]);
        let redundancy = 1.0 - present.errors.curvatures[self.row] * h;
        if redundancy < crate::accuracy::quality::UNCHECKED || h <= 0.0 {
            return None;
        }
        // The root of z + κ·ψ(z) = pull, by Newton's method on logarithms, in which the left side is convex.
        let compliance = h / redundancy;
        let pull = z + compliance * force;
        let mut size = z.abs().max(f64::MIN_POSITIVE.sqrt());
        for _ in 0..SPRING_STEPS {
            let held = compliance * loss::power(n, size).slope;
            size *= (pull.abs() / (size + held)).powf((size + held) / (size + (n - 1.0) * held));
        }
        Some((size.copysign(pull) - z) / h).filter(|push| push.is_finite())
    }

    pub fn forecast(&self, present: &Present, Change { n, variance }: Change) -> Forecast {
        let Errors { curvatures, variances, .. } = present.errors;
        let (row, push) = (self.row, self.push(present, n).unwrap_or(0.0));
        let (mut misfits, mut forces) = (present.misfits.to_vec(), present.forces.to_vec());
        let (mut changes, mut squares) = (vec![0.0; misfits.len()], 0.0);
        for other in (0..misfits.len()).filter(|&other| variances[other] > 0.0) {
            let (z, moved, own_n) = (misfits[other], push * self.reach[other], present.exponents[other]);
            misfits[other] += moved;
            forces[other] += curvatures[other] * moved;
            squares += misfits[other].powi(2) / if other == row { variance } else { variances[other] };
            changes[other] = if other == row || z.abs().max((z + moved).abs()) < FLOOR {
                0.0
            } else if moved.abs() < SMALL_CHANGE * z.abs() {
                let part = moved / z;
                curvatures[other] * (own_n - 2.0) * part * (1.0 + 0.5 * (own_n - 3.0) * part)
            } else {
                curvature(own_n, z + moved) - curvatures[other]
            };
        }
        forces[row] -= push;

        let (old, new) = (curvatures[row], curvature(n, misfits[row]));
        let taken = (new - old) / (1.0 + (new - old) * self.reach[row]);
        let kept = (1.0 - taken * self.reach[row]).powi(2);
        let along =
            taken * taken * self.variance + kept * (new * new * variance - old * old * variances[row]);
        let of_others = present.slopes.combine(&changes);
        let cofactor = |(point, cofactor): (usize, &f64)| {
            let of_own = along * self.own[point] - 2.0 * taken * self.crossed[point];
            cofactor + of_own + of_others[point] - DOUBT * (of_own.abs() + of_others[point].abs())
        };
        let cofactors = present.errors.cofactors.iter().enumerate().map(cofactor).collect();
        Forecast { misfits, forces, cofactors, squares }
    }
}
