//! One problem: convex pieces within a flat.

use super::Engine;
use super::polytope::{Corner, Polytope, Tight};
use crate::bulk::{Lists, Subset, par};
use crate::exact::{Flat, Plane, Point, PointId, VertexId};
use crate::spatial::{Hulls, PieceId};

/// Convex pieces over a table of points.
#[derive(Default)]
pub(super) struct Pieces {
    /// The least corner is first. The others ascend, except round a polygon of the top level.
    pub(super) corners: Lists<PointId>,
    /// The hyperplane of each piece of one dimension less than the flat, facing canonically.
    /// Thinner pieces have [`Plane::NONE`]: they only mark the pieces that they touch.
    pub(super) planes: Vec<Plane>,
    /// The hyperplanes through each corner of each piece. Empty if the fast paths need none.
    pub(super) tight: Vec<Tight>,
}

impl Pieces {
    /// With room for so many segments.
    pub(super) fn with_capacity(count: usize) -> Self {
        Self {
            corners: Lists::with_capacity(count, 2 * count),
            planes: Vec::with_capacity(count),
            tight: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.planes.len()
    }

    #[inline]
    pub(super) fn corners(&self, piece: PieceId) -> &[PointId] {
        &self.corners[piece.index()]
    }

    #[inline]
    pub(super) fn plane(&self, piece: PieceId) -> Option<Plane> {
        Some(self.planes[piece.index()]).filter(|&plane| plane != Plane::NONE)
    }

    #[inline]
    pub(super) fn push(&mut self, corners: impl IntoIterator<Item = PointId>, plane: Plane) {
        self.corners.push(corners);
        self.planes.push(plane);
    }

    /// Adds one of the pieces of `other`.
    #[inline(always)]
    pub(super) fn copy(&mut self, other: &Self, piece: PieceId) {
        self.push(other.corners(piece).iter().copied(), other.planes[piece.index()]);
        if !other.tight.is_empty() {
            self.tight.extend_from_slice(&other.tight[other.corners.range(piece.index())]);
        }
    }
}

pub(super) struct Soup<const D: usize> {
    pub(super) flat: Flat<D>,
    /// Distinct, and in lexicographic order: comparing ids compares points.
    pub(super) points: Vec<Point<D>>,
    /// No two are equal.
    pub(super) pieces: Pieces,
    /// At the top level, once they are known: the pieces that have a contact.
    pub(super) touched: Option<Subset>,
}

impl<const D: usize> Soup<D> {
    pub(super) fn new(flat: Flat<D>, points: Vec<Point<D>>, pieces: Pieces) -> Self {
        Self { flat, points, pieces, touched: None }
    }

    #[inline]
    pub(super) fn point(&self, id: PointId) -> &Point<D> {
        &self.points[id.index()]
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

impl<const D: usize> Engine<'_, D> {
    /// The problem of the top level. See [`Split`](crate::model::Split) for the arguments.
    pub(super) fn whole(
        &self,
        points: Vec<Point<D>>,
        corners: Lists<PointId>,
        ridges: &[Vec<Vec<VertexId>>],
    ) -> Soup<D> {
        let (mut wall, mut tight) = (corners.len(), Vec::new());
        for (piece, ridges) in ridges.iter().enumerate() {
            let first = tight.len();
            tight.extend(corners[piece].iter().map(|_| Tight::from_slice(&[Plane::new(piece)])));
            for ridge in ridges {
                let off_it = corners[piece].iter().filter(|corner| !ridge.contains(&VertexId(corner.0)));
                let inward = self.inward(Plane::new(wall), off_it.map(|corner| points[corner.index()]));
                let on_it = corners[piece]
                    .iter()
                    .zip(&mut tight[first..])
                    .filter(|(c, _)| ridge.contains(&VertexId(c.0)));
                on_it.for_each(|(_, tight)| tight.push(inward));
                wall += 1;
            }
        }
        let planes = par::map(corners.len(), Plane::new);
        Soup::new(Flat::SPACE, points, Pieces { corners, planes, tight })
    }

    /// A piece in the form that any dimension can cut.
    pub(super) fn polytope(&self, soup: &Soup<D>, piece: PieceId) -> Polytope<D> {
        let ids = soup.pieces.corners(piece);
        let corner = |i: usize, tight| Corner { point: *soup.point(ids[i]), id: Some(ids[i]), tight };
        if !soup.pieces.tight.is_empty() {
            let tight = &soup.pieces.tight[soup.pieces.corners.range(piece.index())];
            return (0..ids.len()).map(|i| corner(i, tight[i].clone())).collect();
        }
        // Wall `j` passes through `D - 1` corners from `j` on, and the next corner is inside it.
        let (n, support) = (ids.len(), Tight::from_slice(&[soup.pieces.planes[piece.index()]]));
        let inward = |j: usize| self.inward(support[0].wall(j), [*soup.point(ids[(j + D - 1) % n])]);
        let walls: Tight = (0..n).map(inward).collect();
        let tight = |i: usize| {
            support.iter().copied().chain((0..D - 1).map(|back| walls[(i + n - back) % n])).collect()
        };
        (0..n).map(|i| corner(i, tight(i))).collect()
    }

    /// A wall, facing the first of some points that are not on it.
    fn inward(&self, wall: Plane, inner: impl IntoIterator<Item = Point<D>>) -> Plane {
        let side = inner.into_iter().next().map(|point| self.kernel.side(&self.kernel.gauge(wall), &point));
        wall.flipped_if(side.is_some_and(|side| side.is_negative()))
    }

    /// Whether the pieces in a flat of this dimension are held as bare points and segments.
    #[inline]
    pub(super) fn is_plain(&self, dimension: usize) -> bool {
        dimension <= 2 && !self.options.general_only
    }
}
