//! Joining the pieces of each flat face of a closed operand, and splitting that afresh.
//!
//! CAD programs save a face as a fan. Where two of those overlap, each triangle of one would cut most of the other.

use super::polygon;
use crate::algebra::loops_of;
use crate::bulk::{Lists, Subset, UnionFind, ascending, par};
use crate::exact::{Hyperplane, Kernel, PieceId, Plane, VertexId};
use crate::model::{Adjacency, Error, Model, Origin, RawPieces, Sink, Soup, open_surfaces};
use crate::spatial::{Frame, Slab, Vector, net};

/// A needle lies within the tolerance of any hyperplane through it, and is not to join the faces on its two sides.
const LEAST_COSINE: f64 = 0.9;

/// Of two neighbours that are flat together, one is within so many tolerances of the hyperplane of the other.
const LEVERAGE: f64 = 16.0;

/// With fewer or plumper pieces for the same chains. A gentle curve is left as it is.
pub(crate) fn join_faces<const D: usize>(soup: Soup<D>, model: &Model<D>) -> Result<Soup<D>, Error> {
    if const { D != 3 } || model.has_exact_facets() {
        return Ok(soup);
    }
    let faces = faces(&soup, model);
    let joined = Subset::new(faces.len(), |first| faces[first].len() > 1);
    if joined.len() == 0 {
        return Ok(soup);
    }
    let grain = joined.len().div_ceil(par::TASKS);
    let fresh = par::map_by(joined.len(), grain, |i| split_afresh(&soup, &faces[joined.member(i)]));
    let Soup { kernel, mut metadata, .. } = soup;
    metadata.diagnostics.seamed += fresh.iter().flatten().filter(|face| face.origins.len() > 1).count();
    let batches = par::chunks(faces.len(), par::grain(faces.len()), |some| {
        let mut pieces = RawPieces::default();
        for first in some {
            match joined.contains(first).then(|| fresh[joined.rank(first) as usize].as_ref()).flatten() {
                Some(RawPieces { corners, normals, origins, .. }) => {
                    (0..origins.len()).for_each(|i| pieces.push(&corners[i], normals[i], origins[i]))
                }
                None => {
                    faces[first].iter().map(|&place| metadata.origins[place]).for_each(|(piece, origin)| {
                        pieces.push(&kernel.pieces()[piece], *kernel.support(piece), origin)
                    })
                }
            }
        }
        pieces
    });
    Soup::new(kernel, batches, &[], metadata)
}

