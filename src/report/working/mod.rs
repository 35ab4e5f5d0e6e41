//! The whole solution as a student hands it in, from the solver's own first pass.
//!
//! The solvers work in units of σ. By hand, weights are p = σ₀²/σ², so that equally precise observations weigh 1;
//! `Units` converts, and changes nothing else. No letter has two meanings, and `docs/methods.md` lists them.

pub mod by_hand;
mod closing;
mod correlate;
mod derivatives;
mod gauss;
mod handbook;
pub(crate) mod intersection;
mod opening;
mod parametric;
mod passes;
mod products;

use nalgebra::DVector;

use super::reductions;
pub use super::step::Step;
use super::table::{Cell, Style, Table};
use crate::accuracy::Sensitivity;
use crate::conditions::solver::Conditions;
use crate::estimate::parametric::FirstPass;
use crate::estimate::recurrent::Recursion;
use crate::estimate::{Estimate, Objective};
use crate::forms::is_levelled;
use crate::forms::weights::{Rule, UnitWeight};
use crate::model::Model;
use crate::results::Adjustment;

pub struct Units {
    /// Each row's σ in its displayed unit, negative where the source counts the other way round.
    pub sigmas: DVector<f64>,
    /// σ₀ in its displayed unit.
    pub unit_sigma: f64,
    pub is_angular: bool,
    pub rule: Option<Rule>,
}

impl Units {
    pub fn new(model: &Model, weight_constant: Option<f64>, style: Style) -> Self {
        let sigmas =
            model.observations().map(|o| o.sense() * o.sigma / style.small_unit(o.kind.is_angular()));
        let UnitWeight { sigma, angular, rule } = UnitWeight::new(model.network, weight_constant);
        Self {
            sigmas: DVector::from_iterator(model.rows.len(), sigmas),
            unit_sigma: sigma / style.small_unit(angular),
            is_angular: angular,
            rule,
        }
    }

    pub fn residuals(&self, standardised: &[f64]) -> DVector<f64> {
        self.sigmas.component_mul(&DVector::from_column_slice(standardised))
    }
}

/// What the options say of the working.
#[derive(Clone, Copy)]
pub struct Choices {
    pub weight_constant: Option<f64>,
    pub tolerance_factor: f64,
    pub gauss_scheme: bool,
    pub allowed_corrections: bool,
    pub numerical_f: bool,
    pub accuracy_by_correlates: bool,
}

/// What the solvers passed through on the way to a result.
pub struct Course<'a> {
    pub model: &'a Model<'a>,
    /// The model in whose σ `estimate` is: after a multi-criteria search they hold μ.
    pub final_model: &'a Model<'a>,
    pub least_squares: &'a Estimate,
    /// That of least squares.
    pub sensitivity: &'a Sensitivity<'a>,
    pub estimate: &'a Estimate,
    pub objective: &'a Objective<'a>,
    pub first_pass: Option<&'a FirstPass>,
    pub conditions: Option<&'a Conditions>,
    pub is_compass: bool,
    pub choices: Choices,
}

struct Writer<'a> {
    course: &'a Course<'a>,
    result: &'a Adjustment,
    style: Style,
    units: Units,
    /// `β1`, `S2` and so on, by row.
    labels: Vec<String>,
    steps: Vec<Step>,
}

/// The reductions and the steps of the compass rule itself are those of its sheet, which come after the first.
pub fn steps(course: &Course, result: &Adjustment, style: Style) -> Vec<Step> {
    let label = |&index: &usize| format!("{}{}", result.observations[index].kind.letter(), index + 1);
    let units = Units::new(course.model, course.choices.weight_constant, style);
    let labels = course.model.rows.iter().map(label).collect();
    let mut writer = Writer { course, result, style, units, labels, steps: Vec::new() };
    writer.counts();
    if !course.is_compass {
        writer.steps.extend(reductions::steps(course.model, &course.least_squares.state, style));
        match (course.conditions, course.first_pass) {
            (Some(solved), _) => correlate::write(&mut writer, solved),
            (None, Some(first)) => parametric::write(&mut writer, first),
            (None, None) => {}
        }
        writer.passes();
    }
    writer.adjusted();
    writer.accuracy();
    if course.choices.allowed_corrections {
        writer.allowed_corrections();
    }
    if course.choices.numerical_f {
        writer.numerical_f();
    }
    writer.steps
}

