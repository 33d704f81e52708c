//! Shapes that are known exactly, though no `f64` holds their corners.

use cochain::nalgebra::{SMatrix, Translation};
use cochain::{Expression, Options, Shape};

use crate::support::*;

fn boxed<const D: usize>(count: usize, reach: f64, seed: u64) -> Vec<Shape<D>> {
    let mut number = uniform(seed);
    let sheet = |_| Shape::hyperplane([(); D].map(|()| number()), number(), [-reach; D], [reach; D]).unwrap();
    (0..count).map(sheet).collect()
}

fn tumbled<const D: usize>(count: usize) -> Vec<Shape<D>> {
    let mut number = uniform(2);
    let mut place = || Translation::from([(); D].map(|()| 0.5 * number()));
    (0..count as u64).map(|i| cube(-0.5, 0.5).transformed(&tumble::<D>(i)).transformed(&place())).collect()
}

#[test]
fn a_turned_cube_is_taken_literally_above_three_dimensions() {
    let tesseract = arrange_with([cube::<4>(0.0, 1.0).transformed(&tumble::<4>(0))], &literally());
    assert_eq!(tesseract.counts(), [16, 32, 24, 8, 1]);
    assert_measures(&tesseract, &[1.0]);
    assert_eq!(
        arrange_with([cube::<5>(0.0, 1.0).transformed(&tumble::<5>(0))], &literally()).counts(),
        [32, 80, 80, 40, 10, 1]
    );
}

#[test]
fn flush_shapes_stay_flush_under_one_map() {
    let mirror = SMatrix::<f64, 4, 4>::from_diagonal(&[-0.1, 1.0, 3.0, 1e-3].into());
    let shapes = [
        cube::<4>(0.0, 2.0),
        Shape::cuboid([1.0, 0.0, 0.0, 1.0], [3.0, 2.0, 1.0, 2.0]),
        Shape::cross_polytope([1.0; 4], 1.0),
    ];
    let upright = arrange_with(shapes.clone(), &literally());
    for map in [tumble::<4>(1), tumble::<4>(2) * mirror] {
        for options in [literally(), Options::new()] {
            let turned = arrange_with(shapes.clone().map(|shape| shape.transformed(&map)), &options);
            assert_eq!((turned.counts(), turned.report().sealed_gaps()), (upright.counts(), 0));
            let inside = turned.select(turned.operands()[0]).unwrap();
            let windings = |cell| turned.operands_at(cell).unwrap();
            assert!((0..turned.count(4)).flat_map(windings).all(|(_, winding)| winding.abs() == 1));
            approx::assert_relative_eq!(
                turned.solid(&inside).unwrap().measure(),
                16.0 * map.determinant().abs(),
                max_relative = 1e-8
            );
        }
    }
}

#[test]
fn hyperplanes_in_a_box_meet_its_walls() {
    fn check<const D: usize>() {
        let shapes = [boxed::<D>(4, 3.0, 0), vec![cube(-3.0, 3.0)]].concat();
        let space = arrange_with(shapes.clone(), &literally());
        assert_eq!(space.report().dangling_facets(), 0);
        assert_identical(&space, &arrange(shapes));
        approx::assert_relative_eq!(
            space.measures().iter().sum::<f64>(),
            6f64.powi(D as i32),
            max_relative = 1e-9
        );
    }
    check::<2>();
    check::<3>();
    check::<4>();
}

#[test]
fn cells_that_the_default_tolerance_merges_are_reported() {
    let shapes = boxed::<3>(12, 1e12, 0);
    assert_eq!(arrange_with(shapes.clone(), &literally()).count(3), 165);
    let healed = arrange(shapes);
    assert!(healed.count(3) < 165 && healed.report().lost_cells() > 0);
    assert_eq!(arrange(boxed::<3>(12, 1e5, 0)).report().lost_cells(), 0);
}

#[test]
fn near_misses_between_exact_shapes_heal() {
    let left = cube::<4>(0.0, 1.0).transformed(&tumble::<4>(0));
    let step = tumble::<4>(0).column(0).into_owned();
    let right = left.clone().transformed(&Translation::from(step));
    assert_eq!(arrange([left, right]).counts(), [24, 52, 42, 15, 2]);
}

#[test]
fn a_polytope_and_its_products_have_the_corners_of_their_half_spaces() {
    let sides = [([-1.0, 0.0], 0.0), ([0.0, -1.0], 0.0), ([3.0, 7.0], 1.0)];
    let triangle = Shape::<2>::from_half_spaces(sides).unwrap();
    let third = cochain::dashu_ratio::RBig::from(1) / cochain::dashu_ratio::RBig::from(3);

    let prism = arrange_with([triangle.extruded::<3>(0.0, 1.0).unwrap()], &literally());
    assert_eq!((prism.counts(), &prism.exact_vertex(5).unwrap()[0]), (vec![6, 9, 5, 1], &third));
    let product = arrange_with([triangle.product::<2, 4>(&triangle).unwrap()], &literally());
    assert_eq!((product.counts(), &product.exact_vertex(8).unwrap()[2]), (vec![9, 18, 15, 6, 1], &third));
    assert_measures(&product, &[1.0 / (42.0 * 42.0)]);
}

#[test]
fn an_arrangement_is_its_own_arrangement() {
    fn check<const D: usize>(count: usize) {
        // Above three dimensions, a dropped sheet leaves cuts in faces below the facets, which a shape does not hold.
        for (sheets, options) in [(usize::from(D <= 3), literally()), (1, literally().keep_dangling(true))] {
            let first = arrange_with([tumbled::<D>(count), boxed(sheets, 0.7, 1)].concat(), &options);
            let second = arrange_with([first.to_shape()], &options);
            assert_alike(&first, &second);
            assert!(
                (0..first.count(0)).all(|vertex| first.exact_vertex(vertex) == second.exact_vertex(vertex))
            );
        }
    }
    check::<2>(6);
    check::<3>(3);
    check::<4>(2);
}

#[test]
fn a_chain_of_booleans_is_the_boolean_of_all_at_once() {
    fn check<const D: usize>(count: usize) {
        let solid = |shapes: Vec<Shape<D>>, expression: &str| {
            let expression = Expression::parse(expression, &vec![""; shapes.len()]).unwrap();
            let space = arrange_with(shapes, &literally());
            space.solid(&space.select(expression).unwrap()).unwrap().to_shape()
        };
        for expression in ["union", "difference", "xor"] {
            let step = |so_far, next| solid(vec![so_far, next], expression);
            let chained = tumbled::<D>(count).into_iter().reduce(step).unwrap();
            let [chained, at_once] =
                [chained, solid(tumbled(count), expression)].map(|shape| arrange_with([shape], &literally()));
            assert_alike(&chained, &at_once);
        }
    }
    check::<2>(8);
    check::<3>(4);
    check::<4>(3);
}
