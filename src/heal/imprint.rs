//! A soup in, and a soup out with its near misses closed.

use super::meeting::{Look, Meetings, Traces};
use super::plates::{PlateId, Plates};
use super::pool::Pool;
use super::remake::remade;
use super::ruler::Ruler;
use super::{clear, crumple, faces, higher, sketch, survey};
use crate::bulk::{Budget, Job, Loops, Marks, Paths, Subset};
use crate::exact::{Kernel, PieceId};
use crate::model::{Diagnostics, Error, Searched, Soup};
use crate::spatial::Candidates;

/// Under this many ulps of the largest coordinate, a new vertex could not be put within the tolerance
/// of where it belongs.
const LEAST_ULPS: f64 = 2.0;

/// The second leaves out the plates that the first has crumpled.
const ATTEMPTS: usize = 2;

/// A healed soup is crumpled all over if so many pairs are close for each of its pieces.
const PAIRS_A_PIECE: usize = 32;

/// How near pieces must be for imprinting to join them: the tolerance, or 0 where it does not apply.
pub(crate) fn reach<const D: usize>(kernel: &Kernel<D>, tolerance: f64) -> f64 {
    let applies = tolerance >= LEAST_ULPS * kernel.ulp() && kernel.ulp().is_normal();
    if applies { tolerance } else { 0.0 }
}

/// Finds the pairs of pieces that may be within [`reach`].
pub(crate) fn search<const D: usize>(soup: Soup<D>, job: &Job) -> Result<Searched<D>, Error> {
    search_among(soup, None, job)
}

/// The same among `some` of the pieces, in the plane or in space.
pub(crate) fn search_among<const D: usize>(
    mut soup: Soup<D>,
    some: Option<&Subset<PieceId>>,
    job: &Job,
) -> Result<Searched<D>, Error> {
    job.begin("index");
    let reach = reach(&soup.kernel, soup.metadata.tolerance);
    let candidates = match job.paths {
        Paths::General if const { D <= 3 } => Candidates::boxed(soup.hulls()),
        _ => Candidates::separated(&soup.kernel, (soup.hulls(), some), reach, &job.budget())?,
    };
    soup.metadata.diagnostics.close_pairs = candidates.sifted.iter().map(|batch| batch.close.len()).sum();
    Ok(Searched { soup, candidates })
}

/// Whether any of some segments or polygons has a near miss among the pairs that were found.
pub(crate) fn has_near_misses<const D: usize>(given: &Searched<D>, some: &Subset<PieceId>) -> bool {
    let Searched { soup, candidates } = given;
    let ruler = || Ruler::new(soup.kernel.largest(), soup.metadata.tolerance);
    reach(&soup.kernel, soup.metadata.tolerance) > 0.0
        && survey::flawed(soup, &candidates.sifted, ruler()).into_iter().any(|piece| some.contains(piece))
}

/// The pieces that matter of a soup, and what picks them from a healed one.
pub(crate) struct Among<'a, const D: usize> {
    pub(crate) pieces: &'a Subset<PieceId>,
    pub(crate) pick: &'a mut dyn FnMut(&Soup<D>) -> Option<Subset<PieceId>>,
}

/// As [`imprint`], for the near misses of some segments or polygons. If the soup changes, its candidates hold those of
/// the pieces that were picked last.
pub(crate) fn imprint_among<const D: usize>(
    given: Searched<D>,
    (some, look): (Among<'_, D>, Look<'_>),
    job: &Job,
) -> Result<Searched<D>, Error> {
    job.begin("heal");
    match reach(&given.soup.kernel, given.soup.metadata.tolerance) > 0.0 {
        true => imprint_plates(given, (Some(some), look), job),
        false => Ok(given),
    }
}

/// Whether a soup, which may have exact pieces, is shown to have no near miss.
pub(crate) fn is_clear<const D: usize>(given: &Searched<D>, job: &Job) -> bool {
    job.begin("heal");
    let reach = reach(&given.soup.kernel, given.soup.metadata.tolerance);
    reach == 0.0 || clear::is_clear(given, reach)
}

