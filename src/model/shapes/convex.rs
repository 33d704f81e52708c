//! Convex polytopes: from points, from half-spaces, and the part of a hyperplane in a box.

use std::sync::Arc;

use dashu_ratio::RBig;

use super::cells::as_loop;
use super::clipper::{Clipper, walls_of, without_twins};
use super::primitives::facing;
use crate::bulk::{Lists, Reorder, precompiled};
use crate::exact::{Equation, Plane, Sign, VertexId};
use crate::model::error::Error;
use crate::model::exact::{ConvexPart, Exact};
use crate::model::facets::Facets;
use crate::model::shape::{Shape, coordinates, is_in_range};
use crate::model::soup::Numbered;
use crate::spatial::{Bounds, ConvexHull, Corner, Keep, Place, Polytope, Vector, along, distance};

/// A point as `D + 1` numbers, the last of which divides the others. If that is 0, it is a direction.
type Projective = Vec<RBig>;

impl<const D: usize> Shape<D> {
    /// The boundary of the convex hull of some points, facing outwards. Facets that are flat up to round-off are one.
    ///
    /// ```
    /// let points = [[0.0, 0.0], [2.0, 0.0], [0.5, 0.5], [0.0, 2.0]];
    /// assert_eq!(cochain::Shape::<2>::convex_hull(points)?.facet_count(), 3);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a coordinate is out of range, or the points lie in one hyperplane.
    pub fn convex_hull(points: impl IntoIterator<Item = impl Into<Place<D>>>) -> Result<Self, Error> {
        precompiled!(hull as fn(Vec<[f64; D]>) -> Result<Shape<D>, Error>)(coordinates(points))
    }

    /// The boundary of the cross-polytope, which has a corner at `radius` from its centre each way along each axis.
    pub fn cross_polytope(centre: impl Into<Place<D>>, radius: f64) -> Self {
        let centre = centre.into();
        let corner = |i: usize| (centre + along::<D>(i / 2) * radius.abs() * [1.0, -1.0][i % 2]).into();
        let mut facets = Facets::default();
        for orthant in 0..1usize << D {
            let mut facet = Vec::from_iter((0..D).map(|axis| 2 * axis + (orthant >> axis & 1)));
            facet.swap(0, orthant.count_ones() as usize % 2);
            facets.push(facet);
        }
        Self::unchecked((0..2 * D).map(corner).collect(), facets)
    }

    /// The boundary of the polytope in which `normal · x ≤ offset` for each of some normals and offsets. It is exact,
    /// though the vertices that it shows are rounded.
    ///
    /// ```
    /// let sides = [([-1.0, 0.0], 0.0), ([0.0, -1.0], 0.0), ([1.0, 1.0], 1.0), ([1.0, 0.0], 5.0)];
    /// assert_eq!(cochain::Shape::<2>::from_half_spaces(sides)?.vertices(), [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0]]);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a normal is zero, a number is out of range, or the polytope is unbounded or has no volume.
    pub fn from_half_spaces(
        half_spaces: impl IntoIterator<Item = (impl Into<Vector<D>>, f64)>,
    ) -> Result<Self, Error> {
        let rows =
            half_spaces.into_iter().map(|(normal, offset)| inequality(normal.into().as_slice(), offset));
        precompiled!(polytope as fn(&[Projective]) -> Result<Shape<D>, Error>)(
            &rows.collect::<Result<Vec<_>, _>>()?,
        )
    }

    /// The part of the hyperplane `normal · x = offset` that is in a box, as one facet that faces along the normal.
    /// There is none if it misses the box, or only grazes it. It is exact, though the vertices that it shows are rounded.
    ///
    /// # Errors
    /// If the normal is zero, or a number is out of range.
    pub fn hyperplane(
        normal: impl Into<Vector<D>>,
        offset: f64,
        low: impl Into<Place<D>>,
        high: impl Into<Place<D>>,
    ) -> Result<Self, Error> {
        let normal = normal.into();
        let block = Self::cuboid(low, high);
        block.check_coordinates()?;
        inequality(normal.as_slice(), offset)?;
        let bounds = Bounds::around(block.vertices().iter().copied());
        Ok(precompiled!(sheet as fn(Equation, Bounds<D>) -> Shape<D>)(
            Equation::of_floats(normal.as_slice(), offset),
            bounds,
        ))
    }
}

