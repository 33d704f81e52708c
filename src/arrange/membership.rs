//! Which operands each top cell is inside.

use super::enclose::enclosed;
use super::finish::Geometry;
use super::winding::{Rooms, Weight, sums};
use crate::bulk::{Lazy, Lists, Marks, NONE};
use crate::model::{Error, Fill};

/// Up to this many units are first assumed closed. If they are not, each may cost as much as the cells.
const FEW_UNITS: usize = 8;

/// A set of input facets that has an inside of its own: a ring of a map polygon, or a whole operand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unit {
    pub(crate) operand: usize,
    /// For a ring: its feature, and the unit of its polygon's shell.
    pub(crate) ring: Option<(usize, u32)>,
    /// The first rule that it may have.
    least_rule: Fill,
}

#[derive(Debug)]
pub(crate) struct Membership {
    /// The rule for each operand.
    pub(crate) fills: Vec<Fill>,
    /// In order of operand, each shell before its holes.
    pub(crate) units: Vec<Unit>,
    /// For each top cell, the whole operands and the shells of polygons that it is inside, ascending,
    /// with their winding numbers.
    pub(crate) of_cell: Lists<Weight>,
    of_unit: Lazy<Lists<usize>>,
}

impl Membership {
    /// The cells that the polygons of a feature cover, once for each.
    pub(crate) fn cells_of_feature(&self, operand: usize, feature: usize) -> Vec<usize> {
        let of_unit = self.of_unit.get_or_compute(|| {
            Lists::group(self.units.len(), self.of_cell.len(), |cell, pairs| {
                pairs.extend(self.of_cell[cell].iter().map(|&(unit, _)| (unit, cell)))
            })
        });
        let first = |feature: usize| {
            self.units.partition_point(|unit| {
                (unit.operand, unit.ring.map(|ring| ring.0)) < (operand, Some(feature))
            })
        };
        (first(feature)..first(feature + 1)).flat_map(|unit| &of_unit[unit]).copied().collect()
    }
}

impl<const D: usize> Geometry<D> {
    /// Takes time in proportion to the complex and to the result, but for [`enclosed`].
    pub(super) fn find_membership(&self) -> Result<Membership, Error> {
        let (units, unit_of) = self.units();
        let (fine, origins) = (&self.fine, self.provenance.origins());
        let weights = Lists::build(origins.len(), |facet, weights: &mut Vec<Weight>| {
            let start = weights.len();
            for origin in &origins[facet] {
                let (unit, weight) = (unit_of[origin.facet as usize], if origin.reversed { -1 } else { 1 });
                match weights[start..].last_mut() {
                    Some(last) if last.0 == unit => last.1 += weight,
                    _ => weights.extend((unit != NONE).then_some((unit, weight))),
                }
            }
        });

        // This is done before slivers were merged, when every facet of every operand was in place.
        let (cell_of, cells) = fine
            .unmerged
            .as_ref()
            .map_or((&fine.cell_of, self.measures.len()), |all| (&all.cell_of, all.cells));
        let rooms = Rooms::new(cell_of, cells, &weights);
        let windings = (units.len() <= FEW_UNITS).then(|| rooms.wind_if_closed()).flatten();
        let natural = match windings {
            Some(_) => vec![Fill::NonZero; units.len()],
            None => self.natural_rules(units.len(), &weights),
        };
        let rules = self.chosen_rules(&units, natural)?;
        let mut covers = windings
            .filter(|_| rules.iter().all(|&rule| rule == Fill::NonZero))
            .map_or_else(|| rooms.wind(|unit| rules[unit as usize]), Ok)?;
        if rules.contains(&Fill::Enclosed) {
            let walls = |facet: usize| {
                weights[facet]
                    .iter()
                    .map(|&(unit, _)| unit)
                    .filter(|&unit| rules[unit as usize] == Fill::Enclosed)
            };
            let doors = (0..origins.len()).map(|facet| (rooms.beside(facet), Vec::from_iter(walls(facet))));
            covers.extend(enclosed(cells, doors).into_iter().map(|(cell, unit)| (cell as u32, (unit, 1))));
        }
        let mut covers = Lists::from_pairs(cells, vec![covers]);
        covers.update(|_, units| units.sort_unstable());

        // A polygon covers a cell if its shell does and none of its holes.
        let shell = |&(unit, _): &Weight| units[unit as usize].ring.map_or(unit, |(_, shell)| shell);
        let of_cell =
            Lists::build(self.measures.len(), |cell, kept| {
                let cell = fine.unmerged.as_ref().map_or(cell, |all| all.anchors.members()[cell] as usize);
                let alone = covers[cell]
                    .chunk_by(|a, b| shell(a) == shell(b))
                    .filter(|same| same.len() == 1 && shell(&same[0]) == same[0].0);
                kept.extend(alone.map(|same| {
                    if units[same[0].0 as usize].ring.is_some() { (same[0].0, 1) } else { same[0] }
                }));
            });
        let mut fills = vec![Fill::Polygons; self.model.shapes().len()];
        units
            .iter()
            .zip(rules)
            .filter(|(unit, _)| unit.ring.is_none())
            .for_each(|(unit, rule)| fills[unit.operand] = rule);
        Ok(Membership { fills, units, of_cell, of_unit: Lazy::default() })
    }

