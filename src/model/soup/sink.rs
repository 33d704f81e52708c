//! Convex pieces, as facets are split into them.

use super::origin::Origin;
use crate::bulk::Lists;
use crate::exact::{Hyperplane, Kernel, Span, VertexId};
use crate::spatial::least;

/// The corners on each wall of a piece.
pub(crate) type Ridges = Vec<Vec<VertexId>>;

/// The pieces of some facets. Equal pieces have equal lists of corners.
#[derive(Default)]
pub(crate) struct RawPieces<const D: usize> {
    /// From the least corner: round a polygon in its canonical orientation, and otherwise ascending.
    pub(crate) corners: Lists<VertexId>,
    pub(crate) normals: Vec<[f64; D]>,
    pub(crate) origins: Vec<Origin>,
    /// Above three dimensions, where the order of corners cannot tell: each support, and the
    /// corners on each wall.
    pub(crate) hulls: Vec<(Span<D>, Ridges)>,
}

impl<const D: usize> RawPieces<D> {
    /// Adds a segment or a polygon that is in its canonical form already.
    pub(crate) fn push(&mut self, corners: &[VertexId], normal: [f64; D], origin: Origin) {
        self.corners.push(corners.iter().copied());
        self.normals.push(normal);
        self.origins.push(origin);
    }

    /// With room for so many simplices.
    pub(crate) fn with_capacity(count: usize) -> Self {
        Self {
            corners: Lists::with_capacity(count, D * count),
            normals: Vec::with_capacity(count),
            origins: Vec::with_capacity(count),
            hulls: Vec::new(),
        }
    }
}

/// Receives the pieces of one facet.
pub(crate) struct Sink<'a, const D: usize> {
    pub(crate) kernel: &'a Kernel<D>,
    pub(crate) pieces: &'a mut RawPieces<D>,
    pub(crate) origin: Origin,
}

impl<const D: usize> Sink<'_, D> {
    /// From here on, each piece is a face of its own.
    pub(crate) fn show_seams(&mut self) {
        self.origin.patch = 1;
    }

    /// Adds a simplex, oriented by the order of its `D` corners, unless it has no size.
    pub(crate) fn simplex(&mut self, corners: &[VertexId]) {
        let Some(support) = self.kernel.hyperplane_through(Span::support(corners)) else { return };
        if const { D <= 3 } {
            return self.polygon(corners, support);
        }
        let mut corners = corners.to_vec();
        corners.sort_unstable();
        let ridge = |opposite: &VertexId| corners.iter().copied().filter(|c| c != opposite).collect();
        self.polytope(&corners, corners.iter().map(ridge).collect(), support);
    }

    /// Adds a segment or a strictly convex polygon, oriented as `support` is.
    #[inline(always)]
    pub(crate) fn polygon(&mut self, corners: &[VertexId], support: Hyperplane<D>) {
        let n = corners.len();
        let start = least(corners);
        let step = if self.add_support(support).1 { n - 1 } else { 1 };
        self.pieces.corners.push_with(|list| {
            let mut at = start;
            for _ in 0..n {
                list.push(corners[at]);
                at = if at + step < n { at + step } else { at + step - n };
            }
        });
    }

    /// Adds a convex polytope whose corners are ascending, oriented as `support` is.
    pub(crate) fn polytope(&mut self, corners: &[VertexId], ridges: Ridges, support: Hyperplane<D>) {
        let (span, _) = self.add_support(support);
        self.pieces.corners.push(corners.iter().copied());
        self.pieces.hulls.push((span, ridges));
    }

    /// Returns its span in canonical orientation, and whether that is reversed.
    #[inline(always)]
    fn add_support(&mut self, support: Hyperplane<D>) -> (Span<D>, bool) {
        let (support, reversed) = support.canonical();
        self.pieces.normals.push(support.normal);
        self.pieces.origins.push(Origin { reversed: reversed != self.origin.reversed, ..self.origin });
        self.origin.patch += u32::from(self.origin.patch > 0);
        (support.span, reversed)
    }
}
