//! Noticing, while pairs are at hand, an edge that misses a piece by less than the tolerance.
//!
//! This measures distances in `f64`. It only chooses how to change the input, and decides no sign of
//! the arrangement; whether things touch already is decided exactly.

use super::Found;
use crate::arrange::Engine;
use crate::arrange::soup::Soup;
use crate::exact::{Gauge, Plane, PointId, Slope, VertexId, steepest_axis, turn_in_chart};
use crate::model::{Missed, distance};

/// An edge is only ever sealed if its ends are within this many tolerances of the facet's plane.
pub(super) const REACH: f64 = 64.0;

/// It must run along the facet for this many tolerances, and for this share of the shorter of the two.
/// Less than that is an edge that merely meets the facet at an angle.
const LEAST_RUN: f64 = 8.0;
pub(super) const LEAST_SHARE: f64 = 1e-3;

pub(super) fn vertex<const D: usize>(soup: &Soup<D>, id: PointId) -> VertexId {
    soup.point(id).vertex().expect("input pieces have input corners")
}

/// The best chart of a polygon with this normal, in which it runs anticlockwise.
#[inline(always)]
pub(super) fn chart<const D: usize>(normal: &[f64; D]) -> [usize; 2] {
    let axis = steepest_axis(normal);
    let (x, y) = ((axis + 1) % D, (axis + 2) % D);
    if normal[axis] > 0.0 { [x, y] } else { [y, x] }
}

/// A polygon in its [`chart`].
pub(super) struct Outline<'a, const D: usize> {
    soup: &'a Soup<D>,
    corners: &'a [PointId],
    chart: [usize; 2],
}

impl<'a, const D: usize> Outline<'a, D> {
    #[inline]
    pub(super) fn new(soup: &'a Soup<D>, corners: &'a [PointId], slope: &Slope<D>) -> Self {
        Self { soup, corners, chart: chart(&slope.normal) }
    }

    #[inline]
    pub(super) fn seen(&self, at: &[f64; D]) -> [f64; 2] {
        [at[self.chart[0]], at[self.chart[1]]]
    }

    #[inline]
    fn wall(&self, i: usize) -> [[f64; 2]; 2] {
        let next = if i + 1 < self.corners.len() { i + 1 } else { 0 };
        [self.seen(&self.soup.point(self.corners[i]).at), self.seen(&self.soup.point(self.corners[next]).at)]
    }

    /// Whether a point is seen no further than `reach` beyond any wall.
    #[inline]
    pub(super) fn holds(&self, at: [f64; 2], reach: f64) -> bool {
        (0..self.corners.len()).all(|i| {
            let (area, length) = lever(self.wall(i), at);
            area >= -reach * length
        })
    }
}

/// Twice the area between a wall and a point, and the length of the wall in the 1-norm.
#[inline(always)]
fn lever([[ax, ay], [bx, by]]: [[f64; 2]; 2], [x, y]: [f64; 2]) -> (f64, f64) {
    ((bx - ax) * (y - ay) - (by - ay) * (x - ax), (bx - ax).abs() + (by - ay).abs())
}

/// How far the ends of an edge are inside a wall, give or take a factor of √2.
#[inline(always)]
fn depths(wall: [[f64; 2]; 2], [from, to]: [[f64; 2]; 2]) -> [f64; 2] {
    let ((from, length), (to, _)) = (lever(wall, from), lever(wall, to));
    [from / length, to / length]
}

