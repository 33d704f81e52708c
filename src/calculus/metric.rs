//! Inner products of cochains, and Laplacians.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::error::{CalculusError, expect_finite};
use super::projection::{Forms, Projection};
use super::sparse::{Entry, apply, assemble, sandwich, tidy, transpose};
use crate::algebra::{Cochain, Operator, changed};
use crate::arrangement::Arrangement;
use crate::bulk::UnionFind;
use crate::spatial::{Place, Vector};

/// The most rows in the dense block of one cell, and the most entries in the blocks of all.
const MAX_BLOCK: usize = 2048;
const MAX_ENTRIES: usize = 1 << 27;

/// The inner products (Hodge stars) of an arrangement, with a material coefficient in each top cell.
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
    pub(super) space: &'a Arrangement<D, f64>,
    pub(super) forms: Arc<Forms<'a, D>>,
    coefficients: Arc<[f64]>,
}

impl<const D: usize> Arrangement<D, f64> {
    /// The inner products, with a coefficient of 1 in every cell.
    pub fn metric(&self) -> Metric<'_, D> {
        Metric {
            space: self,
            forms: Arc::new(Forms::new(self.cells())),
            coefficients: vec![1.0; self.count(D)].into(),
        }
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
        let coefficients = Arc::<[f64]>::from_iter(coefficients);
        self.space.basis(D).expect_count(coefficients.len())?;
        match coefficients.iter().position(|&x| !(x.is_finite() && x > 0.0)) {
            Some(cell) => Err(CalculusError::Coefficient(cell)),
            None => Ok(Self { coefficients, ..self }),
        }
    }

    /// The matrix `M` of the inner product of `p`-cochains: `aᵀ M b` stands for `∫ κ a · b`.
    ///
    /// # Errors
    /// If a top cell is degenerate, or a `p`-cell bounds none. Or if one has over 2,048 `p`-cells, or
    /// the squares of those numbers add up to over 2²⁷.
    pub fn star(&self, p: usize) -> Result<Operator<f64>, CalculusError> {
        let size = self.space.count(p);
        if size == 0 {
            return Ok(assemble(0, std::iter::empty()));
        }
        self.expect_blocks_to_fit(p)?;
        self.assemble(size, |cell| {
            let projection = self.forms.projection(cell, p)?;
            let block = projection.inner_product();
            let cells = &projection.cells;
            let entry = |at: usize| (at / cells.len(), at % cells.len());
            Ok((0..cells.len().pow(2))
                .map(entry)
                .map(|(i, j)| (cells[i] as u32, cells[j] as u32, block[(i, j)]))
                .collect())
        })
    }

    /// The inner product of two cochains. To take many, keep the [`star`](Self::star).
    ///
    /// # Errors
    /// As [`star`](Self::star), or unless both are finite, of this arrangement and of one degree.
    pub fn inner(&self, a: &Cochain<f64>, b: &Cochain<f64>) -> Result<f64, CalculusError> {
        let p = a.degree();
        [a, b].iter().try_for_each(|cochain| self.expect_cochain(p, cochain))?;
        Ok(apply(&self.star(p)?, b.values()).iter().zip(a.values()).map(|(a, b)| a * b).sum())
    }

    /// The Laplacian on `p`-cochains in weak form: symmetric and positive semi-definite.
    ///
    /// For `p = 0` it is `dᵀ M d`, which stands for `-div κ grad` with no flux through the boundary,
    /// plus a term that ties each hole of a cell to its outside. Only constants are in its kernel.
    /// Above that it is `dᵀ M d + M d W⁻¹ dᵀ M`, with `W` the diagonal of the star one degree down,
    /// and its kernel is the harmonic cochains.
    ///
    /// # Errors
    /// As [`star`](Self::star).
    pub fn laplacian(&self, p: usize) -> Result<Operator<f64>, CalculusError> {
        let upwards = sandwich(&self.star(p.saturating_add(1))?, self.space.coboundary(p));
        let rest = match p.checked_sub(1) {
            None => self.assemble(self.space.count(0), |cell| self.ties(cell))?,
            Some(below) => {
                let weights = self.star(below)?.diag().to_dense();
                let down = self.space.boundary(p) * &self.star(p)?;
                &transpose(&down) * &changed(&down, |row, _, entry| entry / weights[row])
            }
        };
        Ok(symmetric(&(&upwards + &rest)))
    }

    pub(super) fn expect_cochain(&self, p: usize, cochain: &Cochain<f64>) -> Result<(), CalculusError> {
        self.space.basis(p).expect(cochain.basis)?;
        expect_finite(p, cochain.values())
    }

    /// The sum of the entries of each top cell, times its coefficient.
    fn assemble(
        &self,
        size: usize,
        entries: impl Fn(usize) -> Result<Vec<Entry>, CalculusError> + Sync,
    ) -> Result<Operator<f64>, CalculusError> {
        let blocks: Vec<_> = self.forms.cells.each(D, entries).into_iter().collect::<Result<_, _>>()?;
        let weighed =
            |(block, weight): (Vec<Entry>, f64)| block.into_iter().map(move |(i, j, x)| (i, j, weight * x));
        let matrix =
            assemble(size, blocks.into_iter().zip(self.coefficients.iter().copied()).flat_map(weighed));
        if matrix.data().iter().all(|x| x.is_finite()) {
            Ok(symmetric(&matrix))
        } else {
            Err(CalculusError::Unsolvable("its entries overflow"))
        }
    }

    fn expect_blocks_to_fit(&self, p: usize) -> Result<(), CalculusError> {
        let incidence = self.space.incidence(D, p);
        let mut is_used = vec![false; incidence.rows()];
        incidence.indices().iter().for_each(|&cell| is_used[cell as usize] = true);
        if let Some(cell) = is_used.iter().position(|is_used| !is_used) {
            return Err(CalculusError::Dangling { degree: p, cell });
        }
        let counts = || incidence.outer_iterator().map(|column| column.nnz());
        match counts().enumerate().max_by_key(|(_, count)| *count) {
            Some((cell, count))
                if count > MAX_BLOCK || counts().map(|n| n * n).sum::<usize>() > MAX_ENTRIES =>
            {
                Err(CalculusError::CellTooLarge { cell, degree: p, count })
            }
            _ => Ok(()),
        }
    }

    /// No edge joins the outline of a hole to the rest of its cell, so differences along edges would
    /// leave the values there afloat. Each such island is held to the linear function that the cell's
    /// mean gradient gives, as if by one more edge. That costs a linear function nothing.
    fn ties(&self, cell: usize) -> Result<Vec<Entry>, CalculusError> {
        let projection = self.forms.projection(cell, 1)?;
        let ends = &self.forms.cells.levels[0];
        let Projection { cells: edges, project, .. } = &projection;
        let vertices = Vec::from_iter(
            edges.iter().flat_map(|&edge| &ends[edge]).map(|end| end.cell()).collect::<BTreeSet<_>>(),
        );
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
            |i: usize| Place::from(self.space.vertices()[vertices[i]]) - self.forms.of[D][cell].centroid;
        let defects: Vec<Vec<f64>> = (1..islands.len())
            .map(|island| {
                let step = |i: usize| mean(island, i) - mean(0, i);
                let span: Vector<D> = (0..n).map(|i| offset(i) * step(i)).sum();
                (0..n).map(|i| step(i) - gradient[i].dot(&span)).collect()
            })
            .collect();
        let defects = faer::Mat::from_fn(defects.len(), n, |island, i| defects[island][i]);
        let block = defects.transpose() * &defects;
        let penalty = projection.penalty();
        Ok((0..n * n)
            .map(|at| (vertices[at / n] as u32, vertices[at % n] as u32, penalty * block[(at / n, at % n)]))
            .collect())
    }
}

/// A matrix that is symmetric but for the order of its sums, made exactly so.
fn symmetric(matrix: &Operator<f64>) -> Operator<f64> {
    tidy(&(matrix + &transpose(matrix)).map(|entry| 0.5 * entry))
}
