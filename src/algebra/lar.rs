//! Complexes from LAR: each cell as the list of its vertices.

use super::complex::ChainComplex;
use super::construct::MAX_CELLS;
use super::error::AlgebraError;
use super::rings::Ring;
use super::uses::Use;
use crate::bulk::{Lists, Reorder, UnionFind};

impl<R: Ring> ChainComplex<R> {
    /// The complex over `vertices` vertices in which `cells` is `[EV, FV, CV, …]`: the edges, faces,
    /// volumes and so on, each as a list of its vertices, counted from 0 and in any order.
    ///
    /// The walls of a cell are among the cells that have all their vertices in it, which is the
    /// product of the characteristic matrices. Those that only bridge a notch or a hole are told apart.
    ///
    /// Edges run upwards. A wall of just two cells gets opposite signs from them where that is
    /// possible. Without geometry, a hole's orientation is independent of the outline round it.
    ///
    /// ```
    /// let edges = vec![vec![0, 1], vec![1, 2], vec![0, 2]];
    /// let triangle = cochain::ChainComplex::<cochain::Signed>::from_lar(3, &[edges, vec![vec![2, 0, 1]]])?;
    /// assert_eq!(triangle.homology().betti(), [1, 0, 0]);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an index is past the end, or the lists leave a cell's boundary open, ambiguous or, in a
    /// ring with signs, not orientable. A volume may be ambiguous if another has all its vertices
    /// on it: the same lists would describe their union.
    pub fn from_lar(vertices: usize, cells: &[Vec<Vec<usize>>]) -> Result<Self, AlgebraError> {
        if vertices > MAX_CELLS {
            return Err(AlgebraError::BadCell {
                degree: 0,
                cell: MAX_CELLS,
                reason: "is one too many to number",
            });
        }
        Self::from_uses(vertices, &walls_by_vertices(vertices, cells)?).validated()
    }
}

/// The oriented walls of the cells of each dimension from 1 up.
pub(crate) fn walls_by_vertices(
    vertices: usize,
    cells: &[Vec<Vec<usize>>],
) -> Result<Vec<Lists<Use>>, AlgebraError> {
    let mut levels = Vec::<Lists<Use>>::new();
    let mut below = Lists::default();
    for (degree, lists) in (1..).zip(cells) {
        if let Some(&cell) = lists.iter().flatten().find(|&&vertex| vertex >= vertices) {
            return Err(AlgebraError::NoSuchCell { degree: 0, cell, count: vertices });
        }
        let corners: Lists<usize> =
            lists.iter().map(|list| std::collections::BTreeSet::from_iter(list.iter().copied())).collect();
        let fault = |cell: usize, reason| AlgebraError::BadCell { degree, cell, reason };
        levels.push(match levels.last() {
            None => match corners.iter().position(|ends| ends.len() != 2) {
                Some(edge) => return Err(fault(edge, "needs two different vertices")),
                None => corners.iter().map(|ends| [Use::negative(ends[0]), Use::positive(ends[1])]).collect(),
            },
            Some(ridges) => {
                let walls = Walls { corners: &below, ridges }.of(&corners, vertices);
                orient(
                    &walls.map_err(|cell| fault(cell, "has no one clear boundary among its vertices"))?,
                    ridges,
                )
            }
        });
        below = corners;
    }
    Ok(levels)
}

/// Whether a boundary may touch itself.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pinches {
    Refused,
    Allowed,
}

/// The cells one dimension down, by their vertices and by their own walls.
struct Walls<'a> {
    corners: &'a Lists<usize>,
    ridges: &'a Lists<Use>,
}

