//! The fields of two and three elements.

use std::fmt;
use std::ops::{Add, Mul, Neg};

use num_traits::{One, Zero};

use super::ring::{Euclidean, Ring, derived_arithmetic};

/// The integers modulo 2. A chain over it is a set of cells, without orientation.
///
/// ```
/// use cochain::Z2;
/// assert_eq!(Z2::ONE + Z2::ONE, Z2::ZERO);
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Z2(i8);

/// The integers modulo 3, shown as -1, 0 and 1: the smallest ring that keeps orientation.
///
/// It cannot count, as one plus one is minus one. For that there is [`Z`](crate::Z).
///
/// ```
/// use cochain::Signed;
/// assert_eq!(Signed::ONE + Signed::ONE, -Signed::ONE);
/// assert_eq!((-Signed::ONE).to_string(), "-1");
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Signed(i8);

/// The integers modulo `$modulus`, each held as its representative from `$least` upwards.
macro_rules! modular {
    ($ring:ident, $modulus:literal, $least:literal) => {
        impl $ring {
            /// The coefficient of a cell that is absent.
            pub const ZERO: Self = Self(0);
            /// The coefficient of a cell taken once.
            pub const ONE: Self = Self(1);

            #[doc = concat!("The representative of this class from ", $least, " to 1.")]
            pub fn value(self) -> i8 {
                self.0
            }
        }

        impl Ring for $ring {
            fn from_integer(n: i64) -> Self {
                let rest = n.rem_euclid($modulus) as i8;
                Self(if rest > 1 { rest - $modulus } else { rest })
            }
        }

        impl Euclidean for $ring {
            /// Each element but zero is its own inverse.
            fn quotient(&self, divisor: &Self) -> Self {
                Mul::mul(*self, *divisor)
            }
        }

        impl From<$ring> for super::Z {
            fn from(class: $ring) -> Self {
                i64::from(class.0).into()
            }
        }

        impl Zero for $ring {
            fn zero() -> Self {
                Self::ZERO
            }
            fn is_zero(&self) -> bool {
                self.0 == 0
            }
        }

        impl One for $ring {
            fn one() -> Self {
                Self::ONE
            }
        }

        impl Add for $ring {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self::from_integer(i64::from(self.0 + other.0))
            }
        }

        impl Neg for $ring {
            type Output = Self;
            fn neg(self) -> Self {
                Self::from_integer(i64::from(-self.0))
            }
        }

        impl Mul for $ring {
            type Output = Self;
            fn mul(self, other: Self) -> Self {
                Self(self.0 * other.0)
            }
        }

        derived_arithmetic!($ring);

        impl fmt::Display for $ring {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&self.0, f)
            }
        }

        impl fmt::Debug for $ring {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    };
}

modular!(Z2, 2, 0);
modular!(Signed, 3, -1);
