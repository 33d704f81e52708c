//! Facets, their two sides, and the top cells that those face.

use crate::algebra::Use;
use crate::bulk::{Classes, Lists, Loops, NONE, Table, UnionFind, id, par};

id! {
    /// A facet of one problem.
    FacetId
}

impl FacetId {
    /// The facet that has this side.
    #[inline]
    pub(crate) fn of(side: Use) -> Self {
        Self::new(side.cell())
    }

    /// The positive one, and the negative.
    #[inline]
    pub(crate) fn sides(self) -> [Use; 2] {
        [Use::positive(self.index()), Use::negative(self.index())]
    }
}

/// A `T` for each side of each facet.
pub(crate) type PerSide<T> = Table<Use, T>;

/// A top cell: a bounded one, or the outer one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CellId(pub(super) u32);

impl CellId {
    pub(crate) const OUTER: Self = Self(NONE);

    /// A bounded cell.
    #[inline]
    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its number, unless it is the outer cell.
    #[inline]
    pub(crate) fn bounded(self) -> Option<usize> {
        (self != Self::OUTER).then_some(self.0 as usize)
    }
}

/// Whether a boundary has the facets that have its cell on both sides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Slits {
    Kept,
    Dropped,
}

/// The top cell that each side of each facet faces.
#[derive(Clone, Debug)]
pub(crate) struct TopCells {
    of_side: PerSide<CellId>,
    bounded: usize,
}

impl TopCells {
    pub(super) fn new(of_side: PerSide<CellId>, bounded: usize) -> Self {
        Self { of_side, bounded }
    }

    /// How many are bounded.
    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.bounded
    }

    #[inline]
    pub(crate) fn facet_count(&self) -> usize {
        self.of_side.len() / 2
    }

    /// The cell whose boundary holds a side.
    #[inline]
    pub(crate) fn facing(&self, side: Use) -> CellId {
        self.of_side[side]
    }

    /// The cells on the positive and the negative side of a facet.
    #[inline]
    pub(crate) fn beside(&self, facet: FacetId) -> [CellId; 2] {
        self.of_side.as_chunks().0[facet.index()]
    }

    #[inline]
    pub(crate) fn separates(&self, facet: FacetId) -> bool {
        let [positive, negative] = self.beside(facet);
        positive != negative
    }

    /// Where a cell is in a table of them all, which has the outer one last.
    #[inline]
    pub(crate) fn place(&self, cell: CellId) -> usize {
        self.bounded.min(cell.0 as usize)
    }

    /// The sides of each cell, in the order of [`place`](Self::place).
    pub(crate) fn boundaries(&self, slits: Slits) -> Lists<Use> {
        FacetId::group(self.bounded + 1, self.facet_count(), |facet, pairs| {
            if slits == Slits::Kept || self.separates(facet) {
                let [positive, negative] = facet.sides();
                let [ahead, behind] = self.beside(facet);
                pairs.extend([(self.place(ahead) as u32, positive), (self.place(behind) as u32, negative)]);
            }
        })
    }

    /// Their [`place`](Self::place)s and some to spare, joined across each facet that has equal labels on its sides.
    pub(crate) fn regions<L: PartialEq>(
        &self,
        spare: usize,
        label: impl Fn(CellId) -> L + Sync,
    ) -> UnionFind {
        let regions = UnionFind::new(self.bounded + 1 + spare);
        FacetId::each(self.facet_count(), |facet| {
            let [a, b] = self.beside(facet);
            if label(a) == label(b) {
                regions.union(self.place(a), self.place(b));
            }
        });
        regions
    }

    /// With its cells joined into classes, of their [`place`](Self::place)s.
    pub(crate) fn joined(&self, classes: &Classes) -> Self {
        let outer = classes.of(self.bounded);
        let cell = |class: usize| {
            if class == outer { CellId::OUTER } else { CellId::new(class - usize::from(class > outer)) }
        };
        self.merged(classes.len() - 1, |old| cell(classes.of(old)))
    }

    /// With each bounded cell made part of another, of which so many are bounded.
    pub(crate) fn merged(&self, bounded: usize, into: impl Fn(usize) -> CellId + Sync) -> Self {
        let mut of_side = self.of_side.clone();
        par::update(&mut of_side, |cell| *cell = cell.bounded().map_or(CellId::OUTER, &into));
        Self { of_side, bounded }
    }
}
