//! Convex pieces, as facets are split into them.

use super::Error;
use crate::bulk::{Lists, par};
use crate::exact::{Gauge, Kernel, Plane, Span, VertexId, steepest_axis};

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
    /// Whether the facet's outline crosses itself, so that its pieces count modulo 2.
    pub(crate) is_tangled: bool,
    /// Whether healing has cut the piece afresh.
    pub(crate) is_imprinted: bool,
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
    pub(super) normals: Vec<[f64; D]>,
    pub(super) origins: Vec<Origin>,
    /// Above three dimensions, where the order of corners cannot tell: each support, and the
    /// corners on each wall.
    pub(super) hulls: Vec<(Span<D>, Vec<Vec<VertexId>>)>,
}

impl<const D: usize> RawPieces<D> {
    /// With room for so many simplices.
    pub(super) fn with_capacity(count: usize) -> Self {
        Self {
            corners: Lists::with_capacity(count, D * count),
            normals: Vec::with_capacity(count),
            origins: Vec::with_capacity(count),
            hulls: Vec::new(),
        }
    }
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
        let (n, start) = (corners.len(), least(corners));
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
    pub(super) fn polytope(&mut self, corners: &[VertexId], ridges: Vec<Vec<VertexId>>, support: Gauge<D>) {
        let (span, _) = self.add_support(support);
        self.pieces.corners.push(corners.iter().copied());
        self.pieces.hulls.push((span, ridges));
    }

    /// Returns its span in canonical orientation, and whether that is reversed.
    #[inline]
    fn add_support(&mut self, support: Gauge<D>) -> (Span<D>, bool) {
        let (support, reversed) = support.canonical();
        self.pieces.normals.push(support.normal);
        self.pieces.origins.push(Origin { reversed: reversed != self.origin.reversed, ..self.origin });
        self.origin.patch += u32::from(self.origin.patch > 0);
        (support.span, reversed)
    }
}

/// Where the least vertex is.
#[inline]
pub(crate) fn least(vertices: &[VertexId]) -> usize {
    (0..vertices.len()).min_by_key(|&i| vertices[i]).unwrap_or(0)
}

type Distinct<const D: usize> = (Kernel<D>, Lists<VertexId>, Vec<Vec<Vec<VertexId>>>, Vec<(u32, Origin)>);

/// Keeps one of each set of equal pieces, and gives the kernel their hyperplanes.
pub(super) fn distinct<const D: usize>(
    kernel: Kernel<D>,
    batches: Vec<RawPieces<D>>,
) -> Result<Distinct<D>, Error> {
    let (mut corners, mut normals, mut origins, mut hulls) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for batch in batches {
        corners.push(batch.corners);
        normals.push(batch.normals);
        origins.push(batch.origins);
        hulls.extend(batch.hulls);
    }
    let mut corners = Lists::concat(corners);
    let equal = corners.distinct(kernel.vertex_count(), |vertex| vertex.0);
    corners = corners.pick(&equal.firsts);
    let mut normals = par::concat(normals);
    normals = par::map(equal.len(), |piece| normals[equal.firsts[piece] as usize]);
    let mut placed = par::filled(equal.of.len(), (0, Origin::default()));
    let bases = par::offsets(origins.iter().map(Vec::len));
    let slots = par::split(&mut placed, origins.iter().map(Vec::len));
    par::tasks(slots.into_iter().zip(origins).collect(), |batch, (slots, origins)| {
        let pairs = equal.of[bases[batch]..].iter().copied().zip(origins);
        slots.iter_mut().zip(pairs).for_each(|(slot, pair)| *slot = pair);
    });

    let hulls = equal.firsts.iter().map_while(|&first| hulls.get(first as usize).cloned());
    let (supports, ridges): (Vec<_>, Vec<_>) = hulls.unzip();
    let walls = ridges.iter().zip(&normals).flat_map(|(ridges, normal)| {
        let bases = ridges.iter().map(|ridge| kernel.affine_basis(ridge, None));
        bases.map(|basis| Span::wall(|i| basis[i], steepest_axis(normal)))
    });
    let outlines =
        if D <= 3 { corners.copy() } else { supports.into_iter().chain(walls).map(Span::outline).collect() };
    if outlines.len() > Plane::MAX_COUNT {
        return Err(Error::TooLarge("convex pieces"));
    }
    Ok((kernel.with_planes(outlines, normals), corners, ridges, placed))
}
