//! The top level: the input pieces are the traces of one problem, which has no walls.

use super::enclose::Subdivisions;
use super::pieces::Members;
use super::problems::{CornerId, CornerTable, Problems};
use crate::bulk::{Lists, Loops, NONE, par};
use crate::engine::cells::FacetId;
use crate::engine::partition::Skeleton;
use crate::engine::problem::Problem;
use crate::exact::{Flat, Kernel, PieceId};
use crate::spatial::Sifted;

impl<const D: usize> Problems<D> {
    /// It takes the points.
    pub(in crate::engine) fn of_space(
        kernel: &Kernel<D>,
        space: &mut Problem<D>,
        sifted: Vec<Sifted>,
    ) -> (Self, CornerTable<D>) {
        let pieces = &space.pieces.corners;
        let through = Lists::concat(par::chunks(pieces.len(), par::COSTLY_GRAIN, |some| {
            let polytopes =
                some.map(|piece| space.walled.polytope(kernel, space.hulls(), PieceId::new(piece)));
            polytopes.flat_map(|polytope| polytope.corners).map(|corner| corner.through).collect()
        }));
        let ids = pieces.items().to_vec().into();
        let own = (0..pieces.len()).map(|piece| pieces.range(piece));
        let mut sets: Lists<_> = std::iter::once(0..0).chain(own).map(|set| set.map(CornerId::new)).collect();
        let dimensions = Lists::from_iter([(0..sets.len()).map(|set| (D - usize::from(set > 0)) as u8)]);
        let corners = CornerTable { points: std::mem::take(&mut space.points), ids, through };
        sets.update(|_, set| set.sort_unstable_by_key(|&corner| corners.ids[corner]));
        let lists = |Sifted { crossing, close, walled }| [crossing, close, walled];
        let pairs = (!sifted.is_empty()).then(|| sifted.into_iter().flat_map(lists).collect());
        (Self { dimension: D, flats: vec![Flat::SPACE], dimensions, sets, pairs }, corners)
    }
}

impl<const D: usize> Skeleton<D> {
    /// From the cells of the problems that its pieces became.
    pub(in crate::engine) fn of_space(
        mut problem: Problem<D>,
        corners: CornerTable<D>,
        (members, lower): (&Members, &Problems<D>),
        facets: Subdivisions,
    ) -> Self {
        let count = problem.pieces.len();
        let distinct = |piece: PieceId| members.pieces[piece.index()] as usize;
        let input = problem.pieces.corners.items_mut();
        input.copy_from_slice(corners.ids.split_at(input.len()).0);
        problem.touched = Some(PieceId::those(count, |piece| !lower.traces(distinct(piece)).is_empty()));
        problem.dots = (D == 3).then(|| {
            PieceId::lists(count, |piece, dots| {
                let sets = lower.traces(distinct(piece)).filter(|&set| lower.dimension_of(set) == 0);
                dots.extend(sets.map(|set| corners.ids[lower.sets[set][0]]));
            })
        });
        problem.points = corners.points;
        problem.touches = facets.touches;

        let facets_of = PieceId::lists(count, |piece, own| {
            own.extend(facets.of[distinct(piece)].iter().copied().map(FacetId))
        });
        let mut owners = vec![PieceId(NONE); facets.levels[D - 2].len()];
        for piece in (0..count).rev().map(PieceId::new) {
            facets_of[piece].iter().for_each(|facet| owners[facet.index()] = piece);
        }
        Self { problem, levels: facets.levels, owners: owners.into(), facets_of }
    }
}
