//! A full matrix stored by rows, for work on many vectors at once: each step is then one long loop.

use super::add_scaled;

#[derive(Clone, Debug, Default)]
pub struct DenseRows {
    width: usize,
    values: Vec<f64>,
}

impl DenseRows {
    pub fn zeros(height: usize, width: usize) -> Self {
        Self { width, values: vec![0.0; height * width] }
    }

    pub fn identity(size: usize) -> Self {
        let mut identity = Self::zeros(size, size);
        (0..size).for_each(|row| identity.row_mut(row)[row] = 1.0);
        identity
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.width..][..self.width]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.values[row * self.width..][..self.width]
    }

    pub fn scale_row(&mut self, row: usize, factor: f64) {
        self.row_mut(row).iter_mut().for_each(|value| *value *= factor);
    }

    /// Adds a multiple of one row to another.
    #[inline]
    pub fn add_row(&mut self, target: usize, factor: f64, source: usize) {
        let width = self.width;
        let (before, after) = self.values.split_at_mut(target.max(source) * width);
        let (earlier, later) = (&mut before[target.min(source) * width..][..width], &mut after[..width]);
        if target < source { add_scaled(earlier, factor, later) } else { add_scaled(later, factor, earlier) }
    }

    /// Σ weightᵢ·rowᵢ
    pub fn combine(&self, weights: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.width];
        for (row, &weight) in weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
            add_scaled(&mut sum, weight, self.row(row));
        }
        sum
    }
}
