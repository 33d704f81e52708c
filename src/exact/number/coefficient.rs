//! An exact number, with what each tier starts from.

use dashu_int::IBig;

/// A coefficient of an equation: `mantissa * 2^exponent`.
#[derive(Clone, Debug)]
pub(crate) struct Coefficient {
    pub(super) mantissa: IBig,
    pub(super) exponent: isize,
    /// The two `f64`s whose sum is nearest to it, but for underflow. They are NaN if it overflows.
    pub(crate) high: f64,
    pub(super) low: f64,
    /// Whether `high` is all of it.
    pub(crate) is_short: bool,
}
