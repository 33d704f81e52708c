//! The invariants of an arrangement, verified from the result alone.

use super::Arrangement;
use super::simplices::for_each_simplex;
use super::wrap::fans;
use crate::algebra::{Ring, Use, is_cycle};
use crate::bulk::{Lists, par};

/// An invariant that does not hold. It means a fault in this crate, not in the input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{degree}-cell {cell} {fault}")]
pub struct Violation {
    degree: usize,
    cell: usize,
    fault: &'static str,
}

/// Fails with the least of `count` cells for which `holds` is false.
fn require(
    degree: usize,
    count: usize,
    fault: &'static str,
    holds: impl Fn(usize) -> bool + Sync,
) -> Result<(), Violation> {
    let mut failures =
        par::chunks(count, 256, |mut cells| cells.find(|&cell| !holds(cell))).into_iter().flatten();
    failures.next().map_or(Ok(()), |cell| Err(Violation { degree, cell, fault }))
}

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// Verifies that this is a valid oriented complex.
    ///
    /// The vertices are distinct and in order. Every boundary is a cycle that is not empty, and
    /// belongs to one cell only. Every cell below the facets bounds something. With the outer cell,
    /// each facet has one cell on each side or none at all, and has a source. Each measure agrees
    /// with the cell's boundary.
    ///
    /// # Errors
    /// The first invariant that fails.
    pub fn check(&self) -> Result<(), Violation> {
        let geometry = &self.geometry;
        let point = |vertex: usize| &geometry.fine.points[geometry.fine.kept[0].members()[vertex] as usize];
        require(0, self.count(0), "is not beyond the one before", |v| {
            v == 0 || geometry.kernel.order(point(v - 1), point(v)).is_lt()
        })?;

        let mut levels = self.levels().to_vec();
        if !geometry.outer.is_empty() {
            levels[D - 1].push(geometry.outer.iter().copied());
        }
        check_levels(self.count(0), &levels, self.count(D))?;
        geometry.provenance.origins();
        require(D - 1, self.count(D - 1), "has no source", |facet| self.sources(facet).next().is_some())?;

        // A dissolved seam or a rounded vertex moves a facet by up to this much.
        let largest = self.vertices().as_flattened().iter().fold(0.0, |a: f64, x| a.max(x.abs()));
        let blur = 4.0 * geometry.report.tolerance + 64.0 * f64::EPSILON * largest;
        require(D, self.count(D), "does not have its stated measure", |cell| {
            let (found, error) = rough_measure(self.vertices(), blur, &levels[..D - 1], &levels[D - 1][cell]);
            let stated = self.measures()[cell];
            stated >= 0.0 && (found - stated).abs() <= 1e-8 * stated + error + f64::MIN_POSITIVE
        })
    }
}

/// The invariants that need no geometry. After the `bounded` top cells may come the outer one.
pub(super) fn check_levels(vertices: usize, levels: &[Lists<Use>], bounded: usize) -> Result<(), Violation> {
    let top = levels.len();
    for (below, cells) in levels.iter().enumerate() {
        let (p, count) = (below + 1, cells.len());
        let walls = if below == 0 { vertices } else { levels[below - 1].len() };
        require(p, count, "has a boundary that is empty or out of order", |cell| {
            cells[cell].is_sorted_by(|a, b| a.cell() < b.cell())
                && cells[cell].last().is_some_and(|u| u.cell() < walls)
        })?;
        if p == 1 {
            require(
                p,
                count,
                "does not run from its lower vertex to its higher",
                |edge| matches!(cells[edge], [from, to] if from.is_negative() && !to.is_negative()),
            )?;
        } else {
            require(p, count, "has a boundary that is not a cycle", |cell| {
                is_cycle(&cells[cell], &levels[below - 1])
            })?;
        }

        // One bounded cell and the outer cell may rightly share all their facets.
        let unsigned: Lists<u32> = cells
            .iter()
            .take(if p == top { bounded } else { count })
            .map(|c| c.iter().map(|u| u.cell() as u32))
            .collect();
        let equal = unsigned.distinct(walls, |wall| wall);
        require(p, unsigned.len(), "has the boundary of another", |cell| {
            equal.firsts[equal.of[cell] as usize] as usize == cell
        })?;

        let fans = fans(cells, walls);
        if p == top {
            require(below, walls, "does not have one cell on each side", |facet| match fans[facet] {
                [a, b] => a.is_negative() != b.is_negative(),
                _ => fans[facet].is_empty(),
            })?;
        } else {
            require(below, walls, "bounds nothing", |wall| !fans[wall].is_empty())?;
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
    let (mut apex, mut measure, mut skin) = (None, 0.0, 0.0);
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