impl Walls<'_> {
    /// The walls of each cell, or the first cell for which they are not clear.
    fn of(&self, cells: &Lists<usize>, vertices: usize) -> Result<Lists<usize>, usize> {
        // Each wall is listed at its least busy vertex, so that a cell is not slowed by a hub on it.
        let mut degrees = vec![0usize; vertices];
        self.corners.items().iter().for_each(|&vertex| degrees[vertex] += 1);
        let listed = Lists::group(vertices, self.corners.len(), |wall, pairs| {
            pairs.extend(
                self.corners[wall]
                    .iter()
                    .min_by_key(|&&vertex| degrees[vertex])
                    .map(|&vertex| (vertex as u32, wall)),
            );
        });
        let candidates = |cell: &[usize]| {
            let is_within =
                |wall: &usize| self.corners[*wall].iter().all(|vertex| cell.binary_search(vertex).is_ok());
            let mut walls: Vec<_> =
                cell.iter().flat_map(|&vertex| &listed[vertex]).copied().filter(is_within).collect();
            walls.order_by_key(|&wall| (&self.ridges[wall], wall));
            walls.dedup_by_key(|wall| &self.ridges[*wall]);
            walls.sort_unstable();
            walls
        };
        let mut found: Vec<_> =
            cells.iter().map(|cell| self.select(cell, &candidates(cell), Pinches::Refused)).collect();

        // Where reasoning stalls, a wall that already parts two other cells is taken to be no wall here.
        let mut users = vec![0; self.corners.len()];
        found.iter().flatten().flatten().for_each(|&wall| users[wall] += 1);
        let mut open: Vec<_> = (0..cells.len()).filter(|&cell| found[cell].is_none()).collect();
        let mut before = usize::MAX;
        while std::mem::replace(&mut before, open.len()) > open.len() {
            open.retain(|&cell| {
                let free: Vec<_> =
                    candidates(&cells[cell]).into_iter().filter(|&wall| users[wall] < 2).collect();
                found[cell] = self
                    .select(&cells[cell], &free, Pinches::Refused)
                    .or_else(|| self.select(&cells[cell], &free, Pinches::Allowed));
                found[cell].iter().flatten().for_each(|&wall| users[wall] += 1);
                found[cell].is_none()
            });
        }
        found.into_iter().enumerate().map(|(cell, walls)| walls.ok_or(cell)).collect()
    }

    /// The candidates that make a closed surface through all of a cell's vertices.
    ///
    /// A ridge has two walls of the cell or none, and a vertex round which there is no choice needs
    /// all that is there. If it may touch itself, it is all of the candidates.
    fn select(&self, cell: &[usize], candidates: &[usize], pinches: Pinches) -> Option<Vec<usize>> {
        let mut ridges: Vec<_> =
            candidates.iter().flat_map(|&wall| &self.ridges[wall]).map(|u| u.cell()).collect();
        ridges.sort_unstable();
        ridges.dedup();
        let ridges_of = |i: usize| {
            self.ridges[candidates[i]].iter().map(|u| ridges.partition_point(|&other| other < u.cell()))
        };
        let corners_of =
            |i: usize| self.corners[candidates[i]].iter().map(|v| cell.partition_point(|other| other < v));
        let at_ridge = Lists::group(ridges.len(), candidates.len(), |i, pairs| {
            pairs.extend(ridges_of(i).map(|r| (r as u32, i)))
        });
        let at_corner = Lists::group(cell.len(), candidates.len(), |i, pairs| {
            pairs.extend(corners_of(i).map(|v| (v as u32, i)))
        });

        let mut verdicts = vec![(pinches == Pinches::Allowed).then_some(true); candidates.len()];
        let count = |verdicts: &[Option<bool>], walls: &[usize], verdict| {
            walls.iter().filter(|&&i| verdicts[i] == verdict).count()
        };
        // Ridges are numbered after the corners.
        let mut pending: Vec<_> = (0..cell.len() + ridges.len()).collect();
        while let Some(place) = pending.pop() {
            let (walls, verdict) = if let Some(ridge) = place.checked_sub(cell.len()) {
                let walls = &at_ridge[ridge];
                match [Some(true), None].map(|verdict| count(&verdicts, walls, verdict)) {
                    [2, _] | [0, 1] => (walls, false),
                    [1, 1] => (walls, true),
                    _ => continue,
                }
            } else {
                let walls = &at_corner[place];
                let left = |ridge: usize| at_ridge[ridge].iter().filter(|&&i| verdicts[i] != Some(false));
                let is_round_it = |ridge: &usize| left(*ridge).all(|i| walls.contains(i));
                let around =
                    walls.iter().filter(|&&i| verdicts[i] != Some(false)).flat_map(|&i| ridges_of(i));
                if count(&verdicts, walls, None) == 0
                    || !around.filter(is_round_it).all(|ridge| left(ridge).count() == 2)
                {
                    continue;
                }
                (walls, true)
            };
            for &i in walls {
                if verdicts[i].is_none() {
                    verdicts[i] = Some(verdict);
                    pending.extend(corners_of(i).chain(ridges_of(i).map(|ridge| cell.len() + ridge)));
                }
            }
        }
        let kept = |walls: &[usize]| count(&verdicts, walls, Some(true));
        let is_closed = at_ridge.iter().all(|walls| kept(walls) % 2 == 0)
            && at_corner.iter().all(|walls| kept(walls) > 0);
        let walls = candidates.iter().zip(&verdicts).filter(|(_, verdict)| **verdict == Some(true));
        (is_closed && !cell.is_empty() && !verdicts.contains(&None))
            .then(|| walls.map(|(&wall, _)| wall).collect())
    }
}

/// Signs for the walls of each cell, so that ridges cancel and neighbours agree wherever they can.
fn orient(walls: &Lists<usize>, ridges: &Lists<Use>) -> Lists<Use> {
    // Over the entries of the matrix, each with either sign. Uses in one class go together.
    let classes = UnionFind::new(2 * walls.items().len());
    let oppose = |a: Use, b: Use| {
        if classes.find(a) != classes.find(b) {
            classes.union(a, -b);
            classes.union(-a, b);
        }
    };
    for cell in 0..walls.len() {
        let entry =
            |at: usize| ridges[walls.items()[at]].iter().map(move |ridge| (ridge.cell(), ridge.of(at)));
        let mut uses: Vec<_> = walls.range(cell).flat_map(entry).collect();
        uses.sort_unstable();
        uses.chunks_exact(2).for_each(|pair| oppose(pair[0].1, pair[1].1));
    }
    let entries = Lists::group(ridges.len(), walls.items().len(), |at, pairs| {
        pairs.push((walls.items()[at] as u32, Use::positive(at)))
    });
    entries.iter().filter(|entries| entries.len() == 2).for_each(|pair| oppose(pair[0], pair[1]));
    let signed = |(at, &wall): (usize, &usize)| classes.find(Use::positive(at)).of(wall);
    walls.clone().with_items(walls.items().iter().enumerate().map(signed).collect())
}
