//! Facets that are concave, holed, bent, or flat only up to round-off.

use std::f64::consts::TAU;

use cochain::nalgebra::{Matrix4, Translation3};
use cochain::{Arrangement, Error, Model, Options, Shape, Signed};
use proptest::prelude::*;

use crate::support::*;

const ELL: [[f64; 2]; 6] = [[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [1.0, 1.0], [1.0, 4.0], [0.0, 4.0]];

fn square(low: f64, high: f64) -> [[f64; 2]; 4] {
    [[low, low], [high, low], [high, high], [low, high]]
}

/// The same, whether the faces are exactly flat or turned so that they are not.
#[track_caller]
fn assert_cells(shapes: &[Shape<3>], counts: [usize; 4], measures: &[f64]) {
    for space in
        [arrange(shapes.to_vec()), arrange(shapes.iter().map(|shape| shape.clone().transformed(&turn())))]
    {
        assert_eq!(space.counts(), counts);
        assert_measures(&space, measures);
    }
}

#[test]
fn a_concave_face_stays_one_face() {
    assert_cells(&[prism(&[&ELL])], [12, 18, 8, 1], &[7.0]);
}

#[test]
fn a_cut_across_seams_leaves_no_vertex_on_them() {
    let knife = soup(&[vec![[0.5, -1.0, -1.0], [0.5, 5.0, -1.0], [0.5, 5.0, 2.0], [0.5, -1.0, 2.0]]]);
    assert_cells(&[prism(&[&ELL]), knife], [16, 26, 13, 2], &[2.0, 5.0]);
}

#[test]
fn a_face_may_have_holes_wound_either_way() {
    let mut backwards = square(3.0, 4.0);
    backwards.reverse();
    assert_cells(&[prism(&[&square(0.0, 5.0), &square(1.0, 2.0), &backwards])], [24, 36, 14, 1], &[23.0]);
}

#[test]
fn a_hole_may_touch_the_outline() {
    let space = arrange([prism(&[&square(0.0, 4.0), &[[2.0, 0.0], [3.0, 1.0], [1.0, 1.0]]])]);
    assert_eq!(space.counts(), [14, 23, 10, 1]);
    assert_measures(&space, &[15.0]);
}

#[test]
fn a_bridge_to_a_hole_does_not_show() {
    let (outer, inner) = (square(0.0, 3.0), square(1.0, 2.0));
    let keyhole = [&outer[..], &[outer[0], inner[0], inner[3], inner[2], inner[1], inner[0]]].concat();
    let sheet = soup(&[keyhole.iter().map(|&[x, y]| [x, y, 0.0]).collect()]);
    assert_eq!(arrange_with([sheet], &Options::new().keep_dangling(true)).counts(), [8, 8, 1, 0]);
}

#[test]
fn a_vertex_in_the_middle_of_a_side_is_kept() {
    assert_cells(
        &[prism(&[&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]]])],
        [10, 15, 7, 1],
        &[4.0],
    );
}

#[test]
fn a_face_with_many_corners_stays_one_face() {
    let circle: Vec<_> = (0..200).map(|i| (f64::from(i) * TAU / 200.0).sin_cos().into()).collect();
    assert_cells(&[prism(&[&circle])], [400, 600, 202, 1], &[100.0 * (TAU / 200.0).sin()]);
}

#[test]
fn a_face_that_crosses_itself_is_filled_even_odd() {
    let bow_tie = arrange([prism(&[&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]])]);
    assert_eq!((bow_tie.counts(), bow_tie.report().self_crossing_facets()), (vec![10, 17, 10, 2], 2));
    assert_measures(&bow_tie, &[1.0, 1.0]);
    // The middle of a pentagram is gone round twice, so it has no floor or ceiling.
    let star = arrange([prism(&[&[[0.0, 3.0], [8.0, 3.0], [1.0, -2.0], [4.0, 6.0], [7.0, -2.0]]])]);
    assert_eq!(star.counts(), [20, 40, 25, 5]);
}

