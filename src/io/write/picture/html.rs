//! One page that holds the cells and the program that shows them. `viewer/scene.js` describes the data.

use std::io::{Result, Write};

use serde::Serialize;

use super::scene::Scene;
use crate::algebra::Use;
use crate::arrangement::triangles;
use crate::bulk::par;
use crate::io::write::escape::escape;
use crate::io::write::subject::Field;

const PAGE: &str = include_str!("viewer/page.html");
const STYLE: &str = include_str!("viewer/style.css");

/// Each after those that it imports. They become one module.
const SCRIPTS: [&str; 7] = [
    include_str!("viewer/scene.js"),
    include_str!("viewer/camera.js"),
    include_str!("viewer/shaders.js"),
    include_str!("viewer/renderer.js"),
    include_str!("viewer/gestures.js"),
    include_str!("viewer/panels.js"),
    include_str!("viewer/main.js"),
];

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data<'a> {
    dimension: usize,
    points: Vec<f32>,
    edges: Vec<usize>,
    faces: Vec<Vec<u32>>,
    triangles: Vec<Vec<usize>>,
    volumes: Vec<Vec<u32>>,
    ids: Vec<usize>,
    measures: &'a [f64],
    colours: &'a [u8],
    operands: &'a [Vec<usize>],
    names: &'a [String],
    fields: Vec<Values<'a>>,
    is_y_down: bool,
}

#[derive(Serialize)]
struct Values<'a> {
    name: &'a str,
    degree: usize,
    values: Vec<f64>,
}

pub(in crate::io) fn write_html<const D: usize>(
    out: &mut impl Write,
    scene: &Scene<'_, D>,
    title: &str,
) -> Result<()> {
    let (middle, sides) = scene.bounds();
    let size = sides.into_iter().fold(f64::MIN_POSITIVE, f64::max);
    let point = |at: &[f64; D]| {
        [0, 1, 2].map(|axis| at.get(axis).map_or(0.0, |x| ((x - middle[axis]) / size) as f32))
    };
    let uses = |p: usize| {
        scene.levels.get(p - 1).map_or_else(Vec::new, |level| {
            level.iter().map(|walls| walls.iter().map(|wall| wall.0).collect()).collect()
        })
    };
    let triangles = |face: usize| triangles(&scene.vertices, scene.levels, Use::positive(face)).concat();
    // A vector is shown by its length.
    let values = |field: &Field| {
        let rows = scene.ids(field.degree).map(|cell| &field.values[cell * field.width..][..field.width]);
        rows.map(|row| row.iter().copied().reduce(f64::hypot).unwrap_or(0.0)).collect()
    };
    let data = Data {
        dimension: D,
        points: scene.vertices.iter().flat_map(point).collect(),
        edges: scene.levels[0].items().iter().map(|end| end.cell()).collect(),
        faces: uses(2),
        triangles: par::map(scene.levels[1].len(), triangles),
        volumes: uses(3),
        ids: scene.ids(D).collect(),
        measures: &scene.measures,
        colours: scene.colours.as_flattened(),
        operands: &scene.operands,
        names: &scene.names,
        fields: scene
            .fields
            .iter()
            .map(|field| Values { name: &field.name, degree: field.degree, values: values(field) })
            .collect(),
        is_y_down: scene.is_y_down,
    };

    // The places in the page are marked as in `{{style}}`.
    for (i, part) in PAGE.split("{{").flat_map(|part| part.split("}}")).enumerate() {
        match part {
            _ if i % 2 == 0 => out.write_all(part.as_bytes())?,
            "title" => out.write_all(escape(title).as_bytes())?,
            "style" => out.write_all(STYLE.as_bytes())?,
            // No name can then end the element that holds the data.
            "data" => out.write_all(serde_json::to_string(&data)?.replace('<', "\\u003c").as_bytes())?,
            _ => SCRIPTS
                .iter()
                .flat_map(|script| script.lines())
                .filter(|line| !line.starts_with("import "))
                .try_for_each(|line| writeln!(out, "{line}"))?,
        }
    }
    Ok(())
}
