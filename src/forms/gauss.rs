//! Normal equations N·x + w = 0 by Gauss's scheme.
//!
//! Each row carries the sum of its entries as one more column, which goes through the same steps. After each step it
//! must still be the sum of the rest.

use nalgebra::{DMatrix, DVector};

use crate::algebra::{add_scaled, dot, scaled};

/// Of the largest entry that a row has had: what is left after cancelling so far is no pivot.
const LEAST_PIVOT: f64 = 1e-11;

/// One equation. Each row has a coefficient for every unknown, then the free term, then the sum.
pub struct Stage {
    pub original: Vec<f64>,
    /// With the earlier unknowns eliminated.
    pub reduced: Vec<f64>,
    /// `reduced` over minus its pivot.
    pub elimination: Vec<f64>,
}

pub struct Scheme {
    /// The unknowns in the order of elimination, which every row and the solution follow.
    pub order: Vec<usize>,
    pub stages: Vec<Stage>,
    pub solution: Vec<f64>,
}

impl Scheme {
    /// `None` if the matrix is singular.
    pub fn new(matrix: &DMatrix<f64>, free_terms: &[f64]) -> Option<Self> {
        let (order, size) = (order_of_pivots(matrix)?, free_terms.len());
        let mut stages: Vec<Stage> = Vec::new();
        for (place, &row) in order.iter().enumerate() {
            let mut original: Vec<f64> = order.iter().map(|&column| matrix[(row, column)]).collect();
            original.push(free_terms[row]);
            original.push(original.iter().sum());
            let mut reduced = original.clone();
            stages
                .iter()
                .for_each(|earlier| add_scaled(&mut reduced, earlier.elimination[place], &earlier.reduced));
            let elimination = scaled(-reduced[place].recip(), &reduced);
            stages.push(Stage { original, reduced, elimination });
        }
        let mut solution = vec![0.0; size];
        for (place, Stage { elimination, .. }) in stages.iter().enumerate().rev() {
            solution[place] = elimination[size] + dot(&elimination[place + 1..size], &solution[place + 1..]);
        }
        Some(Self { order, stages, solution })
    }

    /// What eliminating every unknown adds to the square of the free terms, reckoned by their own column and by
    /// that of the sums. Both are −wᵀN⁻¹w.
    pub fn reductions(&self) -> [f64; 2] {
        let size = self.order.len();
        let by_column = |column: usize| -> f64 {
            self.stages.iter().map(|stage| stage.elimination[size] * stage.reduced[column]).sum()
        };
        let free_terms: f64 = self.stages.iter().map(|stage| stage.original[size]).sum();
        [by_column(size), free_terms + by_column(size + 1)]
    }
}

/// As written, except that an unknown waits while it has no pivot. That happens where held observations fix the datum.
fn order_of_pivots(matrix: &DMatrix<f64>) -> Option<Vec<usize>> {
    let (mut rest, mut largest) = (matrix.clone(), matrix.diagonal().abs());
    let (mut waiting, mut order): (Vec<usize>, Vec<usize>) = ((0..matrix.nrows()).collect(), Vec::new());
    while !waiting.is_empty() {
        let place = waiting.iter().position(|&own| rest[(own, own)].abs() > LEAST_PIVOT * largest[own])?;
        let pivot = waiting.remove(place);
        let column: DVector<f64> = rest.column(pivot).into_owned();
        rest.ger(-column[pivot].recip(), &column, &column, 1.0);
        largest = largest.sup(&rest.diagonal().abs());
        order.push(pivot);
    }
    Some(order)
}
