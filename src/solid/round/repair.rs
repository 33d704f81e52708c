//! Arranging a rounded mesh and rounding it again, until it is valid.
//!
//! Rounding the crossings moves least, and in the plane it is nearly always enough. In space it often makes more
//! crossings than it removes. Then the mesh is healed as any input is, at a tolerance of a few steps.

use std::rc::Rc;

use super::mesh::{Mesh, Repair, Tag};
use super::redraw::redraw;
use super::rounding::Rounding;
use super::trial::Trial;
use crate::bulk::{NONE, ascending};
use crate::model::Error;

/// Few need more than the first of these. Sheets that cross at a hair's breadth may need a far larger tolerance.
const USUAL_ROUNDS: usize = 12;
const MAX_ROUNDS: usize = 64;

/// The first tolerance, in steps of the rounding: enough to join neighbours along a diagonal of a face.
const FIRST_TOLERANCE: f64 = 1.5;

/// Where each faulty triangle is cut into so many more, rounding the crossings would multiply them, and is not tried.
const TANGLED: usize = 4;

/// Healing needs this many ulps to work in.
const LEAST_ULPS: f64 = 4.0;

/// The tolerance grows by the first of these at each round, and by the second when one is undone, or late.
const GROWTH: f64 = 1.15;
const LEAP: f64 = 2.0;

/// A round is undone if it leaves so many times the fewest faults yet, and some more.
const SETBACK: usize = 2;
const SPARE_FAULTS: usize = 16;

/// It gives up at a tolerance of this share of the model's size, unless that is under so many steps.
const MAX_SHARE: f64 = 1e-3;
const MAX_STEPS: f64 = 16.0;

/// A mesh, and what the engine says of it.
struct Attempt<const D: usize> {
    mesh: Mesh<D>,
    /// How far it is from the exact one.
    moved: f64,
    trial: Trial<D>,
    /// Of the facets of the trial.
    tags: Vec<Option<Tag>>,
    faults: Vec<u32>,
    is_valid: bool,
}

/// Whether a mesh that proves valid is kept as it is.
#[derive(PartialEq, Eq)]
pub(super) enum Redraw {
    IfInvalid,
    Always,
}

/// `so_far` is what has been done to it already.
pub(super) fn repair<const D: usize>(
    mesh: Mesh<D>,
    rounding: Rounding,
    so_far: Repair,
    when: Redraw,
) -> Result<Mesh<D>, Error> {
    let first = Attempt::new(mesh, so_far.distance)?;
    if first.is_valid && when == Redraw::IfInvalid {
        return Ok(first.mesh);
    }
    let cells = so_far.lost + cell_count(&first.mesh);
    let kernel = &first.trial.finished.kernel;
    let step = rounding.step(kernel.largest());
    let least = (FIRST_TOLERANCE * step).max(LEAST_ULPS * kernel.ulp());
    let most = (MAX_SHARE * kernel.diameter()).max(MAX_STEPS * step);

    let cuts = first.trial.finished.fine.facet_count().saturating_sub(first.mesh.simplices().len());
    let mut tolerance = if D > 2 && cuts > TANGLED * first.faults.len() { least } else { 0.0 };
    let mut best = Rc::new(first);
    let mut last = best.clone();
    for round in 0..MAX_ROUNDS {
        let next = last.next(tolerance, rounding)?;
        if next.is_valid {
            // Drawn once more, for the regions are only now known.
            let (mut mesh, _) = redraw(&next.trial.finished, &next.tags, &next.mesh, rounding);
            mesh.start_at_sound_corners();
            return Ok(Mesh {
                repair: Some(Repair { distance: next.moved, lost: cells - cell_count(&mesh) }),
                ..mesh
            });
        }
        let faults = next.faults.len();
        let fewest = best.faults.len();
        let is_setback = faults > if tolerance > 0.0 { SETBACK * fewest + SPARE_FAULTS } else { fewest };
        if tolerance > 0.0 || faults * if D == 2 { 1 } else { SETBACK } >= fewest {
            tolerance =
                least.max(tolerance * if is_setback || round >= USUAL_ROUNDS { LEAP } else { GROWTH });
        }
        last = if is_setback { best.clone() } else { Rc::new(next) };
        if faults < fewest {
            best = last.clone();
        }
        if tolerance > most {
            break;
        }
    }
    let simplex = best.faults.first().map_or(0, |&simplex| simplex as usize);
    Err(Error::Unroundable { near: best.mesh.vertices[best.mesh.simplices()[simplex][0]].to_vec() })
}

impl<const D: usize> Attempt<D> {
    fn new(mut mesh: Mesh<D>, moved: f64) -> Result<Self, Error> {
        let is_sound = mesh.start_at_sound_corners();
        let given = Vec::from_iter(mesh.simplex_tags());
        let trial = Trial::new(&mesh.vertices, &mesh.simplices(), 0.0)?;
        let tags = trial.tags(&given)?;
        let faults = trial.faults().into_indices();
        let are_distinct = trial.finished.kernel.vertex_count() == mesh.vertices.len();
        let is_valid = is_sound && are_distinct && faults.is_empty() && trial.confirms(&given, &tags);
        Ok(Self { mesh, moved, trial, tags, faults, is_valid })
    }

    /// What it encloses once it is healed at a tolerance, rounded.
    fn next(&self, tolerance: f64, rounding: Rounding) -> Result<Self, Error> {
        let (mesh, moved) = if tolerance == 0.0 {
            redraw(&self.trial.finished, &self.tags, &self.mesh, rounding)
        } else {
            let healed = Trial::new(&self.mesh.vertices, &self.mesh.simplices(), tolerance)?;
            let tags = healed.tags(&Vec::from_iter(self.mesh.simplex_tags()))?;
            let (mesh, moved) = redraw(&healed.finished, &tags, &self.mesh, rounding);
            (mesh, moved + healed.finished.report.widest_change)
        };
        Self::new(mesh, self.moved + moved)
    }
}

fn cell_count<const D: usize>(mesh: &Mesh<D>) -> usize {
    let cells = mesh.tags.iter().filter(|tag| !tag.is_dangling()).flat_map(|tag| tag.cells);
    ascending(cells.filter(|&cell| cell != NONE)).len()
}
