//! Tilted bounds, for bundles of pieces that axis-parallel boxes cannot tell apart.
//!
//! They only ever rule pairs out. Each test takes a `margin` that includes [`round_off_margin`].

use std::array;

use smallvec::SmallVec;

use super::bounds::Bounds;
use crate::exact::{PieceId, PointId};
use crate::spatial::hulls::Hulls;
use crate::spatial::space::Vector;

type Hub<const D: usize> = (PointId, Vector<D>);

/// The hull of a few boxes along one set of orthonormal axes, the first of which runs along the pieces.
///
/// Each box holds a cluster of corners, so a stack of triangles has a triangle for its bound. One box
/// round them all would jut out through their neighbours.
#[derive(Clone)]
pub(super) struct Bundle<const D: usize> {
    axes: [Vector<D>; D],
    /// These are in coordinates along the axes.
    whole: Bounds<D>,
    /// Of the corners that are not hubs.
    clusters: SmallVec<[Bounds<D>; CLUSTERS]>,
    /// Up to two corners that many pieces have: the tip of a fan, or the spine of a book.
    hubs: SmallVec<[Hub<D>; 2]>,
    /// Whether those are input vertices.
    has_exact_hubs: bool,
}

/// Enough for the corners of a stack of quadrilaterals.
const CLUSTERS: usize = 4;

/// The clusters are seeded from the corners of about so many pieces.
const SEED_PIECES: usize = 7;

/// A vector that loses all but this share of its length to a frame has no direction left to trust.
const LEAST_REST: f64 = 1e-9;

/// Keeps a margin above all that underflow can lose.
const LEAST_COORDINATE: f64 = 1e-270;

/// A bound on the round-off in any test, if all its points are within a box.
///
/// Let `L` be the largest coordinate, so that `|x| ≤ √D L`, and let `u = EPSILON / 2`. [`perpendicular`]
/// verifies that its vectors are orthonormal to within `2 D u` as computed, and so `3 D u` in truth.
/// In units of `u |x|`, the shadow of a point along such a vector `w` is then wrong by at most:
///
/// | From | Error |
/// |---|---|
/// | the rounding of the point itself | `1` |
/// | its coordinates along the axes `A`, each wrong by `D`, summed with weights of 1-norm `√D` | `D √D` |
/// | the same for the coordinates of `w` | `D √D` |
/// | taking `AᵀA` for the identity: `D` entries in a row, each wrong by `3 D` | `3 D²` |
/// | the middle and the width of a cluster, which is within `√D` times as far: two sums of `D + 2` roundings | `2 (D + 2) √D` |
///
/// That is under `8 D²` for any `D ≥ 2`. A test compares two shadows, or one with a plane through two hubs
/// that is tilted by `(3 D + 2) u` over a length of `2 |x|`, or one with a ray whose direction is wrong by
/// `(D + 5) u` over the same length. Each is within `16 D² √D u L`, and that is within `8 D³ EPSILON L`.
pub(super) fn round_off_margin<const D: usize>(bounds: &Bounds<D>) -> f64 {
    let largest = bounds.low.iter().chain(&bounds.high).fold(LEAST_COORDINATE, |a, x| a.max(x.abs()));
    (8 * D.pow(3)) as f64 * f64::EPSILON * largest
}

/// A hub is a corner of at least so many pieces, in the bundle or not.
const HUB_VALENCE: u32 = 24;

impl<const D: usize> Bundle<D> {
    pub(super) fn new(hulls: Hulls<'_, D>, pieces: &[PieceId], valences: &[u32]) -> Self {
        let axes = frame(hulls, pieces);
        let hubs = hubs(hulls, pieces, valences);
        let seen = |id: &PointId| array::from_fn(|i| axes[i].dot(&hulls.at(*id).into()));
        let rim = |step: usize| {
            let corners = pieces.iter().step_by(step).flat_map(|&piece| hulls.corners(piece));
            corners.filter(|id| !hubs.contains(id)).map(seen)
        };
        let distance = |a: &[f64; D], b: &[f64; D]| (0..D).map(|i| (a[i] - b[i]).abs()).sum::<f64>();

        // Each seed is the corner of a sample that is furthest from the seeds before it.
        let mut sample: SmallVec<[_; 32]> =
            rim(pieces.len().div_ceil(SEED_PIECES) | 1).map(|at| (f64::INFINITY, at)).collect();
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
        let whole = clusters.iter().fold(Bounds::around(hubs.iter().map(seen)), Bounds::join);
        let clusters = clusters.into_iter().filter(|cluster| cluster.low[0] <= cluster.high[0]).collect();
        let has_exact_hubs = hubs.iter().all(|id| hulls.points[*id].vertex().is_some());
        let hubs = hubs.iter().map(|&id| (id, hulls.at(id).into())).collect();
        Self { axes, whole, clusters, hubs, has_exact_hubs }
    }

