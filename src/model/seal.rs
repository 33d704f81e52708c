//! Closing near misses, by changing the input to the exact engine.
//!
//! In the plane, a segment is bent through each vertex that nearly touches it. In space, an edge that
//! runs close along a facet is sheathed in a thin closed tube. Where two surfaces nearly meet, the gap
//! between them is bounded by such edges, so the tubes shut it in whichever way it opens. The gap and
//! the insides of the tubes are then slivers, and are merged away. An edge that is close at one place
//! only, such as its tip, gets a bead there: a tube of almost no length.

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::Vector3;

use super::pieces::{Origin, RawPieces, Sink};
use super::weld::Welded;
use super::{Model, Neighbours, distance};
use crate::exact::{Kernel, VertexId};

/// An edge of a piece, with its lesser end first, that misses another piece by less than the tolerance.
pub(crate) type NearMiss = ([VertexId; 2], Missed);

/// What an edge misses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Missed {
    /// In the plane, this vertex.
    Vertex(VertexId),
    /// In space, a piece that it runs along.
    Along,
    /// In space, a piece with this corner, at one place: the bits of the `f64` share of the way along the edge.
    At { share: u64, corner: VertexId },
}

/// A closed surface round an edge, or round one place on it.
pub(super) struct Tube<const D: usize> {
    /// The first input facet that has the edge.
    facet: u32,
    pub(super) corners: [[f64; D]; 6],
}

/// The point that is a share of the way along an edge.
pub(crate) fn place<const D: usize>(kernel: &Kernel<D>, edge: [VertexId; 2], share: f64) -> [f64; D] {
    let [a, b] = edge.map(|end| kernel.vertex(end));
    std::array::from_fn(|axis| a[axis] + share * (b[axis] - a[axis]))
}

/// Bending a segment can make new near misses, so in the plane it is repeated, up to this many times.
pub(crate) const SEALING_ROUNDS: usize = 3;

/// The sides and the ends of a tube, over the corners that [`tube`] gives.
const TUBE_FACES: [&[usize]; 5] = [&[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5], &[0, 2, 1], &[3, 4, 5]];

/// No cell within a tube is thicker than this many times its least radius.
pub(crate) const TUBE_THICKNESS: f64 = 1.5;

/// Near misses within this many radii of each other are one, and get one bead.
pub(crate) const BEAD_SPACING: f64 = 8.0;

/// The vertices to put into each segment, in order along it.
pub(super) struct Imprints(BTreeMap<[VertexId; 2], Vec<VertexId>>);

impl Imprints {
    pub(super) fn new<const D: usize>(kernel: &Kernel<D>, misses: &[NearMiss]) -> Self {
        let mut imprints = BTreeMap::<_, Vec<_>>::new();
        for &(edge, missed) in misses {
            if let Missed::Vertex(vertex) = missed {
                imprints.entry(edge).or_default().push(vertex);
            }
        }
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

/// The tubes for some near misses, which are ascending. Edges that no input facet has are seams, and need none.
pub(super) fn tubes<const D: usize>(
    model: &Model<D>,
    (welded, first_vertices): (&Welded<D>, &[usize]),
    misses: &[NearMiss],
    radius: f64,
) -> Vec<Tube<D>> {
    let (kernel, mut facets) = (&welded.kernel, BTreeMap::new());
    let shapes = model.shapes().iter().zip(first_vertices).filter(|_| D == 3 && !misses.is_empty());
    for (facet, (shape, first, local)) in
        (0..).zip(shapes.flat_map(|(shape, first)| (0..shape.facet_count()).map(move |i| (shape, first, i))))
    {
        for ring in shape.facets.parts(local) {
            let ends = |i: usize| [i, (i + 1) % ring.len()].map(|end| welded.id(first + ring[end] as usize));
            let missed = (0..ring.len())
                .map(ends)
                .map(|[a, b]| [a.min(b), a.max(b)])
                .filter(|edge| misses.binary_search_by_key(edge, |miss| miss.0).is_ok());
            missed.for_each(|edge| _ = facets.entry(edge).or_insert(facet));
        }
    }
    let misses =
        Vec::from_iter(misses.iter().filter_map(|&(edge, missed)| Some((edge, missed, *facets.get(&edge)?))));
    let sheathed = || misses.iter().filter(|(_, missed, _)| *missed == Missed::Along);
    let mut tubes =
        Vec::from_iter(sheathed().map(|&(edge, _, facet)| Tube {
            facet,
            corners: prism(edge.map(|end| kernel.vertex(end)), radius),
        }));

    // The ends of those tubes go first, and stand in for the beads near them.
    let edges = BTreeSet::from_iter(sheathed().map(|miss| miss.0));
    let ends = edges.iter().flatten().map(|&end| (*kernel.vertex(end), None));
    let beads =
        misses.iter().filter(|miss| !edges.contains(&miss.0)).filter_map(
            |&(edge, missed, facet)| match missed {
                Missed::At { share, .. } => Some((place(kernel, edge, f64::from_bits(share)), Some(facet))),
                _ => None,
            },
        );
    let (places, facets): (Vec<_>, Vec<_>) = ends.chain(beads).unzip();
    let (neighbours, mut is_served) =
        (Neighbours::new(places.clone(), BEAD_SPACING * radius), vec![false; places.len()]);
    for (i, (at, facet)) in places.into_iter().zip(facets).enumerate() {
        if facet.is_none() || !is_served[i] {
            neighbours.of(i).for_each(|(other, _)| is_served[other] = true);
            let beside = at.map(|x| x + 0.1 * radius);
            tubes.extend(facet.map(|facet| Tube { facet, corners: prism([&at, &beside], radius) }));
        }
    }
    tubes
}

/// The corners of a triangular prism that holds all that is within `radius` of an edge in space.
fn prism<const D: usize>(ends: [&[f64; D]; 2], radius: f64) -> [[f64; D]; 6] {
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
    tubes: &[Tube<D>],
    corners: &[VertexId],
) -> RawPieces<D> {
    let mut sheaths = RawPieces::default();
    for (&Tube { facet, .. }, corners) in tubes.iter().zip(corners.chunks(6)) {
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
