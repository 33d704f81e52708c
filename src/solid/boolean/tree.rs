//! The route that combines operands two at a time, and then those results, which are exact input.
//!
//! Where `k` faces overlap in one plane, all at once costs `k³`: each is cut by every crossing of two others.

use std::ops::Range;

use super::pared::Pared;
use crate::algebra::Use;
use crate::arrangement::{Geometry, exact_shape, shape_of};
use crate::bulk::{Reorder, par};
use crate::finish::{Coplanar, Report};
use crate::model::{Error, Model, Operand, Shape};
use crate::solid::expression::Expression;
use crate::solid::peers::Peers;
use crate::spatial::{Bounds, Vector};

/// Up to this many operands are arranged at once. A union or an intersection of more is divided into a tree.
const FEW: usize = 4;

type Combine<'a, const D: usize> = dyn Fn(&Model<D>, &Expression) -> Result<Pared<D>, Error> + Sync + 'a;

pub(super) struct Combiner<'a, const D: usize> {
    pub(super) model: &'a Model<D>,
    /// One step.
    pub(super) combine: &'a Combine<'a, D>,
}

/// The result of some operands, and what was done to get it.
struct Subtotal<const D: usize> {
    operands: Vec<usize>,
    shape: Shape<D>,
    report: Option<Report>,
}

impl<const D: usize> Combiner<'_, D> {
    /// Unless the expression has no union or intersection of many operands, or a step at tolerance 0 would round. The cells
    /// have the sources of the last step.
    pub(super) fn pare(&self, expression: &Expression) -> Result<Option<Pared<D>>, Error> {
        let mut subtotals = Vec::new();
        for peers in expression.peers().iter().filter(|peers| peers.operands.len() > FEW) {
            let Some(branches) = self.branches(peers)? else { return Ok(None) };
            subtotals.extend(branches);
        }
        if subtotals.is_empty() {
            return Ok(None);
        }
        let mut last = Model::from_iter(subtotals.iter().map(|it| it.shape.clone()));
        let mut numbers = vec![None; self.model.shapes().len()];
        for (number, subtotal) in subtotals.iter().enumerate() {
            subtotal.operands.iter().for_each(|&operand| numbers[operand] = Some(number));
        }
        let number = |(number, shape): (Option<usize>, &Shape<D>)| {
            number.unwrap_or_else(|| last.add(shape.clone()).index())
        };
        let numbers = Vec::from_iter(numbers.into_iter().zip(self.model.shapes()).map(number));
        let mut pared = (self.combine)(&last, &expression.renumbered(&numbers))?;
        subtotals.iter().flat_map(|it| &it.report).for_each(|earlier| pared.cells.report.follow(earlier));
        Ok(Some(pared))
    }

    /// The results of the two halves of some operands, by where those are.
    fn branches(&self, peers: &Peers) -> Result<Option<Vec<Subtotal<D>>>, Error> {
        let middle = |&operand: &usize| {
            let Bounds { low, high } =
                Bounds::around(self.model.shapes()[operand].vertices().iter().copied());
            (operand, std::array::from_fn::<_, D, _>(|axis| 0.5 * (low[axis] + high[axis])))
        };
        let mut middles = Vec::from_iter(peers.operands.iter().map(middle));
        let axis = Vector::from(Bounds::around(middles.iter().map(|it| it.1)).sides()).imax();
        middles.order_by(|a, b| a.1[axis].total_cmp(&b.1[axis]));
        let branch = |half: Range<usize>| {
            self.subtotal(Peers { operands: middles[half].iter().map(|it| it.0).collect(), ..*peers })
        };
        par::chunks(middles.len(), middles.len().div_ceil(2), branch).into_iter().collect()
    }

    fn subtotal(&self, peers: Peers) -> Result<Option<Subtotal<D>>, Error> {
        if let [operand] = peers.operands[..] {
            let shape = self.model.shapes()[operand].clone();
            return Ok(Some(Subtotal { operands: peers.operands, shape, report: None }));
        }
        let Some(branches) = self.branches(&peers)? else { return Ok(None) };
        let model = Model::from_iter(branches.iter().map(|branch| branch.shape.clone()));
        let all = (0..model.shapes().len()).map(Operand);
        let expression =
            if peers.is_a_union { Expression::union(all) } else { Expression::intersection(all) };
        let Pared { cells, solid, .. } = (self.combine)(&model, &expression)?;

        let mut report = cells.report;
        branches.iter().flat_map(|it| &it.report).for_each(|earlier| report.follow(earlier));
        let sides: Vec<Use> = solid.iter().flat_map(|cell| &cells.levels[D - 1][cell]).copied().collect();
        let rounded = shape_of(&cells.coordinates, &cells.levels, &sides);
        let is_rounded = (0..cells.count(0)).any(|vertex| !cells.point(vertex).has_exact_coordinates());
        let shape = exact_shape(rounded, &Geometry::new(cells, model, Coplanar::Merged), &sides);
        let will_do = report.tolerance() > 0.0 || shape.exact.is_some() || !is_rounded;
        Ok(will_do.then_some(Subtotal { operands: peers.operands, shape, report: Some(report) }))
    }
}