    /// The units, and that of each input facet, or [`NONE`] if it bounds nothing.
    fn units(&self) -> (Vec<Unit>, Vec<u32>) {
        let firsts = self.provenance.first_facets();
        let (mut units, mut unit_of) = (Vec::new(), vec![NONE; self.provenance.input_count()]);
        for (operand, labels) in self.model.shapes().iter().map(|shape| &shape.labels).enumerate() {
            let (facets, mut shell) = (&mut unit_of[firsts[operand]..firsts[operand + 1]], NONE);
            let rings = labels
                .features
                .iter()
                .enumerate()
                .flat_map(|(i, feature)| feature.rings.iter().map(move |ring| (i, ring)));
            for (feature, ring) in rings.filter(|_| matches!(labels.fill, None | Some(Fill::Polygons))) {
                shell = if ring.is_hole { shell } else { units.len() as u32 };
                facets[ring.facets.clone()].fill(units.len() as u32);
                let least_rule = if ring.is_even_odd { Fill::EvenOdd } else { Fill::NonZero };
                units.push(Unit { operand, ring: Some((feature, shell)), least_rule });
            }
            if shell == NONE {
                facets.fill(units.len() as u32);
                units.push(Unit { operand, ring: None, least_rule: Fill::NonZero });
            }
        }
        (units, unit_of)
    }

    /// The first rule that applies to each unit. It is a cycle if its weights cancel round every hinge.
    fn natural_rules(&self, units: usize, weights: &Lists<Weight>) -> Vec<Fill> {
        let mut hinges = Lists::group(self.fine.hinge_count(), weights.len(), |facet, pairs| {
            for &(unit, weight) in &weights[facet] {
                let hinges = self.fine.facets()[facet].iter();
                pairs.extend(
                    hinges.map(|hinge| (hinge.cell() as u32, (unit, weight * i32::from(hinge.sign())))),
                );
            }
        });
        let (is_open, is_odd) = (Marks::new(units), Marks::new(units));
        hinges.update(|_, weights| {
            weights.sort_unstable_by_key(|(unit, _)| *unit);
            for (unit, sum) in sums(weights).filter(|&(_, sum)| sum != 0) {
                if sum % 2 == 0 { &is_open } else { &is_odd }.mark(unit as usize);
            }
        });
        let rule = |unit: usize| match (is_odd.has(unit), is_open.has(unit)) {
            (true, _) => Fill::Enclosed,
            (false, true) => Fill::EvenOdd,
            (false, false) => Fill::NonZero,
        };
        (0..units).map(rule).collect()
    }

    /// The rule for each unit: the one that was asked for, if it applies.
    fn chosen_rules(&self, units: &[Unit], natural: Vec<Fill>) -> Result<Vec<Fill>, Error> {
        let rule = |(unit, natural): (&Unit, Fill)| match self.model.shapes()[unit.operand]
            .labels
            .fill
            .filter(|_| unit.ring.is_none())
        {
            Some(chosen) if chosen < natural => Err(Error::Unfillable(chosen).within(unit.operand)),
            chosen => Ok(chosen.unwrap_or(natural.max(unit.least_rule))),
        };
        units.iter().zip(natural).map(rule).collect()
    }
}
