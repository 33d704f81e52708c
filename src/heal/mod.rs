//! Healing by imprint: a soup in, and a soup out in which whatever nearly touched shares vertices.
//!
//! All of this is in floating point, and only proposes an input to the engine. If it proposes badly
//! there are slivers, but never an invalid complex. `docs/tolerance.md` has the method.
//!
//! A model in the plane is healed as the inside of one facet in space is.

mod faces;
mod gaps;
mod meeting;
mod plates;
mod pool;
mod precision;
mod ruler;
mod sketch;
mod survey;
mod touch;

pub(crate) use gaps::{Gap, gaps};
pub use precision::Precision;
pub(crate) use precision::precision;

use crate::bulk::{Budget, Marks};
use crate::exact::Kernel;
use crate::model::{Census, Error, Split};
use crate::spatial::Sifted;
use meeting::Meetings;
use plates::Plates;
use pool::Pool;
use ruler::Ruler;

/// Under this many ulps of the largest coordinate, a new vertex could not be put within the tolerance
/// of where it belongs.
const LEAST_ULPS: f64 = 2.0;

/// How near pieces must be for imprinting to join them: the tolerance, or 0 where it does not apply.
pub(crate) fn reach<const D: usize>(kernel: &Kernel<D>, tolerance: f64) -> f64 {
    let applies = D <= 3 && tolerance >= LEAST_ULPS * kernel.ulp() && kernel.ulp().is_normal();
    if applies { tolerance } else { 0.0 }
}

/// A healed soup.
pub(crate) struct Healed<const D: usize> {
    pub(crate) split: Split<D>,
    /// How many plates were imprinted.
    pub(crate) plates: usize,
}

/// The soup with its near misses closed, unless it has none. `pairs` are its pieces that may be within
/// [`reach`]. `suspects` are input facets, ascending, that are known to have near misses which no pair shows.
pub(crate) fn heal<const D: usize>(
    split: &Split<D>,
    pairs: &[Sifted],
    suspects: &[u32],
    budget: &Budget,
) -> Result<Option<Healed<D>>, Error> {
    if reach(&split.kernel, split.tolerance) == 0.0 {
        return Ok(None);
    }
    let ruler = Ruler::new(split.kernel.largest(), split.tolerance);
    let flawed = survey::flawed(split, pairs, suspects, ruler);
    if flawed.is_empty() {
        return Ok(None);
    }
    let mut pool = Pool::new(split.kernel.vertices(), ruler);
    let plates = Plates::new(split, &pool);
    let meetings = Meetings::new(&plates, pairs, &pool, budget)?;
    let imprinted = meetings.spread(&plates, &flawed);
    if imprinted.len() == 0 {
        return Ok(None);
    }
    let traces = meetings.traces(&plates, &imprinted, &mut pool);
    let census = Census {
        sealed: traces.near_misses.max(1),
        widest_gap: split.census.widest_gap.max(ruler.length(traces.widest_gap)),
        ..split.census
    };
    let (sketches, bends) = sketch::settle(traces.sketches, &mut pool, budget)?;
    let given = Marks::new(pool.len());
    let pieces = faces::pieces(split, (&plates, &imprinted), (&sketches, &bends), &pool, &given);
    let split = split.remade(&pool.vertices(split.kernel.vertices()), &given, &pieces, census)?;
    Ok(Some(Healed { split, plates: imprinted.len() }))
}
