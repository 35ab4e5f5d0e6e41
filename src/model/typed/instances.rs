//! The equations one by one, as a working writes them out.

use super::Chart;
use crate::model::State;

/// An equation, or its copy for one row.
pub struct Instance {
    pub equation: usize,
    pub row: Option<usize>,
    /// By variable, in the units of formulas.
    pub derivatives: Vec<(usize, f64)>,
}

impl Chart {
    /// Those that hold once, and then those of each row, less any that names a cell which is left out.
    pub fn instances(&self, state: &State) -> Vec<Instance> {
        let (system, mut work) = (&self.system, self.system.work_at(state));
        let by_rows = (0..self.typed().rows.len())
            .flat_map(|row| system.shape(row).equations.iter().map(move |&equation| (equation, Some(row))));
        let mut instances = Vec::new();
        for (equation, row) in system.constraints.iter().copied().chain(by_rows) {
            let tape = &system.tapes[equation];
            let is_left_out = |&variable: &usize| {
                variable >= self.typed().first_column()
                    && system.observation(variable, row).is_some_and(|index| !system.readings[index].is_used)
            };
            if !tape.variables().iter().any(is_left_out) {
                row.into_iter().for_each(|row| system.load(row, &state.adjusted, &mut work));
                tape.run(|variable| work.values[variable], &mut work.evaluation);
                instances.push(Instance {
                    equation,
                    row,
                    derivatives: tape.derivatives(&work.evaluation).collect(),
                });
            }
        }
        instances
    }
}
