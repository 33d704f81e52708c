//! The routes to the boundary of a solid, and the choice between them. They give the same cells, unless there is
//! healing to do.

use super::covers::{covers, with_covers};
use super::formula::Formula;
use super::kd_tree::DEEP;
use super::pared::{FillDiagnostics, Pared, Route};
use super::shallow::is_shallow;
use super::skin::Skinner;
use super::tree::Combiner;
use crate::arrangement::{
    Geometry, Options, Rooms, Tolerance, at_its_precision, better_tolerance, soup, whole,
};
use crate::bulk::{Marks, Paths, par};
use crate::finish::Coplanar;
use crate::model::{Error, Model, Shape};
use crate::solid::expression::Expression;
use crate::solid::inside::{Grouping, flaws, units};

/// Operands are combined in a tree if the k-d cells are deep. With covers they must be so deep, to repay that.
const DEEP_AT_COVERS: f64 = 100.0;

/// Any holes of the model have been closed already.
pub(super) fn pare<const D: usize>(
    model: &Model<D>,
    expression: &Expression,
    options: &Options,
) -> Result<Pared<D>, Error> {
    if !matches!(options.tolerance, Tolerance::Automatic) {
        return at_one_tolerance(model, expression, options, true);
    }
    let at = |tolerance: Option<f64>| {
        let mut options = options.clone();
        options.tolerance = tolerance.map_or(Tolerance::RoundOff, Tolerance::Given);
        at_one_tolerance(model, expression, &options, true)
    };
    let first = at_its_precision(model, &at)?;
    let better = better_tolerance(&first.cells, model, options.coplanar, Rooms::Sought);
    Ok(better
        .and_then(|tolerance| at(Some(tolerance)).ok())
        .filter(|it| !it.cells.report.is_drastic)
        .unwrap_or(first))
}

fn at_one_tolerance<const D: usize>(
    model: &Model<D>,
    expression: &Expression,
    options: &Options,
    may_branch: bool,
) -> Result<Pared<D>, Error> {
    let quick = if const { D <= 3 } { directly(model, expression, options, may_branch)? } else { None };
    quick.map_or_else(|| from_the_whole(model, expression, options), Ok)
}

/// It gives up unless winding numbers tell the inside of each operand.
pub(super) fn directly<const D: usize>(
    model: &Model<D>,
    expression: &Expression,
    options: &Options,
    may_branch: bool,
) -> Result<Option<Pared<D>>, Error> {
    if options.job.paths == Paths::General || model.has_exact_facets() {
        return Ok(None);
    }
    let first_facets = par::offsets(model.shapes().iter().map(Shape::facet_count));
    let (units, unit_of) = units(model, &first_facets, Grouping::Operands);
    let Some(formula) =
        Formula::new(expression, model, units).filter(|_| !is_shallow(model, &first_facets, &unit_of))
    else {
        return Ok(None);
    };
    let skinner = Skinner { model, formula: &formula, unit_of: &unit_of, options };
    let split = || soup(model, options.tolerance.first(model), options);
    let mut soup = split()?;
    let tolerance = soup.metadata.tolerance;

    // Covers and trees lose the cuts that operands leave on each other's faces, so they serve only where those are merged.
    let is_merged = D == 3 && options.coplanar == Coplanar::Merged;
    let in_a_tree = || {
        let options = &options.clone().tolerance(tolerance);
        let combine =
            &|model: &Model<D>, expression: &Expression| at_one_tolerance(model, expression, options, false);
        let pared =
            if may_branch && is_merged { Combiner { model, combine }.pare(expression)? } else { None };
        Ok::<_, Error>(pared.map(|mut pared| {
            pared.cells.provenance.rebase(first_facets.clone());
            Pared {
                fill_diagnostics: FillDiagnostics::clean(Route::Tree, formula.fills(model.shapes().len())),
                ..pared
            }
        }))
    };
    if let Some(covers) =
        is_merged.then(|| covers(&soup, &unit_of)).filter(|covers| !covers.origins.is_empty())
    {
        let overlaid = with_covers(soup, covers)?;
        let Some(kd_tree) = skinner.kd_tree(&overlaid) else { return Ok(None) };
        let pared =
            if kd_tree.depth > DEEP_AT_COVERS { None } else { skinner.pare_as_it_is(overlaid, kd_tree)? };
        if let pared @ Some(_) = pared.map_or_else(in_a_tree, |pared| Ok(Some(pared)))? {
            return Ok(pared);
        }
        soup = split()?;
    }
    let Some(kd_tree) = skinner.kd_tree(&soup) else { return Ok(None) };
    match if kd_tree.depth > DEEP { in_a_tree()? } else { None } {
        None => skinner.pare(soup, kd_tree),
        pared => Ok(pared),
    }
}

/// Arranges everything, selects, and joins.
pub(super) fn from_the_whole<const D: usize>(
    model: &Model<D>,
    expression: &Expression,
    options: &Options,
) -> Result<Pared<D>, Error> {
    let mut plain = options.clone().keep_dangling(false);
    plain.coplanar = Coplanar::Apart;
    let whole = Geometry::new(whole(model, &plain)?, model.clone(), Coplanar::Apart);
    let membership = whole.membership()?;
    let (fills, empty) = (membership.fills.clone(), membership.empty_operands(whole.count(D)));
    let fill_diagnostics =
        FillDiagnostics { route: Route::Whole, rooms: Rooms::Sought, fills, flaws: flaws(&whole)?, empty };

    let selected = expression.select(membership, whole.count(D));
    let is_selected = Marks::new(whole.count(D));
    par::each(selected.len(), |i| is_selected.mark(selected[i]));
    Ok(Pared::joining(whole.into_finished(), &is_selected.subset(), fill_diagnostics, options))
}
