//! The engine, on lattice and near-lattice soups.

#![no_main]

#[path = "../soup.rs"]
mod soup;
#[path = "../trial.rs"]
mod trial;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(trial::try_soup(bytes)));
