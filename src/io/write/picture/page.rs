//! The data of a page, as `viewer/data.js` describes them. In four dimensions there is a frame for each section.

use std::io::Result;

use serde::Serialize;

use super::packed::{Arrays, Packed, PackedLists};
use super::scene::Scene;
use crate::algebra::Use;
use crate::arrangement::triangles;
use crate::bulk::{Lazy, Lists, Reorder, ascending, par};
use crate::calculus::{Domain, Slice};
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
    middle: Vec<f64>,
    sides: Vec<f64>,
    size: f64,
    names: &'a [String],
    is_y_down: bool,
    ids: Packed,
    measures: Packed,
    colours: Packed,
    operands: PackedLists,
    neighbours: PackedLists,
    wires: Packed,
    frames: Vec<PageFrame>,
    fields: Vec<PageField<'a>>,
    centroids: Packed,
}

#[derive(Serialize)]
struct PageFrame {
    level: f64,
    shrinkage: f64,
    points: Packed,
    edges: Packed,
    faces: PackedLists,
    triangles: PackedLists,
    volumes: PackedLists,
    origins: Vec<Packed>,
    ends: Packed,
    shares: Packed,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PageField<'a> {
    name: &'a str,
    degree: usize,
    is_vectors: bool,
    steps: Vec<PageStep<'a>>,
}

#[derive(Serialize)]
struct PageStep<'a> {
    label: Option<&'a str>,
    values: Packed,
    unit: f64,
    means: Packed,
    derivatives: Packed,
}

/// A scene, with the box that it is fitted to.
struct Fitted<'a, const D: usize> {
    scene: &'a Scene<'a, D>,
    middle: [f64; D],
    sides: [f64; D],
    size: f64,
    /// Its cells, if a field must be interpolated in them.
    domain: Lazy<Domain<D>>,
}

impl<'a> Page<'a> {
    pub(super) fn new<const D: usize>(scene: &'a Scene<'_, D>, arrays: &mut Arrays) -> Result<Self> {
        let (top, (middle, sides)) = (scene.top(), scene.bounds());
        let size = sides.into_iter().take(3).fold(f64::MIN_POSITIVE, f64::max);
        let fitted = Fitted { scene, middle, sides, size, domain: Lazy::default() };
        let neighbours = |(cell, facets): (usize, &[Use])| {
            let across = |facet: &Use| {
                let users = &scene.users[facet.cell()];
                users.iter().map(|user| user.cell() + 1).chain((users.len() < 2).then_some(0))
            };
            ascending(facets.iter().flat_map(across))
                .into_iter()
                .map(|it| it.wrapping_sub(1))
                .filter(move |&it| it != cell)
        };
        let ends = scene.levels[0].items().iter().filter(|_| D > 3).map(|end| &scene.vertices[end.cell()]);
        let field = |steps: &'a [Field]| PageField {
            name: &steps[0].name,
            degree: steps[0].degree,
            is_vectors: steps[0].width > 1,
            steps: steps.iter().map(|step| fitted.step(step, arrays)).collect(),
        };
        let fields = scene
            .fields
            .chunk_by(|_, next| next.step.as_ref().is_some_and(|(i, _)| *i > 0))
            .map(field)
            .collect();
        let centroids = fitted.domain.get().map_or_else(Vec::new, |domain| domain.centroids(top));
        Ok(Self {
            dimension: D,
            counts: (0..=top).map(|p| scene.count(p)).collect(),
            middle: middle.to_vec(),
            sides: sides.to_vec(),
            size,
            names: &scene.names,
            is_y_down: scene.is_y_down,
            ids: arrays.integers(scene.ids(top)),
            measures: arrays.doubles(scene.measures.iter().copied()),
            colours: arrays
                .integers(scene.colours.iter().map(|&[r, g, b]| u32::from_be_bytes([0, r, g, b]) as usize)),
            operands: arrays.lists(scene.operands.iter().map(|all| all.iter().copied())),
            neighbours: arrays.lists(scene.levels[top - 1].iter().enumerate().map(neighbours)),
            wires: arrays.singles(ends.flat_map(|at| fitted.seen(at, at[D - 1]))),
            frames: match const { D == 4 } {
                true => fitted.sections(arrays)?,
                false => vec![fitted.frame(&scene.vertices, scene.levels, 0.0, arrays)],
            },
            fields,
            centroids: arrays.singles(
                centroids.iter().flat_map(|at| (0..D).map(move |axis| (at[axis] - middle[axis]) / size)),
            ),
        })
    }
}

impl<'a, const D: usize> Fitted<'a, D> {
    /// For perspective along the fourth axis, in which a section keeps its shape.
    fn shrinkage(&self, level: f64) -> f64 {
        let depth = 0.5 - (level - self.middle[D - 1]) / self.sides[D - 1].max(f64::MIN_POSITIVE);
        if D > 3 { 1.0 + depth * (FAR_SIZE.recip() - 1.0) } else { 1.0 }
    }

