//! Telling beforehand that k-d cells would cost more than they save.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::arrangement::UnitId;
use crate::bulk::par;
use crate::model::Model;
use crate::spatial::{Bounds, Tree};

/// A k-d tree costs some time for each unit, which is not repaid by this many units or more with this few facets each.
const MANY_UNITS: usize = 512;
const FEW_FACETS: usize = 12;

/// Little is buried if, of a sample of corners, each is in the boxes of no more than so many units, its own among them.
const SAMPLE: usize = 256;
const SHALLOW: f64 = 2.25;

/// Whether a model is of many small units that hardly overlap. `firsts` has the number of each operand's first facet.
pub(super) fn is_shallow<const D: usize>(
    model: &Model<D>,
    firsts: &[usize],
    unit_of: &[Option<UnitId>],
) -> bool {
    let units = Vec::from_iter(
        (0..unit_of.len()).filter(|&facet| facet == 0 || unit_of[facet] != unit_of[facet - 1]),
    );
    if units.len() < MANY_UNITS || unit_of.len() > FEW_FACETS * units.len() {
        return false;
    }
    let corners = |unit: usize| {
        let (first, end) = (units[unit], units.get(unit + 1).copied().unwrap_or(unit_of.len()));
        let operand = firsts.partition_point(|&other| other <= first) - 1;
        let shape = &model.shapes()[operand];
        let corners = shape.facets.corners_of(first - firsts[operand]..end - firsts[operand]);
        corners.iter().map(|&corner| shape.vertices()[corner as usize])
    };
    let sample =
        (0..units.len()).step_by(units.len() / SAMPLE).map(|unit| Bounds::around(corners(unit).take(1)));
    let sample = Vec::from_iter(sample.filter(|it| it.largest().is_finite()));
    let (tree, held) = (Tree::of_boxes(&sample), AtomicUsize::new(0));
    par::each(units.len(), |unit| {
        let bounds = Bounds::around(corners(unit));
        tree.within(bounds)
            .filter(|it| sample[it.index()].meets(&bounds))
            .for_each(|_| _ = held.fetch_add(1, Relaxed));
    });
    held.into_inner() as f64 <= SHALLOW * sample.len() as f64
}
