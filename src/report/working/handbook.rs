//! Two further checks of [H] chapter 3, for those who ask: allowed corrections, and F and A without derivatives.

use nalgebra::{DMatrix, RowDVector};

use super::Writer;
use crate::accuracy::functions::FunctionResult;
use crate::accuracy::numerical;
use crate::algebra::{dense, difference, unit_vector};
use crate::conditions::algebraic::{coordinates_from, necessary_observations};
use crate::report::summary::figures_table;
use crate::report::table::{Cell, Table};
use crate::report::tex;

/// Each observation costs an adjustment, and F has a column for each.
const MOST_READJUSTED: usize = 200;

impl Writer<'_> {
    /// [H] 3.27–3.31
    pub(super) fn allowed_corrections(&mut self) {
        let (course, style, model) = (self.course, self.style, self.course.model);
        let (adjusted, factor) = (&course.least_squares.state, course.choices.tolerance_factor);
        let necessary = necessary_observations(model, adjusted);
        let Ok(start) = coordinates_from(model, adjusted, &vec![0.0; necessary.len()], Some(&necessary))
        else {
            self.add("allowed-corrections", &[], Vec::new());
            return self.explain("why.no-necessary");
        };
        let corrections = difference(&model.unknowns.values(adjusted), &model.unknowns.values(&start));
        let (cofactors, labels, starts) =
            (course.sensitivity.propagated(), self.unknown_labels(), model.unknowns.absolute_values(&start));
        let row = |unknown: usize| {
            let variance = cofactors.apply(&unit_vector(labels.len(), unknown))[unknown].max(0.0);
            let allowed = Some(factor * variance.sqrt()).filter(|_| !model.network.assumes_precision());
            let cofactor = tex::number(variance / self.units.unit_sigma.powi(2));
            let traced = |allowed: f64| {
                let (sigma, shown) = (tex::number(self.units.unit_sigma), tex::small(allowed, false, style));
                style.number(allowed, 4).traced(
                    format!(r"\delta X_{{\max}} = {factor} \cdot {sigma}\sqrt{{{cofactor}}} = {shown}"),
                    [],
                )
            };
            let is_exceeded = allowed.is_some_and(|allowed| corrections[unknown].abs() > allowed);
            vec![
                labels[unknown].as_str().into(),
                style.number(starts[unknown], 4),
                style.number(corrections[unknown], 4),
                allowed.map_or_else(Cell::default, traced),
                style.term(if is_exceeded { "exceeded" } else { "" }).into(),
            ]
        };
        let table = style.table(
            "allowed-corrections",
            &["", "X₀", "δX", "allowed", "note"],
            (0..model.unknowns.coordinate_count).map(row),
        );
        let used: Vec<&str> = self
            .labels
            .iter()
            .zip(&necessary)
            .filter(|(_, is)| **is)
            .map(|(label, _)| label.as_str())
            .collect();
        let sentence = style.sentence("why.necessary", [("observations", used.join(", "))]);
        let formula = format!(
            r"\delta X = -F\,l,\quad \delta X_{{\max}} = {factor}\sqrt{{\sum_i F_i^2\sigma_i^2}} = {factor}\,\sigma_0\sqrt{{Q_{{j;j}}}}"
        );
        self.add("allowed-corrections", &[&formula], vec![table]);
        self.work_columns(&["allowed"]);
        self.steps.last_mut().into_iter().for_each(|step| step.explain(&sentence));
    }

    /// [H] 3.45–3.48
    pub(super) fn numerical_f(&mut self) {
        let (course, style, model) = (self.course, self.style, self.course.model);
        let is_small = (1..=MOST_READJUSTED).contains(&model.rows.len()) && model.unknowns.count() > 0;
        let Some(response) = is_small.then(|| numerical::response(model, course.least_squares)).flatten()
        else {
            self.add("numerical-f", &[], Vec::new());
            return self.explain("why.no-numerical-f");
        };
        let (labels, sigmas) = (self.unknown_labels(), &self.units.sigmas);
        // Metres or seconds: a smaller shift is rounding.
        let shown = response.map_with_location(|unknown, row, value| match value.abs() < 1e-9 {
            true => 0.0,
            false => value / self.unknown_unit(unknown) / sigmas[row],
        });
        let mut table = style.matrix("f", &labels, &self.labels, &shown);
        table.trace(|unknown, row, cell| {
            let [shift, step] = [shown[(unknown, row)] * sigmas[row], sigmas[row]].map(tex::number);
            let formula = format!(
                r"F_{{{};{}}} = \frac{{{shift}}}{{{step}}} = {}",
                unknown + 1,
                self.number(row),
                tex::of_cell(&cell)
            );
            cell.traced(formula, [model.rows[row]])
        });
        let example = table.examples().next();
        let (mut tables, mut formulas) = (vec![table], vec![r"F_{j;i} = \frac{X_j^{(i)} - X_j}{\sigma_i}"]);
        let jacobian = numerical::jacobian_from(model, &response);
        if let Some(jacobian) = &jacobian {
            let in_units = |matrix: &DMatrix<f64>| {
                matrix
                    .map_with_location(|row, unknown, value| value * sigmas[row] * self.unknown_unit(unknown))
            };
            let (found, exact) = (in_units(jacobian), in_units(&course.sensitivity.jacobian.to_dense()));
            let gap = [("largest-departure", style.significant((&found - exact).amax(), 2))];
            // The differences leave small entries where the derivatives have none.
            let found = found.map(|value| if value.abs() < 1e-4 * found.amax() { 0.0 } else { value });
            tables.extend([
                style.matrix("a-from-f", &self.labels, &labels, &found),
                figures_table("control", gap, style),
            ]);
            formulas.push(r"A = P^{-1} F^T (F P^{-1} F^T)^{-1}");
            if let Some(of_functions) = self.functions_through(&shown, &labels) {
                tables.extend(of_functions);
                formulas.push(r"f_K = f_P F,\quad f_P = f_K F^T (F F^T)^{-1}");
            }
        }
        self.add("numerical-f", &formulas, tables);
        self.work(example);
        if jacobian.is_none() {
            self.explain("why.no-a-from-f");
        }
    }

    /// Each function's coefficients by the observations, and from those its coefficients by the unknowns again.
    fn functions_through(&self, response: &DMatrix<f64>, labels: &[String]) -> Option<[Table; 2]> {
        let functions = Some(&self.result.functions).filter(|all| !all.is_empty())?;
        let gradient = |function: &FunctionResult| {
            let by_unknown = function.full_gradient(labels.len()).into_iter().enumerate();
            let unit = self.style.small_unit(function.angular);
            RowDVector::from_iterator(
                labels.len(),
                by_unknown.map(|(unknown, own)| own * self.unknown_unit(unknown) / unit),
            )
        };
        let by_observations =
            DMatrix::from_rows(&functions.iter().map(gradient).collect::<Vec<_>>()) * response;
        let back = &by_observations * response.transpose() * dense::inverse(response * response.transpose())?;
        let names: Vec<String> = functions.iter().map(|function| function.name.clone()).collect();
        Some([
            self.style.matrix("f-k", &names, &self.labels, &by_observations),
            self.style.matrix("f-p", &names, labels, &back),
        ])
    }
}
