//! Variance components by kind of observation, by Förstner's rule: a kind's share of VᵀPV over its share of r.

use std::collections::BTreeMap;

use serde::Serialize;
use tsify::Tsify;

use super::Sensitivity;
use crate::algebra::BlockMatrix;
use crate::diagnostic::Result;
use crate::estimate::parametric::Parametric;
use crate::model::Model;
use crate::network::Kind;

const MOST_ROUNDS: usize = 50;
/// With less redundancy than this a kind says nothing about its own precision.
const LEAST_REDUNDANCY: f64 = 0.05;

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct VarianceComponent {
    pub kind: Kind,
    pub count: usize,
    pub redundancy: f64,
    /// Estimated over stated standard deviation; absent where the kind is not checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub factor: Option<f64>,
}

/// The first round, from the adjustment at hand.
pub fn components(model: &Model, residual_matrix: &BlockMatrix, misfits: &[f64]) -> Vec<VarianceComponent> {
    let weighted = model.weight.mul(misfits);
    let mut sums: BTreeMap<Kind, (usize, f64, f64)> = BTreeMap::new();
    for (row, observation) in model.observations().enumerate().filter(|(_, observation)| !observation.held) {
        let (count, redundancy, squares) = sums.entry(observation.kind.family()).or_default();
        *count += 1;
        *redundancy += residual_matrix.get(row, row);
        *squares += misfits[row] * weighted[row];
    }
    let component = |(kind, (count, redundancy, squares)): (Kind, (usize, f64, f64))| {
        let factor = (redundancy > LEAST_REDUNDANCY).then(|| (squares.max(0.0) / redundancy).sqrt());
        VarianceComponent { kind, count, redundancy, factor }
    };
    sums.into_iter().map(component).collect()
}

/// Reweights and readjusts until every kind's factor is 1, and returns the product of the factors.
pub fn iterate(model: &Model, mut total: Vec<VarianceComponent>) -> Result<Vec<VarianceComponent>> {
    for _ in 0..MOST_ROUNDS {
        let mut reweighted = model.clone();
        for (sigma, observation) in reweighted.sigmas.iter_mut().zip(model.observations()) {
            let component = total.iter().find(|component| component.kind == observation.kind.family());
            *sigma *= component.and_then(|component| component.factor).unwrap_or(1.0).max(1e-3);
        }
        let mut solver = Parametric::new(&reweighted);
        let estimate = solver.least_squares(&mut |_| {})?;
        let residual_matrix = Sensitivity::of_least_squares(solver, &estimate).residual_matrix().clone();
        let mut settled = true;
        for (total, round) in
            total.iter_mut().zip(components(&reweighted, &residual_matrix, &estimate.misfits))
        {
            let factor = round.factor.unwrap_or(1.0);
            settled &= (factor - 1.0).abs() < 1e-4;
            total.redundancy = round.redundancy;
            total.factor = total.factor.map(|so_far| so_far.max(1e-3) * factor);
        }
        if settled {
            break;
        }
    }
    Ok(total)
}
