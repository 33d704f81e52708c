//! Points: a recipe, and the nearest `f64` to each of its coordinates.

use std::array;

use dashu_ratio::Relaxed;

use super::ids::{PointId, VertexId};
use super::kernel::Kernel;
use super::linear::{between, cramer, cross, dot, rows, vector, zeros};
use super::number::{DoubleDouble, Dyadic, Number, Short, width};
use super::plane::{Plane, steepest_axis};
use crate::bulk::{Classes, Lists, Table, par};

/// Coordinates that need no more bits than this are likely to be of a lattice, where nothing rounds.
const LATTICE_BITS: u32 = 20;

fn is_on_a_lattice<const D: usize>(at: &[f64; D]) -> bool {
    at.iter().all(|&x| width(x) <= LATTICE_BITS)
}

/// How to compute a point from the input. Bit `a` of `exact` is set if coordinate `a` is known to
/// have needed no rounding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Recipe<const D: usize> {
    Vertex(VertexId),
    /// Exactly at its own coordinates: a point that is asked about, and no part of the input.
    Given,
    /// Where the line through two input vertices crosses a hyperplane.
    Edge {
        exact: u16,
        ends: [VertexId; 2],
        plane: Plane,
    },
    /// Where `D` independent hyperplanes meet.
    Meet {
        exact: u16,
        planes: [Plane; D],
    },
}

/// An exact point. It lies in an input facet, so its coordinates are in range too.
///
/// Rounding to nearest is monotonic and does not depend on the recipe. So points whose coordinates
/// differ in `at` are ordered by them, and boxes round `at` meet whenever the true boxes do.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point<const D: usize> {
    pub(crate) at: [f64; D],
    pub(super) recipe: Recipe<D>,
}

/// The points of one problem.
pub(crate) type Points<const D: usize> = Table<PointId, Point<D>>;

impl<const D: usize> Point<D> {
    pub(crate) fn given(at: [f64; D]) -> Self {
        Self { at, recipe: Recipe::Given }
    }

    /// For a point with exact coordinates: another, further along one axis and no other.
    pub(crate) fn nudged(&self, axis: usize) -> Self {
        Self::given(array::from_fn(|a| {
            if a == axis { self.at[a] + self.at[a].abs().max(1.0) } else { self.at[a] }
        }))
    }

    /// A word from each end of it, to [`warm`](crate::bulk::warm) it by.
    #[inline(always)]
    pub(crate) fn word(&self) -> u64 {
        self.at[D - 1].to_bits() ^ u64::from(self.vertex().is_some())
    }

    /// The input vertex that it is, if it is known as one.
    #[inline]
    pub(crate) fn vertex(&self) -> Option<VertexId> {
        if let Recipe::Vertex(id) = self.recipe { Some(id) } else { None }
    }

    /// Whether both have one recipe. Points with different recipes may still be equal.
    #[inline]
    pub(crate) fn has_the_name_of(&self, other: &Self) -> bool {
        self.recipe == other.recipe
    }

    /// Without its recipe, if its coordinates are exact.
    #[inline]
    pub(super) fn simplified(&self) -> Self {
        if self.has_exact_coordinates() { Self::given(self.at) } else { *self }
    }

    /// The low and the high corner of a box that holds it.
    pub(crate) fn enclosure(&self) -> [[f64; D]; 2] {
        [f64::next_down, f64::next_up]
            .map(|step| array::from_fn(|a| if self.is_exact(a) { self.at[a] } else { step(self.at[a]) }))
    }

    /// Whether it is known that none was rounded.
    #[inline]
    pub(crate) fn has_exact_coordinates(&self) -> bool {
        (0..D).all(|axis| self.is_exact(axis))
    }

    #[inline]
    pub(super) fn is_exact(&self, axis: usize) -> bool {
        match self.recipe {
            Recipe::Vertex(_) | Recipe::Given => true,
            Recipe::Edge { exact, .. } | Recipe::Meet { exact, .. } => exact >> axis & 1 == 1,
        }
    }
}

/// The point `origin + offset / weight`. A nearby origin keeps the offset small, and so precise.
pub(super) struct Homogeneous<T, const D: usize> {
    pub(super) origin: [f64; D],
    pub(super) offset: [T; D],
    pub(super) weight: T,
}

impl<T: Number, const D: usize> Homogeneous<T, D> {
    /// `weight` times how far the point is beyond `start` along an axis.
    #[inline(always)]
    pub(super) fn beyond(&self, start: f64, axis: usize) -> T {
        T::difference(self.origin[axis], start).mul(&self.weight).add(&self.offset[axis])
    }

    /// `weight` times the height of the point over a hyperplane.
    #[inline]
    pub(super) fn height(&self, normal: &[T; D], anchor: &[f64; D]) -> T {
        dot(normal, &vector(|axis| self.beyond(anchor[axis], axis)))
    }
}

