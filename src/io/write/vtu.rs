//! VTK unstructured grids out, for ParaView: polygons in the plane, and polyhedra in space.

use std::fmt::Debug;
use std::io::{Result, Write};

use super::escape::escape;
use super::subject::{Field, Subject};
use crate::algebra::Use;
use crate::arrangement::polygons;
use crate::bulk::par;

const NUMBERS_A_LINE: usize = 12;

/// VTK's numbers for the kinds of cell.
const POLYGON: u8 = 7;
const POLYHEDRON: u8 = 42;

/// A cell in the plane that is no simple
/// polygon comes as several, each with its data.
pub(super) fn write<const D: usize>(out: &mut impl Write, subject: &Subject<'_, D>) -> Result<()> {
    let Subject { vertices, levels, fields, .. } = subject;
    let polygons = |face: Use| polygons(vertices, levels, face).into_iter();
    let mut shapes: Vec<(usize, Vec<Vec<usize>>)> = Vec::new();
    for (cell, id) in subject.ids(D).enumerate() {
        match levels.get(2) {
            Some(volumes) => shapes.push((id, volumes[cell].iter().copied().flat_map(polygons).collect())),
            None => shapes.extend(polygons(Use::positive(cell)).map(|polygon| (id, vec![polygon]))),
        }
    }
    let corners = |(_, faces): &(usize, Vec<Vec<usize>>)| {
        if D == 2 {
            faces.concat()
        } else {
            Vec::from_iter(std::collections::BTreeSet::from_iter(faces.concat()))
        }
    };
    let stream = |(_, faces): &(usize, Vec<Vec<usize>>)| {
        Vec::from_iter(
            [faces.len()]
                .into_iter()
                .chain(faces.iter().flat_map(|face| [&[face.len()], &face[..]].concat())),
        )
    };

    writeln!(
        out,
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\">\n<UnstructuredGrid>"
    )?;
    writeln!(
        out,
        "<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>",
        vertices.len(),
        shapes.len()
    )?;
    let padded = |at: &[f64; D]| [0, 1, 2].map(|axis| at.get(axis).copied().unwrap_or(0.0));
    array(out, "Float64", "points", 3, vertices.iter().flat_map(padded))?;
    writeln!(out, "</Points>\n<Cells>")?;
    lists(out, ["connectivity", "offsets"], shapes.iter().map(corners).collect())?;
    array(out, "UInt8", "types", 1, shapes.iter().map(|_| if D == 2 { POLYGON } else { POLYHEDRON }))?;
    if D == 3 {
        lists(out, ["faces", "faceoffsets"], shapes.iter().map(stream).collect())?;
    }
    writeln!(out, "</Cells>")?;
    let owners = Vec::from_iter(shapes.iter().map(|(cell, _)| *cell));
    for (tag, degree, rows) in [("PointData", 0, Vec::from_iter(subject.ids(0))), ("CellData", D, owners)] {
        writeln!(out, "<{tag}>")?;
        array(out, "Int64", if degree == 0 { "vertex" } else { "cell" }, 1, rows.iter())?;
        for Field { name, width, values, .. } in fields.iter().filter(|field| field.degree == degree) {
            array(
                out,
                "Float64",
                name,
                *width,
                rows.iter().flat_map(|&row| &values[row * width..][..*width]),
            )?;
        }
        writeln!(out, "</{tag}>")?;
    }
    writeln!(out, "</Piece>\n</UnstructuredGrid>\n</VTKFile>")
}

/// Some lists end to end, and then where each ends.
fn lists(out: &mut impl Write, [items, ends]: [&str; 2], lists: Vec<Vec<usize>>) -> Result<()> {
    array(out, "Int64", items, 1, lists.iter().flatten())?;
    array(out, "Int64", ends, 1, par::offsets(lists.iter().map(Vec::len)).into_iter().skip(1))
}

fn array(
    out: &mut impl Write,
    kind: &str,
    name: &str,
    width: usize,
    values: impl Iterator<Item = impl Debug>,
) -> Result<()> {
    let name = escape(name);
    writeln!(
        out,
        "<DataArray type=\"{kind}\" Name=\"{name}\" NumberOfComponents=\"{width}\" format=\"ascii\">"
    )?;
    for (i, value) in (1..).zip(values) {
        write!(out, "{value:?}{}", if i % NUMBERS_A_LINE == 0 { '\n' } else { ' ' })?;
    }
    writeln!(out, "\n</DataArray>")
}
