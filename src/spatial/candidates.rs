//! The pairs of pieces that may meet. They are found once, for both healing and the engine.

use super::hulls::Hulls;
use super::slab_filter::{Sifted, SlabFilter};
use super::tree::Tree;
use crate::bulk::{Budget, Overflow, Subset, par, warm};
use crate::exact::{Kernel, PieceId};

/// The pieces of a problem, indexed.
pub(crate) struct Candidates<const D: usize> {
    pub(crate) tree: Tree<D>,
    /// The pairs, in batches. If there are none, they are all those that the tree gives.
    pub(crate) sifted: Vec<Sifted>,
    /// How many pairs were sifted, whether or not they have been [retained](Self::retain).
    pub(crate) found: usize,
}

impl<const D: usize> Candidates<D> {
    /// The pairs whose boxes meet.
    #[inline]
    pub(crate) fn boxed(hulls: Hulls<'_, D>) -> Self {
        Self { tree: Tree::new(hulls, 0.0), sifted: Vec::new(), found: 0 }
    }

    /// The pairs of input pieces, or of `some`, that may come within `reach`, other than in a face of both. There are
    /// separating slabs only for plain segments and polygons.
    pub(crate) fn separated(
        kernel: &Kernel<D>,
        (hulls, some): (Hulls<'_, D>, Option<&Subset<PieceId>>),
        reach: f64,
        budget: &Budget,
    ) -> Result<Self, Overflow> {
        let plain = if const { D > 3 } { 0 } else { kernel.pieces().len() };
        let is_mixed = plain < hulls.corners.len();
        let tree = Tree::among(hulls, some.map(Subset::indices), reach);
        let blocks = tree.blocks(par::TASKS);
        let slab_filter = SlabFilter { kernel, hulls, reach };
        let approach = |pieces: &[PieceId]| {
            if hulls.corners.len() > par::GRAIN && !is_mixed {
                let normal = |piece: &PieceId| kernel.support(*piece);
                warm(pieces.iter().map(normal).map(|normal| normal[0].to_bits() ^ normal[D - 1].to_bits()));
                hulls.warm(pieces.iter().copied());
            }
        };
        let sifted = par::chunks(blocks.len(), 1, |block| {
            let mut sifted = Sifted::default();
            let mut tab = budget.tab()?;
            tree.pairs(hulls, blocks[block.start], &approach, &mut |piece, mut others| {
                if is_mixed {
                    let is_plain = |other: PieceId| piece.max(other).index() < plain;
                    sifted
                        .walled
                        .extend(others.clone().filter(|&other| !is_plain(other)).map(|other| [piece, other]));
                    others = others.keeping(is_plain);
                }
                if const { D > 3 } || piece.index() >= plain {
                } else if const { D == 2 } {
                    slab_filter.segments(piece, others, &mut sifted);
                } else {
                    slab_filter.polygons(piece, others, &mut sifted);
                }
                tab.reach(sifted.len())
            })?;
            tab.close().map(|()| sifted)
        });
        let sifted: Vec<_> = sifted.into_iter().collect::<Result<_, _>>()?;
        Ok(Self { found: sifted.iter().map(Sifted::len).sum(), sifted, tree })
    }

    /// Keeps the sifted pairs that pass a test.
    pub(crate) fn retain(&mut self, test: impl Fn([PieceId; 2]) -> bool + Sync) {
        let lists =
            self.sifted.iter_mut().flat_map(|Sifted { crossing, close, walled }| [crossing, close, walled]);
        par::tasks(lists.filter(|pairs| !pairs.is_empty()).collect(), |_, pairs| {
            pairs.retain(|&pair| test(pair))
        });
    }
}
