//! glTF 2, as JSON or as GLB: the triangles of its default scene. Transforms are kept in `f64`.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Component, Path};

use base64::Engine;
use nalgebra::{Matrix4, Quaternion, UnitQuaternion};
use serde::Deserialize;
use serde_json::Value;

use super::accessor::{Accessor, BufferView};
use super::graph::{Placements, Triangles, expect_bounded};
use crate::io::bytes::{Cursor, Order, decode, text};
use crate::io::error::Fault;
use crate::io::read::content::{Content, Skipped};

/// A file may require an extension whose name goes on with one of these after its maker's, in lower case. Those say
/// nothing of where a surface is, or are followed.
#[rustfmt::skip]
const HARMLESS: [&str; 34] = [
    "material", "texture", "light", "technique", "blend", "packing", "animation", "audio", "sound", "xmp", "physics", "collision",
    "implicit_shapes", "interactivity", "camera", "articulations", "stk_metadata", "structural_metadata", "feature_metadata",
    "instance_features", "primitive_outline", "lod", "environment", "hdr", "spawn_point", "node_visibility", "node_selectability",
    "node_hoverability", "mesh_quantization", "mesh_gpu_instancing", "mesh_features", "mesh_manifold",
    "mesh_primitive_edge_visibility", "springbone",
];

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Gltf {
    extensions_required: Vec<String>,
    scene: usize,
    scenes: Vec<Roots>,
    nodes: Vec<Joint>,
    meshes: Vec<Primitives>,
    accessors: Vec<Accessor>,
    buffer_views: Vec<BufferView>,
    buffers: Vec<Buffer>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Roots {
    nodes: Vec<usize>,
}

/// A node.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Joint {
    name: Option<String>,
    children: Vec<usize>,
    mesh: Option<usize>,
    skin: Option<usize>,
    weights: Option<Vec<f64>>,
    matrix: Option<[f64; 16]>,
    translation: [f64; 3],
    rotation: Option<[f64; 4]>,
    scale: Option<[f64; 3]>,
    extensions: JointExtensions,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct JointExtensions {
    #[serde(rename = "KHR_node_visibility")]
    visibility: Visibility,
    #[serde(rename = "EXT_mesh_gpu_instancing")]
    instances: Primitive,
}

#[derive(Default, Deserialize)]
struct Visibility {
    visible: Option<bool>,
}

/// A mesh.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Primitives {
    name: Option<String>,
    primitives: Vec<Primitive>,
    weights: Vec<f64>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Primitive {
    attributes: BTreeMap<String, usize>,
    indices: Option<usize>,
    mode: Option<u8>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Buffer {
    uri: Option<String>,
}

struct Loader<'a> {
    gltf: Gltf,
    /// The binary chunk of a GLB file.
    chunk: &'a [u8],
    folder: Option<&'a Path>,
    buffers: Vec<OnceCell<Cow<'a, [u8]>>>,
}

pub(in crate::io::read) fn read_text(text: &str, folder: Option<&Path>) -> Result<Content, Fault> {
    read(text, &[], folder)
}

pub(in crate::io::read) fn read_binary(bytes: &[u8], folder: Option<&Path>) -> Result<Content, Fault> {
    let mut file = Cursor::new(bytes, Order::Little);
    let [_mark, version, _length] = [file.u32()?, file.u32()?, file.u32()?];
    if version != 2 {
        return Err(Fault::content(format!("it is GLB of version {version}, and only version 2 is read")));
    }
    let mut chunk = || {
        let length = if file.rest().is_empty() { return Ok(&[][..]) } else { file.u32()? };
        file.u32()?;
        file.take(length as usize)
    };
    read(&decode(chunk()?).text, chunk()?, folder)
}

fn read(json: &str, chunk: &[u8], folder: Option<&Path>) -> Result<Content, Fault> {
    let gltf: Gltf = serde_json::from_str(json).or_else(|error| {
        let mut document = serde_json::from_str(json)?;
        make_whole(&mut document);
        serde_json::from_value(document).map_err(|_| error)
    })?;
    let is_harmless = |name: &str| {
        let rest = name.split_once('_').map(|(_, rest)| rest.to_ascii_lowercase());
        rest.is_some_and(|rest| HARMLESS.iter().any(|start| rest.starts_with(start)))
    };
    if let Some(name) = gltf.extensions_required.iter().find(|name| !is_harmless(name)) {
        return Err(Fault::content(format!(
            "it requires the extension {}; export it without",
            text::quote(name)
        )));
    }
    let loader = Loader { buffers: vec![OnceCell::new(); gltf.buffers.len()], gltf, chunk, folder };
    let Gltf { scene, scenes, nodes, .. } = &loader.gltf;
    let children = std::collections::BTreeSet::from_iter(nodes.iter().flat_map(|node| &node.children));
    let roots = match scenes.is_empty() {
        true => (0..nodes.len()).filter(|node| !children.contains(node)).collect(),
        false => nth(scenes, "scene", *scene)?.nodes.clone(),
    };
    let once = |nodes: &[usize]| Vec::from_iter(nodes.iter().map(|&node| (node, 1)));
    let sizes = loader.gltf.meshes.iter().map(|mesh| loader.size(mesh)).collect::<Result<Vec<_>, _>>()?;
    expect_bounded(once(&roots), (json.len() + chunk.len()) / 4, &|node| {
        let node = nth(nodes, "node", node)?;
        let size = node.mesh.map_or(Ok(&0), |mesh| nth(&sizes, "mesh", mesh))?;
        Ok((size.saturating_add(1).saturating_mul(loader.copies(node)?.unwrap_or(1)), once(&node.children)))
    })?;

    let mut placements = Placements::default();
    let mut skipped = Skipped::default();
    skipped.note("scenes other than the default", scenes.len().saturating_sub(1));
    skipped.note("meshes, as no node is in the scene", if roots.is_empty() { sizes.len() } else { 0 });
    roots
        .iter()
        .try_for_each(|&node| loader.place(node, &Matrix4::identity(), &mut placements, &mut skipped))?;
    Ok(Content { skipped, ..placements.finish(1000.0) })
}

/// Makes an integer of each number such as `8.0`, as the format allows.
fn make_whole(value: &mut Value) {
    match value {
        Value::Array(all) => all.iter_mut().for_each(make_whole),
        Value::Object(all) => all.values_mut().for_each(make_whole),
        _ => value.as_f64().and_then(text::exactly_whole).into_iter().for_each(|whole| *value = whole.into()),
    }
}

fn motion(translation: [f64; 3], rotation: Option<[f64; 4]>, scale: Option<[f64; 3]>) -> Matrix4<f64> {
    let turn = rotation.map_or_else(UnitQuaternion::identity, |parts| {
        UnitQuaternion::new_normalize(Quaternion::from(parts))
    });
    Matrix4::new_translation(&translation.into())
        * turn.to_homogeneous()
        * Matrix4::new_nonuniform_scaling(&scale.unwrap_or([1.0; 3]).into())
}

fn nth<'a, T>(all: &'a [T], kind: &str, index: usize) -> Result<&'a T, Fault> {
    all.get(index).ok_or_else(|| Fault::content(format!("there is no {kind} {index}")))
}

