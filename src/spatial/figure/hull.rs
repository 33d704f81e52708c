//! The faces of a convex hull, as sets of vertices.

use std::collections::BTreeMap;

use crate::algebra::{Pull, Pulled, Use};
use crate::bulk::{Reorder, UnionFind, ascending};
use crate::exact::{Hyperplane, Kernel, Span, VertexId};

/// Some vertices, ascending.
pub(crate) type Face = Vec<VertexId>;

/// The hull of vertices that span either all of space, or a chart that drops one axis.
pub(crate) struct ConvexHull {
    /// The extreme points.
    pub(crate) corners: Face,
    /// The corners on each of its faces of one dimension less.
    pub(crate) walls: Vec<Face>,
    /// Each vertex with each wall that it is on, ascending.
    incidences: Vec<(VertexId, usize)>,
}

impl ConvexHull {
    /// The hull of `vertices`, which are ascending and distinct, seen along `dropped` if given.
    /// A vertex within `tolerance` of a wall counts as on it.
    ///
    /// `None` if they span too little, or lie all within the tolerance of one wall.
    pub(crate) fn new<const D: usize>(
        kernel: &Kernel<D>,
        vertices: &[VertexId],
        dropped: Option<usize>,
        tolerance: f64,
    ) -> Option<Self> {
        let touching = |wall: &Hyperplane<D>| -> Face {
            let touches = |vertex: VertexId| {
                let point = kernel.point(vertex);
                wall.is_within(&point.at, tolerance) || kernel.side(wall, &point).is_zero()
            };
            vertices.iter().copied().filter(|&vertex| touches(vertex)).collect()
        };
        let mut walls = maximal(triangulated_boundary(kernel, vertices, dropped)?.iter().map(touching));
        let incidences = ascending(
            walls.iter().enumerate().flat_map(|(i, wall)| wall.iter().map(move |&vertex| (vertex, i))),
        );
        let is_corner = |vertex: &VertexId| {
            let mut around = walls_at(&incidences, *vertex).map(|wall| &walls[wall]);
            around.next().is_some_and(|first| around.fold(first.clone(), |a, b| common(&a, b)).len() == 1)
        };
        let corners: Face = vertices.iter().copied().filter(is_corner).collect();
        walls.iter_mut().for_each(|wall| *wall = common(wall, &corners));
        let hull = Self { corners, walls, incidences };
        let size = D + usize::from(dropped.is_none());
        let simplices = hull.simplices();
        (!simplices.is_empty() && simplices.iter().all(|simplex| simplex.len() == size)).then_some(hull)
    }

    /// The faces of one dimension less of one of its faces.
    pub(crate) fn walls_of(&self, face: &[VertexId]) -> Vec<Face> {
        let walls = ascending(face.iter().flat_map(|&vertex| walls_at(&self.incidences, vertex)));
        maximal(
            walls
                .into_iter()
                .map(|wall| common(&self.walls[wall], face))
                .filter(|part| part.len() < face.len()),
        )
    }

    /// The triangulation that joins the least corner of each face to the walls away from it. How it
    /// splits a face depends on that face alone, so neighbouring hulls agree.
    fn simplices(&self) -> Vec<Face> {
        let mut simplices = Vec::new();
        self.pull(self.corners.clone(), &mut |corners, _| simplices.push(corners.to_vec()));
        simplices
    }

    /// Its [`simplices`](Self::simplices), with their corners in such an order that the walls between them
    /// cancel. That takes no arithmetic.
    pub(crate) fn oriented_simplices(&self) -> Vec<Vec<VertexId>> {
        let mut simplices = self.simplices();
        let alike = UnionFind::new(2 * simplices.len());
        let mut unmatched = BTreeMap::new();
        for (i, simplex) in simplices.iter().enumerate() {
            for opposite in 0..simplex.len() {
                let ours = Use::new(i, opposite % 2 == 1);
                if let Some(theirs) =
                    unmatched.insert([&simplex[..opposite], &simplex[opposite + 1..]].concat(), ours)
                {
                    alike.union(ours, -theirs);
                    alike.union(-ours, theirs);
                }
            }
        }
        for (i, simplex) in simplices.iter_mut().enumerate() {
            simplex.swap(0, usize::from(alike.find(Use::positive(i)).is_negative()));
        }
        simplices
    }
}

