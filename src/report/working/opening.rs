//! What every method begins with: the data, their count and their weights.

use nalgebra::DMatrix;

use super::{Units, Writer};
use crate::diagnostic::decimals::trimmed;
use crate::report::forms::levelling::weight_formula;
use crate::report::summary::{count, figures_table};
use crate::report::table::{Cell, Table};
use crate::report::{handout, tex};

impl Writer<'_> {
    pub(super) fn counts(&mut self) {
        let (model, style) = (self.course.model, self.style);
        let figures = [
            ("count.observations", model.rows.len()),
            ("count.unknowns", model.unknowns.count()),
            ("count.defect", model.datum.defect()),
            ("count.redundancy", model.redundancy()),
        ];
        let counts = figures_table("counts", figures.map(|(key, value)| (key, count(value, style))), style);
        let formula = format!(r"r = \text{{{}}} - t + d", style.term("count.in-formula"));
        self.add("counts", &[&formula], vec![counts, handout::points(model.network, style), self.data()]);
        let [observations, unknowns, defect, redundancy] = figures.map(|(_, value)| value);
        self.work([format!("r = {observations} - {unknowns} + {defect} = {redundancy}")]);
        if !model.unknowns.marks.is_empty() {
            self.explain("why.marks");
        }
        if model.unknowns.linear_count > model.unknowns.coordinate_count {
            self.explain("why.spans");
        }
    }

    /// With every digit that a value has, for the formulas are worked from these.
    fn data(&self) -> Table {
        let (model, style) = (self.course.model, self.style);
        let values: Vec<f64> =
            model.observations().zip(&model.measured).map(|(own, &value)| own.as_in_source(value)).collect();
        let decimals = |angular: bool, most: usize| {
            let own =
                model.observations().zip(&model.measured).filter(|(own, _)| own.kind.is_angular() == angular);
            own.map(|(_, &value)| {
                trimmed(value, most).split_once('.').map_or(0, |(_, fraction)| fraction.len())
            })
            .max()
            .unwrap_or(0)
        };
        let (of_seconds, of_metres) = (decimals(true, 4), decimals(false, 7).max(2));
        self.by_observation("data", &["points", "measured"], |row, angular| {
            let value = if angular {
                style.angle(values[row], of_seconds)
            } else {
                style.number(values[row], of_metres)
            };
            vec![self.result.observations[model.rows[row]].names().join(" ").into(), value]
        })
    }

    fn weight_cell(&self, row: usize) -> Cell {
        let (model, Units { sigmas, unit_sigma, rule, .. }) = (self.course.model, &self.units);
        let by_rule = rule
            .and_then(|rule| Some([rule.constant, rule.size.of(model.observation(row))?].map(tex::number)));
        let by_sigmas = || [*unit_sigma, sigmas[row].abs()].map(|sigma| format!("{}^2", tex::number(sigma)));
        let ([above, below], cell) =
            (by_rule.unwrap_or_else(by_sigmas), self.style.significant(self.weight(row), 4));
        let formula =
            format!(r"p_{{{}}} = \frac{{{above}}}{{{below}}} = {}", self.number(row), tex::of_cell(&cell));
        self.unless_held(row, cell.traced(formula, [model.rows[row]]))
    }

    pub(super) fn weights(&mut self) {
        let (model, style, Units { sigmas, unit_sigma, is_angular, rule }) =
            (self.course.model, self.style, &self.units);
        let mut tables = vec![self.by_observation("weights", &["unit", "σ", "p"], |row, angular| {
            let sigma = match model.observation(row) {
                own if own.held => self.small(0.0, angular),
                own if own.assumed => Cell::default(),
                _ => self.small(sigmas[row].abs(), angular),
            };
            vec![style.unit_name(angular).into(), sigma, self.weight_cell(row)]
        })];
        let unit = tex::with_unit(&style.significant(*unit_sigma, 4), &style.unit_name(*is_angular));
        let by_sigmas = || r"p_i = \frac{\sigma_0^2}{\sigma_i^2}".to_owned();
        let definition = format!(r"{},\quad \sigma_0 = {unit}", rule.map_or_else(by_sigmas, weight_formula));
        let mut formulas = vec![definition.as_str()];
        if !model.correlation.is_diagonal() {
            let signed = DMatrix::from_fn(sigmas.len(), sigmas.len(), |i, j| {
                if i == j { 1.0 } else { model.correlation.get(i, j) * (sigmas[i] * sigmas[j]).signum() }
            });
            tables.push(style.matrix("correlation", &self.labels, &self.labels, &signed));
            formulas.push(r"P = \operatorname{diag}(\sqrt{p})\,R^{-1}\operatorname{diag}(\sqrt{p})");
        }
        // A weight other than 1 shows more.
        let measured = || (0..sigmas.len()).filter(|&row| !model.is_held(row));
        let shown = measured().find(|&row| (self.weight(row) - 1.0).abs() > 1e-9).or(measured().next());
        let example = shown.and_then(|row| self.weight_cell(row).trace).map(|trace| trace.formula);
        self.add("weights", &formulas, tables);
        self.work(example);
        if !model.held.is_empty() {
            self.explain("why.held");
        }
        if model.network.assumes_precision() {
            self.explain("why.assumed");
        }
    }
}
