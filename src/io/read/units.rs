//! Coordinate systems, and telling whether the coordinates of two files mean the same.

use serde_json::Value;

use super::content::Content;
use crate::model::{Shape, World};

/// Units that differ by less than this share are one, given with few digits.
const SAME: f64 = 1e-3;

/// What GeoJSON is in, unless it says otherwise.
const DEGREES: &str = "EPSG:4326";

/// What each is in, if that differs.
pub(super) fn mismatch(contents: [&Content; 2]) -> Option<[String; 2]> {
    match (
        contents.map(|content| content.world.millimetres),
        contents.map(|content| system(&content.world, &content.coordinates)),
    ) {
        ([Some(a), Some(b)], _) if (a / b - 1.0).abs() > SAME => {
            Some([a, b].map(|length| {
                format!("has a unit of {} mm", format!("{length:.5e}").parse().unwrap_or(length))
            }))
        }
        (_, [Some(a), Some(b)]) if a != b => {
            Some([a, b].map(|name| format!("is in {}", name.escape_debug())))
        }
        _ => None,
    }
}

/// One name for each of the many ways to write a coordinate system.
fn system(world: &World, coordinates: &[f64]) -> Option<String> {
    let crs = world.crs.as_ref()?;
    if crs.is_null() {
        let is_on_the_globe =
            |&[longitude, latitude]: &[f64; 2]| longitude.abs() <= 360.0 && latitude.abs() <= 90.0;
        return coordinates.as_chunks().0.iter().all(is_on_the_globe).then(|| DEGREES.to_owned());
    }
    let name = ["name", "code", "href"].iter().find_map(|key| crs["properties"].get(key)).unwrap_or(crs);
    let name = name.as_str().map_or_else(|| name.to_string(), str::to_owned);
    let code = name.rsplit(|c: char| !c.is_ascii_digit()).next().unwrap_or_default();
    Some(match name.to_ascii_uppercase() {
        name if name.ends_with("CRS84") => DEGREES.to_owned(),
        name if !code.is_empty() && (name.contains("EPSG") || name == code) => format!("EPSG:{code}"),
        _ => name.clone(),
    })
}

/// The `crs` of GeoJSON for a code of the EPSG.
pub(super) fn crs_of(code: u32) -> Value {
    serde_json::json!({"type": "name", "properties": {"name": format!("urn:ogc:def:crs:EPSG::{code}")}})
}

impl Shape<2> {
    /// Its coordinate system, such as `EPSG:25832`, if it has been given one or its file states one.
    pub fn crs(&self) -> Option<String> {
        system(&self.labels.world, self.vertices().as_flattened())
    }

    /// With a coordinate system, by its code or as WKT, for GeoJSON to state. Nothing is converted.
    #[must_use]
    pub fn with_crs(mut self, name: &str) -> Self {
        let code = name.strip_prefix("EPSG:").and_then(|code| code.parse().ok());
        let crs =
            code.map_or_else(|| serde_json::json!({"type": "name", "properties": {"name": name}}), crs_of);
        self.labels.world = World { crs: Some(crs), ..World::clone(&self.labels.world) }.into();
        self
    }
}
