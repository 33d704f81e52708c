//! Finding the panels that hang together with a near miss. Mostly there are none.

use super::panels::{Panel, Panels, clip, corners};
use crate::bulk::{Loops, Marks, Overflow, Subset, UnionFind, ascending, par};
use crate::exact::{PieceId, Plane, PointId};
use crate::model::Soup;
use crate::spatial::{Face, Hulls, Keep, Place, Polytope, Tree, common, maximal};

/// `suspects` are input facets, ascending, that are known to have one.
pub(super) fn flawed<const D: usize>(
    soup: &Soup<D>,
    panels: &Panels<D>,
    suspects: &[u32],
) -> Result<Subset, Overflow> {
    let all = &panels.all;
    // Over the panels, and then the vertices.
    let classes = UnionFind::new(all.len() + soup.kernel.vertex_count());
    let is_flawed = Marks::new(all.len());
    for (i, panel) in all.iter().enumerate() {
        panel.corners.iter().for_each(|corner| classes.union(i, all.len() + corner.index()));
        if panel.rims.is_empty() || suspects.binary_search(&panel.origin.facet).is_ok() {
            is_flawed.mark(i);
        }
    }
    let outlines = PieceId::lists(all.len(), |panel, ids| {
        ids.extend(all[panel.index()].corners.iter().map(|corner| PointId(corner.0)))
    });
    let hulls = Hulls { points: &soup.points, corners: &outlines };
    let tree = Tree::new(hulls, soup.metadata.tolerance);
    let blocks = tree.blocks(par::TASKS);
    let meet = |a: usize, b: usize| {
        let contact = contact(&all[a], &all[b]);
        if !contact.corners.is_empty() {
            classes.union(a, b);
            if !is_flawed.has(a) && !is_exact(soup, [&all[a], &all[b]], &contact) {
                is_flawed.mark(a);
            }
        }
    };
    let searches = par::chunks(blocks.len(), 1, |block| {
        tree.pairs(hulls, blocks[block.start], &|_| {}, &mut |a, others| {
            others.for_each(|b| meet(a.index().min(b.index()), a.index().max(b.index())));
            Ok(())
        })
    });
    searches.into_iter().collect::<Result<(), Overflow>>()?;
    let is_spoilt = Marks::new(all.len());
    is_flawed.subset().iter().for_each(|panel| is_spoilt.mark(classes.find(panel)));
    Ok(Subset::new(all.len(), |panel| is_spoilt.has(classes.find(panel))))
}

/// Where two panels are within the tolerance of each other.
fn contact<const D: usize>(a: &Panel<D>, b: &Panel<D>) -> Polytope<Place<D>> {
    let keeps_out = |a: &Panel<D>, b: &Panel<D>| {
        let mut cutting_planes = a.rims.iter().copied().chain([a.support, a.support.reversed()]);
        a.rims.is_empty()
            || cutting_planes.any(|cutting_plane| {
                b.outline.corners.iter().all(|corner| cutting_plane.side(&corner.at).is_negative())
            })
    };
    if keeps_out(a, b) || keeps_out(b, a) {
        return Polytope { corners: Vec::new() };
    }
    let mut contact = b.outline.clone();
    clip(&mut contact, &a.support, b.walls.len(), Keep::On);
    for (name, rim) in (b.walls.len() + 1..).zip(&a.rims) {
        clip(&mut contact, rim, name, Keep::OnAndAbove);
    }
    contact
}

/// Whether the engine will find the same contact.
///
/// Each of its corners is where a face of one panel meets a face of the other. If their dimensions add up to `D`,
/// that is no coincidence. If not, they truly meet only if they span no more than the sum.
fn is_exact<const D: usize>(soup: &Soup<D>, panels: [&Panel<D>; 2], contact: &Polytope<Place<D>>) -> bool {
    let rank = |vertices: &[_]| soup.kernel.affine_basis(vertices, None).len().saturating_sub(1);
    let mut shared = Face::new();
    for corner in &contact.corners {
        let [(a, a_dimension), (b, b_dimension)] = panels.map(|panel| carrier(panel, &[corner.at]));
        if a.len() == 1 && a == b {
            shared.extend(a);
        } else if a_dimension + b_dimension < D && rank(&[a, b].concat()) > a_dimension + b_dimension {
            return false;
        }
    }
    let places = Vec::from_iter(contact.corners.iter().map(|corner| corner.at));
    let faces = panels.map(|panel| carrier(panel, &places));
    if shared.len() < contact.corners.len() || shared.len() == 1 {
        // Its corners may all be true, and yet the faces bend apart between them.
        let [(a, a_dimension), (b, b_dimension)] = faces;
        let span = (a_dimension + b_dimension).saturating_sub(contact.dimension());
        return span >= D || rank(&[a, b].concat()) <= span;
    }
    // It has only corners of both. If that is bent, then both must be split alike there.
    let shared = ascending(shared);
    let splits =
        panels.map(|panel| maximal(panel.pieces.iter().map(|&piece| common(&corners(soup, piece), &shared))));
    (splits[0] == splits[1] && faces.iter().all(|(face, _)| *face == shared))
        || faces.iter().all(|(face, dimension)| rank(face) <= *dimension)
}

/// The corners and the dimension of the least face of a panel that holds some points.
fn carrier<const D: usize>(panel: &Panel<D>, points: &[Place<D>]) -> (Face, usize) {
    let holds = |&wall: &usize| points.iter().all(|at| !panel.rims[wall].side(at).is_positive());
    let walls = Vec::from_iter((0..panel.rims.len()).filter(holds).map(Plane::new));
    let corners = panel.corners.iter().zip(&panel.outline.corners);
    let (face, corners): (Face, Vec<_>) = corners
        .filter(|(_, corner)| walls.iter().all(|wall| corner.through.contains(wall)))
        .map(|(vertex, corner)| (*vertex, corner.clone()))
        .unzip();
    (face, if corners.is_empty() { 0 } else { Polytope { corners }.dimension() })
}
