//! The tests of the public API and the command line, in one binary so that they link once.

mod algebra;
mod cells;
#[cfg(feature = "cli")]
mod command_line;
#[cfg(feature = "formats")]
mod formats;
mod polygons;
mod properties;
mod shapes;
mod support;
