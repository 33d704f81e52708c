//! Which input facets each facet came from.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use smallvec::SmallVec;

use crate::bulk::{Lazy, Lists, Loops, NONE, Per, Reorder, par};
use crate::engine::FacetId;
use crate::exact::PieceId;
use crate::model::{Operand, Origin};

/// An input facet that covers a facet of the arrangement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Source {
    operand: Operand,
    facet: usize,
    reversed: bool,
    pub(crate) is_seal: bool,
}

impl Source {
    /// The shape that it belongs to.
    pub fn operand(self) -> Operand {
        self.operand
    }

    /// Its index among the facets of that shape.
    pub fn facet(self) -> usize {
        self.facet
    }

    /// Whether its orientation, given by the order of its vertices, is opposite to the facet's.
    pub fn is_reversed(self) -> bool {
        self.reversed
    }

    /// Whether the facet is no part of the shape, but caps a [hole](crate::Options::close_holes) in it. Caps are
    /// numbered on from the shape's own facets.
    pub fn is_seal(self) -> bool {
        self.is_seal
    }
}

pub(crate) type Origins = Per<FacetId, Lists<Origin>>;

/// The origins of the facets as they were before seams were dissolved, worked out on first use.
#[derive(Debug)]
pub(crate) struct Provenance {
    facets_of_piece: Per<PieceId, Lists<FacetId>>,
    pieces: Vec<(PieceId, Origin)>,
    first_facets: Vec<usize>,
    facet_count: usize,
    origins: Lazy<Origins>,
    /// Facets, ascending, with the origins of those that were merged into them.
    successors: Vec<(FacetId, Origin)>,
}

impl Provenance {
    pub(super) fn new(
        facets_of_piece: Per<PieceId, Lists<FacetId>>,
        pieces: Vec<(PieceId, Origin)>,
        first_facets: Vec<usize>,
        facet_count: usize,
    ) -> Self {
        Self {
            facets_of_piece,
            pieces,
            first_facets,
            facet_count,
            origins: Lazy::default(),
            successors: Vec::new(),
        }
    }

    /// For each facet, the patches that cover it, ascending. The pieces of one patch overlap only if it is a
    /// sum of signed simplices, and then their signs add up; or if it is tangled, and then they count modulo 2.
    pub(crate) fn origins(&self) -> &Origins {
        self.origins.get_or_compute(|| self.find_origins())
    }

    /// The number of each operand's first facet, and of all the facets at the end.
    pub(crate) fn first_facets(&self) -> &[usize] {
        &self.first_facets
    }

    pub(crate) fn facets_of(&self, piece: PieceId) -> &[FacetId] {
        &self.facets_of_piece[piece]
    }

    pub(crate) fn input_count(&self) -> usize {
        self.first_facets[self.first_facets.len() - 1]
    }

    fn find_origins(&self) -> Origins {
        let facets_of = |i: usize| &self.facets_of_piece[self.pieces[i].0];
        if self.facets_of_piece.items().len() == self.facet_count
            && self.pieces.len() == self.facets_of_piece.len()
        {
            // Nothing overlaps, so each facet has one.
            let places = Vec::from_iter(par::filled(self.facet_count, NONE).into_iter().map(AtomicU32::new));
            par::each(self.pieces.len(), |i| {
                facets_of(i).iter().for_each(|facet| places[facet.index()].store(i as u32, Relaxed))
            });
            let origin = |facet: usize| self.pieces[places[facet].load(Relaxed) as usize].1;
            return Lists::of_length(1, par::map(self.facet_count, origin)).into();
        }
        let mut all = Lists::group(self.facet_count, self.pieces.len(), |i, pairs| {
            pairs.extend(facets_of(i).iter().map(|facet| (facet.0, self.pieces[i].1)));
        });
        if par::count(all.len(), |facet| all[facet].len() > 1) == 0 {
            return all.into();
        }
        all.update(|_, origins| origins.sort_unstable());
        FacetId::lists(all.len(), |facet, kept| {
            for same in all[facet.index()].chunk_by(Origin::is_patch_of) {
                let reversed = same.iter().filter(|origin| origin.reversed).count();
                let times =
                    if same[0].is_tangled { same.len() % 2 } else { same.len().abs_diff(2 * reversed) };
                kept.extend(std::iter::repeat_n(same[same.len() / 2], times));
            }
        })
    }

    /// One origin for each input facet that a facet stands for, ascending.
    pub(crate) fn covering(&self, facet: FacetId) -> SmallVec<[Origin; 2]> {
        let successors =
            self.successors[self.successors.partition_point(|(successor, _)| *successor < facet)..].iter();
        let inherited = successors.take_while(|(successor, _)| *successor == facet).map(|(_, origin)| origin);
        let mut origins: SmallVec<[Origin; 2]> =
            self.origins()[facet].iter().chain(inherited).copied().collect();
        origins.order_by_key(|origin| origin.facet);
        origins.dedup_by(|next, kept| {
            kept.is_joined |= next.is_joined && next.facet == kept.facet;
            next.facet == kept.facet
        });
        origins
    }

    /// The operand that has an input facet.
    pub(crate) fn operand_of(&self, input: u32) -> Operand {
        Operand(self.first_facets.partition_point(|&first| first <= input as usize) - 1)
    }

    pub(crate) fn source(&self, origin: &Origin) -> Source {
        let operand = self.operand_of(origin.facet);
        let facet = origin.facet as usize - self.first_facets[operand.index()];
        Source { operand, facet, reversed: origin.reversed, is_seal: false }
    }

    /// Each piece, once for each facet that has it.
    pub(super) fn pieces(&self) -> &[(PieceId, Origin)] {
        &self.pieces
    }

    /// Whether any piece stands for several input facets.
    pub(crate) fn has_joined(&self) -> bool {
        self.pieces.iter().any(|(_, origin)| origin.is_joined)
    }

    /// Makes each piece stand for whatever is there of another model, whose operands start at some facets.
    pub(crate) fn rebase(&mut self, first_facets: Vec<usize>) {
        let joined = Origin { is_joined: true, ..Origin::default() };
        self.pieces = (0..self.facets_of_piece.len()).map(|piece| (PieceId::new(piece), joined)).collect();
        (self.first_facets, self.origins, self.successors) = (first_facets, Lazy::default(), Vec::new());
    }

    /// Adds origins to facets that stand for others.
    pub(super) fn bequeath(&mut self, successors: Vec<(FacetId, Origin)>) {
        self.successors.extend(successors);
        self.successors.sort_unstable();
        self.successors.dedup_by_key(|(successor, origin)| (*successor, origin.facet, origin.is_joined));
    }
}
