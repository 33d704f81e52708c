//! The side of a point of a hyperplane, and the order of points.

use std::cmp::Ordering;

use super::kernel::Kernel;
use super::linear::{between, dot};
use super::number::{DoubleDouble, EPSILON, Number, Short, decide};
use super::plane::{FilteredPlane, Hyperplane, NORMAL_ERROR, Plane};
use super::point::{Point, Recipe};
use super::sign::Sign;

/// More than `NORMAL_FLOOR` times the longest distance times the highest dimension, plus underflow.
pub(super) const HEIGHT_FLOOR: f64 = 1e-118;

impl<const D: usize> FilteredPlane<D> {
    pub(super) const TERM_ERROR: f64 = 2.0 * NORMAL_ERROR + (D + 1) as f64 * EPSILON;

    /// The side of a point whose nearest coordinates are `at`, if `f64` shows it to be on one.
    #[inline]
    pub(crate) fn clear_side(&self, at: &[f64; D]) -> Option<Sign> {
        let (height, error) = self.height(at);
        (height.abs() > error).then_some(if height > 0.0 { Sign::Positive } else { Sign::Negative })
    }

    /// The height of such a point, and a bound on its error.
    ///
    /// The height is `Σ nᵢ (pᵢ - aᵢ)`. With `u = EPSILON / 2`, term `i` is wrong by at most `u |nᵢ pᵢ|` from the
    /// rounding of the point, by as much and `u` of itself from that of the anchor, and relatively by `NORMAL_ERROR`
    /// from the normal and `(D + 1) u` from the difference, the product and the sums. There is half as much again
    /// here, or more, which covers the products of errors and the rounding of the bound.
    #[inline(always)]
    pub(super) fn height(&self, at: &[f64; D]) -> (f64, f64) {
        let mut height = 0.0;
        let mut terms = 0.0;
        let mut reach = 0.0;
        for ((normal, at), anchor) in self.normal.iter().zip(at).zip(&self.anchor) {
            let term = normal * (at - anchor);
            height += term;
            terms += term.abs();
            reach += (normal * at).abs();
        }
        (height, Self::TERM_ERROR * terms + 1.5 * EPSILON * reach + HEIGHT_FLOOR)
    }
}

impl<const D: usize> Kernel<D> {
    /// The side of the hyperplane that the point is on.
    #[inline]
    pub(crate) fn side(&self, hyperplane: &Hyperplane<D>, point: &Point<D>) -> Sign {
        hyperplane.clear_side(&point.at).unwrap_or_else(|| self.close_side(hyperplane, point))
    }

    /// The side of a [corner](Self::corner). In space its coordinates may show a tie; above that, rounding them costs more
    /// than the sign does.
    pub(crate) fn side_of_corner(&self, hyperplane: &Hyperplane<D>, through: &[Plane]) -> Sign {
        if const { D <= 3 } {
            return self.side(hyperplane, &self.corner(through));
        }
        let mut planes = self.basis(through);
        planes.sort_unstable();
        self.close_side(hyperplane, &Point { at: [f64::NAN; D], recipe: Recipe::Meet { exact: 0, planes } })
    }

    #[inline(never)]
    fn close_side(&self, hyperplane: &Hyperplane<D>, point: &Point<D>) -> Sign {
        let has_a_span = self.stated(hyperplane.plane).is_none();
        if hyperplane.holds_by_name(point) || (has_a_span && self.is_level_with_a_vertex(hyperplane, point)) {
            return Sign::Zero;
        }
        let side = if has_a_span && point.has_exact_coordinates() {
            let normal = || self.normal_of::<DoubleDouble<D>>(&hyperplane.span);
            let fine = (D == 3).then(|| dot(&normal(), &between(&hyperplane.anchor, &point.at)).sign());
            fine.flatten().unwrap_or_else(|| self.side_of_span(&hyperplane.span, &point.at))
        } else {
            let point = &point.simplified();
            let is_on_it = || const { D == 3 } && self.plainly_holds(hyperplane, point);
            let short = self.side_in::<Short>(hyperplane, point).or_else(|| is_on_it().then_some(Sign::Zero));
            short.unwrap_or_else(|| decide!(DoubleDouble<D> => |T| self.side_in::<T<D>>(hyperplane, point)))
        };
        side.negated_if(hyperplane.plane.is_flipped())
    }

