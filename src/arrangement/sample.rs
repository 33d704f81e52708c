//! The facets of a model that are nearest to some places, as a model of their own.

use crate::bulk::{compact, par};
use crate::model::{Facets, Model, Shape};
use crate::spatial::{Bounds, Slab, Vector, distance};

/// The operand and the number of each facet, the nearest first.
pub(super) struct Vicinity(Vec<[u32; 2]>);

impl Vicinity {
    /// Of no more than so many facets. Beyond `reach` they are known by their boxes alone.
    pub(super) fn new<const D: usize>(
        model: &Model<D>,
        places: &[[f64; D]],
        reach: f64,
        most: usize,
    ) -> Self {
        let firsts = par::offsets(model.shapes().iter().map(Shape::facet_count));
        let mut all = par::map(firsts[firsts.len() - 1], |i| {
            let operand = firsts.partition_point(|&first| first <= i) - 1;
            let (shape, facet) = (&model.shapes()[operand], i - firsts[operand]);
            let corners =
                shape.facets.corners_of(facet..facet + 1).iter().map(|&it| shape.vertices[it as usize]);
            let Bounds { low, high } = Bounds::around(corners.clone());
            let away = |at: &[f64; D]| match distance(
                at,
                &std::array::from_fn(|a| at[a].max(low[a]).min(high[a])),
            ) {
                gap if gap < reach && corners.len() == D => {
                    gap.max(beyond(&Vec::from_iter(corners.clone()), at))
                }
                gap => gap,
            };
            (places.iter().map(away).fold(f64::INFINITY, f64::min).to_bits(), [operand as u32, facet as u32])
        });
        if most < all.len() {
            all.select_nth_unstable(most);
            all.truncate(most);
        }
        all.sort_unstable();
        Self(all.into_iter().map(|(_, facet)| facet).collect())
    }

    /// The first so many, as their rounded vertices have them.
    pub(super) fn model<const D: usize>(&self, model: &Model<D>, count: usize) -> Model<D> {
        let mut nearest = self.0[..count.min(self.0.len())].to_vec();
        nearest.sort_unstable();
        let shape = |same: &[[u32; 2]]| {
            let shape = &model.shapes()[same[0][0] as usize];
            let parts = |[_, facet]: &[u32; 2]| shape.facets.parts(*facet as usize);
            let used =
                compact(&mut Vec::from_iter(same.iter().flat_map(parts).flatten().map(|&it| it as usize)));
            let number = |&vertex: &u32| used.partition_point(|&other| other < vertex as usize);
            let mut facets = Facets::default();
            same.iter().for_each(|facet| facets.push_parts(parts(facet).map(|part| part.iter().map(number))));
            Shape::unchecked(used.iter().map(|&vertex| shape.vertices[vertex]).collect(), facets)
        };
        nearest.chunk_by(|a, b| a[0] == b[0]).map(shape).collect()
    }
}

/// How far a point is off the hyperplane of a simplex, or outside one of its walls.
fn beyond<const D: usize>(corners: &[[f64; D]], at: &[f64; D]) -> f64 {
    let (at, places) = (Vector::from(*at), corners.iter().map(|&corner| Vector::from(corner)));
    let support = Slab::through(places.clone(), D - 1);
    let outside = |(i, apex): (usize, Vector<D>)| {
        let wall = Slab::through(places.clone().enumerate().filter(|(j, _)| i != *j).map(|it| it.1), D - 2);
        wall.across(wall.origin - apex).normalize().dot(&(at - wall.origin))
    };
    places.clone().enumerate().map(outside).fold(support.across(at - support.origin).norm(), f64::max)
}
