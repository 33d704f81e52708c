//! Oriented volumes of any dimension: a little exterior algebra.

use smallvec::{SmallVec, smallvec};

use crate::algebra::{Use, apex};
use crate::bulk::{Lists, par};
use crate::spatial::space::{Place, Vector, along};

/// A `p`-vector. Entry `i` is the signed volume of its shadow on the axes that are the bits of `i`.
#[derive(Clone, Debug)]
pub(crate) struct Blade<const D: usize>(SmallVec<[f64; 16]>);

/// The size, orientation and place of a cell.
#[derive(Clone, Debug)]
pub(crate) struct Moments<const D: usize> {
    pub(crate) blade: Blade<D>,
    pub(crate) centroid: Place<D>,
}

/// The sets of `p` axes as bits, in lexicographic order.
pub(crate) fn axis_sets<const D: usize>(p: usize) -> impl Iterator<Item = usize> + Clone {
    let reversed = (0..1usize << D).rev().filter(move |bits| bits.count_ones() as usize == p);
    reversed.map(|bits| bits.reverse_bits() >> (usize::BITS as usize - D))
}

impl<const D: usize> Blade<D> {
    #[inline]
    pub(crate) fn scalar(value: f64) -> Self {
        let mut entries =
            if D <= 4 { SmallVec::from_buf_and_len([0.0; 16], 1 << D) } else { smallvec![0.0; 1 << D] };
        entries[0] = value;
        Self(entries)
    }

    /// From its shadow on each of some sets of axes.
    pub(crate) fn of_shadows(sets: &[usize], shadows: &[f64]) -> Self {
        let mut blade = Self::scalar(0.0);
        sets.iter().zip(shadows).for_each(|(&axes, &shadow)| blade.0[axes] = shadow);
        blade
    }

    /// With a length that is known when compiling, so that loops over them unroll.
    #[inline(always)]
    fn entries(&self) -> &[f64] {
        &self.0[..1 << D]
    }

    /// That of the unit cube.
    pub(crate) fn whole() -> Self {
        let mut blade = Self::scalar(0.0);
        blade.0[(1 << D) - 1] = 1.0;
        blade
    }

    /// Adds `factor * base ∧ vector`.
    #[inline]
    pub(crate) fn add_wedge(&mut self, factor: f64, base: &Self, vector: &Vector<D>) {
        let (sums, base) = (&mut self.0[..1 << D], base.entries());
        for axes in 0..1 << D {
            if base[axes] != 0.0 {
                for axis in 0..D {
                    if axes >> axis & 1 == 0 {
                        sums[axes | 1 << axis] += parity(axes >> axis) * factor * base[axes] * vector[axis];
                    }
                }
            }
        }
    }

    /// `vector ∧ self`, for a `p`-vector.
    pub(crate) fn after(&self, p: usize, vector: &Vector<D>) -> Self {
        let mut product = Self::scalar(0.0);
        product.add_wedge(if p.is_multiple_of(2) { 1.0 } else { -1.0 }, self, vector);
        product
    }

    /// That of a simplex.
    pub(crate) fn of_simplex(corners: &[Place<D>]) -> Self {
        (1..corners.len()).fold(Self::scalar(1.0), |base, i| {
            let mut blade = Self::scalar(0.0);
            blade.add_wedge(1.0 / i as f64, &base, &(corners[i] - corners[i - 1]));
            blade
        })
    }

    /// The same, times a factor, and quicker up to three dimensions. It rounds otherwise.
    #[inline]
    pub(crate) fn of_minors(corners: &[Place<D>], factor: f64) -> Self {
        let p = corners.len() - 1;
        if p > 3 {
            return Self::of_simplex(corners).times(factor);
        }
        let sides: [_; 3] = std::array::from_fn(|i| corners[p.min(i + 1)] - corners[p.min(i)]);
        let (mut blade, factor) = (Self::scalar(0.0), factor / [1.0, 1.0, 2.0, 6.0][p]);
        for (axes, entry) in
            blade.0[..1 << D].iter_mut().enumerate().filter(|(axes, _)| axes.count_ones() as usize == p)
        {
            *entry = factor * minor(&sides[..p], axes);
        }
        blade
    }

