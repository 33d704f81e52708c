//! Skeletons and closures.

use std::ops::Deref;

use super::basis::Identity;
use super::{AlgebraError, Chain, ChainComplex, Ring, from_columns};
use crate::bulk::Marks;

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
        let (mut cells, mut operators) =
            (vec![Vec::from_iter(chain.terms().map(|(cell, _)| cell))], Vec::new());
        for p in (1..=chain.degree().min(self.dimension())).rev() {
            let used = Marks::new(self.count(p - 1));
            cells[0].iter().flat_map(|&cell| self.walls(p, cell)).for_each(|(wall, _)| used.mark(wall));
            let used = used.subset();
            let column = |&cell: &usize| {
                self.walls(p, cell).map(|(wall, entry)| (used.rank(wall) as usize, entry.clone()))
            };
            operators.insert(0, from_columns(used.len(), cells[0].iter().map(column)));
            cells.insert(0, used.members().iter().map(|&wall| wall as usize).collect());
        }
        Ok(Subcomplex { complex: Self::assemble(Identity::new(), cells[0].len(), operators), cells })
    }
}
