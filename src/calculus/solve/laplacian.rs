//! The public type: an operator, and the calls that give it conditions and sources.

use std::fmt;

use super::problem::{BoundaryProblem, Supply};
use super::screened::Unknowns;
use super::solver::{Solver, Stepper};
use super::spectrum::{Mode, Part};
use crate::algebra::{Chain, Cochain};
use crate::calculus::domain::Domain;
use crate::calculus::error::{CalculusError, expect_positive};
use crate::calculus::inner::{Material, Metric};

/// The Hodge Laplacian `δd + dδ` on the cochains of one degree, with its conditions. It comes from
/// [`Metric::hodge`], and gives [modes](Self::modes), a [solver](Self::solver) or [time steps](Self::stepper). From
/// [`Metric::screened`] it is `δd + m` instead.
///
/// It is in mixed form, with the whole inner products, so it is right on any cells. Where no condition is given, the
/// natural one holds: no flux for a 0-form, and for a 1-form no normal part and no tangential curl.
///
/// ```
/// use cochain::{Arrangement, Domain, Model, Shape};
///
/// let square = Domain::from(&Arrangement::<2, f64>::new(&Model::from_iter([Shape::grid([16, 16])?]))?);
/// let drum = square.metric().hodge(0).essential(&square.border());
/// let lowest = drum.modes(1)?[0].value();
/// assert!((lowest / (2.0 * (std::f64::consts::PI / 16.0).powi(2)) - 1.0).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Laplacian<'a, const D: usize> {
    /// With no coefficients.
    pub(super) plain: Metric<'a, D>,
    pub(super) problem: BoundaryProblem,
}

impl<const D: usize> fmt::Debug for Laplacian<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Laplacian").field("degree", &self.problem.unknowns.degree).finish_non_exhaustive()
    }
}

impl<'a, const D: usize> Metric<'a, D> {
    /// The Hodge Laplacian on `p`-cochains, with these coefficients on their derivatives and
    /// [none](Laplacian::with_mass) on the cochains themselves. For `p = 0` it is `-div κ grad`.
    pub fn hodge(&self, p: usize) -> Laplacian<'a, D> {
        let (domain, plain) = (&self.domain, self.plain());
        let problem = BoundaryProblem {
            unknowns: Unknowns::new(domain.discretisation(), self.job(), p),
            stiffness: self.materials(),
            mass: plain.materials(),
            plain: plain.materials().swap_remove(0),
            screen: None,
            robin: Vec::new(),
            values: vec![0.0; domain.count(p)].into(),
            held_facets: Vec::new(),
            supplies: Vec::new(),
            loads: vec![0.0; domain.count(p)].into(),
            is_lenient: false,
            fault: domain.basis(p.min(domain.dimension())).expect(domain.basis(p)).map_err(Into::into),
        };
        Laplacian { plain, problem }
    }

    /// `δ κ d + m` on `p`-cochains, with `κ` from this metric and `m` from another. For a 1-form that is
    /// `curl κ curl u + m u`: eddy currents, or an implicit time step. Its conditions, sources and solvers are those of
    /// [`hodge`](Self::hodge).
    ///
    /// The mass may be zero in [some cells](Self::within), or in all if it is `None`, as in magnetostatics. Then any
    /// cocycle there could be added to a solution, and the one that is given is orthogonal to them all: it is in
    /// Coulomb's gauge. A source must be so too, or it has [no solution](CalculusError::NoSolution).
    ///
    /// ```
    /// use cochain::{Arrangement, Domain, Model, Shape, nalgebra::Vector3};
    ///
    /// let block = Domain::from(&Arrangement::<3, f64>::new(&Model::from_iter([Shape::grid([4; 3])?]))?);
    /// let magnetostatics = block.metric().screened(1, None);
    /// let current = block.circulation(|_| Vector3::z());
    /// assert!(magnetostatics.solver()?.solve(&current).is_err()); // it would pile up charge on the walls
    /// assert!(magnetostatics.essential(&block.border()).solver()?.solve(&current).is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn screened<'m>(&self, p: usize, mass: impl Into<Option<&'m Metric<'m, D>>>) -> Laplacian<'a, D> {
        self.hodge(p).change(|this| {
            this.problem.screen = Some(mass.into().map_or(Ok(Vec::new()), |mass| this.materials_of(mass))?);
            Ok(())
        })
    }
}

impl<'a, const D: usize> Laplacian<'a, D> {
    /// With the inner product of the unknowns, and of those one degree down: a heat capacity, or a permittivity.
    #[must_use]
    pub fn with_mass(self, mass: &Metric<'a, D>) -> Self {
        self.change(|this| {
            this.problem.mass = this.materials_of(mass)?;
            Ok(())
        })
    }

    /// Fixes the cochain at 0 on the cells that lie on some facets: Dirichlet's condition for a 0-form, and a
    /// perfect conductor for a 1-form. In the top degree, the natural condition is the one that makes it 0 there.
    #[must_use]
    pub fn essential(self, facets: &Chain<f64>) -> Self {
        self.change(|this| this.problem.fix_on(facets, &mut |_| 0.0))
    }

    /// As [`essential`](Self::essential), at the values that a cochain has there.
    #[must_use]
    pub fn essential_values(self, facets: &Chain<f64>, values: &Cochain<f64>) -> Self {
        self.change(|this| {
            this.problem.basis().expect(values.basis)?;
            this.problem.fix_on(facets, &mut |cell| values.values()[cell])
        })
    }

