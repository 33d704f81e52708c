//! Finding which operands each top cell is inside.

use smallvec::SmallVec;

use super::regions::{Door, for_each_unit};
use super::units::{Defects, Grouping, Units, Weighed};
use super::vote::{Ballot, vote};
use super::winding::Windings;
use crate::arrangement::{Geometry, Membership, Unit, UnitId, Weight};
use crate::bulk::{Id, Lists, Table, precompiled};
use crate::engine::FacetId;
use crate::exact::PointId;
use crate::finish::Areas;
use crate::model::{Error, Fill, Operand};

/// Up to this many units are first assumed closed, as the rings of a map are. If they are not, each may cost as much as the cells.
const FEW_UNITS: usize = 8;

/// In a vote, a facet beside a defect counts for this share of its area.
const DOUBT: f64 = 1e-3;

/// Cells from before slivers were merged, each with a unit that it is inside.
type Covers = Vec<(u32, Weight)>;

impl<const D: usize> Geometry<D> {
    pub(crate) fn membership(&self) -> Result<&Membership, Error> {
        if self.fine.is_pared {
            return Err(Error::BoundaryOnly);
        }
        let find = precompiled!(find as fn(&Geometry<D>) -> Result<Membership, Error>);
        self.membership.get_or_compute(|| find(self)).as_ref().map_err(Error::clone)
    }

    /// The same, but that the groups of a mesh are features with insides, as map polygons are.
    pub(crate) fn groups(&self) -> Result<&Membership, Error> {
        if self.fine.is_pared || !self.model.shapes().iter().any(|shape| shape.labels.has_groups()) {
            return self.membership();
        }
        let find = precompiled!(find_groups as fn(&Geometry<D>) -> Result<Membership, Error>);
        self.groups.get_or_compute(|| find(self)).as_ref().map_err(Error::clone)
    }
}

fn find_groups<const D: usize>(geometry: &Geometry<D>) -> Result<Membership, Error> {
    fill(geometry, &Weighed::new(geometry, Grouping::Features), &|_| None)
}

fn find<const D: usize>(geometry: &Geometry<D>) -> Result<Membership, Error> {
    fill(geometry, &Weighed::new(geometry, Grouping::Operands), &|operand| {
        geometry.model.chosen_fill(operand)
    })
}

/// With the rules that are `chosen`. It takes time in proportion to the complex and to the result, but for
/// [`for_each_unit`].
pub(super) fn fill<const D: usize>(
    geometry: &Geometry<D>,
    weighed: &Weighed,
    chosen: &dyn Fn(Operand) -> Option<Fill>,
) -> Result<Membership, Error> {
    let Weighed { units, weights, .. } = weighed;
    let cells = geometry.fine.unmerged_cells();
    let are_rings = || units.iter().all(|unit| unit.contour.is_some() && unit.least_rule == Fill::NonZero);
    let windings =
        (units.len() <= FEW_UNITS || are_rings()).then(|| Windings::of_cycles(cells, weights)).flatten();
    let defects = windings.is_none().then(|| weighed.defects(&geometry.fine, geometry.provenance.origins()));
    let natural = |unit: UnitId| defects.as_ref().map_or(Fill::NonZero, |defects| defects.natural[unit]);
    let rules = UnitId::all(units.len()).map(|unit| rule(&units[unit], natural(unit), chosen));
    let rules: Table<UnitId, Fill> = rules.collect::<Result<_, _>>()?;

    // On a cycle, a vote is unanimous.
    let method = |unit: UnitId| match (rules[unit], natural(unit)) {
        (Fill::Robust, Fill::NonZero) => Fill::NonZero,
        (rule, _) => rule,
    };
    let windings = windings.filter(|_| UnitId::all(units.len()).all(|unit| method(unit) == Fill::NonZero));
    let is_wound = UnitId::all(units.len()).any(|unit| method(unit) < Fill::Enclosed);
    let windings = match windings {
        None if is_wound => Some(Windings::new(cells, weights, &method)?),
        windings => windings,
    };
    let flooded = UnitId::all(units.len()).any(|unit| method(unit) >= Fill::Enclosed).then(|| {
        Lists::from_pairs(cells.count(), vec![by_regions(geometry, weighed, defects.as_ref(), &method)])
    });

    let of_cell = Lists::build(geometry.count(D), |cell, kept| {
        let part = geometry.fine.thick_part(cell);
        let wound = windings.as_ref().map_or(&[][..], |windings| &windings[part]);
        let Some(flooded) = &flooded else { return kept.extend(less_holes(units, wound)) };
        let mut both = SmallVec::<[_; 8]>::from_iter(wound.iter().chain(&flooded[part]).copied());
        both.sort_unstable();
        kept.extend(less_holes(units, &both))
    });
    Ok(Membership::new(fills(geometry.model.shapes().len(), units, &rules), units.clone(), of_cell))
}

