//! Telling whether a cell is a ball.

use smallvec::SmallVec;

use crate::algebra::{ChainComplex, Signed, Use, gather};
use crate::bulk::Lists;

/// Whether the cell with some walls has the homology of a ball. Those are of the last of `levels`, and must have it.
pub(crate) fn is_a_ball(levels: &[Lists<Use>], walls: &[Use]) -> bool {
    let Some(level) = levels.last() else { return true };
    let ridges = ridges(level, walls);
    let is_paired = ridges.chunk_by(|a, b| a[0] == b[0]).all(|fan| fan.len() == 2);
    // A boundary that is one curve or one surface has no other homology than Euler's count can show.
    match levels {
        [_] => is_paired && shells(&ridges, walls.len()).iter().all(|&shell| shell == 0),
        [edges, _] if is_paired => {
            let ends = ridges.iter().step_by(2).flat_map(|&[edge, _]| &edges[edge as usize]);
            let mut vertices = SmallVec::<[_; 64]>::from_iter(ends.map(|end| end.cell()));
            vertices.sort_unstable();
            vertices.dedup();
            vertices.len() + walls.len() == ridges.len() / 2 + 2
                && shells(&ridges, walls.len()).iter().all(|&shell| shell == 0)
        }
        _ => {
            let walls_of =
                |p: usize, cell: usize| levels.get(p - 1).map_or(walls, |level| &level[cell]).to_vec();
            let (vertices, levels) = gather(levels.len() + 1, vec![0], &walls_of);
            ChainComplex::<Signed>::from_uses(vertices.len(), &levels)
                .homology()
                .betti()
                .iter()
                .sum::<usize>()
                == 1
        }
    }
}

/// Each wall of each of some walls, with the place of that, ascending.
pub(super) fn ridges(level: &Lists<Use>, walls: &[Use]) -> SmallVec<[[u32; 2]; 64]> {
    let mut ridges = SmallVec::<[_; 64]>::new();
    for (place, wall) in (0..).zip(walls) {
        ridges.extend(level[wall.cell()].iter().map(|ridge| [ridge.cell() as u32, place]));
    }
    ridges.sort_unstable();
    ridges
}

/// For each of so many walls, the first that it hangs together with.
pub(super) fn shells(ridges: &[[u32; 2]], count: usize) -> SmallVec<[usize; 32]> {
    let mut firsts = SmallVec::<[_; 32]>::from_iter(0..count);
    for pair in ridges.array_windows().filter(|[a, b]| a[0] == b[0]) {
        let [a, b] = pair.map(|[_, wall]| {
            let mut wall = wall as usize;
            while firsts[wall] != wall {
                (firsts[wall], wall) = (firsts[firsts[wall]], firsts[wall]);
            }
            wall
        });
        firsts[a.max(b)] = a.min(b);
    }
    (0..count).for_each(|wall| firsts[wall] = firsts[firsts[wall]]);
    firsts
}
