//! From a model to distinct convex pieces over an exact kernel.

use super::facets::MAX_ELEMENTS;
use super::pieces::{Origin, RawPieces, Sink, distinct};
use super::weld::Welded;
use super::{Error, Model, polygon, polytope};
use crate::bulk::{Lists, Marks, Subset, par, warm};
use crate::exact::{Kernel, Point, PointId, VertexId};
use crate::spatial::Hulls;

/// The vertices of so many facets are fetched together.
const AHEAD: usize = 128;

/// How many input facets were other than plain.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Census {
    /// Of no size, and left out.
    pub(crate) empty: usize,
    /// Not flat to within the tolerance, and so left as triangles.
    pub(crate) bent: usize,
    /// With an outline that crosses itself.
    pub(crate) tangled: usize,
    /// Flat, and split along seams.
    pub(crate) seamed: usize,
    /// Left with no size by welding.
    pub(crate) collapsed: usize,
    /// Vertices that were moved on to others.
    pub(crate) welded: usize,
    /// Near misses that were imprinted.
    pub(crate) sealed: usize,
    /// The widest gap that either of those closed.
    pub(crate) widest_gap: f64,
    /// Facets, or pieces of concave ones, that imprinting would have crumpled.
    pub(crate) crowded: usize,
}

impl Census {
    /// Whether any flat facet is in pieces that are to be joined again.
    pub(crate) fn has_seams<const D: usize>(&self) -> bool {
        self.seamed > 0 || (D == 3 && self.sealed > 0)
    }
}

/// A model as the arrangement routine takes it.
///
/// Piece `i` lies in `Plane::new(i)`, which faces canonically. Above three dimensions, the walls
/// follow the supports among the kernel's planes, piece by piece.
pub(crate) struct Split<const D: usize> {
    pub(crate) kernel: Kernel<D>,
    /// The vertices of the kernel, under the same numbers.
    pub(crate) points: Vec<Point<D>>,
    /// Up to three dimensions, wall `j` of a piece passes through its corners from `j` on.
    pub(crate) corners: Lists<PointId>,
    /// Above three dimensions: for each piece, the corners on each of its walls.
    pub(crate) ridges: Vec<Vec<Vec<VertexId>>>,
    /// Each piece, once for each facet that has it. Until it is healed, they are in order of facet.
    pub(crate) origins: Vec<(u32, Origin)>,
    /// The number of each operand's first facet, and of all the facets at the end.
    pub(crate) first_facets: Vec<usize>,
    /// The vertices that healing has made, if it has been at work.
    pub(crate) added: Option<Subset>,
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

        let (welded, snapped, widest_gap) = welded.snapped(tolerance);

        let batches = par::chunks(facets, if D <= 3 { (facets / 256).clamp(64, 2048) } else { 8 }, |range| {
            let (mut pieces, mut census, mut parts) =
                (RawPieces::with_capacity(range.len()), Census::default(), Lists::default());
            for facet in range {
                let operand = first_facets.partition_point(|&first| first <= facet) - 1;
                let (local, first_vertex) = (facet - first_facets[operand], first_vertices[operand]);
                if local % AHEAD == 0 {
                    let corners = shapes[operand].facets.corners_of(local..local + AHEAD).iter();
                    let vertices = corners
                        .map(|&vertex| welded.kernel.vertex(welded.id(first_vertex + vertex as usize)));
                    warm(vertices.map(|at| at[0].to_bits() ^ at[D - 1].to_bits()));
                }
                parts.clear();
                for part in shapes[operand].facets.parts(local) {
                    parts.push(part.iter().map(|&vertex| welded.id(first_vertex + vertex as usize)));
                }
                let origin = Origin { facet: facet as u32, ..Origin::default() };
                let sink = Sink { kernel: &welded.kernel, pieces: &mut pieces, origin };
                let was_empty = census.empty;
                split_facet(&parts, local, tolerance, sink, &mut census).map_err(|e| e.within(operand))?;
                if census.empty > was_empty {
                    let corners = shapes[operand]
                        .facets
                        .parts(local)
                        .flatten()
                        .map(|&vertex| shapes[operand].vertices()[vertex as usize]);
                    let has_moved =
                        corners.zip(parts.items()).any(|(at, &id)| at != *welded.kernel.vertex(id));
                    census.collapsed += usize::from(has_moved);
                }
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
            collapsed: sum(|c| c.collapsed),
            welded: snapped,
            sealed: 0,
            crowded: 0,
            widest_gap,
        };
        Self::of_pieces(welded.kernel, batches, first_facets, tolerance, census)
    }

    pub(super) fn of_pieces(
        kernel: Kernel<D>,
        batches: Vec<RawPieces<D>>,
        first_facets: Vec<usize>,
        tolerance: f64,
        census: Census,
    ) -> Result<Self, Error> {
        let (kernel, corners, ridges, origins) = distinct(kernel, batches)?;
        let points = par::map(kernel.vertex_count(), |i| kernel.point(VertexId::new(i)));
        let corners = corners.map(|vertex| PointId(vertex.0));
        Ok(Self { kernel, points, corners, ridges, origins, first_facets, added: None, tolerance, census })
    }

    #[inline]
    pub(crate) fn hulls(&self) -> Hulls<'_, D> {
        Hulls { points: &self.points, corners: &self.corners }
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
        _ if D == 3 => {
            if polygon::split(parts, tolerance, &mut sink) {
                census.tangled += 1;
                sink.pieces.origins[before..].iter_mut().for_each(|origin| origin.is_tangled = true);
            }
        }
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
