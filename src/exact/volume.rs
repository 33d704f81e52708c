//! The volume inside a closed surface, with its true sign and nine correct digits.

use std::collections::HashMap;

use dashu_int::IBig;

use super::dyadic::Dyadic;
use super::linear::{Axes, minor, rows};
use super::number::Number;
use super::ray::rough_difference;
use super::rough::Rough;
use super::{Flat, Kernel, Point, PointId, Sign};
use crate::bulk::par;

/// The relative error allowed in a volume is 2 to the minus this, a little under 1e-9.
const GOOD_BITS: isize = 30;

/// A cycle of one dimension less than its flat, as a sum of oriented simplices.
pub(crate) trait Surface: Sync {
    /// A point on it.
    fn apex(&self) -> PointId;

    /// How many parts it comes in.
    fn parts(&self) -> usize;

    /// Calls `visit(corners, negative)` for each simplex of one part.
    fn simplices(&self, part: usize, visit: impl FnMut(&[PointId], bool));
}

impl<const D: usize> Kernel<D> {
    /// The signed volume inside a surface, which must not be zero, as a sum of cones from its apex.
    ///
    /// In a proper flat it is the volume in some chart, and only its sign means much. The sign is
    /// given apart because the value may underflow.
    pub(crate) fn volume(&self, flat: &Flat<D>, points: &[Point<D>], surface: &impl Surface) -> (Sign, f64) {
        let apex = surface.apex();
        let ((chart, orientation), k) = (self.best_chart(flat, Axes::NONE), flat.dimension());
        let sum = |parts: std::ops::Range<usize>| {
            let mut sum = Rough::of(0.0);
            for part in parts {
                surface.simplices(part, |corners, negative| {
                    if corners[0] != apex {
                        let edge =
                            |i: usize| rough_difference(&points[apex.index()], &points[corners[i].index()]);
                        let cone = if k == D {
                            minor(&rows(D, edge), Axes::all(D))
                        } else {
                            minor(&rows(k, edge)[..k], chart)
                        };
                        sum = sum.add(&cone.negated_if(negative));
                    }
                });
            }
            sum
        };
        let sum = match surface.parts() {
            few if few <= par::GRAIN => sum(0..few),
            many => par::chunks(many, par::GRAIN, sum).iter().fold(Rough::of(0.0), |sum, part| sum.add(part)),
        };
        let factorial = (1..=k).product::<usize>() as f64;
        let (sign, value) = if sum.error * f64::from(1 << GOOD_BITS) < sum.value.abs() {
            (Sign::of(sum.value), sum.value / factorial)
        } else {
            let sum = self.precise_cones(chart, points, apex, surface);
            (sum.sign().unwrap_or(Sign::Zero), sum.over(&Dyadic::of(factorial)).to_f64().value())
        };
        (sign * orientation, value * f64::from(orientation as i8))
    }

    /// The sum of the cones' determinants, with the points on ever finer grids until it is good.
    ///
    /// Exact rationals would gather a denominator from every point. On a grid of step `h`, an entry
    /// is wrong by at most `2h`; if no entry, true or not, exceeds `L`, a determinant of size `k`
    /// is wrong by at most `k! k Lᵏ⁻¹ 2h`.
    #[cold]
    fn precise_cones(
        &self,
        chart: Axes,
        points: &[Point<D>],
        apex: PointId,
        surface: &impl Surface,
    ) -> Dyadic {
        let k = chart.count();
        let (mut exact, mut cones) = (HashMap::new(), Vec::new());
        let mut slot = |id: PointId| {
            let next = exact.len();
            exact.entry(id).or_insert_with(|| (next, self.rationals(&points[id.index()]))).0
        };
        slot(apex);
        for part in 0..surface.parts() {
            surface.simplices(part, |corners, negative| {
                cones.push((
                    std::array::from_fn::<_, D, _>(|i| corners.get(i).map_or(0, |&id| slot(id))),
                    negative,
                ));
            });
        }
        let largest =
            exact.keys().flat_map(|id| points[id.index()].at).fold(f64::MIN_POSITIVE, |a, x| a.max(x.abs()));
        let length = Dyadic::of(largest).magnitude().unwrap_or(0) + 2;
        let terms = (2 * cones.len() * k * (1..=k).product::<usize>()).ilog2() as isize + 1;

        let mut bits = 120;
        loop {
            let exponent = length - bits;
            let mut grid = vec![std::array::from_fn::<_, D, _>(|_| Dyadic::of(0.0)); exact.len()];
            for (slot, coordinates) in exact.values() {
                for axis in chart {
                    let x = &coordinates[axis];
                    let denominator = IBig::from(x.denominator() << exponent.max(0) as usize);
                    let mantissa = (x.numerator() << (-exponent).max(0) as usize) / denominator;
                    grid[*slot][axis] = Dyadic { mantissa, exponent };
                }
            }
            let sum = cones.iter().fold(Dyadic::of(0.0), |sum, (corners, negative)| {
                let edge = |i: usize| std::array::from_fn(|axis| grid[corners[i]][axis].sub(&grid[0][axis]));
                sum.add(&minor::<_, D>(&rows(k, edge)[..k], chart).negated_if(*negative))
            });
            let error = terms + (k as isize - 1) * length + exponent;
            if sum.magnitude().is_some_and(|size| size > error + GOOD_BITS + 1) {
                return sum;
            }
            bits *= 2;
        }
    }
}
