//! Finding a cell that is no ball.

use super::body::Domain;
use crate::calculus::cells::Cells;
use crate::calculus::error::CalculusError;
use crate::overlay::is_a_ball;

impl<const D: usize> Domain<D> {
    /// Fails at a cell with a hole. Without those, the homology of the cells is that of the space.
    pub(in crate::calculus) fn expect_no_holes(&self) -> Result<(), CalculusError> {
        if self.cells().are_simplices { Ok(()) } else { first_hole(self.cells()) }
    }
}

pub(super) fn first_hole<const D: usize>(cells: Cells<'_, D>) -> Result<(), CalculusError> {
    (2..=cells.dimension()).try_for_each(|degree| {
        let are_balls = cells.each(degree, |cell| {
            cells.as_simplex(degree, cell).is_some()
                || is_a_ball(&cells.levels[..degree - 1], &cells.levels[degree - 1][cell])
        });
        are_balls.iter().position(|is| !is).map_or(Ok(()), |cell| Err(CalculusError::Holed { degree, cell }))
    })
}
