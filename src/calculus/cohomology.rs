//! Cocycles that are no coboundaries.

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;

use super::domain::Domain;
use super::error::CalculusError;
use super::sparse::transpose;
use crate::algebra::{Chain, ChainComplex, Cochain, Operator};

/// An entry of the inverse of a matrix of integers is taken for whole if it is so near.
const WHOLE: f64 = 1e-9;

/// A cycle, and a cocycle that is 1 on it.
type Generators = (Chain<f64>, Cochain<f64>);

impl<const D: usize> Domain<D> {
    /// As many `p`-cycles as the space has holes of that dimension, each with a cocycle that is 1 on it and 0 on
    /// the others. For harmonic ones, see [`Laplacian::harmonic`](crate::Laplacian::harmonic).
    ///
    /// # Errors
    /// If a cell has a hole, which would add to them. A [subdivision](Self::subdivided) has none.
    pub fn cohomology(&self, p: usize) -> Result<Vec<Generators>, CalculusError> {
        self.expect_no_holes()?;
        let pairs = generators(self.boundary(p), self.boundary(p.saturating_add(1)))?.into_iter();
        pairs
            .map(|[cycle, cocycle]| {
                Ok((self.chain(p, cycle.into_iter().enumerate())?, self.cochain(p, cocycle)?))
            })
            .collect()
    }
}

/// Dual bases of cycles and cocycles, between two boundary operators. No rounding decides how many there are.
pub(super) fn generators(
    own: &Operator<f64>,
    above: &Operator<f64>,
) -> Result<Vec<[Vec<f64>; 2]>, CalculusError> {
    let cycles = |boundaries| {
        ChainComplex::<f64>::from_boundaries(boundaries).map(|complex| complex.homology().cycles(1))
    };
    let cocycles = cycles([transpose(above), transpose(own)])?;
    let cycles = cycles([own.clone(), above.clone()])?;
    let count = cycles.len();
    let pairings = Mat::from_fn(count, count, |i, j| {
        cycles[i].terms().map(|(cell, times)| times * cocycles[j].coefficient(cell)).sum::<f64>()
    });
    let inverse = pairings.partial_piv_lu().inverse();
    let dense = |terms: &mut dyn Iterator<Item = (&Chain<f64>, f64)>| {
        let mut values = vec![0.0; own.cols()];
        for (chain, factor) in terms.filter(|&(_, factor)| factor != 0.0) {
            chain.terms().for_each(|(cell, times)| values[cell] += factor * times);
        }
        values
    };
    let whole = |x: &f64| if (x - x.round()).abs() < WHOLE { x.round() } else { *x };
    Ok((0..count)
        .map(|i| {
            [
                dense(&mut [(&cycles[i], 1.0)].into_iter()),
                dense(&mut cocycles.iter().zip(inverse.col(i).iter().map(whole))),
            ]
        })
        .collect())
}
