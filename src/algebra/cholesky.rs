//! The sparse Cholesky factor: faer's, with the analysis shared between factorisations.

use std::cell::OnceCell;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Par, Side};

use super::{DenseRows, dot};

/// Up to so many unknowns the panels are too small to repay the set-up of a matrix product.
const SIMPLICIAL_SIZE: usize = 400;

/// A run of columns of the factor with the same rows below them, stored as one dense panel.
pub struct Supernode<'a> {
    pub start: usize,
    pub width: usize,
    pub below: &'a [u32],
    pub values: std::ops::Range<usize>,
}

impl Supernode<'_> {
    pub fn height(&self) -> usize {
        self.width + self.below.len()
    }

    /// The rows of the factor under the diagonal of one of its columns.
    fn rows_under(&self, column: usize) -> impl Iterator<Item = usize> + '_ {
        (self.start + column + 1..self.start + self.width).chain(self.below.iter().map(|&row| row as usize))
    }
}

/// The pattern of a lower triangle by columns, with its fill-reducing order and supernodes.
pub struct Analysis {
    pub starts: Vec<u32>,
    pub rows: Vec<u32>,
    /// Where each variable stands in the order of elimination.
    pub places: Vec<u32>,
    /// Where each entry of the pattern stands in the factor, once an inverse has needed that.
    pub entries_in_factor: OnceCell<Vec<u32>>,
    symbolic: SymbolicCholesky<u32>,
}

impl Analysis {
    /// `None` if the factor would not fit in memory.
    pub fn new(starts: Vec<u32>, rows: Vec<u32>) -> Option<Self> {
        let size = starts.len() - 1;
        let pattern = SymbolicSparseColMatRef::new_checked(size, size, &starts, None, &rows);
        let params = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: match size <= SIMPLICIAL_SIZE {
                true => SupernodalThreshold::FORCE_SIMPLICIAL,
                false => SupernodalThreshold::FORCE_SUPERNODAL,
            },
            ..Default::default()
        };
        let symbolic =
            factorize_symbolic_cholesky(pattern, Side::Lower, SymmetricOrdering::Amd, params).ok()?;
        let places =
            symbolic.perm().map_or_else(|| (0..size as u32).collect(), |order| order.arrays().1.to_vec());
        (symbolic.len_val() <= crate::limits::FACTOR_ENTRIES).then_some(Self {
            starts,
            rows,
            places,
            entries_in_factor: OnceCell::new(),
            symbolic,
        })
    }

    pub fn size(&self) -> usize {
        self.places.len()
    }

    pub fn supernodes(&self) -> impl DoubleEndedIterator<Item = Supernode<'_>> {
        let count = match self.symbolic.raw() {
            SymbolicCholeskyRaw::Supernodal(all) => all.n_supernodes(),
            SymbolicCholeskyRaw::Simplicial(all) => all.ncols(),
        };
        let span = |offsets: &[u32], index: usize| offsets[index] as usize..offsets[index + 1] as usize;
        (0..count).map(move |index| match self.symbolic.raw() {
            SymbolicCholeskyRaw::Supernodal(all) => {
                let start = all.supernode_begin()[index] as usize;
                let (width, values) =
                    (all.supernode_end()[index] as usize - start, span(all.col_ptr_for_val(), index));
                Supernode { start, width, below: all.supernode(index).pattern(), values }
            }
            // A column of a simplicial factor, diagonal first, is a supernode of width 1.
            SymbolicCholeskyRaw::Simplicial(all) => {
                let values = span(all.col_ptr(), index);
                Supernode {
                    start: index,
                    width: 1,
                    below: &all.row_idx()[values.start + 1..values.end],
                    values,
                }
            }
        })
    }

    /// Writes the factor of the matrix with these `values`; false if it is not positive definite.
    pub fn factorise(&self, values: &[f64], factor: &mut Vec<f64>) -> bool {
        let size = self.size();
        if size == 0 {
            return true;
        }
        factor.resize(self.symbolic.len_val(), 0.0);
        let pattern = SymbolicSparseColMatRef::new_checked(size, size, &self.starts, None, &self.rows);
        let mut scratch =
            MemBuffer::new(self.symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default()));
        self.symbolic
            .factorize_numeric_llt(
                factor,
                SparseColMatRef::new(pattern, values),
                Side::Lower,
                Default::default(),
                Par::Seq,
                MemStack::new(&mut scratch),
                Default::default(),
            )
            .is_ok()
    }

    /// The squared diagonal of the factor, by variable.
    pub fn pivots(&self, factor: &[f64]) -> Vec<f64> {
        let ordered: Vec<f64> = (self.supernodes())
            .flat_map(|node| {
                (0..node.width).map(move |j| factor[node.values.start + j * (node.height() + 1)])
            })
            .collect();
        self.places.iter().map(|&place| ordered[place as usize].powi(2)).collect()
    }

    /// Plain substitution. faer's goes through its matrix kernels, whose set-up dominates for one vector.
    pub fn solve(&self, factor: &[f64], right: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; right.len()];
        for (&place, &value) in self.places.iter().zip(right) {
            x[place as usize] = value;
        }
        for node in self.supernodes() {
            for (j, column) in factor[node.values.clone()].chunks(node.height()).enumerate() {
                let value = x[node.start + j] / column[j];
                x[node.start + j] = value;
                let inside = &mut x[node.start + j + 1..node.start + node.width];
                super::add_scaled(inside, -value, &column[j + 1..node.width]);
                for (&row, entry) in node.below.iter().zip(&column[node.width..]) {
                    x[row as usize] -= entry * value;
                }
            }
        }
        for node in self.supernodes().rev() {
            for (j, column) in factor[node.values.clone()].chunks(node.height()).enumerate().rev() {
                let inside = dot(&x[node.start + j + 1..node.start + node.width], &column[j + 1..node.width]);
                let below: f64 =
                    node.below.iter().zip(&column[node.width..]).map(|(&row, l)| l * x[row as usize]).sum();
                x[node.start + j] = (x[node.start + j] - inside - below) / column[j];
            }
        }
        self.places.iter().map(|&place| x[place as usize]).collect()
    }

    /// The same for every column of `right`.
    pub fn solve_many(&self, factor: &[f64], right: &DenseRows) -> DenseRows {
        let mut x = DenseRows::zeros(self.size(), right.width());
        for (row, &place) in self.places.iter().enumerate() {
            x.row_mut(place as usize).copy_from_slice(right.row(row));
        }
        for node in self.supernodes() {
            for (j, column) in factor[node.values.clone()].chunks(node.height()).enumerate() {
                x.scale_row(node.start + j, column[j].recip());
                for (row, entry) in node.rows_under(j).zip(&column[j + 1..]) {
                    x.add_row(row, -entry, node.start + j);
                }
            }
        }
        for node in self.supernodes().rev() {
            for (j, column) in factor[node.values.clone()].chunks(node.height()).enumerate().rev() {
                for (row, entry) in node.rows_under(j).zip(&column[j + 1..]) {
                    x.add_row(node.start + j, -entry, row);
                }
                x.scale_row(node.start + j, column[j].recip());
            }
        }
        let mut solution = DenseRows::zeros(self.size(), right.width());
        for (row, &place) in self.places.iter().enumerate() {
            solution.row_mut(row).copy_from_slice(x.row(place as usize));
        }
        solution
    }
}
