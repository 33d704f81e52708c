//! The volume inside a closed surface, with its true sign and nine correct digits.

use std::collections::HashMap;
use std::ops::Range;

use dashu_int::IBig;
use dashu_ratio::Relaxed;
use smallvec::SmallVec;

use super::filter::{Bound, ChartCones, blur, norm};
use super::flat::Flat;
use super::ids::PointId;
use super::kernel::Kernel;
use super::linear::{Axes, between, minor, rows, vector};
use super::number::{DoubleDouble, Dyadic, EPSILON, Number, SAFETY};
use super::point::{Homogeneous, Point, Points};
use super::sign::Sign;
use crate::bulk::par;

/// The relative error allowed in a volume is 2 to the minus this, a little under 1e-9.
const GOOD_BITS: isize = 30;

/// Enough for a cell that is an ulp thin in each of three directions.
const FIRST_BITS: isize = 180;

/// Far more bits than any cell needs. Only a surface that encloses exactly nothing gets this far.
const MAX_BITS: isize = 1 << 17;

/// So many parts of a cycle fit the cache, with their walls and points.
const BATCH: usize = 1024;

/// A cycle of one dimension less than its flat, as a sum of oriented simplices.
pub(crate) trait Cycle<const D: usize>: Sync {
    /// A point on it.
    fn apex(&self) -> PointId;

    /// How many parts it comes in.
    fn parts(&self) -> usize;

    /// Brings what some parts need into the cache.
    fn warm(&self, parts: Range<usize>, points: &Points<D>);

    /// Calls `visit(corners, negative)` for each simplex of some parts. It may leave out those that hold the apex.
    fn simplices(&self, parts: Range<usize>, visit: impl FnMut(&[PointId], bool));
}

/// The sum of the determinants, in a chart, of the cones from the apex of a cycle over
/// its simplices; and a bound on the error of that sum.
fn cones<const D: usize>(chart: Axes, points: &Points<D>, cycle: &impl Cycle<D>) -> (f64, f64) {
    let apex = cycle.apex();
    let sum = |parts: Range<usize>| {
        let mut cones = ChartCones::new(points, chart, apex);
        let mut sum = 0.0;
        let mut error = 0.0;
        if parts.len() > BATCH / 4 {
            cycle.warm(parts.clone(), points);
        }
        cycle.simplices(
            parts,
            #[inline(always)]
            |corners, negative| {
                if corners[0] != apex {
                    let (cone, doubt) = cones.over(corners);
                    sum += cone * [1.0, -1.0][usize::from(negative)];
                    error += doubt + EPSILON * sum.abs();
                }
            },
        );
        (sum, error * SAFETY)
    };
    if cycle.parts() <= BATCH {
        return sum(0..cycle.parts());
    }
    let add = |(sum, error): (f64, f64), part: (f64, f64)| {
        (sum + part.0, error + part.1 + EPSILON * (sum + part.0).abs())
    };
    par::chunks(cycle.parts(), BATCH, sum).into_iter().fold((0.0, 0.0), add)
}

/// The points of a cycle, with its apex first; and its simplices that lack that, by the places of their corners.
struct ListedCycle<const D: usize> {
    ids: Vec<PointId>,
    cones: Vec<([usize; D], bool)>,
}

impl<const D: usize> ListedCycle<D> {
    #[cold]
    fn new(cycle: &impl Cycle<D>) -> Self {
        let mut slots = HashMap::new();
        let mut ids = Vec::new();
        let mut cones = Vec::new();
        let mut slot = |id: PointId| {
            *slots.entry(id).or_insert_with(|| {
                ids.push(id);
                ids.len() - 1
            })
        };
        slot(cycle.apex());
        cycle.simplices(0..cycle.parts(), |corners, negative| {
            if !corners.contains(&cycle.apex()) {
                let slots = std::array::from_fn::<_, D, _>(|i| corners.get(i).map_or(0, |&id| slot(id)));
                cones.push((slots, negative));
            }
        });
        Self { ids, cones }
    }
}

fn is_good(sum: f64, error: f64) -> bool {
    error * f64::from(1 << GOOD_BITS) < sum.abs()
}

impl<const D: usize> Kernel<D> {
    /// The volume inside a cycle in the whole space, which must not be zero.
    pub(crate) fn volume(&self, points: &Points<D>, cycle: &impl Cycle<D>) -> f64 {
        let (sum, error) = cones(Axes::all(D), points, cycle);
        let factorial = (1..=D).product::<usize>() as f64;
        if is_good(sum, error) {
            return sum / factorial;
        }
        let listed = ListedCycle::new(cycle);
        match self.double_double_cones(points, &listed) {
            Some((sum, error)) if is_good(sum, error) => sum / factorial,
            _ => self
                .precise_cones(Axes::all(D), points, &listed)
                .over(&Dyadic::of(factorial))
                .to_f64()
                .value(),
        }
    }

