//! The dual cells of a manifold.

use crate::algebra::complex::{ChainComplex, entries};
use crate::algebra::error::AlgebraError;
use crate::algebra::rings::Ring;
use crate::algebra::uses::Use;
use crate::bulk::{Lists, UnionFind, par};

impl<R: Ring> ChainComplex<R> {
    /// The dual complex, of a manifold of dimension `n`. Its `p`-cell `i` is the dual of the `(n - p)`-cell `i`
    /// here. After those, if there is a border, come the duals within the border of its `(n - 1 - p)`-cells, in
    /// order. So it fills the same space.
    ///
    /// Where the top cells are oriented alike, its `boundary(p)` begins with `coboundary(n - p)`. Otherwise signs differ.
    ///
    /// ```
    /// let octahedron = (0..8).map(|i| [i & 1, 2 + (i >> 1 & 1), 4 + (i >> 2)]);
    /// let cube = cochain::ChainComplex::<cochain::Z>::from_simplices(octahedron)?.dual()?;
    /// assert_eq!(cube.counts(), [8, 12, 6]);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a cell is not a ball, or those round one do not have the homology of a ball.
    pub fn dual(&self) -> Result<Self, AlgebraError> {
        let n = self.dimension();
        self.expect_balls(n)?;
        let Some(below) = n.checked_sub(1) else { return Ok(Self::from_uses(self.count(0), &[])) };
        let users = |q: usize, cell: usize| entries(self.coboundary(q), cell);
        let border = self
            .faces(below, (0..self.count(below)).filter(|&facet| users(below, facet).len() == 1).collect());
        // The number of the dual within the border of a `q`-cell; and the cell that a dual `p`-cell is of.
        let within =
            |q: usize, cell: usize| Some(self.count(q + 1) + border.get(q)?.binary_search(&cell).ok()?);
        let primal = |p: usize, i: usize| {
            i.checked_sub(self.count(n - p)).map_or((n - p, i), |i| (below - p, border[below - p][i]))
        };
        let count = |p: usize| self.count(n - p) + below.checked_sub(p).map_or(0, |q| border[q].len());
        let fault = |p: usize, i: usize| {
            let (degree, cell) = primal(p, i);
            AlgebraError::NotAManifold { degree, cell }
        };

        let mut levels = Vec::new();
        for p in 1..=n {
            let walls = |i: usize| {
                let (q, cell) = primal(p, i);
                let walls: Vec<Use> = if q == n - p {
                    let above = users(q, cell).map(|(user, entry)| Use::new(user, *entry != R::one()));
                    above.chain(within(q, cell).map(Use::positive)).collect()
                } else {
                    users(q, cell).filter_map(|(user, _)| within(q + 1, user)).map(Use::positive).collect()
                };
                oriented(walls, levels.last()).ok_or_else(|| fault(p, i))
            };
            levels.push(par::map_costly(count(p), walls).into_iter().collect::<Result<Lists<_>, _>>()?);
        }
        let dual = Self::from_uses(count(0), &levels);
        match dual.expect_balls(n) {
            Err(AlgebraError::NotABall { degree, cell }) => Err(fault(degree, cell)),
            other => other.map(|()| dual),
        }
    }
}

/// The walls of a cell, with the signs that make them a cycle and keep that of the first, if there is just one such choice.
/// `level` has their own walls, unless they are vertices.
fn oriented(walls: Vec<Use>, level: Option<&Lists<Use>>) -> Option<Vec<Use>> {
    let first = *walls.first()?;
    let Some(level) = level else {
        return (walls.len() == 2).then(|| vec![first, (-first).of(walls[1].cell())]);
    };
    let mut uses = Vec::new();
    for (i, wall) in walls.iter().enumerate() {
        uses.extend(level[wall.cell()].iter().map(|face| (face.cell(), face.of(i))));
    }
    uses.sort_unstable();
    let alike = UnionFind::<Use>::new(2 * walls.len());
    for same in uses.chunk_by(|a, b| a.0 == b.0) {
        let &[(_, a), (_, b)] = same else { return None };
        alike.union(a, -b);
        alike.union(-a, b);
    }
    let is_orientable = alike.find(Use::negative(0)) != Use::positive(0);
    let signed = |(i, wall): (usize, &Use)| {
        let like = alike.find(Use::positive(i));
        (is_orientable && like.cell() == 0).then(|| first.of(wall.cell()).negated_if(like.is_negative()))
    };
    walls.iter().enumerate().map(signed).collect()
}
