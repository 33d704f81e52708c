//! GeoJSON: its lines and polygons, with longitude and latitude taken as plane coordinates.

use geojson::{Feature, GeoJson, Geometry, GeometryValue, Position};

use super::error::Fault;
use super::input::Content;
use super::outline::Outlines;

pub(super) fn read(text: &str) -> Result<Content, Fault> {
    let mut outlines = Outlines::default();
    let mut add_feature = |(i, feature): (usize, &Feature)| match &feature.geometry {
        Some(geometry) => add(&mut outlines, geometry).map_err(|fault| fault.within("feature", i)),
        None => {
            outlines.skipped.note("features without geometry", 1);
            Ok(())
        }
    };
    match serde_json::from_str(text)? {
        GeoJson::FeatureCollection(all) => all.features.iter().enumerate().try_for_each(add_feature)?,
        GeoJson::Feature(feature) => add_feature((0, &feature))?,
        GeoJson::Geometry(geometry) => add(&mut outlines, &geometry)?,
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
            coordinates.iter().try_for_each(|ring| outlines.ring(points(ring)?))?
        }
        GeometryValue::MultiPolygon { coordinates } => {
            coordinates.iter().flatten().try_for_each(|ring| outlines.ring(points(ring)?))?
        }
        GeometryValue::GeometryCollection { geometries } => {
            geometries.iter().try_for_each(|member| add(outlines, member))?
        }
        GeometryValue::Point { .. } => outlines.skipped.note("points", 1),
        GeometryValue::MultiPoint { coordinates } => outlines.skipped.note("points", coordinates.len()),
    }
    Ok(())
}