impl Pull for ConvexHull {
    type Face = Face;
    type Vertex = VertexId;

    fn terms(&self, face: Face, mut visit: impl FnMut(Pulled<'_, Face, VertexId>)) {
        let [apex, _, ..] = face[..] else { return visit(Pulled::Simplex(&face, false)) };
        let bases = self.walls_of(&face).into_iter().filter(|wall| wall.first() != Some(&apex));
        bases.for_each(|wall| visit(Pulled::Cone(apex, wall)));
    }
}

fn walls_at(incidences: &[(VertexId, usize)], vertex: VertexId) -> impl Iterator<Item = usize> {
    let from = &incidences[incidences.partition_point(|(other, _)| *other < vertex)..];
    from.iter().take_while(move |(other, _)| *other == vertex).map(|(_, wall)| *wall)
}

/// The hyperplanes of a triangulation of the hull's boundary, found by adding one vertex at a time.
fn triangulated_boundary<const D: usize>(
    kernel: &Kernel<D>,
    vertices: &[VertexId],
    dropped: Option<usize>,
) -> Option<Vec<Hyperplane<D>>> {
    let through = |simplex: &[VertexId]| {
        kernel.hyperplane_through(
            dropped.map_or_else(|| Span::support(simplex), |axis| Span::wall(|i| simplex[i], axis)),
        )
    };
    let side = |wall: &Hyperplane<D>, vertex: VertexId| kernel.side(wall, &kernel.point(vertex));
    let start = kernel.affine_basis(vertices, dropped);
    if start.len() < D + usize::from(dropped.is_none()) {
        return None;
    }

    // Each simplex of the boundary, with its hyperplane and the side of it that is inside.
    let bounding = |simplex: Face, inner: VertexId| {
        let wall = through(&simplex)?;
        Some((simplex, wall, side(&wall, inner)))
    };
    let without = |simplex: &[VertexId], vertex: VertexId| -> Face {
        simplex.iter().copied().filter(|&v| v != vertex).collect()
    };
    let mut boundary: Vec<_> =
        start.iter().map(|&v| bounding(without(&start, v), v)).collect::<Option<_>>()?;
    for &vertex in vertices {
        let mut horizon = BTreeMap::new();
        for (simplex, ..) in boundary.extract_if(.., |(_, wall, inside)| side(wall, vertex) == -*inside) {
            for &inner in &simplex {
                let ridge = without(&simplex, inner);
                if horizon.remove(&ridge).is_none() {
                    horizon.insert(ridge, inner);
                }
            }
        }
        for (mut ridge, inner) in horizon {
            ridge.insert(ridge.partition_point(|&other| other < vertex), vertex);
            boundary.push(bounding(ridge, inner)?);
        }
    }
    Some(boundary.into_iter().map(|(_, wall, _)| wall).collect())
}

pub(crate) fn common(a: &[VertexId], b: &[VertexId]) -> Face {
    a.iter().copied().filter(|vertex| b.binary_search(vertex).is_ok()).collect()
}

/// The distinct sets that lie within no other. Each set is an ascending list.
pub(crate) fn maximal<T: Ord>(sets: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    let mut sets: Vec<_> = sets.collect();
    sets.order_by(|a, b| b.len().cmp(&a.len()).then_with(|| a.cmp(b)));
    sets.dedup();
    let mut kept: Vec<Vec<T>> = Vec::new();
    for set in sets {
        if !kept
            .iter()
            .take_while(|larger| larger.len() > set.len())
            .any(|larger| set.iter().all(|item| larger.binary_search(item).is_ok()))
        {
            kept.push(set);
        }
    }
    kept
}
