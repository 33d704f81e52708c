//! Looking for a better tolerance: signs in a result propose values, and each is tried before it is advised.

use super::finish::Geometry;
use super::pipeline::arrange;
use super::signs::{self, Sign};
use super::slivers::Areas;
use super::{Arrangement, Options, Report};
use crate::algebra::Ring;
use crate::bulk::par;
use crate::heal::{Noise, Noises, Precision, precision};
use crate::model::{Error, Model};

/// Gaps of one cause are at least this many times narrower than the next.
const SEPARATION: f64 = 4.0;

/// One in so many may be an exception: a gap between two groups, a sliver that only merging removes, a
/// polygon that stays bent.
const STRAGGLERS: usize = 16;

/// A room is this many times thicker than the tolerance that closes it. A cell that was within one
/// tolerance of that before is no new one.
const ROOMY: f64 = 4.0;

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// A larger tolerance that closes a room, removes slivers, or closes gaps that are no wider than the
    /// precision in which the model was saved.
    ///
    /// If the result shows such gaps or slivers, the first call arranges the model again to try the value.
    /// For that, an arrangement shares the vertices and facets of its model.
    pub fn suggested_tolerance(&self) -> Option<f64> {
        let find = || self.geometry.improved(&Options::new()).map(|better| better.report.tolerance);
        *self.geometry.advice.get_or_compute(find)
    }
}

/// The arrangement at the tolerance that the model's precision calls for, or at a better one.
pub(super) fn automatic<const D: usize>(model: &Model<D>, options: &Options) -> Result<Geometry<D>, Error> {
    let largest = model.shapes().iter().flat_map(|shape| shape.vertices().as_flattened());
    let round_off = crate::exact::round_off(largest.fold(0.0, |largest: f64, x| largest.max(x.abs())));
    let Noises { certain, possible } = precision(model);
    let covering = |noise: Option<Noise>| {
        let mut geometry = arrange(model, options, noise.map(|noise| round_up(noise.size)))?;
        geometry.report.precision = Some(noise.map_or(Precision::Double, |noise| noise.cause));
        Ok::<_, Error>(geometry)
    };
    let mut geometry = covering(certain.filter(|noise| noise.size > round_off))?;
    // Polygons that are all bent by less than the last digit show that it was rounded.
    let Report { tolerance, census, .. } = geometry.report;
    if census.bent > 0 && possible.is_some_and(|noise| noise.size > tolerance) {
        let flat = covering(possible)?;
        if STRAGGLERS * flat.report.census.bent <= census.bent && !flat.report.is_drastic {
            geometry = flat;
        }
    }
    let geometry = geometry.improved(options).unwrap_or(geometry);
    geometry.advice.get_or_compute(|| None);
    Ok(geometry)
}

impl<const D: usize> Geometry<D> {
    /// The arrangement at a larger tolerance, if that does any good. Of the values that the signs propose, the
    /// least and the greatest are tried.
    fn improved(&self, options: &Options) -> Option<Self> {
        if self.report.is_drastic {
            return None;
        }
        let mut signs = signs::slivers(self);
        let mut slivers = signs.len();
        signs.extend(signs::gaps(self));
        signs.sort_by(|a, b| a.width.total_cmp(&b.width));
        let narrowest = signs.first()?.width;
        let Noises { certain, possible } = precision(&self.model);
        let [noise, possible] = [certain, possible]
            .map(|noise| noise.map_or(0.0, |noise| noise.size).max(self.kernel.round_off()));
        let of_noise = (narrowest <= noise).then(|| (noise, round_up(noise)));
        let of_gaps = proposals(&signs).into_iter().filter(|&(widest, _)| 2.0 * widest > noise);
        let mut proposals =
            of_noise.into_iter().chain(of_gaps).filter(|&(_, value)| value > 2.0 * self.report.tolerance);

        let mut best = None::<Self>;
        for (widest, value) in proposals.next().into_iter().chain(proposals.next_back()) {
            let Ok(trial) = arrange(&self.model, options, Some(value)) else { continue };
            let (before, left) = (best.as_ref().unwrap_or(self), signs::slivers(&trial).len());
            let (old, new) = (&before.report, &trial.report);
            let closes_noise = widest <= possible && new.changes() > old.changes();
            // A thin solid goes too, but its rim collapses with it.
            let removes_slivers = left < slivers
                && new.census.collapsed <= old.census.collapsed
                && (D > 3 || STRAGGLERS * new.slivers <= slivers - left);
            let closes_a_room = || trial.rooms(ROOMY * value) > before.rooms((ROOMY - 1.0) * value);
            if !new.is_drastic && (closes_noise || removes_slivers || closes_a_room()) {
                (best, slivers) = (Some(trial), left);
            }
        }
        best
    }

    /// How many cells are at least so thick.
    fn rooms(&self, thickness: f64) -> usize {
        let areas = Areas {
            kernel: &self.kernel,
            levels: &self.levels[..D - 1],
            at: |vertex: usize| self.coordinates[vertex],
        };
        let is_a_room = |cell: usize| {
            areas.thickness(self.measures[cell], &self.levels[D - 1][cell], thickness).is_none()
        };
        par::count(self.measures.len(), is_a_room)
    }
}

/// The widest of each group of signs that stands apart from those above, and a tolerance between them.
/// The signs are in order of width.
///
/// Where gaps are a matter of chance, the `k` narrowest are `r` times narrower than the next once in `rᵏ`.
fn proposals(signs: &[Sign]) -> Vec<(f64, f64)> {
    let mut groups: Vec<[f64; 2]> = Vec::new();
    for (i, &Sign { width, horizon }) in signs.iter().enumerate() {
        let next = signs.get(i + 1 + i / STRAGGLERS).map_or(horizon, |next| next.width.min(horizon));
        if next >= SEPARATION * width
            && SEPARATION * (next / width).powf(1.0 + i as f64) >= signs.len() as f64
            && signs[i - i / STRAGGLERS..i].iter().all(|sign| sign.horizon >= SEPARATION * width)
        {
            groups.pop_if(|[last, _]| SEPARATION * *last > width);
            groups.push([width, next]);
        }
    }
    let value = |&[width, next]: &[f64; 2]| {
        let round = format!("1e{}", (2.0 * width).log10().ceil()).parse().ok();
        (width, round.filter(|&round| 2.0 * round <= next).unwrap_or_else(|| round_up(2.0 * width)))
    };
    groups.iter().map(value).collect()
}

/// To one significant digit.
fn round_up(value: f64) -> f64 {
    let exponent = value.log10().floor();
    format!("{}e{exponent}", (value / 10f64.powf(exponent)).ceil()).parse().unwrap_or(value)
}
