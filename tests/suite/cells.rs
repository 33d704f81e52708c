//! Arrangements whose answers are known by construction.

use std::sync::{Arc, Mutex};

use cochain::dashu_ratio::RBig;
use cochain::nalgebra::{SMatrix, Translation3};
use cochain::{Options, Shape};

use crate::support::*;

#[test]
fn two_overlapping_boxes_make_three_cells_in_every_dimension() {
    assert_eq!(arrange([cube::<2>(0.0, 2.0), cube(1.0, 3.0)]).counts(), [10, 12, 3]);
    assert_eq!(arrange([cube::<3>(0.0, 2.0), cube(1.0, 3.0)]).counts(), [22, 36, 18, 3]);
    assert_eq!(arrange([cube::<4>(0.0, 2.0), cube(1.0, 3.0)]).counts(), [46, 96, 72, 24, 3]);
    assert_measures(&arrange([cube::<5>(0.0, 2.0), cube(1.0, 3.0)]), &[1.0, 31.0, 31.0]);
}

#[test]
fn an_empty_model_has_no_cells() {
    assert_eq!(arrange::<3>([]).counts(), [0; 4]);
    let point = arrange([cube::<3>(1.0, 1.0)]);
    assert_eq!((point.counts(), point.report().empty_facets()), (vec![0; 4], 6));
}

#[test]
fn shells_nest_to_any_depth() {
    fn assert_nested<const D: usize>(depth: i32) {
        let space = arrange((1..=depth).map(|r| cube::<D>(-f64::from(r), f64::from(r))));
        let inside = |r: i32| f64::from(2 * r).powi(D as i32);
        assert_measures(&space, &Vec::from_iter((1..=depth).map(|r| inside(r) - inside(r - 1))));
        assert_eq!(space.outer_cell().terms().count(), 2 * D);
    }
    assert_nested::<2>(300);
    assert_nested::<3>(60);
    assert_nested::<4>(4);
}

#[test]
fn shells_that_share_their_least_vertex_still_nest() {
    // Each tetrahedron lies within the one before it, and touches it at the origin alone.
    let spike = |length: f64, width: f64| {
        Shape::simplex([
            [0.0; 3],
            [length, -width, -width],
            [length, 2.0 * width, -width],
            [length, -width, 2.0 * width],
        ])
    };
    let volume = |length: f64, width: f64| 1.5 * length * width * width;
    let aside = Shape::simplex([[0.0; 3], [1.0, -9.0, 0.0], [1.0, -8.0, 0.0], [1.0, -8.0, 1.0]]);
    let space = arrange([spike(4.0, 1.0), spike(6.0, 8.0), aside, spike(5.0, 3.0)]);
    let [small, middle, large] = [volume(4.0, 1.0), volume(5.0, 3.0), volume(6.0, 8.0)];
    assert_measures(&space, &[1.0 / 6.0, small, middle - small, large - middle]);
}

#[test]
fn a_membrane_across_a_tunnel_is_dropped_although_it_has_no_free_edge() {
    let square = |r: f64| [[-r, -r], [r, -r], [r, r], [-r, r]];
    let shapes =
        || [prism(&[&square(2.0), &square(1.0)]), soup(&[square(1.0).map(|[x, y]| [x, y, 0.5]).to_vec()])];
    let space = arrange(shapes());
    assert_eq!((space.counts(), space.report().dangling_facets()), (vec![20, 32, 14, 1], 1));
    let kept = arrange_with(shapes(), &Options::new().keep_dangling(true));
    assert_eq!(kept.counts(), [20, 32, 15, 1]);
    assert_eq!(kept.boundary(3).nnz(), 14);
}

#[test]
fn a_corner_that_touches_an_edge_splits_it() {
    let spike = Shape::simplex([[1.0, 0.0, 0.0], [0.0, -1.0, -2.0], [2.0, -1.0, -2.0], [1.0, -2.0, -1.0]]);
    assert_eq!(arrange([cube(0.0, 2.0), spike]).counts(), [12, 19, 10, 2]);
}

#[test]
fn a_sliver_has_its_true_measure() {
    let thin = arrange_with(
        [Shape::cuboid([-1.0, 0.0, 0.0], [1e-300, 1.0, 1.0]), cube(0.0, 1.0)],
        &Options::new().tolerance(0.0),
    );
    assert_measures(&thin, &[1e-300, 1.0, 1.0]);
}

#[test]
fn scaling_to_the_ends_of_the_range_changes_no_count() {
    let spikes = [
        [[0.0, 0.0, 0.0], [3.0, 1.0, 0.0], [1.0, 3.0, 1.0], [1.0, 1.0, 3.0]],
        [[2.0, 2.0, 2.0], [0.0, 1.0, 1.0], [2.0, 0.0, 1.0], [1.0, 2.0, 0.0]],
    ];
    let counts = |scale: f64| {
        arrange(spikes.map(|s| Shape::simplex(s).transformed(&(SMatrix::<f64, 3, 3>::identity() * scale))))
            .counts()
    };
    for scale in [5e-324, 2f64.powi(-400), 2f64.powi(197)] {
        assert_eq!(counts(scale), counts(1.0));
    }
}

#[test]
fn vertices_are_the_nearest_doubles_to_exact_rationals() {
    let lines =
        soup(&[vec![[0.0, 0.0], [1.0, 2.0]], vec![[0.0, 1.0], [1.0, 0.0]], vec![[0.0, 0.0], [0.0, 1.0]]]);
    let plane = arrange([lines]);
    assert_eq!(plane.vertices(), [[0.0, 0.0], [0.0, 1.0], [1.0 / 3.0, 2.0 / 3.0]]);
    assert_eq!(plane.exact_vertex(2), Some([1, 2].map(|n| RBig::from(n) / RBig::from(3))));
    assert_eq!(plane.exact_vertex(3), None);
}

#[test]
fn a_facet_knows_all_the_input_facets_that_cover_it() {
    let space = arrange([cube(0.0, 1.0), cube(0.0, 1.0).transformed(&Translation3::new(1.0, 0.0, 0.0))]);
    let sources = |facet| {
        Vec::from_iter(space.sources(facet).map(|s| (s.operand().index(), s.facet(), s.is_reversed())))
    };
    let shared: Vec<_> = (0..space.count(2)).map(sources).filter(|sources| sources.len() != 1).collect();
    assert_eq!(shared, [[(0, 1, false), (1, 0, true)]]);
    assert_eq!(sources(space.count(2)), []);
}

#[test]
fn the_output_is_the_same_for_any_number_of_threads() {
    let grid = Shape::grid([7; 3]).unwrap();
    let shapes = [grid.clone(), grid.transformed(&(Translation3::new(2.1, 0.2, 1.3) * turn()))];
    let [one, three] = [1, 3].map(|n| {
        rayon::ThreadPoolBuilder::new().num_threads(n).build().unwrap().install(|| arrange(shapes.clone()))
    });
    assert_identical(&one, &three);
    assert_eq!(one.measures(), three.measures());
}

#[test]
fn progress_names_the_stages_of_the_top_level() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = seen.clone();
    let options = Options::new()
        .on_progress(move |progress| log.lock().unwrap().push((progress.stage(), progress.fraction())));
    arrange_with([cube::<3>(0.0, 2.0), cube(1.0, 3.0)], &options);
    let seen = seen.lock().unwrap();
    assert!(seen.contains(&("contact", 1.0)) && seen.contains(&("fragment", 1.0)));
    assert_eq!(seen.iter().filter(|(stage, _)| *stage == "wrap").count(), 1);
}
