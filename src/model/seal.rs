//! Closing near misses, by changing the input to the exact engine.
//!
//! In the plane, a segment is bent through each vertex that nearly touches it. In space, an edge that
//! runs close along a facet is sheathed in a thin closed tube. Where two surfaces nearly meet, the gap
//! between them is bounded by such edges, so the tubes shut it in whichever way it opens. The gap and
//! the insides of the tubes are then slivers, and are merged away.

use std::collections::BTreeMap;

use nalgebra::Vector3;

use super::pieces::{Origin, RawPieces, Sink};
use super::weld::Welded;
use super::{Model, distance};
use crate::exact::{Kernel, VertexId};

/// An edge of a piece, with its lesser end first, that misses another piece by less than the
/// tolerance. In the plane, the vertex that it misses is known.
pub(crate) type NearMiss = ([VertexId; 2], Option<VertexId>);

/// Bending a segment can make new near misses, so in the plane it is repeated, up to this many times.
pub(crate) const SEALING_ROUNDS: usize = 3;

/// The sides and the ends of a tube, over the corners that [`tube`] gives.
const TUBE_FACES: [&[usize]; 5] = [&[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5], &[0, 2, 1], &[3, 4, 5]];

/// No cell within a tube is thicker than this many times its least radius.
pub(crate) const TUBE_THICKNESS: f64 = 1.5;

/// The vertices to put into each segment, in order along it.
pub(super) struct Imprints(BTreeMap<[VertexId; 2], Vec<VertexId>>);

impl Imprints {
    pub(super) fn new<const D: usize>(kernel: &Kernel<D>, misses: &[NearMiss]) -> Self {
        let mut imprints = BTreeMap::<_, Vec<_>>::new();
        misses
            .iter()
            .filter_map(|&(edge, vertex)| Some((edge, vertex?)))
            .for_each(|(edge, vertex)| imprints.entry(edge).or_default().push(vertex));
        for ([start, _], vertices) in &mut imprints {
            let along = |&vertex: &VertexId| distance(kernel.vertex(*start), kernel.vertex(vertex));
            vertices.sort_by(|a, b| along(a).total_cmp(&along(b)));
        }
        Self(imprints)
    }

    /// Calls `visit` on the parts of a segment, which may in turn have been bent, `depth` times at most.
    pub(super) fn parts(&self, [a, b]: [VertexId; 2], depth: usize, visit: &mut impl FnMut([VertexId; 2])) {
        let Some(stops) = self.0.get(&[a.min(b), a.max(b)]).filter(|_| depth > 0) else {
            return visit([a, b]);
        };
        let mut stops = [&[a.min(b)], &stops[..], &[a.max(b)]].concat();
        if b < a {
            stops.reverse();
        }
        stops.windows(2).for_each(|part| self.parts([part[0], part[1]], depth - 1, visit));
    }
}

/// The edges of input facets among some near misses, each with the first facet that has it. The
/// others are seams, and need no seal.
pub(super) fn sheathed_edges<const D: usize>(
    model: &Model<D>,
    welded: &Welded<D>,
    first_vertices: &[usize],
    misses: &[NearMiss],
) -> BTreeMap<[VertexId; 2], u32> {
    let mut edges = BTreeMap::new();
    let shapes = model.shapes().iter().zip(first_vertices).filter(|_| D == 3 && !misses.is_empty());
    for (facet, (shape, first, local)) in
        (0..).zip(shapes.flat_map(|(shape, first)| (0..shape.facet_count()).map(move |i| (shape, first, i))))
    {
        for ring in shape.facets.parts(local) {
            let ends = |i: usize| [i, (i + 1) % ring.len()].map(|end| welded.id(first + ring[end] as usize));
            let missed = (0..ring.len())
                .map(ends)
                .map(|[a, b]| [a.min(b), a.max(b)])
                .filter(|&edge| misses.binary_search(&(edge, None)).is_ok());
            missed.for_each(|edge| _ = edges.entry(edge).or_insert(facet));
        }
    }
    edges
}

/// The corners of a triangular prism that holds all that is within `radius` of an edge in space.
pub(super) fn tube<const D: usize>(ends: [&[f64; D]; 2], radius: f64) -> [[f64; D]; 6] {
    let [a, b] = ends.map(|end| Vector3::from_fn(|axis, _| end[axis % D]));
    let along = (b - a) / distance(ends[0], ends[1]);
    let across = along.cross(&Vector3::ith(along.iamin(), 1.0)).normalize();
    // Tubes round nearly the same edge should cross plainly, so each has its own twist and width.
    let bits = ends
        .into_iter()
        .flatten()
        .fold(0u64, |bits, x| (bits.rotate_left(17) ^ x.to_bits()).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let luck = (bits >> 40) as f64 / f64::from(1 << 24);
    let radius = radius * (1.05 + 0.2 * luck);
    std::array::from_fn(|i| {
        let (sin, cos) = (std::f64::consts::TAU * (i as f64 / 3.0 + 7.0 * luck)).sin_cos();
        let end = if i < 3 { a - along * radius } else { b + along * radius };
        let corner = end + (across * cos + along.cross(&across) * sin) * (2.0 * radius);
        std::array::from_fn(|axis| corner[axis % 3])
    })
}

/// The triangles of the tubes round some edges, which have six corners each.
pub(super) fn tube_pieces<const D: usize>(
    kernel: &Kernel<D>,
    tubes: &BTreeMap<[VertexId; 2], u32>,
    corners: &[VertexId],
) -> RawPieces<D> {
    let mut sheaths = RawPieces::default();
    for (&facet, corners) in tubes.values().zip(corners.chunks(6)) {
        for face in TUBE_FACES {
            // The patches of tubes count down, so that they never meet those of their facets.
            let origin = Origin {
                facet,
                patch: u32::MAX - 1 - sheaths.origins.len() as u32,
                reversed: false,
                is_tube: true,
            };
            for edge in face[1..].windows(2) {
                Sink { kernel, pieces: &mut sheaths, origin }
                    .simplex(&[face[0], edge[0], edge[1]].map(|i| corners[i]));
            }
        }
    }
    sheaths
}
