//! The components, and the outer shell of each.

use crate::algebra::Use;
use crate::bulk::{Classes, Lists, Loops, Marks, Table, UnionFind, id, par};
use crate::engine::cells::FacetId;
use crate::engine::partition::Skeleton;
use crate::engine::simplices::Sides;
use crate::engine::wrap::{ShellId, Shells};
use crate::exact::{Kernel, PointId};

id! {
    /// A class of shells that are connected through facets. They are in order of their least vertices.
    ComponentId
}

pub(super) struct Components<'a, const D: usize> {
    pub(super) skeleton: &'a Skeleton<D>,
    pub(super) shells: &'a Shells,
    classes: Classes<ShellId, ComponentId>,
}

impl<'a, const D: usize> Components<'a, D> {
    pub(super) fn new(skeleton: &'a Skeleton<D>, shells: &'a Shells) -> Self {
        let linked = UnionFind::new(shells.len());
        FacetId::each(skeleton.facet_count(), |facet| {
            let [positive, negative] = facet.sides();
            linked.union(shells.of(positive), shells.of(negative));
        });
        Self { skeleton, shells, classes: linked.classes() }
    }

    pub(super) fn len(&self) -> usize {
        self.classes.len()
    }

    #[inline]
    pub(super) fn of_shell(&self, shell: ShellId) -> ComponentId {
        self.classes.of(shell)
    }

    #[inline]
    pub(super) fn of_facet(&self, facet: FacetId) -> ComponentId {
        self.of_shell(self.shells.of(facet.sides()[0]))
    }

    /// The least facet of a component, which holds its least vertex.
    #[inline]
    pub(super) fn first_facet(&self, component: ComponentId) -> FacetId {
        FacetId::of(self.shells.first(self.classes.first(component)))
    }

    #[inline]
    pub(super) fn least_vertex(&self, component: ComponentId) -> PointId {
        self.skeleton.least_vertex(self.first_facet(component))
    }

    /// The outer shell of each: it is among those at the least vertex, and it alone has a negative volume.
    pub(super) fn outer_shells(&self, kernel: &Kernel<D>) -> Table<ComponentId, ShellId> {
        let Skeleton { problem, levels, .. } = self.skeleton;
        let mut candidates = self.shells_at_least_vertices();
        let in_doubt = Marks::new(self.shells.len());
        candidates.update(|_, shells| {
            shells.sort_unstable();
            if shells[0] != shells[shells.len() - 1] {
                shells.iter().for_each(|&shell| in_doubt.mark(shell));
            }
        });
        let in_doubt = in_doubt.subset();
        let to_sort = if in_doubt.len() > 0 { 2 * self.skeleton.facet_count() } else { 0 };
        let sides = Use::group(in_doubt.len(), to_sort, |side, pairs| {
            let shell = self.shells.of(side);
            if in_doubt.contains(shell) {
                pairs.push((in_doubt.rank(shell), side));
            }
        });
        let sides = |shell: ShellId| {
            if in_doubt.contains(shell) { &sides[in_doubt.rank(shell) as usize] } else { &[] }
        };
        let is_outer = |shell: ShellId| {
            let cycle = Sides::<D> { levels, sides: sides(shell) };
            kernel.volume_sign(&problem.flat, &problem.points, &cycle).is_negative()
        };
        // The largest is the costliest to measure, so it is found by elimination.
        let outer = |component: usize| {
            let mut shells = candidates[component].chunk_by(|a, b| a == b).map(|same| same[0]);
            let largest = shells.clone().max_by_key(|&shell| sides(shell).len()).unwrap_or_default();
            shells.find(|&shell| shell != largest && is_outer(shell)).unwrap_or(largest)
        };
        par::map_costly(self.len(), outer).into()
    }

    /// Facets are in order of their least vertices, so those at one vertex are consecutive.
    fn shells_at_least_vertices(&self) -> Lists<ShellId> {
        ComponentId::group(self.len(), self.len(), |first, pairs| {
            let least = self.least_vertex(first);
            if first.0.checked_sub(1).is_some_and(|before| self.least_vertex(ComponentId(before)) == least) {
                return;
            }
            let facets = (self.first_facet(first).index()..self.skeleton.facet_count()).map(FacetId::new);
            for facet in facets.take_while(|&facet| self.skeleton.least_vertex(facet) == least) {
                let component = self.of_facet(facet);
                if self.least_vertex(component) == least {
                    pairs.extend(facet.sides().map(|side| (component.0, self.shells.of(side))));
                }
            }
        })
    }
}
