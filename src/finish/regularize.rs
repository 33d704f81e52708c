//! Dropping what separates nothing, and numbering the rest.

use super::dissolve::Dissolved;
use super::draft::{Draft, volumes};
use super::finished::{Finished, Numbering};
use super::merge::drop_merged_walls;
use super::report::Report;
use crate::algebra::{Closure, renumber};
use crate::bulk::{Job, Loops, Subset, par};
use crate::engine::FacetId;
use crate::exact::PointId;

/// Up to this many times round-off, a face that loses its seams changes no measure that is worth having.
const INVISIBLE: f64 = 2.0;

/// What becomes of a facet that has one cell on both sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Dangling {
    #[default]
    Dropped,
    Kept,
}

/// Slits cancel here, and not before: a cell would leak through them.
pub(crate) fn regularize<const D: usize>(
    dissolved: Dissolved<D>,
    dangling: Dangling,
    job: &Job,
) -> Finished<D> {
    job.begin("regularize");
    let cells = &dissolved.draft.fine.cells;
    let is_dangling = |facet: FacetId| !cells.separates(facet) && dissolved.has(facet);
    let dangling_count = dissolved.dropped + FacetId::count(cells.facet_count(), is_dangling);
    let is_kept =
        |facet: FacetId| (dangling == Dangling::Kept || cells.separates(facet)) && dissolved.has(facet);
    let facets = Subset::new(cells.facet_count(), |facet| is_kept(FacetId::new(facet)));

    let Dissolved { draft, merged, .. } = dissolved;
    let Draft {
        kernel, fine, mut boundaries, mut measures, provenance, added, tolerance, diagnostics, ..
    } = draft;
    let whole = merged.as_ref().map_or(&fine.levels, |merged| &merged.levels);
    if merged.is_some() {
        drop_merged_walls(&mut boundaries, &whole[D - 2]);
    }
    let mut cells = renumber(boundaries, &facets);
    let outer = cells.pop();
    let Closure { kept, mut levels } = Closure::new(whole, fine.points.len(), facets);

    let point = |vertex: usize| fine.points[PointId::new(kept[0].member(vertex))];
    if merged.is_some() && tolerance > INVISIBLE * kernel.round_off() {
        // Faces that were visibly bent have lost their seams, so measure what is left.
        let flattened =
            volumes(&kernel, &par::map(kept[0].len(), point).into(), &levels, &cells, cells.len());
        measures.iter_mut().zip(flattened).filter(|(_, new)| *new > 0.0).for_each(|(old, new)| *old = new);
    }
    levels.push(cells);
    let coordinates = par::map(kept[0].len(), |vertex| point(vertex).at);

    let mut report = Report {
        tolerance,
        diagnostics,
        dangling: dangling_count,
        slivers: fine.sliver_count(),
        lost: 0,
        is_drastic: false,
        widest_change: 0.0,
        closed_holes: 0,
        precision: None,
    };
    report.judge(&kernel, provenance.input_count(), measures.iter().sum(), fine.unmerged.as_ref());
    let numbering = Numbering { wholes: merged.unwrap_or_default().wholes, kept };
    Finished { kernel, fine, numbering, coordinates, measures, levels, outer, provenance, added, report }
}
