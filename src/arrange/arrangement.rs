//! The result.

use std::ops::{Deref, Range};
use std::sync::Arc;

use dashu_ratio::RBig;

use super::advice::automatic;
use super::finish::Geometry;
use super::options::Tolerance;
use super::pipeline::arrange;
use super::{Membership, Options, Report, Source};
use crate::algebra::{Chain, ChainComplex, Ring, Use};
use crate::bulk::{Lists, Subset};
use crate::model::{Error, Labels, Model, Operand};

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
    complex: ChainComplex<R>,
    pub(super) geometry: Arc<Geometry<D>>,
}

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// Arranges a model with the default [`Options`].
    ///
    /// # Errors
    /// If a coordinate is out of range or, in four or more dimensions, a facet is not flat.
    pub fn new(model: &Model<D>) -> Result<Self, Error> {
        Self::with_options(model, &Options::new())
    }

    /// Arranges a model.
    ///
    /// # Errors
    /// As [`new`](Self::new), or if the tolerance is negative or not finite.
    pub fn with_options(model: &Model<D>, options: &Options) -> Result<Self, Error> {
        let geometry = match options.tolerance {
            Tolerance::RoundOff => arrange(model, options, None),
            Tolerance::Given(tolerance) => arrange(model, options, Some(tolerance)),
            Tolerance::Automatic => automatic(model, options),
        }?;
        options.tell("assemble", 0.0);
        Ok(Self {
            complex: ChainComplex::from_uses(geometry.coordinates.len(), &geometry.levels),
            geometry: Arc::new(geometry),
        })
    }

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
        let point = self.geometry.fine.vertex(vertex)?;
        Some(self.geometry.kernel.rationals(point).map(|x| x.canonicalize()))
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
        let part = self.geometry.fine.kept[D - 1].members().get(facet);
        part.into_iter().flat_map(|&part| self.geometry.provenance.sources(part as usize))
    }

    /// `levels()[p - 1]` has the oriented boundary of each `p`-cell, which `Z2` alone would forget.
    pub(crate) fn levels(&self) -> &[Lists<Use>] {
        &self.geometry.levels
    }

    /// The facets that some of an operand's facets cover, each oriented as what covers it.
    pub(crate) fn facets_from(&self, operand: Operand, facets: Range<usize>) -> &[Use] {
        let Geometry { images, provenance, fine, .. } = &*self.geometry;
        let (firsts, parts) = (provenance.first_facets(), fine.kept[D - 1].members());
        let images = images.get_or_compute(|| {
            provenance.origins();
            Lists::group(firsts[firsts.len() - 1], parts.len(), |facet, pairs| {
                pairs.extend(
                    provenance
                        .covering(parts[facet] as usize)
                        .iter()
                        .map(|origin| (origin.facet, Use::new(facet, origin.reversed))),
                );
            })
        });
        let start = |facet: usize| images.starts()[firsts[operand.index()] + facet] as usize;
        &images.items()[start(facets.start)..start(facets.end)]
    }

    pub(crate) fn labels(&self, operand: Operand) -> Result<&Labels, Error> {
        self.geometry
            .model
            .shapes()
            .get(operand.index())
            .map(|shape| &shape.labels)
            .ok_or(Error::NoSuchOperand(operand))
    }

    pub(crate) fn membership(&self) -> Result<&Membership, Error> {
        self.geometry
            .membership
            .get_or_compute(|| self.geometry.find_membership())
            .as_ref()
            .map_err(Error::clone)
    }

    pub(crate) fn betti_of(&self, cells: &Subset) -> Result<Vec<usize>, Error> {
        self.geometry.betti(cells)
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
