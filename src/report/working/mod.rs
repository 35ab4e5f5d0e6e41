//! The whole solution as a student hands it in, from the solver's own first pass.
//!
//! The solvers work in units of σ. By hand, weights are p = σ₀²/σ² with σ₀ that of the first measured one, so
//! that equally precise ones weigh 1; `Units` converts, and changes nothing else.

pub mod by_hand;
mod correlate;
pub(crate) mod intersection;
mod parametric;
mod passes;

use nalgebra::{DMatrix, DVector};
use serde::Serialize;
use tsify::Tsify;

use super::markup::wrapping_mathml;
use super::summary::{self, count, figures_table};
use super::table::{Cell, Style, Table};
use crate::conditions::solver::Conditions;
use crate::estimate::parametric::FirstPass;
use crate::estimate::recurrent::Recursion;
use crate::estimate::{Estimate, Objective};
use crate::model::Model;
use crate::results::Adjustment;

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Step {
    pub id: &'static str,
    pub title: String,
    pub why: String,
    /// LaTeX.
    pub formulas: Vec<String>,
    /// The same formulas, as markup that holds no text of the user's.
    pub mathml: Vec<String>,
    pub tables: Vec<Table>,
}

impl Step {
    fn new(id: &'static str, formulas: &[&str], tables: Vec<Table>, style: Style) -> Self {
        Self {
            id,
            title: style.term(&format!("step.{id}")),
            why: style.term(&format!("why.{id}")),
            formulas: formulas.iter().map(|&formula| formula.to_owned()).collect(),
            mathml: formulas.iter().map(|formula| wrapping_mathml(formula)).collect(),
            tables: tables.into_iter().filter(|table| !table.rows.is_empty()).collect(),
        }
    }

    /// Under the step's heading, a table of the same name needs no title.
    pub(super) fn tables_under_heading(&self) -> Vec<Table> {
        let mut tables = self.tables.clone();
        tables.iter_mut().filter(|table| table.title == self.title).for_each(|table| table.title.clear());
        tables
    }
}

pub struct Units {
    /// Each row's σ in its displayed unit, negative where the source counts the other way round.
    pub sigmas: DVector<f64>,
    /// σ₀
    pub unit_sigma: f64,
}

impl Units {
    pub fn new(model: &Model, style: Style) -> Self {
        let sigmas =
            model.observations().map(|o| o.sense() * o.sigma / style.small_unit(o.kind.is_angular()));
        let sigmas = DVector::from_iterator(model.rows.len(), sigmas);
        let first = (0..sigmas.len()).find(|&row| !model.is_held(row)).unwrap_or(0);
        Self { unit_sigma: sigmas[first].abs(), sigmas }
    }

    pub fn residuals(&self, standardised: &[f64]) -> DVector<f64> {
        self.sigmas.component_mul(&DVector::from_column_slice(standardised))
    }
}

/// What the solvers passed through on the way to a result.
pub struct Course<'a> {
    pub model: &'a Model<'a>,
    /// The model in whose σ `estimate` is: after a multi-criteria search they hold μ.
    pub final_model: &'a Model<'a>,
    pub least_squares: &'a Estimate,
    pub estimate: &'a Estimate,
    pub objective: &'a Objective<'a>,
    pub first_pass: Option<&'a FirstPass>,
    pub conditions: Option<&'a Conditions>,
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

pub fn steps(course: &Course, result: &Adjustment, style: Style) -> Vec<Step> {
    let label = |&index: &usize| format!("{}{}", result.observations[index].kind.letter(), index + 1);
    let (units, labels) = (Units::new(course.model, style), course.model.rows.iter().map(label).collect());
    let mut writer = Writer { course, result, style, units, labels, steps: Vec::new() };
    writer.counts();
    match (course.conditions, course.first_pass) {
        (Some(solved), _) => correlate::write(&mut writer, solved),
        (None, Some(first)) => parametric::write(&mut writer, first),
        (None, None) => {}
    }
    writer.passes();
    writer.adjusted();
    writer.accuracy();
    writer.steps
}

