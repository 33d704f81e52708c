//! Distinct convex pieces over an exact kernel.

use std::mem::take;

use super::metadata::SoupMetadata;
use super::origin::Origin;
use super::sink::{RawPieces, Ridges};
use crate::bulk::{Classes, Id, Lists, Loops, Per, Table, par};
use crate::exact::{Kernel, PieceId, Plane, PointId, Points, Span, VertexId};
use crate::model::error::Error;
use crate::model::exact::Exact;
use crate::spatial::{Candidates, Hulls, Walled};

/// The pieces of input vertices come first. Piece `i` of those lies in `Plane::of(i)`, which faces canonically.
pub(crate) struct Soup<const D: usize> {
    pub(crate) kernel: Kernel<D>,
    /// Unless there are exact shapes, the vertices of the kernel under the same numbers.
    pub(crate) points: Points<D>,
    /// Up to three dimensions, wall `j` of a piece passes through its corners from `j` on.
    pub(crate) corners: Per<PieceId, Lists<PointId>>,
    /// Only above three dimensions, and only for the pieces of input vertices.
    pub(crate) ridges: Table<PieceId, Ridges>,
    pub(crate) walled: Walled,
    pub(crate) metadata: SoupMetadata,
}

/// A soup, with the pairs of its pieces that may meet.
pub(crate) struct Searched<const D: usize> {
    pub(crate) soup: Soup<D>,
    pub(crate) candidates: Candidates<D>,
}

impl<const D: usize> Soup<D> {
    /// Keeps one of each set of equal pieces, enters all their origins in the metadata, and gives the kernel
    /// their hyperplanes. After them come the parts of some shapes, each given with the number of its first facet.
    pub(crate) fn new(
        kernel: Kernel<D>,
        mut batches: Vec<RawPieces<D>>,
        exact: &[(usize, &Exact)],
        mut metadata: SoupMetadata,
    ) -> Result<Self, Error> {
        let mut corners = Lists::concat(batches.iter_mut().map(|batch| take(&mut batch.corners)).collect());
        let equal = corners.distinct::<PieceId>(kernel.vertex_count(), |vertex| vertex.0);
        corners = corners.pick(equal.firsts());
        let mut normals = par::concat(batches.iter_mut().map(|batch| take(&mut batch.normals)).collect());
        normals = PieceId::table(equal.len(), |piece| normals[equal.first(piece)]).into_inner();
        metadata.origins =
            origins(batches.iter_mut().map(|batch| take(&mut batch.origins)).collect(), &equal);

        let hulls = Vec::from_iter(batches.into_iter().flat_map(|batch| batch.hulls));
        let hulls = PieceId::all(equal.len()).map_while(|piece| hulls.get(equal.first(piece)).cloned());
        let (supports, ridges): (Vec<_>, Vec<_>) = hulls.unzip();
        let outlines =
            if const { D <= 3 } { corners.copy() } else { supports.into_iter().map(Span::outline).collect() };
        if outlines.len() > Plane::MAX_COUNT {
            return Err(Error::TooLarge("convex pieces"));
        }
        let soup = Self {
            points: PointId::table(kernel.vertex_count(), |id| kernel.point(VertexId(id.0))),
            corners: corners.map(|vertex| PointId(vertex.0)).into(),
            kernel: kernel.with_planes(outlines, normals),
            ridges: ridges.into(),
            walled: Walled::default(),
            metadata,
        };
        soup.with_walls(exact)
    }

    #[inline]
    pub(crate) fn hulls(&self) -> Hulls<'_, D> {
        Hulls { points: &self.points, corners: &self.corners }
    }
}

/// The origins of all the batches, each with the piece that stands for its own.
fn origins(batches: Vec<Vec<Origin>>, equal: &Classes<usize, PieceId>) -> Vec<(PieceId, Origin)> {
    let mut all = par::map(batches.iter().map(Vec::len).sum(), |raw| (equal.of(raw), Origin::default()));
    let slots = par::split(&mut all, batches.iter().map(Vec::len));
    par::tasks(slots.into_iter().zip(batches).collect(), |_, (slots, origins)| {
        slots.iter_mut().zip(&origins).for_each(|(slot, origin)| slot.1 = *origin);
    });
    all
}
