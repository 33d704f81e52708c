//! Assembling sparse matrices, and solving with them through faer.

use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Col, Side};
use sprs::TriMatI;

use super::error::CalculusError;
use crate::algebra::{Operator, changed, from_columns};

/// A solution is refused if it leaves over this share of the sizes of the terms.
const MAX_RESIDUAL: f64 = 1e-9;

/// A row, a column, and an amount to add there.
pub(super) type Entry = (u32, u32, f64);

/// The square matrix that is the sum of some entries.
pub(super) fn assemble(size: usize, entries: impl Iterator<Item = Entry>) -> Operator<f64> {
    let (rows, (columns, values)) = entries.map(|(i, j, x)| (i, (j, x))).unzip();
    tidy(&TriMatI::from_triplets((size, size), rows, columns, values).to_csc())
}

/// Without stored zeros.
pub(super) fn tidy(matrix: &Operator<f64>) -> Operator<f64> {
    changed(matrix, |_, _, &entry| entry)
}

pub(super) fn transpose(matrix: &Operator<f64>) -> Operator<f64> {
    matrix.transpose_view().to_csc()
}

/// `outerᵀ inner outer`, which is as symmetric as `inner` up to round-off.
pub(super) fn sandwich(inner: &Operator<f64>, outer: &Operator<f64>) -> Operator<f64> {
    &transpose(outer) * &(inner * outer)
}

/// The matrix whose columns are these unit vectors.
pub(super) fn selection(rows: usize, units: impl Iterator<Item = usize>) -> Operator<f64> {
    from_columns(rows, units.map(|row| std::iter::once((row, 1.0))))
}

pub(super) fn apply(matrix: &Operator<f64>, vector: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; matrix.rows()];
    sprs::prod::mul_acc_mat_vec_csc(matrix.view(), vector, &mut product[..]);
    product
}

pub(super) fn minus(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

#[derive(Clone, Copy)]
pub(super) enum Definiteness {
    PositiveDefinite,
    Indefinite,
}

/// The solution of a square system, refined once. It is checked, since factorising a singular
/// matrix need not fail.
pub(super) fn solve(
    matrix: &Operator<f64>,
    right: &[f64],
    kind: Definiteness,
) -> Result<Vec<f64>, CalculusError> {
    if right.is_empty() {
        return Ok(Vec::new());
    }
    let n = right.len();
    let starts = matrix.proper_indptr();
    let view = SparseColMatRef::new(
        SymbolicSparseColMatRef::new_checked(n, n, &starts, None, matrix.indices()),
        matrix.data(),
    );
    let refined = |solve: &dyn Fn(Col<f64>) -> Col<f64>| {
        let solve = |right: &[f64]| Vec::from_iter(solve(Col::from_fn(n, |i| right[i])).iter().copied());
        let first = solve(right);
        minus(&first, &solve(&minus(&apply(matrix, &first), right)))
    };
    let solution = match kind {
        Definiteness::PositiveDefinite => {
            view.sp_cholesky(Side::Lower).ok().map(|factor| refined(&|right| factor.solve(right)))
        }
        Definiteness::Indefinite => view.sp_lu().ok().map(|factor| refined(&|right| factor.solve(right))),
    };
    let solution = solution.ok_or(CalculusError::Unsolvable("its factorisation failed"))?;
    let largest = |values: &[f64]| values.iter().fold(0.0, |a: f64, x| a.max(x.abs()));
    let allowed = MAX_RESIDUAL * (largest(matrix.data()) * largest(&solution) + largest(right));
    if allowed.is_finite()
        && minus(&apply(matrix, &solution), right).iter().all(|error| error.abs() <= allowed)
    {
        Ok(solution)
    } else {
        Err(CalculusError::Unsolvable("it is too ill-conditioned"))
    }
}
