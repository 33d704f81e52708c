//! DXF: the lines of its model space, in the plane; or its faces, if it has any. Each layer is a feature.

mod entity;
mod groups;
mod spline;

use std::collections::{HashMap, HashSet};

use nalgebra::{Matrix4, Vector3};

use entity::{Drawn, Entity, Polyline, own_axes, sin_cos};
pub(super) use groups::BINARY_MARK;
use groups::{Pair, Record, records};

use super::content::{Content, Names, Skipped};
use super::curves::Curves;
use super::outline::HEIGHTS;
use super::scene::expect_bounded;
use crate::io::bytes::text;
use crate::io::error::Fault;
use crate::model::Facets;

/// The length in millimetres of each value of `$INSUNITS` from 1 on.
#[rustfmt::skip]
const UNITS: [f64; 21] = [
    25.4, 304.8, 1_609_344.0, 1.0, 10.0, 1e3, 1e6, 25.4e-6, 0.0254, 914.4, 1e-7, 1e-6, 1e-3, 100.0, 1e4, 1e5, 1e12,
    1.495_978_707e14, 9.460_730_5e18, 3.085_677_6e19, 304.800_609_6,
];

/// A curve counts as so many groups towards the limit on blocks, for the segments that it will become.
const SIZE_OF_A_CURVE: usize = 128;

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
    /// The layers that are off or frozen, in upper case.
    hidden: HashSet<String>,
    blame: &'a Blame<'a>,
    curves: Curves,
    skipped: Skipped,
    /// The name of each layer that has anything, with its lines and its faces; and their places by name in upper case.
    layers: Vec<(&'a str, [Vec<Polyline>; 2])>,
    places: HashMap<String, usize>,
}

fn read(pairs: &[Pair<'_>], curves: Curves, blame: &Blame<'_>) -> Result<Content, Fault> {
    let records = records(pairs);
    if records.last().is_none_or(|last| !["EOF", "ENDSEC"].contains(&last.kind().as_str())) {
        return Err(Fault::content("the file is cut short: \"EOF\" is missing"));
    }
    let section = |name: &str| {
        let start = records
            .iter()
            .position(|record| record.kind() == "SECTION" && record.text(2).eq_ignore_ascii_case(name));
        start.and_then(|start| records[start..].split(|record| record.kind() == "ENDSEC").next())
    };
    let entities = &section("ENTITIES").ok_or_else(|| Fault::content("it has no section of entities"))?[1..];
    let blocks = section("BLOCKS").unwrap_or_default().chunk_by(|_, next| next.kind() != "BLOCK").skip(1);
    let blocks = Vec::from_iter(blocks);
    let is_hidden = |layer: &&Record<'_>| {
        layer.kind() == "LAYER"
            && (layer.has(1).unwrap_or(false) || layer.number(62, 0.0).is_ok_and(|colour| colour < 0.0))
    };
    let mut drawing = Drawing {
        numbers: blocks.iter().map(|block| block[0].text(2).to_uppercase()).zip(0..).collect(),
        blocks,
        hidden: section("TABLES")
            .unwrap_or_default()
            .iter()
            .filter(is_hidden)
            .map(|layer| layer.text(2).to_uppercase())
            .collect(),
        blame,
        curves,
        skipped: Skipped::default(),
        layers: Vec::new(),
        places: HashMap::new(),
    };
    expect_bounded(drawing.holdings(entities)?.1, pairs.len(), &|block| {
        drawing.holdings(drawing.blocks[block])
    })?;
    drawing.add(entities, &Matrix4::identity(), "0")?;

    let mut variables = section("HEADER").unwrap_or_default().iter().flat_map(|header| header.runs(9));
    let unit = variables
        .find(|variable| variable.text(9).eq_ignore_ascii_case("$INSUNITS"))
        .and_then(|variable| variable.number(70, 0.0).ok());
    let mut content = drawing.finish()?;
    content.world.millimetres = unit.and_then(|unit| UNITS.get((unit as usize).checked_sub(1)?).copied());
    Ok(content)
}

/// How many columns and rows of its block an `INSERT` has.
fn copies(insert: Record<'_>) -> Result<[usize; 2], Fault> {
    Ok([insert.number(70, 1.0)?, insert.number(71, 1.0)?].map(|count| (count as usize).max(1)))
}

/// A name with each `\U+00E9` put back.
fn unescaped(name: &str) -> String {
    let mut parts = name.split("\\U+");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |name, part| {
        let letter = part
            .split_at_checked(4)
            .and_then(|(code, rest)| Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, rest)));
        letter.map_or_else(|| format!("{name}\\U+{part}"), |(letter, rest)| format!("{name}{letter}{rest}"))
    })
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
                || self.hidden.contains(&layer.to_uppercase())
            {
                self.skipped.note("hidden entities", 1);
            } else if let Some(block) = self.block(record).map(|block| self.blocks[block]) {
                self.skipped
                    .note("references to other drawings", usize::from(block[0].has(4).map_err(blame)?));
                for place in places(record, block[0]).map_err(blame)? {
                    self.add(block, &(transform * place), layer)?;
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
        let place = *self.places.entry(layer.to_uppercase()).or_insert(self.layers.len());
        self.layers.resize_with(self.layers.len().max(place + 1), || (layer, Default::default()));
        let [lines, faces] = &mut self.layers[place].1;
        let is_mirrored = entity.transform.fixed_view::<3, 3>(0, 0).into_owned().determinant() < 0.0;
        match drawn {
            Drawn::Line(line) => lines.push(line),
            Drawn::Faces(all) => faces.extend(
                all.into_iter().map(|face| if is_mirrored { face.into_iter().rev().collect() } else { face }),
            ),
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Content, Fault> {
        let has_faces = self.layers.iter().any(|(_, [_, faces])| !faces.is_empty());
        let dimension = 2 + usize::from(has_faces);
        let mut coordinates = Vec::new();
        let mut facets = Facets::default();
        let mut names = Names::default();
        for (name, [lines, faces]) in self.layers {
            names.push(&unescaped(name), facets.len());
            self.skipped.note("lines, as it has faces", if has_faces { lines.len() } else { 0 });
            for mut points in if has_faces { faces } else { lines } {
                points.dedup();
                let first = coordinates.len() / dimension;
                points
                    .iter()
                    .flat_map(|point| point.iter().take(dimension))
                    .try_for_each(|&x| text::in_range(x).map(|x| coordinates.push(x)))?;
                if has_faces {
                    facets.push(first..first + points.len());
                } else {
                    (first + 1..first + points.len()).for_each(|end| facets.push([end - 1, end]));
                    self.skipped.note(HEIGHTS, points.iter().filter(|point| point.z != 0.0).count());
                }
            }
        }
        let mut content = Content {
            features: names.features(facets.len()),
            skipped: self.skipped,
            ..Content::new(dimension, coordinates, facets)
        };
        content.labels.is_unwound = !has_faces;
        content.labels.curve_precision = if has_faces { 0.0 } else { self.curves.coarsest };
        Ok(content)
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
