//! Shapes whose arrangements are small, but in which the boxes of nearly all facets meet, or nearly
//! all signs are ties. Most are turned, so that no axis helps.

use std::f64::consts::TAU;

use crate::mesh::{Generator, Mesh, Random, Workload, scaled, square};

pub const ALL: [Generator; 19] = [
    ("fan", fan),
    ("cylinder", |random, scale| cylinder(random, scale, 0.0)),
    ("twisted-cylinder", |random, scale| cylinder(random, scale, 0.25)),
    ("crossed-face", |random, scale| crossed_face(random, scale, 2.0)),
    ("slit-face", |random, scale| crossed_face(random, scale, 0.5)),
    ("round-polygon", |random, scale| prism(random, scale, |i, n| on_circle(i, n, 0.0))),
    ("wavy-polygon", |random, scale| prism(random, scale, wave)),
    ("star-polygon", |random, scale| prism(random, scale, star)),
    ("comb-polygon", |random, scale| prism(random, scale, comb)),
    ("straight-polygon", |random, scale| prism(random, scale, straight)),
    ("concentric-shells", concentric_shells),
    ("concentric-rings", concentric_rings),
    ("flat-sheet", flat_sheet),
    ("copies", copies),
    ("wedges", wedges),
    ("furnished-tower", furnished_tower),
    ("holed-wall", holed_wall),
    ("combed-wall", combed_wall),
    ("cut-wedges", cut_wedges),
];

pub fn turned(random: &mut Random, meshes: impl IntoIterator<Item = Mesh<3>>) -> Workload {
    Workload::Space(vec![Mesh::merged(meshes).placed(&random.turn([0.0; 3]))])
}

/// Point `i` of `n` round a circle at height `z`.
pub fn on_circle(i: usize, n: usize, z: f64) -> [f64; 3] {
    let (sin, cos) = (TAU * (i % n) as f64 / n as f64).sin_cos();
    [cos, sin, z]
}

/// A cone of 50,000 triangles round its tip, and as many round the middle of its base.
fn fan(random: &mut Random, scale: f64) -> Workload {
    let n = scaled(50_000, scale, 1);
    let fan =
        |z: f64| Mesh::soup((0..n).map(|i| [[0.0, 0.0, z], on_circle(i, n, 0.0), on_circle(i + 1, n, 0.0)]));
    turned(random, [fan(1.0), fan(0.0)])
}

/// 50,000 long thin triangles, with the top twisted by a share of a turn. Each end is a fan from its rim.
fn cylinder(random: &mut Random, scale: f64, twist: f64) -> Workload {
    let n = scaled(25_000, scale, 1);
    let (low, high) = (|i| on_circle(i, n, 0.0), |i| on_circle(i + (twist * n as f64) as usize, n, 10.0));
    let side = Mesh::soup((0..n).map(|i| [low(i), low(i + 1), high(i + 1), high(i)]));
    let ends = Mesh::soup([Vec::from_iter((0..n).map(low)), Vec::from_iter((0..n).map(high))]);
    turned(random, [side.triangulated(), ends.triangulated()])
}

/// 10,000 parallel plates through the lid of a box, reaching past its sides or stopping short.
fn crossed_face(random: &mut Random, scale: f64, reach: f64) -> Workload {
    let n = scaled(10_000, scale, 1);
    let plate = |i: usize| {
        let x = (i as f64 + 0.5) / n as f64 - 0.5;
        [[x, -reach, 0.5], [x, reach, 0.5], [x, reach, 1.7], [x, -reach, 1.7]]
    };
    turned(random, [Mesh::cuboid([-1.0; 3], [1.0; 3]), Mesh::soup((0..n).map(plate))])
}

/// Point `i` of `n` round a circle with seven waves.
fn wave(i: usize, n: usize) -> [f64; 3] {
    on_circle(i, n, 0.0).map(|x| x * (1.0 + 0.2 * on_circle(7 * i, n, 0.0)[0]))
}

/// Point `i` of `n` on two circles in turn.
fn star(i: usize, n: usize) -> [f64; 3] {
    on_circle(i, n, 0.0).map(|x| x * [0.5, 1.0][i % 2])
}

/// Point `i` of `n` along teeth a hundred times as long as they are wide, and back along one edge.
fn comb(i: usize, n: usize) -> [f64; 3] {
    match n - i {
        1 => [0.0; 3],
        2 => [(n / 2) as f64, 0.0, 0.0],
        _ => [(i / 2) as f64, [1.0, 101.0][i.div_ceil(2) % 2], 0.0],
    }
}

/// Point `i` of `n` round a triangle, all but one of them along its base.
fn straight(i: usize, n: usize) -> [f64; 3] {
    if i == 0 { [0.0, n as f64, 0.0] } else { [i as f64, 0.0, 0.0] }
}

/// A prism whose ends are polygons of 100,000 vertices.
fn prism(random: &mut Random, scale: f64, outline: fn(usize, usize) -> [f64; 3]) -> Workload {
    let n = 4 * scaled(25_000, scale, 1) + 2;
    let at = |i: usize, z: f64| {
        let [x, y, _] = outline(i % n, n);
        [x, y, z]
    };
    let side = Mesh::soup((0..n).map(|i| [at(i, 0.0), at(i + 1, 0.0), at(i + 1, 1.0), at(i, 1.0)]));
    turned(random, [side, Mesh::soup([0.0, 1.0].map(|z| (0..n).map(move |i| at(i, z))))])
}

