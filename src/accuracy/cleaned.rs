//! Least squares without some observations, to see what the rest say.

use super::Sensitivity;
use super::quality::UNCHECKED;
use crate::estimate::parametric::Parametric;
use crate::estimate::{Estimate, Objective, Scheme};
use crate::model::{Model, State, fit};

/// A row whose σ is so many times larger has no effect, and the equations keep their pattern.
const DILUTION: f64 = 1e9;
/// The redundancy number of such a row is 1, unless the rest cannot do without it.
const DISPENSABLE: f64 = 0.99;
/// A row with this redundancy number was plainly checked.
const CHECKED: f64 = 100.0 * UNCHECKED;
/// A residual stands out at so many times the unit error of the rest, and of 1. From `ENOUGH_LEFT` degrees of freedom
/// chance does that once in a hundred times; with fewer, the rest must agree with their σ as well.
const OUTLYING: f64 = 6.0;
const ENOUGH_LEFT: usize = 3;

pub struct Cleaned<'a> {
    /// The rows that are left out.
    pub rows: Vec<usize>,
    /// Rows that only those checked: the fault might as well be in one of them.
    pub rivals: Vec<usize>,
    pub model: Model<'a>,
    pub least_squares: Estimate,
}

impl<'a> Cleaned<'a> {
    /// `None` if the rest do not fix the points with something to spare.
    pub fn new(model: &Model<'a>, rows: &[usize], from: &State) -> Option<Self> {
        if rows.len() >= model.redundancy() {
            return None;
        }
        let mut diluted = model.clone();
        rows.iter().for_each(|&row| diluted.sigmas[row] *= DILUTION);
        let mut solver = Parametric::new(&diluted);
        solver.restart(&Estimate::at(&diluted, from));
        let least_squares = solver.least_squares(&mut |_| {}).ok().filter(|own| own.converged)?;
        let after = Sensitivity::of_least_squares(solver, &least_squares).residual_matrix();
        if !rows.iter().all(|&row| after.get(row, row) > DISPENSABLE) {
            return None;
        }
        let before = Sensitivity::linearised_at(model, &least_squares.state).ok()?.0.residual_matrix();
        let is_rival = |&row: &usize| before.get(row, row) > CHECKED && after.get(row, row) < UNCHECKED;
        let rivals = (0..model.rows.len()).filter(is_rival).collect();
        Some(Self { rows: rows.to_vec(), rivals, model: diluted, least_squares })
    }

    /// Without the observations that an estimate has rejected, if it is clear that those are the ones at fault.
    pub fn of_rejected(model: &Model<'a>, objective: &Objective, estimate: &Estimate) -> Option<Self> {
        let (misfits, redundancy) = (&estimate.misfits, model.redundancy());
        if !(0..misfits.len()).any(|row| objective.resists_blunder_in(row)) {
            return None;
        }
        let mut order: Vec<usize> = (0..misfits.len()).collect();
        order.sort_by(|&a, &b| misfits[b].abs().total_cmp(&misfits[a].abs()));
        let is_stated = !model.network.assumes_precision();
        let mut squares: f64 = order.iter().skip(redundancy / 2).map(|&row| misfits[row].powi(2)).sum();
        let count = (1..=redundancy / 2).rev().find(|&count| {
            let (left, last) = (redundancy - count, misfits[order[count - 1]].abs());
            let rest = (squares / left as f64).sqrt();
            squares += last * last;
            let is_clear = left >= ENOUGH_LEFT || (is_stated && rest < fit::FAIR_MU);
            is_clear && last > OUTLYING * rest.max(f64::from(is_stated))
        })?;
        let rows = &order[..count];
        let are_resisted = rows.iter().all(|&row| objective.resists_blunder_in(row));
        are_resisted.then(|| Self::new(model, rows, &estimate.state))?.filter(|own| own.rivals.is_empty())
    }

    pub fn unit_error(&self) -> f64 {
        (self.least_squares.objective.max(0.0) / (self.model.redundancy() - self.rows.len()) as f64).sqrt()
    }

    /// Of a row that is left out, in ″ or m.
    pub fn residual(&self, row: usize) -> f64 {
        self.least_squares.misfits[row] * self.model.sigmas[row]
    }
}
