//! Polygons with holes out, as WKT and GeoJSON.

use std::io::{Result, Write};

use serde_json::{Map, Value, json};

use super::subject::{Objects, Subject};
use crate::algebra::Use;
use crate::arrangement::{Geometry, area, loops};
use crate::bulk::Lists;
use crate::model::Error;

/// Closed rings: the shell, anticlockwise, and then the holes, clockwise.
struct Area(Vec<Vec<[f64; 2]>>);

impl Area {
    /// The connected region within some edges, unless rounding has left nothing of it.
    fn new<const D: usize>(vertices: &[[f64; D]], edges: &Lists<Use>, boundary: &[Use]) -> Option<Self> {
        let mut rings: Vec<_> = loops(edges, boundary.iter().copied())
            .into_iter()
            .map(|ring| (area(vertices, &ring, [0, 1]), ring))
            .collect();
        rings.sort_by(|a, b| b.0.total_cmp(&a.0));
        let closed = |(_, ring): &(f64, Vec<usize>)| {
            let mut points: Vec<_> = ring
                .iter()
                .chain(&ring[..1])
                .map(|&vertex| [vertices[vertex][0], vertices[vertex][1]])
                .collect();
            points.dedup();
            (points.len() > 3).then_some(points)
        };
        let (shell, holes) = rings.split_first()?;
        Some(Self([closed(shell)?].into_iter().chain(holes.iter().filter_map(closed)).collect()))
    }
}

/// One polygon to a line.
pub(super) fn write_wkt<const D: usize>(out: &mut impl Write, subject: &Subject<'_, D>) -> Result<()> {
    let regions = match subject.objects {
        Objects::Cells => &subject.levels[1],
        Objects::Skin => &subject.parts(),
    };
    let mut polygons = regions
        .iter()
        .filter_map(|boundary| Area::new(&subject.vertices, &subject.levels[0], boundary))
        .peekable();
    if polygons.peek().is_none() {
        writeln!(out, "POLYGON EMPTY")?;
    }
    let ring =
        |ring: &Vec<[f64; 2]>| Vec::from_iter(ring.iter().map(|[x, y]| format!("{x:?} {y:?}"))).join(", ");
    polygons.try_for_each(|Area(rings)| {
        writeln!(out, "POLYGON (({}))", Vec::from_iter(rings.iter().map(ring)).join("), ("))
    })
}

/// Each cell, with the properties of the features that cover it.
pub(super) fn write_geojson<const D: usize>(out: &mut impl Write, subject: &Subject<'_, D>) -> Result<()> {
    let polygon = |cell: usize| Area::new(&subject.vertices, &subject.levels[0], &subject.levels[1][cell]);
    let polygons = (0..subject.count(D)).filter_map(|cell| Some((subject.id(D, cell), polygon(cell)?)));
    write!(out, "{{\"type\":\"FeatureCollection\",\"features\":[")?;
    for (i, (cell, Area(rings))) in polygons.enumerate() {
        let properties = properties(subject.geometry, cell).map_err(std::io::Error::other)?;
        let feature = json!({"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": rings}});
        write!(out, "{}\n{feature}", if i > 0 { "," } else { "" })?;
    }
    writeln!(out, "\n]}}")
}

/// In one flat table. A key that is taken gets `_2`, `_3` and so on after it.
fn properties<const D: usize>(
    geometry: &Geometry<D>,
    cell: usize,
) -> std::result::Result<Map<String, Value>, Error> {
    let mut table = Map::new();
    let mut insert = |key: &str, value: Value| {
        let mut keys = (1..).map(|n| if n == 1 { key.to_owned() } else { format!("{key}_{n}") });
        table.extend(keys.find(|key| !table.contains_key(key)).map(|key| (key, value)));
    };
    for (operand, feature) in geometry.membership()?.features(cell) {
        let own = geometry.labels(operand)?.features[feature]
            .properties()
            .and_then(|text| serde_json::from_str::<Map<_, _>>(text).ok());
        own.into_iter().flatten().for_each(|(key, value)| insert(&key, value));
    }
    let operands = geometry.membership()?.windings(cell).map(|(operand, _)| operand.letters());
    insert("operands", Vec::from_iter(operands).join(" ").into());
    insert("cell", cell.into());
    insert("area", geometry.measures[cell].into());
    Ok(table)
}
