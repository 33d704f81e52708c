//! Keeping the places where cells of one dimension touch with no wall between them.
//!
//! The tip of one sheet may stand on another. And a cell with the homology of a ball may have a wall within it that reaches
//! a facet along a mere edge. If all the cells on one side were joined round such a place, the two sides would part.

use smallvec::SmallVec;

use super::ball::shells;
use super::carried::{Cell, closure};
use crate::algebra::{Use, fans, wall_count};
use crate::bulk::{Lists, Subset, ascending, compact};
use crate::engine::Slits;
use crate::finish::Joints;

/// What lies round each face of the cells of the last of some levels.
pub(super) struct Stars(Vec<Lists<Use>>);

impl Stars {
    pub(super) fn new(levels: &[Lists<Use>], vertices: usize) -> Self {
        Self((1..=levels.len()).map(|p| fans(&levels[p - 1], wall_count(&levels[..p], vertices))).collect())
    }

    /// How many faces have some dimension.
    pub(super) fn count(&self, p: usize) -> usize {
        self.0[p].len()
    }

    fn around(&self, p: usize, face: usize) -> impl Iterator<Item = usize> {
        self.0[p][face].iter().map(|above| above.cell())
    }

    /// The walls of the cells that a face is on.
    fn walls(&self, [p, face]: Cell) -> Vec<usize> {
        let up = |faces: Vec<usize>, q| ascending(faces.iter().flat_map(|&it| self.around(q, it)));
        (p..self.0.len() - 1).fold(vec![face], up)
    }

    /// Whether the live cells round a face fail to hang together through the walls round it.
    pub(super) fn is_parted(&self, face: Cell, is_live: &dyn Fn(usize) -> bool) -> bool {
        let users = |wall: usize| {
            self.around(self.0.len() - 1, wall).filter(|&it| is_live(it)).map(move |it| (wall as u32, it))
        };
        let (walls, mut cells): (SmallVec<[_; 64]>, SmallVec<[_; 64]>) =
            self.walls(face).into_iter().flat_map(users).unzip();
        let count = compact(&mut cells).len();
        let uses =
            SmallVec::<[_; 64]>::from_iter(walls.into_iter().zip(cells).map(|(wall, it)| [wall, it as u32]));
        shells(&uses, count).iter().any(|&shell| shell != 0)
    }
}

/// Takes out the doors, between live cells of the last of `levels`, that reach such a place.
pub(crate) fn spare_touches(levels: &[Lists<Use>], vertices: usize, is_live: &[bool], doors: &mut Joints) {
    let top = levels.len();
    if top < 2 || doors.iter().all(Option::is_none) {
        return;
    }
    let stars = Stars::new(levels, vertices);
    let is_a_touch = |p: usize, cell: usize| stars.is_parted([p, cell], &|it| is_live[it]);
    let on_doors =
        closure(&levels[..top - 1], vertices, Slits::Kept, &|p, cell| p == top - 1 && doors[cell].is_some());
    let at_vertices = Subset::new(vertices, |vertex| on_doors[0].contains(vertex) && is_a_touch(0, vertex));
    let reaching = (1..top).zip(levels).fold(at_vertices, |below, (p, level)| {
        Subset::new(level.len(), |cell| {
            on_doors[p].contains(cell)
                && (level[cell].iter().any(|wall| below.contains(wall.cell()))
                    || (p < top - 1 && is_a_touch(p, cell)))
        })
    });
    reaching.iter().for_each(|wall| doors[wall] = None);
}