/// 10,000 cubes, each inside the next.
fn concentric_shells(random: &mut Random, scale: f64) -> Workload {
    turned(random, (1..=scaled(10_000, scale, 1)).map(|r| Mesh::cuboid([-(r as f64); 3], [r as f64; 3])))
}

/// 10,000 polygons of 16 sides, each inside the next. They are not turned, so that their corners line up.
fn concentric_rings(_: &mut Random, scale: f64) -> Workload {
    let corner = |r: usize, i: usize| [0, 1].map(|axis| on_circle(i, 16, 0.0)[axis] * r as f64);
    let sides =
        (1..=scaled(10_000, scale, 1)).flat_map(|r| (0..16).map(move |i| [corner(r, i), corner(r, i + 1)]));
    Workload::Plane(vec![Mesh::soup(sides)])
}

/// 200,000 triangles in one plane, through a box.
fn flat_sheet(random: &mut Random, scale: f64) -> Workload {
    let n = scaled(316, scale, 2);
    let sheet = Mesh::soup((0..n * n).map(|i| square(2, [(i / n) as f64, (i % n) as f64, 0.0])));
    turned(
        random,
        [sheet.triangulated(), Mesh::cuboid([0.3, 0.4, -1.0], [n as f64 - 0.2, n as f64 - 0.9, 1.0])],
    )
}

/// 1,000 copies of one quadrilateral, each starting at another corner, through a box.
fn copies(random: &mut Random, scale: f64) -> Workload {
    let copy = |i: usize| (i..i + 4).map(|corner| square(2, [0.0; 3])[corner % 4]);
    turned(
        random,
        [Mesh::soup((0..scaled(1000, scale, 1)).map(copy)), Mesh::cuboid([0.2, 0.3, -1.0], [0.6, 0.9, 1.0])],
    )
}

/// A cylinder in 10,000 wedges, whose inner walls all share its axis.
fn wedges(random: &mut Random, scale: f64) -> Workload {
    let n = scaled(10_000, scale, 1);
    let (low, high) = (|i| on_circle(i, n, 0.0), |i| on_circle(i, n, 1.0));
    let (floor, roof) = ([0.0; 3], [0.0, 0.0, 1.0]);
    let walls =
        (0..n).flat_map(|i| [[floor, roof, high(i), low(i)], [low(i), low(i + 1), high(i + 1), high(i)]]);
    let ends = (0..n).flat_map(|i| [[floor, low(i), low(i + 1)], [roof, high(i), high(i + 1)]]);
    turned(random, [Mesh::soup(walls), Mesh::soup(ends)])
}

/// 10,000 floors between four walls, with a cube afloat over each.
fn furnished_tower(random: &mut Random, scale: f64) -> Workload {
    let n = scaled(10_000, scale, 1);
    let floors = (1..n).map(|i| square(2, [-0.5, -0.5, i as f64]).map(|[x, y, z]| [3.0 * x, 3.0 * y, z]));
    let cubes = (0..n).map(|i| Mesh::cuboid([0.0, 0.0, i as f64 + 0.4], [0.1, 0.1, i as f64 + 0.5]));
    turned(random, cubes.chain([Mesh::soup(floors), Mesh::cuboid([-1.0, -1.0, 0.0], [1.0, 1.0, n as f64])]))
}

/// 10,000 posts through each of two walls of a room, and as many cubes afloat in it.
fn holed_wall(random: &mut Random, scale: f64) -> Workload {
    let n = scaled(100, scale, 2);
    let boxes = |i: usize| {
        let at = |x: f64, inset: f64| [x, (i / n) as f64 + inset, (i % n) as f64 + inset];
        let post = |x: f64| Mesh::cuboid(at(x - 0.1, 0.2), at(x + 0.1, 0.5));
        [post(0.0), post(1.0), Mesh::cuboid(at(0.3, 0.6), at(0.6, 0.9))]
    };
    turned(random, (0..n * n).flat_map(boxes).chain([Mesh::cuboid([0.0; 3], [1.0, n as f64, n as f64])]))
}

/// 6,000 slots that make a comb of one wall of a room, and a cube afloat in front of each tooth. It is not turned.
fn combed_wall(_: &mut Random, scale: f64) -> Workload {
    let n = scaled(6000, scale, 1);
    let boxes = |i: usize| {
        let y = i as f64;
        [
            Mesh::cuboid([-0.1, y + 0.2, -1.0], [0.1, y + 0.5, 0.8]),
            Mesh::cuboid([0.3, y + 0.6, 0.4], [0.6, y + 0.9, 0.6]),
        ]
    };
    let room = Mesh::cuboid([0.0; 3], [1.0, n as f64, 1.0]);
    Workload::Space(vec![Mesh::merged((0..n).flat_map(boxes).chain([room]))])
}

/// 2,000 tetrahedra round one edge, through a box whose corners some nearly touch, so that healing cuts that edge.
fn cut_wedges(random: &mut Random, scale: f64) -> Workload {
    let n = 8 * scaled(250, scale, 1);
    let wedge = |i: usize| {
        let [a, b] = [0, 3].map(|step| on_circle(5 * i + step, 5 * n, 0.5));
        let (floor, roof) = ([0.0; 3], [0.0, 0.0, 1.0]);
        [[floor, a, roof], [floor, roof, b], [floor, b, a], [roof, a, b]]
    };
    turned(random, [Mesh::soup((0..n).flat_map(wedge)), Mesh::cuboid([-0.5, -0.5, 0.2], [0.5, 0.5, 0.7])])
}
