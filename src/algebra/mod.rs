//! Rings, chains, cochains, chain complexes and their topology. Nothing here knows any geometry.

mod basis;
mod chain;
mod closure;
mod cochain;
mod complex;
mod construct;
mod error;
mod incidence;
mod lar;
mod pulling;
mod rings;
mod simplicial;
mod subcomplex;
mod topology;
mod uses;

pub(crate) use basis::Basis;
pub use chain::Chain;
pub(crate) use closure::{Closure, gather, renumber};
pub use cochain::Cochain;
pub use complex::{ChainComplex, Operator};
pub(crate) use complex::{entries, from_columns};
pub use error::AlgebraError;
pub(crate) use lar::walls_by_vertices;
pub(crate) use pulling::{Pull, Pulled};
pub use rings::{Euclidean, Homological, Ring, Signed, Z, Z2, Zn};
pub(crate) use simplicial::simplicial_levels;
pub use subcomplex::Subcomplex;
pub use topology::{Bar, Cohomology, Gluing, Homology, Persistence, QuotientComplex};
pub(crate) use topology::{Cap, Morse};
pub(crate) use uses::{
    Use, apex, cancel, fans, far_vertex, is_cycle, loops_of, net_uses, signed_sum, vertices_of, wall_count,
};
