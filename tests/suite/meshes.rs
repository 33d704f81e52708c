//! Meshes are valid in the coordinates that they hold.

use std::collections::BTreeSet;

use approx::assert_relative_eq;
use cochain::nalgebra::{Rotation3, Vector3};
use cochain::{Error, Expression, Mesh, Options, Rounding, Shape};
use proptest::prelude::*;

use crate::cad::{fanned, in_single};
use crate::solids::operands;
use crate::support::*;

/// Arranges it literally, which must add nothing, and returns the measure of each of its cells.
#[track_caller]
fn assert_valid<const D: usize>(mesh: &Mesh<D>) -> Vec<f64> {
    let simplices = mesh.simplices();
    let shape = Shape::new(mesh.vertices().to_vec(), &simplices).unwrap();
    let literal = Options::new().tolerance(0.0).keep_dangling(true);
    let again = arrange_with([shape], &literal);
    assert_eq!([again.count(0), again.count(D - 1)], [mesh.vertices().len(), simplices.len()]);
    assert!(again.boundary(D - 1).outer_iterator().all(|walls| walls.nnz() == D));
    assert!(
        mesh.vertices()
            .iter()
            .all(|&at| matches!(again.locate(at), Ok(cochain::Location::Cell { degree: 0, .. })))
    );

    let cells = mesh.cells();
    let measure = |cell: usize| {
        let sides = simplices.iter().zip(&cells).filter(|(_, cells)| cells[0] != cells[1]).filter_map(
            |(simplex, cells)| {
                let mut simplex = *simplex;
                simplex.swap(0, cells.iter().position(|&side| side == Some(cell))?);
                Some(simplex)
            },
        );
        let alone = arrange_with([Shape::new(mesh.vertices().to_vec(), sides).unwrap()], &literal);
        let own = alone.operands()[0];
        assert_eq!(alone.fill(own), Ok(cochain::Fill::NonZero));
        assert!(
            (0..alone.count(D)).all(|cell| alone.operands_at(cell).unwrap().all(|(_, winding)| winding == 1))
        );
        alone.solid(&alone.select(own).unwrap()).unwrap().measure()
    };
    BTreeSet::from_iter(cells.iter().flatten().flatten().copied()).into_iter().map(measure).collect()
}

fn union<const D: usize>(space: &Space<D>, rounding: Rounding) -> Result<Mesh<D>, Error> {
    space.solid(&space.select(Expression::union(space.operands()))?)?.mesh(rounding)
}

#[test]
fn a_result_that_rounding_does_not_harm_is_not_repaired() {
    let space = arrange([cube::<3>(0.0, 2.0), cube(1.0, 3.0)].map(|shape| shape.transformed(&turn())));
    for rounding in [Rounding::F64, Rounding::F32, Rounding::F64.on_grid(1e-6)] {
        let mesh = union(&space, rounding).unwrap();
        assert_eq!((mesh.repair(), mesh.simplices().len()), (None, 36));
        assert_relative_eq!(assert_valid(&mesh)[0], 15.0, max_relative = 1e-5);
    }
}

#[test]
fn what_touches_the_middle_of_a_face_becomes_part_of_it() {
    let on_its_tip = Shape::simplex([[1.0, 2.0, 4.0], [0.0, 0.0, 5.0], [3.0, 0.0, 5.0], [0.0, 3.0, 5.0]]);
    let on_an_edge = Shape::simplex([[1.0, 2.0, 4.0], [1.0, 2.5, 4.0], [3.0, 0.0, 5.0], [0.0, 3.0, 6.0]]);
    for (part, triangles) in [(on_its_tip, 12 + 4 + 2), (on_an_edge, 12 + 4 + 4)] {
        let mesh = union(&arrange([cube(0.0, 4.0), part]), Rounding::F64).unwrap();
        assert_valid(&mesh);
        assert_eq!(mesh.simplices().len(), triangles);
        assert!(mesh.repair().unwrap().distance() < 1e-14);
    }
}

