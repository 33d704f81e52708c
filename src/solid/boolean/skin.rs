//! The route that arranges only what touches the skin of a solid.

use super::cycles::Cycles;
use super::formula::Formula;
use super::kd_tree::KdTree;
use super::pared::{FillDiagnostics, Pared, Route};
use crate::arrangement::{Options, UnitId, soup};
use crate::bulk::{Loops, Marks, Subset};
use crate::engine::{FacetId, Peel};
use crate::exact::PieceId;
use crate::finish::{Coplanar, Dangling, Degeneracies};
use crate::heal::Look;
use crate::model::{Error, Model, Searched, Soup};
use crate::{engine, finish, heal};

/// A Boolean of closed operands. Each step gives up if a unit is not closed, or if winding numbers would take too long.
pub(super) struct Skinner<'a, const D: usize> {
    pub(super) model: &'a Model<D>,
    pub(super) formula: &'a Formula<'a>,
    pub(super) unit_of: &'a [Option<UnitId>],
    pub(super) options: &'a Options,
}

/// A soup, with the pieces that may touch the skin and the pairs that may meet on it.
struct Narrowed<'a, const D: usize> {
    searched: Searched<D>,
    pieces: Subset<PieceId>,
    kd_tree: KdTree<'a, D>,
}

impl<'a, const D: usize> Narrowed<'a, D> {
    /// The search must have covered the pieces.
    fn new(mut searched: Searched<D>, pieces: Subset<PieceId>, kd_tree: KdTree<'a, D>) -> Self {
        searched.candidates.retain(|pair| {
            pair.iter().all(|&piece| pieces.contains(piece)) && kd_tree.may_meet(&searched.soup.kernel, pair)
        });
        Self { searched, pieces, kd_tree }
    }
}

impl<'a, const D: usize> Skinner<'a, D> {
    pub(super) fn kd_tree(&self, soup: &Soup<D>) -> Option<KdTree<'a, D>> {
        self.options.job.begin("zone");
        let cycles = Cycles::new(soup, self.unit_of, self.formula.unit_count())?;
        Some(KdTree::new(soup, cycles, self.formula))
    }

    /// For a soup with covers. It gives up if there is anything to heal, as a cover would not follow what it covers.
    pub(super) fn pare_as_it_is(
        &self,
        soup: Soup<D>,
        kd_tree: KdTree<'a, D>,
    ) -> Result<Option<Pared<D>>, Error> {
        let narrowed = self.search(soup, kd_tree)?;
        if heal::has_near_misses(&narrowed.searched, &narrowed.pieces) {
            return Ok(None);
        }
        Ok(self.cells(narrowed)?.and_then(|(pared, degeneracies)| degeneracies.is_none().then_some(pared)))
    }

    /// As the pipeline does, it takes a second look if there are degeneracies that the imprint did not reach.
    pub(super) fn pare(&self, first: Soup<D>, kd_tree: KdTree<'a, D>) -> Result<Option<Pared<D>>, Error> {
        let Some(narrowed) = self.heal(self.search(first, kd_tree)?, Look::First)? else { return Ok(None) };
        let Some((first, degeneracies)) = self.cells(narrowed)? else { return Ok(None) };
        let Some(degeneracies) = degeneracies else { return Ok(Some(first)) };

        let soup = soup(self.model, Some(first.cells.report.tolerance()), self.options)?;
        let Some(kd_tree) = self.kd_tree(&soup) else { return Ok(None) };
        match self.heal(self.search(soup, kd_tree)?, Look::Last(&degeneracies.suspects))? {
            Some(narrowed) if degeneracies.may_be_untied_in(&narrowed.searched.soup) => {
                Ok(self.cells(narrowed)?.map(|(second, _)| second))
            }
            _ => Ok(Some(first)),
        }
    }

    fn search(&self, soup: Soup<D>, kd_tree: KdTree<'a, D>) -> Result<Narrowed<'a, D>, Error> {
        let pieces = kd_tree.pieces();
        let searched = heal::search_among(soup, Some(&pieces), &self.options.job)?;
        Ok(Narrowed::new(searched, pieces, kd_tree))
    }

    /// Near misses that are buried are passed over. An imprint keeps each unit closed, and is sorted into k-d cells afresh.
    fn heal(
        &self,
        Narrowed { searched, pieces, kd_tree }: Narrowed<'a, D>,
        look: Look<'_>,
    ) -> Result<Option<Narrowed<'a, D>>, Error> {
        let mut sorted = None;
        let pick = &mut |healed: &Soup<D>| {
            sorted = self.kd_tree(healed).map(|kd_tree| (kd_tree.pieces(), kd_tree));
            sorted.as_ref().map(|(pieces, _)| pieces.clone())
        };
        let among = heal::Among { pieces: &pieces, pick };
        let searched = heal::imprint_among(searched, (among, look), &self.options.job)?;
        if searched.soup.metadata.added.is_none() {
            return Ok(Some(Narrowed { searched, pieces, kd_tree }));
        }
        Ok(sorted.map(|(pieces, kd_tree)| Narrowed::new(searched, pieces, kd_tree)))
    }

    fn cells(
        &self,
        Narrowed { searched, pieces, kd_tree }: Narrowed<'a, D>,
    ) -> Result<Option<(Pared<D>, Option<Degeneracies>)>, Error> {
        let Self { model, formula, options, .. } = *self;
        let reach = heal::reach(&searched.soup.kernel, searched.soup.metadata.tolerance);
        let Some(Peel { arranged: skin, inside, short_edges }) =
            engine::arrange_skin(searched, &pieces, (&kd_tree, reach), &options.job)?
        else {
            return Ok(None);
        };
        kd_tree.discard();
        let draft = finish::merge_slivers(finish::measure(skin, &options.job)?);
        // Where a sliver has gone, two parts may have come to touch.
        let has_slivers = draft.has_slivers();
        let coplanar = if has_slivers { Coplanar::Apart } else { options.coplanar };
        let cells = finish::finish(draft, coplanar, Dangling::Dropped, &options.job);

        let unmerged = cells.fine.unmerged_cells();
        let is_inside = Marks::new(unmerged.count());
        FacetId::each(cells.fine.facet_count(), |facet| {
            let inner = facet.sides().into_iter().filter(|&side| inside[side]);
            inner
                .filter_map(|side| unmerged.facing(side).bounded())
                .filter(|&cell| !is_inside.has(cell))
                .for_each(|cell| is_inside.mark(cell));
        });
        let solid = Subset::new(cells.count(D), |cell| is_inside.has(cells.fine.thick_part(cell)));
        let fill_diagnostics = FillDiagnostics::clean(Route::Boundary, formula.fills(model.shapes().len()));
        let degeneracies = Degeneracies::of_skin(&cells, &short_edges);
        let pared = if has_slivers {
            Pared::joining(cells, &solid, fill_diagnostics, options)
        } else {
            Pared { cells, solid, fill_diagnostics }
        };
        Ok(Some((pared, degeneracies)))
    }
}
