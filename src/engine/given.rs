//! Wrap and nest, for a skeleton that the recursion did not make.
//!
//! Its vertices are rounded, so its facets are flat only nearly. Floats choose the vertices that span each
//! hyperplane, and from there on all is exact.

use super::cells::{FacetId, TopCells};
use super::context::Engine;
use super::partition::Skeleton;
use super::problem::{Pieces, Problem};
use super::simplices::simplices;
use super::wrap::{ShellId, go_round};
use crate::algebra::{Use, fans, vertices_of, wall_count};
use crate::bulk::{Classes, Id, Job, Lists, Loops, UnionFind};
use crate::exact::{Flat, Hyperplane, Kernel, PieceId, Plane, PointId, Span, VertexId};
use crate::spatial::{Blade, Place, Tree, Vector};

/// Cells up to the facets, numbered as glue numbers them, but oriented anyhow.
pub(crate) struct Facetted<const D: usize> {
    pub(crate) kernel: Kernel<D>,
    pub(crate) levels: Vec<Lists<Use>>,
}

impl<const D: usize> Facetted<D> {
    /// The shell of each side. It fails with a facet that has no size.
    pub(crate) fn wrap(&mut self) -> Result<Classes<Use>, usize> {
        let fans = fans(&self.levels[D - 2], wall_count(&self.levels, self.kernel.vertex_count()));
        let sides = UnionFind::new(2 * self.levels[D - 2].len());
        for (hinge, fan) in fans.iter().enumerate() {
            // Each facet gets a hyperplane through the same vertices of the hinge, so that they go round it exactly.
            let (ridge, blade) = self.largest_simplex(D - 2, hinge);
            let is_hinge_turned =
                (self.blade(&ridge).dot(&blade) < 0.0) != self.kernel.handedness(&ridge).is_negative();
            let support = |facet: usize| {
                let through = |vertex: VertexId| [&ridge[..], &[vertex]].concat();
                let size = |vertex: &VertexId| self.blade(&through(*vertex)).norm();
                let corners = vertices_of::<VertexId>(&self.levels, [facet]);
                let farthest = corners.into_iter().max_by(|a, b| size(a).total_cmp(&size(b))).ok_or(facet)?;
                self.support(facet, &through(farthest))
            };
            let (supports, is_turned): (Vec<_>, Vec<_>) =
                fan.iter().map(|facet| support(facet.cell())).collect::<Result<_, _>>()?;
            let mut local = Vec::from_iter(
                (0..fan.len()).map(|i| fan[i].of(i).negated_if(is_turned[i] != is_hinge_turned)),
            );
            let side = |local: Use| local.of(fan[local.cell()].cell()).negated_if(is_turned[local.cell()]);
            self.kernel.set_planes(&supports);
            let turn =
                |a: Use, b: Use| self.kernel.turn(&Flat::SPACE, Plane::new(a.cell()), Plane::new(b.cell()));
            go_round(&mut local, turn, |a, b| sides.union(side(a), side(b)));
        }
        Ok(sides.classes())
    }

    /// The cell that each side faces, given the shell that it is in; and whether each facet had to be turned over
    /// for that. It fails as [`wrap`](Self::wrap) does.
    pub(crate) fn nest(mut self, shell_of: &[usize]) -> Result<(TopCells, Vec<bool>), usize> {
        let count = self.levels[D - 2].len();
        let supports = (0..count).map(|facet| self.support(facet, &self.largest_simplex(D - 1, facet).0));
        let (supports, is_turned): (Vec<_>, Vec<_>) = supports.collect::<Result<_, _>>()?;
        self.levels[D - 2].update(|facet, walls| {
            walls.iter_mut().for_each(|wall| *wall = wall.negated_if(is_turned[facet]))
        });

        let shells = UnionFind::new(2 * count);
        let mut firsts = vec![None; 2 * count];
        for side in Use::all(2 * count) {
            shells.union(
                side,
                *firsts[shell_of[side.negated_if(is_turned[side.cell()]).to_index()]].get_or_insert(side),
            );
        }
        let mut pieces = Pieces::default();
        (0..count)
            .for_each(|facet| pieces.push(vertices_of::<PointId>(&self.levels, [facet]), Plane::new(facet)));
        let points = PointId::table(self.kernel.vertex_count(), |id| self.kernel.point(VertexId(id.0)));
        let skeleton = Skeleton {
            problem: Problem::new(Flat::SPACE, points, pieces),
            levels: self.levels,
            owners: FacetId::table(count, |facet| PieceId(facet.0)),
            facets_of: PieceId::lists(count, |piece, facets| facets.push(FacetId(piece.0))),
        };
        self.kernel.set_planes(&supports);
        let tree = Tree::new(skeleton.problem.hulls(), 0.0);
        let engine = Engine { kernel: &self.kernel, job: &Job::default() };
        Ok((engine.nest(skeleton, shells.classes::<ShellId>(), &tree).cells, is_turned))
    }

    fn blade(&self, simplex: &[VertexId]) -> Blade<D> {
        let first = Vector::from(*self.kernel.vertex(simplex[0]));
        let place = |&vertex: &VertexId| {
            Place::from((Vector::from(*self.kernel.vertex(vertex)) - first) / self.kernel.diameter())
        };
        Blade::of_simplex(&Vec::from_iter(simplex.iter().map(place)))
    }

    /// That of a `p`-cell, and the blade of the whole.
    fn largest_simplex(&self, p: usize, cell: usize) -> (Vec<VertexId>, Blade<D>) {
        let mut largest = (-1.0, Vec::new());
        let mut whole = Blade::scalar(0.0);
        simplices(&self.levels[..p], Use::positive(cell), &mut |ids, negative| {
            let simplex = Vec::from_iter(ids.iter().map(|id| VertexId(id.0)));
            let blade = self.blade(&simplex).times(if negative { -1.0 } else { 1.0 });
            whole.add(&blade);
            if blade.norm() > largest.0 {
                largest = (blade.norm(), simplex);
            }
        });
        (largest.1, whole)
    }

    /// The hyperplane through some vertices of a facet, facing canonically, and whether the facet faces the other way.
    fn support(&self, facet: usize, simplex: &[VertexId]) -> Result<(Hyperplane<D>, bool), usize> {
        let support = (simplex.len() == D).then(|| self.kernel.hyperplane_through(Span::support(simplex)));
        let (support, _) = support.flatten().ok_or(facet)?.canonical();
        Ok((support, self.largest_simplex(D - 1, facet).1.normal().dot(&support.normal.into()) < 0.0))
    }
}
