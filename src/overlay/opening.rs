//! Proposing cutting planes for a cell that is no ball, or has too many vertices.

use super::backing::Backing;
use super::ball::{ridges, shells};
use super::carried::Cell;
use super::cutting_planes::{Aim, CuttingPlane, partition};
use super::grid::Stops;
use crate::bulk::Reorder;
use crate::exact::{AffineBasis, Equation, Point, PointId, Sign};
use crate::spatial::{Bounds, Vector};

/// A cell with no more walls than this is cut along them, and any other is first halved.
const FEW_WALLS: usize = 24;

/// After so many rounds a cell that is no ball is cut at its notches, however many walls it has; and after so many, only
/// along its walls. Above three dimensions it is cut at its notches at once, as a slanted hole outlasts many halvings.
const HALVING_ROUNDS: usize = 8;
pub(super) const NOTCH_ROUNDS: usize = 100;

/// A cell with too many vertices is cut into parts with no more edges than this.
const EDGES_A_PART: usize = 96;

/// A cut across one axis opens a hole that is at least this share as long along that as along any.
const BROAD: f64 = 0.5;

/// What is to be done to a cell that bounds no other.
pub(super) struct Plan<'a, const D: usize> {
    pub(super) backing: &'a Backing<D>,
    pub(super) grid: &'a Stops<D>,
    /// For each dimension, the box round each cell.
    pub(super) boxes: &'a [Vec<Bounds<D>>],
    pub(super) aims: Vec<Aim<'a, D>>,
    /// Boxes that are each to be cut near the middle.
    pub(super) targets: Vec<Bounds<D>>,
}

pub(super) fn longest<const D: usize>(bounds: &Bounds<D>) -> usize {
    Vector::from(bounds.sides()).imax()
}

