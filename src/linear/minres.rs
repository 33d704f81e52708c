//! The method of least residuals, after Paige and Saunders. It serves matrices that are singular or indefinite too.

use super::multigrid::Preconditioner;
use super::sparse::{column, update_by_column};
use super::vectors::{dot, update};
use crate::algebra::Operator;

/// An iteration under way.
pub(super) struct Minres<'a> {
    matrix: &'a Operator<f64>,
    inverse: &'a Preconditioner,
    pub(super) solution: Vec<f64>,
    pub(super) residual: Vec<f64>,
    /// The norm of the residual by the preconditioner, which never grows.
    pub(super) norm: f64,
    /// Lanczos's last two vectors with their norms, and the last after preconditioning.
    lanczos: [(Vec<f64>, f64); 2],
    preconditioned: Vec<f64>,
    /// The last two directions.
    ways: [Vec<f64>; 2],
    /// The cosine and the sine of the last rotation, and what that has left above the diagonal of the next column.
    rotation: [f64; 2],
    above: [f64; 2],
}

impl<'a> Minres<'a> {
    /// From a first guess, and its residual.
    pub(super) fn new(
        (matrix, inverse): (&'a Operator<f64>, &'a Preconditioner),
        solution: Vec<f64>,
        residual: Vec<f64>,
    ) -> Self {
        let preconditioned = inverse.apply(matrix, &residual);
        let norm = dot(&residual, &preconditioned).sqrt();
        let zeros = || vec![0.0; residual.len()];
        let (lanczos, ways) = ([(zeros(), f64::INFINITY), (residual.clone(), norm)], [zeros(), zeros()]);
        let (rotation, above) = ([-1.0, 0.0], [0.0; 2]);
        Self { matrix, inverse, solution, residual, norm, lanczos, preconditioned, ways, rotation, above }
    }

    /// Takes a step, unless there is none to take, or the preconditioned matrix leaves under `least` of the residual.
    /// Then that is in the kernel, and going on would only add to the solution what makes no difference. It must not be asked again.
    pub(super) fn step(&mut self, least: f64) -> bool {
        let [(next, older_norm), (old, norm)] = &mut self.lanczos;
        if !norm.is_normal() {
            return false;
        }
        let (scale, back, matrix, own) =
            (norm.recip(), *norm / *older_norm, self.matrix, &self.preconditioned[..]);
        update_by_column(matrix, next, |i, older| {
            scale * column(matrix, i).fold(0.0, |sum, (j, x)| sum + x * own[j]) - back * older
        });
        let alpha = scale * dot(own, next);
        update(next, |i, value| value - alpha * scale * old[i]);

        // All that needs the old vector is done first, so that its memory is free for the new one.
        let ([cosine, sine], [far, near], [way, last]) = (self.rotation, self.above, &mut self.ways);
        let (near, pivot) = (cosine * near + sine * alpha, sine * near - cosine * alpha);
        update(way, |i, before| scale * own[i] - far * before - near * last[i]);
        self.preconditioned = Vec::new();
        self.preconditioned = self.inverse.apply(matrix, next);
        let beta = dot(next, &self.preconditioned).max(0.0).sqrt();
        let (left, gamma) = (pivot.hypot(cosine * beta), pivot.hypot(beta));
        if left <= least || !gamma.is_normal() {
            return false;
        }

        self.above = [sine * beta, -cosine * beta];
        let [cosine, sine] = [pivot / gamma, beta / gamma];
        let (length, shrink) = (cosine * self.norm, gamma.recip());
        (self.rotation, self.norm, *older_norm) = ([cosine, sine], sine * self.norm, beta);
        update(way, |_, value| shrink * value);
        update(&mut self.solution, |i, value| value + length * way[i]);
        update(&mut self.residual, |i, value| sine * sine * value - length * shrink * next[i]);
        self.ways.swap(0, 1);
        self.lanczos.swap(0, 1);
        true
    }
}
