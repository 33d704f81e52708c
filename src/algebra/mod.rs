//! Rings, chains, cochains and chain complexes. Nothing here knows any geometry.

mod basis;
mod chain;
mod closure;
mod cochain;
mod complex;
mod construct;
mod error;
mod homology;
mod incidence;
mod integer;
mod lar;
mod modular;
mod morse;
mod reduction;
mod ring;
mod simplicial;
mod subcomplex;
mod uses;

pub(crate) use basis::Basis;
pub use chain::Chain;
pub(crate) use closure::{Closure, gather, renumber};
pub use cochain::Cochain;
pub(crate) use complex::from_columns;
pub use complex::{ChainComplex, Operator};
pub use error::AlgebraError;
pub use homology::Homology;
pub use integer::Z;
pub(crate) use lar::walls_by_vertices;
pub use modular::{Signed, Z2};
pub(crate) use morse::Morse;
pub use ring::{Euclidean, Ring};
pub(crate) use simplicial::simplicial_levels;
pub use subcomplex::Subcomplex;
pub(crate) use uses::{Use, apex, cancel, fans, far_vertex, is_cycle, loops_of, vertices_of, wall_count};
