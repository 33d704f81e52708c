//! The tests of the public API and the command line, in one binary so that they link once.

mod advice;
mod algebra;
mod booleans;
mod cad;
mod calculus;
mod cells;
#[cfg(feature = "cli")]
mod command_line;
mod complexes;
mod crowds;
mod dimensions;
mod dirty;
mod domains;
#[cfg(feature = "formats")]
mod drawings;
#[cfg(feature = "formats")]
mod errors;
mod exact_shapes;
#[cfg(feature = "formats")]
mod export;
#[cfg(feature = "formats")]
mod exporters;
#[cfg(feature = "formats")]
mod field;
#[cfg(feature = "formats")]
mod formats;
mod fuzzed;
mod generators;
mod gluing;
mod healing;
mod homology;
mod hyperplanes;
#[cfg(feature = "formats")]
mod images;
mod imprint;
mod location;
#[cfg(feature = "formats")]
mod maps;
mod merging;
mod meshes;
mod meshing;
#[cfg(all(unix, feature = "cli"))]
mod mishaps;
mod paper;
mod persistence;
mod polygons;
#[cfg(feature = "formats")]
mod programs;
mod promises;
mod properties;
mod rings;
#[cfg(feature = "formats")]
mod scenes;
mod screened;
mod sections;
mod shapes;
mod solids;
mod solvers;
mod spectra;
mod stages;
mod support;
mod topology;
