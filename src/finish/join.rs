//! Joining the finished top cells within a solid, and those outside it.

use super::draft::Draft;
use super::finished::Finished;
use crate::bulk::Subset;
use crate::engine::Slits;

/// A draft with a cell for each connected part of a solid and of the rest, and those that are of the solid.
pub(crate) fn join<const D: usize>(whole: Finished<D>, solid: &Subset) -> (Draft<D>, Subset) {
    let Finished { kernel, mut fine, measures: parts, provenance, added, report, .. } = whole;
    let cells = &fine.cells;
    let is_inside = |place: usize| place < cells.count() && solid.contains(place);
    let classes = cells.regions(0, |cell| is_inside(cells.place(cell))).classes::<usize>();
    let mut measures = vec![0.0; classes.len()];
    parts.iter().enumerate().for_each(|(cell, measure)| measures[classes.of(cell)] += measure);
    let outer = classes.of(cells.count());
    measures.remove(outer);
    let solid =
        Subset::new(measures.len(), |cell| is_inside(classes.first(cell + usize::from(cell >= outer))));

    fine.cells = cells.joined(&classes);
    fine.is_pared = true;
    let boundaries = fine.cells.boundaries(Slits::Dropped);
    let (tolerance, diagnostics) = (report.tolerance, report.diagnostics);
    (Draft { kernel, fine, boundaries, measures, provenance, added, tolerance, diagnostics }, solid)
}
