//! The last tier: exact integers times powers of two.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_ratio::Relaxed;
use num_traits::Float;

use super::arithmetic::Number;
use super::coefficient::Coefficient;
use crate::exact::sign::Sign;

/// `mantissa * 2^exponent`.
#[derive(Clone, Debug)]
pub(crate) struct Dyadic {
    pub(crate) mantissa: IBig,
    pub(crate) exponent: isize,
}

impl Number for Dyadic {
    const ZERO: Self = Self { mantissa: IBig::ZERO, exponent: 0 };

    fn of(value: f64) -> Self {
        let (bits, exponent, sign) = value.integer_decode();
        if bits == 0 {
            return Self::ZERO;
        }
        let zeros = bits.trailing_zeros();
        let mantissa = (bits >> zeros) as i64 * i64::from(sign);
        Self { mantissa: mantissa.into(), exponent: isize::from(exponent) + zeros as isize }
    }

    fn of_coefficient(value: &Coefficient) -> Self {
        Self { mantissa: value.mantissa.clone(), exponent: value.exponent }
    }

    fn add(&self, other: &Self) -> Self {
        self.aligned(other, |a, b| a + b)
    }

    fn sub(&self, other: &Self) -> Self {
        self.aligned(other, |a, b| a - b)
    }

    fn mul(&self, other: &Self) -> Self {
        Self { mantissa: &self.mantissa * &other.mantissa, exponent: self.exponent + other.exponent }
    }

    fn neg(&self) -> Self {
        Self { mantissa: -&self.mantissa, exponent: self.exponent }
    }

    fn sign(&self) -> Option<Sign> {
        Some(match self.mantissa.sign() {
            _ if self.mantissa.is_zero() => Sign::Zero,
            dashu_int::Sign::Positive => Sign::Positive,
            dashu_int::Sign::Negative => Sign::Negative,
        })
    }
}

impl Dyadic {
    /// Combines the mantissas of two numbers, once they have one exponent. A zero takes that of the other.
    #[inline(always)]
    fn aligned(&self, other: &Self, combine: impl Fn(&IBig, &IBig) -> IBig) -> Self {
        let a = &self.mantissa;
        let b = &other.mantissa;
        let (mantissa, exponent) = match self.exponent - other.exponent {
            _ if a.is_zero() => (combine(a, b), other.exponent),
            gap if gap == 0 || b.is_zero() => (combine(a, b), self.exponent),
            gap @ 1.. => (combine(&(a << gap as usize), b), other.exponent),
            gap => (combine(a, &(b << gap.unsigned_abs())), self.exponent),
        };
        Self { mantissa, exponent }
    }

    pub(crate) fn power_of_two(exponent: isize) -> Self {
        Self { mantissa: IBig::ONE, exponent }
    }

    /// The least `e` with `|self| < 2^e`, unless it is zero.
    pub(crate) fn magnitude(&self) -> Option<isize> {
        (!self.mantissa.is_zero()).then(|| (&self.mantissa).unsigned_abs().bit_len() as isize + self.exponent)
    }

    pub(crate) fn to_coefficient(&self) -> Coefficient {
        let Self { mantissa, exponent } = self.clone();
        let high = self.approximate();
        if !high.is_finite() {
            return Coefficient { mantissa, exponent, high: f64::NAN, low: f64::NAN, is_short: false };
        }
        let rest = self.sub(&Self::of(high));
        Coefficient { mantissa, exponent, high, low: rest.approximate(), is_short: rest.mantissa.is_zero() }
    }

    /// An `f64` that is nearest to its first 128 bits, but for underflow.
    fn approximate(&self) -> f64 {
        let spare = self.mantissa.bit_len().saturating_sub(128);
        let exponent = (self.exponent + spare as isize).clamp(-2000, 2000) as i32;
        (&self.mantissa >> spare).to_f64().value()
            * 2f64.powi(exponent / 2)
            * 2f64.powi(exponent - exponent / 2)
    }

    /// The quotient by a divisor that is not zero.
    pub(crate) fn over(&self, divisor: &Self) -> Relaxed {
        let shift = self.exponent - divisor.exponent;
        let numerator = &self.mantissa << shift.max(0) as usize;
        Relaxed::from_parts_signed(numerator, &divisor.mantissa << (-shift).max(0) as usize)
    }
}
