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
        let walls = |cell: u32| {
            cancel(&level[cell as usize]).filter(|wall| below.is_none_or(|b| !b[wall.cell()].is_empty()))
        };
        let used = Marks::new(below.map_or(points, Lists::len));
        par::each(kept.len(), |i| walls(kept.members()[i]).for_each(|wall| used.mark(wall.cell())));
        let used = used.subset();
        regular.push(Lists::build(kept.len(), |i, boundary| {
            boundary.extend(renumbered(walls(kept.members()[i]), &used))
        }));
        kept = used;
    }
    regular.reverse();
    Regular { vertices: kept, levels: regular }
}

/// The uses of cells that are kept, by their new numbers.
#[inline]
pub(super) fn renumbered(uses: impl Iterator<Item = Use>, kept: &Subset) -> impl Iterator<Item = Use> {
    uses.filter(|u| kept.contains(u.cell())).map(|u| u.of(kept.rank(u.cell())))
}
