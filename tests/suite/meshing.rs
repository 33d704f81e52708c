//! From any cells to ones that can be solved on.

use approx::assert_relative_eq;
use cochain::nalgebra::{Point, Translation, Vector3};
use cochain::{CalculusError, Domain, Options, Shape, Sizes};

use crate::domains::{assert_near, assert_subdivides, total};
use crate::support::*;

#[track_caller]
fn assert_linear_solutions_are_exact<const D: usize>(domain: &Domain<D>) {
    let linear = |p: Point<f64, D>| p[0] - 0.5 * p[D - 1];
    assert_near(
        &domain.metric().poisson().dirichlet(|p| Some(linear(p))).solve().unwrap(),
        &domain.sample(linear),
    );
}

/// The vertices of each top cell.
fn corners<const D: usize>(domain: &Domain<D>) -> Vec<Vec<[f64; D]>> {
    let mut all = vec![Vec::new(); domain.count(domain.dimension())];
    for (_, (vertex, cell)) in &domain.incidence(domain.dimension(), 0) {
        all[cell as usize].push(domain.vertices()[vertex as usize]);
    }
    all
}

fn longest_side<const D: usize>(corners: &[[f64; D]]) -> f64 {
    let pairs = corners.iter().flat_map(|a| corners.iter().map(move |b| Point::from(*a) - Point::from(*b)));
    pairs.map(|way| way.amax()).fold(0.0, f64::max)
}

fn first_operand<const D: usize>(space: &Space<D>) -> Domain<D> {
    space.domain(&space.select(space.operands()[0]).unwrap()).unwrap()
}

#[test]
fn a_box_becomes_a_grid() {
    assert_eq!(Domain::from(&arrange([cube::<3>(0.0, 1.0)])).subdivided(0.1).unwrap().count(3), 1000);
    assert_eq!(assert_subdivides(&Domain::from(&arrange([cube::<4>(0.0, 1.0)])), 0.34).count(4), 81);
    assert_eq!(assert_subdivides(&Domain::from(&arrange([cube::<2>(0.0, 1.0)])), 1.0).counts(), [4, 4, 1]);
}

#[test]
fn a_turned_ring_has_no_slivers_and_no_cell_over_the_size() {
    let ring =
        Domain::from(&arrange([Shape::torus([0.0; 3], 1.0, 0.4, [9, 5]).unwrap().transformed(&turn())]));
    let fine = assert_subdivides(&ring, 0.4);
    assert_eq!(fine.homology().betti(), [1, 1, 0, 0]);
    assert!(corners(&fine).iter().all(|corners| longest_side(corners) <= 0.4 + 1e-9));
    assert!(fine.measure(3).values().iter().all(|&measure| measure > 1e-4 * 0.4f64.powi(3)));
    assert_linear_solutions_are_exact(&fine);
    assert_subdivides(&fine, 0.3);
}

#[test]
fn fractures_become_walls() {
    fn check<const D: usize>() {
        let mut number = uniform(D as u64);
        let cracks = soup(&Vec::from_iter(
            (0..4).map(|_| Vec::from_iter((0..D).map(|_| [(); D].map(|()| 0.9 * number())))),
        ));
        let kept = Options::new().keep_dangling(true);
        let whole: f64 = arrange_with([cracks.clone()], &kept).measure(D - 1).values().iter().sum();
        let space = arrange_with([cube(-1.0, 1.0), cracks], &kept).over::<f64>();
        let rock = space.domain(&space.select(space.operands()[0]).unwrap()).unwrap();
        for fine in [Domain::from(&space), rock].map(|domain| assert_subdivides(&domain, 0.7)) {
            let walls = fine.facets_from(space.operands()[1]).unwrap();
            assert_relative_eq!(fine.measure(D - 1).on(&walls).unwrap(), whole, max_relative = 1e-9);
            let users = fine.boundary(D).to_csr();
            assert!(walls.terms().all(|(facet, _)| users.outer_view(facet).unwrap().nnz() == 2));
            assert_linear_solutions_are_exact(&fine);
        }
    }
    check::<2>();
    check::<3>();
}

