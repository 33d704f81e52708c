//! Building shapes, and refusing bad ones.

use cochain::nalgebra::{Isometry2, Matrix3, Point3, Similarity3, Vector2, Vector3};
use cochain::{Arrangement, Error, Model, Options, Shape, Signed};

use crate::support::*;

/// Each input facet must be oriented as the boundary of the one cell is.
#[track_caller]
fn assert_faces_outwards<const D: usize>(shape: Shape<D>) {
    let space = arrange([shape]);
    assert_eq!(space.count(D), 1);
    for (sign, (facet, _)) in space.boundary(D) {
        assert!(space.sources(facet as usize).all(|source| source.is_reversed() == (sign.value() < 0)));
    }
}

#[test]
fn cuboids_and_simplices_face_outwards() {
    assert_faces_outwards(Shape::cuboid([0.0, 3.0], [1.0, 2.0]));
    assert_faces_outwards(Shape::cuboid([0.0; 3], [1.0, -2.0, 3.0]));
    assert_faces_outwards(Shape::cuboid([0.0; 3], [1.0; 3]).transformed(&turn()));
    assert_faces_outwards(Shape::cuboid([0.0; 4], [1.0; 4]));
    assert_faces_outwards(Shape::cuboid([0.1; 4], [1.0; 4]).transformed(&turn().to_homogeneous()));
    assert_faces_outwards(Shape::simplex([[0.0, 0.0], [0.0, 1.0], [1.0, 0.0]]));
    assert_faces_outwards(Shape::<3>::simplex([
        Point3::origin(),
        Vector3::x().into(),
        Vector3::y().into(),
        Vector3::z().into(),
    ]));
    assert_faces_outwards(prism(&[&[
        [0.0, 0.0],
        [4.0, 0.0],
        [4.0, 1.0],
        [1.0, 1.0],
        [1.0, 4.0],
        [0.0, 4.0],
    ]]));
}

#[test]
fn a_grid_is_its_own_arrangement() {
    assert_eq!(arrange([Shape::grid([3, 2]).unwrap()]).counts(), [12, 17, 6]);
    assert_eq!(arrange([Shape::grid([2; 3]).unwrap().transformed(&turn())]).counts(), [27, 54, 36, 8]);
    assert_eq!(arrange([Shape::grid([2, 1, 1, 1]).unwrap()]).counts(), [24, 52, 42, 15, 2]);
}

#[test]
fn nalgebra_transforms_place_a_shape() {
    let square = Shape::cuboid([0.0; 2], [1.0; 2]);
    assert_eq!(square.transformed(&Isometry2::new(Vector2::new(5.0, 6.0), 0.0)).vertices()[3], [6.0, 7.0]);
    let cube = Shape::cuboid([0.0; 3], [1.0; 3]);
    assert_measures(
        &arrange([cube.clone().transformed(&Similarity3::new(Vector3::x(), Vector3::y(), 2.0))]),
        &[8.0],
    );
    assert_measures(
        &arrange([cube.transformed(&Matrix3::from_diagonal(&Vector3::new(1.0, -2.0, 3.0)))]),
        &[6.0],
    );
}

#[test]
fn the_skeleton_of_cells_has_each_facet_once() {
    let block = Shape::grid([2, 1, 1]).unwrap().transformed(&turn());
    let hexahedra = Shape::from_cells(
        block.vertices().iter().copied(),
        [[7, 1, 2, 3, 4, 5, 6, 0], [4, 5, 6, 7, 8, 9, 10, 11]],
    )
    .unwrap();
    assert_eq!(hexahedra.facet_count(), 11);
    assert_identical(&arrange([hexahedra]), &arrange([block]));

    let block = Shape::grid([2, 1, 1, 1]).unwrap();
    let tesseracts =
        Shape::from_cells(block.vertices().iter().copied(), [Vec::from_iter(0..16), Vec::from_iter(8..24)])
            .unwrap();
    assert_eq!(tesseracts.facet_count(), 15);
    assert_identical(&arrange([tesseracts]), &arrange([block]));
}

#[test]
fn a_hull_ignores_points_that_are_not_corners() {
    let block = Shape::grid([2; 3]).unwrap();
    let cube = Shape::from_cells(block.vertices().iter().copied(), [Vec::from_iter(0..27)]).unwrap();
    assert_eq!(arrange([cube]).counts(), [8, 12, 6, 1]);
}

#[test]
fn bad_shapes_are_refused_by_element() {
    let message = |shape: Result<Shape<2>, Error>| shape.unwrap_err().to_string();
    let two = [[0.0, 0.0], [1.0, 0.0]];
    assert_eq!(
        message(Shape::new([[0.0, 0.0], [f64::NAN, 0.0]], [[0, 1]])),
        "vertex 1: the coordinate NaN is not a number between -1e60 and 1e60"
    );
    assert_eq!(
        message(Shape::new(two, [[0, 1], [1, 2]])),
        "facet 1: there is no vertex 2, as there are only 2"
    );
    assert!(message(Shape::new(two, [[0, usize::MAX]])).contains(&usize::MAX.to_string()));
    assert_eq!(
        message(Shape::new(two, [[0, 1, 0]])),
        "facet 0: in the plane a facet is a segment, but this has 3 vertices"
    );
    assert_eq!(
        message(Shape::from_cells(two, [[0, 1, 5]])),
        "cell 0: there is no vertex 5, as there are only 2"
    );
    assert_eq!(message(Shape::grid([usize::MAX, 2])), "too many cubes to number with 32 bits");
}

#[test]
fn bad_models_are_refused_by_operand() {
    let model = Model::from_iter([Shape::cuboid([0.0; 2], [1.0; 2]), Shape::cuboid([0.0; 2], [1.0, 1e61])]);
    let error = Arrangement::<2, Signed>::new(&model).unwrap_err();
    assert_eq!(
        error.to_string(),
        "operand 1: vertex 1: the coordinate 1e61 is not a number between -1e60 and 1e60"
    );
    let error =
        Arrangement::<2, Signed>::with_options(&Model::new(), &Options::new().tolerance(-1.0)).unwrap_err();
    assert_eq!(error, Error::Tolerance(-1.0));
}
