//! Symmetric block-diagonal matrices over the observations: correlations, weights and curvatures.

use std::rc::Rc;

use nalgebra::DMatrix;
use petgraph::unionfind::UnionFind;

use super::dense;
use crate::sorting::Sorting;

/// Which rows form blocks. A block's rows ascend but need not be adjacent.
#[derive(Debug)]
pub struct BlockPattern {
    rows: Vec<usize>,
    row_starts: Vec<usize>,
    value_starts: Vec<usize>,
    /// Each row's block, and its place in that block.
    places: Vec<(u32, u32)>,
}

impl BlockPattern {
    /// The finest blocks that keep every linked pair together.
    pub fn linking(size: usize, links: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut sets = UnionFind::new(size);
        for (first, second) in links {
            sets.union(first, second);
        }
        let labels: Vec<usize> = sets.into_labeling();
        let mut rows: Vec<usize> = (0..size).collect();
        rows.order_by_key(|&row| labels[row]);
        let (mut row_starts, mut value_starts, mut places) = (vec![0], vec![0_usize], vec![(0, 0); size]);
        for (block, members) in rows.chunk_by(|&a, &b| labels[a] == labels[b]).enumerate() {
            for (place, &row) in members.iter().enumerate() {
                places[row] = (block as u32, place as u32);
            }
            row_starts.push(row_starts[block] + members.len());
            value_starts.push(value_starts[block].saturating_add(members.len().saturating_pow(2)));
        }
        Self { rows, row_starts, value_starts, places }
    }

    pub fn blocks(&self) -> impl Iterator<Item = &[usize]> {
        self.row_starts.windows(2).map(|span| &self.rows[span[0]..span[1]])
    }

    /// The rows of the block that holds `row`.
    pub fn block_of(&self, row: usize) -> &[usize] {
        let block = self.places[row].0 as usize;
        &self.rows[self.row_starts[block]..self.row_starts[block + 1]]
    }

    fn slot(&self, row: usize, column: usize) -> Option<usize> {
        let ((block, i), (other, j)) = (self.places[row], self.places[column]);
        let size = self.row_starts[block as usize + 1] - self.row_starts[block as usize];
        (block == other).then(|| self.value_starts[block as usize] + i as usize * size + j as usize)
    }
}

#[derive(Clone, Debug)]
pub struct BlockMatrix {
    pattern: Rc<BlockPattern>,
    values: Vec<f64>,
}

impl BlockMatrix {
    pub fn identity(pattern: Rc<BlockPattern>) -> Self {
        let values = vec![0.0; pattern.value_starts[pattern.value_starts.len() - 1]];
        let mut matrix = Self { pattern, values };
        for row in 0..matrix.size() {
            matrix.set(row, row, 1.0);
        }
        matrix
    }

    /// The identity of this size, with every row a block of its own.
    pub fn unit(size: usize) -> Self {
        Self::identity(Rc::new(BlockPattern::linking(size, [])))
    }

    /// The identity with the same blocks.
    pub fn unit_like(&self) -> Self {
        self.map(|row, column, _| f64::from(row == column))
    }

    /// A matrix with the same blocks, whose entries come from their place and this one's value there.
    pub fn map(&self, mut entry: impl FnMut(usize, usize, f64) -> f64) -> Self {
        let mut values = Vec::with_capacity(self.values.len());
        for (rows, block) in self.blocks() {
            for (&row, line) in rows.iter().zip(block.chunks(rows.len())) {
                values.extend(rows.iter().zip(line).map(|(&column, &value)| entry(row, column, value)));
            }
        }
        Self { pattern: self.pattern.clone(), values }
    }

    pub fn pattern(&self) -> &BlockPattern {
        &self.pattern
    }

    pub fn size(&self) -> usize {
        self.pattern.rows.len()
    }

    pub fn is_diagonal(&self) -> bool {
        self.values.len() == self.size()
    }

    /// Each block's rows, and its entries row by row.
    pub fn blocks(&self) -> impl Iterator<Item = (&[usize], &[f64])> {
        let entries = self.pattern.value_starts.windows(2).map(|span| &self.values[span[0]..span[1]]);
        self.pattern.blocks().zip(entries)
    }

    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.pattern.slot(row, column).map_or(0.0, |slot| self.values[slot])
    }

    /// Sets an entry and its mirror image, which must lie in a block.
    pub fn set(&mut self, row: usize, column: usize, value: f64) {
        for (i, j) in [(row, column), (column, row)] {
            let slot = self.pattern.slot(i, j).expect("the pattern links every pair that is set");
            self.values[slot] = value;
        }
    }

    pub fn mul(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; vector.len()];
        for (rows, block) in self.blocks() {
            for (&row, line) in rows.iter().zip(block.chunks(rows.len())) {
                product[row] = rows.iter().zip(line).map(|(&column, value)| value * vector[column]).sum();
            }
        }
        product
    }

    /// `self · other`, for matrices with the same blocks.
    pub fn product(&self, other: &Self) -> Self {
        let mut values = Vec::with_capacity(self.values.len());
        for ((rows, left), (_, right)) in self.blocks().zip(other.blocks()) {
            let size = rows.len();
            for (i, j) in (0..size).flat_map(|i| (0..size).map(move |j| (i, j))) {
                values.push((0..size).map(|k| left[i * size + k] * right[k * size + j]).sum());
            }
        }
        Self { pattern: self.pattern.clone(), values }
    }

    /// The inverse, or the rows of a block that is not positive definite.
    pub fn inverse(&self) -> Result<Self, Vec<usize>> {
        self.transform(|value| (value > 0.0).then(|| value.recip()), dense::inverse)
    }

    /// The lower factor L of L·Lᵀ, or the rows of a block that is not positive definite. A lone zero may stand.
    pub fn lower_factor(&self) -> Result<Self, Vec<usize>> {
        self.transform(
            |value| (value >= 0.0).then(|| value.sqrt()),
            |block| Some(dense::cholesky(block)?.unpack()),
        )
    }

    fn transform(
        &self,
        single: fn(f64) -> Option<f64>,
        whole: fn(DMatrix<f64>) -> Option<DMatrix<f64>>,
    ) -> Result<Self, Vec<usize>> {
        let mut values = Vec::with_capacity(self.values.len());
        for (rows, block) in self.blocks() {
            match block {
                &[value] => values.push(single(value).ok_or_else(|| rows.to_vec())?),
                _ => {
                    let matrix = DMatrix::from_row_slice(rows.len(), rows.len(), block);
                    values.extend(whole(matrix).ok_or_else(|| rows.to_vec())?.transpose().iter());
                }
            }
        }
        Ok(Self { pattern: self.pattern.clone(), values })
    }

    /// `matrix · self`
    pub fn multiply_dense(&self, matrix: &DMatrix<f64>) -> DMatrix<f64> {
        let mut product = DMatrix::zeros(matrix.nrows(), matrix.ncols());
        for (rows, block) in self.blocks() {
            for (&row, line) in rows.iter().zip(block.chunks(rows.len())) {
                for (&column, &value) in rows.iter().zip(line) {
                    product.column_mut(column).axpy(value, &matrix.column(row), 1.0);
                }
            }
        }
        product
    }

    pub fn to_dense(&self) -> DMatrix<f64> {
        DMatrix::from_fn(self.size(), self.size(), |row, column| self.get(row, column))
    }
}
