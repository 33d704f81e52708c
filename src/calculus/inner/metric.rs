//! The public type.

use std::fmt;
use std::marker::PhantomData;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use nalgebra::SMatrix;

use super::material::{Bilinear, Material, Tensors, terms};
use crate::algebra::{Chain, Cochain, Operator};
use crate::arrangement::Arrangement;
use crate::bulk::{Job, Progress, par};
use crate::calculus::domain::Domain;
use crate::calculus::error::{CalculusError, expect_positive};
use crate::linear::{diagonal, diagonal_of, dot, plus, sandwich};

/// A tensor is symmetric if it differs from its transpose by no more than this share of itself.
const SYMMETRY: f64 = 1e-12;

/// The inner products (Hodge stars) of an arrangement or a domain, with a material coefficient in each top cell.
///
/// They are mimetic: symmetric, positive definite, and exact for constant fields, on any cells,
/// however concave or holed.
///
/// ```
/// use cochain::{Arrangement, Model, Shape, nalgebra::Vector2};
///
/// let plane = Arrangement::<2, f64>::new(&Model::from_iter([Shape::grid([3, 2])?]))?;
/// let wind = plane.circulation(|_| Vector2::new(3.0, 4.0));
/// assert!((plane.metric().inner(&wind, &wind)? - 25.0 * 6.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Metric<'a, const D: usize> {
    pub(in crate::calculus) domain: Domain<D>,
    /// Without these, each is 1.
    coefficients: Option<Arc<[f64]>>,
    tensors: Tensors,
    /// The top cells in which it is not zero, unless that is all.
    within: Option<Arc<[bool]>>,
    /// Some facets, each with its coefficient.
    facets: Vec<Vec<(usize, f64)>>,
    job: Arc<AssertUnwindSafe<Job>>,
    /// It shares its cells, and borrows nothing.
    lifetime: PhantomData<&'a ()>,
}

impl<const D: usize> fmt::Debug for Metric<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Metric").field("counts", &self.domain.counts()).finish_non_exhaustive()
    }
}

impl<const D: usize> Arrangement<D, f64> {
    /// The inner products, with a coefficient of 1 in every cell.
    pub fn metric(&self) -> Metric<'_, D> {
        Domain::from(self).metric()
    }
}

impl<const D: usize> Domain<D> {
    /// The inner products, with a coefficient of 1 in every top cell.
    pub fn metric<'a>(&self) -> Metric<'a, D> {
        let (coefficients, within, facets, job, lifetime) = Default::default();
        Metric { domain: self.clone(), coefficients, tensors: Tensors::None, within, facets, job, lifetime }
    }
}

