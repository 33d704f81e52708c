//! Making a rounded mesh valid: round its faults alone if that will do, and otherwise as a whole.

use super::mesh::{Mesh, Repair};
use super::patch::{cut_out, sew_in};
use super::redraw::redraw;
use super::rounding::Rounding;
use super::rounds::{Attempt, Portion};
use super::screen::near;
use crate::bulk::{NONE, Subset, ascending};
use crate::model::Error;

/// A patch is repaired by itself only if the mesh has at least this many times as many faces.
const MAX_SHARE: usize = 3;

/// Whether a mesh that proves valid is kept as it is.
#[derive(PartialEq, Eq)]
pub(super) enum Redraw {
    IfInvalid,
    Always,
}

/// Of a mesh that is sound but for some faces, and has `moved` so far. A patch that does not fit is tried again, a
/// ring larger.
pub(super) fn repair_round<const D: usize>(
    mesh: Mesh<D>,
    mut faces: Subset,
    rounding: Rounding,
    moved: f64,
) -> Result<Mesh<D>, Error> {
    let (step, so_far) = (rounding.step(mesh.largest()), Repair { distance: moved, lost: 0 });
    loop {
        let fewer = faces.len();
        faces = near(&mesh, &faces, step);
        if faces.len() == fewer || MAX_SHARE * faces.len() > mesh.faces.len() {
            break;
        }
        let (first, is_as_given) = Attempt::first(cut_out(&mesh, &faces), moved, Portion::Patch, step)?;
        let was_valid = first.is_valid && is_as_given;
        let Ok(patch) = first.until_valid(rounding, step) else { break };
        // Only winding numbers can tell whether what a patch encloses has turned inside out.
        let encloses = patch.trial.finished.fine.unmerged_cells().count() > 0;
        if was_valid {
            return if encloses { repair(mesh, rounding, so_far, Redraw::IfInvalid) } else { Ok(mesh) };
        }
        if let Some(sewn) = sew_in(&mesh, &faces, &patch.mesh)? {
            let so_far = Repair { distance: patch.moved, lost: cell_count(&mesh) - cell_count(&sewn) };
            // A map needs its regions too.
            return match encloses || D == 2 {
                true => repair(sewn, rounding, so_far, Redraw::Always),
                false => Ok(Mesh { repair: Some(so_far), ..sewn }),
            };
        }
    }
    repair(mesh, rounding, so_far, Redraw::IfInvalid)
}

/// Of a whole mesh. `so_far` is what has been done to it already.
pub(super) fn repair<const D: usize>(
    mesh: Mesh<D>,
    rounding: Rounding,
    so_far: Repair,
    when: Redraw,
) -> Result<Mesh<D>, Error> {
    let (step, cells) = (rounding.step(mesh.largest()), so_far.lost + cell_count(&mesh));
    let (first, is_as_given) = Attempt::first(mesh, so_far.distance, Portion::All, step)?;
    if first.is_valid && is_as_given && when == Redraw::IfInvalid {
        return Ok(first.mesh);
    }
    let last = first.until_valid(rounding, step)?;
    // Drawn once more, for the regions are only now known.
    let (mut mesh, _) = redraw(&last.trial.finished, &last.tags, &last.mesh, rounding);
    mesh.start_at_sound_corners();
    Ok(Mesh { repair: Some(Repair { distance: last.moved, lost: cells - cell_count(&mesh) }), ..mesh })
}

fn cell_count<const D: usize>(mesh: &Mesh<D>) -> usize {
    let cells = mesh.tags.iter().filter(|tag| !tag.is_dangling()).flat_map(|tag| tag.cells);
    ascending(cells.filter(|&cell| cell != NONE)).len()
}
