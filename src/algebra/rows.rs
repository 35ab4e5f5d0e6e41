//! A sparse matrix stored by rows, for Jacobians.

use nalgebra::DMatrix;

use super::{DenseRows, add_scaled};

#[derive(Clone, Debug)]
pub struct SparseRows {
    pub width: usize,
    starts: Vec<usize>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

impl SparseRows {
    pub fn new(width: usize) -> Self {
        Self::with_capacity(width, 0, 0)
    }

    /// With room for so many rows and entries.
    pub fn with_capacity(width: usize, rows: usize, entries: usize) -> Self {
        let mut starts = Vec::with_capacity(rows + 1);
        starts.push(0);
        Self { width, starts, columns: Vec::with_capacity(entries), values: Vec::with_capacity(entries) }
    }

    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.columns.clear();
        self.values.clear();
    }

    pub fn push(&mut self, column: usize, value: f64) {
        self.columns.push(column as u32);
        self.values.push(value);
    }

    pub fn end_row(&mut self) {
        self.starts.push(self.columns.len());
    }

    pub fn height(&self) -> usize {
        self.starts.len() - 1
    }

    /// The columns in which a row has entries.
    pub fn columns(&self, row: usize) -> &[u32] {
        &self.columns[self.starts[row]..self.starts[row + 1]]
    }

    pub fn entries(&self, row: usize) -> &[f64] {
        &self.values[self.starts[row]..self.starts[row + 1]]
    }

    /// Each entry with its column.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.columns(row).iter().zip(self.entries(row)).map(|(&column, &value)| (column as usize, value))
    }

    pub fn mul(&self, vector: &[f64]) -> Vec<f64> {
        (0..self.height()).map(|row| self.row(row).map(|(column, a)| a * vector[column]).sum()).collect()
    }

    pub fn transpose_mul(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.width];
        for (row, factor) in vector.iter().enumerate() {
            for (column, value) in self.row(row) {
                product[column] += factor * value;
            }
        }
        product
    }

    pub fn mul_many(&self, vectors: &DenseRows) -> DenseRows {
        let mut product = DenseRows::zeros(self.height(), vectors.width());
        for row in 0..self.height() {
            self.row(row).for_each(|(column, a)| add_scaled(product.row_mut(row), a, vectors.row(column)));
        }
        product
    }

    /// `selfᵀ · diag(weights) · vectors`
    pub fn transpose_mul_many(&self, weights: &[f64], vectors: &DenseRows) -> DenseRows {
        let mut product = DenseRows::zeros(self.width, vectors.width());
        for (row, weight) in weights.iter().enumerate() {
            for (column, a) in self.row(row) {
                add_scaled(product.row_mut(column), weight * a, vectors.row(row));
            }
        }
        product
    }

    /// Whether each row of a matrix with the same pattern differs by at most `part` of its largest entry.
    pub fn is_within(&self, other: &Self, part: f64) -> bool {
        (0..self.height()).all(|row| {
            let (own, others) = (self.entries(row), other.entries(row));
            let allowed = part * super::max_abs(own);
            own.iter().zip(others).all(|(a, b)| (a - b).abs() <= allowed)
        })
    }

    pub fn to_dense(&self) -> DMatrix<f64> {
        let mut dense = DMatrix::zeros(self.height(), self.width);
        for row in 0..self.height() {
            for (column, value) in self.row(row) {
                dense[(row, column)] += value;
            }
        }
        dense
    }

    /// One row with its zeros.
    pub fn dense_row(&self, row: usize) -> Vec<f64> {
        let mut dense = vec![0.0; self.width];
        self.row(row).for_each(|(column, value)| dense[column] += value);
        dense
    }

    /// The columns that some of the rows use, and those rows over those columns.
    pub fn compact(&self, rows: &[usize]) -> (Vec<usize>, DMatrix<f64>) {
        let mut columns: Vec<usize> =
            rows.iter().flat_map(|&row| self.row(row)).map(|(column, _)| column).collect();
        columns.sort_unstable();
        columns.dedup();
        let mut matrix = DMatrix::zeros(rows.len(), columns.len());
        for (place, &row) in rows.iter().enumerate() {
            for (column, value) in self.row(row) {
                matrix[(place, columns.partition_point(|&other| other < column))] += value;
            }
        }
        (columns, matrix)
    }

    /// The transpose of a full matrix.
    pub fn from_columns(dense: &DMatrix<f64>) -> Self {
        let mut rows = Self::new(dense.nrows());
        for column in 0..dense.ncols() {
            let entries = &dense.as_slice()[column * dense.nrows()..][..dense.nrows()];
            for (place, &value) in entries.iter().enumerate().filter(|(_, value)| **value != 0.0) {
                rows.push(place, value);
            }
            rows.end_row();
        }
        rows
    }

    pub fn from_dense(dense: &DMatrix<f64>) -> Self {
        let mut rows = Self::new(dense.ncols());
        for row in dense.row_iter() {
            for (column, &value) in row.iter().enumerate().filter(|(_, value)| **value != 0.0) {
                rows.push(column, value);
            }
            rows.end_row();
        }
        rows
    }
}
