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
