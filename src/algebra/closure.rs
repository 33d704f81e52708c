//! Some cells with all that bounds them, numbered afresh.

use super::uses::{Use, cancel, wall_count};
use crate::bulk::{Lists, Marks, Subset, compact, par};

#[derive(Debug)]
pub(crate) struct Closure {
    /// `kept[p]` has the old number of each `p`-cell.
    pub(crate) kept: Vec<Subset>,
    /// `levels[p - 1]` has the boundary of each `p`-cell.
    pub(crate) levels: Vec<Lists<Use>>,
}

impl Closure {
    /// Of some cells of the last of `levels`, which are over so many vertices. Slits cancel.
    pub(crate) fn new(levels: &[Lists<Use>], vertices: usize, top: Subset) -> Self {
        let mut closure = Self { kept: vec![top], levels: Vec::new() };
        for p in (1..=levels.len()).rev() {
            let level = &levels[p - 1];
            let kept = &closure.kept[0];
            let used = Marks::new(wall_count(&levels[..p], vertices));
            let with_slits = par::count(kept.len(), |i| match &level[kept.member(i)] {
                [from, to] if from.cell() != to.cell() => {
                    used.mark(from.cell());
                    used.mark(to.cell());
                    false
                }
                walls => cancel(walls).inspect(|wall| used.mark(wall.cell())).count() < walls.len(),
            });
            let used = used.subset();
            let mut level = level.keep(kept);
            if with_slits > 0 {
                level = Lists::build(level.len(), |cell, walls| walls.extend(cancel(&level[cell])));
            }
            closure.levels.insert(0, renumber(level, &used));
            closure.kept.insert(0, used);
        }
        closure
    }

    /// The same, where those cells have no slits and are known to use all the lower ones.
    pub(crate) fn with_all_below(levels: &[Lists<Use>], vertices: usize, top: Subset) -> Self {
        let (last, lower) = levels.split_last().expect("there are top cells");
        let counts = [vertices].into_iter().chain(lower.iter().map(Lists::len));
        let levels = lower.iter().map(Lists::copy).chain([last.keep(&top)]).collect();
        Self { kept: counts.map(|count| Subset::new(count, |_| true)).chain([top]).collect(), levels }
    }
}

/// Some `p`-cells with all that bounds them, slits included: the old numbers of the vertices, and the levels.
/// `walls_of` is given the dimension and the number of a cell.
pub(crate) fn gather(
    p: usize,
    mut cells: Vec<usize>,
    walls_of: &dyn Fn(usize, usize) -> Vec<Use>,
) -> (Vec<usize>, Vec<Lists<Use>>) {
    let mut levels = Vec::new();
    for q in (1..=p).rev() {
        let mut level: Lists<Use> = cells.iter().map(|&cell| walls_of(q, cell)).collect();
        let mut walls = Vec::from_iter(level.items().iter().map(|wall| wall.cell()));
        cells = compact(&mut walls);
        level.items_mut().iter_mut().zip(walls).for_each(|(wall, local)| *wall = wall.of(local));
        level.update(|_, walls| walls.sort_unstable());
        levels.insert(0, level);
    }
    (cells, levels)
}

/// Boundaries by the new numbers of their walls, which are all kept.
pub(crate) fn renumber(mut level: Lists<Use>, walls: &Subset) -> Lists<Use> {
    if !walls.is_unbroken() {
        par::update(level.items_mut(), |wall| *wall = wall.of(walls.rank(wall.cell())));
    }
    level
}