/// The rule for each of so many operands, from those for their units.
pub(in crate::solid) fn fills(operands: usize, units: &Units, rules: &[Fill]) -> Vec<Fill> {
    let mut fills = vec![Fill::Polygons; operands];
    for (unit, &rule) in units.iter().zip(rules).filter(|(unit, _)| unit.contour.is_none()) {
        fills[unit.operand.index()] = rule;
    }
    fills
}

/// The rule for a unit: the one that was asked for, if it applies.
pub(in crate::solid) fn rule(
    unit: &Unit,
    natural: Fill,
    chosen: &dyn Fn(Operand) -> Option<Fill>,
) -> Result<Fill, Error> {
    match chosen(unit.operand).filter(|_| unit.contour.is_none()) {
        Some(chosen) if chosen < natural => Err(Error::Unfillable(chosen).within(unit.operand.index())),
        chosen => Ok(chosen.unwrap_or(natural.max(unit.least_rule))),
    }
}

/// Of the units that cover a cell, the whole operands, and the outsides of polygons none of whose holes do.
fn less_holes(units: &Table<UnitId, Unit>, covering: &[Weight]) -> impl Iterator<Item = Weight> {
    let outside = |&(unit, _): &Weight| units[unit].contour.map_or(unit, |(_, outside)| outside);
    covering.chunk_by(move |a, b| outside(a) == outside(b)).filter_map(move |same| match *same {
        [(unit, winding)] if outside(&same[0]) == unit => {
            Some((unit, if units[unit].contour.is_some() { 1 } else { winding }))
        }
        _ => None,
    })
}

/// What is inside the units that are filled region by region: the enclosed ones, and the robust.
fn by_regions<const D: usize>(
    geometry: &Geometry<D>,
    weighed: &Weighed,
    defects: Option<&Defects>,
    method: &dyn Fn(UnitId) -> Fill,
) -> Covers {
    let fine = &geometry.fine;
    let cells = fine.unmerged_cells();
    let door = |facet: FacetId| Door {
        facet,
        cells: cells.beside(facet).map(|cell| cells.place(cell)),
        units: weighed.weights[facet]
            .iter()
            .map(|&(unit, _)| unit)
            .filter(|&unit| method(unit) >= Fill::Enclosed)
            .collect(),
    };
    let areas = Areas {
        kernel: &geometry.kernel,
        levels: &fine.levels,
        at: |point: usize| fine.points[PointId::new(point)].at,
    };
    let is_suspect = |input: u32| defects.is_some_and(|defects| defects.suspects.has(input));

    let mut covers = Vec::new();
    for_each_unit(
        cells.count(),
        &Vec::from_iter(FacetId::all(fine.facet_count()).map(door)),
        &mut |unit, flood, doors| {
            let regions = |door: &Door| door.cells.map(|cell| flood.root(cell));
            let ballot = |door: &&Door| {
                let weights = &weighed.weights[door.facet];
                let is_doubtful =
                    weighed.inputs(geometry.provenance.origins(), door.facet, unit).any(is_suspect);
                Ballot {
                    regions: regions(door),
                    step: weights[weights.partition_point(|weight| weight.0 < unit)].1,
                    trust: areas.of(door.facet.index()) * if is_doubtful { DOUBT } else { 1.0 },
                }
            };
            let mut windings = match method(unit) {
                Fill::Robust => vote(flood.outside(), &Vec::from_iter(doors.iter().map(ballot))),
                _ => doors.iter().flat_map(|door| regions(door)).map(|region| (region, 1)).collect(),
            };
            windings.sort_unstable();
            windings.dedup();
            for (region, winding) in
                windings.into_iter().filter(|&(region, winding)| region != flood.outside() && winding != 0)
            {
                covers.extend(flood.members(region).map(|cell| (cell as u32, (unit, winding))));
            }
        },
    );
    covers
}