#[test]
fn cells_that_only_touch_are_joined_there() {
    fn check<const D: usize>() {
        let tip = |axis: usize| {
            std::array::from_fn(|a| if a == 0 { 3.0 } else { 1.0 + 0.5 * f64::from(a == axis) })
        };
        let spike =
            Shape::convex_hull((0..D).map(tip).chain([std::array::from_fn(|a| [2.0, 1.1][a.min(1)])]))
                .unwrap();
        let space = arrange([cube::<D>(0.0, 2.0), spike]);
        assert_eq!(space.homology().betti()[0], 2);
        assert_eq!(assert_subdivides(&Domain::from(&space), f64::INFINITY).homology().betti()[0], 1);
        let both = space.select(cochain::Expression::union(space.operands())).unwrap();
        assert_eq!(space.solid(&both).unwrap().betti().unwrap().iter().sum::<usize>(), 1);
    }
    check::<3>();
    check::<4>();
}

#[test]
fn surfaces_curves_and_meshes_that_cross_themselves_are_cut_as_they_are() {
    let corners = [
        [0.0, 0.0, 0.0],
        [2.0, 0.1, 0.0],
        [0.0, 2.0, 0.3],
        [0.5, 0.5, -1.0],
        [0.6, 0.5, 1.0],
        [2.0, 2.0, 0.0],
    ];
    let crossed = Domain::<3>::from_simplices(corners, [[0, 1, 2], [3, 4, 5]]).unwrap();
    assert_eq!(assert_subdivides(&crossed, 0.5).homology().betti(), [2, 0, 0]);
    let wire = Domain::<3>::from_simplices(corners, [[0, 1], [1, 2], [2, 0], [2, 3], [4, 5]]).unwrap();
    assert_eq!(assert_subdivides(&wire, 0.01).homology().betti(), [2, 1]);
    let line = arrange([cube::<2>(0.0, 1.0), cube(0.0, 3.0)]).section::<1>([0.0, 1.0], 0.5).unwrap();
    assert_eq!(
        (line.locate([[2.0]]), line.section::<0>([1.0], 2.0).unwrap().counts()),
        (vec![Some(1)], vec![1])
    );
    assert_eq!(assert_subdivides(&line, 0.5).counts(), [7, 6]);

    // Two vertices in one place leave a crack.
    let places = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [0.0, 1.0]];
    let cracked = Domain::<2>::from_simplices(places, [[0, 1, 2], [1, 3, 4]]).unwrap();
    let fine = assert_subdivides(&cracked, 0.3);
    assert_relative_eq!(
        fine.measure(1).on(&fine.border().map(|c| c.abs())).unwrap(),
        4.0 + 8f64.sqrt(),
        epsilon = 1e-12
    );

    let flat = Domain::<3>::from_simplices([[0.0; 3], [1.0; 3], [2.0; 3]], [[0, 1, 2]]).unwrap();
    assert!(matches!(flat.subdivided(0.5), Err(CalculusError::Uncuttable { degree: 2, cell: 0, .. })));
}

#[test]
fn rounded_concave_cells_are_cut() {
    fn check<const D: usize>(size: f64) {
        let space =
            arrange([cube::<D>(0.0, 2.0), cube(1.0, 3.0)].map(|shape| shape.transformed(&tumble::<D>(1))));
        let given = Domain::<D>::from_complex(space.vertices().to_vec(), &space).unwrap();
        assert_eq!(assert_subdivides(&given, size).homology().betti().iter().sum::<usize>(), 1);
    }
    check::<3>(1.0);
    check::<4>(3.0);
}

