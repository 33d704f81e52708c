//! The projection on a simplex, straight from the gradients of its barycentric coordinates.
//!
//! The face `[0 … p]` has the shadows of `∧ (xᵢ - x₀) / p!`. Its Whitney form has the mean `p! ∧ (∇λᵢ - ∇λ₀) / (q + 1)`.

use smallvec::SmallVec;

use crate::calculus::cells::Cells;
use crate::spatial::{Vector, minor};

/// A simplex is degenerate if a height is under this share of the edge that it rises along.
const LEAST_SINE: f64 = 1e-10;

/// The `p`-faces of a `q`-simplex.
pub(super) struct Simplices {
    degrees: [usize; 2],
    /// A bit for each corner of each, in lexicographic order.
    faces: SmallVec<[u16; 16]>,
}

impl Simplices {
    pub(super) fn new(q: usize, p: usize) -> Self {
        let reversed = (0..2u16 << q).rev().filter(|bits| bits.count_ones() as usize == p + 1);
        Self { degrees: [q, p], faces: reversed.map(|bits| bits.reverse_bits() >> (15 - q)).collect() }
    }

    /// Lists the faces of a cell, gives `visit` the shadow and the share of each on each of some sets of axes, and returns
    /// the volume; unless it has none to speak of.
    #[inline]
    pub(super) fn project<const D: usize>(
        &self,
        cells: Cells<'_, D>,
        cell: usize,
        sets: &[usize],
        faces: &mut SmallVec<[usize; 12]>,
        visit: &mut impl FnMut(f64, f64),
    ) -> Option<f64> {
        let [q, p] = self.degrees;
        let corners = cells.simplex(q, cell);
        let at = |i: usize| Vector::from(cells.vertices[corners[i]]);
        // Entry `i` is that of corner `i + 1`, within the face that the corners so far span.
        let [mut edges, mut gradients] = [[Vector::<D>::zeros(); D]; 2];
        let mut volume = 1.0;
        for i in 0..q {
            edges[i] = at(i + 1) - at(0);
            let steps = gradients.map(|gradient| gradient.dot(&edges[i]));
            let height = (0..i).fold(edges[i], |rest, j| rest - edges[j] * steps[j]);
            let square = height.norm_squared();
            if square <= LEAST_SINE * LEAST_SINE * edges[i].norm_squared() {
                return None;
            }
            gradients[i] = height * square.recip();
            (0..i).for_each(|j| gradients[j] -= gradients[i] * steps[j]);
            volume *= square.sqrt() / (i + 1) as f64;
        }
        let first = -gradients.iter().sum::<Vector<D>>();
        let corner = |i: u32| {
            if i == 0 { [Vector::zeros(), first] } else { [edges, gradients].map(|all| all[i as usize - 1]) }
        };

        let sign = if p == q && cells.is_turned(q, cell) { -1.0 } else { 1.0 };
        let factorial = (1..=p).product::<usize>() as f64;
        let factors = [sign / factorial, sign * factorial / (q + 1) as f64];
        for &face in &self.faces {
            faces.push(cells.face_of_simplex(q, cell, face));
            let ([origin, base], mut rest) = (corner(face.trailing_zeros()), face & (face - 1));
            let [mut sides, mut slopes] = [[Vector::<D>::zeros(); D]; 2];
            for i in 0..p {
                let [place, gradient] = corner(rest.trailing_zeros());
                (sides[i], slopes[i], rest) = (place - origin, gradient - base, rest & (rest - 1));
            }
            for &axes in sets {
                visit(factors[0] * minor(&sides[..p], axes), factors[1] * minor(&slopes[..p], axes));
            }
        }
        volume.is_normal().then_some(volume)
    }
}
