//! The lowest modes of Maxwell's equations in a box with conducting walls, on the cells that a turned grid cuts from it.
//!
//! Usage: `cargo run --release --example cavity_modes [PAGE]`

use std::f64::consts::PI;

use cochain::io::Export;
use cochain::nalgebra::{Similarity3, Translation3, Vector3};
use cochain::{Arrangement, Mode, Model, Part, Shape};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// In a cube of side π an eigenvalue is `l² + m² + n²`. Maxwell's have at most one 0, and are double without any.
const MAXWELL: [f64; 11] = [2.0, 2.0, 2.0, 3.0, 3.0, 5.0, 5.0, 5.0, 5.0, 5.0, 5.0];

/// A 2-form with no flux through the walls has those as curls, and the modes of a closed room as gradients.
const TWO_FORMS: [f64; 12] = [1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 3.0, 3.0, 3.0];

/// The greatest relative error.
fn error(modes: &[Mode], exact: &[f64]) -> f64 {
    println!("{:.3?}", Vec::from_iter(modes.iter().map(Mode::value)));
    modes.iter().zip(exact).map(|(mode, exact)| (mode.value() / exact - 1.0).abs()).fold(0.0, f64::max)
}

/// With so many cells across the cavity.
fn errors(across: usize) -> Outcome<[f64; 2]> {
    let middle = Translation3::from(Vector3::repeat(-(across as f64)));
    let place =
        Similarity3::new(Vector3::repeat(PI / 2.0), Vector3::new(0.3, 0.2, 0.1), PI / across as f64) * middle;
    let mut model = Model::from_iter([Shape::grid([2 * across; 3])?.transformed(&place)]);
    let walls = model.add(Shape::cuboid([0.0; 3], [PI; 3]));
    let space = Arrangement::<3, f64>::new(&model)?;
    let cavity = space.domain(&space.select(walls)?)?;
    let conductor = cavity.facets_from(walls)?;

    let electric = cavity.metric().hodge(1).essential(&conductor).modes_in(Part::Coexact, MAXWELL.len())?;
    let magnetic = cavity.metric().hodge(2).essential(&conductor).modes(TWO_FORMS.len())?;

    let modes = electric.iter().map(|mode| (format!("ω² = {:.2}", mode.value()), mode.cochain()));
    Export::of_domain(&cavity)
        .series("electric field", modes)?
        .write(std::env::args().nth(1).unwrap_or("cavity_modes.html".to_owned()))?;
    Ok([error(&electric, &MAXWELL), error(&magnetic, &TWO_FORMS)])
}

fn main() -> Outcome<()> {
    let [coarse, fine] = [errors(7)?, errors(14)?];
    for (name, coarse, fine) in
        [("Maxwell's modes", coarse[0], fine[0]), ("those of 2-forms", coarse[1], fine[1])]
    {
        let order = (coarse / fine).log2();
        println!("{name} are within {:.1}%, and converge at order {order:.2}", 100.0 * fine);
        assert!(fine < 0.05 && order > 1.7);
    }
    Ok(())
}
