//! Inner products, Laplacians, Poisson problems and the Hodge decomposition.

use std::f64::consts::PI;

use cochain::nalgebra::{DMatrix, Point, SMatrix, SVector, Translation, Vector2};
use cochain::{Arrangement, CalculusError, Operator, Options, Shape};

use crate::support::*;

fn dense(matrix: &Operator<f64>) -> DMatrix<f64> {
    DMatrix::from_fn(matrix.rows(), matrix.cols(), |i, j| matrix.get(i, j).copied().unwrap_or(0.0))
}

fn nullity(matrix: &Operator<f64>) -> usize {
    let eigenvalues = dense(matrix).symmetric_eigenvalues();
    assert!(eigenvalues.min() > -1e-11);
    eigenvalues.iter().filter(|&&value| value < 1e-11).count()
}

#[test]
fn stars_are_symmetric_positive_definite_and_exact_for_constant_forms() {
    fn check<const D: usize>(space: &Arrangement<D, f64>) {
        let coefficients = || (0..space.count(D)).map(|cell| 1.0 + (cell % 3) as f64);
        let metric = space.metric().with_coefficients(coefficients()).unwrap();
        let weight: f64 = coefficients().zip(space.measures()).map(|(k, volume)| k * volume).sum();
        for p in 0..=D {
            let star = metric.star(p).unwrap();
            assert_eq!(star, star.transpose_view().to_csc());
            assert!(star.rows() > 150 || dense(&star).cholesky().is_some());
            let first = space.integrate_form(p, |_, axes| 2.0 * f64::from(axes.iter().copied().eq(0..p)));
            let all = space.integrate_form(p, |_, _| 3.0);
            approx::assert_relative_eq!(
                metric.inner(&first, &all).unwrap(),
                6.0 * weight,
                max_relative = 1e-10
            );
        }
    }
    on_jumbles!(check);
}

#[test]
fn a_linear_solution_is_reproduced_on_concave_and_holed_cells() {
    fn check<const D: usize>(space: &Arrangement<D, f64>) {
        let slope = SVector::<f64, D>::from_fn(|axis, _| 1.5 - axis as f64);
        let exact = |p: Point<f64, D>| 2.0 + slope.dot(&p.coords);
        let metric = space.metric().with_coefficients(vec![4.0; space.count(D)]).unwrap();
        let inflow = |_, normal: SVector<f64, D>| 4.0 * slope.dot(&normal);
        for problem in [
            metric.poisson().dirichlet(|p| Some(exact(p))),
            metric.poisson().dirichlet(|p| (p[0] < 0.0).then(|| exact(p))).neumann(inflow),
            metric.poisson().fix(3, exact(space.vertices()[3].into())).neumann(inflow),
        ] {
            assert!(largest((problem.solve().unwrap() - space.sample(exact)).unwrap().values()) < 1e-9);
        }
    }
    on_jumbles!(check);
}

/// The error of a smooth solution on a grid of `n` to the side, with a box in each cube if `is_holed`.
fn error_on_grid<const D: usize>(n: usize, is_holed: bool) -> f64 {
    let grid = Shape::grid([n; D]).unwrap();
    let corners = grid.vertices().iter().filter(|at| is_holed && at.iter().all(|&x| x < n as f64));
    let holes: Vec<_> =
        corners.map(|&at| Shape::cuboid([0.2; D], [0.6; D]).transformed(&Translation::from(at))).collect();
    let shrink = SMatrix::<f64, D, D>::identity() / n as f64;
    let space =
        arrange([grid].into_iter().chain(holes).map(|shape| shape.transformed(&shrink))).over::<f64>();
    let exact = |p: Point<f64, D>| p.iter().map(|x| (PI * x).sin()).product::<f64>() + p[0] * p[1];
    let source = |p: Point<f64, D>| D as f64 * PI * PI * (exact(p) - p[0] * p[1]);
    let inflow = |p: Point<f64, D>, _| p[1] - PI * p.iter().skip(1).map(|x| (PI * x).sin()).product::<f64>();
    let is_free = |p: &Point<f64, D>| p[0] == 1.0 && p.iter().skip(1).all(|&x| 0.0 < x && x < 1.0);
    let inflow =
        |p: Point<f64, D>, normal: SVector<f64, D>| if normal[0] > 0.5 { inflow(p, normal) } else { 0.0 };
    let metric = space.metric();
    let found = metric
        .poisson()
        .source(source)
        .neumann(inflow)
        .dirichlet(|p| (!is_free(&p)).then(|| exact(p)))
        .solve()
        .unwrap();
    largest((found - space.sample(exact)).unwrap().values())
}

#[test]
fn a_smooth_solution_converges_at_second_order() {
    for [coarse, fine] in [
        [8, 16].map(|n| error_on_grid::<2>(n, false)),
        [8, 16].map(|n| error_on_grid::<2>(n, true)),
        [4, 8].map(|n| error_on_grid::<3>(n, false)),
    ] {
        assert!(fine < 0.1 && (coarse / fine).log2() > 1.8, "{coarse} and then {fine}");
    }
}

/// Four trapezoids round a square hole, which is a cell too, and inside that a cell with a hole.
fn rooms() -> Arrangement<2, f64> {
    let struts = [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]]
        .map(|[x, y]| vec![[2.0 * x, 2.0 * y], [3.0 * x, 3.0 * y]]);
    arrange([1.0, 2.0, 3.0].map(|r| Shape::cuboid([-r; 2], [r; 2])).into_iter().chain([soup(&struts)])).over()
}

