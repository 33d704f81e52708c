//! The mean of a cochain over one cell, as a constant form.
//!
//! By Stokes' theorem, face by face, `Σ *σ ⊗ σ` over the `p`-cells of `K` is `|K|` times the identity. That needs flat
//! faces, but neither convexity nor a centroid inside, so it holds for concave cells and cells with holes.
//!
//! A bent facet adds a term of its own to that sum. For gradients it is taken away again, facet by facet, so that linear
//! solutions stay exact. Other degrees are then out by about as much as the facet is bent.

use faer::{Mat, MatRef};
use smallvec::SmallVec;

use super::moments::CellMoments;
use super::simplex::Simplices;
use crate::calculus::cells::Cells;
use crate::calculus::error::CalculusError;
use crate::spatial::{Blade, Bounds, axis_sets};

/// How far from the identity that sum may be, and still be taken for it.
const CONSISTENCY: f64 = 1e-6;

/// A cell that rounding has spoilt is taken to be at least this share as thick as it is long.
const LEAST_THICKNESS: f64 = 1e-8;

/// For each of some cells in turn, a number for each set of axes.
type Shares = SmallVec<[f64; 36]>;

/// Between constant `p`-forms and values on the `p`-cells of one cell. Forms have a coefficient for each set of
/// axes of the whole space, even if the cell has fewer dimensions.
#[derive(Default)]
pub(in crate::calculus) struct Projection {
    /// Ascending.
    pub(in crate::calculus) cells: SmallVec<[usize; 12]>,
    pub(super) volume: f64,
    /// How many constant forms there are along the cell.
    pub(super) rank: f64,
    /// The norm of `shadows`.
    pub(super) size: f64,
    /// The values on each cell of the constant forms.
    pub(super) shadows: Shares,
    /// The share of each cell in the mean. Along the cell, this is a left inverse of `shadows`.
    pub(super) shares: Shares,
    /// The duals over the volume, if that is no left inverse. Only they add up rightly from cell to cell.
    pub(super) weighed: Option<Vec<f64>>,
}

/// Makes the projections of the `p`-cells of `q`-cells.
pub(in crate::calculus) struct Projector<'a, const D: usize> {
    pub(super) cells: Cells<'a, D>,
    pub(super) degrees: [usize; 2],
    /// Of `p` axes.
    pub(super) sets: SmallVec<[usize; 6]>,
    /// Without those, the cells are simplices.
    pub(super) moments: Option<CellMoments<'a, D>>,
    simplices: Simplices,
}

impl<'a, const D: usize> Projector<'a, D> {
    pub(in crate::calculus) fn new(
        cells: Cells<'a, D>,
        moments: Option<CellMoments<'a, D>>,
        [q, p]: [usize; 2],
    ) -> Self {
        Self {
            cells,
            degrees: [q, p],
            sets: axis_sets::<D>(p).collect(),
            moments,
            simplices: Simplices::new(q, p),
        }
    }

    pub(in crate::calculus) fn of(&self, cell: usize) -> Result<Projection, CalculusError> {
        let [q, p] = self.degrees;
        let rank = (0..p).fold(1.0, |ways, i| ways * (q - i) as f64 / (i + 1) as f64);
        let mut projection = Projection { rank, ..Projection::default() };
        let is_sound = match self.moments {
            Some(moments) => self.fill(moments, cell, &mut projection),
            None => {
                let Projection { cells, shadows, shares, .. } = &mut projection;
                let volume =
                    self.simplices.project(self.cells, cell, &self.sets, cells, &mut |shadow, share| {
                        shadows.push(shadow);
                        shares.push(share);
                    });
                projection.size = norm(&projection.shadows);
                volume.inspect(|&volume| projection.volume = volume).is_some()
            }
        };
        if is_sound { Ok(projection) } else { Err(CalculusError::DegenerateCell(cell)) }
    }

