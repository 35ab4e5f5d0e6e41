//! A set of r conditions got in one of the six ways, and its B and W at an estimate.

use nalgebra::{DMatrix, DVector};

use super::algebraic::{self, Inversion};
use super::finder::{self, Survey};
use super::formula::Formula;
use super::{Condition, ConditionKind, Source, Way};
use crate::algebra::dense::{self, Span};
use crate::algebra::{add_scaled, differences, dot, scaled, unit_vector};
use crate::diagnostic::{Fault, Result};
use crate::model::{Model, State, Unknown};
use crate::network::Network;

/// BV + W = 0, in arcseconds and metres.
#[derive(Clone, Debug)]
pub struct System {
    pub coefficients: DMatrix<f64>,
    pub misclosures: DVector<f64>,
    /// The values, by row, that the misclosures are of.
    pub measured: Vec<f64>,
    /// What they have over the measured ones, to be on the plane.
    pub reductions: Vec<f64>,
    /// l by row, if some condition has no formula: its misclosure is then −Σbl.
    pub free_terms: Option<Vec<f64>>,
}

impl System {
    /// B·diag(σ), which acts on standardised residuals.
    pub fn standardised(&self, sigmas: &[f64]) -> DMatrix<f64> {
        let mut standardised = self.coefficients.clone();
        standardised.column_iter_mut().zip(sigmas).for_each(|(mut column, &sigma)| column *= sigma);
        standardised
    }
}

pub struct ConditionSet {
    pub way: Way,
    pub conditions: Vec<Condition>,
    /// By row, for the ways that split the observations.
    pub necessary: Option<Vec<bool>>,
    /// The network on its first control points, for the pseudo-inverse way.
    released: Option<Network>,
}

pub fn algebraic_condition(model: &Model, source: Source) -> Condition {
    let (variant, points, angular) = match source {
        Source::Control { point, .. } => ("control", vec![point], false),
        Source::Redundant(row) => {
            ("redundant", model.observation(row).points().to_vec(), model.observation(row).kind.is_angular())
        }
        Source::ResidualRow(row) => (
            "residual-matrix",
            model.observation(row).points().to_vec(),
            model.observation(row).kind.is_angular(),
        ),
        Source::Typed(_) => ("typed", Vec::new(), false),
        Source::Named(_) => ("named", Vec::new(), false),
    };
    Condition { kind: ConditionKind::Algebraic, variant: Some(variant), points, angular, source }
}

impl ConditionSet {
    pub fn chosen(conditions: Vec<Condition>) -> Self {
        Self { way: Way::Classical, conditions, necessary: None, released: None }
    }

    /// `state` is near the solution; it is where independence is judged and where A is formed.
    pub fn new(model: &Model, state: &State, way: Way) -> Result<Self> {
        let mut set = Self { way, ..Self::chosen(Vec::new()) };
        let from_residual_matrix = |model: &Model, state: &State, mut span: Span| -> Result<Vec<Source>> {
            if span.rank() == model.redundancy() {
                return Ok(Vec::new());
            }
            let mut rows =
                span.complete(&Inversion::new(model, state, None)?.residual_rows(), model.redundancy());
            rows.sort_unstable();
            Ok(rows.into_iter().map(Source::ResidualRow).collect())
        };
        let sources = match way {
            Way::Classical | Way::Yurshansky => {
                let (named, span) = finder::independent(&Survey::of(model, state), model.redundancy());
                set.conditions = named;
                from_residual_matrix(model, state, span)?
            }
            Way::ResidualMatrix => from_residual_matrix(model, state, Span::default())?,
            Way::Gerasimenko | Way::Monin => {
                let necessary = set.necessary.insert(algebraic::necessary_observations(model, state));
                (0..necessary.len()).filter(|&row| !necessary[row]).map(Source::Redundant).collect()
            }
            Way::PseudoInverse => {
                let freer = Model::new(set.released.insert(algebraic::release_control(model, state)), true)?;
                let mut sources = from_residual_matrix(&freer, state, Span::default())?;
                sources.extend(freer.unknowns.list.iter().filter_map(|unknown| match *unknown {
                    Unknown::Coordinate { point, axis } if model.unknowns.columns[point][axis].is_none() => {
                        Some(Source::Control { point, axis })
                    }
                    _ => None,
                }));
                sources
            }
        };
        set.conditions.extend(sources.into_iter().map(|source| algebraic_condition(model, source)));
        if set.conditions.len() != model.redundancy() {
            return Err(Fault::IllConditioned.into());
        }
        Ok(set)
    }

