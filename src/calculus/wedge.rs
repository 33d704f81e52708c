//! The product of cochains, on any cells without holes.
//!
//! `(a ∪ b)(σ) = a(σ ∩ b)`. For a cell of the degree of `b`, the cap `σ ∩ b` is `b(σ)` times its centroid, as a
//! weighted sum of its vertices. For a higher one it is a chain in `σ` that fills the caps of its walls, as the cone
//! over them from its centroid would. Any such filling gives the rule of Leibniz; this one is also exact for constant forms.

use faer::linalg::solvers::Solve;
use faer::{Col, Mat, Side};

use super::domain::Domain;
use super::error::CalculusError;
use super::inner::Forms;
use crate::algebra::Cochain;

/// Cells of one dimension, ascending, with coefficients.
type Cap = Vec<(usize, f64)>;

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
        let both = self.cup(a, b)?.into_iter().zip(self.cup(b, a)?);
        Ok(Cochain::new(self.basis(degree), both.map(|(ab, ba)| 0.5 * (ab + sign * ba)).collect()))
    }

    fn cup(&self, a: &Cochain<f64>, b: &Cochain<f64>) -> Result<Vec<f64>, CalculusError> {
        let forms = self.forms();
        let q = b.degree();
        let mut caps = forms.cells.each(q, |cell| forms.centre(q, cell, b.values()[cell]));
        for p in 1..=a.degree() {
            caps = forms
                .cells
                .each(p + q, |cell| forms.cap(p + q, cell, p, &caps))
                .into_iter()
                .collect::<Result<_, _>>()?;
        }
        Ok(caps.iter().map(|cap| cap.iter().map(|&(cell, times)| a.values()[cell] * times).sum()).collect())
    }
}

impl<const D: usize> Forms<'_, D> {
    /// So many times the centroid of a `q`-cell.
    fn centre(&self, q: usize, cell: usize, times: f64) -> Cap {
        let size = self.blade(q, cell).norm();
        self.weights(q, cell).map(|(vertex, weight)| (vertex, times * weight / size)).collect()
    }

    /// The `p`-chain that is the cap of an `n`-cell, given those of the cells one dimension down.
    fn cap(&self, n: usize, cell: usize, p: usize, below: &[Cap]) -> Result<Cap, CalculusError> {
        let walls = &self.cells.levels[n - 1][cell];
        let rows = self.cells.faces(n, cell, p - 1);
        let place = |cells: &[usize], cell: usize| cells.partition_point(|&other| other < cell);
        let mut rim = Col::<f64>::zeros(rows.len());
        for wall in walls {
            below[wall.cell()]
                .iter()
                .for_each(|&(face, times)| rim[place(&rows, face)] += f64::from(wall.sign()) * times);
        }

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
