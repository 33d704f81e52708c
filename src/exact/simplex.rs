//! Points and simplices, as seen in a chart.

use nalgebra::SVector;
use smallvec::SmallVec;

use super::flat::Flat;
use super::ids::PieceId;
use super::input::turn_in_chart;
use super::kernel::Kernel;
use super::linear::{Axes, dot, minor, rows, vector};
use super::number::{DoubleDouble, EPSILON, Filtered, Number, Short, UNDERFLOW, decide};
use super::perturbation::Generic;
use super::plane::Plane;
use super::point::Point;
use super::sign::Sign;

impl<const D: usize> Kernel<D> {
    /// Whether a simplex holds a generic point, as seen along all but the axes of `chart`.
    pub(super) fn shadow_holds(&self, simplex: &[&Point<D>], point: &Generic<D>, chart: Axes) -> bool {
        if chart.into_iter().any(|axis| is_beyond(point.near(), simplex.iter().copied(), axis)) {
            return false;
        }
        self.have_one_sign(simplex, simplex.len(), point, chart)
    }

    /// The same for a point that is just beside a place, and a chart that has a bit for each axis.
    pub(crate) fn covers(&self, simplex: &[Point<D>], at: [f64; D], chart: usize) -> bool {
        let chart = (0..D).filter(|axis| chart >> axis & 1 == 1).fold(Axes::NONE, Axes::with);
        self.shadow_holds(&SmallVec::<[_; 9]>::from_iter(simplex), &Generic::beside(Point::given(at)), chart)
    }

    /// Whether the first barycentric coordinates of a generic point have one sign. Those that are plain come first, as
    /// they mostly settle it, and a tie is dear.
    fn have_one_sign(&self, simplex: &[&Point<D>], count: usize, point: &Generic<D>, chart: Axes) -> bool {
        let mut plain = SmallVec::<[Option<Sign>; 8]>::new();
        for i in 0..count {
            let sign = filtered_orient(&|j| if i == j { point.near() } else { simplex[j] }, chart);
            if sign.is_some_and(|sign| !sign.is_zero() && plain.contains(&Some(-sign))) {
                return false;
            }
            plain.push(sign.filter(|sign| !sign.is_zero()));
        }
        if count == simplex.len() && plain.contains(&None) && is_off_its_flat(point.near(), simplex, chart) {
            return false;
        }
        let weight =
            |i: usize| point.sign(|corner| self.orient(&|j| if i == j { corner } else { simplex[j] }, chart));
        are_alike((0..count).map(|i| plain[i].unwrap_or_else(|| weight(i))))
    }

