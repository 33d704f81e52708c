//! The invariants of an arrangement, verified from the result alone.

use super::crossing::check_crossings;
use super::sides::check_sides;
use super::violation::{Violation, require};
use crate::algebra::{Ring, Use, fans, is_cycle, wall_count};
use crate::arrangement::space::Arrangement;
use crate::bulk::{Lists, precompiled};
use crate::engine::for_each_simplex;
use crate::finish::Finished;

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// Verifies that this is a valid oriented complex.
    ///
    /// The vertices are distinct and in order. Every boundary is a cycle that is not empty, and
    /// belongs to one cell only. Every cell below the facets bounds something. With the outer cell,
    /// each facet has one cell on each side or none at all, and has a source. Each measure agrees
    /// with the cell's boundary.
    ///
    /// No cells cross or overlap, which is tested exactly: no edge passes through a facet, and a ray from each
    /// facet meets the cell that it set out in.
    ///
    /// # Errors
    /// The first invariant that fails.
    pub fn check(&self) -> Result<(), Violation> {
        precompiled!(check as fn(&Finished<D>) -> Result<(), Violation>)(&self.geometry)
    }
}

/// A dissolved seam may move a facet by so many tolerances, and rounding by so many ulps.
const BLUR_OF_SEAMS: f64 = 4.0;
const BLUR_OF_ROUNDING: f64 = 64.0;

/// A stated measure is good to a tenth of this, relatively.
const MEASURE_ERROR: f64 = 1e-8;

pub(in crate::arrangement) fn check<const D: usize>(finished: &Finished<D>) -> Result<(), Violation> {
    let Finished { kernel, coordinates, measures, outer, provenance, report, .. } = finished;
    require(0, finished.count(0), "is not beyond the one before", &|vertex| {
        vertex == 0 || kernel.order(finished.point(vertex - 1), finished.point(vertex)).is_lt()
    })?;

    let mut levels = finished.levels.clone();
    if !outer.is_empty() {
        levels[D - 1].push(outer.iter().copied());
    }
    check_levels(finished.count(0), &levels, finished.count(D))?;
    provenance.origins();
    require(D - 1, finished.count(D - 1), "has no source", &|facet| {
        !provenance.covering(finished.fine_facet(facet)).is_empty()
    })?;

    let largest = coordinates.as_flattened().iter().fold(0.0, |a: f64, x| a.max(x.abs()));
    let blur = BLUR_OF_SEAMS * report.tolerance() + BLUR_OF_ROUNDING * f64::EPSILON * largest;
    require(D, finished.count(D), "does not have its stated measure", &|cell| {
        let (found, error) = rough_measure(coordinates, blur, &levels[..D - 1], &levels[D - 1][cell]);
        measures[cell] >= 0.0
            && (found - measures[cell]).abs() <= MEASURE_ERROR * measures[cell] + error + f64::MIN_POSITIVE
    })?;
    check_crossings(finished)?;
    check_sides(finished)
}

/// The invariants that need no geometry. After the `bounded` top cells may come the outer one.
pub(in crate::arrangement) fn check_levels(
    vertices: usize,
    levels: &[Lists<Use>],
    bounded: usize,
) -> Result<(), Violation> {
    let top = levels.len();
    for (below, cells) in levels.iter().enumerate() {
        let p = below + 1;
        let count = cells.len();
        let walls = wall_count(&levels[..p], vertices);
        require(p, count, "has a boundary that is empty or out of order", &|cell| {
            cells[cell].is_sorted_by(|a, b| a.cell() < b.cell())
                && cells[cell].last().is_some_and(|u| u.cell() < walls)
        })?;
        if p == 1 {
            require(
                p,
                count,
                "does not run from its lower vertex to its higher",
                &|edge| matches!(cells[edge], [from, to] if from.is_negative() && !to.is_negative()),
            )?;
        } else {
            require(p, count, "has a boundary that is not a cycle", &|cell| {
                is_cycle(&cells[cell], &levels[below - 1])
            })?;
        }

        // One bounded cell and the outer cell may rightly share all their facets.
        let unsigned: Lists<u32> = cells
            .iter()
            .take(if p == top { bounded } else { count })
            .map(|c| c.iter().map(|u| u.cell() as u32))
            .collect();
        let equal = unsigned.distinct::<usize>(walls, |wall| wall);
        require(p, unsigned.len(), "has the boundary of another", &|cell| {
            equal.first(equal.of(cell)) == cell
        })?;

        let fans = fans(cells, walls);
        if p == top {
            require(below, walls, "does not have one cell on each side", &|facet| match fans[facet] {
                [a, b] => a.is_negative() != b.is_negative(),
                _ => fans[facet].is_empty(),
            })?;
        } else {
            require(below, walls, "bounds nothing", &|wall| !fans[wall].is_empty())?;
        }
    }
    Ok(())
}

/// The measure of a cell from rounded vertices, and a bound on its error if they are out by `blur`.
fn rough_measure<const D: usize>(
    vertices: &[[f64; D]],
    blur: f64,
    levels: &[Lists<Use>],
    boundary: &[Use],
) -> (f64, f64) {
    let mut apex = None;
    let mut measure = 0.0;
    let mut skin = 0.0;
    let factorial = (1..=D).product::<usize>() as f64;
    for &side in boundary {
        for_each_simplex::<D>(levels, side, &mut |corners, negative| {
            let apex = *apex.get_or_insert(vertices[corners[0].index()]);
            let cone =
                nalgebra::DMatrix::from_fn(D, D, |i, axis| vertices[corners[i].index()][axis] - apex[axis]);
            measure += cone.determinant() / if negative { -factorial } else { factorial };
            skin += D as f64 * (cone.amax() + blur).powi(D as i32 - 1);
        });
    }
    (measure, blur * skin)
}
