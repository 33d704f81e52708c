//! Booleans that pay only for their boundary. `routes.rs` has the outline.

mod cycles;
mod formula;
mod result;
mod routes;
mod zone;
mod zoning;

#[cfg(test)]
mod tests;

pub use result::Boolean;
