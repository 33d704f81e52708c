//! Hyperplanes with a margin: the cheapest way to show that things are apart.

use std::array;

use crate::exact::kernel::Kernel;
use crate::exact::linear::dot;
use crate::exact::plane::FilteredPlane;
use crate::exact::predicates::HEIGHT_FLOOR;

/// The points that are within a margin of a hyperplane, and a few more.
///
/// It compares `n · p` with `n · a`, for an anchor `a`. With `u = EPSILON / 2`, and in units of the
/// 1-norm of `n` times the largest coordinate: each product is wrong by `D u`, the limits and the rounding
/// of `p` cost `u` each, and the error of the normal `2 NORMAL_ERROR`. That is `TERM_ERROR`, which is
/// doubled to cover products of errors. So it serves for any point in the box round the input.
pub(crate) struct SeparatingSlab<const D: usize> {
    normal: [f64; D],
    low: f64,
    high: f64,
}

impl<const D: usize> Kernel<D> {
    /// Through a vertex. The normal is a scaled one, or has no entry that was rounded more than once.
    #[inline(always)]
    pub(crate) fn slab(&self, normal: &[f64; D], vertex: &[f64; D], margin: f64) -> SeparatingSlab<D> {
        let length = normal[1..].iter().fold(normal[0].abs(), |sum, x| sum + x.abs());
        let width = length * (margin + 2.0 * FilteredPlane::<D>::TERM_ERROR * self.largest) + HEIGHT_FLOOR;
        let level = dot(normal, vertex);
        SeparatingSlab { normal: *normal, low: level - width, high: level + width }
    }

    /// Through two vertices, and along all the axes but those of a chart. Left, in the chart, is above.
    #[inline(always)]
    pub(crate) fn slab_along(
        &self,
        [from, to]: [&[f64; D]; 2],
        [x, y]: [usize; 2],
        margin: f64,
    ) -> SeparatingSlab<D> {
        let for_x = from[y] - to[y];
        let for_y = to[x] - from[x];
        let normal = array::from_fn(|axis| {
            if axis == x {
                for_x
            } else if axis == y {
                for_y
            } else {
                0.0
            }
        });
        self.slab(&normal, from, margin)
    }
}

/// On which side a point is certainly beyond the margin, if on either. Flags combine without a branch.
#[derive(Clone, Copy)]
pub(crate) struct Clearance {
    pub(crate) is_above: bool,
    pub(crate) is_below: bool,
}

impl<const D: usize> SeparatingSlab<D> {
    #[inline(always)]
    pub(crate) fn clears(&self, at: &[f64; D]) -> Clearance {
        let level = dot(&self.normal, at);
        Clearance { is_above: level > self.high, is_below: level < self.low }
    }

    /// Whether no point of a box is within both this and another, each with a margin of
    /// [`round_off`](crate::exact::round_off) to spare. Such a point is within any combination of them, and those
    /// along an axis are tried.
    #[inline]
    pub(crate) fn meets_outside(&self, other: &Self, low: &[f64; D], high: &[f64; D]) -> bool {
        (0..D).any(|axis| {
            let (ours, theirs) = (other.normal[axis], -self.normal[axis]);
            let level = ours * (self.low + self.high) + theirs * (other.low + other.high);
            let width = ours.abs() * (self.high - self.low) + theirs.abs() * (other.high - other.low);
            let both = Self {
                normal: array::from_fn(|a| ours * self.normal[a] + theirs * other.normal[a]),
                low: 0.5 * (level - width) - HEIGHT_FLOOR,
                high: 0.5 * (level + width) + HEIGHT_FLOOR,
            };
            let Clearance { is_above, is_below } = both.clears_box(low, high);
            is_above | is_below
        })
    }

    /// On which side all of a box is certainly beyond the margin, if on either.
    #[inline(always)]
    pub(crate) fn clears_box(&self, low: &[f64; D], high: &[f64; D]) -> Clearance {
        let (mut least, mut most) = (0.0, 0.0);
        for axis in 0..D {
            let [a, b] = [low, high].map(|corner| self.normal[axis] * corner[axis]);
            (least, most) = (least + if a < b { a } else { b }, most + if a > b { a } else { b });
        }
        Clearance { is_above: least > self.high, is_below: most < self.low }
    }
}
