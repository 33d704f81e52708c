//! A disturbed model has the whole complex of its ideal, and no tolerance does harm.

use std::collections::BTreeSet;

use approx::assert_relative_eq;
use cochain::nalgebra::{Rotation3, Vector3};
use cochain::{Fill, Options, Shape, Signed, Source};
use proptest::prelude::*;

use crate::healing::within;
use crate::support::{
    Space, arrange, arrange_with, assert_identical, changed, cube, prism, rounded, seeded, sorted_measures,
    soup, tumble, turn,
};

const SQUARE: [[f64; 2]; 4] = [[0.0, 0.0], [3.0, 0.0], [3.0, 3.0], [0.0, 3.0]];
const HOLE: [[f64; 2]; 4] = [[1.0, 1.0], [1.0, 2.0], [2.0, 2.0], [2.0, 1.0]];
const ELL: [[f64; 2]; 6] = [[0.0, 0.0], [3.0, 0.0], [3.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]];

/// Numbers from -1 to 1.
fn luck(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    }
}

/// Boxes, frames, prisms over an L and tetrahedra, on a lattice.
fn solids() -> impl Strategy<Value = Vec<Shape<3>>> {
    let solid = |(kind, axis, shift): (usize, usize, [u8; 3])| {
        let shape = match kind {
            0 => Shape::cuboid([0.0; 3], [2.0, 1.0, 3.0]),
            1 => prism(&[&SQUARE, &HOLE]),
            2 => prism(&[&ELL]),
            _ => Shape::simplex([[0.0, 0.0, 0.0], [2.0, 0.0, 1.0], [0.0, 2.0, 0.0], [1.0, 1.0, 2.0]]),
        };
        changed(&shape, |at| std::array::from_fn(|a| at[(a + axis) % 3] + f64::from(shift[a])))
    };
    prop::collection::vec((0..4usize, 0..3usize, [0..2u8, 0..2, 0..2]).prop_map(solid), 2..4)
}

/// Cubes round the origin, each turned by up to an angle.
fn cubes(count: usize, angle: f64) -> Vec<Shape<3>> {
    let mut luck = luck(1);
    (0..count)
        .map(|_| cube(-0.5, 0.5).transformed(&Rotation3::new(Vector3::from_fn(|_, _| angle * luck()))))
        .collect()
}

/// A sphere of `12 n²` triangles.
fn ball(n: usize) -> Shape<3> {
    let quad = |side: usize, i: usize, j: usize| {
        [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]].map(|[i, j]| {
            let at = [side % 2 * n, i, j].map(|x| x as f64 - n as f64 / 2.0);
            <[f64; 3]>::from(Vector3::from_fn(|a, _| at[(a + side / 2) % 3]).normalize())
        })
    };
    let quads = (0..6 * n * n).map(|k| quad(k % 6, k / 6 % n, k / 6 / n));
    soup(&Vec::from_iter(quads.flat_map(|[a, b, c, d]| [vec![a, b, c], vec![a, c, d]])))
}

/// For each face, the input facets that cover it; in order.
fn provenance(space: &Space<3>) -> Vec<Vec<(usize, usize)>> {
    let name = |source: Source| (source.operand().index(), source.facet());
    let mut all = Vec::from_iter((0..space.count(2)).map(|face| space.sources(face).map(name).collect()));
    all.sort();
    all
}

/// Each operand's faces, oriented as its own facets are, bound the cells that it holds.
fn assert_closed(space: &Space<3>) {
    for operand in space.operands() {
        assert_eq!(space.fill(operand), Ok(Fill::NonZero));
        let terms = (0..space.count(2)).flat_map(|face| {
            let own = space.sources(face).filter(move |source| source.operand() == operand);
            own.map(move |source| (face, if source.is_reversed() { -Signed::ONE } else { Signed::ONE }))
        });
        let skin = space.boundary_of(&space.select(operand).unwrap()).unwrap();
        assert_eq!(space.chain(2, terms).unwrap(), skin);
    }
}

