//! The binary, as a user runs it.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

const TRIANGLE: &str = "LINESTRING (0 0, 1 0, 0 1, 0 0, -1 -1)";

struct Run {
    code: i32,
    out: String,
    err: String,
}

fn cochain(folder: &Path, arguments: &str) -> Run {
    let done = Command::new(env!("CARGO_BIN_EXE_cochain"))
        .current_dir(folder)
        .args(arguments.split(' '))
        .output()
        .unwrap();
    let [out, err] = [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: done.status.code().unwrap(), out, err }
}

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, content)| std::fs::write(folder.path().join(name), content).unwrap());
    folder
}

#[test]
fn it_writes_the_summary_and_the_complex() {
    let folder = folder_with(&[("a.wkt", TRIANGLE)]);
    let run = cochain(folder.path(), "arrange a.wkt --json --check --threads 1 -o one.json -o two.json");
    assert_eq!((run.code, run.err.as_str()), (0, ""));
    let summary: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!(
        [&summary["dimension"], &summary["counts"], &summary["measure"]],
        [&json!(2), &json!([3, 3, 1]), &json!(0.5)]
    );
    assert!(["read", "compute", "write"].iter().all(|stage| summary["seconds"][stage].is_f64()));
    let expected = json!({
        "format": "cochain", "version": 1, "dimension": 2, "vertices": [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0]],
        "boundaries": [
            {"shape": [3, 3], "indptr": [0, 2, 4, 6], "indices": [0, 1, 0, 2, 1, 2], "data": [-1, 1, -1, 1, -1, 1]},
            {"shape": [3, 1], "indptr": [0, 3], "indices": [0, 1, 2], "data": [-1, 1, -1]}],
        "measures": [0.5], "operands": ["a"], "cell_operands": [[0]], "cell_labels": [["a"]],
        "facet_sources": [[[0, 2, -1]], [[0, 0, 1]], [[0, 1, -1]]]});
    for name in ["one.json", "two.json"] {
        assert_eq!(
            serde_json::from_slice::<Value>(&std::fs::read(folder.path().join(name)).unwrap()).unwrap(),
            expected
        );
    }
}

#[test]
fn the_plain_summary_says_what_became_of_dangling_facets() {
    let folder = folder_with(&[("a.wkt", TRIANGLE)]);
    let summary =
        |arguments| cochain(folder.path(), arguments).out.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        summary("arrange a.wkt")
            .starts_with("vertices 3 edges 3 faces 1 area 0.5 dropped 1 facet separating nothing")
    );
    assert!(
        summary("arrange a.wkt --keep-dangling")
            .starts_with("vertices 4 edges 4 faces 1 area 0.5 kept 1 facet")
    );
}

#[test]
fn enclosing_nothing_is_a_success_with_a_note() {
    let run = cochain(folder_with(&[("a.wkt", "LINESTRING (0 0, 1 1)")]).path(), "arrange a.wkt");
    assert_eq!(run.code, 0);
    assert!(run.err.starts_with("note: the input encloses nothing"));
}

#[test]
fn a_refusal_has_its_exit_code_and_touches_no_file() {
    let bent =
        r#"{"vertices": [[0,0,0,0],[1,0,0,0],[0,1,0,0],[0,0,1,0],[1,1,1,1]], "facets": [[0,1,2,3,4]]}"#;
    let files = [
        ("a.wkt", TRIANGLE),
        ("b.obj", "v 0 0 0"),
        ("bad.obj", "v 0 0"),
        ("bent.json", bent),
        ("old.json", "old"),
    ];
    let folder = folder_with(&files);
    for (arguments, code, message) in [
        ("arrange bad.obj -o old.json -o new.json", 1, "bad.obj: line 1: "),
        ("arrange a.wkt b.obj -o new.json", 1, "a.wkt has 2 dimensions, but b.obj has 3 dimensions"),
        ("arrange bent.json -o old.json", 1, "bent.json: facet 0: "),
        ("arrange a.wkt -o absent/new.json", 1, "absent/new.json: "),
        ("arrange a.wkt -o old.json -o new.xyz", 2, "new.xyz: "),
        ("arrange a.wkt --tolerance -1", 2, "not negative"),
        ("arrange a.wkt --threads 0", 2, "--threads"),
        ("arrange", 2, "INPUT"),
    ] {
        let run = cochain(folder.path(), arguments);
        assert_eq!((run.code, run.out.as_str()), (code, ""), "{arguments}");
        assert!(run.err.contains(message), "{}", run.err);
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), files.len());
        assert_eq!(std::fs::read_to_string(folder.path().join("old.json")).unwrap(), "old");
    }
}