#[test]
fn cubes_a_few_roundings_apart_have_a_valid_union() {
    for (spread, rounding) in [(1e-15, Rounding::F64), (1e-14, Rounding::F64), (1e-6, Rounding::F32)] {
        let part = |i: i32| {
            let axis = Vector3::from_fn(|row, _| f64::from(i * 7 + row as i32 * 3).sin());
            cube::<3>(-0.5, 0.5).transformed(&(turn() * Rotation3::new(spread * axis)))
        };
        let mesh = union(&arrange_with((0..3).map(part), &Options::new().tolerance(0.0)), rounding).unwrap();
        assert_relative_eq!(assert_valid(&mesh)[0], 1.0, max_relative = 100.0 * spread + 1e-9);
        assert!(mesh.repair().is_none_or(|repair| repair.distance() < 100.0 * spread));
    }
}

#[test]
fn a_hole_that_rounding_moves_out_of_its_shell_is_dropped() {
    // Nothing crosses afterwards: the long edge sinks below the whole of the hole.
    let shell = vec![[0.0, 0.49], [0.0, -9.0], [99.0, -9.0], [99.0, 0.49]];
    let plane =
        arrange([Shape::polygon([shell.clone(), vec![[40.0, 0.2], [50.0, 0.2], [45.0, 0.4]]]).unwrap()]);
    let mesh = union(&plane, Rounding::F64.on_grid(1.0)).unwrap();
    assert_eq!(assert_valid(&mesh), [99.0 * 9.0]);

    // This one is turned inside out.
    let sliver = arrange([Shape::polygon([[[0.0, 0.4], [9.0, 1.4], [2.0, 0.55]]]).unwrap()]);
    let mesh = sliver.mesh(Rounding::F64.on_grid(1.0)).unwrap();
    assert_eq!((mesh.simplices().len(), mesh.repair().unwrap().lost_cells()), (0, 1));
}

#[test]
fn a_cell_that_rounding_pinches_is_two_polygons() {
    let hourglass = [[0.0, 0.0], [4.0, 0.0], [2.1, 2.0], [4.0, 4.0], [0.0, 4.0], [1.9, 2.0]];
    let mesh = arrange([Shape::polygon([hourglass]).unwrap()]).mesh(Rounding::F64.on_grid(1.0)).unwrap();
    let shapes = mesh.polygons().into_iter().map(|(cell, rings)| (cell, rings.len(), rings[0].len()));
    assert_eq!(Vec::from_iter(shapes), [(0, 1, 3); 2]);
}

#[test]
fn a_hole_is_parted_from_its_shell_only_where_another_polygon_ends_there_too() {
    let holed = || {
        Shape::polygon([[[0.0, 0.0], [9.0, -9.0], [9.0, 9.0]], [[0.0, 0.0], [5.0, -1.0], [5.0, 1.0]]])
            .unwrap()
    };
    let alone = union(&arrange([holed()]), Rounding::F64).unwrap();
    assert_eq!((alone.vertices().len(), alone.repair()), (5, None));

    let pair = union(&arrange([holed(), cube(-1.0, 0.0)]), Rounding::F64).unwrap();
    assert_relative_eq!(assert_valid(&pair)[0], 77.0, max_relative = 1e-12);
    assert_eq!((pair.vertices().len(), pair.polygons().len()), (9, 2));
    assert!(pair.repair().unwrap().distance() < 1e-14);
}

#[test]
fn coordinates_on_a_decimal_grid_print_as_decimals() {
    let mesh =
        arrange([Shape::cuboid([0.31, -0.01], [0.68, 1.23])]).mesh(Rounding::F64.on_grid(0.1)).unwrap();
    assert_eq!(format!("{:?}", mesh.vertices()), "[[0.3, 0.0], [0.3, 1.2], [0.7, 0.0], [0.7, 1.2]]");
}

#[test]
fn what_cannot_be_rounded_is_an_error() {
    let space = arrange([cube::<3>(0.0, 1e50)]);
    assert_eq!(space.mesh(Rounding::F32).unwrap_err(), Error::OutOfRange(1e50));
    assert_eq!(space.mesh(Rounding::F64.on_grid(-1.0)).unwrap_err(), Error::Grid(-1.0));
    assert!(matches!(space.mesh(Rounding::F64.on_grid(f64::NAN)), Err(Error::Grid(_))));
    assert!(matches!(arrange([cube::<4>(0.0, 1.0)]).mesh(Rounding::F64), Err(Error::TooManyDimensions(_))));
}

