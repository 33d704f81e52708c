//! From shells to cells.

use super::components::{ComponentId, Components};
use super::containers::containers;
use super::facet_tree::FacetTrees;
use super::shoot::Targets;
use crate::algebra::Use;
use crate::bulk::{Lists, Loops, Marks, NONE, Reorder, Subset, par};
use crate::engine::cells::{CellId, FacetId, TopCells};
use crate::engine::context::Engine;
use crate::engine::partition::{Partition, Skeleton};
use crate::engine::wrap::{ShellId, Shells};
use crate::exact::{Flat, Generic, Ray};
use crate::spatial::Tree;

/// To find the outer shell of a component, a ray costs as much as measuring so many of its facets.
const FACETS_A_RAY: usize = 1024;

impl<const D: usize> Engine<'_, D> {
    pub(in crate::engine) fn nest(
        &self,
        skeleton: Skeleton<D>,
        shells: Shells,
        tree: &Tree<D>,
    ) -> Partition<D> {
        self.begin("nest", &skeleton.problem.flat, 0);
        let components = Components::new(&skeleton, &shells);
        let Skeleton { problem, levels, facets_of, .. } = &skeleton;
        let (hulls, planes, is_pared) = (problem.hulls(), &problem.pieces.planes, problem.is_pared);
        let targets =
            Targets { hulls, planes, tree, facets_of, levels, facet_trees: &FacetTrees::default(), is_pared };
        // Facets that the recursion did not make are too roughly flat for a ray that starts at their corner.
        let is_exact_top = D <= 3 && problem.touched.is_some();
        let outer = match is_exact_top && skeleton.facet_count() > FACETS_A_RAY * components.len() {
            true => ComponentId::table(components.len(), |it| self.outer_shell(&components, it, targets)),
            false => components.outer_shells(self.kernel),
        };

        // Every other shell is the outside of one cell.
        let inner = ShellId::those(shells.len(), |shell| outer[components.of_shell(shell)] != shell);
        let mut cell_of = ShellId::table(shells.len(), |shell| {
            if inner.contains(shell) { CellId::new(inner.rank(shell) as usize) } else { CellId::OUTER }
        });
        if components.len() > 1 {
            for (component, shell) in self.neighbours(&components, &inner, targets) {
                cell_of[outer[component]] = shell.map_or(CellId::OUTER, |shell| cell_of[shell]);
            }
        }
        // The table of shells becomes that of cells in place.
        let mut sides = Vec::from_iter(shells.into_table().into_iter().map(|shell| CellId(shell.0)));
        par::update(&mut sides, |side| *side = cell_of[ShellId(side.0)]);
        Partition { skeleton, cells: TopCells::new(sides.into(), inner.len()) }
    }

    /// From a generic point of a facet of the top level, in the plane or in space.
    fn ray_from(&self, skeleton: &Skeleton<D>, facet: FacetId) -> Ray<'_, D> {
        Ray::new(self.kernel, &Flat::SPACE, skeleton.plane(facet), self.point_of(skeleton, facet))
    }

    /// The shell that a ray is in when it has left a component. Any other it leaves as often as it enters.
    fn outer_shell(
        &self,
        components: &Components<'_, D>,
        component: ComponentId,
        targets: Targets<'_, D>,
    ) -> ShellId {
        let facet = components.first_facet(component);
        let ray = self.ray_from(components.skeleton, facet);
        let first = Use::new(facet.index(), ray.heading(components.skeleton.plane(facet)).is_positive());
        let hits = targets.all_hits(&ray, &|other| components.of_facet(other) == component);
        let sides = hits.into_iter().flat_map(|side| [side, -side]).chain([first]);
        ShellId(sides.fold(0, |odd, side| odd ^ components.shells.of(side).0))
    }

    /// The components, each after any that contains it, and each with a shell of an earlier one
    /// that bounds the cell it lies in. `inner` are the shells that are not outer ones.
    ///
    /// Among the earlier components alone, the first side that a ray meets is such a shell.
    fn neighbours(
        &self,
        components: &Components<'_, D>,
        inner: &Subset<ShellId>,
        targets: Targets<'_, D>,
    ) -> Vec<(ComponentId, Option<ShellId>)> {
        let Components { skeleton, shells, .. } = components;
        let Skeleton { problem, owners, facets_of, .. } = skeleton;
        let tree = targets.tree;
        // At the top level, it mostly does not matter where a component that encloses nothing lies.
        let matters = Marks::new(components.len());
        ShellId::each(shells.len(), |shell| {
            if inner.contains(shell) || problem.flat.dimension() < D || self.job.places_sheets {
                matters.mark(components.of_shell(shell));
            }
        });
        let mut order = Vec::from_iter(matters.subset().iter());
        let start = |component: ComponentId| owners[components.first_facet(component)];
        let ray = |component: ComponentId| {
            if problem.is_pared {
                return self.ray_from(skeleton, components.first_facet(component));
            }
            let corners = problem.pieces.corners[start(component)].iter().map(|&id| problem.points[id]);
            Ray::new(
                self.kernel,
                &problem.flat,
                problem.pieces.planes[start(component)],
                Generic::new(corners),
            )
        };

        // A container has a lesser least vertex, so it is earlier already, unless the two share
        // that vertex. Then count how many of those that share it a ray must leave.
        let least = |component: ComponentId| components.least_vertex(component);
        for tied in order.chunk_by_mut(|&a, &b| least(a) == least(b)).filter(|tied| tied.len() > 1) {
            let is_outer = |side: Use| i32::from(!inner.contains(shells.of(side)));
            let depth = |&component: &ComponentId| {
                let is_rival = |other: ComponentId| other != component && least(other) == least(component);
                let hits = targets.all_hits(&ray(component), &|facet| is_rival(components.of_facet(facet)));
                hits.into_iter().map(|side| is_outer(-side) - is_outer(side)).sum::<i32>()
            };
            let mut by_depth = Vec::from_iter(tied.iter().map(|component| (depth(component), *component)));
            by_depth.order_by(Ord::cmp);
            tied.iter_mut().zip(by_depth).for_each(|(slot, (_, component))| *slot = component);
        }

        let places = par::scatter(components.len(), order.len(), |i| (order[i].index(), i as u32));
        let place = |facet: FacetId| places[components.of_facet(facet).index()];
        let place_of_piece = |piece| facets_of[piece].first().map_or(NONE, |&facet| place(facet));
        let containers =
            (!problem.is_pared).then(|| containers(problem.hulls(), order.len(), place_of_piece));
        let containers = containers.flatten();
        let targets = Targets { tree: containers.as_ref().unwrap_or(tree), ..targets };
        // In the order of the tree, each ray finds in the cache what the last one used.
        let starts = Lists::group(problem.pieces.len(), order.len(), |i, pairs| {
            pairs.extend((i > 0).then(|| (start(order[i]).0, i as u32)))
        });
        let rays: Vec<_> = tree.pieces().flat_map(|piece| &starts[piece.index()]).copied().collect();
        let hit = |i: u32| targets.first_hit(&ray(order[i as usize]), &[], &|facet| place(facet) < i);
        let hits = par::map_costly(rays.len(), |ray| hit(rays[ray]));
        let mut neighbours: Vec<_> = order.iter().map(|&component| (component, None)).collect();
        for (i, hit) in rays.into_iter().zip(hits) {
            neighbours[i as usize].1 = hit.map(|side| shells.of(side));
        }
        neighbours
    }
}
