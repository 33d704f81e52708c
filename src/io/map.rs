//! Polygons with holes out, as WKT and GeoJSON.

use std::io::{Result, Write};

use serde_json::{Map, Value, json};

use super::faces::{area, loops};
use crate::algebra::Use;
use crate::bulk::Lists;

/// Closed rings: the shell, anticlockwise, and then the holes, clockwise.
pub(super) struct Polygon(Vec<Vec<[f64; 2]>>);

impl Polygon {
    /// The connected region within some edges, unless rounding has left nothing of it.
    pub(super) fn new<const D: usize>(
        vertices: &[[f64; D]],
        edges: &Lists<Use>,
        boundary: &[Use],
    ) -> Option<Self> {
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
pub(super) fn write_wkt(out: &mut impl Write, polygons: impl Iterator<Item = Polygon>) -> Result<()> {
    let mut polygons = polygons.peekable();
    if polygons.peek().is_none() {
        writeln!(out, "POLYGON EMPTY")?;
    }
    let ring =
        |ring: &Vec<[f64; 2]>| Vec::from_iter(ring.iter().map(|[x, y]| format!("{x:?} {y:?}"))).join(", ");
    polygons.try_for_each(|Polygon(rings)| {
        writeln!(out, "POLYGON (({}))", Vec::from_iter(rings.iter().map(ring)).join("), ("))
    })
}

pub(super) fn write_geojson(
    out: &mut impl Write,
    features: impl Iterator<Item = Result<(Polygon, Properties)>>,
) -> Result<()> {
    write!(out, "{{\"type\":\"FeatureCollection\",\"features\":[")?;
    for (i, feature) in features.enumerate() {
        let (Polygon(rings), Properties(properties)) = feature?;
        let feature = json!({"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": rings}});
        write!(out, "{}\n{feature}", if i > 0 { "," } else { "" })?;
    }
    writeln!(out, "\n]}}")
}

/// The properties of several features in one flat table.
#[derive(Default)]
pub(super) struct Properties(Map<String, Value>);

impl Properties {
    /// A key that is taken gets `_2`, `_3` and so on after it.
    pub(super) fn insert(&mut self, key: &str, value: Value) {
        let mut keys = (1..).map(|n| if n == 1 { key.to_owned() } else { format!("{key}_{n}") });
        self.0.extend(keys.find(|key| !self.0.contains_key(key)).map(|key| (key, value)));
    }

    /// Adds the members of a JSON object.
    pub(super) fn extend(&mut self, object: &str) -> Result<()> {
        serde_json::from_str::<Map<_, _>>(object)?
            .into_iter()
            .for_each(|(key, value)| self.insert(&key, value));
        Ok(())
    }
}
