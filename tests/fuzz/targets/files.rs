//! The readers. The content tells the format, so the seeds decide which of them a run reaches.

#![no_main]

#[path = "../file.rs"]
mod file;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    file::try_file(
        ["a", "a.obj", "a.off", "a.stl", "a.wkt", "a.csv", "a.json", "a.svg"][bytes.len() % 8],
        bytes,
    );
});
