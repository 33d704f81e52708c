//! Nest: the outer shell of each component joins the cell that contains it.

use super::Engine;
use super::containers::containers;
use super::glue::Skeleton;
use super::mosaic::Mosaics;
use super::shoot::Targets;
use super::simplices::{Sides, apex};
use crate::algebra::Use;
use crate::bulk::{Classes, Lists, Marks, NONE, Subset, UnionFind, par};
use crate::exact::{PointId, Ray};
use crate::spatial::Tree;

/// A skeleton, and the bounded cells between its facets.
pub(super) struct Partition<const D: usize> {
    pub(super) skeleton: Skeleton<D>,
    /// The cell on each side of each facet, or [`NONE`] for the outer cell.
    pub(super) cell_of: Vec<u32>,
    pub(super) cells: usize,
}

impl<const D: usize> Partition<D> {
    /// The cell on the other side of a facet, with the outer one numbered last.
    pub(super) fn across(&self, side: Use) -> usize {
        self.cells.min(self.cell_of[(-side).index()] as usize)
    }

    pub(super) fn boundaries(&self, with_slits: bool) -> Lists<Use> {
        let (sides, outer) = (self.cell_of.as_chunks::<2>().0, self.cells as u32);
        Lists::group(self.cells + 1, sides.len(), |facet, pairs| {
            let [positive, negative] = sides[facet];
            if with_slits || positive != negative {
                pairs.extend([
                    (positive.min(outer), Use::positive(facet)),
                    (negative.min(outer), Use::negative(facet)),
                ]);
            }
        })
    }
}

/// The shells, in classes that are connected through facets.
struct Components<'a, const D: usize> {
    skeleton: &'a Skeleton<D>,
    shells: &'a Classes,
    classes: Classes,
}

impl<const D: usize> Components<'_, D> {
    #[inline]
    fn of_side(&self, side: Use) -> usize {
        self.classes.of[self.shells.of[side.index()] as usize] as usize
    }

    /// The least facet of a component, which holds its least vertex.
    #[inline]
    fn first_facet(&self, component: usize) -> usize {
        Use(self.shells.firsts[self.classes.firsts[component] as usize]).cell()
    }

    #[inline]
    fn least_vertex(&self, component: usize) -> PointId {
        apex(&self.skeleton.levels, self.first_facet(component))
    }
}

