//! Welding vertices that are within the tolerance of each other.

use crate::bulk::{Job, Marks, par};
use crate::exact::Kernel;
use crate::model::{Diagnostics, Error, MAX_ELEMENTS, Model, Numbered, SoupMetadata};
use crate::spatial::{Neighbours, distance};

/// The vertices of a model, once those within the tolerance of each other are one.
pub(crate) struct Welded<const D: usize> {
    /// The vertices of all the shapes, end to end.
    pub(crate) vertices: Numbered<D>,
    /// Where those of each shape start.
    pub(crate) first_vertices: Vec<usize>,
    pub(crate) metadata: SoupMetadata,
}

/// Welds within a tolerance, or else within round-off.
pub(crate) fn weld<const D: usize>(
    model: &Model<D>,
    tolerance: Option<f64>,
    job: &Job,
) -> Result<Welded<D>, Error> {
    job.begin("split");
    let shapes = model.shapes();
    let first_vertices = par::offsets(shapes.iter().map(|shape| shape.vertices().len()));
    let first_facets = par::offsets(shapes.iter().map(|shape| shape.facet_count()));
    let corners = shapes.iter().map(|shape| shape.facets.corners().len()).sum();
    if first_vertices[shapes.len()].max(first_facets[shapes.len()]).max(corners) >= MAX_ELEMENTS {
        return Err(Error::TooLarge("vertices or facets"));
    }
    let mut vertices = number(model, &first_vertices)?;
    let cover = |kernel: &mut Kernel<D>| {
        shapes.iter().filter(|shape| shape.exact.is_some()).for_each(|shape| kernel.cover(shape.vertices()))
    };
    cover(&mut vertices.kernel);
    let tolerance = tolerance.unwrap_or(vertices.kernel.round_off());
    if !(tolerance.is_finite() && tolerance >= 0.0) {
        return Err(Error::Tolerance(tolerance));
    }

    let (mut vertices, diagnostics) = weld_points(vertices, tolerance);
    cover(&mut vertices.kernel);
    Ok(Welded { vertices, first_vertices, metadata: SoupMetadata::new(first_facets, tolerance, diagnostics) })
}

/// Makes one of the vertices that are within the tolerance of each other, and counts those that moved.
pub(crate) fn weld_points<const D: usize>(
    mut vertices: Numbered<D>,
    tolerance: f64,
) -> (Numbered<D>, Diagnostics) {
    let moves = moves(vertices.kernel.vertices(), tolerance);
    let mut diagnostics = Diagnostics { welded: moves.len(), ..Diagnostics::default() };
    if !moves.is_empty() {
        let mut places = vertices.kernel.vertices().to_vec();
        diagnostics.widest_gap =
            moves.iter().map(|&(from, to)| distance(&places[from], &places[to])).fold(0.0, f64::max);
        moves.iter().for_each(|&(from, to)| places[from] = places[to]);
        vertices = vertices.moved(&places);
    }
    (vertices, diagnostics)
}

/// The vertices that plain facets use.
fn number<const D: usize>(model: &Model<D>, first_vertices: &[usize]) -> Result<Numbered<D>, Error> {
    let count = first_vertices[model.shapes().len()];
    let mut vertices = par::filled(count, [0.0; D]);
    let used = Marks::new(count);
    for (operand, (shape, &first)) in model.shapes().iter().zip(first_vertices).enumerate() {
        shape.check_coordinates().map_err(|error| error.within(operand))?;
        if shape.exact.is_none() {
            par::each(shape.facets.corners().len(), |i| {
                used.mark(first + shape.facets.corners()[i] as usize)
            });
        } else {
            let plain = (0..shape.facet_count()).filter(|&facet| !shape.is_exact(facet));
            plain
                .flat_map(|facet| shape.facets.parts(facet))
                .flatten()
                .for_each(|&vertex| used.mark(first + vertex as usize));
        }
        vertices[first..][..shape.vertices().len()].copy_from_slice(shape.vertices());
    }
    Ok(Numbered::new(&vertices, used.subset().indices()))
}

/// Whether any two of some points, in order along the first axis, are within the tolerance of each other.
pub(super) fn has_twins<const D: usize>(points: &[[f64; D]], tolerance: f64) -> bool {
    !moves(points, tolerance).is_empty()
}

/// Each vertex that is to move, with the one that it moves on to. `vertices` are sorted and distinct.
///
/// In order, each vertex that has not moved takes all the others within the tolerance that have not.
/// So none moves further than the tolerance, however long a chain of near neighbours is.
fn moves<const D: usize>(vertices: &[[f64; D]], tolerance: f64) -> Vec<(usize, usize)> {
    let suspects = suspects(vertices, tolerance);
    let neighbours = Neighbours::new(suspects.iter().map(|&vertex| vertices[vertex]).collect(), tolerance);
    let mut has_moved = vec![false; suspects.len()];
    let mut moves = Vec::new();
    for centre in 0..suspects.len() {
        if !has_moved[centre] {
            let taken =
                neighbours.of(centre).filter(|&(other, _)| !std::mem::replace(&mut has_moved[other], true));
            moves.extend(taken.map(|(other, _)| (suspects[other], suspects[centre])));
        }
    }
    moves
}

/// The vertices that no gap along an axis parts from all the others, ascending. Mostly there are none.
fn suspects<const D: usize>(vertices: &[[f64; D]], tolerance: f64) -> Vec<usize> {
    fn sift<const D: usize>(
        vertices: &[[f64; D]],
        tolerance: f64,
        run: &mut [usize],
        axis: usize,
        kept: &mut Vec<usize>,
    ) {
        if axis == D {
            return kept.extend_from_slice(run);
        }
        run.sort_unstable_by(|&a, &b| vertices[a][axis].total_cmp(&vertices[b][axis]));
        for run in run
            .chunk_by_mut(|&a, &b| vertices[b][axis] - vertices[a][axis] < tolerance)
            .filter(|run| run.len() > 1)
        {
            sift(vertices, tolerance, run, axis + 1, kept);
        }
    }
    let follows = |i: usize| 0 < i && i < vertices.len() && vertices[i][0] - vertices[i - 1][0] < tolerance;
    let mut suspects = par::concat(par::chunks(vertices.len(), par::grain(vertices.len()), |range| {
        let mut kept = Vec::new();
        let mut run = Vec::new();
        for first in range.filter(|&i| follows(i + 1) && !follows(i)) {
            run.clear();
            run.extend([first].into_iter().chain((first + 1..).take_while(|&i| follows(i))));
            sift(vertices, tolerance, &mut run, 1, &mut kept);
        }
        kept
    }));
    suspects.sort_unstable();
    suspects
}
