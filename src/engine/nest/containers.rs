//! Sparing rays the components that can contain no other.
//!
//! The cell that a component lies in is bounded by the innermost one round it, so its ray need only look
//! for those that are round something. Among bubbles in a block, that is the block alone.

use crate::bulk::{Loops, NONE, par};
use crate::exact::PieceId;
use crate::spatial::{Bounds, Hulls, Tree};

/// Fewer components than this are not worth sorting out, nor are those with more pieces on average.
const MANY: usize = 64;
const MAX_MEAN_PIECES: usize = 128;

/// A component is taken for a container, unseen, once so many others begin in its box.
const MAX_TRIED: usize = 64;

/// One ray costs about as much as putting this many pieces in a tree.
const PIECES_PER_RAY: usize = 16;

/// A tree of the pieces of all components that may contain another, if it would repay building.
///
/// There are `count` components. `component_of` gives that of a piece, or [`NONE`].
pub(super) fn containers<const D: usize>(
    hulls: Hulls<'_, D>,
    count: usize,
    component_of: impl Fn(PieceId) -> u32 + Sync,
) -> Option<Tree<D>> {
    let all = hulls.corners.len();
    if count < MANY || all > MAX_MEAN_PIECES * count {
        return None;
    }
    let owners = PieceId::table(all, component_of);
    let pieces = PieceId::group(count, all, |piece, pairs| {
        pairs.extend((owners[piece] != NONE).then_some((owners[piece], piece)));
    });
    let boxes = par::map_costly(count, |component| {
        pieces[component].iter().fold(Bounds::EMPTY, |all, &piece| all.join(&Bounds::of(hulls, piece)))
    });
    let corners =
        PieceId::lists(count, |component, one| one.push(hulls.corners(pieces[component.index()][0])[0]));
    let tree = Tree::new(Hulls { corners: &corners, ..hulls }, 0.0);
    let is_container = par::map_costly(count, |component| {
        let others = tree.within(boxes[component]).map(PieceId::index).filter(|&other| other != component);
        others
            .enumerate()
            .any(|(tried, other)| tried == MAX_TRIED || boxes[component].contains(&boxes[other]))
    });
    let targets = PieceId::those(all, |piece| is_container.get(owners[piece] as usize) == Some(&true));
    (targets.len() <= usize::min(all / 2, PIECES_PER_RAY * count))
        .then(|| Tree::among(hulls, Some(targets.indices()), 0.0))
}
