//! Domains: where they come from, subdividing them, and fields and products on them.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use cochain::nalgebra::{Point, SVector, Vector3};
use cochain::{CalculusError, ChainComplex, Cochain, Domain, Expression, Shape, Signed};
use proptest::prelude::*;

use crate::support::*;

pub fn arbitrary<const D: usize>(domain: &Domain<D>, p: usize, seed: u64) -> Cochain<f64> {
    domain.cochain(p, (0..domain.count(p)).map(|i| ((i * i) as f64 + seed as f64).sin())).unwrap()
}

#[track_caller]
pub fn assert_near(a: &Cochain<f64>, b: &Cochain<f64>) {
    let error = largest((a - b).unwrap().values());
    assert!(error < 1e-8, "{error}");
}

pub fn total<const D: usize>(domain: &Domain<D>) -> f64 {
    domain.measure(domain.dimension()).values().iter().sum()
}

/// The chain map commutes with the boundary, and the cells have no holes and can be computed on.
#[track_caller]
pub fn assert_subdivides<const D: usize>(domain: &Domain<D>, size: f64) -> Domain<D> {
    let fine = domain.subdivided(size).unwrap();
    for p in 1..=domain.dimension() {
        let [upper, lower] = [p, p - 1].map(|p| fine.chain_map(p).unwrap());
        assert!(
            (&(fine.boundary(p) * upper) - &(lower * domain.boundary(p))).data().iter().all(|&x| x == 0.0)
        );
        assert!((fine.boundary(p - 1) * fine.boundary(p)).data().iter().all(|&x| x == 0.0));
        fine.metric().star(p).unwrap();
    }
    assert_relative_eq!(total(&fine), total(domain), max_relative = 1e-9);
    assert!(fine.measure(1).values().iter().all(|&length| length <= size * (D as f64).sqrt()));
    fine.cohomology(0).unwrap();
    fine
}

#[test]
fn a_subdivision_has_the_homology_of_the_space_and_gives_cochains_back() {
    fn check<const D: usize>(space: &cochain::Arrangement<D, f64>) {
        let chosen = space.select(Expression::xor(space.operands())).unwrap();
        let domain = space.domain(&chosen).unwrap();
        let fine = assert_subdivides(&domain, if D < 4 { 2.0 } else { f64::INFINITY });
        let whole = Domain::from(space).subdivided(f64::INFINITY).unwrap();
        assert_eq!(whole.homology().betti().iter().sum::<usize>(), 1);
        for p in 0..=D {
            let coarse = arbitrary(&domain, p, 1);
            assert_near(&fine.extend(&fine.restrict(&coarse).unwrap(), &domain).unwrap(), &coarse);
            let constant = |_: Point<f64, D>, axes: &[usize]| 1.0 + axes.iter().sum::<usize>() as f64;
            assert_near(
                &fine.restrict(&space.integrate_form(p, constant)).unwrap(),
                &fine.integrate_form(p, constant),
            );
        }
    }
    on_jumbles!(check);
}

#[test]
fn a_cell_with_thousands_of_edges_can_be_computed_on_once_it_is_subdivided() {
    let rim = (0..3000).map(|i| <[f64; 2]>::from((f64::from(i) * std::f64::consts::TAU / 3000.0).sin_cos()));
    let disc = Domain::from(&arrange([Shape::polygon([rim]).unwrap()]));
    assert!(matches!(disc.metric().stiffness(0), Err(CalculusError::CellTooLarge { .. })));
    let fine = disc.subdivided(f64::INFINITY).unwrap();
    assert_near(&fine.metric().poisson().dirichlet(|p| Some(p.x)).solve().unwrap(), &fine.sample(|p| p.x));
    assert!(matches!(disc.subdivided(1e-9), Err(CalculusError::TooFine(_))));
    assert!(
        [0.0, f64::NAN]
            .iter()
            .all(|&size| matches!(disc.subdivided(size), Err(CalculusError::Parameter { .. })))
    );
}

#[test]
fn a_torus_has_two_cycles_whose_cocycles_multiply_to_its_area_class() {
    let square = |r: f64| [[-r, -r], [r, -r], [r, r], [-r, r]];
    let ring = Domain::from(&arrange([prism(&[&square(2.0), &square(1.0)]).transformed(&turn())]));
    assert!(matches!(ring.cohomology(1), Err(CalculusError::Holed { degree: 2, .. })));
    assert_eq!(assert_subdivides(&ring, f64::INFINITY).cohomology(1).unwrap().len(), 1);

    let torus = assert_subdivides(&ring.subdomain(&ring.border()).unwrap(), 1.5);
    let pairs = torus.cohomology(1).unwrap();
    let harmonic = torus.metric().hodge(1).harmonic().unwrap();
    for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        assert_eq!(pairs[i].1.on(&pairs[j].0), Ok(f64::from(i == j)));
        assert_abs_diff_eq!(harmonic[i].on(&pairs[j].0).unwrap(), f64::from(i == j), epsilon = 1e-9);
        assert_near(torus.metric().decompose(&harmonic[i]).unwrap().harmonic(), &harmonic[i]);
    }
    let product = torus.wedge(&harmonic[0], &pairs[1].1).unwrap();
    assert_abs_diff_eq!(product.values().iter().sum::<f64>().abs(), 1.0, epsilon = 1e-9);
}

