//! What a coefficient must be able to do.

use std::fmt::Debug;
use std::ops::{Neg, Sub};

use num_traits::{One, Zero};
use sprs::MulAcc;

/// A commutative ring with a unit: the coefficients of chains.
///
/// | Ring | Is | Its homology is found in |
/// |---|---|---|
/// | [`Z2`](crate::Z2), [`Signed`](crate::Signed), [`Zn<N>`](crate::Zn) | The integers modulo 2, 3 and `N` | itself |
/// | [`Z`](crate::Z), [`IBig`](dashu_int::IBig) | The integers, of any size | itself |
/// | [`RBig`](dashu_ratio::RBig), `Complex<RBig>` | The rationals, and those with `i` | itself |
/// | `f64`, [`Complex<f64>`](nalgebra::Complex) | Rounded numbers | the rationals that they are |
/// | `i64` | Integers that overflow as Rust's do: with a panic in debug builds, or else by wrapping | [`Z`](crate::Z), and is given in it |
///
/// [`ring!`](crate::ring) makes one of a type of your own. A type that has the arithmetic needs only `impl Ring for T {}`.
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
    /// Whether it has no room for integers beyond those of `i64`.
    #[doc(hidden)]
    const OVERFLOWS: bool = false;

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

    /// Whether the products of some pairs add up to zero, with no overflow and no rounding.
    #[doc(hidden)]
    fn products_cancel<'a>(pairs: impl Iterator<Item = [&'a Self; 2]> + Clone) -> bool {
        let mut sum = Self::zero();
        pairs.for_each(|[a, b]| sum.mul_acc(a, b));
        sum.is_zero()
    }
}

/// A ring with division and remainder, over which [`homology`](crate::ChainComplex::homology) can be found.
///
/// Every field with exact arithmetic is one, and need only give its division.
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

    /// If the ring is the integers modulo a number: an integer of this class, and that number. Unless it is a prime, the
    /// ring has divisors of zero, and its homology is found through the integers.
    fn as_residue(&self) -> Option<(i64, u32)> {
        None
    }
}

/// Makes a [`Ring`] of a type of your own, from the image of an integer, a sum and a product.
///
/// The type must have `Clone`, `Debug`, `Default` and `PartialEq`. It gets `+`, `-`, `*`, their assigning forms and `Sum`.
/// Generic parameters go first, in square brackets: `ring!([const N: usize] Series<N> { .. })`.
///
/// ```
/// use cochain::{Arrangement, Model, Shape};
///
/// /// a + bε, where ε² = 0.
/// #[derive(Clone, Copy, Debug, Default, PartialEq)]
/// struct Dual(i64, i64);
///
/// cochain::ring!(Dual {
///     integer: |n| Dual(n, 0),
///     add: |a, b| Dual(a.0 + b.0, a.1 + b.1),
///     mul: |a, b| Dual(a.0 * b.0, a.0 * b.1 + a.1 * b.0),
/// });
///
/// let square = Model::from_iter([Shape::cuboid([0.0; 2], [1.0; 2])]);
/// let plane = Arrangement::<2, Dual>::new(&square)?;
/// assert_eq!(plane.boundary(1).data()[..2], [Dual(-1, 0), Dual(1, 0)]);
/// # Ok::<(), cochain::Error>(())
/// ```
///
/// For homology and persistence, implement [`Euclidean`] too.
#[macro_export]
macro_rules! ring {
    ([$($generics:tt)*] $ring:ty { integer: $integer:expr, add: $add:expr, mul: $mul:expr $(,)? }) => {
        impl<$($generics)*> $crate::Ring for $ring {
            #[inline]
            fn from_integer(n: i64) -> Self {
                let integer: fn(i64) -> Self = $integer;
                integer(n)
            }
        }

        impl<$($generics)*> $crate::num_traits::Zero for $ring {
            #[inline]
            fn zero() -> Self {
                <Self as $crate::Ring>::from_integer(0)
            }

            #[inline]
            fn is_zero(&self) -> bool {
                *self == <Self as $crate::Ring>::from_integer(0)
            }
        }

        impl<$($generics)*> $crate::num_traits::One for $ring {
            #[inline]
            fn one() -> Self {
                <Self as $crate::Ring>::from_integer(1)
            }
        }

        impl<$($generics)*> ::core::ops::Neg for $ring {
            type Output = Self;

            #[inline]
            fn neg(self) -> Self {
                self * <Self as $crate::Ring>::from_integer(-1)
            }
        }

        impl<$($generics)*> ::core::iter::Sum for $ring {
            fn sum<Terms: Iterator<Item = Self>>(terms: Terms) -> Self {
                terms.fold(<Self as $crate::Ring>::from_integer(0), |sum, term| sum + term)
            }
        }

        impl<$($generics)*> $crate::sprs::MulAcc for $ring {
            #[inline]
            fn mul_acc(&mut self, a: &Self, b: &Self) {
                *self += Clone::clone(a) * Clone::clone(b);
            }
        }

        $crate::ring!(@operator [$($generics)*] $ring, Add add, AddAssign add_assign, $add);
        $crate::ring!(@operator [$($generics)*] $ring, Mul mul, MulAssign mul_assign, $mul);
        $crate::ring!(@operator [$($generics)*] $ring, Sub sub, SubAssign sub_assign, |a, b| ::core::ops::Add::add(a, -b));
    };
    (@operator [$($generics:tt)*] $ring:ty, $name:ident $method:ident, $assigning:ident $assign:ident, $body:expr) => {
        impl<$($generics)*> ::core::ops::$name for $ring {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                let operation: fn(Self, Self) -> Self = $body;
                operation(self, other)
            }
        }

        impl<$($generics)*> ::core::ops::$assigning for $ring {
            #[inline]
            fn $assign(&mut self, other: Self) {
                *self = ::core::ops::$name::$method(::core::mem::take(self), other);
            }
        }
    };
    ($ring:ty { $($operations:tt)* }) => {
        $crate::ring!([] $ring { $($operations)* });
    };
}
pub(super) use ring;
