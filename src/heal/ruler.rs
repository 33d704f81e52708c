//! Distances in floating point.

use crate::bulk::power_of_two;
use nalgebra::Vector3;

/// A place or a direction, in a [`Ruler`]'s units. Those of the plane have a third coordinate of 0.
pub(super) type Vec3 = Vector3<f64>;

/// Two things are not apart if edges join them in under this many times the gap. Vertices are a tolerance
/// apart, so this never spares a gap that is so many times narrower than that.
pub(super) const DETOUR: f64 = 4.0;

/// Units in which the largest coordinate is about 1, so that no product of lengths overflows or
/// underflows. They differ from the model's by a power of two, which rounds nothing.
#[derive(Clone, Copy)]
pub(super) struct Ruler {
    scale: f64,
    pub(super) tolerance: f64,
}

impl Ruler {
    pub(super) fn new(largest: f64, tolerance: f64) -> Self {
        let scale = power_of_two(largest).recip();
        Self { scale, tolerance: tolerance * scale }
    }

    #[inline]
    pub(super) fn place<const D: usize>(self, at: &[f64; D]) -> Vec3 {
        vector(at) * self.scale
    }

    /// In the model's units.
    pub(super) fn length(self, length: f64) -> f64 {
        length / self.scale
    }
}

#[inline]
pub(super) fn vector<const D: usize>(entries: &[f64; D]) -> Vec3 {
    Vec3::new(entries[0], entries[1], entries.get(2).copied().unwrap_or(0.0))
}

/// The distance from a point to a segment, if the point is abreast of its inside and within `reach`.
#[inline]
pub(super) fn beside(point: &Vec3, [from, to]: [&Vec3; 2], reach: f64) -> Option<f64> {
    let along = to - from;
    let offset = point - from;
    let ahead = offset.dot(&along);
    let square = along.norm_squared();
    let area = offset.cross(&along).norm_squared();
    ((0.0 < ahead) & (ahead < square) & (area <= reach * reach * square)).then(|| (area / square).sqrt())
}

/// The point of a segment that is nearest to another point.
#[inline]
pub(super) fn foot(point: &Vec3, [from, to]: [&Vec3; 2]) -> Vec3 {
    let along = to - from;
    from + along * ((point - from).dot(&along) / along.norm_squared()).clamp(0.0, 1.0)
}

/// Where the insides of two segments pass each other.
pub(super) struct Passing {
    /// Half way between them.
    pub(super) at: Vec3,
    pub(super) gap: f64,
    /// Of the angle between them.
    pub(super) sine: f64,
}

/// Where the insides of two segments pass within `reach`, if they do.
#[inline]
pub(super) fn passing([a, b]: [&Vec3; 2], [c, d]: [&Vec3; 2], reach: f64) -> Option<Passing> {
    let ours = b - a;
    let theirs = d - c;
    let offset = c - a;
    let normal = ours.cross(&theirs);
    let square = normal.norm_squared();
    let share = offset.cross(&theirs).dot(&normal);
    if !(0.0 < share && share < square) {
        return None;
    }
    // At a shallow angle the share is far out, so the place on the other segment is found from this one.
    let here = a + ours * (share / square);
    let gap = beside(&here, [c, d], reach)?;
    let sine = (square / (ours.norm_squared() * theirs.norm_squared())).sqrt();
    Some(Passing { at: here + (foot(&here, [c, d]) - here) * 0.5, gap, sine })
}
