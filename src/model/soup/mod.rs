//! A model as convex pieces: what splitting makes, healing remakes, and the engine takes.

mod edges;
mod metadata;
mod numbered;
mod origin;
mod pieces;
mod sink;
mod walls;

pub(crate) use edges::{Adjacency, open_surfaces};
pub(crate) use metadata::{Diagnostics, SoupMetadata};
pub(crate) use numbered::Numbered;
pub(crate) use origin::Origin;
pub(crate) use pieces::{Searched, Soup};
pub(crate) use sink::{RawPieces, Ridges, Sink};
