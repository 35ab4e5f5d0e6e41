//! Small dense tools: a guarded Cholesky factor, and a growing set of independent vectors.

use nalgebra::{Cholesky, DMatrix, Dyn};

use super::{add_scaled, dot};

/// A pivot this small beside its diagonal entry is rounding noise from a singular matrix.
pub const LEAST_PIVOT: f64 = 1e-14;

pub fn cholesky(matrix: DMatrix<f64>) -> Option<Cholesky<f64, Dyn>> {
    let diagonal = matrix.diagonal();
    let factor = matrix.cholesky()?;
    let sound = |i: usize| factor.l_dirty()[(i, i)].powi(2) > LEAST_PIVOT * diagonal[i];
    (0..diagonal.len()).all(sound).then_some(factor)
}

/// The inverse of a positive definite matrix.
pub fn inverse(matrix: DMatrix<f64>) -> Option<DMatrix<f64>> {
    Some(cholesky(matrix)?.inverse())
}

pub fn rows_of(matrix: &DMatrix<f64>) -> Vec<Vec<f64>> {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}

pub fn from_rows(rows: &[Vec<f64>], width: usize) -> DMatrix<f64> {
    DMatrix::from_fn(rows.len(), width, |row, column| rows[row][column])
}

/// An orthonormal basis of the vectors accepted so far.
#[derive(Clone, Debug, Default)]
pub struct Span {
    basis: Vec<Vec<f64>>,
}

impl Span {
    pub fn rank(&self) -> usize {
        self.basis.len()
    }

    /// The sine of the angle between `vector` and the span; cheap for a sparse vector.
    pub fn novelty(&self, vector: &[f64]) -> f64 {
        let entries: Vec<(usize, f64)> = vector.iter().copied().enumerate().filter(|e| e.1 != 0.0).collect();
        let length: f64 = entries.iter().map(|entry| entry.1 * entry.1).sum();
        let along = |unit: &Vec<f64>| entries.iter().map(|&(i, value)| unit[i] * value).sum::<f64>().powi(2);
        let inside: f64 = self.basis.iter().map(along).sum();
        if length > 0.0 && length.is_finite() { (1.0 - inside / length).max(0.0).sqrt() } else { 0.0 }
    }

    /// Adds a vector that lies outside the span, and returns its new unit direction.
    pub fn add(&mut self, mut vector: Vec<f64>) -> &[f64] {
        let mut length = dot(&vector, &vector).sqrt();
        // Gram–Schmidt needs a second pass only where the first cancelled most of the vector.
        for _ in 0..2 {
            for unit in &self.basis {
                let along = dot(unit, &vector);
                // Sparse vectors often have no entry in common.
                if along != 0.0 {
                    add_scaled(&mut vector, -along, unit);
                }
            }
            let before = std::mem::replace(&mut length, dot(&vector, &vector).sqrt());
            if length > 0.1 * before {
                break;
            }
        }
        vector.iter_mut().for_each(|value| *value /= length);
        self.basis.push(vector);
        &self.basis[self.basis.len() - 1]
    }

    /// Adds `vector` if its novelty exceeds `least`, which should be well over 1e-8, the noise of `novelty`.
    pub fn offer(&mut self, vector: Vec<f64>, least: f64) -> bool {
        let novel = self.novelty(&vector) > least;
        if novel {
            self.add(vector);
        }
        novel
    }

    /// Grows to `rank`, each time by the vector with most length left outside; returns their indices.
    pub fn complete(&mut self, vectors: &[Vec<f64>], rank: usize) -> Vec<usize> {
        let outside = |vector: &Vec<f64>| dot(vector, vector) * self.novelty(vector).powi(2);
        let mut left: Vec<f64> = vectors.iter().map(outside).collect();
        let noise = 1e-14 * vectors.iter().map(|vector| dot(vector, vector)).fold(0.0, f64::max);
        let mut chosen = Vec::new();
        while self.rank() < rank {
            // Near ties go to the first, so that rounding does not decide the choice.
            let most = left.iter().copied().fold(0.0, f64::max);
            let Some(best) = left.iter().position(|&length| length > noise.max(most * (1.0 - 1e-9))) else {
                break;
            };
            let unit = self.add(vectors[best].clone());
            for (length, vector) in left.iter_mut().zip(vectors) {
                *length -= dot(unit, vector).powi(2);
            }
            left[best] = 0.0;
            chosen.push(best);
        }
        chosen
    }
}
