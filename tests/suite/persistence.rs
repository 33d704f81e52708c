//! Persistence, against the homology of each sublevel set.

use cochain::dashu_ratio::RBig;
use cochain::*;
use proptest::prelude::*;

use crate::homology::{glued_square, projective_plane};
use crate::support::*;

/// The cells whose vertices are all at or below a level, as a chain of each degree.
fn sublevel<R: Ring>(complex: &ChainComplex<R>, values: &[f64], level: f64) -> Vec<Chain<R>> {
    let chain = |p: usize| {
        let corners = complex.incidence(p, 0);
        let is_in = |cell: &usize| {
            corners.outer_view(*cell).unwrap().indices().iter().all(|&it| values[it as usize] <= level)
        };
        complex.chain(p, (0..complex.count(p)).filter(is_in).map(|cell| (cell, R::one()))).unwrap()
    };
    (0..=complex.dimension()).map(chain).collect()
}

/// The rank of the boundaries of some cells, with some more columns.
fn rank<R: Euclidean>(complex: &ChainComplex<R>, cells: Option<&Chain<R>>, more: &[Chain<R>]) -> usize {
    let one = |(cell, _)| {
        complex.boundary_of(&complex.chain(cells.unwrap().degree(), [(cell, R::one())]).unwrap()).unwrap()
    };
    let columns =
        Vec::from_iter(cells.into_iter().flat_map(Chain::terms).map(one).chain(more.iter().cloned()));
    let Some(first) = columns.first() else { return 0 };
    let mut matrix = Operator::empty(sprs::CSC, first.as_vector().dim());
    for column in &columns {
        matrix = matrix.append_outer_csvec(column.as_vector().view());
    }
    columns.len() - ChainComplex::from_boundaries([matrix]).unwrap().homology().betti()[1]
}

/// At each level, the cycles of the bars that live are a basis of the homology, and those that have died bound.
fn assert_bars<R: Euclidean>(complex: &ChainComplex<R>, seed: u64) {
    let mut next = uniform(seed);
    let values = Vec::from_iter((0..complex.count(0)).map(|_| (5.0 * next()).floor()));
    let persistence = complex.persistence(&values).unwrap();
    for level in (-5..5).map(f64::from).filter(|level| values.contains(level)) {
        let cells = sublevel(complex, &values, level);
        for p in 0..=complex.dimension() {
            let born = persistence.bars(p).iter().filter(|bar| bar.birth() <= level);
            let [dead, living] = [true, false].map(|is_dead| {
                Vec::from_iter(
                    born.clone()
                        .filter(|bar| (bar.death() <= level) == is_dead)
                        .map(|bar| persistence.cycle(bar).unwrap()),
                )
            });
            for cycle in dead.iter().chain(&living) {
                assert!(p == 0 || complex.boundary_of(cycle).unwrap().is_zero());
                assert!(cycle.terms().all(|(cell, _)| cells[p].coefficient(cell) == R::one()));
            }
            let boundaries = rank(complex, cells.get(p + 1), &[]);
            let cycles = cells[p].terms().count() - rank(complex, cells.get(p).filter(|_| p > 0), &[]);
            assert_eq!(living.len(), cycles - boundaries);
            assert_eq!(
                [&dead, &living].map(|more| rank(complex, cells.get(p + 1), more)),
                [boundaries, cycles]
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn the_cycles_of_the_living_bars_are_a_basis_of_homology(
        simplices in prop::collection::vec(prop::sample::subsequence(Vec::from_iter(0..9usize), 2..6), 1..20),
        seed: u64,
    ) {
        assert_bars(&ChainComplex::<Zn<5>>::from_simplices(simplices).unwrap(), seed);
        assert_bars(&ChainComplex::<RBig>::from_simplices(glued_square(4, true)).unwrap(), seed);
        assert_bars(&ChainComplex::<Z2>::from_simplices(projective_plane()).unwrap(), seed);
    }
}

#[test]
fn cubes_have_their_bars_in_every_degree() {
    let cubes = arrange([Shape::grid([3, 3, 3]).unwrap()]).over::<Signed>();
    (0..4).for_each(|seed| assert_bars(&cubes, seed));
}

#[test]
fn values_that_make_no_filtration_are_named() {
    let edge = ChainComplex::<Z2>::from_simplices([[0, 1]]).unwrap();
    assert!(matches!(
        edge.persistence([0.0, f64::NAN]),
        Err(AlgebraError::NotANumber { degree: 0, cell: 1, .. })
    ));
    assert!(matches!(edge.persistence([0.0]), Err(AlgebraError::WrongLength { .. })));
    let early = edge.persistence_of_cells(&[vec![0.0, 2.0], vec![1.0]]);
    assert!(matches!(early, Err(AlgebraError::BeforeItsWall { degree: 1, cell: 0, wall: 1, .. })));
    let late = edge.persistence_of_cells(&[vec![f64::NEG_INFINITY, 2.0], vec![3.0]]).unwrap();
    assert_eq!(Vec::from_iter(late.bars(0).iter().map(Bar::length)), [f64::INFINITY, 1.0]);
    assert!(edge.persistence([0.0, 1.0]).unwrap().cycle(&late.bars(0)[0]).is_err());

    let circle = edge.quotient(&[Gluing::new([(1, 0)])]).unwrap();
    assert!(matches!(circle.persistence([0.0]), Err(AlgebraError::BadCell { degree: 1, .. })));
    let plane = ChainComplex::<Z>::from_simplices(projective_plane()).unwrap();
    assert!(matches!(plane.persistence([0.0; 6]), Err(AlgebraError::NotAField { degree: 2, .. })));
}

#[test]
fn a_diagram_has_a_point_for_each_bar_at_any_scale() {
    let path = ChainComplex::<f64>::from_simplices([[0, 1], [1, 2]]).unwrap();
    for scale in [1e-300, 1.0, 8e307] {
        let picture = path.persistence([-2.0 * scale, 2.0 * scale, scale]).unwrap().to_svg();
        assert!(
            picture.matches("<circle").count() == 2 && picture.contains(">0<") && !picture.contains("NaN")
        );
    }
}
