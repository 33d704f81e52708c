//! The exact image of a hyperplane under an affine map of `f64`s.

use super::equation::Equation;
use super::linear::{cross, dot, rows, vector};
use super::number::{Dyadic, Number};

/// `x ↦ M x + t`, with `M` invertible.
pub(crate) struct AffineMap<const D: usize> {
    /// The rows of the inverse transpose of `M`, times `size`.
    cofactors: [[Dyadic; D]; D],
    /// The magnitude of the determinant.
    size: Dyadic,
    shift: [Dyadic; D],
    is_a_mirror: bool,
}

impl<const D: usize> AffineMap<D> {
    /// From the finite rows of `M`, and `t`; unless it is singular.
    pub(crate) fn new(matrix: &[[f64; D]; D], shift: &[f64; D]) -> Option<Self> {
        let row = |i: usize| matrix[i].map(Dyadic::of);
        let cofactors: [[Dyadic; D]; D] = std::array::from_fn(|i| {
            cross(&rows(D - 1, |other| row(other + usize::from(other >= i))))
                .map(|x| x.negated_if(i % 2 == 1))
        });
        let determinant = dot(&cofactors[0], &row(0));
        let is_a_mirror = determinant.sign().filter(|sign| !sign.is_zero())?.is_negative();
        Some(Self {
            cofactors: cofactors.map(|row| row.map(|x| x.negated_if(is_a_mirror))),
            size: determinant.negated_if(is_a_mirror),
            shift: shift.map(Dyadic::of),
            is_a_mirror,
        })
    }

    pub(crate) fn is_a_mirror(&self) -> bool {
        self.is_a_mirror
    }

    /// Its positive side is the image of the positive side.
    pub(crate) fn image(&self, equation: &Equation) -> Equation {
        let entry = |i: usize| Dyadic { mantissa: equation.row()[i].clone(), exponent: 0 };
        let old = vector::<_, D>(entry);
        let normal = vector::<_, D>(|axis| dot(&self.cofactors[axis], &old));
        let offset = self.size.mul(&entry(D)).add(&dot(&normal, &self.shift));
        Equation::of_dyadics(normal.into_iter().chain([offset]).collect())
    }
}
