//! 3MF: the items of its build, with their components, in the model's own parts of the package or in others.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use nalgebra::Matrix4;
use roxmltree::Node;
use zip::ZipArchive;

use super::graph::{Placements, Triangles, expect_bounded};
use super::slicer::{self, Effect, Selection, Selections};
use crate::io::bytes::{decode, narrow, text, xml};
use crate::io::error::Fault;
use crate::io::marks::UNITS_OF_3MF;
use crate::io::read::content::{Content, Skipped};

/// The most bytes that the parts which are read may come to: so many times the package, or the first of these.
const USUAL_SIZE: u64 = 1 << 26;
const MAX_RATIO: u64 = 100;
const MAX_SIZE: u64 = 1 << 31;

/// The extensions that a file may require, as they say nothing of where a surface is, or are followed.
const HARMLESS: [&str; 4] = ["/production/", "/material/", "/slice/", "/trianglesets/"];

/// An object, by the path of its part and its id, and where it is put.
type Placing = ((String, String), Matrix4<f64>);

#[derive(Default)]
struct Item {
    name: String,
    mesh: Triangles,
    components: Vec<Placing>,
    /// What it is, if it is no material unless a slicer says so.
    aside: Option<String>,
}

struct Package<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The name of each part, by that name in lower case.
    names: HashMap<String, String>,
    bytes: u64,
    limit: u64,
    items: Vec<Item>,
    numbers: HashMap<(String, String), usize>,
    skipped: Skipped,
}

pub(in crate::io::read) fn is_a_package(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
        && bytes.windows(6).rev().any(|name| name.eq_ignore_ascii_case(b".model"))
}

pub(in crate::io::read) fn read(bytes: &[u8]) -> Result<Content, Fault> {
    let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = zip.file_names().flatten().map(|name| (key(&name), name.to_string())).collect();
    let limit = (MAX_RATIO * bytes.len() as u64).clamp(USUAL_SIZE, MAX_SIZE);
    let mut package = Package {
        zip,
        names,
        bytes: 0,
        limit,
        items: Vec::new(),
        numbers: HashMap::new(),
        skipped: Skipped::default(),
    };
    let root = package.root()?;
    let (build, millimetres) = package.model(&root)?;
    let mut read = std::collections::HashSet::from([root.clone()]);
    let mut pending = Vec::from_iter(build.iter().map(|((path, _), _)| path.clone()));
    let mut seen = 0;
    loop {
        pending.extend(
            package.items[seen..].iter().flat_map(|item| &item.components).map(|((path, _), _)| path.clone()),
        );
        seen = package.items.len();
        let Some(path) = pending.pop() else { break };
        if read.insert(path.clone()) && package.model(&path)?.1 != millimetres {
            return Err(Fault::content(format!(
                "its part {} has another unit than the whole",
                text::quote(&path)
            )));
        }
    }

    let mut roots = package.counted(&build)?;
    let mut projects = std::collections::BTreeMap::new();
    for path in slicer::SETTINGS {
        let settings = package.names.contains_key(path).then(|| package.part(path)).transpose()?;
        let found = settings
            .map(|text| slicer::portions(&text).map_err(|fault| Fault::content(format!("{path}: {fault}"))));
        for (id, portions) in found.transpose()?.into_iter().flatten() {
            projects.extend(
                package.numbers.get(&(root.clone(), id.clone())).map(|&number| (number, (id, portions))),
            );
        }
    }
    roots.extend(projects.keys().map(|&number| (number, 1)));
    expect_bounded(roots, package.bytes as usize / 32, &|number| {
        let Item { mesh, components, .. } = &package.items[number];
        Ok((mesh.vertices.len() + mesh.corners.len(), package.counted(components)?))
    })?;
    let (mut placements, mut skipped) = (Placements::default(), std::mem::take(&mut package.skipped));
    let is_cut =
        projects.values().flat_map(|(_, portions)| portions).any(|(_, effect)| *effect == Effect::Subtracts);
    for (number, (id, portions)) in projects {
        let mesh = package
            .parts(number, &portions, &mut skipped)
            .and_then(|parts| slicer::material(parts, &mut skipped));
        let item = &mut package.items[number];
        item.mesh = mesh.map_err(|fault| Fault::content(format!("object {}: {fault}", text::quote(&id))))?;
        item.components.clear();
    }
    for (id, transform) in &build {
        placements.begin(&package.items[package.number(id)?].name);
        package.place(id, transform, false, &mut skipped, &mut |mesh, transform| {
            placements.add(mesh, transform)
        })?;
    }
    let mut content = Content { skipped, ..placements.finish(millimetres) };
    content.labels.is_single |= is_cut;
    Ok(content)
}