    pub(super) fn upright(bounds: &Bounds<D>) -> Self {
        let clusters = SmallVec::from_slice(&[*bounds]);
        Self {
            axes: array::from_fn(unit),
            whole: *bounds,
            clusters,
            hubs: SmallVec::new(),
            has_exact_hubs: true,
        }
    }

    /// Whether a piece may meet any of its own.
    #[inline]
    pub(super) fn may_meet(&self, hulls: Hulls<'_, D>, piece: PieceId, margin: f64) -> bool {
        let seen = |&id: &PointId| array::from_fn(|i| self.axes[i].dot(&hulls.at(id).into()));
        Bounds::around(hulls.corners(piece).iter().map(seen)).meets(&self.whole.widened(margin))
    }

    /// Whether no piece of one meets a piece of the other, except in a face of both.
    ///
    /// If two convex pieces with one hub share another point, the ray from the hub through it leaves
    /// one of them while still in the other, and does so through the hull of its other corners.
    pub(super) fn is_apart(&self, other: &Self, margin: f64) -> bool {
        let is_common = |hub: &&Hub<D>| other.hubs.contains(hub);
        let is_parted = match SmallVec::<[_; 2]>::from_iter(self.hubs.iter().filter(is_common))[..] {
            [] => self.shows_gap(&[], other, &[], margin),
            [&(hub, _)] => {
                self.shows_gap(&[hub], other, &[], margin) && self.shows_gap(&[], other, &[hub], margin)
            }
            _ => false,
        };
        match (&self.hubs[..], &other.hubs[..]) {
            _ if is_parted => true,
            (&[from, to], _) | (_, &[from, to]) | (&[from], &[to]) => {
                self.has_exact_hubs && other.has_exact_hubs && self.opens_from(other, [from, to], margin)
            }
            _ => false,
        }
    }

    /// Whether one of a few directions parts it from another, each without some of its hubs.
    fn shows_gap(&self, ours: &[PointId], other: &Self, theirs: &[PointId], margin: f64) -> bool {
        let parts = |way: &Vector<D>| {
            let [a_low, a_high] = self.shadow(ours, way);
            let [b_low, b_high] = other.shadow(theirs, way);
            a_high + margin < b_low || b_high + margin < a_low
        };
        // Skew needles are parted only by what is perpendicular to both.
        let across = || {
            let frame = [self.axes[0], perpendicular(other.axes[0], &self.axes[..1])?];
            perpendicular(other.middle(&other.whole) - self.middle(&self.whole), &frame)
        };
        (0..D).rev().any(|i| parts(&self.axes[i]) || parts(&other.axes[i]))
            || across().is_some_and(|way| parts(&way))
            || self.aslant(other).is_some_and(|way| parts(&way))
    }

    /// For bundles whose hubs follow each other along one line: the way round that line from the other corners of
    /// one to those of the other, tilted just enough to part the hubs too.
    fn aslant(&self, other: &Self) -> Option<Vector<D>> {
        let middle = |hubs: &[Hub<D>]| Some(0.5 * (hubs.first()?.1 + hubs.last()?.1));
        let from = middle(&self.hubs)?;
        let spine = perpendicular(middle(&other.hubs)? - from, &[])?;
        let way = self.round_to(other, from, spine)?;
        let hubs = SmallVec::<[_; 4]>::from_iter(self.hubs.iter().chain(&other.hubs).map(|hub| hub.0));
        let level = way.dot(&from);
        let gap = f64::min(level - self.shadow(&hubs, &way)[1], other.shadow(&hubs, &way)[0] - level);
        let [ours, theirs] = [self, other].map(|bundle| bundle.shadow(&[], &spine));
        let length = ours[1].max(theirs[1]) - ours[0].min(theirs[0]);
        (gap > 0.0).then(|| perpendicular(way + spine * (0.5 * gap / length), &[]))?
    }

    /// The direction across a line, from the half-plane that it is in towards that of another.
    fn round_to(&self, other: &Self, from: Vector<D>, spine: Vector<D>) -> Option<Vector<D>> {
        let outwards =
            |bundle: &Self| perpendicular(bundle.middle(bundle.clusters.first()?) - from, &[spine]);
        perpendicular(outwards(other)? - outwards(self)?, &[spine])
    }

    /// Whether a plane through two hubs has all its other corners on one side, and another's on the other.
    /// Then pieces of the two meet only in those hubs, and in the edge between them.
    ///
    /// The plane is only as good as the direction of that edge, so its ends must not have been rounded.
    fn opens_from(&self, other: &Self, [from, to]: [Hub<D>; 2], margin: f64) -> bool {
        let way = perpendicular(to.1 - from.1, &[]).and_then(|spine| self.round_to(other, from.1, spine));
        way.is_some_and(|way| {
            let level = way.dot(&from.1);
            let spine = [from.0, to.0];
            self.shadow(&spine, &way)[1] + margin < level && level + margin < other.shadow(&spine, &way)[0]
        })
    }