    fn seen(&self, at: &[f64], level: f64) -> [f64; 3] {
        [0, 1, 2].map(|axis| {
            at.get(axis).map_or(0.0, |x| (x - self.middle[axis]) / self.size / self.shrinkage(level))
        })
    }

    fn step(&self, field: &'a Field, arrays: &mut Arrays) -> PageStep<'a> {
        let (scene, p) = (self.scene, field.degree);
        let rows = scene.ids(p).flat_map(|cell| &field.values[cell * field.width..][..field.width.min(D)]);
        let mut values = Vec::from_iter(rows.copied());
        let [means, mut derivatives] = if field.width > 1 {
            [std::mem::take(&mut values), Vec::new()]
        } else if (1..scene.top()).contains(&p) {
            self.domain
                .get_or_compute(|| Domain::of_sound_cells(&scene.vertices, scene.levels))
                .affine_forms(p, &values)
        } else {
            Default::default()
        };
        derivatives.iter_mut().for_each(|x| *x *= self.size);
        let sizes = means.iter().chain(&derivatives).map(|x| x.abs()).filter(|x| x.is_finite());
        let unit = sizes.fold(f64::MIN_POSITIVE, f64::max);
        let [means, derivatives] =
            [means, derivatives].map(|all| arrays.singles(all.into_iter().map(|x| x / unit)));
        let label = field.step.as_ref().map(|(_, label)| label.as_str());
        PageStep { label, values: arrays.doubles(values), unit, means, derivatives }
    }

    /// As if it were no section.
    fn frame<const E: usize>(
        &self,
        vertices: &[[f64; E]],
        levels: &[Lists<Use>],
        level: f64,
        arrays: &mut Arrays,
    ) -> PageFrame {
        let mut uses = |p: usize| {
            let cells = levels.get(p - 1).into_iter().flat_map(Lists::iter);
            arrays.lists(cells.map(|walls| walls.iter().map(|wall| wall.0 as usize)))
        };
        PageFrame {
            level,
            shrinkage: self.shrinkage(level),
            faces: uses(2),
            volumes: uses(3),
            points: arrays.singles(vertices.iter().flat_map(|at| self.seen(at, level))),
            edges: arrays.integers(levels[0].items().iter().map(|end| end.cell())),
            triangles: arrays.lists(par::map(levels[1].len(), |face| {
                triangles(vertices, levels, Use::positive(face)).concat()
            })),
            origins: Vec::new(),
            ends: arrays.integers([]),
            shares: arrays.singles([]),
        }
    }

    /// Across the last axis, evenly, but through no vertex. So each cell of one is of a cell of one dimension more.
    fn sections(&self, arrays: &mut Arrays) -> Result<Vec<PageFrame>> {
        let scene = self.scene;
        let mut taken = Vec::from_iter(scene.vertices.iter().map(|at| at[D - 1]));
        taken.order_by(f64::total_cmp);
        let largest =
            scene.vertices.as_flattened().iter().fold(f64::MIN_POSITIVE, |largest, x| x.abs().max(largest));
        let clearance = 4.0 * round_off(largest);
        let place = |share: f64| {
            let even = self.middle[D - 1] + (share - 0.5) * self.sides[D - 1];
            taken.iter().fold(
                even,
                |level, &x| if (level - x).abs() <= clearance { x + 2.0 * clearance } else { level },
            )
        };
        let frame = |(&level, mut cut): (&f64, Slice<D>)| {
            let vertices = cut.seen_along::<3>(along(D - 1));
            let origins = |p: usize| cut.cells.carriers[p].iter().map(|carrier| carrier.whole.cell());
            // Where healing has bent a cell, a point may be cut from more than an edge. Then a vertex of that
            // stands for it.
            let ends = cut.cells.carriers[0].iter().map(|carrier| match carrier.cell() {
                [1, edge] => Use::positive(edge).ends(&scene.levels[0]),
                [p, cell] => [crate::algebra::apex(&scene.levels[..p], cell); 2],
            });
            let share = |ends: [usize; 2]| {
                let [low, high] = ends.map(|end| scene.vertices[end][D - 1]);
                if low == high { 0.0 } else { (level - low) / (high - low) }
            };
            PageFrame {
                origins: (0..=3).map(|p| arrays.integers(origins(p).filter(|_| p > 0))).collect(),
                ends: arrays.integers(ends.clone().flatten()),
                shares: arrays.singles(ends.map(share)),
                ..self.frame(&vertices, &cut.cells.levels[..3], level, arrays)
            }
        };
        let edges = 2 * scene.slices(D - 1, &[place(0.5)])?[0].cells.count(1);
        let count = (MAX_EDGES / edges.max(1)).clamp(*SECTIONS.start(), *SECTIONS.end()) | 1;
        let places = Vec::from_iter((0..count).map(|i| place((i as f64 + 0.5) / count as f64)));
        Ok(places.iter().zip(scene.slices(D - 1, &places)?).map(frame).collect())
    }
}
