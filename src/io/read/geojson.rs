//! GeoJSON: its lines and polygons, with longitude and latitude taken as plane coordinates.
//! A file may hold any number of documents, as newline-delimited GeoJSON does.

use geojson::{Feature, GeoJson, Geometry, GeometryValue, Position};

use serde_json::Value;

use super::content::Content;
use super::outline::{HEIGHTS, Outlines};
use crate::io::error::Fault;

const TYPES: [&str; 9] = [
    "FeatureCollection",
    "Feature",
    "GeometryCollection",
    "Point",
    "MultiPoint",
    "LineString",
    "MultiLineString",
    "Polygon",
    "MultiPolygon",
];
const KEYS: [&str; 8] =
    ["crs", "id", "type", "features", "geometry", "geometries", "coordinates", "properties"];

pub(super) fn read(text: &str) -> Result<Content, Fault> {
    let mut outlines = Outlines::default();
    let mut features = Vec::new();
    let mut crs = Value::Null;
    match serde_json::from_str(text) {
        Ok(GeoJson::FeatureCollection(all)) => {
            features = all.features;
            crs = all.foreign_members.and_then(|mut members| members.remove("crs")).unwrap_or_default();
        }
        _ => serde_json::Deserializer::from_str(text)
            .into_iter()
            .try_for_each(|document| gather(document?, &mut features, &mut crs))?,
    }
    outlines.world.crs = Some(crs);
    for (i, Feature { geometry, properties, id, .. }) in features.into_iter().enumerate() {
        match &geometry {
            Some(geometry) => add(&mut outlines, geometry).map_err(|fault| fault.within("feature", i))?,
            None => outlines.skipped.note("features without geometry", 1),
        }
        let name = properties
            .iter()
            .flatten()
            .find(|(key, _)| key.eq_ignore_ascii_case("name"))
            .and_then(|(_, name)| name.as_str());
        outlines.end_feature(crate::Feature {
            name: name.map(Box::from),
            id: id.and_then(|id| serde_json::to_string(&id).ok()).map(Into::into),
            properties: properties.map(|table| Value::Object(table).to_string().into()),
            ..Default::default()
        });
    }
    Ok(outlines.finish())
}

/// Adds the features of a document that may be out of the ordinary: a bare feature or geometry, an
/// array of them, or one with members missing or in another case.
fn gather(mut document: Value, features: &mut Vec<Feature>, crs: &mut Value) -> Result<(), Fault> {
    tidy(&mut document);
    if crs.is_null() {
        *crs = document.get("crs").cloned().unwrap_or_default();
    }
    let number = features.len();
    let mut feature = match document.get("type").and_then(Value::as_str) {
        Some("Topology") => return Err(Fault::content("it is TopoJSON; convert it to GeoJSON")),
        Some("FeatureCollection") if document["features"].is_array() => {
            return gather(document["features"].take(), features, crs);
        }
        Some("FeatureCollection") => return Err(Fault::content("its \"features\" are not an array")),
        Some("Feature") => document,
        _ => match document {
            Value::Array(all) => return all.into_iter().try_for_each(|member| gather(member, features, crs)),
            geometry => serde_json::json!({ "geometry": geometry }),
        },
    };
    let geometry =
        Some(feature["geometry"].take()).filter(|geometry| !is_empty(geometry)).unwrap_or_default();
    let geometry =
        serde_json::from_value(geometry).map_err(|error| Fault::content(error).within("feature", number))?;
    let properties = if let Value::Object(table) = feature["properties"].take() { Some(table) } else { None };
    let id = serde_json::from_value(feature["id"].take()).ok();
    features.push(Feature { geometry, properties, id, ..Feature::default() });
    Ok(())
}

/// Whether a geometry is missing, or has no coordinates. An empty point may have nulls for them.
fn is_empty(geometry: &Value) -> bool {
    geometry.is_null()
        || geometry.as_object().is_some_and(|members| members.is_empty())
        || geometry.get("coordinates").is_some_and(is_hollow)
}

fn is_hollow(coordinates: &Value) -> bool {
    coordinates.is_null() || coordinates.as_array().is_some_and(|all| all.iter().all(is_hollow))
}

/// Gives the keys and the types of an object and its geometries the case of the standard.
fn tidy(value: &mut Value) {
    let Value::Object(table) = value else { return };
    let standard = |words: &[&str], word: &str| {
        words.iter().find(|known| known.eq_ignore_ascii_case(word)).map_or(word, |known| known).to_owned()
    };
    *table = std::mem::take(table).into_iter().map(|(key, member)| (standard(&KEYS, &key), member)).collect();
    for (key, member) in table {
        match (key.as_str(), member) {
            ("type", Value::String(kind)) => *kind = standard(&TYPES, kind),
            ("geometry", geometry) => tidy(geometry),
            ("geometries", Value::Array(all)) => {
                all.iter_mut().for_each(tidy);
                all.retain(|geometry| !is_empty(geometry));
            }
            ("coordinates", Value::Array(parts)) => {
                parts.retain(|part| !(part.is_array() && is_hollow(part)))
            }
            _ => {}
        }
    }
}

fn add(outlines: &mut Outlines, geometry: &Geometry) -> Result<(), Fault> {
    let heights = std::cell::Cell::new(0);
    let points = |line: &Vec<Position>| -> Result<Vec<_>, Fault> {
        heights.update(|count| count + line.iter().filter(|position| position.as_slice().len() > 2).count());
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
    outlines.skipped.note(HEIGHTS, heights.get());
    Ok(())
}
