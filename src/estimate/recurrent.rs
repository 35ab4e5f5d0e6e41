//! Recurrent adjustment: the inverse of a normal matrix, one row at a time.
//!
//! From Q₀ = 10ᵐ·E, each row a of weight p gives Z = Q·aᵀ, q = 1/p + a·Z and Q ← Q − ZZᵀ/q. Q is held as
//! S·Sᵀ (Potter's form), which gives the same Z and q but loses only half as many digits to the huge Q₀.
//! A held row has 1/p = 0.

use nalgebra::{DMatrix, DVector};

use crate::algebra::{BlockMatrix, SparseRows};
use crate::model::{Model, Projection};

/// Q₀ outweighs the variance that an unknown's own rows give it by this many powers of ten.
const PRIOR_MARGIN: f64 = 12.0;
/// But it outweighs the least of those variances by no more than this, or S would keep under five digits of it.
/// Near n = 1 the weights span more, and the prior then only damps the directions in which Φ is flat.
const WIDEST_MARGIN: f64 = 22.0;

#[derive(Clone, Debug)]
pub struct Recursion {
    /// m in Q₀ = 10ᵐ·E.
    pub prior_exponent: i32,
    /// q·p of each row: huge where the row brought a new direction, near 1 where it only checked old ones.
    pub gains: Vec<f64>,
    pub solution: DVector<f64>,
    root: DMatrix<f64>,
}

impl Recursion {
    /// Sized for `rows`, which have unit weight. The unknowns in `held` stay at zero.
    pub fn new(rows: &SparseRows, held: &[usize]) -> Self {
        let mut diagonal = vec![0.0; rows.width];
        for (column, value) in (0..rows.height()).flat_map(|row| rows.row(row)) {
            diagonal[column] += value * value;
        }
        let strongest = crate::algebra::max_abs(&diagonal);
        let weakest = diagonal.into_iter().filter(|&entry| entry > 0.0).fold(1e12, f64::min);
        let prior_exponent =
            (PRIOR_MARGIN - weakest.log10()).min(WIDEST_MARGIN - strongest.log10()).ceil() as i32;
        let mut root = DMatrix::identity(rows.width, rows.width) * 10_f64.powi(prior_exponent).sqrt();
        held.iter().for_each(|&unknown| root[(unknown, unknown)] = 0.0);
        Self { prior_exponent, gains: Vec::new(), solution: DVector::zeros(rows.width), root }
    }

    /// Takes in the equation a·x + `free_term` = v, of unit weight.
    pub fn add(&mut self, row: impl Iterator<Item = (usize, f64)>, free_term: f64) {
        self.update(row, free_term, 1.0);
    }

    /// Takes in the equation a·x = 0, which has no error.
    pub fn hold(&mut self, row: impl Iterator<Item = (usize, f64)>) {
        self.update(row, 0.0, 0.0);
    }

    fn update(&mut self, row: impl Iterator<Item = (usize, f64)>, free_term: f64, variance: f64) {
        let (mut projected, mut misfit) = (DVector::zeros(self.solution.len()), free_term);
        for (column, value) in row {
            // `root` is Sᵀ, so that a row of S is contiguous.
            projected.axpy(value, &self.root.column(column), 1.0);
            misfit += value * self.solution[column];
        }
        let q = variance + projected.norm_squared();
        let z = self.root.tr_mul(&projected);
        self.solution.axpy(-misfit / q, &z, 1.0);
        self.root.ger(-1.0 / (q + (q * variance).sqrt()), &projected, &z, 1.0);
        self.gains.push(q);
    }

    /// Sᵀ in the datum of `projection`: the dot product of two columns is an entry of Q.
    pub fn root_in(&self, projection: &Projection) -> DMatrix<f64> {
        &self.root - (&self.root * projection.fit.transpose()) * projection.motions.transpose()
    }

    /// Brings `x` to the solution of AᵀA·x + `free_terms` = 0. The prior and the digits lost to it leave Q
    /// wrong by up to 1e-4, so each round gains four digits or more.
    pub fn refine(&self, rows: &SparseRows, free_terms: &[f64], mut x: Vec<f64>) -> Vec<f64> {
        for _ in 0..3 {
            let left_over =
                DVector::from_vec(rows.transpose_mul(&rows.mul(&x))) + DVector::from_column_slice(free_terms);
            crate::algebra::add_scaled(&mut x, -1.0, self.root.tr_mul(&(&self.root * left_over)).as_slice());
        }
        x
    }

    /// Marks the `count` rows with the largest q.
    pub fn largest(&self, count: usize) -> Vec<bool> {
        let order = crate::algebra::descending(&self.gains);
        let mut marked = vec![false; order.len()];
        order.into_iter().take(count).for_each(|row| marked[row] = true);
        marked
    }
}

/// Uncorrelated rows of unit weight and their free terms, equivalent to minimising gᵀAx + ½xᵀAᵀCAx.
/// Row k depends on observations up to k only.
pub fn whiten(
    jacobian: &SparseRows,
    gradient: &[f64],
    curvature: &BlockMatrix,
) -> Option<(SparseRows, Vec<f64>)> {
    let variance = curvature.inverse().ok()?;
    let lower = variance.lower_factor().ok()?;
    let whitener = lower.map(|row, column, _| lower.get(column, row)).product(curvature);
    let rows = whitener.to_dense().lower_triangle() * jacobian.to_dense();
    Some((SparseRows::from_dense(&rows), whitener.mul(&variance.mul(gradient))))
}

/// The corrections to the unknowns, with the recursion that gave them.
pub fn corrections(
    model: &Model,
    jacobian: &SparseRows,
    gradient: &[f64],
    curvature: &BlockMatrix,
) -> Option<(Vec<f64>, Recursion)> {
    let (rows, free_terms) = whiten(jacobian, gradient, &model.balanced(jacobian, curvature))?;
    let mut recursion = Recursion::new(&rows, &model.datum.pins);
    for (row, &free_term) in free_terms.iter().enumerate() {
        if model.is_held(row) {
            recursion.hold(rows.row(row))
        } else {
            recursion.add(rows.row(row), free_term)
        }
    }
    Some((
        recursion.refine(&rows, &rows.transpose_mul(&free_terms), recursion.solution.as_slice().to_vec()),
        recursion,
    ))
}
