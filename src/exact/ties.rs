//! Ties that show in what points were built from.
//!
//! No error bound proves a zero, so each tie would go on to integers. Parts that are flush with each other have little
//! else. These tests take only signs of input vertices, and a "no" from one shows nothing.

use super::ids::VertexId;
use super::input::turn_in_chart;
use super::kernel::Kernel;
use super::plane::{Hyperplane, Plane, Span};
use super::point::{Point, Recipe};

impl<const D: usize> Hyperplane<D> {
    /// Whether the point lies on this hyperplane because of what both were built from.
    #[inline]
    pub(super) fn holds_by_name(&self, point: &Point<D>) -> bool {
        match point.recipe {
            Recipe::Vertex(id) => self.span.has(id),
            Recipe::Given => false,
            Recipe::Edge { ends: [a, b], plane, .. } => {
                plane == self.plane.unsigned() || (self.span.has(a) && self.span.has(b))
            }
            Recipe::Meet { planes, .. } => planes.contains(&self.plane.unsigned()),
        }
    }
}

impl<const D: usize> Kernel<D> {
    /// Whether a point in space is on a line that is in the plane, or on the same plane under another name.
    #[inline(never)]
    pub(super) fn plainly_holds(&self, hyperplane: &Hyperplane<D>, point: &Point<D>) -> bool {
        let has = |vertex: VertexId| self.has_vertex(hyperplane, vertex);
        let is_the_same = |plane: Plane| {
            let span = self.span(plane);
            span.axis().map_or_else(|| has(span.vertex(D - 1)), |axis| hyperplane.faces(axis).is_zero())
                && (0..D - 1).all(|i| has(span.vertex(i)))
        };
        hyperplane.holds_by_name(point)
            || self.is_on_a_line(point, &|[a, b]| has(a) && has(b))
            || matches!(point.recipe, Recipe::Edge { plane, .. } if is_the_same(plane))
    }

    fn is_plainly_on(&self, plane: Plane, point: &Point<D>) -> bool {
        self.plainly_holds(&self.hyperplane(plane), point)
    }

    fn has_vertex(&self, hyperplane: &Hyperplane<D>, vertex: VertexId) -> bool {
        hyperplane.span.has(vertex) || self.side(hyperplane, &self.point(vertex)).is_zero()
    }

    /// Whether two points in space are one, as where edges of two parts cross and each face beside them names that place.
    #[inline(never)]
    pub(super) fn are_plainly_equal(&self, p: &Point<D>, q: &Point<D>) -> bool {
        match (p.recipe, q.recipe, p, q) {
            (Recipe::Edge { ends, plane, .. }, Recipe::Edge { .. }, ..) => {
                self.is_on_a_line(q, &|[a, b]| ends == [a.min(b), a.max(b)]) && self.is_plainly_on(plane, q)
            }
            (Recipe::Meet { planes, .. }, Recipe::Edge { .. }, _, other)
            | (Recipe::Edge { .. }, Recipe::Meet { planes, .. }, other, _) => {
                planes.into_iter().all(|plane| self.is_plainly_on(plane, other))
            }
            _ => false,
        }
    }

    /// Whether two points in space are on one line along some other axis, as where the sides of two prisms cross.
    #[inline(never)]
    pub(super) fn are_plumb(&self, p: &Point<D>, q: &Point<D>, axis: usize) -> bool {
        (0..D).filter(|&up| up != axis).any(|up| {
            let is_upright = |plane: Plane| self.scaled_normal(plane)[up] == 0.0;
            match (p.recipe, q.recipe, p, q) {
                (Recipe::Meet { planes, .. }, _, _, other) | (_, Recipe::Meet { planes, .. }, other, _) => {
                    let upright = || planes.into_iter().filter(|&plane| is_upright(plane));
                    upright().count() == 2 && upright().all(|plane| self.is_plainly_on(plane, other))
                }
                // The edge leaves the upright plane, so seen from above the two are lines that cross.
                (Recipe::Edge { ends, plane, .. }, Recipe::Edge { plane: theirs, .. }, ..) => {
                    let seen = |vertex: VertexId| [1, 2].map(|i| self.vertex(vertex)[(up + i) % D]);
                    let [from, to] = ends.map(seen);
                    let is_over = |vertex: VertexId| {
                        [from, to].contains(&seen(vertex)) || turn_in_chart(from, to, seen(vertex)).is_zero()
                    };
                    let is_in_theirs = |&end: &VertexId| self.has_vertex(&self.hyperplane(theirs), end);
                    is_upright(plane)
                        && (self.is_on_a_line(q, &|[a, b]| is_over(a) && is_over(b))
                            || (is_upright(theirs) && ends.iter().all(is_in_theirs)))
                        && self.is_plainly_on(plane, q)
                }
                _ => false,
            }
        })
    }

    /// Whether a point where an edge pierces a plane is on a line that passes a test. Besides the edge, that may be a side
    /// of the polygon. A side that is coplanar with the edge is not parallel to it, as the plane is not, so they cross.
    fn is_on_a_line(&self, point: &Point<D>, test: &dyn Fn([VertexId; 2]) -> bool) -> bool {
        let Recipe::Edge { ends: [a, b], plane, .. } = point.recipe else { return false };
        test([a, b]) || self.sides_in(plane).any(|[c, d]| test([c, d]) && self.are_coplanar([a, b, c, d]))
    }

    /// Whether four input vertices in space are in one plane.
    pub(crate) fn are_coplanar(&self, vertices: [VertexId; 4]) -> bool {
        let [a, b, c, d] = vertices.map(|vertex| self.vertex(vertex));
        (0..D).any(|axis| (a[axis] == b[axis]) & (a[axis] == c[axis]) & (a[axis] == d[axis]))
            || self.side_of_span(&Span::support(&vertices), d).is_zero()
    }
}
