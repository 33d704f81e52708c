//! Cells that are no balls, and the homology of the space in spite of them.

use std::ops::Deref;

use super::body::{Domain, on_any_cells};
use crate::algebra::{Homological, Homology};
use crate::arrangement::{Arrangement, Location};
use crate::calculus::error::CalculusError;
use crate::solid::Solid;

/// The homology of a space as a point set. It dereferences to a [`Homology`], whose cycles lie on its
/// [`cells`](Self::cells).
#[derive(Clone, Debug)]
pub struct SpaceHomology<const D: usize, R> {
    homology: Homology<R>,
    cells: Domain<D>,
}

impl<const D: usize, R> SpaceHomology<D, R> {
    /// The space in cells that are balls: a [subdivision](Domain::subdivided), if it needed one.
    pub fn cells(&self) -> &Domain<D> {
        &self.cells
    }
}

impl<const D: usize, R> Deref for SpaceHomology<D, R> {
    type Target = Homology<R>;

    fn deref(&self) -> &Homology<R> {
        &self.homology
    }
}

impl<const D: usize, R: Homological> Arrangement<D, R> {
    /// The homology of the space that its cells fill, whether or not they have holes.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape, Z};
    ///
    /// let squares = Model::from_iter([2.0, 1.0].map(|r| Shape::cuboid([-r; 2], [r; 2])));
    /// let plane = Arrangement::<2, Z>::new(&squares)?;
    /// assert_eq!(plane.homology_of_space()?.betti(), [1, 0, 0]);
    /// assert_eq!(plane.homology().betti(), [2, 0, 0]); // of the cells, one of which has a hole
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If cutting its cells into balls would make too many.
    pub fn homology_of_space(&self) -> Result<SpaceHomology<D, R::Wide>, CalculusError> {
        Domain::from(self).homology_of_space::<R>()
    }
}

impl<const D: usize, R: Homological> Solid<'_, D, R> {
    /// Its homology as a point set, with cycles. [`betti`](Self::betti) is quicker, for the ranks alone.
    ///
    /// # Errors
    /// If cutting its cells into balls would make too many.
    pub fn homology_of_space(&self) -> Result<SpaceHomology<D, R::Wide>, CalculusError> {
        let cells = self.space.chain(D, self.closure.kept[D].iter().map(|cell| (cell, R::one())))?;
        self.space.domain(&cells)?.homology_of_space::<R>()
    }
}

on_any_cells!(
    /// The first cell that has a hole or touches itself, and so is no ball. If there is one,
    /// [`homology`](crate::ChainComplex::homology) is not that of the space.
    pub fn cell_with_a_hole(&self) -> Option<Location> {
        self.cells().first_hole().map(|[degree, index]| Location::Cell { degree, index })
    }
);

impl<const D: usize> Domain<D> {
    /// The homology over some ring of the space that its cells fill, whether or not they have holes.
    ///
    /// # Errors
    /// As [`subdivided`](Self::subdivided).
    pub fn homology_of_space<R: Homological>(&self) -> Result<SpaceHomology<D, R::Wide>, CalculusError> {
        // The cells of an arrangement may also touch where none records it, as a tip does in the middle of a face.
        let is_plain = self.is_only_rounded() && self.cells().first_hole().is_none();
        let cells = if is_plain { self.clone() } else { self.subdivided(f64::INFINITY)? };
        Ok(SpaceHomology { homology: cells.over::<R>()?.homology(), cells })
    }

    /// Fails at a cell with a hole. Without those, the homology of the cells is that of the space.
    pub(in crate::calculus) fn expect_no_holes(&self) -> Result<(), CalculusError> {
        self.cells().expect_no_holes()
    }
}