/// The places in the metadata of the pieces of each face, under the first of them. No face is of two features.
pub(crate) fn faces<const D: usize>(soup: &Soup<D>, model: &Model<D>) -> Lists<usize> {
    let (kernel, metadata) = (&soup.kernel, &soup.metadata);
    let operand =
        |origin: &Origin| metadata.first_facets.partition_point(|&first| first <= origin.facet as usize) - 1;
    let surface = &|origin: &Origin| operand(origin) as u32;
    let (adjacency, open) =
        (Adjacency::new(soup, surface), open_surfaces(soup, surface, model.shapes().len()));
    let feature = |origin: &Origin, operand: usize| {
        let (features, facet) = (
            &model.shapes()[operand].labels.features,
            origin.facet as usize - metadata.first_facets[operand],
        );
        [
            features.partition_point(|it| it.facets.start <= facet),
            features.partition_point(|it| it.facets.end <= facet),
        ]
    };
    let may_join = |[a, b]: [&Origin; 2]| {
        let operand = operand(a);
        !(open.contains(operand) || a.is_tangled || b.is_tangled)
            && feature(a, operand) == feature(b, operand)
    };
    let joints = par::concat(par::chunks(kernel.vertex_count(), par::COSTLY_GRAIN, |vertices| {
        let joint = |places: [usize; 2]| {
            let both = places.map(|place| metadata.origins[place]);
            let flatness = flatness(kernel, both, metadata.tolerance)?;
            may_join([&both[0].1, &both[1].1]).then_some((places, flatness))
        };
        Vec::from_iter(vertices.flat_map(|vertex| adjacency.neighbours_at(vertex)).filter_map(joint))
    }));

    let count = metadata.origins.len();
    let classes = |is_wanted: &(dyn Fn(usize, Flatness) -> bool + Sync)| {
        let classes = UnionFind::new(count);
        par::each(joints.len(), |i| match joints[i] {
            ([a, b], flatness) if is_wanted(a, flatness) => classes.union(a, b),
            _ => {}
        });
        (Lists::group(count, count, |place, pairs| pairs.push((classes.find(place) as u32, place))), classes)
    };
    let (faces, firsts) = classes(&|_, _| true);
    let doubtful =
        ascending(joints.iter().filter(|it| it.1 == Flatness::Near).map(|it| firsts.find(it.0[0])));
    let is_curved = par::map_costly(doubtful.len(), |i| {
        let corners =
            faces[doubtful[i]].iter().flat_map(|&place| &kernel.pieces()[metadata.origins[place].0]);
        let points = Vec::from_iter(ascending(corners).into_iter().map(|&corner| *kernel.vertex(corner)));
        faces[doubtful[i]].len() > 2 && Frame::fit(&points).deviation(&points, D - 1) > metadata.tolerance
    });
    if !is_curved.contains(&true) {
        return faces;
    }
    let is_flat = |place: usize| !doubtful.binary_search(&firsts.find(place)).is_ok_and(|i| is_curved[i]);
    classes(&|place, flatness| flatness == Flatness::Exact || is_flat(place)).0
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Flatness {
    Exact,
    /// To within the tolerance.
    Near,
}

/// That of two neighbours together, unless they make a crease.
fn flatness<const D: usize>(
    kernel: &Kernel<D>,
    both: [(PieceId, Origin); 2],
    tolerance: f64,
) -> Option<Flatness> {
    let [a, b] = both.map(|(piece, _)| &kernel.pieces()[piece]);
    let [support, other] =
        both.map(|(piece, origin)| kernel.hyperplane(Plane::of(piece).flipped_if(origin.reversed)));
    let leaves = |plane: &Hyperplane<D>, corners: &[VertexId]| {
        corners.iter().any(|&corner| {
            plane.distance(kernel.vertex(corner)) > LEVERAGE * tolerance.max(kernel.round_off())
        })
    };
    let unit = |plane: &Hyperplane<D>| Vector::from(plane.normal).normalize();
    if (leaves(&support, b) && leaves(&other, a)) || unit(&support).dot(&unit(&other)) <= LEAST_COSINE {
        return None;
    }
    let is_on_it =
        |corner: &VertexId| a.contains(corner) || kernel.side(&support, &kernel.point(*corner)).is_zero();
    let places = a.iter().chain(b).map(|&corner| Vector::from(*kernel.vertex(corner)));
    if b.iter().all(is_on_it) {
        Some(Flatness::Exact)
    } else {
        (kernel.can_measure(tolerance) && Slab::through(places.clone(), D - 1).holds(places, tolerance))
            .then_some(Flatness::Near)
    }
}

/// The pieces of one face, unless they would not have the boundary that it has.
fn split_afresh<const D: usize>(soup: &Soup<D>, places: &[usize]) -> Option<RawPieces<D>> {
    let (kernel, origins) = (&soup.kernel, &soup.metadata.origins);
    let old = places.iter().map(|&place| origins[place]);
    let outline = boundary(old.map(|(piece, origin)| (&kernel.pieces()[piece][..], origin)));
    let edges = outline.iter().map(|&([a, b], times)| if times > 0 { [a, b] } else { [b, a] });
    let mut loops = loops_of(edges.map(|ends| ends.map(VertexId::index)));

    // The pieces will face as the first loop does, and the largest is no hole.
    let area = |ring: &[usize]| {
        let offset = |vertex: usize| {
            nalgebra::Vector3::from_fn(|i, _| kernel.vertices()[vertex][i] - kernel.vertices()[ring[0]][i])
        };
        ring.windows(2)
            .map(|edge| offset(edge[0]).cross(&offset(edge[1])))
            .sum::<nalgebra::Vector3<f64>>()
            .amax()
    };
    let outer = (0..loops.len()).max_by_key(|&i| area(&loops[i]).to_bits())?;
    loops.swap(0, outer);
    let loops = Lists::from_iter(loops.into_iter().map(|ring| ring.into_iter().map(VertexId::new)));

    let mut pieces = RawPieces::default();
    let mut sink = Sink { kernel, pieces: &mut pieces, origin: Origin::default() };
    polygon::split(&loops, soup.metadata.tolerance, &mut sink);
    let is_flat = sink.origin.patch == 0;
    let first = origins[places[0]].1;
    let is_joined = places.iter().any(|&place| origins[place].1.facet != first.facet);
    pieces.origins.iter_mut().for_each(|own| *own = Origin { reversed: own.reversed, is_joined, ..first });
    (is_flat && boundary(pieces.corners.iter().zip(pieces.origins.iter().copied())) == outline)
        .then_some(pieces)
}

fn boundary<'a>(pieces: impl Iterator<Item = (&'a [VertexId], Origin)>) -> Vec<([VertexId; 2], i32)> {
    net(pieces.flat_map(|(corners, origin)| {
        let edge = move |i: usize| [corners[i], corners[(i + 1) % corners.len()]];
        (0..corners.len()).map(edge).map(move |[a, b]| if origin.reversed { [b, a] } else { [a, b] })
    }))
}
