//! The tolerance that is suggested, the one that is chosen, and the warning that one is too large.

use cochain::nalgebra::Similarity3;
use cochain::{Options, Precision, Shape};

use crate::healing::{GAP, TOLERANCE, cracked, short_wall, within};
use crate::support::{Space, arrange, arrange_with, changed, cube, prism, soup, turn};

fn automatic<const D: usize>(shapes: &[Shape<D>]) -> Space<D> {
    arrange_with(shapes.iter().cloned(), &Options::new().auto_tolerance())
}

/// A block with a pocket in its top, turned and then saved with some loss.
fn pocketed(save: impl Fn(f64) -> f64) -> [Shape<3>; 2] {
    [cube(0.0, 1.0), Shape::cuboid([0.25, 0.25, 0.5], [0.75, 0.75, 1.0])]
        .map(|shape| changed(&shape.transformed(&turn()), |at| at.map(&save)))
}

#[test]
fn a_border_that_stops_short_of_a_facet_suggests_a_tolerance() {
    let room = [Shape::cuboid([0.0; 3], [1.0; 3]), short_wall(GAP)];
    assert_eq!(arrange(room).suggested_tolerance(), Some(TOLERANCE));
    let plan =
        |gap: f64| arrange([Shape::cuboid([0.0; 2], [1.0; 2]), soup(&[vec![[0.25, gap], [0.25, 1.0]]])]);
    assert_eq!([GAP, 0.1, -GAP].map(|gap| plan(gap).suggested_tolerance()), [Some(TOLERANCE), None, None]);
}

#[test]
fn a_cracked_border_suggests_a_tolerance_that_closes_it() {
    let suggestion = arrange([cracked::<3>()]).suggested_tolerance().unwrap();
    let healed = within(suggestion, &[cracked::<3>()]);
    assert_eq!((healed.count(3), healed.suggested_tolerance()), (1, None));
    assert!(!healed.report().is_tolerance_drastic());
    assert!(within(2.0, &[cracked::<3>()]).report().is_tolerance_drastic());
}

#[test]
fn a_gap_of_millimetres_in_a_building_is_found_and_closed() {
    let scale = Similarity3::new([7.0, 8.0, 9.0].into(), turn().scaled_axis(), 6000.0);
    let sheets = vec![cube(0.0, 1.0), short_wall(3e-4)];
    let solids = vec![cube(0.0, 1.0), Shape::cuboid([0.25, 3e-4, 0.0], [0.3, 1.0, 1.0])];
    for (shapes, cells) in [(sheets, [1, 2]), (solids, [2, 3])] {
        let shapes = Vec::from_iter(shapes.into_iter().map(|shape| shape.transformed(&scale)));
        let (drawn, chosen) = (arrange(shapes.clone()), automatic(&shapes));
        let suggestion = drawn.suggested_tolerance().unwrap();
        assert_eq!([drawn.count(3), within(suggestion, &shapes).count(3)], cells);
        assert_eq!((chosen.report().tolerance(), chosen.report().precision()), (suggestion, None));
        assert_eq!((chosen.count(3), chosen.suggested_tolerance()), (cells[1], None));
    }
}

#[test]
fn nothing_is_suggested_that_would_do_no_good() {
    let fin = soup(&[vec![[0.5, 0.2, 1e-4], [0.5, 0.8, 1e-4], [0.5, 0.5, 0.5]]]);
    let clearance = Shape::cuboid([1.0001, 0.2, 0.2], [2.0, 0.8, 0.8]);
    let pane = Shape::cuboid([2.0, 0.0, 0.0], [2.0001, 1.0, 1.0]);
    let crowd =
        (0..20).map(|i| Shape::cuboid([0.0, 0.0, -2.0 - f64::from(i)], [1.0, 1.0, -1.5 - f64::from(i)]));
    for other in [fin, clearance, pane] {
        assert_eq!(arrange([cube(0.0, 1.0), other.clone()]).suggested_tolerance(), None);
        assert_eq!(arrange(crowd.clone().chain([cube(0.0, 1.0), other])).suggested_tolerance(), None);
    }
}

#[test]
fn the_precision_of_a_file_is_told_from_its_coordinates() {
    let written = |text: fn(f64) -> String| pocketed(move |x| text(x).parse().unwrap());
    for (shapes, precision) in [
        (pocketed(|x| x), Precision::Double),
        (pocketed(|x| f64::from(x as f32)), Precision::Single),
        (written(|x| format!("{}", x as f32)), Precision::Single),
        (written(|x| format!("{x:.6}")), Precision::Digits(7)),
        (written(|x| format!("{x:.5e}")), Precision::Digits(6)),
    ] {
        let chosen = automatic(&shapes);
        assert_eq!((chosen.counts(), chosen.report().precision()), (vec![16, 24, 12, 2], Some(precision)));
        let suggestion = arrange(shapes).suggested_tolerance();
        assert_eq!(suggestion, (precision != Precision::Double).then(|| chosen.report().tolerance()));
    }
    assert_eq!(automatic(&written(|x| format!("{x:.4}"))).counts(), [16, 24, 12, 2]);
    assert_eq!(automatic(&written(|x| format!("{:.3}", 8.0 * x))).counts(), [16, 24, 12, 2]);
}

#[test]
fn faces_that_are_bent_by_the_last_digit_are_made_flat() {
    let rounded =
        [changed(&prism(&[&[[0.0, 0.0], [9.0, 1.0], [7.0, 8.0], [1.0, 6.0]]]).transformed(&turn()), |at| {
            at.map(|x| (1e3 * x).round() / 1e3)
        })];
    assert!(arrange(rounded.clone()).count(2) > 6);
    assert_eq!(automatic(&rounded).counts(), [8, 12, 6, 1]);
}

#[test]
fn round_coordinates_are_taken_for_exact() {
    for (low, step) in [(0.0, 1.0), (0.0, 0.1), (5e6, 1.0)] {
        let chosen = automatic(&[cube::<3>(low, low + 2.0 * step), cube(low + step, low + 3.0 * step)]);
        assert_eq!(
            (chosen.counts(), chosen.report().precision()),
            (vec![22, 36, 18, 3], Some(Precision::Double))
        );
    }
}

#[test]
fn a_tolerance_is_not_called_drastic_for_closing_round_off() {
    let sheets =
        [0.0, 0.5].map(|x| soup(&[vec![[x, x, 0.0], [2.0, x, 0.0], [2.0, 2.0, 0.0], [x, 2.0, 0.0]]]));
    let shapes = [sheets.map(|sheet| sheet.transformed(&turn())), pocketed(|x| x)];
    for (shapes, tolerance) in shapes.iter().flat_map(|shapes| [3e-16, 1e-13, 0.1].map(|t| (shapes, t))) {
        assert!(!within(tolerance, shapes).report().is_tolerance_drastic());
    }
}

#[test]
fn a_large_model_is_tried_only_round_its_gaps() {
    let rooms = (0..600).map(|i| {
        Shape::cuboid(
            [10.0 * f64::from(i % 25), 10.0 * f64::from(i / 25)],
            [10.0 * f64::from(i % 25) + 6.0, 10.0 * f64::from(i / 25) + 4.0],
        )
    });
    let wall = Shape::new([[3.0, 0.002], [3.0, 3.998]], [[0, 1]]).unwrap();
    assert_eq!(arrange(rooms.clone()).suggested_tolerance(), None);
    assert_eq!(arrange(rooms.chain([wall])).suggested_tolerance(), Some(0.01));
}
