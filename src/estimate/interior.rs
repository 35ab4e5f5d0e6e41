//! Minimises Σ|z|ⁿ within one linearisation, for independent rows with n at or near 1, by the interior-point method
//! of [Mehrotra](crate::bibliography).
//!
//! Notation: z = u − v with u, v > 0, and t = u + v stands in for |z|; g = n·tⁿ⁻¹ and h = g′. The force y is in
//! balance, Aᵀy = 0, and has the slacks s = g − y and w = g + y. At the minimum u·s = v·w = 0. Each step is Newton's
//! towards a smaller common value of those products; with u, v, s and w eliminated it is one reweighted adjustment.

use super::chords::LEAST_EXPONENT;
use super::descent::Descent;
use super::loss::{self, Growth};
use super::{Cost, Precision, Scheme};
use crate::algebra::{BlockMatrix, median};

/// Three times what 6,000 rows take.
const MOST_STEPS: usize = 60;
/// A step stops this short of a bound.
const PART_TO_BOUND: f64 = 0.995;
/// The first u and v are this part of a typical |z| inside their bounds.
const FIRST_MARGIN: f64 = 0.5;
/// After a relinearisation no product is left under this part of their mean, or its row would block the steps.
const LEAST_PRODUCT: f64 = 0.01;
/// Of the mean |z|. If relinearising moves the residuals by more, the old slacks are no better than new ones.
const SAME_PROBLEM: f64 = 1e-3;

#[derive(Clone, Copy, Default)]
struct Row {
    u: f64,
    v: f64,
    s: f64,
    w: f64,
}

impl Row {
    fn products(self) -> f64 {
        self.u * self.s + self.v * self.w
    }

    fn moved(self, change: Self, lengths: Lengths) -> Self {
        let Lengths { primal, dual } = lengths;
        Self {
            u: self.u + primal * change.u,
            v: self.v + primal * change.v,
            s: self.s + dual * change.s,
            w: self.w + dual * change.w,
        }
    }
}

/// Parts of a step: for u and v, and for s and w.
#[derive(Clone, Copy)]
struct Lengths {
    primal: f64,
    dual: f64,
}

/// One row's equations, linearised.
struct Tangent {
    g: f64,
    /// s/u and w/v.
    ratios: [f64; 2],
    h: f64,
    /// 4h + s/u + w/v
    divisor: f64,
}

/// From a gradient and a curvature to the change of z.
type Solve<'a> = dyn FnMut(&[f64], &BlockMatrix) -> Option<Vec<f64>> + 'a;

/// The search, which goes on from its slacks after a relinearisation.
#[derive(Default)]
pub struct Interior {
    rows: Vec<Row>,
}

/// tⁿ with its derivatives.
fn term(cost: Cost, row: usize, t: f64) -> loss::Rho {
    let (rho, weight) = (cost.loss.at(row, t), cost.weight.get(row, row));
    loss::Rho { value: weight * rho.value, slope: weight * rho.slope, bend: weight * rho.bend }
}

impl Interior {
    pub fn suits(cost: Cost) -> bool {
        let is_low = |row: usize| cost.loss.order_at_zero(row) <= LEAST_EXPONENT;
        cost.loss.growth() == Growth::Power && !cost.is_correlated() && (0..cost.weight.size()).all(is_low)
    }

    fn gap(&self) -> f64 {
        self.rows.iter().map(|row| row.products()).sum()
    }

    fn begin(&mut self, cost: Cost, misfits: &[f64]) {
        let mean = misfits.iter().map(|z| z.abs()).sum::<f64>() / misfits.len() as f64;
        let moved = |(row, z): (&Row, &f64)| (z - (row.u - row.v)).abs();
        let moves: Vec<f64> = self.rows.iter().zip(misfits).map(moved).collect();
        let around =
            |z: f64, margin: f64| Row { u: z.max(0.0) + margin, v: (-z).max(0.0) + margin, s: 0.0, w: 0.0 };
        if moves.is_empty() || moves.iter().sum::<f64>() > SAME_PROBLEM * mean * moves.len() as f64 {
            let typical = median(misfits.iter().map(|z| z.abs()).collect()).unwrap_or(0.0).max(0.1 * mean);
            let first = |(index, &z): (usize, &f64)| {
                let row = around(z, FIRST_MARGIN * typical);
                // The slacks that make both products equal.
                let share = 2.0 * term(cost, index, row.u + row.v).slope / (row.u + row.v);
                Row { s: share * row.v, w: share * row.u, ..row }
            };
            self.rows = misfits.iter().enumerate().map(first).collect();
            return;
        }
        for ((row, &z), moved) in self.rows.iter_mut().zip(misfits).zip(moves) {
            *row = Row { s: row.s, w: row.w, ..around(z, row.u.min(row.v).max(moved)) };
        }
        let least = LEAST_PRODUCT * self.gap() / (2 * misfits.len()) as f64;
        for row in &mut self.rows {
            // The smaller factor of a product gives way.
            let margin = (least / row.s.max(row.w) - row.u.min(row.v)).max(0.0);
            (row.u, row.v) = (row.u + margin, row.v + margin);
            (row.s, row.w) = (row.s.max(least / row.u), row.w.max(least / row.v));
        }
    }

