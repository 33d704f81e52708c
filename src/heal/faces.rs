//! The pieces that the plates become.
//!
//! This is a chain map: the boundary of a plate's image is the image of its boundary. So an operand
//! that was closed stays closed, and its winding numbers survive.

use super::plates::{PlateId, Plates, sides};
use super::pool::Pool;
use super::remake::Remade;
use super::sketch::{Bends, Sketch};
use crate::bulk::{Lists, Loops, Marks, Subset, par};
use crate::exact::{PieceId, VertexId};
use crate::model::{Origin, Soup};
use crate::spatial::{Delaunay, net};

/// So many pieces that are kept repay a task, and so many segments that are bent.
const PIECES_A_TASK: usize = 2048;
const SEGMENTS_A_TASK: usize = 64;

/// Directed edges, each from its lesser end and taken so many times.
type Edges = Vec<([VertexId; 2], i32)>;

/// The pieces of the healed soup. Marks the vertices that are corners of those facets that are left.
pub(super) fn pieces<const D: usize>(
    soup: &Soup<D>,
    (plates, imprinted): (&Plates, &Subset<PlateId>),
    (sketches, bends): (&[Sketch], &Bends),
    pool: &Pool,
    given: &Marks<VertexId>,
) -> Vec<Remade> {
    // A neighbour whose edge was bent must follow it, though it has met nothing itself.
    let changed = PlateId::those(plates.len(), |plate| {
        imprinted.contains(plate) || sides(&plates.corners[plate]).any(|edge| bends.has_bent(edge))
    });
    let mut pieces = par::chunks(plates.of_piece.len(), PIECES_A_TASK, |range| {
        let mut kept = Remade::default();
        for piece in range.map(PieceId::new).filter(|&piece| !changed.contains(plates.of_piece[piece])) {
            let corners = &soup.kernel.pieces()[piece];
            corners.iter().for_each(|corner| given.mark(*corner));
            plates.origins[piece].iter().for_each(|&origin| kept.push(corners.iter().copied(), origin));
        }
        kept
    });
    let images = Images { plates, imprinted, changed: &changed, sketches, bends, pool, given };
    pieces.extend(if const { D == 2 } { images.segments() } else { images.triangles() });
    pieces
}

struct Images<'a> {
    plates: &'a Plates,
    imprinted: &'a Subset<PlateId>,
    changed: &'a Subset<PlateId>,
    sketches: &'a [Sketch],
    bends: &'a Bends,
    pool: &'a Pool,
    given: &'a Marks<VertexId>,
}

/// The faces into which traces cut some plates.
#[derive(Default)]
struct Faces {
    /// The name of each: the ends of its walls, in order, directed so that the first ascends.
    walls: Lists<VertexId>,
    /// Oriented as the walls are.
    triangles: Lists<[VertexId; 3]>,
    /// Its plate, and how many times that covers it.
    covers: Vec<(PlateId, i32)>,
}

