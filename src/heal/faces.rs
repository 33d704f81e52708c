//! The pieces that the plates become.
//!
//! This is a chain map: the boundary of a plate's image is the image of its boundary. So an operand
//! that was closed stays closed, and its winding numbers survive.

use super::plates::{Plates, sides};
use super::pool::Pool;
use super::sketch::{Bends, Sketch};
use crate::bulk::{Lists, Marks, Subset, par};
use crate::exact::VertexId;
use crate::model::{Delaunay, Origin, Remade, Split, net};

type Triangle = [VertexId; 3];

/// Directed edges, each from its lesser end and taken so many times.
type Outline = Vec<([VertexId; 2], i32)>;

/// The pieces of the healed soup. Marks the vertices that are corners of those facets that are left.
pub(super) fn pieces<const D: usize>(
    split: &Split<D>,
    (plates, imprinted): (&Plates, &Subset),
    (sketches, bends): (&[Sketch], &Bends),
    pool: &Pool,
    given: &Marks,
) -> Vec<Remade> {
    // A neighbour whose edge was bent must follow it, though it has met nothing itself.
    let changed = Subset::new(plates.len(), |plate| {
        imprinted.contains(plate) || sides(&plates.corners[plate]).any(|edge| bends.has_bent(edge))
    });
    let mut pieces = par::chunks(plates.of_piece.len(), par::GRAIN / 4, |range| {
        let mut kept = Remade::default();
        for piece in range.filter(|&piece| !changed.contains(plates.of_piece[piece] as usize)) {
            let corners = &split.kernel.pieces()[piece];
            corners.iter().for_each(|corner| given.mark(corner.index()));
            plates.origins[piece].iter().for_each(|&origin| kept.push(corners.iter().copied(), origin));
        }
        kept
    });
    let images = Images { plates, imprinted, changed: changed.members(), sketches, bends, pool, given };
    pieces.extend(if D == 2 { images.segments() } else { images.triangles() });
    pieces
}

struct Images<'a> {
    plates: &'a Plates,
    imprinted: &'a Subset,
    changed: &'a [u32],
    sketches: &'a [Sketch],
    bends: &'a Bends,
    pool: &'a Pool,
    given: &'a Marks,
}

/// The faces into which traces cut some plates.
#[derive(Default)]
struct Faces {
    /// The name of each: the ends of its walls, in order, directed so that the first ascends.
    walls: Lists<VertexId>,
    /// Oriented as the walls are.
    triangles: Lists<Triangle>,
    /// Its plate, and how many times that covers it.
    covers: Vec<(u32, i32)>,
}

impl Images<'_> {
    fn origins(&self, plate: usize) -> impl Iterator<Item = Origin> {
        let is_imprinted = self.imprinted.contains(plate);
        self.plates.origins_of(plate).iter().map(move |&origin| Origin { is_imprinted, ..origin })
    }

    fn keep_corners(&self, plate: usize) {
        self.plates.corners[plate].iter().for_each(|corner| self.given.mark(corner.index()));
    }

    fn segments(&self) -> Vec<Remade> {
        par::chunks(self.changed.len(), self.changed.len().div_ceil(256).max(64), |range| {
            let mut pieces = Remade::default();
            for plate in self.changed[range].iter().map(|&plate| plate as usize) {
                // A bent segment may double back, and then its parts must not cancel.
                let (corners, mut patch) = (&self.plates.corners[plate], 0);
                self.keep_corners(plate);
                self.bends.parts([corners[0], corners[1]], &mut |part| {
                    patch += 1;
                    self.origins(plate).for_each(|origin| pieces.push(part, Origin { patch, ..origin }));
                });
            }
            pieces
        })
    }

    /// Plates that share a face share its triangles: those of the first.
    fn triangles(&self) -> Vec<Remade> {
        let batches = par::chunks(self.changed.len(), self.changed.len().div_ceil(256), |range| {
            let mut faces = Faces::default();
            self.changed[range].iter().for_each(|&plate| self.cut(plate as usize, &mut faces));
            (faces.walls, (faces.triangles, faces.covers))
        });
        let (walls, (triangles, covers)): (Vec<_>, (Vec<_>, Vec<_>)) = batches.into_iter().unzip();
        let (triangles, firsts) = (Lists::concat(triangles), par::offsets(covers.iter().map(Vec::len)));
        let equal = Lists::concat(walls).distinct(self.pool.len(), |vertex| vertex.0);
        par::chunks(covers.len(), 1, |batch| {
            let (mut pieces, covers) = (Remade::default(), &covers[batch.start]);
            let shared =
                |i: usize| &triangles[equal.firsts[equal.of[firsts[batch.start] + i] as usize] as usize];
            for (i, &(plate, times)) in covers.iter().enumerate() {
                for origin in self.origins(plate as usize) {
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
    fn outline(&self, plate: usize) -> Outline {
        let mut edges = Vec::new();
        sides(&self.plates.corners[plate])
            .for_each(|edge| self.bends.parts(edge, &mut |part| edges.push(part)));
        net(edges)
    }

    /// Adds the faces of a plate. One that is narrower than the tolerance has none, as its edges cancel.
    fn cut(&self, plate: usize, faces: &mut Faces) {
        let (corners, outline) = (&self.plates.corners[plate], self.outline(plate));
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
        let mut add = |triangles: &[Triangle], times: i32| faces.push(triangles, plate as u32, times);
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
    fn is_a_chain_map<'t>(&self, covers: &[(u32, i32)], triangles: impl Fn(usize) -> &'t [Triangle]) -> bool {
        let mut faces = 0..;
        covers.chunk_by(|a, b| a.0 == b.0).all(|same| {
            let edges = same.iter().zip(&mut faces).flat_map(|(&(_, times), face)| {
                let edges = triangles(face).iter().flat_map(|triangle| sides(triangle));
                edges.flat_map(move |[a, b]| {
                    (0..times.abs()).map(move |_| if times > 0 { [a, b] } else { [b, a] })
                })
            });
            net(edges) == self.outline(same[0].0 as usize)
        })
    }
}

impl Faces {
    fn push(&mut self, triangles: &[Triangle], plate: u32, times: i32) {
        let walls = net(triangles.iter().flat_map(|triangle| sides(triangle)));
        let Some(&(_, way)) = walls.first() else { return };
        self.walls.push(walls.iter().flat_map(|&([a, b], times)| if times == way { [a, b] } else { [b, a] }));
        self.triangles.push(triangles.iter().map(|&[a, b, c]| if way > 0 { [a, b, c] } else { [a, c, b] }));
        self.covers.push((plate, times * way));
    }
}