/// A URI with its `%20` and the like put back.
pub(super) fn unescaped(uri: &str) -> String {
    let mut parts = uri.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part
            .split_at_checked(2)
            .and_then(|(digits, rest)| Some((u8::from_str_radix(digits, 16).ok()?, rest)))
        {
            Some((byte, rest)) => bytes.extend([byte].into_iter().chain(rest.bytes())),
            None => bytes.extend("%".bytes().chain(part.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The bytes of a URI that holds them, or of a plain file that is within a folder even once links are followed.
fn fetch(uri: &str, folder: Option<&Path>) -> Result<Vec<u8>, Fault> {
    if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,")) {
        return base64::prelude::BASE64_STANDARD_NO_PAD
            .decode(data.trim_end_matches('='))
            .map_err(Fault::content);
    }
    let refusal =
        |why: &dyn std::fmt::Display| Fault::content(format!("it refers to {}: {why}", text::quote(uri)));
    let name = unescaped(uri);
    let is_plain = !name.contains([':', '\\'])
        && Path::new(&name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    let outside = || refusal(&"only files within its own folder are read");
    let folder = folder.filter(|_| is_plain).ok_or_else(outside)?;
    let folder = folder.join(".").canonicalize()?;
    let path = folder.join(name).canonicalize().map_err(|error| refusal(&error))?;
    if path.starts_with(&folder) && path.is_file() {
        std::fs::read(path).map_err(|error| refusal(&error))
    } else {
        Err(outside())
    }
}

impl Loader<'_> {
    fn size(&self, mesh: &Primitives) -> Result<usize, Fault> {
        let accessors = mesh
            .primitives
            .iter()
            .flat_map(|part| [part.attributes.get("POSITION").copied(), part.indices])
            .flatten();
        accessors.into_iter().try_fold(mesh.primitives.len(), |size, accessor| {
            Ok(size.saturating_add(nth(&self.gltf.accessors, "accessor", accessor)?.count))
        })
    }

    fn numbers(&self, accessor: usize, width: usize) -> Result<Vec<f64>, Fault> {
        let view = |view: usize| {
            let view = nth(&self.gltf.buffer_views, "buffer view", view)?;
            let slot = nth(&self.buffers, "buffer", view.buffer)?;
            if slot.get().is_none() {
                let fetched = self.gltf.buffers[view.buffer]
                    .uri
                    .as_ref()
                    .map(|uri| fetch(uri, self.folder))
                    .transpose()?;
                _ = slot.set(fetched.map_or(self.chunk.into(), Cow::Owned));
            }
            Ok((view, slot.get().map_or(&[][..], |bytes| bytes)))
        };
        nth(&self.gltf.accessors, "accessor", accessor)?
            .numbers(width, &view)
            .map_err(|fault| fault.within("accessor", accessor))
    }

    /// How many instances of its mesh a node has, if it says.
    fn copies(&self, node: &Joint) -> Result<Option<usize>, Fault> {
        let counts = node
            .extensions
            .instances
            .attributes
            .values()
            .map(|&it| Ok(nth(&self.gltf.accessors, "accessor", it)?.count));
        Ok(counts.collect::<Result<Vec<_>, Fault>>()?.into_iter().max())
    }

    /// Where each is put, within the node.
    fn instances(&self, node: &Joint) -> Result<Vec<Matrix4<f64>>, Fault> {
        let Some(count) = self.copies(node)? else { return Ok(vec![Matrix4::identity()]) };
        let all = |name: &str, width: usize| {
            node.extensions
                .instances
                .attributes
                .get(name)
                .map_or(Ok(Vec::new()), |&accessor| self.numbers(accessor, width))
        };
        let (translations, rotations, scales) =
            (all("TRANSLATION", 3)?, all("ROTATION", 4)?, all("SCALE", 3)?);
        let place = |i: usize| {
            let translation = translations.as_chunks().0.get(i).copied().unwrap_or_default();
            motion(translation, rotations.as_chunks().0.get(i).copied(), scales.as_chunks().0.get(i).copied())
        };
        Ok((0..count).map(place).collect())
    }

    /// Unless it is of points or lines.
    fn triangles(&self, primitive: &Primitive) -> Result<Option<Triangles>, Fault> {
        let (Some(&positions), mode @ 4..=6) =
            (primitive.attributes.get("POSITION"), primitive.mode.unwrap_or(4))
        else {
            return Ok(None);
        };
        let vertices = self.numbers(positions, 3)?.as_chunks().0.to_vec();
        let indices: Vec<usize> = match primitive.indices {
            Some(indices) => self.numbers(indices, 1)?.into_iter().map(|index| index as usize).collect(),
            None => (0..vertices.len()).collect(),
        };
        let runs = indices.array_windows();
        let corners = match mode {
            4 => indices.as_chunks().0.to_vec(),
            5 => runs
                .enumerate()
                .map(|(i, &[a, b, c])| if i % 2 == 0 { [a, b, c] } else { [a, c, b] })
                .collect(),
            _ => runs.map(|&[_, b, c]| [b, c, indices[0]]).collect(),
        };
        Ok(Some(Triangles { vertices, corners }))
    }

    fn place(
        &self,
        number: usize,
        outer: &Matrix4<f64>,
        placements: &mut Placements,
        skipped: &mut Skipped,
    ) -> Result<(), Fault> {
        let node = &self.gltf.nodes[number];
        if node.extensions.visibility.visible == Some(false) {
            skipped.note("hidden nodes, with all that they hold", 1);
            return Ok(());
        }
        let parts = motion(node.translation, node.rotation, node.scale);
        let transform = outer * node.matrix.map_or(parts, |numbers| Matrix4::from_column_slice(&numbers));
        if let Some(mesh) = node.mesh.map(|mesh| &self.gltf.meshes[mesh]) {
            placements.begin(node.name.as_deref().or(mesh.name.as_deref()).unwrap_or_default());
            skipped.note("the poses of skins", usize::from(node.skin.is_some()));
            skipped.note(
                "the weights of morph targets",
                node.weights
                    .as_ref()
                    .unwrap_or(&mesh.weights)
                    .iter()
                    .filter(|&&weight| weight != 0.0)
                    .count(),
            );
            let instances = self.instances(node)?;
            for primitive in &mesh.primitives {
                match self.triangles(primitive)? {
                    Some(triangles) => instances
                        .iter()
                        .try_for_each(|instance| placements.add(&triangles, &(transform * instance)))
                        .map_err(|fault| fault.within("node", number))?,
                    None => skipped.note("lines and points", 1),
                }
            }
        }
        node.children.iter().try_for_each(|&child| self.place(child, &transform, placements, skipped))
    }
}
