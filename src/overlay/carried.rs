//! Complexes whose cells each lie in a cell of a coarser one.

use crate::algebra::{Use, cancel, fans, wall_count};
use crate::bulk::{Lists, Marks, Subset, par};
use crate::engine::Slits;
use crate::finish::{Coarsened, Joints, merge_down};
use crate::spatial::Bounds;

/// The dimension and the number of a cell.
pub(crate) type Cell = [usize; 2];

/// The least cell of the coarser complex that holds a cell.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Carrier {
    degree: u8,
    /// Whether the cell was made by a cutting plane, and is no mere seam.
    pub(super) is_cut: bool,
    /// If both have one dimension, it is oriented as the cell is.
    pub(crate) whole: Use,
}

impl Carrier {
    pub(crate) fn new(degree: usize, whole: Use) -> Self {
        Self { degree: degree as u8, is_cut: false, whole }
    }

    #[inline]
    pub(crate) fn degree(self) -> usize {
        self.degree.into()
    }

    #[inline]
    pub(crate) fn cell(self) -> Cell {
        [self.degree(), self.whole.cell()]
    }

    /// The coarser cell that a `p`-cell is a part of, if it is one.
    #[inline]
    pub(crate) fn whole(self, p: usize) -> Option<Use> {
        (self.degree() == p).then_some(self.whole)
    }

    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Self { whole: self.whole.negated_if(negate), ..self }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Carried {
    /// `levels[p - 1]` has the walls of each `p`-cell. A slit is there twice.
    pub(crate) levels: Vec<Lists<Use>>,
    /// `carriers[p]` has that of each `p`-cell.
    pub(crate) carriers: Vec<Vec<Carrier>>,
}

/// A complex after some of its cells were joined.
pub(crate) struct Joined {
    pub(crate) cells: Carried,
    /// `wholes[p]` has, for each old `p`-cell, the new one that it is a part of, unless it is gone.
    pub(crate) wholes: Vec<Vec<Option<Use>>>,
    /// The old number of each vertex.
    pub(crate) vertices: Subset,
}

/// For each dimension: some seeds, and all that bounds them.
pub(crate) fn closure(
    levels: &[Lists<Use>],
    vertices: usize,
    slits: Slits,
    is_a_seed: &(dyn Fn(usize, usize) -> bool + Sync),
) -> Vec<Subset> {
    (0..=levels.len()).rev().fold(Vec::new(), |mut kept: Vec<Subset>, p| {
        let count = p.checked_sub(1).map_or(vertices, |level| levels[level].len());
        let used = Marks::new(count);
        if let Some(above) = kept.first() {
            par::each(above.len(), |i| match (&levels[p][above.member(i)], slits) {
                (walls, Slits::Kept) => walls.iter().for_each(|wall| used.mark(wall.cell())),
                (walls, Slits::Dropped) => cancel(walls).for_each(|wall| used.mark(wall.cell())),
            });
        }
        kept.insert(0, Subset::new(count, |cell| used.has(cell) || is_a_seed(p, cell)));
        kept
    })
}

/// Some cells, by their numbers among themselves. Walls that are not among them are left out.
pub(super) fn restricted(levels: &[Lists<Use>], kept: &[Subset]) -> Vec<Lists<Use>> {
    let level = |(level, kept): (&Lists<Use>, &[Subset; 2])| {
        let [below, own] = kept;
        Lists::build(own.len(), |cell, walls| {
            let all = level[own.member(cell)].iter().filter(|wall| below.contains(wall.cell()));
            walls.extend(all.map(|wall| wall.of(below.rank(wall.cell()))));
        })
    };
    levels.iter().zip(kept.array_windows()).map(level).collect()
}

/// For each dimension, the box round each cell, given those round the vertices.
pub(crate) fn boxes<const D: usize>(levels: &[Lists<Use>], vertices: Vec<Bounds<D>>) -> Vec<Vec<Bounds<D>>> {
    levels.iter().fold(vec![vertices], |mut all, level| {
        let below = &all[all.len() - 1];
        let around =
            |cell: usize| level[cell].iter().fold(Bounds::EMPTY, |all, it| all.join(&below[it.cell()]));
        all.push(par::map(level.len(), around));
        all
    })
}

/// Answers whether one cell is a face of another.
pub(super) struct FaceTest<'a> {
    levels: &'a [Lists<Use>],
    fans: Vec<Lists<Use>>,
}