#[test]
fn a_skin_faces_outwards_and_its_cochains_extend_by_zero() {
    let space = jumble::<3>(2);
    let solid = space.select(space.operands()[0] - space.operands()[1]).unwrap();
    let skin = space.domain(&space.boundary_of(&solid).unwrap()).unwrap();
    let flow = |p: Point<f64, 3>| p.coords / 3.0;
    assert_relative_eq!(
        skin.flux(flow).values().iter().sum::<f64>(),
        space.measure(3).on(&solid).unwrap(),
        max_relative = 1e-12
    );
    assert_near(&skin.restrict(&space.flux(flow)).unwrap(), &skin.flux(flow));
    let extended = skin.extend(&skin.sample(|_| 1.0), &space).unwrap();
    assert_eq!(extended.values().iter().sum::<f64>(), skin.count(0) as f64);
    assert!(
        skin.border().is_zero()
            && skin.restrict(&space.measure(3)).is_err()
            && skin.restrict(&jumble::<3>(2).measure(0)).is_err()
    );
}

#[test]
fn a_given_mesh_is_the_same_however_it_is_described() {
    let corners =
        Vec::from_iter((0..12).map(|i| turn() * Point::from([i / 4, i / 2 % 2, i % 2].map(f64::from))));
    let cubes =
        Domain::<3>::from_cells(corners.clone(), [Vec::from_iter(4..12), Vec::from_iter(0..8)]).unwrap();
    assert_eq!(cubes.counts(), [12, 20, 11, 2]);
    assert_relative_eq!(cubes.centroids(3)[0], turn() * Point::from([1.5, 0.5, 0.5]), epsilon = 1e-12);
    let again = Domain::<3>::from_complex(corners.clone(), &cubes).unwrap();
    assert!((1..=3).all(|p| again.boundary(p) == cubes.boundary(p)));

    let simplices = [[0, 2, 1, 4], [1, 2, 4, 7]];
    let used = || corners[..8].to_vec();
    let abstractly =
        Domain::<3>::from_complex(used(), &ChainComplex::<Signed>::from_simplices(simplices).unwrap())
            .unwrap();
    let directly = Domain::<3>::from_simplices(used(), simplices).unwrap();
    assert!((1..=3).all(|p| directly.boundary(p) == abstractly.boundary(p)));
    assert!(matches!(directly.metric().star(0), Err(CalculusError::Dangling { degree: 0, cell: 3, .. })));

    for (cells, message) in [
        (vec![vec![0, 1, 8]], "cell 0: there is no vertex 8, as there are only 8"),
        (vec![vec![0, 1, 2], vec![2, 0, 1]], "2-cell 1 repeats another"),
        (vec![vec![0, 1, 2], vec![2, 3]], "2-cell 1 has not as many vertices as the first"),
        (vec![vec![0, 1, 1]], "2-cell 0 repeats a vertex"),
    ] {
        assert_eq!(Domain::<3>::from_simplices(used(), cells).unwrap_err().to_string(), message);
    }
}

#[cfg(feature = "formats")]
#[test]
fn a_gmsh_file_keeps_its_groups_and_a_domain_reads_back_as_written() {
    let mesh = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n4\n1 1 \"hot\"\n1 2 \"cold\"\n2 3 \"foam\"\n2 4 \"brick\"\n\
        $EndPhysicalNames\n$Nodes\n7\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 0 1 0\n5 1 1 0\n6 2 1 0\n7 9 9 0\n$EndNodes\n$Elements\n5\n\
        1 1 2 1 1 1 4\n2 1 2 2 2 3 6\n3 3 2 3 3 1 4 5 2\n4 2 2 4 4 2 3 6\n5 2 2 4 4 2 6 5\n$EndElements\n";
    let read =
        || cochain::io::Import::new().parse("wall.msh", mesh.as_bytes()).unwrap().into_domain::<2>().unwrap();
    for wall in [read(), read().subdivided(0.3).unwrap()] {
        let brick = wall.cells_named("brick").unwrap();
        let metric = wall
            .metric()
            .with_coefficients((0..wall.count(2)).map(|cell| 1.0 + 2.0 * brick.coefficient(cell)))
            .unwrap();
        let [hot, cold] = ["hot", "cold"].map(|name| wall.facets_named(name).unwrap());
        let u = metric.poisson().dirichlet_on(&hot, |_| 4.0).dirichlet_on(&cold, |_| 0.0).solve().unwrap();
        assert_near(&u, &wall.sample(|p| f64::max(4.0 - 3.0 * p.x, 2.0 - p.x)));
        assert_eq!(wall.facets_named("warm"), Err(CalculusError::NoSuchName("warm".to_owned())));

        let folder = tempfile::tempdir().unwrap();
        let export = cochain::io::Export::of_domain(&wall).cochain("u", &u).unwrap();
        ["x.json", "x.vtu", "x.svg", "x.html", "x.npz", "x.wkt"]
            .iter()
            .for_each(|name| export.write(folder.path().join(name)).unwrap());
        assert!(
            cochain::io::Export::of_domain(&wall.subdomain(&wall.border()).unwrap())
                .write(folder.path().join("x.wkt"))
                .is_err()
        );
        let again = cochain::io::read(folder.path().join("x.json")).unwrap().into_domain::<2>().unwrap();
        assert_eq!((again.vertices(), again.boundary(2)), (wall.vertices(), wall.boundary(2)));
    }
}

