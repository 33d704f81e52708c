//! The integers.

use std::fmt;

use dashu_int::IBig;

use super::ring::{Euclidean, Ring, ring};

/// The integers, of any size: arithmetic never wraps and never overflows.
///
/// Values of up to 128 bits do not allocate.
///
/// ```
/// use cochain::Z;
/// let big = Z::from(i64::MAX) + Z::from(1);
/// assert_eq!(big.to_string(), "9223372036854775808");
/// assert_eq!(big.to_i64(), None);
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Z(IBig);

impl Z {
    /// The value, if it fits.
    pub fn to_i64(&self) -> Option<i64> {
        i64::try_from(&self.0).ok()
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().value()
    }

    /// Its image in any ring.
    pub fn image<R: Ring>(&self) -> R {
        const RADIX: i64 = 1 << 62;
        match self.to_i64() {
            Some(small) => R::from_integer(small),
            None => {
                Self(&self.0 / RADIX).image::<R>() * R::from_integer(RADIX) + R::from_integer(&self.0 % RADIX)
            }
        }
    }
}

impl From<i64> for Z {
    fn from(n: i64) -> Self {
        Self(n.into())
    }
}

impl From<IBig> for Z {
    fn from(n: IBig) -> Self {
        Self(n)
    }
}

ring!(Z { integer: Self::from, add: |a, b| Self(a.0 + b.0), mul: |a, b| Self(a.0 * b.0) });

impl Euclidean for Z {
    /// Rounded towards zero; and zero for a divisor of zero.
    fn quotient(&self, divisor: &Self) -> Self {
        if divisor.0.is_zero() { Self::default() } else { Self(&self.0 / &divisor.0) }
    }

    fn canonical(self) -> Self {
        if self < Self::default() { -self } else { self }
    }
}

impl fmt::Display for Z {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Z {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
