//! Tests and reliability. Their theory is that of least squares, so they always use the n = 2 solution.

use serde::Serialize;
use tsify::Tsify;

use super::{Sensitivity, statistics};
use crate::algebra::BlockMatrix;
use crate::estimate::Estimate;
use crate::limits;
use crate::sorting::Sorting;

/// The chance of catching a blunder of the minimal detectable size: Baarda's usual choice.
const POWER: f64 = 0.8;
/// Below this redundancy nothing checks an observation, and its tests would divide noise by noise.
pub const UNCHECKED: f64 = 1e-6;

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct GlobalTest {
    /// VᵀPV
    pub statistic: f64,
    pub lower: f64,
    pub upper: f64,
    pub passed: bool,
}

/// Absent for an observation that nothing checks.
#[derive(Clone, Copy, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct ObservationTest {
    /// Baarda's standardised residual.
    pub w: f64,
    /// Pope's: w/μ.
    pub tau: f64,
    /// The allowed residual, in ″ or m.
    pub allowed: f64,
    /// The minimal detectable blunder, in ″ or m.
    pub detectable: f64,
    /// The most that such a blunder moves any point, in metres. Left out on large networks, and in typed models.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub effect: Option<f64>,
}

pub struct Quality {
    pub global: Option<GlobalTest>,
    pub baarda_limit: f64,
    pub pope_limit: f64,
    /// Some σ is a guess, and with it Baarda's w.
    assumed: bool,
    /// By row.
    pub tests: Vec<Option<ObservationTest>>,
}

pub fn assess(
    sensitivity: &Sensitivity,
    residual_matrix: &BlockMatrix,
    estimate: &Estimate,
    confidence: f64,
    tolerance_factor: f64,
) -> Quality {
    let model = sensitivity.model;
    let (redundancy, tail) = (model.redundancy(), (1.0 - confidence) / 2.0);
    let assumed = model.network.assumes_precision();
    let global = (redundancy > 0 && !model.network.design).then(|| {
        let [lower, upper] =
            [tail, 1.0 - tail].map(|probability| statistics::chi_squared(probability, redundancy));
        GlobalTest {
            statistic: estimate.objective,
            lower,
            upper,
            passed: (lower..=upper).contains(&estimate.objective),
        }
    });
    let baarda_limit = statistics::normal(1.0 - tail);
    let shift_to_detect = baarda_limit + statistics::normal(POWER);
    let mu = (estimate.objective / redundancy.max(1) as f64).sqrt();
    let weighted = model.weight.mul(&estimate.misfits);
    let (tested, residual_cofactors) =
        (model.weight.product(residual_matrix), residual_matrix.product(&model.correlation));
    let count = model.rows.len();
    let test = |row: usize| {
        let variance = tested.get(row, row);
        (variance > UNCHECKED).then(|| {
            let (w, detectable) = (weighted[row] / variance.sqrt(), shift_to_detect / variance.sqrt());
            let effect = (count <= limits::STUDY_OBSERVATIONS && model.chart.is_none()).then(|| {
                let response = sensitivity.response(row);
                let moved = |columns: &[Option<usize>; 3]| {
                    columns.iter().flatten().map(|&c| response[c].powi(2)).sum::<f64>()
                };
                detectable * model.unknowns.columns.iter().map(moved).fold(0.0, f64::max).sqrt()
            });
            ObservationTest {
                w,
                tau: if mu > 1e-6 { w / mu } else { 0.0 },
                allowed: tolerance_factor
                    * model.sigmas[row]
                    * residual_cofactors.get(row, row).max(0.0).sqrt(),
                detectable: detectable * model.sigmas[row],
                effect,
            }
        })
    };
    Quality {
        global,
        assumed,
        baarda_limit,
        pope_limit: statistics::pope(1.0 - tail, redundancy),
        tests: (0..count).map(test).collect(),
    }
}

impl Quality {
    /// The rows that fail Baarda's or Pope's test, worst first.
    pub fn suspects(&self) -> Vec<usize> {
        // With r = 1 every |τ| is exactly at its bound of 1, give or take rounding.
        let fails = |test: &ObservationTest| {
            (!self.assumed && test.w.abs() > self.baarda_limit)
                || test.tau.abs() > self.pope_limit * (1.0 + 1e-6)
        };
        let mut rows: Vec<(usize, f64)> = (self.tests.iter().enumerate())
            .filter_map(|(row, test)| Some((row, test.filter(fails)?.w.abs())))
            .collect();
        rows.order_by(|(_, a), (_, b)| b.total_cmp(a));
        rows.into_iter().map(|(row, _)| row).collect()
    }
}
