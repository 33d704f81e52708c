//! What the fuzzers check, on seeded random soups and on damaged copies of their seeds.

#[cfg(feature = "formats")]
#[path = "../fuzz/file.rs"]
mod file;
#[path = "../fuzz/soup.rs"]
mod soup;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use rayon::prelude::*;

fn try_soups(count: u64) {
    let fails = |seed: &u64| {
        let mut bytes = [0; 96];
        TestRng::from_seed(RngAlgorithm::ChaCha, [seed.to_le_bytes(); 4].as_flattened())
            .fill_bytes(&mut bytes);
        std::panic::catch_unwind(|| soup::try_soup(&bytes))
            .inspect_err(|_| eprintln!("seed {seed}: {bytes:?}"))
            .is_err()
    };
    assert_eq!((0..count).into_par_iter().filter(fails).count(), 0);
}

#[test]
fn degenerate_soups_are_valid_complexes() {
    try_soups(60);
}

#[test]
#[ignore = "slow; run it with --release"]
fn a_hundred_thousand_degenerate_soups_are_valid_complexes() {
    try_soups(100_000);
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
