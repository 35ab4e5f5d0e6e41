//! The normal equations of the correlates, solved at once, in two groups or recurrently.
//! B acts on standardised residuals here, and `variance` is their covariance.

use nalgebra::{DMatrix, DVector};

use crate::algebra::{BlockMatrix, SparseRows, add_scaled, dense};
use crate::estimate::recurrent::Recursion;

/// Near n = 1 the variances span so much that rounding may need a nudge on the diagonal.
pub(super) const DAMPINGS: [f64; 3] = [0.0, 1e-13, 1e-11];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Procedure {
    Joint,
    /// With the number of conditions in the first group.
    TwoGroups(usize),
    Recurrent,
}

#[derive(Clone)]
pub struct Correlates {
    pub normal: DMatrix<f64>,
    pub values: DVector<f64>,
    /// Standardised.
    pub residuals: Vec<f64>,
    pub groups: Option<Groups>,
    pub recursion: Option<Recursion>,
}

#[derive(Clone)]
pub struct Groups {
    pub first_size: usize,
    /// B̄₂ = B₂ − 𝐍₂₁𝐍₁₁⁻¹B₁
    pub reduced: DMatrix<f64>,
    /// W̄₂
    pub reduced_misclosures: DVector<f64>,
    /// V′ and V″
    pub residuals: [Vec<f64>; 2],
}

/// B·variance·Bᵀ; named conditions leave most of B zero.
pub fn normal_matrix(b: &DMatrix<f64>, variance: &BlockMatrix) -> DMatrix<f64> {
    let size = b.nrows();
    let weighted = variance.multiply_dense(b);
    let mut normal = DMatrix::zeros(size, size);
    for (own, weighted) in b.as_slice().chunks(size.max(1)).zip(weighted.as_slice().chunks(size.max(1))) {
        for (column, &value) in own.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            add_scaled(
                &mut normal.as_mut_slice()[column * size + column..][..size - column],
                value,
                &weighted[column..],
            );
        }
    }
    normal.fill_upper_triangle_with_lower_triangle();
    normal
}

pub(super) fn factorise(normal: &DMatrix<f64>) -> Option<nalgebra::Cholesky<f64, nalgebra::Dyn>> {
    DAMPINGS.into_iter().find_map(|damping| {
        let mut damped = normal.clone();
        damped.set_diagonal(&(normal.diagonal() * (1.0 + damping)));
        dense::cholesky(damped)
    })
}

pub fn solve(
    b: &DMatrix<f64>,
    misclosures: &DVector<f64>,
    variance: &BlockMatrix,
    procedure: Procedure,
) -> Option<Correlates> {
    let normal = normal_matrix(b, variance);
    let (mut groups, mut recursion) = (None, None);
    let values = match procedure {
        Procedure::TwoGroups(first_size) if (1..b.nrows()).contains(&first_size) => {
            let second_size = b.nrows() - first_size;
            let (b1, w1) = (b.rows(0, first_size).into_owned(), misclosures.rows(0, first_size).into_owned());
            let first = solve(&b1, &w1, variance, Procedure::Joint)?;
            let transfer = factorise(&first.normal)?
                .solve(&normal.view((0, first_size), (first_size, second_size)).into_owned());
            let reduced = b.rows(first_size, second_size).into_owned() - transfer.transpose() * &b1;
            let reduced_misclosures =
                misclosures.rows(first_size, second_size).into_owned() - transfer.tr_mul(&w1);
            let second = solve(&reduced, &reduced_misclosures, variance, Procedure::Joint)?;
            groups = Some(Groups {
                first_size,
                reduced,
                reduced_misclosures,
                residuals: [first.residuals, second.residuals],
            });
            let leading = first.values - transfer * &second.values;
            DVector::from_iterator(b.nrows(), leading.iter().chain(&second.values).copied())
        }
        Procedure::Recurrent => {
            let columns = SparseRows::from_columns(&variance.lower_factor().ok()?.multiply_dense(b));
            let recursion = recursion.insert(Recursion::new(&columns, &[]));
            (0..columns.height()).for_each(|column| recursion.add(columns.row(column), 0.0));
            recursion.refine(&columns, misclosures.as_slice(), vec![0.0; b.nrows()]).into()
        }
        _ => -factorise(&normal)?.solve(misclosures),
    };
    let residuals = match &groups {
        Some(Groups { residuals: [first, second], .. }) => {
            first.iter().zip(second).map(|(a, b)| a + b).collect()
        }
        None => variance.mul(b.tr_mul(&values).as_slice()),
    };
    Some(Correlates { normal, values, residuals, groups, recursion })
}
