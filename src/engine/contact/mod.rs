//! Contact: the convex set in which two pieces meet, found once and handed to both.
//!
//! [`general`] does this in any dimension. [`segments`] and [`polygons`] are fast paths for a single
//! pair, and give the same arrangement.

mod found;
mod general;
mod pairs;
mod polygons;
mod segments;

pub(super) use found::Found;
pub(super) use pairs::Contacts;
pub(super) use segments::Segments;