impl<'a, const D: usize> Plan<'a, D> {
    pub(super) fn flat(&self, cell: Cell) -> Option<AffineBasis<'a, D>> {
        AffineBasis::new(&self.backing.stock.kernel, &self.backing.points(cell), cell[0])
    }

    fn middle_of(&self, bounds: &Bounds<D>) -> Option<(usize, f64)> {
        let axis = longest(bounds);
        Some((axis, self.grid.stop_within(axis, [bounds.low[axis], bounds.high[axis]])?))
    }

    /// Makes cells of a convex set, wherever it lies.
    pub(super) fn pass_through(&mut self, corners: &[PointId]) {
        let stock = &self.backing.stock;
        let points = Vec::from_iter(corners.iter().map(|&id| &stock.points[id]));
        let rank = stock.kernel.independent(points.iter().copied()).count() - 1;
        // A vertex cannot lie alone in an edge.
        let corners = points.chunks(1).filter(|_| rank > 1).map(|corner| (corner, 0));
        for (points, rank) in [(&points[..], rank)].into_iter().chain(corners) {
            let flat = AffineBasis::new(&stock.kernel, points, rank);
            self.aims
                .extend(flat.map(|flat| Aim { points: points.to_vec(), planes: flat.equations().collect() }));
        }
    }

    /// Cuts along a hyperplane, at least where that meets a face.
    pub(super) fn cut_at(&mut self, face: Cell, plane: Equation) {
        self.aims.push(Aim { points: self.backing.points(face), planes: vec![plane] });
    }

    /// For a face of the whole that is no ball, though its walls are. Halving is quick, and leaves good cells, but may never
    /// reach a place where the face touches itself. So in late rounds it is cut along a wall too, which ends in convex cells.
    pub(super) fn open(&mut self, whole: Cell, [p, cell]: Cell, round: usize) {
        let levels = &self.backing.cells.levels;
        let walls = &levels[p - 1][cell];
        let mut around = vec![Bounds::EMPTY; walls.len()];
        for (wall, shell) in walls.iter().zip(shells(&ridges(&levels[p - 2], walls), walls.len())) {
            around[shell] = around[shell].join(&self.boxes[p - 1][wall.cell()]);
        }
        around.retain(|shell| shell.low[0] <= shell.high[0]);
        around.order_by(|a, b| a.sides().iter().sum::<f64>().total_cmp(&b.sides().iter().sum()));
        if around.len() > 1 || walls.len() <= FEW_WALLS {
            around.pop();
        }
        around.retain(|target| self.middle_of(target).is_some());
        if around.is_empty() || round >= HALVING_ROUNDS || D > 3 {
            // Walls that are bent by round-off would leave slivers between their hyperplanes, with holes of their own.
            if let Some(plane) =
                (round < NOTCH_ROUNDS).then(|| self.backing.through_a_notch([p, cell], round)).flatten()
            {
                return self.cut_at([p, cell], plane);
            }
            // A wall of the whole is best, as that has one reflex wall less afterwards.
            let of_the_whole = (whole != [p, cell]).then(|| self.reflex(whole, [p, cell])).flatten();
            if let Some(plane) = of_the_whole.or_else(|| self.reflex([p, cell], [p, cell])) {
                self.cut_at([p, cell], plane);
            }
        }
        self.targets.extend(around);
    }

    /// The hyperplane of a wall of a cell that is at the rim of a face of it, and passes through that. A face has one of its
    /// own unless it is convex.
    fn reflex(&self, [p, cell]: Cell, face: Cell) -> Option<Equation> {
        let (flat, corners) = (self.flat([p, cell])?, self.backing.corners(face));
        let is_shared = |corner: &usize| corners.binary_search(corner).is_ok();
        let is_at_it =
            |&wall: &Cell| self.backing.corners(wall).into_iter().filter(is_shared).count() >= face[0];
        let walls = self.backing.cells.levels[p - 1][cell].iter().map(|wall| [p - 1, wall.cell()]);
        let walls = Vec::from_iter(walls.filter(is_at_it).filter_map(|wall| self.flat(wall)));
        let through = |side: &dyn Fn(&AffineBasis<'a, D>, &'a Point<D>) -> Option<Sign>| {
            let passes = |wall: &&AffineBasis<'a, D>| {
                let reaches =
                    |sign| corners.iter().any(|&it| side(wall, self.backing.point(it)) == Some(sign));
                reaches(Sign::Positive) && reaches(Sign::Negative)
            };
            walls.iter().filter(passes).find_map(|wall| wall.across(&flat))
        };
        let exactly = || through(&|wall, point| Some(wall.side(&flat, point)));
        through(&|wall, point| wall.plain_side(&flat, point)).or_else(|| (face == [p, cell]).then(exactly)?)
    }

    /// Two trees of cuts that each divide a box: one through its targets, and one through its aims.
    pub(super) fn cutting_planes(self, bounds: Bounds<D>) -> Vec<CuttingPlane<D>> {
        let mut cutting_planes = self.tree(bounds, self.targets.clone(), &|targets| {
            let all = targets.iter().fold(Bounds::EMPTY, Bounds::join);
            let axis = longest(&all);
            targets.order_by(|a, b| a.low[axis].total_cmp(&b.low[axis]));
            let (axis, stop) = self.middle_of(targets.get(targets.len() / 2)?)?;
            let is_opened = |it: &Bounds<D>| {
                it.low[axis] < stop
                    && stop < it.high[axis]
                    && it.sides()[axis] >= BROAD * it.sides()[longest(it)]
            };
            targets.retain(|target| !is_opened(target));
            Some((axis, stop))
        });
        cutting_planes.extend(partition(&self.backing.stock.kernel, &self.aims, bounds));
        cutting_planes
    }

    /// A tree of cuts that shares out the edges of a cell.
    pub(super) fn thinning(&self, [p, cell]: Cell, bounds: Bounds<D>) -> Vec<CuttingPlane<D>> {
        let middle = |edge: usize| self.boxes[1][edge].middle();
        let edges = crate::algebra::vertices_of(&self.backing.cells.levels[1..p], [cell]);
        self.tree(bounds, edges.into_iter().map(middle).collect(), &|middles| {
            let all = middles.iter().fold(Bounds::EMPTY, Bounds::join);
            self.middle_of(&all).filter(|_| middles.len() > EDGES_A_PART)
        })
    }

    /// Divides a box, and some things in it, for as long as `choose` gives an axis and a place on it.
    fn tree(
        &self,
        bounds: Bounds<D>,
        things: Vec<Bounds<D>>,
        choose: &Chooser<'_, D>,
    ) -> Vec<CuttingPlane<D>> {
        let mut cutting_planes = Vec::new();
        let mut pending = vec![(bounds, things)];
        while let Some((bounds, mut things)) = pending.pop() {
            let Some((axis, stop)) = choose(&mut things) else { continue };
            if stop <= bounds.low[axis] || bounds.high[axis] <= stop {
                continue;
            }
            cutting_planes.push(CuttingPlane::across(axis, stop, bounds));
            let [mut lower, mut upper] = [bounds; 2];
            (lower.high[axis], upper.low[axis]) = (stop, stop);
            let (below, above) = things.into_iter().partition(|it| it.low[axis] + it.high[axis] < 2.0 * stop);
            pending.extend([(lower, below), (upper, above)]);
        }
        cutting_planes
    }
}

type Chooser<'a, const D: usize> = dyn Fn(&mut Vec<Bounds<D>>) -> Option<(usize, f64)> + 'a;
