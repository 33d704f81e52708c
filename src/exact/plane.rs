//! Hyperplanes, and their normals in `f64`.

use std::array;
use std::ops::{Deref, Neg};

use super::ids::{PieceId, VertexId};
use super::kernel::Kernel;
use super::linear::{between, cross, dot, unit, vector, zeros};
use super::number::{DoubleDouble, Dyadic, Filtered, Number, Short};
use super::sign::Sign;
use crate::bulk::power_of_two;

/// A hyperplane of the kernel with a chosen positive side. From the top, its bits are an index, the
/// number of a wall from 1 or else 0, and whether it is turned over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Plane(u32);

impl Plane {
    /// Stands for no hyperplane.
    pub(crate) const NONE: Self = Self(u32::MAX);
    /// Every index is less than this.
    pub(crate) const MAX_COUNT: usize = (1 << 27) - 1;
    /// The most walls that a polygon may have.
    pub(crate) const MAX_WALLS: usize = 15;

    #[inline]
    pub(crate) fn new(index: usize) -> Self {
        Self((index as u32) << 5)
    }

    /// The support of an input piece, facing canonically.
    #[inline]
    pub(crate) fn of(piece: PieceId) -> Self {
        Self::new(piece.index())
    }

    /// A wall of the segment or polygon that this supports, facing either way. It passes through
    /// the corners from `j` on, and along the axis that the best chart of the support drops.
    #[inline]
    pub(crate) fn wall(self, j: usize) -> Self {
        Self(self.unsigned().0 | (j as u32 + 1) << 1)
    }

    /// The number of its outline in the kernel.
    #[inline]
    fn outline(self) -> PieceId {
        PieceId(self.0 >> 5)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize >> 5
    }

    /// Its place in the order of all hyperplanes, whichever way it faces.
    #[inline]
    pub(super) fn key(self) -> u32 {
        self.0 >> 1
    }

    #[inline]
    pub(super) fn wall_number(self) -> Option<usize> {
        (self.0 as usize >> 1 & 15).checked_sub(1)
    }

    #[inline]
    pub(crate) fn is_flipped(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub(crate) fn unsigned(self) -> Self {
        Self(self.0 & !1)
    }

    #[inline]
    pub(crate) fn flipped_if(self, flip: bool) -> Self {
        Self(self.0 ^ u32::from(flip))
    }
}

impl Neg for Plane {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        self.flipped_if(true)
    }
}

/// What a hyperplane passes through: `D` input vertices for a support; for a wall, `D - 1` of them
/// and, in the last place, an axis that it is parallel to.
///
/// Its normal, followed by the vectors from the first vertex to the others, is a positive frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span<const D: usize>([VertexId; D]);

/// Axis `a` is written as the vertex `FIRST_AXIS + a`.
const FIRST_AXIS: u32 = u32::MAX - 16;

impl<const D: usize> Span<D> {
    /// That of a hyperplane which is given by its equation.
    const NONE: Self = Self([VertexId(FIRST_AXIS - 1); D]);

    /// Through the first `D` of `vertices`.
    #[inline]
    pub(crate) fn support(vertices: &[VertexId]) -> Self {
        Self(array::from_fn(|i| vertices[i]))
    }

    /// Through `ridge(0)` to `ridge(D - 2)`, and along `axis`.
    #[inline]
    pub(crate) fn wall(ridge: impl Fn(usize) -> VertexId, axis: usize) -> Self {
        Self(array::from_fn(|i| if i < D - 1 { ridge(i) } else { VertexId(FIRST_AXIS + axis as u32) }))
    }

    pub(crate) fn outline(self) -> [VertexId; D] {
        self.0
    }

    #[inline]
    pub(super) fn axis(&self) -> Option<usize> {
        self.0[D - 1].0.checked_sub(FIRST_AXIS).map(|axis| axis as usize)
    }

    #[inline]
    pub(super) fn vertex(&self, i: usize) -> VertexId {
        self.0[i]
    }

    #[inline]
    pub(super) fn has(&self, vertex: VertexId) -> bool {
        self.0.contains(&vertex)
    }
}

/// A *scaled normal* is a positive multiple of the true one with no entry above 2. Each entry has
/// the true sign, and is wrong by at most `NORMAL_ERROR` of itself plus `NORMAL_FLOOR`.
pub(super) const NORMAL_ERROR: f64 = 64.0 * f64::EPSILON;
pub(super) const NORMAL_FLOOR: f64 = 1e-180;

/// The axis that is most nearly parallel to a normal. Dropping it gives the best chart.
#[inline]
pub(crate) fn steepest_axis<const D: usize>(normal: &[f64; D]) -> usize {
    (1..D).fold(0, |best, axis| if normal[axis].abs() > normal[best].abs() { axis } else { best })
}

/// A hyperplane in `f64`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FilteredPlane<const D: usize> {
    /// The scaled normal, towards the positive side.
    pub(crate) normal: [f64; D],
    /// The nearest coordinates of a point on it.
    pub(super) anchor: [f64; D],
}