impl<const D: usize> Kernel<D> {
    #[inline]
    pub(crate) fn point(&self, vertex: VertexId) -> Point<D> {
        Point { at: *self.vertex(vertex), recipe: Recipe::Vertex(vertex) }
    }

    /// Where the line through two vertices crosses a hyperplane through others, which is not parallel to it.
    pub(crate) fn pierce(&self, [a, b]: [VertexId; 2], plane: Plane) -> Point<D> {
        let ends = [a.min(b), a.max(b)];
        let plane = plane.unsigned();
        let a = self.vertex(a);
        let b = self.vertex(b);
        let mut known = array::from_fn(|axis| (a[axis] == b[axis]).then_some(a[axis]));
        self.note_fixed_coordinate(plane, &mut known);
        let (at, exact) = self.round(&Recipe::Edge { exact: 0, ends, plane }, known, || is_on_a_lattice(a));
        Point { at, recipe: Recipe::Edge { exact, ends, plane } }
    }

    /// Where independent hyperplanes meet.
    pub(crate) fn meet(&self, planes: [Plane; D]) -> Point<D> {
        let mut planes: [Plane; D] = array::from_fn(|i| planes[i].unsigned());
        // Sorted, so that the name does not depend on the order.
        for i in (1..D).flat_map(|sorted| (1..=sorted).rev()) {
            (planes[i - 1], planes[i]) = (planes[i - 1].min(planes[i]), planes[i - 1].max(planes[i]));
        }
        let mut known = [None; D];
        planes.iter().for_each(|&plane| self.note_fixed_coordinate(plane, &mut known));
        let is_short = || match self.stated(planes[0]) {
            Some(stated) => stated.is_short(LATTICE_BITS),
            None => is_on_a_lattice(self.anchor(planes[0])),
        };
        let (at, exact) = self.round(&Recipe::Meet { exact: 0, planes }, known, is_short);
        Point { at, recipe: Recipe::Meet { exact, planes } }
    }

    /// The corner of a polytope, from all the hyperplanes through it.
    pub(crate) fn corner(&self, through: &[Plane]) -> Point<D> {
        let planes = self.basis(through);
        // A plain polygon and one of its walls meet in a line through vertices, which is cheaper.
        if const { D == 3 } && self.stated(planes[D - 1]).is_none() {
            for [support, wall, other] in [[0, 1, D - 1], [1, D - 1, 0]].map(|order| order.map(|i| planes[i]))
            {
                if support.wall_number().is_none() && support.index() == wall.index() {
                    let span = self.span(wall);
                    return self.pierce([span.vertex(0), span.vertex(1)], other);
                }
            }
        }
        self.meet(planes)
    }

    /// The distinct ones of some corners, each given by its [basis](Self::basis), and which of those each is.
    pub(crate) fn corners(&self, names: &Lists<Plane>) -> (Vec<Point<D>>, Classes) {
        let equal = names.distinct::<usize>(Plane::new(self.plane_count()).key() as usize, Plane::key);
        (par::map_costly(equal.len(), |point| self.corner(&names[equal.first(point)])), equal)
    }

    /// `weight` times the height of a point over a hyperplane, whichever way that faces.
    #[inline]
    pub(super) fn height<T: Number>(&self, point: &Homogeneous<T, D>, plane: Plane) -> T {
        if self.stated(plane).is_none() {
            return point.height(&self.normal(plane.unsigned()), self.anchor(plane));
        }
        let (normal, offset) = self.row::<T>(plane);
        let along = if point.origin == [0.0; D] {
            dot(&normal, &point.offset)
        } else {
            point.height(&normal, &[0.0; D])
        };
        along.sub(&offset.mul(&point.weight))
    }

    /// The exact coordinates.
    pub(crate) fn rationals(&self, point: &Point<D>) -> [Relaxed; D] {
        let point = self.homogeneous::<Dyadic>(point);
        array::from_fn(|axis| point.beyond(0.0, axis).over(&point.weight))
    }

    pub(super) fn homogeneous<T: Number>(&self, point: &Point<D>) -> Homogeneous<T, D> {
        match point.recipe {
            Recipe::Vertex(_) | Recipe::Given => {
                Homogeneous { origin: point.at, offset: vector(|_| T::of(0.0)), weight: T::of(1.0) }
            }
            Recipe::Edge { ends: [a, b], plane, .. } => {
                let origin = *self.vertex(a);
                let normal = self.normal::<T>(plane);
                let along = between::<T, D>(&origin, self.vertex(b));
                let depth = between(&origin, self.anchor(plane));
                let depth = dot(&normal, &depth);
                Homogeneous {
                    origin,
                    offset: vector(|axis| along[axis].mul(&depth)),
                    weight: dot(&normal, &along),
                }
            }
            // They ascend, so any with an equation is last.
            Recipe::Meet { planes, .. } if self.stated(planes[D - 1]).is_some() => {
                self.solve_equations(planes)
            }
            Recipe::Meet { planes, .. } => self.solve(planes),
        }
    }

