//! Exact arrangements of segments, polygons and their higher-dimensional kin, as chain complexes.
//!
//! Give [`Arrangement::new`] a [`Model`], any soup of facets, and it returns the partition of space
//! that they induce: every vertex, edge, face and volume, with signed sparse boundary matrices over
//! a [`Ring`] of your choice.
//!
//! **The guarantee.** For any facets with finite coordinates up to [`MAX_COORDINATE`], the result is
//! the true arrangement: no epsilon decides a sign.
//!
//! ```
//! use cochain::{Arrangement, Model, Shape, Signed};
//!
//! let mut model = Model::<3>::new();
//! model.add(Shape::cuboid([0.0; 3], [2.0; 3]));
//! model.add(Shape::cuboid([1.0; 3], [3.0; 3]));
//!
//! let space = Arrangement::<3, Signed>::new(&model)?;
//! assert_eq!(space.counts(), [22, 36, 18, 3]);
//!
//! let overlap = space.chain(3, [(1, Signed::ONE)])?;
//! let skin = space.boundary_of(&overlap)?;
//! assert_eq!(skin.terms().count(), 6);
//! assert!(space.boundary_of(&skin)?.is_zero());
//! # Ok::<(), cochain::Error>(())
//! ```
//!
//! # The main types
//!
//! ```text
//! Shape ─add→ Model ─new→ Arrangement ─select→ Chain ─solid→ Solid ─mesh→ Mesh
//!                              │                  │
//!                              │ is a             └─domain→ Domain ─metric→ Metric ─poisson, hodge→ a solved Cochain
//!                              ↓                              │
//!                         ChainComplex ←──────── is a ────────┘
//! ```
//!
//! | Type | Is | Comes from |
//! |---|---|---|
//! | [`Shape`], [`Model`] | A soup of facets; and some of those, each an [`Operand`] | [`Shape::new`], its generators, or `io::read` |
//! | [`Arrangement`] | The exact cells, and what each came from | [`Arrangement::new`], or [`with_options`](Arrangement::with_options) |
//! | [`ChainComplex`] | Cells and their matrices, without geometry | Any arrangement or domain; [`ChainComplex::from_simplices`] |
//! | [`Chain`], [`Cochain`] | Some cells; and a value on each cell | [`select`](Arrangement::select), [`sample`](Arrangement::sample), a solver |
//! | [`Solid`] | Some top cells as one body | [`Arrangement::solid`], or a [`Boolean`] |
//! | [`Domain`] | Cells with coordinates, to compute on | [`Arrangement::domain`], or a mesh [as it is](Domain::from_simplices) |
//!
//! # Which call
//!
//! | Question | Call |
//! |---|---|
//! | Which cells bound which? | [`boundary`](ChainComplex::boundary); without signs, and across degrees, [`incidence`](ChainComplex::incidence) |
//! | What is `a - b`? | [`select`](Arrangement::select). For just one result, [`Boolean`] is quicker. |
//! | Which cell holds a point? | [`locate`](Arrangement::locate) |
//! | What did a cell come from? | [`operands_at`](Arrangement::operands_at), [`sources`](Arrangement::sources) |
//! | How many parts, tunnels and voids are there? | [`homology_of_space`](Arrangement::homology_of_space). For the counts alone, [`Solid::betti`] is quicker. [`homology`](ChainComplex::homology) is of the matrices, and differs if a cell has a hole. |
//! | At which values do they come and go? | [`persistence`](ChainComplex::persistence) |
//! | What are the gradient, the curl and the divergence? | [`grad`](ChainComplex::grad), [`curl`](ChainComplex::curl), [`div`](ChainComplex::div) |
//! | How do I get cells to solve on? | [`Domain::subdivided`] |
//! | What solves this equation? | [`Metric::poisson`] for a scalar; [`Metric::hodge`] and [`Metric::screened`] in any degree |
//! | What is on this plane? | [`section`](Arrangement::section) |
//! | How do I look at it, or save it? | `io::Export` |
//!
//! The default features add the `io` module (`formats`) and the command line (`cli`).

#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations)]

// Each module uses only those above it.
mod bulk;

mod algebra;

mod linear;

mod exact;

mod spatial;

mod model;

mod heal;

mod split;

mod engine;

mod finish;

mod arrangement;

mod overlay;

mod solid;

mod calculus;

pub mod paper;

#[cfg(feature = "formats")]
pub mod io;

pub use algebra::{
    AlgebraError, Bar, Chain, ChainComplex, Cochain, Cohomology, Euclidean, Gluing, Homological, Homology,
    Operator, Persistence, QuotientComplex, Ring, Signed, Subcomplex, Z, Z2, Zn,
};
pub use arrangement::{Arrangement, Location, Options, Violation};
pub use bulk::{Interrupt, Progress};
pub use calculus::{
    CalculusError, Decomposition, Domain, Inertia, Laplacian, Merged, Metric, Mode, Part, Poisson, Section,
    Sizes, Solver, SpaceHomology, Stepper,
};
pub use exact::MAX_COORDINATE;
pub use finish::{Report, Source};
pub use heal::Precision;
pub use model::{Error, Feature, Fill, Hyperplanes, Model, Operand, Shape};
pub use solid::{Boolean, Expression, ExpressionError, Flaw, Mesh, Repair, Rounding, Route, Solid};

pub use {dashu_int, dashu_ratio, nalgebra, num_traits, sprs};

/// The samples in the manual are run as tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/cochains.md")]
#[doc = include_str!("../docs/topology.md")]
#[doc = include_str!("../docs/solids.md")]
#[doc = include_str!("../docs/dimensions.md")]
struct Manual;
