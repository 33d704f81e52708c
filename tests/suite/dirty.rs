//! Operands with a few facets repeated, flipped or missing.

use approx::assert_relative_eq;
use cochain::{Error, Expression, Fill, Flaw, Model, Options, Shape};

use crate::support::*;

type Triangles = Vec<Vec<[f64; 3]>>;

fn triangles(low: f64, high: f64) -> Triangles {
    let shape = cube::<3>(low, high).transformed(&turn());
    let quads = (0..6).map(|facet| {
        Vec::from_iter(shape.facet(facet).unwrap()[0].iter().map(|&corner| shape.vertices()[corner]))
    });
    quads.flat_map(|quad| [vec![quad[0], quad[1], quad[2]], vec![quad[0], quad[2], quad[3]]]).collect()
}

fn inverted(mut triangles: Triangles) -> Triangles {
    triangles.iter_mut().for_each(|triangle| triangle.reverse());
    triangles
}

/// The measure of the first operand, and its flaws.
fn inside<const D: usize>(space: &Space<D>) -> (f64, Vec<Flaw>) {
    let flaws = space.flaws().unwrap().into_iter().map(|(_, flaw)| flaw).collect();
    (space.solid(&space.select(space.operands()[0]).unwrap()).unwrap().measure(), flaws)
}

#[test]
fn no_one_triangle_changes_a_robust_inside_or_any_other_in_silence() {
    let hollow = [triangles(0.0, 4.0), inverted(triangles(1.0, 3.0))].concat();
    let overlapping = [triangles(0.0, 2.0), triangles(1.0, 3.0)].concat();
    for (sound, expected) in [(hollow, 56.0), (overlapping, 15.0)] {
        for (i, fault) in (0..sound.len()).flat_map(|i| (0..3).map(move |fault| (i, fault))) {
            let mut facets = sound.clone();
            facets.extend((fault < 2).then(|| sound[i].clone()));
            if fault > 0 {
                facets[i].reverse();
            }
            let across = Shape::cuboid([-9.0; 3], [9.0, 9.0, 1.3]);
            let (robust, flaws) = inside(&arrange([soup(&facets).with_fill(Fill::Robust), across]));
            assert_relative_eq!(robust, expected, max_relative = 1e-9);
            assert_eq!(flaws, []);

            let (plain, flaws) = inside(&arrange([soup(&facets)]));
            assert_eq!(
                flaws == [Flaw::Miswound],
                (plain - expected).abs() > 1e-6,
                "triangle {i}, fault {fault}"
            );
        }
    }
}

#[test]
fn an_inverted_shell_is_a_flaw_only_where_it_overlaps_another() {
    let pair = |low: f64| soup(&[triangles(0.0, 2.0), inverted(triangles(low, low + 2.0))].concat());
    assert_eq!(inside(&arrange([pair(1.0)])).1, [Flaw::Inverted]);
    assert_eq!(inside(&arrange([pair(5.0)])).1, []);
    assert_relative_eq!(inside(&arrange([pair(1.0).with_fill(Fill::Enclosed)])).0, 15.0, max_relative = 1e-9);
}

#[test]
fn holes_are_capped_flat_or_bent_and_the_caps_are_known() {
    let closing = Options::new().close_holes(true);
    for (missing, holes, expected) in [(&[3][..], 1, 56.0), (&[0, 1, 14], 2, 56.0), (&[14, 15], 1, 56.0)] {
        let mut facets = [triangles(0.0, 4.0), inverted(triangles(1.0, 3.0))].concat();
        missing.iter().rev().for_each(|&i| _ = facets.remove(i));
        assert_eq!(inside(&arrange([soup(&facets)])).1, [Flaw::Open]);

        let space = arrange_with([soup(&facets)], &closing);
        assert_relative_eq!(inside(&space).0, expected, max_relative = 1e-9);
        assert_eq!(
            (space.fill(space.operands()[0]), space.report().closed_holes()),
            (Ok(Fill::NonZero), holes)
        );
        assert_eq!(
            (0..space.count(2)).filter(|&face| space.sources(face).any(|source| source.is_seal())).count(),
            holes
        );
    }
    let space = arrange_with([soup(&triangles(0.0, 1.0)[2..10])], &closing);
    assert_eq!((space.count(3), space.report().closed_holes()), (1, 1));
}

#[test]
fn a_flat_sheet_has_no_hole_and_a_bent_line_has_one() {
    let closing = Options::new().close_holes(true);
    assert_eq!(arrange_with([soup(&triangles(0.0, 1.0)[..2])], &closing).report().closed_holes(), 0);
    let hook = Shape::new([[0.0, 0.0], [2.0, 0.0], [2.0, 1.0]], [[0, 1], [1, 2]]).unwrap();
    let plane = arrange_with([hook], &closing);
    assert_eq!((inside(&plane).0, plane.fill(plane.operands()[0])), (1.0, Ok(Fill::NonZero)));
    let refused = Space::with_options(&Model::from_iter([cube::<4>(0.0, 1.0)]), &closing);
    assert!(matches!(refused, Err(Error::TooManyDimensions(_))));
}

#[test]
fn the_complement_is_of_the_bounded_cells() {
    let square = |r: f64| [[-r, -r], [r, -r], [r, r], [-r, r]];
    let plane = arrange([Shape::polygon([square(3.0), square(2.0)]).unwrap(), cube(0.0, 1.0)]);
    let [a, b] = plane.operands()[..] else { panic!() };
    let area = |expression: Expression| plane.solid(&plane.select(expression).unwrap()).unwrap().measure();
    for (text, built, expected) in [
        ("!a", !a, 16.0),
        ("!a - b", !a - b, 15.0),
        ("!!a", !!a, 20.0),
        ("!union", !(a | b), 15.0),
        ("a & !(b) | b", a & !b | b, 21.0),
    ] {
        assert_eq!(
            [area(Expression::parse(text, &["x", "y"]).unwrap()), area(built)],
            [expected; 2],
            "{text}"
        );
    }
    assert_eq!(Expression::parse("a - !", &["x"]).unwrap_err().span(), 5..5);
}
