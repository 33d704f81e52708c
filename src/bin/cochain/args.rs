//! The arguments.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use cochain::Fill;

/// Exact arrangements of segments and polygons, as chain complexes.
#[derive(Parser)]
#[command(
    name = "cochain",
    version,
    after_help = "Examples:
  cochain arrange model.obj -o model.html           look at the cells of a mesh in a browser
  cochain arrange plan.svg -o plan.npz              the boundary matrices of a drawing, for SciPy
  cochain boolean 'a - b' a.stl b.stl -o rest.stl   one solid less another"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find the cell complex of all the inputs together
    #[command(after_help = "Examples:
  cochain arrange model.obj -o complex.json -o cells.html
  cochain arrange roads.geojson districts.wkt --keep-dangling -o map.svg
  cochain arrange roads.geojson --lines -o noded.geojson
  cochain arrange labels.nii.gz implant.stl -o parts.vtu
  cochain arrange coarse.msh fine.msh -o merged.npz
  cat segments.csv | cochain arrange - --json")]
    Arrange(Job),

    /// Select the cells of that complex that a Boolean expression describes
    #[command(after_help = "Examples:
  cochain boolean 'a - b' plate.obj drill.stl -o drilled.stl
  cochain boolean union parts/*.stl --boundary-only -o body.stl
  cochain boolean '(parks | lakes) & city' parks.geojson lakes.geojson city.wkt -o green.geojson
  cochain boolean '!union' walls.obj --split -o rooms.obj --cells
  cochain boolean 'atleast(2)' assembly.obj --split -o clashes.obj")]
    Boolean {
        /// Operands with ! (the bounded cells outside) - & ^ | (tightest first) and brackets; or union, intersection,
        /// difference, xor or atleast(K). Operands are a, b, c, ... in order, or the stems of the files
        #[arg(value_name = "EXPR")]
        expression: String,

        #[command(flatten)]
        job: Job,

        /// Write each selected cell as an object or polygon of its own, not their outer boundary
        #[arg(long)]
        cells: bool,

        /// Find one cell for each connected part of the solid, and nothing inside it. Faster where much is buried
        #[arg(long)]
        boundary_only: bool,
    },

    /// Print the summary of a stored complex, and convert it, without arranging it again
    #[command(
        visible_alias = "convert",
        after_help = "Examples:
  cochain open complex.json
  cochain open complex.json -o complex.npz -o cells.html"
    )]
    Open {
        /// A complex that was written as JSON, in 2 to 8 dimensions, or - for standard input
        #[arg(value_name = "FILE")]
        input: PathBuf,

        #[command(flatten)]
        outputs: Outputs,
    },
}

#[derive(Args)]
pub struct Job {
    /// Files of one dimension, or - for standard input. Meshes: OBJ, OFF, STL, PLY, 3MF, glTF, Gmsh. Maps and
    /// drawings: WKT, GeoJSON, SVG, DXF, CSV. Label images: PNG, .npy, NIfTI. Or JSON
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,

    #[command(flatten)]
    pub outputs: Outputs,

    /// Keep facets that separate nothing, such as dead-end roads and fins
    #[arg(long)]
    pub keep_dangling: bool,

    /// Features closer than T count as touching; 0 takes the input literally, and auto chooses a value from it
    /// [default: 1e-13 of the largest coordinate]
    #[arg(long, value_name = "T", value_parser = tolerance, allow_negative_numbers = true)]
    pub tolerance: Option<Tolerance>,

    /// Make each object, feature or layer of a file an operand of its own, known by its name
    #[arg(long)]
    pub split: bool,

    /// What is inside an operand [default: the first of these that applies; robust ignores a few repeated
    /// or flipped facets]
    #[arg(long, value_name = "RULE")]
    pub fill: Option<Rule>,

    /// Cap the open borders of each operand first
    #[arg(long)]
    pub close_holes: bool,

    /// Join neighbouring facets that lie in one plane between the same cells, and straight runs of edges
    #[arg(long)]
    pub merge_faces: bool,

    /// How far segments may stray from the curves of a drawing [default: 1e-4 of its size]
    #[arg(long, value_name = "P", value_parser = positive, allow_negative_numbers = true)]
    pub curve_precision: Option<f64>,

    /// The size of the pixels of a label image [default: 1, or what a NIfTI header says]
    #[arg(long, value_name = "X,Y[,Z]", value_delimiter = ',', value_parser = positive)]
    pub spacing: Vec<f64>,

    /// Make label 0 of an image an operand too
    #[arg(long)]
    pub keep_background: bool,

    /// Verify the invariants of the result
    #[arg(long)]
    pub check: bool,

    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

impl Job {
    pub fn keeps_dangling(&self) -> bool {
        self.keep_dangling || self.outputs.lines
    }
}

#[derive(Args)]
pub struct Outputs {
    /// Write the result, in the format that the extension names; may be repeated.
    /// Any dimension: json, npz, mtx. 2D: html, svg, geojson, wkt, vtu, geo. 3D: html, obj, off, stl, ply, 3mf, glb, vtu, geo. 4D: html
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Print the summary as JSON
    #[arg(long)]
    pub json: bool,

    /// Write the edges to GeoJSON, WKT and SVG in place of the polygons: each once, dead ends too
    #[arg(long)]
    pub lines: bool,

    /// Write meshes and maps in f32, valid as written; STL is then binary
    #[arg(long)]
    pub float32: bool,

    /// Write the coordinates of meshes and maps as multiples of G, valid as written
    #[arg(long, value_name = "G", value_parser = positive, allow_negative_numbers = true)]
    pub grid: Option<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Tolerance {
    Given(f64),
    Auto,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Rule {
    Polygons,
    NonZero,
    EvenOdd,
    Enclosed,
    Robust,
}

impl From<Rule> for Fill {
    fn from(rule: Rule) -> Self {
        match rule {
            Rule::Polygons => Self::Polygons,
            Rule::NonZero => Self::NonZero,
            Rule::EvenOdd => Self::EvenOdd,
            Rule::Enclosed => Self::Enclosed,
            Rule::Robust => Self::Robust,
        }
    }
}

fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

fn tolerance(text: &str) -> Result<Tolerance, &'static str> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(Tolerance::Auto);
    }
    let given = finite(text).filter(|&number| number >= 0.0);
    given.map(Tolerance::Given).ok_or("expected a number that is not negative, or auto")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    finite(text).filter(|&number| number > 0.0).ok_or("expected a positive number")
}
