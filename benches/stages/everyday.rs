//! The workloads on which the peers are timed too.

use std::array;
use std::f64::consts::{FRAC_PI_2, TAU};

use crate::mesh::{Generator, Mesh, Random, Workload, scaled, square};

pub const ALL: [Generator; 8] = [
    ("long-segments", long_segments),
    ("short-segments", short_segments),
    ("lattice-segments", lattice_segments),
    ("grids", grids),
    ("cubes", cubes),
    ("boxes", boxes),
    ("bubbles", bubbles),
    ("spheres", spheres),
];

fn segments(count: usize, mut segment: impl FnMut() -> [[f64; 2]; 2]) -> Workload {
    Workload::Plane(vec![Mesh::soup((0..count).map(|_| segment()))])
}

/// The points of a cubic lattice with `n` on a side.
fn lattice(n: usize) -> impl Iterator<Item = [f64; 3]> {
    (0..n * n * n).map(move |i| [i / n / n, i / n % n, i % n].map(|step| step as f64))
}

/// Few segments, and very many crossings.
fn long_segments(random: &mut Random, scale: f64) -> Workload {
    segments(scaled(2000, scale, 2), || array::from_fn(|_| [random.unit(), random.unit()]))
}

/// Many segments, and many components.
fn short_segments(random: &mut Random, scale: f64) -> Workload {
    let length = 0.01 / scale.sqrt();
    segments(scaled(100_000, scale, 1), || {
        let (x, y, (sin, cos)) = (random.unit(), random.unit(), (TAU * random.unit()).sin_cos());
        [[x, y], [x + length * cos, y + length * sin]]
    })
}

/// Exact ties everywhere.
pub fn lattice_segments(random: &mut Random, scale: f64) -> Workload {
    let side = scaled(300, scale, 2);
    segments(scaled(60_000, scale, 1), || {
        let (x, y) = (random.below(side), random.below(side));
        [[x, y], [x + 1.0 + random.below(5), y - 5.0 + random.below(11)]]
    })
}

/// Two grids of cubes, one of them turned.
fn grids(random: &mut Random, scale: f64) -> Workload {
    let n = scaled(10, scale, 3);
    let starts = |axis: usize| lattice(n + 1).filter(move |at| (0..3).all(|a| a == axis || at[a] < n as f64));
    let faces =
        (0..3).flat_map(|axis| starts(axis).map(move |at| square(axis, at.map(|x| x - n as f64 / 2.0))));
    let grid = Mesh::soup(faces).welded();
    Workload::Space(vec![grid.clone(), grid.placed(&random.turn([0.123, 0.2345, 0.3456]))])
}

/// Turned cubes with one centre, so that every face is crowded.
pub fn cubes(random: &mut Random, scale: f64) -> Workload {
    let cube = |_| Mesh::cuboid([-0.5; 3], [0.5; 3]).placed(&random.turn([0.0; 3]));
    Workload::Space((0..scaled(20, scale, 3)).map(cube).collect())
}

/// Boxes on a lattice, with many coplanar overlaps.
pub fn boxes(random: &mut Random, scale: f64) -> Workload {
    let side = scaled(32, scale, 3);
    let cuboid = |_| {
        let low = array::from_fn(|_| random.below(side));
        Mesh::cuboid(low, low.map(|x| x + 1.0 + random.below(6)))
    };
    Workload::Space(vec![Mesh::merged((0..scaled(1000, scale, 1)).map(cuboid))])
}

/// Small turned cubes afloat in a large one: nesting, and seams.
fn bubbles(random: &mut Random, scale: f64) -> Workload {
    let n = scaled(25, scale, 3);
    let inner = lattice(n).map(|at| Mesh::cuboid([-0.25; 3], [0.25; 3]).placed(&random.turn(at)));
    Workload::Space(vec![Mesh::cuboid([-1.0; 3], [n as f64; 3]), Mesh::merged(inner)])
}

/// Two finely meshed spheres, few of whose triangles are cut.
pub fn spheres(random: &mut Random, scale: f64) -> Workload {
    let sphere = sphere(scaled(130, scale, 2));
    Workload::Space(vec![sphere.clone(), sphere.placed(&random.turn([0.5, 0.3, 0.2]))])
}

/// The unit sphere in `12 n²` triangles.
pub fn sphere(n: usize) -> Mesh<3> {
    let patch = |i: usize| {
        let (axis, end, u, v) = (i / (2 * n * n), i / (n * n) % 2, i / n % n, i % n);
        let mut patch = square(axis, array::from_fn(|a| [end * n, u, v][(a + 3 - axis) % 3] as f64));
        if end == 0 {
            patch.reverse();
        }
        patch
    };
    let mut sphere = Mesh::soup((0..6 * n * n).map(patch)).welded().triangulated();
    for vertex in &mut sphere.vertices {
        let [x, y, z] = vertex.map(|step| ((step / n as f64 - 0.5) * FRAC_PI_2).tan());
        *vertex = [x, y, z].map(|part| part / x.hypot(y).hypot(z));
    }
    sphere
}
