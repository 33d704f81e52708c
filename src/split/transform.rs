//! Moving shapes. Where rounding would bend their facets, the hyperplanes are moved too, exactly.

use std::array;
use std::ops::Mul;
use std::sync::Arc;

use nalgebra::{Point, SMatrix};

use super::facets::split;
use crate::bulk::{Job, par, precompiled};
use crate::exact::{AffineMap, Equation};
use crate::heal::weld;
use crate::model::{ConvexPart, Exact, Model, Shape, WholeRows};
use crate::spatial::{Vector, along, distance};

/// So far out, a point has lost all of a map's translation to rounding.
const FAR: f64 = 1.6069380442589903e60;

/// A map is affine if it is within so many ulps of a matrix, at each vertex.
const ULPS: f64 = 64.0;

/// Each map lengthens the equations. Past so many bits, a shape is rounded after all.
const MAX_BITS: usize = 1 << 13;

impl<const D: usize> Shape<D> {
    /// The shape with each vertex moved by an nalgebra translation, rotation, isometry, similarity,
    /// affine or projective transform, or square matrix.
    ///
    /// Above three dimensions, and for a shape that is [exact](crate::Hyperplanes) already, an invertible affine map
    /// rounds nothing but the [vertices](Self::vertices) that are shown. So flat facets stay flat.
    #[must_use]
    pub fn transformed<T>(self, transform: &T) -> Self
    where
        for<'a> &'a T: Mul<Point<f64, D>, Output = Point<f64, D>>,
    {
        type Map<'a, const D: usize> = &'a dyn Fn([f64; D]) -> [f64; D];
        precompiled!(mapped as fn(Shape<D>, Map<'_, D>) -> Shape<D>)(self, &|at| {
            (transform * Point::from(at)).into()
        })
    }
}

impl<const D: usize> Model<D> {
    /// The model with each shape [transformed](Shape::transformed).
    #[must_use]
    pub fn transformed<T>(self, transform: &T) -> Self
    where
        for<'a> &'a T: Mul<Point<f64, D>, Output = Point<f64, D>>,
    {
        self.into_shapes().into_iter().map(|shape| shape.transformed::<T>(transform)).collect()
    }
}

fn mapped<const D: usize>(shape: Shape<D>, place: &dyn Fn([f64; D]) -> [f64; D]) -> Shape<D> {
    let exact =
        (D > 3 || shape.exact.is_some()).then(|| image(&shape, matrix_of(place, shape.vertices()))).flatten();
    let precision = shape.labels.curve_precision;
    let mut moved = shape;
    if let Some(&at) = moved.vertices().first().filter(|_| precision > 0.0) {
        let step = |axis: usize| array::from_fn(|a| at[a] + f64::from(a == axis) * precision);
        moved.labels.curve_precision =
            (0..D).map(|axis| distance(&place(at), &place(step(axis)))).fold(0.0, f64::max);
    }
    let mut moved = moved.with_vertices_at(place);
    moved.exact = exact.map(Arc::new);
    moved
}

/// The matrix of a map, if it is affine at some vertices, and invertible.
fn matrix_of<const D: usize>(
    place: &dyn Fn([f64; D]) -> [f64; D],
    vertices: &[[f64; D]],
) -> Option<AffineMap<D>> {
    let place = |at: Vector<D>| Vector::from(place(at.into()));
    let column = |axis: usize| (place(along(axis) * FAR) - place(along(axis) * -FAR)) / (2.0 * FAR);
    let matrix = SMatrix::<f64, D, D>::from_columns(&array::from_fn::<_, D, _>(column));
    let shift = place(Vector::zeros());
    let mut samples = vertices.iter().map(|&at| Vector::from(at)).chain((0..D).map(along));
    let fits = |at: Vector<D>| {
        (matrix * at + shift - place(at)).amax()
            <= ULPS * f64::EPSILON * (matrix.amax() * at.amax() + shift.amax())
    };
    (matrix.iter().chain(&shift).all(|x| x.is_finite()) && samples.all(fits))
        .then(|| AffineMap::new(&matrix.transpose().into(), &shift.into()))?
}

fn image<const D: usize>(shape: &Shape<D>, map: Option<AffineMap<D>>) -> Option<Exact> {
    if let Some(whole) = shape.whole() {
        let row = |row: &Equation| map.as_ref().map_or_else(|| row.clone(), |map| map.image(row));
        let rows = whole.rows.iter().map(row).collect();
        let whole = WholeRows { rows, is_lost: whole.is_lost || map.is_none(), ..whole.clone() };
        return Some(Exact { whole: Some(whole), ..shape.exact.as_deref()?.clone() });
    }
    let map = map?;
    let mut exact = match shape.exact.as_deref() {
        Some(exact) if !exact.has_facet.contains(&false) => exact.clone(),
        _ => all_parts(shape)?,
    };
    exact.equations = par::map_costly(exact.equations.len(), |i| map.image(&exact.equations[i]));
    exact.parts.iter_mut().for_each(|part| part.support = part.support.flipped_if(map.is_a_mirror()));
    exact.equations.iter().all(|equation| equation.bits() <= MAX_BITS).then_some(exact)
}

/// Unless a facet is not exactly flat.
fn all_parts<const D: usize>(shape: &Shape<D>) -> Option<Exact> {
    let model = Model::from_iter([shape.clone()]);
    let soup = split(&model, weld(&model, Some(0.0), &Job::default()).ok()?).ok()?;
    if soup.metadata.diagnostics.bent + soup.metadata.diagnostics.tangled > 0 {
        return None;
    }
    let mut parts = par::map_costly(soup.metadata.origins.len(), |i| {
        let (piece, origin) = soup.metadata.origins[i];
        let mut outline = soup.walled.polytope(&soup.kernel, soup.hulls(), piece).map(|_| true);
        let truths = soup.walled.true_corners(&soup.corners, piece);
        outline.corners.iter_mut().zip(truths).for_each(|(corner, is_true)| corner.at = is_true);
        let support = soup.walled.support(piece).flipped_if(origin.reversed);
        ConvexPart { patch: origin.patch, ..ConvexPart::new(origin.facet as usize, support, outline) }
    });
    parts.sort_by_key(|part| part.facet);
    Some(Exact::new(parts, vec![true; shape.facet_count()], &|plane| soup.kernel.equation(plane)))
}
