//! Shapes in any dimension.

use std::f64::consts::{PI, TAU};

use approx::assert_relative_eq;
use cochain::nalgebra::{Rotation2, Rotation3, Vector3};
use cochain::{Error, Fill, Options, Shape};

use crate::support::*;

/// The arrangement of a shape that is to face outwards, and wind once round all its cells.
#[track_caller]
fn body<const D: usize>(shape: Result<Shape<D>, Error>) -> Space<D> {
    let space = arrange([shape.unwrap().with_fill(Fill::NonZero)]);
    assert!(
        (0..space.count(D)).all(|cell| space.operands_at(cell).unwrap().all(|(_, winding)| winding == 1))
    );
    space
}

fn betti<const D: usize>(space: &Space<D>) -> Vec<usize> {
    space.solid(&space.select(space.operands()[0]).unwrap()).unwrap().betti().unwrap()
}

fn polygon_area(sides: usize) -> f64 {
    0.5 * sides as f64 * (TAU / sides as f64).sin()
}

#[test]
fn convex_polytopes_agree_however_they_are_given() {
    fn check<const D: usize>() {
        let cross = Shape::<D>::cross_polytope([0.0; D], 1.0);
        let expected = body(Ok(cross.clone()));
        assert_measures(&expected, &[(1..=D).map(|k| 2.0 / k as f64).product()]);
        assert_identical(
            &body(Shape::convex_hull(cross.vertices().iter().copied().chain([[0.1; D]]))),
            &expected,
        );
        let normals = (0..1 << D).map(|bits| {
            cochain::nalgebra::SVector::<f64, D>::from_fn(|axis, _| [1.0, -1.0][bits >> axis & 1])
        });
        assert_identical(
            &body(Shape::from_half_spaces(normals.clone().map(|normal| (normal, 1.0)))),
            &expected,
        );
        let turned = body(Shape::<D>::from_half_spaces(normals.map(|normal| (tumble::<D>(0) * normal, 1.0))));
        assert_eq!(turned.counts(), expected.counts());
        let block = cube::<D>(0.0, 1.0).transformed(&tumble::<D>(1));
        assert_eq!(body(Shape::convex_hull(block.vertices().iter().copied())).count(D - 1), 2 * D);
    }
    check::<2>();
    check::<3>();
    check::<4>();
}

#[test]
fn what_is_no_polytope_is_refused() {
    let half_spaces =
        |sides: &[([f64; 2], f64)]| Shape::<2>::from_half_spaces(sides.iter().copied()).unwrap_err();
    assert_eq!(half_spaces(&[([1.0, 0.0], 1.0), ([-1.0, 0.0], 1.0)]), Error::Unbounded);
    assert_eq!(half_spaces(&[([1.0, 0.0], 1.0), ([-1.0, 0.0], 1.0), ([0.0, 1.0], 0.0)]), Error::Unbounded);
    assert_eq!(half_spaces(&[([1.0, 0.0], -1.0), ([-1.0, 0.0], -1.0), ([0.0, 1.0], 0.0)]), Error::NoVolume);
    assert!(matches!(half_spaces(&[([0.0, 0.0], 1.0)]), Error::Argument(_)));
    assert_eq!(Shape::<2>::convex_hull([[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]]).unwrap_err(), Error::NoVolume);
    assert!(
        Shape::<3>::ball([0.0; 3], 1.0, usize::MAX).is_err()
            && Shape::<3>::ball([0.0; 3], f64::NAN, 8).is_err()
    );
    assert!(Shape::<3>::torus([0.0; 3], 1.0, 1.0, [8, 8]).is_err());
    assert!(cube::<2>(0.0, 1.0).swept::<3>([0.0, 0.0], |_, p| p).is_err());
}

#[test]
fn a_hyperplane_halves_its_box_and_faces_along_its_normal() {
    fn check<const D: usize>() {
        let normal: [f64; D] = std::array::from_fn(|axis| 0.3 - 0.7 * axis as f64);
        let space = arrange([cube(-1.0, 1.0), Shape::hyperplane(normal, 0.0, [-1.0; D], [1.0; D]).unwrap()]);
        assert_measures(&space, &[2f64.powi(D as i32 - 1); 2]);
        let (facet, source) = (0..space.count(D - 1))
            .find_map(|facet| {
                Some((facet, space.sources(facet).find(|source| source.operand().index() == 1)?))
            })
            .unwrap();
        assert_eq!(space.normals()[facet].dot(&normal.into()) < 0.0, source.is_reversed());
        assert_eq!(Shape::<D>::hyperplane(normal, 99.0, [-1.0; D], [1.0; D]).unwrap().facet_count(), 0);
    }
    check::<2>();
    check::<3>();
    check::<4>();
}

