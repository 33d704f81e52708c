//! The outlines of faces, from edges and vertices alone.

use std::collections::BTreeMap;

use crate::bulk::Lists;

/// For each face, given as its vertices in any order, the edges that bound it; or `None` if those
/// among its vertices make no clear outline. All indices are below `vertices`.
pub(crate) fn edges_of_faces(
    vertices: usize,
    edges: &[[usize; 2]],
    faces: &[Vec<usize>],
) -> impl Iterator<Item = Option<Vec<usize>>> {
    // Each edge is listed at its less busy end, so that a face is not slowed by a hub on it.
    let mut degrees = vec![0usize; vertices];
    edges.as_flattened().iter().for_each(|&end| degrees[end] += 1);
    let listed = Lists::group(vertices, edges.len(), |edge, pairs| {
        let [a, b] = edges[edge];
        pairs
            .extend((a != b).then_some((if (degrees[a], a) < (degrees[b], b) { a } else { b } as u32, edge)));
    });
    faces.iter().map(move |face| {
        let mut face = face.clone();
        face.sort_unstable();
        face.dedup();
        let local = |edge: usize| {
            let [a, b] = edges[edge].map(|end| face.binary_search(&end).ok());
            Some(([a?.min(b?), a?.max(b?)], edge))
        };
        let mut among: Vec<_> =
            face.iter().flat_map(|&vertex| &listed[vertex]).filter_map(|&edge| local(edge)).collect();
        among.sort_unstable();
        among.dedup_by_key(|(ends, _)| *ends);
        let is_kept = without_chords(face.len(), &Vec::from_iter(among.iter().map(|(ends, _)| *ends)))?;
        Some(among.iter().zip(is_kept).filter(|(_, is_kept)| *is_kept).map(|((_, edge), _)| *edge).collect())
    })
}

/// Which edges form closed loops through all `n` vertices.
///
/// An edge with both ends on a concave face need not bound it. But a vertex with only two edges
/// needs both, and one that needs two has no use for more. If that reasoning contradicts itself,
/// the outline touches itself at a vertex, and is all of the edges if they are closed.
fn without_chords(n: usize, edges: &[[usize; 2]]) -> Option<Vec<bool>> {
    let at =
        Lists::group(n, edges.len(), |edge, pairs| pairs.extend(edges[edge].map(|end| (end as u32, edge))));
    let mut verdicts = vec![None; edges.len()];
    let mut pending: Vec<_> = (0..n).collect();
    while let Some(vertex) = pending.pop() {
        let count = |verdict| at[vertex].iter().filter(|&&edge| verdicts[edge] == verdict).count();
        let verdict = match (count(Some(true)), count(None)) {
            (2, _) => false,
            (needed, open) if needed + open == 2 => true,
            _ => continue,
        };
        for &edge in &at[vertex] {
            if verdicts[edge].is_none() {
                verdicts[edge] = Some(verdict);
                pending.extend(edges[edge]);
            }
        }
    }
    let is_closed = |is_kept: &Vec<bool>| {
        at.iter()
            .map(|edges| edges.iter().filter(|&&edge| is_kept[edge]).count())
            .all(|degree| degree > 0 && degree % 2 == 0)
    };
    let reasoned = verdicts.into_iter().collect::<Option<Vec<_>>>();
    reasoned.filter(is_closed).or_else(|| Some(vec![true; edges.len()]).filter(is_closed))
}

/// Closed walks that together take each edge once, and take it forwards where they can. Every vertex
/// must have an even number of edges.
pub(crate) fn loops(edges: impl Iterator<Item = [usize; 2]>) -> Vec<Vec<usize>> {
    let edges: Vec<_> = edges.collect();
    let mut ways = BTreeMap::<usize, Vec<_>>::new();
    for end in [1, 0] {
        edges
            .iter()
            .enumerate()
            .for_each(|(i, edge)| ways.entry(edge[end]).or_default().push((i, edge[1 - end])));
    }
    let (mut is_taken, mut loops) = (vec![false; edges.len()], Vec::new());
    for &[mut vertex, _] in &edges {
        let mut walk = Vec::new();
        while let Some((edge, next)) = ways.get_mut(&vertex).and_then(Vec::pop) {
            if !std::mem::replace(&mut is_taken[edge], true) {
                walk.push(std::mem::replace(&mut vertex, next));
            }
        }
        loops.extend((!walk.is_empty()).then_some(walk));
    }
    loops
}
