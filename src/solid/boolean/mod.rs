//! Booleans that pay only for their boundary. `routes.rs` has the outline.

mod cycles;
mod formula;
mod lids;
mod pared;
mod result;
mod routes;
mod shallow;
mod skin;
mod tree;
mod zone;
mod zoning;

#[cfg(test)]
mod tests;

pub use pared::Route;
pub use result::Boolean;
