//! Helpers that several test files use.

use approx::assert_relative_eq;
use cochain::nalgebra::{Rotation3, Vector3};
use cochain::{Arrangement, Model, Options, Shape, Signed};
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};

pub type Space<const D: usize> = Arrangement<D, Signed>;

/// The checked arrangement of some shapes.
pub fn arrange<const D: usize>(shapes: impl IntoIterator<Item = Shape<D>>) -> Space<D> {
    arrange_with(shapes, &Options::new())
}

pub fn arrange_with<const D: usize>(
    shapes: impl IntoIterator<Item = Shape<D>>,
    options: &Options,
) -> Space<D> {
    let arrangement = Arrangement::with_options(&Model::from_iter(shapes), options).unwrap();
    arrangement.check().unwrap();
    arrangement
}

pub fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values
}

pub fn sorted_measures<const D: usize>(arrangement: &Space<D>) -> Vec<f64> {
    sorted(arrangement.measures().iter().copied())
}

/// `expected` is ascending.
#[track_caller]
pub fn assert_measures<const D: usize>(arrangement: &Space<D>, expected: &[f64]) {
    assert_relative_eq!(sorted_measures(arrangement)[..], expected[..], epsilon = 0.0, max_relative = 2e-9);
}

#[track_caller]
pub fn assert_identical<const D: usize>(a: &Space<D>, b: &Space<D>) {
    assert_eq!(a.vertices(), b.vertices());
    assert!((1..=D).all(|p| a.boundary(p) == b.boundary(p)));
}

/// A rotation that leaves no face of a box exactly flat.
pub fn turn() -> Rotation3<f64> {
    Rotation3::new(Vector3::new(0.3, -0.7, 1.1))
}

pub fn cube<const D: usize>(low: f64, high: f64) -> Shape<D> {
    Shape::cuboid([low; D], [high; D])
}

/// A shape in space with each vertex put elsewhere.
pub fn changed(shape: &Shape<3>, place: impl FnMut([f64; 3]) -> [f64; 3]) -> Shape<3> {
    let facets = (0..shape.facet_count()).filter_map(|facet| shape.facet(facet));
    Shape::from_loops(shape.vertices().iter().copied().map(place), facets).unwrap()
}

/// As its vertices have it, so that its facets are bent by round-off.
pub fn rounded<const D: usize>(shape: Shape<D>) -> Shape<D> {
    Shape::new(shape.vertices().to_vec(), (0..).map_while(|facet| shape.facet(facet)).flatten()).unwrap()
}

/// Seeded numbers from -1 to 1.
pub fn uniform(seed: u64) -> impl FnMut() -> f64 {
    let mut random = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(seed);
    move || random.random_range(-1.0..1.0)
}

pub fn literally() -> Options {
    Options::new().tolerance(0.0)
}

/// A facet for each list of points.
pub fn soup<const D: usize>(facets: &[Vec<[f64; D]>]) -> Shape<D> {
    let mut next = 0..;
    Shape::new(facets.concat(), facets.iter().map(|facet| Vec::from_iter(next.by_ref().take(facet.len()))))
        .unwrap()
}

/// The solid between `z = 0` and `z = 1` over a polygon with holes.
pub fn prism(rings: &[&[[f64; 2]]]) -> Shape<3> {
    let vertices = rings.concat().into_iter().flat_map(|[x, y]| [[x, y, 0.0], [x, y, 1.0]]);
    let (mut faces, mut next) = (vec![Vec::new(), Vec::new()], (0..).step_by(2));
    for ring in rings {
        let floor: Vec<usize> = next.by_ref().take(ring.len()).collect();
        for (i, &a) in floor.iter().enumerate() {
            let b = floor[(i + 1) % floor.len()];
            faces.push(vec![vec![a, b, b + 1, a + 1]]);
        }
        faces[0].push(floor.iter().rev().copied().collect());
        faces[1].push(floor.iter().map(|a| a + 1).collect());
    }
    Shape::from_loops(vertices, faces).unwrap()
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Boxes and simplices thrown together, and pegs that leave a hole in a face and a cavity in a cell.
pub fn jumble<const D: usize>(seed: u64) -> Arrangement<D, f64> {
    let mut state = seed;
    let mut point = || -> [f64; D] {
        std::array::from_fn(|_| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 59) as f64 / 16.0
        })
    };
    let corners: Vec<_> = (0..=D).map(|_| point()).collect();
    let simplex = Shape::from_cells(corners, [Vec::from_iter(0..=D)]).unwrap();
    let mut peg = [2.5; D];
    peg[0] = 5.0;
    let fixed = [
        Shape::cuboid([-1.0; D], [4.0; D]),
        Shape::cuboid([3.0; D], peg),
        Shape::cuboid([-0.75; D], [-0.25; D]),
    ];
    arrange(fixed.into_iter().chain([
        simplex,
        Shape::cuboid(point(), point()),
        Shape::cuboid(point(), point()),
    ]))
    .over()
}

pub fn largest(values: &[f64]) -> f64 {
    assert!(values.iter().all(|x| x.is_finite()));
    values.iter().fold(0.0, |a, x| a.max(x.abs()))
}

/// Runs a test that is generic in the dimension on a few jumbles in each.
macro_rules! on_jumbles {
    ($test:ident) => {
        (0..8).for_each(|seed| $test(&jumble::<2>(seed)));
        (0..4).for_each(|seed| $test(&jumble::<3>(seed)));
        $test(&jumble::<4>(0));
    };
}
pub(crate) use on_jumbles;

/// A rotation that leaves no facet of a box exactly flat, in any dimension.
pub fn tumble<const D: usize>(seed: u64) -> cochain::nalgebra::SMatrix<f64, D, D> {
    let planes = (0..D).flat_map(|j| (0..j).map(move |i| (i, j)));
    planes.fold(cochain::nalgebra::SMatrix::identity(), |rotation, (i, j)| {
        let (sin, cos) = ((seed + 1) as f64 * (1.0 + (i * D + j) as f64).sqrt()).sin_cos();
        let mut turn = cochain::nalgebra::SMatrix::<f64, D, D>::identity();
        [turn[(i, i)], turn[(i, j)], turn[(j, i)], turn[(j, j)]] = [cos, -sin, sin, cos];
        turn * rotation
    })
}

/// The same cells, which may be numbered and oriented otherwise.
#[track_caller]
pub fn assert_alike<const D: usize>(a: &Space<D>, b: &Space<D>) {
    assert_eq!(a.vertices(), b.vertices());
    let cells = |space: &Space<D>| {
        let mut numbers = Vec::from_iter(0..space.count(0));
        Vec::from_iter((1..=D).map(|p| {
            let mut cells = vec![Vec::new(); space.count(p)];
            space
                .boundary(p)
                .iter()
                .for_each(|(_, (wall, cell))| cells[cell as usize].push(numbers[wall as usize]));
            cells.iter_mut().for_each(|walls| walls.sort_unstable());
            let mut sorted = cells.clone();
            sorted.sort();
            numbers = cells.iter().map(|walls| sorted.binary_search(walls).unwrap()).collect();
            sorted
        }))
    };
    assert_eq!(cells(a), cells(b));
}
