//! Coordinates on the surface of the values that satisfy the equations.
//!
//! The first are shared: combinations of the shared variables in which the normal matrix of least squares is a multiple
//! of the identity. So seven-digit coordinates and high powers cost the solvers no digits. Then each row has one for
//! every measured cell that its equations leave free.

use super::start::Found;
use super::system::{Outcome, System, Work};
use crate::algebra::{SparseRows, add_scaled, max_abs, scaled, unit_vector};
use crate::diagnostic::Result;
use crate::model::State;
use crate::network::typed::{Place, TypedModel};

/// The solvers settle at 1e-7 of a coordinate's unit. The unit is this part of a standard error, which gives seven
/// digits of an unknown as large as its error, but no fewer than so many roundings.
const UNIT_IN_ERRORS: f64 = 0.1;
const UNIT_IN_ROUNDINGS: f64 = 1e8;
/// Residuals within so many roundings are an exact fit.
const EXACT_FIT: f64 = 100.0;

pub struct Chart {
    pub(super) system: System,
    /// Directions of the shared variables: those in which the constraints are met, and then the coordinates'.
    basis: Vec<Vec<f64>>,
    /// Where each row's own coordinates begin, and where the last one's end.
    starts: Vec<usize>,
    /// In units of σ.
    pub(super) unit: f64,
    rounding: f64,
    /// By shared variable: the change that moves the residuals by one σ.
    scales: Vec<f64>,
}

impl Chart {
    /// With the state that it is laid round.
    pub(super) fn new(system: System, found: Found) -> Result<(Self, State)> {
        let (size, rounding) = (found.tangent.len(), found.fit.rounding);
        let level = (found.fit.squares / found.fit.count.max(1) as f64).sqrt();
        let level = if level > EXACT_FIT * rounding { level } else { 1.0 };
        let unit = (UNIT_IN_ERRORS * level).max(UNIT_IN_ROUNDINGS * rounding);
        let mut basis = found.across(&system).map_err(|trouble| system.fault(trouble))?;
        basis.extend(
            (0..size).map(|own| found.along(&found.reduced.solve(&scaled(unit, &unit_vector(size, own))))),
        );
        let mut starts = vec![size];
        for row in 0..system.typed.rows.len() {
            let (shape, is_used) =
                (system.shape(row), system.observations(row).any(|own| system.readings[own].is_used));
            starts.push(
                starts[row] + if is_used { shape.own.len().saturating_sub(shape.equations.len()) } else { 0 },
            );
        }
        let chart = Self { system, basis, starts, unit, rounding, scales: found.scales };
        let start = chart.try_moving(&found.fit.state, 0.0, &vec![0.0; chart.width()]);
        let start = start.map_err(|trouble| chart.system.fault(trouble))?;
        Ok((chart, start))
    }

    pub fn typed(&self) -> &TypedModel {
        &self.system.typed
    }

    pub fn is_linear(&self) -> bool {
        self.system.is_linear()
    }

    /// The error that a shared variable would have if the others were known.
    pub fn scale_of(&self, variable: usize) -> Option<f64> {
        self.system.places[variable].map(|place| self.scales[place])
    }

