//! The dense block of one element: the inner product of the means, plus a penalty on what they miss.
//!
//! With `N` the shadows and `M` the shares, a column for each cell, that is `Mᵀ G M + γ (I - Nᵀ M)ᵀ (I - Nᵀ M)`. Multiplied
//! out it is `γ I` plus terms of low rank. So is its product with the coboundary, and no larger block is ever made.

use faer::linalg::matmul::matmul;
use faer::linalg::solvers::DenseSolveCore;
use faer::{Accum, Mat, MatMut, Par, Scale};
use smallvec::{SmallVec, smallvec};

use super::material::{Bilinear, Integrand, Material, Tensors};
use super::projection::{Projection, Projector, columns};
use super::ties::add_ties;
use crate::bulk::Lists;
use crate::calculus::error::CalculusError;
use crate::spatial::{Vector, axis_sets, minor};

/// The blocks of some elements. One whose factor is 0 has no cells.
#[derive(Default)]
pub(in crate::calculus) struct Blocks {
    /// Those of each block, ascending.
    pub(super) cells: Lists<u32>,
    /// Each is square, and exactly symmetric.
    pub(super) entries: Lists<f64>,
}

/// What a material makes of one element.
pub(super) struct Law {
    /// The inner product of constant forms over all of it: a square matrix, or one number for a multiple of the identity.
    pub(super) means: SmallVec<[f64; 9]>,
    /// The weight of what the mean misses. It makes the inner products of a cube diagonal.
    pub(super) penalty: f64,
}

impl Blocks {
    /// Each cell of each block, after the number of that, with the product of its row and some values.
    pub(in crate::calculus) fn products<'a>(
        &'a self,
        value: &'a impl Fn(usize) -> f64,
    ) -> impl Iterator<Item = (usize, usize, f64)> {
        self.cells.iter().zip(self.entries.iter()).enumerate().flat_map(move |(block, (cells, entries))| {
            let product =
                move |row: &[f64]| row.iter().zip(cells).map(|(x, &cell)| x * value(cell as usize)).sum();
            let rows = cells.iter().zip(entries.chunks(cells.len().max(1)));
            rows.map(move |(&cell, row)| (block, cell as usize, product(row)))
        })
    }
}

impl Law {
    /// The inner product of a constant form with each of the basis.
    pub(super) fn of(&self, form: &[f64], products: &mut [f64]) {
        match self.means[..] {
            [scale] => products.iter_mut().zip(form).for_each(|(product, x)| *product = scale * x),
            _ => products.iter_mut().zip(self.means.chunks(form.len())).for_each(|(product, row)| {
                *product = row.iter().zip(form).map(|(a, b)| a * b).sum();
            }),
        }
    }
}

