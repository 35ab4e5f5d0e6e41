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

/// Up to this width a supernode is done column by column, for its matrix products would be all set-up.
const NARROW: usize = 8;

/// The inverse at the entries of the analysed matrix, in their order.
pub fn selected_inverse(analysis: &Analysis, factor: &[f64]) -> Vec<f64> {
    let nodes: Vec<Supernode> = analysis.supernodes().collect();
    let owners: Vec<usize> =
        nodes.iter().enumerate().flat_map(|(index, node)| std::iter::repeat_n(index, node.width)).collect();
    let mut inverse = vec![0.0; factor.len()];
    let mut square = Vec::new();
    for node in nodes.iter().rev() {
        gather(node, &nodes, &owners, &inverse, &mut square);
        let (panel, own) = (&factor[node.values.clone()], &mut inverse[node.values.clone()]);
        match node.width <= NARROW {
            true => invert_by_columns(node, panel, &mut square, own),
            false => invert_at_once(node, panel, &square, own),
        }
    }
    let places = analysis.entries_in_factor.get_or_init(|| entries_in_factor(analysis, &nodes, &owners));
    places.iter().map(|&place| inverse[place as usize]).collect()
}

fn invert_at_once(node: &Supernode, panel: &[f64], square: &[f64], inverse: &mut [f64]) {
    let (width, height, below) = (node.width, node.height(), node.below.len());
    let z22 = MatRef::from_column_major_slice(square, height, height).submatrix(width, width, below, below);
    let (l1, l2) = MatRef::from_column_major_slice(panel, height, width).split_at_row(width);
    let mut l1_inverse = Mat::zeros(width, width);
    invert_lower_triangular(l1_inverse.as_mut(), l1, Par::Seq);
    let mut y = Mat::zeros(below, width);
    matmul(y.as_mut(), Accum::Replace, l2, l1_inverse.as_ref(), 1.0, Par::Seq);
    let (mut z11, mut z21) =
        MatMut::from_column_major_slice_mut(inverse, height, width).split_at_row_mut(width);
    matmul(z21.as_mut(), Accum::Replace, z22, y.as_ref(), -1.0, Par::Seq);
    matmul(z11.as_mut(), Accum::Replace, l1_inverse.transpose(), l1_inverse.as_ref(), 1.0, Par::Seq);
    matmul(z11, Accum::Add, y.transpose(), z21.rb(), -1.0, Par::Seq);
}

/// The same with each column as a supernode of its own, which then joins `square`.
fn invert_by_columns(node: &Supernode, panel: &[f64], square: &mut [f64], inverse: &mut [f64]) {
    let height = node.height();
    for j in (0..node.width).rev() {
        let under = |column: usize| column * height + j + 1..(column + 1) * height;
        let (diagonal, below) = (j * height + j, &panel[under(j)]);
        let pivot = panel[diagonal];
        for i in j + 1..height {
            let entry = -dot(&square[under(i)], below) / pivot;
            (inverse[j * height + i], square[i * height + j]) = (entry, entry);
        }
        inverse[diagonal] = (pivot.recip() - dot(below, &inverse[under(j)])) / pivot;
        square[diagonal..(j + 1) * height].copy_from_slice(&inverse[diagonal..(j + 1) * height]);
    }
}

fn entries_in_factor(analysis: &Analysis, nodes: &[Supernode], owners: &[usize]) -> Vec<u32> {
    let mut places = Vec::with_capacity(analysis.rows.len());
    for (column, span) in analysis.starts.windows(2).enumerate() {
        for &row in &analysis.rows[span[0] as usize..span[1] as usize] {
            let (a, b) = (analysis.places[column], analysis.places[row as usize]);
            let node = &nodes[owners[a.min(b) as usize]];
            places.push((column_offset(node, a.min(b)) + row_in_panel(node, a.max(b))) as u32);
        }
    }
    places
}

fn column_offset(node: &Supernode, column: u32) -> usize {
    node.values.start + (column as usize - node.start) * node.height()
}

fn row_in_panel(node: &Supernode, row: u32) -> usize {
    let inside = row as usize - node.start;
    if inside < node.width { inside } else { node.width + node.below.partition_point(|&other| other < row) }
}

/// Copies Z₂₂ of a supernode, which is finished, into the far corner of a full square of its height.
fn gather(of: &Supernode, nodes: &[Supernode], owners: &[usize], inverse: &[f64], square: &mut Vec<f64>) {
    let (rows, height) = (of.below, of.height());
    square.resize(height * height, 0.0);
    let mut places = vec![0; rows.len()];
    let mut current = usize::MAX;
    for (j, &column) in rows.iter().enumerate() {
        let node = &nodes[owners[column as usize]];
        if std::mem::replace(&mut current, owners[column as usize]) != owners[column as usize] {
            for i in j..rows.len() {
                places[i] = row_in_panel(node, rows[i]);
            }
        }
        let (source, diagonal) = (&inverse[column_offset(node, column)..], (of.width + j) * (height + 1));
        for (step, &place) in places[j..].iter().enumerate() {
            square[diagonal + step] = source[place];
            square[diagonal + step * height] = source[place];
        }
    }
}
