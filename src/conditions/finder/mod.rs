//! Finds the named conditions of any network from its graph.
//!
//! Azimuths of rays, logarithms of sides, heights and coordinates are each a potential on a graph whose
//! links are observations and control. A condition is a cycle in one of those graphs.

mod angular;
mod closures;
mod differences;
mod graph;
mod plan;
mod poles;
mod resections;

use self::plan::{Plan, Reach};
use super::formula::Formula;
use super::{Condition, ConditionKind, Source};
use crate::algebra::dense::Span;
use crate::algebra::max_abs;
use crate::model::{Model, Reductions, State, equation};
use crate::network::units::RHO;
use crate::network::{Network, Observation, Parameter};
use crate::sorting::Sorting;

/// Candidates of one sort are taken in rounds, the clearly independent ones first. The sines are of the
/// angle between a row and those already kept; past the last, a row of B* is the better choice.
const NOVELTY_ROUNDS: [f64; 3] = [0.3, 0.03, 0.002];

/// Larger networks are offered one independent set, not every condition.
const OFFERED_OBSERVATIONS: usize = 60;

/// The observations to search. `state` tells left from right, judges independence and gives the reductions.
pub struct Survey<'a> {
    pub network: &'a Network,
    pub rows: &'a [usize],
    /// On the plane.
    pub measured: Vec<f64>,
    pub state: &'a State,
    pub reductions: Reductions<'a>,
}

impl<'a> Survey<'a> {
    pub fn new(network: &'a Network, rows: &'a [usize], measured: &[f64], state: &'a State) -> Self {
        let reductions = Reductions::at(state);
        let reduced = |(&index, value): (&usize, &f64)| value + reductions.of(&network.observations[index]);
        Self { network, rows, measured: rows.iter().zip(measured).map(reduced).collect(), state, reductions }
    }

    pub fn of(model: &'a Model, state: &'a State) -> Self {
        Self::new(model.network, &model.rows, &model.measured, state)
    }

    fn observations(&self) -> impl Iterator<Item = (usize, &'a Observation)> + '_ {
        self.rows.iter().map(|&index| &self.network.observations[index]).enumerate()
    }

    /// Values that fit together exactly, at which dependent conditions are exactly dependent.
    fn consistent_values(&self) -> Vec<f64> {
        let fitted = |(row, observation): (usize, &Observation)| {
            let computed = self.reductions.computed(observation);
            self.measured[row] + equation::misfit(observation.kind, computed, self.measured[row])
        };
        self.observations().map(fitted).collect()
    }

    /// An unknown scale or constant can close such a misclosure alone, so it is no condition.
    fn hangs_on_instrument(&self, gradient: &[f64], values: &[f64]) -> bool {
        self.network.estimated.iter().any(|&parameter| {
            let rows = self.observations().filter(|(_, own)| parameter.acts_on(own));
            let terms: Vec<f64> = rows
                .map(|(row, _)| gradient[row] * if parameter == Parameter::Scale { values[row] } else { 1.0 })
                .collect();
            terms.iter().sum::<f64>().abs() > 1e-6 * max_abs(&terms)
        })
    }

    /// Each named condition's row of B in units of σ, at consistent values; all zero if it says nothing.
    pub fn standardiser(&self) -> impl Fn(&Condition) -> Vec<f64> + '_ {
        let values = self.consistent_values();
        move |condition| {
            let Some(formula) =
                condition.formula().filter(|formula| formula.value(&self.measured).is_finite())
            else {
                return vec![0.0; values.len()];
            };
            let gradient = formula.gradient(&values);
            // Terms that cancel identically leave rounding noise, which would pass for a new direction.
            let usual = |row: usize, o: &Observation| {
                if condition.angular && o.kind.is_length() { RHO / values[row] } else { 1.0 }
            };
            let vanishes = self.observations().all(|(row, o)| gradient[row].abs() < 1e-7 * usual(row, o))
                || self.hangs_on_instrument(&gradient, &values)
                || !max_abs(&formula.gradient(&self.measured)).is_finite();
            self.observations().map(|(row, o)| if vanishes { 0.0 } else { gradient[row] * o.sigma }).collect()
        }
    }
}

fn named(
    kind: ConditionKind,
    variant: Option<&'static str>,
    points: Vec<usize>,
    formula: Formula,
) -> Condition {
    let angular = formula.is_angular()
        && !matches!(kind, ConditionKind::Loop | ConditionKind::Line | ConditionKind::Side);
    Condition { kind, variant, points, angular, source: Source::Named(formula) }
}

type Tier = fn(&Plan) -> Vec<Condition>;

/// Simplest first.
const TIERS: [Tier; 6] = [
    angular::at_stations,
    angular::triangles,
    angular::cycles,
    poles::find,
    angular::side_cycles,
    closures::find,
];

/// An independent, well-conditioned set of at most `wanted` named conditions, and the span of its rows.
pub fn independent(survey: &Survey, wanted: usize) -> (Vec<Condition>, Span) {
    let standardise = survey.standardiser();
    let (mut kept, mut span) = (Vec::new(), Span::default());
    let mut take = |candidates: Vec<Condition>| {
        let mut left: Vec<(Vec<f64>, Condition)> =
            candidates.into_iter().map(|c| (standardise(&c), c)).collect();
        let mut taken = vec![false; left.len()];
        for least in NOVELTY_ROUNDS {
            for ((row, _), taken) in
                left.iter_mut().zip(&mut taken).filter(|(candidate, _)| !candidate.0.is_empty())
            {
                let novelty = if span.rank() < wanted { span.novelty(row) } else { 0.0 };
                if novelty > least {
                    span.add(std::mem::take(row));
                    *taken = true;
                } else if novelty < NOVELTY_ROUNDS[2] {
                    row.clear();
                }
            }
        }
        kept.extend(
            left.into_iter().zip(taken).filter(|candidate| candidate.1).map(|candidate| candidate.0.1),
        );
        span.rank() >= wanted
    };
    let _complete = take(differences::find(survey))
        || [Reach::Observed, Reach::ControlSides, Reach::AnglesFromSides, Reach::Resections].into_iter().any(
            |reach| {
                let plan = Plan::new(survey, reach);
                TIERS.iter().any(|tier| take(tier(&plan)))
            },
        );
    kept.order_by_key(|condition| condition.kind);
    (kept, span)
}

/// Every distinct condition that a student might pick, dependent ones included.
pub fn offered(survey: &Survey, wanted: usize) -> Vec<Condition> {
    if survey.rows.len() > OFFERED_OBSERVATIONS {
        return independent(survey, wanted).0;
    }
    let plan = Plan::new(survey, Reach::Observed);
    let mut all = differences::find(survey);
    for tier in [angular::triangles, angular::quadrangles, angular::at_stations, poles::find] {
        all.extend(tier(&plan));
    }
    all.extend(independent(survey, wanted).0);
    let standardise = survey.standardiser();
    let mut seen: Vec<Span> = Vec::new();
    all.retain(|condition| {
        let (row, mut alone) = (standardise(condition), Span::default());
        let distinct = seen.iter().all(|other| other.novelty(&row) > 1e-6) && alone.offer(row, 0.5);
        seen.extend(distinct.then_some(alone));
        distinct
    });
    all.order_by_key(|condition| condition.kind);
    all
}
