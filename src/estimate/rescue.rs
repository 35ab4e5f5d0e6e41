//! Estimates that do not pass through least squares, which a gross blunder folds or sends off for good.

use super::parametric::Parametric;
use super::{Estimate, lp};
use crate::algebra::max_abs;
use crate::model::{Model, fit, start};

#[derive(Clone)]
pub struct Rescue {
    /// Where most of the observations agree, whatever the others say.
    pub consensus: Estimate,
    /// The lowest minimum found at n = 1.
    pub least_moduli: Estimate,
}

/// Whether least squares is no safe start for another estimate.
pub fn is_spoiled(model: &Model, least_squares: &Estimate) -> bool {
    !least_squares.converged
        || max_abs(&fit::grossness_by_row(model, &least_squares.state, &least_squares.misfits)) > 1.0
}

/// The lowest of those that converged, or of all if none did. Among equals it is the first.
pub fn lowest(estimates: impl IntoIterator<Item = Estimate>) -> Option<Estimate> {
    let is_better = |own: &Estimate, best: &Estimate| match own.converged == best.converged {
        true => own.objective < best.objective * (1.0 - lp::LOWER),
        false => own.converged,
    };
    let finite = estimates.into_iter().filter(|estimate| estimate.objective.is_finite());
    finite.reduce(|best, own| if is_better(&own, &best) { own } else { best })
}

impl Rescue {
    pub fn new(model: &Model, least_squares: Option<&Estimate>) -> Option<Self> {
        let consensus = Estimate::at(model, &start::consensus(model.network, &model.unknowns, &model.start));
        let (given, mut scheme) = (Estimate::at(model, &model.start), Parametric::new(model));
        let starts = [&consensus, &given].into_iter().chain(least_squares.filter(|own| own.converged));
        let minima = starts.filter_map(|from| lp::least_moduli(&mut scheme, &model.weight, from).ok());
        Some(Self { least_moduli: lowest(minima)?, consensus })
    }
}
