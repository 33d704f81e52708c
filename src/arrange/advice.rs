//! Looking for a better tolerance: signs in a result propose values, and each is tried before it is advised.

use super::finish::Geometry;
use super::pipeline::arrange;
use super::signs::{self, Sign};
use super::{Arrangement, Options};
use crate::algebra::Ring;
use crate::heal::{Precision, precision};
use crate::model::{Error, Model};

/// Gaps of one cause are at least this many times narrower than the next.
const SEPARATION: f64 = 4.0;

/// One gap for so many of a group may fall between it and the next.
const STRAGGLERS: usize = 16;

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
    let noise = precision(model).filter(|noise| noise.size > round_off);
    let mut geometry = arrange(model, options, noise.map(|noise| round_up(noise.size)))?;
    geometry.report.precision = Some(noise.map_or(Precision::Double, |noise| noise.cause));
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
        let noise = precision(&self.model).map_or(0.0, |noise| noise.size).max(self.kernel.round_off());
        let of_noise = (narrowest <= noise).then(|| (noise, round_up(noise)));
        let of_gaps = proposals(&signs).into_iter().filter(|&(widest, _)| 2.0 * widest > noise);
        let mut proposals =
            of_noise.into_iter().chain(of_gaps).filter(|&(_, value)| value > 2.0 * self.report.tolerance);

        let mut best = None::<Self>;
        for (widest, value) in proposals.next().into_iter().chain(proposals.next_back()) {
            let Ok(trial) = arrange(&self.model, options, Some(value)) else { continue };
            let (before, left) = (best.as_ref().unwrap_or(self), signs::slivers(&trial).len());
            let is_noise = widest <= noise;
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
