//! Polygons with holes out, as WKT and GeoJSON.

use std::io::{Result, Write};

use serde_json::{Map, Value, json};

use super::legend::Legend;
use super::rows::write_rows;
use super::subject::Subject;
use crate::model::{Error, Operand};
use crate::solid::{Area, Mesh};

/// Each ends where it starts.
fn closed_rings<const D: usize>(mesh: &Mesh<D>, area: &Area) -> Vec<Vec<[f64; 2]>> {
    let at = |&vertex: &usize| [0, 1].map(|axis| mesh.vertices[vertex][axis]);
    area.rings.iter().map(|ring| ring.iter().chain(&ring[..1]).map(at).collect()).collect()
}

/// One polygon to a line.
pub(super) fn write_wkt<const D: usize>(out: &mut impl Write, mesh: &Mesh<D>) -> Result<()> {
    let areas = mesh.areas();
    if areas.is_empty() {
        writeln!(out, "POLYGON EMPTY")?;
    }
    let ring =
        |ring: &Vec<[f64; 2]>| Vec::from_iter(ring.iter().map(|[x, y]| format!("{x:?} {y:?}"))).join(", ");
    write_rows(out, areas.len(), &|out, i| {
        let area = &areas[i];
        writeln!(
            out,
            "POLYGON (({}))",
            Vec::from_iter(closed_rings(mesh, area).iter().map(ring)).join("), (")
        )
    })
}

/// Each cell, with the properties of the features that cover it. One that rounding has parted is a multipolygon.
pub(super) fn write_geojson<const D: usize>(
    out: &mut impl Write,
    subject: &Subject<'_, D>,
    mesh: &Mesh<D>,
) -> Result<()> {
    let legend = subject.legend();
    write!(out, "{{\"type\":\"FeatureCollection\",\"features\":[")?;
    let areas = mesh.areas();
    let cells = Vec::from_iter(areas.chunk_by(|a, b| a.cell == b.cell));
    write_rows(out, cells.len(), &|out, i| {
        let parts = cells[i];
        let properties = properties(subject, &legend, parts[0].cell).map_err(std::io::Error::other)?;
        let shape = match &Vec::from_iter(parts.iter().map(|area| closed_rings(mesh, area)))[..] {
            [rings] => json!({"type": "Polygon", "coordinates": rings}),
            polygons => json!({"type": "MultiPolygon", "coordinates": polygons}),
        };
        write!(out, "{}\n{{\"type\":\"Feature\",\"geometry\":{shape},", if i > 0 { "," } else { "" })?;
        write!(out, "\"properties\":{}}}", Value::Object(properties))
    })?;
    writeln!(out, "\n]}}")
}

/// In one flat table. A key that is taken gets `_2`, `_3` and so on after it.
fn properties<const D: usize>(
    subject: &Subject<'_, D>,
    legend: &Legend,
    cell: usize,
) -> std::result::Result<Map<String, Value>, Error> {
    let mut table = Map::new();
    let mut insert = |key: &str, value: Value| {
        let mut keys = (1..).map(|n| if n == 1 { key.to_owned() } else { format!("{key}_{n}") });
        table.extend(keys.find(|key| !table.contains_key(key)).map(|key| (key, value)));
    };
    if let Some(geometry) = subject.geometry {
        for (operand, feature) in geometry.membership()?.features(cell) {
            let own = geometry.labels(operand)?.features[feature]
                .properties()
                .and_then(|text| serde_json::from_str::<Map<_, _>>(text).ok());
            own.into_iter().flatten().for_each(|(key, value)| insert(&key, value));
        }
    }
    let operands = legend.operands_of(cell).iter().map(|&operand| Operand(operand).letters());
    insert("operands", Vec::from_iter(operands).join(" ").into());
    insert("labels", legend.label_texts(cell).into());
    insert("cell", cell.into());
    insert("area", subject.fields[0].values[cell].into());
    Ok(table)
}
