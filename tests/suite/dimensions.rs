//! Four dimensions and more: healing, Betti numbers, and known answers.

use cochain::{Options, Shape};
use proptest::prelude::*;

use crate::support::*;

fn betti<const D: usize>(space: &Space<D>, expression: &str) -> Vec<usize> {
    let expression = cochain::Expression::parse(expression, &vec![""; space.operands().len()]).unwrap();
    space.solid(&space.select(expression).unwrap()).unwrap().betti().unwrap()
}

fn turned<const D: usize>(shapes: &[Shape<D>], seed: u64) -> Vec<Shape<D>> {
    shapes.iter().map(|shape| rounded(shape.clone().transformed(&tumble::<D>(seed)))).collect()
}

#[track_caller]
fn assert_turns<const D: usize>(shapes: &[Shape<D>], seed: u64) {
    let ideal = arrange(shapes.to_vec());
    let healed = arrange(turned(shapes, seed));
    assert_eq!(healed.counts(), ideal.counts());
    assert_measures(&healed, &sorted_measures(&ideal));
    assert_eq!(
        betti(&healed, "xor"),
        betti(&arrange_with(shapes.to_vec(), &Options::new().tolerance(0.0)), "xor")
    );
}

#[test]
fn a_tolerance_near_the_size_of_a_cell_is_drastic_in_any_order() {
    let block = Shape::cuboid([0.0, 0.0, 2.0, 0.0], [3.0, 3.0, 3.0, 2.0]);
    let corners = [[0, 2, 2, 2], [3, 3, 0, 0], [3, 0, 1, 0], [2, 3, 3, 0], [0, 0, 2, 3]];
    let simplex = Shape::simplex(corners.map(|corner| corner.map(f64::from)));
    let options = Options::new().tolerance(0.3);
    let space = arrange_with([block.clone(), simplex.clone()], &options);
    assert_identical(&space, &arrange_with([simplex, block], &options));
    assert!(space.report().is_tolerance_drastic());
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn turned_boxes_have_the_complex_of_their_ideal(corners in prop::array::uniform2(prop::array::uniform4((0..2u8, 1..3u8))), seed in 0..99u64) {
        assert_turns(&corners.map(|axes| Shape::cuboid(axes.map(|(x, _)| f64::from(x)), axes.map(|(x, side)| f64::from(x + side)))), seed);
    }
}

#[test]
fn a_turned_corner_that_touches_a_facet_joins_the_two_bodies() {
    let shapes = [Shape::cuboid([-2.0; 4], [2.0, 2.0, 2.0, -1.0]), Shape::cross_polytope([0.0; 4], 1.0)];
    assert_turns(&shapes, 0);
    assert_eq!(betti(&arrange(turned(&shapes, 1)), "union"), [1, 0, 0, 0]);
}

#[test]
fn turned_holes_of_each_dimension_are_counted() {
    for through in 0..3 {
        let hole = std::array::from_fn::<_, 4, _>(|axis| if axis < through { 2.0 } else { 1.0 });
        let space = arrange(turned(&[cube(-2.0, 2.0), Shape::cuboid(hole.map(|x| -x), hole)], 2));
        assert_eq!(
            betti(&space, "a - b"),
            Vec::from_iter((0..4).map(|p| usize::from(p == 0 || p == 3 - through)))
        );
    }
}

#[test]
fn a_cut_between_two_holes_that_meet_in_an_edge_makes_no_loop() {
    let tip = |y: f64| Shape::simplex([[0.0; 3], [0.0, y, 1.0], [1.0, y, -1.0], [-1.0, y, -1.0]]);
    let groove = Shape::cuboid([-5.0, 0.0, 2.0], [5.0, 1.0, 5.0]);
    let shapes = [cube(-4.0, 4.0), tip(1.0), tip(-1.0), groove];
    let prisms = shapes.each_ref().map(|shape| shape.extruded::<4>(0.0, 1.0).unwrap());
    assert_eq!(betti(&arrange(prisms), "difference"), [1, 0, 2, 0]);
    assert_eq!(betti(&arrange(shapes), "difference"), [1, 0, 2]);
}

#[test]
fn two_cuts_that_cross_between_two_tips_make_no_loop() {
    let tips = [
        [[0, 0, 1, 0], [-1, 3, 0, 0], [1, 3, -1, 1], [-1, 3, -1, 1], [1, 3, -1, 0]],
        [[0, 0, 1, 0], [-1, -1, 0, 1], [1, -1, -1, -1], [1, -1, 0, 0], [-1, -1, 1, 0]],
    ];
    let [a, b] = tips.map(|corners| Shape::simplex(corners.map(|corner| corner.map(f64::from))));
    assert_eq!(betti(&arrange([cube::<4>(-3.0, 3.0), a, b]), "difference"), [1, 0, 0, 1]);
}

#[test]
fn bodies_that_only_cross_are_not_imprinted() {
    let shapes =
        [turned(&[cube::<4>(-1.0, 1.0)], 0).remove(0), Shape::cross_polytope([1.1, 0.2, 0.3, 0.1], 0.9)];
    assert_eq!(arrange(shapes).report().sealed_gaps(), 0);
}

#[test]
fn the_cells_of_a_turned_arrangement_can_be_arranged_again() {
    let first = arrange(turned(&[cube::<4>(0.0, 2.0), cube(1.0, 3.0)], 3));
    assert_eq!(arrange([first.to_shape()]).counts(), first.counts());
    let operands = first.operands();
    let notched = first.solid(&first.select(operands[0] - operands[1]).unwrap()).unwrap();
    let second = arrange([notched.to_shape()]);
    assert_eq!((second.counts(), second.fill(operands[0])), (notched.counts(), Ok(cochain::Fill::NonZero)));
    assert_measures(&second, &[15.0]);
}

#[test]
fn any_tolerance_gives_a_valid_complex() {
    let shapes = turned(&[cube::<4>(0.0, 1.0), Shape::cuboid([0.4, 0.3, 0.0, 0.98], [1.5; 4])], 4);
    for tolerance in [1e-14, 0.05, 0.35, 3.0] {
        assert!(arrange_with(shapes.clone(), &Options::new().tolerance(tolerance)).count(4) <= 3);
    }
}