#[test]
fn an_edge_along_the_seam_of_a_bent_face_still_divides_it() {
    let model = |y: f64| {
        [
            Shape::simplex([[1.0, y, 1.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [2.0, 0.0, 0.0]]),
            Shape::cuboid([0.0, 1.0, 0.0], [1.0, 2.0, 1.0]),
            Shape::simplex([[2.0, 0.0, 2.0], [1.0, 2.0, 1.0], [1.0, 0.0, 0.0], [1.0, 2.0, 2.0]]),
        ]
    };
    assert_eq!(within(1e-6, &model(0.99999999999975)).counts(), arrange(model(1.0)).counts());
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_disturbed_lattice_has_the_cells_and_the_sources_of_its_ideal(shapes in solids(), seed: u64) {
        let (ideal, mut luck) = (within(0.0, &shapes), luck(seed));
        let turn = Rotation3::new(Vector3::from_fn(|_, _| 3.0 * luck()));
        let mut disturbed = |place: &dyn Fn(f64, f64) -> f64| {
            let turned = shapes.iter().map(|shape| shape.clone().transformed(&turn));
            Vec::from_iter(turned.map(|shape| changed(&shape, |at| at.map(|x| place(x, luck())))))
        };
        for healed in [
            arrange(disturbed(&|x, _| x)),
            arrange(disturbed(&|x, _| x + 5e6)),
            arrange_with(disturbed(&|x, _| f64::from(x as f32)), &Options::new().auto_tolerance()),
            within(1e-5, &disturbed(&|x, luck| x + 1e-7 * luck)),
        ] {
            assert_eq!(healed.counts(), ideal.counts());
            assert_relative_eq!(sorted_measures(&healed)[..], sorted_measures(&ideal)[..], epsilon = 1e-4);
            assert_eq!(provenance(&healed), provenance(&ideal));
            assert_closed(&healed);
        }
    }
}

#[test]
fn healing_works_at_any_scale() {
    for scale in [1e-90, 1e-40, 1e55] {
        let shapes =
            [cube::<3>(0.0, 2.0 * scale), Shape::cuboid([scale; 3], [2.0, 3.0, 1.5].map(|x| x * scale))];
        assert_eq!(
            arrange(shapes.clone().map(|shape| shape.transformed(&turn()))).counts(),
            arrange(shapes).counts()
        );
    }
}

#[test]
fn three_facets_through_nearly_one_line_meet_in_it() {
    let lines = [[[0.1, 0.7], [0.5, 0.1]], [[0.7, 0.3], [0.0, 0.6]], [[0.1, 0.5], [1.0, 0.5]]];
    let options = Options::new().keep_dangling(true);
    let plane = soup(&lines.map(Vec::from));
    assert_eq!(arrange_with([plane.clone()], &options).counts(), [7, 6, 0]);
    assert_eq!(arrange_with([plane], &options.clone().tolerance(0.0)).counts(), [9, 9, 1]);

    // Their heights differ, so that no edge of one comes near an edge of another.
    let walls = lines
        .into_iter()
        .zip([1.0, 2.0, 3.0])
        .map(|([[x, y], [u, v]], z)| soup(&[vec![[x, y, -z], [u, v, -z], [u, v, z], [x, y, z]]]));
    assert_eq!(arrange_with(walls, &options).counts(), [16, 19, 5, 0]);
}

#[test]
fn a_triangle_with_no_width_leaves_no_crack() {
    let [a, b, c, top] = [[0.0, 0.0, 0.0], [3.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, 3.0]];
    let m = [1.0, 0.0, 0.0];
    let skin =
        soup(&[[a, c, b], [a, m, top], [m, b, top], [a, b, m], [b, c, top], [c, a, top]].map(Vec::from));
    let healed = arrange_with([skin.transformed(&turn())], &Options::new().keep_dangling(true));
    assert_eq!(healed.counts(), [5, 8, 5, 1]);
    assert_closed(&healed);
    let alone = soup(&[vec![a, m, b]]).transformed(&turn());
    assert_eq!(arrange_with([alone], &Options::new().keep_dangling(true)).counts(), [0; 4]);
}

#[test]
fn only_what_hangs_together_with_a_near_miss_is_imprinted() {
    let flush = [cube(5.0, 7.0), Shape::cuboid([5.5, 5.5, 7.0 + 1e-13], [6.5, 6.5, 8.0])];
    let (apart, together) = (arrange(cubes(2, 1.0)), arrange(cubes(2, 1.0).into_iter().chain(flush)));
    assert!(together.report().sealed_gaps() > 0);
    assert!((0..apart.count(0)).all(|vertex| apart.exact_vertex(vertex) == together.exact_vertex(vertex)));
}

#[test]
fn an_edge_through_the_seam_of_a_face_is_no_near_miss() {
    let floor = soup(&[vec![[-2.0, -2.0, 0.0], [2.0, -2.0, 0.0], [2.0, 2.0, 0.0], [-2.0, 2.0, 0.0]]]);
    let space = arrange([floor, cube(-1.0, 1.0)].map(|shape| shape.transformed(&turn())));
    assert_eq!((space.counts(), space.report().sealed_gaps()), (vec![12, 20, 11, 2], 0));
}

#[test]
fn a_mesh_of_long_thin_triangles_has_no_near_miss() {
    let rim = |i: usize, z: f64| {
        let (sin, cos) = (std::f64::consts::TAU * (i % 200) as f64 / 200.0).sin_cos();
        [cos, sin, z]
    };
    let triangles = (0..200).flat_map(|i| {
        let [a, b, c, d] = [rim(i, 0.0), rim(i + 1, 0.0), rim(i + 1, 100.0), rim(i, 100.0)];
        [[a, b, c], [a, c, d], [[0.0; 3], b, a], [[0.0, 0.0, 100.0], d, c]].map(Vec::from)
    });
    let rod = [soup(&Vec::from_iter(triangles)).transformed(&turn())];
    let healed = within(1e-2, &rod);
    assert_eq!(healed.report().sealed_gaps(), 0);
    assert_identical(&healed, &within(0.0, &rod));
}

#[test]
fn a_tolerance_as_coarse_as_a_mesh_does_not_crumple_it() {
    for tolerance in [0.1, 0.15, 0.2, 0.3] {
        let healed = within(tolerance, &[ball(10)]);
        assert!(healed.count(3) == 1 && healed.count(0) <= 602 && healed.report().merged_slivers() < 10);
    }
}

#[test]
fn facets_that_cross_too_shallowly_to_imprint_are_left_as_they_are() {
    let shapes = cubes(8, 1e-5);
    let (literal, healed) = (within(0.0, &shapes), within(5e-7, &shapes));
    assert!(healed.report().crowded_facets() > 0 && healed.count(0) <= literal.count(0));
    assert_eq!(within(1e-4, &shapes).counts(), [8, 12, 6, 1]);
}

#[test]
fn traces_that_tangle_instead_of_settling_are_given_up() {
    let mut luck = luck(3);
    let thicket =
        [soup(&Vec::from_iter((0..70).map(|_| Vec::from([0; 3].map(|_| [0; 3].map(|_| 4.0 * luck()))))))];
    let healed = within(0.8, &thicket);
    assert!(healed.report().crowded_facets() > 0 && healed.count(0) <= within(0.0, &thicket).count(0));
}

/// The distance from a point to a square facet.
fn distance(shape: &Shape<3>, facet: usize, at: [f64; 3]) -> f64 {
    let [a, b, _, d] =
        [0, 1, 2, 3].map(|i| Vector3::from(shape.vertices()[shape.facet(facet).unwrap()[0][i]]));
    let offset = Vector3::from(at) - a;
    let along = |side: Vector3<f64>| side * (offset.dot(&side) / side.norm_squared()).clamp(0.0, 1.0);
    (offset - along(b - a) - along(d - a)).norm()
}

#[test]
fn at_any_tolerance_operands_stay_closed_and_faces_stay_near_their_sources() {
    let tolerances = [2e-16, 1e-15, 1e-8, 1e-6, 3e-6, 1e-3, 0.01, 0.03, 0.1, 0.3, 2.0];
    for shapes in [cubes(3, 1.0), cubes(3, 0.05), cubes(3, 1e-5)] {
        for (tolerance, space) in tolerances.map(|tolerance| (tolerance, within(tolerance, &shapes))) {
            assert!(space.operands().into_iter().all(|operand| space.fill(operand) == Ok(Fill::NonZero)));
            for face in 0..space.count(2) {
                let is_near = |source: Source, vertex: usize| {
                    let shape = &shapes[source.operand().index()];
                    distance(shape, source.facet(), space.vertices()[vertex]) < 7.0 * tolerance
                };
                let corners = BTreeSet::from_iter(space.loops(face).unwrap().concat());
                assert!(
                    space.sources(face).any(|source| corners.iter().all(|&vertex| is_near(source, vertex)))
                );
            }
        }
    }
}

#[test]
fn healing_depends_neither_on_threads_nor_on_the_order_of_the_input() {
    let mut luck = luck(2);
    let boxes = Vec::from_iter((0..60).map(|_| {
        let low = [0; 3].map(|_| (5.0 * luck()).round());
        Shape::cuboid(low, low.map(|x| x + (2.5 + luck()).round())).transformed(&turn())
    }));
    for (shapes, tolerance) in [(boxes, 1e-9), (cubes(5, 1.0), 0.01)] {
        let on = |threads: usize| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| within(tolerance, &shapes))
        };
        let alone = on(1);
        assert_identical(&alone, &on(5));
        assert_identical(&alone, &within(tolerance, &Vec::from_iter(shapes.iter().rev().cloned())));
    }
}

