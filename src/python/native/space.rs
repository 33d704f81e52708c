//! Arrangements.

use std::sync::Arc;

use cochain::{Arrangement, Boolean, Expression, Flaw, Location, Model, Operand, Signed};
use pyo3::prelude::*;

use crate::arrays::{Flat, Floats, Indices, Matrix, dense, indices, optional};
use crate::dimension::{all_of, any, dimension, with};
use crate::domain::Domain;
use crate::failure::{Failure, Outcome, named, refuse};
use crate::shape::Shape;
use crate::work::{herald, on, run_on};

type Shared<const D: usize> = Arc<Arrangement<D, Signed>>;

#[pyclass(frozen, from_py_object, module = "cochain._native")]
#[derive(Clone)]
pub struct Space {
    pub cells: any!(Shared),
    operands: Arc<[Operand]>,
    /// Empty where a shape has none.
    names: Arc<[String]>,
}

#[pyclass(frozen, module = "cochain._native")]
pub struct Options {
    options: cochain::Options,
    threads: usize,
}

#[pymethods]
impl Options {
    #[new]
    fn new(
        tolerance: Option<f64>,
        is_automatic: bool,
        keep_dangling: bool,
        merge_faces: bool,
        close_holes: bool,
        threads: usize,
        listener: Option<Py<PyAny>>,
    ) -> Self {
        let options = cochain::Options::new()
            .keep_dangling(keep_dangling)
            .merge_faces(merge_faces)
            .close_holes(close_holes);
        let options = match tolerance {
            Some(tolerance) => options.tolerance(tolerance),
            None if is_automatic => options.auto_tolerance(),
            None => options,
        };
        let options = match listener {
            Some(listener) => options.on_progress(herald(listener)),
            None => options,
        };
        Self { options, threads }
    }
}

impl Options {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&cochain::Options) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        let options = self.options.clone();
        run_on(py, self.threads, move || work(&options))
    }
}

/// The flaws of operands, and those that enclose nothing.
type Doubts = (Vec<(usize, String)>, Vec<usize>);

fn doubts(flaws: &[(Operand, Flaw)], empty: &[Operand]) -> Doubts {
    let flaws = flaws.iter().map(|(operand, flaw)| (operand.index(), format!("{flaw:?}")));
    (flaws.collect(), empty.iter().map(|operand| operand.index()).collect())
}

#[derive(IntoPyObject)]
struct Report {
    tolerance: f64,
    precision: Option<String>,
    is_tolerance_drastic: bool,
    welded_vertices: usize,
    sealed_gaps: usize,
    merged_slivers: usize,
    closed_holes: usize,
    crowded_facets: usize,
    empty_facets: usize,
    bent_facets: usize,
    self_crossing_facets: usize,
    dangling_facets: usize,
    lost_cells: usize,
}

fn names(shapes: &[Shape]) -> Arc<[String]> {
    shapes.iter().map(|shape| shape.name().unwrap_or_default().to_owned()).collect()
}

/// With the name of the operand at fault, if it has one.
fn blame(names: &[String], error: cochain::Error) -> Failure {
    match error {
        cochain::Error::Operand { operand, cause, .. } if !names[operand.index()].is_empty() => Failure(
            format!("operand {} ({}): {cause}", operand.index(), names[operand.index()].escape_debug()),
        ),
        _ => error.into(),
    }
}

fn sign(coefficient: &Signed) -> f64 {
    coefficient.value().into()
}

pub fn location(location: Option<Location>) -> [isize; 2] {
    match location {
        Some(Location::Cell { degree, index }) => [degree, index].map(usize::cast_signed),
        _ => [optional(None); 2],
    }
}

impl Space {
    pub fn operand(&self, index: usize) -> Outcome<Operand> {
        self.operands
            .get(index)
            .map_or_else(|| refuse(format!("there is no operand {index}")), |&operand| Ok(operand))
    }
}

#[pymethods]
impl Space {
    #[new]
    fn new(py: Python<'_>, shapes: Vec<Shape>, options: &Options) -> PyResult<Self> {
        options.run(py, move |options| {
            let names = names(&shapes);
            with!(dimension(shapes.first().map_or(0, Shape::dimension))?, () => {
                let model = Model::<D>::from_iter(all_of!(Same, shapes.into_iter().map(|shape| shape.0))?);
                let space = Arrangement::with_options(&model, options).map_err(|error| blame(&names, error))?;
                Ok(Self { cells: Same(space.into()), operands: model.operands().into(), names })
            })
        })
    }

