//! DXF: the lines of its model space, in the plane; or its faces, if it has any. Each layer is a feature.

mod clip;
mod entity;
mod groups;
mod layers;
mod repeats;
mod spline;

use std::collections::{HashMap, HashSet};

use nalgebra::{Matrix4, Vector3};

use clip::Stencil;
use entity::{Drawn, Entity, Polyline, own_axes, sin_cos};
pub(super) use groups::BINARY_MARK;
use groups::{Pair, Record, records};
use layers::Layers;

use super::content::{Content, Skipped};
use super::curves::Curves;
use super::scene::expect_bounded;
use crate::io::bytes::text;
use crate::io::error::Fault;

/// The length in millimetres of each value of `$INSUNITS` from 1 on.
#[rustfmt::skip]
const UNITS: [f64; 21] = [
    25.4, 304.8, 1_609_344.0, 1.0, 10.0, 1e3, 1e6, 25.4e-6, 0.0254, 914.4, 1e-7, 1e-6, 1e-3, 100.0, 1e4, 1e5, 1e12,
    1.495_978_707e14, 9.460_730_5e18, 3.085_677_6e19, 304.800_609_6,
];

/// A curve counts as so many groups towards the limit on blocks, for the segments that it will become.
const SIZE_OF_A_CURVE: usize = 128;

/// The most pairs of a segment and a side of a clip that are tried in one file.
const MAX_TRIALS: usize = 1 << 30;

/// Whether a text starts with a section, after any comments.
pub(super) fn is_dxf(text: &str) -> bool {
    let mut lines = text.trim_start().lines().map(str::trim);
    while let (Some(code), Some(value)) = (lines.next(), lines.next()) {
        if code != "999" {
            return code == "0" && value.eq_ignore_ascii_case("SECTION");
        }
    }
    false
}

pub(super) fn read_text(text: &str, curves: Curves) -> Result<Content, Fault> {
    let blank = text.lines().take_while(|line| line.trim().is_empty()).count();
    read(&groups::of_text(text)?, curves, &|fault, record| fault.on_line(blank + 2 * record.place + 2))
}

pub(super) fn read_binary(bytes: &[u8], curves: Curves) -> Result<Content, Fault> {
    read(&groups::of_binary(bytes)?, curves, &|fault, record| fault.within("group", record.place))
}

/// Says where a fault is.
type Blame<'a> = dyn Fn(Fault, Record<'_>) -> Fault + 'a;

struct Drawing<'a> {
    /// Each from its `BLOCK` on, and their numbers by their names in upper case.
    blocks: Vec<&'a [Record<'a>]>,
    numbers: HashMap<String, usize>,
    /// Layers, in upper case. One that is frozen hides all of a block that is inserted on it, and one that is off
    /// hides only what takes that layer.
    frozen: HashSet<String>,
    off: HashSet<String>,
    /// By handle, in upper case.
    objects: HashMap<String, Record<'a>>,
    /// Those of the inserts that are being drawn.
    stencils: Vec<Stencil>,
    /// How many times a segment has been tried against a side of one.
    trials: usize,
    blame: &'a Blame<'a>,
    curves: Curves,
    skipped: Skipped,
    layers: Layers<'a>,
}

