//! The likely cause of a gross misfit or of a failure, where the geometry shows it.
//!
//! A slip is named only if undoing it makes the misfit vanish (`slips`), and an observation only if leaving
//! it out does (`blunders`). Both take trial adjustments, so nothing is tried on a network that fits. Weak
//! resections and twin names need no trial.

mod blunders;
mod curvature;
mod danger_circle;
mod misfit;
mod same_place;
mod slips;
mod twins;

use self::misfit::{Fit, Realm};
use crate::accuracy::Sensitivity;
use crate::accuracy::cleaned::Cleaned;
use crate::diagnostic::{Diagnostic, Failure, Fault};
use crate::estimate::Estimate;
use crate::estimate::rescue::Rescue;
use crate::model::{Model, Unknowns, start};
use crate::network::Network;

/// The failures that wrong values or names can bring about, by their codes or the starts of them.
fn is_geometric(diagnostic: &Diagnostic) -> bool {
    matches!(
        diagnostic.fault(),
        Fault::Diverged
            | Fault::NoStart { .. }
            | Fault::IllConditioned
            | Fault::ConditionsSingular
            | Fault::CoincidentPoints { .. }
            | Fault::AngleReversed { .. }
            | Fault::LooseCircle { .. }
            | Fault::LooseHeight { .. }
            | Fault::LooseHinge { .. }
            | Fault::LooseIsland { .. }
            | Fault::LoosePoints { .. }
            | Fault::LooseSlides { .. }
            | Fault::LooseTurns { .. }
            | Fault::HeldContradiction { .. }
    )
}

/// Warnings for a network with this least-squares solution. `rescue`, or `outliers` for a typed model, is asked
/// only after a misfit that is far off.
pub fn of_solution<'r>(
    sensitivity: &Sensitivity,
    estimate: &Estimate,
    rescue: &dyn Fn() -> Option<&'r Rescue>,
    outliers: &dyn Fn() -> Option<&'r Cleaned<'r>>,
) -> Vec<Diagnostic> {
    let mut causes = slips_of_solution(sensitivity, estimate, rescue, outliers);
    if let Some(curvature) = curvature::find(sensitivity.model, estimate) {
        // What explains a misfit comes before it, and mere advice after.
        let explains = matches!(curvature.fault(), Fault::FitsWhenReduced { .. });
        causes.insert(if explains { 0 } else { causes.len() }, curvature);
    }
    causes
}

fn slips_of_solution<'r>(
    sensitivity: &Sensitivity,
    estimate: &Estimate,
    rescue: &dyn Fn() -> Option<&'r Rescue>,
    outliers: &dyn Fn() -> Option<&'r Cleaned<'r>>,
) -> Vec<Diagnostic> {
    let (model, network) = (sensitivity.model, sensitivity.model.network);
    let mut causes = twins::find(network, Some((&model.unknowns, &estimate.state)));
    if network.design {
        return causes;
    }
    causes.extend(same_place::find(network, &model.unknowns, &estimate.state));
    causes.extend(danger_circle::find(network));
    let mut unexplained = Vec::new();
    for realm in Realm::BOTH {
        let fit = Fit::of(model, estimate, realm);
        let found = if fit.is_suspicious() {
            slips::find(network, &estimate.state, realm, Some(&fit))
        } else {
            Vec::new()
        };
        if fit.is_far_off() && found.is_empty() {
            unexplained
                .extend(misfit::worst_row(sensitivity, estimate, realm).map(|row| (row, fit.is_gross())));
        }
        causes.extend(found);
    }
    let Some(&(first, _)) = unexplained.first() else { return causes };
    let by_rescue = || blunders::find(model, slips::is_affordable(network).then(rescue)??);
    let of_network = network
        .typed
        .is_none()
        .then(|| blunders::single(model, first, estimate).or_else(by_rescue))
        .flatten();
    let of_model =
        network.typed.as_ref().and_then(|_| outliers()).filter(|own| blunders::leaves_fair_fit(own));
    let cleaned = of_network.as_ref().or(of_model);
    for (worst, is_gross) in unexplained {
        let realm_of = |row: usize| Realm::of(model.observation(row).kind);
        let mut named = cleaned.iter().flat_map(|cleaned| &cleaned.rows).copied();
        let row = named.find(|&row| realm_of(row) == realm_of(worst)).unwrap_or(worst);
        if realm_of(row) == Realm::Heights || reversed_angles(model).next().is_none() {
            causes.push(misfit::warning(model, estimate, row, is_gross));
        }
    }
    causes.extend(cleaned.iter().flat_map(|cleaned| unless_reversed(model, blunders::warnings(cleaned))));
    causes
}

fn reversed_angles<'m>(model: &'m Model) -> impl Iterator<Item = &'m Diagnostic> {
    model.warnings.iter().filter(|warning| matches!(warning.fault(), Fault::AngleReversed { .. }))
}

/// An angle that only wants turning round need not be left out.
fn unless_reversed(model: &Model, mut blunders: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let is_reversed = |own: &Diagnostic| {
        reversed_angles(model).any(|angle| (angle.line, &angle.points) == (own.line, &own.points))
    };
    blunders.retain(|own| !is_reversed(own));
    blunders.into_iter().skip_while(|own| matches!(own.fault(), Fault::BlunderRivals { .. })).collect()
}

/// An angle that looks reversed is a better lead than "the iteration diverged".
pub fn with_reversed_angles(model: &Model, failure: Failure) -> Failure {
    Failure::check(reversed_angles(model).chain(failure.faults()).cloned().collect()).err().unwrap_or(failure)
}

/// The same failure, with its likely causes first.
pub fn explain(network: &Network, failure: Failure) -> Failure {
    if network.typed.is_some() || !failure.faults().iter().any(is_geometric) {
        return failure;
    }
    let mut causes = twins::find(network, None);
    if !network.design {
        causes.extend(danger_circle::find(network));
    }
    if causes.is_empty() && !network.design && slips::is_affordable(network) {
        let state = start::find_quickly(network, &Unknowns::new(network)).state;
        causes = slips::find(network, &state, Realm::Plan, None);
    }
    if causes.is_empty() && failure.faults().iter().any(|fault| matches!(fault.fault(), Fault::Diverged)) {
        causes.extend(blunders_of(network).unwrap_or_default());
    }
    failure.preceded_by(causes)
}

fn blunders_of(network: &Network) -> Option<Vec<Diagnostic>> {
    let model = Model::new(network, true).ok()?;
    let cleaned = blunders::find(&model, &Rescue::new(&model, None)?)?;
    Some(unless_reversed(&model, blunders::warnings(&cleaned)))
}
