//! The flat through some points, which may be constructed ones.

use dashu_ratio::RBig;
use smallvec::SmallVec;

use super::equation::Equation;
use super::kernel::Kernel;
use super::linear::Axes;
use super::point::Point;
use super::sign::Sign;
use super::simplex::filtered_orient;
use crate::bulk::mixed;

/// How many slants there are from one axis towards another.
const SLANTS: u64 = 1 << 10;

/// Independent points that span a flat, and axes that are coordinates on it.
pub(crate) struct AffineBasis<'a, const D: usize> {
    kernel: &'a Kernel<D>,
    points: SmallVec<[&'a Point<D>; 8]>,
    chart: Axes,
}

impl<'a, const D: usize> AffineBasis<'a, D> {
    /// Of points that span no more than some dimension, unless they span less.
    pub(crate) fn new(kernel: &'a Kernel<D>, all: &[&'a Point<D>], dimension: usize) -> Option<Self> {
        let is_sound = |basis: &Self| {
            basis.points.len() == dimension + 1 && !kernel.orient(&|i| basis.points[i], basis.chart).is_zero()
        };
        Some(Self::widest(kernel, all, dimension)).filter(is_sound).or_else(|| {
            let points = SmallVec::from_iter(kernel.independent(all.iter().copied()).take(dimension + 1));
            Axes::subsets::<D>(dimension)
                .map(|chart| Self { kernel, points: points.clone(), chart })
                .find(is_sound)
        })
    }

    /// A proposal, by elimination on the nearest coordinates with the largest pivots.
    fn widest(kernel: &'a Kernel<D>, all: &[&'a Point<D>], dimension: usize) -> Self {
        let mut basis = Self { kernel, points: SmallVec::from_slice(&all[..1]), chart: Axes::NONE };
        let offset = |point: &&Point<D>| std::array::from_fn::<_, D, _>(|a| point.at[a] - all[0].at[a]);
        let mut rows = SmallVec::<[_; 8]>::from_iter(all.iter().map(offset));
        for _ in 0..dimension {
            let entries =
                (0..rows.len()).flat_map(|i| Axes::all(D).without(basis.chart).map(move |a| (i, a)));
            let largest = entries.max_by_key(|&(i, axis)| rows[i][axis].abs().to_bits());
            let Some((i, axis)) = largest.filter(|&(i, axis)| rows[i][axis] != 0.0) else { break };
            let pivot = rows[i].map(|x| x / rows[i][axis]);
            rows.iter_mut().for_each(|row| *row = std::array::from_fn(|a| row[a] - row[axis] * pivot[a]));
            basis.points.push(all[i]);
            basis.chart = basis.chart.with(axis);
        }
        basis
    }

    /// The axes that are no coordinates on it.
    pub(crate) fn free_axes(&self) -> impl Iterator<Item = usize> + use<D> {
        Axes::all(D).without(self.chart)
    }

    fn with(&self, point: &'a Point<D>) -> impl Fn(usize) -> &'a Point<D> {
        move |i| self.points.get(i).copied().unwrap_or(point)
    }

    /// Whether `f64` shows a point to be off it.
    pub(crate) fn plainly_misses(&self, point: &'a Point<D>) -> bool {
        let leaves =
            |axis| filtered_orient(&self.with(point), self.chart.with(axis)).is_some_and(|it| !it.is_zero());
        self.free_axes().any(leaves)
    }

    pub(crate) fn holds(&self, point: &'a Point<D>) -> bool {
        self.free_axes().all(|axis| self.kernel.orient(&self.with(point), self.chart.with(axis)).is_zero())
    }

    /// The side of it that a point is on, within a flat of one dimension more; unless `f64` cannot tell.
    pub(crate) fn plain_side(&self, within: &Self, point: &'a Point<D>) -> Option<Sign> {
        filtered_orient(&self.with(point), within.chart)
    }

    pub(crate) fn side(&self, within: &Self, point: &'a Point<D>) -> Sign {
        self.kernel.orient(&self.with(point), within.chart)
    }

    /// The hyperplane through it that cuts a flat of one dimension more, and lies along the free axes of that.
    pub(crate) fn across(&self, within: &Self) -> Option<Equation> {
        self.along(within.chart)
    }

    /// The same for its span with one more point, of which only the coordinates on the larger flat count.
    pub(crate) fn across_towards(&self, point: &'a Point<D>, within: &Self) -> Option<Equation> {
        Self { points: self.points.iter().copied().chain([point]).collect(), ..*self }.along(within.chart)
    }

    /// As [`across`](Self::across), but it lies along directions that are a little off those axes, and others for
    /// each seed. So it misses what a model has in line with it.
    pub(crate) fn askew(&self, within: &Self, seed: usize) -> Option<Equation> {
        let slant = |axis: usize, other: usize| match axis == other {
            true => RBig::from(SLANTS * D as u64),
            false => RBig::from(
                (mixed((seed * D * D + axis * D + other + 1) as u64) % SLANTS) as i64 - SLANTS as i64 / 2,
            ),
        };
        self.parallel_to(within.free_axes().map(|axis| std::array::from_fn(|other| slant(axis, other))))
    }

    /// The hyperplanes through it that lie along as many axes as they can. They meet in it.
    pub(crate) fn equations(&self) -> impl Iterator<Item = Equation> {
        self.free_axes().filter_map(|axis| self.along(self.chart.with(axis)))
    }

    /// The hyperplane through it whose normal is zero outside some axes, of which there is one for each point.
    fn along(&self, axes: Axes) -> Option<Equation> {
        let unit = |axis: usize| std::array::from_fn(|other| RBig::from(u8::from(axis == other)));
        self.parallel_to(Axes::all(D).without(axes).map(unit))
    }

    /// The hyperplane through it that holds some directions, if there is just one.
    fn parallel_to(&self, directions: impl Iterator<Item = [RBig; D]>) -> Option<Equation> {
        let exact = |point: &&Point<D>| self.kernel.rationals(point).map(|x| x.canonicalize());
        let points = Vec::from_iter(self.points.iter().map(exact));
        let edges = points[1..].iter().map(|to| std::array::from_fn(|a| &to[a] - &points[0][a]));
        let mut rows = Vec::from_iter(directions.chain(edges));
        let mut pivots = Vec::new();
        for i in 0..rows.len() {
            let axis = (0..D).find(|&axis| !rows[i][axis].is_zero())?;
            let pivot = rows[i].each_ref().map(|x| x / &rows[i][axis]);
            rows.iter_mut().for_each(|row| *row = std::array::from_fn(|a| &row[a] - &row[axis] * &pivot[a]));
            rows[i] = pivot;
            pivots.push(axis);
        }
        let last = (0..D).find(|axis| !pivots.contains(axis))?;
        let mut row = Vec::from_iter((0..D).map(|axis| RBig::from(u8::from(axis == last))));
        pivots.iter().zip(&rows).for_each(|(&axis, own)| row[axis] = -&own[last]);
        row.push(row.iter().zip(&points[0]).fold(RBig::ZERO, |sum, (a, x)| sum + a * x));
        Some(Equation::of_rationals(&row).canonical().0)
    }
}

impl<const D: usize> Kernel<D> {
    /// Positive if a simplex has the canonical orientation of its flat, and zero if it spans too little.
    pub(crate) fn sense(&self, simplex: &[&Point<D>]) -> Sign {
        Sign::leading(Axes::subsets::<D>(simplex.len() - 1).map(|chart| self.orient(&|i| simplex[i], chart)))
    }
}
