//! Finding which operands each top cell is inside.

use super::enclose::enclosed;
use super::winding::{Weights, Winder, sums};
use crate::algebra::Use;
use crate::arrangement::{Geometry, Membership, Unit, UnitId, Weight};
use crate::bulk::{Id, Lists, Loops, Marks, Subset, Table, precompiled};
use crate::engine::{FacetId, TopCells};
use crate::finish::{Finished, Origins, Provenance};
use crate::model::{Error, Fill, Labels, Operand};

/// Up to this many units are first assumed closed. If they are not, each may cost as much as the cells.
const FEW_UNITS: usize = 8;

type Units = Table<UnitId, Unit>;

impl<const D: usize> Geometry<D> {
    pub(crate) fn membership(&self) -> Result<&Membership, Error> {
        let find = precompiled!(find as fn(&Geometry<D>) -> Result<Membership, Error>);
        self.membership.get_or_compute(|| find(self)).as_ref().map_err(Error::clone)
    }
}

fn find<const D: usize>(geometry: &Geometry<D>) -> Result<Membership, Error> {
    let Finished { fine, provenance, .. } = &**geometry;
    let operands = Vec::from_iter(geometry.model.shapes().iter().map(|shape| &shape.labels));
    let facets = Hinged { hinges: &fine.levels[D - 2], count: fine.hinge_count() };
    let thick = fine.unmerged.as_ref().map(|unmerged| &unmerged.thick);
    membership(&operands, provenance, facets, fine.unmerged_cells(), thick)
}

/// The hinges of each facet, and how many there are.
#[derive(Clone, Copy)]
struct Hinged<'a> {
    hinges: &'a Lists<Use>,
    count: usize,
}

/// `cells` are those from before slivers were merged, and the `thick` ones among them are the finished cells.
///
/// It takes time in proportion to the complex and to the result, but for [`enclosed`].
fn membership(
    operands: &[&Labels],
    provenance: &Provenance,
    facets: Hinged<'_>,
    cells: &TopCells,
    thick: Option<&Subset>,
) -> Result<Membership, Error> {
    let (units, unit_of) = units(operands, provenance.first_facets());
    let weights = weights(provenance.origins(), &unit_of);
    let winder = Winder::new(cells, &weights);
    let windings = (units.len() <= FEW_UNITS).then(|| winder.wind_if_closed()).flatten();
    let natural = match windings {
        Some(_) => vec![Fill::NonZero; units.len()],
        None => natural_rules(units.len(), &weights, facets),
    };
    let rules = chosen_rules(operands, &units, natural)?;
    let windings = windings.filter(|_| rules.iter().all(|&rule| rule == Fill::NonZero));
    let mut covers = windings.map_or_else(|| winder.wind(&|unit| rules[unit]), Ok)?;
    if rules.contains(&Fill::Enclosed) {
        let walls = |facet: FacetId| {
            weights[facet].iter().map(|&(unit, _)| unit).filter(|&unit| rules[unit] == Fill::Enclosed)
        };
        let doors =
            FacetId::all(weights.len()).map(|facet| (winder.beside(facet), Vec::from_iter(walls(facet))));
        covers
            .extend(enclosed(cells.count(), doors).into_iter().map(|(cell, unit)| (cell as u32, (unit, 1))));
    }
    let mut covers = Lists::from_pairs(cells.count(), vec![covers]);
    covers.update(|_, units| units.sort_unstable());

    // A polygon covers a cell if its outside does and none of its holes.
    let outside = |&(unit, _): &Weight| units[unit].contour.map_or(unit, |(_, outside)| outside);
    let of_cell = Lists::build(thick.map_or(cells.count(), |thick| thick.len() - 1), |cell, kept| {
        for same in
            covers[thick.map_or(cell, |thick| thick.member(cell))].chunk_by(|a, b| outside(a) == outside(b))
        {
            if let [(unit, winding)] = *same
                && outside(&same[0]) == unit
            {
                kept.push((unit, if units[unit].contour.is_some() { 1 } else { winding }));
            }
        }
    });
    let mut fills = vec![Fill::Polygons; operands.len()];
    for (unit, &rule) in units.iter().zip(rules.iter()).filter(|(unit, _)| unit.contour.is_none()) {
        fills[unit.operand.index()] = rule;
    }
    Ok(Membership::new(fills, units, of_cell))
}

