//! Complexes without geometry, subcomplexes, and incidence.

use cochain::{AlgebraError, Arrangement, ChainComplex, Operator, Shape, Signed, Z, Z2};

use crate::support::*;

fn columns<T>(matrix: &Operator<T>) -> Vec<Vec<usize>> {
    matrix.outer_iterator().map(|column| column.iter().map(|(row, _)| row).collect()).collect()
}

#[test]
fn vertex_lists_rebuild_an_arrangement_with_concave_and_holed_cells() {
    fn assert_rebuilt<const D: usize>(space: &Arrangement<D, f64>) {
        let lists: Vec<_> = (1..=D).map(|p| columns(&space.incidence(p, 0))).collect();
        for top in 2..=D {
            match ChainComplex::<Z2>::from_lar(space.count(0), &lists[..top]) {
                Ok(rebuilt) => assert_eq!(columns(rebuilt.boundary(top)), columns(space.boundary(top))),
                // Faces never are ambiguous here, and volumes only where one has all the vertices of another.
                Err(AlgebraError::BadCell { degree: degree @ 3.., cell, .. }) => {
                    let cells = &lists[degree - 1];
                    assert!(
                        cells.iter().filter(|other| other.iter().all(|v| cells[cell].contains(v))).count()
                            > 1
                    );
                }
                Err(error) => panic!("{error}"),
            }
        }
    }
    on_jumbles!(assert_rebuilt);
}

#[test]
fn an_edge_across_a_notch_is_no_wall_of_the_notched_face() {
    let edges = [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0], [2, 4]].map(Vec::from).to_vec();
    let rebuilt = ChainComplex::<Z>::from_lar(5, &[edges, vec![vec![0, 2, 1, 4, 3], vec![2, 3, 4]]]).unwrap();
    assert_eq!(columns(rebuilt.boundary(2)), [vec![0, 1, 2, 3, 4], vec![2, 3, 5]]);
    let both = rebuilt.chain(2, [0, 1].map(|cell| (cell, Z::from(1)))).unwrap();
    assert!(rebuilt.boundary_of(&both).unwrap().terms().map(|(edge, _)| edge).eq([0, 1, 4, 5]));
}

#[test]
fn a_volume_in_a_notch_is_refused_unless_its_neighbours_settle_which_side_it_is_on() {
    let notched = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [2.0, 1.0], [0.0, 4.0]];
    let rebuild = |space: &Space<3>| {
        let lists: Vec<_> = (1..=3).map(|p| columns(&space.incidence(p, 0))).collect();
        ChainComplex::<Z2>::from_lar(space.count(0), &lists)
    };
    let shapes =
        [prism(&[&notched]), prism(&[&notched[2..]]), prism(&[&[notched[2], [2.0, 6.0], notched[4]]])];
    assert!(matches!(
        rebuild(&arrange(shapes[..2].to_vec())),
        Err(AlgebraError::BadCell { degree: 3, cell: 0, .. })
    ));
    let covered = arrange(shapes);
    assert_eq!(columns(rebuild(&covered).unwrap().boundary(3)), columns(covered.boundary(3)));
}

#[test]
fn what_is_no_complex_is_refused_by_cell() {
    let message = |complex: Result<ChainComplex<f64>, AlgebraError>| complex.unwrap_err().to_string();
    let edge = |value: f64| Operator::new_csc((2, 1), vec![0, 2], vec![0, 1], vec![-1.0, value]);
    assert_eq!(
        message(ChainComplex::from_boundaries([edge(1.0), Operator::eye(1)])),
        "2-cell 0 has a boundary that is not a cycle"
    );
    assert_eq!(
        message(ChainComplex::from_boundaries([edge(f64::NAN)])),
        "1-cell 0 has a coefficient that is not finite"
    );
    assert!(
        message(ChainComplex::from_boundaries([edge(1.0), edge(1.0)]))
            .starts_with("there are 1 1-cells, but 2")
    );
    assert_eq!(message(ChainComplex::from_simplices([[0, 1, 2], [3, 4, 3]])), "2-cell 1 repeats a vertex");
    assert!(message(ChainComplex::from_simplices([[0, usize::MAX]])).contains("too large"));
    let path = vec![vec![0, 1], vec![1, 2]];
    assert_eq!(
        message(ChainComplex::from_lar(3, &[path.clone(), vec![vec![0, 1, 2]]])),
        "2-cell 0 has no one clear boundary among its vertices"
    );
    assert_eq!(message(ChainComplex::from_lar(2, &[path])), "there is no 0-cell 2: the complex has 2");
    assert!(ChainComplex::<Z2>::from_simplices([[0, 1, 2]]).unwrap().over::<Z>().is_err());
}

