//! Tall dense matrices, through faer, in bands of rows.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par, Side};

use super::error::Unsolved;
use crate::bulk::par;

/// The rows of a band. It is fixed, so that no sum depends on the threads.
const BAND: usize = 2048;

/// `aᵀ b`.
pub(super) fn products(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> Mat<f64> {
    let parts = par::chunks(a.nrows(), BAND, |rows| {
        a.subrows(rows.start, rows.len()).transpose() * b.subrows(rows.start, rows.len())
    });
    parts.into_iter().fold(Mat::zeros(a.ncols(), b.ncols()), |sum, part| sum + part)
}

/// Puts some combinations of its columns from `first` on in the place of those. The rows of `turn` are for its first columns.
pub(super) fn combine(tall: &mut Mat<f64>, first: usize, turn: MatRef<'_, f64>) {
    let mut bands = Vec::<MatMut<'_, f64>>::new();
    let mut rest = tall.as_mut();
    while rest.nrows() > 0 {
        let height = rest.nrows().min(BAND);
        let band;
        (band, rest) = rest.split_at_row_mut(height);
        bands.push(band);
    }
    par::tasks(bands, |_, mut band| {
        let mut new = Mat::zeros(band.nrows(), turn.ncols());
        let old = faer::reborrow::Reborrow::rb(&band).subcols(0, turn.nrows());
        matmul(&mut new, Accum::Replace, old, turn, 1.0, Par::Seq);
        faer::reborrow::ReborrowMut::rb_mut(&mut band).subcols_mut(first, turn.ncols()).copy_from(&new);
    });
}

/// The eigenvalues of a symmetric matrix, ascending, and its eigenvectors.
pub(super) fn eigenpairs(matrix: &Mat<f64>) -> Result<(Vec<f64>, Mat<f64>), Unsolved> {
    let eigen = matrix.self_adjoint_eigen(Side::Lower).map_err(|_| Unsolved::NotConverged(f64::NAN))?;
    Ok((eigen.S().column_vector().iter().copied().collect(), eigen.U().to_owned()))
}