    /// Whether the point differs from a vertex of the hyperplane only along axes that lie in it, as the last corner of
    /// the side of a prism does.
    #[inline]
    fn is_level_with_a_vertex(&self, hyperplane: &Hyperplane<D>, point: &Point<D>) -> bool {
        let Hyperplane { span, filtered, .. } = hyperplane;
        (0..D - usize::from(span.axis().is_some())).any(|i| {
            let vertex = self.vertex(span.vertex(i));
            (0..D).all(|a| filtered.normal[a] == 0.0 || (point.at[a] == vertex[a] && point.is_exact(a)))
        })
    }

    /// The side of the span or the equation, whichever way the hyperplane faces.
    #[inline(never)]
    pub(super) fn side_in<T: Number>(&self, hyperplane: &Hyperplane<D>, point: &Point<D>) -> Option<Sign> {
        let point = self.homogeneous::<T>(point);
        let height = match self.stated(hyperplane.plane) {
            Some(_) => self.height(&point, hyperplane.plane),
            None => point.height(&self.normal_of(&hyperplane.span), &hyperplane.anchor),
        };
        Some(height.sign()? * point.weight.sign()?)
    }

    /// The lexicographic order of two points, which is also their order along any line.
    #[inline]
    pub(crate) fn order(&self, p: &Point<D>, q: &Point<D>) -> Ordering {
        for axis in 0..D {
            let order = match p.at[axis].partial_cmp(&q.at[axis]) {
                Some(order) if order.is_ne() => order,
                _ if p.is_exact(axis) && q.is_exact(axis) => Ordering::Equal,
                _ if p.has_the_name_of(q) => return Ordering::Equal,
                _ if const { D == 3 } && p.at == q.at && self.are_plainly_equal(p, q) => {
                    return Ordering::Equal;
                }
                _ if const { D == 3 } && self.are_plumb(p, q, axis) => Ordering::Equal,
                _ if !self.stated.is_empty() && self.are_level(p, q, axis) => Ordering::Equal,
                _ if !self.stated.is_empty() && p.at == q.at && self.are_equal(p, q) => {
                    return Ordering::Equal;
                }
                _ => decide!(Short, DoubleDouble<D> => |T| self.order_in::<T<D>>(p, q, axis)).ordering(),
            };
            if order.is_ne() {
                return order;
            }
        }
        Ordering::Equal
    }

    /// Whether two points are built on one hyperplane across an axis.
    fn are_level(&self, p: &Point<D>, q: &Point<D>, axis: usize) -> bool {
        let (Recipe::Meet { planes: ours, .. }, Recipe::Meet { planes, .. }) = (&p.recipe, &q.recipe) else {
            return false;
        };
        planes.iter().any(|plane| ours.contains(plane) && self.axis_across(*plane) == Some(axis))
    }

    /// Whether one point lies on all that the other is built on. That takes one construction, and an order two for
    /// each axis.
    #[inline(never)]
    fn are_equal(&self, p: &Point<D>, q: &Point<D>) -> bool {
        let (point, planes) = match (&p.recipe, &q.recipe) {
            (_, Recipe::Meet { planes, .. }) => (p, planes),
            (Recipe::Meet { planes, .. }, _) => (q, planes),
            _ => return false,
        };
        decide!(Short => |T| {
            let exact = self.homogeneous::<T<D>>(&point.simplified());
            let mut others = planes.iter().filter(|&&plane| !self.hyperplane(plane).holds_by_name(point));
            others.try_fold(true, |all, &plane| Some(all && self.height(&exact, plane).sign()?.is_zero()))
        })
    }

    /// The sign of `p - q` along an axis.
    #[inline(never)]
    pub(super) fn order_in<T: Number>(&self, p: &Point<D>, q: &Point<D>, axis: usize) -> Option<Sign> {
        let p = self.homogeneous::<T>(p);
        p.weight.sign()?;
        let q = self.homogeneous::<T>(q);
        let gap = p.beyond(q.origin[axis], axis).mul(&q.weight).sub(&q.offset[axis].mul(&p.weight));
        Some(gap.sign()? * p.weight.sign()? * q.weight.sign()?)
    }
}
