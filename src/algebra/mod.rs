//! Linear algebra that knows nothing of geodesy.

mod blocks;
mod cholesky;
mod constraints;
pub mod dense;
mod dense_rows;
pub mod differences;
mod normal;
mod orthonormal;
mod rows;
mod selected_inverse;
mod triangle;

use wide::f64x4;

use crate::sorting::Sorting;

pub use blocks::{BlockMatrix, BlockPattern};
pub use constraints::Constraints;
pub use dense_rows::DenseRows;
pub use normal::{NormalEquations, NormalPattern};
pub use orthonormal::Orthonormal;
pub use rows::SparseRows;
pub use triangle::Triangle;

/// The crate is built for size, so the compiler vectorises nothing by itself.
const LANES: usize = 4;

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let size = left.len().min(right.len());
    let ((left, left_rest), (right, right_rest)) =
        (left[..size].as_chunks::<LANES>(), right[..size].as_chunks::<LANES>());
    let mut sums = f64x4::ZERO;
    for (&a, &b) in left.iter().zip(right) {
        sums += f64x4::new(a) * f64x4::new(b);
    }
    let [a, b, c, d] = sums.to_array();
    left_rest.iter().zip(right_rest).fold((a + c) + (b + d), |sum, (a, b)| sum + a * b)
}

/// The largest magnitude; NaN if any value is, so that no test of convergence passes by accident.
pub fn max_abs(values: &[f64]) -> f64 {
    values.iter().fold(
        0.0,
        |largest, value| {
            if value.abs() > largest || value.is_nan() { value.abs() } else { largest }
        },
    )
}

pub fn rms(values: &[f64]) -> f64 {
    (dot(values, values) / values.len().max(1) as f64).sqrt()
}

/// `target += factor · source`
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    let factors = spread(factor);
    update(target, source, |sum, own| sum + factors * own, |sum, own| sum + factor * own);
}

/// `target += weight · source²`, entry by entry.
pub fn add_weighted_squares(target: &mut [f64], weight: f64, source: &[f64]) {
    let weights = spread(weight);
    update(target, source, |sum, own| sum + weights * own * own, |sum, own| sum + weight * own * own);
}

/// Built for size, `f64x4::splat` is a loop through memory.
#[inline(always)]
fn spread(value: f64) -> f64x4 {
    f64x4::new([value, value, value, value])
}

#[inline(always)]
fn update(
    target: &mut [f64],
    source: &[f64],
    many: impl Fn(f64x4, f64x4) -> f64x4,
    one: impl Fn(f64, f64) -> f64,
) {
    let size = target.len().min(source.len());
    let ((target, target_rest), (source, source_rest)) =
        (target[..size].as_chunks_mut::<LANES>(), source[..size].as_chunks::<LANES>());
    for (target, &source) in target.iter_mut().zip(source) {
        *target = many(f64x4::new(*target), f64x4::new(source)).to_array();
    }
    for (target, &source) in target_rest.iter_mut().zip(source_rest) {
        *target = one(*target, source);
    }
}

pub fn scaled(factor: f64, values: &[f64]) -> Vec<f64> {
    values.iter().map(|value| factor * value).collect()
}

pub fn difference(left: &[f64], right: &[f64]) -> Vec<f64> {
    left.iter().zip(right).map(|(a, b)| a - b).collect()
}

pub fn unit_vector(size: usize, index: usize) -> Vec<f64> {
    let mut vector = vec![0.0; size];
    vector[index] = 1.0;
    vector
}

/// The places of the values, that of the largest first. Equal ones keep their order.
pub fn descending(values: &[f64]) -> Vec<usize> {
    let mut places: Vec<usize> = (0..values.len()).collect();
    places.order_by(|&a, &b| values[b].total_cmp(&values[a]));
    places
}

/// A value that was in the list: of two middle ones the lower, so a blunder is never averaged in.
pub fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len().saturating_sub(1) / 2).copied()
}