    /// Sets `ι_n κ du`, for the outward normal `n`, to what a cochain is on some facets. For a 0-form that is the
    /// inflow, and for a 1-form in space, `κ curl u × n`.
    #[must_use]
    pub fn natural(self, facets: &Chain<f64>, data: &Cochain<f64>) -> Self {
        self.change(|this| {
            this.problem.basis().expect(data.basis)?;
            this.problem.supply(Supply::Weighed(this.trace(facets, 1.0)?, data.values().into()))
        })
    }

    /// Sets `ι_n κ du` to `rate (ambient - u)` on some facets.
    #[must_use]
    pub fn robin(self, facets: &Chain<f64>, rate: f64, ambient: &Cochain<f64>) -> Self {
        self.change(|this| {
            expect_positive("rate of transfer", rate)?;
            this.problem.basis().expect(ambient.basis)?;
            let trace = this.trace(facets, rate)?;
            this.problem.robin.extend((trace.count > 0).then(|| trace.clone()));
            this.problem.supply(Supply::Weighed(trace, ambient.values().into()))
        })
    }

    /// Adds a source that is confined to some top cells, such as the current in a coil. There it is a cochain, times the
    /// magnitude of the coefficient of each cell in the chain. No [mass](Self::with_mass) weighs it.
    #[must_use]
    pub fn source_in(self, cells: &Chain<f64>, source: &Cochain<f64>) -> Self {
        self.change(|this| {
            this.problem.basis().expect(source.basis)?;
            this.domain().basis(this.domain().dimension()).expect(cells.basis)?;
            let mut factors = vec![0.0; this.problem.plain.count];
            cells.terms().for_each(|(cell, times)| factors[cell] = times.abs());
            this.problem
                .supply(Supply::Weighed(this.problem.plain.with_factors(factors), source.values().into()))
        })
    }

    /// Leaves out the part of any source that has [no solution](CalculusError::NoSolution), however large. The current
    /// in a faceted coil needs that, as a little of it crosses the facets. In degree 0, no value need then be fixed.
    #[must_use]
    pub fn least_squares(mut self) -> Self {
        self.problem.is_lenient = true;
        self
    }

    /// Makes it ready to solve `Δu = f` with its conditions: by a factorisation if it is small or in the plane, and
    /// otherwise by multigrid. Either way, solutions are right to round-off.
    ///
    /// # Errors
    /// As [`Metric::star`]; if its data are at fault; if a Hodge Laplacian is singular, which it is when it has
    /// [harmonic](Self::harmonic) forms; or if, above degree 0, a cell has a hole.
    pub fn solver(&self) -> Result<Solver, CalculusError> {
        self.problem.solver()
    }

    /// Makes it ready to take steps of some duration. They are of second order, and stable however long.
    ///
    /// # Errors
    /// As [`solver`](Self::solver), but that it is never singular; or unless the duration is positive.
    pub fn stepper(&self, duration: f64) -> Result<Stepper, CalculusError> {
        self.problem.stepper(duration)
    }

    /// The lowest modes, ascending, with their multiplicities. Sources and boundary values play no part. Homology says
    /// how many are harmonic. Of a screened operator, the coboundaries that it takes to zero are left out.
    ///
    /// # Errors
    /// As [`Metric::star`]; if there are not so many; or if, above degree 0, a cell has a hole, which would add modes
    /// that the space has not.
    pub fn modes(&self, count: usize) -> Result<Vec<Mode>, CalculusError> {
        self.problem.modes(None, count)
    }

    /// The lowest [modes](Self::modes) in one part. The coexact ones of a 1-form are Maxwell's.
    ///
    /// # Errors
    /// As [`modes`](Self::modes).
    pub fn modes_in(&self, part: Part, count: usize) -> Result<Vec<Mode>, CalculusError> {
        self.problem.modes(Some(part), count)
    }

    /// A basis of the cochains that are closed, coclosed, and 0 where a condition is essential. Without such a
    /// condition, each is 1 on one cycle of [`Domain::cohomology`], and 0 on the others.
    ///
    /// # Errors
    /// As [`Metric::star`]; or if, above degree 0, a cell has a hole.
    pub fn harmonic(&self) -> Result<Vec<Cochain<f64>>, CalculusError> {
        self.problem.harmonic()
    }

    /// In degree 0, the flux of a solution through some facets: see [`Poisson::flux`](crate::Poisson::flux). It balances
    /// the sources that the problem has, such as those of [`source_in`](Self::source_in).
    ///
    /// # Errors
    /// As that, or if the degree is above 0.
    pub fn flux(&self, solution: &Cochain<f64>, facets: &Chain<f64>) -> Result<f64, CalculusError> {
        self.problem.flux(solution, facets)
    }

    pub(super) fn domain(&self) -> &Domain<D> {
        &self.plain.domain
    }

    /// Changes it, unless its data are at fault already.
    pub(super) fn change(mut self, change: impl FnOnce(&mut Self) -> Result<(), CalculusError>) -> Self {
        self.problem.fault = self.problem.fault.clone().and_then(|()| change(&mut self));
        self
    }

    fn materials_of(&self, metric: &Metric<'_, D>) -> Result<Vec<Material>, CalculusError> {
        self.domain().basis(0).expect(metric.domain.basis(0))?;
        Ok(metric.materials())
    }

    /// The inner products of some facets, times a factor.
    pub(super) fn trace(&self, facets: &Chain<f64>, factor: f64) -> Result<Material, CalculusError> {
        Ok(self.plain.of_facets(&Vec::from_iter(
            self.problem.facets(facets)?.into_iter().map(|facet| (facet, factor)),
        )))
    }
}
