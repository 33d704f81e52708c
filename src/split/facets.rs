//! From a model to a soup, facet by facet.

use std::ops::{Range, RangeInclusive};

use super::{polygon, polytope};
use crate::bulk::{Lists, par, warm};
use crate::exact::VertexId;
use crate::heal::Welded;
use crate::model::{Diagnostics, Error, Model, Origin, RawPieces, Sink, Soup, SoupMetadata};

/// The vertices of so many facets are fetched together.
const AHEAD: usize = 128;

/// So many segments or polygons repay a task, and still fit the cache.
const POLYGONS_A_TASK: RangeInclusive<usize> = 64..=2048;

/// Above three dimensions each facet takes a convex hull, and so far longer.
const HULLS_A_TASK: usize = 8;

pub(crate) fn split<const D: usize>(model: &Model<D>, welded: Welded<D>) -> Result<Soup<D>, Error> {
    let facets = welded.metadata.first_facets[model.shapes().len()];
    let grain = match D {
        ..=3 => (facets / par::TASKS).clamp(*POLYGONS_A_TASK.start(), *POLYGONS_A_TASK.end()),
        _ => HULLS_A_TASK,
    };
    let batches = par::chunks(facets, grain, |facets| split_batch(model, &welded, facets));
    let (batches, counts): (Vec<_>, Vec<_>) = batches.into_iter().collect::<Result<_, Error>>()?;
    let Welded { vertices, mut metadata, .. } = welded;
    let sum = |field: fn(&Diagnostics) -> usize| counts.iter().map(field).sum();
    metadata.diagnostics = Diagnostics {
        empty: sum(|diagnostics| diagnostics.empty),
        bent: sum(|diagnostics| diagnostics.bent),
        tangled: sum(|diagnostics| diagnostics.tangled),
        seamed: sum(|diagnostics| diagnostics.seamed),
        collapsed: sum(|diagnostics| diagnostics.collapsed),
        ..metadata.diagnostics
    };
    let firsts = metadata.first_facets.clone();
    let exact =
        model.shapes().iter().zip(firsts).filter_map(|(shape, first)| Some((first, shape.exact.as_deref()?)));
    Soup::new(vertices.kernel, batches, &Vec::from_iter(exact), metadata)
}

fn split_batch<const D: usize>(
    model: &Model<D>,
    welded: &Welded<D>,
    facets: Range<usize>,
) -> Result<(RawPieces<D>, Diagnostics), Error> {
    let Welded { vertices, first_vertices, metadata: SoupMetadata { first_facets, tolerance, .. } } = welded;
    let kernel = &vertices.kernel;
    let mut pieces = RawPieces::with_capacity(facets.len());
    let mut diagnostics = Diagnostics::default();
    let mut parts = Lists::default();
    for facet in facets {
        let operand = first_facets.partition_point(|&first| first <= facet) - 1;
        let shape = &model.shapes()[operand];
        let local = facet - first_facets[operand];
        let id = |&vertex: &u32| vertices.id(first_vertices[operand] + vertex as usize);
        if let Some(exact) = shape.exact.as_ref().filter(|exact| exact.has_facet[local]) {
            let parts = exact.parts_of(local..local + 1).len();
            diagnostics.empty += usize::from(parts == 0);
            diagnostics.seamed += usize::from(parts > 1);
            continue;
        } else if local % AHEAD == 0 && shape.exact.is_none() {
            let corners =
                shape.facets.corners_of(local..local + AHEAD).iter().map(|vertex| kernel.vertex(id(vertex)));
            warm(corners.map(|at| at[0].to_bits() ^ at[D - 1].to_bits()));
        }
        parts.clear();
        for part in shape.facets.parts(local) {
            parts.push_with(|corners| part.iter().for_each(|vertex| corners.push(id(vertex))));
        }
        let origin = Origin { facet: facet as u32, ..Origin::default() };
        let sink = Sink { kernel, pieces: &mut pieces, origin };
        let were_empty = diagnostics.empty;
        split_facet(&parts, local, *tolerance, sink, &mut diagnostics)
            .map_err(|error| error.within(operand))?;
        if diagnostics.empty > were_empty {
            let has_moved = |vertex: &u32| shape.vertices()[*vertex as usize] != *kernel.vertex(id(vertex));
            diagnostics.collapsed += usize::from(shape.facets.parts(local).flatten().any(has_moved));
        }
    }
    Ok((pieces, diagnostics))
}

fn split_facet<const D: usize>(
    parts: &Lists<VertexId>,
    facet: usize,
    tolerance: f64,
    mut sink: Sink<'_, D>,
    diagnostics: &mut Diagnostics,
) -> Result<(), Error> {
    let before = sink.pieces.origins.len();
    match parts.items() {
        corners if corners.len() < D => {}
        corners if corners.len() == D && parts.len() == 1 => sink.simplex(corners),
        _ if const { D == 3 } => {
            if polygon::split(parts, tolerance, &mut sink) {
                diagnostics.tangled += 1;
                sink.pieces.origins[before..].iter_mut().for_each(|origin| origin.is_tangled = true);
            }
        }
        _ if const { D > 3 } => polytope::split(parts, facet, tolerance, &mut sink)?,
        _ => unreachable!("a facet in the plane is one segment"),
    }
    match sink.pieces.origins.len() - before {
        0 => diagnostics.empty += 1,
        1 => {}
        _ if sink.origin.patch > 0 => diagnostics.bent += 1,
        _ => diagnostics.seamed += 1,
    }
    Ok(())
}