impl Images<'_> {
    fn origins(&self, plate: PlateId) -> impl Iterator<Item = Origin> {
        let is_imprinted = self.imprinted.contains(plate);
        self.plates.origins_of(plate).iter().map(move |&origin| Origin { is_imprinted, ..origin })
    }

    fn keep_corners(&self, plate: PlateId) {
        self.plates.corners[plate].iter().for_each(|corner| self.given.mark(*corner));
    }

    fn segments(&self) -> Vec<Remade> {
        par::chunks(
            self.changed.len(),
            self.changed.len().div_ceil(par::TASKS).max(SEGMENTS_A_TASK),
            |range| {
                let mut pieces = Remade::default();
                for plate in range.map(|i| self.changed.member(i)) {
                    // A bent segment may double back, and then its parts must not cancel.
                    let corners = &self.plates.corners[plate];
                    let mut patch = 0;
                    self.keep_corners(plate);
                    self.bends.parts([corners[0], corners[1]], &mut |part| {
                        patch += 1;
                        self.origins(plate).for_each(|origin| pieces.push(part, Origin { patch, ..origin }));
                    });
                }
                pieces
            },
        )
    }

    /// Plates that share a face share its triangles: those of the first.
    fn triangles(&self) -> Vec<Remade> {
        let batches = par::chunks(self.changed.len(), self.changed.len().div_ceil(par::TASKS), |range| {
            let mut faces = Faces::default();
            range.for_each(|i| self.cut(self.changed.member(i), &mut faces));
            (faces.walls, (faces.triangles, faces.covers))
        });
        let (walls, (triangles, covers)): (Vec<_>, (Vec<_>, Vec<_>)) = batches.into_iter().unzip();
        let triangles = Lists::concat(triangles);
        let firsts = par::offsets(covers.iter().map(Vec::len));
        let equal = Lists::concat(walls).distinct::<usize>(self.pool.len(), |vertex| vertex.0);
        par::chunks(covers.len(), 1, |batch| {
            let mut pieces = Remade::default();
            let covers = &covers[batch.start];
            let shared = |i: usize| &triangles[equal.first(equal.of(firsts[batch.start] + i))];
            for (i, &(plate, times)) in covers.iter().enumerate() {
                for origin in self.origins(plate) {
                    let origin = Origin { reversed: origin.reversed != (times < 0), ..origin };
                    let copies = (0..times.abs()).flat_map(|_| shared(i));
                    copies.for_each(|&triangle| pieces.push(triangle, origin));
                }
            }
            debug_assert!(self.is_a_chain_map(covers, shared));
            pieces
        })
    }

    /// The image of the boundary of a plate.
    fn outline(&self, plate: PlateId) -> Edges {
        let mut edges = Vec::new();
        sides(&self.plates.corners[plate])
            .for_each(|edge| self.bends.parts(edge, &mut |part| edges.push(part)));
        net(edges)
    }

    /// Adds the faces of a plate. One that is narrower than the tolerance has none, as its edges cancel.
    fn cut(&self, plate: PlateId, faces: &mut Faces) {
        let corners = &self.plates.corners[plate];
        let outline = self.outline(plate);
        if outline.is_empty() {
            return;
        }
        self.keep_corners(plate);
        let bare;
        let sketch = if self.imprinted.contains(plate) {
            &self.sketches[self.imprinted.rank(plate) as usize]
        } else {
            let edges = outline.iter().map(|&(edge, _)| edge).collect();
            bare = Sketch::new(self.pool.at(corners[0]), &self.plates.normals[plate], edges);
            &bare
        };
        let mut add = |triangles: &[[VertexId; 3]], times: i32| faces.push(triangles, plate, times);
        if sketch.traces.len() == corners.len() && !sides(corners).any(|edge| self.bends.has_bent(edge)) {
            return add(
                &Vec::from_iter(corners[1..].windows(2).map(|edge| [corners[0], edge[0], edge[1]])),
                1,
            );
        }

        let mut vertices = sketch.traces.as_flattened().to_vec();
        vertices.sort_unstable();
        vertices.dedup();
        let seen = |vertex: VertexId| sketch.seen(self.pool.at(vertex));
        let mut mesh = Delaunay::new(&vertices, vertices.iter().copied(), seen);
        mesh.constrain(outline.iter().map(|&(edge, _)| edge));
        let is_inner =
            |trace: &&[VertexId; 2]| outline.binary_search_by_key(*trace, |&(edge, _)| edge).is_err();
        mesh.constrain(sketch.traces.iter().filter(is_inner).copied());
        let (regions, windings) = mesh.fill(&outline, |triangle, times| add(&[triangle], times)).regions();
        regions.iter().zip(windings).for_each(|(triangles, times)| add(triangles, times));
    }

    /// Whether the triangles of each plate that has any have its outline for their boundary.
    fn is_a_chain_map<'t>(
        &self,
        covers: &[(PlateId, i32)],
        triangles: impl Fn(usize) -> &'t [[VertexId; 3]],
    ) -> bool {
        let mut faces = 0..;
        covers.chunk_by(|a, b| a.0 == b.0).all(|same| {
            let edges = same.iter().zip(&mut faces).flat_map(|(&(_, times), face)| {
                let edges = triangles(face).iter().flat_map(|triangle| sides(triangle));
                edges.flat_map(move |[a, b]| {
                    (0..times.abs()).map(move |_| if times > 0 { [a, b] } else { [b, a] })
                })
            });
            net(edges) == self.outline(same[0].0)
        })
    }
}

impl Faces {
    fn push(&mut self, triangles: &[[VertexId; 3]], plate: PlateId, times: i32) {
        let walls = net(triangles.iter().flat_map(|triangle| sides(triangle)));
        let Some(&(_, way)) = walls.first() else { return };
        self.walls.push(walls.iter().flat_map(|&([a, b], times)| if times == way { [a, b] } else { [b, a] }));
        self.triangles.push(triangles.iter().map(|&[a, b, c]| if way > 0 { [a, b, c] } else { [a, c, b] }));
        self.covers.push((plate, times * way));
    }
}
