//! Merging cells that are thinner than the tolerance into their neighbours.

use std::collections::BTreeMap;

use super::fine::vertices_of;
use super::nest::Partition;
use super::simplices::simplices;
use crate::algebra::Use;
use crate::bulk::{Lists, NONE, Subset, UnionFind, par};
use crate::exact::{Kernel, Point, area_vector, steepest_axis};
use crate::model::{Origin, distance};

/// The top cells as they were before slivers were merged.
#[derive(Debug)]
pub(super) struct Unmerged {
    /// The cell on each side of each facet, or [`NONE`].
    pub(super) cell_of: Vec<u32>,
    pub(super) cells: usize,
    /// The cells that are not slivers. Each became one finished cell.
    pub(super) anchors: Subset,
    /// The total measure of the slivers, and their greatest thickness.
    pub(super) measure: f64,
    pub(super) thickest: f64,
    /// The sides of each sliver.
    pub(super) slivers: Lists<Use>,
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

/// The cells of a partition, which have these `measures`, that are thinner than the tolerance.
pub(super) fn find_slivers<const D: usize>(
    kernel: &Kernel<D>,
    partition: &Partition<D>,
    (cells, measures): (&Lists<Use>, &[f64]),
    tolerance: f64,
) -> Vec<u32> {
    // Slivers are told by their measures, so those must not underflow.
    if tolerance == 0.0 || tolerance.max(kernel.ulp()).powi(D as i32) < f64::MIN_POSITIVE {
        return Vec::new();
    }
    let skeleton = &partition.skeleton;
    let areas = Areas { kernel, levels: &skeleton.levels, at: |point: usize| skeleton.soup.points[point].at };
    let is_sliver = |&cell: &usize| areas.thickness(measures[cell], &cells[cell], tolerance).is_some();
    par::concat(par::chunks(partition.cells, 512, |range| {
        range.filter(is_sliver).map(|cell| cell as u32).collect()
    }))
}

/// Merges each of some slivers into a neighbour. The broadest facets go first, and none goes that would
/// join two cells that are not slivers.
pub(super) fn merge_slivers<const D: usize>(
    kernel: &Kernel<D>,
    partition: &mut Partition<D>,
    (cells, measures): (&Lists<Use>, &mut Vec<f64>),
    slivers: &[u32],
) -> Unmerged {
    let (skeleton, outer) = (&partition.skeleton, partition.cells);
    let areas = Areas { kernel, levels: &skeleton.levels, at: |point: usize| skeleton.soup.points[point].at };
    let thickness =
        |&cell: &u32| areas.thickness(measures[cell as usize], &cells[cell as usize], f64::INFINITY);
    let thickest = slivers.iter().filter_map(thickness).fold(0.0, |most, (thickness, _)| thickness.max(most));

    let mut doors = BTreeMap::<[u32; 2], f64>::new();
    for (cell, side) in
        slivers.iter().flat_map(|&cell| cells[cell as usize].iter().map(move |&side| (cell, side)))
    {
        let other = partition.across(side) as u32;
        if other > cell || slivers.binary_search(&other).is_err() {
            *doors.entry([cell, other]).or_default() += areas.of(side.cell());
        }
    }
    let mut doors = Vec::from_iter(doors);
    doors.sort_by(|a, b| b.1.total_cmp(&a.1));
    let doors = Vec::from_iter(doors.into_iter().map(|(pair, _)| pair));
    let anchors = Subset::new(outer + 1, |cell| slivers.binary_search(&(cell as u32)).is_err());
    let merged = merge(&anchors, &doors);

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
    Unmerged { cell_of, cells: outer, anchors, measure, thickest, slivers: cells.pick(slivers) }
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
            let real = sides.iter().filter(|side| !origins[side.cell()].is_empty());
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
                    heirs.extend(origins[gone].iter().map(turned));
                    pending.push(gone);
                }
            }
        }
        heirs.sort_unstable();
        heirs.dedup_by_key(|(heir, origin)| (*heir, origin.facet));
        heirs
    }
}
