//! Shapes.

use cochain::nalgebra::{SMatrix, TGeneral, Transform};
use cochain::{Fill, Shape as Of};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::arrays::{Array, Flat, Floats, Indices, Lists, indices};
use crate::dimension::{Any, all_of, any, dimension, with};
use crate::failure::{Failure, Outcome, guarded, named, refuse};
use crate::field::asking;
use crate::work::run;

const FILLS: [(&str, Fill); 5] = [
    ("polygons", Fill::Polygons),
    ("non-zero", Fill::NonZero),
    ("even-odd", Fill::EvenOdd),
    ("enclosed", Fill::Enclosed),
    ("robust", Fill::Robust),
];

#[pyclass(frozen, from_py_object, module = "cochain._native")]
#[derive(Clone)]
pub struct Shape(pub any!(Of));

/// Its name, properties and id, and the range of its facets.
type Feature = (Option<String>, Option<String>, Option<String>, usize, usize);

/// The shape that an expression in `D` makes.
macro_rules! generate {
    ($py:expr, $dimension:expr, $shape:expr) => {
        run($py, move || Ok(Shape(with!(dimension($dimension)?, () => Same($shape)))))
    };
}

#[pymethods]
impl Shape {
    /// It takes no longer than copying the arrays, so it stays on this thread.
    #[new]
    fn new(vertices: Floats, facets: Lists) -> Outcome<Self> {
        guarded(|| {
            Ok(Self(
                with!(dimension(vertices.width)?, () => Same(Of::new(vertices.points::<D>()?, facets.iter())?)),
            ))
        })
    }

    /// Each polygon is a run of loops, which starts where `firsts` says.
    #[staticmethod]
    fn from_loops(py: Python<'_>, vertices: Floats, loops: Lists, firsts: Indices) -> PyResult<Self> {
        run(py, move || {
            let loops = Vec::from_iter(loops.iter());
            let polygons = firsts.items.windows(2).map(|ends| &loops[ends[0]..ends[1]]);
            Ok(Self(Any::Three(Of::from_loops(vertices.points::<3>()?, polygons)?)))
        })
    }

    /// Shapes in the plane. Each of `starts` divides the level below it: points into paths, those into parts, those
    /// into features, and those into shapes. A part is a polygon, or else one line. Each shape has a coordinate
    /// system or none, and the names of its first features.
    #[staticmethod]
    fn from_outlines(
        py: Python<'_>,
        points: Floats,
        starts: [Indices; 4],
        are_polygons: Array<bool>,
        labels: Vec<(Option<String>, Vec<Option<String>>)>,
    ) -> PyResult<Vec<Self>> {
        run(py, move || {
            let within = |level: usize, i: usize| starts[level].items[i]..starts[level].items[i + 1];
            let path = |i: usize| points.items.as_chunks::<2>().0[within(0, i)].iter().copied();
            let part = |i: usize| {
                let first = within(1, i).start;
                match are_polygons.items[i] {
                    true => Of::polygon(
                        within(1, i).map(|ring| path(ring).take(path(ring).len().saturating_sub(1))),
                    ),
                    false => Of::new(path(first), (1..path(first).len()).map(|end| [end - 1, end])),
                }
            };
            let feature = |i: usize| match within(2, i) {
                parts if parts.len() == 1 => part(parts.start),
                parts => Of::from_features(parts.map(part).collect::<Result<Vec<_>, _>>()?),
            };
            let shape = |i: usize| {
                let blame = |j: usize, error| Failure(format!("geometry {j}: {error}"));
                let (crs, names) = &labels[i];
                let named = |j: usize, own: Of<2>| match names.get(j - within(3, i).start) {
                    Some(Some(name)) => own.with_name(name),
                    _ => own,
                };
                let features = within(3, i)
                    .into_par_iter()
                    .map(|j| feature(j).map(|own| named(j, own)).map_err(|error| blame(j, error)));
                let features = features.collect::<Vec<_>>().into_iter().collect::<Outcome<Vec<_>>>()?;
                Ok(Self(Any::Two(
                    crs.iter().fold(Of::from_features(features)?, |shape, crs| shape.with_crs(crs)),
                )))
            };
            (0..starts[3].items.len() - 1).map(shape).collect()
        })
    }

