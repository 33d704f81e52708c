//! Contact: the convex set in which two pieces meet, found once and handed to both.
//!
//! These are the fast paths for [`segments`] and [`polygons`].

mod found;
mod overlap;
mod pairs;
mod polygons;
mod segments;

pub(super) use found::Found;
pub(super) use pairs::Contacts;
pub(super) use segments::Segments;