#[test]
fn sizes_are_graded_by_a_function_and_near_facets() {
    let disc = Domain::from(&arrange([Shape::<2>::ball([0.0; 2], 1.0, 24).unwrap()]));
    let size = |p: Point<f64, 2>| 0.01 + 0.4 * p.coords.norm();
    let fine = disc.graded(&Sizes::new(f64::INFINITY).by(size)).unwrap();
    let fits =
        |corners: &Vec<[f64; 2]>| corners.iter().all(|&at| longest_side(corners) <= 1.001 * size(at.into()));
    assert!(corners(&fine).iter().all(fits) && fine.count(2) < 1500);
    assert_linear_solutions_are_exact(&fine);

    let fine = disc.graded(&Sizes::new(0.5).near(&disc.border(), 0.05)).unwrap();
    let lengths = fine.measure(1);
    assert!(fine.border().terms().all(|(edge, _)| lengths.values()[edge] <= 0.05 * 2f64.sqrt()));
    assert!(lengths.values().iter().any(|&length| length > 0.15));
    assert_relative_eq!(total(&fine), total(&disc), epsilon = 1e-12);

    assert!(matches!(disc.graded(&Sizes::<2>::new(1.0).by(|p| p.x)), Err(CalculusError::Parameter { .. })));
    assert!(matches!(disc.graded(&Sizes::new(1.0).by(|_| 1e-9)), Err(CalculusError::TooFine(_))));
}

#[test]
fn small_cells_are_merged_across_the_grid_alone() {
    let grid = Shape::<3>::grid([3; 3]).unwrap().transformed(&Translation::from([-1.499; 3]));
    let space = arrange([cube(-0.5, 1.4), cube(0.0, 1.399), grid]).over::<f64>();
    let [outer, inner, grid] = space.operands()[..] else { unreachable!() };
    let cut = space.domain(&space.select(outer).unwrap()).unwrap();
    assert_eq!(cut.merged(&[]).unwrap().merged_cells(), 0);

    let merged = cut.merged(&[grid]).unwrap();
    assert_eq!((merged.count(3), merged.merged_cells(), merged.small_cells()), (15, 20, 0));
    let area = |domain: &Domain<3>| domain.measure(2).on(&domain.facets_from(inner).unwrap()).unwrap();
    assert_relative_eq!(area(&merged), area(&cut), epsilon = 1e-12);
    assert_near(&merged.restrict(&space.measure(3)).unwrap(), &merged.measure(3));
    assert_near(&merged.extend(&merged.measure(3), &cut).unwrap(), &cut.measure(3));
    assert_linear_solutions_are_exact(&merged);
    assert_subdivides(&merged, 0.8);
}

#[test]
fn merging_mends_a_given_mesh_with_a_flat_cell() {
    let corners = [[0.0, 0.0], [2.0, 0.0], [1.0, 1e-14], [1.0, 1.0], [1.0, -1.0]];
    let mesh = Domain::<2>::from_simplices(corners, [[0, 1, 2], [0, 2, 3], [2, 1, 3], [0, 4, 1]]).unwrap();
    assert_eq!(mesh.metric().stiffness(0), Err(CalculusError::DegenerateCell(0)));
    assert_linear_solutions_are_exact(&mesh.merged(&[]).unwrap());
}

#[test]
fn merging_keeps_the_tip_of_one_sheet_on_another() {
    let corners = [
        [0.0, 0.0, 0.0],
        [1.0, 0.0, 0.0],
        [0.0, 1.0, 0.0],
        [0.01, 0.01, 0.0],
        [0.0, 0.0, 1.0],
        [1.0, 1.0, 1.0],
    ];
    let mesh = Domain::<3>::from_simplices(corners, [[0, 1, 3], [0, 3, 2], [3, 1, 2], [3, 4, 5]]).unwrap();
    assert_eq!(mesh.merged(&[]).unwrap().homology().betti(), [1, 0, 0]);
}

