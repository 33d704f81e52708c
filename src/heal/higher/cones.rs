//! Convex cells as simplices that conform.

use std::collections::HashMap;
use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::cutter::Cutter;
use crate::algebra::Use;
use crate::spatial::Place;

/// A vertex is an apex only if it is clear of the walls that it is not on by this share of its distance from
/// them, and by so many widths. Then no rounding can turn a simplex over.
const CLEAR_SHARE: f64 = 1e-3;
const CLEAR_WIDTHS: f64 = 16.0;

/// Its corners, and whether their order is against its cell.
pub(super) type Cone = (SmallVec<[usize; 8]>, bool);

pub(super) struct Cones<'a, const D: usize> {
    cutter: &'a Cutter<D>,
    width: f64,
    /// The vertices of the cutter, and then the middles that have been added.
    pub(super) places: Vec<Place<D>>,
    known: HashMap<[usize; 2], Rc<[Cone]>>,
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

    /// Those from one apex over the simplices of the walls. It is the cell's first vertex, if the walls at
    /// that have it for their apex too; and otherwise a new one in the middle.
    pub(super) fn of(&mut self, p: usize, cell: usize) -> Rc<[Cone]> {
        if p == 0 {
            return Rc::new([(smallvec![cell], false)]);
        } else if let Some(known) = self.known.get(&[p, cell]) {
            return known.clone();
        }
        let walls = Vec::from_iter(
            self.cutter.walls(p, cell).into_iter().map(|wall| (wall, self.of(p - 1, wall.cell()))),
        );
        let mut apex = self.cutter.corners(p, &[Use::positive(cell)])[0];
        let is_from = |bases: &[Cone], apex: usize| bases.iter().all(|(base, _)| base[0] == apex);
        let is_clear = |wall: Use, bases: &[Cone]| {
            let offset = self.places[apex] - self.places[bases[0].0[0]];
            let height = self.cutter.0[p - 1][wall.cell()].moments.blade.unit().after(p - 1, &offset).norm();
            height > CLEAR_SHARE * offset.norm() + CLEAR_WIDTHS * self.width
        };
        let is_a_simplex = walls.len() == p + 1 && walls.iter().all(|(_, bases)| bases.len() == 1);
        if !is_a_simplex && !walls.iter().all(|(wall, bases)| is_from(bases, apex) || is_clear(*wall, bases))
        {
            apex = self.places.len();
            self.places.push(self.cutter.middle(p, cell));
        }
        let away = walls.iter().filter(|(_, bases)| !is_from(bases, apex));
        let cones: Rc<[Cone]> = away
            .flat_map(|(wall, bases)| {
                bases.iter().map(move |(base, negative)| {
                    (
                        [apex].into_iter().chain(base.iter().copied()).collect(),
                        *negative != wall.is_negative(),
                    )
                })
            })
            .collect();
        self.known.insert([p, cell], cones.clone());
        cones
    }
}
