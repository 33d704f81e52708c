//! From a model to distinct convex pieces over an exact kernel.

use super::facets::MAX_ELEMENTS;
use super::pieces::{Origin, RawPieces, Sink};
use super::weld::Welded;
use super::{Error, Model, polygon, polytope};
use crate::bulk::{Lists, Marks, par};
use crate::exact::{Kernel, Plane, Span, VertexId, steepest_axis};

/// How many input facets were other than plain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Census {
    /// Of no size, and left out.
    pub(crate) empty: usize,
    /// Not flat to within the tolerance, and so left as triangles.
    pub(crate) bent: usize,
    /// With an outline that crosses itself.
    pub(crate) tangled: usize,
    /// Flat, and split along seams.
    pub(crate) seamed: usize,
}

/// A model as the arrangement routine takes it.
///
/// Piece `i` lies in `Plane::new(i)`, which faces canonically. Above three dimensions, the walls
/// follow the supports among the kernel's planes, piece by piece.
pub(crate) struct Split<const D: usize> {
    pub(crate) kernel: Kernel<D>,
    /// Up to three dimensions, wall `j` of a piece passes through its corners from `j` on.
    pub(crate) corners: Lists<VertexId>,
    /// Above three dimensions: for each piece, the corners on each of its walls.
    pub(crate) ridges: Vec<Vec<Vec<VertexId>>>,
    /// Each piece, once for each facet that has it.
    pub(crate) origins: Vec<(u32, Origin)>,
    /// The number of each operand's first facet, and of all the facets at the end.
    pub(crate) first_facets: Vec<usize>,
    pub(crate) tolerance: f64,
    pub(crate) census: Census,
}

impl<const D: usize> Split<D> {
    pub(crate) fn new(model: &Model<D>, tolerance: Option<f64>) -> Result<Self, Error> {
        let shapes = model.shapes();
        let first_vertices = par::offsets(shapes.iter().map(|shape| shape.vertices().len()));
        let first_facets = par::offsets(shapes.iter().map(|shape| shape.facet_count()));
        let (facets, corners) =
            (first_facets[shapes.len()], shapes.iter().map(|s| s.facets.corners().len()).sum());
        if first_vertices[shapes.len()].max(facets).max(corners) >= MAX_ELEMENTS {
            return Err(Error::TooLarge("vertices or facets"));
        }
        let welded = weld(model, &first_vertices)?;
        let tolerance = tolerance.unwrap_or(welded.kernel.round_off());
        if !(tolerance.is_finite() && tolerance >= 0.0) {
            return Err(Error::Tolerance(tolerance));
        }

        let batches = par::chunks(facets, if D <= 3 { (facets / 64).clamp(64, 2048) } else { 8 }, |range| {
            let (mut pieces, mut census, mut parts) =
                (RawPieces::default(), Census::default(), Lists::default());
            for facet in range {
                let operand = first_facets.partition_point(|&first| first <= facet) - 1;
                let (local, first_vertex) = (facet - first_facets[operand], first_vertices[operand]);
                parts.clear();
                for part in shapes[operand].facets.parts(local) {
                    parts.push(part.iter().map(|&vertex| welded.id(first_vertex + vertex as usize)));
                }
                let origin = Origin { facet: facet as u32, patch: 0, reversed: false };
                let sink = Sink { kernel: &welded.kernel, pieces: &mut pieces, origin };
                split_facet(&parts, local, tolerance, sink, &mut census).map_err(|e| e.within(operand))?;
            }
            Ok((pieces, census))
        });
        let (batches, counts): (Vec<_>, Vec<_>) = batches.into_iter().collect::<Result<_, Error>>()?;
        let sum = |field: fn(&Census) -> usize| counts.iter().map(field).sum();
        let census = Census {
            empty: sum(|c| c.empty),
            bent: sum(|c| c.bent),
            tangled: sum(|c| c.tangled),
            seamed: sum(|c| c.seamed),
        };
        let (kernel, corners, ridges, origins) = distinct(welded.kernel, batches)?;
        Ok(Self { kernel, corners, ridges, origins, first_facets, tolerance, census })
    }
}

fn weld<const D: usize>(model: &Model<D>, first_vertices: &[usize]) -> Result<Welded<D>, Error> {
    let count = first_vertices[model.shapes().len()];
    let (mut vertices, used) = (par::filled(count, [0.0; D]), Marks::new(count));
    for (operand, (shape, &first)) in model.shapes().iter().zip(first_vertices).enumerate() {
        shape.check_coordinates().map_err(|error| error.within(operand))?;
        par::each(shape.facets.corners().len(), |i| used.mark(first + shape.facets.corners()[i] as usize));
        vertices[first..][..shape.vertices().len()].copy_from_slice(shape.vertices());
    }
    Ok(Welded::new(&vertices, used.subset().members()))
}

fn split_facet<const D: usize>(
    parts: &Lists<VertexId>,
    facet: usize,
    tolerance: f64,
    mut sink: Sink<'_, D>,
    census: &mut Census,
) -> Result<(), Error> {
    let before = sink.pieces.origins.len();
    match parts.items() {
        corners if corners.len() < D => {}
        corners if corners.len() == D && parts.len() == 1 => sink.simplex(corners),
        _ if D == 3 => census.tangled += usize::from(polygon::split(parts, tolerance, &mut sink)),
        _ => polytope::split(parts, facet, tolerance, &mut sink)?,
    }
    match sink.pieces.origins.len() - before {
        0 => census.empty += 1,
        1 => {}
        _ if sink.origin.patch > 0 => census.bent += 1,
        _ => census.seamed += 1,
    }
    Ok(())
}

type Distinct<const D: usize> = (Kernel<D>, Lists<VertexId>, Vec<Vec<Vec<VertexId>>>, Vec<(u32, Origin)>);

/// Keeps one of each set of equal pieces, and gives the kernel their hyperplanes.
fn distinct<const D: usize>(kernel: Kernel<D>, batches: Vec<RawPieces<D>>) -> Result<Distinct<D>, Error> {
    let (mut corners, mut normals, mut origins, mut hulls) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for batch in batches {
        corners.push(batch.corners);
        normals.push(batch.normals);
        origins.push(batch.origins);
        hulls.extend(batch.hulls);
    }
    let mut corners = Lists::concat(corners);
    let equal = corners.distinct(kernel.vertex_count(), |vertex| vertex.0);
    corners = corners.pick(&equal.firsts);
    let (mut normals, origins) = (par::concat(normals), par::concat(origins));
    normals = par::map(equal.len(), |piece| normals[equal.firsts[piece] as usize]);
    let origins = par::map(origins.len(), |i| (equal.of[i], origins[i]));

    let hulls = equal.firsts.iter().map_while(|&first| hulls.get(first as usize).cloned());
    let (supports, ridges): (Vec<_>, Vec<_>) = hulls.unzip();
    let walls = ridges.iter().zip(&normals).flat_map(|(ridges, normal)| {
        let bases = ridges.iter().map(|ridge| kernel.affine_basis(ridge, None));
        bases.map(|basis| Span::wall(|i| basis[i], steepest_axis(normal)))
    });
    let outlines =
        if D <= 3 { corners.clone() } else { supports.into_iter().chain(walls).map(Span::outline).collect() };
    if outlines.len() > Plane::MAX_COUNT {
        return Err(Error::TooLarge("convex pieces"));
    }
    Ok((kernel.with_planes(outlines, normals), corners, ridges, origins))
}