fn hull<const D: usize>(points: Vec<[f64; D]>) -> Result<Shape<D>, Error> {
    let bare = Shape::checked(points, Facets::default())?;
    let kernel = Numbered::new(bare.vertices(), &Vec::from_iter(0..bare.vertices().len() as u32)).kernel;
    let all = Vec::from_iter((0..kernel.vertex_count()).map(VertexId::new));
    let hull = ConvexHull::new(&kernel, &all, None, kernel.round_off())
        .or_else(|| ConvexHull::new(&kernel, &all, None, 0.0));
    let hull = hull.ok_or(Error::NoVolume)?;
    let vertices = Vec::from_iter(hull.corners.iter().map(|&corner| *kernel.vertex(corner)));
    let first = Vector::from(vertices[0]);
    let middle = first
        + vertices.iter().map(|&at| Vector::from(at) - first).sum::<Vector<D>>() / vertices.len() as f64;
    let facet = |wall: &Vec<VertexId>| {
        let ring = if D == 3 { as_loop(&hull, wall) } else { wall.clone() };
        let ring =
            Vec::from_iter(ring.iter().map(|vertex| hull.corners.partition_point(|corner| corner < vertex)));
        let outward = Vector::from(vertices[ring[0]]) - middle;
        facing(&vertices, ring, &outward)
    };
    let facets = hull.walls.iter().map(facet).collect();
    Shape::checked(vertices, facets)
}

fn exactly(x: f64) -> RBig {
    RBig::try_from(x).unwrap_or_default()
}

/// The row whose product with a point is not negative if `normal · x ≤ offset`.
fn inequality(normal: &[f64], offset: f64) -> Result<Projective, Error> {
    if normal.iter().all(|&x| x == 0.0) || !normal.iter().chain([&offset]).all(|&x| is_in_range(x)) {
        return Err(Error::Argument(
            "a hyperplane needs a finite offset, and a finite normal that is not zero",
        ));
    }
    Ok(normal.iter().map(|&x| exactly(-x)).chain([exactly(offset)]).collect())
}

fn height(row: &[RBig], point: &[RBig]) -> RBig {
    row.iter().zip(point).fold(RBig::ZERO, |sum, (a, b)| sum + a * b)
}

/// `point` moved along `way` until its height is zero.
fn slid(row: &[RBig], point: &[RBig], way: &[RBig]) -> Projective {
    let share = height(row, point) / height(row, way);
    point.iter().zip(way).map(|(x, step)| x - &share * step).collect()
}

fn cut(polytope: &mut Polytope<Projective>, row: &[RBig], name: usize) {
    let side = |Corner { at: point, .. }: &Corner<Projective>| {
        [Sign::Negative, Sign::Zero, Sign::Positive][(height(row, point).cmp(&RBig::ZERO) as i8 + 1) as usize]
    };
    let crossing = |[above, below]: [&Projective; 2]| {
        // Scaled, so that its digits depend on the point alone.
        let point = slid(row, below, above);
        let scale = point.iter().map(|x| x.clone().max(-x)).max().unwrap_or(RBig::ONE);
        point.iter().map(|x| x / &scale).collect()
    };
    polytope.cut((Plane::new(name), Keep::OnAndAbove), row.len() - 2, side, crossing);
}

