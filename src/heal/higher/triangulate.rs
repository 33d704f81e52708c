//! Rounded cells of any shape as simplices that conform. They are only a proposal for the engine's input.

use super::cones::Cones;
use super::cutter::{Cutter, ThickPlane};
use crate::algebra::{Use, vertices_of};
use crate::bulk::{Lists, par, power_of_two};
use crate::exact::round_off;
use crate::spatial::Bounds;

/// A vertex within this share of the size of a cell is on the hyperplane of a wall.
const WIDTH: f64 = 1e-9;

pub(crate) struct Triangulation<const D: usize> {
    /// The vertices that were given, and then some more.
    pub(crate) places: Vec<[f64; D]>,
    /// For each dimension, the corners of each simplex, and the cell that it is a part of, oriented as it is.
    pub(crate) simplices: Vec<Vec<(Vec<usize>, Use)>>,
}

/// Concave cells are cut along their own walls, and convex ones are coned.
pub(crate) fn triangulate<const D: usize>(vertices: &[[f64; D]], levels: &[Lists<Use>]) -> Triangulation<D> {
    if let Some(simplices) = as_they_are(vertices.len(), levels) {
        return Triangulation { places: vertices.to_vec(), simplices };
    }
    // A power of two, so that no volume leaves the range of `f64`.
    let unit = power_of_two(Bounds::around(vertices.iter().copied()).largest());
    let mut cutter = Cutter::new(&Vec::from_iter(vertices.iter().map(|at| at.map(|x| x / unit))), levels);
    for p in (2..=levels.len()).rev() {
        let mut cell = 0;
        while cell < cutter.0[p].len() {
            if let Some(cutting_plane) =
                cutter.0[p][cell].parts.is_empty().then(|| cutter.along_a_wall(p, cell)).flatten()
            {
                cutter.cut_onto(p, cell, &cutting_plane, &|at, _| at);
            }
            cell += 1;
        }
    }
    let mut cones = Cones::new(&cutter, round_off(1.0));
    let mut simplices =
        vec![Vec::from_iter((0..vertices.len()).map(|vertex| (vec![vertex], Use::positive(vertex))))];
    for (p, level) in (1..).zip(levels) {
        let parts = (0..level.len())
            .flat_map(|cell| cutter.leaves(p, &[Use::positive(cell)]).into_iter().map(move |it| (cell, it)));
        let mut own = Vec::new();
        for (cell, part) in parts {
            cones.of(p, Use::positive(part.cell()), &mut |corners, negative| {
                own.push((corners.to_vec(), Use::new(cell, negative)))
            });
        }
        simplices.push(own);
    }
    let new = cones.places[vertices.len()..].iter().map(|at| (at * unit).into());
    Triangulation { places: vertices.iter().copied().chain(new).collect(), simplices }
}

/// The corners of a simplex, and the cell that it is.
type WholeSimplex = (Vec<usize>, Use);

/// If all the cells are simplices. Each is the cone from one corner over its first wall.
fn as_they_are(vertices: usize, levels: &[Lists<Use>]) -> Option<Vec<Vec<WholeSimplex>>> {
    let mut all = vec![Vec::from_iter((0..vertices).map(|vertex| (vec![vertex], Use::positive(vertex))))];
    for (p, level) in (1..).zip(levels) {
        let simplex = |cell: usize| {
            let wall = *level[cell].first().filter(|_| level[cell].len() == p + 1)?;
            let (base, whole) = &all[p - 1][wall.cell()];
            let mut corners = vertices_of::<usize>(&levels[..p], [cell]);
            corners.retain(|corner| !base.contains(corner));
            let is_negative = wall.is_negative() != whole.is_negative();
            (corners.len() == 1).then(|| ([&corners[..], base].concat(), Use::new(cell, is_negative)))
        };
        all.push(par::map_costly(level.len(), simplex).into_iter().collect::<Option<_>>()?);
    }
    Some(all)
}

impl<const D: usize> Cutter<D> {
    /// The hyperplane of the wall that divides the corners of a cell most evenly, unless none divides them.
    fn along_a_wall(&self, p: usize, cell: usize) -> Option<ThickPlane<D>> {
        let corners = self.corners(p, &[Use::positive(cell)]);
        let bounds = Bounds::around(corners.iter().map(|&corner| self.at(corner).into()));
        let width = WIDTH * bounds.longest_side() + round_off(bounds.largest());
        let cutting_plane = |wall: Use| {
            let moments = &self.0[p - 1][wall.cell()].moments;
            let normal = moments.blade.outward(p - 1, &self.0[p][cell].moments.blade);
            let cutting_plane = ThickPlane { through: moments.centroid, normal, width };
            let sides = || corners.iter().map(|&corner| cutting_plane.side(&self.at(corner)));
            let is_on_it = self
                .corners(p - 1, &[wall])
                .iter()
                .all(|&corner| cutting_plane.side(&self.at(corner)).is_zero());
            let fewer = sides()
                .filter(|side| side.is_positive())
                .count()
                .min(sides().filter(|side| side.is_negative()).count());
            (is_on_it && fewer > 0).then_some((fewer, cutting_plane))
        };
        self.walls(p, cell)
            .into_iter()
            .filter_map(cutting_plane)
            .max_by_key(|(fewer, _)| *fewer)
            .map(|(_, cutting_plane)| cutting_plane)
    }
}
