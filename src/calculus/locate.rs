//! Finding the cell of a domain that holds a point.

use super::cells::Cells;
use super::domain::Domain;
use crate::algebra::Use;
use crate::bulk::{par, precompiled};
use crate::engine::simplices;
use crate::exact::{Kernel, Point, round_off};
use crate::model::is_in_range;
use crate::overlay::boxes;
use crate::spatial::{Blade, Bounds, Place, Tree, axis_sets};

/// A point is in a solid if it is off it by no more than this share of a cell there, or by what healing may have moved.
const ROUNDING: f64 = 1e-9;

/// The same for a surface or a curve, which mostly stands for a smooth one.
const AFLOAT: f64 = 0.1;

impl<const D: usize> Domain<D> {
    /// For each of some points, a top cell that holds it or has it on its boundary; or `None` if it is outside.
    ///
    /// A point that rounding may have moved off the border is still on it. So is one that is off a surface or a curve by
    /// up to a tenth of a cell.
    pub fn locate(&self, points: impl IntoIterator<Item = impl Into<Place<D>>>) -> Vec<Option<usize>> {
        let points = Vec::from_iter(points.into_iter().map(|point| point.into().into()));
        precompiled!(locate as fn(&Domain<D>, &[[f64; D]]) -> Vec<Option<usize>>)(self, &points)
    }
}

fn locate<const D: usize>(domain: &Domain<D>, points: &[[f64; D]]) -> Vec<Option<usize>> {
    let (cells, top) = (domain.cells(), domain.dimension());
    let boxes = boxes(cells.levels, cells.vertices.iter().map(|&at| Bounds { low: at, high: at }).collect());
    let reach = |bounds: &Bounds<D>| {
        let side = bounds.longest_side();
        side * if top < D { AFLOAT } else { ROUNDING } + round_off(bounds.largest()) + domain.tolerance()
    };
    let tree = Tree::of_boxes(&par::map(boxes[top].len(), |cell| {
        boxes[top][cell].widened(reach(&boxes[top][cell]))
    }));
    let finder = CellFinder { cells, boxes: &boxes, kernel: Kernel::new(Vec::new()) };
    par::map_costly(points.len(), |i| {
        let at = Some(points[i]).filter(|at| at.iter().all(|&x| is_in_range(x)))?;
        let near = crate::bulk::ascending(tree.within(Bounds { low: at, high: at }).map(|cell| cell.index()));
        let within = near.iter().find(|&&cell| top == D && finder.height([top, cell], at).is_some());
        within.copied().or_else(|| {
            let gaps = near
                .iter()
                .filter_map(|&cell| Some((finder.gap([top, cell], at, reach(&boxes[top][cell]))?, cell)));
            gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cell)| cell)
        })
    })
}

struct CellFinder<'a, const D: usize> {
    cells: Cells<'a, D>,
    boxes: &'a [Vec<Bounds<D>>],
    kernel: Kernel<D>,
}

impl<const D: usize> CellFinder<'_, D> {
    /// How far a point is from a cell or its faces, if that is within reach.
    fn gap(&self, [p, cell]: [usize; 2], at: [f64; D], reach: f64) -> Option<f64> {
        if !self.boxes[p][cell].widened(reach).meets(&Bounds { low: at, high: at }) {
            return None;
        }
        let walls = self.cells.levels[..p].last().into_iter().flat_map(|level| &level[cell]);
        let own = (p < D).then(|| self.height([p, cell], at)).flatten().filter(|&height| height <= reach);
        own.or_else(|| walls.filter_map(|wall| self.gap([p - 1, wall.cell()], at, reach)).reduce(f64::min))
    }

    /// How far a point is from a cell, if it is in the largest shadow of that.
    fn height(&self, [p, cell]: [usize; 2], at: [f64; D]) -> Option<f64> {
        let blade = (p < D).then(|| self.cells.blade(p, cell));
        let size = |axes: &usize| blade.as_ref().map(|blade| blade.on(*axes).abs().to_bits());
        let axes = axis_sets::<D>(p).max_by_key(size)?;
        let mut height = f64::INFINITY;
        let mut is_within = false;
        simplices(&self.cells.levels[..p], Use::positive(cell), &mut |ids, _| {
            let corners = smallvec::SmallVec::<[_; 5]>::from_iter(
                ids.iter().map(|id| Point::given(self.cells.vertices[id.index()])),
            );
            if p == 0 || self.kernel.covers(&corners, at, axes) {
                let corners = Vec::from_iter(corners.iter().map(|corner| Place::from(corner.at)));
                height = height
                    .min(Blade::of_simplex(&corners).unit().after(p, &(Place::from(at) - corners[0])).norm());
                is_within = !is_within;
            }
        });
        is_within.then_some(height)
    }
}
