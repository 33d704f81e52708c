//! About 106 bits in two `f64`s, for what is close but no tie, and for rounding.

use super::arithmetic::{Number, SAFETY};
use super::coefficient::Coefficient;
use crate::exact::sign::Sign;

/// A number within `ERROR * size` of `high + low`, where `size` is the value of the same formula
/// with every term made positive.
///
/// Give an input the depth `c = 1`, a sum one more than its deeper term, and a product one more than
/// the depths of its factors together. With `u = 2⁻⁵³`, by induction `|low| ≤ c u size` and the error
/// is at most `4 c² u² size`: a sum adds two roundings of `low`, and a product adds three and leaves
/// out `low * low`. Formulas in `D` dimensions are no deeper than [`Self::MAX_DEPTH`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct DoubleDouble<const D: usize> {
    pub(crate) high: f64,
    pub(crate) low: f64,
    size: f64,
    depth: Depth,
}

/// The depth of a formula. Only debug builds carry it, to assert the limit at every use of the bound.
#[derive(Clone, Copy, Debug)]
struct Depth([u32; cfg!(debug_assertions) as usize]);

impl Depth {
    const INPUT: Self = Self([1; _]);

    #[inline(always)]
    fn above(self, other: Self, combine: impl Fn(u32, u32) -> u32) -> Self {
        Self(std::array::from_fn(|i| combine(self.0[i], other.0[i]) + 1))
    }
}

/// The depth of a determinant with so many rows, and entries so deep. Expanding a row adds a product
/// with an entry, and a sum for each column.
const fn of_determinant(rows: u32, entries: u32) -> u32 {
    if rows == 0 { 0 } else { of_determinant(rows - 1, entries) + entries + 1 + rows }
}

/// The depth of a point where `D` hyperplanes meet: Cramer's rule, with a column of heights, which are dot products
/// of normals and inputs.
const fn of_point(dimension: u32) -> u32 {
    of_determinant(dimension, of_determinant(dimension - 1, 1)) + 2 + dimension
}

/// The depth of the deepest formula: the orientation of such points.
const fn of_orientation(dimension: u32) -> u32 {
    // `(difference * weight + offset) * weight - offset * weight`
    let edge = 2 * of_point(dimension) + 5;
    of_determinant(dimension, edge)
}

/// Up to this depth, a tighter bound would settle hardly any more signs.
const SHALLOW: u32 = 2048;

/// Added to the size of a product, so that the bound covers what it may lose to underflow.
const LEAST_SIZE: f64 = 1e-270;

/// `2²⁷ + 1`, which parts a number into two halves whose products are exact.
const SPLITTER: f64 = 134_217_729.0;

/// The rounded sum and its rounding error (Knuth).
#[inline(always)]
pub(crate) fn two_sum(a: f64, b: f64) -> (f64, f64) {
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
    let a_shifted = SPLITTER * a;
    let b_shifted = SPLITTER * b;
    let a1 = a_shifted - (a_shifted - a);
    let b1 = b_shifted - (b_shifted - b);
    let a0 = a - a1;
    let b0 = b - b1;
    (product, ((a1 * b1 - product) + a1 * b0 + a0 * b1) + a0 * b0)
}