impl<'a> FaceTest<'a> {
    pub(super) fn new(levels: &'a [Lists<Use>], vertices: usize) -> Self {
        let fans = (1..=levels.len()).map(|p| fans(&levels[p - 1], wall_count(&levels[..p], vertices)));
        Self { levels, fans: fans.collect() }
    }

    /// A cell is a face of itself. The search starts from the end with fewer ways on.
    pub(super) fn has(&self, [p, cell]: Cell, [q, face]: Cell) -> bool {
        if q >= p {
            return [p, cell] == [q, face];
        }
        let (walls, fan) = (&self.levels[p - 1][cell], &self.fans[q][face]);
        if walls.len() < fan.len() {
            walls.iter().any(|wall| self.has([p - 1, wall.cell()], [q, face]))
        } else {
            fan.iter().any(|above| self.has([p, cell], [q + 1, above.cell()]))
        }
    }
}

impl Carried {
    /// The dimension of its top cells.
    pub(crate) fn top(&self) -> usize {
        self.levels.len()
    }

    pub(crate) fn count(&self, p: usize) -> usize {
        self.carriers[p].len()
    }

    /// For each of so many coarser `p`-cells, the parts that add up to it.
    pub(crate) fn parts(&self, p: usize, count: usize) -> Lists<Use> {
        Lists::group(count, self.count(p), |part, pairs| {
            pairs.extend(self.carriers[p][part].whole(p).map(|whole| (whole.cell() as u32, whole.of(part))));
        })
    }

    /// Some of its cells, with all that bounds them.
    pub(super) fn only(&self, kept: &[Subset]) -> Self {
        let carriers =
            kept.iter().zip(&self.carriers).map(|(kept, all)| kept.iter().map(|it| all[it]).collect());
        Self { levels: restricted(&self.levels, kept), carriers: carriers.collect() }
    }

    /// For each dimension, whether each cell bounds no other.
    pub(crate) fn maximal(&self) -> Vec<Subset> {
        let of = |p: usize| {
            let used = Marks::new(self.count(p));
            let walls = self.levels.get(p).map_or(&[][..], Lists::items);
            par::each(walls.len(), |i| used.mark(walls[i].cell()));
            Subset::new(self.count(p), |cell| !used.has(cell))
        };
        (0..=self.top()).map(of).collect()
    }

    /// Joins cells, from the top ones down, across walls that have the carrier of both. `choose` is given a dimension,
    /// which cells of it are still there, and all such joints in it, and takes out those that are not wanted.
    pub(crate) fn joined(&self, choose: &dyn Fn(usize, &[bool], Joints) -> Joints) -> Joined {
        let maximal = self.maximal();
        let stays = |p: usize, cell: usize| self.carriers[p][cell].degree() == p || maximal[p].contains(cell);
        let live = (vec![true; self.count(self.top())], &stays as _);
        let Coarsened { levels, wholes } =
            merge_down(&self.levels, self.count(0), live, &|p, is_live, _, joints| {
                let is_within = |wall: usize, cell: &Use| {
                    self.carriers[p][cell.cell()].cell() == self.carriers[p - 1][wall].cell()
                };
                let joint =
                    |wall: usize| joints[wall].filter(|both| both.iter().all(|it| is_within(wall, it)));
                choose(p, is_live, par::map(joints.len(), joint))
            });
        let is_left = |p: usize, cell| if p == 0 { stays(0, cell) } else { !levels[p - 1][cell].is_empty() };
        let kept = closure(&levels, self.count(0), Slits::Kept, &is_left);
        let renumbered = |p: usize| {
            par::map(self.count(p), |cell| {
                let whole = p.checked_sub(1).map_or(Use::positive(cell), |level| wholes[level][cell]);
                kept[p].contains(whole.cell()).then(|| whole.of(kept[p].rank(whole.cell())))
            })
        };
        let wholes = (0..=self.top()).map(renumbered).collect();
        let cells = Self { levels, carriers: self.carriers.clone() }.only(&kept);
        Joined { cells, wholes, vertices: kept.into_iter().next().expect("there are vertices") }
    }
}
