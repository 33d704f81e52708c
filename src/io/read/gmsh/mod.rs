//! Gmsh meshes, in versions 2 and 4.1, as text or binary: the faces of their elements.

mod element;
mod sections;

use std::collections::{BTreeMap, HashMap};

use element::ElementKind;
use sections::Sections;

use super::content::{Content, Elements, Listed, Names, Skipped};
use crate::io::bytes::{decode, text};
use crate::io::error::Fault;
use crate::model::Facets;

/// A dimension and a tag, which together name an entity or a physical group.
type GmshTag = (i64, i64);

#[derive(Default)]
struct Parsed {
    coordinates: Vec<f64>,
    /// The number of the node with each tag.
    nodes: HashMap<i64, usize>,
    names: HashMap<GmshTag, String>,
    /// The first physical group of each entity.
    physical: HashMap<GmshTag, i64>,
    /// The elements of each physical group, or else entity: their kinds, and their corners end to end.
    groups: BTreeMap<GmshTag, (Vec<&'static ElementKind>, Vec<usize>)>,
    /// How many elements have nodes besides their corners.
    curved: usize,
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
        match (name, file.is_old()) {
            ("meshformat", _) => file.format()?,
            ("physicalnames", _) => self.names(file)?,
            ("entities", false) => self.entities(file)?,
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
            let mut words = line.split_ascii_whitespace();
            let tag =
                (text::whole(&mut words, "a dimension")? as i64, text::whole(&mut words, "a tag")? as i64);
            self.names.insert(tag, line.split('"').nth(1).unwrap_or_default().to_owned());
        }
        Ok(())
    }

    fn entities(&mut self, file: &mut Sections<'_>) -> Result<(), Fault> {
        for (dimension, count) in (0..).zip([file.count()?, file.count()?, file.count()?, file.count()?]) {
            for _ in 0..count {
                let tag = file.int()?;
                (0..if dimension == 0 { 3 } else { 6 }).try_for_each(|_| file.float().map(drop))?;
                for _ in 0..file.count()? {
                    self.physical.entry((dimension, tag)).or_insert(file.int()?.saturating_abs());
                }
                let walls = if dimension == 0 { 0 } else { file.count()? };
                (0..walls).try_for_each(|_| file.int().map(drop))?;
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
        let (blocks, ..) = (file.count()?, file.count()?, file.size()?, file.size()?);
        for _ in 0..blocks {
            let dimension = file.int()?;
            let _entity = file.int()?;
            let is_parametric = file.int()? != 0;
            let tags = (0..file.count()?).map(|_| file.size()).collect::<Result<Vec<_>, _>>()?;
            for tag in tags {
                self.node(tag, file)?;
                (0..if is_parametric { dimension } else { 0 }).try_for_each(|_| file.float().map(drop))?;
            }
        }
        Ok(())
    }

    fn element_blocks(&mut self, file: &mut Sections<'_>) -> Result<(), Fault> {
        let (blocks, ..) = (file.count()?, file.count()?, file.size()?, file.size()?);
        for _ in 0..blocks {
            let entity = (file.int()?, file.int()?);
            let kind = ElementKind::of(file.int()?)?;
            let group = self.physical.get(&entity).copied().unwrap_or(entity.1.saturating_neg());
            (0..file.count()?).try_for_each(|_| self.element(file.size()?, kind, group, file))?;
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
            self.element(number, ElementKind::of(kind)?, group.unwrap_or(0), file)?;
            run -= 1;
        }
        Ok(())
    }

    /// A group is a physical tag, or the negative of an entity's.
    fn element(
        &mut self,
        number: i64,
        (kind, nodes): (&'static ElementKind, usize),
        group: i64,
        file: &mut Sections<'_>,
    ) -> Result<(), Fault> {
        let (kinds, corners) = self.groups.entry((kind.dimension, group)).or_default();
        kinds.push(kind);
        for i in 0..nodes {
            let tag = file.size()?;
            let node = self
                .nodes
                .get(&tag)
                .ok_or_else(|| Fault::content(format!("element {number}: there is no node {tag}")))?;
            corners.extend((i < kind.corners).then_some(*node));
        }
        self.curved += usize::from(nodes > kind.corners);
        Ok(())
    }

    /// Each element gives all its faces, so that each group is a cycle, and its voids stay outside it.
    fn content(self) -> Result<Content, Fault> {
        let top = self.groups.keys().map(|(dimension, _)| *dimension).max().filter(|&top| top > 0);
        let top = top.ok_or_else(|| Fault::content("it has no elements but points"))?;
        let is_flat = top < 3 && self.coordinates.as_chunks::<3>().0.iter().all(|[.., z]| *z == 0.0);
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
                    (3, _) | (2, true) => walls.iter().for_each(|wall| facets.push(corners_of(wall, own))),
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
        })
    }
}

/// The nodes of a wall of an element. A warped face is fanned from its first corner, so that must be
/// the same for both its elements.
fn corners_of(wall: &[usize], nodes: &[usize]) -> impl Iterator<Item = usize> {
    let least = (0..wall.len()).filter(|_| wall.len() > 3).min_by_key(|&i| nodes[wall[i]]).unwrap_or(0);
    wall[least..].iter().chain(&wall[..least]).map(|&i| nodes[i])
}