impl Writer<'_> {
    fn add(&mut self, id: &'static str, formulas: &[&str], tables: Vec<Table>) {
        self.steps.push(Step::new(id, formulas, tables, self.style));
    }

    /// Adds a sentence to the reason for the last step.
    fn explain(&mut self, sentence: &str) {
        if let Some(step) = self.steps.last_mut() {
            step.why = format!("{} {sentence}", step.why);
        }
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

    fn counts(&mut self) {
        let (model, style) = (self.course.model, self.style);
        let figures = [
            ("count.observations", model.rows.len()),
            ("count.unknowns", model.unknowns.count()),
            ("count.defect", model.datum.defect()),
            ("count.redundancy", model.redundancy()),
        ];
        self.add(
            "counts",
            &["r = N - t + d"],
            vec![figures_table("counts", figures.map(|(key, value)| (key, count(value, style))), style)],
        );
        if !model.unknowns.marks.is_empty() {
            self.explain(&style.term("why.marks"));
        }
        if model.unknowns.linear_count > model.unknowns.coordinate_count {
            self.explain(&style.term("why.spans"));
        }
    }

    fn weights(&mut self) {
        let (model, style, Units { sigmas, unit_sigma }) = (self.course.model, self.style, &self.units);
        let mut tables = vec![self.by_observation("weights", &["unit", "σ", "p"], |row, angular| {
            vec![
                style.unit_name(angular).into(),
                match model.observation(row) {
                    own if own.held => self.small(0.0, angular),
                    own if own.assumed => Cell::default(),
                    _ => self.small(sigmas[row].abs(), angular),
                },
                self.unless_held(row, style.significant((unit_sigma / sigmas[row]).powi(2), 4)),
            ]
        })];
        let unit = (0..sigmas.len()).find(|&row| !model.is_held(row)).map_or(1, |row| model.rows[row] + 1);
        let definition =
            format!(r"p_i = \frac{{\sigma_0^2}}{{\sigma_i^2}},\quad \sigma_0 = \sigma_{{{unit}}}");
        let mut formulas = vec![definition.as_str()];
        if !model.correlation.is_diagonal() {
            let signed = DMatrix::from_fn(sigmas.len(), sigmas.len(), |i, j| {
                if i == j { 1.0 } else { model.correlation.get(i, j) * (sigmas[i] * sigmas[j]).signum() }
            });
            tables.push(style.matrix("correlation", &self.labels, &self.labels, &signed));
            formulas.push(r"P = \operatorname{diag}(\sqrt{p})\,R^{-1}\operatorname{diag}(\sqrt{p})");
        }
        self.add("weights", &formulas, tables);
        if !model.held.is_empty() {
            self.explain(&style.term("why.held"));
        }
        if model.network.assumes_precision() {
            self.explain(&style.term("why.assumed"));
        }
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

    fn residuals(&mut self, formula: &str, residuals: &DVector<f64>) {
        let table = self.by_observation("residuals", &["unit", "v"], |row, angular| {
            vec![self.style.unit_name(angular).into(), self.small(residuals[row], angular)]
        });
        self.add("residuals", &[formula], vec![table]);
    }

    /// VᵀPV of standardised residuals.
    fn weighted_squares(&self, standardised: &[f64]) -> f64 {
        self.units.unit_sigma.powi(2)
            * crate::algebra::dot(standardised, &self.course.model.weight.mul(standardised))
    }

    fn adjusted(&mut self) {
        let (result, style) = (self.result, self.style);
        let observations =
            self.by_observation("adjusted", &["points", "measured", "v", "adjusted"], |row, angular| {
                let own = &result.observations[self.course.model.rows[row]];
                vec![
                    own.names().join(" ").into(),
                    style.value(own.value, angular),
                    style.small_cell(own.residual.unwrap_or(0.0), angular),
                    style.value(own.adjusted, angular),
                ]
            });
        let point = |point: &crate::results::PointResult| {
            [
                vec![point.name.as_str().into()],
                [point.x, point.y, point.z].map(|c| style.optional(c, 4)).to_vec(),
            ]
            .concat()
        };
        let coordinates = style.table(
            "coordinates",
            &["point", "x", "y", "z"],
            result.points.iter().filter(|point| !point.fixed && point.x.or(point.z).is_some()).map(point),
        );
        self.add("adjusted", &[r"\hat{y}_i = y_i + v_i"], vec![observations, coordinates]);
    }

    fn accuracy(&mut self) {
        let (result, style) = (self.result, self.style);
        let plain = self.course.objective.is_least_squares() && result.multi_criteria.is_none();
        let figures = [
            ("unit-error", style.optional(result.mu, 4)),
            ("expected-unit-error", style.optional(result.expected_mu, 4)),
            (
                "unit-weight-error",
                style.optional(result.mu.filter(|_| plain).map(|mu| mu * self.units.unit_sigma), 4),
            ),
        ];
        let mut formulas = match plain {
            true => vec![
                r"m_0 = \sqrt{\frac{V^T P V}{r}},\quad \mu = \frac{m_0}{\sigma_0},\quad Q = (A^T P A)^{-1},\quad M = m_0\sqrt{Q_{xx} + Q_{yy}}",
            ],
            false if result.loss.is_some() => vec![
                r"\mu = \sqrt{\frac{V^T P G\,V}{\sigma_0^2\,r}},\quad Q = \sigma_0^2\,(A^T P G A)^{-1},\quad M = \mu\sqrt{Q_{xx} + Q_{yy}}",
            ],
            false => vec![
                r"\mu = \sqrt{\frac{V^T K_n^{-1} V}{r}},\quad F = (A^T C A)^{-1} A^T C,\quad Q = F K_n F^T,\quad M = \mu\sqrt{Q_{xx} + Q_{yy}}",
            ],
        };
        if !plain {
            formulas.push(
                r"\operatorname{cov}(X) = \operatorname{cov}(X_2) + \operatorname{E}[(X - X_2)(X - X_2)^T]",
            );
        }
        if result.functions.iter().any(|function| function.correlate_sigma.is_some()) {
            formulas.push(r"\frac{1}{P_f} = f P^{-1} f^T - f P^{-1} B^T N^{-1} B P^{-1} f^T");
        }
        let adjusted: Vec<_> = result.points.iter().filter(|point| !point.fixed).cloned().collect();
        let [expected, published] = summary::points_and_errors(&adjusted, result, style);
        let tables = vec![
            figures_table("unit-error", figures, style),
            expected,
            published,
            summary::functions(&result.functions, style),
        ];
        self.add("accuracy", &formulas, tables);
        if !plain {
            self.explain(&style.term("why.expected"));
            self.explain(&style.term(if result.loss.is_some() { "why.reweighted" } else { "why.published" }));
        }
        if !self.course.model.held.is_empty() {
            self.explain(&style.term("why.held-accuracy"));
        }
    }
}
