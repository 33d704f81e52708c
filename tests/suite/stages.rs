//! The stages of the paper, one at a time.

use cochain::paper::{self, Lar};
use cochain::{ChainComplex, Domain, Model, Operator, Shape, Z};

use crate::support::*;

fn skeleton<const D: usize>(shapes: &[Shape<D>]) -> Lar<D> {
    let model = Model::from_iter(shapes.to_vec());
    let facets = model
        .operands()
        .into_iter()
        .flat_map(|operand| (0..shapes[operand.index()].facet_count()).map(move |facet| (operand, facet)));
    paper::congruence(
        &Vec::from_iter(facets.map(|(operand, facet)| paper::fragment(&model, operand, facet).unwrap())),
        1e-12,
    )
    .unwrap()
}

#[track_caller]
fn assert_stages_agree<const D: usize>(shapes: &[Shape<D>]) {
    let skeleton = skeleton(shapes);
    let complex = paper::nest(&skeleton, &paper::gift_wrap(&skeleton).unwrap()).unwrap();
    let expected = arrange_with(shapes.to_vec(), &cochain::Options::new().keep_dangling(true));
    let domain = Domain::<D>::from_complex(complex.vertices().iter().copied(), &complex).unwrap();
    assert_eq!(complex.counts()[D - 1..], expected.counts()[D - 1..]);
    assert!(
        complex.boundary(D).map(|x| f64::from(*x == Z::from(1))) == domain.boundary(D).map(|x| x.max(0.0)),
        "a cell is inside out"
    );
    approx::assert_relative_eq!(
        sorted(domain.measure(D).values().iter().copied())[..],
        sorted_measures(&expected)[..],
        epsilon = 1e-9
    );
}

#[test]
fn the_stages_in_turn_give_the_arrangement() {
    fn check<const D: usize>() {
        let shapes = [cube::<D>(0.0, 4.0), cube(3.0, 5.0), cube(1.0, 2.0)];
        assert_stages_agree(&shapes);
        assert_stages_agree(
            &shapes.map(|shape| shape.transformed(&tumble::<D>(0)))[..if D < 4 { 3 } else { 1 }],
        );
    }
    check::<2>();
    check::<3>();
    check::<4>();
    let upright = cochain::nalgebra::Rotation3::from_euler_angles(0.0, 0.0, 0.3);
    assert_stages_agree(&[
        cube::<3>(0.0, 2.0),
        cube(1.0, 3.0).transformed(&upright),
        Shape::cuboid([0.0; 3], [1.0, 2.0, 0.5]),
    ]);
}

#[test]
fn a_membrane_that_ends_in_a_floor_does_not_leak() {
    let square = |r: f64| [[-r, -r], [r, -r], [r, r], [-r, r]];
    let membrane = soup(&[vec![[-2.0, 0.0, 0.0], [-1.0, 0.0, 0.0], [-1.0, 0.0, 1.0], [-2.0, 0.0, 1.0]]]);
    let floor = soup(&[square(3.0).map(|[x, y]| [x, y, 0.5]).to_vec()]);
    assert_stages_agree(&[prism(&[&square(2.0), &square(1.0)]), membrane, floor]);
}

#[test]
fn a_skeleton_of_ones_own_can_be_wrapped() {
    let hollow = ChainComplex::<Z>::from_simplices([[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]).unwrap();
    let skeleton =
        Lar::<3>::new([[1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [0.0; 3], [0.0, 1.0, 0.0]], &hollow).unwrap();
    let shells = paper::gift_wrap(&skeleton).unwrap();
    assert_eq!(paper::nest(&skeleton, &shells).unwrap().homology().betti(), [1, 0, 0, 0]);

    let refusal = |shells: &Operator<Z>| paper::nest(&skeleton, shells).unwrap_err().to_string();
    assert_eq!(refusal(&shells.slice_outer(0..1).to_owned()), "2-cell 0 has only one side in a shell");
    assert!(
        refusal(&Operator::new_csc((4, 1), vec![0, 1], vec![0], vec![Z::from(1)])).contains("not a cycle")
    );
    let flat = Lar::<3>::new([[0.0; 3], [1.0; 3], [2.0; 3], [0.0, 1.0, 0.0]], &hollow).unwrap();
    assert_eq!(paper::gift_wrap(&flat).unwrap_err().to_string(), "2-cell 0 has no size");
}
