//! The size, place and orientation of each cell.

use super::blade::{Blade, axis_sets};
use crate::algebra::{Cochain, Ring, Use, apex};
use crate::arrangement::Arrangement;
use crate::bulk::{Lists, par};
use crate::engine::simplices;
use crate::exact::PointId;
use crate::spatial::{Place, Vector};

/// The geometry of an arrangement, whatever its ring.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cells<'a, const D: usize> {
    pub(super) vertices: &'a [[f64; D]],
    /// `levels[p - 1]` has the walls of each `p`-cell.
    pub(super) levels: &'a [Lists<Use>],
}

#[derive(Clone, Debug)]
pub(super) struct Form<const D: usize> {
    pub(super) blade: Blade<D>,
    pub(super) centroid: Place<D>,
}

impl<const D: usize> Cells<'_, D> {
    pub(super) fn count(&self, p: usize) -> usize {
        if p == 0 { self.vertices.len() } else { self.levels.get(p - 1).map_or(0, Lists::len) }
    }

    /// Calls `visit(corners, blade)` on simplices that add up to a cell. Where it is concave, some
    /// face the other way and cancel others, outside it.
    pub(super) fn simplices(&self, p: usize, cell: usize, visit: &mut dyn FnMut(&[Place<D>], Blade<D>)) {
        let mut visit = |ids: &[PointId], negative: bool| {
            let corners: smallvec::SmallVec<[Place<D>; 5]> =
                ids.iter().map(|id| self.vertices[id.index()].into()).collect();
            let blade = (1..=p).fold(Blade::scalar(if negative { -1.0 } else { 1.0 }), |base, i| {
                let mut blade = Blade::scalar(0.0);
                blade.add_wedge(1.0 / i as f64, &base, &(corners[i] - corners[i - 1]));
                blade
            });
            visit(&corners, blade);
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

impl<const D: usize, R: Ring> Arrangement<D, R> {
    pub(super) fn cells(&self) -> Cells<'_, D> {
        Cells { vertices: self.vertices(), levels: self.levels() }
    }

    /// The length, area or volume of each `p`-cell, and 1 for a vertex.
    ///
    /// On a chain it adds up with the chain's coefficients, so a reversed cell counts negatively.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape};
    ///
    /// let space = Arrangement::<3, f64>::new(&Model::from_iter([Shape::cuboid([0.0; 3], [1.0, 2.0, 3.0])]))?;
    /// assert_eq!(space.measure(2).on(&space.outer_cell().map(|c| c.abs()))?, 22.0);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    pub fn measure(&self, p: usize) -> Cochain<f64> {
        let cells = self.cells();
        let measures =
            if p == D { self.measures().to_vec() } else { cells.each(p, |cell| cells.blade(p, cell).norm()) };
        Cochain::new(self.basis(p), measures)
    }

    /// The centroid of each `p`-cell. That of a concave or holed cell may lie outside it.
    pub fn centroids(&self, p: usize) -> Vec<Place<D>> {
        self.cells().forms(p).into_iter().map(|form| form.centroid).collect()
    }

    /// The unit normal of each facet, pointing out of the cell in whose boundary it has the sign +1.
    /// It is zero for a facet that rounding has flattened to nothing.
    pub fn normals(&self) -> Vec<Vector<D>> {
        let cells = self.cells();
        cells.each(D - 1, |facet| cells.blade(D - 1, facet).unit().normal())
    }

    /// The size and orientation of each `p`-cell in one: the signed measure of its shadow on each
    /// set of `p` axes, in lexicographic order. For an edge, that is its vector.
    pub fn blades(&self, p: usize) -> Vec<Vec<f64>> {
        let cells = self.cells();
        cells.each(p, |cell| {
            let blade = cells.blade(p, cell);
            axis_sets::<D>(p).map(|axes| blade.on(axes)).collect()
        })
    }
}
