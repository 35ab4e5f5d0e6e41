//! The two undamped Newton iterations of [Budo 2011](crate::bibliography), kept as published for study.

use nalgebra::{DMatrix, DVector};
use serde::Serialize;
use tsify::Tsify;

use super::parametric::hold_datum;
use super::{Estimate, Form, Objective, Pass};
use crate::algebra::{difference, differences, max_abs};
use crate::diagnostic::{Fault, Result};
use crate::model::{Model, State};

const MOST_ITERATIONS: usize = 100;
/// The papers' stopping rule is coarser; this is a hundredth of the last printed digit.
const SETTLED: f64 = 1e-6;
/// The numerical Hessian costs 2t² evaluations of Φ.
const MOST_UNKNOWNS: usize = 120;

#[derive(Clone, Copy, Debug)]
pub enum Derivatives {
    Analytic,
    /// With a step in metres, or the automatic one.
    Numerical(Option<f64>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    Converged,
    Cycle,
    Diverged,
    /// Neither settled nor repeated within the allowed iterations.
    Wandering,
}

pub struct Iteration {
    /// The last iterate; after a divergence, the best one.
    pub estimate: Estimate,
    pub outcome: Outcome,
    pub period: Option<usize>,
    /// The state after each pass.
    pub states: Vec<State>,
}

pub fn iterate(
    model: &Model,
    objective: &Objective,
    start: &State,
    derivatives: Derivatives,
) -> Result<Iteration> {
    let count = model.unknowns.count();
    if count > MOST_UNKNOWNS {
        return Err(Fault::TooManyUnknowns { count, limit: MOST_UNKNOWNS }.into());
    }
    let at_start = objective.value(&model.misfits(start));
    let (mut states, mut passes) =
        (vec![start.clone()], vec![Pass { objective: at_start, shift: 0.0, steps: 0 }]);
    let (mut outcome, mut period) = (Outcome::Wandering, None);
    while outcome == Outcome::Wandering && passes.len() <= MOST_ITERATIONS {
        let state = &states[states.len() - 1];
        let (gradient, hessian) = match derivatives {
            Derivatives::Analytic => analytic(model, objective, state),
            Derivatives::Numerical(step) => numerical(model, objective, state, step),
        };
        let Some(mut step) = newton_step(gradient, hessian, model, state) else {
            outcome = Outcome::Diverged;
            break;
        };
        hold_datum(model, state, &mut step);
        let next = model.unknowns.moved(state, 1.0, &step);
        let (shift, value) = (model.unknowns.largest_shift(&step), objective.value(&model.misfits(&next)));
        if !value.is_finite() {
            outcome = Outcome::Diverged;
            break;
        }
        let gap = |earlier: &State| {
            model
                .unknowns
                .largest_shift(&difference(&model.unknowns.values(earlier), &model.unknowns.values(&next)))
        };
        // A slowly damped oscillation also comes back near itself, but by a fair part of its stride.
        period =
            states.iter().rev().take(12).position(|earlier| gap(earlier) < 1e-5 * shift).map(|back| back + 1);
        outcome = match period {
            _ if shift < SETTLED => Outcome::Converged,
            Some(_) => Outcome::Cycle,
            None if value > 1e6 * (at_start + 1.0) => Outcome::Diverged,
            None => Outcome::Wandering,
        };
        states.push(next);
        passes.push(Pass { objective: value, shift, steps: 1 });
    }
    let best =
        (0..passes.len()).min_by(|&a, &b| passes[a].objective.total_cmp(&passes[b].objective)).unwrap_or(0);
    let shown = if outcome == Outcome::Diverged { best } else { passes.len() - 1 };
    let warning = match outcome {
        Outcome::Converged => None,
        Outcome::Cycle => Some(Fault::NewtonCycle { period: period.unwrap_or(2) }.into()),
        Outcome::Diverged => Some(Fault::NewtonDiverged.into()),
        Outcome::Wandering => Some(Fault::NewtonWandering { count: MOST_ITERATIONS }.into()),
    };
    let estimate = Estimate {
        state: states[shown].clone(),
        misfits: model.misfits(&states[shown]),
        objective: passes[shown].objective,
        converged: outcome == Outcome::Converged,
        passes,
        warnings: warning.into_iter().collect(),
    };
    Ok(Iteration { estimate, outcome, period: period.filter(|_| outcome == Outcome::Cycle), states })
}

/// Each held row borders the Hessian, with a multiplier of its own.
fn newton_step(
    gradient: DVector<f64>,
    hessian: DMatrix<f64>,
    model: &Model,
    state: &State,
) -> Option<Vec<f64>> {
    if gradient.is_empty() {
        return Some(Vec::new());
    }
    let (count, size) = (gradient.len(), gradient.len() + model.held.len());
    let stiffness = if model.held.is_empty() { hessian.amax() } else { hessian.amax().max(1.0) };
    let (mut matrix, mut free_terms) =
        (hessian.resize(size, size, 0.0), gradient.resize_vertically(size, 0.0));
    model.datum.pins.iter().for_each(|&pin| matrix[(pin, pin)] += stiffness);
    let equations = model.linearise(state);
    for (place, &row) in (count..).zip(&model.held) {
        let factor = stiffness / max_abs(equations.jacobian.entries(row));
        for (column, value) in equations.jacobian.row(row) {
            (matrix[(place, column)], matrix[(column, place)]) = (factor * value, factor * value);
        }
        free_terms[place] = factor * equations.misfits[row];
    }
    let step = matrix.lu().solve(&-free_terms)?.as_slice()[..count].to_vec();
    max_abs(&step).is_finite().then_some(step)
}

/// G = n·AᵀC₃·1 and H = n|n−2|/2·Aᵀdiag(C₁·1)A + n²/2·AᵀC₂A, with each observation's own n.
fn analytic(model: &Model, objective: &Objective, state: &State) -> (DVector<f64>, DMatrix<f64>) {
    let linearised = model.linearise(state);
    let (z, n) = (&linearised.misfits, &objective.exponents);
    let power = |i: usize, less: f64| z[i].abs().max(1e-9).powf((n[i] - less) / 2.0);
    // The sign goes with u in the signed form, and with its derivative in the published one.
    let is_signed = objective.form == Form::Signed;
    let sign_of_u = |i: usize| if is_signed { z[i].signum() } else { 1.0 };
    let sign_of_slope = |i: usize| if is_signed { 1.0 } else { z[i].signum() };
    let u: Vec<f64> = (0..z.len()).map(|i| sign_of_u(i) * power(i, 0.0)).collect();
    let w: Vec<f64> = (0..z.len()).map(|i| sign_of_slope(i) * power(i, 2.0)).collect();
    let weighted = objective.weight.mul(&u);
    let gradient: Vec<f64> = (0..z.len()).map(|i| n[i] * w[i] * weighted[i]).collect();
    let curvature = objective.weight.map(|i, j, weight| {
        let own = n[i] * (n[i] - 2.0).abs() / 2.0 * sign_of_u(i) * power(i, 4.0) * weighted[i];
        n[i] * n[j] / 2.0 * weight * w[i] * w[j] + if i == j { own } else { 0.0 }
    });
    let mut normal = model.normal_equations();
    normal.assemble(&linearised.jacobian, &model.without_held_entries(curvature));
    (DVector::from_vec(linearised.jacobian.transpose_mul(&model.without_held(gradient))), normal.to_dense())
}

fn numerical(
    model: &Model,
    objective: &Objective,
    state: &State,
    step: Option<f64>,
) -> (DVector<f64>, DMatrix<f64>) {
    // An orientation's step turns a sight of 1 km by as much as a coordinate's step moves its end.
    const SECONDS_PER_METRE: f64 = crate::network::units::RHO / 1000.0;
    let step_of = |(unknown, value): (usize, f64)| match step {
        None => differences::automatic_step(value.abs().max(1.0)),
        Some(step) if !model.unknowns.is_angular(unknown) => step,
        Some(step) => step * SECONDS_PER_METRE,
    };
    let steps: Vec<f64> =
        model.unknowns.absolute_values(state).into_iter().enumerate().map(step_of).collect();
    let value = |offset: &[f64]| objective.value(&model.misfits(&model.unknowns.moved(state, 1.0, offset)));
    differences::gradient_and_hessian(value, &steps)
}
