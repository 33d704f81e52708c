//! The places in which two plates touch, to within the tolerance.
//!
//! Each is a true distance between a corner or an edge of one and the other. A plane is never carried
//! beyond its plate, where it may be far out, and a plate that is too narrow to have one does no harm.

use super::plates::{Plate, WARP, side};
use super::pool::{Crossed, Crossing};
use super::ruler::{Vec3, beside, passing};
use crate::exact::{Plane, VertexId};

#[derive(Clone, Copy)]
pub(super) enum Spot {
    /// A corner of both plates.
    Shared(VertexId),
    /// A corner of the first plate, 0, or of the second, 1.
    Corner(VertexId, usize),
    Crossing(Crossing),
}

#[derive(Clone, Copy)]
pub(super) struct Touch {
    pub(super) spot: Spot,
    pub(super) at: Vec3,
    pub(super) gap: f64,
    /// For each plate, a bit for each of its edges that this is on.
    pub(super) edges: [u32; 2],
}

/// The numbers of the bits that are set.
#[inline]
pub(super) fn bits(mut set: u32) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let bit = (set != 0).then_some(set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(bit)
    })
}

/// Replaces `touches` with those of two plates. Segments are tried only by their ends.
pub(super) fn find(plates: [&Plate<'_>; 2], tolerance: f64, touches: &mut Vec<Touch>) {
    touches.clear();
    let first = Over::new(plates[0], plates[1], tolerance);
    if first.low_edges == 0 {
        return;
    }
    let pair = [first, Over::new(plates[1], plates[0], tolerance)];
    if pair[1].low_edges == 0 {
        return;
    }
    (0..2).for_each(|own| corners(&pair, own, tolerance, touches));
    if plates[0].corners.len() > 2 {
        edges(&pair, tolerance, touches);
        (0..2).for_each(|own| piercings(&pair, own, touches));
    }
}

/// A plate, over the hyperplane of another.
struct Over<'a> {
    plate: &'a Plate<'a>,
    corners: &'a [VertexId],
    at: &'a [Vec3],
    heights: [f64; Plane::MAX_WALLS],
    /// A bit for each corner, and for each edge, that may come within the tolerance.
    low_corners: u32,
    low_edges: u32,
}

impl<'a> Over<'a> {
    #[inline]
    fn new(plate: &'a Plate<'a>, other: &Plate<'_>, tolerance: f64) -> Self {
        let n = plate.corners.len();
        let margin = (1.0 + WARP) * tolerance;
        let mut heights = [0.0; Plane::MAX_WALLS];
        let mut above = 0;
        let mut below = 0;
        for (i, (height, at)) in heights.iter_mut().zip(&plate.at).enumerate() {
            *height = other.height(at);
            above |= u32::from(*height > margin) << i;
            below |= u32::from(*height < -margin) << i;
        }
        let all = (1 << n) - 1;
        let both_ends = |set: u32| set & (set >> 1 | set << (n - 1));
        let low_edges = !(both_ends(above) | both_ends(below)) & if n == 2 { 1 } else { all };
        let low_corners = !(above | below) & all;
        Self { plate, corners: plate.corners, at: &plate.at, heights, low_corners, low_edges }
    }

    #[inline]
    fn ends(&self, edge: usize) -> [&Vec3; 2] {
        [&self.at[edge], &self.at[if edge + 1 == self.at.len() { 0 } else { edge + 1 }]]
    }

    /// The bits of the edges at a corner.
    #[inline]
    fn edges_at(&self, corner: usize) -> u32 {
        1 << corner | 1 << corner.checked_sub(1).unwrap_or(self.corners.len() - 1)
    }
}

#[inline]
fn in_order(own: usize, ours: u32, theirs: u32) -> [u32; 2] {
    if own == 0 { [ours, theirs] } else { [theirs, ours] }
}

/// The corners of one plate that are on the other.
#[inline]
fn corners(pair: &[Over<'_>; 2], own: usize, tolerance: f64, touches: &mut Vec<Touch>) {
    let ours = &pair[own];
    let theirs = &pair[1 - own];
    for i in bits(ours.low_corners) {
        let vertex = ours.corners[i];
        let at = ours.at[i];
        if let Some(j) = theirs.corners.iter().position(|&other| other == vertex) {
            let edges = [ours.edges_at(i), theirs.edges_at(j)];
            touches.extend((own == 0).then_some(Touch { spot: Spot::Shared(vertex), at, gap: 0.0, edges }));
            continue;
        }
        let mut on = 0;
        let mut gap = ours.heights[i].abs();
        for j in bits(theirs.low_edges) {
            if let Some(distance) = beside(&at, theirs.ends(j), tolerance) {
                (on, gap) = (on | 1 << j, gap.max(distance));
            }
        }
        if on != 0 || (gap <= tolerance && theirs.corners.len() > 2 && theirs.plate.holds(&at)) {
            let edges = in_order(own, ours.edges_at(i), on);
            touches.push(Touch { spot: Spot::Corner(vertex, own), at, gap, edges });
        }
    }
}

/// The edges that pass each other, and have not met at a corner.
#[inline]
fn edges([ours, theirs]: &[Over<'_>; 2], tolerance: f64, touches: &mut Vec<Touch>) {
    let corners = touches.len();
    for i in bits(ours.low_edges) {
        let on_it = touches[..corners].iter().filter(|touch| touch.edges[0] >> i & 1 == 1);
        for j in bits(on_it.fold(theirs.low_edges, |left, touch| left & !touch.edges[1])) {
            if let Some(passing) = passing(ours.ends(i), theirs.ends(j), tolerance) {
                let crossing = Crossing::of_edges(&passing, [side(ours.corners, i), side(theirs.corners, j)]);
                let at = passing.at;
                let gap = passing.gap;
                touches.push(Touch { spot: Spot::Crossing(crossing), at, gap, edges: [1 << i, 1 << j] });
            }
        }
    }
}

/// The edges of one plate that go through the other, and touch it nowhere else.
#[inline]
fn piercings(pair: &[Over<'_>; 2], own: usize, touches: &mut Vec<Touch>) {
    let ours = &pair[own];
    let theirs = pair[1 - own].plate;
    for i in bits(touches.iter().fold(ours.low_edges, |left, touch| left & !touch.edges[own])) {
        let [from, to] = ours.ends(i);
        let [before, after] = side(&ours.heights[..ours.at.len()], i);
        if (before < 0.0) != (after < 0.0) {
            let at = from + (to - from) * (before / (before - after));
            if theirs.holds(&at) {
                let sine = (before - after).abs() / (to - from).norm();
                let crossing = Crossing::new(at, sine, side(ours.corners, i), Crossed::Plane(theirs.normal));
                let edges = in_order(own, 1 << i, 0);
                touches.push(Touch { spot: Spot::Crossing(crossing), at, gap: 0.0, edges });
            }
        }
    }
}
