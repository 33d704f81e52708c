//! The fine facets between a solid and the rest, and the parts into which they divide space.

use crate::arrangement::Geometry;
use crate::bulk::{Loops, Subset, UnionFind, par};
use crate::engine::{CellId, FacetId};
use crate::exact::PointId;

pub(super) struct Skin<'a, const D: usize> {
    pub(super) geometry: &'a Geometry<D>,
    solid: &'a Subset,
    /// Ascending.
    pub(super) facets: Vec<FacetId>,
}

impl<'a, const D: usize> Skin<'a, D> {
    pub(super) fn new(geometry: &'a Geometry<D>, solid: &'a Subset) -> Self {
        let skin = Self { geometry, solid, facets: Vec::new() };
        Self {
            facets: FacetId::those(geometry.fine.facet_count(), |facet| skin.holds(facet)).iter().collect(),
            ..skin
        }
    }

    /// Whether a cell is in the solid.
    #[inline]
    pub(super) fn has(&self, cell: CellId) -> bool {
        cell.bounded().is_some_and(|cell| self.solid.contains(cell))
    }

    /// Whether a facet is on the skin.
    #[inline]
    pub(super) fn holds(&self, facet: FacetId) -> bool {
        let [a, b] = self.geometry.fine.cells.beside(facet);
        self.has(a) != self.has(b)
    }

    /// Over the places of the top cells and some to spare, joined across the facets that are not on the skin.
    fn regions(&self, spare: usize) -> UnionFind {
        self.geometry.fine.cells.regions(spare, |cell| self.has(cell))
    }

    /// The bounded parts of the open complement.
    pub(super) fn cavities(&self) -> usize {
        let regions = self.regions(0);
        let outer = self.geometry.count(D);
        (0..outer)
            .filter(|&cell| {
                !self.solid.contains(cell) && regions.find(cell) == cell && regions.find(outer) != cell
            })
            .count()
    }

    /// Cells that share so much as a point are connected. `dots` are vertices in the middle of facets.
    pub(super) fn components(&self, dots: &[(FacetId, PointId)]) -> usize {
        let fine = &self.geometry.fine;
        let regions = self.regions(fine.points.len());
        let join = |facet: FacetId, vertex: PointId| {
            let inner = fine.cells.beside(facet).into_iter().filter(|&cell| self.has(cell));
            inner.for_each(|cell| {
                regions.union(fine.cells.place(cell), fine.cells.count() + 1 + vertex.index())
            });
        };
        par::each(self.facets.len(), |i| {
            fine.vertices(self.facets[i]).into_iter().for_each(|vertex| join(self.facets[i], vertex))
        });
        dots.iter().for_each(|&(facet, vertex)| join(facet, vertex));
        self.solid.iter().filter(|&cell| regions.find(cell) == cell).count()
    }
}
