//! Convex pieces of a polyhedron, by cutting its box along the planes of its faces.

use std::collections::HashMap;

use crate::arrangement::fan;
use crate::bulk::{Job, Reorder, ascending};
use crate::exact::{Equation, Hyperplane, Kernel, Plane, Sign, round_off};
use crate::heal::weld;
use crate::model::{Model, Shape, Soup};
use crate::spatial::{Bounds, Clipped, Keep, Neighbours, Vector};
use crate::split::split;

/// Finding pieces may take quadratic time, and VTK could not measure a polyhedron with more triangles anyway.
const MAX_TRIANGLES: usize = 4096;

/// A face within this share of the size of a polyhedron of a cut needs none of its own. That covers what `f32` does.
const FLUSH: f64 = 1e-6;

/// The pieces are used if their volumes add up to within this share.
const SAME_VOLUME: f64 = 1e-4;

/// The plane that cuts the fewest faces is chosen from among so many.
const CANDIDATES: usize = 8;

/// A room with fewer walls is cut along those alone.
const FEW: usize = 24;

/// Facing outwards.
pub(super) type Polygons = Vec<Vec<usize>>;

pub(super) struct Dissection {
    /// Each with its share of the volume.
    pub(super) polyhedra: Vec<(Polygons, f64)>,
    /// These are numbered after the vertices that were given.
    pub(super) new_vertices: Vec<[f64; 3]>,
}

/// A part of a face, with its plane, which faces out.
type Wall = (Plane, Clipped<3>);

fn volume(vertices: &[[f64; 3]], faces: &[Vec<usize>]) -> f64 {
    let cone = |triangle: [usize; 3]| {
        let [a, b, c] =
            triangle.map(|corner| Vector::from(vertices[corner]) - Vector::from(vertices[faces[0][0]]));
        (b - a).cross(&(c - a)).dot(&a)
    };
    faces.iter().flat_map(|face| fan(face)).map(cone).sum::<f64>() / 6.0
}

/// Unless it is convex, too large, or too thin to be cut.
pub(super) fn convex_pieces(vertices: &[[f64; 3]], faces: &[Vec<usize>]) -> Option<Dissection> {
    let own = ascending(faces.concat());
    let places = Vec::from_iter(own.iter().map(|&vertex| vertices[vertex]));
    let bounds = Bounds::around(places.iter().copied());
    let width = FLUSH * Vector::from(bounds.sides()).max() + round_off(bounds.largest());
    let local = |triangle: [usize; 3]| triangle.map(|corner| own.partition_point(|&other| other < corner));
    let triangles = Vec::from_iter(faces.iter().flat_map(|face| fan(face)).map(local));
    let is_reflex = |triangle: &[usize; 3]| {
        let [a, b, c] = triangle.map(|corner| Vector::from(places[corner]));
        let normal = (b - a).cross(&(c - a));
        places.iter().any(|&at| normal.dot(&(Vector::from(at) - a)) > width * normal.norm())
    };
    if triangles.len() > MAX_TRIANGLES || !triangles.iter().any(is_reflex) {
        return None;
    }
    let model = Model::from_iter([Shape::new(places.clone(), &triangles).ok()?]);
    let rooms = carve(split(&model, weld(&model, Some(0.0), &Job::default()).ok()?).ok()?, &bounds, width);

    let given = Neighbours::new(places, FLUSH * width + round_off(bounds.largest()));
    let snapped = |at: [f64; 3]| given.around(at).next().map_or(at, |(vertex, _)| given.at(vertex));
    let hulls =
        rooms.into_iter().filter_map(|corners| Shape::convex_hull(corners.into_iter().map(snapped)).ok());
    let mut new_vertices = Vec::new();
    let mut numbers =
        HashMap::<_, _>::from_iter(own.iter().map(|&vertex| (vertices[vertex].map(f64::to_bits), vertex)));
    let mut polyhedra = Vec::new();
    for hull in hulls {
        let rings = (0..hull.facet_count()).flat_map(|facet| hull.facets.parts(facet));
        let mut faces = Vec::from_iter(rings.map(|ring| Vec::from_iter(ring.iter().map(|&it| it as usize))));
        let size = volume(hull.vertices(), &faces);
        for corner in faces.iter_mut().flatten() {
            let at = hull.vertices()[*corner];
            *corner = *numbers.entry(at.map(f64::to_bits)).or_insert_with(|| {
                new_vertices.push(at);
                vertices.len() + new_vertices.len() - 1
            });
        }
        polyhedra.push((faces, size));
    }
    let total: f64 = polyhedra.iter().map(|(_, size)| size).sum();
    polyhedra.iter_mut().for_each(|(_, size)| *size /= total);
    ((total / volume(vertices, faces) - 1.0).abs() <= SAME_VOLUME)
        .then_some(Dissection { polyhedra, new_vertices })
}

