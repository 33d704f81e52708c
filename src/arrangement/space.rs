//! The result.

use std::ops::Deref;
use std::sync::Arc;

use dashu_ratio::RBig;

use super::geometry::Geometry;
use crate::algebra::{Chain, ChainComplex, Ring, Use};
use crate::bulk::Lists;
use crate::finish::{Report, Source};

/// The partition of `D`-space that a model's facets induce, as a chain complex over the ring `R`.
///
/// `D` is from 2 to 8. It dereferences to its [`ChainComplex`], which has the counts and the operators.
///
/// ```
/// use cochain::{Arrangement, Model, Shape, Signed};
///
/// let mut model = Model::<3>::new();
/// model.add(Shape::cuboid([0.0; 3], [2.0; 3]));
/// model.add(Shape::cuboid([1.0; 3], [3.0; 3]));
///
/// let space = Arrangement::<3, Signed>::new(&model)?;
/// assert_eq!(space.counts(), [22, 36, 18, 3]);
/// assert_eq!(space.measures(), [7.0, 1.0, 7.0]);
/// assert_eq!(space.boundary(3).shape(), (18, 3));
/// # Ok::<(), cochain::Error>(())
/// ```
///
/// # Conventions
/// - Vertices are in exact lexicographic order, and an edge runs from its lower vertex (-1) to its
///   higher (+1). A top cell is oriented by positive volume.
/// - Counts and operators cover the bounded cells. With [`outer_cell`](Self::outer_cell), each row
///   of the top boundary holds one +1 and one -1; that of a kept dangling facet is empty.
/// - A cell is connected, but may be concave and have holes. Then the homology of the chain complex
///   is not that of the space, nor is the alternating sum of the counts its Euler characteristic.
/// - The cells and their order do not depend on the order of the input, or on the number of threads.
#[derive(Clone, Debug)]
pub struct Arrangement<const D: usize, R> {
    pub(super) complex: ChainComplex<R>,
    pub(crate) geometry: Arc<Geometry<D>>,
}

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// The same arrangement with coefficients in another ring. Nothing is arranged again, and chains
    /// and cochains of the one belong to the other.
    pub fn over<S: Ring>(&self) -> Arrangement<D, S> {
        let complex = ChainComplex::from_uses(self.count(0), self.levels()).with_cells_of(&self.complex);
        Arrangement { complex, geometry: self.geometry.clone() }
    }

    /// The coordinates of the vertices, each the `f64` nearest to the exact value.
    ///
    /// Distinct vertices that are closer than `f64` can tell have equal coordinates here.
    pub fn vertices(&self) -> &[[f64; D]] {
        &self.geometry.coordinates
    }

    /// The exact coordinates of a vertex, if it exists. One that healing has made is exactly its `f64`s.
    pub fn exact_vertex(&self, vertex: usize) -> Option<[RBig; D]> {
        (vertex < self.count(0))
            .then(|| self.geometry.kernel.rationals(self.geometry.point(vertex)).map(|x| x.canonicalize()))
    }

    /// The area, volume or hypervolume of each top cell, to a relative 1e-9 however thin it is.
    pub fn measures(&self) -> &[f64] {
        &self.geometry.measures
    }

    /// The boundary of the unbounded cell: the column that the top boundary operator leaves out.
    pub fn outer_cell(&self) -> Chain<R> {
        self.complex.chain_of_uses(D - 1, self.geometry.outer.iter().copied())
    }

    /// The input facets that cover a facet, in order. There are none only if it does not exist.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape, Z2};
    ///
    /// let pair = Model::from_iter([0.0, 1.0].map(|x| Shape::cuboid([x, 0.0], [x + 1.0, 1.0])));
    /// let plane = Arrangement::<2, Z2>::new(&pair)?;
    /// let shared = (0..plane.count(1)).filter(|&edge| plane.sources(edge).count() == 2);
    /// assert_eq!(shared.count(), 1);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    pub fn sources(&self, facet: usize) -> impl Iterator<Item = Source> {
        (facet < self.count(D - 1)).then(|| self.geometry.sources(facet)).into_iter().flatten()
    }

    /// `levels()[p - 1]` has the oriented boundary of each `p`-cell, which `Z2` alone would forget.
    pub(crate) fn levels(&self) -> &[Lists<Use>] {
        &self.geometry.levels
    }

    /// What was unusual about the model, and what was left out.
    pub fn report(&self) -> &Report {
        &self.geometry.report
    }
}

impl<const D: usize, R> Deref for Arrangement<D, R> {
    type Target = ChainComplex<R>;

    fn deref(&self) -> &ChainComplex<R> {
        &self.complex
    }
}
