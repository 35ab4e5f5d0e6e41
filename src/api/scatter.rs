//! What the expected errors of a run are reckoned from.

use super::run::Run;
use crate::accuracy::cleaned::Cleaned;
use crate::accuracy::{Scatter, Sensitivity};

pub struct Basis<'a> {
    /// Blunders that the estimate rejects do not scatter it, so they count neither in the unit error nor as checks.
    cleaned: Option<Cleaned<'a>>,
    /// The errors of the observations, in units of their stated σ.
    pub unit_error: f64,
}

impl Basis<'_> {
    pub fn has_rejected_blunders(&self) -> bool {
        self.cleaned.is_some()
    }

    /// That of least squares without the rejected blunders, if there are any.
    pub fn sensitivity(&self) -> Option<Sensitivity<'_>> {
        let Cleaned { model, least_squares, .. } = self.cleaned.as_ref()?;
        Sensitivity::linearised_at(model, &least_squares.state).ok().map(|(sensitivity, _)| sensitivity)
    }
}

impl<'a> Run<'a> {
    pub(crate) fn scatter_basis(&self, is_a_posteriori: bool) -> Basis<'a> {
        let cleaned = Cleaned::of_rejected(self.model, &self.objective, &self.estimate);
        let estimated = cleaned.as_ref().map(Cleaned::unit_error).or(self.least_squares_mu());
        Basis { unit_error: estimated.filter(|_| is_a_posteriori).unwrap_or(1.0), cleaned }
    }

    /// `cleaned` is the basis's own sensitivity.
    pub(crate) fn scatter<'s>(&'s self, basis: &Basis, cleaned: Option<&'s Sensitivity<'s>>) -> Scatter<'s> {
        let level = basis.unit_error / self.unit_of_estimate();
        Scatter::new(cleaned.unwrap_or(&self.sensitivity), &self.objective, basis.unit_error, level)
    }
}
