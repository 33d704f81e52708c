//! Booleans that pay only for their boundary. `routes.rs` has the outline.

mod covers;
mod cycles;
mod formula;
mod kd_cell;
mod kd_tree;
mod pared;
mod result;
mod routes;
mod shallow;
mod skin;
mod tree;

#[cfg(test)]
mod tests;

pub use pared::Route;
pub use result::Boolean;
