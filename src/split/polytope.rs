//! Splitting a facet along seams in four or more dimensions.

use crate::bulk::Lists;
use crate::exact::{Span, VertexId, area_vector, steepest_axis};
use crate::model::{Error, Sink};
use crate::spatial::{ConvexHull, Frame};

/// Splits a facet that is either one convex hull, or a sum of oriented simplices.
pub(super) fn split<const D: usize>(
    parts: &Lists<VertexId>,
    facet: usize,
    tolerance: f64,
    sink: &mut Sink<'_, D>,
) -> Result<(), Error> {
    let kernel = sink.kernel;
    let Some(support) = kernel.hyperplane_among(parts.items()) else { return Ok(()) };
    let mut vertices = parts.items().to_vec();
    vertices.sort_unstable();
    vertices.dedup();
    let is_exact = vertices.iter().all(|&vertex| kernel.side(&support, &kernel.point(vertex)).is_zero());
    let points: Vec<_> = vertices.iter().map(|&vertex| *kernel.vertex(vertex)).collect();
    let (axis, deviation) = if is_exact {
        (steepest_axis(&support.normal), 0.0)
    } else {
        let frame = Frame::fit(&points);
        (steepest_axis(&frame.normal()), frame.deviation(&points, D - 1).max(f64::MIN_POSITIVE))
    };
    if deviation > tolerance {
        return Err(Error::NotFlat { facet, deviation, tolerance });
    }
    // The volume of a simplex as seen along the axis, with its sign.
    let shadow =
        |simplex: &[VertexId]| area_vector::<D>(&std::array::from_fn(|i| *kernel.vertex(simplex[i])))[axis];

    if parts.len() > 1 {
        // Where those of opposite signs overlap, they cancel: as they are if they are coplanar, or else once healed.
        parts.iter().for_each(|simplex| sink.simplex(simplex));
        return Ok(());
    }

    // Even an exactly flat facet may have walls that are flat only up to round-off. Those it must
    // split as its neighbours do.
    let hull = |tolerance| ConvexHull::new(kernel, &vertices, Some(axis), tolerance);
    let Some(exact) = hull(0.0) else { return Ok(()) };
    let loose = hull(tolerance).filter(|loose| loose.walls != exact.walls);
    if is_exact && loose.is_none() {
        sink.polytope(&exact.corners, exact.walls, support);
        return Ok(());
    }
    let mut simplices = loose.unwrap_or(exact).oriented_simplices();
    // They face the way that the largest does. A thin one of a loose hull may be folded over.
    let largest = simplices.iter().max_by(|a, b| shadow(a).abs().total_cmp(&shadow(b).abs()));
    let largest = largest.and_then(|simplex| kernel.hyperplane_through(Span::support(simplex)));
    if largest
        .is_some_and(|it| it.faces(axis).is_positive() != faces_up(parts.items(), axis, tolerance, sink))
    {
        simplices.iter_mut().for_each(|simplex| simplex.swap(0, 1));
    }
    simplices.iter().for_each(|simplex| sink.simplex(simplex));
    Ok(())
}

/// Whether a hull faces up an axis. Its first vertices that are clearly independent orient it.
fn faces_up<const D: usize>(vertices: &[VertexId], axis: usize, tolerance: f64, sink: &Sink<'_, D>) -> bool {
    let mut basis = vec![vertices[0]];
    for &vertex in &vertices[1..] {
        let points: Vec<_> = basis.iter().chain([&vertex]).map(|&v| *sink.kernel.vertex(v)).collect();
        if basis.len() < D && Frame::fit(&points).deviation(&points, basis.len() - 1) > tolerance {
            basis.push(vertex);
        }
    }
    let basis = if basis.len() == D { &basis } else { vertices };
    sink.kernel.hyperplane_among(basis).is_some_and(|support| support.faces(axis).is_positive())
}
