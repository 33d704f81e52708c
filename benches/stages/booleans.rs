//! The operands of unions and differences. Each name ends in its expression.

use std::array;

use crate::awkward::on_circle;
use crate::everyday::{cubes, sphere, spheres};
use crate::mesh::{Generator, Mesh, Random, Workload, scaled};

pub const ALL: [Generator; 5] = [
    ("spheres-union", spheres),
    ("cubes-union", |random, scale| cubes(random, 2.5f64.powi(3) * scale)),
    ("foam-union", foam),
    ("plate-difference", drilled_plate),
    ("discs-union", discs),
];

/// Of a disc or a drill.
const SIDES: usize = 32;

/// 300 coarse spheres, four deep.
fn foam(random: &mut Random, scale: f64) -> Workload {
    let (sphere, side) = (sphere(6), 6.0 * scale.cbrt());
    let bubble = |_| {
        let centre = array::from_fn(|_| side * random.unit());
        sphere.clone().placed(&random.turn(centre))
    };
    Workload::Space((0..scaled(300, scale, 1)).map(bubble).collect())
}

/// A plate, and 900 drills through it.
fn drilled_plate(_: &mut Random, scale: f64) -> Workload {
    let n = scaled(30, scale, 2);
    let drill = |hole: usize| {
        let at = move |i: usize, z: f64| {
            let [x, y, _] = on_circle(i, SIDES, z);
            [0.3 * x + (hole / n) as f64 + 0.5, 0.3 * y + (hole % n) as f64 + 0.5, z]
        };
        let sides = (0..SIDES).map(|i| vec![at(i, -1.0), at(i + 1, -1.0), at(i + 1, 2.0), at(i, 2.0)]);
        let ends =
            [(0..SIDES).rev().map(|i| at(i, -1.0)).collect(), (0..SIDES).map(|i| at(i, 2.0)).collect()];
        Mesh::soup(sides.chain(ends)).welded()
    };
    let plate = Mesh::cuboid([0.0; 3], [n as f64, n as f64, 1.0]);
    Workload::Space([plate].into_iter().chain((0..n * n).map(drill)).collect())
}

/// 5,000 discs, six deep.
fn discs(random: &mut Random, scale: f64) -> Workload {
    let disc = |_| {
        let centre = [(); 2].map(|()| 50.0 * scale.sqrt() * random.unit());
        let vertices =
            (0..SIDES).map(|i| array::from_fn(|a| on_circle(i, SIDES, 0.0)[a] + centre[a])).collect();
        Mesh { vertices, facets: (0..SIDES).map(|i| vec![i, (i + 1) % SIDES]).collect() }
    };
    Workload::Rings((0..scaled(5000, scale, 1)).map(disc).collect())
}