impl<const D: usize> Engine<'_, D> {
    pub(super) fn nest(&self, skeleton: Skeleton<D>, shells: Classes, tree: &Tree<D>) -> Partition<D> {
        self.begin("nest", &skeleton.soup.flat, 0);
        let linked = UnionFind::new(shells.len());
        par::each(skeleton.facets().len(), |facet| {
            linked.union(shells.of[2 * facet], shells.of[2 * facet + 1])
        });
        let components = Components { skeleton: &skeleton, shells: &shells, classes: linked.classes() };
        let outer = self.outer_shells(&components);

        // Every other shell is the outside of one cell.
        let rooms =
            Subset::new(shells.len(), |shell| outer[components.classes.of[shell] as usize] as usize != shell);
        let mut cell_of =
            par::map(shells.len(), |shell| if rooms.contains(shell) { rooms.rank(shell) } else { NONE });
        if outer.len() > 1 {
            for (component, shell) in self.neighbours(&components, &outer, &rooms, tree) {
                cell_of[outer[component] as usize] = shell.map_or(NONE, |shell| cell_of[shell as usize]);
            }
        }
        let mut sides = shells.of;
        par::update(&mut sides, |shell| *shell = cell_of[*shell as usize]);
        Partition { skeleton, cell_of: sides, cells: rooms.len() }
    }

    /// The outer shell of each component: it is among those at the least vertex, and it alone has
    /// a negative volume.
    fn outer_shells(&self, components: &Components<'_, D>) -> Vec<u32> {
        let (Components { skeleton, shells, .. }, count) = (components, components.classes.len());
        // Facets are in order of their least vertices, so those at one vertex are consecutive.
        let mut candidates = Lists::group(count, count, |first, pairs| {
            let least = components.least_vertex(first);
            if first == 0 || components.least_vertex(first - 1) != least {
                let facets = components.first_facet(first)..skeleton.facets().len();
                for facet in facets.take_while(|&facet| apex(&skeleton.levels, facet) == least) {
                    let component = components.of_side(Use::positive(facet));
                    if components.least_vertex(component) == least {
                        pairs.extend(
                            shells.of[2 * facet..][..2].iter().map(|&shell| (component as u32, shell)),
                        );
                    }
                }
            }
        });
        let in_doubt = Marks::new(shells.len());
        candidates.update(|_, shells| {
            shells.sort_unstable();
            if shells[0] != shells[shells.len() - 1] {
                shells.iter().for_each(|&shell| in_doubt.mark(shell as usize));
            }
        });
        let in_doubt = in_doubt.subset();
        let sides = Lists::group(in_doubt.len(), shells.of.len() * in_doubt.len().min(1), |side, pairs| {
            let shell = shells.of[side] as usize;
            if in_doubt.contains(shell) {
                pairs.push((in_doubt.rank(shell), Use(side as u32)));
            }
        });
        let sides = |shell: u32| {
            if in_doubt.contains(shell as usize) {
                &sides[in_doubt.rank(shell as usize) as usize]
            } else {
                &[]
            }
        };
        par::map_costly(count, |component| {
            let mut shells = candidates[component].chunk_by(|a, b| a == b).map(|same| same[0]);
            let largest = shells.clone().max_by_key(|&shell| sides(shell).len()).unwrap_or(NONE);
            let is_outer = |&shell: &u32| {
                let surface = Sides::<D> { levels: &skeleton.levels, sides: sides(shell) };
                shell != largest
                    && self
                        .kernel
                        .volume_sign(&skeleton.soup.flat, &skeleton.soup.points, &surface)
                        .is_negative()
            };
            shells.find(is_outer).unwrap_or(largest)
        })
    }

    /// The components, each after any that contains it, and each with a shell of an earlier one
    /// that bounds the cell it lies in.
    ///
    /// Among the earlier components alone, the first side that a ray meets is such a shell.
    fn neighbours(
        &self,
        components: &Components<'_, D>,
        outer: &[u32],
        rooms: &Subset,
        tree: &Tree<D>,
    ) -> Vec<(usize, Option<u32>)> {
        let (skeleton, shells) = (components.skeleton, components.shells);
        // At the top level, it does not matter where a component without rooms lies.
        let matters = Marks::new(outer.len());
        par::each(shells.len(), |shell| {
            if rooms.contains(shell) || skeleton.soup.flat.dimension() < D {
                matters.mark(components.classes.of[shell] as usize);
            }
        });
        let mut order = matters.subset().into_members();
        let (soup, levels, mosaics) = (&skeleton.soup, &skeleton.levels, &Mosaics::default());
        let targets = Targets { soup, tree, facets_of: &skeleton.facets_of, levels, mosaics };
        let start = |component: u32| skeleton.owners[components.first_facet(component as usize)];
        let ray = |component: u32| {
            let corners = soup.pieces.corners(start(component)).iter().map(|&id| *soup.point(id));
            Ray::new(self.kernel, &soup.flat, soup.pieces.planes[start(component).index()], corners)
        };
        let component_of = |facet: usize| components.of_side(Use::positive(facet));

        // A container has a lesser least vertex, so it is earlier already, unless the two share
        // that vertex. Then count how many of those that share it a ray must leave.
        let least = |component: &u32| components.least_vertex(*component as usize);
        for tied in order.chunk_by_mut(|a, b| least(a) == least(b)).filter(|tied| tied.len() > 1) {
            let is_outer = |side: Use| i32::from(!rooms.contains(shells.of[side.index()] as usize));
            tied.sort_by_cached_key(|component| {
                let is_rival = |other: u32| other != *component && least(&other) == least(component);
                let hits = targets.all_hits(&ray(*component), |facet| is_rival(component_of(facet) as u32));
                hits.into_iter().map(|side| is_outer(-side) - is_outer(side)).sum::<i32>()
            });
        }

        let place = par::scatter(outer.len(), order.len(), |i| (order[i] as usize, i as u32));
        let containers = containers(soup.hulls(), order.len(), |piece| {
            skeleton.facets_of[piece].first().map_or(NONE, |&facet| place[component_of(facet as usize)])
        });
        let targets = Targets { tree: containers.as_ref().unwrap_or(tree), ..targets };
        // In the order of the tree, each ray finds in the cache what the last one used.
        let starts =
            par::scatter(skeleton.soup.pieces.len(), order.len(), |i| (start(order[i]).index(), i as u32));
        let rays: Vec<_> =
            tree.pieces().map(|piece| starts[piece.index()]).filter(|&i| i != NONE && i > 0).collect();
        let hit = |i: u32| targets.first_hit(&ray(order[i as usize]), |facet| place[component_of(facet)] < i);
        let hits = par::map_costly(rays.len(), |ray| hit(rays[ray]));
        let mut neighbours: Vec<_> = order.iter().map(|&component| (component as usize, None)).collect();
        for (i, hit) in rays.into_iter().zip(hits) {
            neighbours[i as usize].1 = hit.map(|side| shells.of[side.index()]);
        }
        neighbours
    }
}
