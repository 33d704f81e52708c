//! Gmsh meshes, in versions 2 and 4, as text or binary: the faces of their elements.

mod element;
mod sections;

use std::collections::{BTreeMap, HashMap};

use nalgebra::Vector3;
use smallvec::SmallVec;

use element::ElementKind;
use sections::{Sections, Version};

use super::content::{Content, Elements, Listed, Names, Skipped};
use crate::bulk::ascending;
use crate::io::bytes::{decode, text};
use crate::io::error::Fault;
use crate::model::Facets;

const MAX_REPEATS: usize = 1 << 25;

/// A `z` of up to this share of the largest coordinate is 0, as it is to the default tolerance.
const ROUND_OFF: f64 = 1e-13;

/// A dimension and a tag, which together name an entity or a physical group.
type GmshTag = (i64, i64);

#[derive(Default)]
struct Parsed {
    coordinates: Vec<f64>,
    /// The number of the node with each tag.
    nodes: HashMap<i64, usize>,
    names: HashMap<GmshTag, String>,
    /// The groups that the elements of each entity are in.
    physical: HashMap<GmshTag, Vec<i64>>,
    /// The elements of each physical group, or else entity: their kinds, and their corners end to end.
    groups: BTreeMap<GmshTag, (Vec<&'static ElementKind>, Vec<usize>)>,
    /// How many elements have nodes besides their corners.
    curved: usize,
    /// How many times an element is in a group after its first.
    repeats: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Entities {
    Whole,
    /// Each is a part of a whole one.
    Partitioned,
}

pub(super) fn read(bytes: &[u8]) -> Result<Content, Fault> {
    let mut file = Sections::new(bytes);
    let mut mesh = Parsed::default();
    while let Some(section) = file.section() {
        mesh.section(&section, &mut file).map_err(|fault| file.place(fault))?;
    }
    mesh.content()
}

impl Parsed {
    fn section(&mut self, name: &str, file: &mut Sections<'_>) -> Result<(), Fault> {
        match (name, file.version() == Version::Lists) {
            ("meshformat", _) => file.format()?,
            ("physicalnames", _) => self.names(file)?,
            ("entities", false) => self.entities(file, Entities::Whole)?,
            ("partitionedentities", false) => {
                let _partitions = file.size()?;
                (0..2 * file.count()?).try_for_each(|_| file.int().map(drop))?;
                self.entities(file, Entities::Partitioned)?;
            }
            ("parametricnodes", true) => (0..file.count_line()?).try_for_each(|_| {
                self.node(file.int()?, file)?;
                let [dimension, _entity] = [file.int()?, file.int()?];
                file.skip_floats(dimension % 3)
            })?,
            ("nodes", true) => (0..file.count_line()?).try_for_each(|_| self.node(file.int()?, file))?,
            ("nodes", false) => self.node_blocks(file)?,
            ("elements", true) => self.old_elements(file)?,
            ("elements", false) => self.element_blocks(file)?,
            _ => return file.skip_section(name),
        }
        file.end_section(name)
    }

    fn names(&mut self, file: &mut Sections<'_>) -> Result<(), Fault> {
        for _ in 0..file.count_line()? {
            let line = decode(file.line()?).text;
            let (numbers, name) =
                line.split_once('"').map_or((&*line, None), |(numbers, name)| (numbers, Some(name)));
            let words = Vec::from_iter(numbers.split_ascii_whitespace());
            let count = words.iter().take(2).take_while(|word| word.parse::<i64>().is_ok()).count();
            let name = name.map_or_else(
                || words[count..].join(" "),
                |name| name.strip_suffix('"').unwrap_or(name).to_owned(),
            );
            let number = |place: usize| {
                text::whole(&mut words.iter().copied().skip(place), "a tag").map(|number| number as i64)
            };
            // Version 2.0 gives no dimension.
            let dimensions = if count == 2 { number(0)?..=number(0)? } else { 0..=3 };
            let tag = number(count.saturating_sub(1))?;
            self.names.extend(dimensions.map(|dimension| ((dimension, tag), name.clone())));
        }
        Ok(())
    }

    fn entities(&mut self, file: &mut Sections<'_>, kind: Entities) -> Result<(), Fault> {
        for (dimension, count) in (0..).zip([file.count()?, file.count()?, file.count()?, file.count()?]) {
            for _ in 0..count {
                let tag = file.int()?;
                let mut whole = (dimension, tag);
                if kind == Entities::Partitioned {
                    whole = (file.int()?, file.int()?);
                    file.ints()?;
                }
                file.skip_floats(if dimension == 0 && file.version() == Version::Blocks { 3 } else { 6 })?;
                let mut groups = ascending(file.ints()?.into_iter().map(i64::saturating_abs));
                if dimension > 0 {
                    file.ints()?;
                }
                // A wall between partitions is in none of the groups of what it parts.
                if whole.0 == dimension {
                    let inherited =
                        self.physical.get(&whole).cloned().unwrap_or_else(|| vec![whole.1.saturating_neg()]);
                    groups = if groups.is_empty() { inherited } else { groups };
                    self.physical.insert((dimension, tag), groups);
                }
            }
        }
        Ok(())
    }

    fn node(&mut self, tag: i64, file: &mut Sections<'_>) -> Result<(), Fault> {
        if self.nodes.insert(tag, self.coordinates.len() / 3).is_some() {
            return Err(Fault::content(format!("node {tag} is given twice")));
        }
        (0..3).try_for_each(|_| file.float().and_then(text::in_range).map(|x| self.coordinates.push(x)))
    }

    fn node_blocks(&mut self, file: &mut Sections<'_>) -> Result<(), Fault> {
        for _ in 0..blocks(file)? {
            let (dimension, _) = entity(file)?;
            let parameters = if file.int()? == 0 { 0 } else { dimension };
            let count = file.count()?;
            let listed = if file.version() == Version::Blocks { count } else { 0 };
            let tags = (0..listed).map(|_| file.tag()).collect::<Result<Vec<_>, _>>()?;
            for i in 0..count {
                self.node(tags.get(i).map_or_else(|| file.tag(), |&tag| Ok(tag))?, file)?;
                file.skip_floats(parameters)?;
            }
        }
        Ok(())
    }

    fn element_blocks(&mut self, file: &mut Sections<'_>) -> Result<(), Fault> {
        for _ in 0..blocks(file)? {
            let entity = entity(file)?;
            let kind = ElementKind::of(file.int()?)?;
            let groups =
                self.physical.get(&entity).cloned().unwrap_or_else(|| vec![entity.1.saturating_neg()]);
            let count = file.count()?;
            self.repeats += count * (groups.len() - 1);
            if self.repeats > MAX_REPEATS {
                return Err(Fault::content(format!("its groups repeat over {MAX_REPEATS} elements")));
            }
            (0..count).try_for_each(|_| self.element(file.tag()?, kind, &groups, file))?;
        }
        Ok(())
    }

    /// As text, each element has its type and its number of tags. In binary, a run of elements shares them.
    fn old_elements(&mut self, file: &mut Sections<'_>) -> Result<(), Fault> {
        let mut run = 0;
        let mut kind = 0;
        let mut tags = 0;
        for _ in 0..file.count_line()? {
            if file.is_binary() && run <= 0 {
                (kind, run, tags) = (file.int()?, file.int()?, file.int()?);
            }
            let number = file.int()?;
            if !file.is_binary() {
                (kind, tags) = (file.int()?, file.int()?);
            }
            let tags = (0..tags).map(|_| file.int()).collect::<Result<Vec<_>, _>>()?;
            let group = tags
                .first()
                .copied()
                .filter(|&physical| physical > 0)
                .or(tags.get(1).map(|entity| entity.saturating_neg()));
            self.element(number, ElementKind::of(kind)?, &[group.unwrap_or(0)], file)?;
            run -= 1;
        }
        Ok(())
    }

    /// A group is a physical tag, or the negative of an entity's.
    fn element(
        &mut self,
        number: i64,
        (kind, nodes): (&'static ElementKind, usize),
        groups: &[i64],
        file: &mut Sections<'_>,
    ) -> Result<(), Fault> {
        let mut own = SmallVec::<[usize; 8]>::new();
        for i in 0..nodes {
            let tag = file.tag()?;
            let node = self
                .nodes
                .get(&tag)
                .ok_or_else(|| Fault::content(format!("element {number}: there is no node {tag}")))?;
            own.extend((i < kind.corners).then_some(*node));
        }
        for &group in groups {
            let (kinds, corners) = self.groups.entry((kind.dimension, group)).or_default();
            kinds.push(kind);
            corners.extend(&own);
        }
        self.curved += usize::from(nodes > kind.corners);
        Ok(())
    }

    /// Each element gives all its faces, so that each group is a cycle, and its voids stay outside it.
    fn content(self) -> Result<Content, Fault> {
        let top = self.groups.keys().map(|(dimension, _)| *dimension).max().filter(|&top| top > 0);
        let top = top.ok_or_else(|| Fault::content("it has no elements but points"))?;
        let noise = ROUND_OFF * self.coordinates.iter().fold(0.0, |most, x| x.abs().max(most));
        let is_flat = top < 3 && self.coordinates.as_chunks::<3>().0.iter().all(|[.., z]| z.abs() <= noise);
        if top == 1 && !is_flat {
            return Err(Fault::content("it has only lines in space, which enclose nothing"));
        }
        let mut facets = Facets::default();
        let mut names = Names::default();
        let mut skipped = Skipped::default();
        skipped.note("the curvature of elements of higher order", self.curved);
        let groups = Vec::from_iter(self.groups.iter().map(|(tag, (kinds, corners))| {
            let number =
                format!("{}.{}", if tag.1 > 0 { "physical" } else { "entity" }, tag.1.unsigned_abs());
            let mut rest = &corners[..];
            Elements {
                name: self.names.get(tag).cloned().unwrap_or(number),
                dimension: tag.0 as usize,
                corners: kinds
                    .iter()
                    .map(|kind| rest.split_off(..kind.corners).unwrap_or_default().iter().copied())
                    .collect(),
                walls: kinds.iter().map(|kind| kind.walls).collect(),
            }
        }));
        for group in &groups {
            if group.dimension < top as usize {
                skipped.note("elements of a lower dimension", group.walls.len());
                continue;
            }
            names.push(&group.name, facets.len());
            for (own, walls) in group.corners.iter().zip(&group.walls) {
                match (top, is_flat) {
                    (3, _) | (2, true) => {
                        let is_inverted = is_inverted(&self.coordinates, walls, own);
                        walls.iter().for_each(|wall| facets.push(corners_of(wall, own, is_inverted)));
                    }
                    _ => facets.push(own.iter().copied()),
                }
            }
        }
        let dimension = if is_flat { 2 } else { 3 };
        let coordinates = self.coordinates.chunks(3).flat_map(|at| &at[..dimension]).copied().collect();
        Ok(Content {
            features: names.features(facets.len()),
            skipped,
            listed: Listed::Elements(groups),
            ..Content::new(dimension, coordinates, facets)
        }
        .with_namesakes_joined())
    }
}

/// The nodes of a wall of an element. A warped face is fanned from its first corner, so that must be
/// the same for both its elements.
fn corners_of(wall: &[usize], nodes: &[usize], is_inverted: bool) -> SmallVec<[usize; 4]> {
    let mut corners = SmallVec::<[usize; 4]>::from_iter(wall.iter().map(|&i| nodes[i]));
    if is_inverted {
        corners.reverse();
    }
    let least = (0..wall.len()).filter(|_| wall.len() > 3).min_by_key(|&i| corners[i]).unwrap_or(0);
    corners.rotate_left(least);
    corners
}

/// Whether an element is wound clockwise, or inside out. Its walls would then cancel those of one that it overlaps.
fn is_inverted(coordinates: &[f64], walls: &[&[usize]], nodes: &[usize]) -> bool {
    let at = |i: usize| {
        Vector3::from_fn(|axis, _| coordinates[3 * nodes[i] + axis] - coordinates[3 * nodes[0] + axis])
    };
    let cone = |wall: &&[usize]| match **wall {
        [from, to] => at(from).cross(&at(to)).z,
        _ => wall[1..].array_windows().map(|&[b, c]| at(wall[0]).dot(&at(b).cross(&at(c)))).sum(),
    };
    walls.iter().map(cone).sum::<f64>() < 0.0
}

/// The count at the head of a section of blocks.
fn blocks(file: &mut Sections<'_>) -> Result<usize, Fault> {
    let blocks = file.count()?;
    (0..if file.version() == Version::Blocks { 3 } else { 1 }).try_for_each(|_| file.size().map(drop))?;
    Ok(blocks)
}

/// The one that a block is of.
fn entity(file: &mut Sections<'_>) -> Result<GmshTag, Fault> {
    let [first, second] = [file.int()?, file.int()?];
    Ok(if file.version() == Version::Blocks { (first, second) } else { (second, first) })
}
