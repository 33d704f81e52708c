//! The mean of a cochain over one cell, as a constant form.
//!
//! Join the centroids of each chain of faces `σ ⊂ … ⊂ K` into a simplex; the signed sum of those is
//! the dual `*σ` of `σ` in `K`. By Stokes' theorem, face by face, `Σ *σ ⊗ σ` over the `p`-cells of
//! `K` is `|K|` times the identity. That needs flat faces, but neither convexity nor a centroid
//! inside, so it holds for concave cells and cells with holes.
//!
//! A bent facet adds a term of its own to that sum. For gradients it is taken away again, facet by facet, so that linear
//! solutions stay exact. Other degrees are then out by about as much as the facet is bent.

use std::collections::BTreeMap;

use faer::Mat;
use nalgebra::SMatrix;

use super::cells::Cells;
use super::error::CalculusError;
use crate::spatial::{Blade, Bounds, Form, Vector, axis_sets};

/// How far from the identity that sum may be, and still be taken for it.
const CONSISTENCY: f64 = 1e-6;

/// A cell that rounding has spoilt is taken to be at least this share as thick as it is long.
const LEAST_THICKNESS: f64 = 1e-8;

/// A facet is flat if it is bent by no more than this share of its size.
const FLAT: f64 = 1e-12;

/// What is worked out once for all the cells.
#[derive(Debug)]
pub(super) struct AllForms<const D: usize> {
    forms: Vec<Vec<Form<D>>>,
    /// For each bent facet of a solid, the integral of `n ⊗ (x - centroid)` over it.
    bends: Vec<Option<Box<SMatrix<f64, D, D>>>>,
    /// Whether every cell is known to have some size.
    is_sound: bool,
}

/// The forms of all the cells of every dimension.
#[derive(Clone, Copy)]
pub(super) struct Forms<'a, const D: usize> {
    pub(super) cells: Cells<'a, D>,
    pub(super) of: &'a [Vec<Form<D>>],
    all: &'a AllForms<D>,
}

impl<const D: usize> AllForms<D> {
    pub(super) fn new(cells: Cells<'_, D>, is_sound: bool) -> Self {
        let forms = Vec::from_iter((0..=cells.dimension()).map(|p| cells.forms(p)));
        let bend = |facet: usize| {
            let Form { blade, centroid } = &forms[D - 1][facet];
            let (mut bend, mut size) = (SMatrix::<f64, D, D>::zeros(), 0.0f64);
            cells.simplices(D - 1, facet, &mut |corners, blade| {
                let offset = corners.iter().map(|corner| corner - centroid).sum::<Vector<D>>() / D as f64;
                bend += blade.normal() * offset.transpose();
                size = size.max(offset.amax());
            });
            (bend.amax() > blade.norm() * (FLAT * size + f64::EPSILON * centroid.coords.amax()))
                .then(|| Box::new(bend))
        };
        let may_bend = |facet: usize| cells.levels[D - 2][facet].len() > D;
        let bends = match cells.dimension() {
            top if top == D && D > 2 => {
                cells.each(D - 1, |facet| may_bend(facet).then(|| bend(facet)).flatten())
            }
            _ => Vec::new(),
        };
        Self { forms, bends, is_sound }
    }

    pub(super) fn of<'a>(&'a self, cells: Cells<'a, D>) -> Forms<'a, D> {
        Forms { cells, of: &self.forms, all: self }
    }
}

/// Between constant `p`-forms and values on the `p`-cells of one cell. Forms have a coefficient for each set of
/// axes of the whole space, even if the cell has fewer dimensions.
pub(super) struct Projection {
    /// Ascending.
    pub(super) cells: Vec<usize>,
    pub(super) volume: f64,
    /// How many constant forms there are along the cell.
    rank: f64,
    /// The norm of `interpolate`.
    size: f64,
    /// A row for each cell: the values on it of the constant forms.
    pub(super) interpolate: Mat<f64>,
    /// A column for each cell: its share in the mean. Along the cell, this is a left inverse of `interpolate`.
    pub(super) project: Mat<f64>,
    /// The duals over the volume, if that is no left inverse. Only they add up rightly from cell to cell.
    weighed: Option<Mat<f64>>,
}

