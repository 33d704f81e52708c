//! The arithmetic that formulas are written over, and the ladder of its tiers.

use super::Sign;

/// Twice the unit round-off. A rounded result `r` is within `EPSILON / 2 * |r|` of the true one,
/// unless it underflows.
pub(super) const EPSILON: f64 = f64::EPSILON;

/// More than all that one operation can lose to underflow, and yet not subnormal, which is slow.
pub(super) const UNDERFLOW: f64 = 1e-290;

/// An error bound is itself a rounded sum of rounded products of positive terms. It is too small by
/// at most a relative `EPSILON / 2` for each step, and this factor covers millions of steps.
pub(super) const SAFETY: f64 = 1.0 + 1e-9;

/// A real number, known exactly or to within a proven bound.
pub(super) trait Number: Clone {
    const ZERO: Self;

    fn of(value: f64) -> Self;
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

/// Evaluates a formula, which gives an `Option`, with `$T` standing for each listed tier in turn
/// and at last for exact arithmetic, which always answers.
macro_rules! decide {
    ($($tier:ty),* => |$T:ident| $formula:expr) => {
        None
            $(.or_else(|| { type $T = $tier; $formula }))*
            .or_else(|| { type $T = $crate::exact::dyadic::Dyadic; $formula })
            .expect("exact arithmetic leaves nothing open")
    };
}
pub(super) use decide;