#[test]
fn the_sample_has_the_rooms_that_its_comments_describe() {
    let run = cochain(Path::new(env!("CARGO_MANIFEST_DIR")), "arrange examples/house.obj --json --check");
    let summary: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!(summary["counts"][3], 8);
}

const SQUARES: [(&str, &str); 2] = [
    ("city-park.wkt", "POLYGON ((0 0, 4 0, 4 4, 0 4), (1 1, 2 1, 2 2, 1 2))"),
    (
        "lakes.geojson",
        r#"{"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"name": "Long Water"}, "geometry": {"type": "Polygon", "coordinates": [[[3,0],[6,0],[6,1],[3,1],[3,0]]]}},
        {"type": "Feature", "properties": {"name": "pier"}, "geometry": {"type": "LineString", "coordinates": [[5,0],[5,2]]}}]}"#,
    ),
];

#[test]
fn boolean_reports_the_selected_cells_their_topology_and_the_rules() {
    let folder = folder_with(&SQUARES);
    let run = cochain(
        folder.path(),
        "boolean city-park-lakes city-park.wkt lakes.geojson --json --check -o x.json",
    );
    let summary: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!(
        [&summary["counts"], &summary["measure"], &summary["betti"]],
        [&json!([10, 10, 1]), &json!(14.0), &json!([1, 1])]
    );
    assert_eq!(summary["operands"][1], json!({"letters": "b", "name": "lakes", "fill": "polygons"}));
    assert!(cochain(folder.path(), "arrange x.json --json").out.contains("[10,10,2]"));

    let run = cochain(folder.path(), "boolean atleast(2) city-park.wkt lakes.geojson --split");
    assert_eq!(run.err, "warning: operand c (pier) encloses nothing\n");
    assert!(
        run.out.contains("area         1\n") && run.out.contains("Long Water, filled by the polygons rule")
    );
}

#[test]
fn boolean_points_at_a_mistake_and_names_the_file_that_a_rule_does_not_fit() {
    let folder = folder_with(&SQUARES);
    let run = cochain(folder.path(), "boolean a-zed city-park.wkt -o x.json");
    assert_eq!(
        (run.code, run.err.as_str()),
        (2, "error: no operand is named \"zed\"; there are a (city-park)\n  a-zed\n    ^^^\n")
    );
    let run = cochain(folder.path(), "boolean a lakes.geojson --fill non-zero -o x.json");
    assert!(run.code == 1 && run.err.starts_with("error: lakes.geojson: the non-zero rule does not apply"));
    assert!(!folder.path().join("x.json").exists());
}

#[test]
fn it_proposes_a_tolerance_and_tells_what_one_did() {
    let folder = folder_with(&[("a.wkt", "LINESTRING (0 0, 1 0, 0 1, 0 0.00000001)")]);
    assert!(cochain(folder.path(), "arrange a.wkt").err.contains("try --tolerance 1e-7"));
    let run = cochain(folder.path(), "arrange a.wkt --json --tolerance 1e-7");
    let summary: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!((run.err.as_str(), &summary["counts"]), ("", &json!([3, 3, 1])));
    assert_eq!(summary["healed"], json!({"welded": 1, "sealed": 0, "merged": 0}));
    assert!(summary["seconds"]["advice"].is_f64());
    let run = cochain(folder.path(), "arrange a.wkt --tolerance auto");
    assert!(run.err.starts_with("note: --tolerance auto chose ") && run.out.contains("faces        1"));
    assert!(cochain(folder.path(), "arrange a.wkt --tolerance 5").err.contains("warning"));
}

#[test]
fn it_reads_standard_input_and_makes_an_operand_of_each_label() {
    let folder = folder_with(&[("knife.wkt", "POLYGON ((0 0, 9 0, 9 1, 0 1))")]);
    std::fs::write(folder.path().join("piped"), crate::images::npy("|u1", "1, 3", &[4, 4, 7])).unwrap();
    let done = Command::new(env!("CARGO_BIN_EXE_cochain"))
        .current_dir(folder.path())
        .args(["boolean", "stdin.4 - knife", "-", "knife.wkt", "--spacing", "2,3", "--json"])
        .stdin(std::fs::File::open(folder.path().join("piped")).unwrap())
        .output()
        .unwrap();
    let summary: Value = serde_json::from_slice(&done.stdout).unwrap();
    assert_eq!([&summary["measure"], &summary["operands"][1]["name"]], [&json!(8.0), &json!("stdin.7")]);
    assert_eq!(cochain(folder.path(), "arrange - -").code, 2);
}