    /// Its range along a direction, without some of its hubs.
    #[inline]
    pub(super) fn shadow(&self, without: &[PointId], way: &Vector<D>) -> [f64; 2] {
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        for (_, hub) in self.hubs.iter().filter(|(id, _)| !without.contains(id)) {
            (low, high) = (low.min(hub.dot(way)), high.max(hub.dot(way)));
        }
        let way: [f64; D] = array::from_fn(|i| 0.5 * self.axes[i].dot(way));
        for cluster in &self.clusters {
            let middle: f64 = (0..D).map(|i| way[i] * (cluster.high[i] + cluster.low[i])).sum();
            let width: f64 = (0..D).map(|i| way[i].abs() * (cluster.high[i] - cluster.low[i])).sum();
            (low, high) = (low.min(middle - width), high.max(middle + width));
        }
        [low, high]
    }

    fn middle(&self, bounds: &Bounds<D>) -> Vector<D> {
        (0..D).map(|i| self.axes[i] * (0.5 * (bounds.low[i] + bounds.high[i]))).sum()
    }

    /// The least `t ≥ 0` at which `start + t * direction` may be inside, if there is one.
    pub(super) fn entry(&self, start: &[f64; D], direction: &[f64; D], margin: f64) -> Option<f64> {
        let mut enters = 0.0;
        let mut leaves = f64::INFINITY;
        for (i, axis) in self.axes.iter().enumerate() {
            let at = axis.dot(&(*start).into());
            let rate = axis.dot(&(*direction).into());
            let low = (self.whole.low[i] - margin - at) / rate;
            let high = (self.whole.high[i] + margin - at) / rate;
            let (near, far) = if rate.is_sign_negative() { (high, low) } else { (low, high) };
            // `max` and `min` pass over the NaN of a ray that runs in a side.
            (enters, leaves) = (f64::max(enters, near), leaves.min(far));
        }
        (enters <= leaves && enters < f64::INFINITY).then_some(enters)
    }
}

/// How many pieces have each point for a corner.
pub(super) fn valences<const D: usize>(hulls: Hulls<'_, D>, pieces: &[PieceId]) -> Vec<u32> {
    let mut valences = vec![0; hulls.points.len()];
    pieces.iter().flat_map(|&piece| hulls.corners(piece)).for_each(|id| valences[id.index()] += 1);
    valences
}

/// The two corners of some pieces that have the highest valences, if those are high.
fn hubs<const D: usize>(hulls: Hulls<'_, D>, pieces: &[PieceId], valences: &[u32]) -> SmallVec<[PointId; 2]> {
    let mut best = [(HUB_VALENCE - 1, PointId(u32::MAX)); 2];
    for &id in pieces.iter().flat_map(|&piece| hulls.corners(piece)) {
        let corner = (valences[id.index()], id);
        if corner > best[1] && corner != best[0] {
            best = [corner.max(best[0]), corner.min(best[0])];
        }
    }
    best.into_iter().filter(|&(valence, _)| valence >= HUB_VALENCE).map(|(_, id)| id).collect()
}

/// Orthonormal axes that follow the piece in the middle, its longest side first, and then the others.
fn frame<const D: usize>(hulls: Hulls<'_, D>, pieces: &[PieceId]) -> [Vector<D>; D] {
    let at = |id: &PointId| Vector::from(hulls.at(*id));
    let sample = hulls.corners(pieces[pieces.len() / 2]);
    let sides = (0..sample.len()).map(|i| at(&sample[i]) - at(&sample[(i + 1) % sample.len()]));
    let longest = sides.clone().max_by(|a, b| a.amax().total_cmp(&b.amax()));
    let others = hulls.corners(pieces[0]).iter().map(|id| at(id) - at(&sample[0]));
    let mut candidates = longest.into_iter().chain(sides).chain(others).chain((0..D).map(unit));
    let mut axes = [Vector::zeros(); D];
    for i in 0..D {
        let Some(axis) = candidates.find_map(|way| perpendicular(way, &axes[..i])) else {
            return array::from_fn(unit);
        };
        axes[i] = axis;
    }
    axes
}

fn unit<const D: usize>(axis: usize) -> Vector<D> {
    Vector::from_fn(|a, _| f64::from(a == axis))
}

/// The unit vector along what is left of `vector` across an orthonormal frame, if enough is.
/// It is verified to be one, and to be across the frame, to within `D EPSILON`.
pub(super) fn perpendicular<const D: usize>(vector: Vector<D>, frame: &[Vector<D>]) -> Option<Vector<D>> {
    let across = |vector: Vector<D>| frame.iter().fold(vector, |rest, axis| rest - axis * axis.dot(&rest));
    // The second pass removes the round-off that the first has magnified.
    let rest = across(vector / vector.amax());
    let way = (rest.norm() > LEAST_REST).then(|| across(rest.normalize()).normalize())?;
    let mut defects = frame.iter().map(|axis| axis.dot(&way)).chain([way.dot(&way) - 1.0]);
    defects.all(|defect| defect.abs() <= D as f64 * f64::EPSILON).then_some(way)
}