    #[getter]
    fn crs(&self) -> Option<String> {
        if let Any::Two(shape) = &self.0 { shape.crs() } else { None }
    }

    #[staticmethod]
    fn from_features(py: Python<'_>, parts: Vec<Self>) -> PyResult<Self> {
        let count = parts.first().map_or(0, Self::dimension);
        generate!(py, count, Of::from_features(all_of!(Same, parts.into_iter().map(|part| part.0))?)?)
    }

    #[staticmethod]
    fn from_cells(py: Python<'_>, vertices: Floats, cells: Lists) -> PyResult<Self> {
        generate!(py, vertices.width, Of::from_cells(vertices.points::<D>()?, cells.iter())?)
    }

    /// The last axis of the labels runs fastest.
    #[staticmethod]
    fn from_labels(
        py: Python<'_>,
        labels: Array<i64>,
        counts: Vec<usize>,
        background: Option<i64>,
    ) -> PyResult<Self> {
        generate!(py, counts.len(), {
            let label = |at: [usize; D]| labels.items[(0..D).fold(0, |i, axis| i * counts[axis] + at[axis])];
            Of::from_labels(counts[..].try_into()?, |at| {
                Some(label(at)).filter(|&label| Some(label) != background)
            })?
        })
    }

    #[staticmethod]
    fn cuboid(low: Floats, high: Floats) -> Outcome<Self> {
        guarded(|| {
            Ok(Self(
                with!(dimension(low.width)?, () => Same(Of::cuboid(low.point::<D>()?, high.point::<D>()?))),
            ))
        })
    }

    #[staticmethod]
    fn grid(py: Python<'_>, counts: Vec<usize>) -> PyResult<Self> {
        generate!(py, counts.len(), Of::grid(counts[..].try_into()?)?)
    }

    #[staticmethod]
    fn simplex(py: Python<'_>, corners: Floats) -> PyResult<Self> {
        generate!(
            py,
            corners.width,
            match <[_; D + 1]>::try_from(Vec::from_iter(corners.points::<D>()?)) {
                Ok(corners) => Of::simplex(corners),
                Err(corners) =>
                    return refuse(format!("expected {} corners, found {}", D + 1, corners.len())),
            }
        )
    }

    #[staticmethod]
    fn cross_polytope(py: Python<'_>, centre: Floats, radius: f64) -> PyResult<Self> {
        generate!(py, centre.width, Of::cross_polytope(centre.point::<D>()?, radius))
    }

    #[staticmethod]
    fn convex_hull(py: Python<'_>, points: Floats) -> PyResult<Self> {
        generate!(py, points.width, Of::convex_hull(points.points::<D>()?)?)
    }

    #[staticmethod]
    fn from_half_spaces(py: Python<'_>, normals: Floats, offsets: Floats) -> PyResult<Self> {
        generate!(py, normals.width, Of::from_half_spaces(normals.points::<D>()?.zip(offsets.items))?)
    }

    #[staticmethod]
    fn hyperplane(py: Python<'_>, normal: Floats, offset: f64, low: Floats, high: Floats) -> PyResult<Self> {
        generate!(
            py,
            normal.width,
            Of::hyperplane(normal.point::<D>()?, offset, low.point::<D>()?, high.point::<D>()?)?
        )
    }

    #[staticmethod]
    fn ball(py: Python<'_>, centre: Floats, radius: f64, segments: usize) -> PyResult<Self> {
        generate!(py, centre.width, Of::ball(centre.point::<D>()?, radius, segments)?)
    }

    #[staticmethod]
    fn cylinder(py: Python<'_>, base: Floats, radius: f64, height: f64, segments: usize) -> PyResult<Self> {
        generate!(py, base.width, Of::cylinder(base.point::<D>()?, radius, height, segments)?)
    }

