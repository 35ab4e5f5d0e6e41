//! Levenberg and Marquardt's method, for coordinates that may be far off and observations that may be wrong.

use crate::algebra::{BlockMatrix, NormalEquations, NormalPattern, add_scaled, median};
use crate::model::Linearised;

/// Of the diagonal: at first, when it no longer holds back even a long chain, and when no step is left to try.
const FIRST_DAMPING: f64 = 1e-4;
const SLIGHT_DAMPING: f64 = 1e-7;
const LEAST_DAMPING: f64 = 1e-12;
const MOST_DAMPING: f64 = 1e4;
/// Of a typical coordinate's diagonal, for one that nothing depends on yet, as a height among level lines.
const LEAST_STIFFNESS: f64 = 1e-3;
/// A start that is still falling after so many steps is sliding into a degenerate figure.
const MOST_STEPS: usize = 50;
/// Of the cost.
const SMALL_GAIN: f64 = 1e-4;

/// Cauchy's loss: z² up to about `scale`, and only its logarithm beyond.
#[derive(Clone, Copy)]
pub struct Fitting {
    pub scale: f64,
    /// A gain that no longer matters.
    pub enough: f64,
}

impl Fitting {
    pub fn cost(self, misfits: impl IntoIterator<Item = f64>) -> f64 {
        self.scale.powi(2) * misfits.into_iter().map(|z| (z / self.scale).powi(2).ln_1p()).sum::<f64>()
    }

    /// The first `coordinates` of the unknowns are metres. Returns the number of rows that were evaluated.
    pub fn minimise(
        self,
        unknowns: &mut Vec<f64>,
        coordinates: usize,
        equations: &mut dyn FnMut(&[f64]) -> Linearised,
    ) -> usize {
        let mut at = equations(unknowns);
        let (rows, mut cost) = (at.misfits.len(), self.cost(at.misfits.iter().copied()));
        let unit = BlockMatrix::unit(rows);
        let pattern =
            (cost > self.enough).then(|| NormalPattern::new(&at.jacobian, unit.pattern())).flatten();
        let Some(mut normal) = pattern.map(NormalEquations::new) else { return rows };
        let (mut damping, mut steps) = (FIRST_DAMPING, 0);
        while steps < MOST_STEPS && damping < MOST_DAMPING {
            steps += 1;
            let weight = unit.map(|row, _, _| (1.0 + (at.misfits[row] / self.scale).powi(2)).recip());
            normal.assemble(&at.jacobian, &weight);
            let diagonal = normal.diagonal();
            let least = LEAST_STIFFNESS * median(diagonal[..coordinates].to_vec()).unwrap_or(0.0);
            for (unknown, entry) in diagonal.into_iter().enumerate() {
                let stiffness = entry + if unknown < coordinates { least } else { 0.0 };
                normal.add_to_diagonal(unknown, if stiffness > 0.0 { damping * stiffness } else { 1.0 });
            }
            let mut moved = unknowns.clone();
            if normal.factorise() {
                add_scaled(
                    &mut moved,
                    -1.0,
                    &normal.solve(&at.jacobian.transpose_mul(&weight.mul(&at.misfits))),
                );
            }
            let there = equations(&moved);
            let gain = cost - self.cost(there.misfits.iter().copied());
            let is_small = gain.abs() < self.enough + SMALL_GAIN * cost;
            if gain > 0.0 {
                (*unknowns, at, cost) = (moved, there, cost - gain);
            }
            if cost < self.enough || (is_small && (damping <= SLIGHT_DAMPING || gain <= 0.0)) {
                break;
            }
            damping = match gain > 0.0 {
                true if is_small => LEAST_DAMPING,
                true => (0.03 * damping).max(LEAST_DAMPING),
                false => (20.0 * damping).max(SLIGHT_DAMPING),
            };
        }
        rows * (steps + 1)
    }
}