#[test]
fn a_near_miss_leaves_exact_what_only_crosses_plainly() {
    let cubes = Vec::from_iter(cubes(6, 2.0).into_iter().map(rounded));
    let boxes = [([0.4, -0.1, -0.1], [0.9, 0.1, 0.1]), ([0.9, -0.03, -0.05], [1.2, 0.2, 0.07])];
    let boxes =
        boxes.map(|(low, high)| changed(&Shape::cuboid(low, high), |at| (turn() * Vector3::from(at)).into()));
    let (alone, healed) = (arrange(cubes.clone()), arrange(cubes.into_iter().chain(boxes)));
    assert!(alone.report().sealed_gaps() == 0 && healed.report().sealed_gaps() > 0);
    assert!(alone.vertices().iter().all(|vertex| healed.vertices().contains(vertex)));
}

/// An edge of the fourth passes through the line in which the second and the third cross.
#[test]
fn an_imprint_that_stopped_short_of_a_degeneracy_is_done_again() {
    let tetrahedra = [
        [[20.0, -7.0, 0.0], [15.0, -2.0, -5.0], [-14.0, 30.0, 27.5], [10.0, 12.0, -6.0]],
        [[-7.0, 10.0, -3.5], [13.0, 10.0, -3.5], [27.0, 4.0, 18.5], [4.0, -6.0, 17.0]],
        [[20.0, -4.0, 3.0], [17.0, 14.0, 4.0], [0.0, 11.0, 13.0], [10.0, 14.0, 8.0]],
        [[25.0, -10.0, 2.5], [11.0, -10.0, 2.5], [-3.0, 24.0, 12.5], [-6.0, -1.0, 4.0]],
        [[21.0, 3.0, 11.0], [13.0, -4.0, -5.0], [2.0, 8.0, 16.0], [15.0, 10.0, 18.0]],
    ];
    let mut shapes = Vec::from_iter(tetrahedra.map(Shape::simplex));
    shapes.push(Shape::cuboid([7.0, 8.0, 6.0], [17.0, 20.0, 18.0]));
    let ideal = arrange(shapes.clone()).counts();
    for turn in (0..12).map(tumble::<3>) {
        let turned = shapes.iter().map(|shape| changed(shape, |at| (turn * Vector3::from(at)).into()));
        assert_eq!(arrange(turned).counts(), ideal);
    }
}
