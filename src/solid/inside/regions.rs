//! The regions into which each of many units alone divides space.
//!
//! A flood for each unit would be quadratic. Instead the units are halved repeatedly, and the doors
//! that no unit of a half closes are opened once for all of it, in a union-find that can be undone.

use smallvec::SmallVec;

use crate::arrangement::UnitId;
use crate::engine::FacetId;

/// A facet, the places of the cells on its two sides, and the units that close it, ascending.
pub(super) struct Door {
    pub(super) facet: FacetId,
    pub(super) cells: [usize; 2],
    pub(super) units: SmallVec<[UnitId; 2]>,
}

/// Classes of cells. Each is known by its root.
pub(super) struct Flood {
    parents: Vec<usize>,
    sizes: Vec<usize>,
    /// A cycle through the members of each class.
    next: Vec<usize>,
    /// The roots that have been hung under others, in order.
    joined: Vec<usize>,
}

/// Is given a unit, its regions and its doors.
pub(super) type Visit<'a> = dyn FnMut(UnitId, &Flood, &[&Door]) + 'a;

/// Visits each unit that closes a door. Cell number `outside` is the outside, and the last.
pub(super) fn for_each_unit(outside: usize, doors: &[Door], visit: &mut Visit<'_>) {
    let mut units: Vec<_> = doors.iter().flat_map(|door| &door.units).copied().collect();
    units.sort_unstable();
    units.dedup();
    let all = || (0..=outside).collect();
    let mut flood = Flood { parents: all(), sizes: vec![1; outside + 1], next: all(), joined: Vec::new() };
    if !units.is_empty() {
        flood.descend(&units, &Vec::from_iter(doors), visit);
    }
}

impl Flood {
    /// `doors` are all that are still shut.
    fn descend(&mut self, units: &[UnitId], doors: &[&Door], visit: &mut Visit<'_>) {
        let before = self.joined.len();
        let range = units[0]..=units[units.len() - 1];
        let is_shut = |Door { units: closers, .. }: &&Door| {
            closers
                .get(closers.partition_point(|unit| unit < range.start()))
                .is_some_and(|unit| range.contains(unit))
        };
        let (shut, open): (Vec<&Door>, Vec<_>) = doors.iter().copied().partition(is_shut);
        open.iter().for_each(|door| self.join(door.cells));
        if let [unit] = *units {
            visit(unit, self, &shut);
        } else {
            units.chunks(units.len().div_ceil(2)).for_each(|half| self.descend(half, &shut, visit));
        }
        for child in self.joined.split_off(before).into_iter().rev() {
            let root = std::mem::replace(&mut self.parents[child], child);
            self.sizes[root] -= self.sizes[child];
            self.next.swap(root, child);
        }
    }

    pub(super) fn outside(&self) -> usize {
        self.root(self.parents.len() - 1)
    }

    pub(super) fn members(&self, root: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(root), |&cell| Some(self.next[cell])).take(self.sizes[root])
    }

    pub(super) fn root(&self, mut cell: usize) -> usize {
        while self.parents[cell] != cell {
            cell = self.parents[cell];
        }
        cell
    }

    fn join(&mut self, cells: [usize; 2]) {
        let mut roots = cells.map(|cell| self.root(cell));
        if self.sizes[roots[0]] > self.sizes[roots[1]] {
            roots.reverse();
        }
        if let [child, root] = roots
            && child != root
        {
            self.parents[child] = root;
            self.sizes[root] += self.sizes[child];
            self.next.swap(root, child);
            self.joined.push(child);
        }
    }
}
