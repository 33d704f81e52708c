//! GeoJSON: its lines and polygons, with longitude and latitude taken as plane coordinates.

use geojson::{Feature, GeoJson, Geometry, GeometryValue, Position};

use super::error::Fault;
use super::input::Content;
use super::outline::Outlines;

pub(super) fn read(text: &str) -> Result<Content, Fault> {
    let mut outlines = Outlines::default();
    let features = match serde_json::from_str(text)? {
        GeoJson::FeatureCollection(all) => all.features,
        GeoJson::Feature(feature) => vec![feature],
        GeoJson::Geometry(geometry) => vec![Feature::from(geometry)],
    };
    for (i, Feature { geometry, properties, .. }) in features.into_iter().enumerate() {
        match &geometry {
            Some(geometry) => add(&mut outlines, geometry).map_err(|fault| fault.within("feature", i))?,
            None => outlines.skipped.note("features without geometry", 1),
        }
        let name = properties
            .iter()
            .flatten()
            .find(|(key, _)| key.eq_ignore_ascii_case("name"))
            .and_then(|(_, name)| name.as_str());
        outlines.end_feature(
            name.map(Box::from),
            properties.map(|table| serde_json::Value::Object(table).to_string().into()),
        );
    }
    Ok(outlines.finish())
}

fn add(outlines: &mut Outlines, geometry: &Geometry) -> Result<(), Fault> {
    let points = |line: &Vec<Position>| -> Result<Vec<_>, Fault> {
        let point = |position: &Position| position.as_slice().first_chunk().copied();
        line.iter()
            .map(point)
            .collect::<Option<_>>()
            .ok_or_else(|| Fault::content("a position needs 2 coordinates"))
    };
    match &geometry.value {
        GeometryValue::LineString { coordinates } => outlines.line(points(coordinates)?)?,
        GeometryValue::MultiLineString { coordinates } => {
            coordinates.iter().try_for_each(|line| outlines.line(points(line)?))?
        }
        GeometryValue::Polygon { coordinates } => {
            (0..).zip(coordinates).try_for_each(|(i, ring)| outlines.ring(i, points(ring)?))?
        }
        GeometryValue::MultiPolygon { coordinates } => coordinates
            .iter()
            .flat_map(|rings| (0..).zip(rings))
            .try_for_each(|(i, ring)| outlines.ring(i, points(ring)?))?,
        GeometryValue::GeometryCollection { geometries } => {
            geometries.iter().try_for_each(|member| add(outlines, member))?
        }
        GeometryValue::Point { .. } => outlines.skipped.note("points", 1),
        GeometryValue::MultiPoint { coordinates } => outlines.skipped.note("points", coordinates.len()),
    }
    Ok(())
}
