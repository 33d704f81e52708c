//! Complexes without geometry, from matrices and from simplices.

use std::collections::BTreeSet;
use std::ops::Range;

use super::basis::Identity;
use super::complex::{ChainComplex, Operator, changed};
use super::error::AlgebraError;
use super::rings::Ring;
use super::rings::Z;
use super::uses::{Use, is_cycle};
use crate::bulk::{Lists, ascending, par};

/// The most cells of one dimension, and the most vertices of one simplex.
pub(super) const MAX_CELLS: usize = 1 << 28;
const MAX_CORNERS: usize = 20;
const _: () = assert!(MAX_CELLS <= crate::bulk::CAPACITY, "a cell must fit a use");

impl<R: Ring> ChainComplex<R> {
    /// The complex whose boundary operators are these, from that of the edges upwards.
    ///
    /// They may be in either storage order, and may hold any element of the ring.
    ///
    /// ```
    /// use cochain::{ChainComplex, Operator, Z};
    ///
    /// // The projective plane: a disc glued twice round a loop.
    /// let edge = Operator::zero((1, 1));
    /// let disc = Operator::new_csc((1, 1), vec![0, 1], vec![0], vec![Z::from(2)]);
    /// let homology = ChainComplex::from_boundaries([edge, disc])?.homology();
    /// assert_eq!(homology.torsion(1), [Z::from(2)]);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If their shapes do not chain, or the boundary of a boundary is not exactly zero.
    pub fn from_boundaries(boundaries: impl IntoIterator<Item = Operator<R>>) -> Result<Self, AlgebraError> {
        let tidy = |matrix: Operator<R>| changed(&matrix.into_csc(), |_, _, entry| entry.clone());
        let operators: Vec<_> = boundaries.into_iter().map(tidy).collect();
        for (degree, pair) in (2..).zip(operators.windows(2)) {
            if pair[1].rows() != pair[0].cols() {
                return Err(AlgebraError::WrongLength {
                    degree: degree - 1,
                    count: pair[0].cols(),
                    found: pair[1].rows(),
                });
            }
        }
        let complex = Self::assemble(Identity::new(), operators.first().map_or(0, Operator::rows), operators);
        complex
            .expect_entries(|x| (x.clone() - x.clone()).is_zero(), "has a coefficient that is not finite")?;
        complex.validated()
    }

    /// The complex of some simplices and all their faces. Each simplex lists its vertices.
    ///
    /// The vertices run from 0 to the greatest one named. The other cells are in the lexicographic
    /// order of their sorted vertices, and are oriented by that order.
    ///
    /// ```
    /// let hollow = [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]];
    /// let sphere = cochain::ChainComplex::<cochain::Z2>::from_simplices(hollow)?;
    /// assert_eq!(sphere.homology().betti(), [1, 0, 1]);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a simplex repeats a vertex or has more than 20, or an index is 2²⁸ or more.
    pub fn from_simplices(
        simplices: impl IntoIterator<Item = impl AsRef<[usize]>>,
    ) -> Result<Self, AlgebraError> {
        let mut by_size = vec![BTreeSet::new(); MAX_CORNERS + 1];
        let mut vertices = 0;
        for (cell, simplex) in simplices.into_iter().enumerate() {
            let corners = ascending(simplex.as_ref().iter().copied());
            let fault = |reason| AlgebraError::BadCell {
                degree: simplex.as_ref().len().saturating_sub(1),
                cell,
                reason,
            };
            match corners.last() {
                _ if corners.len() < simplex.as_ref().len() => return Err(fault("repeats a vertex")),
                _ if corners.len() > MAX_CORNERS => return Err(fault("has more than 20 vertices")),
                Some(&last) if last >= MAX_CELLS => return Err(fault("names a vertex too large to number")),
                last => vertices = vertices.max(last.map_or(0, |last| last + 1)),
            }
            by_size[corners.len()].insert(corners);
        }
        let face = |simplex: &[usize], i: usize| [&simplex[..i], &simplex[i + 1..]].concat();
        let top = by_size.iter().rposition(|cells| !cells.is_empty()).unwrap_or(0);
        let mut cells = Vec::from_iter(std::mem::take(&mut by_size[top]));
        let mut levels = Vec::new();
        for size in (2..=top).rev() {
            let mut faces = std::mem::take(&mut by_size[size - 1]);
            faces.extend(cells.iter().flat_map(|simplex| (0..size).map(|i| face(simplex, i))));
            let faces = Vec::from_iter(faces);
            let number = |face: Vec<usize>| {
                if size == 2 { face[0] } else { faces.partition_point(|other| *other < face) }
            };
            let boundary = |simplex: &Vec<usize>| {
                Vec::from_iter((0..size).rev().map(|i| Use::new(number(face(simplex, i)), i % 2 == 1)))
            };
            levels.insert(0, cells.iter().map(boundary).collect::<Lists<_>>());
            cells = faces;
        }
        Ok(Self::from_uses(vertices, &levels))
    }

