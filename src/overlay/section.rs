//! What hyperplanes cut from a backing.

use super::backing::{Backing, Uncuttable};
use super::carried::{Carried, Joined};
use super::cutting_planes::{CuttingPlane, EVERY_CELL, around_all};
use super::refine::Cuts;
use crate::algebra::{Use, cancel, vertices_of};
use crate::bulk::{Lists, Subset, par};
use crate::exact::Equation;
use crate::spatial::{Slab, Vector};

/// The cells in a hyperplane, and the nearest coordinates of their vertices.
type SectionCells<const D: usize> = (Carried, Vec<[f64; D]>);

impl<const D: usize> Backing<D> {
    /// For each of some hyperplanes, the cells in it. Each is a connected
    /// part of what its carrier has there. Those of `D - 1` dimensions have the canonical orientation.
    ///
    /// A bent face that lies nearly in a hyperplane may cross it in a zigzag. So parts stay apart unless they are
    /// flat together, to within a margin.
    pub(crate) fn sections(
        mut self,
        planes: &[Equation],
        margin: f64,
    ) -> Result<Vec<SectionCells<D>>, Uncuttable> {
        let cells = self.maximal(&self.boxes());
        if !cells.is_empty() {
            let bounds = around_all(cells.iter().map(|(_, own)| own));
            let cutting_planes =
                planes.iter().map(|plane| (CuttingPlane::new(plane.clone(), bounds), EVERY_CELL));
            self.refine(Cuts { cells, grid: None, cutting_planes: cutting_planes.collect() })?;
        }
        let names = std::sync::Arc::make_mut(&mut self.stock).name(planes.to_vec())?;
        let Self { stock, cells: Carried { levels, .. }, .. } = &self;
        let section = |i: usize| {
            let hyperplane = stock.kernel.hyperplane(names[i]);
            let on_it = Subset::new(self.at.len(), |vertex| {
                stock.kernel.side(&hyperplane, self.point(vertex)).is_zero()
            });
            let kept = levels.iter().fold(vec![on_it], |mut kept, level| {
                let below = &kept[kept.len() - 1];
                kept.push(Subset::new(level.len(), |cell| {
                    level[cell].iter().all(|wall| below.contains(wall.cell()))
                }));
                kept
            });
            let parts = self.cells.only(&kept);
            let are_flat = |p: usize, both: &[Use; 2]| {
                let corners = vertices_of::<usize>(&parts.levels[..p], both.map(Use::cell));
                let places =
                    corners.iter().map(|&corner| Vector::from(self.point(kept[0].member(corner)).at));
                Slab::through(places.clone(), p).holds(places, margin)
            };
            let Joined { mut cells, vertices, .. } = parts.joined(&|p, _, joints| {
                par::map(joints.len(), |wall| joints[wall].filter(|both| p + 1 >= D || are_flat(p, both)))
            });
            for level in &mut cells.levels {
                *level = Lists::build(level.len(), |cell, walls| walls.extend(cancel(&level[cell])));
            }
            (cells, vertices.iter().map(|vertex| self.point(kept[0].member(vertex)).at).collect())
        };
        Ok(par::chunks(planes.len(), 1, |some| some.map(section).next()).into_iter().flatten().collect())
    }
}