    /// The arrangement of the boundary of a solid, the cells of that solid, the doubts about its operands, and the route.
    #[staticmethod]
    fn boolean(
        py: Python<'_>,
        text: String,
        shapes: Vec<Shape>,
        options: &Options,
    ) -> PyResult<(Self, Flat<isize>, Doubts, String)> {
        options.run(py, move |options| {
            let names = names(&shapes);
            let expression = Expression::parse(&text, &names)?;
            with!(dimension(shapes.first().map_or(0, Shape::dimension))?, () => {
                let model = Model::<D>::from_iter(all_of!(Same, shapes.into_iter().map(|shape| shape.0))?);
                let boolean = Boolean::with_options(&model, expression, options).map_err(|error| blame(&names, error))?;
                let parts = indices(boolean.chain().terms().map(|(cell, _)| cell));
                let doubts = doubts(boolean.flaws(), boolean.empty_operands());
                let route = boolean.route().to_string();
                let cells = Same(boolean.into_arrangement().into());
                Ok((Self { cells, operands: model.operands().into(), names }, parts, doubts, route))
            })
        })
    }

    fn counts(&self) -> Vec<usize> {
        with!(&self.cells, space => space.counts())
    }

    /// The letters and the name of each operand.
    fn operands(&self) -> Vec<(String, &str)> {
        self.operands
            .iter()
            .zip(&*self.names)
            .map(|(operand, name)| (operand.letters(), name.as_str()))
            .collect()
    }

    fn vertices(&self) -> Flat<f64> {
        Flat(with!(&self.cells, space => space.vertices().as_flattened().to_vec()))
    }

    fn measures(&self) -> Flat<f64> {
        Flat(with!(&self.cells, space => space.measures().to_vec()))
    }

    fn report(&self) -> Report {
        let report = with!(&self.cells, space => space.report());
        Report {
            tolerance: report.tolerance(),
            precision: report.precision().map(|precision| precision.to_string()),
            is_tolerance_drastic: report.is_tolerance_drastic(),
            welded_vertices: report.welded_vertices(),
            sealed_gaps: report.sealed_gaps(),
            merged_slivers: report.merged_slivers(),
            closed_holes: report.closed_holes(),
            crowded_facets: report.crowded_facets(),
            empty_facets: report.empty_facets(),
            bent_facets: report.bent_facets(),
            self_crossing_facets: report.self_crossing_facets(),
            dangling_facets: report.dangling_facets(),
            lost_cells: report.lost_cells(),
        }
    }

    fn boundary(&self, py: Python<'_>, p: usize) -> PyResult<Matrix> {
        on!(py, self.cells, space => Matrix::new(space.boundary(p), sign))
    }

    fn outer_cell(&self, py: Python<'_>) -> PyResult<Flat<f64>> {
        on!(py, self.cells, space => dense(&space.outer_cell(), sign))
    }

    /// Each coordinate as a fraction, in decimal.
    fn exact_vertex(&self, py: Python<'_>, vertex: usize) -> PyResult<Vec<String>> {
        on!(py, self.cells, space => match space.exact_vertex(vertex) {
            Some(coordinates) => coordinates.iter().map(ToString::to_string).collect(),
            None => return refuse(format!("there is no vertex {vertex}")),
        })
    }

    fn loops(&self, py: Python<'_>, face: usize) -> PyResult<Vec<Flat<isize>>> {
        on!(py, self.cells, space => space.loops(face)?.into_iter().map(indices).collect())
    }

    fn triangles(&self, py: Python<'_>, face: usize) -> PyResult<Flat<isize>> {
        on!(py, self.cells, space => indices(space.triangles(face)?.into_flattened()))
    }

    fn check(&self, py: Python<'_>) -> PyResult<()> {
        on!(py, self.cells, space => space.check()?)
    }

    fn suggested_tolerance(&self, py: Python<'_>, options: Option<&Options>) -> PyResult<Option<f64>> {
        let cells = self.cells.clone();
        run_on(py, options.map_or(0, |options| options.threads), move || {
            Ok(with!(cells, space => space.suggested_tolerance()))
        })
    }