    #[staticmethod]
    fn torus(
        py: Python<'_>,
        centre: Floats,
        radius: f64,
        thickness: f64,
        segments: [usize; 2],
    ) -> PyResult<Self> {
        generate!(py, centre.width, Of::torus(centre.point::<D>()?, radius, thickness, segments)?)
    }

    fn product(&self, py: Python<'_>, other: Self) -> PyResult<Self> {
        let factors = [self.0.clone(), other.0];
        run(py, move || match factors {
            [Any::Two(a), Any::Two(b)] => Ok(Self(Any::Four(a.product(&b)?))),
            _ => refuse(TOO_MANY),
        })
    }

    /// `motion` is asked of a time, and then a point.
    fn swept(&self, times: Floats, motion: &Bound<'_, PyAny>) -> PyResult<Self> {
        let shape = self.0.clone();
        asking(motion, move |field| {
            let times = times.items.iter().copied();
            Ok(Self(match &shape {
                Any::Two(shape) => {
                    Any::Three(shape.swept(times, |t, p| field.at(&[&[t], p.coords.as_slice()]).into())?)
                }
                Any::Three(shape) => {
                    Any::Four(shape.swept(times, |t, p| field.at(&[&[t], p.coords.as_slice()]).into())?)
                }
                Any::Four(_) => return refuse(TOO_MANY),
            }))
        })
    }

    fn extruded(&self, py: Python<'_>, start: f64, end: f64) -> PyResult<Self> {
        let shape = self.0.clone();
        run(py, move || match shape {
            Any::Two(shape) => Ok(Self(Any::Three(shape.extruded(start, end)?))),
            Any::Three(shape) => Ok(Self(Any::Four(shape.extruded(start, end)?))),
            Any::Four(_) => refuse(TOO_MANY),
        })
    }

    /// By a matrix in homogeneous coordinates.
    fn transformed(&self, matrix: Floats) -> Outcome<Self> {
        guarded(|| {
            Ok(Self(with!(self.0.clone(), shape => {
                let matrix = SMatrix::<f64, { D + 1 }, { D + 1 }>::from_row_slice(&matrix.items);
                Same(shape.transformed(&Transform::<f64, TGeneral, D>::from_matrix_unchecked(matrix)))
            })))
        })
    }

    fn with_name(&self, name: &str) -> Self {
        Self(with!(self.0.clone(), shape => Same(shape.with_name(name))))
    }

    fn with_fill(&self, rule: &str) -> Outcome<Self> {
        let rule = named("fill rule", rule, &FILLS)?;
        Ok(Self(with!(self.0.clone(), shape => Same(shape.with_fill(rule)))))
    }

    fn split(&self, py: Python<'_>) -> PyResult<Vec<Self>> {
        let shape = self.0.clone();
        run(py, move || Ok(with!(shape, shape => shape.split().into_iter().map(Same).map(Self).collect())))
    }

    #[getter]
    pub fn dimension(&self) -> usize {
        with!(&self.0, _ => D)
    }

    #[getter]
    pub fn name(&self) -> Option<&str> {
        with!(&self.0, shape => shape.name())
    }

    #[getter]
    fn facet_count(&self) -> usize {
        with!(&self.0, shape => shape.facet_count())
    }

    fn vertices(&self) -> Flat<f64> {
        Flat(with!(&self.0, shape => shape.vertices().as_flattened().to_vec()))
    }

    fn facet(&self, facet: usize) -> Outcome<Vec<Flat<isize>>> {
        let loops = with!(&self.0, shape => shape.facet(facet));
        loops.map_or_else(
            || refuse(format!("there is no facet {facet}")),
            |loops| Ok(loops.into_iter().map(indices).collect()),
        )
    }

    fn features(&self) -> Vec<Feature> {
        let text = |text: Option<&str>| text.map(str::to_owned);
        let row = |feature: &cochain::Feature| {
            (
                text(feature.name()),
                text(feature.properties()),
                text(feature.id()),
                feature.facets().start,
                feature.facets().end,
            )
        };
        with!(&self.0, shape => shape.features()).iter().map(row).collect()
    }
}

const TOO_MANY: &str =
    "the result would have over 4 dimensions, which is the most that the Python package takes";
