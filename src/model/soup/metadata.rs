//! What is known about the pieces of a soup, besides where they are.

use super::origin::Origin;
use crate::bulk::Subset;
use crate::exact::{PieceId, VertexId};

/// How much of the input was other than plain.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Diagnostics {
    /// Of no size, and left out.
    pub(crate) empty: usize,
    /// Not flat to within the tolerance, and so left as triangles.
    pub(crate) bent: usize,
    /// With an outline that crosses itself.
    pub(crate) tangled: usize,
    /// Flat, and split along seams.
    pub(crate) seamed: usize,
    /// Left with no size by welding.
    pub(crate) collapsed: usize,
    /// Vertices that were moved on to others.
    pub(crate) welded: usize,
    /// Near misses that were imprinted.
    pub(crate) sealed: usize,
    /// The widest gap that either of those closed.
    pub(crate) widest_gap: f64,
    /// Facets, or pieces of concave ones, that imprinting would have crumpled.
    pub(crate) crowded: usize,
    /// Plates that were imprinted, and about how many pairs of their pieces still cross.
    pub(crate) imprinted: usize,
    pub(crate) crossings: usize,
    /// Whether some of those plainly cross plates that were not imprinted.
    pub(crate) has_stopped_short: bool,
    /// Pairs of pieces that the search could not tell apart, and that do not plainly cross.
    pub(crate) close_pairs: usize,
}

impl Diagnostics {
    /// Whether any flat facet is in pieces that are to be joined again.
    pub(crate) fn has_seams<const D: usize>(&self) -> bool {
        self.seamed > 0 || (D >= 3 && self.sealed > 0)
    }
}

/// It passes through the engine unread.
pub(crate) struct SoupMetadata {
    /// Each piece, once for each facet that has it. Until it is healed, they are in order of facet.
    pub(crate) origins: Vec<(PieceId, Origin)>,
    /// The number of each operand's first facet, and of all the facets at the end.
    pub(crate) first_facets: Vec<usize>,
    /// The vertices that healing has made, if it has been at work.
    pub(crate) added: Option<Subset<VertexId>>,
    pub(crate) tolerance: f64,
    pub(crate) diagnostics: Diagnostics,
}

impl SoupMetadata {
    pub(crate) fn new(first_facets: Vec<usize>, tolerance: f64, diagnostics: Diagnostics) -> Self {
        Self { origins: Vec::new(), first_facets, added: None, tolerance, diagnostics }
    }
}