/// A hyperplane with all that it takes to find the side of a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hyperplane<const D: usize> {
    pub(crate) filtered: FilteredPlane<D>,
    pub(crate) span: Span<D>,
    /// Its name, whose sign bit holds even if the rest names nothing.
    pub(crate) plane: Plane,
}

impl<const D: usize> FilteredPlane<D> {
    /// Whether a point is, roughly, nearer to it than some distance.
    pub(crate) fn is_within(&self, at: &[f64; D], distance: f64) -> bool {
        self.distance(at) < distance
    }

    pub(crate) fn distance(&self, at: &[f64; D]) -> f64 {
        self.elevation(at).abs()
    }

    /// The same, and negative below it.
    pub(crate) fn elevation(&self, at: &[f64; D]) -> f64 {
        let height: f64 = (0..D).map(|axis| self.normal[axis] * (at[axis] - self.anchor[axis])).sum();
        height / dot(&self.normal, &self.normal).sqrt()
    }

    /// Whether it is far enough from parallel to another that the filters lose little where they meet.
    pub(crate) fn is_steep_to(&self, other: &Self) -> bool {
        const LEAST_SINE: f64 = 1e-3;
        let [a, b] = [&self.normal, &other.normal];
        dot(a, b).powi(2) < (1.0 - LEAST_SINE * LEAST_SINE) * dot(a, a) * dot(b, b)
    }
}

impl<const D: usize> Deref for Hyperplane<D> {
    type Target = FilteredPlane<D>;

    #[inline]
    fn deref(&self) -> &FilteredPlane<D> {
        &self.filtered
    }
}

impl<const D: usize> Hyperplane<D> {
    /// The sign of its normal along an axis. That is exact, though the entry itself is rounded.
    #[inline]
    pub(crate) fn faces(&self, axis: usize) -> Sign {
        Sign::of(self.normal[axis])
    }

    /// The same hyperplane, facing so that its span has the canonical orientation (see
    /// [`Flat`](super::Flat)), and whether that turned it over. Only for a support without a name.
    #[inline]
    pub(crate) fn canonical(mut self) -> (Self, bool) {
        // The charts, in lexicographic order, each leave out one axis, from the last to the first.
        let signs = (0..D).rev().map(|axis| self.faces(axis).negated_if(axis % 2 == 1));
        let turn = Sign::leading(signs).is_negative();
        if turn {
            self.span.0.swap(D - 2, D - 1);
            self.filtered.normal = self.normal.map(|x| -x);
        }
        (self, turn)
    }
}

impl<const D: usize> Kernel<D> {
    #[inline]
    pub(crate) fn hyperplane(&self, plane: Plane) -> Hyperplane<D> {
        if let Some(stated) = self.stated(plane) {
            return Hyperplane {
                filtered: self.filtered_plane(plane, &stated.anchor),
                span: Span::NONE,
                plane,
            };
        }
        let span = self.span(plane);
        Hyperplane { filtered: self.filtered_plane(plane, self.vertex(span.0[0])), span, plane }
    }

    /// Forgets its hyperplanes, and numbers these in their place.
    pub(crate) fn set_planes(&mut self, supports: &[Hyperplane<D>]) {
        self.outlines = supports.iter().map(|support| support.span.outline()).collect();
        self.normals = supports.iter().map(|support| support.normal).collect();
    }

    /// A hyperplane, given the nearest coordinates of a point on it.
    #[inline(always)]
    pub(crate) fn filtered_plane(&self, plane: Plane, anchor: &[f64; D]) -> FilteredPlane<D> {
        FilteredPlane { normal: self.scaled_normal(plane), anchor: *anchor }
    }

    /// The scaled normal of [`Plane::of`] a piece, with no test of what kind of plane that is.
    #[inline(always)]
    pub(crate) fn support(&self, piece: PieceId) -> &[f64; D] {
        &self.normals[piece]
    }

    #[inline(always)]
    pub(super) fn span(&self, plane: Plane) -> Span<D> {
        let outline = &self.outlines[plane.outline()];
        let Some(j) = plane.wall_number() else { return Span::support(outline) };
        let corner = |i: usize| outline[if j + i < outline.len() { j + i } else { 0 }];
        Span::wall(corner, steepest_axis(&self.normals[plane.outline()]))
    }

    /// In space: the sides of the polygon that a plane supports, or the one that it is the wall of.
    #[inline]
    pub(super) fn sides_in(&self, plane: Plane) -> impl Iterator<Item = [VertexId; 2]> {
        let outline = &self.outlines[plane.outline()];
        let sides = match plane.wall_number() {
            Some(j) => j..j + 1,
            None if self.span(plane).axis().is_some() => 0..1,
            None => 0..outline.len(),
        };
        sides.map(|j| [outline[j], *outline.get(j + 1).unwrap_or(&outline[0])])
    }

    /// The hyperplane through `span`, if that is independent. It need not be one of the kernel's.
    #[inline]
    pub(crate) fn hyperplane_through(&self, span: Span<D>) -> Option<Hyperplane<D>> {
        let normal = self.scaled_normal_of(&span);
        let anchor = *self.vertex(span.0[0]);
        (normal != [0.0; D]).then_some(Hyperplane {
            filtered: FilteredPlane { normal, anchor },
            span,
            plane: Plane::NONE.unsigned(),
        })
    }

