//! The lowest eigenvalues of a definite pencil on a subspace, by Knyazev's locally optimal block method (LOBPCG).
//!
//! The basis is kept orthonormal, and holds the best vectors, the last steps of those, and their preconditioned residuals.
//! A block finds repeated eigenvalues, which a single vector cannot be trusted to.

use faer::Mat;

use super::dense::{combine, eigenpairs, products};
use super::error::{Unsolved, expect_room};
use super::sparse::{apply_transposed, diagonal_of};
use super::vectors::{dot, largest, scaled, sum, tabulate, unit_for};
use crate::algebra::Operator;
use crate::bulk::{checkpoint, mixed, par};

/// A block has so many more vectors than are wanted, and a quarter as many again.
const SPARE: usize = 2;

/// A vector has converged when its error has under the square of this share of its energy.
const CONVERGED: f64 = 1e-9;
const MAX_STEPS: usize = 1000;

/// A projection may leave this share of what it takes away, and adds no more than that of the error that is allowed.
const ROUGH: f64 = 1e-3;

/// A direction is dropped from a basis if less than this share of its squared length is orthogonal to the others.
const DEPENDENT: f64 = 1e-12;

/// `A x = λ M x`, for `x` in a subspace that `A` and `M` leave alone.
pub(crate) trait Pencil: Sync {
    fn mass(&self) -> &Operator<f64>;

    /// A matrix with entries as large as those of `A`. Its empty rows are no unknowns.
    fn stiffness(&self) -> &Operator<f64>;

    /// That of the subspace.
    fn dimension(&self) -> usize;

    fn apply(&self, vector: &[f64]) -> Result<Vec<f64>, Unsolved>;

    /// About the inverse of `A`.
    fn precondition(&self, residual: &[f64]) -> Result<Vec<f64>, Unsolved>;

    /// On to the subspace, to within a share of what is taken away.
    fn project(&self, vector: Vec<f64>, share: f64) -> Result<Vec<f64>, Unsolved>;
}

/// Orthonormal vectors in the first columns of a matrix, with their products by `A` and by `M`.
struct Ritz {
    vectors: Mat<f64>,
    images: Mat<f64>,
    weighed: Mat<f64>,
    count: usize,
}

/// So many pairs, ascending, with orthonormal vectors. `tell` is given the share of the way that is done.
pub(crate) fn lowest(
    pencil: &dyn Pencil,
    count: usize,
    tell: &dyn Fn(f64),
) -> Result<Vec<(f64, Vec<f64>)>, Unsolved> {
    let (n, dimension) = (pencil.mass().rows(), pencil.dimension());
    let width = Some(count + count / 4 + SPARE).filter(|width| 3 * width < dimension).unwrap_or(dimension);
    let room = dimension.min(3 * width);
    expect_room(4 * room * n * size_of::<f64>())?;
    let [vectors, images, weighed] = [(); 3].map(|()| Mat::zeros(n, room));
    let mut basis = Ritz { vectors, images, weighed, count: 0 };

    let (masses, sizes) = (diagonal_of(pencil.mass()), diagonal_of(pencil.stiffness()));
    let mut active = Vec::from_iter(0..width);
    let (mut error, mut done) = (f64::INFINITY, 0.0);
    for step in 0..MAX_STEPS {
        if basis.count < width {
            let noise = |i: usize, j: usize| {
                mixed((i + n * (j + step * width) + 1) as u64) as i64 as f64 / i64::MAX as f64
            };
            let fresh =
                |j| tabulate(n, |i| if sizes[i] > 0.0 { noise(i, j) / masses[i].sqrt() } else { 0.0 });
            basis.extend(pencil, (basis.count..width).map(|j| (fresh(j), 0.0)).collect())?;
            continue;
        }
        let values = basis.restart(width, &active)?;
        let corrections = each(active.len(), &|i| {
            let j = active[i];
            let residual = sum(basis.images.col_as_slice(j), -values[j], basis.weighed.col_as_slice(j));
            let correction = pencil.precondition(&residual)?;
            let vector = basis.vectors.col_as_slice(j);
            let round_off =
                4.0 * f64::EPSILON * dot(&tabulate(n, |i| sizes[i] * vector[i]), vector) / values[j];
            let error = (dot(&residual, &correction).abs() / values[j]).sqrt();
            Ok((correction, if error <= CONVERGED + round_off { 0.0 } else { error }))
        })?;
        let wanted = active.iter().zip(&corrections).filter(|(j, _)| **j < count);
        error = wanted.map(|(_, (_, error))| *error).fold(0.0, |a, b| if a > b { a } else { b });
        if width == dimension || (error == 0.0 && active.len() == width) {
            return Ok((0..count).map(|j| (values[j], basis.vectors.col_as_slice(j).to_vec())).collect());
        } else if error == 0.0 {
            // Those that were left alone may have changed places since.
            active = (0..width).collect();
            continue;
        }
        done = f64::max(done, error.ln() / CONVERGED.ln()).min(1.0);
        tell(done);
        // What a short step leaves outside the subspace is small, even if it is projected roughly.
        let unsettled = active.iter().zip(corrections).filter(|(_, (_, error))| *error != 0.0);
        let new;
        (active, new) =
            unsettled.map(|(&j, (way, error))| (j, (way, (ROUGH * CONVERGED / error).min(ROUGH)))).unzip();
        basis.extend(pencil, new)?;
    }
    Err(Unsolved::NotConverged(error))
}

