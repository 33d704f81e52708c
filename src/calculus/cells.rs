//! The size, place and orientation of each cell.

use smallvec::SmallVec;

use super::error::CalculusError;
use crate::algebra::{Use, apex};
use crate::bulk::{Lists, par};
use crate::engine::simplices;
use crate::exact::PointId;
use crate::overlay::is_a_ball;
use crate::spatial::{Blade, Moments};
use crate::spatial::{Place, Vector};

/// The geometry of an arrangement or a domain.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cells<'a, const D: usize> {
    pub(super) vertices: &'a [[f64; D]],
    /// `levels[p - 1]` has the walls of each `p`-cell.
    pub(super) levels: &'a [Lists<Use>],
    /// Whether they are [simplices in order](are_simplices), which need no search for their faces.
    pub(super) are_simplices: bool,
}

/// Whether wall `k` of each `p`-cell leaves out its corner `p - k`, and has the sign that goes with that. Only a top cell
/// may be turned over, and the others are in lexicographic order.
pub(super) fn are_simplices(levels: &[Lists<Use>]) -> bool {
    let is_in_order = |p: usize, cell: usize| {
        let (walls, is_top) = (&levels[p - 1][cell], p == levels.len());
        let ridge = |k: usize, l: usize| levels[p - 2].items()[p * walls[k].cell() + l].cell();
        walls.len() == p + 1
            && walls.array_windows().all(|[a, b]| a.is_negative() != b.is_negative())
            && (!walls[p].is_negative() || (is_top && p > 1))
            && (is_top || cell == 0 || levels[p - 1][cell - 1] < *walls)
            && (p == 1 || (1..=p).all(|l| (0..l).all(|k| ridge(k, l - 1) == ridge(l, k))))
    };
    (1..).zip(levels).all(|(p, level)| level.items().len() == (p + 1) * level.len())
        && (1..).zip(levels).all(|(p, level)| par::count(level.len(), |cell| !is_in_order(p, cell)) == 0)
}

impl<'a, const D: usize> Cells<'a, D> {
    pub(super) fn new(vertices: &'a [[f64; D]], levels: &'a [Lists<Use>]) -> Self {
        Self { vertices, levels, are_simplices: false }
    }

    /// That of the top cells.
    pub(super) fn dimension(&self) -> usize {
        self.levels.len()
    }

    /// The vertices of a `p`-cell, ascending.
    pub(super) fn corners(&self, p: usize, cell: usize) -> SmallVec<[usize; 12]> {
        self.faces(p, cell, 0)
    }

    /// The `q`-cells of a `p`-cell, ascending.
    pub(super) fn faces(&self, p: usize, cell: usize, q: usize) -> SmallVec<[usize; 12]> {
        if q == 0 && self.are_simplices {
            return SmallVec::from_slice(&self.simplex(p, cell)[..=p]);
        }
        (q + 1..=p).rev().fold(SmallVec::from_slice(&[cell]), |cells, above| self.walls(above, &cells))
    }

    /// The walls of some `p`-cells, ascending.
    pub(super) fn walls(&self, p: usize, cells: &[usize]) -> SmallVec<[usize; 12]> {
        let mut walls = SmallVec::<[usize; 64]>::new();
        cells.iter().for_each(|&cell| walls.extend(self.levels[p - 1][cell].iter().map(|wall| wall.cell())));
        walls.sort_unstable();
        walls.dedup();
        SmallVec::from_slice(&walls)
    }

    /// Among [simplices in order](are_simplices), wall `k` of a `p`-cell.
    #[inline(always)]
    fn wall(&self, p: usize, cell: usize, k: usize) -> Use {
        self.levels[p - 1].items()[(p + 1) * cell + k]
    }

    /// Among those, the corners of a `p`-cell, ascending, and then zeros.
    #[inline]
    pub(super) fn simplex(&self, p: usize, mut cell: usize) -> [usize; 9] {
        let mut corners = [0; 9];
        for last in (1..=p).rev() {
            corners[last] = (1..=last).rev().fold(cell, |face, q| self.wall(q, face, q).cell());
            cell = self.wall(last, cell, 0).cell();
        }
        corners[0] = cell;
        corners
    }

