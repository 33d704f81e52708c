//! What the public API cannot reach: the general routine alone, and a damaged complex.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::check::{check, check_levels};
use super::options::Options;
use super::space::Arrangement;
use crate::algebra::{Signed, Use};
use crate::bulk::{Job, Lists, Paths};
use crate::finish::Dangling;
use crate::model::{Facets, Model, Shape};
use crate::spatial::Sifted;
use crate::split::split;
use crate::{engine, finish, heal};

/// Boxes, simplices and lone facets on a small lattice, some of their vertices moved by an ulp.
fn model<const D: usize>(shapes: usize) -> impl Strategy<Value = Model<D>> {
    let coordinate =
        (1..5, 0..40).prop_map(|(x, luck)| if luck == 0 { f64::from(x).next_up() } else { f64::from(x) });
    let shape =
        (0..3, prop::collection::vec(prop::array::uniform(coordinate), D + 1)).prop_map(|(kind, corners)| {
            let facet = |opposite| Vec::from_iter((0..=D).filter(|&corner| corner != opposite));
            match kind {
                0 => Shape::cuboid(corners[0], corners[1]),
                1 => Shape::new(corners, (0..=D).map(facet)).unwrap(),
                _ => Shape::new(corners, [facet(0)]).unwrap(),
            }
        });
    prop::collection::vec(shape, 1..shapes).prop_map(Model::from_iter)
}

fn compare_with_the_general_routine<const D: usize>(model: &Model<D>) {
    let [fast, general] = [Paths::Fast, Paths::General].map(|paths| {
        let mut options = Options::new().keep_dangling(true).tolerance(0.0);
        options.job.paths = paths;
        Arrangement::<D, Signed>::with_options(model, &options).unwrap()
    });
    assert_eq!(fast.vertices(), general.vertices());
    assert!((1..=D).all(|p| fast.boundary(p) == general.boundary(p)));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn fast_paths_agree_with_the_general_routine_in_2d(model in model::<2>(12)) {
        compare_with_the_general_routine(&model);
    }

    #[test]
    fn fast_paths_agree_with_the_general_routine_in_3d(model in model::<3>(7)) {
        compare_with_the_general_routine(&model);
    }

    #[test]
    fn fast_paths_agree_with_the_general_routine_in_4d(model in model::<4>(3)) {
        compare_with_the_general_routine(&model);
    }
}

#[test]
fn the_checker_names_each_kind_of_damage() {
    let verdict = |vertices: usize, edges: &[&[i32]], faces: &[&[i32]]| {
        let signed = |&n: &i32| Use::new(n.unsigned_abs() as usize - 1, n < 0);
        let level = |cells: &[&[i32]]| cells.iter().map(|cell| cell.iter().map(signed)).collect::<Lists<_>>();
        check_levels(vertices, &[level(edges), level(faces)], faces.len() - 1)
            .map_err(|fault| fault.to_string())
    };
    let edges: &[&[i32]] = &[&[-1, 2], &[-1, 3], &[-2, 3]];
    let inner: &[i32] = &[1, -2, 3];
    let outer: &[i32] = &[-1, 2, -3];
    assert_eq!(verdict(3, edges, &[inner, outer]), Ok(()));
    for (found, expected) in [
        (verdict(4, edges, &[inner, outer]), "0-cell 3 bounds nothing"),
        (
            verdict(3, &[&[1, -2], &[-1, 3], &[-2, 3]], &[inner, outer]),
            "1-cell 0 does not run from its lower vertex to its higher",
        ),
        (
            verdict(3, &[&[-1, 2], &[-1, 2], &[-2, 3]], &[inner, outer]),
            "1-cell 1 has the boundary of another",
        ),
        (verdict(3, edges, &[&[1, 2, 3], outer]), "2-cell 0 has a boundary that is not a cycle"),
        (verdict(3, edges, &[&[], outer]), "2-cell 0 has a boundary that is empty or out of order"),
        (verdict(3, edges, &[inner, inner]), "1-cell 0 does not have one cell on each side"),
    ] {
        assert_eq!(found, Err(expected.to_owned()));
    }
}