#[test]
fn it_says_what_a_repair_moved_and_what_is_not_rounded() {
    let folder =
        folder_with(&[("a.wkt", "POLYGON ((0 0, 4 0, 4 4, 0 0))\nPOLYGON ((6 0, 6.2 0, 6.2 4, 6 0))")]);
    let run = cochain(folder.path(), "arrange a.wkt --grid 1 --json -o x.wkt -o x.json");
    let summary: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!(
        [&summary["repaired"][0]["file"], &summary["repaired"][0]["lost_cells"]],
        [&json!("x.wkt"), &json!(1)]
    );
    assert!(
        run.err.contains("x.wkt was repaired, which moved parts by about 2.0e-1; cells too thin to keep: 1")
    );
    assert!(run.err.contains("x.json keeps the nearest f64s"));
}

#[test]
fn nothing_is_written_if_a_mesh_cannot_be_rounded() {
    let folder = folder_with(&[("a.wkt", "POLYGON ((0 0, 1e50 0, 0 1e50, 0 0))")]);
    let run = cochain(folder.path(), "arrange a.wkt --float32 -o x.json -o x.wkt");
    assert_eq!(
        (run.code, run.err.as_str()),
        (1, "error: x.wkt: the coordinate 1e50 is too large to be rounded so\n")
    );
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn an_open_operand_gets_a_note_that_names_the_flag() {
    let folder =
        folder_with(&[("cup.obj", "v 0 0 0\nv 6 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\n")]);
    assert!(
        cochain(folder.path(), "boolean a cup.obj")
            .err
            .contains("in operand a (cup), a surface is open, and bounds nothing; --close-holes")
    );
    let run = cochain(folder.path(), "boolean a cup.obj --close-holes --json");
    let summary: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!(
        (run.err.as_str(), &summary["measure"], &summary["closed_holes"]),
        ("", &json!(1.0), &json!(1))
    );
}

#[test]
fn a_stored_complex_opens_as_it_was_stored() {
    let folder = folder_with(&[
        ("a.wkt", "POLYGON ((0 0, 3 0, 3 3, 0 3, 0 0), (1 1, 2 1, 2 2, 1 1))"),
        ("b.wkt", TRIANGLE),
    ]);
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(
        cochain(folder.path(), "boolean a a.wkt b.wkt --cells -o first.json -o first.wkt -o first.svg").code,
        0
    );
    let run = cochain(folder.path(), "open first.json --json -o second.json -o second.wkt -o second.svg");
    assert_eq!(serde_json::from_str::<Value>(&run.out).unwrap()["measure"], 8.5);
    assert_eq!([read("first.json"), read("first.wkt")], [read("second.json"), read("second.wkt")]);
    assert!(cochain(folder.path(), "open a.wkt").err.contains("not a stored complex"));

    for name in ["plane", "space", "four", "bent"] {
        std::fs::copy(
            format!("{}/tests/data/version-1-{name}.json", env!("CARGO_MANIFEST_DIR")),
            folder.path().join("old.json"),
        )
        .unwrap();
        assert_eq!(cochain(folder.path(), "open old.json -o new.json -o new.html -o new.npz").code, 0);
        let [old, new] =
            ["old.json", "new.json"].map(|name| serde_json::from_str::<Value>(&read(name)).unwrap());
        assert!(old.as_object().unwrap().iter().all(|(key, value)| new[key] == *value));
    }
}

#[test]
fn a_boundary_alone_is_written_in_every_format() {
    let squares =
        [("a.wkt", "POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))"), ("b.wkt", "POLYGON ((1 1, 3 1, 3 3, 1 3, 1 1))")];
    let folder = folder_with(&squares);
    let outputs = "-o x.json -o x.npz -o x.geojson -o x.wkt -o x.svg -o x.html -o x.vtu";
    let run = cochain(
        folder.path(),
        &format!("boolean union a.wkt b.wkt --boundary-only --cells --check --json {outputs}"),
    );
    assert_eq!((run.code, run.err.as_str()), (0, ""));
    let summary: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!([&summary["counts"], &summary["measure"]], [&json!([8, 8, 1]), &json!(7.0)]);
    let again: Value = serde_json::from_str(&cochain(folder.path(), "arrange x.geojson --json").out).unwrap();
    assert_eq!(again["counts"], summary["counts"]);
}
