//! The passes of least squares, and the search that goes on from it.

use super::Writer;
use crate::estimate::Hessian;
use crate::estimate::loss::Robust;
use crate::report::summary::count;
use crate::report::table::Table;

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
        if course.objective.is_least_squares() {
            return;
        }
        if let Some(robust) = course.objective.robust {
            return self.reweighting(robust, table(&course.estimate.passes));
        }
        let curvature = course.objective.accuracy_curvature(&course.estimate.misfits, Hessian::Exact);
        let residuals = course.final_model.unscale(&course.estimate.misfits);
        let weights = self.by_observation("lp-weights", &["n", "v", "c"], |row, angular| {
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
        self.add(
            "lp",
            &[objective, r"c_i = \frac{\partial^2 \Phi}{\partial (v_i/\sigma_i)^2}"],
            vec![table(&course.estimate.passes), weights],
        );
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
            Robust::Huber { .. } => r"\min(1,\; c/|z_i|)",
            Robust::Tukey { .. } => r"\max(0,\; 1 - z_i^2/c^2)^2",
            Robust::Danish { .. } => r"\min(1,\; \exp(1 - z_i^2/c^2))",
        };
        let formula = format!(r"g_i = {weight},\quad z_i = v_i/\sigma_i,\quad c = {}", robust.tuning());
        self.add(
            "reweighting",
            &[&formula, r"A^T P G\,V = 0,\quad G = \operatorname{diag}(g)"],
            vec![passes, weights],
        );
    }
}
