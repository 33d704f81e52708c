//! Flats, their orientation, and the turn between hyperplanes.

use super::kernel::Kernel;
use super::linear::{Axes, completed, rows, zeros};
use super::number::{DoubleDouble, Filtered, Number, Short, decide};
use super::plane::{NORMAL_ERROR, Plane};
use super::point::Point;
use super::sign::Sign;

/// An affine subspace: the intersection of some independent hyperplanes.
///
/// A *chart* of a flat is a set of axes whose coordinates identify its points. The lexicographically
/// first chart gives the flat its *canonical orientation*, which so depends on the flat alone, not
/// on how it was found; a line's is that of lexicographic order. Each hyperplane here faces so that
/// the normals, followed by a canonical frame, are a positive frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flat<const D: usize> {
    planes: [Plane; D],
    count: usize,
}

impl<const D: usize> Flat<D> {
    pub(crate) const SPACE: Self = Self { planes: [Plane::NONE; D], count: 0 };

    #[inline]
    pub(crate) fn dimension(&self) -> usize {
        D - self.count
    }

    /// Whether a hyperplane is one of those that it is made of.
    #[inline]
    pub(crate) fn is_on(&self, plane: Plane) -> bool {
        self.planes().iter().any(|own| own.unsigned() == plane.unsigned())
    }

    /// The part of this flat on a hyperplane that [`Kernel::facing`] has turned the right way.
    #[inline]
    pub(crate) fn on(self, plane: Plane) -> Self {
        debug_assert!(self.count < D);
        // A store at a varying place would stall the copy that follows it.
        let planes = std::array::from_fn(|i| if i == self.count { plane } else { self.planes[i] });
        Self { planes, count: self.count + 1 }
    }

    #[inline]
    pub(super) fn planes(&self) -> &[Plane] {
        &self.planes[..self.count]
    }
}

impl<const D: usize> Kernel<D> {
    /// `plane`, facing so that its normal followed by a canonical frame of `flat.on(plane)` is a
    /// canonical frame of `flat`; or `None` if it is parallel to `flat`.
    ///
    /// The normals that this returns fill a half-space, as lexicographic signs are convex.
    pub(crate) fn facing(&self, flat: &Flat<D>, plane: Plane) -> Option<Plane> {
        let sign = self.orientation(&flat.on(plane));
        (!sign.is_zero()).then(|| plane.flipped_if(sign.is_negative()))
    }

    /// Positive if, around the hinge that two hyperplanes share within `flat`, the normal of `to`
    /// is less than a half turn anticlockwise from that of `from`.
    #[inline]
    pub(crate) fn turn(&self, flat: &Flat<D>, from: Plane, to: Plane) -> Sign {
        self.orientation(&flat.on(from).on(to))
    }

    pub(crate) fn are_parallel(&self, a: Plane, b: Plane) -> bool {
        self.turn(&Flat::SPACE, a, b).is_zero()
    }

    /// The point where a line crosses a hyperplane that is not parallel to it.
    #[inline]
    pub(crate) fn crossing(&self, line: &Flat<D>, plane: Plane) -> Point<D> {
        debug_assert_eq!(line.dimension(), 1);
        self.meet(line.on(plane).planes)
    }

    /// The sign of the normals followed by a canonical frame, or zero if they are dependent.
    #[inline]
    fn orientation(&self, flat: &Flat<D>) -> Sign {
        // The same code twice, so that the two common sizes are unrolled.
        let sign = match flat.count {
            2 => self.first_chart_sign(&flat.planes[..2]),
            3 if D >= 3 => self.first_chart_sign(&flat.planes[..3]),
            _ => None,
        };
        sign.unwrap_or_else(|| self.close_orientation(flat.planes()))
    }

    /// No entry of a scaled normal exceeds 2, so each of the `m!` terms of a minor is at most `2ᵐ`,
    /// and is wrong by less than `2m NORMAL_ERROR` of that.
    #[inline(always)]
    fn first_chart_sign(&self, planes: &[Plane]) -> Option<Sign> {
        let m = planes.len();
        let mut normals = zeros::<f64, D>();
        for i in 0..m {
            normals[i] = self.scaled_normal(planes[i]);
        }
        let error = NORMAL_ERROR * ((2 * m * (1..m + 1).product::<usize>()) << m) as f64;
        Sign::within(completed(&normals[..m], Axes::all(D - m)), error)
    }

    #[inline(never)]
    fn close_orientation(&self, planes: &[Plane]) -> Sign {
        let normals = rows(planes.len(), |i| self.filtered_normal(planes[i]));
        // An axis that all are parallel to is in every chart.
        let is_parallel =
            |axis: &usize| normals[..planes.len()].iter().all(|normal| normal[*axis].value == 0.0);
        let free = Axes::all(D).filter(is_parallel).fold(Axes::NONE, Axes::with);
        let charts = Axes::subsets::<D>(D - planes.len()).filter(|&axes| free.without(axes) == Axes::NONE);
        Sign::leading(charts.map(|axes| {
            completed(&normals[..planes.len()], axes)
                .sign()
                .unwrap_or_else(|| self.close_chart_sign(planes, axes))
        }))
    }

    #[inline(never)]
    fn close_chart_sign(&self, planes: &[Plane], axes: Axes) -> Sign {
        let repeats = |i: usize| planes[..i].iter().any(|other| other.unsigned() == planes[i].unsigned());
        if (1..planes.len()).any(repeats) {
            return Sign::Zero;
        }
        decide!(Short, DoubleDouble<D> => |T| self.chart_sign_in::<T<D>>(planes, axes))
    }

    /// Whether the coordinates along some axes identify the points of a flat.
    pub(super) fn is_chart(&self, flat: &Flat<D>, axes: Axes) -> bool {
        let filtered =
            completed(&rows(flat.count, |i| self.filtered_normal(flat.planes[i]))[..flat.count], axes).sign();
        !filtered.unwrap_or_else(|| self.close_chart_sign(flat.planes(), axes)).is_zero()
    }

    /// How `axes` orient the intersection of `planes`; zero if they are no chart of it.
    pub(super) fn chart_sign_in<T: Number>(&self, planes: &[Plane], axes: Axes) -> Option<Sign> {
        completed::<T, D>(&rows(planes.len(), |i| self.normal(planes[i]))[..planes.len()], axes).sign()
    }

    /// The least distorted chart, and whether it has the canonical orientation.
    pub(super) fn best_chart(&self, flat: &Flat<D>) -> (Axes, Sign) {
        if flat.count == 0 {
            return (Axes::all(D), Sign::Positive);
        }
        let normals: [[Filtered; D]; D] = rows(flat.count, |i| self.filtered_normal(flat.planes[i]));
        let mut best = (f64::NEG_INFINITY, Axes::NONE, Sign::Zero);
        for axes in Axes::subsets::<D>(flat.dimension()) {
            let size = completed(&normals[..flat.count], axes);
            if size.value.abs() > best.0 {
                let sign = size.sign().unwrap_or_else(|| self.close_chart_sign(flat.planes(), axes));
                if !sign.is_zero() {
                    best = (size.value.abs(), axes, sign);
                }
            }
        }
        (best.1, best.2)
    }
}