/// Closes the near misses of a soup, which mostly has none.
///
/// Facets that imprinting crumples are left as they are, and the rest are imprinted again without them.
/// If that fails too, all are left.
pub(crate) fn imprint<const D: usize>(
    given: Searched<D>,
    look: Look<'_>,
    job: &Job,
) -> Result<Searched<D>, Error> {
    job.begin("heal");
    let soup = &given.soup;
    if reach(&soup.kernel, soup.metadata.tolerance) == 0.0 {
        Ok(given)
    } else if const { D > 3 } {
        higher::imprint(given, look.suspects(), job)
    } else {
        imprint_plates(given, (None, look), job)
    }
}

fn imprint_plates<const D: usize>(
    mut given: Searched<D>,
    (mut some, look): (Option<Among<'_, D>>, Look<'_>),
    job: &Job,
) -> Result<Searched<D>, Error> {
    let soup = &given.soup;
    let ruler = Ruler::new(soup.kernel.largest(), soup.metadata.tolerance);
    let pairs = &given.candidates.sifted[..];
    let mut flawed = survey::flawed(soup, pairs, ruler);
    flawed.retain(|&piece| some.as_ref().is_none_or(|some| some.pieces.contains(piece)));
    if flawed.is_empty() && look.suspects().is_empty() {
        return Ok(given);
    }
    let pool = Pool::new(soup.kernel.vertices(), ruler);
    let plates = Plates::new(soup, &pool);
    let meetings = Meetings::new(&plates, pairs, &pool, &job.budget())?;
    let (mut imprinted, has_stopped) = meetings.spread((&plates, pairs), (&flawed, look), &pool);
    let wanted = imprinted.len();

    for _ in 0..ATTEMPTS {
        if imprinted.len() == 0 {
            break;
        }
        let mut healed = cut(soup, (&plates, &imprinted), &meetings, pool.clone(), job.capacity)?;
        let most = PAIRS_A_PIECE * healed.corners.len() + 2 * given.candidates.found;
        let budget = Budget::new(most.min(job.capacity));
        let fresh = crumple::imprinted(&healed);
        let picked = some.as_mut().and_then(|some| (some.pick)(&healed));
        let sought = picked.map(|picked| {
            PieceId::those(healed.corners.len(), |piece| picked.contains(piece) || fresh.contains(piece))
        });
        let Ok(candidates) =
            Candidates::separated(&healed.kernel, (healed.hulls(), sought.as_ref()), 0.0, &budget)
        else {
            break;
        };
        let crossings = crumple::crossings(&healed, (&fresh, &candidates.sifted), ruler);
        let smooth = (!crossings.is_empty()).then(|| {
            crumple::smooth(&healed, &crossings, (&plates, &imprinted), meetings.pairs(&plates, pairs))
        });
        let Some(fewer) = smooth.filter(|smooth| smooth.len() < imprinted.len()) else {
            let diagnostics = &mut healed.metadata.diagnostics;
            diagnostics.crowded = wanted - imprinted.len();
            diagnostics.imprinted = imprinted.len();
            diagnostics.crossings = crossings.len();
            diagnostics.has_stopped_short = has_stopped;
            return Ok(Searched { soup: healed, candidates });
        };
        imprinted = fewer;
    }
    given.soup.metadata.diagnostics.crowded = wanted;
    Ok(given)
}

/// The soup with some of its plates cut along their traces.
fn cut<const D: usize>(
    soup: &Soup<D>,
    (plates, imprinted): (&Plates, &Subset<PlateId>),
    meetings: &Meetings,
    mut pool: Pool,
    capacity: usize,
) -> Result<Soup<D>, Error> {
    let Traces { sketches, near_misses, widest_gap } = meetings.traces(plates, imprinted, &mut pool);
    let (sketches, bends) = sketch::settle(sketches, &mut pool, capacity)?;
    let given = Marks::new(pool.len());
    let pieces = faces::pieces(soup, (plates, imprinted), (&sketches, &bends), &pool, &given);
    let widest_gap = soup.metadata.diagnostics.widest_gap.max(pool.ruler().length(widest_gap));
    let diagnostics = Diagnostics { sealed: near_misses.max(1), widest_gap, ..soup.metadata.diagnostics };
    remade(soup, &pool.vertices(soup.kernel.vertices()), &given, &pieces, diagnostics)
}
