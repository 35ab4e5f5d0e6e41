//! Estimates that do not pass through least squares, which a gross blunder folds or sends off for good.

use super::minimum::{COLD, minimise};
use super::parametric::Parametric;
use super::{Estimate, Form, Objective, lp};
use crate::algebra::max_abs;
use crate::model::{Model, fit, start};

/// Φ at n = 1 is often the same whether a blunder stays in its row or is shared with those in series, which bends the
/// network. The rows that the consensus rejects weigh this part less, which settles such a tie and nothing else.
const LEANING: f64 = 1e-4;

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
    /// A typed model has no points to build a consensus from.
    pub fn new(model: &Model, least_squares: Option<&Estimate>) -> Option<Self> {
        if model.chart.is_some() {
            return None;
        }
        let consensus = Estimate::at(model, &start::consensus(model.network, &model.unknowns, &model.start));
        let gross_rows = |estimate: &Estimate| -> Vec<bool> {
            let grossness = fit::grossness_by_row(model, &estimate.state, &estimate.misfits);
            grossness.into_iter().map(|part| part > 1.0).collect()
        };
        let rejected = gross_rows(&consensus);
        let weight = model
            .weight
            .unit_like()
            .map(|row, _, unit| if rejected[row] { unit * (1.0 - LEANING) } else { unit });
        let (objective, mut scheme) =
            (Objective::uniform(1.0, Form::Signed, &weight), Parametric::new(model));
        let mut search_from = |from: &Estimate| {
            let found = minimise(&mut scheme, objective.cost(), from, COLD).ok()?;
            Some(Estimate { objective: found.misfits.iter().map(|z| z.abs()).sum(), ..found })
        };
        let first = search_from(&consensus);
        // One that rejects what the consensus does is the one wanted, and from a folded start the search is long.
        let is_few = 2 * rejected.iter().filter(|&&is_gross| is_gross).count() <= model.redundancy();
        let is_found =
            is_few && first.as_ref().is_some_and(|own| own.converged && gross_rows(own) == rejected);
        let given = Estimate::at(model, &model.start);
        let others =
            [&given].into_iter().chain(least_squares.filter(|own| own.converged)).filter(|_| !is_found);
        Some(Self {
            least_moduli: lowest(first.into_iter().chain(others.filter_map(search_from)))?,
            consensus,
        })
    }
}