    /// Whether a point that is not on the boundary of a flat cell is within it. The cell is given as
    /// simplices that cover its points an odd number of times, and no others.
    pub(crate) fn is_within<'p>(
        &self,
        point: &'p Point<D>,
        simplices: impl Iterator<Item = &'p [&'p Point<D>]> + Clone,
    ) -> bool {
        if (0..D).any(|axis| is_beyond(point, simplices.clone().flatten().copied(), axis)) {
            return false;
        }
        let spanning = |simplex: &'p [&'p Point<D>]| {
            let chart = Axes::subsets::<D>(simplex.len() - 1)
                .find(|&chart| !self.orient(&|i| simplex[i], chart).is_zero());
            Some((simplex, chart?))
        };
        let Some((basis, chart)) = simplices.clone().find_map(spanning) else { return false };
        let leaves = |axis: usize| {
            !self.orient(&|i| basis.get(i).copied().unwrap_or(point), chart.with(axis)).is_zero()
        };
        // The corners of that simplex lead away from the point in every direction of the cell's flat.
        let near = Generic::new([*point].into_iter().chain(basis.iter().map(|corner| **corner)));
        !Axes::all(D).without(chart).any(leaves)
            && simplices.filter(|simplex| self.shadow_holds(simplex, &near, chart)).count() % 2 == 1
    }

    /// Each of some points that is affinely independent of those before it.
    pub(crate) fn independent<'p>(
        &self,
        points: impl Iterator<Item = &'p Point<D>>,
    ) -> impl Iterator<Item = &'p Point<D>> {
        let mut basis = Vec::new();
        let mut chart = Axes::NONE;
        points.filter(move |&point| {
            basis.push(point);
            let leaves = |axis: &usize| !self.orient(&|i| basis[i], chart.with(*axis)).is_zero();
            if basis.len() > 1 {
                let Some(axis) = Axes::all(D).without(chart).find(leaves) else {
                    basis.pop();
                    return false;
                };
                chart = chart.with(axis);
            }
            true
        })
    }

    /// Whether a segment passes through a simplex of `D` corners, whose hyperplane it crosses. Its first end
    /// is moved to a generic place near it, in a way that does not depend on the simplex.
    pub(crate) fn passes_through(&self, [from, to]: [&Point<D>; 2], simplex: &[&Point<D>]) -> bool {
        if (0..D).any(|axis| {
            let [low, high] = if from.at[axis] < to.at[axis] { [from, to] } else { [to, from] };
            simplex.iter().all(|corner| corner.at[axis] < low.at[axis])
                || simplex.iter().all(|corner| corner.at[axis] > high.at[axis])
        }) {
            return false;
        }
        let cone = SmallVec::<[_; 9]>::from_iter(simplex.iter().copied().chain([to]));
        self.have_one_sign(&cone, D, &Generic::beside(*from), Axes::all(D))
    }

    /// Whether the line through two generic points passes through an input segment or polygon.
    pub(crate) fn is_threaded(&self, piece: PieceId, [from, to]: [&Generic<D>; 2]) -> bool {
        let corners = &self.pieces()[piece];
        let ends = [from.near(), to.near()];
        let is_level =
            |axis: usize| ends[0].at[axis] == ends[1].at[axis] && ends.iter().all(|end| end.is_exact(axis));
        // Along an axis it is seen as a point, which is mostly plainly within the shadow or without.
        if const { D == 2 }
            && let Some(x) = (0..D).find(|&x| is_level(x))
            && let [first, second] = [0, 1].map(|i| self.vertex(corners[i])[x])
            && ![first, second].contains(&ends[0].at[x])
        {
            return (first < ends[0].at[x]) != (second < ends[0].at[x]);
        } else if const { D == 3 }
            && let Some(x) = (0..D).find(|&x| is_level(x) && is_level((x + 1) % D))
        {
            let seen = |at: &[f64; D]| [at[x], at[(x + 1) % D]];
            let mut before = seen(self.vertex(corners[corners.len() - 1]));
            let mut met = [false; 3];
            for corner in corners.iter().map(|&corner| seen(self.vertex(corner))) {
                let turn = turn_in_chart(std::mem::replace(&mut before, corner), corner, seen(&ends[0].at));
                met[(turn as i8 + 1) as usize] = true;
            }
            if let [right, false, left] = met {
                return right != left;
            }
        }
        let twist = |i: usize| {
            let [a, b] = [i, (i + 1) % corners.len()].map(|i| self.point(corners[i]));
            let sign = from.sign(|p| to.sign(|q| self.orient(&|j| [&a, p, q, &b][j], Axes::all(D))));
            sign.negated_if(D == 2 && i == 1)
        };
        are_alike((0..corners.len()).map(twist))
    }

    /// Positive if three points of a plane in space have its canonical orientation.
    pub(crate) fn turn_on(&self, plane: Plane, points: [&Point<D>; 3]) -> Sign {
        let (chart, sign) = self.best_chart(&Flat::SPACE.on(plane));
        self.orient(&|i| points[i], chart) * sign
    }

    /// The orientation in a chart of one more point than it has axes.
    pub(super) fn orient<'p>(&self, point: &dyn Fn(usize) -> &'p Point<D>, chart: Axes) -> Sign {
        filtered_orient(point, chart)
            .unwrap_or_else(|| decide!(Short, DoubleDouble<D> => |T| self.orient_in::<T<D>>(point, chart)))
    }

    pub(super) fn orient_in<'p, T: Number>(
        &self,
        point: &dyn Fn(usize) -> &'p Point<D>,
        chart: Axes,
    ) -> Option<Sign> {
        let rank = chart.count();
        let points: SmallVec<[_; 4]> = (0..=rank).map(|i| self.homogeneous::<T>(point(i))).collect();
        let first = &points[0];
        let edge = |i: usize| {
            let to = &points[i + 1];
            vector(|a| to.beyond(first.origin[a], a).mul(&first.weight).sub(&first.offset[a].mul(&to.weight)))
        };
        let scaled = minor::<T, D>(&rows(rank, edge)[..rank], chart).sign()?;
        points[1..].iter().try_fold(scaled, |sign, to| Some(sign * to.weight.sign()? * first.weight.sign()?))
    }
}

