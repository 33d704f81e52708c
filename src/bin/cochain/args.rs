//! The arguments.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

/// Exact arrangements of segments and polygons, as chain complexes.
#[derive(Parser)]
#[command(name = "cochain", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find the cell complex of all the inputs together
    #[command(after_help = "Examples:
  cochain arrange model.obj -o complex.json
  cochain arrange roads.geojson districts.wkt --keep-dangling --json")]
    Arrange(Job),
}

#[derive(Args)]
pub struct Job {
    /// OBJ, OFF, STL, PLY, WKT, GeoJSON or JSON files, all of one dimension
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,

    /// Write the result, in the format that the extension names (.json, .npz, .mtx); may be repeated
    #[arg(short, long = "output", value_name = "FILE")]
    pub outputs: Vec<PathBuf>,

    /// Print the summary as JSON
    #[arg(long)]
    pub json: bool,

    /// Keep facets that separate nothing, such as dead-end roads and fins
    #[arg(long)]
    pub keep_dangling: bool,

    /// A polygon within T of a plane counts as flat; 0 takes the input literally
    /// [default: 1e-13 of the largest coordinate]
    #[arg(long, value_name = "T", value_parser = tolerance, allow_negative_numbers = true)]
    pub tolerance: Option<f64>,

    /// Verify the invariants of the result
    #[arg(long)]
    pub check: bool,

    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|t: &f64| t.is_finite() && *t >= 0.0)
        .ok_or("expected a number that is not negative")
}
