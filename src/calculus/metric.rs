//! Inner products of cochains.

use std::marker::PhantomData;
use std::sync::Arc;

use faer::Mat;
use nalgebra::SMatrix;

use super::domain::Domain;
use super::error::CalculusError;
use super::sparse::{Entry, apply, assemble, dot};
use crate::algebra::{Cochain, Operator};
use crate::arrangement::Arrangement;
use crate::bulk::{Marks, par};
use crate::spatial::axis_sets;

/// The most rows in the dense block of one cell, and the most entries in the blocks of all.
const MAX_BLOCK: usize = 2048;
const MAX_ENTRIES: usize = 1 << 28;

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
#[derive(Clone, Debug)]
pub struct Metric<'a, const D: usize> {
    pub(super) domain: Domain<D>,
    coefficients: Coefficients<D>,
    /// It shares its cells, and borrows nothing.
    lifetime: PhantomData<&'a ()>,
}

/// One for each top cell.
#[derive(Clone, Debug)]
enum Coefficients<const D: usize> {
    Ones,
    Scalars(Arc<[f64]>),
    Tensors(Arc<[SMatrix<f64, D, D>]>),
}

/// The entries of the block of a top cell.
type BlockOf<'a> = dyn Fn(usize) -> Result<Vec<Entry>, CalculusError> + Sync + 'a;

impl<const D: usize> Arrangement<D, f64> {
    /// The inner products, with a coefficient of 1 in every cell.
    pub fn metric(&self) -> Metric<'_, D> {
        Domain::from(self).metric()
    }
}

impl<const D: usize> Domain<D> {
    /// The inner products, with a coefficient of 1 in every top cell.
    pub fn metric<'a>(&self) -> Metric<'a, D> {
        Metric { domain: self.clone(), coefficients: Coefficients::Ones, lifetime: PhantomData }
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
        Ok(Self { coefficients: Coefficients::Scalars(coefficients), ..self })
    }

    /// With a tensor for each top cell. It weighs the vectors of circulations and, in three dimensions or more, those
    /// of fluxes. Other degrees are weighed by the mean of its diagonal.
    ///
    /// # Errors
    /// Unless there is one for each top cell, symmetric and positive definite.
    pub fn with_tensors(
        self,
        tensors: impl IntoIterator<Item = SMatrix<f64, D, D>>,
    ) -> Result<Self, CalculusError> {
        let tensors = self.one_each(tensors, |tensor| {
            tensor.iter().all(|x| x.is_finite())
                && (tensor - tensor.transpose()).amax() <= SYMMETRY * tensor.amax()
                && tensor.cholesky().is_some()
        })?;
        Ok(Self { coefficients: Coefficients::Tensors(tensors), ..self })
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
    /// If a top cell is degenerate, or a `p`-cell bounds none. Or if one has over 2,048 `p`-cells, which
    /// [subdividing](Domain::subdivided) mends, or the squares of those numbers add up to over 2²⁸.
    pub fn star(&self, p: usize) -> Result<Operator<f64>, CalculusError> {
        if self.domain.count(p) == 0 {
            return Ok(assemble(0, Vec::new()));
        }
        self.expect_blocks_to_fit(p)?;
        let forms = self.domain.forms();
        self.assemble(p, &|cell| {
            let projection = forms.projection(self.domain.dimension(), cell, p)?;
            let block = projection.inner_product(&self.material(cell, p));
            Ok(scattered(&projection.cells, &|i, j| block[(i, j)]))
        })
    }

    /// The inner product of two cochains. To take many, keep the [`star`](Self::star).
    ///
    /// # Errors
    /// As [`star`](Self::star), or unless both are finite, of these cells and of one degree.
    pub fn inner(&self, a: &Cochain<f64>, b: &Cochain<f64>) -> Result<f64, CalculusError> {
        let p = a.degree();
        [a, b].iter().try_for_each(|cochain| self.domain.expect_cochain(p, cochain))?;
        Ok(dot(&apply(&self.star(p)?, b.values()), a.values()))
    }

    pub(super) fn tensor(&self, cell: usize) -> SMatrix<f64, D, D> {
        match &self.coefficients {
            Coefficients::Ones => SMatrix::identity(),
            Coefficients::Scalars(scalars) => SMatrix::identity() * scalars[cell],
            Coefficients::Tensors(tensors) => tensors[cell],
        }
    }

    pub(super) fn mean_coefficient(&self, cell: usize) -> f64 {
        self.tensor(cell).trace() / D as f64
    }

    /// The inner product of constant `p`-forms in a top cell.
    fn material(&self, cell: usize, p: usize) -> Mat<f64> {
        let tensor = self.tensor(cell);
        let size = axis_sets::<D>(p).count();
        Mat::from_fn(size, size, |i, j| match p {
            1 => tensor[(i, j)],
            // The sets of all axes but one leave out the last first.
            _ if p + 1 == D => tensor[(D - 1 - i, D - 1 - j)] * [1.0, -1.0][(i + j) % 2],
            _ => f64::from(i == j) * self.mean_coefficient(cell),
        })
    }

    /// The sum of the blocks of the top cells, on `p`-cochains.
    pub(super) fn assemble(&self, p: usize, block: &BlockOf<'_>) -> Result<Operator<f64>, CalculusError> {
        let batches = par::chunks(self.domain.count(self.domain.dimension()), par::GRAIN / 8, |mut cells| {
            cells.try_fold(Vec::new(), |mut entries, cell| {
                entries.extend(block(cell)?);
                Ok::<_, CalculusError>(entries)
            })
        });
        let matrix = assemble(self.domain.count(p), batches.into_iter().collect::<Result<_, _>>()?);
        if matrix.data().iter().all(|x| x.is_finite()) {
            Ok(matrix)
        } else {
            Err(CalculusError::Unsolvable("its entries overflow"))
        }
    }

    pub(super) fn expect_blocks_to_fit(&self, p: usize) -> Result<(), CalculusError> {
        let cells = self.domain.cells();
        let top = cells.dimension();
        let is_used = Marks::new(cells.count(p));
        let counts = cells.each(top, |cell| {
            cells.faces(top, cell, p).into_iter().inspect(|&face| is_used.mark(face)).count()
        });
        if let Some(cell) = (0..cells.count(p)).find(|&cell| !is_used.has(cell)) {
            return Err(CalculusError::Dangling { degree: p, cell });
        }
        match counts.iter().copied().enumerate().max_by_key(|&(_, count)| count) {
            Some((cell, count))
                if count > MAX_BLOCK || counts.iter().map(|n| n * n).sum::<usize>() > MAX_ENTRIES =>
            {
                Err(CalculusError::CellTooLarge { cell, degree: p, count })
            }
            _ => Ok(()),
        }
    }
}

/// The entries of a dense block on some cells.
pub(super) fn scattered(cells: &[usize], block: &dyn Fn(usize, usize) -> f64) -> Vec<Entry> {
    let n = cells.len();
    (0..n * n).map(|at| (cells[at / n] as u32, (cells[at % n] as u32, block(at % n, at / n)))).collect()
}
