//! Keeping the seals that join solids without parting any cells.
//!
//! A tube round a tip that hovers over a face has one cell all round it. Merging its inside into that
//! cell, as its broadest sides ask, would undo the seal. So it goes to one of the two solids.
//!
//! ```text
//!     \ a /             \ a /
//!    +-\-/-+           +     +
//!    |  V  |     ->    |     |
//!  --+-----+--       --+-----+--
//!       b                 b
//! ```

use std::collections::{BTreeMap, BTreeSet};

use super::fine::vertices_of;
use super::nest::Partition;
use crate::algebra::Use;
use crate::bulk::{Lists, NONE, Subset, UnionFind};

/// A partition, and a first choice of where its slivers go.
pub(super) struct Bridges<'a, const D: usize> {
    pub(super) partition: &'a Partition<D>,
    pub(super) cells: &'a Lists<Use>,
    /// The cells that are not slivers, with the outer one last.
    pub(super) anchors: &'a Subset,
    /// The finished cell for each cell, or [`NONE`].
    pub(super) merged: &'a [u32],
}

impl<const D: usize> Bridges<'_, D> {
    /// If there are bridges: the doors in an order that gives each bridge to a solid.
    pub(super) fn reorder(
        &self,
        doors: &[[u32; 2]],
        is_tube: impl Fn(usize) -> bool,
    ) -> Option<Vec<[u32; 2]>> {
        let tube_sides = |cell: usize| self.cells[cell].iter().filter(|side| is_tube(side.cell()));
        let in_tube = |&cell: &usize| !self.anchors.contains(cell) && tube_sides(cell).next().is_some();
        let slivers = Vec::from_iter((0..self.partition.cells).filter(in_tube));
        if slivers.is_empty() {
            return None;
        }
        let (clusters, mut members) =
            (UnionFind::new(self.partition.cells + 1), BTreeMap::<u32, Vec<usize>>::new());
        for &cell in &slivers {
            let others = tube_sides(cell).map(|&side| self.partition.across(side));
            others
                .filter(|&other| !self.anchors.contains(other))
                .for_each(|other| clusters.union(cell as u32, other as u32));
        }
        for cell in slivers {
            members.entry(clusters.find(cell as u32)).or_default().push(cell);
        }
        let is_bridge = |cells: &[usize]| {
            let sides = cells.iter().flat_map(|&cell| &self.cells[cell]);
            let shores = Vec::from_iter(sides.filter(|&&side| self.separates(side)).map(|side| side.cell()));
            !shores.iter().any(|&facet| is_tube(facet)) && !self.are_connected(&shores)
        };
        members.retain(|_, cells| is_bridge(cells));
        if members.is_empty() {
            return None;
        }

        // A bridge is joined up first, and takes its broadest door to another finished cell, a bounded
        // one if it can. Its other doors come last.
        let bridge = |cell: u32| Some(clusters.find(cell)).filter(|cluster| members.contains_key(cluster));
        let (mut crossed, mut chosen) = (BTreeSet::new(), BTreeSet::new());
        for to_outer in [false, true] {
            for (&door, [from, to]) in
                doors.iter().flat_map(|door| [(door, *door), (door, [door[1], door[0]])])
            {
                let target = self.finished(to as usize);
                let is_open = bridge(to).is_none()
                    && target != self.finished(from as usize)
                    && (target == NONE) == to_outer;
                if is_open && bridge(from).is_some_and(|bridge| crossed.insert(bridge)) {
                    chosen.insert(door);
                }
            }
        }
        let mut doors = doors.to_vec();
        doors.sort_by_key(|door| match door.map(bridge) {
            [None, None] => 1,
            [a, b] if a == b || chosen.contains(door) => 0,
            _ => 2,
        });
        Some(doors)
    }

    fn finished(&self, cell: usize) -> u32 {
        self.merged.get(cell).copied().unwrap_or(NONE)
    }

    fn separates(&self, side: Use) -> bool {
        self.finished(self.partition.across(side)) != self.finished(self.partition.across(-side))
    }

    /// Whether some facets hang together by their vertices.
    fn are_connected(&self, facets: &[usize]) -> bool {
        let levels = &self.partition.skeleton.levels;
        let vertices = vertices_of(levels, facets.iter().copied());
        let (parts, number) = (UnionFind::new(vertices.len()), |vertex: usize| {
            vertices.partition_point(|&other| other < vertex) as u32
        });
        for &facet in facets {
            vertices_of(levels, [facet])
                .windows(2)
                .for_each(|pair| parts.union(number(pair[0]), number(pair[1])));
        }
        parts.classes().len() <= 1
    }
}