    /// Moves `misfits` to the minimum. Where that is a flat face, it ends near the middle of it.
    pub fn descend(
        &mut self,
        scheme: &mut dyn Scheme,
        cost: Cost,
        misfits: &mut [f64],
        precision: Precision,
    ) -> Descent {
        // Of Φ. The sum of the products bounds what is left to gain.
        let enough = match precision {
            Precision::Rough => 3e-3,
            Precision::Close => 1e-5,
            Precision::Full => 1e-10,
        };
        self.begin(cost, misfits);
        let mut outcome = Descent { steps: 0, converged: false };
        while !outcome.converged && outcome.steps < MOST_STEPS {
            outcome.steps += 1;
            let Some(value) = self.step(scheme, cost) else { break };
            misfits.iter_mut().zip(&self.rows).for_each(|(z, row)| *z = row.u - row.v);
            outcome.converged = self.gap() < enough * value;
        }
        outcome
    }

    /// A step that aims at the bounds shows how far the next may go, and what it leaves out. Returns Σtⁿ before it.
    fn step(&mut self, scheme: &mut dyn Scheme, cost: Cost) -> Option<f64> {
        let mut value = 0.0;
        let tangent = |(index, row): (usize, &Row)| {
            let (rho, ratios) = (term(cost, index, row.u + row.v), [row.s / row.u, row.w / row.v]);
            value += rho.value;
            Tangent { g: rho.slope, ratios, h: rho.bend, divisor: 4.0 * rho.bend + ratios[0] + ratios[1] }
        };
        let tangents: Vec<Tangent> = self.rows.iter().enumerate().map(tangent).collect();
        let curvature = cost.weight.map(|row, _, _| {
            let Tangent { ratios: [a, b], h, divisor, .. } = tangents[row];
            (a * b + h * (a + b)) / divisor
        });
        let is_linear = tangents.iter().all(|tangent| tangent.h == 0.0);

        let at_bounds = vec![[0.0; 2]; self.rows.len()];
        let affine = self.aim(&tangents, &curvature, &at_bounds, &mut |g, c| scheme.direction(g, c))?;
        let lengths = self.lengths(&affine, 1.0, is_linear);
        let reached: f64 =
            self.rows.iter().zip(&affine).map(|(row, &by)| row.moved(by, lengths).products()).sum();
        let centre = (reached / self.gap()).powi(3) * self.gap() / (2 * self.rows.len()) as f64;
        let targets: Vec<[f64; 2]> =
            affine.iter().map(|by| [centre - by.u * by.s, centre - by.v * by.w]).collect();

        let change = self.aim(&tangents, &curvature, &targets, &mut |g, c| scheme.redirection(g, c))?;
        let lengths = self.lengths(&change, PART_TO_BOUND, is_linear);
        scheme.advance(lengths.primal);
        self.rows.iter_mut().zip(change).for_each(|(row, by)| *row = row.moved(by, lengths));
        Some(value)
    }

    /// The change after which u·s and v·w would be at their targets.
    fn aim(
        &self,
        tangents: &[Tangent],
        curvature: &BlockMatrix,
        targets: &[[f64; 2]],
        solve: &mut Solve,
    ) -> Option<Vec<Row>> {
        let slacks: Vec<[f64; 2]> = self
            .rows
            .iter()
            .zip(targets)
            .map(|(row, target)| [target[0] / row.u, target[1] / row.v])
            .collect();
        let force = |(&Tangent { g, ratios: [a, b], h, divisor }, &[s, w]): (&Tangent, &[f64; 2])| {
            ((2.0 * h + b) * (g - s) - (2.0 * h + a) * (g - w)) / divisor
        };
        let in_z = solve(&tangents.iter().zip(&slacks).map(force).collect::<Vec<f64>>(), curvature)?;
        let change = |(index, row): (usize, &Row)| {
            let (Tangent { g, ratios: [a, b], h, divisor }, [s, w]) = (&tangents[index], slacks[index]);
            let common = s + w - 2.0 * g;
            let u = (common + (2.0 * h + b) * in_z[index]) / divisor;
            let v = (common - (2.0 * h + a) * in_z[index]) / divisor;
            Row { u, v, s: s - row.s - a * u, w: w - row.w - b * v }
        };
        in_z.iter().all(|z| z.is_finite()).then(|| self.rows.iter().enumerate().map(change).collect())
    }

    /// The longest parts of a change that keep within the bounds. Only in a linear program may they differ.
    fn lengths(&self, change: &[Row], part: f64, is_linear: bool) -> Lengths {
        let (mut primal, mut dual) = (part, part);
        for (row, by) in self.rows.iter().zip(change) {
            primal = primal.max(-by.u / row.u).max(-by.v / row.v);
            dual = dual.max(-by.s / row.s).max(-by.w / row.w);
        }
        if !is_linear {
            (primal, dual) = (primal.max(dual), primal.max(dual));
        }
        Lengths { primal: part / primal, dual: part / dual }
    }
}
