//! Any cell as a signed sum of simplices on its own vertices.

use crate::algebra::{Pull, Pulled, Use, apex, far_vertex};
use crate::bulk::{Lists, warm};
use crate::exact::{Cycle, PointId, Points};

/// Those of a simplex in eight dimensions.
const MAX_CORNERS: usize = 9;

/// Calls `visit(corners, negative)` for the simplices of a cell of the last of `levels`, of which
/// there are fewer than `D`. They are cones from its apex over its walls; if it is concave, some are
/// negative and cancel parts of the others.
#[inline(always)]
pub(crate) fn for_each_simplex<const D: usize>(
    levels: &[Lists<Use>],
    cell: Use,
    visit: &mut impl FnMut(&[PointId], bool),
) {
    match levels {
        [edges] => visit(&ends(edges, cell), cell.is_negative()),
        [edges, faces] if const { D >= 3 } => triangles(
            edges,
            faces,
            cell,
            #[inline(always)]
            |corners, negative| visit(&corners, negative),
        ),
        _ if const { D >= 4 } => levels.pull((levels.len(), cell), visit),
        _ => {}
    }
}

/// As [`for_each_simplex`], for a cell of any dimension from 0 to 8.
pub(crate) fn simplices(levels: &[Lists<Use>], cell: Use, mut visit: &mut dyn FnMut(&[PointId], bool)) {
    match levels {
        [] => visit(&[PointId::new(cell.cell())], cell.is_negative()),
        _ => for_each_simplex::<MAX_CORNERS>(levels, cell, &mut visit),
    }
}

#[inline(always)]
fn ends(edges: &Lists<Use>, edge: Use) -> [PointId; 2] {
    let ends = &edges[edge.cell()];
    [PointId::new(ends[0].cell()), PointId::new(ends[1].cell())]
}

#[inline(always)]
fn triangles(edges: &Lists<Use>, faces: &Lists<Use>, face: Use, mut visit: impl FnMut([PointId; 3], bool)) {
    let walls = &faces[face.cell()];
    let [apex, _] = ends(edges, walls[0]);
    for &edge in &walls[1..] {
        let [from, to] = ends(edges, edge);
        if from != apex {
            visit([apex, from, to], edge.is_negative() != face.is_negative());
        }
    }
}

/// A face is a cell and its dimension, which is at least 2.
impl Pull for [Lists<Use>] {
    type Face = (usize, Use);
    type Vertex = PointId;

    #[inline(always)]
    fn terms(&self, (p, cell): Self::Face, mut visit: impl FnMut(Pulled<'_, Self::Face, PointId>)) {
        if let [edges, faces] = &self[..p] {
            return triangles(edges, faces, cell, |corners, negative| {
                visit(Pulled::Simplex(&corners, negative))
            });
        }
        let top = apex(&self[..p], cell.cell());
        for wall in self[p - 1][cell.cell()].iter().filter(|wall| apex(&self[..p - 1], wall.cell()) != top) {
            visit(Pulled::Cone(PointId::new(top), (p - 1, wall.negated_if(cell.is_negative()))));
        }
    }
}

/// Some sides of facets that together are closed.
pub(crate) struct Sides<'a, const D: usize> {
    pub(crate) levels: &'a [Lists<Use>],
    pub(crate) sides: &'a [Use],
}

impl<const D: usize> Cycle<D> for Sides<'_, D> {
    fn apex(&self) -> PointId {
        PointId::new(apex(self.levels, self.sides[0].cell()))
    }

    fn parts(&self) -> usize {
        self.sides.len()
    }

    fn warm(&self, parts: std::ops::Range<usize>, points: &Points<D>) {
        // Most of the other vertices are those of earlier cells.
        let mut cells = Vec::from_iter(self.sides[parts].iter().map(|side| side.cell()));
        for level in self.levels.chunks(1).rev() {
            cells.iter_mut().for_each(|cell| *cell = far_vertex(level, *cell));
        }
        warm(cells.iter().map(|&vertex| points[PointId::new(vertex)].word()));
    }

    #[inline(always)]
    fn simplices(&self, parts: std::ops::Range<usize>, mut visit: impl FnMut(&[PointId], bool)) {
        let top = const { D > 3 }.then(|| self.apex().index());
        for &side in &self.sides[parts] {
            if top.is_none_or(|top| apex(self.levels, side.cell()) != top) {
                for_each_simplex::<D>(self.levels, side, &mut visit);
            }
        }
    }
}
