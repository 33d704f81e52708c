//! Convex polytopes of any dimension, by their corners and the hyperplanes through those.

mod clip;
mod incidence;
mod polytope;
mod walled;

pub(crate) use clip::{Clipped, Estimated};
pub(crate) use incidence::{Incidence, dimension_of, has, is_a_face};
pub(crate) use polytope::{Corner, Cut, Keep, Planes, Polytope};
pub(crate) use walled::Walled;
