//! One problem: convex pieces within a flat.

use super::context::Engine;
use super::polytope::{Exact, Placed};
use crate::bulk::{Id, Lists, Loops, Per, Subset, Table};
use crate::exact::{Flat, PieceId, Plane, Point, PointId, Points, VertexId};
use crate::model::Ridges;
use crate::spatial::{Corner, Hulls, Planes};

/// Convex pieces over a table of points.
#[derive(Default)]
pub(crate) struct Pieces {
    /// The least corner is first. The others ascend, except round a polygon of the top level.
    pub(crate) corners: Per<PieceId, Lists<PointId>>,
    /// The hyperplane of each piece of one dimension less than the flat, facing canonically.
    /// Thinner pieces have [`Plane::NONE`]: they only mark the pieces that they touch.
    pub(super) planes: Table<PieceId, Plane>,
    /// The hyperplanes through each corner of each piece. Empty if the fast paths need none.
    pub(super) through: Vec<Planes>,
}

impl Pieces {
    /// With room for so many segments.
    pub(super) fn with_capacity(count: usize) -> Self {
        Self {
            corners: Lists::with_capacity(count, 2 * count).into(),
            planes: Vec::with_capacity(count).into(),
            through: Vec::new(),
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
        if !other.through.is_empty() {
            self.through.extend_from_slice(&other.through[other.corners.range(piece.index())]);
        }
    }
}

pub(crate) struct Problem<const D: usize> {
    pub(super) flat: Flat<D>,
    /// Distinct, and in lexicographic order: comparing ids compares points.
    pub(crate) points: Points<D>,
    /// No two are equal.
    pub(crate) pieces: Pieces,
    /// At the top level, once they are known: the pieces that have a contact.
    pub(crate) touched: Option<Subset<PieceId>>,
    /// The dots on each piece, if those are polygons in space. One that is alone in a face is in no boundary.
    pub(crate) dots: Option<Per<PieceId, Lists<PointId>>>,
    /// Whether only the facets on the skin of a solid are left, so that those of one piece may not hang together.
    pub(crate) is_pared: bool,
}

impl<const D: usize> Problem<D> {
    pub(super) fn new(flat: Flat<D>, points: Points<D>, pieces: Pieces) -> Self {
        Self { flat, points, pieces, touched: None, dots: None, is_pared: false }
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

impl<const D: usize> Engine<'_, D> {
    /// The problem of the top level, from the fields of a [`Soup`](crate::model::Soup).
    pub(super) fn whole(
        &self,
        points: Points<D>,
        corners: Per<PieceId, Lists<PointId>>,
        ridges: &[Ridges],
    ) -> Problem<D> {
        let mut wall = corners.len();
        let mut through = Vec::new();
        for (piece, ridges) in PieceId::all(ridges.len()).zip(ridges) {
            let first = through.len();
            through.extend(corners[piece].iter().map(|_| Planes::from_slice(&[Plane::of(piece)])));
            for ridge in ridges {
                let off_it = corners[piece].iter().filter(|corner| !ridge.contains(&VertexId(corner.0)));
                let inward = self.inward(Plane::new(wall), off_it.map(|corner| points[*corner]));
                let on_it = corners[piece]
                    .iter()
                    .zip(&mut through[first..])
                    .filter(|(c, _)| ridge.contains(&VertexId(c.0)));
                on_it.for_each(|(_, through)| through.push(inward));
                wall += 1;
            }
        }
        let planes = PieceId::table(corners.len(), Plane::of);
        Problem::new(Flat::SPACE, points, Pieces { corners, planes, through })
    }

    /// A piece in the form that any dimension can cut.
    pub(super) fn polytope(&self, problem: &Problem<D>, piece: PieceId) -> Exact<D> {
        let ids = &problem.pieces.corners[piece];
        let corner = |i: usize, through| Corner {
            at: Placed { point: problem.points[ids[i]], id: Some(ids[i]) },
            through,
        };
        if !problem.pieces.through.is_empty() {
            let through = &problem.pieces.through[problem.pieces.corners.range(piece.index())];
            return (0..ids.len()).map(|i| corner(i, through[i].clone())).collect();
        }
        // Wall `j` passes through `D - 1` corners from `j` on, and the next corner is inside it.
        let n = ids.len();
        let support = Planes::from_slice(&[problem.pieces.planes[piece]]);
        let inward = |j: usize| self.inward(support[0].wall(j), [problem.points[ids[(j + D - 1) % n]]]);
        let walls: Planes = (0..n).map(inward).collect();
        let through = |i: usize| {
            support.iter().copied().chain((0..D - 1).map(|back| walls[(i + n - back) % n])).collect()
        };
        (0..n).map(|i| corner(i, through(i))).collect()
    }

    /// A wall, facing the first of some points that are not on it.
    fn inward(&self, wall: Plane, inner: impl IntoIterator<Item = Point<D>>) -> Plane {
        let side =
            inner.into_iter().next().map(|point| self.kernel.side(&self.kernel.hyperplane(wall), &point));
        wall.flipped_if(side.is_some_and(|side| side.is_negative()))
    }
}
