//! The constructor: from a model to its arrangement, one named step a line.

use std::sync::Arc;

use super::advice::{automatic, improved};
use super::geometry::Geometry;
use super::options::{Options, Tolerance};
use super::space::Arrangement;
use crate::algebra::{ChainComplex, Ring};
use crate::bulk::precompiled;
use crate::finish::{Finished, Knots};
use crate::model::{Error, Model};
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
        // Only this last step depends on the ring.
        options.job.begin("assemble");
        Ok(Self { complex: ChainComplex::from_uses(geometry.count(0), &geometry.levels), geometry })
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
fn arrange<const D: usize>(
    model: &Model<D>,
    tolerance: Option<f64>,
    options: &Options,
) -> Result<Finished<D>, Error> {
    let job = &options.job;
    let vertices = heal::weld(model, tolerance, job)?;
    let soup = split(model, vertices)?;
    let soup = heal::search(soup, job)?;
    let soup = heal::imprint(soup, &[], job)?;
    let cells = engine::arrange(soup, job)?;
    let cells = finish::measure(cells, job)?;
    let cells = finish::merge_slivers(cells);
    let cells = finish::dissolve_seams(cells, job);
    let cells = finish::regularize(cells, options.dangling, job);
    let cells = second_look(cells, model, options)?;
    Ok(finish::inherit_sources(cells))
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
    let draft = finish::merge_slivers(finish::measure(engine::arrange(searched, job)?, job)?);
    Ok(finish::regularize(finish::dissolve_seams(draft, job), options.dangling, job))
}

/// The pipeline, at the tolerance that the options ask for.
fn geometry<const D: usize>(model: &Model<D>, options: &Options) -> Result<Arc<Geometry<D>>, Error> {
    let arrange = |tolerance| arrange(model, tolerance, options);
    let finished = match options.tolerance {
        Tolerance::RoundOff => arrange(None),
        Tolerance::Given(tolerance) => arrange(Some(tolerance)),
        Tolerance::Automatic => automatic(model, &arrange),
    };
    let geometry = Geometry::new(finished?, model.clone());
    if let Tolerance::Automatic = options.tolerance {
        geometry.advice.get_or_compute(|| None);
    }
    Ok(Arc::new(geometry))
}

fn advice<const D: usize>(geometry: &Geometry<D>) -> Option<f64> {
    let arrange = |tolerance| arrange(&geometry.model, tolerance, &Options::new());
    improved(geometry, &geometry.model, &arrange).map(|better| better.report.tolerance())
}