#[test]
fn curved_shapes_have_their_measures_and_their_topology() {
    assert_measures(&body(Shape::<2>::ball([1.0; 2], 2.0, 7)), &[4.0 * polygon_area(7)]);
    assert_relative_eq!(
        body(Shape::<3>::ball([1.0; 3], 1.0, 48)).measures()[0],
        4.0 / 3.0 * PI,
        max_relative = 0.02
    );
    assert_eq!(body(Shape::<4>::ball([0.0; 4], 1.0, 8)).counts(), [32, 160, 256, 128, 1]);
    assert_measures(&body(Shape::<2>::cylinder([0.0; 2], 1.0, 3.0, 8)), &[6.0]);
    for sides in [5, 12] {
        assert_measures(&body(Shape::<3>::cylinder([0.0; 3], 1.0, 3.0, sides)), &[3.0 * polygon_area(sides)]);
    }
    assert_measures(&body(Shape::<4>::cylinder([0.0; 4], 1.0, 3.0, 4)), &[4.0]);
    let ring = body(Shape::<3>::torus([0.0; 3], 2.0, 1.0, [9, 6]));
    assert_measures(&ring, &[4.0 * polygon_area(9) * polygon_area(6)]);
    assert_eq!((ring.count(2), betti(&ring)), (54, vec![1, 1, 0]));
    assert_eq!(betti(&body(Shape::<2>::torus([0.0; 2], 2.0, 1.0, [5, 4]))), [1, 1]);
    assert_eq!(betti(&body(Shape::<4>::torus([0.0; 4], 2.0, 1.0, [3, 4]))), [1, 1, 0, 0]);
}

#[test]
fn products_multiply_measures_and_holes() {
    let square = |r: f64| [[-r, -r], [r, -r], [r, r], [-r, r]];
    let frame = Shape::polygon([square(2.0), square(1.0)]).unwrap();
    let ring: Space<3> = body(frame.extruded(0.0, 2.0));
    assert_eq!((ring.counts(), ring.measures()), (vec![16, 24, 10, 1], &[24.0][..]));
    let triangle = Shape::simplex([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]);
    for product in [body::<4>(frame.product(&triangle)), body(triangle.product(&frame))] {
        assert_eq!((product.counts(), betti(&product)), (vec![24, 48, 35, 11, 1], vec![1, 1, 0, 0]));
        assert_measures(&product, &[6.0]);
    }
    let prism = body::<4>(ring.to_shape().extruded(1.0, 0.0));
    assert_eq!(prism.counts(), [32, 64, 44, 12, 1]);
    assert_measures(&prism, &[24.0]);
    let grid = Shape::grid([2, 1]).unwrap();
    assert_identical(
        &arrange::<4>([grid.product(&grid).unwrap()]),
        &arrange([Shape::grid([2, 1, 2, 1]).unwrap()]),
    );
}

#[test]
fn a_loose_wall_of_a_plan_is_extruded_too() {
    let wall = Shape::new([[0.0, 0.0], [1.0, 0.0]], [[0, 1]]).unwrap().extruded::<3>(0.0, 1.0).unwrap();
    assert_eq!(arrange_with([wall], &Options::new().keep_dangling(true)).counts(), [4, 4, 1, 0]);
}

#[test]
fn a_moving_body_keeps_its_volume_at_each_stop() {
    let block = cube::<3>(-1.0, 1.0);
    let sliding = body::<4>(block.swept([0.0, 1.0, 3.0], |t, p| p + Vector3::new(0.3, 0.1 * t, -0.7) * t));
    assert_eq!(sliding.count(3), 14);
    assert_measures(&sliding, &[24.0]);
    for axis in [Vector3::z(), Vector3::new(0.3, 0.5, 0.2)] {
        let spinning = body::<4>(block.swept([0.0, 0.1, 0.2], |t, p| Rotation3::new(axis * t) * p));
        assert_eq!(betti(&spinning), [1, 0, 0, 0]);
        assert_relative_eq!(
            spinning.section::<3>([0.0, 0.0, 0.0, 1.0], 0.1).unwrap().measure(3).values().iter().sum::<f64>(),
            8.0,
            epsilon = 1e-12
        );
    }
    let screw = body::<3>(
        cube::<2>(-1.0, 1.0).swept((0..=20).map(|i| f64::from(i) / 20.0), |t, p| Rotation2::new(t) * p),
    );
    assert_relative_eq!(screw.measures()[0], 4.0, max_relative = 0.04);
}