/// A solid ring as one cell: its top and bottom are faces with holes.
fn ring() -> Arrangement<3, f64> {
    let square = |r: f64| [[-r, -r], [r, -r], [r, r], [-r, r]];
    arrange([prism(&[&square(2.0), &square(1.0)])]).over()
}

/// A solid ring of four convex cells.
fn ring_of_four() -> Arrangement<3, f64> {
    let corner = |i: usize, r: f64| [[-r, -r], [r, -r], [r, r], [-r, r]][i % 4];
    arrange(
        (0..4).map(|i| prism(&[&[corner(i, 2.0), corner(i + 1, 2.0), corner(i + 1, 1.0), corner(i, 1.0)]])),
    )
    .over()
}

#[test]
#[expect(deprecated, reason = "it must keep working")]
fn the_kernel_of_a_laplacian_is_the_constants_or_the_harmonic_cochains() {
    assert_eq!([0, 1, 2].map(|p| nullity(&rooms().metric().laplacian(p).unwrap())), [1, 0, 0]);
    assert_eq!([0, 1, 2, 3].map(|p| nullity(&ring_of_four().metric().laplacian(p).unwrap())), [1, 1, 0, 0]);
    assert_eq!(ring().homology().betti(), [2, 1, 0, 0]);
    assert_eq!([0, 1, 2, 3].map(|p| nullity(&ring().metric().laplacian(p).unwrap())), [1, 1, 0, 0]);
}

#[test]
fn the_parts_of_a_cochain_are_orthogonal_and_add_up() {
    fn check<const D: usize>(space: &Arrangement<D, f64>) {
        let (metric, betti) = (space.metric(), space.homology().betti());
        for (p, betti) in betti.into_iter().enumerate() {
            let whole = space.cochain(p, (0..space.count(p)).map(|i| (i as f64).sin() + 0.5)).unwrap();
            let parts = metric.decompose(&whole).unwrap();
            let [exact, coexact, harmonic] = [parts.exact(), parts.coexact(), parts.harmonic()];
            assert!(
                largest((&(&(exact + coexact).unwrap() + harmonic).unwrap() - &whole).unwrap().values())
                    < 1e-12
            );
            let (star, size) = (metric.star(p).unwrap(), metric.inner(&whole, &whole).unwrap());
            for (a, b) in [(exact, coexact), (exact, harmonic), (coexact, harmonic)] {
                let inner: f64 =
                    star.iter().map(|(x, (i, j))| a.values()[i as usize] * x * b.values()[j as usize]).sum();
                assert!(inner.abs() < 1e-9 * size);
            }
            assert!(largest(space.coboundary_of(harmonic).unwrap().values()) < 1e-9);
            assert_eq!(largest(harmonic.values()) > 1e-6, betti > 0);
            match parts.potential() {
                Some(potential) => assert!(
                    largest((&space.coboundary_of(potential).unwrap() - exact).unwrap().values()) < 1e-12
                ),
                None => assert!(p == 0 && exact.is_zero()),
            }
        }
    }
    check(&jumble::<2>(1));
    check(&jumble::<3>(1));
    check(&ring_of_four());
    check(&ring());
}

#[test]
fn hopeless_problems_get_clear_errors() {
    let apart = arrange([Shape::cuboid([0.0; 2], [1.0; 2]), Shape::cuboid([2.0; 2], [3.0; 2])]).over::<f64>();
    let metric = apart.metric();
    assert_eq!(metric.poisson().fix(0, 1.0).solve(), Err(CalculusError::Singular(4)));
    let fixed = || metric.poisson().dirichlet(|_| Some(0.0));
    for problem in
        [fixed().source(|_| f64::NAN), fixed().neumann(|_, _| f64::INFINITY), fixed().fix(1, f64::NAN)]
    {
        assert!(matches!(problem.solve(), Err(CalculusError::NotFinite { .. })));
    }
    assert!(matches!(fixed().fix(8, 0.0).solve(), Err(CalculusError::Algebra(_))));
    assert_eq!(apart.metric().with_coefficients([1.0, 0.0]).unwrap_err(), CalculusError::Coefficient(1));

    let sliver = Shape::simplex([[0.1, 0.1], [0.9, 0.7], [0.5, 0.4 + 1e-16]]);
    let sliver = arrange_with([sliver], &Options::new().tolerance(0.0)).over::<f64>();
    assert!((0..=2).all(|p| sliver.metric().star(p).is_ok()));
    let sliver = cochain::Domain::<2>::from_complex(sliver.vertices().to_vec(), &sliver).unwrap();
    assert_eq!(sliver.metric().star(1), Err(CalculusError::DegenerateCell(0)));
    assert_eq!(
        sliver.vectors_from_flux(&sliver.flux(|_| Vector2::x())),
        Err(CalculusError::DegenerateCell(0))
    );

    let tail = [Shape::cuboid([0.0; 2], [1.0; 2]), soup(&[vec![[1.0, 1.0], [2.0, 2.0]]])];
    let tail = arrange_with(tail, &Options::new().keep_dangling(true)).over::<f64>();
    assert!(matches!(tail.metric().star(0), Err(CalculusError::Dangling { degree: 0, cell: 4, .. })));

    let on_circle = |i: usize| <[f64; 2]>::from((2.0 * PI * (i % 3000) as f64 / 3000.0).sin_cos());
    let disc = arrange([soup(&Vec::from_iter((0..3000).map(|i| vec![on_circle(i), on_circle(i + 1)])))])
        .over::<f64>();
    assert!(matches!(
        disc.metric().stiffness(0),
        Err(CalculusError::CellTooLarge { cell: 0, count: 3000, .. })
    ));
}
