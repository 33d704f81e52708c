//! Point location.

use cochain::nalgebra::Point3;
use cochain::{Arrangement, Location, Options, Shape};

use crate::solids::operands;
use crate::support::*;

#[test]
fn the_centroid_of_each_cell_of_a_grid_is_in_that_cell() {
    fn check<const D: usize>() {
        let grid = arrange([Shape::grid([2; D]).unwrap()]);
        for dimension in 0..=D {
            let expected =
                (0..grid.count(dimension)).map(|index| Location::Cell { degree: dimension, index });
            // Centroids are computed in floating point, so bring them back to the half-integers.
            let centres =
                grid.centroids(dimension).into_iter().map(|centre| centre.map(|x| (2.0 * x).round() / 2.0));
            assert_eq!(grid.locate_all(centres).unwrap(), Vec::from_iter(expected));
        }
    }
    check::<2>();
    check::<3>();
    check::<4>();
}

#[test]
fn one_ulp_decides() {
    let space = arrange([Shape::simplex([[0.0; 3], [3.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, 3.0]])]);
    let dimension = |z: f64| match space.locate([1.0, 1.0, z]).unwrap() {
        Location::Cell { degree, .. } => Some(degree),
        Location::Outside => None,
    };
    assert_eq!(
        [1f64.next_down(), 1.0, 1f64.next_up(), 5e-324, -0.0, 1e300, f64::INFINITY].map(dimension),
        [Some(3), Some(2), None, Some(3), Some(2), None, None]
    );
    assert!(space.locate([0.0, f64::NAN, 0.0]).is_err());
}

#[test]
fn seams_holes_and_dropped_facets_are_seen_through() {
    let square = |r: f64| [[-r, -r], [r, -r], [r, r], [-r, r]];
    let shapes = || {
        [
            prism(&[&square(2.0), &square(1.0)]),
            soup(&[vec![[1.5, 0.0, 0.2], [1.5, 0.5, 0.8], [1.5, -0.5, 0.8]]]),
        ]
    };
    let (ring, with_fin) = (arrange(shapes()), arrange_with(shapes(), &Options::new().keep_dangling(true)));
    let floor = ring.locate([1.5, 0.25, 0.0]).unwrap();
    assert!(matches!(floor, Location::Cell { degree: 2, .. }));
    // Whichever way the floor was split, some of these are on its seams.
    let on_floor = [[1.5, 1.5], [-1.5, 1.5], [0.5, 1.5], [-0.5, 1.5], [1.5, 0.5], [1.5, -0.5]];
    assert!(on_floor.iter().all(|&[x, y]| ring.locate([x, y, 0.0]).unwrap() == floor));
    assert_eq!(ring.locate([0.0, 0.0, 0.0]).unwrap(), Location::Outside);
    assert_eq!(ring.locate([1.5, 0.0, 0.5]).unwrap(), Location::Cell { degree: 3, index: 0 });
    assert!(matches!(with_fin.locate([1.5, 0.0, 0.5]).unwrap(), Location::Cell { degree: 2, .. }));
    assert_eq!(with_fin.locate([1.75, 0.0, 0.5]).unwrap(), Location::Cell { degree: 3, index: 0 });
}

#[test]
fn a_point_is_in_a_cell_of_just_those_turned_boxes_that_hold_it() {
    let turns = [1.0, 2.0, 3.0, 4.0].map(|power| turn().powf(power));
    let (space, _): (Arrangement<3, _>, _) =
        operands(turns.map(|turn| Shape::cuboid([-1.0; 3], [1.0; 3]).transformed(&turn)));
    let points = Vec::from_iter(
        (0..1000).map(|i| Point3::from([1.1, 2.3, 3.7].map(|rate| 1.5 * (rate * f64::from(i + 1)).sin()))),
    );
    for (point, location) in points.iter().zip(space.locate_all(points.clone()).unwrap()) {
        let found = match location {
            Location::Cell { degree: 3, index } => {
                space.operands_at(index).unwrap().map(|(operand, _)| operand.index()).collect()
            }
            _ => Vec::new(),
        };
        assert_eq!(
            found,
            Vec::from_iter((0..4).filter(|&i| (turns[i].inverse() * point).coords.amax() < 1.0))
        );
    }
}
