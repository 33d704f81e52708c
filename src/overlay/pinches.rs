//! Keeping the *pinches* of a cell, which are the faces at which it touches itself, through a cut.
//!
//! A cutting plane may pass between two tips that meet. Both parts would then have that vertex, and the wall between them
//! would not, which is a loop that the space does not have.

use super::carried::Cell;
use super::non_manifold::Stars;
use super::opening::Plan;
use crate::algebra::{gather, vertices_of};
use crate::exact::{Equation, Sign};

impl<const D: usize> Plan<'_, D> {
    /// Also passes through each pinch of a face that lies in a planned hyperplane, and on no ridge that does.
    pub(super) fn keep_pinches(&mut self, [p, cell]: Cell) {
        if p < 3 || self.aims.is_empty() {
            return;
        }
        let backing = self.backing;
        let (vertices, levels) = gather(p, vec![cell], &|q, face| backing.cells.levels[q - 1][face].to_vec());
        let stars = Stars::new(&levels[..p - 1], vertices.len());
        let corners = |[q, face]: Cell| {
            vertices_of::<usize>(&levels[..q], [face]).into_iter().map(|it| backing.at[vertices[it]])
        };
        let lies_in = |plane: &Equation, face: Cell| {
            let stock = &backing.stock;
            corners(face).all(|id| stock.kernel.side_of_equation(plane, &stock.points[id]) == Sign::Zero)
        };
        let faces = (0..p - 2).flat_map(|q| (0..stars.count(q)).map(move |face| [q, face]));
        let mut pinches = Vec::from_iter(faces.filter(|&face| stars.is_parted(face, &|_| true)));

        // Those hyperplanes may meet other pinches.
        let mut next = 0;
        while let Some(aim) = self.aims.get(next) {
            let is_alone_in = |plane: &Equation, pinch: Cell| {
                lies_in(plane, pinch) && !stars.walls(pinch).into_iter().any(|it| lies_in(plane, [p - 2, it]))
            };
            let is_met = |pinch: &mut Cell| aim.planes.iter().any(|plane| is_alone_in(plane, *pinch));
            for pinch in Vec::from_iter(pinches.extract_if(.., is_met)) {
                self.pass_through(&Vec::from_iter(corners(pinch)));
            }
            next += 1;
        }
    }
}
