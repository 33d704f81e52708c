//! What a coefficient must be able to do.

use std::fmt::Debug;
use std::ops::{Neg, Sub};

use num_traits::{One, Zero};
use sprs::MulAcc;

/// A commutative ring with a unit: the coefficients of chains.
///
/// The crate provides [`Z2`](crate::Z2), [`Signed`](crate::Signed), [`Z`](crate::Z) and `f64`. To
/// add your own, give it the arithmetic below; the trait itself asks for nothing more.
///
/// ```
/// use std::ops::{Add, Mul, Neg, Sub};
/// use cochain::num_traits::{One, Zero};
/// use cochain::{Arrangement, Model, Ring, Shape, sprs::MulAcc};
///
/// #[derive(Clone, Copy, Debug, Default, PartialEq)]
/// struct Z5(u8);
///
/// impl Add for Z5 { type Output = Z5; fn add(self, b: Z5) -> Z5 { Z5((self.0 + b.0) % 5) } }
/// impl Mul for Z5 { type Output = Z5; fn mul(self, b: Z5) -> Z5 { Z5(self.0 * b.0 % 5) } }
/// impl Neg for Z5 { type Output = Z5; fn neg(self) -> Z5 { Z5((5 - self.0) % 5) } }
/// impl Sub for Z5 { type Output = Z5; fn sub(self, b: Z5) -> Z5 { self + -b } }
/// impl Zero for Z5 { fn zero() -> Z5 { Z5(0) } fn is_zero(&self) -> bool { self.0 == 0 } }
/// impl One for Z5 { fn one() -> Z5 { Z5(1) } }
/// impl MulAcc for Z5 { fn mul_acc(&mut self, a: &Z5, b: &Z5) { *self = *self + *a * *b } }
/// impl Ring for Z5 {}
///
/// let square = Model::from_iter([Shape::cuboid([0.0; 2], [1.0; 2])]);
/// let plane = Arrangement::<2, Z5>::new(&square)?;
/// assert_eq!(plane.boundary(1).data()[..2], [Z5(4), Z5(1)]);
/// # Ok::<(), cochain::Error>(())
/// ```
pub trait Ring:
    Zero
    + One
    + Neg<Output = Self>
    + Sub<Output = Self>
    + MulAcc
    + Clone
    + Default
    + PartialEq
    + Debug
    + Send
    + Sync
    + 'static
{
    /// The image of an integer: one, added to itself that many times.
    fn from_integer(n: i64) -> Self {
        let magnitude = n.unsigned_abs();
        let bits = (0..u64::BITS - magnitude.leading_zeros()).rev().map(|bit| magnitude >> bit & 1 == 1);
        let image = bits.fold(Self::zero(), |sum, bit| {
            let double = sum.clone() + sum;
            if bit { double + Self::one() } else { double }
        });
        if n < 0 { -image } else { image }
    }
}

/// A ring with division and remainder, over which [`homology`](crate::ChainComplex::homology) can be found.
///
/// Every field with exact arithmetic is one, and need only give its division. `f64` has a homology
/// of its own, as its division rounds.
pub trait Euclidean: Ring {
    /// A `q` for which `self - q * divisor` is zero if it can be, and else smaller than the divisor,
    /// which is never zero.
    fn quotient(&self, divisor: &Self) -> Self;

    /// Of the elements that differ from it by a unit, the one to show: for an integer, its magnitude.
    #[must_use]
    fn canonical(self) -> Self {
        self
    }

    /// Whether `other` is a multiple of it. It must not be zero.
    fn divides(&self, other: &Self) -> bool {
        other.quotient(self) * self.clone() == *other
    }

    /// Whether it has an inverse.
    fn is_unit(&self) -> bool {
        !self.is_zero() && self.divides(&Self::one())
    }
}

impl Ring for f64 {
    fn from_integer(n: i64) -> Self {
        n as f64
    }
}

/// Derives the assigning operators, `Sub`, `Sum` and `MulAcc` from `Add`, `Neg` and `Mul`.
macro_rules! derived_arithmetic {
    ($ring:ty) => {
        impl std::ops::Sub for $ring {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                std::ops::Add::add(self, -other)
            }
        }

        impl std::ops::AddAssign for $ring {
            fn add_assign(&mut self, other: Self) {
                *self = std::mem::take(self) + other;
            }
        }

        impl std::ops::SubAssign for $ring {
            fn sub_assign(&mut self, other: Self) {
                *self = std::mem::take(self) - other;
            }
        }

        impl std::ops::MulAssign for $ring {
            fn mul_assign(&mut self, other: Self) {
                *self = std::mem::take(self) * other;
            }
        }

        impl std::iter::Sum for $ring {
            fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.fold(Self::default(), |sum, term| sum + term)
            }
        }

        impl sprs::MulAcc for $ring {
            fn mul_acc(&mut self, a: &Self, b: &Self) {
                *self += Clone::clone(a) * Clone::clone(b);
            }
        }
    };
}
pub(super) use derived_arithmetic;
