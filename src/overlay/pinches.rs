//! Keeping the *pinches* of a cell, which are the faces at which it touches itself, through a cut.
//!
//! A cutting plane may pass between two tips that meet, and so may the flat in which several cross. The parts on both sides
//! would then have that vertex, and the wall between them would not. That is a loop which the space does not have.

use super::carried::Cell;
use super::non_manifold::Stars;
use super::opening::Plan;
use crate::algebra::{gather, vertices_of};
use crate::exact::{Equation, PointId, Sign};

impl<const D: usize> Plan<'_, D> {
    /// Makes cells of each pinch of a face that a planned hyperplane meets. A ridge needs none, as it would be a slit.
    pub(super) fn keep_pinches(&mut self, [p, cell]: Cell) {
        if p < 3 || self.aims.is_empty() {
            return;
        }
        let (backing, stock) = (self.backing, &self.backing.stock);
        let (vertices, levels) = gather(p, vec![cell], &|q, face| backing.cells.levels[q - 1][face].to_vec());
        let stars = Stars::new(&levels[..p - 1], vertices.len());
        let corners = |[q, face]: Cell| {
            Vec::from_iter(
                vertices_of::<usize>(&levels[..q], [face]).into_iter().map(|it| backing.at[vertices[it]]),
            )
        };
        let faces = (0..p - 2).flat_map(|q| (0..stars.count(q)).map(move |face| [q, face]));
        let mut pinches = Vec::from_iter(faces.filter(|&face| stars.is_parted(face, &|_| true)).map(corners));
        let meets = |plane: &Equation, corners: &[PointId]| {
            let mut sides = corners.iter().map(|&id| stock.kernel.side_of_equation(plane, &stock.points[id]));
            sides.next().is_some_and(|first| first == Sign::Zero || sides.any(|side| side != first))
        };

        // The hyperplanes through one pinch may meet others.
        let mut next = 0;
        while let Some(aim) = self.aims.get(next) {
            let met = pinches.extract_if(.., |pinch| aim.planes.iter().any(|plane| meets(plane, pinch)));
            Vec::from_iter(met).iter().for_each(|pinch| self.pass_through(pinch));
            next += 1;
        }
    }
}
