//! From a backing that has been cut to cells for a user: with no seams, and no slivers.

use super::agglomerate::Groups;
use super::backing::Backing;
use super::carried::{Carried, FaceTest, Joined, boxes};
use super::grid::exceeds;
use super::non_manifold::spare_touches;
use super::settle::Limits;
use crate::algebra::{Use, vertices_of};
use crate::bulk::{Lists, Marks, Subset, par};
use crate::spatial::Bounds;

/// The cells that a backing is of.
#[derive(Clone, Copy)]
pub(crate) struct CoarseCells<'a, const D: usize> {
    pub(crate) vertices: &'a [[f64; D]],
    pub(crate) levels: &'a [Lists<Use>],
}

/// For each dimension, a bit for each axis along which each cell has no extent.
fn fixed_axes<const D: usize>(CoarseCells { vertices, levels }: CoarseCells<'_, D>) -> Vec<Vec<u8>> {
    let all = boxes(levels, par::map(vertices.len(), |i| Bounds { low: vertices[i], high: vertices[i] }));
    let bits =
        |bounds: &Bounds<D>| (0..D).map(|axis| u8::from(bounds.low[axis] == bounds.high[axis]) << axis).sum();
    all.iter().map(|boxes| par::map(boxes.len(), |cell| bits(&boxes[cell]))).collect()
}

impl<const D: usize> Backing<D> {
    /// Joins its cells wherever that leaves balls within their limits: across seams, and the small ones to neighbours.
    pub(crate) fn coarsened(
        &self,
        coarse: CoarseCells<'_, D>,
        limits: &Limits<'_, D>,
        most_corners: usize,
    ) -> Joined {
        let Carried { levels, carriers } = &self.cells;
        let vertices = self.vertices();
        let boxes = self.boxes();
        let maximal = self.maximal(&boxes);
        let mut limit = Vec::from_iter(boxes.iter().map(|boxes| vec![None; boxes.len()]));
        maximal
            .iter()
            .zip(limits(self, &maximal))
            .for_each(|(([p, cell], _), size)| limit[*p][*cell] = Some(size));
        let pinned = self.pinned(coarse);
        let [ours, theirs] = [CoarseCells { vertices: &vertices, levels }, coarse].map(fixed_axes);

        self.cells.joined(&|p, is_live, joints| {
            // Cells in one of a higher dimension are flat together if the same hyperplanes across axes have made them.
            let is_flat = |[a, b]: &[Use; 2]| {
                let [q, whole] = carriers[p][a.cell()].cell();
                let [a, b] = [a, b].map(|cell| ours[p][cell.cell()]);
                p == q || (a == b && (a & !theirs[q][whole]).count_ones() as usize >= q - p)
            };
            let is_pinned = |wall: usize| p < D && pinned[p - 1].contains(wall);
            let mut doors =
                par::map(joints.len(), |wall| joints[wall].filter(|it| is_flat(it) && !is_pinned(wall)));
            if p < levels.len() {
                spare_touches(&levels[..p], vertices.len(), is_live, &mut doors);
            }
            let is_a_seam = |wall: usize| {
                !carriers[p - 1][wall].is_cut
                    || joints[wall].is_some_and(|[a, _]| limit[p][a.cell()].is_none())
            };
            let fits = |members: &[u32], walls: &[Use]| {
                let cells = || members.iter().map(|&cell| cell as usize);
                cells().filter_map(|cell| limit[p][cell]).reduce(f64::min).is_none_or(|size| {
                    let bounds = cells().fold(Bounds::EMPTY, |all, cell| all.join(&boxes[p][cell]));
                    !bounds.sides().into_iter().any(|side| exceeds(side, size))
                        && vertices_of::<usize>(&levels[..p - 1], walls.iter().map(|it| it.cell())).len()
                            <= most_corners
                })
            };
            let mut groups = Groups::new(&levels[..p], doors);
            groups.gather(&is_a_seam, &fits);
            if p == levels.len() {
                groups.absorb_small(&vertices, &|cell| limit[p][cell].unwrap_or(f64::INFINITY), most_corners);
            }
            groups.into_joints()
        })
    }

    /// For each dimension below the facets, the cells that reach a place where coarse cells touch without a common face.
    /// Joining across those could hide that again.
    fn pinned(&self, coarse: CoarseCells<'_, D>) -> Vec<Subset> {
        let Carried { levels, carriers } = &self.cells;
        let faces = FaceTest::new(coarse.levels, coarse.vertices.len());
        let pins = Marks::new(self.at.len());
        for p in (1..=levels.len().min(D - 1)).filter(|_| self.is_embedded) {
            par::each(levels[p - 1].len(), |cell| {
                let own = carriers[p][cell].cell();
                let walls = levels[p - 1][cell].iter().map(|wall| wall.cell());
                let foreign =
                    walls.filter(|&wall| own[0] < D && !faces.has(own, carriers[p - 1][wall].cell()));
                foreign.flat_map(|wall| self.corners([p - 1, wall])).for_each(|vertex| pins.mark(vertex));
            });
        }
        levels.iter().take(D - 2).fold(vec![pins.subset()], |mut all, level| {
            let below = &all[all.len() - 1];
            all.push(Subset::new(level.len(), |cell| {
                level[cell].iter().any(|wall| below.contains(wall.cell()))
            }));
            all
        })
    }
}
