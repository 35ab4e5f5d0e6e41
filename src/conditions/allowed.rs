//! Allowed misclosures from stated tolerances, and the linear misclosure of a traverse that they judge.

use serde::Serialize;
use tsify::Tsify;

use super::formula::{Closure, Formula, Part};
use super::{Condition, ConditionKind};
use crate::algebra::dense::{self, Span};
use crate::algebra::{Constraints, SparseRows, add_scaled};
use crate::network::{Kind, Network, Observation, Weighting};

/// In metres.
#[derive(Clone, Copy, Debug, Serialize, Tsify)]
pub struct Traverse {
    pub length: f64,
    /// √(fx² + fy²) after the angular misclosures are shared among the angles, as on a traverse sheet.
    pub misclosure: f64,
}

/// A stated tolerance as it applies to one condition.
#[derive(Clone, Copy, Debug)]
pub enum Allowed {
    Flat(f64),
    /// `factor`·√`size`
    ByRoot {
        factor: f64,
        size: f64,
    },
    /// `length`/`denominator`
    Relative {
        length: f64,
        denominator: f64,
    },
}

impl Allowed {
    pub fn value(self) -> f64 {
        match self {
            Self::Flat(value) => value,
            Self::ByRoot { factor, size } => factor * size.sqrt(),
            Self::Relative { length, denominator } => length / denominator,
        }
    }
}

/// What the conditions of one list are judged with.
pub struct Rules<'a> {
    network: &'a Network,
    rows: &'a [usize],
    measured: Vec<f64>,
    /// With the angular conditions closed, if the list has a traverse.
    balanced: Vec<f64>,
}

fn is_sum_of_angles(condition: &Condition) -> bool {
    use ConditionKind::{Azimuth, Figure, Horizon, Sum};
    let is_of_angles = condition.formula().is_some_and(|formula| !formula.uses_sides_for_angles());
    matches!(condition.kind, Figure | Horizon | Sum | Azimuth)
        && is_of_angles
        && condition.variant != Some("resection")
}

/// The chain of a condition whose every side is measured, and what is compared at its end.
fn chain(condition: &Condition) -> Option<(&Closure, Part)> {
    let Formula::Closure(closure, part) = condition.formula()? else { return None };
    let is_measured =
        closure.reference.is_none() && closure.legs.iter().all(|leg| leg.ln_length.terms.len() == 1);
    (condition.variant == Some("traverse") || (*part == Part::Length && is_measured))
        .then_some((closure, *part))
}

impl<'a> Rules<'a> {
    pub fn new(
        network: &'a Network,
        rows: &'a [usize],
        reductions: &[f64],
        conditions: &[Condition],
    ) -> Self {
        let mut measured: Vec<f64> = rows.iter().map(|&index| network.observations[index].value).collect();
        add_scaled(&mut measured, 1.0, reductions);
        let mut rules = Self { network, rows, balanced: measured.clone(), measured };
        if conditions.iter().any(|condition| chain(condition).is_some()) {
            rules.balance_angles(conditions);
        }
        rules
    }

    fn observation(&self, row: usize) -> &Observation {
        &self.network.observations[self.rows[row]]
    }

    /// The least corrections that close the sums of angles: in a single traverse, equal shares.
    fn balance_angles(&mut self, conditions: &[Condition]) {
        let (mut span, mut coefficients, mut misclosures) = (Span::default(), Vec::new(), Vec::new());
        for formula in conditions.iter().filter(|own| is_sum_of_angles(own)).filter_map(Condition::formula) {
            let mut gradient = formula.gradient(&self.measured);
            for (row, value) in gradient.iter_mut().enumerate() {
                let Observation { kind, held, .. } = *self.observation(row);
                *value *= f64::from(!held && [Kind::Angle, Kind::Direction].contains(&kind));
            }
            if span.offer(gradient.clone(), 1e-6) {
                coefficients.push(gradient);
                misclosures.push(formula.value(&self.measured));
            }
        }
        let matrix = SparseRows::from_dense(&dense::from_rows(&coefficients, self.rows.len()));
        if let Some(closing) = Constraints::new(&matrix, &(0..misclosures.len()).collect::<Vec<usize>>()) {
            add_scaled(&mut self.balanced, 1.0, &closing.shortest_step(&misclosures));
        }
    }

    pub fn traverse(&self, condition: &Condition) -> Option<Traverse> {
        let (closure, part) = chain(condition)?;
        let along = |part: Part| Formula::Closure(closure.clone(), part).value(&self.balanced);
        Some(Traverse {
            length: closure.legs.iter().map(|leg| leg.length(&self.measured)).sum(),
            misclosure: match part {
                Part::Length => along(part).abs(),
                _ => along(Part::North).hypot(along(Part::East)),
            },
        })
    }

    /// The allowed misclosure, if a stated tolerance speaks of this condition.
    pub fn stated(&self, condition: &Condition) -> Option<Allowed> {
        let tolerances = self.network.tolerances;
        let measured: Vec<&Observation> = (condition.formula()?.rows().into_iter())
            .map(|row| self.observation(row))
            .filter(|observation| !observation.held)
            .collect();
        if is_sum_of_angles(condition) {
            let is_triangle = condition.kind == ConditionKind::Figure && condition.points.len() == 3;
            let by_count =
                || Some(Allowed::ByRoot { factor: tolerances.angle?, size: angle_count(&measured) });
            return tolerances.triangle.filter(|_| is_triangle).map(Allowed::Flat).or_else(by_count);
        }
        if condition.variant == Some("levelling") {
            let by = |tolerance: Option<f64>, size: fn(Weighting) -> Option<f64>| {
                let sizes =
                    measured.iter().map(|own| size(own.weighting).filter(|_| own.kind == Kind::Levelling));
                Some(Allowed::ByRoot { factor: tolerance?, size: sizes.sum::<Option<f64>>()? })
            };
            return by(tolerances.levelling, |own| own.kilometres)
                .or(by(tolerances.set_up, |own| own.set_ups));
        }
        Some(Allowed::Relative {
            denominator: tolerances.relative?.recip(),
            length: self.traverse(condition)?.length,
        })
    }
}

/// Two directions make one angle. The azimuths at the ends of a chain count only where there is nothing else.
fn angle_count(observations: &[&Observation]) -> f64 {
    let count =
        |kind: Kind| observations.iter().filter(|observation| observation.kind == kind).count() as f64;
    let angles = count(Kind::Angle) + count(Kind::Direction) / 2.0;
    if angles > 0.0 { angles } else { count(Kind::Azimuth) }
}
