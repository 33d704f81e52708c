//! Telling whether a cell is a ball.

use super::body::Domain;
use crate::algebra::{ChainComplex, Signed, Use, gather, wall_count};
use crate::bulk::UnionFind;
use crate::calculus::cells::Cells;
use crate::calculus::error::CalculusError;

/// The walls of a cell, given its dimension and its number.
pub(super) type WallsOf<'a> = dyn Fn(usize, usize) -> Vec<Use> + 'a;

impl<const D: usize> Domain<D> {
    /// Fails at a cell with a hole. Without those, the homology of the cells is that of the space.
    pub(in crate::calculus) fn expect_no_holes(&self) -> Result<(), CalculusError> {
        first_hole(self.cells())
    }
}

pub(super) fn first_hole<const D: usize>(cells: Cells<'_, D>) -> Result<(), CalculusError> {
    let walls_of = |p: usize, cell: usize| cells.levels[p - 1][cell].to_vec();
    (2..=cells.dimension()).try_for_each(|degree| {
        let are_balls = cells.each(degree, |cell| {
            cells.as_simplex(degree, cell).is_some() || is_a_ball(degree, cell, &walls_of)
        });
        are_balls.iter().position(|is| !is).map_or(Ok(()), |cell| Err(CalculusError::Holed { degree, cell }))
    })
}

/// Whether a cell has the homology of one. Its walls must have it.
pub(super) fn is_a_ball(p: usize, cell: usize, walls_of: &WallsOf<'_>) -> bool {
    let (cells, levels) = gather(p, vec![cell], walls_of);
    let walls = &levels[p - 2];
    let ridges = wall_count(&levels[..p - 1], cells.len());
    if p > 3 || walls.items().len() != 2 * ridges {
        return ChainComplex::<Signed>::from_uses(cells.len(), &levels)
            .homology()
            .betti()
            .iter()
            .sum::<usize>()
            == 1;
    }
    // A boundary that is one curve or one surface has no other homology than Euler's count can show.
    let sheets = UnionFind::new(ridges);
    walls.iter().flat_map(<[_]>::array_windows).for_each(|[a, b]| sheets.union(a.cell(), b.cell()));
    let euler = levels.iter().rev().fold(0, |sum, level| level.len() as i64 - sum);
    cells.len() as i64 - euler == 1 && sheets.classes::<usize>().len() == 1
}
