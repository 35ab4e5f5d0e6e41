//! Trial adjustments of a start by the observations themselves, in space. They need no datum and no determinate
//! network, take no account of correlations, and are not led astray by a blunder.

use std::cell::Cell;
use std::collections::BTreeSet;

use super::damped::Fitting;
use crate::algebra::SparseRows;
use crate::model::{Linearised, State, Unknown, Unknowns, equation, fit};
use crate::network::{Kind, Network, Observation};
use crate::sorting::Gathering;

/// In parts of a gross misfit, and in σ: the scale beyond which a misfit counts for less.
const FROM_AFAR: Fitting = Fitting { scale: 3.0, enough: 1e-3 };
const BY_PRECISION: Fitting = Fitting { scale: 100.0, enough: 1e-3 };
/// From the misfit of rough coordinates down to a tenth of a gross one.
const NARROWING: [f64; 3] = [10.0, 1.0, 0.1];
/// A σ that nobody stated says nothing of what fits. This part of a gross misfit is 7″, or 1/10,000 of a side.
const USUAL_ERROR: f64 = 0.01;

pub struct Trials<'a> {
    pub network: &'a Network,
    pub unknowns: &'a Unknowns,
    /// The observations in use at each point.
    pub touching: Vec<Vec<usize>>,
    /// Rows of equations evaluated so far.
    pub work: Cell<usize>,
}

fn sigma(observation: &Observation, state: &State) -> f64 {
    if observation.assumed { USUAL_ERROR * fit::gross_size(observation, state) } else { observation.sigma }
}

impl<'a> Trials<'a> {
    pub fn new(network: &'a Network, unknowns: &'a Unknowns) -> Self {
        let mut touching = vec![Vec::new(); network.points.len()];
        for (index, observation) in network.used() {
            observation.points().iter().for_each(|&point| touching[point].push(index));
        }
        Self { network, unknowns, touching, work: Cell::new(0) }
    }

    /// Φ of least squares, but for gross misfits.
    pub fn cost(&self, state: &State) -> f64 {
        self.work.set(self.work.get() + self.network.observations.len());
        BY_PRECISION
            .cost(self.network.used().map(|(_, own)| equation::residual(own, state) / sigma(own, state)))
    }

    /// At least 1.
    pub fn redundancy(&self) -> f64 {
        self.network.used().count().saturating_sub(self.unknowns.count()).max(1) as f64
    }

    pub fn all_points(&self) -> Vec<usize> {
        (0..self.network.points.len()).collect()
    }

    /// Moves these points to the nearest minimum of the cost.
    pub fn adjust(&self, state: &mut State, points: &[usize]) {
        self.fit(state, points, fit::gross_size, FROM_AFAR);
        self.fit(state, points, sigma, BY_PRECISION);
    }

    pub fn consensus(&self, state: &mut State) {
        for scale in NARROWING {
            self.fit(
                state,
                &self.all_points(),
                fit::gross_size,
                Fitting { scale, enough: 1e-4 * scale * scale },
            );
        }
    }

    /// The observations at these points, with the other directions of their sets.
    fn observations_at(&self, points: &[usize]) -> Vec<&'a Observation> {
        let observations = &self.network.observations;
        let mut indices: BTreeSet<usize> =
            points.iter().flat_map(|&point| &self.touching[point]).copied().gathered();
        let set_of = |index: usize| Some(&observations[index]).filter(|own| own.kind == Kind::Direction);
        let sets: BTreeSet<(usize, usize)> =
            indices.iter().filter_map(|&index| set_of(index)).map(|own| (own.ends[0], own.set)).gathered();
        for (station, set) in sets {
            indices.extend(
                self.touching[station]
                    .iter()
                    .filter(|&&index| set_of(index).is_some_and(|own| own.set == set)),
            );
        }
        indices.into_iter().map(|index| &observations[index]).collect()
    }

    fn fit(
        &self,
        state: &mut State,
        points: &[usize],
        unit: fn(&Observation, &State) -> f64,
        fitting: Fitting,
    ) {
        let observations = self.observations_at(points);
        let mut free: Vec<usize> =
            points.iter().flat_map(|&point| self.unknowns.columns[point]).flatten().collect();
        let coordinates = free.len();
        let derivatives = observations.iter().flat_map(|own| equation::evaluate(own, state).derivatives);
        let others = derivatives.filter(|own| !matches!(own.unknown, Unknown::Coordinate { .. }));
        free.extend(others.filter_map(|own| self.unknowns.column(own.unknown)).gathered::<BTreeSet<usize>>());
        let mut places = vec![None; self.unknowns.count()];
        free.iter().enumerate().for_each(|(place, &column)| places[column] = Some(place));

        let units: Vec<f64> = observations.iter().map(|own| unit(own, state)).collect();
        let mut values: Vec<f64> =
            free.iter().map(|&column| state.value(self.unknowns.list[column])).collect();
        let set = |state: &mut State, values: &[f64]| {
            free.iter()
                .zip(values)
                .for_each(|(&column, &value)| *state.value_mut(self.unknowns.list[column]) = value);
        };
        let mut equations = |values: &[f64]| {
            set(state, values);
            let (mut jacobian, mut misfits) =
                (SparseRows::new(values.len()), Vec::with_capacity(units.len()));
            for (observation, unit) in observations.iter().zip(&units) {
                let equation = equation::evaluate(observation, state);
                misfits.push(equation::misfit(observation.kind, equation.value, observation.value) / unit);
                for derivative in &equation.derivatives {
                    if let Some(place) =
                        self.unknowns.column(derivative.unknown).and_then(|column| places[column])
                    {
                        jacobian.push(place, derivative.value / unit);
                    }
                }
                jacobian.end_row();
            }
            Linearised { jacobian, misfits }
        };
        let rows = fitting.minimise(&mut values, coordinates, &mut equations);
        self.work.set(self.work.get() + rows);
        set(state, &values);
    }
}