pub(super) fn filtered_orient<'p, const D: usize>(
    point: &dyn Fn(usize) -> &'p Point<D>,
    chart: Axes,
) -> Option<Sign> {
    let rank = chart.count();
    minor(&rows(rank, |i| filtered_difference(point(0), point(i + 1)))[..rank], chart).sign()
}

/// Whether a point is plainly outside a simplex that is flat, as one over collinear corners is. All its weights would tie.
///
/// Any direction along which the point is beyond all the corners shows that. Those across its longest edges are tried.
#[cold]
fn is_off_its_flat<const D: usize>(point: &Point<D>, simplex: &[&Point<D>], chart: Axes) -> bool {
    let edge = |to: &Point<D>| {
        SVector::<f64, D>::from_fn(|a, _| if chart.has(a) { to.at[a] - simplex[0].at[a] } else { 0.0 })
    };
    let mut ways = SmallVec::<[_; 8]>::from_iter([point].iter().chain(&simplex[1..]).map(|to| edge(to)));
    (1..chart.count()).any(|_| {
        let longest = ways[1..].iter().max_by_key(|way| way.norm_squared().to_bits());
        let Some(along) = longest.and_then(|way| way.try_normalize(0.0)) else { return false };
        ways.iter_mut().for_each(|way| *way -= along * along.dot(way));
        let across = vector(|axis| Filtered::of(ways[0][axis]));
        simplex
            .iter()
            .all(|corner| dot(&across, &filtered_difference(corner, point)).sign() == Some(Sign::Positive))
    })
}

/// Whether some signs are all positive or all negative.
#[inline]
fn are_alike(mut signs: impl Iterator<Item = Sign>) -> bool {
    signs.next().is_some_and(|first| !first.is_zero() && signs.all(|sign| sign == first))
}

/// Whether a point is plainly on one side of all of some others, along an axis.
#[inline]
fn is_beyond<'p, const D: usize>(
    point: &Point<D>,
    mut others: impl Iterator<Item = &'p Point<D>> + Clone,
    axis: usize,
) -> bool {
    others.clone().all(|other| other.at[axis] < point.at[axis])
        || others.all(|other| other.at[axis] > point.at[axis])
}

/// The vector between two points, from their nearest coordinates.
#[inline]
fn filtered_difference<const D: usize>(from: &Point<D>, to: &Point<D>) -> [Filtered; D] {
    let rounding = |p: &Point<D>, axis: usize| {
        if p.is_exact(axis) { 0.0 } else { 0.5 * EPSILON * p.at[axis].abs() + UNDERFLOW }
    };
    vector(|axis| {
        let Filtered { value, error } = Filtered::difference(to.at[axis], from.at[axis]);
        Filtered { value, error: error + rounding(from, axis) + rounding(to, axis) }
    })
}
