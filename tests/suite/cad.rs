//! Parts as CAD programs save them: fans of triangles, flush faces, and many operands that overlap.

use std::f64::consts::TAU;

use approx::assert_relative_eq;
use cochain::nalgebra::{Point, Rotation3};
use cochain::{Boolean, Expression, Model, Operand, Options, Route, Shape, Signed};
use proptest::prelude::*;

use crate::support::*;

/// A prism over a regular polygon, in triangles that face outwards.
pub fn fanned(sides: usize, radius: f64, [x, y]: [f64; 2], heights: [f64; 2], phase: f64) -> Shape<3> {
    let rim = (0..sides).map(|i| (phase + TAU * i as f64 / sides as f64).sin_cos());
    let vertices = rim.flat_map(|(sin, cos)| heights.map(|z| [x + radius * cos, y + radius * sin, z]));
    let walls = (0..sides)
        .map(|i| [2 * i, 2 * ((i + 1) % sides)])
        .flat_map(|[a, b]| [[a, b, b + 1], [a, b + 1, a + 1]]);
    let ends = (1..sides - 1).flat_map(|i| [[0, 2 * i + 2, 2 * i], [1, 2 * i + 1, 2 * i + 3]]);
    Shape::new(vertices, walls.chain(ends)).unwrap()
}

/// Turned, and saved in `f32`.
pub fn in_single(shape: &Shape<3>) -> Shape<3> {
    changed(shape, |at| (turn() * Point::from(at)).map(|x| f64::from(x as f32)).into())
}

fn merged() -> Options {
    Options::new().merge_faces(true)
}

fn boolean(shapes: &[Shape<3>], expression: &str, options: &Options) -> Boolean<3, Signed> {
    let expression = Expression::parse(expression, &vec![""; shapes.len()]).unwrap();
    let boolean = Boolean::with_options(&Model::from_iter(shapes.to_vec()), expression, options).unwrap();
    boolean.arrangement().check().unwrap();
    boolean
}

/// The sources of each merged facet must be those of the plain facets within it.
#[track_caller]
fn assert_has_the_sources_of(merged: &Space<3>, plain: &Space<3>) {
    let normal = |space: &Space<3>, facet: usize| {
        let [a, b, c] =
            space.triangles(facet).unwrap()[0].map(|corner| Point::from(space.vertices()[corner]));
        ((b - a).cross(&(c - a)).normalize(), a + ((b - a) + (c - a)) / 3.0)
    };
    let holds = |facet: usize, at: Point<f64, 3>| {
        let up = normal(merged, facet).0;
        merged.triangles(facet).unwrap().iter().any(|triangle| {
            let corners = triangle.map(|corner| Point::from(merged.vertices()[corner]) - at);
            corners[0].dot(&up).abs() < 1e-9
                && (0..3).all(|i| corners[i].cross(&corners[(i + 1) % 3]).dot(&up) >= -1e-15)
        })
    };
    let mut expected = vec![std::collections::BTreeSet::<(Operand, usize, bool)>::new(); merged.count(2)];
    for part in 0..plain.count(2) {
        let (up, middle) = normal(plain, part);
        let whole = (0..merged.count(2)).find(|&facet| holds(facet, middle)).unwrap();
        let is_turned = normal(merged, whole).0.dot(&up) < 0.0;
        expected[whole]
            .extend(plain.sources(part).map(|it| (it.operand(), it.facet(), it.is_reversed() != is_turned)));
    }
    for (facet, expected) in expected.into_iter().enumerate() {
        let found = merged.sources(facet).map(|it| (it.operand(), it.facet(), it.is_reversed()));
        assert_eq!(Vec::from_iter(found), Vec::from_iter(expected));
    }
}

/// A block, and a cutter that moves through it in small steps at one depth.
fn milled(steps: usize, turn: Rotation3<f64>) -> Vec<Shape<3>> {
    let cutter = |i: usize| fanned(5, 0.3, [0.021 * i as f64, 0.03 * (i as f64).sin()], [0.3, 0.6], 0.1);
    let all = [cube(-0.5, 0.5)].into_iter().chain((0..steps).map(cutter));
    all.map(|shape| changed(&shape, |at| (turn * Point::from(at)).into())).collect()
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn joining_faces_first_keeps_the_cells_and_the_sources(seed: u64, is_literal: bool, is_turned: bool) {
        let mut next = uniform(seed);
        let turn = if is_turned && !is_literal { turn() } else { Rotation3::identity() };
        let shapes = [[0.0, 1.0], [0.0, 1.0], [-0.5, 0.5]].map(|heights| {
            changed(&fanned(7, 1.0 + 0.3 * next(), [next(), next()], heights, next()), |at| (turn * Point::from(at)).into())
        });
        let options = if is_literal { literally() } else { Options::new() };
        let (plain, joined) = (arrange_with(shapes.clone(), &options), arrange_with(shapes.clone(), &options.clone().merge_faces(true)));
        assert_measures(&joined, &sorted_measures(&plain));
        assert_has_the_sources_of(&joined, &plain);
        let [plain, joined] = [false, true].map(|merges| boolean(&shapes, "(a | b) - c", &options.clone().merge_faces(merges)));
        assert_has_the_sources_of(joined.arrangement(), plain.arrangement());
    }
}

