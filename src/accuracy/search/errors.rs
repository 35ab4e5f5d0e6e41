//! The published errors of independent rows, in the form that is cheapest to find again and again.
//!
//! Notation: c is a row's curvature, and k the variance that Kₙ gives its z. With H = A·(AᵀCA)⁻¹ and m = c²k, the
//! cofactor of an unknown is Σ mH² down its column.

use crate::algebra::{DenseRows, NormalEquations, SparseRows, add_weighted_squares};
use crate::estimate::{FLOOR, loss};
use crate::model::{Model, Projection};

/// The linear equations of one pass.
pub struct Equations<'a> {
    pub model: &'a Model<'a>,
    pub jacobian: SparseRows,
    pub projection: Projection,
    /// For each adjusted point, the unknowns that its error is of.
    pub columns: Vec<Vec<usize>>,
}

pub struct Errors {
    /// c by row.
    pub curvatures: Vec<f64>,
    /// k by row.
    pub variances: Vec<f64>,
    /// AᵀCA, factorised.
    pub normal: NormalEquations,
    /// H, in the datum of the result.
    pub responses: DenseRows,
    /// Qxx + Qyy by point.
    pub cofactors: Vec<f64>,
    /// r·μ²
    pub squares: f64,
}

pub fn curvature(n: f64, z: f64) -> f64 {
    loss::power(n, z.abs().max(FLOOR)).bend
}

impl Equations<'_> {
    /// Sums values by unknown into values by point.
    pub fn by_point(&self, value: impl Fn(usize) -> f64) -> impl Iterator<Item = f64> {
        self.columns.iter().map(move |columns| columns.iter().map(|&column| value(column)).sum())
    }

    pub fn unit_error(&self, squares: f64) -> f64 {
        (squares / self.model.redundancy() as f64).sqrt()
    }

    /// A held row has no variance.
    pub fn errors(&self, exponents: &[f64], misfits: &[f64], variances: Vec<f64>) -> Option<Errors> {
        let model = self.model;
        let curvatures: Vec<f64> = exponents.iter().zip(misfits).map(|(&n, &z)| curvature(n, z)).collect();
        let weight = model.weight.map(|row, _, _| curvatures[row]);
        let mut normal = model.normal_equations();
        if !model.factorise(&mut normal, &self.jacobian, &weight, 0.0) {
            return None;
        }
        let mut inverse = normal.inverse();
        for row in (0..inverse.width()).filter(|_| model.datum.defect() > 0) {
            let carried = self.projection.apply(inverse.row(row).to_vec());
            inverse.row_mut(row).copy_from_slice(&carried);
        }
        let responses = self.jacobian.mul_many(&inverse);
        let (mut diagonal, mut squares) = (vec![0.0; inverse.width()], 0.0);
        for row in (0..misfits.len()).filter(|&row| variances[row] > 0.0) {
            add_weighted_squares(&mut diagonal, curvatures[row].powi(2) * variances[row], responses.row(row));
            squares += misfits[row].powi(2) / variances[row];
        }
        let cofactors = self.by_point(|column| diagonal[column]).collect();
        Some(Errors { curvatures, variances, normal, responses, cofactors, squares })
    }
}

impl Errors {
    /// m by row.
    pub fn middle(&self) -> Vec<f64> {
        self.curvatures.iter().zip(&self.variances).map(|(c, k)| c * c * k).collect()
    }
}
