//! How the segments or polygons of a soup hang together, corner to corner.

use super::origin::Origin;
use super::pieces::Soup;
use crate::algebra::Use;
use crate::bulk::{Lists, Marks, Subset, par};
use crate::exact::{Kernel, Span, VertexId};

/// A wall of a piece, as one of the origins in the metadata has it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct WallUse {
    surface: u32,
    /// Its greater end; or in the plane, itself.
    far: VertexId,
    origin: Use,
}

/// The walls of all the pieces of some surfaces, by their least vertices.
pub(crate) struct Adjacency(Lists<WallUse>);

fn is_one_wall(a: &WallUse, b: &WallUse) -> bool {
    (a.surface, a.far) == (b.surface, b.far)
}

impl Adjacency {
    pub(crate) fn new<const D: usize>(soup: &Soup<D>, surface: &(dyn Fn(&Origin) -> u32 + Sync)) -> Self {
        let origins = &soup.metadata.origins;
        let mut walls = Lists::group(soup.kernel.vertex_count(), origins.len(), |i, walls| {
            let (corners, origin) = (&soup.kernel.pieces()[origins[i].0], &origins[i].1);
            let (surface, mut from) = (surface(origin), corners[corners.len() - 1]);
            for (j, &to) in corners.iter().enumerate() {
                let from = std::mem::replace(&mut from, to);
                let (near, far, is_backwards) =
                    if D == 2 { (to, to, j == 0) } else { (from.min(to), from.max(to), to < from) };
                walls.push((
                    near.0,
                    WallUse { surface, far, origin: Use::new(i, is_backwards != origin.reversed) },
                ));
            }
        });
        walls.update(|_, walls| walls.sort_unstable());
        Self(walls)
    }

    /// Those of so many surfaces that have a boundary. In space, a corner of one polygon may be on an edge of the next.
    pub(crate) fn open<const D: usize>(&self, kernel: &Kernel<D>, surfaces: usize) -> Subset {
        let excess = |same: &[WallUse]| same.iter().map(|wall| i32::from(wall.origin.sign())).sum::<i32>();
        let mut ends = par::concat(par::chunks(self.0.len(), par::GRAIN, |vertices| {
            let mut ends = Vec::new();
            for near in vertices {
                for same in self.0[near].chunk_by(is_one_wall).filter(|same| excess(same) != 0) {
                    let (WallUse { surface, far, .. }, near) = (same[0], VertexId::new(near));
                    ends.extend([(surface, near, far, -excess(same)), (surface, far, near, excess(same))]);
                }
            }
            ends
        }));
        ends.sort_unstable();

        // Some segments of one line add up to nothing if their ends do.
        let is_open = Marks::new(surfaces);
        for same in ends.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let cancels = |&(_, vertex, ours, _): &(u32, VertexId, VertexId, i32)| {
                let is_in_line =
                    |theirs| kernel.hyperplane_through(Span::support(&[vertex, ours, theirs])).is_none();
                same.iter().filter(|end| end.2 == ours || is_in_line(end.2)).map(|end| end.3).sum::<i32>()
                    == 0
            };
            if !is_open.has(same[0].0 as usize) && (D == 2 || !same.iter().all(cancels)) {
                is_open.mark(same[0].0 as usize);
            }
        }
        is_open.subset()
    }

    /// The places in the metadata of each two origins that alone in their surface have a wall at a vertex, one each way.
    pub(crate) fn neighbours_at(&self, vertex: usize) -> impl Iterator<Item = [usize; 2]> {
        self.0[vertex].chunk_by(is_one_wall).filter_map(|same| match same {
            [a, b] if a.origin.sign() != b.origin.sign() => Some([a.origin.cell(), b.origin.cell()]),
            _ => None,
        })
    }
}
