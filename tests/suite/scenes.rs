//! DXF, 3MF and glTF, in and out.

use std::f64::consts::PI;
use std::io::{Read, Write};

use approx::assert_relative_eq;
use cochain::io::{self, Export};
use cochain::{Expression, Shape};
use serde_json::{Value, json};

use crate::field::{filled, names, parse, refusal};
use crate::support::*;

/// From groups that are parted by blanks.
fn dxf(blocks: &str, entities: &str) -> String {
    let text = format!("0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF");
    Vec::from_iter(text.split_whitespace()).join("\n")
}

const SQUARE: &str = "0 LWPOLYLINE 70 1 10 0 20 0 10 2 20 0 10 2 20 2 10 0 20 2";

#[test]
fn the_entities_of_dxf_have_their_areas() {
    let block = format!("0 BLOCK 2 tile 10 1 20 1 {SQUARE} 0 ENDBLK");
    for (entities, area) in [
        ("0 CIRCLE 10 5 20 5 40 2", 4.0 * PI),
        ("0 ARC 10 0 20 0 40 1 50 0 51 180 0 LINE 10 -1 20 0 11 1 21 0", PI / 2.0),
        ("0 ARC 10 3 20 0 40 1 50 0 51 180 230 -1 0 LINE 10 -4 20 0 11 -2 21 0", PI / 2.0),
        ("0 ELLIPSE 10 0 20 0 11 3 21 4 40 0.2", 5.0 * PI),
        ("0 LWPOLYLINE 70 1 10 0 20 0 10 2 20 0 42 1 10 2 20 2 10 0 20 2", 4.0 + PI / 2.0),
        ("0 POLYLINE 70 1 0 VERTEX 10 0 20 0 42 1 0 VERTEX 10 2 20 0 0 SEQEND", PI / 2.0),
        (
            "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 0 10 1 20 3 10 2 20 0 0 LINE 10 0 20 0 11 2 21 0",
            2.0,
        ),
        ("0 INSERT 2 TILE 10 7 20 0 41 -2 50 30", 8.0),
        ("0 INSERT 2 tile 70 3 71 2 44 5 45 5", 24.0),
    ] {
        assert!((filled::<2>(parse("a.dxf", dxf(&block, entities))) / area - 1.0).abs() < 1e-4, "{entities}");
    }
    let plan = parse("a.dxf", dxf(&block, "0 INSERT 8 walls 2 tile 0 CIRCLE 8 posts 40 1 0 HATCH"));
    assert!(plan.warnings()[0].contains("HATCH"));
    assert_eq!(names::<2>(plan).len(), 2);

    let corners = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 6]];
    let face = |face: [usize; 4]| {
        let corner = |i: usize| {
            format!(" 1{i} {} 2{i} {} 3{i} {}", corners[face[i]][0], corners[face[i]][1], corners[face[i]][2])
        };
        format!(" 0 3DFACE{}", String::from_iter((0..4).map(corner)))
    };
    let faces = [[0, 2, 1, 1], [0, 1, 3, 3], [1, 2, 3, 3], [2, 0, 3, 3]].map(face).concat();
    assert_relative_eq!(filled::<3>(parse("a.dxf", dxf("", &faces))), 1.0);
}

#[test]
fn blocks_that_multiply_or_hold_themselves_are_refused() {
    let doubling = |i: usize| format!("0 BLOCK 2 b{} 0 INSERT 2 b{i} 0 INSERT 2 b{i} 0 ENDBLK ", i + 1);
    let blocks = format!("0 BLOCK 2 b0 {SQUARE} 0 ENDBLK {}", String::from_iter((0..60).map(doubling)));
    assert!(refusal("a.dxf", dxf(&blocks, "0 INSERT 2 b60")).contains("limit"));
    assert!(refusal("a.dxf", dxf("0 BLOCK 2 a 0 INSERT 2 a 0 ENDBLK", "0 INSERT 2 a")).contains("itself"));
}

fn package(model: &str) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file("3D/3dmodel.model", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(model.as_bytes()).unwrap();
    zip.finish().unwrap().into_inner()
}

const MODEL: &str = r#"<model unit="inch"><resources><object id="1"><mesh><vertices>
<vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/><vertex x="0" y="0" z="6"/>
</vertices><triangles><triangle v1="0" v2="2" v3="1"/><triangle v1="0" v2="1" v3="3"/><triangle v1="1" v2="2" v3="3"/>
<triangle v1="2" v2="0" v3="3"/></triangles></mesh></object><object id="2"><components><component objectid="1"/>
<component objectid="1" transform="-2 0 0 0 1 0 0 0 1 9 0 0"/></components></object></resources>
<build><item objectid="2" transform="1 0 0 0 3 0 0 0 1 0 0 0.1"/></build></model>"#;

fn model_of(path: &std::path::Path) -> String {
    let mut zip = zip::ZipArchive::new(std::fs::File::open(path).unwrap()).unwrap();
    let mut text = String::new();
    zip.by_name("3D/3dmodel.model").unwrap().read_to_string(&mut text).unwrap();
    text
}

