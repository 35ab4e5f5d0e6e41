//! Multi-criteria adjustment: a search for the exponents, one per observation, that lower the reported errors.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::{Estimate, Objective, Progress};
use crate::diagnostic::Result;
use crate::model::Model;

/// Enough for an exponent to go from 2 to either end of its range.
const MOST_PASSES: usize = 20;
/// Of the criterion, so that rounding noise does not count as a gain.
const LEAST_GAIN: f64 = 1e-7;
/// Exponents are held in tenths, so that steps of 0.1 do not drift.
const LEAST_TENTHS: i32 = 11;

/// What is lowered: the largest error of a point, the sum of their squares, or the largest times μ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Criterion {
    MaxM,
    SumM2,
    MaxMMu,
}

impl Criterion {
    /// From μ and each point's Qxx + Qyy.
    pub fn value(self, mu: f64, cofactors: &[f64]) -> f64 {
        let largest = || crate::algebra::max_abs(cofactors).sqrt();
        match self {
            Self::MaxM => mu * largest(),
            Self::SumM2 => mu * mu * cofactors.iter().sum::<f64>(),
            Self::MaxMMu => mu * mu * largest(),
        }
    }
}

/// Readjusts after a change of one exponent, and finds the criterion.
pub trait Trials {
    /// The criterion at the kept exponents, which `objective` has.
    fn settle(&mut self, objective: &Objective) -> Result<f64>;

    /// `objective` differs from the kept one in `row`. A trial under `bound` gives its criterion, and is held.
    fn attempt(&mut self, objective: &Objective, row: usize, bound: f64) -> Result<Option<f64>>;

    /// The trial held last becomes the kept one.
    fn keep(&mut self);

    /// As of the last `settle`.
    fn estimate(&self) -> &Estimate;
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct SearchPass {
    pub criterion: f64,
    pub changes: usize,
    pub exponents: Vec<f64>,
}

pub struct Search {
    pub estimate: Estimate,
    pub exponents: Vec<f64>,
    /// The start at n = 2, then every pass.
    pub passes: Vec<SearchPass>,
}

/// `model` already has mᵢ = μσᵢ for its deviations, and `objective` has every n at 2.
pub fn search(
    model: &Model,
    mut objective: Objective,
    most_exponent: f64,
    trials: &mut dyn Trials,
    progress: Progress,
) -> Result<Search> {
    let mut least = trials.settle(&objective)?;
    let mut passes =
        vec![SearchPass { criterion: least, changes: 0, exponents: objective.exponents.clone() }];
    let (count, range) = (objective.exponents.len(), LEAST_TENTHS..=(most_exponent * 10.0 + 1e-9) as i32);
    for pass in 0..MOST_PASSES {
        let mut changes = 0;
        for row in (0..count).filter(|&row| !model.is_held(row)) {
            let present = (objective.exponents[row] * 10.0).round() as i32;
            let mut kept = present;
            for tenths in [present + 1, present - 1].into_iter().filter(|tenths| range.contains(tenths)) {
                objective.exponents[row] = f64::from(tenths) / 10.0;
                if let Some(value) = trials.attempt(&objective, row, least * (1.0 - LEAST_GAIN))? {
                    (least, kept) = (value, tenths);
                }
            }
            objective.exponents[row] = f64::from(kept) / 10.0;
            if kept != present {
                trials.keep();
                changes += 1;
            }
            progress((pass * count + row + 1) as f64 / (MOST_PASSES * count) as f64);
        }
        if changes > 0 {
            least = trials.settle(&objective)?;
        }
        passes.push(SearchPass { criterion: least, changes, exponents: objective.exponents.clone() });
        if changes == 0 {
            break;
        }
    }
    Ok(Search { estimate: trials.estimate().clone(), exponents: objective.exponents, passes })
}
