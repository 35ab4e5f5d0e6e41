//! What the compass rule makes of errors of the stated size. It is linear in small ones, so one trial for each is exact.

use super::{Sheet, Traverse, values_of};
use crate::accuracy::Sensitivity;
use crate::algebra::unit_vector;
use crate::model::Model;

/// Of σ: the size of a trial error, well within the linear range even where σ is only assumed.
const TRIAL: f64 = 1e-3;

pub struct Response<'a> {
    traverse: &'a Traverse,
    exact: Sheet,
    /// Independent errors of the rows, in units of σ, and the sheet with a small part of each.
    trials: Vec<(Vec<f64>, Sheet)>,
}

impl<'a> Response<'a> {
    pub fn new(traverse: &'a Traverse, model: &Model) -> Self {
        let (values, count) = (values_of(model, &model.start), model.rows.len());
        let mixing = model.correlation.lower_factor().unwrap_or_else(|_| model.correlation.unit_like());
        let trial = |row: usize| {
            let (errors, mut varied) = (mixing.mul(&unit_vector(count, row)), values.clone());
            model
                .rows
                .iter()
                .zip(model.unscale(&errors))
                .for_each(|(&index, error)| varied[index] += TRIAL * error);
            (errors, traverse.sheet(&varied, None))
        };
        Self { traverse, exact: traverse.sheet(&values, None), trials: (0..count).map(trial).collect() }
    }

    /// The standard deviation of any figure of the sheet.
    pub fn deviation(&self, figure: impl Fn(&Sheet) -> f64) -> f64 {
        let squares = self.trials.iter().map(|(_, sheet)| (figure(sheet) - figure(&self.exact)).powi(2));
        squares.sum::<f64>().sqrt() / TRIAL
    }

    /// For each error, how far the rule puts the points from where least squares does, by unknown.
    pub fn shifts(&self, least_squares: &Sensitivity) -> Vec<Vec<f64>> {
        let columns = &least_squares.model.unknowns.columns;
        let shift = |(errors, sheet): &(Vec<f64>, Sheet)| {
            let followed = least_squares.shift(errors);
            let mut shift = vec![0.0; followed.len()];
            for (line, (moved, exact)) in
                self.traverse.lines.iter().zip(sheet.increments.iter().zip(&self.exact.increments))
            {
                let Some((moved, exact)) = moved.zip(*exact) else { continue };
                for (axis, column) in (0..2).filter_map(|axis| Some((axis, columns[line.to][axis]?))) {
                    shift[column] = (moved.reached[axis] - exact.reached[axis]) / TRIAL - followed[column];
                }
            }
            shift
        };
        self.trials.iter().map(shift).collect()
    }
}