    /// As [`cones`] in the whole space, with twice the digits.
    #[cold]
    fn double_double_cones(
        &self,
        points: &Points<D>,
        ListedCycle { ids, cones }: &ListedCycle<D>,
    ) -> Option<(f64, f64)> {
        let coordinates = |id: &PointId| {
            let Homogeneous { origin, offset, weight } =
                self.homogeneous::<DoubleDouble<D>>(&points[*id].simplified());
            (0..D)
                .map(|axis| offset[axis].quotient(&weight, origin[axis]))
                .collect::<Option<SmallVec<[_; 8]>>>()
        };
        let all = ids.iter().map(coordinates).collect::<Option<Vec<_>>>()?;
        let edge = |to: &SmallVec<[[f64; 3]; 8]>| {
            let rests = vector::<f64, D>(|axis| to[axis][1] - all[0][axis][1]);
            let edge = vector::<_, D>(|a| {
                DoubleDouble::<D>::difference(to[a][0], all[0][a][0]).add(&DoubleDouble::of(rests[a]))
            });
            let blur = (0..D).map(|axis| to[axis][2] + all[0][axis][2]).sum::<f64>() + EPSILON * norm(&rests);
            (edge, norm(&edge.map(|x| x.high.abs() + x.low.abs())), blur)
        };
        let edges = Vec::from_iter(all.iter().map(edge));
        let add = |(sum, error): (f64, f64), (corners, negative): &([usize; D], bool)| {
            let cone = minor(&corners.map(|corner| edges[corner].0), Axes::all(D));
            let bound =
                corners.iter().fold(Bound::NO_ROWS, |bound, &it| bound.with(edges[it].1, edges[it].2));
            let value = (cone.high + cone.low).negated_if(*negative);
            (sum + value, error + cone.error() + bound.growth + EPSILON * (value.abs() + (sum + value).abs()))
        };
        Some(cones.iter().fold((0.0, 0.0), add)).map(|(sum, error)| (sum, error * SAFETY))
    }

    /// The sign of the volume inside a cycle in any flat, which must not be zero.
    pub(crate) fn volume_sign(&self, flat: &Flat<D>, points: &Points<D>, cycle: &impl Cycle<D>) -> Sign {
        let (chart, orientation) = self.best_chart(flat);
        let (sum, error) = cones(chart, points, cycle);
        let sign = Sign::within(sum, error).filter(|sign| !sign.is_zero());
        orientation
            * sign
                .or_else(|| self.precise_cones(chart, points, &ListedCycle::new(cycle)).sign())
                .unwrap_or(Sign::Zero)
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
        points: &Points<D>,
        ListedCycle { ids, cones }: &ListedCycle<D>,
    ) -> Dyadic {
        let k = chart.count();
        let exact = par::map_costly(ids.len(), |slot| self.rationals(&points[ids[slot]]));
        let apex = &points[ids[0]];
        let reach = |point: &Point<D>| norm(&between(&apex.at, &point.at)) + blur(apex) + blur(point);
        let longest = ids.iter().map(|&id| reach(&points[id])).fold(f64::MIN_POSITIVE, f64::max);
        let length = Dyadic::of(longest).magnitude().unwrap_or(0) + 1;
        let terms = (2 * cones.len().max(1) * k * (1..=k).product::<usize>()).ilog2() as isize + 1;

        let mut bits = FIRST_BITS;
        loop {
            let exponent = length - bits;
            let on_the_grid = |x: &Relaxed| {
                let denominator = IBig::from(x.denominator() << exponent.max(0) as usize);
                Dyadic { mantissa: (x.numerator() << (-exponent).max(0) as usize) / denominator, exponent }
            };
            let origin = exact[0].each_ref().map(on_the_grid);
            let grid: Vec<[Dyadic; D]> = par::map_costly(exact.len(), |slot| {
                std::array::from_fn(|axis| on_the_grid(&exact[slot][axis]).sub(&origin[axis]))
            });
            let add = |sum: Dyadic, (corners, negative): &([usize; D], bool)| {
                let cone = minor::<_, D>(&rows(k, |i| grid[corners[i]].clone())[..k], chart);
                if *negative { sum.sub(&cone) } else { sum.add(&cone) }
            };
            let sums = par::chunks(cones.len(), BATCH, |some| cones[some].iter().fold(Dyadic::ZERO, add));
            let sum = sums.iter().fold(Dyadic::ZERO, |sum, part| sum.add(part));
            let error = terms + (k as isize - 1) * length + exponent;
            if sum.magnitude().is_some_and(|size| size > error + GOOD_BITS + 1) || bits > MAX_BITS {
                return sum;
            }
            bits *= 2;
        }
    }
}
