//! The second tier: about 106 bits in two `f64`s, and a running error bound.
//!
//! The bound stays zero for as long as nothing has been rounded, so this tier also proves the ties
//! of lattice input, without allocating.

use super::Sign;
use super::number::{EPSILON, Number, SAFETY, UNDERFLOW};

/// A number within `error` of `high + low`, where `high` is the `f64` nearest to that sum.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fine {
    pub(super) high: f64,
    pub(super) low: f64,
    pub(super) error: f64,
}

/// Below this, the rounding error of a product may itself be lost to underflow.
const SMALLEST_EXACT_PRODUCT: f64 = 1e-250;

/// The rounded sum and its rounding error (Knuth).
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

/// The rounded product and its rounding error (Dekker), or NaN near overflow.
#[inline(always)]
fn two_product(a: f64, b: f64) -> (f64, f64) {
    let product = a * b;
    if cfg!(any(target_feature = "fma", target_arch = "aarch64")) {
        return (product, a.mul_add(b, -product));
    }
    let halves = |x: f64| {
        let shifted = 134_217_729.0 * x;
        let high = shifted - (shifted - x);
        (high, x - high)
    };
    let ((a1, a0), (b1, b0)) = (halves(a), halves(b));
    (product, ((a1 * b1 - product) + a1 * b0 + a0 * b1) + a0 * b0)
}

/// A bound on the rounding error of `sum`, one of whose two terms has at most this magnitude.
#[inline(always)]
fn rounding_of_sum(sum: f64, term: f64) -> f64 {
    let relative = EPSILON * sum.abs();
    if relative < term { relative } else { term }
}

impl Number for Fine {
    #[inline(always)]
    fn of(value: f64) -> Self {
        Self { high: value, low: 0.0, error: 0.0 }
    }

    /// Only `lows` and `rest` are rounded.
    #[inline]
    fn add(&self, other: &Self) -> Self {
        let (sum, lost) = two_sum(self.high, other.high);
        let lows = self.low + other.low;
        let rest = lost + lows;
        let (high, low) = two_sum(sum, rest);
        let rounding = EPSILON * lows.abs() + rounding_of_sum(rest, lows.abs());
        Self { high, low, error: self.error + other.error + rounding }
    }

    /// With `u = EPSILON / 2`: the two cross terms and their sum are rounded, by at most
    /// `2u * cross` together; `low * low` is left out, and is at most `u * cross`; and `rest` is
    /// rounded. The errors of the factors spread as in [`Rough`](super::rough::Rough).
    #[inline]
    fn mul(&self, other: &Self) -> Self {
        let (product, lost) = two_product(self.high, other.high);
        let (left, right) = (self.high * other.low, self.low * other.high);
        let rest = lost + (left + right);
        let high = product + rest;
        let cross = left.abs() + right.abs();
        let rounding = 2.0 * EPSILON * cross + rounding_of_sum(rest, cross);

        let (a, b) = (self.high.abs() + self.error, other.high.abs());
        let tails = self.low.abs() + other.low.abs() + self.error + other.error;
        let is_zero = (a == 0.0) | (b + other.error == 0.0);
        let is_exact = (tails == 0.0) & (product.abs() > SMALLEST_EXACT_PRODUCT);
        let underflow = if is_zero | is_exact { 0.0 } else { UNDERFLOW };
        Self {
            high,
            low: rest - (high - product),
            error: a * other.error + self.error * b + rounding + underflow,
        }
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        Self { high: -self.high, low: -self.low, error: self.error }
    }

    #[inline(always)]
    fn sign(&self) -> Option<Sign> {
        Sign::within(self.high, self.error * SAFETY)
    }

    #[inline(always)]
    fn difference(a: f64, b: f64) -> Self {
        let (high, low) = two_sum(a, -b);
        Self { high, low, error: 0.0 }
    }
}

impl Fine {
    /// The quotient, unless the divisor is too uncertain.
    ///
    /// For any `q`, `x / w = q + r / w` with `r = x - qw`. Replacing `r` and `w` by their high
    /// parts changes `r / w` by at most `(δr + |r / w| δw) / (|w| - δw)`, and `δw < |w| / 2`.
    #[inline]
    pub(super) fn div(&self, divisor: &Self) -> Option<Self> {
        let (size, doubt) = (divisor.high.abs(), divisor.low.abs() + divisor.error);
        (4.0 * doubt < size).then(|| {
            let first = self.high / divisor.high;
            let rest = self.sub(&divisor.mul(&Self::of(first)));
            let second = rest.high / divisor.high;
            let underflow = if rest.high == 0.0 && rest.error == 0.0 { 0.0 } else { UNDERFLOW };
            let spread = 2.0 * (rest.low.abs() + rest.error + second.abs() * doubt + underflow) / size;
            let (high, low) = two_sum(first, second);
            Self { high, low, error: spread + EPSILON * second.abs() + underflow }
        })
    }

    /// The nearest `f64` if the bound settles it, and whether it is known to be the number itself.
    #[inline(always)]
    pub(super) fn nearest(&self) -> Option<(f64, bool)> {
        let (size, doubt) = (self.high.abs(), self.low.abs() + self.error);
        // The gap towards zero is never the wider of the two.
        let half_gap = 0.5 * (size - f64::from_bits(size.to_bits().saturating_sub(1)));
        (size.is_finite() && (doubt == 0.0 || doubt * SAFETY < half_gap)).then_some((self.high, doubt == 0.0))
    }
}
