//! The contact of two segments in a plane.

use super::found::Found;
use crate::bulk::{Loops, Table};
use crate::engine::context::Engine;
use crate::engine::problem::Problem;
use crate::exact::{Hyperplane, PieceId, PointId, Sign};

/// The pieces of a problem in a plane, each with its line at hand. A dot has none.
pub(super) struct Segments<'a, const D: usize> {
    engine: &'a Engine<'a, D>,
    problem: &'a Problem<D>,
    segments: Table<PieceId, ([PointId; 2], Option<Hyperplane<D>>)>,
}

impl<'a, const D: usize> Segments<'a, D> {
    pub(super) fn new(engine: &'a Engine<'a, D>, problem: &'a Problem<D>) -> Self {
        let segments = PieceId::table(problem.pieces.len(), |piece| {
            let corners = &problem.pieces.corners[piece];
            let line = problem.pieces.plane(piece).map(|plane| engine.kernel.hyperplane(plane));
            ([corners[0], corners[corners.len() - 1]], line)
        });
        Self { engine, problem, segments }
    }

    #[inline]
    pub(super) fn contact(&self, a: PieceId, b: PieceId, found: &mut Found<D>) {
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
                self.engine.kernel.side(line, &self.problem.points[end])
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
        let a_plane = self.problem.pieces.planes[a];
        let b_plane = self.problem.pieces.planes[b];
        let crossing = found.add(self.engine.kernel.crossing(&self.problem.flat.on(a_plane), b_plane));
        found.dot(a, crossing);
        found.dot(b, crossing);
    }
}
