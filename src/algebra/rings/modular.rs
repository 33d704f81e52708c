//! The integers modulo a number.

use std::fmt;

use super::integer::Z;
use super::ring::{Euclidean, Ring, ring};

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
/// It cannot count, as one plus one is minus one, and its homology cannot see torsion of order 2. For those there is [`Z`].
///
/// ```
/// use cochain::Signed;
/// assert_eq!(Signed::ONE + Signed::ONE, -Signed::ONE);
/// assert_eq!((-Signed::ONE).to_string(), "-1");
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Signed(i8);

/// The integers modulo `N`, which is 2 or more. Each is shown as the integer of its class that is nearest to 0.
///
/// It is a field if `N` is a prime. Homology is found for any `N`.
///
/// ```
/// use cochain::Zn;
/// assert_eq!(Zn::<7>::new(3) * Zn::new(5), Zn::new(1));
/// assert_eq!(Zn::<7>::new(6).value(), -1);
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Zn<const N: u32>(i32);

impl<const N: u32> Zn<N> {
    /// The class of an integer.
    pub fn new(n: i64) -> Self {
        const { assert!(N >= 2, "a modulus must be 2 or more") };
        let rest = n.rem_euclid(N.into());
        Self((if 2 * rest > N.into() { rest - i64::from(N) } else { rest }) as i32)
    }

    /// The integer of this class that is nearest to 0, and positive if two are.
    pub fn value(self) -> i64 {
        self.0.into()
    }
}

impl<const N: u32> Euclidean for Zn<N> {
    fn quotient(&self, divisor: &Self) -> Self {
        // Euclid's algorithm. Each row has a number, and what the divisor is multiplied by to give it.
        let [mut row, mut next] = [[i64::from(N), 0], [divisor.value(), 1]];
        while next[0] != 0 {
            (row, next) = (next, [0, 1].map(|i| row[i] - row[0] / next[0] * next[i]));
        }
        Self::new(self.value() / row[0]) * Self::new(row[1])
    }

    fn as_residue(&self) -> Option<(i64, u32)> {
        Some((self.value(), N))
    }
}

macro_rules! modular {
    ([$($generics:tt)*] $ring:ty, $modulus:tt) => {
        ring!([$($generics)*] $ring {
            integer: |n| Self(Zn::<$modulus>::new(n).0 as _),
            add: |a, b| Self::from_integer(i64::from(a.0) + i64::from(b.0)),
            mul: |a, b| Self::from_integer(i64::from(a.0) * i64::from(b.0)),
        });

        impl<$($generics)*> From<$ring> for Z {
            fn from(class: $ring) -> Self {
                i64::from(class.0).into()
            }
        }

        impl<$($generics)*> fmt::Display for $ring {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&self.0, f)
            }
        }

        impl<$($generics)*> fmt::Debug for $ring {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    };
    ($ring:ident, $modulus:literal, $least:literal) => {
        modular!([] $ring, $modulus);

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

        impl Euclidean for $ring {
            /// Each element but zero is its own inverse.
            #[inline]
            fn quotient(&self, divisor: &Self) -> Self {
                std::ops::Mul::mul(*self, *divisor)
            }
        }
    };
}

modular!(Z2, 2, 0);
modular!(Signed, 3, -1);
modular!([const N: u32] Zn<N>, N);
