//! Polygons with holes, or lines, out as WKT and GeoJSON.

mod schema;

use std::io::{Result, Write};

use serde_json::{Value, json};

use super::rows::write_rows;
use super::subject::{Purpose, Subject};
use crate::algebra::Use;
use crate::bulk::{Lists, ascending};
use crate::model::Operand;
use crate::solid::{Area, Mesh};
use crate::spatial::distance;
use schema::{Member, Schema};

type Line = Vec<[f64; 2]>;

/// The geometry of a row, and its values for our own columns.
type Describe<'a> = dyn Fn(usize) -> (Value, Vec<Value>) + Sync + 'a;

/// Each ends where it starts.
fn closed_rings<const D: usize>(mesh: &Mesh<D>, area: &Area) -> Vec<Line> {
    let at = |&vertex: &usize| [0, 1].map(|axis| mesh.vertices[vertex][axis]);
    area.rings.iter().map(|ring| ring.iter().chain(&ring[..1]).map(at).collect()).collect()
}

/// The edges of the arrangement that a segment of a mesh stands for.
fn edges<const D: usize>(mesh: &Mesh<D>, segment: usize) -> &[usize] {
    &mesh.patches[mesh.tags[segment].patch as usize]
}

/// It runs as the first line that it came from does.
fn segment<const D: usize>(subject: &Subject<'_, D>, mesh: &Mesh<D>, segment: usize) -> Line {
    let edge = edges(mesh, segment)[0];
    let (vertices, levels) = subject
        .geometry
        .map_or((&subject.vertices[..], subject.levels), |all| (&all.coordinates, &all.levels));
    let is_reversed = subject.sources_of(edge).next().is_some_and(|[.., sign]| sign < 0);
    let [from, to] = Use::new(edge, is_reversed).ends(&levels[0]).map(|end| vertices[end]);
    let [a, b] = [0, 1].map(|end| [0, 1].map(|axis| mesh.vertices[mesh.faces[segment][end]][axis]));
    let agreement: f64 = (0..2).map(|axis| (b[axis] - a[axis]) * (to[axis] - from[axis])).sum();
    if agreement < 0.0 { vec![b, a] } else { vec![a, b] }
}

/// One geometry to a line.
pub(super) fn write_wkt<const D: usize>(
    out: &mut dyn Write,
    subject: &Subject<'_, D>,
    mesh: &Mesh<D>,
) -> Result<()> {
    let text = |line: &Line| Vec::from_iter(line.iter().map(|[x, y]| format!("{x:?} {y:?}"))).join(", ");
    if subject.purpose_of_maps() == Purpose::Lines {
        return match mesh.faces.len() {
            0 => writeln!(out, "LINESTRING EMPTY"),
            count => write_rows(out, count, &|out, i| {
                writeln!(out, "LINESTRING ({})", text(&segment(subject, mesh, i)))
            }),
        };
    }
    let areas = mesh.areas();
    if areas.is_empty() {
        writeln!(out, "POLYGON EMPTY")?;
    }
    write_rows(out, areas.len(), &|out, i| {
        writeln!(
            out,
            "POLYGON (({}))",
            Vec::from_iter(closed_rings(mesh, &areas[i]).iter().map(text)).join("), (")
        )
    })
}

pub(super) fn write_geojson<const D: usize>(
    out: &mut dyn Write,
    subject: &Subject<'_, D>,
    mesh: &Mesh<D>,
) -> Result<()> {
    write!(out, "{{\"type\":\"FeatureCollection\",")?;
    if let Some(crs) = subject.world(|world| world.crs.as_ref().filter(|crs| !crs.is_null())) {
        write!(out, "\"crs\":{crs},")?;
    }
    write!(out, "\"features\":[")?;
    match subject.purpose_of_maps() {
        Purpose::Lines => write_lines(out, subject, mesh)?,
        _ => write_cells(out, subject, mesh)?,
    }
    writeln!(out, "\n]}}")
}

