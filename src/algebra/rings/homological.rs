//! The ring in which each ring's ranks are decided.

use dashu_ratio::RBig;
use nalgebra::Complex;

use super::integer::Z;
use super::ring::{Euclidean, Ring};
use super::standard::{rational, rational_parts};

/// A ring over which homology and persistence can be found: each [`Euclidean`] one, and `i64`, `f64` and `Complex<f64>`.
///
/// Those three overflow or round, so the work is done in an exact ring that holds them.
pub trait Homological: Ring {
    /// The ring of the results: itself, but [`Z`] for `i64`, in which they might not fit.
    type Wide: Ring;

    /// The ring in which the work is done.
    type Exact: Euclidean;

    /// It, in that ring.
    fn to_exact(&self) -> Self::Exact;

    /// The coefficients of a cycle, as results. They may all be multiplied by one unit.
    fn from_exact(coefficients: Vec<Self::Exact>) -> Vec<Self::Wide>;
}

impl<R: Euclidean> Homological for R {
    type Wide = R;
    type Exact = R;

    #[inline]
    fn to_exact(&self) -> R {
        self.clone()
    }

    fn from_exact(coefficients: Vec<R>) -> Vec<R> {
        coefficients
    }
}

impl Homological for i64 {
    type Wide = Z;
    type Exact = Z;

    fn to_exact(&self) -> Z {
        (*self).into()
    }

    fn from_exact(coefficients: Vec<Z>) -> Vec<Z> {
        coefficients
    }
}

impl Homological for f64 {
    type Wide = Self;
    type Exact = RBig;

    fn to_exact(&self) -> RBig {
        rational(*self)
    }

    /// As integers, if those fit, so that nothing is rounded.
    fn from_exact(coefficients: Vec<RBig>) -> Vec<Self> {
        let limit = RBig::from(1u64 << f64::MANTISSA_DIGITS);
        let grow = |scale: RBig, x: &RBig| {
            Some(RBig::from((&scale * x).denominator().clone()) * scale).filter(|scale| *scale <= limit)
        };
        let scale = coefficients.iter().try_fold(RBig::ONE, grow).unwrap_or(RBig::ONE);
        coefficients.iter().map(|x| (x * &scale).to_f64().value()).collect()
    }
}

impl Homological for Complex<f64> {
    type Wide = Self;
    type Exact = Complex<RBig>;

    fn to_exact(&self) -> Complex<RBig> {
        rational_parts(self)
    }

    fn from_exact(coefficients: Vec<Complex<RBig>>) -> Vec<Self> {
        let parts = f64::from_exact(coefficients.into_iter().flat_map(|z| [z.re, z.im]).collect());
        parts.as_chunks().0.iter().map(|&[re, im]| Self::new(re, im)).collect()
    }
}
