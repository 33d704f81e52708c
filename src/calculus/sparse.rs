//! Assembling sparse matrices.

use crate::algebra::{Operator, changed, from_columns};
use crate::bulk::{Lists, Subset};

/// A column, and then a row with an amount to add there.
pub(super) type Entry = (u32, (u32, f64));

/// The square matrix that is the sum of some batches of entries. Each sum is in their order, so symmetry is exact.
pub(super) fn assemble(size: usize, batches: Vec<Vec<Entry>>) -> Operator<f64> {
    let mut columns = Lists::from_pairs(size, batches);
    columns.update(|_, entries| entries.sort_by_key(|&(row, _)| row));
    let sum = |same: &[(u32, f64)]| (same[0].0 as usize, same.iter().map(|(_, amount)| amount).sum());
    from_columns(size, columns.iter().map(|entries| entries.chunk_by(|a, b| a.0 == b.0).map(sum)))
}

/// Those of a matrix that is put so many rows down and columns along.
pub(super) fn entries(matrix: &Operator<f64>, [down, along]: [usize; 2], factor: f64) -> Vec<Entry> {
    matrix.iter().map(|(x, (i, j))| (j + along as u32, (i + down as u32, factor * x))).collect()
}

/// `a + factor b`.
pub(super) fn plus(a: &Operator<f64>, factor: f64, b: &Operator<f64>) -> Operator<f64> {
    changed(&(a + &b.map(|entry| factor * entry)), |_, _, &entry| entry)
}

pub(super) fn transpose(matrix: &Operator<f64>) -> Operator<f64> {
    matrix.transpose_view().to_csc()
}

/// `outerᵀ inner outer`, exactly symmetric.
pub(super) fn sandwich(inner: &Operator<f64>, outer: &Operator<f64>) -> Operator<f64> {
    let product = (&transpose(outer) * &(inner * outer)).map(|entry| 0.5 * entry);
    plus(&product, 1.0, &transpose(&product))
}

pub(super) fn diagonal(values: &[f64]) -> Operator<f64> {
    from_columns(values.len(), values.iter().enumerate().map(|(i, &value)| std::iter::once((i, value))))
}

pub(super) fn diagonal_of(matrix: &Operator<f64>) -> Vec<f64> {
    (0..matrix.rows()).map(|i| matrix.get(i, i).copied().unwrap_or(0.0)).collect()
}

/// Some rows and columns of a matrix.
pub(super) fn block(matrix: &Operator<f64>, rows: &Subset, columns: &Subset) -> Operator<f64> {
    let column = |j: usize| {
        let entries =
            matrix.indptr().outer_inds_sz(j).map(|at| (matrix.indices()[at] as usize, matrix.data()[at]));
        entries.filter(|&(row, _)| rows.contains(row)).map(|(row, entry)| (rows.rank(row) as usize, entry))
    };
    from_columns(rows.len(), columns.iter().map(column))
}

pub(super) fn apply(matrix: &Operator<f64>, vector: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; matrix.rows()];
    sprs::prod::mul_acc_mat_vec_csc(matrix.view(), vector, &mut product[..]);
    product
}

pub(super) fn apply_transposed(matrix: &Operator<f64>, vector: &[f64]) -> Vec<f64> {
    matrix
        .outer_iterator()
        .map(|column| column.iter().map(|(row, entry)| entry * vector[row]).sum())
        .collect()
}

/// `a + factor b`.
pub(super) fn sum(a: &[f64], factor: f64, b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + factor * b).collect()
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The greatest magnitude.
pub(super) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |a, x| x.abs().max(a))
}
