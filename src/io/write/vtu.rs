//! VTK unstructured grids out, for ParaView: polygons in the plane, and polyhedra in space.

use std::collections::HashMap;
use std::fmt::Debug;
use std::io::{Result, Write};

use nalgebra::Vector3;

use super::escape::escape;
use super::legend::Legend;
use super::objects::{Object, objects};
use super::pieces::{Dissection, Polygons, convex_pieces};
use super::subject::{Field, Objects, Subject};
use crate::algebra::Use;
use crate::arrangement::{fan, polygons, polygons_within};
use crate::bulk::{ascending, par};
use crate::model::Operand;
use crate::solid::{Area, Mesh, Rounding};

const NUMBERS_A_LINE: usize = 12;

/// VTK's numbers for a line, a polygon and a polyhedron.
const KINDS: [u8; 3] = [3, 7, 42];

/// A cell of the file: a top cell, or a part of one that is no simple polygon or no convex polyhedron.
struct GridCell {
    cell: usize,
    faces: Polygons,
    /// Of the measure of the cell.
    share: f64,
}

impl GridCell {
    fn whole(cell: usize, faces: Polygons) -> Self {
        Self { cell, faces, share: 1.0 }
    }
}

/// From a valid mesh of an arrangement, or else from the cells as they are.
pub(super) fn write<const D: usize>(
    out: &mut impl Write,
    subject: &Subject<'_, D>,
    mesh: Option<&Mesh<D>>,
) -> Result<()> {
    let fields = subject.fields;
    let top = subject.top();
    let legend = subject.legend();
    let (vertices, originals, mut zones) = match mesh {
        Some(mesh) => (
            &mesh.vertices[..],
            Vec::from_iter(mesh.originals.iter().map(|&vertex| vertex as usize)),
            zones(mesh),
        ),
        None => (&subject.vertices[..], subject.ids(0).collect(), zones_as_they_are(subject)),
    };
    let padded = |at: &[f64; D]| [0, 1, 2].map(|axis| at.get(axis).copied().unwrap_or(0.0));
    let mut vertices = Vec::from_iter(vertices.iter().map(padded));
    let corners =
        |GridCell { faces, .. }: &GridCell| if top < 3 { faces.concat() } else { ascending(faces.concat()) };
    if top == 2 {
        share_areas(&vertices, &mut zones);
    } else if top == 3 {
        // New vertices would be off a grid, and have no values.
        if subject.meshes.rounding == Rounding::F64 && fields.iter().all(|field| field.degree > 0) {
            zones = made_convex(&mut vertices, zones);
        }
        // meshio pairs its blocks with their data only if they come in this order.
        zones.sort_by_cached_key(|zone| corners(zone).len());
    }
    let stream = |GridCell { faces, .. }: &GridCell| {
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
        zones.len()
    )?;
    array(out, "Float64", "points", 3, vertices.as_flattened().iter())?;
    writeln!(out, "</Points>\n<Cells>")?;
    lists(out, ["connectivity", "offsets"], zones.iter().map(corners).collect())?;
    array(out, "UInt8", "types", 1, zones.iter().map(|_| KINDS[top - 1]))?;
    if top == 3 {
        lists(out, ["faces", "faceoffsets"], zones.iter().map(stream).collect())?;
    }
    writeln!(out, "</Cells>\n<PointData>")?;
    let numbers = originals.iter().map(|&vertex| vertex as i64).chain(std::iter::repeat(-1));
    array(out, "Int64", "vertex", 1, numbers.take(vertices.len()))?;
    write_fields(out, fields, 0, &originals)?;
    writeln!(out, "</PointData>\n<CellData>")?;
    let cells = Vec::from_iter(zones.iter().map(|zone| zone.cell));
    array(out, "Int64", "cell", 1, cells.iter())?;
    array(out, "Float64", "measure", 1, zones.iter().map(|zone| zone.share * fields[0].values[zone.cell]))?;
    write_fields(out, &fields[1..], top, &cells)?;
    write_labels(out, &legend, &cells)?;
    writeln!(out, "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>")
}

