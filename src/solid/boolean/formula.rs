//! An expression as a function of winding numbers, some of which may be unknown.

use smallvec::SmallVec;

use crate::arrangement::UnitId;
use crate::bulk::{Id, Table};
use crate::model::{Fill, Model};
use crate::solid::expression::Expression;
use crate::solid::inside::{Units, fills, rule};
use crate::solid::truth::Truth;

pub(super) struct Formula<'a> {
    expression: &'a Expression,
    units: Units,
    rules: Table<UnitId, Fill>,
}

impl<'a> Formula<'a> {
    /// For units that are all cycles. There is none if it takes more than winding numbers to tell the inside: whether
    /// a point is enclosed, or in a bounded cell.
    pub(super) fn new<const D: usize>(
        expression: &'a Expression,
        model: &Model<D>,
        units: Units,
    ) -> Option<Self> {
        let chosen = |operand| model.chosen_fill(operand);
        let rule = |unit: UnitId| {
            rule(&units[unit], Fill::NonZero, &chosen).ok().filter(|&rule| rule != Fill::Enclosed)
        };
        let rules = UnitId::all(units.len()).map(rule).collect::<Option<_>>()?;
        Some(Self { expression, units, rules }).filter(|formula| formula.at([].into_iter()) == Truth::No)
    }

    pub(super) fn unit_count(&self) -> usize {
        self.units.len()
    }

    /// The rule for each of so many operands.
    pub(super) fn fills(&self, operands: usize) -> Vec<Fill> {
        fills(operands, &self.units, &self.rules)
    }

    /// Whether a place is in the solid, given how often some units, ascending, wind round it. The others do not.
    pub(super) fn at(&self, windings: impl Iterator<Item = (UnitId, Option<i32>)>) -> Truth {
        let mut operands = SmallVec::<[(usize, Truth); 32]>::new();
        let mut last = None;
        for (unit, winding) in windings {
            let is_odd_even = self.rules[unit] == Fill::EvenOdd;
            let is_inside = |winding: i32| Truth::from(if is_odd_even { winding % 2 } else { winding } != 0);
            let is_inside = winding.map_or(Truth::Maybe, is_inside);
            match (self.units[unit].contour, operands.last_mut()) {
                (Some((_, outside)), Some((_, polygon))) if last == Some(outside) => {
                    *polygon = *polygon & !is_inside
                }
                (Some((_, outside)), _) if outside != unit => {}
                _ => {
                    operands.push((self.units[unit].operand.index(), is_inside));
                    last = Some(unit);
                }
            }
        }
        operands.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            kept.1 = kept.1 | (next.1 & is_same.into());
            is_same
        });
        self.expression.truth(&operands)
    }
}
