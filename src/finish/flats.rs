//! Merging neighbouring cells that lie in one flat, whatever input they came from.

use smallvec::SmallVec;

use super::dissolve::Dissolved;
use super::finished::Finished;
use super::merge::{Coarsened, Joints, merge_down};
use super::regularize::Dangling;
use crate::algebra::{Use, vertices_of};
use crate::bulk::{Id, Lists, Loops, Marks, par};
use crate::engine::FacetId;
use crate::exact::{Kernel, Point, PointId};
use crate::model::Origin;
use crate::spatial::{Vector, flat_groups};

/// What becomes of neighbouring facets that lie in one hyperplane, between the same cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Coplanar {
    #[default]
    Apart,
    Merged,
}

pub(crate) fn merge_faces<const D: usize>(
    mut dissolved: Dissolved<D>,
    coplanar: Coplanar,
    dangling: Dangling,
) -> Dissolved<D> {
    if coplanar == Coplanar::Apart {
        return dissolved;
    }
    let draft = &dissolved.draft;
    let fine = &draft.fine;
    let is_kept =
        |facet: FacetId| dissolved.has(facet) && (dangling == Dangling::Kept || fine.cells.separates(facet));
    let flats = Flats {
        kernel: &draft.kernel,
        tolerance: draft.tolerance,
        levels: dissolved.levels(),
        point: &|vertex| &fine.points[PointId::new(vertex)],
    };
    let mut merged = flats.merge(fine.points.len(), FacetId::table(fine.facet_count(), is_kept).into_inner());
    let dropped = FacetId::count(fine.facet_count(), |facet| dissolved.has(facet) && !is_kept(facet));

    let parts = FacetId::all(fine.facet_count())
        .zip(&merged.wholes[D - 2])
        .filter(|(part, whole)| part.index() != whole.cell());
    let successors = Vec::from_iter(parts.flat_map(|(part, &whole)| {
        let turned =
            move |origin: &Origin| Origin { reversed: origin.reversed != whole.is_negative(), ..*origin };
        draft.provenance.origins()[part].iter().map(move |origin| (FacetId::of(whole), turned(origin)))
    }));
    dissolved.draft.provenance.bequeath(successors);
    dissolved.dropped = dropped;

    for (wholes, earlier) in
        merged.wholes.iter_mut().zip(dissolved.merged.iter().flat_map(|merged| &merged.wholes))
    {
        *wholes = par::map(earlier.len(), |cell| {
            wholes[earlier[cell].cell()].negated_if(earlier[cell].is_negative())
        });
    }
    Dissolved { merged: Some(merged), ..dissolved }
}

impl<const D: usize> Finished<D> {
    /// Some of the finished facets, merged as if there were no others.
    pub(crate) fn merge_flat(&self, is_wanted: Vec<bool>) -> Coarsened {
        let flats = Flats {
            kernel: &self.kernel,
            tolerance: self.report.tolerance,
            levels: &self.levels[..D - 1],
            point: &|vertex| self.point(vertex),
        };
        flats.merge(self.count(0), is_wanted)
    }
}

/// Some cells up to the facets.
struct Flats<'a, const D: usize> {
    kernel: &'a Kernel<D>,
    tolerance: f64,
    levels: &'a [Lists<Use>],
    point: &'a (dyn Fn(usize) -> &'a Point<D> + Sync),
}

impl<const D: usize> Flats<'_, D> {
    fn merge(&self, vertices: usize, is_live: Vec<bool>) -> Coarsened {
        merge_down(self.levels, vertices, (is_live, &|_, _| false), &|p, _, _, joints| {
            let cells = &self.levels[p - 1];
            let is_joined = Marks::new(cells.len());
            par::each(joints.len(), |wall| {
                joints[wall].iter().flatten().for_each(|cell| is_joined.mark(cell.cell()))
            });
            let corners = Lists::build(cells.len(), |cell, corners| {
                if is_joined.has(cell) {
                    corners.extend(vertices_of::<usize>(&self.levels[..p], [cell]));
                }
            });
            if !self.kernel.can_measure(self.tolerance) {
                return self.exactly_flat(p, &corners, &joints);
            }
            let groups = self.groups(p, &corners, &joints);
            par::map(joints.len(), |wall| joints[wall].filter(|[a, b]| groups[a.cell()] == groups[b.cell()]))
        })
    }

    fn exactly_flat(&self, p: usize, corners: &Lists<usize>, joints: &Joints) -> Joints {
        let basis = |cell: usize| {
            let points = corners[cell].iter().map(|&corner| (self.point)(corner));
            SmallVec::<[_; 4]>::from_iter(self.kernel.independent(points).take(p + 2))
        };
        let bases = par::map_costly(corners.len(), basis);
        // Dissolving a seam may have left a cell bent, or with all its corners in a lower flat.
        let is_flat = |cells: &[Use; 2]| {
            cells.iter().all(|cell| bases[cell.cell()].len() == p + 1)
                && self
                    .kernel
                    .independent(cells.iter().flat_map(|cell| &bases[cell.cell()]).copied())
                    .nth(p + 1)
                    .is_none()
        };
        par::map_costly(joints.len(), |wall| joints[wall].filter(is_flat))
    }

    fn groups(&self, p: usize, corners: &Lists<usize>, joints: &Joints) -> Vec<u32> {
        let places = |cell: usize| corners[cell].iter().map(|&corner| Vector::from((self.point)(corner).at));
        let seeds = Vec::from_iter((0..corners.len()).filter(|&cell| !corners[cell].is_empty()));
        flat_groups((corners.len(), seeds), (p, self.tolerance), &places, |cell| {
            self.levels[p - 1][cell].iter().filter_map(|wall| joints[wall.cell()]).flatten().map(Use::cell)
        })
    }
}