impl<const D: usize> Metric<'_, D> {
    /// With a coefficient for each top cell, such as a conductivity, which weighs all its inner products.
    ///
    /// # Errors
    /// Unless there is one for each top cell, positive and finite.
    pub fn with_coefficients(
        self,
        coefficients: impl IntoIterator<Item = f64>,
    ) -> Result<Self, CalculusError> {
        let coefficients = self.one_each(coefficients, |x| x.is_finite() && *x > 0.0)?;
        let tensors = if let Tensors::Weights(_) = self.tensors { Tensors::None } else { self.tensors };
        Ok(Self { coefficients: Some(coefficients), tensors, ..self })
    }

    /// With a tensor for each top cell. It weighs the vectors of circulations and, in three dimensions or more, those
    /// of fluxes. Other degrees are weighed by the mean of its diagonal. That suits a material; for a curved space, see
    /// [`with_riemannian`](Self::with_riemannian).
    ///
    /// # Errors
    /// Unless there is one for each top cell, symmetric and positive definite.
    pub fn with_tensors(
        self,
        tensors: impl IntoIterator<Item = SMatrix<f64, D, D>>,
    ) -> Result<Self, CalculusError> {
        Ok(Self { coefficients: None, tensors: Tensors::Weights(self.definite(tensors)?), ..self })
    }

    /// With a metric tensor `g` for each top cell, by which a vector `v` has the length `√(vᵀ g v)`. Forms of every degree
    /// are measured as if each cell had those lengths, and so are the volumes and areas of sources. It takes the place of
    /// any [tensors](Self::with_tensors), and [coefficients](Self::with_coefficients) weigh it as ever.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape, nalgebra::Matrix2};
    ///
    /// let square = Arrangement::<2, f64>::new(&Model::from_iter([Shape::grid([1, 1])?]))?;
    /// let thrice_as_wide = square.metric().with_riemannian([Matrix2::new(9.0, 0.0, 0.0, 1.0)])?;
    /// let one = square.sample(|_| 1.0);
    /// assert!((thrice_as_wide.inner(&one, &one)? - 3.0).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Unless there is one for each top cell, symmetric and positive definite.
    pub fn with_riemannian(
        self,
        tensors: impl IntoIterator<Item = SMatrix<f64, D, D>>,
    ) -> Result<Self, CalculusError> {
        Ok(Self { tensors: Tensors::Riemannian(self.definite(tensors)?), ..self })
    }

    /// With some facets that conduct along themselves, as fractures and foils do. Their own inner products are added to
    /// those of the cells, times a coefficient: that of their material, times their thickness. Each facet's is also
    /// multiplied by the magnitude of its coefficient in the chain.
    ///
    /// # Errors
    /// Unless it is a finite chain of this domain's facets, and the coefficient is positive and finite.
    pub fn with_facets(mut self, facets: &Chain<f64>, coefficient: f64) -> Result<Self, CalculusError> {
        expect_positive("coefficient of the facets", coefficient)?;
        let degree = self.domain.dimension() - 1;
        self.domain.basis(degree).expect(facets.basis)?;
        let own = Vec::from_iter(facets.terms().map(|(facet, times)| (facet, coefficient * times.abs())));
        if let Some(&(cell, _)) = own.iter().find(|(_, coefficient)| !coefficient.is_finite()) {
            return Err(CalculusError::NotFinite { degree, cell });
        }
        self.facets.push(own);
        Ok(self)
    }

    /// Zero in all the top cells but some. Such a metric gives the energy in a region, or is the mass of a
    /// [screened](Self::screened) operator: a conductivity, which the air has not.
    ///
    /// # Errors
    /// Unless it is a chain of this domain's top cells.
    pub fn within(self, cells: &Chain<f64>) -> Result<Self, CalculusError> {
        let top = self.domain.dimension();
        self.domain.basis(top).expect(cells.basis)?;
        let chosen = cells.support(self.domain.count(top));
        let is_kept = |cell: usize| chosen.contains(cell) && self.within.as_ref().is_none_or(|old| old[cell]);
        Ok(Self { within: Some((0..self.domain.count(top)).map(is_kept).collect()), ..self })
    }

    /// With a function to call, from any thread, as it assembles, and as the problems that come from it are solved.
    #[must_use]
    pub fn on_progress(self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self {
            job: Arc::new(AssertUnwindSafe(Job { listener: Some(Arc::new(callback)), ..Job::default() })),
            ..self
        }
    }

    fn definite(
        &self,
        tensors: impl IntoIterator<Item = SMatrix<f64, D, D>>,
    ) -> Result<Arc<[f64]>, CalculusError> {
        let tensors = self.one_each(tensors, |tensor| {
            tensor.iter().all(|x| x.is_finite())
                && (tensor - tensor.transpose()).amax() <= SYMMETRY * tensor.amax()
                && tensor.cholesky().is_some()
        })?;
        Ok(tensors.iter().flatten().copied().collect())
    }

    fn one_each<T>(
        &self,
        values: impl IntoIterator<Item = T>,
        is_sound: fn(&T) -> bool,
    ) -> Result<Arc<[T]>, CalculusError> {
        let values = Arc::<[T]>::from_iter(values);
        self.domain.basis(self.domain.dimension()).expect_count(values.len())?;
        values
            .iter()
            .position(|value| !is_sound(value))
            .map_or(Ok(values), |cell| Err(CalculusError::Coefficient(cell)))
    }

    /// The matrix `M` of the inner product of `p`-cochains: `aᵀ M b` stands for `∫ κ a · b`.
    ///
    /// # Errors
    /// If a top cell is degenerate, or a `p`-cell bounds none; if one has over 2,048 `p`-cells, which
    /// [subdividing](Domain::subdivided) mends; or if the matrix does not fit in memory.
    pub fn star(&self, p: usize) -> Result<Operator<f64>, CalculusError> {
        self.assemble(p, Bilinear::Star)
    }

    /// The matrix `dᵀ M d` on `p`-cochains: `aᵀ K b` stands for `∫ κ da · db`. It is symmetric and positive
    /// semi-definite.
    ///
    /// For `p = 0` it is the Laplacian `-div κ grad` in weak form, with no flux through the boundary. There it has
    /// one more term, which ties each hole of a cell to its outside, so that only constants are in its kernel.
    ///
    /// # Errors
    /// As [`star`](Self::star).
    pub fn stiffness(&self, p: usize) -> Result<Operator<f64>, CalculusError> {
        self.assemble(p, Bilinear::Stiffness)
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
        Ok(plus(&self.stiffness(p)?, 1.0, &sandwich(&diagonal(&weights), &down)?)?)
    }

    /// The inner product of two cochains. To take many, keep the [`star`](Self::star).
    ///
    /// # Errors
    /// As [`star`](Self::star), or unless both are finite, of these cells and of one degree.
    pub fn inner(&self, a: &Cochain<f64>, b: &Cochain<f64>) -> Result<f64, CalculusError> {
        let (p, materials) = (a.degree(), self.materials());
        [a, b].iter().try_for_each(|cochain| self.domain.expect_cochain(p, cochain))?;
        let weighed = self.domain.discretisation().apply(
            p,
            &Vec::from_iter(terms(&materials, Bilinear::Star)),
            b.values(),
        )?;
        Some(dot(&weighed, a.values()))
            .filter(|it| !it.is_nan())
            .ok_or(CalculusError::Unsolvable("its entries overflow"))
    }

    fn assemble(&self, p: usize, order: Bilinear) -> Result<Operator<f64>, CalculusError> {
        self.domain.discretisation().assemble(p, &Vec::from_iter(terms(&self.materials(), order)), &self.job)
    }

    pub(in crate::calculus) fn job(&self) -> Arc<AssertUnwindSafe<Job>> {
        self.job.clone()
    }

    /// With its lengths, and no coefficients.
    pub(in crate::calculus) fn plain(&self) -> Self {
        let tensors =
            if let Tensors::Riemannian(_) = self.tensors { self.tensors.clone() } else { Tensors::None };
        Self { tensors, job: self.job(), ..self.domain.metric() }
    }

    /// That of the top cells, and then those of any facets.
    pub(in crate::calculus) fn materials(&self) -> Vec<Material> {
        let (degree, mut factors) = (self.domain.dimension(), self.coefficients.clone());
        if let Some(within) = &self.within {
            let own = |cell: usize| f64::from(within[cell]) * factors.as_ref().map_or(1.0, |all| all[cell]);
            factors = Some(par::map(within.len(), own).into());
        }
        let (count, tensors) = (self.domain.count(degree), self.tensors.clone());
        let cells = Material { degree, count, cells: None, factors, scale: 1.0, tensors };
        [cells].into_iter().chain(self.facets.iter().map(|facets| self.of_facets(facets))).collect()
    }

    /// From some facets, ascending, each with its coefficient. They have the lengths of the first cell beside them.
    pub(in crate::calculus) fn of_facets(&self, facets: &[(usize, f64)]) -> Material {
        let mut tensors = Tensors::None;
        if let Tensors::Riemannian(all) = &self.tensors {
            let users = self.domain.users();
            let first = |facet: usize| users[facet].first().map_or(0, |user| user.cell());
            tensors = Tensors::Riemannian(
                facets.iter().flat_map(|it| &all[D * D * first(it.0)..][..D * D]).copied().collect(),
            );
        }
        Material {
            degree: self.domain.dimension() - 1,
            count: facets.len(),
            cells: Some(facets.iter().map(|&(facet, _)| facet as u32).collect()),
            factors: Some(facets.iter().map(|&(_, coefficient)| coefficient).collect()),
            scale: 1.0,
            tensors,
        }
    }
}
