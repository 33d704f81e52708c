//! The size, place and orientation of each cell.

use smallvec::SmallVec;

use crate::algebra::{Use, apex};
use crate::bulk::{Lists, par};
use crate::engine::simplices;
use crate::exact::PointId;
use crate::spatial::{Blade, Form};
use crate::spatial::{Place, Vector};

/// The geometry of an arrangement or a domain.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cells<'a, const D: usize> {
    pub(super) vertices: &'a [[f64; D]],
    /// `levels[p - 1]` has the walls of each `p`-cell.
    pub(super) levels: &'a [Lists<Use>],
}

impl<const D: usize> Cells<'_, D> {
    /// That of the top cells.
    pub(super) fn dimension(&self) -> usize {
        self.levels.len()
    }

    /// The vertices of a `p`-cell, ascending.
    pub(super) fn corners(&self, p: usize, cell: usize) -> SmallVec<[usize; 12]> {
        self.faces(p, cell, 0)
    }

    /// The `q`-cells of a `p`-cell, ascending.
    pub(super) fn faces(&self, p: usize, cell: usize, q: usize) -> SmallVec<[usize; 12]> {
        self.levels[q..p].iter().rev().fold(SmallVec::from_slice(&[cell]), |cells, level| {
            let mut walls: SmallVec<[_; 12]> =
                cells.iter().flat_map(|&cell| &level[cell]).map(|wall| wall.cell()).collect();
            walls.sort_unstable();
            walls.dedup();
            walls
        })
    }

    /// The vertices of a `p`-cell, if it is a simplex.
    pub(super) fn as_simplex(&self, p: usize, cell: usize) -> Option<SmallVec<[usize; 12]>> {
        (p == 0 || self.levels[p - 1][cell].len() == p + 1)
            .then(|| self.corners(p, cell))
            .filter(|corners| corners.len() == p + 1)
    }

    pub(super) fn count(&self, p: usize) -> usize {
        if p == 0 { self.vertices.len() } else { self.levels.get(p - 1).map_or(0, Lists::len) }
    }

    /// Calls `visit(corners, blade)` on simplices that add up to a cell. Where it is concave, some
    /// face the other way and cancel others, outside it.
    pub(super) fn simplices(&self, p: usize, cell: usize, visit: &mut dyn FnMut(&[Place<D>], Blade<D>)) {
        let mut visit = |ids: &[PointId], negative: bool| {
            let corners: SmallVec<[Place<D>; 5]> =
                ids.iter().map(|id| self.vertices[id.index()].into()).collect();
            visit(&corners, Blade::of_simplex(&corners).times(if negative { -1.0 } else { 1.0 }));
        };
        simplices(&self.levels[..p], Use::positive(cell), &mut visit);
    }

    pub(super) fn blade(&self, p: usize, cell: usize) -> Blade<D> {
        let mut sum = Blade::scalar(0.0);
        self.simplices(p, cell, &mut |_, blade| sum.add(&blade));
        sum
    }

    /// A cell that rounding has flattened to nothing has a vertex for its centroid.
    pub(super) fn form(&self, p: usize, cell: usize) -> Form<D> {
        let blade = self.blade(p, cell);
        let unit = blade.unit();
        let size = blade.norm();
        let first = apex(&self.levels[..p], cell);
        let origin = Place::from(self.vertices[first]);
        let mut offset = Vector::zeros();
        if size > 0.0 {
            self.simplices(p, cell, &mut |corners, blade| {
                let sum: Vector<D> = corners.iter().map(|corner| corner - origin).sum();
                offset += sum * (blade.dot(&unit) / size / corners.len() as f64);
            });
        }
        Form { blade, centroid: origin + offset }
    }

    pub(super) fn forms(&self, p: usize) -> Vec<Form<D>> {
        self.each(p, |cell| self.form(p, cell))
    }

    /// `job` on each `p`-cell, in parallel.
    pub(super) fn each<T: Send>(&self, p: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
        par::map_costly(self.count(p), job)
    }
}
