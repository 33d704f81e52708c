//! The contact of two convex polygons in space, unless they are coplanar and touch.

use smallvec::SmallVec;

use super::found::Found;
use crate::engine::context::Engine;
use crate::engine::problem::Problem;
use crate::exact::{FilteredPlane, PieceId, Plane, PointId, Sign, Span, turn_in_chart};
use crate::spatial::{Polygon, chart};

/// An end of the segment in which a polygon meets a plane.
#[derive(Clone, Copy)]
struct End {
    /// An edge through it, from its lower end to its higher.
    edge: [PointId; 2],
    /// The corner that it is, if it is one.
    corner: Option<PointId>,
}

impl End {
    fn is_the_corner(&self, other: &Self) -> bool {
        self.corner.is_some() && self.corner == other.corner
    }
}

impl<const D: usize> Engine<'_, D> {
    /// Hands on the contact of two polygons, if any. Returns false if they are coplanar and may touch,
    /// which is left to clipping.
    pub(super) fn polygon_contact(
        &self,
        problem: &Problem<D>,
        pieces: [PieceId; 2],
        found: &mut Found<D>,
    ) -> bool {
        let [a, b] = &Polygon::pair(problem.hulls(), pieces);
        let filtered = |polygon: &Polygon<'_>| {
            self.kernel.filtered_plane(polygon.plane(), &problem.points[polygon.corners[0]].at)
        };
        let a_filtered = &filtered(a);
        let b_filtered = &filtered(b);

        // Walls part neighbours in a flat sheet more cheaply than their ties can be settled.
        let is_doubtful = |(i, id): (usize, &PointId)| {
            !b.has_shared(i) && a_filtered.clear_side(&problem.points[*id].at).is_none()
        };
        if a.shares_a_face()
            && b.shares_a_face()
            && b.corners.iter().enumerate().any(is_doubtful)
            && (b.is_beside(a, a_filtered, problem) || a.is_beside(b, b_filtered, problem))
        {
            return true;
        }

        let b_sides = self.sides(problem, b, a.plane(), a_filtered);
        if b_sides.iter().all(|side| side.is_zero()) {
            return false;
        }
        let Some([b_last, b_first]) = b.section(&b_sides) else { return true };
        let Some([a_first, a_last]) = a.section(&self.sides(problem, a, b.plane(), b_filtered)) else {
            return true;
        };
        if a_first.is_the_corner(&b_last) || a_last.is_the_corner(&b_first) {
            return true;
        }
        self.overlap(problem, pieces, [[a_first, a_last], [b_first, b_last]], found);
        true
    }

    /// Hands both pieces the overlap of their sections, which run along the cross product of their
    /// normals. Two ends on that line are ordered by the twist of their edges, so only the ends of
    /// the overlap are ever constructed.
    fn overlap(
        &self,
        problem: &Problem<D>,
        pieces: [PieceId; 2],
        [a, b]: [[End; 2]; 2],
        found: &mut Found<D>,
    ) {
        let vertex = |id: PointId| problem.points[id].vertex().expect("input polygons have input corners");
        let lead = |a: &End, b: &End| {
            let span = Span::support(&[vertex(a.edge[0]), vertex(a.edge[1]), vertex(b.edge[0])]);
            self.kernel.side_of_span(&span, &problem.points[b.edge[1]].at)
        };
        // Positive where the end of `b` is further along than that of `a`.
        let b_past_start = lead(&a[0], &b[1]);
        let b_past_end = lead(&a[1], &b[0]);
        if b_past_start.is_negative() || b_past_end.is_positive() {
            return;
        }
        let planes = pieces.map(|piece| problem.pieces.planes[piece]);
        let mut inner = |i: usize| {
            let inwards = lead(&a[i], &b[i]).negated_if(i == 1);
            let takes_b = inwards.is_positive() || (inwards.is_zero() && b[i].corner.is_some());
            let (end, plane) = if takes_b { (&b[i], planes[0]) } else { (&a[i], planes[1]) };
            end.corner.unwrap_or_else(|| {
                found.add(self.kernel.pierce([vertex(end.edge[0]), vertex(end.edge[1])], plane))
            })
        };
        let first = inner(0);
        if b_past_start.is_zero()
            || b_past_end.is_zero()
            || a[0].is_the_corner(&a[1])
            || b[0].is_the_corner(&b[1])
        {
            return pieces.into_iter().for_each(|host| found.dot(host, first));
        }
        let ends = [first, inner(1)];
        let backwards = self.kernel.turn(&problem.flat, planes[0], planes[1]).is_negative();
        found.traces.push(ends, planes[1].flipped_if(backwards));
        found.traces.push(ends, planes[0].flipped_if(!backwards));
        found.hosts.extend(pieces);
    }

    #[inline(always)]
    fn sides(
        &self,
        problem: &Problem<D>,
        polygon: &Polygon<'_>,
        plane: Plane,
        filtered: &FilteredPlane<D>,
    ) -> SmallVec<[Sign; 16]> {
        let mut sides = SmallVec::from_buf_and_len([Sign::Zero; 16], polygon.corners.len());
        for (i, side) in sides.iter_mut().enumerate().filter(|(i, _)| !polygon.has_shared(*i)) {
            let corner = &problem.points[polygon.corners[i]];
            *side = filtered
                .clear_side(&corner.at)
                .unwrap_or_else(|| self.kernel.side(&self.kernel.hyperplane(plane), corner));
        }
        sides
    }
}

impl Polygon<'_> {
    #[inline(always)]
    fn plane(&self) -> Plane {
        Plane::of(self.piece)
    }

    /// Whether the walls of `other` keep out all but the shared corners. Each wall that has no corner
    /// in the running inside it leaves in the running only those on it.
    fn is_beside<const D: usize>(
        &self,
        other: &Self,
        filtered: &FilteredPlane<D>,
        problem: &Problem<D>,
    ) -> bool {
        let chart = chart(&filtered.normal);
        let seen = |id: PointId| chart.map(|axis| problem.points[id].at[axis]);
        let mut running = (1u32 << self.corners.len()) - 1;
        let mut from = other.corners[other.corners.len() - 1];
        other.corners.iter().any(|&to| {
            let wall = [std::mem::replace(&mut from, to), to];
            let mut on_it = 0;
            for (i, &id) in self.corners.iter().enumerate().filter(|(i, _)| running >> i & 1 == 1) {
                match if wall.contains(&id) {
                    Sign::Zero
                } else {
                    turn_in_chart(seen(wall[0]), seen(to), seen(id))
                } {
                    Sign::Positive => return false,
                    Sign::Zero => on_it |= 1 << i,
                    Sign::Negative => {}
                }
            }
            running = on_it;
            running & !self.shared == 0
        })
    }

    /// Where its outline rises through a plane and where it falls, given the sides of its corners.
    /// That is the order along the cross product of its own normal and the plane's.
    fn section(&self, sides: &[Sign]) -> Option<[End; 2]> {
        let mut ends = [None; 2];
        for j in 0..sides.len() {
            let i = self.before(j);
            if sides[i] != sides[j] {
                let falls = sides[i] > sides[j];
                let edge = if falls {
                    [self.corners[j], self.corners[i]]
                } else {
                    [self.corners[i], self.corners[j]]
                };
                let corner = [i, j].into_iter().find(|&k| sides[k].is_zero()).map(|k| self.corners[k]);
                ends[usize::from(falls)] = Some(End { edge, corner });
            }
        }
        Some([ends[0]?, ends[1]?])
    }
}
