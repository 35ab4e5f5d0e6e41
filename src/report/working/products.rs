//! Traces of the figures that are sums of products.

use nalgebra::{DMatrix, DVector};

use crate::algebra::dense;
use crate::report::table::{Cell, TRACED_COLUMNS};
use crate::report::tex;

/// A longer sum is cut short; nobody would follow it by hand.
const MOST_TERMS: usize = 40;
/// Of the largest term: what is smaller is rounding noise.
const NEGLIGIBLE: f64 = 1e-9;

/// `left` = the products = the cell's figure.
pub fn traced(
    cell: Cell,
    left: &str,
    mut products: Vec<Vec<f64>>,
    observations: impl IntoIterator<Item = usize>,
) -> Cell {
    let size = |factors: &Vec<f64>| factors.iter().product::<f64>().abs();
    let largest = products.iter().map(size).fold(0.0, f64::max);
    products.retain(|factors| size(factors) > NEGLIGIBLE * largest);
    let rest = if products.len() > MOST_TERMS { r" + \cdots" } else { "" };
    let digits = cell.text.trim_start_matches(['-', '0', '.', ',']).matches(char::is_numeric).count();
    let sum = tex::sum_of_products(products.into_iter().take(MOST_TERMS), digits + 1) + rest;
    let formula = tex::chain(&[left, &sum, &tex::of_cell(&cell)]);
    cell.traced(formula, observations)
}

/// For each unknown of N·x + w = 0, the terms of −N⁻¹w. `None` for a large or a singular system.
pub fn of_solution(normal: &DMatrix<f64>, free_terms: &DVector<f64>) -> Option<Vec<Vec<Vec<f64>>>> {
    let inverse = dense::inverse((normal.nrows() <= TRACED_COLUMNS).then(|| normal.clone())?)?;
    let terms = |row: usize| {
        free_terms.iter().enumerate().map(|(column, &free)| vec![-inverse[(row, column)], free]).collect()
    };
    Some((0..inverse.nrows()).map(terms).collect())
}
