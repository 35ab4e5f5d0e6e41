//! Sparse normal equations AᵀWA for a block-diagonal W. The pattern is analysed once and shared.

use std::rc::Rc;

use nalgebra::DMatrix;

use super::cholesky::Analysis;
use super::selected_inverse::selected_inverse;
use super::{BlockMatrix, BlockPattern, DenseRows, SparseRows, add_scaled, dot};

pub struct NormalPattern {
    analysis: Analysis,
    /// For each uncorrelated row in turn, where the products of its pairs of entries go.
    slots: Vec<u32>,
}

impl NormalPattern {
    /// `None` if the factor would not fit in memory.
    pub fn new(jacobian: &SparseRows, blocks: &BlockPattern) -> Option<Rc<Self>> {
        let mut cliques = SparseRows::new(jacobian.width);
        let mut cliques_at = vec![Vec::new(); jacobian.width];
        for (clique, rows) in blocks.blocks().enumerate() {
            for column in rows.iter().flat_map(|&row| jacobian.columns(row)) {
                if cliques_at[*column as usize].last() != Some(&(clique as u32)) {
                    cliques_at[*column as usize].push(clique as u32);
                    cliques.push(*column as usize, 1.0);
                }
            }
            cliques.end_row();
        }
        let (mut starts, mut rows) = (vec![0_u32], Vec::new());
        let mut seen_in = vec![usize::MAX; jacobian.width];
        for (column, touching) in cliques_at.into_iter().enumerate() {
            rows.push(column as u32);
            for &row in touching.iter().flat_map(|&clique| cliques.columns(clique as usize)) {
                if row as usize > column && std::mem::replace(&mut seen_in[row as usize], column) != column {
                    rows.push(row);
                }
            }
            rows[starts[column] as usize..].sort_unstable();
            starts.push(rows.len() as u32);
        }
        let mut pattern = Self { analysis: Analysis::new(starts, rows)?, slots: Vec::new() };
        let mut slots = Vec::new();
        for rows in blocks.blocks().filter(|rows| rows.len() == 1) {
            let columns = jacobian.columns(rows[0]);
            for (i, &first) in columns.iter().enumerate() {
                let slot = |&second: &u32| pattern.slot(first as usize, second as usize) as u32;
                slots.extend(columns[..=i].iter().map(slot));
            }
        }
        pattern.slots = slots;
        Some(Rc::new(pattern))
    }

    /// Where an entry is kept. The two unknowns must share an observation or a block of them.
    pub fn slot(&self, first: usize, second: usize) -> usize {
        let (column, row) = (first.min(second), first.max(second) as u32);
        let span = self.analysis.starts[column] as usize..self.analysis.starts[column + 1] as usize;
        let slot = span.start + self.analysis.rows[span].partition_point(|&other| other < row);
        assert!(self.analysis.rows[slot] == row, "the pattern holds every entry that is asked for");
        slot
    }

    /// A·Z·Aᵀ within the blocks of `like`, for a symmetric Z given at the entries of this pattern.
    pub fn project(&self, jacobian: &SparseRows, entries: &[f64], like: &BlockMatrix) -> BlockMatrix {
        let mut slots = self.slots.as_slice();
        like.map(|first, second, _| {
            if like.pattern().block_of(first).len() == 1 {
                let (own, mut sum) = (jacobian.entries(first), 0.0);
                for (i, a) in own.iter().enumerate() {
                    let (these, rest) = slots.split_at(i + 1);
                    let before: f64 =
                        these[..i].iter().zip(own).map(|(&slot, b)| b * entries[slot as usize]).sum();
                    sum += a * (2.0 * before + a * entries[these[i] as usize]);
                    slots = rest;
                }
                return sum;
            }
            let along =
                |i: usize| jacobian.row(second).map(|(j, b)| b * entries[self.slot(i, j)]).sum::<f64>();
            jacobian.row(first).map(|(i, a)| a * along(i)).sum()
        })
    }
}

#[derive(Clone)]
pub struct NormalEquations {
    pub pattern: Rc<NormalPattern>,
    values: Vec<f64>,
    factor: Vec<f64>,
    /// The columns of Y, where constraints turn the inverse N⁻¹ into N⁻¹ − Y·Yᵀ.
    restraints: Vec<Vec<f64>>,
}