impl Writer<'_> {
    fn add(&mut self, id: &'static str, formulas: &[&str], tables: Vec<Table>) {
        self.steps.push(Step::new(id, formulas, tables, self.style));
    }

    /// Adds a term's sentence to the reason for the last step.
    fn explain(&mut self, key: &str) {
        let sentence = self.style.term(key);
        self.steps.last_mut().into_iter().for_each(|step| step.explain(&sentence));
    }

    /// Adds formulas in figures to the last step.
    fn work(&mut self, formulas: impl IntoIterator<Item = String>) {
        if let Some(step) = self.steps.last_mut() {
            step.work(formulas, self.style);
        }
    }

    /// The same from the traces of its first table.
    fn work_columns(&mut self, heads: &[&str]) {
        self.steps.last_mut().into_iter().for_each(|step| step.work_columns(heads, self.style));
    }

    /// The number of a row's observation, from 1.
    fn number(&self, row: usize) -> usize {
        self.course.model.rows[row] + 1
    }

    /// An observation's letter, as LaTeX.
    fn letter(&self, row: usize) -> &'static str {
        self.result.observations[self.course.model.rows[row]].kind.latex()
    }

    /// p, or zero for a held row.
    fn weight(&self, row: usize) -> f64 {
        if self.course.model.is_held(row) {
            0.0
        } else {
            (self.units.unit_sigma / self.units.sigmas[row]).powi(2)
        }
    }

    /// `x C` and so on; in a levelling network `H C`.
    fn unknown_labels(&self) -> Vec<String> {
        let model = self.course.model;
        let labels = model.unknowns.labels(model.network);
        if is_levelled(model.network) {
            labels.iter().map(|label| label.replacen('z', "H", 1)).collect()
        } else {
            labels
        }
    }

    /// The size of the displayed unit of an unknown.
    fn unknown_unit(&self, unknown: usize) -> f64 {
        self.style.small_unit(self.course.model.unknowns.is_angular(unknown))
    }

    /// A cell of a measured row, or the word for a held one.
    fn unless_held(&self, row: usize, cell: Cell) -> Cell {
        if self.course.model.is_held(row) { self.style.term("held").into() } else { cell }
    }

    /// A table with a row for each observation in use.
    fn by_observation(
        &self,
        id: &'static str,
        columns: &[&str],
        cells: impl Fn(usize, bool) -> Vec<Cell>,
    ) -> Table {
        let row = |(row, label): (usize, &String)| {
            [vec![label.into()], cells(row, self.course.model.observation(row).kind.is_angular())].concat()
        };
        self.style.table(id, &[&[""], columns].concat(), self.labels.iter().enumerate().map(row))
    }

    /// A value that is already in the displayed unit.
    fn small(&self, value: f64, angular: bool) -> Cell {
        self.style.number(value, if angular { 2 } else { 4 })
    }

    /// `largest` rows have the role `marked`, and the others `unmarked`.
    fn recursion_table(&self, recursion: &Recursion, largest: usize, [marked, unmarked]: [&str; 2]) -> Table {
        let marks = recursion.largest(largest);
        self.by_observation("recursion", &["q·p", "note"], |row, _| {
            vec![
                self.unless_held(row, self.style.significant(recursion.gains[row], 4)),
                self.style.term(if marks[row] { marked } else { unmarked }).into(),
            ]
        })
    }

    /// `products` are the terms of a row's residual.
    fn residuals(
        &mut self,
        formula: &str,
        residuals: &DVector<f64>,
        products: impl Fn(usize) -> Vec<Vec<f64>>,
    ) {
        let table = self.by_observation("residuals", &["unit", "v"], |row, angular| {
            let symbol = format!("v_{{{}}}", self.number(row));
            let cell = products::traced(
                self.small(residuals[row], angular),
                &symbol,
                products(row),
                [self.course.model.rows[row]],
            );
            vec![self.style.unit_name(angular).into(), cell]
        });
        self.add("residuals", &[formula], vec![table]);
        self.work_columns(&["v"]);
    }

    /// VᵀPV of standardised residuals.
    fn weighted_squares(&self, standardised: &[f64]) -> f64 {
        self.units.unit_sigma.powi(2)
            * crate::algebra::dot(standardised, &self.course.model.weight.mul(standardised))
    }

    /// The same as a figure of the control, term by term.
    fn weighted_squares_cell(&self, standardised: &[f64]) -> Cell {
        let (model, residuals) = (self.course.model, self.units.residuals(standardised));
        let weighted = model.weight.mul(standardised);
        let term = |row: usize| match model.correlation.is_diagonal() {
            true => vec![self.weight(row), residuals[row], residuals[row]],
            false => {
                vec![self.units.unit_sigma.powi(2) * weighted[row] / self.units.sigmas[row], residuals[row]]
            }
        };
        let cell = self.style.significant(self.weighted_squares(standardised), 7);
        products::traced(cell, "V^T P V", (0..residuals.len()).map(term).collect(), [])
    }
}
