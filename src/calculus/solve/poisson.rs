//! Poisson problems.

use std::fmt;

use super::laplacian::Laplacian;
use super::problem::Supply;
use crate::algebra::{Chain, Cochain};
use crate::bulk::par;
use crate::calculus::error::CalculusError;
use crate::calculus::inner::Metric;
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
            .field("fixed", &(self.0.problem.unknowns.len() - self.0.problem.unknowns.free_count()))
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
        let (domain, cells, plain) = (self.0.domain(), &self.0.problem.unknowns.cells, &self.0.problem.plain);
        let totals = domain.integrate(domain.dimension(), density);
        let totals = Cochain::new(
            totals.basis,
            par::map(plain.count, |i| totals.values()[i] * cells.stretch(plain, i)),
        );
        self.source_in_cells(&totals)
    }

    /// Adds a source that is given as its total in each top cell.
    #[must_use]
    pub fn source_in_cells(self, totals: &Cochain<f64>) -> Self {
        Self(self.0.change(|this| {
            this.domain().expect_cochain(this.domain().dimension(), totals)?;
            this.problem.supply(Supply::Even(this.problem.plain.with_factors(totals.values().to_vec())))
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
        Self(self.0.change(|this| {
            let (domain, trace) = (this.domain(), this.trace(facets, 1.0)?);
            let (degree, users, mut totals) = (domain.dimension() - 1, domain.users(), Vec::new());
            for facet in trace.support() {
                let form = domain.cells().moments(degree, facet);
                let user = users[facet].first().ok_or(CalculusError::Dangling { degree, cell: facet })?;
                let cell = domain.cells().blade(degree + 1, user.cell()).unit().times(f64::from(user.sign()));
                let normal =
                    Vector::from_fn(|axis, _| form.blade.unit().after(degree, &along(axis)).dot(&cell));
                let density = inflow(form.centroid, normal);
                if !density.is_finite() {
                    return Err(CalculusError::NotFinite { degree, cell: facet });
                }
                totals.push(
                    density * form.blade.norm() * this.problem.unknowns.cells.stretch(&trace, totals.len()),
                );
            }
            this.problem.supply(Supply::Even(trace.with_factors(totals)))
        }))
    }

    /// Fixes `u` at each vertex of the [border](crate::Domain::border) for which `value` gives one.
    #[must_use]
    pub fn dirichlet(self, mut value: impl FnMut(Place<D>) -> Option<f64>) -> Self {
        Self(self.0.change(|this| {
            let (domain, problem) = (&this.plain.domain, &mut this.problem);
            let (border, mut given) = (problem.facets(&domain.border())?, Vec::new());
            for vertex in problem.cells_on(&border) {
                if let Some(value) = value(domain.vertices()[vertex].into()) {
                    problem.set(vertex, value);
                    given.push(vertex);
                }
            }
            let corners = |facet: usize| domain.cells().corners(domain.dimension() - 1, facet);
            let is_held =
                |&facet: &usize| corners(facet).iter().all(|corner| given.binary_search(corner).is_ok());
            problem.held_facets.extend(border.into_iter().filter(is_held));
            problem.unknowns.hold(0, given.into_iter());
            Ok(())
        }))
    }

    /// Fixes `u` at the vertices of some facets.
    #[must_use]
    pub fn dirichlet_on(self, facets: &Chain<f64>, mut value: impl FnMut(Place<D>) -> f64) -> Self {
        let domain = self.0.domain().clone();
        Self(self.0.change(|this| {
            this.problem.fix_on(facets, &mut |vertex| value(domain.vertices()[vertex].into()))
        }))
    }

    /// Adds an inflow of `rate (ambient - u)` through some facets.
    #[must_use]
    pub fn robin_on(self, facets: &Chain<f64>, rate: f64, mut ambient: impl FnMut(Place<D>) -> f64) -> Self {
        let domain = self.0.domain();
        let mut values = vec![0.0; domain.count(0)];
        for vertex in self.0.problem.cells_on(&self.0.problem.facets(facets).unwrap_or_default()) {
            values[vertex] = ambient(domain.vertices()[vertex].into());
        }
        let ambient = Cochain::new(domain.basis(0), values);
        Self(self.0.robin(facets, rate, &ambient))
    }

    /// Fixes `u` at one vertex, which may be anywhere.
    #[must_use]
    pub fn fix(self, vertex: usize, value: f64) -> Self {
        Self(self.0.change(|this| {
            this.domain().basis(0).expect_cell(vertex)?;
            this.problem.set(vertex, value);
            this.problem.unknowns.hold(0, [vertex].into_iter());
            Ok(())
        }))
    }

    /// The values at the vertices, to round-off: by a factorisation if they are few, and otherwise by multigrid.
    ///
    /// # Errors
    /// As [`Metric::star`]; or if some data are not finite, or a connected part has no fixed value.
    pub fn solve(&self) -> Result<Cochain<f64>, CalculusError> {
        self.0.problem.solve()
    }

    /// The integral of `-κ ∂u/∂n` over some facets, for its solution `u`, with what [conducting
    /// facets](Metric::with_facets) carry across them. On the border, `n` points outwards. Within, it points as the chain
    /// is oriented: so for the boundary of some cells, out of those.
    ///
    /// It balances to round-off. What leaves any cells is what the sources in them give, and through a facet with a
    /// natural condition it is what that says.
    ///
    /// ```
    /// use cochain::{Arrangement, Domain, Model, Shape};
    ///
    /// let bar = Domain::from(&Arrangement::<2, f64>::new(&Model::from_iter([Shape::grid([4, 1])?]))?);
    /// let [left, right] = [0.0, 4.0].map(|x| bar.facets_where(|p| p.x == x));
    /// let heated = bar.metric().poisson().source(|_| 1.0).dirichlet_on(&left, |_| 0.0).dirichlet_on(&right, |_| 4.0);
    /// let u = heated.solve()?;
    /// assert!((heated.flux(&u, &left)? - 3.0).abs() < 1e-12 && (heated.flux(&u, &right)? - 1.0).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If its data are at fault; or unless those are a finite 0-cochain and a chain of facets of its domain.
    pub fn flux(&self, solution: &Cochain<f64>, facets: &Chain<f64>) -> Result<f64, CalculusError> {
        self.0.flux(solution, facets)
    }

    /// Its operator, with its conditions and sources: for modes, time steps, or more sources.
    pub fn laplacian(self) -> Laplacian<'a, D> {
        self.0
    }
}