fn read(pairs: &[Pair<'_>], curves: Curves, blame: &Blame<'_>) -> Result<Content, Fault> {
    let records = records(pairs);
    if records.last().is_none_or(|last| !["EOF", "ENDSEC"].contains(&last.kind().as_str())) {
        return Err(Fault::content("the file is cut short: \"EOF\" is missing"));
    }
    // There may be several of one name.
    let sections = |name: &'static str| {
        records.split(|record| record.kind() == "ENDSEC").filter_map(move |records| {
            let own = &records[records.iter().position(|record| record.kind() == "SECTION")?..];
            own[0].text(2).eq_ignore_ascii_case(name).then_some(own)
        })
    };
    sections("ENTITIES").next().ok_or_else(|| Fault::content("it has no section of entities"))?;
    let entities = Vec::from_iter(sections("ENTITIES").flat_map(|section| &section[1..]).copied());
    let blocks = Vec::from_iter(
        sections("BLOCKS").flat_map(|all| all.chunk_by(|_, next| next.kind() != "BLOCK").skip(1)),
    );
    let layers = |test: &dyn Fn(&Record<'_>) -> bool| {
        let layers = sections("TABLES").flatten().filter(|record| record.kind() == "LAYER" && test(record));
        layers.map(|layer| layer.text(2).to_uppercase()).collect()
    };
    let objects = sections("OBJECTS").flatten().filter(|object| !object.text(5).is_empty());
    let mut drawing = Drawing {
        numbers: blocks.iter().map(|block| block[0].text(2).to_uppercase()).zip(0..).collect(),
        blocks,
        frozen: layers(&|layer| layer.has(1).unwrap_or(false)),
        off: layers(&|layer| layer.number(62, 0.0).is_ok_and(|colour| colour < 0.0)),
        objects: objects.map(|&object| (object.text(5).to_ascii_uppercase(), object)).collect(),
        stencils: Vec::new(),
        trials: 0,
        blame,
        curves,
        skipped: Skipped::default(),
        layers: Layers::default(),
    };
    expect_bounded(drawing.holdings(&entities)?.1, pairs.len(), &|block| {
        drawing.holdings(drawing.blocks[block])
    })?;
    drawing.add(&entities, &Matrix4::identity(), "0")?;

    let mut variables = sections("HEADER").flatten().flat_map(|header| header.runs(9));
    let unit = variables
        .find(|variable| variable.text(9).eq_ignore_ascii_case("$INSUNITS"))
        .and_then(|variable| variable.number(70, 0.0).ok());
    let mut content = drawing.layers.content(drawing.skipped)?;
    content.labels.curve_precision = if content.dimension == 2 { drawing.curves.coarsest } else { 0.0 };
    content.world.millimetres = unit.and_then(|unit| UNITS.get((unit as usize).checked_sub(1)?).copied());
    Ok(content)
}

/// How many columns and rows of its block an `INSERT` has.
fn copies(insert: Record<'_>) -> Result<[usize; 2], Fault> {
    Ok([insert.number(70, 1.0)?, insert.number(71, 1.0)?].map(|count| (count as usize).max(1)))
}

impl<'a> Drawing<'a> {
    fn block(&self, insert: Record<'_>) -> Option<usize> {
        self.numbers.get(&insert.text(2).to_uppercase()).copied().filter(|_| insert.kind() == "INSERT")
    }

    /// The size of some entities, and the blocks that they insert.
    fn holdings(&self, entities: &[Record<'_>]) -> Result<(usize, Vec<(usize, usize)>), Fault> {
        let size = |record: &Record<'_>| {
            let is_round = ["CIRCLE", "ARC", "ELLIPSE", "SPLINE"].contains(&record.kind().as_str());
            record.pairs.len() / 4
                + 1
                + SIZE_OF_A_CURVE
                    * (usize::from(is_round)
                        + record
                            .numbers(42)
                            .flatten()
                            .filter(|&bulge| bulge != 0.0 && record.kind() != "INSERT")
                            .count())
        };
        let inserts = entities.iter().filter_map(|&record| Some((self.block(record)?, record)));
        let inserts = inserts.map(|(block, record)| {
            copies(record).map(|[columns, rows]| (block, columns.saturating_mul(rows)))
        });
        Ok((entities.iter().map(size).sum(), inserts.collect::<Result<_, _>>()?))
    }