    /// Those of the cells of each dimension of a complex, as cones from one vertex over their walls.
    pub(crate) fn of_cells(vertices: &[[f64; D]], levels: &[Lists<Use>]) -> Vec<Vec<Self>> {
        let mut all = vec![vec![Self::scalar(1.0); vertices.len()]];
        for (p, level) in (1..).zip(levels) {
            let tip = |q: usize, cell: usize| Vector::from(vertices[apex(&levels[..q], cell)]);
            let share = if p % 2 == 1 { 1.0 } else { -1.0 } / p as f64;
            all.push(par::map(level.len(), |cell| {
                let (mut blade, origin) = (Self::scalar(0.0), tip(p, cell));
                for wall in &level[cell][1..] {
                    let (base, way) = (&all[p - 1][wall.cell()], tip(p - 1, wall.cell()) - origin);
                    blade.add_wedge(share * f64::from(wall.sign()), base, &way);
                }
                blade
            }));
        }
        all
    }

    pub(crate) fn times(mut self, factor: f64) -> Self {
        self.0[..1 << D].iter_mut().for_each(|entry| *entry *= factor);
        self
    }

    #[inline]
    pub(crate) fn add_times(&mut self, factor: f64, other: &Self) {
        self.0[..1 << D].iter_mut().zip(other.entries()).for_each(|(a, b)| *a += factor * b);
    }

    #[inline]
    pub(crate) fn add(&mut self, other: &Self) {
        self.0[..1 << D].iter_mut().zip(other.entries()).for_each(|(a, b)| *a += b);
    }

    pub(crate) fn dot(&self, other: &Self) -> f64 {
        self.entries().iter().zip(other.entries()).map(|(a, b)| a * b).sum()
    }

    pub(crate) fn norm(&self) -> f64 {
        let square = self.dot(self);
        if square.is_normal() {
            square.sqrt()
        } else {
            self.0.iter().fold(0.0, |norm, &entry| f64::hypot(norm, entry))
        }
    }

    /// Of norm 1, unless it is zero.
    pub(crate) fn unit(&self) -> Self {
        let norm = self.norm();
        let mut unit = Self::scalar(0.0);
        for (part, &entry) in unit.0.iter_mut().zip(self.entries()).filter(|(_, entry)| **entry != 0.0) {
            *part = entry / norm;
        }
        unit
    }

    pub(crate) fn on(&self, axes: usize) -> f64 {
        self.0[axes]
    }

    /// What is left of it without some axes: that, followed by those, is its part that has them.
    pub(crate) fn without(&self, axes: usize) -> Self {
        let mut rest = Self::scalar(0.0);
        for own in (0..1 << D).filter(|&own| own & axes == 0 && self.0[own | axes] != 0.0) {
            let signs = (0..D).filter(|axis| axes >> axis & 1 == 1).map(|axis| parity(own >> axis));
            rest.0[own] = signs.product::<f64>() * self.0[own | axes];
        }
        rest
    }

    /// For the `p`-vector of a wall: the unit vector that leaves a cell in which the wall has the sign +1.
    pub(crate) fn outward(&self, p: usize, cell: &Self) -> Vector<D> {
        let [wall, cell] = [self, cell].map(Self::unit);
        Vector::from_fn(|axis, _| wall.after(p, &along(axis)).dot(&cell))
    }

    /// For a `(D - 1)`-vector: the normal of the same size that, followed by it, is a positive frame.
    pub(crate) fn normal(&self) -> Vector<D> {
        Vector::from_fn(|axis, _| parity((1 << axis) - 1) * self.0[((1 << D) - 1) ^ (1 << axis)])
    }
}

/// The determinant of some vectors on as many axes, which are the bits of a number.
#[inline(always)]
pub(crate) fn minor<const D: usize>(vectors: &[Vector<D>], axes: usize) -> f64 {
    let first = axes.trailing_zeros() as usize;
    match vectors {
        [] => 1.0,
        [only] => only[first],
        [a, b] => a[first] * b[axes.ilog2() as usize] - a[axes.ilog2() as usize] * b[first],
        [a, b, c] if D == 3 => {
            (0..D).map(|i| a[i] * (b[(i + 1) % D] * c[(i + 2) % D] - b[(i + 2) % D] * c[(i + 1) % D])).sum()
        }
        _ => large_minor(vectors, axes),
    }
}

fn large_minor<const D: usize>(vectors: &[Vector<D>], axes: usize) -> f64 {
    let terms = (0..D).filter(|axis| axes >> axis & 1 == 1).enumerate();
    terms
        .map(|(i, axis)| [1.0, -1.0][i % 2] * vectors[0][axis] * minor(&vectors[1..], axes ^ 1 << axis))
        .sum()
}

#[inline(always)]
fn parity(bits: usize) -> f64 {
    if bits.count_ones().is_multiple_of(2) { 1.0 } else { -1.0 }
}
