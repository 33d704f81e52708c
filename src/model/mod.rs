//! What a user builds: shapes, their features, and a model of them. Also the soup that it becomes.

mod assembly;
mod error;
mod exact;
mod facets;
mod feature;
mod fill;
mod hyperplanes;
mod labelled;
mod operand;
mod shape;
mod shapes;
mod soup;

pub use assembly::Model;
pub use error::Error;
pub(crate) use exact::{ConvexPart, Exact, WholeRows};
pub(crate) use facets::{Facets, MAX_ELEMENTS};
pub use feature::Feature;
pub(crate) use feature::Labels;
#[cfg(feature = "formats")]
pub(crate) use feature::{Contour, World};
pub use fill::Fill;
pub use hyperplanes::Hyperplanes;
pub use operand::Operand;
pub use shape::Shape;
pub(crate) use shape::is_in_range;
pub(crate) use shapes::{Clipper, staircases};
pub(crate) use soup::{
    Adjacency, Diagnostics, Numbered, Origin, RawPieces, Ridges, Searched, Sink, Soup, SoupMetadata,
    open_surfaces,
};