impl<const D: usize> Projector<'_, D> {
    pub(super) fn law(&self, material: &Material, element: usize, projection: &Projection) -> Law {
        let Projection { volume, rank, size, .. } = *projection;
        let (p, sets, weight) = (self.degrees[1], self.sets.len(), material.factor(element) * volume);
        let penalty = weight / size / size * rank;
        let tensor = |entries: &[f64]| -> [Vector<D>; D] {
            std::array::from_fn(|i| Vector::from_column_slice(&entries[D * (D * element + i)..][..D]))
        };
        match &material.tensors {
            Tensors::None => Law { means: smallvec![weight], penalty },
            Tensors::Weights(entries) => {
                let tensor = tensor(entries);
                let mean = (0..D).map(|i| tensor[i][i]).sum::<f64>() / D as f64;
                let entry = |i: usize, j: usize| match p {
                    1 => tensor[i][j],
                    // The sets of all axes but one leave out the last first.
                    _ if p + 1 == D => tensor[D - 1 - i][D - 1 - j] * [1.0, -1.0][(i + j) % 2],
                    _ => f64::from(i == j) * mean,
                };
                Law {
                    means: (0..sets * sets).map(|at| weight * entry(at / sets, at % sets)).collect(),
                    penalty: penalty * mean,
                }
            }
            Tensors::Riemannian(entries) => {
                // Forms are measured by the inverse of what measures the blades along the cell. Across it, anything
                // will do.
                let tensor = tensor(entries);
                let (blades, shadows) =
                    (compound(&tensor, p), columns(&projection.shadows, sets) * Scale(size.recip()));
                let identity = Mat::<f64>::identity(sets, sets);
                let along = if material.degree == D {
                    identity.clone()
                } else {
                    columns(&projection.shares, sets) * shadows.transpose() * Scale(size)
                };
                let across = (identity - &along) * Scale(blades.norm_max().sqrt());
                let inverse = (along.transpose() * &blades * &along + across.transpose() * &across)
                    .partial_piv_lu()
                    .inverse();
                let stretch = self.stretch(&tensor, material.cell(element));
                let square = (&blades * &shadows * shadows.transpose()).diagonal().column_vector().sum();
                let means = (0..sets * sets).map(|at| weight * stretch * inverse[(at / sets, at % sets)]);
                Law { means: means.collect(), penalty: penalty * stretch / square.max(f64::MIN_POSITIVE) }
            }
        }
    }

    /// The measure of a cell by a Riemannian metric, over its plain one.
    pub(super) fn stretch(&self, tensor: &[Vector<D>; D], cell: usize) -> f64 {
        let q = self.degrees[0];
        let unit = self.cells.blade(q, cell).unit();
        let unit =
            faer::Col::from_iter(axis_sets::<D>(q).map(|axes| if q == D { 1.0 } else { unit.on(axes) }));
        (unit.transpose() * compound(tensor, q) * &unit).sqrt()
    }

    /// On `p`-cochains. Its own degree is one more, unless the order is that of a star.
    pub(super) fn blocks(
        &self,
        p: usize,
        (material, order): Integrand<'_>,
        elements: &mut dyn Iterator<Item = usize>,
    ) -> Result<Blocks, CalculusError> {
        let (mut blocks, sets) = (Blocks::default(), self.sets.len());
        let [mut left, mut right, mut block] = [(); 3].map(|()| Vec::new());
        let (mut square, mut walls) = (vec![0.0; sets * sets], Vec::new());
        for element in elements {
            if material.factor(element) == 0.0 {
                blocks.cells.push([]);
                blocks.entries.push([]);
                continue;
            }
            let cell = material.cell(element);
            let projection = self.of(cell)?;
            let law = self.law(material, element, &projection);
            let Projection { cells: faces, shadows, shares, weighed, .. } = &projection;
            let cells = if order == Bilinear::Star {
                faces.clone()
            } else {
                self.cells.faces(material.degree, cell, p)
            };
            let n = cells.len();

            // On a simplex, a coboundary is that of a linear form, and its mean misses nothing.
            let is_penalised = order == Bilinear::Star || self.moments.is_some();
            let height = if is_penalised { 3 * sets } else { sets };
            for (numbers, len) in [(&mut left, height * n), (&mut right, height * n), (&mut block, n * n)] {
                numbers.clear();
                numbers.resize(len, 0.0);
            }
            let parts = [weighed.as_deref().unwrap_or(shares), shares, shadows];
            for (i, &face) in faces.iter().enumerate() {
                walls.clear();
                match order {
                    Bilinear::Star => walls.push((i, 1.0)),
                    _ => walls.extend(self.cells.levels[p][face].iter().map(|wall| {
                        (cells.partition_point(|&other| other < wall.cell()), f64::from(wall.sign()))
                    })),
                }
                for &(j, sign) in &walls {
                    for (part, sums) in parts.iter().zip(right[height * j..][..height].chunks_mut(sets)) {
                        sums.iter_mut().zip(&part[sets * i..]).for_each(|(sum, x)| *sum += sign * x);
                    }
                    if is_penalised {
                        walls.iter().for_each(|&(k, other)| block[n * j + k] += law.penalty * sign * other);
                    }
                }
            }

            // With W the weighed shares, `right` has W, M and N; and `left` gets G W, γ (N Nᵀ M - N) and -γ M.
            if is_penalised {
                let (all, sum) =
                    (columns(shadows, sets), MatMut::from_column_major_slice_mut(&mut square, sets, sets));
                matmul(sum, Accum::Replace, all, all.transpose(), 1.0, Par::Seq);
            }
            for (left, right) in left.chunks_mut(height).zip(right.chunks(height)) {
                law.of(&right[..sets], &mut left[..sets]);
                for (i, row) in square.chunks(sets).enumerate().filter(|_| is_penalised) {
                    let product: f64 = row.iter().zip(&right[sets..]).map(|(a, b)| a * b).sum();
                    left[sets + i] = law.penalty * (product - right[2 * sets + i]);
                    left[2 * sets + i] = -law.penalty * right[sets + i];
                }
            }
            let sum = MatMut::from_column_major_slice_mut(&mut block, n, n);
            matmul(
                sum,
                Accum::Add,
                columns(&left, height).transpose(),
                columns(&right, height),
                1.0,
                Par::Seq,
            );
            if let Some(moments) = self.moments.filter(|_| p == 0 && order == Bilinear::Stiffness) {
                add_ties(moments, [material.degree, cell], (&projection, law.penalty), &cells, &mut block);
            }
            (0..n).for_each(|i| (0..i).for_each(|j| block[n * i + j] = block[n * j + i]));
            blocks.cells.push(cells.iter().map(|&cell| cell as u32));
            blocks.entries.push_with(|entries| entries.extend_from_slice(&block));
        }
        Ok(blocks)
    }
}

/// What a symmetric matrix does to `p`-vectors: its minors, by the sets of their rows and of their columns.
fn compound<const D: usize>(tensor: &[Vector<D>; D], p: usize) -> Mat<f64> {
    let sets = Vec::from_iter(axis_sets::<D>(p));
    let rows =
        |axes: usize| SmallVec::<[_; 4]>::from_iter((0..D).filter(|i| axes >> i & 1 == 1).map(|i| tensor[i]));
    Mat::from_fn(sets.len(), sets.len(), |i, j| minor(&rows(sets[i]), sets[j]))
}
