//! The worked examples in the appendix of Paoluzzi et al., with the matrices and vectors printed there.
//! Those on gift wrapping and on maps are left out: the text does not give their data.

use cochain::{Chain, ChainComplex, Operator, Ring, Shape, Signed, Z2};

use crate::support::*;

const EDGES: [[i64; 8]; 6] = [
    [-1, -1, 0, 0, 0, 0, 0, 0],
    [1, 0, -1, -1, -1, 0, 0, 0],
    [0, 1, 1, 0, 0, -1, 0, 0],
    [0, 0, 0, 1, 0, 0, -1, 0],
    [0, 0, 0, 0, 1, 0, 1, -1],
    [0, 0, 0, 0, 0, 1, 0, 1],
];
const FACES: [[i64; 3]; 8] =
    [[1, 0, 0], [-1, 0, 0], [1, 0, -1], [0, 1, 0], [0, -1, 1], [0, 0, -1], [0, 1, 0], [0, 0, 1]];

fn matrix<R: Ring, const N: usize>(rows: &[[i64; N]]) -> Operator<R> {
    let mut matrix = Operator::zero((rows.len(), N));
    for (i, j) in (0..rows.len()).flat_map(|i| (0..N).map(move |j| (i, j))).filter(|&(i, j)| rows[i][j] != 0)
    {
        matrix.insert(i, j, R::from_integer(rows[i][j]));
    }
    matrix.into_csc()
}

fn three_faces<R: Ring>() -> ChainComplex<R> {
    ChainComplex::from_boundaries([matrix(&EDGES), matrix(&FACES)]).unwrap()
}

fn vector<R: Ring>(complex: &ChainComplex<R>, p: usize, coordinates: &[i64]) -> Chain<R> {
    assert_eq!(coordinates.len(), complex.count(p));
    complex.chain(p, coordinates.iter().map(|&n| R::from_integer(n)).enumerate()).unwrap()
}

/// A sum of cells, counted from 1 as the paper does, and negative where they are reversed.
fn sum<R: Ring>(complex: &ChainComplex<R>, p: usize, cells: &[i64]) -> Chain<R> {
    complex
        .chain(p, cells.iter().map(|n| (n.unsigned_abs() as usize - 1, R::from_integer(n.signum()))))
        .unwrap()
}

fn lists(cells: &[&[usize]]) -> Vec<Vec<usize>> {
    cells.iter().map(|cell| cell.iter().map(|vertex| vertex - 1).collect()).collect()
}

#[test]
fn chains_and_orientation_have_the_printed_coordinates() {
    let (plain, oriented) = (three_faces::<Z2>(), three_faces::<Signed>());
    assert_eq!(sum(&plain, 0, &[1, 2, 3, 5]), vector(&plain, 0, &[1, 1, 1, 0, 1, 0]));
    assert_eq!(sum(&plain, 1, &[2, 3, 5]), vector(&plain, 1, &[0, 1, 1, 0, 1, 0, 0, 0]));
    assert_eq!(sum(&plain, 2, &[1, 3]), vector(&plain, 2, &[1, 0, 1]));
    assert_eq!(sum(&oriented, 1, &[2, -3, 5]), vector(&oriented, 1, &[0, 1, -1, 0, 1, 0, 0, 0]));
}

#[test]
fn the_boundary_of_the_path_is_its_ends() {
    let (plain, oriented) = (three_faces::<Z2>(), three_faces::<Signed>());
    assert_eq!(
        plain.boundary_of(&sum(&plain, 1, &[2, 3, 5])).unwrap(),
        vector(&plain, 0, &[1, 0, 0, 0, 1, 0])
    );
    assert_eq!(
        oriented.boundary_of(&sum(&oriented, 1, &[2, -3, 5])).unwrap(),
        vector(&oriented, 0, &[-1, 0, 0, 0, 1, 0])
    );
}

#[test]
fn vertex_lists_give_the_printed_boundary_matrices() {
    let edges = lists(&[&[1, 2], &[1, 3], &[2, 3], &[2, 4], &[2, 5], &[3, 6], &[4, 5], &[5, 6]]);
    let cells = [edges, lists(&[&[1, 2, 3], &[2, 4, 5], &[2, 3, 5, 6]])];
    let (plain, oriented) = (
        ChainComplex::<Z2>::from_lar(6, &cells).unwrap(),
        ChainComplex::<Signed>::from_lar(6, &cells).unwrap(),
    );
    assert_eq!(
        [plain.boundary(1), plain.boundary(2)],
        [&matrix(&EDGES.map(|row| row.map(i64::abs))), &matrix(&FACES.map(|row| row.map(i64::abs)))]
    );
    assert_eq!([oriented.boundary(1), oriented.boundary(2)], [&matrix(&EDGES), &matrix(&FACES)]);
}

#[test]
fn the_coboundary_of_an_edge_is_the_faces_beside_it_and_is_dual_to_the_boundary() {
    let complex = three_faces::<f64>();
    let phi = complex.cochain(1, [0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0]).unwrap();
    let delta = complex.coboundary_of(&phi).unwrap();
    assert_eq!(delta.values(), [0.0, -1.0, 1.0]);
    let faces = vector(&complex, 2, &[2, 5, -3]);
    assert_eq!([delta.on(&faces), phi.on(&complex.boundary_of(&faces).unwrap())], [Ok(-8.0), Ok(-8.0)]);
    assert!((0..2).all(|p| complex.coboundary(p).transpose_view().to_csc() == *complex.boundary(p + 1)));
}

#[test]
fn the_cell_with_a_hole_has_both_outlines() {
    let edges = lists(&[&[1, 5], &[1, 7], &[2, 5], &[2, 7], &[3, 6], &[3, 8], &[4, 6], &[4, 8]]);
    let complex =
        ChainComplex::<Z2>::from_lar(8, &[edges.clone(), lists(&[&[1, 2, 3, 4, 5, 6, 7, 8], &[3, 4, 6, 8]])])
            .unwrap();
    assert_eq!(
        *complex.boundary(2),
        matrix(&[[1, 0], [1, 0], [1, 0], [1, 0], [1, 1], [1, 1], [1, 1], [1, 1]])
    );
    assert_eq!(
        complex.boundary_of(&vector(&complex, 2, &[1, 1])).unwrap(),
        vector(&complex, 1, &[1, 1, 1, 1, 0, 0, 0, 0])
    );
    let second_characteristic = [[1, 0], [1, 0], [1, 1], [1, 1], [1, 0], [1, 1], [1, 0], [1, 1]];
    assert_eq!(complex.incidence(2, 0).map(|&n| f64::from(n)), matrix(&second_characteristic));

    let vertices =
        [[0.0, 0.0], [3.0, 3.0], [1.0, 2.0], [2.0, 1.0], [3.0, 0.0], [1.0, 1.0], [0.0, 3.0], [2.0, 2.0]];
    assert_measures(&arrange([Shape::new(vertices, edges).unwrap()]), &[1.0, 8.0]);
}