    /// For any cell. Returns whether it is known to have some size.
    fn fill(&self, moments: CellMoments<'_, D>, cell: usize, out: &mut Projection) -> bool {
        let (&[q, p], sets) = (&self.degrees, self.sets.len());
        let (cells, duals) = moments.duals(q, cell, p);
        let whole = moments.blade(q, cell);
        let unit = if q == D { Blade::whole() } else { whole.unit() };
        let rests = SmallVec::<[_; 6]>::from_iter(self.sets.iter().map(|&axes| unit.without(axes)));
        cells.iter().for_each(|&face| out.shadows.extend_from_slice(moments.shadows(p, face)));
        out.shares.extend(duals.iter().flat_map(|dual| rests.iter().map(|rest| dual.dot(rest))));
        (out.cells, out.volume, out.size) = (cells, whole.dot(&unit), norm(&out.shadows));
        if [p, q] == [1, D] && unbend(moments, cell, &out.cells, &mut out.shares) {
            out.volume = out.shares.iter().zip(&out.shadows).map(|(a, b)| a * b).sum::<f64>() / D as f64;
        }

        // It must keep the forms along the cell, and drop those across it.
        let (volume, shadows) = (out.volume, columns(&out.shadows, sets));
        let kept = columns(&out.shares, sets) * shadows.transpose() * faer::Scale(volume.recip());
        let defect = (&kept * kept.transpose() - &kept).norm_max()
            + (kept.diagonal().column_vector().sum() - out.rank).abs();
        if volume.is_normal() && volume > 0.0 && kept.is_all_finite() && defect < CONSISTENCY {
            out.shares.iter_mut().for_each(|share| *share /= volume);
            return true;
        }

        let bounds =
            Bounds::around(self.cells.corners(q, cell).iter().map(|&corner| self.cells.vertices[corner]));
        let length = bounds.sides().into_iter().fold(f64::EPSILON * bounds.largest(), f64::max);
        let skin: f64 =
            self.cells.levels[q - 1][cell].iter().map(|it| moments.blade(q - 1, it.cell()).norm()).sum();
        let least = LEAST_THICKNESS * length * skin.max(LEAST_THICKNESS * length.powi(q as i32 - 1));
        (out.volume, out.size) = (volume.max(least), out.size.max(LEAST_THICKNESS * length.powi(p as i32)));
        let weighed = Vec::from_iter(out.shares.iter().map(|share| share / out.volume));
        let missed = Mat::<f64>::identity(sets, sets) - columns(&weighed, sets) * shadows.transpose();
        let shares =
            columns(&weighed, sets) + missed * pseudo_inverse(shadows.transpose(), out.rank as usize);
        out.shares = shares.col_iter().flat_map(|column| column.iter().copied()).collect();
        out.weighed = Some(weighed);
        least.is_normal() && (volume > least || moments.all.is_sound)
    }
}

/// Takes the terms of its bent facets from the shares of the edges of a top cell, and returns whether it has any.
fn unbend<const D: usize>(
    moments: CellMoments<'_, D>,
    cell: usize,
    edges: &[usize],
    shares: &mut [f64],
) -> bool {
    let walls = moments.cells.levels[D - 1][cell].iter();
    walls.filter_map(|wall| Some((wall, moments.bend(wall.cell())?))).fold(false, |_, (wall, bend)| {
        let own = moments.cells.faces(D - 1, wall.cell(), 1);
        let vectors = Mat::from_fn(own.len(), D, |i, axis| moments.shadows(1, own[i])[axis]);
        let factor = f64::from(wall.sign()) / (D - 1) as f64;
        let term = Mat::from_fn(D, D, |i, j| factor * bend[(i, j)]) * pseudo_inverse(vectors.as_ref(), D);
        for (i, edge) in own.iter().enumerate() {
            let column = edges.partition_point(|other| other < edge);
            (0..D).for_each(|axis| shares[D * column + axis] -= term[(axis, i)]);
        }
        true
    })
}

/// Numbers as a matrix with so many rows, column after column.
#[inline]
pub(super) fn columns(numbers: &[f64], rows: usize) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(numbers, rows, numbers.len() / rows)
}

fn norm(numbers: &[f64]) -> f64 {
    let square: f64 = numbers.iter().map(|x| x * x).sum();
    if square.is_normal() { square.sqrt() } else { columns(numbers, 1).norm_l2() }
}

/// From no more than so many singular values, and none that is next to nothing.
fn pseudo_inverse(matrix: MatRef<'_, f64>, rank: usize) -> Mat<f64> {
    let Ok(svd) = matrix.thin_svd() else { return Mat::zeros(matrix.ncols(), matrix.nrows()) };
    let values = svd.S().column_vector();
    let count = (0..values.nrows().min(rank))
        .filter(|&i| values[i].is_normal() && values[i] > LEAST_THICKNESS * values[0])
        .count();
    Mat::from_fn(matrix.ncols(), count, |i, j| svd.V()[(i, j)] / values[j])
        * svd.U().subcols(0, count).transpose()
}

impl Projection {
    /// Each of its cells, with the share of that in each coefficient of the mean.
    pub(in crate::calculus) fn terms(&self) -> impl Iterator<Item = (usize, &[f64])> {
        self.cells.iter().copied().zip(self.shares.chunks(self.shares.len() / self.cells.len()))
    }

    /// The mean of a cochain, given its value on any cell of the complex.
    pub(in crate::calculus) fn mean(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        self.terms().fold(vec![0.0; self.shares.len() / self.cells.len()], |mut mean, (cell, shares)| {
            mean.iter_mut().zip(shares).for_each(|(sum, share)| *sum += share * value(cell));
            mean
        })
    }
}
