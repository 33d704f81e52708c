//! Convex pieces of a polyhedron, by cutting its box along the planes of its faces. It is all in floating point.

use std::collections::{BTreeSet, HashMap};

use crate::algebra::loops_of;
use crate::arrangement::fan;
use crate::bulk::{Reorder, ascending};
use crate::exact::{Sign, round_off};
use crate::spatial::{Bounds, Knife, Place, along};

/// Finding pieces may take quadratic time, and VTK could not measure a polyhedron with more triangles anyway.
const MAX_TRIANGLES: usize = 4096;

/// A vertex within this share of the size of a polyhedron is on a plane. That covers what `f32` does to a face.
const WIDTH: f64 = 1e-6;

/// The pieces are used if their volumes add up to within this share.
const SAME_VOLUME: f64 = 1e-4;

/// The knife that cuts the fewest faces is chosen from among so many.
const CANDIDATES: usize = 8;

/// A room with fewer walls is cut along those alone.
const FEW: usize = 24;

const SIDES: [Sign; 2] = [Sign::Positive, Sign::Negative];

/// Vertex `i` of a box is at the high end of the axes that are the bits of `i`.
const FACES_OF_A_BOX: [[usize; 4]; 6] =
    [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

/// Facing outwards.
pub(super) type Polygons = Vec<Vec<usize>>;

pub(super) struct Dissection {
    /// Each with its share of the volume.
    pub(super) polyhedra: Vec<(Polygons, f64)>,
    /// These are numbered after the vertices that were given.
    pub(super) new_vertices: Vec<[f64; 3]>,
}

/// A part of a face, with its plane.
type Wall = (Knife<3>, Vec<usize>);

/// A convex part of the box, and the walls within it.
type Room = (Polygons, Vec<Wall>);

/// The vertices of a polyhedron, then those of its box, and then those that cuts have made.
struct Stock(Vec<Place<3>>);

/// Unless it is convex, too large, or too thin to be cut.
pub(super) fn convex_pieces(vertices: &[[f64; 3]], faces: &[Vec<usize>]) -> Option<Dissection> {
    let own = ascending(faces.concat());
    let triangles = faces.iter().flat_map(|face| fan(face));
    let triangles = triangles
        .map(|triangle| triangle.map(|corner| own.partition_point(|&other| other < corner)).to_vec());
    let mut triangles = Some(Vec::from_iter(triangles)).filter(|all| all.len() <= MAX_TRIANGLES)?;
    let mut points = Stock(own.iter().map(|&vertex| vertices[vertex].into()).collect());
    let Bounds { low, high } = Bounds::around(own.iter().map(|&vertex| vertices[vertex]));
    let width =
        WIDTH * (Place::from(high) - Place::from(low)).amax() + round_off(Place::from(low).coords.amax());

    // The planes of the largest are the best known.
    triangles.order_by(|a, b| points.normal(b).norm().total_cmp(&points.normal(a).norm()));
    let wall = |triangle: &Vec<usize>| {
        let normal = points.normal(triangle).try_normalize(0.0)?;
        Some((Knife { through: points.0[triangle[0]], normal, width }, triangle.clone()))
    };
    let walls = Vec::from_iter(triangles.iter().filter_map(wall));
    walls.iter().find(|(knife, _)| points.0.iter().any(|at| knife.height(at) > width))?;

    points.0.extend((0..8).map(|i| Place::from([0, 1, 2].map(|axis| [low, high][i >> axis & 1][axis]))));
    let whole = FACES_OF_A_BOX.iter().map(|face| face.iter().map(|corner| own.len() + corner).collect());
    let polyhedra = points.carve((whole.collect(), walls));
    let volume: f64 = polyhedra.iter().map(|faces| points.volume(faces)).sum();
    if (volume / points.volume(&triangles) - 1.0).abs() > SAME_VOLUME || volume <= 0.0 {
        return None;
    }

    let mut new_vertices = Vec::new();
    let mut numbers = HashMap::new();
    let mut number = |point: usize| {
        *numbers.entry(point).or_insert_with(|| {
            let at = points.0[point];
            let near = own.iter().zip(&points.0).find(|(_, other)| (*other - at).amax() <= WIDTH * width);
            near.map_or_else(
                || {
                    new_vertices.push(at.into());
                    vertices.len() + new_vertices.len() - 1
                },
                |(&vertex, _)| vertex,
            )
        })
    };
    let mut renumbered = |faces: &Polygons| {
        faces.iter().map(|face| face.iter().map(|&point| number(point)).collect()).collect()
    };
    let polyhedra =
        polyhedra.iter().map(|faces| (renumbered(faces), points.volume(faces) / volume)).collect();
    Some(Dissection { polyhedra, new_vertices })
}

impl Stock {
    fn normal(&self, triangle: &[usize]) -> nalgebra::Vector3<f64> {
        let [a, b, c] = [0, 1, 2].map(|i| self.0[triangle[i]]);
        (b - a).cross(&(c - a))
    }

    fn volume(&self, faces: &Polygons) -> f64 {
        let cone =
            |triangle: [usize; 3]| self.normal(&triangle).dot(&(self.0[triangle[0]] - self.0[faces[0][0]]));
        faces.iter().flat_map(|face| fan(face)).map(cone).sum::<f64>() / 6.0
    }

    fn reaches(&self, polygon: &[usize], knife: &Knife<3>, side: Sign) -> bool {
        polygon.iter().any(|&point| knife.side(&self.0[point]) == side)
    }

    /// A knife across an axis that leaves each side with a fair share of many walls. The planes of a curved surface
    /// alone would make long thin wedges, which VTK measures badly.
    fn halving(&self, walls: &[Wall]) -> Option<Knife<3>> {
        let mut points = Vec::from_iter(walls.iter().map(|(_, wall)| self.0[wall[0]]));
        let Bounds { low, high } = Bounds::around(points.iter().map(|&at| at.into()));
        let axis = (Place::from(high) - Place::from(low)).imax();
        points.order_by(|a, b| a[axis].total_cmp(&b[axis]));
        let knife = Knife { through: points[points.len() / 2], normal: along(axis), ..walls[0].0 };
        let share = |side: Sign| walls.iter().filter(|(_, wall)| self.reaches(wall, &knife, side)).count();
        SIDES.iter().all(|&side| (1..walls.len() * 4 / 5).contains(&share(side))).then_some(knife)
    }

    /// The parts that are inside. One with no face left in it is so if it is below the last knife.
    fn carve(&mut self, whole: Room) -> Vec<Polygons> {
        let mut inside = Vec::new();
        let mut pending = vec![whole];
        while let Some((faces, walls)) = pending.pop() {
            if walls.is_empty() {
                inside.push(faces);
                continue;
            }
            let damage = |&i: &usize| {
                let is_cut = |wall: &[usize]| SIDES.iter().all(|&side| self.reaches(wall, &walls[i].0, side));
                walls.iter().filter(|(_, wall)| is_cut(wall)).count()
            };
            let halving = if walls.len() < FEW { None } else { self.halving(&walls) };
            let chosen = (0..walls.len().min(CANDIDATES)).filter(|_| halving.is_none()).min_by_key(damage);
            let knife = halving.unwrap_or(walls[chosen.unwrap_or(0)].0);
            let mut crossings = HashMap::new();
            for side in SIDES {
                let mut clip = |polygon: &[usize]| self.clip(polygon, &knife, side, &mut crossings);
                let others = walls.iter().enumerate().filter(|&(i, _)| Some(i) != chosen);
                let walls =
                    Vec::from_iter(others.filter_map(|(_, (plane, wall))| Some((*plane, clip(wall)?))));
                let faces = Vec::from_iter(faces.iter().filter_map(|face| clip(face)));
                if !faces.is_empty() && (side.is_negative() || !walls.is_empty()) {
                    pending.push((with_a_lid(faces), walls));
                }
            }
        }
        inside
    }

    /// The part of a convex polygon on one side of a knife, if it has any.
    fn clip(
        &mut self,
        polygon: &[usize],
        knife: &Knife<3>,
        side: Sign,
        crossings: &mut HashMap<[usize; 2], usize>,
    ) -> Option<Vec<usize>> {
        let mut part = self.reaches(polygon, knife, side).then(Vec::new)?;
        for [from, to] in sides(polygon) {
            let [here, there] = [from, to].map(|end| knife.side(&self.0[end]));
            part.extend(Some(from).filter(|_| here != -side));
            if !here.is_zero() && there == -here {
                part.push(*crossings.entry([from.min(to), from.max(to)]).or_insert_with(|| {
                    self.0.push(knife.crossing([self.0[from], self.0[to]]));
                    self.0.len() - 1
                }));
            }
        }
        Some(part)
    }
}

fn sides(polygon: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    (0..polygon.len()).map(|i| [polygon[i], polygon[(i + 1) % polygon.len()]])
}

fn with_a_lid(mut faces: Polygons) -> Polygons {
    let edges = BTreeSet::from_iter(faces.iter().flat_map(|face| sides(face)));
    faces.extend(loops_of(edges.iter().map(|&[from, to]| [to, from]).filter(|back| !edges.contains(back))));
    faces
}