/// Of the cone where no row is negative, exactly. Until there are enough rows, the cone holds whole lines.
fn corners_of(dimension: usize, mut rows: Vec<Projective>) -> Result<Polytope<Projective>, Error> {
    let unit = |axis: usize| Vec::from_iter((0..=dimension).map(|i| exactly(f64::from(i == axis))));
    rows.insert(0, unit(dimension));
    let mut lines = Vec::from_iter((0..=dimension).map(unit));
    let mut cone = Polytope::<Projective> { corners: Vec::new() };
    let mut first = crate::spatial::Planes::new();
    let mut rest = Vec::new();
    for (name, row) in rows.iter().enumerate() {
        let Some(line) = lines.iter().position(|line| !height(row, line).is_zero()) else {
            rest.push((name, row));
            continue;
        };
        let line = lines.remove(line);
        lines.iter_mut().for_each(|other| *other = slid(row, other, &line));
        for corner in &mut cone.corners {
            corner.at = slid(row, &corner.at, &line);
            corner.through.push(Plane::new(name));
        }
        let rise = height(row, &line);
        cone.corners.push(Corner { at: line.iter().map(|x| x / &rise).collect(), through: first.clone() });
        first.push(Plane::new(name));
    }
    rest.into_iter().for_each(|(name, row)| cut(&mut cone, row, name));
    match cone.corners.iter().filter(|corner| !corner.at[dimension].is_zero()).count() {
        0 => Err(Error::NoVolume),
        points if points < cone.corners.len() || !lines.is_empty() => Err(Error::Unbounded),
        _ => Ok(cone),
    }
}

/// The boundary of the polytope in which no row is negative.
fn polytope<const D: usize>(rows: &[Projective]) -> Result<Shape<D>, Error> {
    let cone = corners_of(D, rows.to_vec())?;
    let coordinates = |corner: &Corner<Projective>| {
        std::array::from_fn::<_, D, _>(|axis| (&corner.at[axis] / &corner.at[D]).to_f64())
    };
    let nearest = cone.map(coordinates);
    let rounded = nearest.map(|corner| corner.at.each_ref().map(|x| *x.value_ref() + 0.0));
    let shape = hull(without_twins(&Vec::from_iter(rounded.corners.iter().map(|corner| corner.at))))?;
    let walls = rounded.walls();
    let is_unrounded = nearest.corners.iter().flat_map(|corner| &corner.at).all(|x| x.error_ref().is_none());
    if D <= 3
        && is_unrounded
        && [walls.len(), cone.corners.len()] == [shape.facet_count(), shape.vertices().len()]
    {
        return Ok(shape);
    }

    // Round-off may part what the hull has for one facet. Those walls then stay apart, as the parts of a bent one do.
    let vertices = shape.vertices();
    let facets_at = Lists::group(vertices.len(), shape.facet_count(), |facet, pairs| {
        pairs.extend(shape.facets.parts(facet).flatten().map(|&vertex| (vertex, facet)));
    });
    let vertex = |at: &[f64; D]| {
        let nearest =
            || (0..vertices.len()).min_by_key(|&i| distance(&vertices[i], at).to_bits()).unwrap_or(0);
        Some(vertices.partition_point(|other| other < at))
            .filter(|&i| vertices.get(i) == Some(at))
            .unwrap_or_else(nearest)
    };
    let part = |(patch, (inward, wall)): (u32, &(Plane, Polytope<[f64; D]>))| {
        let mut facets =
            Vec::from_iter(wall.corners.iter().flat_map(|corner| &facets_at[vertex(&corner.at)]).copied());
        facets.sort_unstable();
        let facet = facets.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map_or(0, |same| same[0]);
        ConvexPart { patch, ..ConvexPart::new(facet, -*inward, wall.map(|_| true)) }
    };
    let mut parts = Vec::from_iter((1..).zip(&walls).map(part));
    parts.order_by_key(|part| part.facet);
    let equation = |plane: Plane| {
        let row = &rows[plane.index() - 1];
        Equation::of_rationals(&[&row[..D], &[-&row[D]]].concat())
    };
    Ok(Shape {
        exact: Some(Arc::new(Exact::new(parts, vec![true; shape.facet_count()], &equation))),
        ..shape
    })
}

fn sheet<const D: usize>(row: Equation, bounds: Bounds<D>) -> Shape<D> {
    let sheet = Clipper::new(&[row], &walls_of(&bounds), bounds.largest()).shape();
    if sheet.vertices().is_empty() { Shape::unchecked(Vec::new(), Facets::default()) } else { sheet }
}
