//! The route that arranges only what touches the skin of a solid.

use super::cycles::Cycles;
use super::formula::Formula;
use super::pared::{Dossier, Pared, Route, finished};
use super::zoning::Zoning;
use crate::arrangement::{Options, UnitId, soup};
use crate::bulk::{Loops, Marks, Subset};
use crate::engine::{FacetId, Peel};
use crate::exact::PieceId;
use crate::finish::{Coplanar, Knots};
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
struct Zoned<'a, const D: usize> {
    searched: Searched<D>,
    pieces: Subset<PieceId>,
    zoning: Zoning<'a, D>,
}

impl<'a, const D: usize> Skinner<'a, D> {
    pub(super) fn zoning(&self, soup: &Soup<D>) -> Option<Zoning<'a, D>> {
        self.options.job.begin("zone");
        let cycles = Cycles::new(soup, self.unit_of, self.formula.unit_count())?;
        Some(Zoning::new(soup, cycles, self.formula))
    }

    /// For a soup with lids. It gives up if there is anything to heal, as a lid would not follow what it covers.
    pub(super) fn pare_as_it_is(
        &self,
        soup: Soup<D>,
        zoning: Zoning<'a, D>,
    ) -> Result<Option<Pared<D>>, Error> {
        let zoned = self.search(soup, zoning)?;
        if heal::has_near_misses(&zoned.searched, &zoned.pieces) {
            return Ok(None);
        }
        Ok(self.cells(zoned)?.and_then(|(pared, knots)| knots.is_none().then_some(pared)))
    }

    /// As the pipeline does, it takes a second look if there are knots where nothing was imprinted.
    pub(super) fn pare(&self, first: Soup<D>, zoning: Zoning<'a, D>) -> Result<Option<Pared<D>>, Error> {
        let Some(zoned) = self.heal(self.search(first, zoning)?, &[])? else { return Ok(None) };
        let Some((first, knots)) = self.cells(zoned)? else { return Ok(None) };
        let Some(knots) = knots else { return Ok(Some(first)) };

        let soup = soup(self.model, Some(first.cells.report.tolerance()), self.options)?;
        let Some(zoning) = self.zoning(&soup) else { return Ok(None) };
        match self.heal(self.search(soup, zoning)?, &knots.suspects)? {
            Some(zoned) if knots.may_be_untied_in(&zoned.searched.soup) => {
                Ok(self.cells(zoned)?.map(|(second, _)| second))
            }
            _ => Ok(Some(first)),
        }
    }

    fn search(&self, soup: Soup<D>, zoning: Zoning<'a, D>) -> Result<Zoned<'a, D>, Error> {
        let pieces = zoning.pieces();
        let mut searched = heal::search_among(soup, Some(&pieces), &self.options.job)?;
        searched.candidates.retain(|pair| zoning.may_meet(&searched.soup.kernel, pair));
        Ok(Zoned { searched, pieces, zoning })
    }

    /// Near misses that are buried are passed over. An imprint keeps each unit closed, and is zoned afresh.
    fn heal(
        &self,
        Zoned { searched, pieces, zoning }: Zoned<'a, D>,
        suspects: &[u32],
    ) -> Result<Option<Zoned<'a, D>>, Error> {
        let searched = heal::imprint_among(searched, (&pieces, suspects), &self.options.job)?;
        if searched.soup.ledger.added.is_none() {
            return Ok(Some(Zoned { searched, pieces, zoning }));
        }
        drop((zoning, searched.candidates));
        let Some(zoning) = self.zoning(&searched.soup) else { return Ok(None) };
        self.search(searched.soup, zoning).map(Some)
    }

    fn cells(
        &self,
        Zoned { searched, pieces, zoning }: Zoned<'a, D>,
    ) -> Result<Option<(Pared<D>, Option<Knots>)>, Error> {
        let Self { model, formula, options, .. } = *self;
        let reach = heal::reach(&searched.soup.kernel, searched.soup.ledger.tolerance);
        let Some(Peel { arranged: skin, inside, short_edges }) =
            engine::arrange_skin(searched, &pieces, (&zoning, reach), &options.job)?
        else {
            return Ok(None);
        };
        drop(zoning);
        let draft = finish::merge_slivers(finish::measure(skin, &options.job)?);
        // Where a sliver has gone, two parts may have come to touch.
        let has_slivers = draft.has_slivers();
        let cells = finished(draft, if has_slivers { Coplanar::Apart } else { options.coplanar }, options);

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
        let dossier = Dossier::clean(Route::Boundary, formula.fills(model.shapes().len()));
        let knots = Knots::of_skin(&cells, &short_edges);
        let pared = if has_slivers {
            Pared::joining(cells, &solid, dossier, options)
        } else {
            Pared { cells, solid, dossier }
        };
        Ok(Some((pared, knots)))
    }
}
