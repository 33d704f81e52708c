//! The data of a page, as `viewer/scene.js` describes them. In four dimensions there is a frame for each section.

use std::io::Result;

use serde::Serialize;

use super::scene::Scene;
use crate::algebra::Use;
use crate::arrangement::triangles;
use crate::bulk::{Lists, Reorder, par};
use crate::calculus::Slice;
use crate::exact::round_off;
use crate::io::write::subject::Field;
use crate::spatial::along;

/// There are so many sections, if between them they have no more edges than this. Otherwise there are fewer.
const SECTIONS: std::ops::RangeInclusive<usize> = 9..=61;
const MAX_EDGES: usize = 300_000;

/// The far end of the last axis is drawn at this share of the size of the near one.
const FAR_SIZE: f64 = 0.55;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Page<'a> {
    dimension: usize,
    counts: Vec<usize>,
    measure: f64,
    names: &'a [String],
    is_y_down: bool,
    ranges: Vec<[f64; 2]>,
    wires: Vec<f32>,
    frames: Vec<Still<'a>>,
}

#[derive(Serialize)]
struct Still<'a> {
    level: f64,
    points: Vec<f32>,
    edges: Vec<usize>,
    faces: Vec<Vec<u32>>,
    triangles: Vec<Vec<usize>>,
    volumes: Vec<Vec<u32>>,
    ids: Vec<usize>,
    measures: Vec<f64>,
    colours: Vec<u8>,
    operands: Vec<&'a [usize]>,
    fields: Vec<Values<'a>>,
}

#[derive(Serialize)]
struct Values<'a> {
    name: &'a str,
    degree: usize,
    values: Vec<f64>,
}

impl<'a> Page<'a> {
    pub(super) fn new<const D: usize>(scene: &'a Scene<'_, D>) -> Result<Self> {
        let (middle, sides) = scene.bounds();
        let size = sides.into_iter().take(3).fold(f64::MIN_POSITIVE, f64::max);
        // In perspective along the fourth axis, in which a section keeps its shape.
        let seen = |at: &[f64], level: f64| {
            let depth =
                if D > 3 { 0.5 - (level - middle[D - 1]) / sides[D - 1].max(f64::MIN_POSITIVE) } else { 0.0 };
            let size = size * (1.0 + depth * (FAR_SIZE.recip() - 1.0));
            [0, 1, 2].map(|axis| at.get(axis).map_or(0.0, |x| ((x - middle[axis]) / size) as f32))
        };
        let ends = scene.levels[0].items().iter().filter(|_| D > 3).map(|end| &scene.vertices[end.cell()]);
        let range = |field: &Field| {
            let values = (0..scene.count(field.degree))
                .map(|cell| value(scene, field, cell))
                .filter(|x| x.is_finite());
            [values.clone().reduce(f64::min), values.reduce(f64::max)].map(Option::unwrap_or_default)
        };
        let whole = || {
            let values = |field: &'a Field| Values {
                name: &field.name,
                degree: field.degree,
                values: (0..scene.count(field.degree)).map(|cell| value(scene, field, cell)).collect(),
            };
            let still = Still::new(scene, &scene.vertices, scene.levels, (0..scene.count(D)).collect());
            Still {
                points: scene.vertices.iter().flat_map(|at| seen(at, 0.0)).collect(),
                fields: scene.fields.iter().map(values).collect(),
                ..still
            }
        };
        Ok(Self {
            dimension: D,
            counts: (0..=D).map(|p| scene.count(p)).collect(),
            measure: scene.measures.iter().sum(),
            names: &scene.names,
            is_y_down: scene.is_y_down,
            ranges: scene.fields.iter().map(range).collect(),
            wires: ends.flat_map(|at| seen(at, at[D - 1])).collect(),
            frames: if const { D == 4 } { sections(scene, &seen)? } else { vec![whole()] },
        })
    }
}

