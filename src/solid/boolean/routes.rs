//! Two routes to the boundary of a solid, which give the same cells.

use super::cycles::Cycles;
use super::formula::Formula;
use super::zoning::Zoning;
use crate::arrangement::{Geometry, Options, Rooms, Tolerance, whole};
use crate::bulk::{Loops, Marks, Paths, Subset};
use crate::engine::FacetId;
use crate::finish::{Coplanar, Dangling, Draft, Finished};
use crate::model::{Error, Fill, Model, Operand};
use crate::solid::expression::Expression;
use crate::solid::inside::{Flaw, Grouping, flaws, units};
use crate::split::split;
use crate::{engine, finish, heal};

/// A cell for each connected part of a solid, and of the rest.
pub(super) struct Pared<const D: usize> {
    pub(super) cells: Finished<D>,
    /// Those that are of the solid.
    pub(super) solid: Subset,
    pub(super) dossier: Dossier,
    pub(super) rooms: Rooms,
}

/// What was found out about the operands on the way.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Dossier {
    pub(super) fills: Vec<Fill>,
    pub(super) flaws: Vec<(Operand, Flaw)>,
    pub(super) empty: Vec<Operand>,
}

/// Any holes of the model have been closed already.
pub(super) fn pare<const D: usize>(
    model: &Model<D>,
    expression: &Expression,
    options: &Options,
) -> Result<Pared<D>, Error> {
    let direct = if const { D <= 3 } { directly(model, expression, options)? } else { None };
    direct.map_or_else(|| from_the_whole(model, expression, options), Ok)
}

/// Arranges only what touches the skin. It gives up unless winding numbers tell the inside of each operand, and
/// there is nothing to heal on the skin.
pub(super) fn directly<const D: usize>(
    model: &Model<D>,
    expression: &Expression,
    options: &Options,
) -> Result<Option<Pared<D>>, Error> {
    let job = &options.job;
    if job.paths == Paths::General
        || matches!(options.tolerance, Tolerance::Automatic)
        || model.has_exact_facets()
    {
        return Ok(None);
    }
    let soup = split(model, heal::weld(model, options.tolerance.first(model), job)?)?;

    job.begin("zone");
    let (units, unit_of) = units(model, &soup.ledger.first_facets, Grouping::Operands);
    let Some(cycles) = Cycles::new(&soup, &unit_of, units.len()) else { return Ok(None) };
    let Some(formula) = Formula::new(expression, model, units) else { return Ok(None) };
    let zoning = Zoning::new(&soup.kernel, cycles, &formula, soup.ledger.tolerance);
    let pieces = zoning.pieces();

    let mut searched = heal::search_among(soup, Some(&pieces), job)?;
    searched.candidates.retain(|pair| zoning.may_meet(&searched.soup.kernel, pair));
    if heal::has_near_misses(&searched, &pieces, job) {
        return Ok(None);
    }
    let Some((skin, inside)) = engine::arrange_skin(searched, &pieces, &zoning, job)? else {
        return Ok(None);
    };
    let cells = finished(finish::merge_slivers(finish::measure(skin, job)?), options);
    if cells.report.merged_slivers() > 0 {
        return Ok(None);
    }

    let solid = Marks::new(cells.count(D));
    FacetId::each(cells.fine.facet_count(), |facet| {
        let inner = facet.sides().into_iter().filter(|&side| inside[side]);
        inner
            .filter_map(|side| cells.fine.cells.facing(side).bounded())
            .filter(|&cell| !solid.has(cell))
            .for_each(|cell| solid.mark(cell));
    });
    let dossier = Dossier { fills: formula.fills(model.shapes().len()), ..Dossier::default() };
    Ok(Some(Pared { cells, solid: solid.subset(), dossier, rooms: Rooms::Ignored }))
}

/// Arranges everything, selects, and joins.
pub(super) fn from_the_whole<const D: usize>(
    model: &Model<D>,
    expression: &Expression,
    options: &Options,
) -> Result<Pared<D>, Error> {
    let plain = options.clone().merge_faces(false).keep_dangling(false);
    let whole = Geometry::new(whole(model, &plain)?, model.clone(), Coplanar::Apart);
    let membership = whole.membership()?;
    let empty = membership.empty_operands(whole.count(D));
    let dossier = Dossier { fills: membership.fills.clone(), flaws: flaws(&whole)?, empty };

    let selected = expression.select(membership, whole.count(D));
    let selected = Subset::new(whole.count(D), |cell| selected.binary_search(&cell).is_ok());
    let report = whole.report;
    let (draft, solid) = finish::join(whole.into_finished(), &selected);
    let cells = Finished { report, ..finish::inherit_sources(finished(draft, options)) };
    Ok(Pared { cells, solid, dossier, rooms: Rooms::Sought })
}

fn finished<const D: usize>(draft: Draft<D>, options: &Options) -> Finished<D> {
    let cells = finish::dissolve_seams(draft, &options.job);
    let cells = finish::merge_faces(cells, options.coplanar, Dangling::Dropped);
    finish::regularize(cells, Dangling::Dropped, &options.job)
}