    /// B at the adjusted values, and the W that goes with it for the whole residuals. With all `misfits`
    /// zero, W holds the misclosures of the measured values.
    pub fn linearise(&self, model: &Model, state: &State, misfits: &[f64]) -> Result<System> {
        let residuals = model.unscale(misfits);
        let (mut measured, reductions) = (model.measured.clone(), model.reductions(state));
        add_scaled(&mut measured, 1.0, &reductions);
        // The reductions change with the solution, which a formula on the plane cannot know. So it serves for the
        // first pass, as by hand, and after that the exact condition that is nearest to it.
        let formulas_serve = state.is_plain() || misfits.iter().all(|&misfit| misfit == 0.0);
        let mut values = measured.clone();
        add_scaled(&mut values, 1.0, &residuals);
        let necessary = self.necessary.as_deref();
        let state = match self.way {
            Way::Gerasimenko => algebraic::coordinates_from(model, state, misfits, necessary)?,
            _ => state.clone(),
        };
        let freer = self.released.as_ref().map(|released| Model::new(released, true)).transpose()?;
        let inverted = freer.as_ref().unwrap_or(model);
        let mut inversion = None;

        let (mut rows, mut misclosures) = (Vec::new(), Vec::new());
        for condition in &self.conditions {
            if let (Source::Named(formula), true) = (&condition.source, formulas_serve) {
                let row = if self.way == Way::Yurshansky {
                    differenced(formula, model, &values)
                } else {
                    formula.gradient(&values)
                };
                misclosures.push(formula.value(&values) - dot(&row, &residuals));
                rows.push(row);
                continue;
            }
            let inversion = match &mut inversion {
                Some(inversion) => inversion,
                empty => empty.insert(Inversion::new(inverted, &state, necessary)?),
            };
            let standardised = match condition.source {
                Source::Redundant(row) => scaled(-model.sigmas[row], &inversion.residual_row(row)),
                Source::ResidualRow(row) => scaled(model.sigmas[row], &inversion.residual_row(row)),
                Source::Control { point, axis } => {
                    let column = inverted.unknowns.columns[point][axis].unwrap_or_default();
                    inversion.carry(&unit_vector(inverted.unknowns.count(), column))
                }
                Source::Typed(ref row) => inversion.nearest_condition(row),
                Source::Named(ref formula) => {
                    inversion.nearest_condition(&model.unscale(&formula.gradient(&values)))
                }
            };
            misclosures.push(-dot(&standardised, &inversion.linearised.misfits));
            rows.push(standardised.iter().zip(&model.sigmas).map(|(value, sigma)| value / sigma).collect());
        }
        Ok(System {
            coefficients: dense::from_rows(&rows, values.len()),
            misclosures: misclosures.into(),
            measured,
            reductions,
            free_terms: inversion.map(|inversion| model.unscale(&inversion.linearised.misfits)),
        })
    }
}

/// Yurshansky's coefficients: the change of the misclosure per small change of each observation.
fn differenced(formula: &Formula, model: &Model, values: &[f64]) -> Vec<f64> {
    let mut varied = values.to_vec();
    let rows = formula.rows();
    let coefficient = |row: usize| {
        // About 5e-5 of a radian or of a length: far over rounding, and the five-point rule errs by its fourth power.
        let step =
            if model.observation(row).kind.is_angular() { 10.0 } else { 5e-5 * values[row].abs().max(1.0) };
        let misclosure = |change: f64| {
            varied[row] = values[row] + change;
            formula.value(&varied)
        };
        let derivative = if rows.contains(&row) { differences::derivative(misclosure, step) } else { 0.0 };
        varied[row] = values[row];
        derivative
    };
    (0..values.len()).map(coefficient).collect()
}
