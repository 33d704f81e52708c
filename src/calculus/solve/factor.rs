//! Sparse symmetric systems, through faer.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::{LdltRef, SymbolicCholesky, factorize_symbolic_cholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, Mat, MatMut, Par, Side};

use crate::algebra::Operator;
use crate::bulk::{checkpoint, par};
use crate::calculus::error::CalculusError;
use crate::calculus::sparse::{apply, dot, largest, sum};

/// A solution is refined until it leaves under the first of these shares of the sizes of the terms, at most so many
/// times. It is refused if it leaves over the second.
const GOOD_RESIDUAL: f64 = 1e-15;
const MAX_RESIDUAL: f64 = 1e-9;
const REFINEMENTS: usize = 4;

/// Conjugate gradients stop when the residual has shrunk by this, or after so many steps.
const CONVERGED: f64 = 1e-11;
const MAX_STEPS: usize = 1000;

/// A direction is in the kernel if the shift has all but this share of its energy.
pub(super) const KERNEL: f64 = 1e-4;

/// `L D Lᵀ` without pivoting, which serves if the matrix is definite, or is two such blocks of opposite signs.
#[derive(Debug)]
pub(super) struct Factor {
    matrix: Operator<f64>,
    /// Of the magnitudes of each row.
    sizes: Vec<f64>,
    pattern: SymbolicCholesky<u32>,
    values: Vec<f64>,
}

impl Factor {
    pub(super) fn new(matrix: Operator<f64>) -> Result<Self, CalculusError> {
        const TOO_LARGE: CalculusError = CalculusError::Unsolvable("its factor does not fit in memory");
        let n = matrix.rows();
        let starts = matrix.proper_indptr().into_owned();
        let shape = SymbolicSparseColMatRef::new_checked(n, n, &starts, None, matrix.indices());
        let pattern = factorize_symbolic_cholesky(shape, Side::Lower, Default::default(), Default::default())
            .map_err(|_| TOO_LARGE)?;
        let mut values = Vec::new();
        values.try_reserve_exact(pattern.len_val()).map_err(|_| TOO_LARGE)?;
        values.resize(pattern.len_val(), 0.0);
        let scratch = pattern.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default());
        let mut scratch = MemBuffer::try_new(scratch).map_err(|_| TOO_LARGE)?;
        let view = SparseColMatRef::new(shape, matrix.data());
        pattern
            .factorize_numeric_ldlt(
                &mut values,
                view,
                Side::Lower,
                Default::default(),
                Par::Seq,
                MemStack::new(&mut scratch),
                Default::default(),
            )
            .map_err(|_| CalculusError::Unsolvable("its factorisation failed"))?;
        let sizes =
            matrix.outer_iterator().map(|column| column.data().iter().map(|x| x.abs()).sum()).collect();
        Ok(Self { matrix, sizes, pattern, values })
    }

    pub(super) fn len(&self) -> usize {
        self.matrix.rows()
    }

    fn substitute(&self, columns: MatMut<'_, f64>) {
        checkpoint();
        let mut scratch =
            MemBuffer::new(self.pattern.solve_in_place_scratch::<f64>(columns.ncols(), Par::Seq));
        LdltRef::new(&self.pattern, &self.values).solve_in_place_with_conj(
            Conj::No,
            columns,
            Par::Seq,
            MemStack::new(&mut scratch),
        );
    }

    /// For each column. It is checked, since factorising a singular matrix need not fail.
    pub(super) fn solve_all(&self, right: &Mat<f64>) -> Result<Mat<f64>, CalculusError> {
        let mut solution = Mat::zeros(right.nrows(), right.ncols());
        let mut residual = right.clone();
        let mut error = f64::INFINITY;
        for _ in 0..=REFINEMENTS {
            self.substitute(residual.as_mut());
            solution += &residual;
            residual = right - times(&self.matrix, &solution);
            let relative = |j: usize| {
                let size = largest(solution.col_as_slice(j));
                let rows = residual.col_as_slice(j).iter().zip(right.col_as_slice(j)).zip(&self.sizes);
                rows.map(|((left, right), row)| left.abs() / (row * size + right.abs() + f64::MIN_POSITIVE))
                    .fold(0.0, f64::max)
            };
            let before = std::mem::replace(&mut error, (0..right.ncols()).map(relative).fold(0.0, f64::max));
            if error < GOOD_RESIDUAL || error > 0.5 * before {
                break;
            }
        }
        if error < MAX_RESIDUAL && solution.is_all_finite() && residual.is_all_finite() {
            Ok(solution)
        } else {
            Err(CalculusError::Unsolvable("it is too ill-conditioned"))
        }
    }

    pub(super) fn solve(&self, right: &[f64]) -> Result<Vec<f64>, CalculusError> {
        Ok(self.solve_all(&Mat::from_fn(right.len(), 1, |i, _| right[i]))?.col_as_slice(0).to_vec())
    }
}

/// A sparse matrix times a dense one.
pub(super) fn times(matrix: &Operator<f64>, columns: &Mat<f64>) -> Mat<f64> {
    let products =
        par::chunks(columns.ncols(), 1, |mut j| j.next().map(|j| apply(matrix, columns.col_as_slice(j))));
    Mat::from_fn(matrix.rows(), columns.ncols(), |i, j| {
        products[j].as_ref().map_or(0.0, |product| product[i])
    })
}

type Inverse<'a> = dyn Fn(&[f64]) -> Result<Vec<f64>, CalculusError> + 'a;

/// Solves `K x = right` by conjugate gradients, where `shifted` solves with `K + S`, and `shift` multiplies by `S`.
///
/// `K` itself is never needed. It may be singular, if there is a solution; and then this is the least one by `S`.
/// `noise` is the energy under which a residual is round-off.
pub(super) fn unshifted(
    shifted: &Inverse<'_>,
    shift: &dyn Fn(&[f64]) -> Vec<f64>,
    right: &[f64],
    noise: f64,
) -> Result<Vec<f64>, CalculusError> {
    let mut solution = vec![0.0; right.len()];
    let mut residual = right.to_vec();
    // The direction, and what `K + S` makes of it.
    let [mut way, mut image] = [solution.clone(), solution.clone()];
    let mut last = f64::INFINITY;
    let mut goal = None;
    for _ in 0..MAX_STEPS {
        let step = shifted(&residual)?;
        let energy = dot(&residual, &step);
        if energy <= *goal.get_or_insert(noise.max(CONVERGED * CONVERGED * energy)) {
            return Ok(solution);
        }
        way = sum(&step, energy / last, &way);
        image = sum(&residual, energy / last, &image);
        let product = sum(&image, -1.0, &shift(&way));
        let curvature = dot(&way, &product);
        // What is left lies in the kernel, where round-off has put it.
        if curvature <= KERNEL * dot(&way, &image) {
            return Ok(solution);
        }
        solution = sum(&solution, energy / curvature, &way);
        residual = sum(&residual, -energy / curvature, &product);
        last = energy;
    }
    Err(CalculusError::Unsolvable("its iteration does not converge"))
}
