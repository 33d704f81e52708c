//! Dense cochains.

use std::ops::Add;

use super::basis::{Basis, vector_arithmetic};
use super::chain::Chain;
use super::error::AlgebraError;
use super::rings::Ring;

/// A value on each cell of one dimension: a discrete field, to be integrated over chains.
///
/// Like a [`Chain`], it remembers its complex and degree, and mixing those is an error.
///
/// ```
/// use cochain::{Arrangement, Model, Shape};
///
/// let plane = Arrangement::<2, f64>::new(&Model::from_iter([Shape::grid([2, 1])?]))?;
/// let height = plane.sample(|p| 3.0 * p.x);
/// let edge = plane.chain(1, [(1, 1.0)])?;
/// // Stokes' theorem, for one edge.
/// assert_eq!(plane.grad(&height)?.on(&edge)?, height.on(&plane.boundary_of(&edge)?)?);
/// # Ok::<(), cochain::Error>(())
/// ```
///
/// A chain is not a cochain:
///
/// ```compile_fail
/// # fn mix(plane: cochain::Arrangement<2, f64>) {
/// let chain = plane.chain(0, [(0, 1.0)]).unwrap();
/// plane.grad(&chain);
/// # }
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Cochain<R> {
    pub(crate) basis: Basis,
    values: Vec<R>,
}

impl<R: Ring> Cochain<R> {
    pub(crate) fn new(basis: Basis, values: Vec<R>) -> Self {
        debug_assert_eq!(basis.count, values.len());
        Self { basis, values }
    }

    /// With the coefficients of a chain for its values.
    pub(crate) fn of_terms(chain: &Chain<R>) -> Self {
        let mut values = vec![R::zero(); chain.basis.count];
        chain.terms().for_each(|(cell, coefficient)| values[cell] = coefficient.clone());
        Self::new(chain.basis, values)
    }

    /// The dimension of its cells.
    pub fn degree(&self) -> usize {
        self.basis.degree
    }

    /// The value on each cell.
    pub fn values(&self) -> &[R] {
        &self.values
    }

    /// Whether every value is exactly zero.
    pub fn is_zero(&self) -> bool {
        self.values.iter().all(R::is_zero)
    }

    /// The duality pairing: its integral over a chain.
    ///
    /// # Errors
    /// If the chain has another degree or complex.
    pub fn on(&self, chain: &Chain<R>) -> Result<R, AlgebraError> {
        self.basis.expect(chain.basis)?;
        Ok(chain.terms().fold(R::zero(), |sum, (cell, c)| sum + self.values[cell].clone() * c.clone()))
    }

    /// The cochain with each value changed, perhaps into another ring.
    pub fn map<S: Ring>(&self, change: impl FnMut(&R) -> S) -> Cochain<S> {
        Cochain::new(self.basis, self.values.iter().map(change).collect())
    }
}

impl<R> AsRef<[R]> for Cochain<R> {
    fn as_ref(&self) -> &[R] {
        &self.values
    }
}

impl<R: Ring> Add for &Cochain<R> {
    type Output = Result<Cochain<R>, AlgebraError>;

    fn add(self, other: Self) -> Self::Output {
        self.basis.expect(other.basis)?;
        let sums = self.values.iter().zip(&other.values).map(|(a, b)| a.clone() + b.clone());
        Ok(Cochain::new(self.basis, sums.collect()))
    }
}

vector_arithmetic!(Cochain);
