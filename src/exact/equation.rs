//! Hyperplanes by their equations, in any number of dimensions.

use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::{RBig, Relaxed};

use super::number::{Dyadic, Number};

/// `a · x = b`, as the integers `a₁ … aₙ, b` with no common factor. Its positive side is where `a · x > b`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Equation(Box<[IBig]>);

impl Equation {
    pub(crate) fn new(mut row: Vec<IBig>) -> Self {
        let mut factor = UBig::ZERO;
        for entry in row.iter().filter(|entry| !entry.is_zero()) {
            factor = factor.gcd(entry.unsigned_abs());
            if factor.is_one() {
                return Self(row.into());
            }
        }
        if !factor.is_zero() {
            row.iter_mut().for_each(|entry| *entry /= &factor);
        }
        Self(row.into())
    }

    pub(crate) fn of_rationals(row: &[RBig]) -> Self {
        let multiple = |all: UBig, x: &RBig| x.denominator() / (&all).gcd(x.denominator()) * all;
        let scale = row.iter().fold(UBig::ONE, multiple);
        Self::new(row.iter().map(|x| x.numerator() * (&scale / x.denominator())).collect())
    }

    /// They must be finite.
    pub(crate) fn of_floats(normal: &[f64], offset: f64) -> Self {
        Self::of_dyadics(normal.iter().chain([&offset]).map(|&x| Dyadic::of(x)).collect())
    }

    pub(super) fn of_dyadics(row: Vec<Dyadic>) -> Self {
        let least = row.iter().filter(|x| !x.mantissa.is_zero()).map(|x| x.exponent).min().unwrap_or(0);
        Self::new(row.into_iter().map(|x| x.mantissa << (x.exponent - least).max(0) as usize).collect())
    }

    /// Where one coordinate has a value. It faces up that axis.
    pub(crate) fn across(dimension: usize, axis: usize, at: f64) -> Self {
        Self::of_floats(&Vec::from_iter((0..dimension).map(|a| f64::from(a == axis))), at)
    }

    pub(crate) fn across_at(dimension: usize, axis: usize, at: &Relaxed) -> Self {
        let entry = |a: usize| if a == axis { at.denominator().clone().into() } else { IBig::ZERO };
        Self::new((0..dimension).map(entry).chain([at.numerator().clone()]).collect())
    }

    /// The normal, and then the offset.
    pub(crate) fn row(&self) -> &[IBig] {
        &self.0
    }

    pub(crate) fn normal(&self) -> &[IBig] {
        &self.0[..self.0.len() - 1]
    }

    /// Whether its normal is zero, so that it is no hyperplane.
    pub(crate) fn is_void(&self) -> bool {
        self.normal().iter().all(IBig::is_zero)
    }

    /// Those of its longest entry.
    pub(crate) fn bits(&self) -> usize {
        self.0.iter().map(BitTest::bit_len).max().unwrap_or(0)
    }

    pub(crate) fn flipped_if(mut self, flip: bool) -> Self {
        if flip {
            self.0.iter_mut().for_each(|entry| *entry = -std::mem::take(entry));
        }
        self
    }

    /// Facing as [`Hyperplane::canonical`](super::Hyperplane::canonical) has it, and whether that turned it over.
    pub(crate) fn canonical(self) -> (Self, bool) {
        let last = self.normal().iter().rposition(|entry| !entry.is_zero()).unwrap_or(0);
        let turn = (self.0[last] < IBig::ZERO) != (last % 2 == 1);
        (self.flipped_if(turn), turn)
    }

    /// In a space with so many more axes before its own, and after them.
    pub(crate) fn padded(&self, before: usize, after: usize) -> Self {
        let zeros = |count| std::iter::repeat_n(IBig::ZERO, count);
        Self(
            zeros(before)
                .chain(self.normal().to_vec())
                .chain(zeros(after))
                .chain(self.0.last().cloned())
                .collect(),
        )
    }

    /// Its restriction to another hyperplane, in the coordinates that are left there without `axis`.
    pub(crate) fn on(&self, other: &Self, axis: usize) -> Self {
        let entry = |i: usize| &self.0[i] * &other.0[axis] - &other.0[i] * &self.0[axis];
        Self::new((0..self.0.len()).filter(|&i| i != axis).map(entry).collect())
            .flipped_if(other.0[axis] < IBig::ZERO)
    }
}
