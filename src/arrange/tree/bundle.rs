//! Tilted bounds, for bundles of pieces that axis-parallel boxes cannot tell apart.
//!
//! They only ever rule pairs out. A test takes a `margin` that covers its round-off, which is a few
//! ulps of the largest coordinate, since the axes are orthonormal to within a few ulps.

use std::array;

use nalgebra::SVector;
use smallvec::SmallVec;

use super::Bounds;
use crate::arrange::soup::{PieceId, Soup};
use crate::exact::PointId;

type Vector<const D: usize> = SVector<f64, D>;

/// The hull of a few boxes along one set of orthonormal axes, the first of which runs along the pieces.
///
/// Each box holds a cluster of corners, so a stack of triangles has a triangle for its bound. One box
/// round them all would jut out through their neighbours.
#[derive(Clone)]
pub(super) struct Bundle<const D: usize> {
    axes: [Vector<D>; D],
    /// These are in coordinates along the axes.
    whole: Bounds<D>,
    clusters: SmallVec<[Bounds<D>; CLUSTERS + 1]>,
    /// A corner that all the pieces have. It is the last cluster, alone.
    hub: Option<PointId>,
}

const CLUSTERS: usize = 4;

impl<const D: usize> Bundle<D> {
    pub(super) fn new(soup: &Soup<D>, pieces: &[PieceId]) -> Self {
        let axes = frame(soup, pieces);
        let seen = |id: &PointId| array::from_fn(|i| axes[i].dot(&soup.point(*id).at.into()));
        let hub = soup
            .pieces
            .corners(pieces[0])
            .iter()
            .find(|id| pieces.iter().all(|&piece| soup.pieces.corners(piece).contains(id)));
        let rim = |step: usize| {
            pieces
                .iter()
                .step_by(step)
                .flat_map(|&piece| soup.pieces.corners(piece))
                .filter(|&id| Some(id) != hub)
                .map(seen)
        };
        let distance = |a: &[f64; D], b: &[f64; D]| (0..D).map(|i| (a[i] - b[i]).abs()).sum::<f64>();

        // Each seed is the corner of a sample that is furthest from the seeds before it.
        let mut sample: SmallVec<[_; 32]> =
            rim(pieces.len().div_ceil(7) | 1).map(|at| (f64::INFINITY, at)).collect();
        let seeds: [[f64; D]; CLUSTERS] = array::from_fn(|_| {
            let seed =
                sample.iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or([0.0; D], |furthest| furthest.1);
            sample.iter_mut().for_each(|(gap, at)| *gap = gap.min(distance(at, &seed)));
            seed
        });
        let mut clusters = [Bounds::EMPTY; CLUSTERS];
        for at in rim(1) {
            let gaps: [f64; CLUSTERS] = array::from_fn(|i| distance(&at, &seeds[i]));
            let nearest =
                &mut clusters[(1..CLUSTERS).fold(0, |best, i| if gaps[i] < gaps[best] { i } else { best })];
            *nearest = nearest.join(&Bounds { low: at, high: at });
        }
        let hub_alone = Bounds::around(hub.into_iter().map(seen));
        let clusters: SmallVec<_> =
            clusters.into_iter().chain([hub_alone]).filter(|c| c.low[0] <= c.high[0]).collect();
        Self { axes, whole: clusters.iter().fold(Bounds::EMPTY, Bounds::join), clusters, hub: hub.copied() }
    }

    pub(super) fn upright(bounds: &Bounds<D>) -> Self {
        Self {
            axes: array::from_fn(unit),
            whole: *bounds,
            clusters: SmallVec::from_slice(&[*bounds]),
            hub: None,
        }
    }

    /// Whether no piece of one meets a piece of the other, except in a corner of both.
    ///
    /// If two convex pieces with one hub share another point, the ray from the hub through it leaves
    /// one of them while still in the other, and does so through the hull of its other corners.
    pub(super) fn is_apart(&self, other: &Self, margin: f64) -> bool {
        let (ours, theirs) = (&self.clusters[..], &other.clusters[..]);
        if self.hub.is_some() && self.hub == other.hub {
            self.shows_gap(&ours[..ours.len() - 1], other, theirs, margin)
                && self.shows_gap(ours, other, &theirs[..theirs.len() - 1], margin)
        } else {
            self.shows_gap(ours, other, theirs, margin)
        }
    }

