//! Convex pieces, as facets are split into them.

use smallvec::SmallVec;

use crate::bulk::Lists;
use crate::exact::{Gauge, Kernel, Span, VertexId};

/// Where a piece came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Origin {
    /// The input facet, counted through all the operands.
    pub(crate) facet: u32,
    /// Zero if the facet is flat, so that its seams are to be dissolved. The pieces of a bent facet
    /// are told apart by counting from 1.
    pub(crate) patch: u32,
    /// Whether the facet has the opposite of the piece's canonical orientation.
    pub(crate) reversed: bool,
}

impl Origin {
    /// Whether both are of one flat face.
    #[inline]
    pub(crate) fn is_patch_of(&self, other: &Self) -> bool {
        (self.facet, self.patch) == (other.facet, other.patch)
    }
}

/// The pieces of some facets. Equal pieces have equal lists of corners.
#[derive(Default)]
pub(super) struct RawPieces<const D: usize> {
    /// From the least corner: round a polygon in its canonical orientation, and otherwise ascending.
    pub(super) corners: Lists<VertexId>,
    pub(super) supports: Vec<(Span<D>, [f64; D])>,
    pub(super) origins: Vec<Origin>,
    /// Above three dimensions, where the order of corners cannot tell: the corners on each wall.
    pub(super) ridges: Vec<Vec<Vec<VertexId>>>,
}

/// Receives the pieces of one facet.
pub(super) struct Sink<'a, const D: usize> {
    pub(super) kernel: &'a Kernel<D>,
    pub(super) pieces: &'a mut RawPieces<D>,
    pub(super) origin: Origin,
}

impl<const D: usize> Sink<'_, D> {
    /// From here on, each piece is a face of its own.
    pub(super) fn show_seams(&mut self) {
        self.origin.patch = 1;
    }

    /// Adds a simplex, oriented by the order of its `D` corners, unless it has no size.
    pub(super) fn simplex(&mut self, corners: &[VertexId]) {
        let Some(support) = self.kernel.gauge_through(Span::support(corners)) else { return };
        if D <= 3 {
            return self.polygon(corners, support);
        }
        let mut corners = corners.to_vec();
        corners.sort_unstable();
        let ridge = |opposite: &VertexId| corners.iter().copied().filter(|c| c != opposite).collect();
        self.polytope(&corners, corners.iter().map(ridge).collect(), support);
    }

    /// Adds a segment or a strictly convex polygon, oriented as `support` is.
    pub(super) fn polygon(&mut self, corners: &[VertexId], support: Gauge<D>) {
        let mut corners = SmallVec::<[VertexId; 8]>::from_slice(corners);
        if self.add_support(support) {
            corners.reverse();
        }
        let (before, after) = corners.split_at(least(&corners));
        self.pieces.corners.push(after.iter().chain(before).copied());
    }

    /// Adds a convex polytope whose corners are ascending, oriented as `support` is.
    pub(super) fn polytope(&mut self, corners: &[VertexId], ridges: Vec<Vec<VertexId>>, support: Gauge<D>) {
        self.add_support(support);
        self.pieces.corners.push(corners.iter().copied());
        self.pieces.ridges.push(ridges);
    }

    /// Returns whether it is reversed.
    fn add_support(&mut self, support: Gauge<D>) -> bool {
        let (support, reversed) = support.canonical();
        self.pieces.supports.push((support.span, support.normal));
        self.pieces.origins.push(Origin { reversed, ..self.origin });
        self.origin.patch += u32::from(self.origin.patch > 0);
        reversed
    }
}

/// Where the least vertex is.
pub(super) fn least(vertices: &[VertexId]) -> usize {
    (0..vertices.len()).min_by_key(|&i| vertices[i]).unwrap_or(0)
}
