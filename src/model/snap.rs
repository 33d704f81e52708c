//! Welding vertices that are within the tolerance of each other.

use kiddo::{ImmutableKdTree, SquaredEuclidean};

use crate::bulk::par;

/// The distance between two points, without underflow.
pub(crate) fn distance<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    let square: f64 = a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum();
    if (1e-280..1e280).contains(&square) {
        square.sqrt()
    } else {
        a.iter().zip(b).fold(0.0, |length: f64, (a, b)| length.hypot(a - b))
    }
}

/// Some points, indexed to find those near one of them.
pub(crate) struct Neighbours<const D: usize> {
    points: Vec<[f64; D]>,
    radius: f64,
    /// Over the points divided by `unit`, so that no square overflows or underflows.
    tree: Option<ImmutableKdTree<f64, D>>,
    unit: f64,
}

impl<const D: usize> Neighbours<D> {
    pub(crate) fn new(points: Vec<[f64; D]>, radius: f64) -> Self {
        let largest = points.as_flattened().iter().fold(f64::MIN_POSITIVE, |a, x| a.max(x.abs()));
        let unit = f64::from_bits(largest.to_bits() >> 52 << 52);
        let scaled: Vec<_> = points.iter().map(|at| at.map(|x| x / unit)).collect();
        Self {
            tree: (!points.is_empty()).then(|| ImmutableKdTree::new_from_slice(&scaled).ok()).flatten(),
            points,
            radius,
            unit,
        }
    }

    /// The others that are nearer than the radius to point `i`, with their distances.
    pub(crate) fn of(&self, i: usize) -> impl Iterator<Item = (usize, f64)> {
        let (at, reach) =
            (self.points[i].map(|x| x / self.unit), (1.001 * self.radius / self.unit).clamp(1e-150, 1e150));
        let found = self
            .tree
            .iter()
            .flat_map(move |tree| tree.query(&at).within::<SquaredEuclidean<f64>>(reach * reach).execute());
        let measured = found.map(move |near| {
            (near.item as usize, distance(&self.points[i], &self.points[near.item as usize]))
        });
        measured.filter(move |&(other, gap)| other != i && gap < self.radius)
    }
}

/// Each vertex that is to move, with the one that it moves on to. `vertices` are sorted and distinct.
///
/// In order, each vertex that has not moved takes all the others within the tolerance that have not.
/// So none moves further than the tolerance, however long a chain of near neighbours is.
pub(super) fn snaps<const D: usize>(vertices: &[[f64; D]], tolerance: f64) -> Vec<(usize, usize)> {
    let suspects = suspects(vertices, tolerance);
    let neighbours = Neighbours::new(suspects.iter().map(|&vertex| vertices[vertex]).collect(), tolerance);
    let (mut has_moved, mut snaps) = (vec![false; suspects.len()], Vec::new());
    for centre in 0..suspects.len() {
        if !has_moved[centre] {
            let taken =
                neighbours.of(centre).filter(|&(other, _)| !std::mem::replace(&mut has_moved[other], true));
            snaps.extend(taken.map(|(other, _)| (suspects[other], suspects[centre])));
        }
    }
    snaps
}

/// The vertices that no gap along an axis parts from all the others, ascending. Mostly there are none.
fn suspects<const D: usize>(vertices: &[[f64; D]], tolerance: f64) -> Vec<usize> {
    fn sift<const D: usize>(
        vertices: &[[f64; D]],
        tolerance: f64,
        run: &mut [usize],
        axis: usize,
        kept: &mut Vec<usize>,
    ) {
        if axis == D {
            return kept.extend_from_slice(run);
        }
        run.sort_unstable_by(|&a, &b| vertices[a][axis].total_cmp(&vertices[b][axis]));
        for run in run
            .chunk_by_mut(|&a, &b| vertices[b][axis] - vertices[a][axis] < tolerance)
            .filter(|run| run.len() > 1)
        {
            sift(vertices, tolerance, run, axis + 1, kept);
        }
    }
    let follows = |i: usize| 0 < i && i < vertices.len() && vertices[i][0] - vertices[i - 1][0] < tolerance;
    let mut suspects = par::concat(par::chunks(vertices.len(), par::GRAIN, |range| {
        let (mut kept, mut run) = (Vec::new(), Vec::new());
        for first in range.filter(|&i| follows(i + 1) && !follows(i)) {
            run.clear();
            run.extend([first].into_iter().chain((first + 1..).take_while(|&i| follows(i))));
            sift(vertices, tolerance, &mut run, 1, &mut kept);
        }
        kept
    }));
    suspects.sort_unstable();
    suspects
}
