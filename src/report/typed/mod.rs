//! A typed model in print: its results as tables, its working, and its own text.

mod equations;
mod formula;
mod linearised;
mod propagation;
mod series;
pub mod tables;
pub mod text;

use self::formula::Printer;
use super::step::Step;
use super::summary::{count, figures_table};
use super::table::{Style, Table};
use crate::accuracy::Sensitivity;
use crate::model::State;
use crate::model::typed::Chart;
use crate::network::Network;
use crate::network::typed::{ModelSort, TypedModel};
use crate::results::Adjustment;

/// A typed model with its least-squares solution.
pub struct Solved<'a> {
    pub chart: &'a Chart,
    pub state: &'a State,
    pub sensitivity: &'a Sensitivity<'a>,
    pub result: &'a Adjustment,
    pub style: Style,
}

impl Solved<'_> {
    fn typed(&self) -> &TypedModel {
        self.chart.typed()
    }

    fn network(&self) -> &Network {
        self.sensitivity.model.network
    }

    fn printer(&self) -> Printer<'_> {
        Printer { variables: &self.typed().variables }
    }

    fn step(&self, id: &'static str, formulas: &[String], tables: Vec<Table>) -> Step {
        Step::new(id, &formulas.iter().map(String::as_str).collect::<Vec<&str>>(), tables, self.style)
    }

    /// The task: nothing in it follows from the data.
    pub fn task(&self) -> Step {
        let (typed, printer, style) = (self.typed(), self.printer(), self.style);
        let equations = typed
            .equations
            .iter()
            .filter(|_| typed.sort == ModelSort::General)
            .map(|own| printer.equation(own));
        let formulas: Vec<String> =
            equations.chain(typed.functions.iter().map(|own| printer.function(own))).collect();
        let (measured, redundancy) = (self.sensitivity.model.rows.len(), self.result.redundancy);
        let counts = [
            ("count.observations", count(measured, style)),
            ("count.unknowns", count(typed.starts.len(), style)),
            ("count.equations", count(redundancy + typed.starts.len(), style)),
            ("count.redundancy", count(redundancy, style)),
        ];
        let mut tables = tables::given(self.network(), typed, style);
        tables.extend((!typed.equations.is_empty()).then(|| figures_table("model-counts", counts, style)));
        self.step("model", &formulas, tables)
    }

    /// What is particular to a series, to pairs or to functions.
    pub fn analysis(&self) -> Vec<Step> {
        [self.series_steps(), self.propagation_steps()].concat()
    }

    pub fn working(&self) -> Vec<Step> {
        let mut steps = vec![self.task()];
        if self.series_steps().is_empty() && !self.typed().equations.is_empty() {
            steps.extend(self.adjustment_steps());
        }
        steps.extend(self.analysis());
        let rows = tables::rows(self.result, self.style);
        steps.extend((!rows.rows.is_empty()).then(|| self.step("model-rows", &[], vec![rows])));
        steps
    }
}

/// The step for an estimate that is not least squares.
pub fn other_estimate(result: &Adjustment, style: Style) -> Step {
    let formula = match result.loss {
        Some(_) => r"\Phi = \sum \rho(v_i / \sigma_i) \to \min",
        None => r"\Phi = \sum |v_i / \sigma_i|^{n} \to \min",
    };
    Step::new("model-estimate", &[formula], tables::results(result, style), style)
}
