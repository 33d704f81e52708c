//! Convex cells as simplices that conform.

use std::collections::HashMap;

use super::cutter::Cutter;
use crate::algebra::{Pull, Pulled, Use};
use crate::spatial::Place;

/// A vertex is an apex only if it is clear of the walls that it is not on by this share of its distance from
/// them, and by so many widths. Then no rounding can turn a simplex over.
const CLEAR_SHARE: f64 = 1e-3;
const CLEAR_WIDTHS: f64 = 16.0;

/// How a cell is coned.
#[derive(Clone, Copy)]
struct Cone {
    apex: usize,
    simplices: usize,
}

pub(super) struct Cones<'a, const D: usize> {
    cutter: &'a Cutter<D>,
    width: f64,
    /// The vertices of the cutter, and then the middles that have been added.
    pub(super) places: Vec<Place<D>>,
    known: HashMap<[usize; 2], Cone>,
}

impl<'a, const D: usize> Cones<'a, D> {
    pub(super) fn new(cutter: &'a Cutter<D>, width: f64) -> Self {
        Self {
            cutter,
            width,
            places: (0..cutter.0[0].len()).map(|vertex| cutter.at(vertex)).collect(),
            known: HashMap::new(),
        }
    }

    /// Calls `visit(corners, negative)` for each simplex of a `p`-cell.
    pub(super) fn of(&mut self, p: usize, cell: Use, visit: &mut impl FnMut(&[usize], bool)) {
        self.choose(p, cell.cell());
        self.pull((p, cell), visit);
    }

    /// The apex is the cell's first vertex, if the walls at that have it for their apex too; and otherwise a new one in
    /// the middle.
    fn choose(&mut self, p: usize, cell: usize) -> Cone {
        if let Some(known) = self.cone(p, cell) {
            return known;
        }
        let walls = self.cutter.walls(p, cell).into_iter();
        let walls = Vec::from_iter(walls.map(|wall| (wall, self.choose(p - 1, wall.cell()))));
        let mut apex = self.cutter.corners(p, &[Use::positive(cell)])[0];
        let suits = |&(wall, base): &(Use, Cone)| {
            let offset = self.places[apex] - self.places[base.apex];
            let height =
                || self.cutter.0[p - 1][wall.cell()].moments.blade.unit().after(p - 1, &offset).norm();
            base.apex == apex
                || base.simplices == 0
                || height() > CLEAR_SHARE * offset.norm() + CLEAR_WIDTHS * self.width
        };
        let is_a_simplex = walls.len() == p + 1 && walls.iter().all(|(_, base)| base.simplices == 1);
        if !is_a_simplex && !walls.iter().all(suits) {
            apex = self.places.len();
            self.places.push(self.cutter.middle(p, cell));
        }
        let bases = walls.iter().filter(|(_, base)| base.apex != apex);
        let cone = Cone { apex, simplices: bases.map(|(_, base)| base.simplices).sum() };
        self.known.insert([p, cell], cone);
        cone
    }

    fn cone(&self, p: usize, cell: usize) -> Option<Cone> {
        if p == 0 { Some(Cone { apex: cell, simplices: 1 }) } else { self.known.get(&[p, cell]).copied() }
    }
}

/// A face is a cell whose apex has been chosen, and its dimension.
impl<const D: usize> Pull for Cones<'_, D> {
    type Face = (usize, Use);
    type Vertex = usize;

    fn terms(&self, (p, cell): Self::Face, mut visit: impl FnMut(Pulled<'_, Self::Face, usize>)) {
        let apex = |p: usize, cell: Use| self.cone(p, cell.cell()).expect("walls are chosen for first").apex;
        let top = apex(p, cell);
        if p == 0 {
            return visit(Pulled::Simplex(&[top], cell.is_negative()));
        }
        for wall in self.cutter.walls(p, cell.cell()).into_iter().filter(|&wall| apex(p - 1, wall) != top) {
            visit(Pulled::Cone(top, (p - 1, wall.negated_if(cell.is_negative()))));
        }
    }
}
