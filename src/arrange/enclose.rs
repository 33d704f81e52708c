//! What each of many sets of walls cuts off from the outside.
//!
//! A flood for each set would be quadratic. Instead the sets are halved repeatedly, and the doors
//! that no set of a half closes are opened once for all of it, in a union-find that can be undone.

/// The two rooms of a facet, and the sets that close it, ascending.
type Door = ([usize; 2], Vec<u32>);

struct Rooms {
    parents: Vec<usize>,
    sizes: Vec<usize>,
    /// A cycle through the members of each class.
    next: Vec<usize>,
    /// The roots that have been hung under others, in order.
    joined: Vec<usize>,
    found: Vec<(usize, u32)>,
}

/// Each room with each set that encloses it. Room number `outside` is the outside, and the last.
pub(super) fn enclosed(outside: usize, doors: impl Iterator<Item = Door>) -> Vec<(usize, u32)> {
    let doors: Vec<_> = doors.collect();
    let mut sets: Vec<_> = doors.iter().flat_map(|(_, sets)| sets).copied().collect();
    sets.sort_unstable();
    sets.dedup();
    let all = || (0..=outside).collect();
    let mut rooms = Rooms {
        parents: all(),
        sizes: vec![1; outside + 1],
        next: all(),
        joined: Vec::new(),
        found: Vec::new(),
    };
    if !sets.is_empty() {
        rooms.visit(&sets, &Vec::from_iter(&doors));
    }
    rooms.found
}

impl Rooms {
    /// `doors` are all that are still shut.
    fn visit(&mut self, sets: &[u32], doors: &[&Door]) {
        let (before, range) = (self.joined.len(), sets[0]..=sets[sets.len() - 1]);
        let is_shut = |(_, closers): &&Door| {
            closers
                .get(closers.partition_point(|set| set < range.start()))
                .is_some_and(|set| range.contains(set))
        };
        let (shut, open): (Vec<&Door>, Vec<_>) = doors.iter().copied().partition(is_shut);
        open.iter().for_each(|(rooms, _)| self.join(*rooms));
        if let [set] = *sets {
            let mut roots: Vec<_> =
                shut.iter().flat_map(|(rooms, _)| rooms.map(|room| self.root(room))).collect();
            roots.sort_unstable();
            roots.dedup();
            let outside = self.root(self.parents.len() - 1);
            for root in roots.into_iter().filter(|&root| root != outside) {
                let members =
                    std::iter::successors(Some(root), |&room| Some(self.next[room])).take(self.sizes[root]);
                self.found.extend(members.map(|room| (room, set)));
            }
        } else {
            sets.chunks(sets.len().div_ceil(2)).for_each(|half| self.visit(half, &shut));
        }
        for child in self.joined.split_off(before).into_iter().rev() {
            let root = std::mem::replace(&mut self.parents[child], child);
            self.sizes[root] -= self.sizes[child];
            self.next.swap(root, child);
        }
    }

    fn root(&self, mut room: usize) -> usize {
        while self.parents[room] != room {
            room = self.parents[room];
        }
        room
    }

    fn join(&mut self, rooms: [usize; 2]) {
        let mut roots = rooms.map(|room| self.root(room));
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
