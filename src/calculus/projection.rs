//! The mean of a cochain over one cell, as a constant form.
//!
//! Join the centroids of each chain of faces `σ ⊂ … ⊂ K` into a simplex; the signed sum of those is
//! the dual `*σ` of `σ` in `K`. By Stokes' theorem, face by face, `Σ *σ ⊗ σ` over the `p`-cells of
//! `K` is `|K|` times the identity. That needs flat faces, but neither convexity nor a centroid
//! inside, so it holds for concave cells and cells with holes.

use std::collections::BTreeMap;

use faer::Mat;

use super::cells::Cells;
use super::error::CalculusError;
use crate::spatial::Form;
use crate::spatial::{Blade, axis_sets};

/// How far from the identity rounding may leave that sum before the cell counts as degenerate.
const CONSISTENCY: f64 = 1e-6;

/// The forms of all the cells of every dimension.
#[derive(Clone, Copy)]
pub(super) struct Forms<'a, const D: usize> {
    pub(super) cells: Cells<'a, D>,
    pub(super) of: &'a [Vec<Form<D>>],
}

/// Between constant `p`-forms and values on the `p`-cells of one cell. Forms have a coefficient for each set of
/// axes of the whole space, even if the cell has fewer dimensions.
pub(super) struct Projection {
    /// Ascending.
    pub(super) cells: Vec<usize>,
    pub(super) volume: f64,
    /// How many constant forms there are along the cell.
    rank: f64,
    /// A row for each cell: the values on it of the constant forms.
    pub(super) interpolate: Mat<f64>,
    /// A column for each cell: its share in the mean. Along the cell, this is a left inverse of `interpolate`.
    pub(super) project: Mat<f64>,
}

impl<'a, const D: usize> Forms<'a, D> {
    pub(super) fn all(cells: Cells<'a, D>) -> Vec<Vec<Form<D>>> {
        (0..=cells.dimension()).map(|p| cells.forms(p)).collect()
    }

    /// The dual of each `p`-cell of a `q`-cell, oriented so that it followed by the `p`-cell is the `q`-cell.
    fn duals(&self, q: usize, cell: usize, p: usize) -> BTreeMap<usize, Blade<D>> {
        (p..q).rev().fold(BTreeMap::from([(cell, Blade::scalar(1.0))]), |duals, below| {
            let mut next = BTreeMap::new();
            for (&face, dual) in &duals {
                for wall in &self.cells.levels[below][face] {
                    let outwards = self.of[below][wall.cell()].centroid - self.of[below + 1][face].centroid;
                    let sum = next.entry(wall.cell()).or_insert_with(|| Blade::scalar(0.0));
                    sum.add_wedge(f64::from(wall.sign()) / (q - below) as f64, dual, &outwards);
                }
            }
            next
        })
    }

    /// The vertices of a `q`-cell, with weights that integrate linear functions over it exactly.
    pub(super) fn weights(&self, q: usize, cell: usize) -> impl Iterator<Item = (usize, f64)> {
        let unit = self.of[q][cell].blade.unit();
        self.duals(q, cell, 0).into_iter().map(move |(vertex, dual)| (vertex, dual.dot(&unit)))
    }

    /// For the `p`-cells of a `q`-cell.
    pub(super) fn projection(&self, q: usize, cell: usize, p: usize) -> Result<Projection, CalculusError> {
        let (cells, duals): (Vec<_>, Vec<_>) = self.duals(q, cell, p).into_iter().unzip();
        let sets = Vec::from_iter(axis_sets::<D>(p));
        let whole = &self.of[q][cell].blade;
        let volume = if q == D { whole.on((1 << D) - 1) } else { whole.norm() };
        let unit = whole.unit();
        let interpolate =
            Mat::from_fn(cells.len(), sets.len(), |i, j| self.of[p][cells[i]].blade.on(sets[j]));
        let project = Mat::from_fn(sets.len(), cells.len(), |j, i| duals[i].before(sets[j], &unit) / volume);

        // It must keep the forms along the cell, and drop those across it.
        let rank = (0..p).fold(1.0, |ways, i| ways * (q - i) as f64 / (i + 1) as f64);
        let kept = &project * &interpolate;
        let defect = (&kept * kept.transpose() - &kept).norm_max()
            + (kept.diagonal().column_vector().sum() - rank).abs();
        if volume.is_normal() && volume > 0.0 && kept.is_all_finite() && defect < CONSISTENCY {
            Ok(Projection { cells, volume, rank, interpolate, project })
        } else {
            Err(CalculusError::DegenerateCell(cell))
        }
    }
}

impl Projection {
    /// The mean of a cochain, given its values on all the cells of the complex.
    pub(super) fn mean(&self, values: &[f64]) -> Vec<f64> {
        (&self.project * faer::Col::from_fn(self.cells.len(), |i| values[self.cells[i]]))
            .iter()
            .copied()
            .collect()
    }

    /// The weight of what the mean misses. It makes the inner products of a cube diagonal.
    pub(super) fn penalty(&self) -> f64 {
        let size = self.interpolate.norm_l2();
        self.volume / size / size * self.rank
    }

    /// The inner product: that of the means in some `material`, plus a penalty on the rest that makes it definite.
    pub(super) fn inner_product(&self, material: &Mat<f64>) -> Mat<f64> {
        let Self { interpolate: n, project: m, .. } = self;
        // This is `(I - NM)ᵀ (I - NM)` multiplied out, so that no product is of two square blocks.
        let kept = n * m;
        let size = self.cells.len();
        let square = m.transpose() * ((n.transpose() * n) * m);
        let means = m.transpose() * (material * m);
        let penalty = self.penalty() * material.diagonal().column_vector().sum() / material.nrows() as f64;
        Mat::from_fn(size, size, |i, j| {
            let (i, j) = (i.min(j), i.max(j));
            self.volume * means[(i, j)]
                + penalty * (f64::from(i == j) - kept[(i, j)] - kept[(j, i)] + square[(i, j)])
        })
    }
}
