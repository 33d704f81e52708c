//! How the segments or polygons of a soup hang together, corner to corner.

use std::mem::replace;

use super::origin::Origin;
use super::pieces::Soup;
use crate::algebra::Use;
use crate::bulk::{Lists, Marks, Subset, fibonacci_hash, par, warm};
use crate::exact::{Span, VertexId};

/// A table of so many walls stays in the cache.
const SLOTS: usize = 1 << 11;

/// Which surface a piece is of.
type SurfaceOf<'a> = dyn Fn(&Origin) -> u32 + Sync + 'a;

/// A wall of some surface, from its lesser end to its greater. In the plane it is one vertex, twice.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct SurfaceWall {
    surface: u32,
    near: VertexId,
    far: VertexId,
}

/// Each wall of the origin at a place in the metadata, and whether that has it backwards.
#[inline]
fn walls<const D: usize>(
    soup: &Soup<D>,
    surface: &SurfaceOf,
    place: usize,
) -> impl Iterator<Item = (SurfaceWall, bool)> {
    let (piece, origin) = &soup.metadata.origins[place];
    let corners = &soup.kernel.pieces()[*piece];
    let (surface, mut from) = (surface(origin), corners[corners.len() - 1]);
    corners.iter().enumerate().map(move |(j, &to)| {
        let from = replace(&mut from, to);
        let (near, far, is_backwards) =
            if D == 2 { (to, to, j == 0) } else { (from.min(to), from.max(to), to < from) };
        (SurfaceWall { surface, near, far }, is_backwards != origin.reversed)
    })
}

/// Terms that add up to the boundary of each surface, under their lesser ends.
///
/// A wall is summed in a slot of a small table until another needs the slot. Files list neighbours together, so nearly
/// every sum comes to zero there, and is never stored.
fn boundary_terms<const D: usize>(soup: &Soup<D>, surface: &SurfaceOf) -> Lists<(SurfaceWall, i32)> {
    let terms = par::chunks(soup.metadata.origins.len(), par::GRAIN, |places| {
        let slots = places.len().next_power_of_two().min(SLOTS);
        let (mut sums, mut terms) = (vec![(SurfaceWall::default(), 0); slots], Vec::new());
        let pieces =
            soup.metadata.origins[places.clone()].iter().map(|(piece, _)| &soup.kernel.pieces()[*piece]);
        warm(pieces.map(|corners| u64::from(corners[0].0)));
        for place in places {
            for (wall, is_backwards) in walls(soup, surface, place) {
                let hash = fibonacci_hash(u64::from(wall.near.0) << 32 | u64::from(wall.far.0)) >> 48;
                let (held, sum) = &mut sums[hash as usize & (slots - 1)];
                // It is one branch, and a rare one. Those that it is made of could not be foreseen.
                let difference =
                    held.surface ^ wall.surface | held.near.0 ^ wall.near.0 | held.far.0 ^ wall.far.0;
                if i64::from(difference) * i64::from(*sum) != 0 {
                    terms.push((held.near.0, (*held, replace(sum, 0))));
                }
                (*held, *sum) = (wall, *sum + 1 - 2 * i32::from(is_backwards));
            }
        }
        terms.extend(sums.into_iter().filter(|term| term.1 != 0).map(|term| (term.0.near.0, term)));
        terms
    });
    Lists::from_pairs(soup.kernel.vertex_count(), terms)
}

/// Those of so many surfaces that have a boundary. In space, a corner of one polygon may be on an edge of the next.
pub(crate) fn open_surfaces<const D: usize>(soup: &Soup<D>, surface: &SurfaceOf, surfaces: usize) -> Subset {
    let mut terms = boundary_terms(soup, surface);
    terms.update(|_, terms| terms.sort_unstable());
    let mut ends = Vec::new();
    for same in terms.items().chunk_by(|a, b| a.0 == b.0) {
        let (SurfaceWall { surface, near, far }, sum) =
            (same[0].0, same.iter().map(|term| term.1).sum::<i32>());
        if sum != 0 {
            ends.extend([(surface, near, far, -sum), (surface, far, near, sum)]);
        }
    }
    ends.sort_unstable();

    // Some segments of one line add up to nothing if their ends do.
    let is_open = Marks::new(surfaces);
    for same in ends.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        let cancels = |&(_, vertex, ours, _): &(u32, VertexId, VertexId, i32)| {
            let is_in_line =
                |theirs| soup.kernel.hyperplane_through(Span::support(&[vertex, ours, theirs])).is_none();
            same.iter().filter(|end| end.2 == ours || is_in_line(end.2)).map(|end| end.3).sum::<i32>() == 0
        };
        if !is_open.has(same[0].0 as usize) && (D == 2 || !same.iter().all(cancels)) {
            is_open.mark(same[0].0 as usize);
        }
    }
    is_open.subset()
}

/// The walls of all the pieces of some surfaces, under their lesser ends, each with the origin that has it.
pub(crate) struct Adjacency(Lists<(SurfaceWall, Use)>);

impl Adjacency {
    pub(crate) fn new<const D: usize>(soup: &Soup<D>, surface: &SurfaceOf) -> Self {
        let mut uses =
            Lists::group(soup.kernel.vertex_count(), soup.metadata.origins.len(), |place, uses| {
                let entry = |(wall, is_backwards): (SurfaceWall, _)| {
                    (wall.near.0, (wall, Use::new(place, is_backwards)))
                };
                uses.extend(walls(soup, surface, place).map(entry))
            });
        uses.update(|_, uses| uses.sort_unstable());
        Self(uses)
    }

    /// The places in the metadata of each two origins that alone in their surface have a wall at a vertex, one each way.
    pub(crate) fn neighbours_at(&self, vertex: usize) -> impl Iterator<Item = [usize; 2]> {
        self.0[vertex].chunk_by(|a, b| a.0 == b.0).filter_map(|same| match same {
            [(_, a), (_, b)] if a.sign() != b.sign() => Some([a.cell(), b.cell()]),
            _ => None,
        })
    }
}
