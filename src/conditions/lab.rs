//! The conditioning lab: how the choice of conditions, and rounding in their coefficients, move the answer.

use nalgebra::DVector;

use super::correlates::{self, Procedure};
use super::finder::Survey;
use super::formula::Formula;
use super::system::algebraic_condition;
use super::{Condition, ConditionSet, Source, System, Way};
use crate::accuracy::conditioning::{ConditionNumbers, condition_numbers};
use crate::algebra::dense::{self, Span};
use crate::algebra::{difference, max_abs};
use crate::diagnostic::{Fault, Result};
use crate::estimate::Estimate;
use crate::model::{Model, State};
use crate::network::units::RHO;

/// One choice of conditions, solved in a single step.
pub struct Trial {
    pub numbers: Option<ConditionNumbers>,
    /// In arcseconds and metres; `None` if rounding has made the conditions dependent.
    pub residuals: Option<Vec<f64>>,
}

pub fn parametric_numbers(model: &Model, state: &State) -> Option<ConditionNumbers> {
    let mut normal = model.normal_equations();
    let jacobian = model.linearise(state).jacobian;
    normal.assemble(&jacobian, &model.without_held_entries(model.weight.clone()));
    let mut matrix = normal.to_dense();
    if !model.held.is_empty() {
        let free = model.constraints(&jacobian).ok()?.free_projection();
        matrix = &free * matrix * &free;
    }
    condition_numbers(&matrix, model.datum.defect() + model.held.len())
}

pub fn at_measured_values(model: &Model, state: &State, set: &ConditionSet) -> Result<System> {
    set.linearise(model, state, &vec![0.0; model.rows.len()])
}

pub fn numbers_of_way(model: &Model, state: &State, way: Way) -> Result<Option<ConditionNumbers>> {
    Ok(try_set(model, state, &ConditionSet::new(model, state, way)?, None)?.numbers)
}

pub fn residual_rows(model: &Model, rows: impl IntoIterator<Item = usize>) -> Vec<Condition> {
    rows.into_iter().map(|row| algebraic_condition(model, Source::ResidualRow(row))).collect()
}

/// [H] 1.10 multiplies the coordinate conditions of a triangulation by ρ″, and with coordinates in kilometres they
/// are of a size with its other rows. Those of a traverse stay in metres, as in [H] 1.9.
fn handbook_scale(model: &Model, condition: &Condition) -> f64 {
    let is_of_angles =
        |formula: &Formula| formula.rows().iter().all(|&row| !model.observation(row).kind.is_length());
    let is_triangulated =
        condition.formula().is_some_and(|own| matches!(own, Formula::Closure(..)) && is_of_angles(own));
    if is_triangulated && !condition.angular { RHO / 1e3 } else { 1.0 }
}

pub fn try_set(model: &Model, state: &State, set: &ConditionSet, decimals: Option<u8>) -> Result<Trial> {
    let mut system = at_measured_values(model, state, set)?;
    for (index, condition) in set.conditions.iter().enumerate() {
        let factor = handbook_scale(model, condition);
        system.coefficients.row_mut(index).apply(|value| *value *= factor);
        system.misclosures[index] *= factor;
    }
    if let Some(decimals) = decimals {
        let scale = 10_f64.powi(decimals.into());
        system.coefficients.apply(|value| *value = (*value * scale).round() / scale);
    }
    let b = system.standardised(&model.sigmas);
    let numbers = condition_numbers(&correlates::normal_matrix(&b, &model.correlation), 0);
    let solved = numbers
        .and_then(|_| correlates::solve(&b, &system.misclosures, &model.correlation, Procedure::Joint));
    Ok(Trial { numbers, residuals: solved.map(|solved| model.unscale(&solved.residuals)) })
}

/// The largest departures from the parametric residuals: of angles in arcseconds, of lengths in metres.
pub fn drift(model: &Model, parametric: &Estimate, residuals: &[f64]) -> [f64; 2] {
    let departures = difference(residuals, &model.unscale(&parametric.misfits));
    [true, false].map(|angular| {
        let own = departures.iter().zip(model.observations()).filter(|(_, o)| o.kind.is_angular() == angular);
        max_abs(&own.map(|(departure, _)| *departure).collect::<Vec<f64>>())
    })
}

/// Each condition's row in units of σ, at values that fit together exactly.
pub fn exact_rows(model: &Model, state: &State, conditions: &[Condition]) -> Result<Vec<Vec<f64>>> {
    let survey = Survey::of(model, state);
    let standardise = survey.standardiser();
    let system = at_measured_values(model, state, &ConditionSet::chosen(conditions.to_vec()))?;
    let rows = dense::rows_of(&system.standardised(&model.sigmas)).into_iter().zip(conditions);
    Ok(rows
        .map(|(row, condition)| if condition.formula().is_some() { standardise(condition) } else { row })
        .collect())
}

/// Refuses a dependent choice, naming the first condition that follows from others, and those others. `least` is the
/// part of a row that must be new.
pub fn check_independent(rows: &[Vec<f64>], numbers: &[usize], least: f64) -> Result<()> {
    let mut span = Span::default();
    let Some(dependent) = rows.iter().position(|row| !span.offer(row.clone(), least)) else { return Ok(()) };
    let earlier = dense::from_rows(&rows[..dependent], rows[dependent].len());
    let own = DVector::from_column_slice(&rows[dependent]);
    let parts = dense::inverse(&earlier * earlier.transpose()).map(|inverse| inverse * (&earlier * &own));
    let takes_part = |&k: &usize| {
        parts.as_ref().is_none_or(|parts| parts[k].abs() * earlier.row(k).norm() > least * own.norm())
    };
    let others: Vec<String> = (0..dependent).filter(takes_part).map(|k| numbers[k].to_string()).collect();
    let condition = numbers[dependent];
    Err(match others.is_empty() {
        true => Fault::EmptyCondition { condition }.into(),
        false => Fault::DependentConditions { condition, others: others.join(", ") }.into(),
    })
}

/// The first of `rows` that says the same as `row`.
pub fn parallel_to(row: &[f64], rows: &[Vec<f64>]) -> Option<usize> {
    let mut alone = Span::default();
    alone.offer(row.to_vec(), 0.5);
    rows.iter().position(|other| max_abs(other) > 0.0 && alone.novelty(other) < 1e-6)
}
