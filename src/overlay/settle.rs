//! Cutting until every cell is a ball, and small enough.
//!
//! Each round cuts only the cells that need it. It ends, as late rounds cut along walls, and those leave convex cells.

use super::backing::{Backing, Uncuttable};
use super::ball::is_a_ball;
use super::carried::{Cell, boxes};
use super::cutting_planes::{CuttingPlane, thickened};
use super::grid::{Stops, exceeds};
use super::opening::Plan;
use super::refine::Cuts;
use crate::bulk::{Lists, ascending, checkpoint, par};
use crate::spatial::{Bounds, Tree};

/// A cell is cut for its many vertices only in so many rounds, as at the tip of a cone that does no good.
const THINNING_ROUNDS: usize = 3;

/// Given some cells and their boxes: the longest side that each may have.
pub(crate) type Limits<'a, const D: usize> = dyn Fn(&Backing<D>, &[(Cell, Bounds<D>)]) -> Vec<f64> + 'a;

/// What the cells that bound no others are to be, besides balls.
pub(crate) struct Goal<'a, const D: usize> {
    /// It cuts first, and later cuts halve its steps.
    pub(crate) grid: Stops<D>,
    pub(crate) limits: &'a Limits<'a, D>,
    pub(crate) most_corners: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Health {
    Ball,
    /// It has a slit, or is no ball though its walls are.
    Holed,
    HoledWall,
}

impl<const D: usize> Backing<D> {
    /// For each dimension, a box that holds each cell.
    pub(crate) fn boxes(&self) -> Vec<Vec<Bounds<D>>> {
        let around = |vertex: usize| Bounds::around(self.point(vertex).enclosure().into_iter());
        boxes(&self.cells.levels, par::map(self.at.len(), around))
    }

    /// The cells that bound no others, but for vertices, each with its box.
    pub(super) fn maximal(&self, boxes: &[Vec<Bounds<D>>]) -> Vec<(Cell, Bounds<D>)> {
        let all = self.cells.maximal().into_iter().enumerate().skip(1);
        all.flat_map(|(p, cells)| Vec::from_iter(cells.iter().map(|cell| ([p, cell], boxes[p][cell]))))
            .collect()
    }

    /// Cuts until every cell is a ball, and the cells have all that they have in common as point sets. Then the homology
    /// of the complex is that of the space.
    pub(crate) fn open(&mut self) -> Result<(), Uncuttable> {
        let grid = Stops::over(&Bounds::around(self.vertices().into_iter()), f64::INFINITY);
        self.settle(&Goal {
            grid,
            limits: &|_, cells| vec![f64::INFINITY; cells.len()],
            most_corners: usize::MAX,
        })
    }

    /// The same, and until a goal is met.
    pub(crate) fn settle(&mut self, goal: &Goal<'_, D>) -> Result<(), Uncuttable> {
        let mut cells = self.maximal(&self.boxes());
        let mut is_too_long =
            too_long(&cells, &(goal.limits)(self, &cells)).into_iter().map(|axes| axes != 0);
        // Cells that touch must be cut together, or a cut through that place would give each a vertex of its own.
        if is_too_long.clone().any(|is| is) && goal.grid.cuts_anything() {
            cells.retain(|_| is_too_long.next() == Some(true) || self.touches.len() > 0);
            self.refine(Cuts { cells, grid: Some(goal.grid.clone()), cutting_planes: Vec::new() })?;
        }
        let mut rounds = [0; 2];
        let (mut order, mut has_halved) = self.next_order(goal, &vec![0; self.cells.top() + 1], rounds);
        if let Some(grid) = Stops::for_a_crowd(&Vec::from_iter(order.cells.iter().map(|it| it.1))) {
            let settled = self.refine(Cuts { grid: Some(grid), cutting_planes: Vec::new(), ..order })?;
            (order, has_halved) = self.next_order(goal, &settled, rounds);
        }
        self.touches = Lists::default();
        while !order.cutting_planes.is_empty() {
            checkpoint();
            rounds = [rounds[0] + 1, rounds[1] + usize::from(!has_halved)];
            let settled = self.refine(order)?;
            (order, has_halved) = self.next_order(goal, &settled, rounds);
        }
        Ok(())
    }

