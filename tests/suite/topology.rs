//! The Betti numbers of solids as point sets.

use cochain::{Expression, Shape, Signed};
use proptest::prelude::*;

use crate::solids::operands;
use crate::support::*;

fn betti<const D: usize>(shapes: impl IntoIterator<Item = Shape<D>>, expression: &str) -> Vec<usize> {
    let (space, ids) = operands(shapes);
    let chain = space.select(Expression::parse(expression, &vec![""; ids.len()]).unwrap()).unwrap();
    space.solid(&chain).unwrap().betti().unwrap()
}

/// From a tip to a triangle at height `z`.
fn spike(tip: [f64; 3], z: f64) -> Shape<3> {
    Shape::simplex([
        tip,
        [tip[0] - 1.0, tip[1] - 1.0, z],
        [tip[0] + 1.0, tip[1], z],
        [tip[0], tip[1] + 1.0, z],
    ])
}

#[test]
fn touching_in_the_middle_of_a_face_connects() {
    let block = || Shape::cuboid([0.0; 3], [8.0, 4.0, 4.0]);
    assert_eq!(betti([block(), spike([2.0, 2.0, 4.0], 6.0)], "union"), [1, 0, 0]);
    let wedge = Shape::simplex([[1.0, 2.0, 4.0], [3.0, 2.0, 4.0], [2.0, 1.0, 5.0], [2.0, 3.0, 5.0]]);
    assert_eq!(betti([block(), wedge], "union"), [1, 0, 0]);
    // A bridge on two tips makes a loop, and a cavity whose tip touches the skin is still a cavity.
    let deck = Shape::cuboid([0.0, 0.0, 6.0], [8.0, 4.0, 7.0]);
    assert_eq!(
        betti([block(), spike([2.0, 2.0, 4.0], 6.0), spike([6.0, 2.0, 4.0], 6.0), deck], "union"),
        [1, 1, 0]
    );
    assert_eq!(betti([block(), spike([2.0, 2.0, 4.0], 2.0)], "a - b"), [1, 0, 1]);
}

#[test]
fn two_dents_that_meet_at_a_point_are_no_tunnel() {
    let block = Shape::cuboid([0.0; 3], [4.0; 3]);
    assert_eq!(betti([block, spike([2.0; 3], 5.0), spike([2.0; 3], -1.0)], "difference"), [1, 0, 0]);
}

#[test]
fn parts_that_touch_along_a_curve_enclose_what_is_between_them() {
    let pair = || [Shape::cuboid([0.0; 3], [2.0; 3]), Shape::cuboid([1.0; 3], [3.0; 3])];
    assert_eq!(betti(pair(), "a ^ b"), [1, 0, 1]);
    assert_eq!(betti(pair().map(|cube| cube.transformed(&turn())), "a ^ b"), [1, 0, 1]);
    // The four ends of a cross meet along four edges, round a hole.
    let bar = |x: f64, y: f64| Shape::cuboid([-x, -y, 0.0], [x, y, 1.0]);
    assert_eq!(betti([bar(3.0, 1.0), bar(1.0, 3.0)], "a ^ b"), [1, 1, 0]);
}

#[test]
fn seams_do_not_matter() {
    let shapes = [
        Shape::cuboid([0.0; 3], [3.0; 3]),
        Shape::cuboid([1.0, 1.0, -1.0], [2.0, 2.0, 4.0]),
        Shape::cuboid([0.2; 3], [0.7; 3]),
    ];
    let (space, ids) = operands(shapes.map(|shape| shape.transformed(&turn())));
    let solid = space.solid(&space.select(ids[0] - ids[1] - ids[2]).unwrap()).unwrap();
    assert_eq!(
        (solid.betti().unwrap(), solid.euler_characteristic().unwrap(), solid.counts()),
        (vec![1, 1, 1], 1, vec![24, 36, 16, 1])
    );
}

