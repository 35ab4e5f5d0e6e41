//! Residuals against what no measuring error reaches, whatever precision is claimed.

use crate::accuracy::Sensitivity;
use crate::diagnostic::{Diagnostic, Fault};
use crate::estimate::Estimate;
use crate::model::Model;
use crate::model::fit::{self, FAIR_MU, FAR_OFF_MU, grossness};
use crate::network::Kind;

/// Standardised residuals within this part of each other differ only by the iteration's last step.
const TIED: f64 = 1e-4;

/// A slip in the plan says nothing of the levelling, so the two are looked at apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Realm {
    Plan,
    Heights,
}

impl Realm {
    pub const BOTH: [Self; 2] = [Self::Plan, Self::Heights];

    pub fn of(kind: Kind) -> Self {
        if kind == Kind::Levelling { Self::Heights } else { Self::Plan }
    }

    fn rows<'a>(self, model: &'a Model) -> impl Iterator<Item = usize> + 'a {
        (0..model.rows.len()).filter(move |&row| Self::of(model.observation(row).kind) == self)
    }
}

/// How one realm of an adjusted network fits.
pub struct Fit {
    /// Of the worst residual.
    grossness: f64,
    /// The root of the realm's Φ over r, if its precisions are stated.
    mu: Option<f64>,
}

impl Fit {
    pub fn of(model: &Model, estimate: &Estimate, realm: Realm) -> Self {
        let (mut worst, mut squares, mut is_stated) = (0.0_f64, 0.0, true);
        for row in realm.rows(model) {
            let observation = model.observation(row);
            worst =
                worst.max(grossness(observation, estimate.misfits[row] * model.sigmas[row], &estimate.state));
            squares += estimate.misfits[row].powi(2);
            is_stated &= !observation.assumed;
        }
        Self { grossness: worst, mu: is_stated.then(|| (squares / model.redundancy().max(1) as f64).sqrt()) }
    }

    pub fn is_gross(&self) -> bool {
        self.grossness > 1.0
    }

    /// Worth a search for a blunder. Ten metres in a side of a kilometre leave no gross residual, yet are no error of
    /// measuring.
    pub fn is_far_off(&self) -> bool {
        self.is_gross() || self.mu.is_some_and(|mu| mu > FAR_OFF_MU)
    }

    /// Worth a search for a slip. Feet for metres in small height differences is not gross, yet far beyond σ.
    pub fn is_suspicious(&self) -> bool {
        self.is_gross() || (self.grossness > 0.1 && self.mu.is_some_and(|mu| mu > FAIR_MU * FAIR_MU))
    }

    /// Whether the misfit of `before` has vanished in this fit. A mere fall could be chance.
    pub fn cures(&self, before: Option<&Self>) -> bool {
        let is_fair = self.grossness < if self.mu.is_some_and(|mu| mu < FAIR_MU) { 1.0 } else { 0.5 };
        is_fair && before.is_none_or(|before| self.grossness < 0.1 * before.grossness)
    }
}

/// The row with the largest standardised residual, which is the one at fault if only one is.
/// Observations in series all have the same, and then the grossest residual decides.
pub fn worst_row(sensitivity: &Sensitivity, estimate: &Estimate, realm: Realm) -> Option<usize> {
    let model = sensitivity.model;
    let standardised = |row: usize| sensitivity.standardised(row, estimate.misfits[row]);
    let largest = realm.rows(model).map(standardised).fold(0.0, f64::max);
    let residual = |row: usize| estimate.misfits[row] * model.sigmas[row];
    let size = |row: usize| grossness(model.observation(row), residual(row), &estimate.state);
    let leading = realm.rows(model).filter(|&row| standardised(row) >= (1.0 - TIED) * largest);
    leading.max_by(|&a, &b| size(a).total_cmp(&size(b)))
}

pub fn warning(model: &Model, estimate: &Estimate, row: usize, is_gross: bool) -> Diagnostic {
    let fit::Mention { kind, number, points, line } = fit::Mention::of(model.network, model.rows[row]);
    let residual = estimate.misfits[row] * model.sigmas[row];
    let fit::Size { misfit, measure } = fit::Size::of(model.observation(row).kind, residual);
    match is_gross {
        true => Fault::GrossMisfit { kind, number, points, misfit, measure }.at(line),
        false => Fault::FarBeyondSigma { kind, number, points, misfit, measure }.at(line),
    }
}
