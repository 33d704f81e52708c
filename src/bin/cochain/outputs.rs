//! Writing the outputs, and saying what that took.

use std::path::Path;

use cochain::io::{self, Export};
use cochain::{Repair, Ring, Rounding};
use serde::Serialize;

use crate::args::Outputs;
use crate::failure::Failure;
use crate::remarks::Remarks;

/// These hold the complex, or a picture of it, and are never rounded further.
const UNROUNDED: [&str; 5] = ["json", "npz", "mtx", "html", "svg"];

#[derive(Serialize)]
pub struct Repaired {
    file: String,
    distance: f64,
    lost_cells: usize,
}

fn is_one_of(path: &Path, extensions: &[&str]) -> bool {
    extensions.iter().any(|other| path.extension().unwrap_or_default().eq_ignore_ascii_case(other))
}

/// Whether some output is a map of polygons, which has no place for dangling edges.
pub fn has_polygons(outputs: &Outputs) -> bool {
    !outputs.lines && outputs.files.iter().any(|path| is_one_of(path, &["geojson", "wkt"]))
}

/// What can be known before the work is done.
pub fn check(outputs: &Outputs, dimension: usize) -> Result<(), Failure> {
    outputs.files.iter().try_for_each(|path| io::check_output(path, dimension)).map_err(Failure::usage)?;
    if outputs.lines && dimension != 2 {
        return Err(Failure::usage("--lines is for maps and drawings, in the plane"));
    }
    match outputs.files.iter().find(|path| path.parent().is_some_and(|folder| !folder.join(".").is_dir())) {
        Some(path) => Err(Failure::new(format!("{}: its folder does not exist", path.display()))),
        None => Ok(()),
    }
}

/// Nothing is written unless all can be made valid.
pub fn write<const D: usize, R: Ring>(
    export: Export<'_, D, R>,
    outputs: &Outputs,
    remarks: &mut Remarks,
) -> Result<Vec<Repaired>, Failure> {
    let rounding = if outputs.float32 { Rounding::F32 } else { Rounding::F64 };
    let rounding = outputs.grid.map_or(rounding, |step| rounding.on_grid(step));
    let export = export.rounding(rounding).lines(outputs.lines);
    let repairs: Vec<Option<Repair>> =
        outputs.files.iter().map(|path| export.repair(path)).collect::<Result<_, _>>()?;
    let mut repaired = Vec::new();
    for (path, repair) in outputs.files.iter().zip(repairs) {
        export.write(path)?;
        let file = path.display().to_string();
        if rounding != Rounding::F64 && is_one_of(path, &UNROUNDED) {
            remarks
                .note(format!("{file} keeps the nearest f64s; --float32 and --grid are for meshes and maps"));
        }
        if let Some(repair) = repair {
            let distance = repair.distance();
            let lost_cells = repair.lost_cells();
            let lost = if lost_cells > 0 {
                format!("; cells too thin to keep: {lost_cells}")
            } else {
                String::new()
            };
            remarks.note(format!(
                "to be valid as written, {file} was repaired, which moved parts by about {distance:.1e}{lost}"
            ));
            repaired.push(Repaired { file, distance, lost_cells });
        }
    }
    Ok(repaired)
}