    fn suggests_merging_faces(&self, py: Python<'_>, options: Option<&Options>) -> PyResult<bool> {
        let cells = self.cells.clone();
        run_on(py, options.map_or(0, |options| options.threads), move || {
            Ok(with!(cells, space => space.suggests_merging_faces()))
        })
    }

    /// The degree and the number of the cell of each point.
    fn locate(&self, py: Python<'_>, points: Floats) -> PyResult<Flat<isize>> {
        on!(py, self.cells, space => space.locate_all(points.points::<D>()?)?.into_iter().map(Some).flat_map(location).collect())
    }

    fn select(&self, py: Python<'_>, text: String) -> PyResult<Flat<isize>> {
        let names = self.names.clone();
        on!(py, self.cells, space => {
            let chain = space.select(Expression::parse(&text, &names)?).map_err(|error| blame(&names, error))?;
            indices(chain.terms().map(|(cell, _)| cell))
        })
    }

    fn doubts(&self, py: Python<'_>) -> PyResult<Doubts> {
        on!(py, self.cells, space => doubts(&space.flaws()?, &space.empty_operands()?))
    }

    fn fill(&self, py: Python<'_>, operand: usize) -> PyResult<String> {
        let operand = self.operand(operand)?;
        on!(py, self.cells, space => space.fill(operand)?.to_string())
    }

    /// A column for each cell, with the winding number of each operand.
    fn operands_at(&self, py: Python<'_>, cells: Indices) -> PyResult<Matrix> {
        let rows = self.operands.len();
        let entry = |(operand, winding): (Operand, i32)| (operand.index(), winding.into());
        on!(py, self.cells, space => Matrix::of_columns(rows, cells.items.iter().map(|&cell| Ok(space.operands_at(cell)?.map(entry))))?)
    }

    /// Rows of a cell, an operand and a feature.
    fn features_at(&self, py: Python<'_>, cells: Indices) -> PyResult<Flat<isize>> {
        on!(py, self.cells, space => {
            let mut rows = Vec::new();
            for &cell in &cells.items {
                rows.extend(space.features_at(cell)?.into_iter().flat_map(|(operand, feature)| [cell, operand.index(), feature]));
            }
            indices(rows)
        })
    }

    /// Rows of a facet, an operand, its own facet, and whether that is reversed and is a seal.
    fn sources(&self, py: Python<'_>, facets: Indices) -> PyResult<Flat<isize>> {
        let row = |facet: usize, source: cochain::Source| {
            [
                facet,
                source.operand().index(),
                source.facet(),
                source.is_reversed().into(),
                source.is_seal().into(),
            ]
        };
        on!(py, self.cells, space => {
            indices(facets.items.iter().flat_map(|&facet| space.sources(facet).flat_map(move |source| row(facet, source))))
        })
    }

    /// The `"region"`, the `"trace"` or the `"footprint"` of a feature.
    fn feature(&self, py: Python<'_>, kind: String, operand: usize, feature: usize) -> PyResult<Flat<f64>> {
        type Kind<const D: usize> =
            fn(&Arrangement<D, Signed>, Operand, usize) -> Result<cochain::Chain<Signed>, cochain::Error>;
        let operand = self.operand(operand)?;
        on!(py, self.cells, space => {
            let kinds: [(&str, Kind<D>); 3] =
                [("region", Arrangement::region), ("trace", Arrangement::trace), ("footprint", Arrangement::footprint)];
            dense(&named("chain", &kind, &kinds)?(&space, operand, feature)?, sign)
        })
    }

    fn sign_vectors(&self, py: Python<'_>, p: usize) -> PyResult<Flat<i8>> {
        on!(py, self.cells, space => Flat(space.sign_vectors(p)?.concat()))
    }

    fn unbounded(&self, py: Python<'_>, p: usize) -> PyResult<Flat<bool>> {
        on!(py, self.cells, space => Flat(space.unbounded(p)?))
    }

    fn to_shape(&self, py: Python<'_>) -> PyResult<Shape> {
        on!(py, self.cells, space => Shape(Same(space.to_shape())))
    }

    fn domain(&self, py: Python<'_>) -> PyResult<Domain> {
        on!(py, self.cells, space => Domain(Same(cochain::Domain::from(&*space))))
    }
}
