//! The first tier: one `f64` and a running error bound.

use super::arithmetic::{EPSILON, Number, SAFETY, UNDERFLOW};
use super::coefficient::Coefficient;
use crate::exact::sign::Sign;

/// A number within `error` of `value`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Filtered {
    pub(crate) value: f64,
    pub(crate) error: f64,
}

impl Number for Filtered {
    const ZERO: Self = Self { value: 0.0, error: 0.0 };

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    #[inline(always)]
    fn of_coefficient(&Coefficient { high, is_short, .. }: &Coefficient) -> Self {
        Self { value: high, error: if is_short { 0.0 } else { EPSILON * high.abs() + UNDERFLOW } }
    }

    /// The errors add, and the sum is rounded once. A sum that underflows is exact.
    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        let value = self.value + other.value;
        Self { value, error: self.error + other.error + EPSILON * value.abs() }
    }

    /// `(a + α)(b + β) - ab = (a + α)β + αb`, and the product is rounded once. A product with an
    /// exact zero stays an exact zero, which settles most ties between axis-parallel facets.
    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        let value = self.value * other.value;
        let a = self.value.abs() + self.error;
        let b = other.value.abs();
        let underflow = if a == 0.0 || b + other.error == 0.0 { 0.0 } else { UNDERFLOW };
        Self { value, error: a * other.error + self.error * b + EPSILON * value.abs() + underflow }
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        Self { value: -self.value, error: self.error }
    }

    #[inline(always)]
    fn sign(&self) -> Option<Sign> {
        Sign::within(self.value, self.error * SAFETY)
    }

    #[inline(always)]
    fn difference(a: f64, b: f64) -> Self {
        Self { value: a - b, error: EPSILON * (a - b).abs() }
    }
}

impl Filtered {
    /// Its sign must be known. `1 / a - 1 / (a + α) = α / a (a + α)`, and the quotient is rounded once.
    #[inline(always)]
    pub(crate) fn inverse(&self) -> Self {
        let value = 1.0 / self.value;
        let share = self.error * SAFETY / (self.value.abs() - self.error * SAFETY);
        Self { value, error: (share + EPSILON) * value.abs() + UNDERFLOW }
    }
}
