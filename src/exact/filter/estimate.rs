//! A filter for points that may never be needed: coordinates with an error bound, and no recipe.

use crate::exact::number::{EPSILON, SAFETY, UNDERFLOW};
use crate::exact::plane::FilteredPlane;
use crate::exact::sign::Sign;

/// A point that is within `error` of `at` along each axis, besides the rounding of `at` to nearest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate<const D: usize> {
    pub(crate) at: [f64; D],
    error: f64,
}

impl<const D: usize> Estimate<D> {
    /// Of a point with these nearest coordinates.
    #[inline]
    pub(crate) fn of(at: [f64; D]) -> Self {
        Self { at, error: 0.0 }
    }

    /// Whether it has lost a third of its digits.
    #[inline]
    pub(crate) fn is_rough(&self) -> bool {
        self.at.iter().all(|x| self.error > 1e-11 * x.abs())
    }

    /// The mean of some points. Its error also covers the way to their hyperplane, if they have one, along the axis
    /// that is steepest to it: at most `D` times the error along the others.
    pub(crate) fn middle<'a>(points: impl ExactSizeIterator<Item = &'a Self> + Clone) -> Self {
        let count = points.len() as f64;
        let at = std::array::from_fn(|axis| points.clone().map(|point| point.at[axis]).sum::<f64>() / count);
        let error = |point: &Self| {
            point.at.iter().fold(0.0, |most: f64, x| most.max(x.abs())) * EPSILON * (count + 2.0)
                + point.error
        };
        Self { at, error: (D + 1) as f64 * points.map(error).fold(UNDERFLOW, f64::max) }
    }

    /// The low and the high corner of a box that holds the point.
    pub(crate) fn enclosure(&self) -> [[f64; D]; 2] {
        let error = |x: f64| self.error + EPSILON * x.abs();
        [self.at.map(|x| (x - error(x)).next_down()), self.at.map(|x| (x + error(x)).next_up())]
    }

    /// Above the point along an axis, and as estimated along the others.
    pub(crate) fn top(&self, axis: usize) -> [f64; D] {
        std::array::from_fn(|a| self.at[a] + f64::from(a == axis) * self.error)
    }
}

impl<const D: usize> FilteredPlane<D> {
    /// The height of a point along the scaled normal, whose entries are at most 2, and a bound on its error.
    #[inline]
    pub(crate) fn height_of(&self, point: &Estimate<D>) -> (f64, f64) {
        let (height, error) = self.height(&point.at);
        (height, error + (2 * D) as f64 * SAFETY * point.error)
    }

    /// The side of a point, if `f64` shows it to be on one.
    #[inline]
    pub(crate) fn side_of(&self, point: &Estimate<D>) -> Option<Sign> {
        let (height, error) = self.height_of(point);
        Sign::within(height, error)
    }

    /// Where it crosses the segment between two points on its opposite sides.
    ///
    /// That is at the share `h / (h - g)` of the way, for heights `h` and `g` of opposite signs. Their errors move
    /// the share by at most their sum over the computed `|h - g|`, and both it and the estimate are from 0 to 1.
    #[inline]
    #[expect(clippy::manual_clamp, reason = "a NaN must become 0")]
    pub(crate) fn crossing(&self, [from, to]: [&Estimate<D>; 2]) -> Estimate<D> {
        let [(h, h_error), (g, g_error)] = [self.height_of(from), self.height_of(to)];
        let share = (h / (h - g)).max(0.0).min(1.0);
        let doubt = ((h_error + g_error) / (h - g).abs()).min(1.0);
        let mut length: f64 = 0.0;
        let mut size: f64 = 0.0;
        let at = std::array::from_fn(|axis| {
            let step = to.at[axis] - from.at[axis];
            length = length.max(step.abs());
            size = size.max(from.at[axis].abs());
            from.at[axis] + share * step
        });
        let error = from.error.max(to.error) + doubt * length + 4.0 * EPSILON * (size + length);
        Estimate { at, error: error * SAFETY + UNDERFLOW }
    }
}