impl<const D: usize> Number for DoubleDouble<D> {
    const ZERO: Self = Self { high: 0.0, low: 0.0, size: 0.0, depth: Depth::INPUT };

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self { high: value, low: 0.0, size: value.abs(), depth: Depth::INPUT }
    }

    #[inline(always)]
    fn of_coefficient(&Coefficient { high, low, is_short, .. }: &Coefficient) -> Self {
        Self { high, low, size: high.abs() * SAFETY + f64::from(!is_short) * LEAST_SIZE, depth: Depth::INPUT }
    }

    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        let (high, lost) = two_sum(self.high, other.high);
        let depth = self.depth.above(other.depth, u32::max);
        Self { high, low: lost + (self.low + other.low), size: self.size + other.size, depth }
    }

    #[inline]
    fn mul(&self, other: &Self) -> Self {
        let (high, lost) = two_product(self.high, other.high);
        let low = lost + (self.high * other.low + self.low * other.high);
        let depth = self.depth.above(other.depth, |a, b| a + b);
        Self { high, low, size: self.size * other.size + LEAST_SIZE, depth }
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        Self { high: -self.high, low: -self.low, ..*self }
    }

    #[inline(always)]
    fn sign(&self) -> Option<Sign> {
        let value = self.high + self.low;
        Sign::within(value, self.error()).filter(|_| value.is_finite())
    }

    #[inline(always)]
    fn difference(a: f64, b: f64) -> Self {
        let (high, low) = two_sum(a, -b);
        Self { high, low, size: high.abs(), depth: Depth::INPUT }
    }
}

impl<const D: usize> DoubleDouble<D> {
    /// It is 2,048 up to five dimensions, and 8,192 in eight.
    const MAX_DEPTH: u32 = match of_orientation(D as u32) {
        ..SHALLOW => SHALLOW,
        depth => depth.next_power_of_two(),
    };

    /// `4 c² u²` at that depth.
    const ERROR: f64 = (Self::MAX_DEPTH as f64 * f64::EPSILON) * (Self::MAX_DEPTH as f64 * f64::EPSILON);

    /// A bound on its distance from `high + low`.
    #[inline(always)]
    pub(crate) fn error(&self) -> f64 {
        debug_assert!(self.depth.0.iter().all(|&depth| depth <= of_orientation(D as u32)));
        Self::ERROR * SAFETY * self.size
    }

    /// A tighter one, for a coordinate or the weight of a point. In five dimensions, rounding mostly fails without it.
    #[inline(always)]
    fn error_of_a_point(&self) -> f64 {
        debug_assert!(self.depth.0.iter().all(|&depth| depth <= of_point(D as u32)));
        let bound = const { of_point(D as u32) as f64 * f64::EPSILON };
        bound * bound * SAFETY * self.size
    }

    /// The `f64` nearest to `origin + self / divisor`, if the bounds settle it. Both are of a point.
    #[inline(always)]
    pub(crate) fn nearest_quotient(&self, divisor: &Self, origin: f64) -> Option<f64> {
        let [nearest, rest, error] = self.quotient(divisor, origin)?;
        // The gap towards zero is never the wider of the two.
        let half_gap = 0.5 * (nearest.abs() - f64::from_bits(nearest.abs().to_bits().saturating_sub(1)));
        ((rest.abs() + error) * SAFETY < half_gap).then_some(nearest)
    }

    /// The same number as the sum of two `f64`s, and a bound on the error of that.
    ///
    /// For any `q`, `x / w = q + (x - qw) / w`. The errors of `x` and `w` move that by at most
    /// `(δx + |q| δw) / (|w| - δw)`. With `δw < |w| / 4`, doubling the numerator covers the
    /// denominator and the roundings here, which are a few `u²` of the quotient and the origin.
    #[inline(always)]
    pub(crate) fn quotient(&self, divisor: &Self, origin: f64) -> Option<[f64; 3]> {
        let (x, x_low) = two_sum(self.high, self.low);
        let (w, w_low) = two_sum(divisor.high, divisor.low);
        let inverse = 1.0 / w;
        let q = x * inverse;
        let (product, lost) = two_product(q, w);
        let (sum, rest) = two_sum(origin, q);
        let (nearest, rest) = two_sum(sum, rest + ((x - product) - lost + x_low - q * w_low) * inverse);
        let spread = 2.0 * (self.error_of_a_point() + q.abs() * divisor.error_of_a_point()) * inverse.abs();
        let error = spread + Self::ERROR * (origin.abs() + LEAST_SIZE);
        (4.0 * divisor.error_of_a_point() < w.abs()).then_some([nearest, rest, error])
    }
}
