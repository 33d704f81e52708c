//! Files as slicers, CAD programs and spreadsheets save them.

use std::f64::consts::PI;
use std::io::Write;

use approx::assert_relative_eq;
use cochain::io::{Import, Input};
use serde_json::{Value, json};

use crate::field::{filled, names, parse, refusal};
use crate::support::*;

/// The vertices and the triangles of some boxes, in 3MF.
fn boxes(all: &[[[f64; 3]; 2]]) -> String {
    let (mut vertices, mut triangles) = (String::new(), String::new());
    for (i, &[low, high]) in all.iter().enumerate() {
        let shape = cochain::Shape::cuboid(low, high);
        vertices
            .extend(shape.vertices().iter().map(|[x, y, z]| format!("<vertex x='{x}' y='{y}' z='{z}'/>")));
        for face in (0..6).map(|face| shape.facet(face).unwrap().remove(0)) {
            let corners = [[0, 1, 2], [0, 2, 3]].map(|corners| corners.map(|corner| 8 * i + face[corner]));
            triangles.extend(corners.map(|[a, b, c]| format!("<triangle v1='{a}' v2='{b}' v3='{c}'/>")));
        }
    }
    format!("<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>")
}

fn project(objects: &str, build: &str, [name, settings]: [&str; 2]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let model = format!("<model><resources>{objects}</resources><build>{build}</build></model>");
    for (name, text) in [("3D/3dmodel.model", model), (name, format!("<config>{settings}</config>"))] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

const BLOCK: [[f64; 3]; 2] = [[0.0; 3], [4.0; 3]];
const DRILL: [[f64; 3]; 2] = [[1.0, 1.0, -1.0], [2.0, 2.0, 5.0]];
const BESIDE: [[f64; 3]; 2] = [[3.0; 3], [9.0; 3]];

#[test]
fn a_negative_part_is_subtracted_from_its_own_object_and_a_modifier_is_nothing() {
    let volume = |i: usize, key: &str, value: &str| {
        format!(
            "<volume firstid='{}' lastid='{}'><metadata key='{key}' value='{value}'/></volume>",
            12 * i,
            12 * i + 11
        )
    };
    let objects = format!(
        "<object id='1'>{}</object><object id='2'>{}</object>",
        boxes(&[BLOCK, DRILL, BESIDE]),
        boxes(&[DRILL])
    );
    let twice = "<item objectid='1'/><item objectid='1' transform='-1 0 0 0 1 0 0 0 1 -20 0 0'/>";
    for (key, value) in
        [("volume_type", "SupportBlocker"), ("volume_type", "ParameterModifier"), ("modifier", "1")]
    {
        let parts =
            [volume(0, "name", "block"), volume(1, "volume_type", "NegativeVolume"), volume(2, key, value)]
                .concat();
        let settings = ["Metadata/Slic3r_PE_model.config", &format!("<object id='1'>{parts}</object>")];
        let input = parse("a.3mf", project(&objects, twice, settings));
        assert!(input.warnings()[0].contains("modifiers"));
        assert_eq!(filled::<3>(input), 2.0 * 60.0);
        assert_eq!(
            filled::<3>(parse(
                "a.3mf",
                project(&objects, "<item objectid='1'/><item objectid='2'/>", settings)
            )),
            66.0
        );
    }
    let too_far = [
        "Metadata/Slic3r_PE_model.config",
        &format!("<object id='1'>{}</object>", volume(3, "modifier", "1")),
    ];
    assert!(
        refusal("a.3mf", project(&objects, twice, too_far))
            .contains("object \"1\": a volume ends at triangle 47")
    );

    let objects = format!(
        "<object id='1'>{}</object><object id='2' type='other'>{}</object><object id='3'><components><component objectid='1'/>\
         <component objectid='2' transform='1 0 0 0 1 0 0 0 1 0 0 3'/><component objectid='2'/></components></object>",
        boxes(&[BLOCK]),
        boxes(&[DRILL])
    );
    let parts = "<part id='1' subtype='normal_part'/><part id='2' subtype='negative_part'/><part id='2' subtype='support_enforcer'/>";
    let settings = ["Metadata/model_settings.config", &format!("<object id='3'>{parts}</object>")];
    assert_eq!(filled::<3>(parse("a.3mf", project(&objects, "<item objectid='3'/>", settings))), 62.0);
}

/// From sections, of groups that are parted by blanks.
fn dxf(sections: &[(&str, &str)]) -> String {
    let text = String::from_iter(
        sections.iter().map(|(name, groups)| format!("0 SECTION 2 {name} {groups} 0 ENDSEC ")),
    );
    Vec::from_iter(text.split_whitespace().chain(["0", "EOF"])).join("\n")
}

fn drawing(entities: &str) -> Input {
    parse("a.dxf", dxf(&[("ENTITIES", entities)]))
}

fn square(layer: &str, x: i32, y: i32, side: i32) -> String {
    let [right, top] = [x + side, y + side];
    format!(
        " 0 LWPOLYLINE 8 {layer} 70 1 10 {x} 20 {y} 10 {right} 20 {y} 10 {right} 20 {top} 10 {x} 20 {top} "
    )
}

#[test]
fn an_outline_that_is_drawn_twice_counts_once_and_a_shared_wall_is_no_repeat() {
    let (plate, hole) = (square("a", 0, 0, 4), square("a", 1, 1, 1));
    let side = " 0 LINE 8 a 10 4 20 0 11 0 21 0 ";
    let loose = format!(
        "{side} 0 LINE 8 a 10 0 20 4 11 0 21 0 0 LINE 8 a 10 4 20 4 11 0 21 4 0 LINE 8 a 10 4 20 0 11 4 21 4"
    );
    for more in [&plate, &hole, &loose, side, &square("b", 0, 0, 4), &square("b", 1, 1, 1)] {
        let input = drawing(&format!("{plate} {hole} {more}"));
        assert!(input.warnings()[0].contains("count once"), "{more}");
        assert_eq!(filled::<2>(input), 15.0, "{more}");
    }
    let layers =
        drawing(&format!("{plate} {hole} {}", square("b", 1, 1, 1))).into_shape::<2>().unwrap().split();
    let plan = arrange(layers);
    assert_eq!(
        plan.solid(&plan.select(cochain::Expression::parse("b", &[""; 2]).unwrap()).unwrap())
            .unwrap()
            .measure(),
        1.0
    );

    let rooms = format!("{plate} {hole} {}", square("a", 4, 0, 4));
    assert!(drawing(&rooms).warnings().is_empty());
    assert_eq!([filled::<2>(drawing(&rooms)), filled::<2>(drawing(&(rooms + &plate)))], [31.0; 2]);
}

#[test]
fn an_insert_is_clipped_and_shows_through_a_layer_that_is_only_off() {
    let block = format!("0 BLOCK 2 two {} {} 0 ENDBLK", square("walls", 0, 0, 2), square("0", 10, 0, 3));
    let area = |layer: &str, insert: &str, objects: &str| {
        let entities = format!("0 INSERT 8 own 2 two 10 100 20 0 50 90 {insert}");
        let sections = [
            ("TABLES", layer),
            ("BLOCKS", &block),
            ("ENTITIES", ""),
            ("ENTITIES", &entities),
            ("OBJECTS", objects),
        ];
        arrange([parse("a.dxf", dxf(&sections)).into_shape::<2>().unwrap()]).measures().iter().sum::<f64>()
    };
    assert_eq!(
        ["62 7", "62 -7", "70 1"].map(|state| area(&format!("0 LAYER 2 own {state}"), "", "")),
        [13.0, 4.0, 0.0]
    );

    // It was clipped when it stood 50 further along.
    let matrix =
        |x: i32| String::from_iter([1, 0, 0, x, 0, 1, 0, 0, 0, 0, 1, 0].map(|entry| format!(" 40 {entry}")));
    let clip = |outline: &str| {
        let filter = format!("0 SPATIAL_FILTER 5 C {outline} {} {}", matrix(-50), matrix(0));
        area(
            "",
            "102 { 360 A 102 }",
            &format!("0 DICTIONARY 5 A 3 ACAD_FILTER 360 B 0 DICTIONARY 5 B 3 SPATIAL 350 C {filter}"),
        )
    };
    assert_eq!(clip("10 50 20 0 10 52 20 2"), 4.0);
    assert_eq!(clip("10 51 20 -1 10 70 20 -1 10 70 20 9 10 51 20 9"), 9.0);
    assert_eq!(clip("10 50 20 0 10 52 20 2 71 0"), 13.0);
}

#[test]
fn names_are_in_the_code_page_that_is_stated() {
    let name = |version: &str, page: &str, bytes: &[u8]| {
        let text = dxf(&[
            ("HEADER", &format!("9 $ACADVER 1 {version} 9 $DWGCODEPAGE 3 {page}")),
            ("ENTITIES", &square("@", 0, 0, 1)),
        ]);
        let (before, after) = text.split_once('@').unwrap();
        let input = parse("a.dxf", [before.as_bytes(), bytes, after.as_bytes()].concat());
        assert!(input.warnings().is_empty());
        names::<2>(input).remove(0)
    };
    assert_eq!(name("AC1015", "ANSI_936", b"\xC7\xBD"), "墙");
    assert_eq!(name("AC1027", "ANSI_936", b"\xC7\xBD"), "ǽ");
    assert_eq!(name("AC1009", "ansi_1251", b"\xD1\xF2"), "Ст");
    assert_eq!(name("AC1015", "ANSI_1252", "Tür".as_bytes()), "Tür");
    assert_eq!(name("AC1015", "ANSI_1252", br"\M+5C7BD\U+00E9"), "墙é");
}

#[test]
fn curves_may_lack_knots_and_digits() {
    for (entities, area) in [
        ("0 SPLINE 71 3 10 0 20 0 10 1 20 3 10 2 20 0 0 LINE 10 0 20 0 11 2 21 0", 2.0),
        ("0 SPLINE 70 1 71 2 10 0 20 0 10 6 20 0 10 6 20 6 10 0 20 6", 30.0),
        ("0 ELLIPSE 11 2 21 0 40 0.5 41 0.0 42 6.28", 2.0 * PI),
        ("0 ELLIPSE 11 2 21 0 40 0.5 41 1.0 42 7.2832", 2.0 * PI),
        ("0 ELLIPSE 11 2 21 0 40 0.5 41 0 42 3.1416 0 LINE 10 -2 20 0 11 2 21 0", PI),
        ("0 ARC 40 1 50 0 51 359.999", PI),
    ] {
        assert_relative_eq!(filled::<2>(drawing(entities)), area, max_relative = 1e-3);
    }
    assert_eq!(arrange([drawing("0 ARC 40 1 50 0 51 359.9").into_shape::<2>().unwrap()]).count(2), 0);
}

#[test]
fn a_scene_may_hide_and_repeat_nodes_and_write_whole_numbers_with_a_point() {
    use base64::Engine;
    let corners = [[0, 0, 0], [6, 0, 0], [0, 1, 0], [0, 0, 1]];
    let numbers = [0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3]
        .map(|i| corners[i])
        .concat()
        .into_iter()
        .chain([0, 0, 5, 0, 0, 9]);
    let data = base64::prelude::BASE64_STANDARD
        .encode(Vec::from_iter(numbers.flat_map(|x| (x as f32).to_le_bytes())));
    let accessor = |first: f64, count: f64| json!({"bufferView": 0.0, "byteOffset": first, "componentType": 5126.0, "count": count, "type": "VEC3"});
    let scene = |extension: &str| {
        let nodes: Value = json!([
            {"mesh": 0.0, "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 1}}}},
            {"children": [2], "extensions": {"KHR_node_visibility": {"visible": false}}},
            {"mesh": 0, "extensions": {"KHR_node_visibility": {"visible": true}}},
        ]);
        json!({
            "asset": {}, "extensionsRequired": ["KHR_node_visibility", extension], "nodes": nodes,
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 4.0}]}],
            "accessors": [accessor(0.0, 12.0), accessor(144.0, 2.0)], "bufferViews": [{"byteLength": 168}],
            "buffers": [{"uri": format!("data:;base64,{data}")}],
        })
        .to_string()
    };
    for extension in ["KHR_animation_pointer", "MSFT_texture_dds", "EXT_mesh_gpu_instancing"] {
        assert_relative_eq!(filled::<3>(parse("a.gltf", scene(extension))), 2.0);
    }
    assert!(refusal("a.gltf", scene("EXT_meshopt_compression")).contains("meshopt"));
}