impl<const D: usize> Forms<'_, D> {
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
        let unit = if q == D { Blade::whole() } else { whole.unit() };
        let mut volume = whole.dot(&unit);
        let interpolate =
            Mat::from_fn(cells.len(), sets.len(), |i, j| self.of[p][cells[i]].blade.on(sets[j]));
        let mut shares = Mat::from_fn(sets.len(), cells.len(), |j, i| duals[i].before(sets[j], &unit));
        if [p, q] == [1, D] && self.unbend(cell, &cells, &mut shares) {
            volume = (&shares * &interpolate).diagonal().column_vector().sum() / D as f64;
        }

        // It must keep the forms along the cell, and drop those across it.
        let rank = (0..p).fold(1.0, |ways, i| ways * (q - i) as f64 / (i + 1) as f64);
        let project = &shares * faer::Scale(volume.recip());
        let kept = &project * &interpolate;
        let defect = (&kept * kept.transpose() - &kept).norm_max()
            + (kept.diagonal().column_vector().sum() - rank).abs();
        let size = interpolate.norm_l2();
        if volume.is_normal() && volume > 0.0 && kept.is_all_finite() && defect < CONSISTENCY {
            return Ok(Projection { cells, volume, rank, size, interpolate, project, weighed: None });
        }

        let bounds =
            Bounds::around(self.cells.corners(q, cell).iter().map(|&corner| self.cells.vertices[corner]));
        let length = bounds.sides().into_iter().fold(f64::EPSILON * bounds.largest(), f64::max);
        let skin: f64 =
            self.cells.levels[q - 1][cell].iter().map(|it| self.of[q - 1][it.cell()].blade.norm()).sum();
        let least = LEAST_THICKNESS * length * skin.max(LEAST_THICKNESS * length.powi(q as i32 - 1));
        if !least.is_normal() || !(volume > least || self.all.is_sound) {
            return Err(CalculusError::DegenerateCell(cell));
        }
        let (volume, size) = (volume.max(least), size.max(LEAST_THICKNESS * length.powi(p as i32)));
        let weighed = &shares * faer::Scale(volume.recip());
        let missed = Mat::<f64>::identity(sets.len(), sets.len()) - &weighed * &interpolate;
        let project = &weighed + missed * pseudo_inverse(&interpolate, rank as usize);
        Ok(Projection { cells, volume, rank, size, interpolate, project, weighed: Some(weighed) })
    }

    /// Takes the terms of its bent facets from the shares of the edges of a top cell, and returns whether it has any.
    fn unbend(&self, cell: usize, edges: &[usize], shares: &mut Mat<f64>) -> bool {
        let walls = self.cells.levels[D - 1][cell].iter();
        let bent = walls.filter_map(|wall| Some((wall, self.all.bends.get(wall.cell())?.as_ref()?)));
        bent.fold(false, |_, (wall, bend)| {
            let own = self.cells.faces(D - 1, wall.cell(), 1);
            let vectors = Mat::from_fn(own.len(), D, |i, axis| self.of[1][own[i]].blade.on(1 << axis));
            let factor = f64::from(wall.sign()) / (D - 1) as f64;
            let term = Mat::from_fn(D, D, |i, j| factor * bend[(i, j)]) * pseudo_inverse(&vectors, D);
            for (i, edge) in own.iter().enumerate() {
                let column = edges.partition_point(|other| other < edge);
                (0..D).for_each(|axis| shares[(axis, column)] -= term[(axis, i)]);
            }
            true
        })
    }
}

/// From no more than so many singular values, and none that is next to nothing.
fn pseudo_inverse(matrix: &Mat<f64>, rank: usize) -> Mat<f64> {
    let Ok(svd) = matrix.thin_svd() else { return Mat::zeros(matrix.ncols(), matrix.nrows()) };
    let values = svd.S().column_vector();
    let count = (0..values.nrows().min(rank))
        .filter(|&i| values[i].is_normal() && values[i] > LEAST_THICKNESS * values[0])
        .count();
    Mat::from_fn(matrix.ncols(), count, |i, j| svd.V()[(i, j)] / values[j])
        * svd.U().subcols(0, count).transpose()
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
        self.volume / self.size / self.size * self.rank
    }

    /// The inner product: that of the means in some `material`, plus a penalty on the rest that makes it definite.
    pub(super) fn inner_product(&self, material: &Mat<f64>) -> Mat<f64> {
        let Self { interpolate: n, project: m, .. } = self;
        // This is `(I - NM)ᵀ (I - NM)` multiplied out, so that no product is of two square blocks.
        let kept = n * m;
        let size = self.cells.len();
        let square = m.transpose() * ((n.transpose() * n) * m);
        let weighed = self.weighed.as_ref().unwrap_or(m);
        let means = weighed.transpose() * (material * weighed);
        let penalty = self.penalty() * material.diagonal().column_vector().sum() / material.nrows() as f64;
        Mat::from_fn(size, size, |i, j| {
            let (i, j) = (i.min(j), i.max(j));
            self.volume * means[(i, j)]
                + penalty * (f64::from(i == j) - kept[(i, j)] - kept[(j, i)] + square[(i, j)])
        })
    }
}