/// The units, and that of each input facet that bounds anything.
fn units(operands: &[&Labels], first_facets: &[usize]) -> (Units, Vec<Option<UnitId>>) {
    let mut units = Units::default();
    let mut unit_of = vec![None; first_facets[operands.len()]];
    for (operand, labels) in (0..).map(Operand).zip(operands) {
        let facets = &mut unit_of[first_facets[operand.index()]..first_facets[operand.index() + 1]];
        let features =
            labels.features.iter().enumerate().filter(|_| matches!(labels.fill, None | Some(Fill::Polygons)));
        let mut outside = None;
        for (feature, contour) in
            features.flat_map(|(i, feature)| feature.contours.iter().map(move |contour| (i, contour)))
        {
            let unit = UnitId::new(units.len());
            let outside = *outside.insert(outside.filter(|_| contour.is_hole).unwrap_or(unit));
            facets[contour.facets.clone()].fill(Some(unit));
            units.push(Unit { operand, contour: Some((feature, outside)), least_rule: contour.least_rule });
        }
        if outside.is_none() {
            facets.fill(Some(UnitId::new(units.len())));
            units.push(Unit { operand, contour: None, least_rule: Fill::NonZero });
        }
    }
    (units, unit_of)
}

/// How many times each unit covers each facet.
fn weights(origins: &Origins, unit_of: &[Option<UnitId>]) -> Weights {
    FacetId::lists(origins.len(), |facet, weights: &mut Vec<Weight>| {
        let start = weights.len();
        for origin in &origins[facet] {
            let Some(unit) = unit_of[origin.facet as usize] else { continue };
            let weight = if origin.reversed { -1 } else { 1 };
            match weights[start..].last_mut() {
                Some(last) if last.0 == unit => last.1 += weight,
                _ => weights.push((unit, weight)),
            }
        }
    })
}

/// The first rule that applies to each unit. It is a cycle if its weights cancel round every hinge.
fn natural_rules(units: usize, weights: &Weights, facets: Hinged<'_>) -> Vec<Fill> {
    let mut hinges = FacetId::group(facets.count, weights.len(), |facet, pairs| {
        for &(unit, weight) in &weights[facet] {
            let hinges = facets.hinges[facet.index()].iter();
            pairs.extend(hinges.map(|hinge| (hinge.cell() as u32, (unit, weight * i32::from(hinge.sign())))));
        }
    });
    let is_open = Marks::new(units);
    let is_odd = Marks::new(units);
    hinges.update(|_, weights| {
        weights.sort_unstable();
        for (unit, sum) in sums(weights).filter(|&(_, sum)| sum != 0) {
            if sum % 2 == 0 { &is_open } else { &is_odd }.mark(unit);
        }
    });
    let rule = |unit: UnitId| match (is_odd.has(unit), is_open.has(unit)) {
        (true, _) => Fill::Enclosed,
        (false, true) => Fill::EvenOdd,
        (false, false) => Fill::NonZero,
    };
    UnitId::all(units).map(rule).collect()
}

/// The rule for each unit: the one that was asked for, if it applies.
fn chosen_rules(
    operands: &[&Labels],
    units: &[Unit],
    natural: Vec<Fill>,
) -> Result<Table<UnitId, Fill>, Error> {
    let rule = |(unit, natural): (&Unit, Fill)| match operands[unit.operand.index()]
        .fill
        .filter(|_| unit.contour.is_none())
    {
        Some(chosen) if chosen < natural => Err(Error::Unfillable(chosen).within(unit.operand.index())),
        chosen => Ok(chosen.unwrap_or(natural.max(unit.least_rule))),
    };
    units.iter().zip(natural).map(rule).collect()
}
