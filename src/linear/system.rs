//! A symmetric system that is ready to be solved, by a factorisation or by multigrid.

use super::error::{Unsolved, expect_room};
use super::minres::Minres;
use super::multigrid::{Auxiliary, Preconditioner, SHIFT};
use super::sparse::{apply_with, by_column, column};
use super::vectors::{greatest, largest, scaled, unit_for, update};
use crate::algebra::Operator;
use crate::bulk::{Lazy, checkpoint};

/// The backward error of a solution is the most that it leaves of any row, over the sizes of the terms there. Iterating
/// aims at the first of these, and starts again if round-off has left over the second. Over the third there is no answer.
const GOAL: f64 = 1e-15;
const ENOUGH: f64 = 5e-15;
const MAX_ERROR: f64 = 1e-9;

/// A residual is in the kernel if the preconditioned matrix leaves under this share of it. Of a vector that truly is, it
/// leaves round-off over the shift, which is 1e-6.
const KERNEL: f64 = 1e-4;

/// Multigrid takes some dozens of steps. After so many it gives way to a factorisation, if there are no more than so many
/// unknowns; with more, that would take longer than the most steps do.
const PATIENCE: usize = 300;
const MAX_FACTORISED: usize = 300_000;
const MAX_STEPS: usize = 5000;

/// How many vectors of the size of the system an iteration holds at once, for the estimate of its memory.
const VECTORS: usize = 16;

/// Whether a matrix may have a kernel, besides its empty rows, as far as `f64` can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nullity {
    Zero,
    Some,
}

/// Unknowns whose rows are empty stay at 0, whatever is on the right there.
#[derive(Debug)]
pub(crate) struct System {
    matrix: Operator<f64>,
    /// A power of two, near the root of the largest entry.
    unit: f64,
    nullity: Nullity,
    /// One over the sum of the magnitudes of each row, or 0.
    weights: Vec<f64>,
    inverse: Preconditioner,
    /// For where multigrid is slow.
    factor: Lazy<Result<Preconditioner, Unsolved>>,
}

impl Nullity {
    fn shift(self) -> f64 {
        if self == Self::Zero { 0.0 } else { SHIFT }
    }
}

impl System {
    /// Of a positive semi-definite matrix. It is factorised unless there is something for multigrid to correct from.
    pub(crate) fn new(
        matrix: Operator<f64>,
        nullity: Nullity,
        from: Option<&mut dyn Auxiliary>,
    ) -> Result<Self, Unsolved> {
        let inverse = match from {
            Some(from) => Preconditioner::multigrid(&matrix, nullity.shift(), from)?,
            None => Preconditioner::factorised(&matrix, nullity.shift())?,
        };
        Ok(Self::with(matrix, nullity, inverse))
    }

    /// Of a matrix that may be indefinite, with semi-definite blocks down the diagonal that are about as large as it.
    pub(crate) fn of_blocks(matrix: Operator<f64>, nullity: Nullity, blocks: [Self; 2]) -> Self {
        let blocks = blocks.into_iter().map(|block| (block.matrix, block.inverse));
        Self::with(matrix, nullity, Preconditioner::Blocks(blocks.collect()))
    }

    fn with(matrix: Operator<f64>, nullity: Nullity, inverse: Preconditioner) -> Self {
        let weights = by_column(&matrix, |j| {
            let size: f64 = column(&matrix, j).map(|(_, entry)| entry.abs()).sum();
            if size > 0.0 { size.recip() } else { 0.0 }
        });
        let unit = unit_for(unit_for(largest(matrix.data())).sqrt());
        Self { matrix, unit, nullity, weights, inverse, factor: Lazy::default() }
    }

    pub(crate) fn matrix(&self) -> &Operator<f64> {
        &self.matrix
    }

    /// Whether an unknown has a row.
    fn is_free(&self, row: usize) -> bool {
        self.weights[row] > 0.0
    }

    /// One use of its preconditioner.
    pub(crate) fn guess(&self, right: &[f64]) -> Vec<f64> {
        self.inverse().apply(&self.matrix, right)
    }

    /// The least size of a vector that it could take to this one.
    pub(crate) fn size_for(&self, right: &[f64]) -> f64 {
        greatest(right.len(), |i| right[i] * self.weights[i])
    }

    /// To round-off. `tell` is given the share of the way that is done.
    ///
    /// If terms have cancelled on the right, `size` is [that](Self::size_for) of those; and otherwise it may be 0.
    pub(crate) fn solve(&self, right: Vec<f64>, size: f64, tell: &dyn Fn(f64)) -> Result<Vec<f64>, Unsolved> {
        self.solve_to(0.0, right, size, tell)
    }

    /// As [`solve`](Self::solve), but it is enough to shrink the error by some share.
    pub(crate) fn solve_to(
        &self,
        share: f64,
        mut right: Vec<f64>,
        size: f64,
        tell: &dyn Fn(f64),
    ) -> Result<Vec<f64>, Unsolved> {
        expect_room(VECTORS * size_of_val(&right[..]))?;
        // In this unit, the energy of the solution is near 1.
        let unit = unit_for(self.size_for(&right)) * self.unit;
        update(&mut right, |i, value| if self.is_free(i) { value / unit } else { 0.0 });
        let size = size / unit;
        let error_of = |solution: &[f64], residual: &[f64]| {
            greatest(residual.len(), |i| residual[i] * self.weights[i])
                / largest(solution).max(size).max(f64::MIN_POSITIVE)
        };
        let mut solution = match self.inverse() {
            Preconditioner::Factor(factor) => factor.solve(&right),
            _ => vec![0.0; right.len()],
        };
        let (mut before, mut done) = (f64::INFINITY, 0.0);
        loop {
            let residual = apply_with(&self.matrix, &solution, |i, product| right[i] - product);
            let error = error_of(&solution, &residual);
            if error <= ENOUGH || error > 0.5 * before || !(error.is_finite() || before.is_infinite()) {
                let solution = scaled(unit, &solution);
                let is_good = error < MAX_ERROR && largest(&solution).is_finite();
                return if is_good { Ok(solution) } else { Err(Unsolved::NotConverged(error)) };
            }
            before = error.min(f64::MAX);

            let may_factorise = matches!(self.inverse, Preconditioner::Multigrid(_))
                && right.len() <= MAX_FACTORISED
                && self.factor.get().is_none();
            let mut minres = Minres::new((&self.matrix, self.inverse()), solution, residual);
            let (first, mut steps) = (minres.norm, 0..if may_factorise { PATIENCE } else { MAX_STEPS });
            while steps.next().is_some()
                && minres.step(if self.nullity == Nullity::Some { KERNEL } else { 0.0 })
            {
                checkpoint();
                let error = error_of(&minres.solution, &minres.residual);
                done = f64::max(done, error.ln() / GOAL.ln()).min(1.0);
                tell(done);
                if minres.norm < share * first {
                    return Ok(scaled(unit, &minres.solution));
                } else if error <= GOAL {
                    break;
                }
            }
            if may_factorise
                && (steps.is_empty() || error_of(&minres.solution, &minres.residual) >= MAX_ERROR)
            {
                self.factor.get_or_compute(|| Preconditioner::factorised(&self.matrix, self.nullity.shift()));
                before = f64::INFINITY;
            }
            solution = minres.solution;
        }
    }

    fn inverse(&self) -> &Preconditioner {
        self.factor.get().and_then(|factor| factor.as_ref().ok()).unwrap_or(&self.inverse)
    }
}
