//! The answer of a predicate.

use std::cmp::Ordering;
use std::ops::{Mul, Neg};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(i8)]
pub(crate) enum Sign {
    Negative = -1,
    Zero = 0,
    Positive = 1,
}

impl Sign {
    #[inline]
    pub(crate) fn of(value: f64) -> Self {
        Self::from_int(i8::from(value > 0.0) - i8::from(value < 0.0))
    }

    /// The sign of a number within `error` of `value`, if that settles it. NaN settles nothing.
    #[inline]
    pub(super) fn within(value: f64, error: f64) -> Option<Self> {
        (value.abs() > error || (value == 0.0 && error == 0.0)).then(|| Self::of(value))
    }

    #[inline]
    fn from_int(value: i8) -> Self {
        match value.cmp(&0) {
            Ordering::Less => Self::Negative,
            Ordering::Equal => Self::Zero,
            Ordering::Greater => Self::Positive,
        }
    }

    #[inline]
    pub(crate) fn is_zero(self) -> bool {
        self == Self::Zero
    }

    #[inline]
    pub(crate) fn is_positive(self) -> bool {
        self == Self::Positive
    }

    #[inline]
    pub(crate) fn is_negative(self) -> bool {
        self == Self::Negative
    }

    #[inline]
    pub(crate) fn negated_if(self, negate: bool) -> Self {
        if negate { -self } else { self }
    }

    /// How a number of this sign compares with zero.
    #[inline]
    pub(crate) fn ordering(self) -> Ordering {
        (self as i8).cmp(&0)
    }

    /// The first sign that is not zero: that of `s₀ + ε s₁ + ε² s₂ + …` for a small enough ε.
    #[inline]
    pub(super) fn leading(mut signs: impl Iterator<Item = Self>) -> Self {
        signs.find(|sign| !sign.is_zero()).unwrap_or(Self::Zero)
    }
}

impl Neg for Sign {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::from_int(-(self as i8))
    }
}

impl Mul for Sign {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::from_int(self as i8 * other as i8)
    }
}
