//! What a hyperplane cuts from a complex.

use cochain::{Location, Shape};
use proptest::prelude::*;

use crate::support::*;

#[test]
fn a_concave_cell_leaves_a_cell_for_each_part_with_its_own_holes() {
    let bay =
        [[0.0, 0.0], [7.0, 0.0], [7.0, 3.0], [4.0, 3.0], [4.0, 1.0], [3.0, 1.0], [3.0, 3.0], [0.0, 3.0]];
    let bubbles = [1.0, 5.0].map(|x| Shape::cuboid([x, 1.5, 0.25], [x + 0.5 + x / 10.0, 2.5, 0.75]));
    let space = arrange([prism(&[&bay])].into_iter().chain(bubbles));
    let cut = space.section::<2>([0.0, 1.0, 0.0], 2.0).unwrap();
    approx::assert_relative_eq!(
        sorted(cut.measure(2).values().iter().copied())[..],
        [0.3, 0.5, 2.5, 2.7],
        epsilon = 1e-12
    );
    let of_the_prism =
        (0..4).filter(|&cell| cut.origin(2, cell) == Some(Location::Cell { degree: 3, index: 0 }));
    assert_eq!(of_the_prism.count(), 2);
}

#[test]
fn a_hyperplane_through_a_hollow_edge_parts_the_cell_there() {
    let corner = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]];
    let space = arrange([prism(&[&corner])]);
    assert_eq!(space.section::<2>([1.0, 1.0, 0.0], 2.0).unwrap().counts(), [6, 7, 2]);
    assert_eq!(space.section::<2>([1.0, 0.0, 0.0], 1.0).unwrap().counts(), [6, 7, 2]);
    assert_eq!(space.section::<2>([1.0, 1.0, 0.0], 0.0).unwrap().counts(), [2, 1, 0]);
    assert_eq!(space.section::<2>([1.0, 1.0, 0.0], 9.0).unwrap().counts(), [0, 0, 0]);
    assert!(space.section::<2>([0.0; 3], 0.0).is_err() && space.section::<2>([1.0; 3], f64::NAN).is_err());
}

#[test]
fn sections_go_down_to_a_line_and_take_surfaces() {
    let space = arrange([cube::<3>(0.0, 2.0), cube(1.0, 3.0)]);
    let line = space.section::<2>([0.0, 0.0, 2.0], 3.0).unwrap().section::<1>([0.0, 1.0], 1.5).unwrap();
    assert_eq!(line.measure(1).values(), [1.0; 3]);
    let loops = space.domain(&space.outer_cell()).unwrap().section::<2>([0.0, 0.0, 1.0], 1.5).unwrap();
    assert_eq!(loops.homology().betti(), [1, 1]);
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_section_of_boxes_is_the_arrangement_of_their_sections(sides in prop::array::uniform4(prop::array::uniform4((0..3u8, 1..4u8)))) {
        let boxes = sides.map(|axes| (axes.map(|(x, _)| f64::from(x)), axes.map(|(x, side)| f64::from(x + side))));
        let space = arrange(boxes.map(|(low, high)| Shape::cuboid(low, high)));
        let cut = space.section::<3>([0.0, 0.0, 0.0, 1.0], 2.5).unwrap();
        let met = boxes.iter().filter(|(_, high)| high[3] > 2.5);
        let expected = arrange(met.map(|(low, high)| Shape::cuboid([low[0], low[1], low[2]], [high[0], high[1], high[2]])));
        // A cavity of the section may be open to the outside in four dimensions.
        let is_filled = |cell: &usize| expected.operands_at(*cell).unwrap().count() > 0;
        prop_assume!((0..expected.count(3)).all(|cell| is_filled(&cell)));
        prop_assert_eq!(cut.counts(), expected.counts());
        approx::assert_relative_eq!(sorted(cut.measure(3).values().iter().copied())[..], sorted_measures(&expected)[..], epsilon = 1e-12);
        for (vertex, &[x, y, z]) in cut.vertices().iter().enumerate() {
            prop_assert_eq!(cut.origin(0, vertex), space.locate([x, y, z, 2.5]).ok());
        }
    }
}