impl NormalEquations {
    pub fn new(pattern: Rc<NormalPattern>) -> Self {
        Self {
            values: vec![0.0; pattern.analysis.rows.len()],
            pattern,
            factor: Vec::new(),
            restraints: Vec::new(),
        }
    }

    pub fn assemble(&mut self, jacobian: &SparseRows, weight: &BlockMatrix) {
        self.values.fill(0.0);
        let mut slots = self.pattern.slots.as_slice();
        for (rows, block) in weight.blocks() {
            if let &[row] = rows {
                let entries = jacobian.entries(row);
                for (i, first) in entries.iter().enumerate() {
                    let (these, rest) = slots.split_at(i + 1);
                    for (&slot, second) in these.iter().zip(entries) {
                        self.values[slot as usize] += block[0] * first * second;
                    }
                    slots = rest;
                }
                continue;
            }
            for (&first, line) in rows.iter().zip(block.chunks(rows.len())) {
                for (&second, weight) in rows.iter().zip(line) {
                    for (i, a) in jacobian.row(first) {
                        for (j, b) in jacobian.row(second).filter(|&(j, _)| j <= i) {
                            self.values[self.pattern.slot(i, j)] += weight * a * b;
                        }
                    }
                }
            }
        }
    }

    pub fn diagonal(&self) -> Vec<f64> {
        let starts = &self.pattern.analysis.starts;
        starts[..starts.len() - 1].iter().map(|&start| self.values[start as usize]).collect()
    }

    pub fn add_to_diagonal(&mut self, unknown: usize, amount: f64) {
        self.values[self.pattern.analysis.starts[unknown] as usize] += amount;
    }

    /// False if the matrix is not positive definite.
    pub fn factorise(&mut self) -> bool {
        self.restraints.clear();
        self.values.iter().all(|value| value.is_finite())
            && self.pattern.analysis.factorise(&self.values, &mut self.factor)
    }

    /// After `factorise`, confines every solution and the inverse to a·x = 0 for each of these rows a, whatever
    /// weight they had. False if the rows are dependent.
    pub fn constrain(&mut self, jacobian: &SparseRows, rows: &[usize]) -> bool {
        rows.iter().all(|&row| {
            let constraint = jacobian.dense_row(row);
            let mut response = self.solve(&constraint);
            let variance = dot(&constraint, &response);
            response.iter_mut().for_each(|value| *value /= variance.sqrt());
            self.restraints.push(response);
            variance > 0.0
        })
    }

    pub fn pivots(&self) -> Vec<f64> {
        self.pattern.analysis.pivots(&self.factor)
    }

    pub fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut solution = self.pattern.analysis.solve(&self.factor, right);
        for restraint in &self.restraints {
            add_scaled(&mut solution, -dot(restraint, right), restraint);
        }
        solution
    }

    /// The same for every column of `right`.
    pub fn solve_many(&self, right: &DenseRows) -> DenseRows {
        let mut solution = self.pattern.analysis.solve_many(&self.factor, right);
        for restraint in &self.restraints {
            let along = right.combine(restraint);
            for (row, part) in restraint.iter().enumerate() {
                add_scaled(solution.row_mut(row), -part, &along);
            }
        }
        solution
    }

    pub fn inverse(&self) -> DenseRows {
        self.solve_many(&DenseRows::identity(self.pattern.analysis.size()))
    }

    /// The inverse at the entries of the pattern; see `NormalPattern::slot`.
    pub fn selected_inverse(&self) -> Vec<f64> {
        let mut inverse = selected_inverse(&self.pattern.analysis, &self.factor);
        for restraint in &self.restraints {
            for (entry, (row, column, _)) in inverse.iter_mut().zip(self.entries()) {
                *entry -= restraint[row] * restraint[column];
            }
        }
        inverse
    }

    /// Row, column and value of every entry of the lower triangle, in the order of the slots.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        let Analysis { starts, rows, .. } = &self.pattern.analysis;
        starts.windows(2).enumerate().flat_map(move |(column, span)| {
            (span[0] as usize..span[1] as usize)
                .map(move |slot| (rows[slot] as usize, column, self.values[slot]))
        })
    }

    pub fn to_dense(&self) -> DMatrix<f64> {
        let size = self.pattern.analysis.size();
        let mut dense = DMatrix::zeros(size, size);
        for (row, column, value) in self.entries() {
            dense[(row, column)] = value;
            dense[(column, row)] = value;
        }
        dense
    }
}
