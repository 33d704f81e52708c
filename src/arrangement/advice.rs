//! Looking for a better tolerance: symptoms in a result propose values, and each is tried before it is advised.

use std::borrow::BorrowMut;

use super::sample::Vicinity;
use super::symptoms;
use super::symptoms::{Ailment, Symptom};
use crate::bulk::{CAPACITY, Reorder, par};
use crate::exact::round_off;
use crate::finish::{Areas, Finished, Report};
use crate::heal::{Noise, Noises, Precision, precision};
use crate::model::{Error, Model, Shape};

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

/// A model of so few facets is tried whole. Of a larger one, a share is tried that is round so many of its symptoms.
/// Healing a facet takes some ten times as long as arranging it, and there are up to four trials.
const FEW_FACETS: usize = 2048;
const SHARE_OF_FACETS: usize = 40;
const PLACES: usize = 4;
const FACETS_A_PLACE: usize = 16;

/// Each stage of a trial may make a share of what the result has, and so much besides. If one would make more, a share of
/// the facets is tried, down to so many, with that share of what is spare.
const SHARE: usize = 16;
const SPARE_WORK: usize = 1 << 16;
const STEP: usize = 4;
const LEAST_FACETS: usize = 32;

/// How much of a model a tolerance is tried on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// All of it, at any cost.
    Whole,
    /// As much as costs less than the result did.
    Affordable,
}

/// Arranges a model at a tolerance, and gives up once a stage has made more than so much.
type Pipeline<'a, const D: usize> = dyn Fn(&Model<D>, f64, usize) -> Result<Finished<D>, Error> + 'a;

/// What is made of a model at the tolerance that its precision calls for, or else at the default one.
pub(crate) fn at_its_precision<const D: usize, T: BorrowMut<Finished<D>>>(
    model: &Model<D>,
    make: &dyn Fn(Option<f64>) -> Result<T, Error>,
) -> Result<T, Error> {
    let largest = model.shapes().iter().flat_map(|shape| shape.vertices().as_flattened());
    let least = round_off(largest.fold(0.0, |largest: f64, x| largest.max(x.abs())));
    let Noises { certain, possible } = precision(model);
    let covering = |noise: Option<Noise>| {
        let mut made = make(noise.map(|noise| round_up(noise.size)))?;
        made.borrow_mut().report.precision = Some(noise.map_or(Precision::Double, |noise| noise.cause));
        Ok::<_, Error>(made)
    };
    let first = covering(certain.filter(|noise| noise.size > least))?;
    // Polygons that are all bent by less than the last digit show that it was rounded.
    let Report { tolerance, diagnostics, .. } = first.borrow().report;
    if diagnostics.bent > 0 && possible.is_some_and(|noise| noise.size > tolerance) {
        let flat = covering(possible)?;
        let report = flat.borrow().report;
        if STRAGGLERS * report.diagnostics.bent <= diagnostics.bent && !report.is_drastic {
            return Ok(flat);
        }
    }
    Ok(first)
}

/// The trial of a larger tolerance, if that does any good. Of the values that the symptoms propose, the least and the
/// greatest are tried.
pub(super) fn improved<const D: usize>(
    given: &Finished<D>,
    model: &Model<D>,
    (arrange, scope): (&Pipeline<'_, D>, Scope),
    rooms: Rooms,
) -> Option<Finished<D>> {
    if given.report.is_drastic {
        return None;
    }
    let mut symptoms = symptoms::slivers(given);
    let may_do_good = !symptoms.is_empty() || rooms == Rooms::Sought;
    symptoms.extend(symptoms::gaps(given, model));
    symptoms.order_by(|a, b| a.width.total_cmp(&b.width));
    let narrowest = symptoms.first()?.width;
    let Noises { certain, possible } = precision(model);
    let [noise, possible] =
        [certain, possible].map(|noise| noise.map_or(0.0, |noise| noise.size).max(given.kernel.round_off()));
    let of_noise = (narrowest <= noise).then(|| (noise, round_up(noise)));
    let of_gaps = proposals(&symptoms).into_iter().filter(|&(widest, _)| HEADROOM * widest > noise);
    let mut proposals = of_noise
        .into_iter()
        .chain(of_gaps.filter(|&(widest, _)| may_do_good || widest <= possible))
        .filter(|&(_, value)| value > HEADROOM * given.report.tolerance);

    let mut best = None::<Finished<D>>;
    for (widest, value) in proposals.next().into_iter().chain(proposals.next_back()) {
        let so_far = best.as_ref().map_or(0.0, |best| best.report.tolerance);
        let symptoms =
            Vec::from_iter(symptoms.iter().filter(|it| (so_far..=widest).contains(&it.width)).copied());
        let proposal = Proposal { given, value, symptoms, is_noise: widest <= possible };
        let trial = match scope {
            Scope::Whole => arrange(model, value, CAPACITY)
                .ok()
                .filter(|trial| proposal.helps(best.as_ref().unwrap_or(given), trial, scope)),
            Scope::Affordable => proposal.try_nearby(model, so_far.max(given.report.tolerance), arrange),
        };
        best = trial.or(best);
    }
    best
}

/// A tolerance, and the symptoms that it is to remove.
struct Proposal<'a, const D: usize> {
    given: &'a Finished<D>,
    value: f64,
    symptoms: Vec<Symptom<D>>,
    /// Whether saving the model may have caused them.
    is_noise: bool,
}

