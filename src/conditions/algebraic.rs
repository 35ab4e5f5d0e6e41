//! Rows of B made from the Jacobian alone, in units of σ. All are rows of F = (AᵀMA)⁻¹AᵀM or of
//! A·F, where M selects the observations that take part.

use crate::algebra::dense::{self, Span};
use crate::algebra::{NormalEquations, add_scaled, difference, scaled, unit_vector};
use crate::diagnostic::{Fault, Result};
use crate::estimate::SETTLED_SHIFT;
use crate::estimate::parametric::hold_datum;
use crate::model::{Linearised, Model, State};
use crate::network::{Kind, Network, Role};

/// The coordinates as a linear function of some of the observations.
pub struct Inversion<'a> {
    model: &'a Model<'a>,
    pub linearised: Linearised,
    normal: NormalEquations,
    /// The diagonal of M.
    taking_part: Vec<f64>,
}

impl<'a> Inversion<'a> {
    /// From the observations marked in `necessary`, or from all.
    pub fn new(model: &'a Model<'a>, state: &State, necessary: Option<&[bool]>) -> Result<Self> {
        let taking_part: Vec<f64> =
            (0..model.rows.len()).map(|row| f64::from(necessary.is_none_or(|marks| marks[row]))).collect();
        let (linearised, mut normal) = (model.linearise(state), model.normal_equations());
        let weight = model.weight.map(|row, column, _| if row == column { taking_part[row] } else { 0.0 });
        if !model.factorise_unheld(&mut normal, &linearised.jacobian, &weight, 0.0) {
            return Err(Fault::IllConditioned.into());
        }
        Ok(Self { model, linearised, normal, taking_part })
    }

    fn select(&self, values: Vec<f64>) -> Vec<f64> {
        values.into_iter().zip(&self.taking_part).map(|(value, part)| value * part).collect()
    }

    /// gᵀF: a function of the unknowns as one of the observations. Normal equations square the condition
    /// number, so one step of refinement restores gᵀF·A = gᵀ.
    pub fn carry(&self, gradient: &[f64]) -> Vec<f64> {
        let jacobian = &self.linearised.jacobian;
        let mut row = self.select(jacobian.mul(&self.normal.solve(gradient)));
        let missing = difference(gradient, &jacobian.transpose_mul(&row));
        add_scaled(&mut row, 1.0, &self.select(jacobian.mul(&self.normal.solve(&missing))));
        row
    }

    /// A row of E − A·F.
    pub fn residual_row(&self, row: usize) -> Vec<f64> {
        self.nearest_condition(&unit_vector(self.taking_part.len(), row))
    }

    /// b·(E − A·F). A row b that is a condition stays as it is.
    pub fn nearest_condition(&self, row: &[f64]) -> Vec<f64> {
        difference(row, &self.carry(&self.linearised.jacobian.transpose_mul(row)))
    }

    pub fn residual_rows(&self) -> Vec<Vec<f64>> {
        (0..self.taking_part.len()).map(|row| self.residual_row(row)).collect()
    }

    fn step_towards(&self, state: &State, misfits: &[f64]) -> Vec<f64> {
        let gap = self.select(difference(misfits, &self.linearised.misfits));
        let mut step = self.normal.solve(&self.linearised.jacobian.transpose_mul(&gap));
        hold_datum(self.model, state, &mut step);
        step
    }
}

/// The coordinates at which the observations, or the necessary ones, have these residuals.
pub fn coordinates_from(
    model: &Model,
    from: &State,
    misfits: &[f64],
    necessary: Option<&[bool]>,
) -> Result<State> {
    let mut state = from.clone();
    for _ in 0..20 {
        let step = Inversion::new(model, &state, necessary)?.step_towards(&state, misfits);
        state = model.unknowns.moved(&state, 1.0, &step);
        if model.unknowns.largest_shift(&step) < SETTLED_SHIFT {
            break;
        }
    }
    Ok(state)
}

/// Marks t − defect observations that fix the unknowns well.
pub fn necessary_observations(model: &Model, state: &State) -> Vec<bool> {
    let mut jacobian = model.linearise(state).jacobian.to_dense();
    let lengths = model.unknowns.isotropic(jacobian.column_iter().map(|column| column.norm()).collect());
    for (mut column, length) in jacobian.column_iter_mut().zip(lengths) {
        column /= length;
    }
    let rows: Vec<Vec<f64>> = dense::rows_of(&jacobian);
    let rows: Vec<Vec<f64>> =
        rows.iter().map(|row| scaled(crate::algebra::max_abs(row).max(1e-300).powf(-0.5), row)).collect();
    let mut marks = vec![false; rows.len()];
    for row in Span::default().complete(&rows, rows.len() - model.redundancy()) {
        marks[row] = true;
    }
    marks
}

/// The network on its first control points alone: each later one is freed if the rest still fix it.
pub fn release_control(model: &Model, state: &State) -> Network {
    let mut released = model.network.clone();
    for (index, point) in released.points.iter_mut().enumerate() {
        let [north, east, up] = state.absolute(index);
        // Which points have positions decides which are marks, and which lines are spans.
        let takes_position =
            !model.unknowns.is_mark(index) && (point.position.is_some() || model.unknowns.spans.is_empty());
        (point.position, point.height) = (takes_position.then_some([north, east]), Some(up));
    }
    // A held observation that repeats the control would become a row once that control is freed.
    for (index, observation) in released.observations.iter_mut().enumerate() {
        let is_bearing = observation.kind == Kind::Azimuth
            && observation.points().iter().any(|&point| model.unknowns.is_mark(point));
        observation.excluded |= observation.held && !is_bearing && model.rows.binary_search(&index).is_err();
    }
    if model.datum.defect() > 0 {
        return released;
    }
    let stays_fixed = |network: &Network| {
        Model::new(network, true).is_ok_and(|freer| {
            let jacobian = freer.linearise(&freer.start).jacobian;
            freer.datum.defect() == 0
                && freer.factorise_checked(&mut freer.normal_equations(), &jacobian).is_ok()
        })
    };
    for (axis, kept) in [(0, 2), (2, 1)] {
        let fixed = |&point: &usize| {
            model.unknowns.observed[point][axis] && model.network.points[point].role(axis) == Role::Fixed
        };
        for point in (0..released.points.len()).filter(fixed).skip(kept) {
            let mut freer = released.clone();
            let data = &mut freer.points[point];
            *(if axis == 0 { &mut data.position_role } else { &mut data.height_role }) = Role::Free;
            if stays_fixed(&freer) {
                released = freer;
            }
        }
    }
    released
}
