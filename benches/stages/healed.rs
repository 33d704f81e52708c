//! Shapes that touch, and are then turned so that they do only up to round-off.

use crate::awkward::{on_circle, turned};
use crate::everyday::{boxes, lattice_segments};
use crate::mesh::{Generator, Mesh, Random, Workload, scaled, square};

pub const ALL: [Generator; 6] = [
    ("turned-boxes", |random, scale| turned_whole(boxes(random, scale), random)),
    ("turned-segments", |random, scale| turned_whole(lattice_segments(random, scale), random)),
    ("resting-sheet", resting_sheet),
    ("resting-fan", resting_fan),
    ("resting-prism", resting_prism),
    ("shelves", shelves),
];

fn turned_whole(workload: Workload, random: &mut Random) -> Workload {
    match workload {
        Workload::Space(meshes) => turned(random, meshes),
        Workload::Plane(mut meshes) | Workload::Rings(mut meshes) => {
            let (sin, cos) = random.unit().sin_cos();
            for at in meshes.iter_mut().flat_map(|mesh| &mut mesh.vertices) {
                *at = [cos * at[0] - sin * at[1], sin * at[0] + cos * at[1]];
            }
            Workload::Plane(meshes)
        }
    }
}

/// Something, on the lid of a box that reaches so far each way.
fn on_a_lid(random: &mut Random, reach: f64, parts: impl IntoIterator<Item = Mesh<3>>) -> Workload {
    turned(random, parts.into_iter().chain([Mesh::cuboid([-reach, -reach, -1.0], [reach, reach, 0.0])]))
}

/// 80,000 triangles that lie on one face.
fn resting_sheet(random: &mut Random, scale: f64) -> Workload {
    let n = scaled(200, scale, 2);
    let sheet = Mesh::soup((0..n * n).map(|i| square(2, [(i / n) as f64, (i % n) as f64, 0.0])));
    on_a_lid(random, n as f64 + 1.0, [sheet.triangulated()])
}

/// A cone that stands on a fan of 20,000 triangles.
fn resting_fan(random: &mut Random, scale: f64) -> Workload {
    let n = scaled(20_000, scale, 1);
    let fan =
        |z: f64| Mesh::soup((0..n).map(|i| [[0.0, 0.0, z], on_circle(i, n, 0.0), on_circle(i + 1, n, 0.0)]));
    on_a_lid(random, 2.0, [fan(1.0), fan(0.0)])
}

/// A prism that stands on a round polygon of 20,000 sides.
fn resting_prism(random: &mut Random, scale: f64) -> Workload {
    let n = scaled(20_000, scale, 1);
    let (low, high) = (|i| on_circle(i, n, 0.0), |i| on_circle(i, n, 1.0));
    let side = Mesh::soup((0..n).map(|i| [low(i), low(i + 1), high(i + 1), high(i)]));
    on_a_lid(random, 2.0, [side, Mesh::soup([0.0, 1.0].map(|z| (0..n).map(move |i| on_circle(i, n, z))))])
}

/// 20,000 floors that end in the four walls of a tower.
fn shelves(random: &mut Random, scale: f64) -> Workload {
    let n = scaled(20_000, scale, 1);
    let floors = Mesh::soup((1..n).map(|i| square(2, [0.0, 0.0, i as f64 / n as f64])));
    turned(random, [floors, Mesh::cuboid([0.0; 3], [1.0; 3])])
}
