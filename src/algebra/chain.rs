//! Sparse chains.

use std::ops::Add;

use sprs::CsVecI;

use super::basis::{Basis, vector_arithmetic};
use super::error::AlgebraError;
use super::rings::Ring;
use crate::bulk::{Marks, Subset};

/// A sum of cells of one dimension, each with a coefficient.
///
/// Chains come from [`ChainComplex::chain`](crate::ChainComplex::chain) and remember their complex
/// and degree, so `+` and `-` return an error, not a wrong answer, when those differ.
///
/// ```
/// use cochain::{Arrangement, Model, Shape, Z};
///
/// let plane = Arrangement::<2, Z>::new(&Model::from_iter([Shape::grid([2, 1])?]))?;
/// let left = plane.chain(2, [(0, Z::from(1))])?;
/// let right = plane.chain(2, [(1, Z::from(1))])?;
/// let outline = plane.boundary_of(&(&left + &right)?)?;
/// assert_eq!(outline.terms().count(), 6); // the shared edge has cancelled
/// assert!(plane.boundary_of(&outline)?.is_zero());
/// # Ok::<(), cochain::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Chain<R> {
    pub(crate) basis: Basis,
    vector: CsVecI<R, u32>,
}

impl<R: Ring> Chain<R> {
    /// The sum of `terms`, whose cells are all in `basis`.
    pub(crate) fn new(basis: Basis, terms: impl IntoIterator<Item = (usize, R)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by_key(|(cell, _)| *cell);
        let sums = terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0 as u32, same.iter().fold(R::zero(), |sum, (_, term)| sum + term.clone())));
        let (cells, coefficients) = sums.filter(|(_, sum)| !sum.is_zero()).unzip();
        Self { basis, vector: CsVecI::new(basis.count, cells, coefficients) }
    }

    /// The dimension of its cells.
    pub fn degree(&self) -> usize {
        self.basis.degree
    }

    /// Whether every coefficient is zero.
    pub fn is_zero(&self) -> bool {
        self.vector.nnz() == 0
    }

    /// The coefficient of a cell.
    pub fn coefficient(&self, cell: usize) -> R {
        let found = self.vector.indices().binary_search_by_key(&cell, |&i| i as usize);
        found.map_or_else(|_| R::zero(), |at| self.vector.data()[at].clone())
    }

    /// The cells whose coefficient is not zero, ascending, with those coefficients.
    pub fn terms(&self) -> impl Iterator<Item = (usize, &R)> {
        self.vector.iter()
    }

    /// The cells of its terms, out of so many.
    pub(crate) fn support(&self, count: usize) -> Subset {
        let cells = Marks::new(count);
        self.terms().for_each(|(cell, _)| cells.mark(cell));
        cells.subset()
    }

    /// The coefficients as a sparse vector with one row for each cell, and no stored zeros.
    pub fn as_vector(&self) -> &CsVecI<R, u32> {
        &self.vector
    }

    /// The chain with each coefficient that is not zero changed, perhaps into another ring.
    pub fn map<S: Ring>(&self, mut change: impl FnMut(&R) -> S) -> Chain<S> {
        Chain::new(self.basis, self.terms().map(|(cell, coefficient)| (cell, change(coefficient))))
    }
}

impl<R: Ring> Add for &Chain<R> {
    type Output = Result<Chain<R>, AlgebraError>;

    fn add(self, other: Self) -> Self::Output {
        self.basis.expect(other.basis)?;
        Ok(Chain::new(self.basis, self.terms().chain(other.terms()).map(|(cell, c)| (cell, c.clone()))))
    }
}

vector_arithmetic!(Chain);