impl<const D: usize> Proposal<'_, D> {
    /// Its trial on as much of a model as can be afforded, if that is better than at the tolerance so far.
    fn try_nearby(&self, model: &Model<D>, so_far: f64, arrange: &Pipeline<'_, D>) -> Option<Finished<D>> {
        let Self { given, value, .. } = *self;
        let facets = model.shapes().iter().map(Shape::facet_count).sum::<usize>();
        let work =
            SPARE_WORK + given.fine.levels.iter().map(|level| level.items().len()).sum::<usize>() / SHARE;
        if facets <= FEW_FACETS
            && let Ok(trial) = arrange(model, value, work)
        {
            let is_at_hand = so_far == given.report.tolerance && !given.fine.is_pared;
            match (!is_at_hand).then(|| arrange(model, so_far, work)).transpose() {
                Ok(before) => {
                    return self
                        .helps(before.as_ref().unwrap_or(given), &trial, Scope::Whole)
                        .then_some(trial);
                }
                Err(_) => drop(trial),
            }
        }

        let work = work - SPARE_WORK + SPARE_WORK / STEP;
        let has = |kind: Ailment| self.symptoms.iter().any(|it| it.kind == kind);
        let worst = [Ailment::Leak, Ailment::Sliver, Ailment::Gap].into_iter().find(|&kind| has(kind))?;
        let places = Vec::from_iter(self.symptoms.iter().filter(|it| it.kind == worst).map(|it| it.at));
        let places = Vec::from_iter(places.iter().copied().step_by(places.len().div_ceil(PLACES)));
        let most = match facets <= FEW_FACETS {
            true => facets / STEP,
            false => (facets.min(given.fine.facet_count()) / SHARE_OF_FACETS).max(PLACES * FACETS_A_PLACE),
        };
        let vicinity = Vicinity::new(model, &places, ROOMY * value, most);
        let counts =
            std::iter::successors(Some(most), |count| (*count > LEAST_FACETS).then_some(count / STEP));
        let (before, mut trial) = counts.map(|count| vicinity.model(model, count)).find_map(|part| {
            let trial = arrange(&part, value, work).ok()?;
            Some((arrange(&part, so_far, work).ok()?, trial))
        })?;
        trial.judge_as_part_of(given);
        self.helps(&before, &trial, Scope::Affordable).then_some(trial)
    }

    fn helps(&self, before: &Finished<D>, trial: &Finished<D>, scope: Scope) -> bool {
        let (old, new, value) = (&before.report, &trial.report, self.value);
        let [slivers, left] = [before, trial].map(|cells| symptoms::slivers(cells).len());
        let has_healed = new.changes() > old.changes();
        // A thin solid goes too, but its rim collapses with it.
        let keeps_rims = new.diagnostics.collapsed <= old.diagnostics.collapsed;
        let removes_slivers = left < slivers && (D > 3 || STRAGGLERS * new.slivers <= slivers - left);
        let closes_a_room = || count_rooms(trial, ROOMY * value) > count_rooms(before, (ROOMY - 1.0) * value);
        // A room or a sliver may be larger than what was tried.
        let may_be_unseen = |it: &Symptom<D>| match it.kind {
            Ailment::Gap => false,
            Ailment::Leak => true,
            Ailment::Sliver => slivers == 0 && keeps_rims,
        };
        let is_telling =
            self.is_noise || (scope == Scope::Affordable && self.symptoms.iter().any(may_be_unseen));
        !new.is_drastic && ((is_telling && has_healed) || (removes_slivers && keeps_rims) || closes_a_room())
    }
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
fn proposals<const D: usize>(symptoms: &[Symptom<D>]) -> Vec<(f64, f64)> {
    let mut groups: Vec<[f64; 2]> = Vec::new();
    for (i, &Symptom { width, horizon, .. }) in symptoms.iter().enumerate() {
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