#[test]
fn lids_and_trees_give_the_solid_and_the_sources_of_the_plain_route() {
    let upright = milled(9, Rotation3::identity());
    let (plain, lidded) =
        (boolean(&upright, "difference", &Options::new()), boolean(&upright, "difference", &merged()));
    assert_eq!([plain.route(), lidded.route()], [Route::Boundary; 2]);
    assert_has_the_sources_of(lidded.arrangement(), plain.arrangement());

    let chain = "a - b - c - d - e - f - g - h - i - j";
    for expression in ["difference", chain, "a & !union(b, c, d, e, f, g, h, i, j)"] {
        let turned = boolean(&milled(9, turn()), expression, &merged());
        assert_eq!((turned.route(), turned.solid().counts()), (Route::Tree, lidded.solid().counts()));
        assert_relative_eq!(turned.solid().measure(), plain.solid().measure(), max_relative = 1e-12);
        let sources = |space: &Space<3>| {
            let own =
                |facet: usize| Vec::from_iter(space.sources(facet).map(|it| (it.operand(), it.facet())));
            let mut all = Vec::from_iter((0..space.count(2)).map(own));
            all.sort();
            all
        };
        assert_eq!(sources(turned.arrangement()), sources(lidded.arrangement()));
    }
}

#[test]
fn a_tree_serves_intersections_and_leaves_out_what_is_used_twice() {
    let shapes = milled(9, turn());
    for expression in [
        "intersection",
        "(b & c & d & e & f & g & h & i & j) | a",
        "(a - union(b, c, d, e, f, g, h, i, j)) | (b & j)",
    ] {
        let (tree, plain) = (
            boolean(&shapes, expression, &merged()),
            boolean(&milled(9, Rotation3::identity()), expression, &Options::new()),
        );
        assert_relative_eq!(tree.solid().measure(), plain.solid().measure(), max_relative = 1e-12);
        assert_eq!(tree.solid().betti(), plain.solid().betti());
    }
}

#[test]
fn only_the_skin_is_arranged_though_it_needs_healing() {
    let stacked = [fanned(24, 6.0, [0.0; 2], [0.0, 2.0], 0.0), fanned(24, 3.0, [0.0; 2], [2.0, 4.0], 1.7)]
        .map(|it| in_single(&it));
    let union = boolean(&stacked, "union", &merged().auto_tolerance());
    assert_eq!((union.route(), union.solid().counts()), (Route::Boundary, vec![96, 144, 51, 1]));
    assert_eq!(union.solid().betti().unwrap(), [1, 0, 0]);
}

#[test]
fn an_operand_is_closed_just_if_its_edges_cancel() {
    let corners = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 2.0]];
    let route = |middle: [f64; 3]| {
        let facets = [[0, 2, 4], [4, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
        boolean(&[Shape::new(corners.into_iter().chain([middle]), facets).unwrap()], "a", &literally())
            .route()
    };
    assert_eq!([route([1.0, 0.0, 0.0]), route([1.0, 1e-300, 0.0])], [Route::Boundary, Route::Whole]);
}

#[test]
fn closedness_is_told_whatever_the_order_of_many_facets() {
    let prism = fanned(3000, 1e3, [0.0; 2], [0.0, 1.0], 0.0);
    let rim = prism.vertices().len() / 2;
    let walls = (0..rim).map(|i| [2 * i, 2 * ((i + 1) % rim)]);
    let mut facets = Vec::from_iter(walls.flat_map(|[a, b]| [vec![a, b, b + 1], vec![a, b + 1, a + 1]]));
    facets.extend([(0..rim).rev().map(|i| 2 * i).collect(), (0..rim).map(|i| 2 * i + 1).collect()]);
    for (stride, missing) in [(1, 0), (1, 1), (1237, 0), (1237, 1)] {
        let facets = (missing..facets.len()).map(|i| facets[i * stride % facets.len()].clone());
        let shape = Shape::new(prism.vertices().to_vec(), facets).unwrap();
        assert_eq!(boolean(&[shape], "a", &literally()).route(), [Route::Boundary, Route::Whole][missing]);
    }
}

#[test]
fn merging_is_suggested_where_fans_overlap() {
    let discs =
        |heights| [fanned(240, 3.0, [0.0; 2], [0.0, 1.0], 0.0), fanned(240, 3.0, [0.5; 2], heights, 1.7)];
    let suggests = |heights, options: &Options| {
        Space::with_options(&Model::from_iter(discs(heights)), options).unwrap().suggests_merging_faces()
    };
    assert!(suggests([0.0, 1.0], &Options::new()));
    assert!(!suggests([0.0, 1.0], &merged()) && !suggests([0.5, 1.5], &Options::new()));
}
