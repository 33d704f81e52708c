//! The errors and flaws that no other topic meets.

use cochain::io::{FileErrorKind, Import};
use cochain::{Arrangement, CalculusError, Domain, Error, Flaw, Model, Shape};

use crate::field::parse;
use crate::support::*;

#[test]
fn a_feature_that_is_not_there_is_named_with_its_operand() {
    let mut model = Model::new();
    let square = model.add(cube::<2>(0.0, 1.0));
    let space = Space::new(&model).unwrap();
    let Err(Error::Operand { operand, cause, .. }) = space.region(square, 7) else { panic!("it was found") };
    assert_eq!((operand, *cause), (square, Error::NoSuchFeature(7)));
}

#[test]
fn loose_lines_that_close_up_beside_a_polygon_are_a_flaw() {
    for (lines, flaw) in [("5 0, 6 0, 6 1, 5 0", Flaw::Outlined), ("5 0, 6 0, 6 1, 5 0, 4 0", Flaw::Sketched)]
    {
        let text = format!("POLYGON ((0 0, 1 0, 1 1, 0 0))\nLINESTRING ({lines})");
        let mut model = Model::<2>::new();
        let map = model.add(parse("map.wkt", &text).into_shape().unwrap());
        assert_eq!(Space::new(&model).unwrap().flaws().unwrap(), [(map, flaw)]);
    }
}

#[test]
fn a_matrix_whose_entries_overflow_is_refused() {
    let model = Model::from_iter([Shape::cuboid([0.0; 3], [1e50; 3])]);
    let cube = Domain::from(&Arrangement::<3, f64>::new(&model).unwrap());
    let metric = cube.metric().with_coefficients([1e300]).unwrap();
    assert!(matches!(metric.stiffness(0), Err(CalculusError::Unsolvable(_))));
}

#[test]
fn a_malformed_file_is_at_fault_by_its_content() {
    let error =
        Import::new().parse("part.obj", b"v 0 0 0\nv 1 0 0\nv 0 one 0\nf 1 2 3").map(drop).unwrap_err();
    assert_eq!((error.kind(), error.path().to_str()), (FileErrorKind::Content, Some("part.obj")));
}
