//! Joining faces that lie in one plane.

use cochain::nalgebra::Rotation2;
use cochain::{Options, Rounding, Shape};
use proptest::prelude::*;

use crate::support::*;

fn merged() -> Options {
    Options::new().merge_faces(true)
}

/// A cube whose faces are each so many squares across.
fn tiled<const D: usize>(across: usize) -> Shape<D> {
    Shape::from_labels([across; D], |_| Some(1)).unwrap()
}

#[test]
fn a_tiled_cube_is_a_cube_in_any_dimension_and_at_any_angle() {
    for options in [merged(), merged().tolerance(0.0)] {
        assert_eq!(arrange_with([tiled::<2>(5)], &options).counts(), [4, 4, 1]);
        assert_eq!(arrange_with([tiled::<3>(5)], &options).counts(), [8, 12, 6, 1]);
        assert_eq!(arrange_with([tiled::<4>(2)], &options).counts(), [16, 32, 24, 8, 1]);
    }
    assert_eq!(arrange_with([tiled::<3>(40).transformed(&turn())], &merged()).counts(), [8, 12, 6, 1]);
}

#[test]
fn a_merged_facet_has_the_sources_of_all_its_parts() {
    let space = arrange_with([tiled::<3>(3).transformed(&turn())], &merged());
    for (face, &sign) in space.boundary(3).outer_view(0).unwrap().iter() {
        let sources = Vec::from_iter(space.sources(face));
        assert_eq!(sources.len(), 9);
        assert!(sources.iter().all(|source| source.is_reversed() == (sign != cochain::Signed::ONE)));
    }
}

#[test]
fn a_run_of_edges_that_is_nearly_upright_points_the_right_way() {
    for jitter in [[1e-15, -1e-15, 0.0], [0.0, -2e-15, 1e-15], [1e-15, -1e-15, -2e-15]] {
        let side = (0..3).map(|i| [jitter[i], i as f64]);
        let plane = arrange_with([Shape::polygon([side.chain([[2.0, 1.0]])]).unwrap()], &merged());
        assert_eq!(plane.counts(), [3, 3, 1]);
    }
}

#[test]
fn a_bend_under_round_off_is_kept_at_a_smaller_tolerance() {
    let bent = || [Shape::polygon([[[0.0, 0.0], [1.0, -1e-13], [2.0, 0.0], [1.0, 1.0]]]).unwrap()];
    assert_eq!(arrange_with(bent(), &merged()).count(0), 3);
    assert_eq!(arrange_with(bent(), &merged().tolerance(1e-15)).count(0), 4);
}

#[test]
fn a_gentle_curve_stays_a_curve() {
    let circle = (0..2000).map(|i| {
        Rotation2::new(f64::from(i) * std::f64::consts::TAU / 2000.0)
            * cochain::nalgebra::Point2::new(1.0, 0.0)
    });
    let plane = arrange_with([Shape::polygon([circle]).unwrap()], &merged().tolerance(1e-4));
    assert!((100..1000).contains(&plane.count(1)));
    approx::assert_relative_eq!(plane.measures()[0], std::f64::consts::PI, epsilon = 1e-3);
}

#[test]
fn the_mesh_of_a_solid_is_merged_across_its_cells() {
    let bars = [0.0, 1.0].map(|x| Shape::cuboid([x, 0.0, 0.0], [x + 2.0, 1.0, 1.0]).transformed(&turn()));
    let space = arrange_with(bars, &merged());
    let [a, b] = space.operands()[..] else { panic!() };
    let mesh = space.solid(&space.select(a | b).unwrap()).unwrap().mesh(Rounding::F64).unwrap();
    assert_eq!((space.count(3), mesh.simplices().len()), (3, 12));
    assert_eq!(mesh.facets().iter().filter(|facets| facets.len() == 3).count(), 8);
}

#[test]
fn a_fin_that_is_dropped_leaves_no_edge() {
    let fin = soup(&[vec![[1.0, -1.0, 1.0], [1.0, 3.0, 1.0], [1.0, 3.0, 3.0], [1.0, -1.0, 3.0]]]);
    let space = arrange_with([cube(0.0, 2.0), fin], &merged());
    assert_eq!((space.counts(), space.report().dangling_facets()), (vec![8, 12, 6, 1], 2));
}

#[test]
fn a_face_that_healing_has_bent_is_not_merged_round_a_corner() {
    let low = Shape::cuboid([1.0, 0.0, 0.0], [2.0, 1.0000000000000002, 0.9999999999999992]);
    let high = Shape::cuboid([0.0, 0.0, 1.0000000000000002], [1.0, 1.0, 2.0]);
    assert_eq!(arrange_with([low, high], &merged().tolerance(1e-15)).counts()[2..], [12, 2]);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn merging_changes_no_cell_and_does_not_depend_on_the_angle(
        boxes in prop::collection::vec(prop::array::uniform2(prop::array::uniform3((0..5).prop_map(f64::from))), 1..5),
        keeps_dangling: bool,
    ) {
        let boxes = boxes.into_iter().filter(|[a, b]| (0..3).all(|axis| a[axis] != b[axis]));
        let shapes = Vec::from_iter(boxes.map(|[a, b]| Shape::cuboid(a, b)));
        let options = merged().keep_dangling(keeps_dangling);
        let upright = arrange_with(shapes.clone(), &options);
        assert_measures(&upright, &sorted_measures(&arrange(shapes.clone())));
        prop_assert_eq!(upright.counts(), arrange_with(shapes.iter().map(|shape| shape.clone().transformed(&turn())), &options).counts());
    }
}
