//! Least squares without some observations, to see what the rest say.

use super::Sensitivity;
use super::quality::UNCHECKED;
use crate::algebra::{descending, difference, dot};
use crate::estimate::parametric::Parametric;
use crate::estimate::{Estimate, Scheme};
use crate::model::{Model, State, equation, fit};

/// A row whose σ is so many times larger has no effect, and the equations keep their pattern.
pub const DILUTION: f64 = 1e9;
/// The redundancy number of such a row is 1, unless the rest cannot do without it.
const DISPENSABLE: f64 = 0.99;
/// A row with this redundancy number was plainly checked.
const CHECKED: f64 = 100.0 * UNCHECKED;
/// A residual stands out at so many times the unit error of the rest, and of 1. From `ENOUGH_LEFT` degrees of freedom
/// chance does that once in a hundred times; with fewer, the rest must agree with their σ as well.
const OUTLYING: f64 = 6.0;
const ENOUGH_LEFT: usize = 3;

pub struct Cleaned<'a> {
    /// The rows that are left out, in order.
    pub rows: Vec<usize>,
    /// Rows that only those checked: the fault might as well be in one of them.
    pub rivals: Vec<usize>,
    /// The rows are two, and each has the value of the other. That is no chance, so they have no rivals.
    pub are_exchanged: bool,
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
        let after = Sensitivity::of_least_squares(solver, &least_squares).residual_matrix().clone();
        if !rows.iter().all(|&row| after.get(row, row) > DISPENSABLE) {
            return None;
        }
        let (with_all, _) = Sensitivity::linearised_at(model, &least_squares.state).ok()?;
        let before = with_all.residual_matrix();
        // The cells of one row of data stand or fall together.
        let data_row = |row: usize| model.network.typed.as_ref()?.places[model.rows[row]].row;
        let is_beside =
            |row: usize| data_row(row).is_some() && rows.iter().any(|&own| data_row(own) == data_row(row));
        let is_rival = |&row: &usize| {
            before.get(row, row) > CHECKED && after.get(row, row) < UNCHECKED && !is_beside(row)
        };
        let are_exchanged =
            matches!(*rows, [first, second] if are_exchanged(model, [first, second], &least_squares.state));
        let rivals = (0..model.rows.len()).filter(|row| !are_exchanged && is_rival(row)).collect();
        let mut rows = rows.to_vec();
        rows.sort_unstable();
        Some(Self { rows, rivals, are_exchanged, model: diluted, least_squares })
    }

    /// Without the observations that stand out at n = 1, if it is clear that those are the ones at fault.
    pub fn of_outliers(model: &Model<'a>, estimate: &Estimate) -> Option<Self> {
        let (misfits, redundancy) = (&estimate.misfits, model.redundancy());
        let order = descending(&misfits.iter().map(|z| z.abs()).collect::<Vec<f64>>());
        let is_stated = !model.network.assumes_precision();
        let mut squares: f64 = order.iter().skip(redundancy / 2).map(|&row| misfits[row].powi(2)).sum();
        let count = (1..=redundancy / 2).rev().find(|&count| {
            let (left, last) = (redundancy - count, misfits[order[count - 1]].abs());
            let rest = (squares / left as f64).sqrt();
            squares += last * last;
            let is_clear = left >= ENOUGH_LEFT || (is_stated && rest < fit::FAIR_MU);
            is_clear && last > OUTLYING * rest.max(f64::from(is_stated))
        })?;
        Self::new(model, &order[..count], &estimate.state).filter(|own| own.rivals.is_empty())
    }

    /// How far these residuals of the other rows are from its own.
    pub fn distance_to(&self, misfits: &[f64]) -> f64 {
        let mut shift = difference(misfits, &self.least_squares.misfits);
        self.rows.iter().for_each(|&row| shift[row] = 0.0);
        dot(&shift, &self.model.weight.mul(&shift)).max(0.0).sqrt()
    }

    /// Whether none of the other rows stands out among these residuals.
    pub fn agrees_with(&self, misfits: &[f64]) -> bool {
        let limit = OUTLYING * self.unit_error().max(1.0);
        (0..misfits.len()).all(|row| misfits[row].abs() < limit || self.rows.contains(&row))
    }

    pub fn unit_error(&self) -> f64 {
        (self.least_squares.objective.max(0.0) / (self.model.redundancy() - self.rows.len()) as f64).sqrt()
    }

    /// Of a row that is left out, in ″ or m.
    pub fn residual(&self, row: usize) -> f64 {
        self.least_squares.misfits[row] * self.model.sigmas[row]
    }
}

fn are_exchanged(model: &Model, [first, second]: [usize; 2], state: &State) -> bool {
    /// Of a misfit: what the errors of the rest may leave.
    const LEFT: f64 = 0.01;
    let fits_other = |own: usize, other: usize| {
        let (observation, computed) = (model.observation(own), model.value(model.rows[own], state));
        let misfit = |row: usize| equation::misfit(observation.kind, computed, model.measured[row]).abs();
        observation.kind == model.observation(other).kind && misfit(other) < LEFT * misfit(own)
    };
    fits_other(first, second) && fits_other(second, first)
}

/// Whether least squares hints at an outlier, which is far cheaper to tell than whether there is one. Among few rows
/// two may mask each other, so there a large w is enough.
pub fn may_have_outliers(sensitivity: &Sensitivity, least_squares: &Estimate) -> bool {
    /// Chance reaches this in one of a hundred thousand rows.
    const SUSPECT: f64 = 4.5;
    const FEW_ROWS: usize = 300;
    let model = sensitivity.model;
    let standardised = |(row, &z): (usize, &f64)| sensitivity.standardised(row, z).powi(2);
    let largest = least_squares.misfits.iter().enumerate().map(standardised).fold(0.0, f64::max);
    let of_rest = (least_squares.objective - largest) / (model.redundancy() as f64 - 1.0);
    let unit_variance = if model.rows.len() <= FEW_ROWS { of_rest.min(1.0) } else { of_rest };
    let least = f64::from(!model.network.assumes_precision());
    model.redundancy() > 1 && largest > SUSPECT * SUSPECT * unit_variance.max(least)
}
