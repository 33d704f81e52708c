//! The contact of two convex polygons in space, unless they are coplanar and touch.

use smallvec::SmallVec;

use super::Found;
use crate::arrange::Engine;
use crate::arrange::soup::{PieceId, Soup};
use crate::exact::{Gauge, Plane, Point, PointId, Sign, steepest_axis, turn_in_chart};

/// One of a pair of polygons.
struct Polygon<'a, const D: usize> {
    corners: &'a [PointId],
    plane: Plane,
    /// A bit for each corner that the other polygon has too.
    shared: u32,
}

/// An end of the segment in which a polygon meets a plane.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Corner(PointId),
    Edge([PointId; 2]),
}

impl<const D: usize> Engine<'_, D> {
    /// Returns false if the pair is left to the general routine.
    #[inline]
    pub(super) fn polygon_contact(
        &self,
        soup: &Soup<D>,
        p: PieceId,
        q: PieceId,
        found: &mut Found<D>,
    ) -> bool {
        let polygon = |piece: PieceId, other: PieceId| {
            let (corners, others) = (soup.pieces.corners(piece), soup.pieces.corners(other));
            let shared = corners.iter().rev().fold(0, |bits, id| bits << 1 | u32::from(others.contains(id)));
            Polygon { corners, plane: soup.pieces.planes[piece.index()], shared }
        };
        let (a, b) = (polygon(p, q), polygon(q, p));
        // Pieces that meet only in a face of both have nothing to tell each other.
        let can_clear = a.shares_a_face() && b.shares_a_face();
        let a_gauge = self.kernel.gauge(a.plane);
        if can_clear && b.is_clear_of(&a_gauge, soup) {
            return true;
        }
        let b_gauge = self.kernel.gauge(b.plane);
        if can_clear
            && (a.is_clear_of(&b_gauge, soup)
                || b.is_beside(&a, &a_gauge, soup)
                || a.is_beside(&b, &b_gauge, soup))
        {
            return true;
        }

        let b_sides = self.sides(soup, &b, &a_gauge);
        if b_sides.iter().all(|side| side.is_zero()) {
            return false;
        }
        let Some([b_up, b_down]) = b.section(&b_sides) else { return true };
        let Some([a_up, a_down]) = a.section(&self.sides(soup, &a, &b_gauge)) else { return true };
        // Along the cross product of the normals, `a` runs from up to down, and `b` from down to up.
        if matches!(a_up, End::Corner(_)) && a_up == b_up
            || matches!(a_down, End::Corner(_)) && a_down == b_down
        {
            return true;
        }
        let backwards = self.kernel.turn(&soup.flat, a.plane, b.plane).is_negative();
        let mut ends = [
            [a_up, a_down].map(|end| self.locate(soup, end, b.plane)),
            [b_down, b_up].map(|end| self.locate(soup, end, a.plane)),
        ];
        if backwards {
            ends.iter_mut().for_each(|ends| ends.reverse());
        }
        let [[a_low, a_high], [b_low, b_high]] = ends;
        let order =
            |x: &(Option<PointId>, Point<D>), y: &(Option<PointId>, Point<D>)| self.kernel.order(&x.1, &y.1);
        let (low, high) = (std::cmp::max_by(a_low, b_low, order), std::cmp::min_by(a_high, b_high, order));
        let length = order(&high, &low);
        if length.is_lt() {
            return true;
        }
        let mut number = |(id, point): (Option<PointId>, Point<D>)| id.unwrap_or_else(|| found.add(point));
        if length.is_eq() {
            let dot = number(low);
            [p, q].into_iter().for_each(|host| found.dot(host, dot));
        } else {
            let ends = [number(low), number(high)];
            found.traces.push(ends, b.plane.flipped_if(backwards));
            found.traces.push(ends, a.plane.flipped_if(!backwards));
            found.hosts.extend([p, q]);
        }
        true
    }

    fn sides(&self, soup: &Soup<D>, polygon: &Polygon<'_, D>, gauge: &Gauge<D>) -> SmallVec<[Sign; 16]> {
        let side = |(i, &id): (usize, &PointId)| match polygon.shared >> i & 1 {
            1 => Sign::Zero,
            _ => self.kernel.side(gauge, soup.point(id)),
        };
        polygon.corners.iter().enumerate().map(side).collect()
    }

    /// The point at an end of a section by `plane`, with its number if it has one.
    fn locate(&self, soup: &Soup<D>, end: End, plane: Plane) -> (Option<PointId>, Point<D>) {
        match end {
            End::Corner(id) => (Some(id), *soup.point(id)),
            End::Edge(ends) => {
                let vertices =
                    ends.map(|id| soup.point(id).vertex().expect("input polygons have input corners"));
                (None, self.kernel.pierce(vertices, plane))
            }
        }
    }
}

impl<const D: usize> Polygon<'_, D> {
    /// Whether the shared corners are none, one, or the ends of an edge.
    #[inline]
    fn shares_a_face(&self) -> bool {
        let first = self.shared & self.shared.wrapping_neg();
        self.shared == first || self.shared == 3 * first || self.shared == 1 | 1 << (self.corners.len() - 1)
    }

    /// Whether all its own corners are plainly on one side of a plane.
    #[inline]
    fn is_clear_of(&self, gauge: &Gauge<D>, soup: &Soup<D>) -> bool {
        let own = self.corners.iter().enumerate().filter(|(i, _)| self.shared >> i & 1 == 0);
        let mut sides = own.map(|(_, &id)| gauge.clear_side(&soup.point(id).at));
        sides.next().flatten().is_some_and(|first| sides.all(|side| side == Some(first)))
    }

    /// Whether the walls of `other` keep out all but the shared corners. Each wall that has no corner
    /// in the running inside it leaves in the running only those on it.
    fn is_beside(&self, other: &Self, gauge: &Gauge<D>, soup: &Soup<D>) -> bool {
        let axis = steepest_axis(&gauge.normal);
        let (x, y) = ((axis + 1) % D, (axis + 2) % D);
        let (x, y) = if gauge.normal[axis] > 0.0 { (x, y) } else { (y, x) };
        let seen = |id: PointId| [soup.point(id).at[x], soup.point(id).at[y]];
        let mut running = (1u32 << self.corners.len()) - 1;
        let mut from = other.corners[other.corners.len() - 1];
        other.corners.iter().any(|&to| {
            let (wall, mut on_it) = ([std::mem::replace(&mut from, to), to], 0);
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
    fn section(&self, sides: &[Sign]) -> Option<[End; 2]> {
        let mut ends = [None; 2];
        for j in 0..sides.len() {
            let i = if j == 0 { sides.len() - 1 } else { j - 1 };
            if sides[i] != sides[j] {
                ends[usize::from(sides[i] > sides[j])] = Some(match (sides[i], sides[j]) {
                    (Sign::Zero, _) => End::Corner(self.corners[i]),
                    (_, Sign::Zero) => End::Corner(self.corners[j]),
                    _ => End::Edge([self.corners[i], self.corners[j]]),
                });
            }
        }
        Some([ends[0]?, ends[1]?])
    }
}
