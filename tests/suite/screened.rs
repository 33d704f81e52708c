//! Screened operators, facets that conduct, metric tensors and transfers. `tests/python/test_solvers.py` has them at
//! sizes that need an optimised build.

use approx::assert_relative_eq;
use cochain::nalgebra::{DVector, SMatrix, Vector2, Vector3};
use cochain::{Arrangement, CalculusError, Cochain, Domain, Model, Operator, Shape};

use crate::support::*;

fn grid<const D: usize>(across: usize) -> Domain<D> {
    Domain::from(&Arrangement::<D, f64>::new(&Model::from_iter([Shape::grid([across; D]).unwrap()])).unwrap())
}

fn noise<const D: usize>(domain: &Domain<D>, p: usize) -> Cochain<f64> {
    domain.cochain(p, std::iter::repeat_with(uniform(7)).take(domain.count(p))).unwrap()
}

fn times(matrix: &Operator<f64>, cochain: &Cochain<f64>) -> DVector<f64> {
    let mut product = DVector::zeros(matrix.rows());
    matrix.iter().for_each(|(entry, (i, j))| product[i as usize] += entry * cochain.values()[j as usize]);
    product
}

#[test]
fn a_screened_problem_is_solved_in_every_degree() {
    fn check<const D: usize>(domain: &Domain<D>, degrees: impl Iterator<Item = usize>) {
        let metric = domain.metric();
        let mass = domain.metric().with_coefficients(vec![3.0; domain.count(D)]).unwrap();
        for p in degrees {
            let source = noise(domain, p);
            let u = metric.screened(p, &mass).solver().unwrap().solve(&source).unwrap();
            let left = times(&metric.stiffness(p).unwrap(), &u) + times(&mass.star(p).unwrap(), &u);
            assert!((left - times(&metric.star(p).unwrap(), &source)).amax() < 1e-12);
        }
    }
    check(&grid::<2>(3), 0..=2);
    check(&grid::<4>(2), 0..=4);
    // So many edges are left to multigrid.
    check(&grid::<3>(14), 1..2);
}

#[test]
fn without_a_mass_a_source_with_a_divergence_has_no_solution() {
    let block = grid::<3>(3);
    let (problem, current) = (block.metric().screened(1, None), block.circulation(|_| Vector3::x()));
    assert!(matches!(problem.solver().unwrap().solve(&current), Err(CalculusError::NoSolution { .. })));
    assert!(largest(problem.least_squares().solver().unwrap().solve(&current).unwrap().values()) < 1e-12);
}

#[test]
fn a_foil_conducts_beside_its_cells() {
    let block = grid::<3>(3);
    let [foil, inlet, outlet] =
        [(1, 0.0), (0, 0.0), (0, 3.0)].map(|(axis, at)| block.facets_where(|p| p[axis] == at));
    let metric = block.metric().with_facets(&foil, 5.0).unwrap();
    let problem = metric.poisson().dirichlet_on(&inlet, |_| 3.0).dirichlet_on(&outlet, |_| 0.0);
    let u = problem.solve().unwrap();
    assert_relative_eq!(problem.flux(&u, &outlet).unwrap(), 9.0 + 5.0 * 3.0, max_relative = 1e-12);
    assert!(problem.flux(&u, &block.border()).unwrap().abs() < 1e-12);
}

#[test]
fn a_metric_tensor_tells_apart_the_planes_of_four_dimensions() {
    let (cube, lengths) = (grid::<4>(1), [1.0, 2.0, 3.0, 5.0]);
    let tensor = SMatrix::from_diagonal(&lengths.map(|length| length * length).into());
    let metric = cube.metric().with_riemannian([tensor]).unwrap();
    for [a, b] in [[0, 1], [0, 3], [2, 3]] {
        let form = cube.integrate_form(2, |_, axes| f64::from(axes.iter().eq(&[a, b])));
        let expected = 30.0 / (tensor[(a, a)] * tensor[(b, b)]);
        assert_relative_eq!(metric.inner(&form, &form).unwrap(), expected, max_relative = 1e-12);
    }
}

#[test]
fn a_transfer_shares_out_each_cell_on_a_line_too() {
    let line = |stop: f64| {
        let model = Model::from_iter([stop, 1.0].map(|end| Shape::cuboid([0.0; 2], [end, 1.0])));
        Domain::from(&Arrangement::<2, f64>::new(&model).unwrap()).section::<1>(Vector2::y(), 0.5).unwrap()
    };
    let (a, b) = (line(0.5), line(0.125));
    let lengths = times(&a.transfer(1, &b).unwrap(), &a.measure(1));
    assert_relative_eq!(lengths.as_slice(), b.measure(1).values(), max_relative = 1e-12);
    let places = times(&a.transfer(0, &b).unwrap(), &a.sample(|p| p[0]));
    assert_relative_eq!(places.as_slice(), b.sample(|p| p[0]).values(), epsilon = 1e-12);
}
