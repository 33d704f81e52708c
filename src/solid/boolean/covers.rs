//! One *cover* in the place of all the faces that lie flush in a plane across an axis.
//!
//! Where `k` of those overlap, each would be cut by every crossing of two others. But winding numbers tell which facets are
//! on the skin, whatever was arranged. So any polygon will do that covers them all, and that is cut once.

use crate::arrangement::UnitId;
use crate::bulk::{Loops, Subset, ascending, par};
use crate::exact::{Kernel, PieceId, Sign, VertexId, turn_in_chart};
use crate::model::{Error, Origin, RawPieces, Sink, Soup};
use crate::spatial::Bounds;
use crate::split::split_convex;

/// A plane has a cover if its pieces meet so many of other units, in the mean of a sample.
const OVERLAPS: usize = 6;
const SAMPLE: usize = 16;

/// It is of no unit, and stands for whatever input facets are there.
const COVER: Origin = Origin {
    facet: 0,
    patch: u32::MAX - 1,
    reversed: false,
    is_tangled: false,
    is_imprinted: false,
    is_joined: true,
};

pub(super) fn is_a_cover(origin: &Origin) -> bool {
    origin.is_patch_of(&COVER)
}

/// The axis that a piece lies across, and where.
fn level<const D: usize>(kernel: &Kernel<D>, piece: PieceId) -> Option<(usize, u64)> {
    let mut axes = (0..D).filter(|&axis| kernel.support(piece)[axis] != 0.0);
    let axis = axes.next().filter(|_| axes.next().is_none())?;
    Some((axis, kernel.vertex(kernel.pieces()[piece][0])[axis].to_bits()))
}

/// The pieces of the covers that a soup in space should have.
pub(super) fn covers<const D: usize>(soup: &Soup<D>, unit_of: &[Option<UnitId>]) -> RawPieces<D> {
    let (kernel, origins) = (&soup.kernel, &soup.metadata.origins);
    let flush = origins
        .iter()
        .filter_map(|&(piece, origin)| Some((level(kernel, piece)?, piece, unit_of[origin.facet as usize])));
    let flush = ascending(flush);
    let planes = Vec::from_iter(flush.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > OVERLAPS));
    let hulls = par::map_costly(planes.len(), |plane| {
        let (same, (across, _)) = (planes[plane], planes[plane][0].0);
        let boxes = Vec::from_iter(same.iter().map(|it| Bounds::of(soup.hulls(), it.1)));
        let overlap = |a: &Bounds<D>, b: &Bounds<D>| {
            (0..D).all(|axis| axis == across || (a.low[axis] < b.high[axis] && b.low[axis] < a.high[axis]))
        };
        let sample = (0..same.len()).step_by(same.len().div_ceil(SAMPLE));
        let others = |i: usize| {
            ascending((0..same.len()).filter(|&j| overlap(&boxes[i], &boxes[j])).map(|j| same[j].2)).len() - 1
        };
        let corners = || ascending(same.iter().flat_map(|it| &kernel.pieces()[it.1]).copied());
        (sample.clone().map(others).sum::<usize>() >= OVERLAPS * sample.len())
            .then(|| hull(kernel, across, &corners()))
    });
    let mut pieces = RawPieces::default();
    let mut sink = Sink { kernel, pieces: &mut pieces, origin: Origin::default() };
    hulls.iter().flatten().for_each(|hull| split_convex(hull, &mut sink));
    pieces.origins.fill(COVER);
    pieces
}

/// Of some vertices, ascending, in a plane across an axis.
fn hull<const D: usize>(kernel: &Kernel<D>, across: usize, vertices: &[VertexId]) -> Vec<VertexId> {
    let seen = |vertex: VertexId| [1, 2].map(|step| kernel.vertex(vertex)[(across + step) % D]);
    let half = |vertices: &mut dyn Iterator<Item = &VertexId>| {
        let mut chain = Vec::new();
        for &next in vertices {
            while matches!(chain[..], [.., a, b] if turn_in_chart(seen(a), seen(b), seen(next)) != Sign::Positive)
            {
                chain.pop();
            }
            chain.push(next);
        }
        chain.pop();
        chain
    };
    [half(&mut vertices.iter()), half(&mut vertices.iter().rev())].concat()
}

/// A soup with some covers too.
pub(super) fn with_covers<const D: usize>(soup: Soup<D>, covers: RawPieces<D>) -> Result<Soup<D>, Error> {
    let Soup { kernel, metadata, .. } = soup;
    let mut pieces = RawPieces::with_capacity(metadata.origins.len());
    metadata
        .origins
        .iter()
        .for_each(|&(piece, origin)| pieces.push(&kernel.pieces()[piece], *kernel.support(piece), origin));
    Soup::new(kernel, vec![pieces, covers], &[], metadata)
}

/// The pieces of the covers of a soup, ascending, and the others that lie in their planes.
pub(super) fn covers_and_covered<const D: usize>(soup: &Soup<D>) -> (Vec<PieceId>, Subset<PieceId>) {
    let covers =
        ascending(soup.metadata.origins.iter().rev().take_while(|(_, it)| is_a_cover(it)).map(|it| it.0));
    let levels = ascending(covers.iter().map(|&cover| level(&soup.kernel, cover)));
    let covered = PieceId::those(soup.corners.len(), |piece| {
        !covers.is_empty()
            && levels.binary_search(&level(&soup.kernel, piece)).is_ok()
            && covers.binary_search(&piece).is_err()
    });
    (covers, covered)
}
