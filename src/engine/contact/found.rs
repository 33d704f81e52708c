//! The contacts that one batch of work has found.

use crate::engine::problem::{Pieces, Problem};
use crate::exact::{PieceId, Point, PointId};

pub(in crate::engine) struct Found<const D: usize> {
    /// The number that its first new point has for now.
    first_new: usize,
    pub(in crate::engine) points: Vec<Point<D>>,
    pub(in crate::engine) dots: Vec<(u32, PointId)>,
    pub(super) traces: Pieces,
    /// The piece that each trace lies in.
    pub(super) hosts: Vec<PieceId>,
}

impl<const D: usize> Found<D> {
    pub(in crate::engine) fn new(problem: &Problem<D>) -> Self {
        Self {
            first_new: problem.points.len(),
            points: Vec::new(),
            dots: Vec::new(),
            traces: Pieces::default(),
            hosts: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn add(&mut self, point: Point<D>) -> PointId {
        self.points.push(point);
        PointId::new(self.first_new + self.points.len() - 1)
    }

    /// The corners of all its contacts.
    #[inline]
    pub(super) fn tally(&self) -> usize {
        self.dots.len() + self.traces.corners.items().len()
    }

    #[inline]
    pub(super) fn dot(&mut self, host: PieceId, point: PointId) {
        self.dots.push((host.0, point));
    }
}
