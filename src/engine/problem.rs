//! One problem: convex pieces within a flat.

use crate::bulk::{Lists, Loops, Per, Subset, Table};
use crate::exact::{Flat, Kernel, PieceId, Plane, Point, PointId, Points};
use crate::spatial::{Hulls, Renumbering, Walled, rank};

/// Convex pieces over a table of points.
#[derive(Default)]
pub(crate) struct Pieces {
    /// The least corner is first. The others ascend, except round a polygon of the top level.
    pub(crate) corners: Per<PieceId, Lists<PointId>>,
    /// The hyperplane of each piece of one dimension less than the flat, facing canonically.
    /// Thinner pieces have [`Plane::NONE`]: they only mark the pieces that they touch.
    pub(crate) planes: Table<PieceId, Plane>,
}

impl Pieces {
    /// With room for so many segments.
    pub(super) fn with_capacity(count: usize) -> Self {
        Self {
            corners: Lists::with_capacity(count, 2 * count).into(),
            planes: Vec::with_capacity(count).into(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.planes.len()
    }

    #[inline]
    pub(super) fn plane(&self, piece: PieceId) -> Option<Plane> {
        Some(self.planes[piece]).filter(|&plane| plane != Plane::NONE)
    }

    #[inline]
    pub(super) fn push(&mut self, corners: impl IntoIterator<Item = PointId>, plane: Plane) {
        self.corners.push(corners);
        self.planes.push(plane);
    }

    /// Adds one of the pieces of `other`.
    #[inline(always)]
    pub(super) fn copy(&mut self, other: &Self, piece: PieceId) {
        self.push(other.corners[piece].iter().copied(), other.planes[piece]);
    }
}

pub(crate) struct Problem<const D: usize> {
    pub(super) flat: Flat<D>,
    /// Distinct, and in lexicographic order: comparing ids compares points.
    pub(crate) points: Points<D>,
    pub(crate) pieces: Pieces,
    /// Only at the top level.
    pub(crate) walled: Walled,
    /// At the top level, once they are known: the pieces that have a contact.
    pub(crate) touched: Option<Subset<PieceId>>,
    /// The dots on each piece, if those are polygons in space. One that is alone in a face is in no boundary.
    pub(crate) dots: Option<Per<PieceId, Lists<PointId>>>,
    /// From the general recursion: the corners of each contact that may lie alone in a cell below the top.
    pub(crate) touches: Lists<PointId>,
    /// Whether only the facets on the skin of a solid are left, so that those of one piece may not hang together.
    pub(crate) is_pared: bool,
}

impl<const D: usize> Problem<D> {
    pub(super) fn new(flat: Flat<D>, points: Points<D>, pieces: Pieces) -> Self {
        let (walled, touches) = Default::default();
        Self { flat, points, pieces, walled, touched: None, dots: None, touches, is_pared: false }
    }

    /// That of the top level, from the fields of a [`Soup`](crate::model::Soup).
    pub(super) fn whole(points: Points<D>, corners: Per<PieceId, Lists<PointId>>, walled: Walled) -> Self {
        let planes = PieceId::table(corners.len(), |piece| walled.support(piece));
        Self { walled, ..Self::new(Flat::SPACE, points, Pieces { corners, planes }) }
    }

    /// Adds the points that some batches of work have made.
    pub(super) fn rank(&mut self, kernel: &Kernel<D>, batches: Vec<Vec<Point<D>>>) -> Renumbering {
        let numbers = rank(kernel, &mut self.points, batches);
        self.dots.iter_mut().chain([&mut self.pieces.corners]).for_each(|ids| numbers.apply(ids.items_mut()));
        numbers
    }

    /// With all but some of its pieces left out. They keep their numbers, and have no facets.
    pub(super) fn among(mut self, pieces: &Subset<PieceId>) -> Self {
        let planes = &self.pieces.planes;
        self.pieces.planes =
            PieceId::table(
                planes.len(),
                |piece| if pieces.contains(piece) { planes[piece] } else { Plane::NONE },
            );
        self
    }

    #[inline]
    pub(super) fn hulls(&self) -> Hulls<'_, D> {
        Hulls { points: &self.points, corners: &self.pieces.corners }
    }

    /// Whether its pieces are the input's polygons, with their corners in order.
    #[inline]
    pub(super) fn has_polygons(&self) -> bool {
        D == 3 && self.flat.dimension() == 3
    }
}
