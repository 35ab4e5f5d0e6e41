//! The curve of an equation in two columns, with the error that the solution gives it at each place.

use super::figure::{Pen, Scale, Spot};
use super::subject::Subject;
use crate::expression::{Evaluation, Expression, Tape};
use crate::model::State;
use crate::plot::contours::level_lines;

const SAMPLES: usize = 400;
const GRID: usize = 72;
/// Of the range of the data: how far the curve goes past it, so that it reaches the edges of a wide picture.
const BEYOND: f64 = 0.5;

/// A place on a curve, and the way from there to the edge of its confidence band.
#[derive(Clone, Copy)]
pub struct Station {
    pub at: Spot,
    pub to_edge: Spot,
}

pub type Run = Vec<Station>;

pub struct Tracer<'a> {
    subject: &'a Subject<'a>,
    tape: Tape,
    evaluation: Evaluation,
    /// By variable.
    values: Vec<f64>,
}

impl<'a> Tracer<'a> {
    /// Only at the estimate's own state does the band mean anything.
    pub fn new(subject: &'a Subject<'a>, expression: &Expression, state: &State) -> Self {
        let mut values = state.shared.clone();
        values.resize(subject.typed().variables.len(), f64::NAN);
        Self { subject, tape: Tape::new(expression), evaluation: Evaluation::default(), values }
    }

    pub fn value(&mut self, cells: impl IntoIterator<Item = (usize, f64)>) -> f64 {
        cells.into_iter().for_each(|(variable, value)| self.values[variable] = value);
        self.tape.run(|variable| self.values[variable], &mut self.evaluation);
        self.evaluation.value
    }

    /// Half the confidence interval of the last value.
    pub fn margin(&self) -> f64 {
        let quantity = self.subject.tangent.of_evaluation(&self.tape, &self.evaluation);
        let is_finite = quantity.gradient.iter().all(|(_, slope)| slope.is_finite());
        if is_finite {
            self.subject.interval_factor() * self.subject.scatter.of_sparse(&quantity.gradient, 0.0)
        } else {
            f64::NAN
        }
    }

    /// Of a formula in the column `variable`.
    pub fn explicit(&mut self, variable: usize, across: &Scale) -> Vec<Run> {
        let station = |place: f64| {
            let value = self.value([(variable, place)]);
            Station { at: [place, value], to_edge: [0.0, self.margin()] }
        };
        runs(across.samples(2 * SAMPLES, BEYOND).map(station).collect())
    }

    /// Where a formula in two columns is zero.
    pub fn implicit(&mut self, variables: [usize; 2], scales: [&Scale; 2]) -> Vec<Run> {
        let [across, up]: [Vec<f64>; 2] = scales.map(|scale| scale.samples(GRID, BEYOND).collect());
        let mut row =
            |&y: &f64| across.iter().map(|&x| self.value(variables.into_iter().zip([x, y]))).collect();
        let values: Vec<Vec<f64>> = up.iter().map(&mut row).collect();
        let cell = [across[1] - across[0], up[1] - up[0]];
        let mut all = Vec::new();
        for line in level_lines(&values, 0.0) {
            let places =
                line.into_iter().map(|[column, row]| [across[0] + column * cell[0], up[0] + row * cell[1]]);
            all.extend(runs(places.map(|place| self.settled(variables, place, cell)).collect()));
        }
        all
    }

    /// Newton's steps onto the curve. The sign also changes at a pole, and from there they lead away.
    fn settled(&mut self, variables: [usize; 2], start: Spot, cell: Spot) -> Station {
        let mut station = Station { at: start, to_edge: [0.0; 2] };
        for _ in 0..3 {
            let value = self.value(variables.into_iter().zip(station.at));
            let slope = |axis: usize| {
                let own = self.tape.derivatives(&self.evaluation).find(|own| own.0 == variables[axis]);
                own.map_or(0.0, |own| own.1 * cell[axis])
            };
            let normal = [0, 1].map(|axis| slope(axis) * cell[axis] / (slope(0).powi(2) + slope(1).powi(2)));
            station.at = [0, 1].map(|axis| station.at[axis] - value * normal[axis]);
            station.to_edge = normal;
        }
        let is_near = (0..2).all(|axis| (station.at[axis] - start[axis]).abs() < cell[axis]);
        let margin = if is_near { self.margin() } else { f64::NAN };
        Station { to_edge: station.to_edge.map(|part| part * margin), ..station }
    }
}

/// The stretches in which the curve is defined.
pub fn runs(stations: Vec<Station>) -> Vec<Run> {
    let is_undefined = |own: &Station| !own.at.iter().chain(&own.to_edge).all(|part| part.abs() < 1e100);
    stations.split(is_undefined).filter(|run| run.len() > 1).map(<[Station]>::to_vec).collect()
}

pub fn curves(runs: &[Run], pen: Pen) -> Vec<(Pen, Vec<Spot>)> {
    runs.iter().map(|run| (pen, run.iter().map(|own| own.at).collect())).collect()
}

pub fn bands(runs: &[Run], magnification: f64) -> Vec<(Pen, Vec<Spot>)> {
    let edge =
        |own: &Station, side: f64| [0, 1].map(|axis| own.at[axis] + side * magnification * own.to_edge[axis]);
    let band = |run: &Run| {
        run.iter().map(|own| edge(own, 1.0)).chain(run.iter().rev().map(|own| edge(own, -1.0))).collect()
    };
    runs.iter().map(|run| (Pen::Band, band(run))).collect()
}
