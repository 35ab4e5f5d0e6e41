//! Lp and robust estimates by any scheme, with other starts where Φ is not convex.

use std::borrow::Cow;

use super::minimum::{self, COLD, ON_KINKS, WARM, minimise};
use super::{Estimate, Form, Objective, Scheme};
use crate::algebra::BlockMatrix;
use crate::diagnostic::{Fault, Result};

/// Of Φ. A minimum that is lower by less is the same one, found to another precision.
pub(super) const LOWER: f64 = 1e-6;
/// Of Φ. A lower minimum is worth a warning if the four decimals of the message can show it.
const CLEARLY_LOWER: f64 = 1e-4;
/// The exponents move from 2 in steps no longer than this, so that each minimum lies in the basin of the last.
const CONTINUATION_STEP: f64 = 0.25;
/// Starts are found with weights this unequal, for observations in series would otherwise leave them on a saddle.
const UNEVENNESS: f64 = 0.02;
/// Multiples of the golden ratio spread evenly, with no seed.
const GOLDEN: f64 = 0.618_034;

/// The minimum, from the least-squares estimate.
pub fn solve(scheme: &mut dyn Scheme, objective: &Objective, least_squares: &Estimate) -> Result<Estimate> {
    if objective.is_least_squares() {
        return Ok(least_squares.clone());
    }
    if objective.robust.is_some() {
        let from = match objective.may_have_other_minima() {
            true => &least_moduli(scheme, &objective.weight, least_squares)?,
            false => least_squares,
        };
        return minimise(scheme, objective.cost(), from, WARM);
    }
    if !objective.is_correlated() {
        return minimise(scheme, objective.cost(), least_squares, COLD);
    }
    let continued = continue_from_two(scheme, objective, least_squares)?;
    let mut best = continued.clone();
    if objective.may_have_other_minima() {
        best = try_other_starts(scheme, objective, least_squares, best)?;
    }
    if continued.converged && best.objective < continued.objective * (1.0 - CLEARLY_LOWER) {
        let [lower, higher] = [&best, &continued].map(|estimate| format!("{:.4}", estimate.objective));
        best.warnings
            .push(Fault::LowerMinimum { lower: lower.to_string(), continued: higher.to_string() }.into());
    }
    Ok(best)
}

/// The estimate at n = 1 with the correlations left out, for a blunder would spread along them.
pub fn least_moduli(scheme: &mut dyn Scheme, weight: &BlockMatrix, from: &Estimate) -> Result<Estimate> {
    minimise(scheme, Objective::uniform(1.0, Form::Signed, &weight.unit_like()).cost(), from, COLD)
}

/// Moves the residuals of least squares roughly to the minimum, within the scheme's present equations.
pub fn approach(scheme: &mut dyn Scheme, objective: &Objective, misfits: &mut Vec<f64>) {
    if objective.robust.is_some() && objective.may_have_other_minima() {
        minimum::approach(
            scheme,
            Objective::uniform(1.0, Form::Signed, &objective.weight.unit_like()).cost(),
            misfits,
        );
    }
    minimum::approach(scheme, objective.cost(), misfits);
}

/// The same minimum in fewer steps, from the estimate at a neighbouring exponent. Where the minimum need not be
/// unique the start would choose among them, so there the search begins from least squares after all.
pub fn solve_near(
    scheme: &mut dyn Scheme,
    objective: &Objective,
    least_squares: &Estimate,
    near: Option<&Estimate>,
) -> Result<Estimate> {
    let is_strictly_convex = objective.robust.is_none()
        && !objective.is_correlated()
        && objective.exponents.iter().all(|&n| n > 1.0);
    if let Some(near) = near.filter(|_| is_strictly_convex && !objective.is_least_squares())
        && let Ok(estimate) = minimise(scheme, objective.cost(), near, WARM)
        && estimate.converged
    {
        return Ok(estimate);
    }
    solve(scheme, objective, least_squares)
}

/// Other minima lie on other kinks, so the starts are solutions that sit on many: those of n = 1.
fn try_other_starts(
    scheme: &mut dyn Scheme,
    objective: &Objective,
    least_squares: &Estimate,
    mut best: Estimate,
) -> Result<Estimate> {
    let independent = objective
        .weight
        .map(|row, column, _| f64::from(row == column) * (1.0 + UNEVENNESS * (row as f64 * GOLDEN).fract()));
    let mut starts = vec![(least_squares.clone(), COLD)];
    if independent.size() <= crate::limits::STUDY_OBSERVATIONS {
        let plain = Objective { weight: Cow::Borrowed(&independent), ..objective.clone() };
        starts.push((minimise(scheme, plain.cost(), least_squares, COLD)?, WARM));
        for weight in [&independent, &objective.weight] {
            starts.push((
                minimise(
                    scheme,
                    Objective::uniform(1.0, objective.form, weight).cost(),
                    least_squares,
                    COLD,
                )?,
                ON_KINKS,
            ));
        }
        starts.push((
            minimise(scheme, Objective::uniform(1.0, objective.form, &objective.weight).cost(), &best, WARM)?,
            ON_KINKS,
        ));
    }
    for (from, smoothing) in starts {
        let other = minimise(scheme, objective.cost(), &from, smoothing)?;
        if other.converged && (other.objective < best.objective * (1.0 - LOWER) || !best.converged) {
            best = other;
        }
    }
    Ok(best)
}

/// Follows the minimum while the exponents move from 2 to their values.
fn continue_from_two(
    scheme: &mut dyn Scheme,
    objective: &Objective,
    least_squares: &Estimate,
) -> Result<Estimate> {
    let farthest = objective.exponents.iter().map(|n| (n - 2.0).abs()).fold(0.0, f64::max);
    let stages = (farthest / CONTINUATION_STEP).ceil() as usize;
    let mut estimate = least_squares.clone();
    for stage in 0..=stages {
        let part = if stage == stages { 1.0 } else { stage as f64 / stages as f64 };
        let exponents = objective.exponents.iter().map(|n| n * part + 2.0 * (1.0 - part)).collect();
        let on_the_way = Objective { exponents, ..objective.clone() };
        if !on_the_way.is_least_squares() {
            estimate = minimise(scheme, on_the_way.cost(), &estimate, if stage == 0 { COLD } else { WARM })?;
        }
    }
    Ok(estimate)
}

/// Whether a search has ended no higher than another, short of their precision.
pub fn is_same_minimum(own: &Estimate, other: &Estimate) -> bool {
    own.objective <= other.objective + LOWER * other.objective.max(1.0)
}