    /// Whether one of a few directions parts some of its clusters from some of another's.
    fn shows_gap(&self, ours: &[Bounds<D>], other: &Self, theirs: &[Bounds<D>], margin: f64) -> bool {
        let parts = |way: &Vector<D>| {
            let ([a_low, a_high], [b_low, b_high]) = (self.shadow(ours, way), other.shadow(theirs, way));
            a_high + margin < b_low || b_high + margin < a_low
        };
        // Skew needles are parted only by what is perpendicular to both.
        let across = || {
            let frame = [self.axes[0], perpendicular(other.axes[0], &self.axes[..1])?];
            perpendicular(other.centre() - self.centre(), &frame)
        };
        (0..D).rev().any(|i| parts(&self.axes[i]) || parts(&other.axes[i]))
            || across().is_some_and(|way| parts(&way))
    }

    /// The range of some of its clusters along a direction.
    #[inline]
    fn shadow(&self, clusters: &[Bounds<D>], way: &Vector<D>) -> [f64; 2] {
        let way: [f64; D] = array::from_fn(|i| self.axes[i].dot(way));
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for cluster in clusters {
            let middle: f64 = (0..D).map(|i| way[i] * (cluster.high[i] + cluster.low[i])).sum();
            let width: f64 = (0..D).map(|i| way[i].abs() * (cluster.high[i] - cluster.low[i])).sum();
            (low, high) = (low.min(middle - width), high.max(middle + width));
        }
        [0.5 * low, 0.5 * high]
    }

    fn centre(&self) -> Vector<D> {
        (0..D).map(|i| self.axes[i] * (0.5 * (self.whole.low[i] + self.whole.high[i]))).sum()
    }

    /// The least `t ≥ 0` at which `start + t * direction` may be inside, if there is one.
    pub(super) fn entry(&self, start: &[f64; D], direction: &[f64; D], margin: f64) -> Option<f64> {
        let (mut enters, mut leaves) = (0.0, f64::INFINITY);
        for (i, axis) in self.axes.iter().enumerate() {
            let (at, rate) = (axis.dot(&(*start).into()), axis.dot(&(*direction).into()));
            let (low, high) =
                ((self.whole.low[i] - margin - at) / rate, (self.whole.high[i] + margin - at) / rate);
            let (near, far) = if rate.is_sign_negative() { (high, low) } else { (low, high) };
            // `max` and `min` pass over the NaN of a ray that runs in a side.
            (enters, leaves) = (f64::max(enters, near), leaves.min(far));
        }
        (enters <= leaves && enters < f64::INFINITY).then_some(enters)
    }
}

/// Orthonormal axes that follow the piece in the middle, its longest side first, and then the others.
fn frame<const D: usize>(soup: &Soup<D>, pieces: &[PieceId]) -> [Vector<D>; D] {
    let at = |id: &PointId| Vector::from(soup.point(*id).at);
    let sample = soup.pieces.corners(pieces[pieces.len() / 2]);
    let sides = (0..sample.len()).map(|i| at(&sample[i]) - at(&sample[(i + 1) % sample.len()]));
    let longest = sides.clone().max_by(|a, b| a.amax().total_cmp(&b.amax()));
    let others = soup.pieces.corners(pieces[0]).iter().map(|id| at(id) - at(&sample[0]));
    let mut candidates = longest.into_iter().chain(sides).chain(others).chain((0..D).map(unit));
    let mut axes = [Vector::zeros(); D];
    for i in 0..D {
        axes[i] = candidates
            .find_map(|way| perpendicular(way, &axes[..i]))
            .expect("the unit vectors span the space");
    }
    axes
}

fn unit<const D: usize>(axis: usize) -> Vector<D> {
    Vector::from_fn(|a, _| f64::from(a == axis))
}

/// The unit vector along what is left of `vector` across an orthonormal frame, if enough is.
fn perpendicular<const D: usize>(vector: Vector<D>, frame: &[Vector<D>]) -> Option<Vector<D>> {
    let across = |vector: Vector<D>| frame.iter().fold(vector, |rest, axis| rest - axis * axis.dot(&rest));
    // The second pass removes the round-off that the first has magnified.
    let rest = across(vector / vector.amax());
    (rest.norm() > 1e-9).then(|| across(rest.normalize()).normalize())
}
