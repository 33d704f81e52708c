//! The constructor: from a model to its arrangement, one named step a line.

use std::sync::Arc;

use super::advice::{Rooms, Scope, at_its_precision, improved};
use super::geometry::Geometry;
use super::options::{Options, Tolerance};
use super::space::Arrangement;
use crate::algebra::{ChainComplex, Ring};
use crate::bulk::{Job, precompiled};
use crate::finish::{Coplanar, Degeneracies, Finished};
use crate::heal::Look;
use crate::model::{Error, Model, Searched, Soup};
use crate::split::{faces, join_faces, split};
use crate::{engine, finish, heal};

/// Joining faces first saves much if there are so many close pairs for each piece and in all, and a face has so
/// many pieces.
const CLOSE_PAIRS_A_PIECE: usize = 8;
const MANY_PAIRS: usize = 1 << 13;
const LARGE_FACE: usize = 8;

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
    /// If the result shows such gaps or slivers, the first call tries the value on the facets round some of them.
    /// For that, an arrangement shares the vertices and facets of its model.
    pub fn suggested_tolerance(&self) -> Option<f64> {
        *self
            .geometry
            .advice
            .get_or_compute(|| precompiled!(advice as fn(&Geometry<D>) -> Option<f64>)(&self.geometry))
    }

    /// Whether [merging faces](Options::merge_faces) would have saved much time: the operands have flat faces of many
    /// triangles, and those crowd each other.
    pub fn suggests_merging_faces(&self) -> bool {
        precompiled!(has_crowded_fans as fn(&Geometry<D>) -> bool)(&self.geometry)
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
    let soup = soup(model, tolerance, options)?;
    let soup = heal::search(soup, job)?;
    let soup = heal::imprint(soup, Look::First, job)?;
    let cells = cells(soup, options)?;
    let cells = second_look(cells, model, options)?;
    Ok(finish::inherit_sources(cells))
}

pub(crate) fn soup<const D: usize>(
    model: &Model<D>,
    tolerance: Option<f64>,
    options: &Options,
) -> Result<Soup<D>, Error> {
    let vertices = heal::weld(model, tolerance, &options.job)?;
    let soup = split(model, vertices)?;
    if options.joins_faces { join_faces(soup, model) } else { Ok(soup) }
}

fn cells<const D: usize>(soup: Searched<D>, options: &Options) -> Result<Finished<D>, Error> {
    let job = &options.job;
    let cells = engine::arrange(soup, job)?;
    let cells = finish::measure(cells, job)?;
    let cells = finish::merge_slivers(cells);
    Ok(finish::finish(cells, options.coplanar, options.dangling, job))
}

/// Exact shapes go in as they are. If there is anything to heal, the model is arranged from its rounded vertices.
fn exactly<const D: usize>(
    model: &Model<D>,
    tolerance: Option<f64>,
    options: &Options,
) -> Result<Finished<D>, Error> {
    let job = &options.job;
    let soup = heal::search(soup(model, tolerance, options)?, job)?;
    let is_clear = heal::is_clear(&soup, job);
    if !is_clear && tolerance.is_some() {
        return arrange(&model.rounded(), tolerance, options);
    }
    // Only the exact cells can tell what the default tolerance costs.
    let literal = cells(soup, options)?;
    let lost = if tolerance.is_none() { literal.true_slivers() } else { 0 };
    let mut cells = match is_clear && (lost > 0 || Degeneracies::of(&literal).is_none()) {
        true => finish::inherit_sources(literal),
        false => arrange(&model.rounded(), tolerance, options)?,
    };
    cells.report.lost = lost;
    Ok(cells)
}

/// The cells as they are, unless they have degeneracies that the imprint did not reach. Then, those of the model with
/// that imprinted too. It is so rare that the first soup is made again, and not kept.
fn second_look<const D: usize>(
    first: Finished<D>,
    model: &Model<D>,
    options: &Options,
) -> Result<Finished<D>, Error> {
    let Some(degeneracies) = Degeneracies::of(&first) else { return Ok(first) };
    let job = &options.job;
    let soup = soup(model, Some(first.report.tolerance()), options)?;
    let searched = heal::imprint(heal::search(soup, job)?, Look::Last(&degeneracies.suspects), job)?;
    if !degeneracies.may_be_untied_in(&searched.soup) {
        return Ok(first);
    }
    drop(first);
    cells(searched, options)
}

fn geometry<const D: usize>(model: &Model<D>, options: &Options) -> Result<Arc<Geometry<D>>, Error> {
    let (model, holes) = prepared(model, options)?;
    let mut finished = whole(&model, options)?;
    finished.report.closed_holes = holes;
    Ok(Geometry::of(finished, model, options, Rooms::Sought))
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
    if !matches!(options.tolerance, Tolerance::Automatic) {
        return arrange(model, options.tolerance.first(model), options);
    }
    let first = at_its_precision(model, &|tolerance| arrange(model, tolerance, options))?;
    let trial = |model: &Model<D>, tolerance: f64, _| arrange(model, Some(tolerance), options);
    Ok(improved(&first, model, (&trial, Scope::Whole), Rooms::Sought).unwrap_or(first))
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
    better_tolerance(geometry, &geometry.model, geometry.coplanar, geometry.rooms?)
}

/// One that does some good, as far as a trial shows that costs less than the cells did.
pub(crate) fn better_tolerance<const D: usize>(
    given: &Finished<D>,
    model: &Model<D>,
    coplanar: Coplanar,
    rooms: Rooms,
) -> Option<f64> {
    let trial = |model: &Model<D>, tolerance: f64, capacity: usize| {
        let (joins_faces, job) = (coplanar == Coplanar::Merged, Job { capacity, ..Job::default() });
        arrange(model, Some(tolerance), &Options { joins_faces, job, ..Options::new() })
    };
    let better =
        (!model.has_whole_hyperplanes()).then(|| improved(given, model, (&trial, Scope::Affordable), rooms));
    better.flatten().map(|better| better.report.tolerance())
}

fn has_crowded_fans<const D: usize>(geometry: &Geometry<D>) -> bool {
    let Geometry { model, coplanar, .. } = geometry;
    let many = (CLOSE_PAIRS_A_PIECE * geometry.provenance.input_count()).max(MANY_PAIRS);
    D == 3
        && *coplanar == Coplanar::Apart
        && !model.has_exact_facets()
        && geometry.report.diagnostics.close_pairs > many
        && soup(model, Some(geometry.report.tolerance()), &Options::new()).is_ok_and(|soup| {
            let facet = |place: &usize| soup.metadata.origins[*place].1.facet;
            faces(&soup, model)
                .iter()
                .any(|face| face.chunk_by(|a, b| facet(a) == facet(b)).count() >= LARGE_FACE)
        })
}