    /// The first so many cells of each dimension were sound before. `rounds` counts all so far, and those in which no
    /// cell was too long. Also returns whether any is.
    fn next_order(&self, goal: &Goal<'_, D>, settled: &[usize], rounds: [usize; 2]) -> (Cuts<D>, bool) {
        let boxes = self.boxes();
        let health = self.health(settled);
        let cells = self.maximal(&boxes);
        let too_long = too_long(&cells, &(goal.limits)(self, &cells));
        let touches = ascending(self.touches.iter());
        let around = |corners: &&[_]| Bounds::around(corners.iter().map(|&id| self.stock.points[id].at));
        let places = Vec::from_iter(touches.iter().map(around));
        let tree = Tree::of_boxes(&places);
        let Goal { grid, most_corners, .. } = goal;
        let cutting_planes = par::map_costly(cells.len(), |i| {
            let ([p, cell], bounds) = cells[i];
            let mut plan = Plan { backing: self, grid, boxes: &boxes, aims: Vec::new(), targets: Vec::new() };
            let near = tree.within(bounds).filter(|touch| places[touch.index()].meets(&bounds));
            near.for_each(|touch| plan.pass_through(touches[touch.index()]));
            let room = thickened(bounds);
            let halve = |axis: usize| {
                Some(CuttingPlane::across(
                    axis,
                    grid.stop_within(axis, [bounds.low[axis], bounds.high[axis]])?,
                    room,
                ))
            };
            let mut cutting_planes =
                Vec::from_iter((0..D).filter(|axis| too_long[i] >> axis & 1 == 1).filter_map(halve));
            let unsound = self.unsound_faces([p, cell], &health);
            if cutting_planes.is_empty() && !unsound.is_empty() {
                for &face in unsound.iter().filter(|&&[q, face]| health[q][face] == Health::Holed) {
                    if self.has_slits(face) {
                        // That may open the faces below it too.
                        plan.close_slits(face, rounds[0]);
                        break;
                    }
                    plan.open([p, cell], face, rounds[0]);
                }
            } else if cutting_planes.is_empty() && cell >= settled[p] && rounds[1] < THINNING_ROUNDS {
                let may_be_large =
                    self.cells.levels[p - 1][cell].len() > 2 * p && *most_corners < self.at.len();
                if may_be_large && self.corners([p, cell]).len() > *most_corners {
                    cutting_planes = plan.thinning([p, cell], room);
                }
            }
            unsound.iter().for_each(|&face| plan.keep_pinches(face));
            cutting_planes.extend(plan.cutting_planes(room));
            // Its holed faces are looked at again, whatever is done now.
            (!cutting_planes.is_empty() || !unsound.is_empty()).then_some(cutting_planes)
        });
        let mut order = Cuts::default();
        for (cell, cutting_planes) in cells
            .into_iter()
            .zip(cutting_planes)
            .filter_map(|(cell, cutting_planes)| Some((cell, cutting_planes?)))
        {
            order.cutting_planes.extend(
                cutting_planes.into_iter().map(|cutting_plane| (cutting_plane, order.cells.len() as u32)),
            );
            order.cells.push(cell);
        }
        (order, too_long.iter().any(|&axes| axes != 0))
    }

    fn health(&self, settled: &[usize]) -> Vec<Vec<Health>> {
        let levels = &self.cells.levels;
        (1..=levels.len()).fold(vec![vec![Health::Ball; self.at.len()]], |mut all, p| {
            all.push(par::map_costly(levels[p - 1].len(), |cell| match &levels[p - 1][cell] {
                _ if cell >= settled[p] && self.has_slits([p, cell]) => Health::Holed,
                walls if walls.iter().any(|wall| all[p - 1][wall.cell()] != Health::Ball) => {
                    Health::HoledWall
                }
                walls if cell >= settled[p] && !is_a_ball(&levels[..p - 1], walls) => Health::Holed,
                _ => Health::Ball,
            }));
            all
        })
    }

    /// Those of a cell that are no balls, or have a wall that is none; from the cell itself down.
    fn unsound_faces(&self, [p, cell]: Cell, health: &[Vec<Health>]) -> Vec<Cell> {
        let mut unsound = Vec::new();
        (1..=p).rev().fold(vec![cell], |mut faces, q| {
            faces.retain(|&face| health[q][face] != Health::Ball);
            unsound.extend(faces.iter().map(|&face| [q, face]));
            ascending(faces.iter().flat_map(|&face| &self.cells.levels[q - 1][face]).map(|wall| wall.cell()))
        });
        unsound
    }
}

/// For each of some cells, a bit for each axis along which it is over its limit.
fn too_long<const D: usize>(cells: &[(Cell, Bounds<D>)], limits: &[f64]) -> Vec<u8> {
    par::map(cells.len(), |i| {
        (0..D).map(|axis| u8::from(exceeds(cells[i].1.sides()[axis], limits[i])) << axis).sum()
    })
}