/// A vector is shown by its length.
fn value<const D: usize>(scene: &Scene<'_, D>, field: &Field, cell: usize) -> f64 {
    field.values[scene.id(field.degree, cell) * field.width..][..field.width]
        .iter()
        .copied()
        .reduce(f64::hypot)
        .unwrap_or(0.0)
}

impl<'a> Still<'a> {
    /// With no points or fields yet. Its top cells stand for these of the scene.
    fn new<const D: usize, const E: usize>(
        scene: &'a Scene<'_, D>,
        vertices: &[[f64; E]],
        levels: &[Lists<Use>],
        cells: Vec<usize>,
    ) -> Self {
        let uses = |p: usize| {
            levels.get(p - 1).map_or_else(Vec::new, |level| {
                level.iter().map(|walls| walls.iter().map(|wall| wall.0).collect()).collect()
            })
        };
        Self {
            level: 0.0,
            points: Vec::new(),
            edges: levels[0].items().iter().map(|end| end.cell()).collect(),
            faces: uses(2),
            triangles: par::map(levels[1].len(), |face| {
                triangles(vertices, levels, Use::positive(face)).concat()
            }),
            volumes: uses(3),
            ids: cells.iter().map(|&cell| scene.id(D, cell)).collect(),
            measures: cells.iter().map(|&cell| scene.measures[cell]).collect(),
            colours: cells.iter().flat_map(|&cell| scene.colours[cell]).collect(),
            operands: cells.iter().map(|&cell| &scene.operands[cell][..]).collect(),
            fields: Vec::new(),
        }
    }
}

/// Across the last axis, evenly, but through no vertex. So each cell of one is of a cell of one dimension more.
fn sections<'a, const D: usize>(
    scene: &'a Scene<'_, D>,
    seen: &dyn Fn(&[f64], f64) -> [f32; 3],
) -> Result<Vec<Still<'a>>> {
    let (middle, sides) = scene.bounds();
    let mut taken = Vec::from_iter(scene.vertices.iter().map(|at| at[D - 1]));
    taken.order_by(f64::total_cmp);
    let clearance = 4.0
        * round_off(
            scene.vertices.as_flattened().iter().fold(f64::MIN_POSITIVE, |largest, x| x.abs().max(largest)),
        );
    let place = |share: f64| {
        let even = middle[D - 1] + (share - 0.5) * sides[D - 1];
        taken
            .iter()
            .fold(even, |level, &x| if (level - x).abs() <= clearance { x + 2.0 * clearance } else { level })
    };
    let frame = |level: f64, mut cut: Slice<D>| {
        let vertices = cut.seen_along::<3>(along(D - 1));
        let origins = |p: usize| cut.cells.carriers[p].iter().map(|carrier| carrier.whole.cell());
        let values = |field: &'a Field| {
            let degree = field.degree.saturating_sub(1);
            let along = |edge: usize| {
                let ends = Use::positive(edge).ends(&scene.levels[0]);
                let [low, high] = ends.map(|end| scene.vertices[end][D - 1]);
                let [from, to] = ends.map(|end| value(scene, field, end));
                from + (to - from) * (level - low) / (high - low)
            };
            let values = origins(degree)
                .map(|cell| if field.degree == 0 { along(cell) } else { value(scene, field, cell) });
            Values { name: &field.name, degree, values: values.collect() }
        };
        Still {
            level,
            points: vertices.iter().flat_map(|at| seen(at, level)).collect(),
            fields: scene.fields.iter().map(values).collect(),
            ..Still::new(scene, &vertices, &cut.cells.levels[..3], origins(3).collect())
        }
    };
    let edges = 2 * scene.slices(D - 1, &[place(0.5)])?[0].cells.count(1);
    let count = (MAX_EDGES / edges.max(1)).clamp(*SECTIONS.start(), *SECTIONS.end()) | 1;
    let places = Vec::from_iter((0..count).map(|i| place((i as f64 + 0.5) / count as f64)));
    Ok(places.iter().zip(scene.slices(D - 1, &places)?).map(|(&level, cut)| frame(level, cut)).collect())
}
