//! What is known exactly of a shape whose vertices had to be rounded.

use std::ops::Range;

use crate::bulk::{ascending, par};
use crate::exact::{Equation, Plane};
use crate::spatial::{Polytope, has};

/// Facets as convex parts, each given by its support and its walls. It serves any number of dimensions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Exact {
    /// `Plane::new(i)` is `equations[i]`.
    pub(crate) equations: Vec<Equation>,
    /// In order of their facets.
    pub(crate) parts: Vec<ConvexPart>,
    /// For each facet, whether it is the sum of its parts. If not, it is as its vertices say.
    pub(crate) has_facet: Vec<bool>,
    pub(crate) whole: Option<WholeRows>,
}

#[derive(Clone, Debug)]
pub(crate) struct ConvexPart {
    pub(crate) facet: u32,
    /// As in an [`Origin`](super::Origin).
    pub(crate) patch: u32,
    /// It faces as the facet does. A part of a top cell has [`Plane::NONE`].
    pub(crate) support: Plane,
    /// For each corner, the walls through it; and whether it is a true one, and not only that of a seam.
    pub(crate) outline: Polytope<bool>,
}

/// Said of a shape whose first facets are whole hyperplanes. They have no parts until a model is boxed.
#[derive(Clone, Debug)]
pub(crate) struct WholeRows {
    pub(crate) rows: Vec<Equation>,
    pub(crate) is_framed: bool,
    /// Whether they have been put through a map that keeps no hyperplanes.
    pub(crate) is_lost: bool,
    /// Once it is boxed: the low and the high corner of a box that holds every vertex but those of the frame.
    pub(crate) core: Option<[Vec<f64>; 2]>,
}

impl ConvexPart {
    /// Of a polytope with any hyperplanes through its corners. One is kept for each wall.
    pub(crate) fn new(facet: usize, support: Plane, mut outline: Polytope<bool>) -> Self {
        let walls = Vec::from_iter(outline.incidence().walls(outline.throughs(), 0));
        outline.corners.iter_mut().for_each(|corner| corner.through.retain(|plane| has(&walls, *plane)));
        Self { facet: facet as u32, patch: 0, support, outline }
    }

    pub(crate) fn planes(&self) -> impl Iterator<Item = Plane> {
        self.outline
            .throughs()
            .flatten()
            .copied()
            .chain(Some(self.support).filter(|&plane| plane != Plane::NONE))
    }

    /// With other names for its hyperplanes. `rename` is given each without its sign.
    pub(crate) fn renamed(mut self, rename: impl Fn(Plane) -> Plane) -> Self {
        let walls = self.outline.corners.iter_mut().flat_map(|corner| &mut corner.through);
        for plane in walls.chain(Some(&mut self.support).filter(|plane| **plane != Plane::NONE)) {
            *plane = rename(plane.unsigned()).flipped_if(plane.is_flipped());
        }
        self
    }
}

impl Exact {
    /// From parts whose hyperplanes have any names.
    pub(crate) fn new(
        parts: Vec<ConvexPart>,
        has_facet: Vec<bool>,
        equation: &(dyn Fn(Plane) -> Equation + Sync),
    ) -> Self {
        let used = ascending(parts.iter().flat_map(ConvexPart::planes).map(Plane::unsigned));
        let number = |plane: Plane| Plane::new(used.partition_point(|&other| other < plane));
        Self {
            equations: par::map_costly(used.len(), |i| equation(used[i])),
            parts: parts.into_iter().map(|part| part.renamed(number)).collect(),
            has_facet,
            whole: None,
        }
    }

    pub(crate) fn equation(&self, plane: Plane) -> Equation {
        self.equations[plane.index()].clone().flipped_if(plane.is_flipped())
    }

    pub(crate) fn parts_of(&self, facets: Range<usize>) -> &[ConvexPart] {
        let start = |facet: usize| self.parts.partition_point(|part| (part.facet as usize) < facet);
        &self.parts[start(facets.start)..start(facets.end)]
    }

    /// Some of its facets, numbered afresh.
    pub(crate) fn only(&self, facets: Range<usize>) -> Self {
        let shifted =
            |part: &ConvexPart| ConvexPart { facet: part.facet - facets.start as u32, ..part.clone() };
        let parts = self.parts_of(facets.clone()).iter().map(shifted).collect();
        Self::new(parts, self.has_facet[facets.clone()].to_vec(), &|plane| self.equation(plane))
    }

    /// Adds the facets of another shape, which come after so many.
    pub(crate) fn append(&mut self, other: &Self, first: usize) {
        let shifted = |part: &ConvexPart| {
            ConvexPart { facet: part.facet + first as u32, ..part.clone() }
                .renamed(|plane| Plane::new(self.equations.len() + plane.index()))
        };
        let parts = Vec::from_iter(other.parts.iter().map(shifted));
        self.parts.extend(parts);
        self.equations.extend_from_slice(&other.equations);
        self.has_facet.resize(first, false);
        self.has_facet.extend(&other.has_facet);
    }
}