#[test]
fn a_simplex_has_all_its_faces() {
    assert_eq!(
        ChainComplex::<Signed>::from_simplices([[4, 0, 2, 1, 3]]).unwrap().over::<Z>().unwrap().counts(),
        [5, 10, 10, 5, 1]
    );
    assert_eq!(ChainComplex::<Z2>::from_simplices([&[0, 1][..], &[3]]).unwrap().counts(), [4, 1]);
    assert_eq!(ChainComplex::<Z2>::from_simplices([[0; 0]]).unwrap().counts(), [0]);
}

#[test]
fn skeletons_and_closures_are_complexes() {
    let space = arrange([Shape::grid([3, 1, 1]).unwrap()]);
    assert_eq!(space.skeleton(1).counts(), [16, 28]);
    assert!(space.skeleton(1).boundary_of(&space.chain(1, [(0, Signed::ONE)]).unwrap()).is_ok());
    let ends = space.closure(&space.chain(3, [(0, Signed::ONE), (2, -Signed::ONE)]).unwrap()).unwrap();
    assert_eq!(
        (ends.counts(), ends.cells(3), ends.homology().betti()),
        (vec![16, 24, 12, 2], &[0, 2][..], vec![2, 0, 0, 0])
    );
    assert_eq!(ends.boundary_of(&space.outer_cell()), Err(AlgebraError::DifferentComplexes));
}

#[test]
fn incidence_and_adjacency_agree_with_containment_in_a_grid() {
    let space = arrange([Shape::grid([2, 2, 1]).unwrap()]).over::<Z2>();
    let corners: Vec<_> = (0..=3).map(|p| columns(&space.incidence(p, 0))).collect();
    assert!((0..=3).all(|p| corners[p].iter().all(|cell| cell.len() == 1 << p)));
    let within = |a: &Vec<usize>, b: &Vec<usize>| a.iter().all(|vertex| b.contains(vertex));
    for (p, q) in (0..16).map(|i| (i / 4, i % 4)) {
        let touching = |a: &Vec<usize>| {
            Vec::from_iter(
                (0..space.count(q)).filter(|&i| within(a, &corners[q][i]) || within(&corners[q][i], a)),
            )
        };
        let expected: Vec<_> = corners[p].iter().map(touching).collect();
        assert_eq!(columns(&space.incidence(p, q)), expected);
        assert_eq!(
            columns(&space.incident(p, [3, 1], q).unwrap()),
            [3, 1].map(|cell| expected[cell].clone())
        );
        let adjacency = space.adjacency(p, q);
        for (a, b) in (0..space.count(p)).flat_map(|a| [(a, 1), (a, 3)]) {
            let shared = expected[a].iter().filter(|cell| a != b && expected[b].contains(cell)).count();
            assert_eq!(adjacency.get(a, b).map_or(0, |&n| n as usize), shared);
        }
        assert_eq!(columns(&space.adjacent(p, [3], q).unwrap())[0], columns(&adjacency)[3]);
    }
    assert!(space.incident(3, [4], 0).is_err() && space.incidence(3, 9).shape() == (0, 4));
}

#[test]
fn cochains_add_change_ring_and_refuse_strangers() {
    let [plane, twin] = [0, 1].map(|_| arrange([Shape::grid([1, 1]).unwrap()]).over::<Z>());
    let values = plane.cochain(0, [1, 2, 3, 4].map(Z::from)).unwrap();
    assert_eq!((&values * Z::from(3) - values.clone()).unwrap().over::<f64>().values(), [2.0, 4.0, 6.0, 8.0]);
    assert_eq!(Vec::from_iter(values.over::<Signed>().values().iter().map(|c| c.value())), [1, -1, 0, 1]);
    assert!(plane.over::<Z2>().grad(&values.over()).is_ok());
    assert!(matches!(plane.curl(&values), Err(AlgebraError::WrongDegree { expected: 1, found: 0, .. })));
    assert!(matches!(values.on(&plane.outer_cell()), Err(AlgebraError::WrongDegree { .. })));
    assert_eq!(twin.grad(&values), Err(AlgebraError::DifferentComplexes));
    assert!(matches!(
        plane.cochain(0, [Z::from(1)]),
        Err(AlgebraError::WrongLength { count: 4, found: 1, .. })
    ));
    let huge = Z::from(i64::MAX) * Z::from(i64::MAX) * Z::from(-5);
    assert_eq!((huge.image::<Z>(), huge.image::<Signed>()), (huge.clone(), Signed::ONE));
}
