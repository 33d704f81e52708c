//! VTK unstructured grids out, for ParaView: polygons in the plane, and polyhedra in space.

use std::collections::HashMap;
use std::fmt::Debug;
use std::io::{Result, Write};

use super::escape::escape;
use super::legend::Legend;
use super::objects::{Object, objects};
use super::subject::{Field, Objects, Subject};
use crate::algebra::Use;
use crate::arrangement::{polygons, polygons_within};
use crate::bulk::{ascending, par};
use crate::model::Operand;
use crate::solid::{Area, Mesh};

const NUMBERS_A_LINE: usize = 12;

/// VTK's numbers for a line, a polygon and a polyhedron.
const KINDS: [u8; 3] = [3, 7, 42];

/// Top cells, each with its faces. One of two dimensions that is no simple polygon comes as several.
type Shapes = Vec<(usize, Vec<Vec<usize>>)>;

/// From a valid mesh of an arrangement, or else from the cells as they are.
pub(super) fn write<const D: usize>(
    out: &mut impl Write,
    subject: &Subject<'_, D>,
    mesh: Option<&Mesh<D>>,
) -> Result<()> {
    let fields = subject.fields;
    let top = subject.top();
    let legend = subject.legend();
    let (vertices, originals, shapes) = match mesh {
        Some(mesh) => (
            &mesh.vertices[..],
            Vec::from_iter(mesh.originals.iter().map(|&vertex| vertex as usize)),
            shapes(mesh),
        ),
        None => (&subject.vertices[..], subject.ids(0).collect(), shapes_as_they_are(subject)),
    };
    let corners = |(_, faces): &(usize, Vec<Vec<usize>>)| {
        if top < 3 { faces.concat() } else { ascending(faces.concat()) }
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
    write_names(out, &legend)?;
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
    array(out, "UInt8", "types", 1, shapes.iter().map(|_| KINDS[top - 1]))?;
    if top == 3 {
        lists(out, ["faces", "faceoffsets"], shapes.iter().map(stream).collect())?;
    }
    writeln!(out, "</Cells>")?;
    let owners = Vec::from_iter(shapes.iter().map(|(cell, _)| *cell));
    for (tag, degree, rows) in [("PointData", 0, originals), ("CellData", top, owners)] {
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
        if degree == top {
            write_labels(out, &legend, &rows)?;
        }
        writeln!(out, "</{tag}>")?;
    }
    writeln!(out, "</Piece>\n</UnstructuredGrid>\n</VTKFile>")
}

fn shapes_as_they_are<const D: usize>(subject: &Subject<'_, D>) -> Shapes {
    let Subject { vertices, levels, .. } = subject;
    let polygons = |face: Use| polygons(vertices, levels, face).into_iter();
    let of_cell = |cell: usize| match levels {
        [edges] => vec![(cell, vec![Use::positive(cell).ends(edges).to_vec()])],
        [_, _] => polygons(Use::positive(cell)).map(|polygon| (cell, vec![polygon])).collect(),
        _ => vec![(cell, levels[2][cell].iter().copied().flat_map(polygons).collect())],
    };
    subject.ids(subject.top()).flat_map(of_cell).collect()
}

fn shapes<const D: usize>(mesh: &Mesh<D>) -> Shapes {
    if const { D == 2 } {
        let polygons = |Area { cell, rings }| {
            polygons_within(&mesh.vertices, rings).into_iter().map(move |polygon| (cell, vec![polygon]))
        };
        return mesh.areas().into_iter().flat_map(polygons).collect();
    }
    let polyhedron = |Object { cell, vertices, faces, .. }| {
        Some((
            cell?,
            faces.iter().map(|face| face.iter().map(|&corner| vertices[corner]).collect()).collect(),
        ))
    };
    objects(mesh, Objects::Cells).into_iter().filter_map(polyhedron).collect()
}

/// The number of each label: itself if all are whole numbers, as those of images are.
fn label_numbers(legend: &Legend) -> Vec<i64> {
    let own: Option<Vec<i64>> = legend
        .labels
        .iter()
        .map(|label| label.parse().ok().filter(|n: &i64| *n >= 0 && n.to_string() == *label))
        .collect();
    own.unwrap_or_else(|| (0..legend.labels.len() as i64).collect())
}

/// What the numbers of operands and labels stand for. Not all readers take arrays of text, so names are names.
fn write_names(out: &mut impl Write, legend: &Legend) -> Result<()> {
    let operands = (0..)
        .zip(&legend.names)
        .map(|(i, name)| (i, format!("operand {}: {name}", Operand(i as usize).letters())));
    let labels =
        label_numbers(legend).into_iter().zip(legend.labels.iter().map(|label| format!("label: {label}")));
    writeln!(out, "<FieldData>")?;
    for (number, name) in operands.chain(labels) {
        writeln!(
            out,
            "<DataArray type=\"Int64\" Name=\"{}\" NumberOfTuples=\"1\" format=\"ascii\">{number}</DataArray>",
            escape(&name)
        )?;
    }
    writeln!(out, "</FieldData>")
}

/// The operands and the labels of some cells, padded with -1; and a number for each set of those.
fn write_labels(out: &mut impl Write, legend: &Legend, cells: &[usize]) -> Result<()> {
    if !cells.iter().all(|&cell| legend.has(cell)) {
        return Ok(());
    }
    let numbers = label_numbers(legend);
    let mut table = |name: &str, of: fn(&Legend, usize) -> &[usize], number: &dyn Fn(usize) -> i64| {
        let width = cells.iter().map(|&cell| of(legend, cell).len()).fold(1, usize::max);
        let row = |&cell: &usize| {
            of(legend, cell).iter().map(|&item| number(item)).chain(std::iter::repeat(-1)).take(width)
        };
        array(out, "Int64", name, width, cells.iter().flat_map(row))
    };
    table("operands", Legend::operands_of, &|operand| operand as i64)?;
    table("labels", Legend::labels_of, &|label| numbers[label])?;
    let mut materials = HashMap::new();
    let material = |&cell: &usize| {
        let next = materials.len();
        *materials.entry((legend.operands_of(cell), legend.labels_of(cell))).or_insert(next)
    };
    array(out, "Int64", "material", 1, cells.iter().map(material))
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
