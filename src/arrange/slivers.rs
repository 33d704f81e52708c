//! Merging cells that are thinner than the tolerance into their neighbours.

use std::collections::BTreeMap;

use super::bridges::Bridges;
use super::fine::vertices_of;
use super::nest::Partition;
use super::simplices::simplices;
use crate::algebra::Use;
use crate::bulk::{Lists, NONE, Subset, UnionFind, par};
use crate::exact::{Kernel, Point, area_vector, steepest_axis};
use crate::model::{Origin, TUBE_THICKNESS, distance};

/// A facet of a tube counts as this many times larger, so that tubes go before true facets of their
/// own size do. The broad sides of a gap still go before either.
const TUBE_PREFERENCE: f64 = 16.0;

/// The top cells as they were before slivers were merged.
#[derive(Debug)]
pub(super) struct Unmerged {
    /// The cell on each side of each facet, or [`NONE`].
    pub(super) cell_of: Vec<u32>,
    pub(super) cells: usize,
    /// The cells that are not slivers. Each became one finished cell.
    pub(super) anchors: Subset,
    /// The total measure of the slivers.
    pub(super) measure: f64,
    /// The sides of each sliver.
    slivers: Lists<Use>,
}

/// The facets of a complex, for measuring.
pub(super) struct Areas<'a, const D: usize, F> {
    pub(super) kernel: &'a Kernel<D>,
    pub(super) levels: &'a [Lists<Use>],
    pub(super) at: F,
}

impl<const D: usize, F: Fn(usize) -> [f64; D]> Areas<'_, D, F> {
    /// Rounding may flatten a facet, so this allows for it to be an ulp wider.
    pub(super) fn of(&self, facet: usize) -> f64 {
        let (mut vector, mut longest) = ([0.0; D], 0.0);
        simplices(self.levels, Use::positive(facet), &mut |ids, negative| {
            let corners: [_; D] = std::array::from_fn(|i| (self.at)(ids[i].index()));
            vector
                .iter_mut()
                .zip(area_vector(&corners))
                .for_each(|(sum, part)| *sum += if negative { -part } else { part });
            longest = corners.iter().map(|corner| distance(corner, &corners[0])).fold(longest, f64::max);
        });
        distance(&vector, &[0.0; D])
            + self.kernel.ulp() * f64::max(longest, self.kernel.ulp()).powi(D as i32 - 2)
    }

    /// Twice a cell's measure over that of its boundary, which for a slab is its thickness; and that of
    /// its boundary. `None` if it is plainly not under `limit`.
    pub(super) fn thickness(&self, measure: f64, sides: &[Use], limit: f64) -> Option<(f64, f64)> {
        let most = sides.len() as f64 * self.kernel.diameter().powi(D as i32 - 1);
        let area = (2.0 * measure <= limit * most)
            .then(|| sides.iter().map(|side| self.of(side.cell())).sum::<f64>())?;
        Some((2.0 * measure / area, area)).filter(|(thickness, _)| *thickness < limit && limit * area > 0.0)
    }
}

/// Merges each sliver of a partition, whose `cells` have these `measures`, into a neighbour. The
/// broadest facets go first, and none goes that would join two cells that are not slivers.
pub(super) fn merge_slivers<const D: usize>(
    kernel: &Kernel<D>,
    partition: &mut Partition<D>,
    (cells, measures): (&Lists<Use>, &mut Vec<f64>),
    tolerance: f64,
    is_tube: impl Fn(usize) -> bool + Sync,
) -> Option<Unmerged> {
    let (skeleton, outer) = (&partition.skeleton, partition.cells);
    let areas = Areas { kernel, levels: &skeleton.levels, at: |point: usize| skeleton.soup.points[point].at };
    let is_sliver = |cell: usize| {
        let widest = TUBE_THICKNESS * kernel.tube_radius(tolerance);
        let thickness = areas.thickness(measures[cell], &cells[cell], widest);
        thickness.is_some_and(|(thickness, _)| {
            thickness < tolerance || cells[cell].iter().any(|side| is_tube(side.cell()))
        })
    };
    let slivers = par::chunks(outer, 512, |range| {
        Vec::from_iter(range.filter(|&cell| is_sliver(cell)).map(|cell| cell as u32))
    })
    .concat();
    if slivers.is_empty() {
        return None;
    }

    let mut doors = BTreeMap::<[u32; 2], f64>::new();
    for (cell, side) in
        slivers.iter().flat_map(|&cell| cells[cell as usize].iter().map(move |&side| (cell, side)))
    {
        let other = partition.across(side) as u32;
        if other > cell || slivers.binary_search(&other).is_err() {
            *doors.entry([cell, other]).or_default() +=
                areas.of(side.cell()) * if is_tube(side.cell()) { TUBE_PREFERENCE } else { 1.0 };
        }
    }
    let mut doors = Vec::from_iter(doors);
    doors.sort_by(|a, b| b.1.total_cmp(&a.1));
    let doors = Vec::from_iter(doors.into_iter().map(|(pair, _)| pair));
    let anchors = Subset::new(outer + 1, |cell| slivers.binary_search(&(cell as u32)).is_err());
    let mut merged = merge(&anchors, &doors);
    if let Some(doors) =
        (Bridges { partition, cells, anchors: &anchors, merged: &merged }).reorder(&doors, is_tube)
    {
        merged = merge(&anchors, &doors);
    }

    let bounded = anchors.len() as u32 - 1;
    let (measure, mut totals) =
        (slivers.iter().map(|&cell| measures[cell as usize]).sum(), vec![0.0; bounded as usize]);
    merged
        .iter()
        .zip(&*measures)
        .filter(|(cell, _)| **cell != NONE)
        .for_each(|(&cell, measure)| totals[cell as usize] += measure);
    let cell_of = par::map(partition.cell_of.len(), |side| {
        merged.get(partition.cell_of[side] as usize).copied().unwrap_or(NONE)
    });
    (*measures, partition.cells) = (totals, bounded as usize);
    let cell_of = std::mem::replace(&mut partition.cell_of, cell_of);
    Some(Unmerged { cell_of, cells: outer, anchors, measure, slivers: cells.pick(&slivers) })
}

