//! Healing by imprint: a soup in, and a soup out in which whatever nearly touched shares vertices.
//!
//! All of this is in floating point, and only proposes an input to the engine. If it proposes badly
//! there are slivers, but never an invalid complex. `docs/tolerance.md` has the method.
//!
//! A model in the plane is healed as the inside of one facet in space is.

mod crumple;
mod faces;
mod gaps;
mod grain;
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
pub(crate) use precision::{Noise, Noises, precision};

use crate::bulk::{Budget, Marks, Subset};
use crate::exact::Kernel;
use crate::model::{Census, Error, Split};
use crate::spatial::{Candidates, Sifted};
use meeting::{Meetings, Traces};
use plates::Plates;
use pool::Pool;
use ruler::Ruler;

/// Under this many ulps of the largest coordinate, a new vertex could not be put within the tolerance
/// of where it belongs.
const LEAST_ULPS: f64 = 2.0;

/// The second leaves out the plates that the first has crumpled.
const ATTEMPTS: usize = 2;

/// A healed soup is crumpled all over if so many pairs are close for each of its pieces.
const PAIRS_A_PIECE: usize = 32;

/// How near pieces must be for imprinting to join them: the tolerance, or 0 where it does not apply.
pub(crate) fn reach<const D: usize>(kernel: &Kernel<D>, tolerance: f64) -> f64 {
    let applies = D <= 3 && tolerance >= LEAST_ULPS * kernel.ulp() && kernel.ulp().is_normal();
    if applies { tolerance } else { 0.0 }
}

/// A soup that is ready for the engine.
pub(crate) struct Healed<const D: usize> {
    pub(crate) split: Split<D>,
    pub(crate) candidates: Candidates<D>,
    /// How many plates were imprinted, and about how many pairs of their pieces still cross.
    pub(crate) plates: usize,
    pub(crate) crossings: usize,
}

/// Closes the near misses of a soup, which mostly has none. `candidates` are its pieces that may be within
/// [`reach`]. `suspects` are input facets, ascending, that are known to have near misses which no pair shows.
///
/// Facets that imprinting crumples are left as they are, and the rest are imprinted again without them.
/// If that fails too, all are left.
pub(crate) fn heal<const D: usize>(
    mut split: Split<D>,
    candidates: Candidates<D>,
    suspects: &[u32],
    capacity: usize,
) -> Result<Healed<D>, Error> {
    let (ruler, pairs) = (Ruler::new(split.kernel.largest(), split.tolerance), &candidates.sifted[..]);
    let applies = reach(&split.kernel, split.tolerance) > 0.0;
    let flawed = if applies { survey::flawed(&split, pairs, ruler) } else { Vec::new() };
    if flawed.is_empty() && suspects.is_empty() {
        return Ok(Healed { split, candidates, plates: 0, crossings: 0 });
    }
    let pool = Pool::new(split.kernel.vertices(), ruler);
    let plates = Plates::new(&split, &pool);
    let meetings = Meetings::new(&plates, pairs, &pool, &Budget::new(capacity))?;
    let mut imprinted = meetings.spread(&plates, (&flawed, suspects), &pool);
    let wanted = imprinted.len();

    for _ in 0..ATTEMPTS {
        if imprinted.len() == 0 {
            break;
        }
        let mut healed = imprint(&split, (&plates, &imprinted), &meetings, pool.clone(), capacity)?;
        let most = PAIRS_A_PIECE * healed.corners.len() + 2 * pairs.iter().map(Sifted::len).sum::<usize>();
        let budget = Budget::new(most.min(capacity));
        let Ok(candidates) = Candidates::fenced(&healed.kernel, healed.hulls(), 0.0, &budget) else { break };
        let crossings = crumple::crossings(&healed, &candidates.sifted, ruler);
        let smooth = (!crossings.is_empty()).then(|| {
            crumple::smooth(&healed, &crossings, (&plates, &imprinted), meetings.pairs(&plates, pairs))
        });
        let Some(fewer) = smooth.filter(|smooth| smooth.len() < imprinted.len()) else {
            healed.census.crowded = wanted - imprinted.len();
            return Ok(Healed {
                split: healed,
                candidates,
                plates: imprinted.len(),
                crossings: crossings.len(),
            });
        };
        imprinted = fewer;
    }
    split.census.crowded = wanted;
    Ok(Healed { split, candidates, plates: 0, crossings: 0 })
}

/// The soup with some of its plates cut along their traces.
fn imprint<const D: usize>(
    split: &Split<D>,
    (plates, imprinted): (&Plates, &Subset),
    meetings: &Meetings,
    mut pool: Pool,
    capacity: usize,
) -> Result<Split<D>, Error> {
    let Traces { sketches, near_misses, widest_gap } = meetings.traces(plates, imprinted, &mut pool);
    let (sketches, bends) = sketch::settle(sketches, &mut pool, capacity)?;
    let given = Marks::new(pool.len());
    let pieces = faces::pieces(split, (plates, imprinted), (&sketches, &bends), &pool, &given);
    let widest_gap = split.census.widest_gap.max(pool.ruler().length(widest_gap));
    let census = Census { sealed: near_misses.max(1), widest_gap, ..split.census };
    split.remade(&pool.vertices(split.kernel.vertices()), &given, &pieces, census)
}