#[test]
fn whitney_forms_are_reproduced_and_concave_cells_are_told_from_their_bays() {
    let corners = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.1], [0.3, 1.0, 0.0], [0.2, 0.1, 3.0]];
    let tetrahedron = Domain::<3>::from_simplices(corners, [[0, 1, 2, 3]]).unwrap();
    let at = Point::from([0.5, 0.2, 0.4]);
    let whirl = |p: Point<f64, 3>| Vector3::new(1.0, 2.0, 3.0).cross(&p.coords).add_scalar(0.5);
    let found = tetrahedron.evaluate(&tetrahedron.circulation(whirl), [at]).unwrap();
    assert_abs_diff_eq!(found[0].as_deref().unwrap(), whirl(at).as_slice(), epsilon = 1e-12);
    let found = tetrahedron.evaluate(&tetrahedron.flux(|p| p.coords), [at]).unwrap();
    assert_abs_diff_eq!(found[0].as_deref().unwrap(), &[at.z, -at.y, at.x][..], epsilon = 1e-12);

    let ell = Domain::<2>::from_polygons(
        [[0.0, 0.0], [1.0, 0.0], [1.0, 3.0], [4.0, 3.0], [4.0, 4.0], [0.0, 4.0]],
        [[0, 1, 2, 3, 4, 5]],
    )
    .unwrap();
    let found = ell
        .evaluate(&ell.sample(|p| p.x - p.y), [[2.0, 2.5], [4.0, 4.0], [1.0, 1.0], [3.0, 3.5], [f64::NAN; 2]])
        .unwrap();
    let found =
        Vec::from_iter(found.iter().map(|value| value.as_ref().map(|value| (value[0] * 1e9).round() / 1e9)));
    assert_eq!(found, [None, Some(0.0), Some(0.0), Some(-0.5), None]);
}

#[test]
fn the_wedge_of_constant_forms_is_exact() {
    let domain = Domain::from(&jumble::<3>(3)).subdivided(f64::INFINITY).unwrap();
    let [a, b] = [Vector3::new(1.0, 2.0, -0.5), Vector3::new(0.3, -1.0, 2.0)];
    assert_near(
        &domain.wedge(&domain.circulation(|_| a), &domain.circulation(|_| b)).unwrap(),
        &domain.flux(|_| a.cross(&b)),
    );
    assert_near(
        &domain.wedge(&domain.flux(|_| a), &domain.circulation(|_| b)).unwrap(),
        &(domain.measure(3) * a.dot(&b)),
    );
}

fn obeys_leibniz<const D: usize>(seed: u64) {
    let domain = Domain::from(&jumble::<D>(seed)).subdivided(f64::INFINITY).unwrap();
    let d = |cochain: &Cochain<f64>| domain.coboundary_of(cochain).unwrap();
    let wedge = |a: &Cochain<f64>, b: &Cochain<f64>| domain.wedge(a, b).unwrap();
    for (p, q) in (0..D).flat_map(|p| (p..D - p).map(move |q| (p, q))) {
        let [a, b] = [arbitrary(&domain, p, seed), arbitrary(&domain, q, seed + 1)];
        assert_near(
            &d(&wedge(&a, &b)),
            &(wedge(&d(&a), &b) + wedge(&a, &d(&b)) * [1.0, -1.0][p % 2]).unwrap(),
        );
        assert_near(&wedge(&a, &b), &(wedge(&b, &a) * [1.0, -1.0][p * q % 2]));
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn the_wedge_obeys_the_rule_of_leibniz(seed in 0..1000u64) {
        obeys_leibniz::<2>(seed);
        obeys_leibniz::<3>(seed);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_voxels_can_be_subdivided_upright_or_turned(bits: u32, is_turned: bool) {
        let voxels = Shape::from_labels([3; 3], |[x, y, z]| ((bits | bits >> 5 | 1) >> (x + 3 * y + 9 * z) & 1 == 1).then_some(1)).unwrap();
        let merged = cochain::Options::new().merge_faces(true);
        let space = arrange_with([if is_turned { voxels.transformed(&turn()) } else { voxels }], &merged);
        let chosen = space.select(space.operands()[0]).unwrap();
        let fine = assert_subdivides(&space.domain(&chosen).unwrap(), f64::INFINITY);
        prop_assert_eq!(&fine.homology().betti()[..3], space.solid(&chosen).unwrap().betti().unwrap());
        let slope = SVector::from([1.0, 2.0, 3.0]);
        let linear = |p: Point<f64, 3>| slope.dot(&p.coords);
        assert_near(&fine.metric().poisson().dirichlet(|p| Some(linear(p))).solve().unwrap(), &fine.sample(linear));
    }
}
