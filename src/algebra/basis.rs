//! What a chain or a cochain is a combination of.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::error::AlgebraError;

/// Tells complexes apart. Clones, skeletons and changes of ring keep it, as their cells are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Identity(u64);

impl Identity {
    pub(super) fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Relaxed))
    }
}

/// The cells of one dimension of one complex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Basis {
    pub(super) complex: Identity,
    pub(super) degree: usize,
    pub(super) count: usize,
}

impl Basis {
    pub(crate) fn degree(self) -> usize {
        self.degree
    }

    pub(crate) fn count(self) -> usize {
        self.count
    }

    pub(crate) fn expect(self, found: Self) -> Result<(), AlgebraError> {
        if self == found {
            Ok(())
        } else if self.complex == found.complex && self.degree != found.degree {
            Err(AlgebraError::WrongDegree { expected: self.degree, found: found.degree })
        } else {
            Err(AlgebraError::DifferentComplexes)
        }
    }

    pub(crate) fn expect_cell(self, cell: usize) -> Result<(), AlgebraError> {
        let Self { degree, count, .. } = self;
        if cell < count { Ok(()) } else { Err(AlgebraError::NoSuchCell { degree, cell, count }) }
    }

    pub(crate) fn expect_count(self, found: usize) -> Result<(), AlgebraError> {
        let Self { degree, count, .. } = self;
        if found == count { Ok(()) } else { Err(AlgebraError::WrongLength { degree, count, found }) }
    }
}

/// Derives, from `&a + &b` and `-&a`, subtraction and the forms that take their operands by value.
macro_rules! vector_arithmetic {
    ($vector:ident) => {
        impl<R: Ring> std::ops::Sub for &$vector<R> {
            type Output = Result<$vector<R>, AlgebraError>;
            fn sub(self, other: Self) -> Self::Output {
                std::ops::Add::add(self, &-other)
            }
        }

        impl<R: Ring> std::ops::Neg for &$vector<R> {
            type Output = $vector<R>;
            fn neg(self) -> $vector<R> {
                self.map(|c| -c.clone())
            }
        }

        impl<R: Ring> std::ops::Mul<R> for &$vector<R> {
            type Output = $vector<R>;
            fn mul(self, factor: R) -> $vector<R> {
                self.map(|c| c.clone() * factor.clone())
            }
        }

        impl<R: Ring> std::ops::Add for $vector<R> {
            type Output = Result<Self, AlgebraError>;
            fn add(self, other: Self) -> Self::Output {
                &self + &other
            }
        }

        impl<R: Ring> std::ops::Sub for $vector<R> {
            type Output = Result<Self, AlgebraError>;
            fn sub(self, other: Self) -> Self::Output {
                &self - &other
            }
        }

        impl<R: Ring> std::ops::Neg for $vector<R> {
            type Output = Self;
            fn neg(self) -> Self {
                -&self
            }
        }

        impl<R: Ring> std::ops::Mul<R> for $vector<R> {
            type Output = Self;
            fn mul(self, factor: R) -> Self {
                &self * factor
            }
        }

        impl<R: Ring + Into<$crate::Z>> $vector<R> {
            /// The same cells over another ring, each coefficient taken as the integer it is shown as.
            pub fn over<S: Ring>(&self) -> $vector<S> {
                self.map(|c| c.clone().into().image())
            }
        }
    };
}
pub(super) use vector_arithmetic;