#[test]
fn a_bent_face_is_a_fan_from_its_first_vertex_unless_the_tolerance_covers_it() {
    let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.01], [0.5, 0.5, -1.0]];
    let pyramid = |top: [usize; 4]| {
        Shape::new(corners, [&top[..], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]]).unwrap()
    };
    let (ridge, valley) = (arrange([pyramid([1, 2, 3, 0])]), arrange([pyramid([0, 1, 2, 3])]));
    assert_eq!((ridge.counts(), ridge.report().bent_facets()), (vec![5, 9, 6, 1], 1));
    approx::assert_relative_eq!(ridge.measures()[0] - valley.measures()[0], 0.01 / 6.0, max_relative = 1e-6);
    assert_eq!(arrange_with([pyramid([0, 1, 2, 3])], &Options::new().tolerance(0.01)).counts(), [5, 8, 5, 1]);
}

#[test]
fn a_tolerance_of_zero_shows_the_bend_of_round_off() {
    let cube = Shape::cuboid([0.1; 3], [1.3; 3]).transformed(&turn());
    assert_eq!(arrange([cube.clone()]).counts(), [8, 12, 6, 1]);
    assert_eq!(arrange_with([cube], &Options::new().tolerance(0.0)).counts(), [8, 18, 12, 1]);
}

#[test]
fn copies_of_a_turned_face_enclose_no_sliver_wherever_their_loops_start() {
    let ell: Vec<[f64; 3]> =
        ELL.iter().map(|&[x, y]| (turn() * cochain::nalgebra::Point3::new(x, y, 0.3)).into()).collect();
    for ring in [&ell[..4], &ell[..]] {
        let from = |start: usize| [&ring[start..], &ring[..start]].concat();
        let copies: Vec<_> =
            (0..ring.len()).flat_map(|i| [from(i), from(i).into_iter().rev().collect()]).collect();
        let sheet = arrange_with([soup(&copies)], &Options::new().keep_dangling(true));
        assert_eq!(sheet.counts(), [ring.len(), ring.len(), 1, 0]);
        assert_eq!(sheet.sources(0).filter(|source| source.is_reversed()).count(), ring.len());
    }
}

#[test]
fn two_grids_of_which_one_is_turned_come_out_as_polygons() {
    // This matrix is three times a rotation, so its image of a grid has exactly flat faces.
    let thrice = cochain::nalgebra::Matrix3::new(2.0, -1.0, 2.0, 2.0, 2.0, -1.0, -1.0, 2.0, 2.0);
    let shift = Translation3::new(-2.0 + 1.0 / 64.0, -1.0 + 5.0 / 512.0, 0.5 + 1.0 / 4096.0);
    let grid = Shape::grid([3; 3]).unwrap();
    let shapes = [
        grid.clone().transformed(&(cochain::nalgebra::Matrix3::identity() * 3.0)),
        grid.transformed(&thrice).transformed(&shift),
    ];
    let exact = arrange_with(shapes.clone(), &Options::new().tolerance(0.0));
    assert!(exact.count(3) > 100 && exact.report().bent_facets() == 0);
    let turned = arrange(shapes.map(|shape| shape.transformed(&turn())));
    assert_eq!(turned.counts(), exact.counts());
}

fn turn_4d() -> Matrix4<f64> {
    let in_space = turn().to_homogeneous();
    in_space * Matrix4::from_fn(|i, j| in_space[((i + 1) % 4, (j + 1) % 4)])
}

#[test]
fn turned_tesseracts_come_out_as_tesseracts() {
    // The first rotation leaves two facets exactly flat, though their walls are not.
    for rotation in [turn().to_homogeneous(), turn_4d()] {
        let tesseract = |low: f64| rounded(Shape::cuboid([low; 4], [low + 2.0; 4]).transformed(&rotation));
        assert_eq!(arrange([tesseract(0.1)]).counts(), [16, 32, 24, 8, 1]);
        let pair = arrange([tesseract(0.1), tesseract(1.1)]);
        assert_eq!(pair.counts(), [46, 96, 72, 24, 3]);
        assert_measures(&pair, &[1.0, 15.0, 15.0]);
    }
}

