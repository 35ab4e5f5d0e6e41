//! The passes of least squares, and the search that goes on from it.

use super::Writer;
use crate::estimate::Hessian;
use crate::estimate::loss::Robust;
use crate::report::summary::count;
use crate::report::table::Table;
use crate::report::tex;

impl Writer<'_> {
    pub(super) fn passes(&mut self) {
        let (course, style) = (self.course, self.style);
        let table = |passes: &[crate::estimate::Pass]| {
            let row = |(index, pass): (usize, &crate::estimate::Pass)| {
                vec![
                    count(index + 1, style),
                    style.significant(pass.objective, 8),
                    style.significant(pass.shift, 2),
                    count(pass.steps, style),
                ]
            };
            style.table(
                "passes",
                &["pass", "Φ", "largest-move", "systems-solved"],
                passes.iter().enumerate().map(row),
            )
        };
        self.add("passes", &[r"\Phi = V^T P V / \sigma_0^2"], vec![table(&course.least_squares.passes)]);
        let (sigma, least) = (self.units.unit_sigma, course.least_squares.objective);
        let [squares, sigma, least] = [least * sigma * sigma, sigma, least].map(tex::number);
        self.work([format!(r"\Phi = \frac{{{squares}}}{{{sigma}^2}} = {least}")]);
        if course.objective.is_least_squares() {
            return;
        }
        if let Some(robust) = course.objective.robust {
            return self.reweighting(robust, table(&course.estimate.passes));
        }
        let curvature = course.objective.accuracy_curvature(&course.estimate.misfits, Hessian::Exact);
        let residuals = course.final_model.unscale(&course.estimate.misfits);
        let weights = self.by_observation("lp-weights", &["n", "v", "C"], |row, angular| {
            let residual = residuals[row] * course.model.observation(row).sense();
            vec![
                style.number(course.objective.exponents[row], 2),
                style.small_cell(residual, angular),
                self.unless_held(row, style.significant(curvature.get(row, row), 4)),
            ]
        });
        let objective = if course.objective.is_correlated() {
            r"\Phi = u^T R^{-1} u,\quad |u_i| = |v_i/\sigma_i|^{n_i/2}"
        } else {
            r"\Phi = \sum_i |v_i/\sigma_i|^{n_i}"
        };
        let mut formulas = vec![objective, r"C_i = \frac{\partial^2 \Phi}{\partial (v_i/\sigma_i)^2}"];
        if course.objective.is_normalised {
            formulas.push(r"\sigma_i \leftarrow \sigma_i/c_i,\quad c_i^2 = n_i^{2/n_i}\,\frac{\Gamma(3/n_i)}{\Gamma(1/n_i)}");
        }
        self.add("lp", &formulas, vec![table(&course.estimate.passes), weights]);
        self.work((!course.objective.is_correlated()).then(|| self.worked_powers(&residuals)));
    }

    /// Φ of independent rows, by its first terms.
    fn worked_powers(&self, residuals: &[f64]) -> String {
        const SHOWN: usize = 12;
        let (course, model) = (self.course, self.course.final_model);
        let term = |row: usize| {
            let (n, unit) = (
                course.objective.exponents[row],
                self.style.small_unit(model.observation(row).kind.is_angular()),
            );
            let sigma = model.sigmas[row] / course.objective.root_of_factor(row).powf(2.0 / n);
            let [residual, sigma] =
                [residuals[row].abs(), sigma].map(|own| tex::number((own / unit * 1e9).round() / 1e9));
            format!(r"\left(\frac{{{residual}}}{{{sigma}}}\right)^{{{}}}", tex::number(n))
        };
        let terms: Vec<String> = (0..residuals.len()).filter(|&row| !model.is_held(row)).map(term).collect();
        let rest = if terms.len() > SHOWN { r" + \cdots" } else { "" };
        format!(
            r"\Phi = {}{rest} = {}",
            terms[..terms.len().min(SHOWN)].join(" + "),
            tex::of_cell(&self.style.significant(course.estimate.objective, 5))
        )
    }

    fn reweighting(&mut self, robust: Robust, passes: Table) {
        let (course, style) = (self.course, self.style);
        let weights = self.by_observation("lp-weights", &["v", "v/σ", "robust-weight"], |row, angular| {
            let z = course.estimate.misfits[row] * course.model.observation(row).sense();
            vec![
                style.small_cell(z * course.model.sigmas[row], angular),
                style.number(z, 2),
                self.unless_held(row, style.number(robust.weight(z), 4)),
            ]
        });
        let weight = match robust {
            Robust::Huber { .. } => r"\min(1,\; c/|u_i|)",
            Robust::Tukey { .. } => r"\max(0,\; 1 - u_i^2/c^2)^2",
            Robust::Danish { .. } => r"\min(1,\; \exp(1 - u_i^2/c^2))",
        };
        let formula = format!(r"g_i = {weight},\quad u_i = v_i/\sigma_i,\quad c = {}", robust.tuning());
        self.add(
            "reweighting",
            &[&formula, r"A^T P G\,V = 0,\quad G = \operatorname{diag}(g)"],
            vec![passes, weights],
        );
        let largest = crate::algebra::max_abs(&course.estimate.misfits);
        let figures =
            weight.replace("u_i", &tex::number(largest)).replace('c', &tex::number(robust.tuning()));
        self.work([format!("g = {figures} = {}", tex::number(robust.weight(largest)))]);
    }
}
