//! The Hodge Laplacian in mixed form, as matrices on the cells that are not fixed.
//!
//! `L = K + B N⁻¹ Bᵀ`, where `K = dᵀ M d` is the stiffness, `B = M d` comes up from one degree down, and `N` is the
//! inner product there. That is dense, but `(L + s M) u = f` is the second row of the sparse system
//!
//! ```text
//! [ -N   Bᵀ      ] [ σ ]   [ 0 ]
//! [  B   K + s M ] [ u ] = [ f ]
//! ```

use faer::Mat;

use super::factor::Factor;
use crate::algebra::Operator;
use crate::bulk::Subset;
use crate::calculus::error::CalculusError;
use crate::calculus::sparse::{assemble, entries, plus, transpose};

pub(super) struct Mixed {
    pub(super) stiffness: Operator<f64>,
    pub(super) mass: Operator<f64>,
    /// That on all the cells.
    pub(super) whole_mass: Operator<f64>,
    /// `B` and `N`, above degree 0.
    pub(super) lower: Option<[Operator<f64>; 2]>,
    /// What the fixed values and the sources put on the right: the first row's, and then the second's.
    pub(super) loads: Vec<f64>,
    pub(super) free: Subset,
    /// No eigenvalue but 0 is expected to be under this.
    pub(super) scale: f64,
}

/// The factor of `L + s M`.
#[derive(Debug)]
pub(super) struct Shifted {
    factor: Factor,
    /// The size of `σ`.
    extra: usize,
}

impl Mixed {
    pub(super) fn shifted(&self, shift: f64) -> Result<Shifted, CalculusError> {
        let own =
            if shift == 0.0 { self.stiffness.clone() } else { plus(&self.stiffness, shift, &self.mass) };
        let Some([up, lower]) = &self.lower else {
            return Ok(Shifted { factor: Factor::new(own)?, extra: 0 });
        };
        let extra = lower.rows();
        let blocks = vec![
            entries(lower, [0, 0], -1.0),
            entries(up, [extra, 0], 1.0),
            entries(&transpose(up), [0, extra], 1.0),
            entries(&own, [extra; 2], 1.0),
        ];
        Ok(Shifted { factor: Factor::new(assemble(extra + own.rows(), blocks))?, extra })
    }
}

impl Shifted {
    /// `u`, for each column of `f`.
    pub(super) fn solve_all(&self, right: &Mat<f64>) -> Result<Mat<f64>, CalculusError> {
        let padded = Mat::from_fn(self.factor.len(), right.ncols(), |i, j| {
            i.checked_sub(self.extra).map_or(0.0, |i| right[(i, j)])
        });
        Ok(self.factor.solve_all(&padded)?.subrows(self.extra, right.nrows()).to_owned())
    }

    /// `u`, for `f` alone or for the right sides of both rows.
    pub(super) fn solve(&self, right: &[f64]) -> Result<Vec<f64>, CalculusError> {
        let padded = [&vec![0.0; self.factor.len() - right.len()], right].concat();
        Ok(self.factor.solve(&padded)?.split_off(self.extra))
    }
}
