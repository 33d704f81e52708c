//! Telling a gap from the grain of a mesh that is about as fine as the tolerance.
//!
//! There, every vertex is within the tolerance of the edge opposite. Bending each edge through them all
//! would crumple the surface. But the surface itself already joins the two, by a way that is not much longer.

use super::plates::{Plate, PlateId, Plates, sides};
use super::pool::{Crossed, Pool};
use super::ruler::DETOUR;
use super::touch::{Spot, Touch};
use crate::bulk::{Lists, Loops, Per, Reorder};
use crate::exact::VertexId;

pub(super) struct Grain {
    tolerance: f64,
    /// For each vertex, the other end and the length of each of its short edges.
    edges: Per<VertexId, Lists<(VertexId, f64)>>,
}

impl Grain {
    pub(super) fn new(plates: &Plates, pool: &Pool) -> Self {
        let mut all = PlateId::group(pool.len(), plates.len(), |plate, pairs| {
            for [a, b] in sides(&plates.corners[plate]) {
                let square = (pool.at(a) - pool.at(b)).norm_squared();
                if square < (DETOUR * pool.tolerance()).powi(2) {
                    pairs.extend([(a.0, (b, square.sqrt())), (b.0, (a, square.sqrt()))]);
                }
            }
        });
        all.update(|_, edges| edges.order_by_key(|edge| edge.0));
        let edges = Lists::build(all.len(), |vertex, kept| {
            kept.extend(all[vertex].chunk_by(|a, b| a.0 == b.0).map(|same| same[0]))
        });
        Self { tolerance: pool.tolerance(), edges: edges.into() }
    }

    /// Whether a touch of two plates is no more than this.
    #[inline]
    pub(super) fn explains(&self, plates: [&Plate<'_>; 2], touch: &Touch) -> bool {
        let reach = DETOUR * touch.gap;
        reach > self.tolerance
            && match touch.spot {
                Spot::Shared(_) => false,
                Spot::Corner(vertex, own) => self.joins(vertex, plates[1 - own].corners, reach),
                Spot::Crossing(crossing) => match crossing.crossed {
                    Crossed::Edge(other) => crossing.edge.iter().any(|&end| self.joins(end, &other, reach)),
                    Crossed::Plane(_) => false,
                },
            }
    }

    /// Whether one edge or two lead from a vertex to any of some others, in less than `reach`.
    fn joins(&self, from: VertexId, others: &[VertexId], reach: f64) -> bool {
        let within = |from: VertexId, reach: f64| self.edges[from].iter().filter(move |edge| edge.1 < reach);
        within(from, reach).any(|&(next, length)| {
            others.contains(&next) || within(next, reach - length).any(|(last, _)| others.contains(last))
        })
    }
}
