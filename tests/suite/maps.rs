//! What maps and drawings keep on their way out.

use cochain::io::Export;
use cochain::{Options, Rounding, Shape, Signed};
use serde_json::{Value, json};

use crate::field::parse;
use crate::support::*;

fn written<const D: usize>(export: Export<'_, D, Signed>, name: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    export.write(folder.path().join(name)).unwrap();
    std::fs::read_to_string(folder.path().join(name)).unwrap()
}

fn column(map: &str, path: &str) -> Value {
    let map: Value = serde_json::from_str(map).unwrap();
    map["features"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row.pointer(path).cloned().unwrap_or_default())
        .collect()
}

fn layer(features: &[(Value, Value, [i32; 2])]) -> Shape<2> {
    let feature = |(id, properties, [from, to]): &(Value, Value, [i32; 2])| {
        let ring = [[*from, 0], [*to, 0], [*to, 1], [*from, 1], [*from, 0]];
        json!({"type": "Feature", "id": id, "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}})
    };
    let crs = json!({"type": "name", "properties": {"name": "EPSG:25832"}});
    let map = json!({"type": "FeatureCollection", "crs": crs, "features": Value::from_iter(features.iter().map(feature))});
    parse("a.geojson", map.to_string()).into_shape().unwrap()
}

#[test]
fn an_overlay_keeps_its_system_and_ids_and_a_column_means_one_thing() {
    let zones = layer(&[(json!("z"), json!({"name": "zone"}), [0, 2])]);
    let parcels = layer(&[
        (json!(1), json!({"name": "one", "area": 7, "name_2": "first"}), [1, 4]),
        (json!(2), json!({"name": "two"}), [3, 5]),
    ]);
    for parcels in [vec![parcels.clone()], parcels.split()] {
        let map = written(Export::new(&arrange([zones.clone()].into_iter().chain(parcels))), "a.geojson");
        assert_eq!(serde_json::from_str::<Value>(&map).unwrap()["crs"]["properties"]["name"], "EPSG:25832");
        for (name, values) in [
            ("id", json!(["z", "z", null, null, null])),
            ("name", json!(["zone", "zone", null, null, null])),
            ("id_2", json!([null, 1, 1, 1, 2])),
            ("name_2", json!([null, "first", "first", "first", null])),
            ("name_3", json!([null, "one", "one", "one", "two"])),
            ("name_4", json!([null, null, null, "two", null])),
            ("area", json!([null, 7, 7, 7, null])),
            ("area_2", json!([1.0, 1.0, 1.0, 1.0, 1.0])),
        ] {
            assert_eq!(column(&map, &format!("/properties/{name}")), values, "{name}");
        }
    }
}

#[test]
fn lines_are_noded_and_keep_their_features_and_directions() {
    let roads =
        "name;WKT\nHigh;LINESTRING (2 1, 0 1)\nMill;LINESTRING (1 0, 1 2)\nBus;LINESTRING (1 1, 1 2)\n";
    let plane =
        arrange_with([parse("a.csv", roads).into_shape::<2>().unwrap()], &Options::new().keep_dangling(true));
    let map = written(Export::new(&plane).lines(true), "a.geojson");
    assert_eq!(column(&map, "/properties/labels"), json!([["High"], ["Mill"], ["Mill", "Bus"], ["High"]]));
    assert_eq!(column(&map, "/properties/name_2"), json!([null, null, "Bus", null]));
    assert_eq!(
        column(&map, "/geometry/coordinates/0"),
        json!([[1.0, 1.0], [1.0, 0.0], [1.0, 1.0], [2.0, 1.0]])
    );
    assert_eq!(written(Export::new(&plane), "a.geojson"), map, "there are no polygons to write");
}

#[test]
fn rounded_lines_meet_only_at_their_ends() {
    let at = |i: usize| [0.7, 1.9].map(|rate| (rate * (i * i) as f64).sin());
    let lines = soup(&Vec::from_iter((0..30).map(|i| vec![at(2 * i), at(2 * i + 1)])));
    let options = Options::new().keep_dangling(true).tolerance(0.0);
    let plane = arrange_with([lines], &options);
    for rounding in [Rounding::F64, Rounding::F32, Rounding::F64.on_grid(0.03)] {
        let text = written(Export::new(&plane).lines(true).rounding(rounding), "a.wkt");
        let again = arrange_with([parse("a.wkt", &text).into_shape::<2>().unwrap()], &options);
        assert_eq!(again.count(1), text.lines().count());
        assert!(2 * again.count(1) > plane.count(1));
    }
}

#[test]
fn a_drawing_keeps_its_size_and_can_have_each_line_once() {
    let panel = r#"<svg width="10cm" height="5cm" viewBox="0 0 200 100"><path d="M10 10h40v30H10zM50 10h40v30H50z"/></svg>"#;
    let plane = arrange([parse("a.svg", panel).into_shape::<2>().unwrap()]);
    let solid = plane.solid(&plane.select(plane.operands()[0]).unwrap()).unwrap();
    for (export, edges) in [
        (Export::new(&plane), 8),
        (Export::new(&plane).lines(true), 7),
        (Export::of_solid(&solid).lines(true), 6),
    ] {
        let text = written(export, "a.svg");
        assert!(text.contains(r#"width="100mm" height="50mm" viewBox="0.0 0.0 200.0 100.0""#));
        assert_eq!(parse("a.svg", text).into_shape::<2>().unwrap().facet_count(), edges);
    }
}

#[test]
fn a_cell_has_the_label_of_the_group_that_it_is_in() {
    let gmsh = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n2 1 \"steel\"\n2 2 \"air\"\n$EndPhysicalNames\n\
        $Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n\
        $Elements\n2\n1 2 2 1 1 1 3 4\n2 2 2 2 2 1 2 3\n$EndElements\n";
    let map = written(Export::new(&arrange([parse("a.msh", gmsh).into_shape::<2>().unwrap()])), "a.geojson");
    assert_eq!(column(&map, "/properties/labels"), json!([["steel"], ["air"]]));
}
