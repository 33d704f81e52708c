//! Homology, cohomology, products, persistence, quotients and duals, over any ring.
//!
//! Two reductions do the work. `reduction` is Smith's, which may pivot anywhere and finds torsion. `echelon` keeps the
//! order of the rows and the columns, as persistence must.

mod cup;
mod diagram;
mod dual;
mod echelon;
mod groups;
mod homology;
mod morse;
mod pairing;
mod persistence;
mod quotient;
mod reduction;

pub(crate) use cup::Cap;
pub use homology::{Cohomology, Homology};
pub(crate) use morse::Morse;
pub use persistence::{Bar, Persistence};
pub use quotient::{Gluing, QuotientComplex};