#[test]
fn a_facet_with_a_vertex_a_hair_off_an_edge_is_oriented_as_a_whole() {
    // The extra vertex makes simplices so thin that round-off decides which way each of them faces.
    let plain = Shape::cuboid([0.0; 4], [1.0, 2.0, 3.0, 4.0]);
    for (extra, hair) in [(0, 1e-16), (1, -3e-16), (2, 1e-15), (3, -1e-14)] {
        let mut near_an_edge = [hair; 4];
        near_an_edge[extra] = 0.3;
        let vertices = plain.vertices().iter().copied().chain([near_an_edge]);
        let facets = (0..8).map(|facet| {
            let corners = plain.facet(facet).unwrap().concat();
            let has_it = corners.contains(&0) && corners.contains(&(8 >> extra));
            Vec::from_iter(corners.into_iter().chain(has_it.then_some(16)))
        });
        let space = arrange([rounded(Shape::new(vertices, facets).unwrap().transformed(&turn_4d()))]);
        assert_measures(&space, &[24.0]);
        assert_eq!(space.fill(space.operands()[0]), Ok(cochain::Fill::NonZero));
    }
}

#[test]
fn a_bent_facet_in_four_dimensions_is_refused() {
    let corners =
        [[0.0; 4], [1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [1.0, 1.0, 1.0, 0.5]];
    let model = Model::from_iter([Shape::new(corners, [[0, 1, 2, 3, 4]]).unwrap()]);
    let Err(Error::Operand { cause, .. }) = Arrangement::<4, Signed>::new(&model) else {
        panic!("not refused")
    };
    assert!(matches!(*cause, Error::NotFlat { facet: 0, .. }));
}

/// Any closed walk on a small lattice: it may repeat itself, touch itself and cross itself.
fn scribble() -> impl Strategy<Value = Vec<[f64; 2]>> {
    prop::collection::vec(prop::array::uniform((0..5).prop_map(f64::from)), 3..9)
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_prism_over_any_loop_holds_what_the_loop_goes_round_an_odd_number_of_times(ring in scribble()) {
        let edges: Vec<_> = (0..ring.len()).map(|i| vec![ring[i], ring[(i + 1) % ring.len()]]).collect();
        let plane = arrange([soup(&edges)]);
        // The odd cells are the one chain whose boundary, modulo 2, is the loop.
        let mut is_odd = vec![None; plane.count(2)];
        while is_odd.contains(&None) {
            for (edge, cells) in plane.coboundary(1).outer_iterator().enumerate() {
                let crosses = plane.sources(edge).count() % 2 == 1;
                let cells: Vec<_> = cells.iter().map(|(cell, _)| cell).collect();
                let known = if cells.len() == 1 { Some(false) } else { is_odd[cells[0]].or(is_odd[cells[1]]) };
                cells.iter().for_each(|&cell| is_odd[cell] = is_odd[cell].or(known.map(|odd| odd != crosses)));
            }
        }
        let odd = sorted(plane.measures().iter().zip(is_odd).filter(|(_, odd)| *odd == Some(true)).map(|(area, _)| *area));
        assert_measures(&arrange([prism(&[&ring])]), &odd);
    }

}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn turned_scribbles_always_give_a_valid_complex(a in scribble(), b in scribble(), keep_dangling: bool) {
        let shapes = [a, b].map(|ring| prism(&[&ring]).transformed(&turn()));
        let space = Arrangement::<3, Signed>::with_options(&Model::from_iter(shapes), &Options::new().keep_dangling(keep_dangling));
        prop_assert_eq!(space.unwrap().check(), Ok(()));
    }
}