#[test]
fn a_result_past_the_capacity_is_an_error_at_any_stage_and_depth() {
    fn least_capacity<const D: usize>() -> usize {
        let model = Model::from_iter([0.0, 0.3, 0.6].map(|x| Shape::cuboid([x; D], [x + 1.0; D])));
        let fits = |&capacity: &usize| {
            let mut options = Options::new();
            options.job.capacity = capacity;
            let result = Arrangement::<D, Signed>::with_options(&model, &options);
            result
                .map_err(|error| assert_eq!(error.to_string(), "too many cells to number with 32 bits"))
                .is_ok()
        };
        (0..20).map(|bits| 1 << bits).find(fits).unwrap()
    }
    assert!(
        8 < least_capacity::<2>()
            && least_capacity::<2>() < least_capacity::<3>()
            && least_capacity::<3>() < least_capacity::<4>()
    );
}

/// What the check says of a model whose pieces the engine takes for apart.
fn verdict_without_contacts<const D: usize>(shapes: [Shape<D>; 2]) -> String {
    let model = Model::from_iter(shapes);
    assert_eq!(Arrangement::<D, Signed>::new(&model).unwrap().check(), Ok(()));
    let job = &Job::default();
    let mut soup =
        heal::search(split(&model, heal::weld(&model, Some(0.0), job).unwrap()).unwrap(), job).unwrap();
    soup.candidates.sifted = vec![Sifted::default()];
    let draft = finish::measure(engine::arrange(soup, job).unwrap(), job).unwrap();
    check(&finish::finish(draft, finish::Coplanar::Apart, Dangling::Dropped, job)).unwrap_err().to_string()
}

/// A thin bar through a thick one. No corner of either is inside the other.
fn bars<const D: usize>() -> [Shape<D>; 2] {
    let along_the_first = |length: f64, width: f64| {
        std::array::from_fn::<_, D, _>(|axis| if axis == 0 { length } else { width })
    };
    [
        Shape::cuboid([-2.0; D], [2.0; D]),
        Shape::cuboid(along_the_first(-3.0, -1.0), along_the_first(3.0, 1.0)),
    ]
}

#[test]
fn the_checker_notices_cells_that_cross() {
    assert!(verdict_without_contacts(bars::<2>()).ends_with("is crossed by an edge"));
    assert!(verdict_without_contacts(bars::<3>()).ends_with("is crossed by an edge"));
    assert!(verdict_without_contacts(bars::<4>()).ends_with("is crossed by an edge"));
}

#[test]
fn the_checker_notices_cells_that_overlap_where_no_edge_crosses() {
    let block = Shape::cuboid([0.0; 3], [4.0; 3]);
    let flush = Shape::cuboid([4.0, 1.0, 1.0], [5.0, 2.0, 2.0]);
    // Its equator lies in a wall of the block.
    let corners = [[4.0, 1.0, 1.0], [4.0, 3.0, 1.0], [4.0, 2.0, 3.0], [3.0, 2.0, 2.0], [5.0, 2.0, 2.0]];
    let spindle =
        Shape::new(corners, [[0, 1, 3], [1, 2, 3], [2, 0, 3], [1, 0, 4], [2, 1, 4], [0, 2, 4]]).unwrap();
    for other in [flush, spindle] {
        assert!(
            verdict_without_contacts([block.clone(), other]).ends_with("faces a cell that another overlaps")
        );
    }
}

#[test]
fn at_tolerance_zero_a_crease_under_round_off_is_kept() {
    // Two tetrahedra make one facet. The faces on either side of the edge from 0 to 1 are nearly one plane.
    let faces = |crease: f64, options: Options| {
        let at = |x: f64, y: f64, z: f64| [x, y, z, 0.0];
        let vertices = vec![
            at(0.0, 0.0, 0.0),
            at(1.0, 0.0, 0.0),
            at(0.5, 0.0, 1.0),
            at(0.5, 1.0, 0.0),
            at(0.5, -1.0, crease),
        ];
        let mut facets = Facets::default();
        facets.push_parts([[0, 1, 2, 3], [1, 0, 2, 4]]);
        let model = Model::from_iter([Shape::checked(vertices, facets).unwrap()]);
        Arrangement::<4, Signed>::with_options(&model, &options.keep_dangling(true)).unwrap().count(2)
    };
    assert_eq!(faces(1e-15, Options::new().tolerance(0.0)), 6);
    assert_eq!(faces(0.0, Options::new().tolerance(0.0)), 5);
    assert_eq!(faces(1e-15, Options::new()), 5);
}