#[test]
fn healed_cells_and_slivers_can_be_solved_on() {
    let scaled = cochain::nalgebra::Matrix3::identity() * 0.5;
    let grid =
        Shape::<3>::grid([5; 3]).unwrap().transformed(&scaled).transformed(&Translation::from([-1.4999; 3]));
    let shapes = [Shape::ball([0.0; 3], 1.0, 8).unwrap(), grid];
    let body = first_operand(&arrange_with(shapes, &Options::new().tolerance(1e-2)));
    let u = body.metric().poisson().dirichlet(|p| Some(p.x)).solve().unwrap();
    assert!(largest((&u - &body.sample(|p| p.x)).unwrap().values()) < 1e-6);
    assert!((0..=3).all(|p| body.metric().star(p).is_ok()));

    let flush = [cube(0.0, 3.0), Shape::grid([3; 3]).unwrap()].map(|shape| shape.transformed(&turn()));
    let slivers = Domain::from(&arrange_with(flush, &literally()));
    assert!((0..=3).all(|p| slivers.metric().star(p).is_ok()));
}

#[test]
fn a_domain_holds_its_own_points() {
    let ring = Shape::torus([0.0; 3], 1.0, 0.4, [6, 4]).unwrap().transformed(&turn());
    let body = Domain::from(&arrange([changed(&ring, |at| at.map(|x| f64::from(x as f32)))]))
        .subdivided(0.7)
        .unwrap();
    for p in 0..2 {
        assert!(body.locate(body.centroids(p)).iter().all(Option::is_some));
    }
    let cubes = Domain::from(&arrange([Shape::<3>::grid([2, 1, 1]).unwrap()]));
    assert_eq!(cubes.locate([[1.5, 0.5, 0.5], [0.0, 0.5, 1.0], [2.001, 0.5, 0.5]]), [Some(1), Some(0), None]);
}

#[test]
fn sections_are_exact_and_take_fields() {
    let thin = arrange_with([Shape::cuboid([0.0; 3], [1.0, 1.0, 1e-14])], &literally());
    let counts = |height| thin.section::<2>([0.0, 0.0, 1.0], height).unwrap().counts();
    assert_eq!([counts(5e-15), counts(5e-14)], [[4, 4, 1], [0, 0, 0]]);

    let body = Domain::from(&arrange([cube::<3>(0.0, 1.0)])).subdivided(0.4).unwrap();
    for normal in [Vector3::new(0.2, -0.1, 1.0), Vector3::new(-1.0, 0.3, 0.0), Vector3::new(0.1, 0.7, -0.2)] {
        let cut = body.section::<2>(normal, normal.sum() / 2.0).unwrap();
        let heights = cut.restrict(&body.sample(|p| normal.dot(&p.coords))).unwrap();
        assert_near(&heights, &cut.sample(|_| normal.sum() / 2.0));
        assert!(cut.blades(2).iter().all(|area| area[0] > 0.0));
        let through: f64 = cut.restrict(&body.flux(|_| normal.normalize())).unwrap().values().iter().sum();
        assert_relative_eq!(through.abs(), total(&cut), epsilon = 1e-12);
    }
}

#[test]
fn the_rim_of_a_turned_sheet_leaves_no_slivers() {
    let disc = (0..16).map(|i| (std::f64::consts::TAU * f64::from(i) / 16.0).sin_cos().into());
    let square = [[-1.0, -1.0], [-0.3, -1.0], [0.4, -1.0], [1.0, -1.0], [1.0, 0.0], [1.0, 1.0], [-1.0, 1.0]];
    for outline in [Vec::<[f64; 2]>::from_iter(disc), square.to_vec()] {
        let sheet =
            soup(&[outline.iter().map(|&[x, y]| (turn() * Point::from([x, y, 0.0])).into()).collect()]);
        let space = arrange_with([cube(-2.0, 2.0), sheet], &Options::new().keep_dangling(true));
        let mesh = assert_subdivides(&Domain::from(&space), 1.0);
        assert!(mesh.measure(1).values().iter().all(|&length| length > 1e-7));
    }
}