    fn width(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    pub fn shared_width(&self) -> usize {
        self.starts[0]
    }

    pub(super) fn own_columns(&self, row: usize) -> std::ops::Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    /// Standardised residuals under this are rounding.
    pub fn resolution(&self) -> f64 {
        EXACT_FIT * self.rounding
    }

    /// An observation's adjusted value, in its own unit.
    pub fn value(&self, index: usize, state: &State) -> f64 {
        let Place { variable, row } = self.typed().places[index];
        self.system.readings[index].unit
            * if row.is_some() { state.adjusted[index] } else { state.shared[variable] }
    }

    /// NaN throughout where the equations cannot be met, so that no search takes that step.
    pub fn moved(&self, state: &State, factor: f64, step: &[f64]) -> State {
        self.try_moving(state, factor, step).unwrap_or_else(|_| State {
            shared: scaled(f64::NAN, &state.shared),
            adjusted: scaled(f64::NAN, &state.adjusted),
            ..State::default()
        })
    }

    fn try_moving(&self, from: &State, factor: f64, step: &[f64]) -> Outcome<State> {
        let (system, mut state) = (&self.system, from.clone());
        let (across, along) = self.basis.split_at(system.constraints.len());
        along
            .iter()
            .zip(step)
            .for_each(|(direction, part)| system.shift(&mut state.shared, factor * part, direction));
        system.meet_constraints(across, &mut state)?;
        let (mut before, mut after) = (system.work_at(from), system.work_at(&state));
        for row in 0..self.typed().rows.len() {
            let own = &step[self.own_columns(row)];
            if max_abs(own) > 0.0 {
                self.linearise_row(row, from, &mut before)?;
                let free = before.equations.rows().skip(system.shape(row).equations.len());
                for ((direction, _), part) in free.zip(own) {
                    for (index, along) in system.observations(row).zip(direction) {
                        state.adjusted[index] +=
                            factor * part * self.unit * along * system.readings[index].sigma;
                    }
                }
            }
            system.meet_row(row, &mut state.adjusted, &mut after)?;
        }
        Ok(state)
    }

    pub(super) fn linearise_row(&self, row: usize, state: &State, work: &mut Work) -> Outcome<()> {
        self.system.load(row, &state.adjusted, work);
        self.system.linearise_row(row, false, work)?;
        work.equations.complete();
        Ok(())
    }

    /// For each shared variable, its derivatives by the shared coordinates.
    pub(super) fn shared_slopes(&self, state: &State) -> Outcome<Vec<Vec<f64>>> {
        let (mut work, count) = (self.system.work_at(state), self.system.constraints.len());
        self.system.linearise_constraints(&self.basis, count, &mut work)?;
        let mut directions = self.basis[count..].to_vec();
        for (place, direction) in directions.iter_mut().enumerate() {
            for (axis, across) in self.basis[..count].iter().enumerate() {
                add_scaled(direction, work.equations.shortest(count, axis, place), across);
            }
        }
        Ok((0..self.system.shared.len())
            .map(|place| directions.iter().map(|own| own[place]).collect())
            .collect())
    }

    /// Of the cell `axis` of the linearised row, in units of its σ: by the shared coordinates, then by the row's own.
    pub(super) fn cell_slopes(
        &self,
        row: usize,
        axis: usize,
        work: &Work,
        shared: &[Vec<f64>],
        into: &mut Vec<f64>,
    ) {
        let count = self.system.shape(row).equations.len();
        into.clear();
        into.resize(self.shared_width(), 0.0);
        for (place, slopes) in shared.iter().enumerate() {
            add_scaled(into, work.equations.shortest(count, axis, place), slopes);
        }
        let free = work.equations.rows().skip(count).take(self.own_columns(row).len());
        into.extend(free.map(|(direction, _)| self.unit * direction[axis]));
    }

    /// A row for each observation in use, with these σ. Its pattern is the same in every state.
    pub fn jacobian(&self, state: &State, sigmas: &[f64]) -> SparseRows {
        let (system, width) = (&self.system, self.shared_width());
        let shared =
            self.shared_slopes(state).unwrap_or_else(|_| vec![vec![f64::NAN; width]; system.shared.len()]);
        let mut jacobian = SparseRows::with_capacity(self.width(), sigmas.len(), sigmas.len() * width);
        let mut add = |own: std::ops::Range<usize>, slopes: &[f64], factor: f64| {
            let factor = factor / sigmas[jacobian.height()];
            for (place, column) in (0..width).chain(own).enumerate() {
                jacobian.push(column, slopes.get(place).map_or(f64::NAN, |slope| slope * factor));
            }
            jacobian.end_row();
        };
        for (&variable, slopes) in system.shared.iter().zip(&shared) {
            let reading = system.observation(variable, None).map(|index| &system.readings[index]);
            reading.into_iter().filter(|own| own.is_used).for_each(|own| add(0..0, slopes, own.unit));
        }
        let (mut work, mut slopes) = (system.work_at(state), Vec::new());
        for row in 0..self.typed().rows.len() {
            let is_defined = self.linearise_row(row, state, &mut work).is_ok();
            let readings = system.observations(row).map(|index| &system.readings[index]);
            for (axis, reading) in readings.enumerate().filter(|(_, reading)| reading.is_used) {
                self.cell_slopes(row, axis, &work, &shared, &mut slopes);
                add(
                    self.own_columns(row),
                    if is_defined { &slopes } else { &[] },
                    reading.unit * reading.sigma,
                );
            }
        }
        jacobian
    }
}
