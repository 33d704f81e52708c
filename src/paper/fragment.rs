//! Fragmenting one facet.

use super::lar::Lar;
use crate::bulk::{Job, precompiled};
use crate::exact::round_off;
use crate::model::{Error, Facets, Model, Operand, Shape};
use crate::spatial::Bounds;
use crate::split::split;
use crate::{engine, finish, heal};

/// The cells into which the rest of a model cuts one facet of an operand, up to dimension `D - 1`.
///
/// The facet is arranged with those whose boxes meet its own, the paper's `I(σ)`, at the default tolerance.
///
/// # Errors
/// If there is no such operand or facet, or as [`Arrangement::new`](crate::Arrangement::new).
pub fn fragment<const D: usize>(model: &Model<D>, operand: Operand, facet: usize) -> Result<Lar<D>, Error> {
    precompiled!(fragments as fn(&Model<D>, Operand, usize) -> Result<Lar<D>, Error>)(model, operand, facet)
}

fn fragments<const D: usize>(model: &Model<D>, operand: Operand, facet: usize) -> Result<Lar<D>, Error> {
    let model = &model.boxed(0.0)?;
    let own = model.shapes().get(operand.index()).ok_or(Error::NoSuchOperand(operand))?;
    if facet >= own.facet_count() {
        return Err(Error::Argument("there is no such facet").within(operand.index()));
    }
    let coordinates = model.shapes().iter().flat_map(|shape| shape.vertices().as_flattened());
    let tolerance = round_off(coordinates.fold(0.0, |largest, x| x.abs().max(largest)));
    let bounds = |shape: &Shape<D>, facet: usize| {
        Bounds::around(shape.facets.parts(facet).flatten().map(|&vertex| shape.vertices()[vertex as usize]))
    };
    let sigma = bounds(own, facet);
    // The others stay, with no vertices, so that an error has the numbers of the model.
    let near = |shape: &Shape<D>| {
        let mut facets = Facets::default();
        for other in 0..shape.facet_count() {
            let Bounds { low, high } = bounds(shape, other);
            let meets = (0..D).all(|axis| {
                low[axis] <= sigma.high[axis] + tolerance && sigma.low[axis] <= high[axis] + tolerance
            });
            facets.push_parts(
                shape
                    .facets
                    .parts(other)
                    .map(|part| part.iter().filter(move |_| meets).map(|&vertex| vertex as usize)),
            );
        }
        Shape::unchecked(shape.vertices().to_vec(), facets)
    };
    let model: Model<D> = model.shapes().iter().map(near).collect();
    let input = model.shapes()[..operand.index()].iter().map(Shape::facet_count).sum::<usize>() + facet;

    let job = &Job::default();
    let soup = split(&model, heal::weld(&model, Some(tolerance), job)?)?;
    let soup = heal::imprint(heal::search(soup, job)?, heal::Look::Last(&[]), job)?;
    let cells = finish::dissolve_seams(finish::measure(engine::arrange(soup, job)?, job)?, job);
    let (vertices, levels) = cells.fragments_of(input as u32);
    Ok(Lar::of(vertices, levels))
}
