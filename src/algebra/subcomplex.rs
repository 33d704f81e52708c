//! Skeletons and closures.

use std::ops::Deref;

use super::basis::Identity;
use super::chain::Chain;
use super::closure::Closure;
use super::complex::{ChainComplex, from_columns};
use super::error::AlgebraError;
use super::rings::Ring;
use super::uses::Use;
use crate::bulk::Lists;

/// Some cells of a complex, with all that bounds them. It dereferences to a [`ChainComplex`] of its own.
#[derive(Clone, Debug)]
pub struct Subcomplex<R> {
    complex: ChainComplex<R>,
    cells: Vec<Vec<usize>>,
}

impl<R> Subcomplex<R> {
    /// For each of its `p`-cells, the number that it has in the whole complex. They ascend.
    pub fn cells(&self, p: usize) -> &[usize] {
        self.cells.get(p).map_or(&[], Vec::as_slice)
    }
}

impl<R> Deref for Subcomplex<R> {
    type Target = ChainComplex<R>;

    fn deref(&self) -> &ChainComplex<R> {
        &self.complex
    }
}

impl<R: Ring> ChainComplex<R> {
    /// The cells of dimension `p` and less. Chains and cochains on them belong to both complexes.
    pub fn skeleton(&self, p: usize) -> Self {
        let operators = (1..=p.min(self.dimension())).map(|q| self.boundary(q).clone());
        Self::assemble(self.identity, self.count(0), operators.collect())
    }

    /// The cells of a chain, their walls, the walls of those, and so on.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape};
    ///
    /// let plane = Arrangement::<2, f64>::new(&Model::from_iter([Shape::grid([3, 3])?]))?;
    /// assert_eq!(plane.closure(&plane.chain(2, [(4, 1.0)])?)?.counts(), [4, 4, 1]);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the chain belongs to another complex.
    pub fn closure(&self, chain: &Chain<R>) -> Result<Subcomplex<R>, AlgebraError> {
        self.basis(chain.degree()).expect(chain.basis)?;
        let pattern = |p: usize| {
            Lists::build(self.count(p), |cell, walls| {
                walls.extend(self.walls(p, cell).map(|(wall, _)| Use::positive(wall)))
            })
        };
        let degree = chain.degree().min(self.dimension());
        let top = chain.support(self.count(degree));
        let Closure { kept, levels } =
            Closure::new(&Vec::from_iter((1..=degree).map(pattern)), self.count(0), top);
        let operator = |p: usize| {
            let column = |(cell, walls): (usize, _)| {
                <[Use]>::iter(walls)
                    .zip(self.walls(p, cell))
                    .map(|(wall, (_, entry))| (wall.cell(), entry.clone()))
            };
            from_columns(kept[p - 1].len(), kept[p].iter().zip(levels[p - 1].iter()).map(column))
        };
        let complex = Self::assemble(Identity::new(), kept[0].len(), (1..=degree).map(operator).collect());
        Ok(Subcomplex { complex, cells: kept.iter().map(|cells| cells.iter().collect()).collect() })
    }
}
