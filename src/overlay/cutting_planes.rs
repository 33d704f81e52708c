//! Cutting planes, and binary space partitions of them. In those each ends on the ones before it, so none cross.

use crate::bulk::NONE;
use crate::exact::{Equation, Kernel, Point, Sign};
use crate::spatial::Bounds;

/// The part of a hyperplane that is in a box, and below none of some walls.
#[derive(Clone, Debug)]
pub(super) struct CuttingPlane<const D: usize> {
    pub(super) equation: Equation,
    pub(super) bounds: Bounds<D>,
    pub(super) walls: Vec<Equation>,
}

/// The owner of a cutting plane that cuts every cell.
pub(super) const EVERY_CELL: u32 = NONE;

impl<const D: usize> CuttingPlane<D> {
    pub(super) fn new(equation: Equation, bounds: Bounds<D>) -> Self {
        Self { equation, bounds, walls: Vec::new() }
    }

    pub(super) fn across(axis: usize, at: f64, bounds: Bounds<D>) -> Self {
        Self::new(Equation::across(D, axis, at), bounds)
    }
}

/// With some width along every axis.
pub(super) fn thickened<const D: usize>(bounds: Bounds<D>) -> Bounds<D> {
    let longest = bounds.longest_side().max(1e-6 * bounds.largest());
    let margin = |axis: usize| {
        f64::from(bounds.low[axis] == bounds.high[axis]) * if longest > 0.0 { longest / 8.0 } else { 1.0 }
    };
    let low = std::array::from_fn(|axis| bounds.low[axis] - margin(axis));
    Bounds { low, high: std::array::from_fn(|axis| bounds.high[axis] + margin(axis)) }
}

/// A box with some others well inside it.
pub(super) fn around_all<'a, const D: usize>(boxes: impl IntoIterator<Item = &'a Bounds<D>>) -> Bounds<D> {
    let whole = thickened(boxes.into_iter().fold(Bounds::EMPTY, Bounds::join));
    whole.widened(whole.longest_side() / 64.0)
}

/// Hyperplanes that are each to cut all that they meet of the hull of some points.
pub(super) struct Aim<'a, const D: usize> {
    pub(super) points: Vec<&'a Point<D>>,
    pub(super) planes: Vec<Equation>,
}

/// Cutting planes that divide a box.
pub(super) fn partition<const D: usize>(
    kernel: &Kernel<D>,
    aims: &[Aim<'_, D>],
    bounds: Bounds<D>,
) -> Vec<CuttingPlane<D>> {
    let mut cutting_planes = Vec::new();
    let left = aims.iter().map(|aim| (&aim.points, Vec::from_iter(&aim.planes)));
    let mut pending = vec![(Vec::new(), Vec::from_iter(left))];
    while let Some((walls, aims)) = pending.pop() {
        let Some(&equation) = aims.get(aims.len() / 2).and_then(|(_, planes)| planes.first()) else {
            continue;
        };
        let mut halves = [false, true].map(|is_below| {
            let wall = equation.clone().flipped_if(is_below);
            (Vec::from_iter(walls.iter().cloned().chain([wall])), Vec::new())
        });
        for (points, mut planes) in aims {
            planes.retain(|&plane| plane != equation);
            if planes.is_empty() {
                continue;
            }
            let sides = Vec::from_iter(points.iter().map(|point| kernel.side_of_equation(equation, point)));
            // What lies in the hyperplane goes to both sides, as the cell may be on only one.
            let [is_above, is_below] = [Sign::Positive, Sign::Negative].map(|side| sides.contains(&side));
            for (half, is_in) in halves.iter_mut().zip([is_above || !is_below, is_below || !is_above]) {
                half.1.extend(is_in.then(|| (points, planes.clone())));
            }
        }
        pending.extend(halves);
        cutting_planes.push(CuttingPlane { equation: equation.clone(), bounds, walls });
    }
    cutting_planes
}
