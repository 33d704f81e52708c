//! Any cell as a signed sum of simplices on its own vertices.

use crate::algebra::Use;
use crate::bulk::Lists;
use crate::exact::{PointId, Surface};

/// The least vertex of a cell of the last of `levels`.
#[inline]
pub(super) fn apex(levels: &[Lists<Use>], cell: usize) -> PointId {
    PointId::new(levels.iter().rev().fold(cell, |cell, level| level[cell][0].cell()))
}

/// Calls `visit(corners, negative)` for the simplices of a cell of the last of `levels`, of which
/// there are fewer than `D`. They are cones from its apex over its walls; if it is concave, some are
/// negative and cancel parts of the others.
#[inline]
pub(crate) fn for_each_simplex<const D: usize>(
    levels: &[Lists<Use>],
    cell: Use,
    visit: &mut impl FnMut(&[PointId], bool),
) {
    match levels {
        [edges] => visit(&ends(edges, cell), cell.is_negative()),
        _ => cones(levels, cell, &mut [PointId(0); D], 0, visit),
    }
}

#[inline]
fn ends(edges: &Lists<Use>, edge: Use) -> [PointId; 2] {
    let ends = &edges[edge.cell()];
    [PointId::new(ends[0].cell()), PointId::new(ends[1].cell())]
}

fn cones(
    levels: &[Lists<Use>],
    cell: Use,
    corners: &mut [PointId],
    depth: usize,
    visit: &mut impl FnMut(&[PointId], bool),
) {
    let (lower, top) = (&levels[..levels.len() - 1], apex(levels, cell.cell()));
    corners[depth] = top;
    for wall in levels[lower.len()][cell.cell()].iter().map(|wall| wall.negated_if(cell.is_negative())) {
        if apex(lower, wall.cell()) == top {
            continue;
        }
        if let [edges] = lower {
            corners[depth + 1..depth + 3].copy_from_slice(&ends(edges, wall));
            visit(&corners[..depth + 3], wall.is_negative());
        } else {
            cones(lower, wall, corners, depth + 1, visit);
        }
    }
}

/// Some sides of facets that together are closed.
pub(super) struct Sides<'a, const D: usize> {
    pub(super) levels: &'a [Lists<Use>],
    pub(super) sides: &'a [Use],
}

impl<const D: usize> Surface for Sides<'_, D> {
    fn apex(&self) -> PointId {
        apex(self.levels, self.sides[0].cell())
    }

    fn parts(&self) -> usize {
        self.sides.len()
    }

    #[inline]
    fn simplices(&self, part: usize, mut visit: impl FnMut(&[PointId], bool)) {
        for_each_simplex::<D>(self.levels, self.sides[part], &mut visit);
    }
}
