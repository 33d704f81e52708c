//! A ray that meets nothing by accident.

use super::flat::Flat;
use super::ids::PointId;
use super::kernel::Kernel;
use super::linear::{Axes, cross, dot, rows, unit};
use super::number::{DoubleDouble, EPSILON, Filtered, Number, SAFETY, Short, UNDERFLOW, decide};
use super::perturbation::Generic;
use super::plane::Plane;
use super::point::{Point, Points};
use super::sign::Sign;

/// A ray within a flat, from a generic point of a convex piece, towards lower values of an axis.
///
/// The ray leaves the piece's hyperplane, and its start is generic within that; so it passes through no hinge
/// of anything.
pub(crate) struct Ray<'a, const D: usize> {
    kernel: &'a Kernel<D>,
    flat: Flat<D>,
    start: Generic<D>,
    /// The coordinates that stay fixed along the ray: a chart of the piece.
    across: Axes,
    /// The coordinate that falls.
    along: usize,
    /// The sign along it of the cross product in `direction`.
    rise: Sign,
    filtered_direction: [Filtered; D],
}

impl<'a, const D: usize> Ray<'a, D> {
    pub(crate) fn new(kernel: &'a Kernel<D>, flat: &Flat<D>, plane: Plane, start: Generic<D>) -> Self {
        // The first axis is best: points are ordered along it, so what a ray meets there comes earlier.
        let (chart, _) = kernel.best_chart(flat);
        let mut choices = chart.map(|along| (along, chart.without(Axes::only(along))));
        let (along, across) = choices
            .find(|&(_, across)| kernel.is_chart(&flat.on(plane), across))
            .expect("some axis leaves the hyperplane");
        Self::along(kernel, flat, start, along, across)
    }

    /// From a point that is generic in the whole space.
    pub(crate) fn through_space(kernel: &'a Kernel<D>, start: Generic<D>) -> Self {
        Self::down(kernel, 0, start)
    }

    /// Along any axis, from a point that is generic across that.
    pub(crate) fn down(kernel: &'a Kernel<D>, axis: usize, start: Generic<D>) -> Self {
        Self::along(kernel, &Flat::SPACE, start, axis, Axes::all(D).without(Axes::only(axis)))
    }

    fn along(kernel: &'a Kernel<D>, flat: &Flat<D>, start: Generic<D>, along: usize, across: Axes) -> Self {
        let mut ray = Self {
            kernel,
            flat: *flat,
            start,
            across,
            along,
            rise: Sign::Negative,
            filtered_direction: [Filtered::ZERO; D],
        };
        ray.rise = decide!(Filtered, Short, DoubleDouble<D> => |T| ray.direction::<T<D>>()[along].sign());
        ray.filtered_direction = ray.direction();
        ray
    }

    /// The axis along which the ray falls.
    pub(crate) fn axis(&self) -> usize {
        self.along
    }

    /// The nearest coordinates of its start.
    pub(crate) fn start(&self) -> &[f64; D] {
        &self.start.near().at
    }

    /// Its direction, with -1 along its axis, if that can be had to within a few ulps.
    pub(crate) fn approximate_direction(&self) -> Option<[f64; D]> {
        let direction = self.direction::<DoubleDouble<D>>();
        let fall = -(direction[self.along].high + direction[self.along].low);
        direction
            .iter()
            .all(|x| x.error() < EPSILON * fall)
            .then(|| direction.map(|x| (x.high + x.low) / fall))
    }

    /// A box of nearest coordinates that holds the ray.
    pub(crate) fn bounds(&self) -> ([f64; D], [f64; D]) {
        let start = self.start.near().at;
        let mut low = [f64::NEG_INFINITY; D];
        let mut high = [f64::INFINITY; D];
        self.across.for_each(|axis| (low[axis], high[axis]) = (start[axis], start[axis]));
        high[self.along] = start[self.along];
        (low, high)
    }

    /// If the ray meets the hyperplane, the side that it comes from.
    pub(crate) fn approach(&self, plane: Plane) -> Option<Sign> {
        let hyperplane = self.kernel.hyperplane(plane);
        let side = self.start.sign(|corner| self.kernel.side(&hyperplane, corner));
        (side * self.heading(plane)).is_negative().then_some(side)
    }

    /// The side of a hyperplane that it runs towards.
    pub(crate) fn heading(&self, plane: Plane) -> Sign {
        let filtered = dot(&self.kernel.filtered_normal(plane), &self.filtered_direction).sign();
        filtered.unwrap_or_else(|| decide!(Short, DoubleDouble<D> => |T| self.rate::<T<D>>(plane).sign()))
    }

    /// Whether it meets `first` strictly before `second`. It must meet both.
    pub(crate) fn meets_sooner(&self, first: Plane, second: Plane) -> bool {
        let lead = |corner: &Point<D>| decide!(Filtered, Short, DoubleDouble<D> => |T| self.lead::<T<D>>(corner, first, second));
        first != second && self.start.sign(lead).is_positive()
    }

    /// A value of its axis that is not above the place where it meets the hyperplane.
    pub(crate) fn reach(&self, plane: Plane) -> f64 {
        let (height, weight) = self.height::<Filtered>(self.start.near(), plane);
        let drop = height.mul(&self.filtered_direction[self.along]);
        let divisor = weight.mul(&self.rate(plane));
        let least = divisor.value.abs() - divisor.error * SAFETY;
        let start = self.start.near().at[self.along];
        let reach = start - ((drop.value.abs() + drop.error) / least + 2.0 * EPSILON * start.abs()) * SAFETY;
        if least > 0.0 && reach.is_finite() { reach - UNDERFLOW } else { f64::NEG_INFINITY }
    }

    /// Whether the line of the ray passes through a simplex of one dimension less than the flat.
    #[inline]
    pub(crate) fn threads(&self, points: &Points<D>, corners: &[PointId]) -> bool {
        let simplex: [_; D] = std::array::from_fn(|i| &points[corners[i.min(corners.len() - 1)]]);
        self.kernel.shadow_holds(&simplex[..corners.len()], &self.start, self.across)
    }

    fn direction<T: Number>(&self) -> [T; D] {
        let planes = self.flat.planes();
        let row = |i: usize| match i.checked_sub(planes.len()).and_then(|i| self.across.into_iter().nth(i)) {
            Some(axis) => unit(axis),
            None => self.kernel.normal(planes[i]),
        };
        cross::<T, D>(&rows(D - 1, row)).map(|x| x.negated_if(self.rise.is_positive()))
    }

    /// How fast the height over a hyperplane grows along the ray.
    fn rate<T: Number>(&self, plane: Plane) -> T {
        dot(&self.kernel.normal(plane), &self.direction())
    }

    /// The height of a point over a hyperplane, as a fraction.
    fn height<T: Number>(&self, point: &Point<D>, plane: Plane) -> (T, T) {
        let point = self.kernel.homogeneous::<T>(point);
        (self.kernel.height(&point, plane).negated_if(plane.is_flipped()), point.weight)
    }

    /// The sign of `t(second) - t(first)`, where a ray from `start` meets each at `t = -height / rate`.
    fn lead<T: Number>(&self, start: &Point<D>, first: Plane, second: Plane) -> Option<Sign> {
        let (height1, weight) = self.height::<T>(start, first);
        let (height2, _) = self.height::<T>(start, second);
        let rate1 = self.rate::<T>(first);
        let rate2 = self.rate::<T>(second);
        Some(
            height1.mul(&rate2).sub(&height2.mul(&rate1)).sign()?
                * weight.sign()?
                * rate1.sign()?
                * rate2.sign()?,
        )
    }
}
