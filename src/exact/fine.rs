//! About 106 bits in two `f64`s, for what is close but no tie, and for rounding.

use super::Sign;
use super::number::{Number, SAFETY};

/// A number within `ERROR * size` of `high + low`, where `size` is the value of the same formula
/// with every term made positive.
///
/// Give an input the depth `c = 1`, a sum one more than its deeper term, and a product one more than
/// the depths of its factors together. With `u = 2⁻⁵³`, by induction `|low| ≤ c u size` and the error
/// is at most `4 c² u² size`: a sum adds two roundings of `low`, and a product adds three and leaves
/// out `low * low`. No formula here, in up to 8 dimensions, is 2048 deep.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fine {
    pub(super) high: f64,
    pub(super) low: f64,
    size: f64,
}

/// `4 * 2048² * u²`.
const ERROR: f64 = 1.0 / (1u128 << 82) as f64;

/// Added to the size of a product, so that the bound covers what it may lose to underflow.
const LEAST_SIZE: f64 = 1e-270;

/// The rounded sum and its rounding error (Knuth).
#[inline(always)]
pub(super) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

/// The rounded product and its rounding error (Dekker), which is not finite near overflow.
#[inline(always)]
fn two_product(a: f64, b: f64) -> (f64, f64) {
    let product = a * b;
    if cfg!(any(target_feature = "fma", target_arch = "aarch64")) {
        return (product, a.mul_add(b, -product));
    }
    let (a_shifted, b_shifted) = (134_217_729.0 * a, 134_217_729.0 * b);
    let (a1, b1) = (a_shifted - (a_shifted - a), b_shifted - (b_shifted - b));
    let (a0, b0) = (a - a1, b - b1);
    (product, ((a1 * b1 - product) + a1 * b0 + a0 * b1) + a0 * b0)
}

impl Number for Fine {
    const ZERO: Self = Self { high: 0.0, low: 0.0, size: 0.0 };

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self { high: value, low: 0.0, size: value.abs() }
    }

    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        let (high, lost) = two_sum(self.high, other.high);
        Self { high, low: lost + (self.low + other.low), size: self.size + other.size }
    }

    #[inline]
    fn mul(&self, other: &Self) -> Self {
        let (high, lost) = two_product(self.high, other.high);
        let low = lost + (self.high * other.low + self.low * other.high);
        Self { high, low, size: self.size * other.size + LEAST_SIZE }
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        Self { high: -self.high, low: -self.low, size: self.size }
    }

    #[inline(always)]
    fn sign(&self) -> Option<Sign> {
        let value = self.high + self.low;
        Sign::within(value, self.error()).filter(|_| value.is_finite())
    }

    #[inline(always)]
    fn difference(a: f64, b: f64) -> Self {
        let (high, low) = two_sum(a, -b);
        Self { high, low, size: high.abs() }
    }
}

impl Fine {
    /// A bound on its distance from `high + low`.
    #[inline(always)]
    pub(super) fn error(&self) -> f64 {
        ERROR * SAFETY * self.size
    }

    /// The `f64` nearest to `origin + self / divisor`, if the bounds settle it.
    ///
    /// For any `q`, `x / w = q + (x - qw) / w`. The errors of `x` and `w` move that by at most
    /// `(δx + |q| δw) / (|w| - δw)`. With `δw < |w| / 4`, doubling the numerator covers the
    /// denominator and the roundings here, which are a few `u²` of the quotient and the origin.
    #[inline(always)]
    pub(super) fn nearest_quotient(&self, divisor: &Self, origin: f64) -> Option<f64> {
        let ((x, x_low), (w, w_low)) = (two_sum(self.high, self.low), two_sum(divisor.high, divisor.low));
        let inverse = 1.0 / w;
        let q = x * inverse;
        let (product, lost) = two_product(q, w);
        let (sum, rest) = two_sum(origin, q);
        let (nearest, rest) = two_sum(sum, rest + ((x - product) - lost + x_low - q * w_low) * inverse);
        let spread = 2.0 * (self.error() + q.abs() * divisor.error()) * inverse.abs();
        let doubt = rest.abs() + spread + ERROR * (origin.abs() + LEAST_SIZE);
        // The gap towards zero is never the wider of the two.
        let half_gap = 0.5 * (nearest.abs() - f64::from_bits(nearest.abs().to_bits().saturating_sub(1)));
        (4.0 * divisor.error() < w.abs() && doubt * SAFETY < half_gap).then_some(nearest)
    }
}
