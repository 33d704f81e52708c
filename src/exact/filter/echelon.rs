//! A filter for the hyperplanes within one flat: their normals, as seen in its canonical chart.
//!
//! It answers what [`Kernel::facing`] and [`Kernel::turn`] do, in a few steps for each, and asks them if in doubt.

use smallvec::SmallVec;

use crate::exact::flat::Flat;
use crate::exact::kernel::Kernel;
use crate::exact::linear::Axes;
use crate::exact::number::{Filtered, Number};
use crate::exact::plane::Plane;
use crate::exact::sign::Sign;

/// The normals of a flat, in echelon form from the last axis down. The axes without a pivot are its canonical chart.
pub(crate) struct Echelon<'a, const D: usize> {
    kernel: &'a Kernel<D>,
    flat: Flat<D>,
    /// Each with its pivot, where it is 1. After that it is 0.
    rows: [(usize, [Filtered; D]); D],
    /// Empty if `f64` could not tell.
    chart: Axes,
}

/// A hyperplane, and its normal less any part across a flat.
#[derive(Clone, Copy)]
pub(crate) struct Slope<const D: usize> {
    pub(crate) plane: Plane,
    normal: [Filtered; D],
}

/// The last axis of a chart along which a normal is not zero, and how that orients what is left of the chart.
/// The sign is zero if there is none.
#[inline(always)]
fn pivot<const D: usize>(chart: Axes, entry: impl Fn(usize) -> Filtered) -> Option<(usize, Sign)> {
    let mut place = chart.count();
    for axis in (0..D).rev().filter(|&axis| chart.has(axis)) {
        place -= 1;
        let sign = entry(axis).sign()?;
        if !sign.is_zero() {
            return Some((axis, sign.negated_if(place % 2 == 1)));
        }
    }
    (chart != Axes::NONE).then_some((0, Sign::Zero))
}

impl<'a, const D: usize> Echelon<'a, D> {
    pub(crate) fn new(kernel: &'a Kernel<D>, flat: &Flat<D>) -> Self {
        let mut echelon =
            Self { kernel, flat: *flat, rows: [(0, [Filtered::ZERO; D]); D], chart: Axes::all(D) };
        for (i, &plane) in flat.planes().iter().enumerate() {
            let normal = echelon.reduced(plane, i);
            let Some((axis, _)) = pivot::<D>(echelon.chart, |axis| normal[axis]) else {
                echelon.chart = Axes::NONE;
                break;
            };
            echelon.set(i, axis, &normal);
        }
        echelon
    }

    #[inline(always)]
    fn set(&mut self, row: usize, pivot: usize, normal: &[Filtered; D]) {
        let inverse = normal[pivot].inverse();
        self.chart = self.chart.without(Axes::only(pivot));
        self.rows[row] = (pivot, normal.map(|x| x.mul(&inverse)));
    }

    /// A normal, less multiples of so many rows. Only its entries in the chart mean anything.
    #[inline(always)]
    fn reduced(&self, plane: Plane, rows: usize) -> [Filtered; D] {
        let mut normal = self.kernel.filtered_normal(plane);
        for (pivot, row) in &self.rows[..rows] {
            let share = normal[*pivot % D];
            if share.value != 0.0 || share.error != 0.0 {
                (0..D).for_each(|axis| normal[axis] = normal[axis].sub(&share.mul(&row[axis])));
            }
        }
        normal
    }

    #[inline]
    pub(crate) fn slope(&self, plane: Plane) -> Slope<D> {
        Slope { plane, normal: self.reduced(plane, D - self.flat.dimension()) }
    }

    /// As [`Kernel::facing`].
    #[inline]
    pub(crate) fn facing(&self, plane: Plane) -> Option<Plane> {
        let Slope { normal, .. } = self.slope(plane);
        match pivot::<D>(self.chart, |axis| normal[axis]) {
            Some((_, sign)) => (!sign.is_zero()).then(|| plane.flipped_if(sign.is_negative())),
            None => self.kernel.facing(&self.flat, plane),
        }
    }

    /// As [`Kernel::turn`]. Both must be [`facing`](Self::facing).
    #[inline]
    pub(crate) fn turn(&self, from: &Slope<D>, to: &Slope<D>) -> Sign {
        let filtered = pivot::<D>(self.chart, |axis| from.normal[axis]).and_then(|(j, _)| {
            let [a, b] = [from.normal, to.normal];
            let is_negative = a[j % D].value < 0.0;
            let entry = |axis: usize| b[axis].mul(&a[j % D]).sub(&a[axis].mul(&b[j % D]));
            Some(pivot::<D>(self.chart.without(Axes::only(j)), entry)?.1.negated_if(is_negative))
        });
        filtered.unwrap_or_else(|| self.kernel.turn(&self.flat, from.plane, to.plane))
    }
}

impl<const D: usize> Kernel<D> {
    /// Up to so many of some hyperplanes, whose normals `f64` shows to be independent.
    pub(crate) fn plainly_independent(
        &self,
        planes: impl Iterator<Item = Plane>,
        most: usize,
    ) -> SmallVec<[Plane; 8]> {
        let mut basis = SmallVec::new();
        let mut echelon = Echelon::new(self, &Flat::SPACE);
        for plane in planes {
            if basis.len() == most {
                break;
            }
            let normal = echelon.reduced(plane, basis.len());
            let is_clear = |axis: &usize| normal[*axis].sign().is_some_and(|sign| !sign.is_zero());
            let size = |axis: &usize| normal[*axis].value.abs().to_bits();
            if let Some(axis) = echelon.chart.filter(is_clear).max_by_key(size) {
                echelon.set(basis.len(), axis, &normal);
                basis.push(plane);
            }
        }
        basis
    }

    /// `D` independent ones among some hyperplanes that meet in one point. It does not depend on their order.
    pub(crate) fn basis(&self, planes: &[Plane]) -> [Plane; D] {
        let mut sorted = SmallVec::<[Plane; 16]>::from_iter(planes.iter().map(|plane| plane.unsigned()));
        sorted.sort_unstable();
        if let Ok(all) = sorted[..].try_into() {
            return all;
        }
        if let Ok(basis) = self.plainly_independent(sorted.iter().copied(), D)[..].try_into() {
            return basis;
        }
        let narrow = |flat: Flat<D>, &plane: &Plane| match flat.dimension() {
            0 => flat,
            _ => self.facing(&flat, plane).map_or(flat, |plane| flat.on(plane)),
        };
        let point = sorted.iter().fold(Flat::SPACE, narrow);
        std::array::from_fn(|i| point.planes()[i].unsigned())
    }
}
