//! What an adjustment makes least: |z|ⁿ with an exponent for each row, or a robust loss.

use std::borrow::Cow;

use statrs::function::gamma::gamma;

use super::cost::{Cost, Form, Hessian};
use super::loss::{self, Growth, Loss, Rho, Robust};
use crate::algebra::BlockMatrix;

/// Of |z| in the published accuracy. Without it a zero residual would weigh infinitely for n under 2.
pub const FLOOR: f64 = 1e-3;
/// In the accuracy formulas, so that a point keeps an error when a loss rejects all that checks it.
const LEAST_WEIGHT: f64 = 1e-8;

#[derive(Clone)]
pub struct Objective<'a> {
    /// All 2 under a robust loss.
    pub exponents: Vec<f64>,
    pub robust: Option<Robust>,
    pub form: Form,
    /// R⁻¹, times the factors of normalised weights.
    pub weight: Cow<'a, BlockMatrix>,
    /// The weights are (c/σ)ⁿ, and not (1/σ)ⁿ.
    pub is_normalised: bool,
}

impl Loss for Objective<'_> {
    fn at(&self, row: usize, size: f64) -> Rho {
        match self.robust {
            Some(robust) => robust.at(size),
            None => loss::power(self.exponents[row], size),
        }
    }

    fn order_at_zero(&self, row: usize) -> f64 {
        self.exponents[row]
    }

    fn is_square(&self) -> bool {
        self.robust.is_none() && self.exponents.iter().all(|&n| n == 2.0)
    }

    fn growth(&self) -> Growth {
        if self.robust.is_some() { Growth::Bounded } else { Growth::Power }
    }
}

impl<'a> Objective<'a> {
    pub fn uniform(n: f64, form: Form, weight: &'a BlockMatrix) -> Self {
        Self {
            exponents: vec![n; weight.size()],
            robust: None,
            form,
            weight: Cow::Borrowed(weight),
            is_normalised: false,
        }
    }

    /// With the weights (c/σ)ⁿ of [H] 4.5.
    pub fn normalised(mut self) -> Self {
        self.is_normalised = true;
        let roots: Vec<f64> = (0..self.exponents.len()).map(|row| self.root_of_factor(row)).collect();
        self.weight = Cow::Owned(self.weight.map(|row, column, value| value * roots[row] * roots[column]));
        self
    }

    /// c^(n/2), where c² = n^(2/n)·Γ(3/n)/Γ(1/n) is the variance of errors with the density exp(−|z|ⁿ/n).
    pub fn root_of_factor(&self, row: usize) -> f64 {
        match self.exponents[row] {
            n if self.is_normalised && n != 2.0 => {
                (n.powf(2.0 / n) * gamma(3.0 / n) / gamma(n.recip())).powf(n / 4.0)
            }
            _ => 1.0,
        }
    }

    pub fn cost(&self) -> Cost<'_> {
        Cost { loss: self, form: self.form, weight: &self.weight }
    }

    pub fn value(&self, misfits: &[f64]) -> f64 {
        self.cost().value(misfits)
    }

    pub fn is_correlated(&self) -> bool {
        self.cost().is_correlated()
    }

    pub fn is_least_squares(&self) -> bool {
        self.cost().is_least_squares()
    }

    pub fn may_have_other_minima(&self) -> bool {
        let is_under_square = self.robust.is_some() || self.exponents.iter().any(|&n| n < 2.0);
        self.cost().drops_signs()
            || self.robust.is_some_and(Robust::redescends)
            || (self.is_correlated() && is_under_square)
    }

    /// The exponent of an Lp objective that has the same one in every row.
    pub fn common_exponent(&self) -> Option<f64> {
        let first = *self.exponents.first().filter(|_| self.robust.is_none())?;
        self.exponents.iter().all(|&n| n == first).then_some(first)
    }

    /// w by row, under a robust loss.
    pub fn robust_weights(&self, misfits: &[f64]) -> Option<Vec<f64>> {
        self.robust.map(|robust| misfits.iter().map(|&z| robust.weight(z).max(LEAST_WEIGHT)).collect())
    }

    /// C of the accuracy formulas: the Hessian with |z| floored, and n − 1 likewise. The second floor cancels
    /// when all exponents are 1. A robust loss has the weights of its last reweighting instead.
    pub fn accuracy_curvature(&self, misfits: &[f64], hessian: Hessian) -> BlockMatrix {
        if self.is_least_squares() {
            return self.weight.clone().into_owned();
        }
        if let Some(weights) = self.robust_weights(misfits) {
            return self.weight.map(|row, column, value| value * (weights[row] * weights[column]).sqrt());
        }
        let at = self.cost().expand_floored(misfits, FLOOR);
        let floored = |(sign, &n): (f64, &f64)| if n < 1.0 + FLOOR { sign * (1.0 - FLOOR) } else { sign };
        let signs: Vec<f64> = at.signs().into_iter().zip(&self.exponents).map(floored).collect();
        self.cost().curvature(&at, &signs, hessian)
    }
}