#[test]
fn a_3mf_package_keeps_its_components_and_its_unit() {
    let input = || parse("a.3mf", package(MODEL));
    assert_relative_eq!(filled::<3>(input()), 9.0, max_relative = 1e-14);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.3mf");
    io::write(&path, &arrange([input().into_shape::<3>().unwrap().with_name("<é>")])).unwrap();
    assert!(model_of(&path).contains(r#"unit="inch""#));
    assert!(names::<3>(io::read(&path).unwrap())[0].ends_with("cell_0 in <é>"));

    assert!(
        refusal("a.3mf", package(&MODEL.replace(r#"objectid="1"/>"#, r#"objectid="2"/>"#)))
            .contains("itself")
    );
    assert!(refusal("a.3mf", package(&" ".repeat(65 << 20))).contains("64 MiB"));
}

#[test]
fn a_solid_that_touches_itself_is_written_with_two_triangles_to_an_edge() {
    // Between two slabs, two posts share an edge, so that both of its ends are joined anyway.
    let boxes =
        [([0, 0, 0], [2, 2, 1]), ([0, 0, 1], [1, 1, 2]), ([1, 1, 1], [2, 2, 2]), ([0, 0, 2], [2, 2, 3])];
    for boxes in [&boxes[1..3], &boxes[..3], &boxes] {
        let space =
            arrange(boxes.iter().map(|(low, high)| Shape::cuboid(low.map(f64::from), high.map(f64::from))));
        let solid =
            space.solid(&space.select(Expression::union(space.operands().to_vec())).unwrap()).unwrap();
        let folder = tempfile::tempdir().unwrap();
        for path in ["a.3mf", "a.glb"].map(|name| folder.path().join(name)) {
            Export::of_solid(&solid).write(&path).unwrap();
            assert_relative_eq!(filled::<3>(io::read(&path).unwrap()), solid.measure());
            let shape = io::read(&path).unwrap().into_shape::<3>().unwrap();
            let rings = (0..shape.facet_count()).flat_map(|facet| shape.facet(facet).unwrap());
            let sides =
                Vec::from_iter(rings.flat_map(|ring| [0, 1, 2].map(|i| [ring[i], ring[(i + 1) % 3]])));
            assert!(sides.iter().all(|&[a, b]| sides.iter().filter(|&&side| side == [b, a]).count() == 1));
        }
    }
}

/// A tetrahedron of volume 1, whose vertices are 16 bytes apart, as a strip.
fn scene(uri: &str) -> (Value, Vec<u8>) {
    let floats = [[0.0f32, 0.0, 0.0, 9.0], [0.0, 1.0, 0.0, 9.0], [1.0, 0.0, 0.0, 9.0], [0.0, 0.0, 6.0, 9.0]];
    let bytes = floats.as_flattened().iter().flat_map(|x| x.to_le_bytes()).chain([0, 1, 2, 3, 0, 1]);
    let document = json!({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
        "nodes": [{"scale": [2, 1, 1], "children": [1, 2]}, {"mesh": 0, "translation": [1e7, 0.1, 0]},
            {"mesh": 0, "rotation": [0, 0, 0.6, 0.8], "scale": [1, 1, -1]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1, "mode": 5}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 4},
            {"bufferView": 1, "componentType": 5121, "type": "SCALAR", "count": 6}],
        "bufferViews": [{"buffer": 0, "byteLength": 64, "byteStride": 16}, {"buffer": 0, "byteOffset": 64, "byteLength": 6}],
        "buffers": [{"uri": uri, "byteLength": 70}]});
    (document, bytes.collect())
}

#[test]
fn gltf_follows_nodes_and_strides_and_stays_in_its_folder() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("scene");
    std::fs::create_dir(&folder).unwrap();
    let outside = root.path().join("outside.bin");
    for path in [&folder.join("a b.bin"), &outside] {
        std::fs::write(path, scene("").1).unwrap();
    }
    let read = |document: &Value| {
        std::fs::write(folder.join("a.gltf"), document.to_string()).unwrap();
        io::read(folder.join("a.gltf"))
    };
    assert_relative_eq!(filled::<3>(read(&scene("a%20b.bin").0).unwrap()), 4.0, max_relative = 1e-7);

    let mut uris =
        vec!["../outside.bin", "%2e%2e/outside.bin", outside.to_str().unwrap(), "https://example.invalid/a"];
    #[cfg(unix)]
    uris.extend(std::os::unix::fs::symlink(&outside, folder.join("link.bin")).map(|()| "link.bin"));
    for uri in uris {
        assert!(read(&scene(uri).0).unwrap_err().to_string().contains("folder"), "{uri}");
    }

    let mut doubling = scene("a%20b.bin").0;
    doubling["nodes"] =
        (1..60).map(|next| json!({"children": [next, next]})).chain([json!({"mesh": 0})]).collect();
    assert!(read(&doubling).unwrap_err().to_string().contains("limit"));
}
