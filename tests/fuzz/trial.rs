//! All that must hold of the arrangement of a soup.

#[path = "cutting.rs"]
mod cutting;

use cochain::{Arrangement, Boolean, Expression, Mesh, Model, Options, Shape, Signed};

use super::soup::{Dice, Soup};

/// What a soup turned out to be.
#[allow(dead_code, reason = "only the seeded runs look")]
pub struct Tried {
    pub dimension: usize,
    pub has_a_tolerance: bool,
    /// If it has an ideal: a line of JSON with the facets of that, and with the cells that were found.
    pub case: Option<String>,
}

/// Panics if an invariant fails.
pub fn try_soup(bytes: &[u8]) -> Tried {
    let mut dice = Dice(bytes.iter());
    let roll = dice.roll(256);
    match (roll % 16, roll < 192) {
        (0..7, true) => try_in::<2, 1>(&Soup::<2>::new(dice, 12)),
        (7..15, true) => try_in::<3, 2>(&Soup::<3>::new(dice, 5)),
        (_, true) => try_in::<4, 3>(&Soup::<4>::new(dice, 2)),
        (0..6, false) => try_in::<2, 1>(&Soup::<2>::exact(dice, 6)),
        (6..14, false) => try_in::<3, 2>(&Soup::<3>::exact(dice, 4)),
        (_, false) => try_in::<4, 3>(&Soup::<4>::exact(dice, 2)),
    }
}

fn try_in<const D: usize, const E: usize>(soup: &Soup<D>) -> Tried {
    let Soup { model, options, rounding, .. } = soup;
    let space = Arrangement::<D, Signed>::with_options(model, options).unwrap();
    let tolerance = space.report().tolerance();
    space.check().unwrap();
    assert!(space.suggested_tolerance().is_none_or(f64::is_finite));
    space.flaws().unwrap();

    let reversed = Model::from_iter(model.shapes().iter().rev().cloned());
    let reversed = Arrangement::<D, Signed>::with_options(&reversed, options).unwrap();
    assert_eq!(reversed.count(D), space.count(D));
    if tolerance == 0.0 {
        assert!(reversed.vertices() == space.vertices());
        assert!((1..=D).all(|p| reversed.boundary(p) == space.boundary(p)));
    }

    let expression = Expression::parse(soup.expression, &vec![""; model.shapes().len()]).unwrap();
    let chosen = space.select(&expression).unwrap();
    assert!(space.boundary_of(&space.boundary_of(&chosen).unwrap()).unwrap().is_zero());
    let solid = space.solid(&chosen).unwrap();
    let boolean = Boolean::<D, Signed>::with_options(model, &expression, options).unwrap();
    boolean.arrangement().check().unwrap();
    let blur = |tolerance: f64| 1e3 * tolerance * soup.scale.powi(D as i32 - 1);
    // With `auto`, a Boolean chooses a tolerance of its own.
    let its_own = boolean.arrangement().report().tolerance();
    let wider = if soup.has_auto_tolerance { tolerance.max(its_own) } else { tolerance };
    assert!((boolean.solid().measure() - solid.measure()).abs() <= 1e-8 * solid.measure() + blur(wider));

    if D < 4 {
        let betti = solid.betti().unwrap();
        assert!((betti[0] > 0) != chosen.is_zero() && betti[0] <= solid.counts()[D]);
        assert!(betti[1] <= space.count(1));
        assert!(tolerance > 0.0 || boolean.solid().betti().unwrap() == betti);
        for mesh in [solid.mesh(*rounding), boolean.solid().mesh(*rounding), space.mesh(*rounding)] {
            assert_valid(&mesh.unwrap());
        }
    }
    cutting::try_cutting::<D, E>(&solid, &space.domain(&chosen).unwrap(), [soup.scale, blur(tolerance)]);
    Tried { dimension: D, has_a_tolerance: tolerance > 0.0, case: case(soup, &space) }
}

/// Arranging it again adds nothing.
fn assert_valid<const D: usize>(mesh: &Mesh<D>) {
    let simplices = mesh.simplices();
    let written = Model::from_iter([Shape::new(mesh.vertices().to_vec(), &simplices).unwrap()]);
    let literally = Options::new().tolerance(0.0).keep_dangling(true);
    let again = Arrangement::<D, Signed>::with_options(&written, &literally).unwrap();
    assert_eq!([again.count(0), again.count(D - 1)], [mesh.vertices().len(), simplices.len()]);
}

fn case<const D: usize>(soup: &Soup<D>, space: &Arrangement<D, Signed>) -> Option<String> {
    let (facets, unit) = soup.ideal.as_ref()?;
    Some(format!(
        r#""facets": [{}], "keep_dangling": {}, "counts": {:?}, "measures": {:?}"#,
        facets.join(", "),
        soup.keeps_dangling,
        space.counts(),
        Vec::from_iter(space.measures().iter().map(|measure| measure / unit.powi(D as i32))),
    ))
}
