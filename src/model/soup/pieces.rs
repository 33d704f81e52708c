//! Distinct convex pieces over an exact kernel.

use std::mem::take;

use super::ledger::Ledger;
use super::origin::Origin;
use super::sink::{RawPieces, Ridges};
use crate::bulk::{Classes, Id, Lists, Loops, Per, Table, par};
use crate::exact::{Kernel, PieceId, Plane, PointId, Points, Span, VertexId, steepest_axis};
use crate::model::error::Error;
use crate::spatial::{Candidates, Hulls};

/// Piece `i` lies in `Plane::of(i)`, which faces canonically. Above three dimensions, the walls
/// follow the supports among the kernel's planes, piece by piece.
pub(crate) struct Soup<const D: usize> {
    pub(crate) kernel: Kernel<D>,
    /// The vertices of the kernel, under the same numbers.
    pub(crate) points: Points<D>,
    /// Up to three dimensions, wall `j` of a piece passes through its corners from `j` on.
    pub(crate) corners: Per<PieceId, Lists<PointId>>,
    /// Only above three dimensions.
    pub(crate) ridges: Table<PieceId, Ridges>,
    pub(crate) ledger: Ledger,
}

/// A soup, with the pairs of its pieces that may meet.
pub(crate) struct Searched<const D: usize> {
    pub(crate) soup: Soup<D>,
    pub(crate) candidates: Candidates<D>,
}

impl<const D: usize> Soup<D> {
    /// Keeps one of each set of equal pieces, enters all their origins in the ledger, and gives the kernel
    /// their hyperplanes.
    pub(crate) fn new(
        kernel: Kernel<D>,
        mut batches: Vec<RawPieces<D>>,
        mut ledger: Ledger,
    ) -> Result<Self, Error> {
        let mut corners = Lists::concat(batches.iter_mut().map(|batch| take(&mut batch.corners)).collect());
        let equal = corners.distinct::<PieceId>(kernel.vertex_count(), |vertex| vertex.0);
        corners = corners.pick(equal.firsts());
        let mut normals = par::concat(batches.iter_mut().map(|batch| take(&mut batch.normals)).collect());
        normals = PieceId::table(equal.len(), |piece| normals[equal.first(piece)]).into_inner();
        ledger.origins = origins(batches.iter_mut().map(|batch| take(&mut batch.origins)).collect(), &equal);

        let hulls = Vec::from_iter(batches.into_iter().flat_map(|batch| batch.hulls));
        let hulls = PieceId::all(equal.len()).map_while(|piece| hulls.get(equal.first(piece)).cloned());
        let (supports, ridges): (Vec<_>, Vec<_>) = hulls.unzip();
        let walls = ridges.iter().zip(&normals).flat_map(|(ridges, normal)| {
            let bases = ridges.iter().map(|ridge| kernel.affine_basis(ridge, None));
            bases.map(|basis| Span::wall(|i| basis[i], steepest_axis(normal)))
        });
        let outlines = if const { D <= 3 } {
            corners.copy()
        } else {
            supports.into_iter().chain(walls).map(Span::outline).collect()
        };
        if outlines.len() > Plane::MAX_COUNT {
            return Err(Error::TooLarge("convex pieces"));
        }
        Ok(Self {
            points: PointId::table(kernel.vertex_count(), |id| kernel.point(VertexId(id.0))),
            corners: corners.map(|vertex| PointId(vertex.0)).into(),
            kernel: kernel.with_planes(outlines, normals).with_wall_normals(),
            ridges: ridges.into(),
            ledger,
        })
    }

    #[inline]
    pub(crate) fn hulls(&self) -> Hulls<'_, D> {
        Hulls { points: &self.points, corners: &self.corners }
    }
}

/// The origins of all the batches, each with the piece that stands for its own.
fn origins(batches: Vec<Vec<Origin>>, equal: &Classes<usize, PieceId>) -> Vec<(PieceId, Origin)> {
    let bases = par::offsets(batches.iter().map(Vec::len));
    let mut all = par::filled(bases[batches.len()], Default::default());
    let slots = par::split(&mut all, batches.iter().map(Vec::len));
    par::tasks(slots.into_iter().zip(batches).collect(), |batch, (slots, origins)| {
        let pairs = (bases[batch]..).zip(origins).map(|(raw, origin)| (equal.of(raw), origin));
        slots.iter_mut().zip(pairs).for_each(|(slot, pair)| *slot = pair);
    });
    all
}