impl<const D: usize> Engine<'_, D> {
    /// Notes an end of one segment if it is beside another, and close, and not on it.
    #[inline(always)]
    pub(super) fn note_near_end(
        &self,
        soup: &Soup<D>,
        line: &Gauge<D>,
        ends: &[PointId; 2],
        end: PointId,
        found: &mut Found<D>,
    ) {
        let point = soup.point(end);
        if line.is_within(&point.at, self.tolerance) && !ends.contains(&end) {
            let [a, b] = ends.map(|id| &soup.point(id).at);
            let is_ahead = |from: &[f64; D], to: &[f64; D]| {
                (0..D)
                    .map(|axis| {
                        (point.at[axis] - from[axis]) * ((to[axis] - from[axis]) / distance(from, to))
                    })
                    .sum::<f64>()
                    > 0.0
            };
            if !self.kernel.side(line, point).is_zero() && is_ahead(a, b) && is_ahead(b, a) {
                found.misses.push((ends.map(|id| vertex(soup, id)), Missed::Vertex(vertex(soup, end))));
            }
        }
    }

    /// Notes each edge of a polygon that runs close along a piece, without lying exactly in it or on its border.
    #[inline(always)]
    pub(super) fn note_near_edges(
        &self,
        soup: &Soup<D>,
        polygon: &[PointId],
        piece: (&[PointId], Plane, &Slope<D>),
        found: &mut Found<D>,
    ) {
        let is_near = |id: PointId| piece.2.is_within(&soup.point(id).at, REACH * self.tolerance);
        let mut last = (polygon[polygon.len() - 1], is_near(polygon[polygon.len() - 1]));
        for next in polygon.iter().map(|&id| (id, is_near(id))) {
            let ((from, was_near), (to, is_near)) = (std::mem::replace(&mut last, next), next);
            if was_near
                && is_near
                && !(piece.0.contains(&from) && piece.0.contains(&to))
                && self.misses(soup, [from, to], piece)
            {
                found.misses.push(([from.min(to), from.max(to)].map(|id| vertex(soup, id)), Missed::Along));
            }
        }
    }

    fn misses(
        &self,
        soup: &Soup<D>,
        edge: [PointId; 2],
        (corners, plane, slope): (&[PointId], Plane, &Slope<D>),
    ) -> bool {
        let outline = Outline::new(soup, corners, slope);
        let (seen, wall) = (|id: PointId| outline.seen(&soup.point(id).at), |i: usize| outline.wall(i));
        let ends = [seen(edge[0]), seen(edge[1])];

        // The part of the edge that is no further than the tolerance beyond any wall, or from the plane.
        let mut part = [0.0, 1.0];
        let mut clip = |[from, to]: [f64; 2]| {
            let (from, to) = (from + self.tolerance, to + self.tolerance);
            match (from < 0.0, to < 0.0) {
                (true, true) => part[1] = -1.0,
                (true, false) => part[0] = f64::max(part[0], from / (from - to)),
                (false, true) => part[1] = f64::min(part[1], from / (from - to)),
                (false, false) => {}
            }
            part[1] - part[0] > 1e-9
        };
        if !(0..corners.len()).all(|i| clip(depths(wall(i), ends))) {
            return false;
        }
        let (from, to) = (slope.height(&soup.point(edge[0]).at), slope.height(&soup.point(edge[1]).at));
        if !(clip([from, to]) && clip([-from, -to])) {
            return false;
        }
        let length = |a: PointId, b: PointId| distance(&soup.point(a).at, &soup.point(b).at);
        let (own, size) = (
            length(edge[0], edge[1]),
            corners[1..].iter().map(|&id| length(corners[0], id)).fold(0.0, f64::max),
        );
        if (part[1] - part[0]) * own < f64::max(LEAST_RUN * self.tolerance, LEAST_SHARE * own.min(size)) {
            return false;
        }

        let gauge = self.kernel.gauge(plane);
        let grazes = |wall: [[f64; 2]; 2]| {
            let [from, to] = depths(wall, ends);
            let is_close = part.iter().all(|t| (from + t * (to - from)).abs() < 2.0 * self.tolerance);
            is_close && !edge.iter().all(|&id| turn_in_chart(wall[0], wall[1], seen(id)).is_zero())
        };
        !edge.iter().all(|&id| self.kernel.side(&gauge, soup.point(id)).is_zero())
            || (0..corners.len()).map(wall).any(grazes)
    }
}