    /// Among those, whether a `p`-cell is oriented against the order of its corners.
    #[inline]
    pub(super) fn is_turned(&self, p: usize, cell: usize) -> bool {
        p > 0 && self.wall(p, cell, p).is_negative()
    }

    /// Among those, the face of a `p`-cell that has some of its corners, which are the bits of a number.
    #[inline]
    pub(super) fn face_of_simplex(&self, mut p: usize, mut cell: usize, corners: u16) -> usize {
        let mut others = !corners & ((2 << p) - 1);
        while others != 0 {
            let corner = others.ilog2() as usize;
            (cell, p, others) = (self.wall(p, cell, p - corner).cell(), p - 1, others ^ 1 << corner);
        }
        cell
    }

    /// The vertices of a `p`-cell, if it is a simplex.
    pub(super) fn as_simplex(&self, p: usize, cell: usize) -> Option<SmallVec<[usize; 12]>> {
        (p == 0 || self.levels[p - 1][cell].len() == p + 1)
            .then(|| self.corners(p, cell))
            .filter(|corners| corners.len() == p + 1)
    }

    /// The dimension and the number of the first cell that is no ball.
    pub(super) fn first_hole(&self) -> Option<[usize; 2]> {
        (2..=self.dimension()).filter(|_| !self.are_simplices).find_map(|p| {
            let are_balls = self.each(p, |cell| {
                self.as_simplex(p, cell).is_some()
                    || is_a_ball(&self.levels[..p - 1], &self.levels[p - 1][cell])
            });
            Some([p, are_balls.iter().position(|is| !is)?])
        })
    }

    pub(super) fn expect_no_holes(&self) -> Result<(), CalculusError> {
        self.first_hole().map_or(Ok(()), |[degree, cell]| Err(CalculusError::Holed { degree, cell }))
    }

    pub(super) fn count(&self, p: usize) -> usize {
        if p == 0 { self.vertices.len() } else { self.levels.get(p - 1).map_or(0, Lists::len) }
    }

    /// Calls `visit(corners, blade)` on simplices that add up to a cell. Where it is concave, some
    /// face the other way and cancel others, outside it.
    pub(super) fn simplices(&self, p: usize, cell: usize, visit: &mut dyn FnMut(&[Place<D>], &Blade<D>)) {
        self.corners_of_simplices(p, cell, &mut |corners, negative| {
            let mut places = [Place::origin(); 9];
            places.iter_mut().zip(corners).for_each(|(place, id)| *place = self.vertices[id.index()].into());
            let places = &places[..corners.len()];
            visit(places, &Blade::of_minors(places, if negative { -1.0 } else { 1.0 }));
        });
    }

    /// The same, with the numbers of the corners and whether each simplex is taken negatively.
    #[inline]
    pub(super) fn corners_of_simplices(
        &self,
        p: usize,
        cell: usize,
        visit: &mut impl FnMut(&[PointId], bool),
    ) {
        if self.are_simplices {
            visit(&self.simplex(p, cell).map(PointId::new)[..=p], self.is_turned(p, cell));
        } else {
            simplices(&self.levels[..p], Use::positive(cell), visit);
        }
    }

    pub(super) fn blade(&self, p: usize, cell: usize) -> Blade<D> {
        let mut sum = Blade::scalar(0.0);
        self.simplices(p, cell, &mut |_, blade| sum.add(blade));
        sum
    }

    /// A cell that rounding has flattened to nothing has a vertex for its centroid.
    pub(super) fn moments(&self, p: usize, cell: usize) -> Moments<D> {
        let blade = self.blade(p, cell);
        let unit = blade.unit();
        let size = blade.norm();
        let first = apex(&self.levels[..p], cell);
        let origin = Place::from(self.vertices[first]);
        let mut offset = Vector::zeros();
        if size > 0.0 {
            self.simplices(p, cell, &mut |corners, blade| {
                let sum: Vector<D> = corners.iter().map(|corner| corner - origin).sum();
                offset += sum * (blade.dot(&unit) / size / corners.len() as f64);
            });
        }
        Moments { blade, centroid: origin + offset }
    }

    /// `job` on each `p`-cell, in parallel.
    pub(super) fn each<T: Send>(&self, p: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
        par::map_costly(self.count(p), job)
    }
}
