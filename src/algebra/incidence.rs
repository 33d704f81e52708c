//! Which cells touch which, as products of sparse matrices.

use super::complex::{ChainComplex, Operator, changed, from_columns};
use super::error::AlgebraError;
use super::rings::Ring;

impl<R: Ring> ChainComplex<R> {
    /// A column for each `p`-cell, with a 1 in the row of each `q`-cell that it lies on or that lies on it.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape, Z2};
    ///
    /// let space = Arrangement::<3, Z2>::new(&Model::from_iter([Shape::grid([3, 1, 1])?]))?;
    /// assert_eq!(space.incidence(3, 0).nnz(), 3 * 8); // the corners of each cube
    /// let neighbours = space.adjacent(3, [1], 2)?; // across the faces of the middle cube
    /// assert_eq!(neighbours.indices(), [0, 2]);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    pub fn incidence(&self, p: usize, q: usize) -> Operator<u32> {
        self.spread(self.queries(p, 0..self.count(p)), p, q)
    }

    /// For each two different `p`-cells, how many `via`-cells both are incident with.
    pub fn adjacency(&self, p: usize, via: usize) -> Operator<u32> {
        self.neighbours(p, &Vec::from_iter(0..self.count(p)), via)
    }

    /// The columns of [`incidence`](Self::incidence) for some `p`-cells, without the work of the others.
    ///
    /// # Errors
    /// If a cell does not exist.
    pub fn incident(
        &self,
        p: usize,
        cells: impl IntoIterator<Item = usize>,
        q: usize,
    ) -> Result<Operator<u32>, AlgebraError> {
        Ok(self.spread(self.queries(p, self.existing(p, cells)?.into_iter()), p, q))
    }

    /// The columns of [`adjacency`](Self::adjacency) for some `p`-cells, without the work of the others.
    ///
    /// # Errors
    /// If a cell does not exist.
    pub fn adjacent(
        &self,
        p: usize,
        cells: impl IntoIterator<Item = usize>,
        via: usize,
    ) -> Result<Operator<u32>, AlgebraError> {
        Ok(self.neighbours(p, &self.existing(p, cells)?, via))
    }

    fn existing(&self, p: usize, cells: impl IntoIterator<Item = usize>) -> Result<Vec<usize>, AlgebraError> {
        cells.into_iter().map(|cell| self.basis(p).expect_cell(cell).map(|()| cell)).collect()
    }

    /// A column for each of some cells, with a 1 in its row.
    fn queries(&self, p: usize, cells: impl Iterator<Item = usize>) -> Operator<u32> {
        from_columns(self.count(p), cells.map(|cell| std::iter::once((cell, 1))))
    }

    /// Carries columns of `p`-cells to the `q`-cells incident with them. Signs are dropped first, as
    /// they would cancel, and each product is cut back to ones, as it counts routes.
    fn spread(&self, mut columns: Operator<u32>, mut p: usize, q: usize) -> Operator<u32> {
        if p.max(q) > self.dimension() {
            return from_columns(self.count(q), (0..columns.cols()).map(|_| std::iter::empty()));
        }
        while p != q {
            let (step, next) = if p > q { (self.boundary(p), p - 1) } else { (self.coboundary(p), p + 1) };
            (columns, p) = ((&step.map(|_| 1) * &columns).map(|_| 1), next);
        }
        columns
    }

    fn neighbours(&self, p: usize, cells: &[usize], via: usize) -> Operator<u32> {
        let shared = self.spread(self.queries(p, cells.iter().copied()), p, via);
        let mut is_used = vec![false; shared.rows()];
        shared.indices().iter().for_each(|&cell| is_used[cell as usize] = true);
        let used = from_columns(
            is_used.len(),
            is_used.iter().enumerate().map(|(i, &is)| std::iter::once((i, u32::from(is)))),
        );
        changed(
            &(&self.spread(used, via, p) * &shared),
            |row, query, &count| if row == cells[query] { 0 } else { count },
        )
    }
}
