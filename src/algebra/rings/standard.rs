//! The numbers of Rust and of other crates, as rings.

use dashu_int::IBig;
use dashu_ratio::RBig;
use nalgebra::Complex;
use num_traits::{Signed as _, Zero};

use super::ring::{Euclidean, Ring};

/// A float as the rational that it is. It must be finite.
pub(super) fn rational(x: f64) -> RBig {
    if x.abs() == 1.0 { (x as i64).into() } else { x.try_into().unwrap_or_default() }
}

pub(super) fn rational_parts(z: &Complex<f64>) -> Complex<RBig> {
    Complex::new(rational(z.re), rational(z.im))
}

/// Whether the products of some pairs add up to zero, when each is taken into an exact ring.
fn cancel_in<'a, R: 'a, E: Ring>(pairs: impl Iterator<Item = [&'a R; 2]>, exact: impl Fn(&R) -> E) -> bool {
    pairs.fold(E::zero(), |sum, [a, b]| sum + exact(a) * exact(b)).is_zero()
}

impl Ring for i64 {
    const OVERFLOWS: bool = true;

    fn from_integer(n: i64) -> Self {
        n
    }

    fn products_cancel<'a>(pairs: impl Iterator<Item = [&'a Self; 2]> + Clone) -> bool {
        cancel_in(pairs, |&n| IBig::from(n))
    }
}

impl Ring for f64 {
    fn from_integer(n: i64) -> Self {
        n as f64
    }

    fn products_cancel<'a>(pairs: impl Iterator<Item = [&'a Self; 2]> + Clone) -> bool {
        if pairs.clone().flatten().all(|x| x.abs() == 1.0) {
            return cancel_in(pairs, |&x| x);
        }
        cancel_in(pairs, |&x| rational(x))
    }
}

impl Ring for Complex<f64> {
    fn from_integer(n: i64) -> Self {
        Self::new(n as f64, 0.0)
    }

    fn products_cancel<'a>(pairs: impl Iterator<Item = [&'a Self; 2]> + Clone) -> bool {
        cancel_in(pairs, rational_parts)
    }
}

impl Ring for IBig {
    fn from_integer(n: i64) -> Self {
        n.into()
    }
}

impl Euclidean for IBig {
    fn quotient(&self, divisor: &Self) -> Self {
        self / divisor
    }

    fn canonical(self) -> Self {
        self.abs()
    }
}

macro_rules! field {
    ($field:ty) => {
        impl Ring for $field {
            fn from_integer(n: i64) -> Self {
                <Self as From<RBig>>::from(n.into())
            }
        }

        impl Euclidean for $field {
            fn quotient(&self, divisor: &Self) -> Self {
                self / divisor
            }

            fn is_unit(&self) -> bool {
                !Zero::is_zero(self)
            }
        }
    };
}

field!(RBig);
field!(Complex<RBig>);
