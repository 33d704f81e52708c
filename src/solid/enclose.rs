//! What each of many units cuts off from the outside.
//!
//! A flood for each unit would be quadratic. Instead the units are halved repeatedly, and the doors
//! that no unit of a half closes are opened once for all of it, in a union-find that can be undone.

use crate::arrangement::UnitId;

/// The two cells of a facet, and the units that close it, ascending.
type Door = ([usize; 2], Vec<UnitId>);

struct Flood {
    parents: Vec<usize>,
    sizes: Vec<usize>,
    /// A cycle through the members of each class.
    next: Vec<usize>,
    /// The roots that have been hung under others, in order.
    joined: Vec<usize>,
    found: Vec<(usize, UnitId)>,
}

/// Each cell with each unit that encloses it. Cell number `outside` is the outside, and the last.
pub(super) fn enclosed(outside: usize, doors: impl Iterator<Item = Door>) -> Vec<(usize, UnitId)> {
    let doors: Vec<_> = doors.collect();
    let mut units: Vec<_> = doors.iter().flat_map(|(_, units)| units).copied().collect();
    units.sort_unstable();
    units.dedup();
    let all = || (0..=outside).collect();
    let mut flood = Flood {
        parents: all(),
        sizes: vec![1; outside + 1],
        next: all(),
        joined: Vec::new(),
        found: Vec::new(),
    };
    if !units.is_empty() {
        flood.visit(&units, &Vec::from_iter(&doors));
    }
    flood.found
}

impl Flood {
    /// `doors` are all that are still shut.
    fn visit(&mut self, units: &[UnitId], doors: &[&Door]) {
        let before = self.joined.len();
        let range = units[0]..=units[units.len() - 1];
        let is_shut = |(_, closers): &&Door| {
            closers
                .get(closers.partition_point(|unit| unit < range.start()))
                .is_some_and(|unit| range.contains(unit))
        };
        let (shut, open): (Vec<&Door>, Vec<_>) = doors.iter().copied().partition(is_shut);
        open.iter().for_each(|(cells, _)| self.join(*cells));
        if let [unit] = *units {
            let mut roots: Vec<_> =
                shut.iter().flat_map(|(cells, _)| cells.map(|cell| self.root(cell))).collect();
            roots.sort_unstable();
            roots.dedup();
            let outside = self.root(self.parents.len() - 1);
            for root in roots.into_iter().filter(|&root| root != outside) {
                let members =
                    std::iter::successors(Some(root), |&cell| Some(self.next[cell])).take(self.sizes[root]);
                self.found.extend(members.map(|cell| (cell, unit)));
            }
        } else {
            units.chunks(units.len().div_ceil(2)).for_each(|half| self.visit(half, &shut));
        }
        for child in self.joined.split_off(before).into_iter().rev() {
            let root = std::mem::replace(&mut self.parents[child], child);
            self.sizes[root] -= self.sizes[child];
            self.next.swap(root, child);
        }
    }

    fn root(&self, mut cell: usize) -> usize {
        while self.parents[cell] != cell {
            cell = self.parents[cell];
        }
        cell
    }

    fn join(&mut self, cells: [usize; 2]) {
        let mut roots = cells.map(|cell| self.root(cell));
        roots.sort_by_key(|&root| self.sizes[root]);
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