/// The corners of the convex parts that are inside. One with no wall left in it is so if it is behind the last cut.
fn carve(mut soup: Soup<3>, bounds: &Bounds<3>, width: f64) -> Vec<Vec<[f64; 3]>> {
    let wall = |&(piece, origin): &(_, crate::model::Origin)| {
        (
            Plane::of(piece).flipped_if(origin.reversed),
            soup.walled.polytope(&soup.kernel, soup.hulls(), piece),
        )
    };
    let mut walls = Vec::from_iter(soup.metadata.origins.iter().map(wall));
    // The planes of the largest are the best known.
    let size = |(_, wall): &Wall| {
        let [a, b, c] = [0, 1, 2].map(|i| Vector::from(wall.corners[i].at.estimate.at));
        (b - a).cross(&(c - a)).norm()
    };
    walls.order_by(|a, b| size(b).total_cmp(&size(a)));
    let Soup { kernel, points, .. } = &mut soup;
    let sides = kernel.state_box(&bounds.low, &bounds.high);
    let mut inside = Vec::new();
    let mut pending = vec![(Clipped::of_box(kernel, &sides), walls)];
    while let Some((room, walls)) = pending.pop() {
        let Some(plane) = choose(kernel, &walls, width) else {
            inside.push(room.throughs().map(|through| kernel.corner(through).at).collect());
            continue;
        };
        for side in [plane, -plane] {
            let part = |whole: &Clipped<3>| {
                let mut part = whole.clone();
                part.clip((kernel, points), (side, Keep::OnAndAbove), |_| None);
                part.sharpen(kernel);
                part
            };
            let [ahead, behind] = [side, -side].map(|plane| kernel.hyperplane(plane));
            let within = walls.iter().filter(|(own, wall)| *own != plane && reaches(wall, &ahead, width));
            let clipped = |(own, wall): &Wall| {
                (*own, if reaches(wall, &behind, width) { part(wall) } else { wall.clone() })
            };
            let walls = Vec::from_iter(within.map(clipped));
            if reaches(&room, &ahead, width) && (side != plane || !walls.is_empty()) {
                pending.push((part(&room), walls));
            }
        }
    }
    inside
}

/// Whether a polytope is more than a width above a plane anywhere.
fn reaches(polytope: &Clipped<3>, plane: &Hyperplane<3>, width: f64) -> bool {
    let mut corners = polytope.corners.iter().map(|corner| &corner.at.estimate);
    corners.any(|corner| plane.side_of(corner) == Some(Sign::Positive) && !plane.is_within(&corner.at, width))
}

/// The plane of a wall; or, among many, one across an axis that leaves each side with a fair share. The planes of a
/// curved surface alone would make long thin wedges, which VTK measures badly.
fn choose(kernel: &mut Kernel<3>, walls: &[Wall], width: f64) -> Option<Plane> {
    let shares = |kernel: &Kernel<3>, plane: Plane| {
        let sides = [plane, -plane].map(|side| kernel.hyperplane(side));
        sides.map(|side| walls.iter().filter(|(_, wall)| reaches(wall, &side, width)).count())
    };
    if walls.len() >= FEW {
        let mut places = Vec::from_iter(walls.iter().map(|(_, wall)| wall.corners[0].at.estimate.at));
        let axis = Vector::from(Bounds::around(places.iter().copied()).sides()).imax();
        places.order_by(|a, b| a[axis].total_cmp(&b[axis]));
        let plane = kernel.state(vec![Equation::across(3, axis, places[places.len() / 2][axis])])[0];
        if shares(kernel, plane).iter().all(|share| (1..walls.len() * 4 / 5).contains(share)) {
            return Some(plane);
        }
    }
    walls
        .iter()
        .take(CANDIDATES)
        .map(|&(plane, _)| plane)
        .min_by_key(|&plane| shares(kernel, plane).iter().sum::<usize>())
}
