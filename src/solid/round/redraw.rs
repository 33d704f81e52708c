//! From the trial of a mesh to the next mesh.

use super::mesh::{Mesh, Tag};
use super::rounding::Rounding;
use crate::algebra::Use;
use crate::bulk::{NONE, ascending, compact, par};
use crate::engine::FacetId;
use crate::exact::{PointId, VertexId};
use crate::finish::Finished;
use crate::model::Numbered;
use crate::solid::surface::Surface;
use crate::spatial::{Delaunay, chart, distance, net};

/// The facets that have tags, in the arrangement of a mesh, rounded; and how far that moves them.
pub(super) fn redraw<const D: usize>(
    trial: &Finished<D>,
    tags: &[Option<Tag>],
    old: &Mesh<D>,
    rounding: Rounding,
) -> (Mesh<D>, f64) {
    let points = &trial.fine.points;
    let rounded = par::map(points.len(), |point| points[PointId::new(point)].at.map(|x| rounding.nearest(x)));
    let numbered = Numbered::new(&rounded, &Vec::from_iter(0..rounded.len() as u32));
    let facets = Vec::from_iter((0..tags.len()).filter(|&facet| tags[facet].is_some()).map(FacetId::new));
    let (facets, mut simplices): (Vec<_>, Vec<_>) = simplices(trial, &facets, &numbered).into_iter().unzip();
    let used = compact(simplices.as_flattened_mut());
    let vertices = Vec::from_iter(used.iter().map(|&vertex| numbered.kernel.vertices()[vertex]));

    let parents = old.simplices();
    let mut nearest = vec![(f64::INFINITY, NONE); vertices.len()];
    for (&facet, corners) in facets.iter().zip(&simplices) {
        for from in parents[trial.provenance.origins()[facet][0].facet as usize] {
            for &corner in corners {
                let gap = distance(&old.vertices[from], &vertices[corner]);
                if gap < nearest[corner].0 {
                    nearest[corner] = (gap, old.originals[from]);
                }
            }
        }
    }

    let mut tags = Vec::from_iter(facets.iter().filter_map(|facet| tags[facet.index()]));
    for (tag, corners) in tags.iter_mut().zip(&mut simplices).filter(|(tag, _)| tag.faces_inwards()) {
        *tag = tag.reversed();
        corners.swap(D - 2, D - 1);
    }
    let is_used = |point: &usize| used.binary_search(&numbered.id(*point).index()).is_ok();
    let moves = (0..points.len()).filter(is_used).map(|i| {
        let point = &points[PointId::new(i)];
        distance(&rounded[i], &point.at) + if point.vertex().is_some() { 0.0 } else { trial.kernel.ulp() }
    });
    let mesh = Mesh {
        vertices,
        originals: nearest.into_iter().map(|(_, original)| original).collect(),
        faces: simplices.into_iter().collect(),
        tags,
        patches: old.patches.clone(),
        repair: None,
    };
    (mesh, moves.fold(0.0, f64::max))
}

/// Those of some fine facets, on the numbers of their rounded points. Each is oriented as its facet is.
fn simplices<const D: usize>(
    trial: &Finished<D>,
    facets: &[FacetId],
    rounded: &Numbered<D>,
) -> Vec<(FacetId, [usize; D])> {
    let fine = &trial.fine;
    let ends = |edge: Use| edge.ends(&fine.levels[0]).map(|end| rounded.id(end));
    let simplex = |corners: &[VertexId]| std::array::from_fn(|i| corners[i].index());
    if const { D == 2 } {
        let segments = facets.iter().map(|&facet| (facet, ends(facet.sides()[0])));
        return segments
            .filter(|(_, [from, to])| from != to)
            .map(|(facet, ends)| (facet, simplex(&ends)))
            .collect();
    }
    let surface = Surface::new(trial, facets);
    par::concat(par::chunks(facets.len(), par::COSTLY_GRAIN, |faces| {
        let mut triangles = Vec::new();
        for face in faces {
            let facet = facets[face];
            let edges = Vec::from_iter(surface.faces[face].iter().map(|&edge| ends(edge)));
            let dots = surface.dots_in(facet).map(|dot| rounded.id(dot.index()));
            let chart = chart(trial.kernel.support(fine.owners[facet]));
            let seen = |vertex: VertexId| chart.map(|axis| rounded.kernel.vertex(vertex)[axis]);
            let vertices = ascending(edges.iter().map(|&[from, _]| from).chain(dots));
            cover(&edges, &vertices, &seen, &mut |triangle| triangles.push((facet, simplex(&triangle))));
        }
        triangles
    }))
}

/// Emits triangles whose boundaries add up to some edges. They keep to the slits among those too, and use all
/// of some vertices, which ascend.
pub(super) fn cover(
    edges: &[[VertexId; 2]],
    vertices: &[VertexId],
    seen: &dyn Fn(VertexId) -> [f64; 2],
    emit: &mut dyn FnMut([VertexId; 3]),
) {
    let outline = net(edges.iter().copied());
    let mut emit = |[a, b, c]: [VertexId; 3], times: i32| {
        if a != b && b != c && c != a {
            (0..times.abs()).for_each(|_| emit(if times > 0 { [a, b, c] } else { [a, c, b] }))
        }
    };
    match (vertices, outline.first()) {
        (_, None) => {}
        (&[a, b, c], Some(&(_, times))) => emit([a, b, c], times),
        _ => {
            let mut mesh = Delaunay::new(vertices, vertices.iter().copied(), seen);
            mesh.constrain(outline.iter().map(|&(edge, _)| edge));
            if outline.len() < edges.len() {
                mesh.constrain(edges.iter().copied());
            }
            let filling = mesh.fill(&outline, &mut emit);
            filling.triangles().for_each(|(triangle, times)| emit(triangle, times));
        }
    }
}
