//! The product of exact shapes: that of two convex parts has the walls of both.

use super::factor::Multiplicand;
use crate::exact::Plane;
use crate::model::{ConvexPart, Exact};
use crate::spatial::Corner;

/// Its facets are in the order of the rounded ones: those of `∂A × B`, and then those of `A × ∂B`.
pub(super) fn exact_product(a: &Multiplicand, b: &Multiplicand) -> Option<Exact> {
    let ([a_cells, a_facets], [b_cells, b_facets]) = (a.exact.as_ref()?, b.exact.as_ref()?);
    let mut all = Exact::default();
    for ((x, rows), (y, columns)) in [
        ((a_facets, a.facets.len()), (b_cells, b.cells.len())),
        ((a_cells, a.cells.len()), (b_facets, b.facets.len())),
    ] {
        let ours = x.equations.iter().map(|equation| equation.padded(0, b.dimension));
        let equations =
            ours.chain(y.equations.iter().map(|equation| equation.padded(a.dimension, 0))).collect();
        let shifted =
            |part: &ConvexPart| part.clone().renamed(|plane| Plane::new(x.equations.len() + plane.index()));
        let theirs = Vec::from_iter(y.parts.iter().map(shifted));
        let pairs = x.parts.iter().flat_map(|u| theirs.iter().map(move |v| product(u, v, columns as u32)));
        let mut parts = Vec::from_iter(pairs);
        parts.sort_by_key(|part| part.facet);
        let first = all.has_facet.len();
        all.append(&Exact { equations, parts, has_facet: vec![true; rows * columns], whole: None }, first);
    }
    Some(all)
}

/// Just one of them has a support.
fn product(u: &ConvexPart, v: &ConvexPart, columns: u32) -> ConvexPart {
    let corner = |p: &Corner<bool>, q: &Corner<bool>| Corner {
        at: p.at && q.at,
        through: p.through.iter().chain(&q.through).copied().collect(),
    };
    ConvexPart {
        facet: u.facet * columns + v.facet,
        patch: 0,
        support: u.support.min(v.support),
        outline: u
            .outline
            .corners
            .iter()
            .flat_map(|p| v.outline.corners.iter().map(move |q| corner(p, q)))
            .collect(),
    }
}
