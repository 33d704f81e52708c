//! Looking for a better tolerance: signs in a result propose values, and each is tried before it is advised.

use super::finish::{Geometry, finish};
use super::signs::Signs;
use super::{Arrangement, Options};
use crate::algebra::Ring;
use crate::heal::{Precision, precision};
use crate::model::{Error, Model};

/// So many values are tried at most.
const TRIALS: usize = 3;

/// Gaps of one cause are at least this many times narrower than the next.
const SEPARATION: f64 = 4.0;

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// A larger tolerance that closes a room, removes slivers, or closes gaps that are no wider than the
    /// precision in which the model was saved.
    ///
    /// If the result shows such gaps or slivers, the first call arranges the model again to try the value.
    pub fn suggested_tolerance(&self) -> Option<f64> {
        let find = || self.geometry.improved(&Options::new()).map(|better| better.report.tolerance);
        *self.geometry.advice.get_or_compute(find)
    }
}

/// The arrangement at the tolerance that the model's precision calls for, or at a better one.
pub(super) fn automatic<const D: usize>(model: &Model<D>, options: &Options) -> Result<Geometry<D>, Error> {
    let largest = model.shapes().iter().flat_map(|shape| shape.vertices().as_flattened());
    let round_off = crate::exact::round_off(largest.fold(0.0, |largest: f64, x| largest.max(x.abs())));
    let noise = precision(model).0.filter(|noise| noise.size > round_off);
    let mut geometry = finish(model, options, noise.map(|noise| round_up(noise.size)))?;
    geometry.report.precision = Some(noise.map_or(Precision::Double, |noise| noise.cause));
    let geometry = geometry.improved(options).unwrap_or(geometry);
    geometry.advice.get_or_compute(|| None);
    Ok(geometry)
}

impl<const D: usize> Geometry<D> {
    /// The arrangement at the least tolerance that does the most good, if any does.
    fn improved(&self, options: &Options) -> Option<Self> {
        let signs = Signs::new(self);
        let narrowest = *signs.widths.first()?;
        let (certain, possible) = precision(&self.model);
        let of_precision = certain.filter(|noise| narrowest <= noise.size).map(|noise| round_up(noise.size));
        let of_gaps =
            signs.proposals().filter(|&(widest, _)| of_precision.is_none_or(|value| 2.0 * widest > value));
        let proposals = of_precision.map(|value| (0.0, value)).into_iter().chain(of_gaps);

        let (mut best, mut slivers) = (None::<Self>, signs.slivers);
        for (widest, value) in proposals.filter(|&(_, value)| value > self.report.tolerance).take(TRIALS) {
            let Ok(trial) = finish(&self.model, options, Some(value)) else { continue };
            let (before, left) = (best.as_ref().unwrap_or(self), Signs::slivers(&trial).len());
            let is_noise = widest <= possible.max(self.kernel.round_off());
            let closes_a_room = trial.measures.len() - left > before.measures.len() - slivers;
            // A thin solid goes too, but its rim collapses with it.
            let removes_slivers =
                left < slivers && trial.report.census.collapsed <= before.report.census.collapsed;
            let has_changed = trial.report.changes() > before.report.changes();
            if !trial.report.is_drastic && (closes_a_room || removes_slivers || (is_noise && has_changed)) {
                (best, slivers) = (Some(trial), left);
            }
        }
        best
    }
}

impl Signs {
    /// The widest of each group of gaps that stands apart from those above, and a tolerance between them.
    ///
    /// Where gaps are a matter of chance, the `k` narrowest are `r` times narrower than the next once in `rᵏ`.
    fn proposals(&self) -> impl Iterator<Item = (f64, f64)> {
        self.widths.iter().enumerate().filter_map(|(i, &widest)| {
            let next = self.widths.get(i + 1).copied().unwrap_or(self.horizon);
            let odds = (next / widest).powf(1.0 + i as f64);
            let stands_apart = next >= SEPARATION * widest && SEPARATION * odds >= self.widths.len() as f64;
            let round = format!("1e{}", (2.0 * widest).log10().ceil()).parse().ok();
            let value = round.filter(|&round| 2.0 * round <= next).unwrap_or_else(|| round_up(2.0 * widest));
            stands_apart.then_some((widest, value))
        })
    }
}

/// To one significant digit.
fn round_up(value: f64) -> f64 {
    let exponent = value.log10().floor();
    format!("{}e{exponent}", (value / 10f64.powf(exponent)).ceil()).parse().unwrap_or(value)
}