    #[inline(never)]
    fn solve_equations<T: Number>(&self, planes: [Plane; D]) -> Homogeneous<T, D> {
        let (offset, weight) = cramer(&planes.map(|plane| self.row(plane)));
        Homogeneous { origin: [0.0; D], offset, weight }
    }

    /// Cramer's rule, from an origin on the first hyperplane. The cross product of all the normals
    /// but the `i`th runs along all the hyperplanes but the `i`th.
    fn solve<T: Number>(&self, planes: [Plane; D]) -> Homogeneous<T, D> {
        let mut normals = zeros::<T, D>();
        let mut anchors = [&[0.0; D]; D];
        for i in 0..D {
            let span = self.span(planes[i]);
            (normals[i], anchors[i]) = (self.normal_of(&span), self.vertex(span.vertex(0)));
        }
        let mut point = Homogeneous { origin: *anchors[0], offset: [T::ZERO; D], weight: T::ZERO };
        let mut others = rows(D - 1, |row| normals[row + usize::from(row > 0)].clone());
        for i in 1..D {
            if i > 1 {
                others[i - 1] = normals[i - 1].clone();
            }
            let along = cross(&others);
            let depth = dot(&normals[i], &between(anchors[0], anchors[i])).negated_if(i % 2 == 1);
            for (offset, along) in point.offset.iter_mut().zip(&along) {
                *offset = if i == 1 { along.mul(&depth) } else { offset.add(&along.mul(&depth)) };
            }
            if i == 1 {
                point.weight = dot(&normals[1], &along).neg();
            }
        }
        point
    }

    /// A hyperplane across an axis fixes that coordinate, which no error bound could prove.
    #[inline]
    fn note_fixed_coordinate(&self, plane: Plane, known: &mut [Option<f64>; D]) {
        if let Some(axis) = self.axis_across(plane) {
            known[axis] = match self.stated(plane) {
                Some(stated) => stated.has_exact_anchor.then_some(stated.anchor[axis]),
                None => Some(self.anchor(plane)[axis]),
            };
        }
    }

    /// The axis that a hyperplane is perpendicular to, if any.
    #[inline]
    pub(super) fn axis_across(&self, plane: Plane) -> Option<usize> {
        let normal = self.scaled_normal(plane);
        (normal.iter().filter(|&&x| x != 0.0).count() == 1).then(|| steepest_axis(&normal))
    }

    /// The nearest coordinates, and a bit for each that is known to be exact. `is_short` hints at
    /// whether the input is on a lattice.
    #[inline]
    fn round(
        &self,
        recipe: &Recipe<D>,
        known: [Option<f64>; D],
        is_short: impl Fn() -> bool,
    ) -> ([f64; D], u16) {
        let mut at = [0.0; D];
        let mut settled = 0;
        for axis in 0..D {
            at[axis] = known[axis].unwrap_or(0.0);
            settled |= u16::from(known[axis].is_some()) << axis;
        }
        let all = (1 << D) - 1;
        let mut exact = settled;
        if settled != all && is_short() {
            let point = self.homogeneous::<Short>(&Point { at, recipe: *recipe });
            for (axis, at) in at.iter_mut().enumerate() {
                if let Some((x, is_exact)) = point.beyond(0.0, axis).nearest_quotient(point.weight) {
                    (*at, settled, exact) = (x, settled | 1 << axis, exact | u16::from(is_exact) << axis);
                }
            }
        }
        if settled != all {
            let point = self.homogeneous::<DoubleDouble<D>>(&Point { at, recipe: *recipe });
            for axis in (0..D).filter(|axis| settled >> axis & 1 == 0) {
                match point.offset[axis].nearest_quotient(&point.weight, point.origin[axis]) {
                    Some(x) => at[axis] = x,
                    None => return self.round_exactly(recipe),
                }
            }
        }
        // Adding zero turns -0 into 0.
        at.iter_mut().for_each(|x| *x += 0.0);
        (at, exact)
    }

    #[cold]
    fn round_exactly(&self, recipe: &Recipe<D>) -> ([f64; D], u16) {
        let nearest = self.rationals(&Point { at: [0.0; D], recipe: *recipe }).map(|x| x.to_f64());
        let exact = (0..D).map(|axis| u16::from(nearest[axis].error_ref().is_none()) << axis).sum();
        (nearest.map(|x| x.value() + 0.0), exact)
    }
}
