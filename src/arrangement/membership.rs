//! Which operands each top cell is inside. `solid` works it out, and an arrangement keeps it.

use crate::bulk::{Lazy, Lists, Loops, Marks, Table, id};
use crate::model::{Fill, Operand};

id! {
    /// A unit of one model.
    UnitId
}

/// A unit, and a number of times.
pub(crate) type Weight = (UnitId, i32);

/// A set of input facets that has an inside of its own: a contour of a map polygon, or a whole operand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unit {
    pub(crate) operand: Operand,
    /// For a contour: its feature, and the unit of its polygon's outside.
    pub(crate) contour: Option<(usize, UnitId)>,
    /// The first rule that it may have.
    pub(crate) least_rule: Fill,
}

#[derive(Debug)]
pub(crate) struct Membership {
    /// The rule for each operand.
    pub(crate) fills: Vec<Fill>,
    /// In order of operand, the outside of each polygon before its holes.
    units: Table<UnitId, Unit>,
    /// For each top cell, the whole operands and the polygons that it is inside, ascending, with their winding numbers.
    of_cell: Lists<Weight>,
    of_unit: Lazy<Lists<usize>>,
}

impl Membership {
    pub(crate) fn new(fills: Vec<Fill>, units: Table<UnitId, Unit>, of_cell: Lists<Weight>) -> Self {
        Self { fills, units, of_cell, of_unit: Lazy::default() }
    }

    /// The operands that a top cell is inside, ascending, with their winding numbers.
    pub(crate) fn windings(&self, cell: usize) -> impl Iterator<Item = (Operand, i32)> {
        let operand = |&(unit, _): &Weight| self.units[unit].operand;
        let by_operand = self.of_cell[cell].chunk_by(move |a, b| operand(a) == operand(b));
        by_operand.map(move |same| (operand(&same[0]), same.iter().map(|(_, winding)| winding).sum()))
    }

    /// The operand and the number of each feature whose map polygons cover a top cell, ascending.
    pub(crate) fn features(&self, cell: usize) -> Vec<(Operand, usize)> {
        let units = self.of_cell[cell].iter().map(|&(unit, _)| self.units[unit]);
        let mut features = Vec::from_iter(units.filter_map(|unit| Some((unit.operand, unit.contour?.0))));
        features.dedup();
        features
    }

    /// The cells that the polygons of a feature cover, once for each.
    pub(crate) fn cells_of_feature(&self, operand: Operand, feature: usize) -> Vec<usize> {
        let of_unit = self.of_unit.get_or_compute(|| {
            Lists::group(self.units.len(), self.of_cell.len(), |cell, pairs| {
                pairs.extend(self.of_cell[cell].iter().map(|&(unit, _)| (unit.0, cell)))
            })
        });
        let first = |feature: usize| {
            self.units.partition_point(|unit| {
                (unit.operand, unit.contour.map(|contour| contour.0)) < (operand, Some(feature))
            })
        };
        (first(feature)..first(feature + 1)).flat_map(|unit| &of_unit[unit]).copied().collect()
    }

    /// The operands, ascending, that none of so many cells is inside.
    pub(crate) fn empty_operands(&self, cells: usize) -> Vec<Operand> {
        let is_used = Marks::new(self.fills.len());
        usize::each(cells, |cell| self.windings(cell).for_each(|(operand, _)| is_used.mark(operand.index())));
        (0..self.fills.len()).filter(|&operand| !is_used.has(operand)).map(Operand).collect()
    }
}
