//! The largest eigenvalues of an operator that is symmetric in an inner product, by restarted block Krylov spaces.
//!
//! A block finds repeated eigenvalues, which a single vector cannot be trusted to.

use faer::{Mat, MatRef, Side};

use super::factor::times;
use crate::algebra::Operator;
use crate::calculus::error::CalculusError;

/// A block has so many more vectors than are wanted, and half as many again.
const SPARE: usize = 6;

/// Blocks in a Krylov space, and restarts.
const DEPTH: usize = 4;
const MAX_RESTARTS: usize = 60;

/// A pair has converged when its residual is under the first share of its value, plus the second of the largest.
const CONVERGED: f64 = 1e-8;
const ROUND_OFF: f64 = 1e-12;

/// A direction is no new one if its square is under this share of the others'.
const DEPENDENT: f64 = 1e-13;

/// Eigenvalues within this share of each other are one that is repeated.
pub(super) const CLUSTER: f64 = 1e-6;

type Apply<'a> = dyn Fn(&Mat<f64>) -> Result<Mat<f64>, CalculusError> + 'a;

/// A number between -1 and 1 that looks random, and is the same on every run.
pub(super) fn noise(i: usize) -> f64 {
    // The factor is 2⁶⁴ over the golden ratio.
    let stir = |bits: u64| (bits ^ bits >> 31).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    stir(stir(stir(i as u64 + 1))) as i64 as f64 / i64::MAX as f64
}

/// At least `count` pairs, descending, with all that repeat the last. The vectors are orthonormal by `mass`.
pub(super) fn largest(
    apply: &Apply<'_>,
    mass: &Operator<f64>,
    count: usize,
) -> Result<(Vec<f64>, Mat<f64>), CalculusError> {
    let n = mass.rows();
    let mut block = Mat::zeros(n, 0);
    let mut wanted = count;
    for restart in 0..MAX_RESTARTS {
        let width = n.min(wanted + wanted / 2 + SPARE).max(block.ncols());
        let mut next = Mat::from_fn(n, width, |i, j| {
            if j < block.ncols() { block[(i, j)] } else { noise(i + n * (j + restart * n)) }
        });
        let [mut basis, mut images] = [Mat::zeros(n, 0), Mat::zeros(n, 0)];
        for _ in 0..DEPTH {
            let fresh = orthonormal(orthonormal(next, &basis, mass)?, &basis, mass)?;
            if fresh.ncols() == 0 {
                break;
            }
            next = apply(&fresh)?;
            basis = beside(&basis, &fresh);
            images = beside(&images, &next);
        }

        let (values, turns) = descending((times(mass, &basis).transpose() * &images).as_ref())?;
        let turns = turns.subcols(0, width.min(values.len()));
        block = &basis * turns;
        wanted = values
            .iter()
            .take_while(|&&value| value >= values[count.min(values.len()) - 1] * (1.0 - CLUSTER))
            .count()
            .max(count);
        let mut residuals = &images * turns;
        (0..block.ncols()).for_each(|j| {
            residuals.col_mut(j).iter_mut().zip(block.col(j).iter()).for_each(|(r, x)| *r -= values[j] * x)
        });
        let weighed = times(mass, &residuals);
        let has_converged = |j: usize| {
            (residuals.col(j).transpose() * weighed.col(j)).abs().sqrt()
                <= CONVERGED * values[j] + ROUND_OFF * values[0]
        };
        if (wanted < block.ncols() || wanted == n)
            && wanted <= block.ncols()
            && (0..wanted).all(has_converged)
        {
            return Ok((values[..wanted].to_vec(), block.subcols(0, wanted).to_owned()));
        }
    }
    Err(CalculusError::Unsolvable("its eigenvalues do not converge"))
}

/// The eigenvalues of a symmetric matrix, descending, and its eigenvectors.
pub(super) fn descending(matrix: MatRef<'_, f64>) -> Result<(Vec<f64>, Mat<f64>), CalculusError> {
    let eigen = matrix
        .self_adjoint_eigen(Side::Lower)
        .map_err(|_| CalculusError::Unsolvable("its eigenvalues do not converge"))?;
    Ok((eigen.S().column_vector().iter().rev().copied().collect(), eigen.U().reverse_cols().to_owned()))
}

/// An orthonormal basis of what some columns add to another.
fn orthonormal(columns: Mat<f64>, basis: &Mat<f64>, mass: &Operator<f64>) -> Result<Mat<f64>, CalculusError> {
    if columns.ncols() == 0 || basis.ncols() >= basis.nrows() {
        return Ok(Mat::zeros(basis.nrows(), 0));
    }
    let mut rest = columns;
    for _ in 0..2 {
        rest -= basis * (basis.transpose() * times(mass, &rest));
    }
    let products = rest.transpose() * times(mass, &rest);
    let scales =
        Vec::from_iter((0..rest.ncols()).map(|j| products[(j, j)].max(f64::MIN_POSITIVE).sqrt().recip()));
    let (squares, turns) = descending(
        Mat::from_fn(scales.len(), scales.len(), |i, j| scales[i] * products[(i, j)] * scales[j]).as_ref(),
    )?;
    let kept = squares
        .iter()
        .take(basis.nrows() - basis.ncols())
        .take_while(|&&square| square > DEPENDENT * squares[0])
        .count();
    Ok(rest * Mat::from_fn(scales.len(), kept, |i, j| scales[i] * turns[(i, j)] / squares[j].sqrt()))
}

fn beside(left: &Mat<f64>, right: &Mat<f64>) -> Mat<f64> {
    let column = |j: usize| {
        j.checked_sub(left.ncols()).map_or_else(|| left.col_as_slice(j), |j| right.col_as_slice(j))
    };
    Mat::from_fn(left.nrows(), left.ncols() + right.ncols(), |i, j| column(j)[i])
}
