//! Looking for a better tolerance: symptoms in a result propose values, and each is tried before it is advised.

use super::symptoms;
use super::symptoms::Symptom;
use crate::bulk::{Reorder, par};
use crate::exact::round_off;
use crate::finish::{Areas, Finished, Report};
use crate::heal::{Noise, Noises, Precision, precision};
use crate::model::{Error, Model};

/// Gaps of one cause are at least this many times narrower than the next.
const SEPARATION: f64 = 4.0;

/// A tolerance is at least this many times wider than what it is to close, and narrower than what it is not.
const HEADROOM: f64 = 2.0;

/// One in so many may be an exception: a gap between two groups, a sliver that only merging removes, a
/// polygon that stays bent.
const STRAGGLERS: usize = 16;

/// A room is this many times thicker than the tolerance that closes it. A cell that was within one
/// tolerance of that before is no new one.
const ROOMY: f64 = 4.0;

/// Whether a gap is worth a trial for the room that closing it might make. It is not in a Boolean of closed operands
/// that selects nothing outside them, where a trial can take far longer than the result did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rooms {
    Sought,
    Ignored,
}

/// Arranges one model at a tolerance, or at the default one.
type Pipeline<'a, const D: usize> = dyn Fn(Option<f64>) -> Result<Finished<D>, Error> + 'a;

/// The arrangement at the tolerance that the model's precision calls for, or at a better one.
pub(super) fn automatic<const D: usize>(
    model: &Model<D>,
    arrange: &Pipeline<'_, D>,
) -> Result<Finished<D>, Error> {
    let largest = model.shapes().iter().flat_map(|shape| shape.vertices().as_flattened());
    let least = round_off(largest.fold(0.0, |largest: f64, x| largest.max(x.abs())));
    let Noises { certain, possible } = precision(model);
    let covering = |noise: Option<Noise>| {
        let mut finished = arrange(noise.map(|noise| round_up(noise.size)))?;
        finished.report.precision = Some(noise.map_or(Precision::Double, |noise| noise.cause));
        Ok::<_, Error>(finished)
    };
    let mut finished = covering(certain.filter(|noise| noise.size > least))?;
    // Polygons that are all bent by less than the last digit show that it was rounded.
    let Report { tolerance, census, .. } = finished.report;
    if census.bent > 0 && possible.is_some_and(|noise| noise.size > tolerance) {
        let flat = covering(possible)?;
        if STRAGGLERS * flat.report.census.bent <= census.bent && !flat.report.is_drastic {
            finished = flat;
        }
    }
    Ok(improved(&finished, model, arrange, Rooms::Sought).unwrap_or(finished))
}

/// The arrangement at a larger tolerance, if that does any good. Of the values that the symptoms propose, the
/// least and the greatest are tried.
pub(super) fn improved<const D: usize>(
    given: &Finished<D>,
    model: &Model<D>,
    arrange: &Pipeline<'_, D>,
    rooms: Rooms,
) -> Option<Finished<D>> {
    if given.report.is_drastic {
        return None;
    }
    let mut symptoms = symptoms::slivers(given);
    let mut slivers = symptoms.len();
    symptoms.extend(symptoms::gaps(given, model));
    symptoms.order_by(|a, b| a.width.total_cmp(&b.width));
    let narrowest = symptoms.first()?.width;
    let Noises { certain, possible } = precision(model);
    let [noise, possible] =
        [certain, possible].map(|noise| noise.map_or(0.0, |noise| noise.size).max(given.kernel.round_off()));
    let of_noise = (narrowest <= noise).then(|| (noise, round_up(noise)));
    let of_gaps = proposals(&symptoms).into_iter().filter(|&(widest, _)| HEADROOM * widest > noise);
    let may_do_good = slivers > 0 || rooms == Rooms::Sought;
    let mut proposals = of_noise
        .into_iter()
        .chain(of_gaps.filter(|&(widest, _)| may_do_good || widest <= possible))
        .filter(|&(_, value)| value > HEADROOM * given.report.tolerance);

    let mut best = None;
    for (widest, value) in proposals.next().into_iter().chain(proposals.next_back()) {
        let Ok(trial) = arrange(Some(value)) else { continue };
        let before = best.as_ref().unwrap_or(given);
        let left = symptoms::slivers(&trial).len();
        let old = &before.report;
        let new = &trial.report;
        let closes_noise = widest <= possible && new.changes() > old.changes();
        // A thin solid goes too, but its rim collapses with it.
        let removes_slivers = left < slivers
            && new.census.collapsed <= old.census.collapsed
            && (D > 3 || STRAGGLERS * new.slivers <= slivers - left);
        let closes_a_room =
            || count_rooms(&trial, ROOMY * value) > count_rooms(before, (ROOMY - 1.0) * value);
        if !new.is_drastic && (closes_noise || removes_slivers || closes_a_room()) {
            (best, slivers) = (Some(trial), left);
        }
    }
    best
}

/// How many cells are at least so thick.
fn count_rooms<const D: usize>(given: &Finished<D>, thickness: f64) -> usize {
    let areas = Areas {
        kernel: &given.kernel,
        levels: &given.levels[..D - 1],
        at: |vertex: usize| given.coordinates[vertex],
    };
    let is_a_room =
        |cell: usize| areas.thickness(given.measures[cell], &given.levels[D - 1][cell], thickness).is_none();
    par::count(given.measures.len(), is_a_room)
}

/// The widest of each group of symptoms that stands apart from those above, and a tolerance between them.
/// The symptoms are in order of width.
///
/// Where gaps are a matter of chance, the `k` narrowest are `r` times narrower than the next once in `rᵏ`.
fn proposals(symptoms: &[Symptom]) -> Vec<(f64, f64)> {
    let mut groups: Vec<[f64; 2]> = Vec::new();
    for (i, &Symptom { width, horizon }) in symptoms.iter().enumerate() {
        let next = symptoms.get(i + 1 + i / STRAGGLERS).map_or(horizon, |next| next.width.min(horizon));
        if next >= SEPARATION * width
            && SEPARATION * (next / width).powf(1.0 + i as f64) >= symptoms.len() as f64
            && symptoms[i - i / STRAGGLERS..i].iter().all(|symptom| symptom.horizon >= SEPARATION * width)
        {
            groups.pop_if(|[last, _]| SEPARATION * *last > width);
            groups.push([width, next]);
        }
    }
    let value = |&[width, next]: &[f64; 2]| {
        let round = format!("1e{}", (HEADROOM * width).log10().ceil()).parse().ok();
        (width, round.filter(|&round| HEADROOM * round <= next).unwrap_or_else(|| round_up(HEADROOM * width)))
    };
    groups.iter().map(value).collect()
}

/// To one significant digit.
fn round_up(value: f64) -> f64 {
    let exponent = value.log10().floor();
    format!("{}e{exponent}", (value / 10f64.powf(exponent)).ceil()).parse().unwrap_or(value)
}
