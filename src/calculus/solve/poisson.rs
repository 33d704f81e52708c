//! Poisson problems.

use std::fmt;

use super::laplacian::{Laplacian, Mass};
use crate::algebra::{Chain, Cochain};
use crate::calculus::error::CalculusError;
use crate::calculus::metric::Metric;
use crate::spatial::{Place, Vector, along};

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
#[derive(Clone)]
pub struct Poisson<'a, const D: usize>(Laplacian<'a, D>);

impl<const D: usize> fmt::Debug for Poisson<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Poisson")
            .field("fixed", &self.0.fixed.iter().flatten().count())
            .finish_non_exhaustive()
    }
}

impl<'a, const D: usize> Metric<'a, D> {
    /// A Poisson problem with these coefficients, and no data yet.
    pub fn poisson(&self) -> Poisson<'a, D> {
        Poisson(self.hodge(0))
    }
}

impl<'a, const D: usize> Poisson<'a, D> {
    /// Adds a source `f`, for each unit of volume.
    #[must_use]
    pub fn source(self, density: impl Fn(Place<D>) -> f64 + Sync) -> Self {
        let totals = self.0.domain().integrate(self.0.domain().dimension(), density);
        self.source_in_cells(&totals)
    }

    /// Adds a source that is given as its total in each top cell.
    #[must_use]
    pub fn source_in_cells(self, totals: &Cochain<f64>) -> Self {
        Self(self.0.change(|problem| {
            let top = problem.domain().dimension();
            problem.domain().expect_cochain(top, totals)?;
            totals.values().iter().enumerate().for_each(|(cell, &total)| problem.share_out(top, cell, total));
            Ok(())
        }))
    }

    /// Adds an inflow `κ ∂u/∂n` through the [border](crate::Domain::border). It is asked for at the
    /// centroid of each facet there, with the outward unit normal, and has no effect where `u` is fixed.
    #[must_use]
    pub fn neumann(self, inflow: impl FnMut(Place<D>, Vector<D>) -> f64) -> Self {
        let border = self.0.domain().border();
        self.neumann_on(&border, inflow)
    }

    /// As [`neumann`](Self::neumann), on some facets. On an inner one it is a source, and the normal points out of the
    /// first cell beside it.
    #[must_use]
    pub fn neumann_on(self, facets: &Chain<f64>, mut inflow: impl FnMut(Place<D>, Vector<D>) -> f64) -> Self {
        Self(self.0.change(|problem| {
            let domain = problem.domain().clone();
            let degree = domain.dimension() - 1;
            let users = domain.users();
            for facet in problem.cells_on(facets, degree)?.iter() {
                let form = domain.cells().form(degree, facet);
                let user = users[facet].first().ok_or(CalculusError::Dangling { degree, cell: facet })?;
                let cell = domain.cells().blade(degree + 1, user.cell()).unit().times(f64::from(user.sign()));
                let normal =
                    Vector::from_fn(|axis, _| form.blade.unit().after(degree, &along(axis)).dot(&cell));
                let density = inflow(form.centroid, normal);
                if !density.is_finite() {
                    return Err(CalculusError::NotFinite { degree, cell: facet });
                }
                problem.share_out(degree, facet, density * form.blade.norm());
            }
            Ok(())
        }))
    }

    /// Fixes `u` at each vertex of the [border](crate::Domain::border) for which `value` gives one.
    #[must_use]
    pub fn dirichlet(self, mut value: impl FnMut(Place<D>) -> Option<f64>) -> Self {
        Self(self.0.change(|problem| {
            for vertex in problem.cells_on(&problem.domain().border(), 0)?.iter() {
                problem.fixed[vertex] =
                    value(problem.domain().vertices()[vertex].into()).or(problem.fixed[vertex]);
            }
            Ok(())
        }))
    }

    /// Fixes `u` at the vertices of some facets.
    #[must_use]
    pub fn dirichlet_on(self, facets: &Chain<f64>, mut value: impl FnMut(Place<D>) -> f64) -> Self {
        let domain = self.0.domain().clone();
        Self(
            self.0.change(|problem| {
                problem.fix_on(facets, &mut |vertex| value(domain.vertices()[vertex].into()))
            }),
        )
    }

    /// Adds an inflow of `rate (ambient - u)` through some facets.
    #[must_use]
    pub fn robin_on(self, facets: &Chain<f64>, rate: f64, mut ambient: impl FnMut(Place<D>) -> f64) -> Self {
        let domain = self.0.domain();
        let vertices = self.0.cells_on(facets, 0).ok();
        let is_wanted = |vertex: usize| vertices.as_ref().is_some_and(|vertices| vertices.contains(vertex));
        let values = (0..domain.count(0))
            .map(|vertex| if is_wanted(vertex) { ambient(domain.vertices()[vertex].into()) } else { 0.0 });
        let ambient = Cochain::new(domain.basis(0), values.collect());
        Self(self.0.robin(facets, rate, &ambient))
    }

    /// Fixes `u` at one vertex, which may be anywhere.
    #[must_use]
    pub fn fix(self, vertex: usize, value: f64) -> Self {
        Self(self.0.change(|problem| {
            problem.domain().basis(0).expect_cell(vertex)?;
            problem.fixed[vertex] = Some(value);
            Ok(())
        }))
    }

    /// The values at the vertices, by a sparse factorisation.
    ///
    /// # Errors
    /// As [`Metric::star`]; or if some data are not finite, or a connected part has no fixed value.
    pub fn solve(&self) -> Result<Cochain<f64>, CalculusError> {
        self.0.solver_for(Mass::Unneeded)?.solve_for(&vec![0.0; self.0.fixed.len()])
    }

    /// Its operator, with its conditions and sources: for modes, time steps, or more sources.
    pub fn laplacian(self) -> Laplacian<'a, D> {
        self.0
    }
}

impl<const D: usize> Laplacian<'_, D> {
    /// Loads the vertices of a `p`-cell with an amount that is spread evenly over it.
    fn share_out(&mut self, p: usize, cell: usize, total: f64) {
        let domain = &self.metric.domain;
        if let Some(corners) = domain.cells().as_simplex(p, cell) {
            corners.into_iter().for_each(|corner| self.loads[corner] += total / (p + 1) as f64);
        } else {
            let forms = domain.forms();
            let size = forms.of[p][cell].blade.norm().max(f64::MIN_POSITIVE);
            forms.weights(p, cell).for_each(|(vertex, weight)| self.loads[vertex] += total * (weight / size));
        }
    }
}