fn write_fields(out: &mut impl Write, fields: &[Field], degree: usize, rows: &[usize]) -> Result<()> {
    fields.iter().filter(|field| field.degree == degree).try_for_each(
        |Field { name, step, width, values, .. }| {
            let name = step.as_ref().map_or_else(|| name.clone(), |(_, label)| format!("{name} ({label})"));
            array(
                out,
                "Float64",
                &name,
                *width,
                rows.iter().flat_map(|&row| &values[row * width..][..*width]),
            )
        },
    )
}

fn share_areas(vertices: &[[f64; 3]], polygons: &mut [GridCell]) {
    let area = |polygon: &GridCell| {
        let triangles = fan(&polygon.faces[0]).map(|triangle| triangle.map(|i| Vector3::from(vertices[i])));
        triangles
            .map(|[a, b, c]| (b - a).cross(&(c - a)))
            .sum::<Vector3<f64>>()
            .abs()
            .sum()
            .max(f64::MIN_POSITIVE)
    };
    for parts in polygons.chunk_by_mut(|a, b| a.cell == b.cell).filter(|parts| parts.len() > 1) {
        let total: f64 = parts.iter().map(area).sum();
        parts.iter_mut().for_each(|part| part.share = area(part) / total);
    }
}

/// VTK measures, cuts and probes a polyhedron as if it were convex.
fn made_convex(vertices: &mut Vec<[f64; 3]>, polyhedra: Vec<GridCell>) -> Vec<GridCell> {
    let given = vertices.len();
    let pieces = par::map_costly(polyhedra.len(), |i| convex_pieces(vertices, &polyhedra[i].faces));
    let mut convex = Vec::new();
    for (whole, pieces) in polyhedra.into_iter().zip(pieces) {
        let Some(Dissection { polyhedra, new_vertices }) = pieces else {
            convex.push(whole);
            continue;
        };
        for (mut faces, share) in polyhedra {
            let new = faces.iter_mut().flatten().filter(|vertex| **vertex >= given);
            new.for_each(|vertex| *vertex += vertices.len() - given);
            convex.push(GridCell { cell: whole.cell, faces, share });
        }
        vertices.extend(new_vertices);
    }
    convex
}

fn zones_as_they_are<const D: usize>(subject: &Subject<'_, D>) -> Vec<GridCell> {
    let Subject { vertices, levels, .. } = subject;
    let polygons = |face: Use| polygons(vertices, levels, face).into_iter();
    let of_cell = |cell: usize| match levels {
        [edges] => vec![GridCell::whole(cell, vec![Use::positive(cell).ends(edges).to_vec()])],
        [_, _] => polygons(Use::positive(cell)).map(|polygon| GridCell::whole(cell, vec![polygon])).collect(),
        _ => vec![GridCell::whole(cell, levels[2][cell].iter().copied().flat_map(polygons).collect())],
    };
    subject.ids(subject.top()).flat_map(of_cell).collect()
}

fn zones<const D: usize>(mesh: &Mesh<D>) -> Vec<GridCell> {
    if const { D == 2 } {
        let polygons = |Area { cell, rings }| {
            polygons_within(&mesh.vertices, rings)
                .into_iter()
                .map(move |polygon| GridCell::whole(cell, vec![polygon]))
        };
        return mesh.areas().into_iter().flat_map(polygons).collect();
    }
    let polyhedron = |Object { cell, vertices, faces, .. }| {
        Some(GridCell::whole(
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
    // With a count of 1, meshio makes a column of what must be a list.
    let components = if width > 1 { format!(" NumberOfComponents=\"{width}\"") } else { String::new() };
    writeln!(out, "<DataArray type=\"{kind}\" Name=\"{name}\"{components} format=\"ascii\">")?;
    for (i, value) in (1..).zip(values) {
        write!(out, "{value:?}{}", if i % NUMBERS_A_LINE == 0 { '\n' } else { ' ' })?;
    }
    writeln!(out, "\n</DataArray>")
}