/// The finished cell for each cell, or [`NONE`], when doors between two cells are opened in turn
/// unless that would join two anchors. The outer cell is the last anchor.
fn merge(anchors: &Subset, doors: &[[u32; 2]]) -> Vec<u32> {
    let (outer, first_sliver) = (anchors.members()[anchors.len() - 1], anchors.len() as u32);
    // Slivers are numbered after all the other cells, so a class that has another has it for its root.
    let element = |cell: u32| match anchors.rank(cell as usize) {
        rank if anchors.contains(cell as usize) => rank,
        rank => first_sliver + cell - rank,
    };
    let classes = UnionFind::new(outer as usize + 1);
    for [a, b] in doors.iter().map(|pair| pair.map(element)) {
        if classes.find(a).max(classes.find(b)) >= first_sliver {
            classes.union(a, b);
        }
    }
    let finished =
        |cell: usize| Some(classes.find(element(cell as u32))).filter(|&cell| cell < first_sliver - 1);
    par::map(outer as usize, |cell| finished(cell).unwrap_or(NONE))
}

impl Unmerged {
    pub(super) fn sliver_count(&self) -> usize {
        self.slivers.len()
    }

    /// Whether a facet parted two cells before.
    pub(super) fn separated(&self, facet: usize) -> bool {
        self.cell_of[2 * facet] != self.cell_of[2 * facet + 1]
    }

    /// Each facet that is left, with the origins of those that are gone from just across some slivers.
    /// Those origins are oriented relative to the facet that `whole` gives for it.
    pub(super) fn heirs<const D: usize>(
        &self,
        (points, levels, origins): (&[Point<D>], &[Lists<Use>], &Lists<Origin>),
        normal: impl Fn(usize) -> [f64; D],
        whole: impl Fn(usize) -> Option<usize>,
        tolerance: f64,
    ) -> Vec<(u32, Origin)> {
        let cosine = |a: usize, b: usize| {
            nalgebra::SVector::from(normal(a))
                .normalize()
                .dot(&nalgebra::SVector::from(normal(b)).normalize())
        };
        let extent = |facet: usize| {
            let widen = |all: [[f64; 2]; D], vertex: usize| {
                std::array::from_fn(|a| {
                    [all[a][0].min(points[vertex].at[a]), all[a][1].max(points[vertex].at[a])]
                })
            };
            vertices_of(levels, [facet]).into_iter().fold([[f64::INFINITY, f64::NEG_INFINITY]; D], widen)
        };
        let overlap = |facet: usize, ours: &[[f64; 2]; D], theirs: &[[f64; 2]; D]| {
            let mut broad = (0..D).filter(|&axis| axis != steepest_axis(&normal(facet)));
            broad.all(|a| ours[a][1].min(theirs[a][1]) - ours[a][0].max(theirs[a][0]) > 4.0 * tolerance)
        };
        // Two facets of one sliver face each other if they are opposite, and their boxes overlap.
        let mut facing = BTreeMap::<usize, Vec<usize>>::new();
        for sides in self.slivers.iter() {
            let real = sides.iter().filter(|side| origins[side.cell()].iter().any(|origin| !origin.is_tube));
            let mut real: Vec<_> = real.map(|&side| (side, extent(side.cell()))).collect();
            real.sort_by(|a, b| a.1[0][0].total_cmp(&b.1[0][0]));
            for (i, (a, ours)) in real.iter().enumerate() {
                for (b, theirs) in
                    real[i + 1..].iter().take_while(|(_, theirs)| theirs[0][0] <= ours[0][1] + tolerance)
                {
                    if overlap(a.cell(), ours, theirs)
                        && cosine(a.cell(), b.cell()) * f64::from(a.sign() * b.sign()) < -0.99
                    {
                        [(a, b), (b, a)]
                            .into_iter()
                            .for_each(|(a, b)| facing.entry(a.cell()).or_default().push(b.cell()));
                    }
                }
            }
        }
        let mut heirs = Vec::new();
        for (facet, heir) in facing.keys().filter_map(|&facet| Some((facet, whole(facet)?))) {
            // Each step must overlap the heir itself, or a chain of slivers would lead along the surface.
            let ours = extent(facet);
            let (mut seen, mut pending) = (std::collections::BTreeSet::from([facet]), vec![facet]);
            while let Some(near) = pending.pop() {
                for &gone in facing[&near].iter().filter(|&&other| {
                    seen.insert(other) && whole(other).is_none() && overlap(facet, &ours, &extent(other))
                }) {
                    let turned = |origin: &Origin| {
                        (
                            heir as u32,
                            Origin { reversed: origin.reversed != (cosine(gone, heir) < 0.0), ..*origin },
                        )
                    };
                    heirs.extend(origins[gone].iter().filter(|origin| !origin.is_tube).map(turned));
                    pending.push(gone);
                }
            }
        }
        heirs.sort_unstable();
        heirs.dedup_by_key(|(heir, origin)| (*heir, origin.facet));
        heirs
    }
}
