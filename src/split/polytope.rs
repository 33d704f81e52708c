//! Splitting a facet along seams in four or more dimensions.

use crate::bulk::Lists;
use crate::exact::{Kernel, Span, VertexId, area_vector, steepest_axis};
use crate::model::{Error, Ridges, Sink};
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
    if let Some(ridges) = (parts.len() == 1).then(|| ridges_of_a_box(&vertices, sink.kernel)).flatten() {
        sink.polytope(&vertices, ridges, support);
        return Ok(());
    }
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

/// The corners on each wall, if some distinct vertices are those of a facet of an axis-parallel box. It spares a hull.
fn ridges_of_a_box<const D: usize>(vertices: &[VertexId], kernel: &Kernel<D>) -> Option<Ridges> {
    let [low, high] = [vertices[0], vertices[vertices.len() - 1]].map(|vertex| kernel.vertex(vertex));
    let axes = Vec::from_iter((0..D).filter(|&axis| low[axis] != high[axis]));
    let on = |axis: usize, at: f64| {
        Vec::from_iter(vertices.iter().copied().filter(|&it| kernel.vertex(it)[axis] == at))
    };
    let is_a_corner = |&vertex: &VertexId| {
        (0..D).all(|axis| [low[axis], high[axis]].contains(&kernel.vertex(vertex)[axis]))
    };
    (axes.len() == D - 1 && vertices.len() == 1 << (D - 1) && vertices.iter().all(is_a_corner))
        .then(|| axes.into_iter().flat_map(|axis| [on(axis, low[axis]), on(axis, high[axis])]).collect())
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
