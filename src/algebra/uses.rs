//! Boundaries before they have coefficients: lists of oriented cells.

use std::ops::Neg;

use smallvec::{SmallVec, smallvec};

use crate::bulk::{Id, Lists};

/// A cell taken with a sign, which is the low bit. Uses sort by cell, positive first.
///
/// A use of a facet is also one of its two sides: that of the cell whose boundary holds this use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Use(pub(crate) u32);

impl Use {
    #[inline]
    pub(crate) fn new(cell: usize, negative: bool) -> Self {
        Self((cell as u32) << 1 | u32::from(negative))
    }

    #[inline]
    pub(crate) fn positive(cell: usize) -> Self {
        Self::new(cell, false)
    }

    #[inline]
    pub(crate) fn negative(cell: usize) -> Self {
        Self::new(cell, true)
    }

    #[inline]
    pub(crate) fn cell(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub(crate) fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn sign(self) -> i8 {
        if self.is_negative() { -1 } else { 1 }
    }

    /// The vertices that a use of an edge runs from and to.
    #[inline]
    pub(crate) fn ends(self, edges: &Lists<Self>) -> [usize; 2] {
        [0, 1].map(|end| edges[self.cell()][end ^ usize::from(self.is_negative())].cell())
    }

    /// Another cell with the same sign.
    #[inline]
    pub(crate) fn of(self, cell: impl Id) -> Self {
        Self((cell.to_index() as u32) << 1 | self.0 & 1)
    }

    #[inline]
    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

/// A table has two entries for each cell.
impl Id for Use {
    #[inline]
    fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    fn to_index(self) -> usize {
        self.0 as usize
    }
}

impl Neg for Use {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        self.negated_if(true)
    }
}

/// The sorted `uses` less the opposite pairs, which are slits. No use may be repeated.
#[inline]
pub(crate) fn cancel(mut uses: &[Use]) -> impl Iterator<Item = Use> {
    std::iter::from_fn(move || {
        while let [a, b, rest @ ..] = uses
            && a.cell() == b.cell()
        {
            uses = rest;
        }
        uses.split_off_first().copied()
    })
}

/// The sum of some things that are each taken so many times, ascending, without those that cancel.
pub(crate) fn signed_sum<T: Ord + Copy>(terms: impl IntoIterator<Item = (T, i32)>) -> Vec<(T, i32)> {
    let mut terms = Vec::from_iter(terms);
    terms.sort_unstable();
    terms.dedup_by(|next, sum| (next.0 == sum.0).then(|| sum.1 += next.1).is_some());
    terms.retain(|(_, times)| *times != 0);
    terms
}

/// The same for uses, each of which is repeated as often as it is left.
pub(crate) fn net_uses(uses: impl IntoIterator<Item = Use>) -> impl Iterator<Item = Use> {
    let sum = signed_sum(uses.into_iter().map(|it| (it.cell() as u32, it.sign().into())));
    sum.into_iter().flat_map(|(cell, times)| {
        std::iter::repeat_n(Use::new(cell as usize, times < 0), times.unsigned_abs() as usize)
    })
}

/// Whether the boundaries of some cells, given in `walls`, sum to zero over the integers.
pub(crate) fn is_cycle(boundary: &[Use], walls: &Lists<Use>) -> bool {
    let ridges = boundary
        .iter()
        .flat_map(|wall| walls[wall.cell()].iter().map(|ridge| ridge.negated_if(wall.is_negative())));
    net_uses(ridges).next().is_none()
}

/// For each of `count` walls, the cells that use it, with the sign of that use.
pub(crate) fn fans(cells: &Lists<Use>, count: usize) -> Lists<Use> {
    Lists::group(count, cells.len(), |cell, pairs| {
        pairs.extend(cells[cell].iter().map(|wall| (wall.cell() as u32, wall.of(cell))));
    })
}

/// The vertices of some cells of the last of `levels`, ascending.
pub(crate) fn vertices_of<V: Id>(levels: &[Lists<Use>], cells: impl IntoIterator<Item = usize>) -> Vec<V> {
    let vertices = levels.iter().rev().fold(Few::from_iter(cells), walls_of);
    vertices.into_iter().map(V::from_index).collect()
}

/// Room for the vertices of most faces.
type Few<T> = SmallVec<[T; 16]>;

fn walls_of(cells: Few<usize>, level: &Lists<Use>) -> Few<usize> {
    let mut walls = Few::new();
    cells.iter().for_each(|&cell| walls.extend(level[cell].iter().map(|wall| wall.cell())));
    walls.sort_unstable();
    walls.dedup();
    walls
}

/// How many cells there are just below those of the last of `levels`.
pub(crate) fn wall_count(levels: &[Lists<Use>], vertices: usize) -> usize {
    levels.len().checked_sub(2).map_or(vertices, |below| levels[below].len())
}

/// The least vertex of a cell of the last of `levels`.
#[inline(always)]
pub(crate) fn apex(levels: &[Lists<Use>], cell: usize) -> usize {
    levels.iter().rev().fold(cell, |cell, level| level[cell][0].cell())
}

/// The last wall of the last wall of a cell, down to a vertex. It is mostly far from the [`apex`].
#[inline(always)]
pub(crate) fn far_vertex(levels: &[Lists<Use>], cell: usize) -> usize {
    levels.iter().rev().fold(cell, |cell, level| level.items()[level.range(cell).end - 1].cell())
}

/// Loops that repeat no vertex, and together take each edge of a cycle, which is given by their ends.
pub(crate) fn loops_of(cycle: impl Iterator<Item = [usize; 2]>) -> Vec<Vec<usize>> {
    walk_round(cycle.collect())
}

fn walk_round(mut edges: Few<[usize; 2]>) -> Vec<Vec<usize>> {
    edges.sort_by_key(|&[from, _]| from);
    // A vertex goes by the place of the first edge that leaves it.
    let first_from = |vertex: usize| {
        let first = edges.partition_point(|&[from, _]| from < vertex);
        edges.get(first).is_some_and(|&[from, _]| from == vertex).then_some(first)
    };
    let mut left: Few<usize> = smallvec![0; edges.len()];
    let mut first = 0;
    for same in edges.chunk_by(|a, b| a[0] == b[0]) {
        left[first] = same.len();
        first += same.len();
    }
    let mut loops = Vec::new();
    let mut walk = Few::new();
    let mut places: Few<Option<usize>> = smallvec![None; edges.len()];
    for mut here in 0..edges.len() {
        while left[here] > 0 {
            left[here] -= 1;
            places[here] = Some(walk.len());
            walk.push(here);
            let Some(next) = first_from(edges[here + left[here]][1]) else { break };
            here = next;
            if let Some(place) = places[here] {
                walk[place..].iter().for_each(|&vertex| places[vertex] = None);
                loops.push(walk.drain(place..).map(|vertex| edges[vertex][0]).collect());
            }
        }
    }
    loops
}
