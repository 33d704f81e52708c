//! Points that are near each other.

use crate::bulk::power_of_two;
use kiddo::{ImmutableKdTree, SquaredEuclidean};

/// A square in this range has lost nothing to underflow or overflow.
const SAFE_SQUARES: std::ops::Range<f64> = 1e-280..1e280;

/// The same for a length that is to be squared.
const LEAST_LENGTH: f64 = 1e-150;

/// The tree is asked for a little more than the radius, as it rounds in its own way.
const SPARE: f64 = 1.001;

/// The distance between two points, without underflow.
pub(crate) fn distance<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    let square: f64 = a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum();
    if SAFE_SQUARES.contains(&square) {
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
        let unit = power_of_two(largest);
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
        self.around(self.points[i]).filter(move |&(other, _)| other != i)
    }

    /// The nearest of them to a place, whatever the radius, with its distance.
    pub(crate) fn nearest(&self, place: [f64; D]) -> Option<(usize, f64)> {
        let at = place.map(|x| x / self.unit);
        let item =
            self.tree.as_ref()?.query(&at).nearest_one::<SquaredEuclidean<f64>>().execute().item as usize;
        Some((item, distance(&place, &self.points[item])))
    }

    pub(crate) fn at(&self, i: usize) -> [f64; D] {
        self.points[i]
    }

    /// Those that are nearer than the radius to a place, with their distances.
    pub(crate) fn around(&self, place: [f64; D]) -> impl Iterator<Item = (usize, f64)> {
        let at = place.map(|x| x / self.unit);
        let reach = (SPARE * self.radius / self.unit).clamp(LEAST_LENGTH, LEAST_LENGTH.recip());
        let found = self
            .tree
            .iter()
            .flat_map(move |tree| tree.query(&at).within::<SquaredEuclidean<f64>>(reach * reach).execute());
        let measured =
            found.map(move |near| (near.item as usize, distance(&place, &self.points[near.item as usize])));
        measured.filter(move |&(_, gap)| gap < self.radius)
    }
}
