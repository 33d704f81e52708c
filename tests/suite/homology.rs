//! Homology, on surfaces whose answers differ by ring.

use cochain::{Chain, ChainComplex, Operator, Shape, Signed, Z, Z2, sprs};
use proptest::prelude::*;

use crate::support::*;

/// A square of `n` by `n` split into triangles, with opposite sides glued; one pair with a twist, if asked.
pub fn glued_square(n: usize, twist: bool) -> Vec<[usize; 3]> {
    let vertex = |i: usize, j: usize| i % n * n + if twist && i == n { (n - j % n) % n } else { j % n };
    let square = |(i, j)| {
        [
            [vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1)],
            [vertex(i, j), vertex(i, j + 1), vertex(i + 1, j + 1)],
        ]
    };
    (0..n * n).map(|k| (k / n, k % n)).flat_map(square).collect()
}

const SPHERE: [[usize; 3]; 4] = [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]];

/// Five triangles round a vertex, and a Möbius strip round them.
pub fn projective_plane() -> Vec<[usize; 3]> {
    (0..5).flat_map(|i| [[5, i, (i + 1) % 5], [i, (i + 1) % 5, (i + 3) % 5]]).collect()
}

/// The complex with one more cell for each of some `p`-cycles to bound.
fn filled(complex: &ChainComplex<Z>, p: usize, cycles: &[Chain<Z>]) -> ChainComplex<Z> {
    let mut boundaries: Vec<_> = (1..=p + 1).map(|q| complex.boundary(q).clone()).collect();
    for cycle in cycles {
        boundaries[p] = sprs::hstack(&[boundaries[p].view(), cycle.as_vector().col_view().to_owned().view()]);
    }
    ChainComplex::from_boundaries(boundaries).unwrap()
}

/// The cycles generate the homology just if filling them in leaves none.
fn assert_cycles_generate(complex: &ChainComplex<Z>) {
    let homology = complex.homology();
    for p in 0..=complex.dimension() {
        let (free, twisted) = (homology.cycles(p), homology.torsion_cycles(p));
        assert_eq!((free.len(), twisted.len()), (homology.betti()[p], homology.torsion(p).len()));
        let rest = filled(complex, p, &[free, twisted.clone()].concat()).homology();
        assert_eq!((rest.betti()[p], rest.torsion(p)), (0, vec![]));
        let multiples: Vec<_> =
            twisted.iter().zip(homology.torsion(p)).map(|(cycle, order)| cycle * order).collect();
        let same = filled(complex, p, &multiples).homology();
        assert_eq!((same.betti()[p], same.torsion(p)), (homology.betti()[p], homology.torsion(p)));
    }
}

#[test]
fn closed_surfaces_have_their_homology_in_each_ring() {
    for (triangles, over_z, over_z2, torsion) in [
        (SPHERE.to_vec(), [1, 0, 1], [1, 0, 1], vec![]),
        (glued_square(4, false), [1, 2, 1], [1, 2, 1], vec![]),
        (glued_square(4, true), [1, 1, 0], [1, 2, 1], vec![Z::from(2)]),
        (projective_plane(), [1, 0, 0], [1, 1, 1], vec![Z::from(2)]),
    ] {
        let surface = ChainComplex::<Z>::from_simplices(triangles).unwrap();
        let homology = surface.homology();
        assert_eq!(
            (homology.betti(), [0, 1, 2].map(|p| homology.torsion(p))),
            (over_z.to_vec(), [vec![], torsion, vec![]])
        );
        assert_eq!(surface.over::<Z2>().unwrap().homology().betti(), over_z2);
        assert_eq!(surface.over::<Signed>().unwrap().homology().betti(), over_z);
        let real = surface.over::<f64>().unwrap();
        assert_eq!((real.homology().betti(), real.homology().torsion(1)), (over_z.to_vec(), vec![]));
        assert!(
            real.homology()
                .cycles(1)
                .iter()
                .all(|cycle| !cycle.is_zero() && real.boundary_of(cycle).unwrap().is_zero())
        );
        assert_cycles_generate(&surface);
    }
}

fn presented_by(rows: &[Vec<i64>]) -> ChainComplex<Z> {
    let mut relations = Operator::zero((rows.len(), rows[0].len()));
    for (i, row) in rows.iter().enumerate() {
        row.iter().enumerate().for_each(|(j, &n)| relations.insert(i, j, Z::from(n)));
    }
    ChainComplex::from_boundaries([Operator::zero((1, rows.len())), relations]).unwrap()
}

#[test]
fn torsion_comes_as_invariant_factors() {
    let complex = presented_by(&[vec![4, 0, 0], vec![0, 6, 0], vec![0, 0, -9]]);
    assert_eq!(complex.homology().torsion(1), [6, 36].map(Z::from));
    assert_eq!(complex.over::<Signed>().unwrap().homology().betti(), [1, 2, 2]);
}

#[test]
fn no_rounding_decides_a_rank_over_the_reals() {
    let nearly_singular =
        Operator::new_csc((2, 2), vec![0, 2, 4], vec![0, 1, 0, 1], vec![3.0, 1.0, 1.0, 1.0 / 3.0]);
    assert_eq!(ChainComplex::from_boundaries([nearly_singular]).unwrap().homology().betti(), [0, 0]);
}

#[test]
fn a_hole_in_a_cell_counts_in_the_homology_of_the_complex() {
    let plane = arrange([Shape::cuboid([0.0; 2], [3.0; 2]), Shape::cuboid([1.0; 2], [2.0; 2])]);
    assert_eq!(plane.homology().betti(), [2, 0, 0]);
}

#[test]
fn a_large_klein_bottle_reduces() {
    let surface = ChainComplex::<Z>::from_simplices(glued_square(130, true)).unwrap();
    assert!(surface.counts().iter().sum::<usize>() > 100_000);
    let homology = surface.homology();
    assert_eq!((homology.betti(), homology.torsion(1)), (vec![1, 1, 0], vec![Z::from(2)]));
    assert!(surface.boundary_of(&homology.torsion_cycles(1)[0]).unwrap().is_zero());
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_torsion_of_a_presentation_multiplies_to_its_determinant(rows in prop::collection::vec(prop::collection::vec(-6..7i64, 3), 3)) {
        let complex = presented_by(&rows);
        assert_cycles_generate(&complex);
        let determinant = cochain::nalgebra::Matrix3::from_fn(|i, j| rows[i][j] as f64).determinant().abs().round();
        let homology = complex.homology();
        let product: f64 = homology.torsion(1).iter().map(Z::to_f64).product();
        prop_assert_eq!(if homology.betti()[1] == 0 { product } else { 0.0 }, determinant);
    }

    #[test]
    fn cycles_generate_the_homology_of_any_simplices(simplices in prop::collection::vec(prop::sample::subsequence(Vec::from_iter(0..8usize), 2..5), 1..25)) {
        assert_cycles_generate(&ChainComplex::from_simplices(simplices).unwrap());
    }
}
