//! Keeping only the cells that bound something, and numbering them.

use crate::algebra::{Use, cancel};
use crate::bulk::{Lists, Marks, Subset, par};

/// The cells that are left.
#[derive(Debug)]
pub(crate) struct Regular {
    /// `kept[p]` has the old number of each `p`-cell.
    pub(crate) kept: Vec<Subset>,
    /// `levels[p - 1]` has the boundary of each `p`-cell.
    pub(crate) levels: Vec<Lists<Use>>,
}

/// The closure of some cells of the last of `levels`. Slits cancel here, and not before: a cell would
/// leak through them.
pub(crate) fn closure(mut levels: &[Lists<Use>], points: usize, top: &Subset) -> Regular {
    let mut regular = Regular { kept: vec![top.clone()], levels: Vec::new() };
    while let Some(level) = levels.split_off_last() {
        let kept = &regular.kept[0];
        let below = levels.last();
        // A cell with no walls has been merged into another, which is used wherever it was.
        let is_whole = below.is_none_or(|below| par::count(below.len(), |wall| below[wall].is_empty()) == 0);
        let exists = |wall: &Use| is_whole || below.is_none_or(|below| !below[wall.cell()].is_empty());
        let used = Marks::new(below.map_or(points, Lists::len));
        let shortened = par::count(kept.len(), |i| {
            let walls = &level[kept.members()[i] as usize];
            if let (None, [from, to]) = (below, walls) {
                used.mark(from.cell());
                used.mark(to.cell());
                return false;
            }
            cancel(walls).filter(exists).inspect(|wall| used.mark(wall.cell())).count() < walls.len()
        });
        let used = used.subset();
        regular.levels.insert(0, renumber(level.keep(kept), &used, shortened > 0));
        regular.kept.insert(0, used);
    }
    regular
}

/// Boundaries by the new numbers of their walls. If `is_lossy`, slits and lost walls are taken out.
pub(super) fn renumber(mut level: Lists<Use>, walls: &Subset, is_lossy: bool) -> Lists<Use> {
    let renumbered = |wall: Use| wall.of(walls.rank(wall.cell()));
    if is_lossy {
        return Lists::build(level.len(), |cell, boundary| {
            cancel(&level[cell])
                .filter(|wall| walls.contains(wall.cell()))
                .for_each(|wall| boundary.push(renumbered(wall)));
        });
    }
    if !walls.is_unbroken() {
        par::update(level.items_mut(), |wall| *wall = renumbered(*wall));
    }
    level
}
