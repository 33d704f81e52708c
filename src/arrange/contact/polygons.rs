//! The contact of two convex polygons in space, unless they are coplanar and touch.

use smallvec::SmallVec;

use super::Found;
use super::near::{Outline, REACH};
use crate::arrange::Engine;
use crate::arrange::soup::{PieceId, Soup};
use crate::arrange::tree::Others;
use crate::exact::{Fence, Plane, PointId, Sign, Slope, Span, turn_in_chart};

/// One of a pair of polygons.
pub(super) struct Polygon<'a> {
    pub(super) corners: &'a [PointId],
    pub(super) piece: PieceId,
    /// A bit for each corner that the other polygon has too.
    pub(super) shared: u32,
}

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
    /// Finds the contacts of one polygon with some others.
    #[inline(always)]
    pub(super) fn polygon_contacts(
        &self,
        soup: &Soup<D>,
        p: PieceId,
        others: Others<'_>,
        found: &mut Found<D>,
    ) {
        let triangle = |piece: PieceId| <[PointId; 3]>::try_from(soup.pieces.corners(piece)).ok();
        let (ours, fence) = (triangle(p), self.fence_of(soup, p));
        for q in others {
            // Nearly all the pairs of a mesh end here. Whatever two triangles share is a face of both.
            if let (Some(a), Some(b)) = (&ours, &triangle(q))
                && (is_clear(soup, b, &fence, a) || is_clear(soup, a, &self.fence_of(soup, q), b))
            {
                continue;
            }
            if !self.polygon_contact(soup, p, q, found) {
                self.general_contact(soup, p, q, found);
            }
        }
    }

    /// The plane of a polygon, too wide for any near miss to reach out of.
    #[inline(always)]
    fn fence_of(&self, soup: &Soup<D>, piece: PieceId) -> Fence<D> {
        let corner = &soup.point(soup.pieces.corners(piece)[0]).at;
        self.kernel.fence(self.kernel.support(piece.index()), corner, REACH * self.tolerance)
    }

    /// Returns false if the pair is left to the general routine.
    #[inline(never)]
    fn polygon_contact(&self, soup: &Soup<D>, p: PieceId, q: PieceId, found: &mut Found<D>) -> bool {
        let polygon = |piece: PieceId| Polygon { corners: soup.pieces.corners(piece), piece, shared: 0 };
        let (mut a, mut b) = (polygon(p), polygon(q));
        for (i, ours) in a.corners.iter().enumerate() {
            for (j, theirs) in b.corners.iter().enumerate() {
                a.shared |= u32::from(ours == theirs) << i;
                b.shared |= u32::from(ours == theirs) << j;
            }
        }
        // Pieces that meet only in a face of both have nothing to tell each other.
        let can_clear = a.shares_a_face() && b.shares_a_face();
        if can_clear
            && a.corners.len() + b.corners.len() > 6
            && (is_clear(soup, b.corners, &self.fence_of(soup, p), a.corners)
                || is_clear(soup, a.corners, &self.fence_of(soup, q), b.corners))
        {
            return true;
        }
        if can_clear && self.are_fenced_apart(soup, &a, &b) {
            return true;
        }
        let slope =
            |polygon: &Polygon<'_>| self.kernel.slope(polygon.plane(), &soup.point(polygon.corners[0]).at);
        let (a_slope, b_slope) = (slope(&a), slope(&b));
        if self.tolerance > 0.0 {
            self.note_near_edges(soup, a.corners, (b.corners, b.plane(), &b_slope), found);
            self.note_near_edges(soup, b.corners, (a.corners, a.plane(), &a_slope), found);
        }
        let before = found.tally();
        let is_done = self.cut(soup, [p, q], [(&a, &a_slope), (&b, &b_slope)], found);
        if self.tolerance > 0.0 && is_done && a.shared == 0 && found.tally() == before {
            self.note_near_places(soup, a.corners, (b.corners, &b_slope), found);
            self.note_near_places(soup, b.corners, (a.corners, &a_slope), found);
        }
        is_done
    }

    /// Hands on the contact of two polygons, if any. Returns false if they are coplanar and may touch.
    #[inline(always)]
    fn cut(
        &self,
        soup: &Soup<D>,
        pieces: [PieceId; 2],
        [(a, a_slope), (b, b_slope)]: [(&Polygon<'_>, &Slope<D>); 2],
        found: &mut Found<D>,
    ) -> bool {
        // Walls part neighbours in a flat sheet more cheaply than their ties can be settled.
        let is_doubtful = |(i, id): (usize, &PointId)| {
            !b.has_shared(i) && a_slope.clear_side(&soup.point(*id).at).is_none()
        };
        if a.shares_a_face()
            && b.shares_a_face()
            && b.corners.iter().enumerate().any(is_doubtful)
            && (b.is_beside(a, a_slope, soup) || a.is_beside(b, b_slope, soup))
        {
            return true;
        }

        let b_sides = self.sides(soup, b, a.plane(), a_slope);
        if b_sides.iter().all(|side| side.is_zero()) {
            return false;
        }
        let Some([b_last, b_first]) = b.section(&b_sides) else { return true };
        let Some([a_first, a_last]) = a.section(&self.sides(soup, a, b.plane(), b_slope)) else {
            return true;
        };
        if a_first.is_the_corner(&b_last) || a_last.is_the_corner(&b_first) {
            return true;
        }
        self.overlap(soup, pieces, [[a_first, a_last], [b_first, b_last]], found);
        true
    }

    /// Hands both pieces the overlap of their sections, which run along the cross product of their
    /// normals. Two ends on that line are ordered by the twist of their edges, so only the ends of
    /// the overlap are ever constructed.
    fn overlap(&self, soup: &Soup<D>, pieces: [PieceId; 2], [a, b]: [[End; 2]; 2], found: &mut Found<D>) {
        let vertex = |id: PointId| soup.point(id).vertex().expect("input polygons have input corners");
        let lead = |a: &End, b: &End| {
            let span = Span::support(&[vertex(a.edge[0]), vertex(a.edge[1]), vertex(b.edge[0])]);
            self.kernel.side_of_span(&span, &soup.point(b.edge[1]).at)
        };
        // Positive where the end of `b` is further along than that of `a`.
        let (b_past_start, b_past_end) = (lead(&a[0], &b[1]), lead(&a[1], &b[0]));
        if b_past_start.is_negative() || b_past_end.is_positive() {
            return;
        }
        let planes = pieces.map(|piece| soup.pieces.planes[piece.index()]);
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
        let (ends, backwards) =
            ([first, inner(1)], self.kernel.turn(&soup.flat, planes[0], planes[1]).is_negative());
        found.traces.push(ends, planes[1].flipped_if(backwards));
        found.traces.push(ends, planes[0].flipped_if(!backwards));
        found.hosts.extend(pieces);
    }

    #[inline(always)]
    fn sides(
        &self,
        soup: &Soup<D>,
        polygon: &Polygon<'_>,
        plane: Plane,
        slope: &Slope<D>,
    ) -> SmallVec<[Sign; 16]> {
        let mut sides = SmallVec::from_buf_and_len([Sign::Zero; 16], polygon.corners.len());
        for (i, side) in sides.iter_mut().enumerate().filter(|(i, _)| !polygon.has_shared(*i)) {
            let corner = soup.point(polygon.corners[i]);
            *side = slope
                .clear_side(&corner.at)
                .unwrap_or_else(|| self.kernel.side(&self.kernel.gauge(plane), corner));
        }
        sides
    }
}

/// Whether those of `corners` that a polygon does not have are all on one side of its fence.
#[inline(always)]
fn is_clear<const D: usize>(
    soup: &Soup<D>,
    corners: &[PointId],
    fence: &Fence<D>,
    its_corners: &[PointId],
) -> bool {
    let (mut all_above, mut all_below) = (true, true);
    for &id in corners {
        let is_shared = its_corners.iter().fold(false, |is_shared, &other| is_shared | (other == id));
        let [is_above, is_below] = fence.clears(&soup.point(id).at);
        (all_above, all_below) = (all_above & (is_above | is_shared), all_below & (is_below | is_shared));
    }
    all_above != all_below
}

impl Polygon<'_> {
    #[inline(always)]
    fn plane(&self) -> Plane {
        Plane::new(self.piece.index())
    }

    #[inline(always)]
    pub(super) fn before(&self, i: usize) -> usize {
        if i == 0 { self.corners.len() - 1 } else { i - 1 }
    }

    #[inline(always)]
    pub(super) fn after(&self, i: usize) -> usize {
        if i + 1 == self.corners.len() { 0 } else { i + 1 }
    }

    #[inline(always)]
    pub(super) fn has_shared(&self, i: usize) -> bool {
        self.shared >> i & 1 == 1
    }

    /// Whether the shared corners are none, one, or the ends of an edge.
    #[inline]
    fn shares_a_face(&self) -> bool {
        let first = self.shared & self.shared.wrapping_neg();
        self.shared == first || self.shared == 3 * first || self.shared == 1 | 1 << (self.corners.len() - 1)
    }

    /// Whether the walls of `other` keep out all but the shared corners. Each wall that has no corner
    /// in the running inside it leaves in the running only those on it.
    fn is_beside<const D: usize>(&self, other: &Self, slope: &Slope<D>, soup: &Soup<D>) -> bool {
        let outline = Outline::new(soup, other.corners, slope);
        let seen = |id: PointId| outline.seen(&soup.point(id).at);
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
