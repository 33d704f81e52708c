//! The constructor: from a model to its arrangement, one named step a line.

use std::sync::Arc;

use super::advice::{Rooms, automatic, improved};
use super::geometry::{Geometry, Rerun};
use super::options::{Options, Tolerance};
use super::space::Arrangement;
use crate::algebra::{ChainComplex, Ring};
use crate::bulk::precompiled;
use crate::finish::{Finished, Knots};
use crate::model::{Error, Model, Searched};
use crate::split::split;
use crate::{engine, finish, heal};

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// Arranges a model with the default [`Options`].
    ///
    /// # Errors
    /// If a coordinate is out of range or, in four or more dimensions, a facet is not flat.
    pub fn new(model: &Model<D>) -> Result<Self, Error> {
        Self::with_options(model, &Options::new())
    }

    /// Arranges a model.
    ///
    /// # Errors
    /// As [`new`](Self::new), or if the tolerance is negative or not finite.
    pub fn with_options(model: &Model<D>, options: &Options) -> Result<Self, Error> {
        let geometry = precompiled!(geometry as fn(&Model<D>, &Options) -> Result<Arc<Geometry<D>>, Error>)(
            model, options,
        )?;
        Ok(Self::assemble(geometry, options))
    }

    /// Only this last step depends on the ring.
    pub(crate) fn assemble(geometry: Arc<Geometry<D>>, options: &Options) -> Self {
        options.job.begin("assemble");
        Self { complex: ChainComplex::from_uses(geometry.count(0), &geometry.levels), geometry }
    }

    /// A larger tolerance that closes a room, removes slivers, or closes gaps that are no wider than the
    /// precision in which the model was saved.
    ///
    /// If the result shows such gaps or slivers, the first call arranges the model again to try the value.
    /// For that, an arrangement shares the vertices and facets of its model.
    pub fn suggested_tolerance(&self) -> Option<f64> {
        *self
            .geometry
            .advice
            .get_or_compute(|| precompiled!(advice as fn(&Geometry<D>) -> Option<f64>)(&self.geometry))
    }
}

/// The pipeline, at a tolerance or at the default one.
pub(crate) fn arrange<const D: usize>(
    model: &Model<D>,
    tolerance: Option<f64>,
    options: &Options,
) -> Result<Finished<D>, Error> {
    const { assert!(2 <= D && D <= 8, "the dimension must be from 2 to 8") };
    if model.has_exact_facets() {
        return exactly(model, tolerance, options);
    }
    let job = &options.job;
    let vertices = heal::weld(model, tolerance, job)?;
    let soup = split(model, vertices)?;
    let soup = heal::search(soup, job)?;
    let soup = heal::imprint(soup, &[], job)?;
    let cells = cells(soup, options)?;
    let cells = second_look(cells, model, options)?;
    Ok(finish::inherit_sources(cells))
}

fn cells<const D: usize>(soup: Searched<D>, options: &Options) -> Result<Finished<D>, Error> {
    let job = &options.job;
    let cells = engine::arrange(soup, job)?;
    let cells = finish::measure(cells, job)?;
    let cells = finish::merge_slivers(cells);
    let cells = finish::dissolve_seams(cells, job);
    let cells = finish::merge_faces(cells, options.coplanar, options.dangling);
    Ok(finish::regularize(cells, options.dangling, job))
}

/// Exact shapes go in as they are. If there is anything to heal, the model is arranged from its rounded vertices.
fn exactly<const D: usize>(
    model: &Model<D>,
    tolerance: Option<f64>,
    options: &Options,
) -> Result<Finished<D>, Error> {
    let job = &options.job;
    let soup = heal::search(split(model, heal::weld(model, tolerance, job)?)?, job)?;
    let is_clear = heal::is_clear(&soup, job);
    if !is_clear && tolerance.is_some() {
        return arrange(&model.rounded(), tolerance, options);
    }
    // Only the exact cells can tell what the default tolerance costs.
    let literal = cells(soup, options)?;
    let lost = if tolerance.is_none() { literal.true_slivers() } else { 0 };
    let mut cells = match is_clear && (lost > 0 || Knots::of(&literal).is_none()) {
        true => finish::inherit_sources(literal),
        false => arrange(&model.rounded(), tolerance, options)?,
    };
    cells.report.lost = lost;
    Ok(cells)
}

/// The cells as they are, unless they have knots where nothing was imprinted. Then, those of the model with
/// that imprinted too. It is so rare that the first soup is made again, and not kept.
fn second_look<const D: usize>(
    first: Finished<D>,
    model: &Model<D>,
    options: &Options,
) -> Result<Finished<D>, Error> {
    let Some(knots) = Knots::of(&first) else { return Ok(first) };
    let job = &options.job;
    let soup = split(model, heal::weld(model, Some(first.report.tolerance()), job)?)?;
    let searched = heal::imprint(heal::search(soup, job)?, &knots.suspects, job)?;
    if !knots.may_be_untied_in(&searched.soup) {
        return Ok(first);
    }
    drop(first);
    cells(searched, options)
}

fn geometry<const D: usize>(model: &Model<D>, options: &Options) -> Result<Arc<Geometry<D>>, Error> {
    let (model, holes) = prepared(model, options)?;
    let mut finished = whole(&model, options)?;
    finished.report.closed_holes = holes;
    Ok(Geometry::of(finished, model, options, Rerun(Arc::new(whole), Rooms::Sought)))
}

/// With its whole hyperplanes in a box; and with its holes closed, if the options ask for that, and how many there were.
pub(crate) fn prepared<const D: usize>(
    model: &Model<D>,
    options: &Options,
) -> Result<(Model<D>, usize), Error> {
    let model =
        model.boxed(if let Tolerance::Given(tolerance) = options.tolerance { tolerance } else { 0.0 })?;
    match options.closes_holes {
        true => heal::close_holes(&model, options.tolerance.first(&model), &options.job),
        false => Ok((model, 0)),
    }
}

/// The pipeline, at the tolerance that the options ask for.
pub(crate) fn whole<const D: usize>(model: &Model<D>, options: &Options) -> Result<Finished<D>, Error> {
    let arrange = |tolerance| arrange(model, tolerance, options);
    match options.tolerance {
        Tolerance::Automatic => automatic(model, &arrange),
        fixed => arrange(fixed.first(model)),
    }
}

impl Tolerance {
    /// The value to begin with, unless that is the default.
    pub(crate) fn first<const D: usize>(self, model: &Model<D>) -> Option<f64> {
        match self {
            Self::RoundOff => model.has_whole_hyperplanes().then_some(0.0),
            Self::Given(tolerance) => Some(tolerance),
            Self::Automatic => heal::precision(model).certain.map(|noise| noise.size),
        }
    }
}

fn advice<const D: usize>(geometry: &Geometry<D>) -> Option<f64> {
    let Rerun(rerun, rooms) = geometry.rerun.as_ref().filter(|_| !geometry.model.has_whole_hyperplanes())?;
    let arrange = |tolerance: Option<f64>| {
        let tolerance = tolerance.map_or(Tolerance::RoundOff, Tolerance::Given);
        rerun(&geometry.model, &Options { tolerance, ..Options::new() })
    };
    improved(geometry, &geometry.model, &arrange, *rooms).map(|better| better.report.tolerance())
}