    #[inline(always)]
    pub(super) fn scaled_normal(&self, plane: Plane) -> [f64; D] {
        let mut normal = match self.normals.get(plane.outline().index()) {
            Some(normal) if plane.wall_number().is_none() => *normal,
            _ => self.scaled_normal_of_wall(plane),
        };
        let sign = if plane.is_flipped() { -1.0 } else { 1.0 };
        normal.iter_mut().for_each(|x| *x *= sign);
        normal
    }

    #[inline(never)]
    fn scaled_normal_of_wall(&self, plane: Plane) -> [f64; D] {
        self.scaled_normal_of(&self.span(plane))
    }

    #[inline]
    pub(super) fn filtered_normal(&self, plane: Plane) -> [Filtered; D] {
        let error = |x: f64| if x == 0.0 { 0.0 } else { NORMAL_ERROR * x.abs() + NORMAL_FLOOR };
        let normal = self.scaled_normal(plane);
        vector(|a| Filtered { value: normal[a], error: error(normal[a]) })
    }

    /// The true normal, towards the positive side.
    #[inline]
    pub(super) fn normal<T: Number>(&self, plane: Plane) -> [T; D] {
        let normal = match self.stated(plane) {
            Some(stated) => vector(|axis| T::of_coefficient(&stated.normal[axis])),
            None => self.normal_of::<T>(&self.span(plane)),
        };
        if plane.is_flipped() { normal.map(|x| x.neg()) } else { normal }
    }

    /// A vertex that a hyperplane without an equation passes through.
    #[inline]
    pub(super) fn anchor(&self, plane: Plane) -> &[f64; D] {
        self.vertex(self.span(plane).0[0])
    }

    #[inline]
    pub(super) fn normal_of<T: Number>(&self, span: &Span<D>) -> [T; D] {
        let anchor = self.vertex(span.0[0]);
        let mut edges = zeros();
        for i in 1..D {
            edges[i - 1] = match span.axis() {
                Some(axis) if i == D - 1 => unit(axis),
                _ => between(anchor, self.vertex(span.0[i])),
            };
        }
        cross(&edges)
    }

    fn scaled_normal_of(&self, span: &Span<D>) -> [f64; D] {
        let filtered = self.normal_of::<Filtered>(span);
        scaled(array::from_fn(|a| (filtered[a].value, filtered[a].error)))
            .unwrap_or_else(|| self.scaled_normal_after_cancellation(span))
    }

    #[inline(never)]
    fn scaled_normal_after_cancellation(&self, span: &Span<D>) -> [f64; D] {
        let short = || scaled(self.normal_of::<Short>(span).map(|x| (x.value(), 0.0)));
        let rounded =
            |x: DoubleDouble<D>| (x.high + x.low, f64::EPSILON * (x.high + x.low).abs() + x.error());
        // An entry with no terms but zeros has no error in the first tier, though it has in this one.
        let filtered = self.normal_of::<Filtered>(span);
        let fine = self.normal_of::<DoubleDouble<D>>(span);
        let fine = array::from_fn(|a| {
            if filtered[a].error == 0.0 { (filtered[a].value, 0.0) } else { rounded(fine[a]) }
        });
        // The side of a prism has an edge along an axis, and from either end of that nothing cancels.
        let from_corner = |first: usize| {
            let filtered = self.normal_of::<Filtered>(&Span(array::from_fn(|i| span.0[(first + i) % D])));
            scaled(filtered.map(|x| (x.value, x.error)))
        };
        let turned = || (1..if D == 3 && span.axis().is_none() { D } else { 1 }).find_map(from_corner);
        scaled(fine).or_else(short).or_else(turned).unwrap_or_else(|| {
            let normal = self.normal_of::<Dyadic>(span);
            let scale = Dyadic::power_of_two(normal.iter().filter_map(Dyadic::magnitude).max().unwrap_or(0));
            normal.map(|x| {
                let sign = x.sign().map_or(0.0, |sign| f64::from(sign as i8));
                sign * x.over(&scale).to_f64().value().abs().max(NORMAL_FLOOR)
            })
        })
    }
}

/// The scaled normal, from entries with error bounds, if those are tight and of moderate size.
#[inline(always)]
fn scaled<const D: usize>(entries: [(f64, f64); D]) -> Option<[f64; D]> {
    const MODERATE: std::ops::Range<f64> = 1e-80..1e80;
    // A little under the promise, which is relative to the true entry and not to the rounded one.
    const MAX_ERROR: f64 = 0.99 * NORMAL_ERROR;
    let is_good =
        |&(x, error): &(f64, f64)| error <= MAX_ERROR * x.abs() && (x == 0.0 || MODERATE.contains(&x.abs()));
    entries.iter().all(is_good).then(|| {
        let scale = power_of_two(entries.iter().fold(0.0, |most, (x, _)| x.abs().max(most))).recip();
        array::from_fn(|a| entries[a].0 * scale)
    })
}
