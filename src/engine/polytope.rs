//! Polytopes with exact corners.

use super::context::Engine;
use crate::exact::{Flat, Plane, Point, PointId};
use crate::spatial::{Keep, Polytope};

#[derive(Clone)]
pub(super) struct Placed<const D: usize> {
    pub(super) point: Point<D>,
    /// Its number in the problem, if it has one yet.
    pub(super) id: Option<PointId>,
}

pub(super) type Exact<const D: usize> = Polytope<Placed<D>>;

impl<const D: usize> Engine<'_, D> {
    /// Keeps a part of a polytope, which lies within `flat`.
    pub(super) fn cut(&self, polytope: &mut Exact<D>, flat: &Flat<D>, plane: Plane, keep: Keep) {
        let hyperplane = self.kernel.hyperplane(plane);
        polytope.cut(
            plane,
            keep,
            |site| self.kernel.side(&hyperplane, &site.point),
            |ends, through| Placed { point: self.crossing(flat, ends, through, plane), id: None },
        );
    }

    /// Where an edge, which lies on the hyperplanes `through`, crosses `plane`.
    fn crossing(&self, flat: &Flat<D>, ends: [&Placed<D>; 2], through: &[Plane], plane: Plane) -> Point<D> {
        if let [Some(a), Some(b)] = ends.map(|end| end.point.vertex()) {
            return self.kernel.pierce([a, b], plane);
        }
        let narrow = |line: Flat<D>, &next: &Plane| match line.dimension() {
            1 => line,
            _ => self.kernel.facing(&line, next).map_or(line, |next| line.on(next)),
        };
        self.kernel.crossing(&through.iter().fold(*flat, narrow), plane)
    }
}
