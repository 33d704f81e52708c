//! Signs in a result that the tolerance was too small.

use super::Arrangement;
use super::fine::vertices_of;
use super::locate::Index;
use super::simplices::simplices;
use super::slivers::Areas;
use super::wrap::fans;
use crate::algebra::{Ring, Use};
use crate::bulk::{Subset, par};
use crate::exact::{Point, area_vector, steepest_axis};
use crate::model::{Neighbours, distance};

/// A gap or a sliver looks like an accident if it is under this share of the largest coordinate, which
/// covers the round-off of `f32`, and under this share of what is next to it.
const OF_COORDINATES: f64 = 1e-6;
const OF_NEIGHBOURS: f64 = 1e-3;

/// At most this many vertices of the border, evenly spread, are tried against the insides of facets.
const SAMPLE: usize = 4096;

impl<const D: usize, R: Ring> Arrangement<D, R> {
    /// A larger tolerance to try, if open borders stop a hair short of something or some cells are slivers.
    /// It is a power of ten, at least twice the widest of those.
    pub fn suggested_tolerance(&self) -> Option<f64> {
        let limit = OF_COORDINATES * self.geometry.kernel.largest();
        let widest = self.widest_gap(limit).max(self.thickest_sliver(limit));
        let suggestion = format!("1e{}", (2.0 * widest).log10().ceil()).parse().ok()?;
        (suggestion > self.report().tolerance()).then_some(suggestion)
    }

    fn widest_gap(&self, limit: f64) -> f64 {
        let (fine, border) = (&self.geometry.fine, self.border());
        if border.is_empty() {
            return 0.0;
        }
        let neighbours =
            Neighbours::new(border.iter().map(|&vertex| fine.points[vertex].at).collect(), limit);
        let stride = border.len().div_ceil(SAMPLE);
        let index = self
            .index_near(border.iter().step_by(stride).map(|&vertex| fine.points[vertex].at).collect(), limit);
        let gaps = par::map(border.len(), |i| {
            let twin = neighbours.of(i).map(|(_, gap)| gap).reduce(f64::min);
            twin.or_else(|| (i % stride == 0).then(|| self.hover(&index, &fine.points[border[i]], limit)))
        });
        // A vertex with a short edge is only part of a fine mesh.
        let edges = fans(&fine.levels[0], fine.points.len());
        let length = |edge: &Use| {
            let [a, b] = [0, 1].map(|end| &fine.points[fine.levels[0][edge.cell()][end].cell()].at);
            distance(a, b)
        };
        let is_alone = |vertex: usize, gap: f64| {
            gap > 0.0 && edges[vertex].iter().all(|edge| gap < OF_NEIGHBOURS * length(edge))
        };
        border
            .into_iter()
            .zip(gaps)
            .filter_map(|(vertex, gap)| gap.filter(|&gap| is_alone(vertex, gap)))
            .fold(0.0, f64::max)
    }

    /// The vertices of the hinges that only one facet has.
    fn border(&self) -> Vec<usize> {
        let fine = &self.geometry.fine;
        if self.report().dangling_facets() == 0 {
            return Vec::new();
        }
        let fans = fans(fine.facets(), fine.hinge_count());
        vertices_of(&fine.levels[..D - 2], (0..fans.len()).filter(|&hinge| fans[hinge].len() == 1))
    }

    /// An index of the facets that may be within `limit` of some points, which are in order.
    fn index_near(&self, sample: Vec<[f64; D]>, limit: f64) -> Index<D> {
        const MAX_TRIED: usize = 64;
        let fine = &self.geometry.fine;
        let near = Subset::new(fine.facets().len(), |facet| {
            let (mut low, mut high) = ([f64::INFINITY; D], [f64::NEG_INFINITY; D]);
            simplices(&fine.levels, Use::positive(facet), &mut |ids, _| {
                for at in ids.iter().map(|id| fine.points[id.index()].at) {
                    low = std::array::from_fn(|axis| low[axis].min(at[axis] - limit));
                    high = std::array::from_fn(|axis| high[axis].max(at[axis] + limit));
                }
            });
            let abreast = sample[sample.partition_point(|at| at[0] < low[0])..]
                .iter()
                .take_while(|at| at[0] <= high[0]);
            abreast.enumerate().any(|(i, at)| {
                i == MAX_TRIED || (1..D).all(|axis| (low[axis]..=high[axis]).contains(&at[axis]))
            })
        });
        Index::with_reach(fine, near.members(), limit)
    }

    /// The greatest height, under `limit`, at which a point is over the inside of a facet; or 0.
    fn hover(&self, index: &Index<D>, point: &Point<D>, limit: f64) -> f64 {
        let (kernel, fine, mut greatest) = (&self.geometry.kernel, &self.geometry.fine, 0.0);
        index.around(&point.at, |facet| {
            let gauge = kernel.gauge(fine.plane(facet));
            let (height, axis, mut is_over) =
                (gauge.height(&point.at).abs(), steepest_axis(&gauge.normal), false);
            if greatest < height && height < limit && !kernel.side(&gauge, point).is_zero() {
                simplices(&fine.levels, Use::positive(facet), &mut |ids, _| {
                    let with_point_for = |i: usize| {
                        std::array::from_fn(
                            |j| if i == j { point.at } else { fine.points[ids[j].index()].at },
                        )
                    };
                    let turn = |i: usize| area_vector::<D>(&with_point_for(i))[axis] > 0.0;
                    is_over ^= (1..D).all(|i| turn(i) == turn(0));
                });
                greatest = if is_over { height } else { greatest };
            }
        });
        greatest
    }

    fn thickest_sliver(&self, limit: f64) -> f64 {
        let (levels, vertices) = (self.levels(), self.vertices());
        let areas = Areas {
            kernel: &self.geometry.kernel,
            levels: &levels[..D - 1],
            at: |vertex: usize| vertices[vertex],
        };
        // To be thin, a cell this large would need an implausible boundary, so that is not measured.
        let bulky = 1e3 * limit * self.geometry.kernel.diameter().powi(D as i32 - 1);
        let thickness = |cell: usize| {
            let (sides, measure) = (&levels[D - 1][cell], self.measures()[cell]);
            if measure > bulky {
                return 0.0;
            }
            let is_flat = |&(thickness, area): &(f64, f64)| {
                thickness < OF_COORDINATES * area.powf(1.0 / (D - 1) as f64)
            };
            areas.thickness(measure, sides, limit).filter(is_flat).map_or(0.0, |(thickness, _)| thickness)
        };
        par::map(self.count(D), thickness).into_iter().fold(0.0, f64::max)
    }
}
