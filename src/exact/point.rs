//! Points: a recipe, and the nearest `f64` to each of its coordinates.

use std::array;

use dashu_ratio::Relaxed;

use super::dyadic::Dyadic;
use super::fine::Fine;
use super::linear::{between, cross, dot, rows, vector};
use super::number::Number;
use super::{Kernel, Plane, VertexId};

/// How to compute a point from the input. Bit `a` of `exact` is set if coordinate `a` is known to
/// have needed no rounding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Recipe<const D: usize> {
    Vertex(VertexId),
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

impl<const D: usize> Point<D> {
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

    #[inline]
    pub(super) fn is_exact(&self, axis: usize) -> bool {
        match self.recipe {
            Recipe::Vertex(_) => true,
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
    #[inline]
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

    /// Where the line through two vertices crosses a hyperplane that is not parallel to it.
    pub(crate) fn pierce(&self, [a, b]: [VertexId; 2], plane: Plane) -> Point<D> {
        let (ends, plane) = ([a.min(b), a.max(b)], plane.unsigned());
        let (a, b) = (self.vertex(a), self.vertex(b));
        let mut known = array::from_fn(|axis| (a[axis] == b[axis]).then_some(a[axis]));
        self.note_fixed_coordinate(plane, &mut known);
        let (at, exact) = self.round(&Recipe::Edge { exact: 0, ends, plane }, known);
        Point { at, recipe: Recipe::Edge { exact, ends, plane } }
    }

    /// Where independent hyperplanes meet.
    pub(crate) fn meet(&self, planes: [Plane; D]) -> Point<D> {
        let mut planes = planes.map(Plane::unsigned);
        planes.sort_unstable();
        let mut known = [None; D];
        planes.iter().for_each(|&plane| self.note_fixed_coordinate(plane, &mut known));
        let (at, exact) = self.round(&Recipe::Meet { exact: 0, planes }, known);
        Point { at, recipe: Recipe::Meet { exact, planes } }
    }

    /// The exact coordinates.
    pub(crate) fn rationals(&self, point: &Point<D>) -> [Relaxed; D] {
        let point = self.homogeneous::<Dyadic>(&point.recipe);
        array::from_fn(|axis| point.beyond(0.0, axis).over(&point.weight))
    }

    pub(super) fn homogeneous<T: Number>(&self, recipe: &Recipe<D>) -> Homogeneous<T, D> {
        match *recipe {
            Recipe::Vertex(id) => {
                Homogeneous { origin: *self.vertex(id), offset: vector(|_| T::of(0.0)), weight: T::of(1.0) }
            }
            Recipe::Edge { ends: [a, b], plane, .. } => {
                let (origin, normal) = (*self.vertex(a), self.normal::<T>(plane));
                let (along, depth) =
                    (between::<T, D>(&origin, self.vertex(b)), between(&origin, self.anchor(plane)));
                let depth = dot(&normal, &depth);
                Homogeneous {
                    origin,
                    offset: vector(|axis| along[axis].mul(&depth)),
                    weight: dot(&normal, &along),
                }
            }
            Recipe::Meet { planes, .. } => self.solve(planes),
        }
    }

    /// Cramer's rule, from an origin on the first hyperplane. The cross product of all the normals
    /// but the `i`th runs along all the hyperplanes but the `i`th.
    fn solve<T: Number>(&self, planes: [Plane; D]) -> Homogeneous<T, D> {
        let origin = *self.anchor(planes[0]);
        let normals = rows(D, |i| self.normal::<T>(planes[i]));
        let mut point = Homogeneous { origin, offset: vector(|_| T::of(0.0)), weight: T::of(0.0) };
        for i in 1..D {
            let along = cross(&rows(D - 1, |row| normals[row + usize::from(row >= i)].clone()));
            let depth = dot(&normals[i], &between(&origin, self.anchor(planes[i]))).negated_if(i % 2 == 1);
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
        let normal = self.scaled_normal(plane);
        let mut axes = (0..D).filter(|&axis| normal[axis] != 0.0);
        if let (Some(axis), None) = (axes.next(), axes.next()) {
            known[axis] = Some(self.anchor(plane)[axis]);
        }
    }

    /// The nearest coordinates, and a bit for each that is known to be exact.
    fn round(&self, recipe: &Recipe<D>, known: [Option<f64>; D]) -> ([f64; D], u16) {
        let mut rounded = known.map(|x| x.map(|x| (x, true)));
        if rounded.contains(&None) {
            let point = self.homogeneous::<Fine>(recipe);
            for (axis, slot) in rounded.iter_mut().enumerate().filter(|(_, slot)| slot.is_none()) {
                let step = point.offset[axis].div(&point.weight);
                *slot = step.and_then(|step| step.add(&Fine::of(point.origin[axis])).nearest());
            }
        }
        let rounded = if rounded.contains(&None) {
            self.round_exactly(recipe)
        } else {
            rounded.map(Option::unwrap_or_default)
        };
        // Adding zero turns -0 into 0.
        (rounded.map(|(x, _)| x + 0.0), (0..D).map(|axis| u16::from(rounded[axis].1) << axis).sum())
    }

    #[cold]
    fn round_exactly(&self, recipe: &Recipe<D>) -> [(f64, bool); D] {
        self.rationals(&Point { at: [0.0; D], recipe: *recipe }).map(|x| {
            let nearest = x.to_f64();
            (nearest.value(), nearest.error_ref().is_none())
        })
    }
}
