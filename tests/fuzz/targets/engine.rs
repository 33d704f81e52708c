//! The engine, on lattice and near-lattice soups.

#![no_main]

#[path = "../soup.rs"]
mod soup;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| soup::try_soup(bytes));
