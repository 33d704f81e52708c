//! Poisson problems.

use std::fmt;

use super::error::{CalculusError, expect_finite};
use super::metric::Metric;
use super::sparse::{Definiteness, apply, minus, sandwich, selection, solve, transpose};
use crate::algebra::Cochain;
use crate::bulk::{Marks, UnionFind};
use crate::spatial::{Place, Vector};

/// The problem `-div(κ grad u) = f`, for values `u` at the vertices. It comes from [`Metric::poisson`].
///
/// There is no source, and no flux through the boundary, until they are given.
///
/// ```
/// use cochain::{Arrangement, Model, Shape};
///
/// let bar = Arrangement::<2, f64>::new(&Model::from_iter([Shape::grid([4, 1])?]))?;
/// let held = bar.metric().poisson().dirichlet(|p| (p.x == 0.0).then_some(10.0));
/// let u = held.neumann(|_, normal| 2.0 * normal.x).solve()?;
/// assert!((u.values()[9] - 18.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Poisson<'a, const D: usize> {
    metric: Metric<'a, D>,
    /// The source and the inflow, shared out among the vertices.
    loads: Vec<f64>,
    fixed: Vec<Option<f64>>,
    /// The first fault in the data, kept for `solve` to report.
    fault: Result<(), CalculusError>,
}

impl<const D: usize> fmt::Debug for Poisson<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Poisson").field("fixed", &self.fixed.iter().flatten().count()).finish_non_exhaustive()
    }
}

impl<'a, const D: usize> Metric<'a, D> {
    /// A Poisson problem with these coefficients, and no data yet.
    pub fn poisson(&self) -> Poisson<'a, D> {
        let vertices = self.space.count(0);
        Poisson {
            metric: self.clone(),
            loads: vec![0.0; vertices],
            fixed: vec![None; vertices],
            fault: Ok(()),
        }
    }
}

impl<const D: usize> Poisson<'_, D> {
    /// Adds a source `f`, for each unit of volume.
    #[must_use]
    pub fn source(self, density: impl Fn(Place<D>) -> f64 + Sync) -> Self {
        let totals = self.metric.space.integrate(D, density);
        self.source_in_cells(&totals)
    }

    /// Adds a source that is given as its total in each top cell.
    #[must_use]
    pub fn source_in_cells(mut self, totals: &Cochain<f64>) -> Self {
        self.fault = self.fault.and_then(|()| self.metric.expect_cochain(D, totals));
        for (cell, total) in totals.values().iter().enumerate() {
            if self.fault.is_ok() {
                self.load(D, cell, total / self.metric.forms.of[D][cell].blade.norm());
            }
        }
        self
    }

    /// Adds an inflow `κ ∂u/∂n` through the boundary of the outer cell. It is asked for at the
    /// centroid of each facet there, with the outward unit normal, and has no effect where `u` is fixed.
    #[must_use]
    pub fn neumann(mut self, mut inflow: impl FnMut(Place<D>, Vector<D>) -> f64) -> Self {
        for (facet, sign) in self.metric.space.outer_cell().terms() {
            let form = &self.metric.forms.of[D - 1][facet];
            let density = inflow(form.centroid, form.blade.unit().normal() * -*sign);
            if !density.is_finite() {
                self.fault = self.fault.and(Err(CalculusError::NotFinite { degree: D - 1, cell: facet }));
            }
            self.load(D - 1, facet, density);
        }
        self
    }

    /// Fixes `u` at each vertex on the boundary of the outer cell for which `value` gives one.
    #[must_use]
    pub fn dirichlet(mut self, mut value: impl FnMut(Place<D>) -> Option<f64>) -> Self {
        let space = self.metric.space;
        let on_boundary = Marks::new(self.fixed.len());
        for (facet, _) in space.outer_cell().terms() {
            self.metric.forms.weights(D - 1, facet).for_each(|(vertex, _)| on_boundary.mark(vertex));
        }
        for vertex in (0..self.fixed.len()).filter(|&vertex| on_boundary.has(vertex)) {
            self.fixed[vertex] = value(space.vertices()[vertex].into()).or(self.fixed[vertex]);
        }
        self
    }

    /// Fixes `u` at one vertex, which may be anywhere.
    #[must_use]
    pub fn fix(mut self, vertex: usize, value: f64) -> Self {
        match self.metric.space.basis(0).expect_cell(vertex) {
            Ok(()) => self.fixed[vertex] = Some(value),
            Err(fault) => self.fault = self.fault.and(Err(fault.into())),
        }
        self
    }

    /// The values at the vertices, by a sparse Cholesky factorisation.
    ///
    /// # Errors
    /// As [`Metric::star`]; or if some data are not finite, or a connected part has no fixed value.
    pub fn solve(&self) -> Result<Cochain<f64>, CalculusError> {
        self.fault.clone()?;
        let stiffness = self.metric.laplacian(0)?;
        let n = self.fixed.len();
        let mut values: Vec<_> = self.fixed.iter().map(|value| value.unwrap_or(0.0)).collect();
        expect_finite(0, &values)?;

        // Element 0 stands for all that is fixed.
        let parts = UnionFind::new(n + 1);
        stiffness.iter().for_each(|(_, (i, j))| parts.union(i + 1, j + 1));
        (1..)
            .zip(&self.fixed)
            .filter(|(_, value)| value.is_some())
            .for_each(|(element, _)| parts.union(0, element));
        if let Some(vertex) = (0..n).find(|&vertex| parts.find(vertex as u32 + 1) != 0) {
            return Err(CalculusError::Singular(vertex));
        }

        let free = || (0..n).filter(|&vertex| self.fixed[vertex].is_none());
        let unknowns = selection(n, free());
        let right = apply(&transpose(&unknowns), &minus(&self.loads, &apply(&stiffness, &values)));
        let solution = solve(&sandwich(&stiffness, &unknowns), &right, Definiteness::PositiveDefinite)?;
        free().zip(solution).for_each(|(vertex, value)| values[vertex] = value);
        Ok(Cochain::new(self.metric.space.basis(0), values))
    }

    fn load(&mut self, p: usize, cell: usize, density: f64) {
        self.metric
            .forms
            .weights(p, cell)
            .for_each(|(vertex, weight)| self.loads[vertex] += weight * density);
    }
}
