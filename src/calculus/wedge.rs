//! The product of cochains, on any cells without holes.
//!
//! It is made of [cup products](crate::ChainComplex::cup), in which each cell is contracted to its centroid as a
//! cone would be. That makes it exact for constant forms.

use faer::linalg::solvers::Solve;
use faer::{Col, Mat, Side};

use super::domain::Domain;
use super::error::CalculusError;
use super::inner::CellMoments;
use crate::algebra::{Cap, Chain, Cochain};

impl<const D: usize> Domain<D> {
    /// The wedge product. It obeys `a ∧ b = ±b ∧ a` and `d(a ∧ b) = da ∧ b ± a ∧ db` to round-off, and is a cup
    /// product on cohomology. It is not associative.
    ///
    /// ```
    /// let corners = [[0.0, 0.0], [3.0, 0.0], [2.0, 1.0], [0.0, 1.0]];
    /// let plot = cochain::Domain::<2>::from_polygons(corners, [[0, 1, 2, 3]])?;
    /// let [dx, dy] = [plot.grad(&plot.sample(|p| p.x))?, plot.grad(&plot.sample(|p| p.y))?];
    /// assert!((plot.wedge(&dx, &dy)?.values()[0] - 2.5).abs() < 1e-12); // the area
    /// # Ok::<(), cochain::CalculusError>(())
    /// ```
    ///
    /// # Errors
    /// Unless both are finite cochains of this domain, or if a cell has a hole or is degenerate.
    pub fn wedge(&self, a: &Cochain<f64>, b: &Cochain<f64>) -> Result<Cochain<f64>, CalculusError> {
        [a, b].iter().try_for_each(|cochain| self.expect_cochain(cochain.degree(), cochain))?;
        let degree = a.degree().saturating_add(b.degree());
        if self.count(degree) == 0 {
            return Ok(Cochain::new(self.basis(degree), Vec::new()));
        }
        self.expect_no_holes()?;
        let sign = if a.degree() * b.degree() % 2 == 1 { -1.0 } else { 1.0 };
        let both = self.centred_cup(a, b)?.into_iter().zip(self.centred_cup(b, a)?);
        Ok(Cochain::new(self.basis(degree), both.map(|(ab, ba)| 0.5 * (ab + sign * ba)).collect()))
    }

    fn centred_cup(&self, a: &Cochain<f64>, b: &Cochain<f64>) -> Result<Vec<f64>, CalculusError> {
        let (moments, q) = (self.moments(), b.degree());
        let centres = moments.cells.each(q, |cell| moments.centre(q, cell, b.values()[cell]));
        self.cup_by(a, q, centres, &|cell, rim| moments.cone(cell, rim))
    }
}

impl<const D: usize> CellMoments<'_, D> {
    /// So many times the centroid of a `q`-cell.
    fn centre(&self, q: usize, cell: usize, times: f64) -> Cap<f64> {
        let size = self.blade(q, cell).norm();
        self.weights(q, cell).map(|(vertex, weight)| (vertex, times * weight / size)).collect()
    }

    /// The chain in an `n`-cell that stands for the cone from its centroid over a chain in its boundary.
    fn cone(&self, [n, cell]: [usize; 2], base: &Chain<f64>) -> Result<Cap<f64>, CalculusError> {
        let (walls, p) = (&self.cells.levels[n - 1][cell], base.degree() + 1);
        let rows = self.cells.faces(n, cell, p - 1);
        let place = |cells: &[usize], cell: usize| cells.partition_point(|&other| other < cell);
        let mut rim = Col::<f64>::zeros(rows.len());
        base.terms().for_each(|(face, &times)| rim[place(&rows, face)] = times);

        // The share of the cell that is the cone over each wall, with the sign of the wall.
        let whole = self.blade(n, cell);
        let weight = whole.unit().times(1.0 / (n as f64 * whole.norm()));
        let share = |wall: usize| {
            self.blade(n - 1, wall)
                .after(n - 1, &(self.centroid(n - 1, wall) - self.centroid(n, cell)))
                .dot(&weight)
        };
        let cone_over = |faces: &[usize], chain: &Col<f64>| {
            faces.iter().zip(chain.iter()).map(|(&face, times)| times * share(face)).sum::<f64>()
        };
        if p == n {
            return Ok(vec![(cell, cone_over(&rows, &rim))]);
        }

        if p == 1 {
            self.centre(n, cell, rim.sum())
                .into_iter()
                .for_each(|(vertex, times)| rim[place(&rows, vertex)] -= times);
        }
        // The least chain with that boundary, by the combinatorial Laplacian of the cell.
        let boundary = |p: usize, rows: &[usize], columns: &[usize]| {
            let mut matrix = Mat::<f64>::zeros(rows.len(), columns.len());
            for (j, &column) in columns.iter().enumerate() {
                self.cells.levels[p - 1][column]
                    .iter()
                    .for_each(|wall| matrix[(place(rows, wall.cell()), j)] = f64::from(wall.sign()));
            }
            matrix
        };
        let columns = self.cells.faces(n, cell, p);
        let up = boundary(p, &rows, &columns);
        let down = if p == 1 {
            Mat::ones(1, rows.len())
        } else {
            boundary(p - 1, &self.cells.faces(n, cell, p - 2), &rows)
        };
        let factor = (&up * up.transpose() + down.transpose() * &down).llt(Side::Lower);
        let mut filling =
            up.transpose() * factor.map_err(|_| CalculusError::Holed { degree: n, cell })?.solve(&rim);
        if p == n - 1 {
            let excess = cone_over(&columns, &filling);
            walls
                .iter()
                .for_each(|wall| filling[place(&columns, wall.cell())] -= excess * f64::from(wall.sign()));
        }
        let cap = Vec::from_iter(columns.into_iter().zip(filling.iter().copied()));
        if cap.iter().all(|(_, times)| times.is_finite()) {
            Ok(cap)
        } else {
            Err(CalculusError::DegenerateCell(cell))
        }
    }
}
