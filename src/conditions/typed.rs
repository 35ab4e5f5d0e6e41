//! Conditions of a student's own choice, given by their coefficients.
//!
//! A row b is a condition if no change of the unknowns moves Σbv, that is if b·A = 0. That holds for any route and any
//! multiple, so nothing need be known of how the student came by it.

use super::algebraic::Inversion;
use super::finder::{self, Survey};
use super::system::algebraic_condition;
use super::{Condition, ConditionSet, Source, lab};
use crate::algebra::{descending, difference, dot};
use crate::diagnostic::{Diagnostic, Failure, Fault, Result};
use crate::model::{Model, State};

/// Of a row's length: coefficients from the measured values differ so much from those of the adjusted ones, and
/// four-digit arithmetic adds as much.
const COMPUTING: f64 = 0.002;
/// Of a row's length. Coefficients that are rounded more coarsely no longer tell one condition from another.
const COARSEST: f64 = 0.05;
/// Of a row's length: so near to a named condition, it is that one.
const SAME: f64 = 0.003;

/// One term of a condition equation, in arcseconds and metres and in the network's own sense.
#[derive(Clone, Copy, Debug)]
pub struct Coefficient {
    pub row: usize,
    pub value: f64,
    /// Half a unit of its last digit.
    pub rounding: f64,
}

pub struct Equation {
    pub coefficients: Vec<Coefficient>,
    pub angular: bool,
}

/// `state` is near the solution.
pub fn set(model: &Model, state: &State, equations: &[Equation]) -> Result<ConditionSet> {
    let inversion = Inversion::new(model, state, None)?;
    let (mut rows, mut faults) = (Vec::new(), Vec::new());
    for (index, equation) in equations.iter().enumerate() {
        match checked_row(model, &inversion, equation, index + 1) {
            Ok(row) => rows.push(row),
            Err(fault) => faults.push(fault),
        }
    }
    Failure::check(faults)?;
    let numbers: Vec<usize> = (1..=rows.len()).collect();
    // Rounded rows that say the same thing differ by their rounding.
    lab::check_independent(&rows, &numbers, COMPUTING)?;
    if rows.len() != model.redundancy() {
        return Err(Fault::ConditionCount { count: model.redundancy(), found: rows.len() }.into());
    }
    let survey = Survey::of(model, state);
    let standardise = survey.standardiser();
    let named: Vec<(Vec<f64>, Condition)> = finder::offered(&survey, model.redundancy())
        .into_iter()
        .map(|own| (standardise(&own), own))
        .collect();
    let condition = |(row, equation): (Vec<f64>, &Equation)| {
        let is_same = |other: &[f64]| length(&difference(&row, other)) < SAME * length(&row);
        named.iter().find(|(other, _)| is_same(other)).map(|(_, named)| named.clone()).unwrap_or_else(|| {
            Condition { angular: equation.angular, ..algebraic_condition(model, Source::Typed(row.clone())) }
        })
    };
    Ok(ConditionSet::chosen(rows.into_iter().zip(equations).map(condition).collect()))
}

fn length(row: &[f64]) -> f64 {
    dot(row, row).sqrt()
}

/// In units of σ, without its rounding.
fn checked_row(
    model: &Model,
    inversion: &Inversion,
    equation: &Equation,
    condition: usize,
) -> std::result::Result<Vec<f64>, Diagnostic> {
    let (mut row, mut roundings) = (vec![0.0; model.rows.len()], Vec::new());
    for &Coefficient { row: place, value, rounding } in &equation.coefficients {
        row[place] += value * model.sigmas[place];
        roundings.push(rounding * model.sigmas[place]);
    }
    // A held observation takes no residual, so nobody writes its term.
    let jacobian = &inversion.linearised.jacobian;
    if let Ok(held) = model.constraints(jacobian) {
        let terms = held.combination(&jacobian.transpose_mul(&row));
        model.held.iter().zip(terms).for_each(|(&place, term)| row[place] -= term);
    }
    let size = length(&model.without_held(row.clone()));
    if size == 0.0 {
        return Err(Fault::EmptyCondition { condition }.into());
    }
    let nearest = inversion.nearest_condition(&row);
    let gap = difference(&row, &nearest);
    if length(&gap) <= (length(&roundings) + COMPUTING * size).min(COARSEST * size) {
        return Ok(nearest);
    }
    // If one coefficient is wrong, the gap is that row of A·F times its error.
    let explained =
        |(place, gap): (usize, &f64)| gap * gap / (1.0 - inversion.residual_row(place)[place]).max(1e-9);
    let merits: Vec<f64> = gap.iter().enumerate().map(explained).collect();
    let whole = dot(&gap, &gap);
    let suspects = descending(&merits).into_iter().filter(|&place| merits[place] > 0.99 * whole);
    let terms: Vec<String> = suspects.take(4).map(|place| format!("v{}", model.rows[place] + 1)).collect();
    Err(match terms.is_empty() {
        true => Fault::NotACondition { condition }.into(),
        false => Fault::ConditionSlip { condition, terms: terms.join(", ") }.into(),
    })
}
