//! A mesh in the plane as polygons with holes.

use super::mesh::Mesh;
use crate::algebra::Use;
use crate::algebra::loops_of;
use crate::bulk::{NONE, Reorder, par};
use crate::exact::turn_in_chart;

/// A connected part of a cell. Its rings are the shell, anticlockwise, and then the holes, clockwise.
pub(crate) struct Area {
    pub(crate) cell: usize,
    pub(crate) rings: Vec<Vec<usize>>,
}

impl Mesh<2> {
    /// Each connected part of each cell, in order of cell: the cell, and rings of vertices. The first is the shell,
    /// which is anticlockwise, and the others are holes. Together they are a valid coverage.
    pub fn polygons(&self) -> Vec<(usize, Vec<Vec<usize>>)> {
        self.areas().into_iter().map(|Area { cell, rings }| (cell, rings)).collect()
    }
}

impl<const D: usize> Mesh<D> {
    pub(crate) fn areas(&self) -> Vec<Area> {
        let sides = self.sides_of_regions();
        let area = |region: usize| {
            let sides = sides[region].iter().filter(|side| !self.tags[side.cell()].is_dangling());
            let first = sides.clone().next()?;
            let cell = Some(self.tags[first.cell()].cells[usize::from(first.is_negative())])
                .filter(|&cell| cell != NONE)?;
            let ends =
                |side: &Use| [0, 1].map(|end| self.faces[side.cell()][end ^ usize::from(side.is_negative())]);
            let mut rings = loops_of(sides.map(ends));
            rings.order_by_key(|ring| self.is_clockwise(ring));
            Some(Area { cell: cell as usize, rings })
        };
        let mut areas = Vec::from_iter(par::map_costly(sides.len(), area).into_iter().flatten());
        areas.order_by_key(|area| area.cell);
        areas
    }

    /// A simple ring is convex at its least vertex.
    fn is_clockwise(&self, ring: &[usize]) -> bool {
        let at = |i: usize| [0, 1].map(|axis| self.vertices[ring[i % ring.len()]][axis]);
        let least = (0..ring.len()).fold(0, |least, i| if at(i) < at(least) { i } else { least });
        turn_in_chart(at(least + ring.len() - 1), at(least), at(least + 1)).is_negative()
    }
}