fn each<T: Send>(
    count: usize,
    job: &(dyn Fn(usize) -> Result<T, Unsolved> + Sync),
) -> Result<Vec<T>, Unsolved> {
    checkpoint();
    par::map_by(count, 1, job).into_iter().collect()
}

impl Ritz {
    /// Keeps so many of the best vectors, and the steps that the active ones have just taken. Returns their values.
    fn restart(&mut self, width: usize, active: &[usize]) -> Result<Vec<f64>, Unsolved> {
        let (values, turns) =
            eigenpairs(&products(self.vectors.subcols(0, self.count), self.images.subcols(0, self.count)))?;
        let (best, others) = turns.split_at_col(width);
        let steps =
            Mat::from_fn(others.ncols(), active.len().min(others.ncols()), |i, j| others[(active[j], i)]);
        let steps =
            if steps.ncols() > 0 { others * steps.qr().compute_thin_Q() } else { Mat::zeros(self.count, 0) };
        let turn = faer::concat![[best, steps]];
        for tall in [&mut self.vectors, &mut self.images, &mut self.weighed] {
            combine(tall, 0, turn.as_ref());
        }
        self.count = turn.ncols();
        Ok(values)
    }

    /// Adds what is new in some vectors, each of which is to be projected to within a share.
    fn extend(&mut self, pencil: &dyn Pencil, mut new: Vec<(Vec<f64>, f64)>) -> Result<(), Unsolved> {
        new.truncate(self.vectors.ncols() - self.count);
        let (first, mut added) = (self.count, new.len());
        let projected = each(added, &|j| {
            let vector = pencil.project(new[j].0.clone(), new[j].1)?;
            let vector = scaled(unit_for(largest(&vector)).recip(), &vector);
            Ok([apply_transposed(pencil.mass(), &vector), vector])
        })?;
        drop(new);
        for (j, [weighed, vector]) in (first..).zip(projected) {
            self.weighed.col_as_slice_mut(j).copy_from_slice(&weighed);
            self.vectors.col_as_slice_mut(j).copy_from_slice(&vector);
        }
        // The second round takes away the round-off of the first.
        for _ in 0..2 {
            let all = products(self.vectors.subcols(0, first + added), self.weighed.subcols(first, added));
            let (old, own) = all.split_at_row(first);
            let scales = Mat::from_fn(added, added, |i, j| {
                if i == j && own[(i, i)] > 0.0 { own[(i, i)].sqrt().recip() } else { 0.0 }
            });
            let (squares, turns) = eigenpairs(&(&scales * (own - old.transpose() * old) * &scales))?;
            let lost = squares.iter().take_while(|&&square| square < DEPENDENT).count();
            let turns = scales
                * Mat::from_fn(added, added - lost, |i, j| turns[(i, lost + j)] / squares[lost + j].sqrt());
            let turn = faer::concat![[-(old * &turns)], [turns]];
            combine(&mut self.vectors, first, turn.as_ref());
            combine(&mut self.weighed, first, turn.as_ref());
            added -= lost;
            if added == 0 {
                return Ok(());
            }
        }
        for (j, image) in (first..).zip(each(added, &|j| pencil.apply(self.vectors.col_as_slice(first + j)))?)
        {
            self.images.col_as_slice_mut(j).copy_from_slice(&image);
        }
        self.count += added;
        Ok(())
    }
}