#[test]
fn a_mesh_of_the_plane_may_have_round_off_for_heights() {
    let mesh = |z: f64| {
        let nodes = format!("$Nodes\n3\n1 0 0 0\n2 2 0 0\n3 0 1 {z:e}\n$EndNodes");
        let triangle = format!("1 42 0 1 2 3{}", " 1".repeat(25));
        parse(
            "a.msh",
            format!(
                "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n{nodes}\n$Elements\n1\n{triangle}\n$EndElements\n"
            ),
        )
    };
    assert_eq!((filled::<2>(mesh(1e-16)), mesh(1e-9).dimension()), (1.0, 3));
}

#[test]
fn a_table_may_have_units_and_totals_and_warns_of_thousands() {
    let yard = "\"POLYGON ((0 0,2 0,2 2,0 2,0 0))\"";
    let triangle = "0;0;4;0\n4;0;0;2\n0;2;0;0";
    for table in [
        format!("WKT,name,area\n,,m²\n{yard},total,4\nTotal,,4"),
        format!("name,shape,area\nyard,{yard},4\nSumme:,1,4"),
        format!("x1;y1;x2;y2\n[mm];(mm);mm;mm\n{triangle}"),
    ] {
        let input = parse("a.csv", &table);
        assert!(
            input.warnings().iter().all(|warning| warning.contains("rows of"))
                && !input.warnings().is_empty(),
            "{table}"
        );
        assert_eq!(filled::<2>(input), 4.0);
    }
    assert!(refusal("a.csv", format!("x1;y1;x2;y2\none;two;m;m\n{triangle}")).contains("not a number"));

    let warnings = |rows: &str| parse("a.csv", rows).warnings();
    assert!(warnings("0;0;3.000;500")[0].starts_with("line 1: \"3.000\" is read as 3, but may be 3000"));
    assert!(
        ["1.000;2.000;3.000;4.500", "0;0.5;3.000;500", "0,0,3.125,500"]
            .iter()
            .all(|rows| warnings(rows).is_empty())
    );
}

#[test]
fn the_limit_on_an_image_counts_changes_in_the_order_of_its_file() {
    const SIDE: usize = 4100;
    let parse = |data: Vec<u8>| {
        Import::new().parse("a.npy", &crate::images::npy("|u1", &format!("{SIDE}, {SIDE}"), &data))
    };
    assert!(parse([[1; SIDE], [2; SIDE]].concat().repeat(SIDE / 2)).is_ok());
    assert!(parse([1, 2].repeat(SIDE * SIDE / 2)).unwrap_err().to_string().contains("over 16777216 times"));
}
