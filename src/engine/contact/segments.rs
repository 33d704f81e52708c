//! The contact of two segments in a plane.

use super::found::Found;
use crate::bulk::{Loops, Table};
use crate::engine::problem::Problem;
use crate::exact::{Flat, Hyperplane, Kernel, PieceId, Plane, PointId, Points, Sign};

/// Some pieces in a plane, each with its ends in order and its line at hand. A dot has none.
pub(in crate::engine) struct Segments<'a, const D: usize> {
    kernel: &'a Kernel<D>,
    points: &'a Points<D>,
    flat: Flat<D>,
    segments: Table<PieceId, ([PointId; 2], Option<Hyperplane<D>>)>,
}

impl<'a, const D: usize> Segments<'a, D> {
    pub(super) fn new(kernel: &'a Kernel<D>, problem: &'a Problem<D>) -> Self {
        let segments = PieceId::table(problem.pieces.len(), |piece| {
            let corners = &problem.pieces.corners[piece];
            let line = problem.pieces.plane(piece).map(|plane| kernel.hyperplane(plane));
            ([corners[0], corners[corners.len() - 1]], line)
        });
        Self { kernel, points: &problem.points, flat: problem.flat, segments }
    }

    pub(in crate::engine) fn none(kernel: &'a Kernel<D>, points: &'a Points<D>) -> Self {
        Self { kernel, points, flat: Flat::SPACE, segments: Table::default() }
    }

    /// Puts others, over the same points, in their place.
    pub(in crate::engine) fn refill(
        &mut self,
        flat: Flat<D>,
        pieces: impl Iterator<Item = ([PointId; 2], Plane)>,
    ) {
        self.flat = flat;
        self.segments.clear();
        pieces.for_each(|([a, b], plane)| {
            let line = (plane != Plane::NONE).then(|| self.kernel.hyperplane(plane));
            self.segments.push(([a.min(b), a.max(b)], line));
        });
    }

    pub(in crate::engine) fn len(&self) -> usize {
        self.segments.len()
    }

    #[inline]
    pub(in crate::engine) fn ends(&self, piece: PieceId) -> [PointId; 2] {
        self.segments[piece].0
    }

    #[inline]
    pub(in crate::engine) fn plane(&self, piece: PieceId) -> Plane {
        self.segments[piece].1.as_ref().map_or(Plane::NONE, |line| line.plane)
    }

    #[inline]
    pub(in crate::engine) fn contact(&self, a: PieceId, b: PieceId, found: &mut Found<D>) {
        let (a, b) = if self.segments[a].1.is_some() { (a, b) } else { (b, a) };
        let (a_ends, a_line) = &self.segments[a];
        let (b_ends, b_line) = &self.segments[b];
        // Ids are in order along every line. So these share at most an end, which is no news.
        if a_ends[1] <= b_ends[0] || b_ends[1] <= a_ends[0] {
            return;
        }
        let Some(a_line) = a_line else { return };
        let side = |line: &Hyperplane<D>, own: &[PointId; 2], end: PointId| {
            if (own[0] == end) | (own[1] == end) {
                Sign::Zero
            } else {
                self.kernel.side(line, &self.points[end])
            }
        };
        let b_sides = [side(a_line, a_ends, b_ends[0]), side(a_line, a_ends, b_ends[1])];
        if b_sides == [Sign::Zero; 2] {
            for (host, [low, high], ends) in [(a, a_ends, b_ends), (b, b_ends, a_ends)] {
                ends.iter().filter(|end| low < end && *end < high).for_each(|&end| found.dot(host, end));
            }
            return;
        }
        let Some(b_line) = b_line else { return };
        if b_sides[0] == b_sides[1] || a_ends[0] == b_ends[0] || a_ends[1] == b_ends[1] {
            return;
        }
        let a_sides = [side(b_line, b_ends, a_ends[0]), side(b_line, b_ends, a_ends[1])];
        if a_sides[0] == a_sides[1] {
            return;
        }
        if let Some(end) = b_sides.iter().position(|side| side.is_zero()) {
            found.dot(a, b_ends[end]);
        } else if let Some(end) = a_sides.iter().position(|side| side.is_zero()) {
            found.dot(b, a_ends[end]);
        } else {
            self.cross(a, b, found);
        }
    }

    /// Hands both segments the point where their insides cross.
    #[inline]
    pub(super) fn cross(&self, a: PieceId, b: PieceId, found: &mut Found<D>) {
        let crossing = found.add(self.kernel.crossing(&self.flat.on(self.plane(a)), self.plane(b)));
        found.dot(a, crossing);
        found.dot(b, crossing);
    }
}
