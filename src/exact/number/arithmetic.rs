//! The arithmetic that formulas are written over.

use super::coefficient::Coefficient;
use crate::exact::sign::Sign;

/// Twice the unit round-off. A rounded result `r` is within `EPSILON / 2 * |r|` of the true one,
/// unless it underflows.
pub(crate) const EPSILON: f64 = f64::EPSILON;

/// More than all that one operation can lose to underflow, and yet not subnormal, which is slow.
pub(crate) const UNDERFLOW: f64 = 1e-290;

/// An error bound is itself a rounded sum of rounded products of positive terms. It is too small by
/// at most a relative `EPSILON / 2` for each step, and this factor covers millions of steps.
pub(crate) const SAFETY: f64 = 1.0 + 1e-9;

/// A real number, known exactly or to within a proven bound.
pub(crate) trait Number: Clone {
    const ZERO: Self;

    fn of(value: f64) -> Self;
    fn of_coefficient(value: &Coefficient) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn neg(&self) -> Self;

    /// `None` if the bound leaves it open, or after an overflow.
    fn sign(&self) -> Option<Sign>;

    #[inline(always)]
    fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    #[inline(always)]
    fn difference(a: f64, b: f64) -> Self {
        Self::of(a).sub(&Self::of(b))
    }

    #[inline(always)]
    fn negated_if(self, negate: bool) -> Self {
        if negate { self.neg() } else { self }
    }
}

/// Plain floating point, for formulas whose error is bounded apart. Alone, it settles nothing.
impl Number for f64 {
    const ZERO: Self = 0.0;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn of_coefficient(value: &Coefficient) -> Self {
        value.high
    }

    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        self * other
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        -self
    }

    fn sign(&self) -> Option<Sign> {
        None
    }
}
