//! F from readjustments, and A back from F, as [H] 3.47 and 3.48 have them. Everything is in units of σ.

use nalgebra::DMatrix;

use crate::algebra::{dense, difference};
use crate::estimate::parametric::Parametric;
use crate::estimate::{Estimate, Scheme};
use crate::model::Model;

/// A column for each row: how the unknowns move when that observation grows by its σ.
pub fn response(model: &Model, least_squares: &Estimate) -> Option<DMatrix<f64>> {
    let before = model.unknowns.values(&least_squares.state);
    let column = |row: usize| {
        let mut varied = model.clone();
        varied.measured[row] += model.sigmas[row];
        let mut solver = Parametric::new(&varied);
        solver.restart(least_squares);
        let after = solver.least_squares(&mut |_| {}).ok().filter(|own| own.converged)?;
        Some(difference(&model.unknowns.values(&after.state), &before))
    };
    let columns: Vec<Vec<f64>> = (0..model.rows.len()).map(column).collect::<Option<_>>()?;
    Some(dense::from_rows(&columns, before.len()).transpose())
}

/// A = K·Fᵀ·(F·K·Fᵀ)⁻¹. `None` where a datum or held observations make that singular.
pub fn jacobian_from(model: &Model, response: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    let weighted = model.correlation.multiply_dense(response).transpose();
    let is_regular = model.datum.defect() == 0 && model.held.is_empty();
    Some(&weighted * dense::inverse(response * &weighted).filter(|_| is_regular)?)
}