    /// The walls of the cells of each dimension from 1 up, with each edge turned to run from its lower vertex.
    pub(crate) fn oriented_levels(&self) -> Result<Vec<Lists<Use>>, AlgebraError> {
        let mut levels: Vec<Lists<Use>> = Vec::new();
        let mut is_turned = Vec::new();
        for degree in 1..=self.dimension() {
            let mut level = Lists::default();
            for cell in 0..self.count(degree) {
                let fault = |reason| AlgebraError::BadCell { degree, cell, reason };
                let signed = |(wall, entry): (usize, &R)| {
                    let is_negative = [R::one(), -R::one()].iter().position(|unit| unit == entry)? == 1;
                    Some(Use::new(wall, is_negative != (degree == 2 && is_turned[wall])))
                };
                let walls: Option<Vec<Use>> = self.walls(degree, cell).map(signed).collect();
                let mut walls = walls.ok_or(fault("has a coefficient that is not 1 or -1"))?;
                match (levels.last(), &mut walls[..]) {
                    (None, [from, to]) if from.is_negative() != to.is_negative() => {
                        is_turned.push(to.is_negative());
                        [*from, *to] = [Use::negative(from.cell()), Use::positive(to.cell())];
                    }
                    (Some(below), walls @ [_, ..]) if is_cycle(walls, below) => {}
                    _ => return Err(fault("has a boundary that is not an oriented cycle")),
                }
                level.push(walls);
            }
            levels.push(level);
        }
        Ok(levels)
    }

    /// Itself, if the boundary of each boundary is zero.
    pub(super) fn validated(self) -> Result<Self, AlgebraError> {
        for degree in 2..=self.dimension() {
            let first_fault = |mut cells: Range<usize>| {
                let mut products = Vec::new();
                cells.find(|&cell| {
                    products.clear();
                    for (wall, a) in self.walls(degree, cell) {
                        products.extend(self.walls(degree - 1, wall).map(|(face, b)| (face, [a, b])));
                    }
                    products.sort_unstable_by_key(|(face, _)| *face);
                    !products
                        .chunk_by(|a, b| a.0 == b.0)
                        .all(|same| R::products_cancel(same.iter().map(|it| it.1)))
                })
            };
            if let Some(cell) =
                par::chunks(self.count(degree), par::GRAIN, first_fault).into_iter().flatten().next()
            {
                return Err(AlgebraError::BadCell {
                    degree,
                    cell,
                    reason: "has a boundary that is not a cycle",
                });
            }
        }
        Ok(self)
    }

    /// Fails at a cell with an entry that is at fault.
    fn expect_entries(
        &self,
        is_sound: impl Fn(&R) -> bool,
        reason: &'static str,
    ) -> Result<(), AlgebraError> {
        (1..=self.dimension()).try_for_each(|degree| {
            match self.boundary(degree).iter().find(|it| !is_sound(it.0)) {
                Some((_, (_, cell))) => Err(AlgebraError::BadCell { degree, cell: cell as usize, reason }),
                None => Ok(()),
            }
        })
    }

    /// The same cells with each entry changed, which must give a complex again.
    pub(super) fn map<S: Ring>(&self, change: impl Fn(&R) -> S) -> ChainComplex<S> {
        let operators =
            (1..=self.dimension()).map(|p| changed(self.boundary(p), |_, _, entry| change(entry)));
        ChainComplex::assemble(self.identity, self.count(0), operators.collect())
    }
}

impl<R: Ring + Into<Z>> ChainComplex<R> {
    /// The same cells over another ring, each entry taken as the integer it is shown as.
    ///
    /// # Errors
    /// If that is no complex, as when [`Z2`](crate::Z2) has forgotten the signs; or if an entry is too large for `i64`.
    pub fn over<S: Ring>(&self) -> Result<ChainComplex<S>, AlgebraError> {
        let fits = |entry: &R| !S::OVERFLOWS || entry.clone().into().to_i64().is_some();
        self.expect_entries(fits, "has a coefficient that is too large for the ring")?;
        self.map(|entry| entry.clone().into().image()).validated()
    }
}

impl ChainComplex<f64> {
    /// The same cells over another ring. This is the way for a [`Domain`](crate::Domain), where it costs nothing until a
    /// matrix is used.
    ///
    /// # Errors
    /// Unless each entry is an integer of up to 53 bits.
    pub fn over<S: Ring>(&self) -> Result<ChainComplex<S>, AlgebraError> {
        if !self.levels.is_empty() {
            return Ok(ChainComplex::on_demand(self.count(0), self.levels.clone()).with_cells_of(self));
        }
        let is_whole = |x: &f64| x.fract() == 0.0 && x.abs() <= (1u64 << f64::MANTISSA_DIGITS) as f64;
        self.expect_entries(is_whole, "has a coefficient that is not among the integers up to 2^53")?;
        Ok(self.map(|&entry| S::from_integer(entry as i64)))
    }
}
