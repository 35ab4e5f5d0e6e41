//! The normal equations of all the correlates at once, with a factor that serves many misclosures.
//!
//! 𝐍 = B·variance·Bᵀ has the form of AᵀWA with Bᵀ for A, so named conditions, which are short, use the same sparse
//! factor. Algebraic rows are full, and get a full one.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

use super::correlates::{self, Correlates, DAMPINGS};
use crate::algebra::{BlockMatrix, NormalEquations, NormalPattern, SparseRows, dense, scaled};

/// B counts as sparse while forming 𝐍 takes no more than so many products for each of its entries.
const SPARSE_PRODUCTS: usize = 4;

enum Factor {
    Sparse(NormalEquations),
    Full(Option<Cholesky<f64, Dyn>>),
}

pub struct Joint {
    /// Bᵀ
    columns: SparseRows,
    factor: Factor,
}

impl Joint {
    /// `variance` gives the blocks of all later ones.
    pub fn new(b: &DMatrix<f64>, variance: &BlockMatrix) -> Self {
        let columns = SparseRows::from_columns(b);
        let entries = |rows: &[usize]| rows.iter().map(|&row| columns.columns(row).len()).sum::<usize>();
        let products: f64 = variance.pattern().blocks().map(|rows| (entries(rows) as f64).powi(2)).sum();
        let is_sparse = products <= (SPARSE_PRODUCTS * b.nrows() * b.nrows()) as f64;
        let pattern = is_sparse.then(|| NormalPattern::new(&columns, variance.pattern())).flatten();
        let factor =
            pattern.map_or(Factor::Full(None), |pattern| Factor::Sparse(NormalEquations::new(pattern)));
        Self { columns, factor }
    }

    /// B·z
    pub fn misclosures(&self, misfits: &[f64]) -> Vec<f64> {
        self.columns.transpose_mul(misfits)
    }

    /// False if the conditions are dependent.
    pub fn factorise(&mut self, b: &DMatrix<f64>, variance: &BlockMatrix) -> bool {
        match &mut self.factor {
            Factor::Full(factor) => {
                *factor = correlates::factorise(&correlates::normal_matrix(b, variance));
                factor.is_some()
            }
            Factor::Sparse(normal) => DAMPINGS.into_iter().any(|damping| {
                normal.assemble(&self.columns, variance);
                let diagonal = normal.diagonal();
                diagonal
                    .iter()
                    .enumerate()
                    .for_each(|(row, entry)| normal.add_to_diagonal(row, damping * entry));
                let is_sound = |(pivot, entry): (f64, f64)| pivot > dense::LEAST_PIVOT * entry;
                normal.factorise() && normal.pivots().into_iter().zip(diagonal).all(is_sound)
            }),
        }
    }

    fn correlates(&self, misclosures: &[f64]) -> Option<Vec<f64>> {
        let right = scaled(-1.0, misclosures);
        match &self.factor {
            Factor::Sparse(normal) => Some(normal.solve(&right)),
            Factor::Full(factor) => Some(factor.as_ref()?.solve(&DVector::from_vec(right)).data.into()),
        }
    }

    /// The residuals that close these misclosures, after `factorise` with this variance.
    pub fn residuals(&self, misclosures: &[f64], variance: &BlockMatrix) -> Option<Vec<f64>> {
        Some(variance.mul(&self.columns.mul(&self.correlates(misclosures)?)))
    }

    /// The same with all that the working shows.
    pub fn solve(&self, b: &DMatrix<f64>, misclosures: &[f64], variance: &BlockMatrix) -> Option<Correlates> {
        let values = self.correlates(misclosures)?;
        let normal = match &self.factor {
            Factor::Sparse(normal) => normal.to_dense(),
            Factor::Full(_) => correlates::normal_matrix(b, variance),
        };
        let residuals = variance.mul(&self.columns.mul(&values));
        Some(Correlates { normal, values: values.into(), residuals, groups: None, recursion: None })
    }
}
