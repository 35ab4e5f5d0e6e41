//! The entries of an inverse that lie in the pattern of its Cholesky factor, by Takahashi's recurrence.
//!
//! For a supernode with diagonal block L₁ and block L₂ below it, and Z the inverse:
//! Y = L₂·L₁⁻¹, Z₂₁ = −Z₂₂·Y, Z₁₁ = L₁⁻ᵀ·L₁⁻¹ − Yᵀ·Z₂₁. Z₂₂ belongs to later supernodes, so the work runs
//! from the last to the first, at about twice the cost of the factorisation.

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::reborrow::Reborrow;
use faer::{Accum, Mat, MatMut, MatRef, Par};

use super::cholesky::{Analysis, Supernode};
use super::dot;

/// The inverse at the entries of the analysed matrix, in their order.
pub fn selected_inverse(analysis: &Analysis, factor: &[f64]) -> Vec<f64> {
    let nodes: Vec<Supernode> = analysis.supernodes().collect();
    let owners: Vec<usize> =
        nodes.iter().enumerate().flat_map(|(index, node)| std::iter::repeat_n(index, node.width)).collect();
    let mut inverse = vec![0.0; factor.len()];
    let mut later = Vec::new();
    for node in nodes.iter().rev() {
        gather(node.below, &nodes, &owners, &inverse, &mut later);
        let (width, below) = (node.width, node.below.len());
        if width == 1 {
            invert_column(&factor[node.values.clone()], &later, &mut inverse[node.values.clone()]);
            continue;
        }
        let z22 = MatRef::from_column_major_slice(&later, below, below);
        let (l1, l2) = MatRef::from_column_major_slice(&factor[node.values.clone()], node.height(), width)
            .split_at_row(width);
        let mut l1_inverse = Mat::zeros(width, width);
        invert_lower_triangular(l1_inverse.as_mut(), l1, Par::Seq);
        let mut y = Mat::zeros(below, width);
        matmul(y.as_mut(), Accum::Replace, l2, l1_inverse.as_ref(), 1.0, Par::Seq);
        let panel =
            MatMut::from_column_major_slice_mut(&mut inverse[node.values.clone()], node.height(), width);
        let (mut z11, mut z21) = panel.split_at_row_mut(width);
        matmul(z21.as_mut(), Accum::Replace, z22, y.as_ref(), -1.0, Par::Seq);
        matmul(z11.as_mut(), Accum::Replace, l1_inverse.transpose(), l1_inverse.as_ref(), 1.0, Par::Seq);
        matmul(z11, Accum::Add, y.transpose(), z21.rb(), -1.0, Par::Seq);
    }

    let mut entries = Vec::with_capacity(analysis.rows.len());
    for (column, span) in analysis.starts.windows(2).enumerate() {
        for &row in &analysis.rows[span[0] as usize..span[1] as usize] {
            let (a, b) = (analysis.places[column], analysis.places[row as usize]);
            let node = &nodes[owners[a.min(b) as usize]];
            entries.push(inverse[column_offset(node, a.min(b)) + row_in_panel(node, a.max(b))]);
        }
    }
    entries
}

/// The same step for a supernode of one column, where a matrix product would be all set-up.
fn invert_column(column: &[f64], z22: &[f64], inverse: &mut [f64]) {
    let (pivot, below) = (column[0], &column[1..]);
    for (entry, line) in inverse[1..].iter_mut().zip(z22.chunks(below.len().max(1))) {
        *entry = -dot(line, below) / pivot;
    }
    inverse[0] = (pivot.recip() - dot(below, &inverse[1..])) / pivot;
}

fn column_offset(node: &Supernode, column: u32) -> usize {
    node.values.start + (column as usize - node.start) * node.height()
}

fn row_in_panel(node: &Supernode, row: u32) -> usize {
    let inside = row as usize - node.start;
    if inside < node.width { inside } else { node.width + node.below.partition_point(|&other| other < row) }
}

/// Copies the finished part of the inverse at `rows` × `rows` into a full square.
fn gather(rows: &[u32], nodes: &[Supernode], owners: &[usize], inverse: &[f64], square: &mut Vec<f64>) {
    let size = rows.len();
    square.resize(size * size, 0.0);
    let mut places = vec![0; size];
    let mut current = usize::MAX;
    for (j, &column) in rows.iter().enumerate() {
        let node = &nodes[owners[column as usize]];
        if std::mem::replace(&mut current, owners[column as usize]) != owners[column as usize] {
            for i in j..size {
                places[i] = row_in_panel(node, rows[i]);
            }
        }
        let source = &inverse[column_offset(node, column)..];
        for i in j..size {
            square[j * size + i] = source[places[i]];
            square[i * size + j] = source[places[i]];
        }
    }
}