fn damaged(error: impl std::fmt::Display) -> Fault {
    Fault::content(format!("its ZIP archive is damaged: {error}"))
}

fn key(path: &str) -> String {
    super::gltf::unescaped(path).replace('\\', "/").trim_start_matches('/').to_lowercase()
}

fn children<'a>(node: Node<'a, 'a>, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

/// In any namespace.
fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> Option<&'a str> {
    node.attributes().find(|attribute| attribute.name() == name).map(|attribute| attribute.value().trim())
}

impl Package<'_> {
    fn part(&mut self, path: &str) -> Result<String, Fault> {
        let name = self
            .names
            .get(path)
            .ok_or_else(|| Fault::content(format!("it has no part {}", text::quote(path))))?;
        let part = self.zip.by_name(name).map_err(damaged)?;
        let size = part.size();
        self.bytes = self.bytes.saturating_add(size);
        if self.bytes > self.limit {
            return Err(Fault::content(format!("it inflates past the limit of {} MiB", self.limit >> 20)));
        }
        let mut bytes = Vec::new();
        part.take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
        Ok(decode(&narrow(&bytes)).text.into_owned())
    }

    /// The path of the model.
    fn root(&mut self) -> Result<String, Fault> {
        let relations = if self.names.contains_key("_rels/.rels") {
            self.part("_rels/.rels")?
        } else {
            "<none/>".to_owned()
        };
        let document = xml::parse(&relations)?;
        let mut models = document
            .descendants()
            .filter(|&node| attribute(node, "Type").is_some_and(|kind| kind.ends_with("/3dmodel")));
        Ok(key(models.find_map(|node| attribute(node, "Target")).unwrap_or("3D/3dmodel.model")))
    }

    /// Takes in the objects of a part, and returns its build and its unit.
    fn model(&mut self, path: &str) -> Result<(Vec<Placing>, f64), Fault> {
        let text = self.part(path)?;
        let document = xml::parse(&text)?;
        let model = document.root_element();
        for prefix in attribute(model, "requiredextensions").unwrap_or_default().split_ascii_whitespace() {
            let namespace = model.lookup_namespace_uri(Some(prefix)).unwrap_or(prefix);
            if !HARMLESS.iter().any(|name| namespace.contains(name)) {
                return Err(Fault::content(format!(
                    "it requires the extension {namespace:?}, which is not read"
                )));
            }
        }
        let unit = attribute(model, "unit").unwrap_or("millimeter");
        let unit = UNITS_OF_3MF
            .iter()
            .find(|(name, _)| unit.eq_ignore_ascii_case(name))
            .ok_or_else(|| Fault::content(format!("{} is no unit of 3MF", text::quote(unit))))?;

        for object in children(model, "resources").flat_map(|all| children(all, "object")) {
            let id = attribute(object, "id").unwrap_or_default();
            let item = self
                .item(object, path)
                .map_err(|fault| Fault::content(format!("object {}: {fault}", text::quote(id))))?;
            self.numbers.insert((path.to_owned(), id.to_owned()), self.items.len());
            self.items.push(item);
        }
        let build =
            children(model, "build").flat_map(|all| children(all, "item")).map(|item| reference(item, path));
        Ok((build.collect::<Result<_, _>>()?, unit.1))
    }

    fn item(&mut self, object: Node<'_, '_>, path: &str) -> Result<Item, Fault> {
        let mut item =
            Item { name: attribute(object, "name").unwrap_or_default().to_owned(), ..Item::default() };
        item.aside = match attribute(object, "type") {
            Some(kind @ ("support" | "solidsupport" | "other")) => Some(format!("objects of type {kind}")),
            _ => slicer::is_a_modifier_of_cura(object).then(|| "Cura's modifiers and supports".to_owned()),
        };
        for list in children(object, "mesh").flat_map(|mesh| mesh.children()) {
            for vertex in children(list, "vertex") {
                let mut at = Vec::new();
                text::vertex(
                    &mut ["x", "y", "z"].iter().filter_map(|axis| attribute(vertex, axis)),
                    3,
                    &mut at,
                )?;
                item.mesh.vertices.extend(at.as_chunks::<3>().0);
            }
            for triangle in children(list, "triangle") {
                let corner = |name: &str| {
                    text::whole(&mut attribute(triangle, name).into_iter(), "a vertex of a triangle")
                };
                item.mesh.corners.push([corner("v1")?, corner("v2")?, corner("v3")?]);
            }
            self.skipped.note("lattices of beams", usize::from(list.tag_name().name() == "beamlattice"));
        }
        let others = object.children().filter(|child| {
            child.is_element() && !["mesh", "components", "metadatagroup"].contains(&child.tag_name().name())
        });
        others.for_each(|other| {
            self.skipped.note(format!("{} in objects", text::quote(other.tag_name().name())), 1)
        });
        let components = children(object, "components").flat_map(|all| children(all, "component"));
        item.components = components.map(|component| reference(component, path)).collect::<Result<_, _>>()?;
        Ok(item)
    }

    fn number(&self, id: &(String, String)) -> Result<usize, Fault> {
        self.numbers
            .get(id)
            .copied()
            .ok_or_else(|| Fault::content(format!("there is no object {}", text::quote(&id.1))))
    }

    fn counted(&self, references: &[Placing]) -> Result<Vec<(usize, usize)>, Fault> {
        references.iter().map(|(id, _)| Ok((self.number(id)?, 1))).collect()
    }

    /// Hands on each mesh of an object, with where it is put. `is_wanted` overrules its type.
    fn place(
        &self,
        id: &(String, String),
        transform: &Matrix4<f64>,
        is_wanted: bool,
        skipped: &mut Skipped,
        add: &mut Receiver<'_>,
    ) -> Result<(), Fault> {
        let item = &self.items[self.number(id)?];
        if let Some(kind) = item.aside.as_ref().filter(|_| !is_wanted) {
            skipped.note(kind.clone(), 1);
            return Ok(());
        }
        add(&item.mesh, transform)
            .map_err(|fault| Fault::content(format!("object {}: {fault}", text::quote(&id.1))))?;
        item.components
            .iter()
            .try_for_each(|(id, own)| self.place(id, &(transform * own), is_wanted, skipped, add))
    }

    /// Those of an object of a slicer's, in order. What its settings do not mention is material.
    fn parts(
        &self,
        number: usize,
        portions: &Selections,
        skipped: &mut Skipped,
    ) -> Result<Vec<(Triangles, Effect)>, Fault> {
        let Item { mesh, components, .. } = &self.items[number];
        let mesh = mesh.placed(&Matrix4::identity())?;
        let mut left = Vec::from_iter(mesh.corners.iter().copied().map(Some));
        let mut parts = Vec::new();
        // One object may be several components, each with settings of its own.
        let mut effects = HashMap::<&str, Vec<Effect>>::new();
        for (portion, effect) in portions.iter().rev() {
            match portion {
                Selection::Component(id) => effects.entry(id).or_default().push(*effect),
                Selection::Triangles(range) => {
                    let fault = || {
                        Fault::content(format!(
                            "a volume ends at triangle {}, but it has {}",
                            range.end - 1,
                            mesh.corners.len()
                        ))
                    };
                    let own =
                        left.get_mut(range.clone()).ok_or_else(fault)?.iter_mut().filter_map(Option::take);
                    parts.push((Triangles::of_used(&mesh.vertices, own.collect()), *effect));
                }
            }
        }
        parts.push((Triangles::of_used(&mesh.vertices, left.into_iter().flatten().collect()), Effect::Adds));
        parts.reverse();
        for (id, transform) in components {
            let (effect, mut meshes) = (effects.get_mut(id.1.as_str()).and_then(Vec::pop), Vec::new());
            self.place(id, transform, effect.is_some(), skipped, &mut |mesh, transform| {
                mesh.placed(transform).map(|it| meshes.push(it))
            })?;
            parts.push((Triangles::joined(meshes.into_iter()), effect.unwrap_or(Effect::Adds)));
        }
        parts.retain(|(mesh, _)| !mesh.corners.is_empty());
        Ok(parts)
    }
}

type Receiver<'a> = dyn FnMut(&Triangles, &Matrix4<f64>) -> Result<(), Fault> + 'a;

/// That of an item or a component, in the part at `path`.
fn reference(node: Node<'_, '_>, path: &str) -> Result<Placing, Fault> {
    let numbers = attribute(node, "transform")
        .unwrap_or_default()
        .split_ascii_whitespace()
        .map(text::number)
        .collect::<Result<Vec<_>, _>>()?;
    let transform = match numbers.len() {
        0 => Matrix4::identity(),
        12 => Matrix4::from_fn(
            |row, column| if row < 3 { numbers[3 * column + row] } else { f64::from(column == 3) },
        ),
        count => return Err(Fault::content(format!("a transform needs 12 numbers, but has {count}"))),
    };
    let path = attribute(node, "path").map_or_else(|| path.to_owned(), key);
    Ok(((path, attribute(node, "objectid").unwrap_or_default().to_owned()), transform))
}
