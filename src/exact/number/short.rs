//! Exact arithmetic for as long as one `f64` holds the result: the ties of grids and lattices.

use super::arithmetic::{Number, UNDERFLOW};
use super::coefficient::Coefficient;
use super::double_double::two_sum;
use crate::exact::sign::Sign;

/// A product under this has not overflowed, and nor will a sum of two.
const OVERFLOW: f64 = 1e290;

/// The number itself, or NaN once anything has been rounded.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Short(f64);

/// How many of the 53 bits are needed to write a number.
#[inline(always)]
pub(crate) fn width(x: f64) -> u32 {
    53 - (x.to_bits() | 1 << 52).trailing_zeros()
}

impl Number for Short {
    const ZERO: Self = Self(0.0);

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self(value)
    }

    #[inline(always)]
    fn of_coefficient(value: &Coefficient) -> Self {
        Self(if value.is_short { value.high } else { f64::NAN })
    }

    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        let (sum, lost) = two_sum(self.0, other.0);
        Self(if lost == 0.0 { sum } else { f64::NAN })
    }

    /// A product is no wider than its factors together, but it may underflow or overflow.
    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        let product = self.0 * other.0;
        let fits = (width(self.0) + width(other.0) <= f64::MANTISSA_DIGITS)
            & (product.abs() > UNDERFLOW)
            & (product.abs() < OVERFLOW);
        Self(if fits | (self.0 == 0.0) | (other.0 == 0.0) { product } else { f64::NAN })
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        Self(-self.0)
    }

    #[inline(always)]
    fn sign(&self) -> Option<Sign> {
        Sign::within(self.0, 0.0)
    }
}

impl Short {
    pub(crate) fn value(self) -> f64 {
        self.0
    }

    /// The `f64` nearest to the quotient, which is what division gives, and whether it is known exact.
    #[inline(always)]
    pub(crate) fn nearest_quotient(self, divisor: Self) -> Option<(f64, bool)> {
        let quotient = self.0 / divisor.0;
        quotient.is_finite().then(|| (quotient, Self(quotient).mul(&divisor).0 == self.0))
    }
}
