//! The sizes and centroids of all the cells, and the duals that they give.
//!
//! Join the centroids of each chain of faces `σ ⊂ … ⊂ K` into a simplex; the signed sum of those is the dual `*σ`
//! of `σ` in `K`.

use nalgebra::SMatrix;
use smallvec::SmallVec;

use crate::bulk::par;
use crate::calculus::cells::Cells;
use crate::spatial::{Blade, Moments, Place, Vector, axis_sets};

/// A facet is flat if it is bent by no more than this share of its size.
const FLAT: f64 = 1e-12;

/// What is worked out once for all the cells.
#[derive(Debug)]
pub(in crate::calculus) struct AllMoments<const D: usize> {
    /// For each dimension: its sets of axes; and for each cell, its centroid and then its shadow on each of those.
    levels: Vec<(Vec<usize>, Vec<f64>)>,
    /// For each bent facet of a solid, the integral of `n ⊗ (x - centroid)` over it.
    bends: Vec<Option<Box<SMatrix<f64, D, D>>>>,
    /// Whether every cell is known to have some size.
    pub(super) is_sound: bool,
}

/// The forms of all the cells of every dimension.
#[derive(Clone, Copy)]
pub(in crate::calculus) struct CellMoments<'a, const D: usize> {
    pub(in crate::calculus) cells: Cells<'a, D>,
    pub(super) all: &'a AllMoments<D>,
}

impl<const D: usize> AllMoments<D> {
    pub(in crate::calculus) fn new(cells: Cells<'_, D>, is_sound: bool) -> Self {
        let level = |p: usize| {
            let sets = Vec::from_iter(axis_sets::<D>(p));
            let mut rows = par::filled(cells.count(p) * (D + sets.len()), 0.0);
            par::tasks(rows.chunks_mut(par::COSTLY_GRAIN * (D + sets.len())).collect(), |task, rows| {
                for (cell, row) in (task * par::COSTLY_GRAIN..).zip(rows.chunks_mut(D + sets.len())) {
                    let Moments { blade, centroid } = cells.moments(p, cell);
                    let own = centroid.iter().copied().chain(sets.iter().map(|&axes| blade.on(axes)));
                    row.iter_mut().zip(own).for_each(|(slot, value)| *slot = value);
                }
            });
            (sets, rows)
        };
        let mut all =
            Self { levels: (0..=cells.dimension()).map(level).collect(), bends: Vec::new(), is_sound };
        if cells.dimension() == D && D > 2 {
            all.bends = cells.each(D - 1, |facet| all.of(cells).bend_of(facet));
        }
        all
    }

    /// The memory that it takes.
    pub(super) fn bytes(cells: Cells<'_, D>) -> usize {
        (0..=cells.dimension())
            .map(|p| cells.count(p) * (D + axis_sets::<D>(p).count()) * size_of::<f64>())
            .sum()
    }

    pub(in crate::calculus) fn of<'a>(&'a self, cells: Cells<'a, D>) -> CellMoments<'a, D> {
        CellMoments { cells, all: self }
    }
}

impl<'a, const D: usize> CellMoments<'a, D> {
    #[inline]
    fn row(&self, p: usize, cell: usize) -> &'a [f64] {
        let (sets, rows) = &self.all.levels[p];
        &rows[cell * (D + sets.len())..][..D + sets.len()]
    }

    #[inline]
    pub(in crate::calculus) fn centroid(&self, p: usize, cell: usize) -> Place<D> {
        Place::from_slice(&self.row(p, cell)[..D])
    }

    /// On each set of `p` axes, in lexicographic order.
    #[inline]
    pub(super) fn shadows(&self, p: usize, cell: usize) -> &'a [f64] {
        &self.row(p, cell)[D..]
    }

    pub(in crate::calculus) fn blade(&self, p: usize, cell: usize) -> Blade<D> {
        Blade::of_shadows(&self.all.levels[p].0, self.shadows(p, cell))
    }

    /// That of a facet of a solid, if it is bent.
    pub(super) fn bend(&self, facet: usize) -> Option<&'a SMatrix<f64, D, D>> {
        self.all.bends.get(facet)?.as_deref()
    }

    fn bend_of(&self, facet: usize) -> Option<Box<SMatrix<f64, D, D>>> {
        if self.cells.levels[D - 2][facet].len() <= D {
            return None;
        }
        let centroid = self.centroid(D - 1, facet);
        let (mut bend, mut size) = (SMatrix::<f64, D, D>::zeros(), 0.0f64);
        self.cells.simplices(D - 1, facet, &mut |corners, blade| {
            let offset = corners.iter().map(|corner| corner - centroid).sum::<Vector<D>>() / D as f64;
            bend += blade.normal() * offset.transpose();
            size = size.max(offset.amax());
        });
        let most = self.blade(D - 1, facet).norm() * (FLAT * size + f64::EPSILON * centroid.coords.amax());
        (bend.amax() > most).then(|| Box::new(bend))
    }

    /// The `p`-cells of a `q`-cell, ascending; and the dual of each, oriented so that it followed by the `p`-cell is the
    /// `q`-cell.
    pub(super) fn duals(&self, q: usize, cell: usize, p: usize) -> (SmallVec<[usize; 12]>, Vec<Blade<D>>) {
        (p..q).rev().fold(
            (SmallVec::from_slice(&[cell]), vec![Blade::scalar(1.0)]),
            |(faces, duals), below| {
                let walls = self.cells.walls(below + 1, &faces);
                let mut next = Vec::from_iter(walls.iter().map(|_| Blade::scalar(0.0)));
                for (&face, dual) in faces.iter().zip(&duals) {
                    let centroid = self.centroid(below + 1, face);
                    for wall in &self.cells.levels[below][face] {
                        let outwards = self.centroid(below, wall.cell()) - centroid;
                        let sum = &mut next[walls.partition_point(|&other| other < wall.cell())];
                        sum.add_wedge(f64::from(wall.sign()) / (q - below) as f64, dual, &outwards);
                    }
                }
                (walls, next)
            },
        )
    }

    /// The vertices of a `q`-cell, with weights that integrate linear functions over it exactly.
    pub(in crate::calculus) fn weights(
        &self,
        q: usize,
        cell: usize,
    ) -> impl Iterator<Item = (usize, f64)> + use<D> {
        let (unit, (vertices, duals)) = (self.blade(q, cell).unit(), self.duals(q, cell, 0));
        vertices.into_iter().zip(duals).map(move |(vertex, dual)| (vertex, dual.dot(&unit)))
    }
}
