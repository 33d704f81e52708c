//! Keeping only the cells that bound something, and numbering them.

use crate::algebra::{Use, cancel};
use crate::bulk::{Lists, Marks, Subset, par};

/// The cells that are left.
pub(super) struct Regular {
    /// The points that are vertices.
    pub(super) vertices: Subset,
    /// `levels[p - 1]` has the boundary of each `p`-cell, up to the facets.
    pub(super) levels: Vec<Lists<Use>>,
}

/// The closure of some facets. Slits cancel here, and not before: a cell would leak through them.
pub(super) fn closure(mut levels: Vec<Lists<Use>>, points: usize, facets: &Subset) -> Regular {
    let (mut kept, mut regular) = (facets.clone(), Vec::new());
    while let Some(level) = levels.pop() {
        let below = levels.last();
        // A cell with no walls has been merged into another, which is used wherever it was.
        let exists = |wall: &Use| below.is_none_or(|below| !below[wall.cell()].is_empty());
        let used = Marks::new(below.map_or(points, Lists::len));
        let shortened = par::count(kept.len(), |i| {
            let walls = &level[kept.members()[i] as usize];
            cancel(walls).filter(exists).inspect(|wall| used.mark(wall.cell())).count() < walls.len()
        });
        let used = used.subset();
        regular.push(if shortened == 0 {
            renumber_whole(level, &kept, &used)
        } else {
            renumber(&level, kept.members(), &used)
        });
        kept = used;
    }
    regular.reverse();
    Regular { vertices: kept, levels: regular }
}

/// The boundaries of some cells, less slits and walls that are not kept, by the walls' new numbers.
pub(super) fn renumber(level: &Lists<Use>, cells: &[u32], walls: &Subset) -> Lists<Use> {
    Lists::build(cells.len(), |i, boundary| {
        for wall in cancel(&level[cells[i] as usize]).filter(|wall| walls.contains(wall.cell())) {
            boundary.push(wall.of(walls.rank(wall.cell())));
        }
    })
}

/// As [`renumber`], where no boundary loses anything.
fn renumber_whole(mut level: Lists<Use>, cells: &Subset, walls: &Subset) -> Lists<Use> {
    let renumbered = |wall: Use| wall.of(walls.rank(wall.cell()));
    if cells.len() < level.len() {
        return level.pick_with(cells.members(), renumbered);
    }
    par::update(level.items_mut(), |wall| *wall = renumbered(*wall));
    level
}