/// Each with the properties of the features that cover it. One that rounding has parted is a multipolygon.
fn write_cells<const D: usize>(out: &mut dyn Write, subject: &Subject<'_, D>, mesh: &Mesh<D>) -> Result<()> {
    let legend = subject.legend();
    let membership = subject.membership()?;
    let areas = mesh.areas();
    let cells = Vec::from_iter(areas.chunk_by(|a, b| a.cell == b.cell));
    let members = Lists::build(cells.len(), |row, members| {
        let features = membership.into_iter().flat_map(|membership| membership.features(cells[row][0].cell));
        members.extend(features.map(|(operand, feature)| [operand.index(), feature]))
    });
    let columns = Schema::new(subject, &members, &["operands", "labels", "cell", "area"]);
    write_features(out, &columns, &members, &|row| {
        let shape = match &Vec::from_iter(cells[row].iter().map(|area| closed_rings(mesh, area)))[..] {
            [rings] => json!({"type": "Polygon", "coordinates": rings}),
            polygons => json!({"type": "MultiPolygon", "coordinates": polygons}),
        };
        let cell = cells[row][0].cell;
        let area = subject.fields[0].values[cell];
        (
            shape,
            vec![
                letters(legend.operands_of(cell)),
                legend.label_texts(cell).into(),
                cell.into(),
                area.into(),
            ],
        )
    })
}

/// Each with the properties of the features that it came from.
fn write_lines<const D: usize>(out: &mut dyn Write, subject: &Subject<'_, D>, mesh: &Mesh<D>) -> Result<()> {
    let names = subject.legend().names;
    let shapes = subject.shapes();
    let origins = |row: usize| {
        let sources = edges(mesh, row).iter().flat_map(|&edge| subject.sources_of(edge));
        ascending(sources.map(|[operand, facet, _]| {
            let features = shapes.get(operand as usize).map_or(&[][..], |shape| shape.features());
            let feature = features.partition_point(|feature| feature.facets.end <= facet as usize);
            (operand as usize, Some(feature).filter(|&feature| feature < features.len()))
        }))
    };
    let members = Lists::build(mesh.faces.len(), |row, members| {
        members.extend(origins(row).into_iter().filter_map(|(operand, feature)| Some([operand, feature?])))
    });
    let columns = Schema::new(subject, &members, &["operands", "labels", "edge", "length"]);
    write_features(out, &columns, &members, &|row| {
        let line = segment(subject, mesh, row);
        let label = |(operand, feature): (usize, Option<usize>)| {
            let name = feature.and_then(|feature| shapes[operand].features()[feature].name());
            name.or_else(|| shapes.get(operand)?.labels.label.as_deref())
                .or(names.get(operand).map(String::as_str))
        };
        let mut labels = Vec::from_iter(origins(row).into_iter().filter_map(label));
        labels.dedup();
        let operands = letters(&ascending(origins(row).into_iter().map(|(operand, _)| operand)));
        let own =
            vec![operands, labels.into(), edges(mesh, row)[0].into(), distance(&line[0], &line[1]).into()];
        (json!({"type": "LineString", "coordinates": line}), own)
    })
}

fn write_features(
    out: &mut dyn Write,
    columns: &Schema,
    members: &Lists<Member>,
    describe: &Describe<'_>,
) -> Result<()> {
    write_rows(out, members.len(), &|out, row| {
        let (shape, own) = describe(row);
        // Without an id of its own, GDAL would take a column of that name for one, though its values repeat.
        write!(
            out,
            "{}\n{{\"type\":\"Feature\",\"id\":{row},\"geometry\":{shape},",
            if row > 0 { "," } else { "" }
        )?;
        write!(out, "\"properties\":{}}}", Value::Object(columns.row(&members[row], own)))
    })
}

fn letters(operands: &[usize]) -> Value {
    Vec::from_iter(operands.iter().map(|&operand| Operand(operand).letters())).join(" ").into()
}
