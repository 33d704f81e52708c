//! Coefficients on some cells of one dimension.

use std::sync::Arc;

use crate::calculus::error::CalculusError;

/// The *elements* of a material are the top cells, or some facets. Its tables have an entry for each.
#[derive(Clone, Debug)]
pub(in crate::calculus) struct Material {
    /// The dimension of the elements.
    pub(in crate::calculus) degree: usize,
    pub(in crate::calculus) count: usize,
    /// Ascending. Without these, they are all the cells.
    pub(super) cells: Option<Arc<[u32]>>,
    /// Without these, each is 1.
    pub(super) factors: Option<Arc<[f64]>>,
    /// It multiplies them all.
    pub(super) scale: f64,
    pub(super) tensors: Tensors,
}

/// The entries of a square matrix for each element, if there are any.
#[derive(Clone, Debug)]
pub(super) enum Tensors {
    None,
    /// They weigh vectors.
    Weights(Arc<[f64]>),
    /// They measure lengths.
    Riemannian(Arc<[f64]>),
}

/// What a material weighs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::calculus) enum Bilinear {
    /// The cochains themselves.
    Star,
    /// Their coboundaries; and in degree 0, the [ties](super::ties) between the holes of a cell.
    Stiffness,
    /// Their coboundaries alone.
    Untied,
}

pub(in crate::calculus) type Integrand<'a> = (&'a Material, Bilinear);

pub(in crate::calculus) fn terms(
    materials: &[Material],
    order: Bilinear,
) -> impl Iterator<Item = Integrand<'_>> {
    materials.iter().map(move |material| (material, order))
}

impl Material {
    #[inline]
    pub(in crate::calculus) fn cell(&self, element: usize) -> usize {
        self.cells.as_ref().map_or(element, |cells| cells[element] as usize)
    }

    /// The element that a cell of its dimension is, if any.
    pub(in crate::calculus) fn element(&self, cell: usize) -> Option<usize> {
        self.cells.as_ref().map_or(Some(cell), |cells| cells.binary_search(&(cell as u32)).ok())
    }

    #[inline]
    pub(in crate::calculus) fn factor(&self, element: usize) -> f64 {
        self.scale * self.factors.as_ref().map_or(1.0, |factors| factors[element])
    }

    /// The cells on which it is not zero.
    pub(in crate::calculus) fn support(&self) -> impl Iterator<Item = usize> {
        (0..self.count).filter(|&element| self.factor(element) != 0.0).map(|element| self.cell(element))
    }

    /// Fails at an element in which it is zero.
    pub(in crate::calculus) fn expect_everywhere(&self) -> Result<(), CalculusError> {
        let empty = (0..self.count).find(|&element| self.factor(element) == 0.0);
        empty.map_or(Ok(()), |element| Err(CalculusError::Coefficient(self.cell(element))))
    }

    /// On the same elements, with these factors.
    pub(in crate::calculus) fn with_factors(&self, factors: Vec<f64>) -> Self {
        Self { factors: Some(factors.into()), scale: 1.0, ..self.clone() }
    }

    pub(in crate::calculus) fn times(&self, factor: f64) -> Self {
        Self { scale: self.scale * factor, ..self.clone() }
    }

    /// About by how much it weighs `p`-forms in an element.
    pub(in crate::calculus) fn typical(&self, element: usize, p: usize) -> f64 {
        let mean = |entries: &[f64]| {
            let size = entries.len() / self.count;
            entries[size * element..][..size].iter().step_by(size.isqrt() + 1).sum::<f64>()
                / size.isqrt() as f64
        };
        self.factor(element)
            * match &self.tensors {
                Tensors::None => 1.0,
                Tensors::Weights(entries) => mean(entries),
                Tensors::Riemannian(entries) => mean(entries).powf(0.5 * self.degree as f64 - p as f64),
            }
    }
}
