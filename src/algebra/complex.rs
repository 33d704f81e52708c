//! The chain complex.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use sprs::CsMatI;

use super::{AlgebraError, Chain, Ring, Use};
use crate::bulk::{Lists, par};

/// A sparse matrix in compressed columns, with sorted indices and no stored zeros.
pub type Operator<R> = CsMatI<R, u32>;

/// The cells of one dimension of one complex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Basis {
    complex: u64,
    pub(super) degree: usize,
    pub(super) count: usize,
}

impl Basis {
    pub(super) fn expect(self, found: Self) -> Result<(), AlgebraError> {
        if self.complex != found.complex {
            Err(AlgebraError::DifferentComplexes)
        } else if self.degree != found.degree {
            Err(AlgebraError::WrongDegree { expected: self.degree, found: found.degree })
        } else {
            Ok(())
        }
    }
}

/// Cells of each dimension, and the boundary operators between them, over the ring `R`.
///
/// An [`Arrangement`](crate::Arrangement) is one, and offers all these methods itself.
#[derive(Clone, Debug)]
pub struct ChainComplex<R> {
    /// Shared by clones and changes of ring, whose cells are the same.
    identity: u64,
    /// The oriented boundary of each cell of dimension 1 and up, which `Z2` alone would forget.
    uses: Arc<[Lists<Use>]>,
    /// One for each dimension, then the zero maps above the top: one with rows, and one without.
    boundaries: Vec<Operator<R>>,
    coboundaries: Vec<OnceLock<Operator<R>>>,
}

impl<R: Ring> ChainComplex<R> {
    /// The complex in which `uses[p - 1]` lists the boundary of each `p`-cell, sorted by cell.
    pub(crate) fn from_uses(vertices: usize, uses: Vec<Lists<Use>>) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self::assemble(NEXT.fetch_add(1, Relaxed), vertices, uses.into())
    }

    fn assemble(identity: u64, vertices: usize, uses: Arc<[Lists<Use>]>) -> Self {
        let count = |p: usize| if p == 0 { vertices } else { uses.get(p - 1).map_or(0, Lists::len) };
        let boundary = |p: usize| match p.checked_sub(1) {
            Some(below) if below < uses.len() => matrix(count(below), &uses[below]),
            below => {
                let shape = (below.map_or(0, count), count(p));
                Operator::new_csc(shape, vec![0; shape.1 + 1], Vec::new(), Vec::new())
            }
        };
        let boundaries: Vec<_> = par::chunks(uses.len() + 3, 1, |p| boundary(p.start));
        Self { identity, coboundaries: vec![OnceLock::new(); boundaries.len()], boundaries, uses }
    }

    /// The same cells, in the same order and orientation, with coefficients in another ring.
    pub fn over<S: Ring>(&self) -> ChainComplex<S> {
        ChainComplex::assemble(self.identity, self.count(0), self.uses.clone())
    }

    /// The dimension of the top cells.
    pub fn dimension(&self) -> usize {
        self.uses.len()
    }

    /// The number of `p`-cells.
    pub fn count(&self, p: usize) -> usize {
        self.boundary(p).cols()
    }

    /// The numbers of vertices, edges, faces and so on, up to the top cells.
    pub fn counts(&self) -> Vec<usize> {
        (0..=self.dimension()).map(|p| self.count(p)).collect()
    }

    /// The boundary operator on `p`-chains: a row for each `(p - 1)`-cell, a column for each `p`-cell.
    ///
    /// For `p = 0`, and above the top dimension, it is the zero map of the right shape.
    pub fn boundary(&self, p: usize) -> &Operator<R> {
        &self.boundaries[p.min(self.boundaries.len() - 1)]
    }

    /// The coboundary operator on `p`-cochains: the transpose of `boundary(p + 1)`, built on first use.
    pub fn coboundary(&self, p: usize) -> &Operator<R> {
        let above = p.saturating_add(1).min(self.boundaries.len() - 1);
        self.coboundaries[above].get_or_init(|| self.boundaries[above].transpose_view().to_csc())
    }

    /// The `p`-chain that is the sum of `terms`, each a cell and its coefficient.
    ///
    /// # Errors
    /// If a cell does not exist.
    pub fn chain(
        &self,
        p: usize,
        terms: impl IntoIterator<Item = (usize, R)>,
    ) -> Result<Chain<R>, AlgebraError> {
        let (basis, terms) = (self.basis(p), Vec::from_iter(terms));
        match terms.iter().find(|(cell, _)| *cell >= basis.count) {
            Some(&(cell, _)) => Err(AlgebraError::NoSuchCell { degree: p, cell, count: basis.count }),
            None => Ok(Chain::new(basis, terms)),
        }
    }

    /// The boundary of a chain, in time proportional to the size of the chain.
    ///
    /// # Errors
    /// If the chain belongs to another complex, or is a 0-chain.
    pub fn boundary_of(&self, chain: &Chain<R>) -> Result<Chain<R>, AlgebraError> {
        let p = chain.degree();
        self.basis(p).expect(chain.basis)?;
        let below = self.basis(p.checked_sub(1).ok_or(AlgebraError::BelowDegreeZero)?);
        let matrix = self.boundary(p);
        let terms = chain.terms().flat_map(|(cell, coefficient)| {
            let entry = move |at: usize| {
                (matrix.indices()[at] as usize, matrix.data()[at].clone() * coefficient.clone())
            };
            matrix.indptr().outer_inds_sz(cell).map(entry)
        });
        Ok(Chain::new(below, terms))
    }

    /// The oriented boundaries of the `p`-cells, for `p` from 1 to the dimension.
    pub(crate) fn uses(&self, p: usize) -> &Lists<Use> {
        &self.uses[p - 1]
    }

    /// The `p`-chain that takes each of these cells once, with its sign.
    pub(crate) fn chain_of_uses(&self, p: usize, uses: impl Iterator<Item = Use>) -> Chain<R> {
        Chain::new(self.basis(p), uses.map(|u| (u.cell(), R::from_integer(u.sign().into()))))
    }

    fn basis(&self, degree: usize) -> Basis {
        Basis { complex: self.identity, degree, count: self.count(degree) }
    }
}

fn matrix<R: Ring>(rows: usize, columns: &Lists<Use>) -> Operator<R> {
    let (uses, units) = (columns.items(), [R::one(), -R::one()]);
    let indices = par::map(uses.len(), |i| uses[i].cell() as u32);
    let data = par::map(uses.len(), |i| units[usize::from(uses[i].is_negative())].clone());
    Operator::new_csc((rows, columns.len()), columns.starts().to_vec(), indices, data)
}
