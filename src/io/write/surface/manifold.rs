//! Doubling the vertices where a closed surface touches itself, so that each edge has just two triangles.

use crate::bulk::{Classes, Reorder, UnionFind};

/// The vertex that each new one stands for, and the triangles on the new ones.
///
/// Side `i` runs from corner `i` of all the corners to the next of its triangle. Each is paired with one that runs
/// the other way, and the corners that those pairs join become one vertex. If two pairs then still have the same
/// ends, exchanging their partners parts them at both.
pub(super) fn untangled(triangles: &[[usize; 3]]) -> (Vec<usize>, Vec<[usize; 3]>) {
    let corners = triangles.as_flattened();
    let next = |side: usize| side - side % 3 + (side + 1) % 3;
    let edge = |side: usize| [corners[side].min(corners[next(side)]), corners[side].max(corners[next(side)])];
    let (mut ups, mut downs): (Vec<_>, Vec<_>) =
        (0..corners.len()).partition(|&side| corners[side] < corners[next(side)]);
    ups.order_by_key(|&side| edge(side));
    downs.order_by_key(|&side| edge(side));
    loop {
        let fans = UnionFind::new(corners.len());
        for (&up, &down) in ups.iter().zip(&downs) {
            fans.union(up, next(down));
            fans.union(next(up), down);
        }
        let fans: Classes<usize, usize> = fans.classes();
        let ends = |pair: usize| [ups[pair], next(ups[pair])].map(|corner| fans.of(corner));
        let mut is_parted = vec![false; fans.len()];
        for pair in 0..downs.len() {
            let mut alike = (pair + 1..downs.len()).take_while(|&other| edge(ups[other]) == edge(ups[pair]));
            if let Some(other) = alike.find(|&other| ends(other) == ends(pair))
                && !ends(pair).iter().any(|&fan| is_parted[fan])
            {
                downs.swap(pair, other);
                ends(pair).into_iter().for_each(|fan| is_parted[fan] = true);
            }
        }
        if !is_parted.contains(&true) {
            let triangle = |i: usize| [0, 1, 2].map(|corner| fans.of(3 * i + corner));
            let vertices = (0..fans.len()).map(|fan| corners[fans.first(fan)]);
            return (vertices.collect(), (0..triangles.len()).map(triangle).collect());
        }
    }
}