fn simplices<const D: usize, const N: usize>(most: usize) -> impl Strategy<Value = Vec<Shape<D>>> {
    let corners =
        prop::array::uniform::<_, N>(prop::array::uniform::<_, D>((0..8).prop_map(|x| f64::from(x) / 7.0)));
    prop::collection::vec(corners.prop_map(Shape::simplex), 2..most)
}

fn rounds_validly<const D: usize>(shapes: Vec<Shape<D>>, step: f64) {
    let (space, ids) = operands(shapes);
    let odd = space.solid(&space.select(Expression::xor(ids)).unwrap()).unwrap();
    let rounding = Rounding::F32.on_grid(step);
    for (mesh, expected) in
        [(space.mesh(rounding), space.measures().iter().sum()), (odd.mesh(rounding), odd.measure())]
    {
        let mesh = mesh.unwrap();
        let moved = mesh.repair().map_or(step.max(1e-7), |repair| repair.distance());
        assert_relative_eq!(assert_valid(&mesh).iter().sum::<f64>(), expected, epsilon = 10.0 * moved);
        assert!(mesh.vertices().as_flattened().iter().all(|&x| f64::from(x as f32) == x));
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_map_rounds_validly(shapes in simplices::<2, 3>(8), step in prop::sample::select(&[1e-12, 1e-3, 0.05][..])) {
        rounds_validly(shapes, step);
    }

    #[test]
    fn any_solid_rounds_validly(shapes in simplices::<3, 4>(4), step in prop::sample::select(&[1e-12, 1e-3, 0.02][..])) {
        rounds_validly(shapes, step);
    }
}

#[test]
fn the_crevices_between_flush_parts_are_pressed_flat() {
    let parts = [fanned(40, 6.0, [0.0; 2], [0.0, 2.0], 0.0), fanned(40, 3.0, [0.0; 2], [2.0, 4.0], 1.7)];
    let mesh = union(&arrange(parts.map(|it| in_single(&it))), Rounding::F32).unwrap();
    assert_relative_eq!(
        assert_valid(&mesh)[0],
        1800.0 * (std::f64::consts::TAU / 40.0).sin(),
        max_relative = 1e-5
    );
    assert!(
        mesh.repair().unwrap().distance() < 8.0 * f64::from(4.0 * f32::EPSILON)
            && mesh.simplices().len() < 600
    );
}

#[test]
fn a_repair_leaves_alone_what_is_far_from_its_faults() {
    let far =
        (1..30).map(|i| Shape::cuboid([4.0 * f64::from(i), 0.0, 0.0], [4.0 * f64::from(i) + 1.0, 1.0, 1.0]));
    let near = [cube(0.0, 1.0), Shape::cuboid([0.5, 0.2, 0.0], [1.5, 0.7, 1.0 + 1e-9])];
    let mesh = union(&arrange(near.into_iter().chain(far)), Rounding::F32).unwrap();
    assert_relative_eq!(assert_valid(&mesh)[0], 30.25, max_relative = 1e-6);
    assert!(mesh.repair().unwrap().distance() < 1e-7);
}

#[test]
fn holes_within_holes_are_parted_from_the_point_that_all_go_through() {
    let ring = |i: u8| {
        [
            [0.0, 0.0],
            [9.0 - f64::from(i), -8.0 + 2.0 * f64::from(i)],
            [9.0 - f64::from(i), 8.0 - 2.0 * f64::from(i)],
        ]
    };
    let plane = arrange([0, 2].map(|i| Shape::polygon([ring(i), ring(i + 1)]).unwrap()));
    let polygons = union(&plane, Rounding::F64).unwrap().polygons();
    assert_eq!(polygons.len(), 2);
    assert!(
        polygons
            .iter()
            .all(|(_, rings)| rings.len() == 2 && rings[1].iter().all(|it| !rings[0].contains(it)))
    );
}
