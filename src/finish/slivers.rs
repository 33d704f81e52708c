//! Merging cells that are thinner than the tolerance into their neighbours.

use std::collections::BTreeMap;

use super::areas::{Areas, CELLS_A_TASK};
use super::draft::Draft;
use super::fine::Unmerged;
use crate::bulk::{Reorder, Subset, UnionFind, par};
use crate::engine::{CellId, Slits};
use crate::exact::PointId;

/// The broadest doors are opened first, and none that would join two cells that are not slivers.
pub(crate) fn merge_slivers<const D: usize>(mut draft: Draft<D>) -> Draft<D> {
    let Draft { kernel, fine, boundaries, measures, tolerance, .. } = &draft;
    // Slivers are told by their measures, so those must not underflow.
    if *tolerance == 0.0 || tolerance.max(kernel.ulp()).powi(D as i32) < f64::MIN_POSITIVE {
        return draft;
    }
    let areas =
        Areas { kernel, levels: &fine.levels, at: |point: usize| fine.points[PointId::new(point)].at };
    let thickness = |cell: usize| areas.thickness(measures[cell], &boundaries[cell], *tolerance);
    let slivers: Vec<u32> = par::concat(par::chunks(measures.len(), CELLS_A_TASK, |cells| {
        cells.filter(|&cell| thickness(cell).is_some()).map(|cell| cell as u32).collect()
    }));
    if slivers.is_empty() {
        return draft;
    }
    let thin = || slivers.iter().map(|&cell| cell as usize);
    let thick = Subset::new(boundaries.len(), |cell| slivers.binary_search(&(cell as u32)).is_err());

    let mut doors = BTreeMap::<[usize; 2], f64>::new();
    for (cell, side) in thin().flat_map(|cell| boundaries[cell].iter().map(move |&side| (cell, side))) {
        let other = fine.cells.place(fine.cells.facing(-side));
        if other > cell || thick.contains(other) {
            *doors.entry([cell, other]).or_default() += areas.of(side.cell());
        }
    }
    let mut doors = Vec::from_iter(doors);
    doors.order_by(|a, b| b.1.total_cmp(&a.1));
    let merged = merge(&thick, &Vec::from_iter(doors.into_iter().map(|(pair, _)| pair)));

    let mut totals = vec![0.0; thick.len() - 1];
    for (cell, measure) in
        merged.iter().zip(measures).filter_map(|(cell, measure)| Some((cell.bounded()?, measure)))
    {
        totals[cell] += measure;
    }
    let measure = thin().map(|cell| measures[cell]).sum();
    let thickest = thin().filter_map(thickness).fold(0.0, |most, (thickness, _)| thickness.max(most));
    let slivers = boundaries.pick(&slivers);
    let cells = fine.cells.merged(totals.len(), |cell| merged[cell]);
    draft.boundaries = cells.boundaries(Slits::Dropped);
    draft.measures = totals;
    let cells = std::mem::replace(&mut draft.fine.cells, cells);
    draft.fine.unmerged = Some(Unmerged { cells, thick, measure, thickest, slivers });
    draft
}

/// What each bounded cell becomes, when doors between two cells are opened in turn unless that would join
/// two thick ones. The outer cell is the last of those.
fn merge(thick: &Subset, doors: &[[usize; 2]]) -> Vec<CellId> {
    let outer = thick.member(thick.len() - 1);
    // Slivers are numbered after all the other cells, so a class that has another has it for its root.
    let first_sliver = thick.len();
    let element = |cell: usize| match thick.rank(cell) as usize {
        rank if thick.contains(cell) => rank,
        rank => first_sliver + cell - rank,
    };
    let classes = UnionFind::new(outer + 1);
    for [a, b] in doors.iter().map(|pair| pair.map(element)) {
        if classes.find(a).max(classes.find(b)) >= first_sliver {
            classes.union(a, b);
        }
    }
    par::map(outer, |cell| match classes.find(element(cell)) {
        root if root < element(outer) => CellId::new(root),
        _ => CellId::OUTER,
    })
}
