//! The energy of a derivative.

use nalgebra::SMatrix;

use super::error::CalculusError;
use super::metric::{Metric, scattered};
use super::projection::Projection;
use super::sparse::{Entry, diagonal, diagonal_of, plus, sandwich};
use crate::algebra::Operator;
use crate::bulk::UnionFind;
use crate::spatial::{Place, Vector};

/// A simplex is degenerate if a height is under this share of the edge that it rises along.
const LEAST_SINE: f64 = 1e-10;

impl<const D: usize> Metric<'_, D> {
    /// The matrix `dᵀ M d` on `p`-cochains: `aᵀ K b` stands for `∫ κ da · db`. It is symmetric and positive
    /// semi-definite.
    ///
    /// For `p = 0` it is the Laplacian `-div κ grad` in weak form, with no flux through the boundary. There it has
    /// one more term, which ties each hole of a cell to its outside, so that only constants are in its kernel.
    ///
    /// # Errors
    /// As [`star`](Self::star).
    pub fn stiffness(&self, p: usize) -> Result<Operator<f64>, CalculusError> {
        let cells = self.domain.cells();
        let top = cells.dimension();
        let of_any_cells = || {
            let edges = sandwich(&self.star(1)?, self.domain.coboundary(0));
            Ok(plus(&edges, 1.0, &self.assemble(0, &|cell| self.ties(cell))?))
        };
        if p > 0 {
            Ok(sandwich(&self.star(p.saturating_add(1))?, self.domain.coboundary(p)))
        } else if cells.each(top, |cell| cells.as_simplex(top, cell).is_some()).contains(&false) {
            of_any_cells()
        } else {
            self.expect_blocks_to_fit(0)?;
            let quickly = self.assemble(0, &|cell| self.of_simplex(cell));
            quickly.or_else(|error| if self.domain.is_sound() { of_any_cells() } else { Err(error) })
        }
    }

    /// For `p = 0`, [`stiffness`](Self::stiffness). Above that it adds `M d W⁻¹ dᵀ M`, with `W` the diagonal of the
    /// star one degree down. Its kernel is the harmonic cochains.
    ///
    /// # Errors
    /// As [`star`](Self::star).
    #[deprecated(
        note = "for p ≥ 1 the true operator is not sparse, and this has the wrong spectrum on any cells but \
        boxes; use `hodge(p)`, or `stiffness(0)` for the matrix of degree 0"
    )]
    pub fn laplacian(&self, p: usize) -> Result<Operator<f64>, CalculusError> {
        let Some(below) = p.checked_sub(1) else { return self.stiffness(0) };
        let weights = Vec::from_iter(diagonal_of(&self.star(below)?).into_iter().map(f64::recip));
        let down = self.domain.boundary(p) * &self.star(p)?;
        Ok(plus(&self.stiffness(p)?, 1.0, &sandwich(&diagonal(&weights), &down)))
    }

    /// The same as the general block, straight from the gradients of the barycentric coordinates.
    fn of_simplex(&self, cell: usize) -> Result<Vec<Entry>, CalculusError> {
        let top = self.domain.dimension();
        let corners = self.domain.cells().corners(top, cell);
        let at = |i: usize| Vector::from(self.domain.vertices()[corners[i]]);
        // Column `i` is that of corner `i + 1`, within the face that the corners so far span.
        let mut gradients = SMatrix::<f64, D, D>::zeros();
        let mut volume = 1.0;
        for i in 0..top {
            let edge = at(i + 1) - at(0);
            let steps = gradients.tr_mul(&edge);
            let height = (0..i).fold(edge, |rest, j| rest - (at(j + 1) - at(0)) * steps[j]);
            if height.norm() <= LEAST_SINE * edge.norm() {
                return Err(CalculusError::DegenerateCell(cell));
            }
            let own = height / height.norm_squared();
            gradients -= own * steps.transpose();
            gradients.set_column(i, &own);
            volume *= height.norm() / (i + 1) as f64;
        }
        let gradient =
            |i: usize| if i == 0 { -gradients.column_sum() } else { gradients.column(i - 1).into_owned() };
        let tensor = self.tensor(cell) * volume;
        Ok(scattered(&corners, &|i, j| gradient(i.min(j)).dot(&(tensor * gradient(i.max(j))))))
    }

    /// No edge joins the outline of a hole to the rest of its cell, so differences along edges would
    /// leave the values there afloat. Each such island is held to the linear function that the cell's
    /// mean gradient gives, as if by one more edge. That costs a linear function nothing.
    fn ties(&self, cell: usize) -> Result<Vec<Entry>, CalculusError> {
        let forms = self.domain.forms();
        let top = self.domain.dimension();
        let projection = forms.projection(top, cell, 1)?;
        let ends = &forms.cells.levels[0];
        let Projection { cells: edges, project, .. } = &projection;
        let vertices = forms.cells.corners(top, cell);
        let local =
            |edge: usize| [0, 1].map(|end| vertices.partition_point(|&other| other < ends[edge][end].cell()));
        let islands = UnionFind::new(vertices.len());
        edges.iter().map(|&edge| local(edge)).for_each(|[a, b]| islands.union(a, b));
        let islands = islands.classes::<usize>();
        let n = vertices.len();
        if islands.len() == 1 {
            return Ok(Vec::new());
        }

        // What each vertex adds to the mean gradient, and to the mean over each island.
        let mut gradient = vec![Vector::<D>::zeros(); n];
        for (i, [from, to]) in edges.iter().map(|&edge| local(edge)).enumerate() {
            let share = Vector::from_fn(|axis, _| project[(axis, i)]);
            gradient[to] += share;
            gradient[from] -= share;
        }
        let mut sizes = vec![0.0; islands.len()];
        (0..n).for_each(|i| sizes[islands.of(i)] += 1.0);
        let mean = |island: usize, i: usize| f64::from(islands.of(i) == island) / sizes[island];
        let offset =
            |i: usize| Place::from(self.domain.vertices()[vertices[i]]) - forms.of[top][cell].centroid;
        let defects: Vec<Vec<f64>> = (1..islands.len())
            .map(|island| {
                let step = |i: usize| mean(island, i) - mean(0, i);
                let span: Vector<D> = (0..n).map(|i| offset(i) * step(i)).sum();
                (0..n).map(|i| step(i) - gradient[i].dot(&span)).collect()
            })
            .collect();
        let defects = faer::Mat::from_fn(defects.len(), n, |island, i| defects[island][i]);
        let block = defects.transpose() * &defects;
        let penalty = projection.penalty() * self.mean_coefficient(cell);
        Ok(scattered(&vertices, &|i, j| penalty * block[(i.min(j), i.max(j))]))
    }
}
