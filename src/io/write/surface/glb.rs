//! Binary glTF out: a node for each object.

use std::io::{Error, Result, Write};

use serde_json::{Value, json};

use super::Surfaces;

/// The numbers that glTF has for the types of components.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;

/// And for what a view holds.
const VERTICES: u32 = 34962;
const INDICES: u32 = 34963;

/// The sizes in bytes of the head of the file, and of a chunk.
const HEAD: usize = 12;
const CHUNK_HEAD: usize = 8;

pub(in crate::io::write) fn write<const D: usize>(
    out: &mut dyn Write,
    surfaces: &Surfaces<'_, D>,
) -> Result<()> {
    let legend = surfaces.subject.legend();
    let mut bytes = Vec::new();
    let [mut views, mut accessors, mut meshes, mut nodes] = [const { Vec::new() }; 4];
    let mut store = |words: Vec<u32>, target: u32, mut accessor: Value| {
        accessor["bufferView"] = views.len().into();
        views.push(
            json!({"buffer": 0, "byteOffset": bytes.len(), "byteLength": 4 * words.len(), "target": target}),
        );
        bytes.extend(words.into_iter().flat_map(u32::to_le_bytes));
        accessors.push(accessor);
        accessors.len() - 1
    };
    for object in surfaces.objects.iter().filter(|object| object.faces.len() > 0) {
        let (points, triangles) = surfaces.manifold(object);
        let [min, max] = [f64::min, f64::max]
            .map(|pick| [0, 1, 2].map(|axis| points.iter().map(|at| at[axis]).reduce(pick)));
        let words = points.as_flattened().iter().map(|&x| (x as f32).to_bits()).collect();
        let accessor =
            json!({"componentType": FLOAT, "type": "VEC3", "count": points.len(), "min": min, "max": max});
        let positions = store(words, VERTICES, accessor);
        let words = Vec::from_iter(triangles.as_flattened().iter().map(|&corner| corner as u32));
        let accessor = json!({"componentType": UNSIGNED_INT, "type": "SCALAR", "count": words.len()});
        let indices = store(words, INDICES, accessor);

        let mut node = json!({"name": object.name, "mesh": meshes.len()});
        if let Some(cell) = object.cell.filter(|&cell| legend.has(cell)) {
            node["extras"] =
                json!({"operands": legend.operands_of(cell), "labels": legend.label_texts(cell)});
        }
        nodes.push(node);
        let primitive = json!({"attributes": {"POSITION": positions}, "indices": indices, "material": 0});
        meshes.push(json!({"name": object.name, "primitives": [primitive]}));
    }

    let mut document =
        json!({"asset": {"version": "2.0", "generator": "cochain"}, "scene": 0, "scenes": [{}]});
    // No list may be empty.
    if !nodes.is_empty() {
        document["scenes"][0]["nodes"] = Value::from_iter(0..nodes.len());
        let material = json!({"pbrMetallicRoughness": {"metallicFactor": 0}, "doubleSided": true});
        let lists = [
            ("nodes", nodes),
            ("meshes", meshes),
            ("materials", vec![material]),
            ("accessors", accessors),
            ("bufferViews", views),
            ("buffers", vec![json!({"byteLength": bytes.len()})]),
        ];
        lists.into_iter().for_each(|(key, list)| document[key] = list.into());
    }
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let chunks = [(b"JSON", &text), (b"BIN\0", &bytes)].into_iter().filter(|(_, chunk)| !chunk.is_empty());
    let length = HEAD + chunks.clone().map(|(_, chunk)| CHUNK_HEAD + chunk.len()).sum::<usize>();
    let length = u32::try_from(length).map_err(|_| Error::other("GLB holds at most 4 GiB"))?;
    out.write_all([*b"glTF", 2u32.to_le_bytes(), length.to_le_bytes()].as_flattened())?;
    for (kind, chunk) in chunks {
        out.write_all([(chunk.len() as u32).to_le_bytes(), *kind].as_flattened())?;
        out.write_all(chunk)?;
    }
    Ok(())
}
