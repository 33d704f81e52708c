//! What the fuzzers check, on seeded random soups and on damaged copies of their seeds.

#[cfg(feature = "formats")]
#[path = "../fuzz/file.rs"]
mod file;
#[path = "../fuzz/soup.rs"]
mod soup;
#[path = "../fuzz/trial.rs"]
mod trial;

use rayon::prelude::*;

#[test]
fn degenerate_soups_are_valid_complexes() {
    let case =
        |seed: u64| Some(format!("{{\"seed\": {seed}, {}}}\n", trial::try_soup(&soup::seeded(seed)).case?));
    let cases: String = (0..100).into_par_iter().filter_map(case).collect();
    // For `compare.py`.
    std::fs::write(concat!(env!("CARGO_TARGET_TMPDIR"), "/cases.jsonl"), cases).unwrap();
}

#[cfg(feature = "formats")]
#[test]
fn every_seed_is_read_and_no_damage_to_one_causes_a_panic() {
    for group in ["meshes", "gmsh", "maps", "json", "svg", "images", "dxf", "scenes"] {
        for entry in
            std::fs::read_dir(format!("{}/tests/fuzz/seeds/{group}", env!("CARGO_MANIFEST_DIR"))).unwrap()
        {
            let path = entry.unwrap().path();
            cochain::io::read(&path).unwrap();
            let whole = std::fs::read(path).unwrap();
            for at in (0..whole.len()).step_by(whole.len().div_ceil(64)) {
                file::try_file("a", &whole[..at]);
                file::try_file("a", &[&whole[..at], &[whole[at] ^ 0x11], &whole[at + 1..]].concat());
            }
        }
    }
}

#[test]
fn a_section_follows_a_bent_face_that_lies_nearly_in_its_plane() {
    trial::try_soup(&soup::seeded(30927));
}

#[test]
fn cells_that_touch_in_four_dimensions_are_cut_into_balls() {
    trial::try_soup(&soup::seeded(100883));
}

#[test]
fn a_cell_with_walls_of_the_size_of_round_off_is_cut_into_balls() {
    trial::try_soup(&soup::seeded(405));
}

#[test]
fn a_mesh_that_healing_bloats_is_repaired() {
    trial::try_soup(&soup::seeded(696196));
}

#[test]
fn a_facet_keeps_the_edges_along_which_a_cut_touches_it() {
    trial::try_soup(&soup::seeded(216041));
}

#[test]
fn a_needle_that_has_rounded_flat_is_cut_to_size() {
    trial::try_soup(&soup::seeded(137188));
}

#[test]
fn a_boolean_that_chooses_a_wider_tolerance_keeps_the_measure_to_within_that() {
    trial::try_soup(&soup::seeded(129390));
}

#[test]
fn sheets_that_cross_again_in_every_round_of_a_repair_are_nudged_apart() {
    trial::try_soup(&soup::seeded(175281));
}

#[test]
fn a_cut_between_two_tips_that_meet_makes_no_loop() {
    trial::try_soup(&soup::seeded(830216));
}