#[test]
fn a_drilled_tesseract_has_a_tunnel_of_each_kind() {
    let block = || Shape::cuboid([0.0; 4], [3.0; 4]);
    for (through, expected) in [(0, [1, 0, 0, 1]), (1, [1, 0, 1, 0]), (2, [1, 1, 0, 0]), (3, [2, 0, 0, 0])] {
        let [low, high] = [[-1.0, 1.0], [4.0, 2.0]]
            .map(|ends| std::array::from_fn::<_, 4, _>(|axis| ends[usize::from(axis >= through)]));
        assert_eq!(betti([block(), Shape::cuboid(low, high)], "a - b"), expected);
    }
}

#[test]
fn cones_of_many_sides_may_meet_at_their_tips() {
    let cone = |radius: f64, height: f64| {
        let rim = (0..600)
            .map(|i| (f64::from(i) * std::f64::consts::TAU / 600.0).sin_cos())
            .map(|(y, x)| [radius * x, radius * y, height]);
        let sides = (0..600).map(|i| vec![i, (i + 1) % 600, 600]);
        Shape::new(rim.chain([[0.0; 3]]), sides.chain([(0..600).rev().collect()])).unwrap()
    };
    let block = || Shape::cuboid([-2.0, -2.0, -1.0], [2.0, 2.0, 1.0]);
    assert_eq!(betti([cone(1.0, 1.0), cone(1.0, -1.0)], "a | b"), [1, 0, 0]);
    assert_eq!(betti([block(), cone(1.0, 1.0), cone(1.0, -1.0)], "a - b - c"), [1, 0, 0]);
    assert_eq!(betti([cone(1.0, 1.0), cone(0.25, 0.5)], "a - b"), [1, 0, 1]);
}

/// The parity of some boxes, against the homology of the same set as unit cubes.
fn agrees_with_unit_cubes<const D: usize>(boxes: Vec<[[f64; D]; 2]>, side: usize) {
    let grid = arrange([Shape::grid([side; D]).unwrap()]);
    let is_in =
        |at: &[f64], [a, b]: &[[f64; D]; 2]| (0..D).all(|axis| (a[axis] < at[axis]) != (b[axis] < at[axis]));
    let centres = grid.centroids(D).into_iter().enumerate();
    let odd = centres
        .filter(|(_, at)| boxes.iter().filter(|ends| is_in(at.coords.as_slice(), ends)).count() % 2 == 1);
    let cubes = grid.closure(&grid.chain(D, odd.map(|(cell, _)| (cell, Signed::ONE))).unwrap()).unwrap();
    assert_eq!(betti(boxes.iter().map(|[a, b]| Shape::cuboid(*a, *b)), "xor"), cubes.homology().betti()[..D]);
}

fn boxes<const D: usize>(side: u8, most: usize) -> impl Strategy<Value = Vec<[[f64; D]; 2]>> {
    let span = prop::sample::subsequence(Vec::from_iter((0..=side).map(f64::from)), 2);
    let corners = prop::array::uniform::<_, D>(span)
        .prop_map(|spans| [0, 1].map(|end| std::array::from_fn(|axis| spans[axis][end])));
    prop::collection::vec(corners, 2..=most)
}

macro_rules! against_cubes {
    ($($name:ident: $D:literal, $side:literal, $most:literal, $cases:literal;)*) => {$(
        proptest! {
            #![proptest_config(seeded($cases))]
            #[test]
            fn $name(boxes in boxes::<$D>($side, $most)) {
                agrees_with_unit_cubes(boxes, $side);
            }
        }
    )*};
}

against_cubes! {
    lattice_solids_have_the_homology_of_their_unit_squares: 2, 6, 7, 100;
    lattice_solids_have_the_homology_of_their_unit_cubes: 3, 4, 5, 40;
    lattice_solids_have_the_homology_of_their_unit_tesseracts: 4, 2, 3, 4;
}