    /// What is on layer 0 of a block is on the layer of its insert.
    fn add(
        &mut self,
        entities: &'a [Record<'a>],
        transform: &Matrix4<f64>,
        outer: &'a str,
    ) -> Result<(), Fault> {
        for run in entities.chunk_by(|_, next| ["VERTEX", "SEQEND"].contains(&next.kind().as_str())) {
            let record = run[0];
            let layer = Some(record.text(8)).filter(|layer| !["", "0"].contains(layer)).unwrap_or(outer);
            let blame = self.blame;
            let blame = |fault: Fault| {
                blame(Fault::content(format!("{}: {fault}", record.kind().escape_debug())), record)
            };
            if ["BLOCK", "ENDBLK"].contains(&record.kind().as_str()) {
                continue;
            } else if record.number(67, 0.0).map_err(blame)? != 0.0 {
                self.skipped.note("entities in paper space", 1);
            } else if record.number(60, 0.0).map_err(blame)? != 0.0
                || self.frozen.contains(&layer.to_uppercase())
                || (self.off.contains(&layer.to_uppercase()) && self.block(record).is_none())
            {
                self.skipped.note("hidden entities", 1);
            } else if let Some(block) = self.block(record).map(|block| self.blocks[block]) {
                self.skipped
                    .note("references to other drawings", usize::from(block[0].has(4).map_err(blame)?));
                let (stencil, depth) =
                    (Stencil::of(record, &self.objects).map_err(blame)?, self.stencils.len());
                for place in places(record, block[0]).map_err(blame)?.map(|place| transform * place) {
                    self.stencils
                        .extend(stencil.as_ref().map(|it| it.placed(place)).transpose().map_err(blame)?);
                    self.add(block, &place, layer)?;
                    self.stencils.truncate(depth);
                }
            } else {
                let vertices =
                    &run[1..run.len() - usize::from(run.len() > 1 && run[run.len() - 1].kind() == "SEQEND")];
                self.draw(&Entity { record, vertices, transform: *transform }, layer).map_err(blame)?;
            }
        }
        Ok(())
    }

    fn draw(&mut self, entity: &Entity<'_>, layer: &'a str) -> Result<(), Fault> {
        let Some(drawn) = entity.draw(&mut self.curves)? else {
            self.skipped.note(format!("entities of the kind {}", text::quote(&entity.record.kind())), 1);
            return Ok(());
        };
        self.skipped.note("the thickness of entities", usize::from(entity.record.number(39, 0.0)? != 0.0));
        self.skipped.note(
            "the smoothing of meshes",
            usize::from(entity.record.kind() == "MESH" && entity.record.number(91, 0.0)? != 0.0),
        );
        let is_mirrored = entity.transform.fixed_view::<3, 3>(0, 0).into_owned().determinant() < 0.0;
        match drawn {
            Drawn::Line(line) => {
                let parts = self.clipped(&line)?.unwrap_or_else(|| vec![line]);
                self.layers.named(layer).lines.extend(parts);
            }
            Drawn::Faces(faces) => {
                for mut face in faces {
                    if is_mirrored {
                        face.reverse();
                    }
                    match self.clipped(&Vec::from_iter(face.iter().chain(face.first()).copied()))? {
                        None => self.layers.named(layer).faces.push(face),
                        Some(parts) if parts.is_empty() => {}
                        Some(_) => {
                            return Err(Fault::content(
                                "the clip of its insert cuts through a face; remove the clip",
                            ));
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// What the clips leave of a line, unless that is all of it.
    fn clipped(&mut self, line: &Polyline) -> Result<Option<Vec<Polyline>>, Fault> {
        let mut parts = None;
        for stencil in &self.stencils {
            let before: &[Polyline] = parts.as_deref().unwrap_or(std::slice::from_ref(line));
            self.trials += stencil.size() * before.iter().map(Vec::len).sum::<usize>();
            if self.trials > MAX_TRIALS {
                return Err(Fault::content(format!(
                    "its clips are past the limit of {MAX_TRIALS} pairs of a side and a segment"
                )));
            }
            parts = Some(Vec::from_iter(before.iter().flat_map(|part| stencil.cut(part))));
        }
        let parts = parts.filter(|parts| parts != std::slice::from_ref(line));
        self.skipped
            .note("lines and faces, or parts of them, that a clip hides", usize::from(parts.is_some()));
        Ok(parts)
    }
}

/// Where an insert puts each copy of a block.
fn places(
    insert: Record<'_>,
    block: Record<'_>,
) -> Result<impl Iterator<Item = Matrix4<f64>> + use<>, Fault> {
    let (sin, cos) = sin_cos(insert.number(50, 0.0)?);
    let turn = nalgebra::Matrix3::new(cos, -sin, 0.0, sin, cos, 0.0, 0.0, 0.0, 1.0).to_homogeneous();
    let outer = own_axes(insert)? * Matrix4::new_translation(&insert.point(10)?.coords) * turn;
    let scale = Vector3::new(insert.number(41, 1.0)?, insert.number(42, 1.0)?, insert.number(43, 1.0)?);
    let inner = Matrix4::new_nonuniform_scaling(&scale) * Matrix4::new_translation(&-block.point(10)?.coords);
    let [across, down] = [insert.number(44, 0.0)?, insert.number(45, 0.0)?];
    let [columns, rows] = copies(insert)?;
    let shift = move |i: usize| Vector3::new((i % columns) as f64 * across, (i / columns) as f64 * down, 0.0);
    Ok((0..columns * rows).map(move |i| outer * Matrix4::new_translation(&shift(i)) * inner))
}
