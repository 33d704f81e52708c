//! A mode of the heat equation decays on a mesh that is given, with one factorisation for all the steps.
//!
//! Usage: `cargo run --example heat_over_time [PAGE]`

use std::f64::consts::PI;

use cochain::Domain;
use cochain::io::Export;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

const CONDUCTIVITY: f64 = 0.5;
const DURATION: f64 = 0.1;

/// The unit square in quadrilaterals, so many across, with its inside warped.
fn plate(across: usize) -> Outcome<Domain<2>> {
    let place = |vertex: usize| {
        let [x, y] = [vertex % (across + 1), vertex / (across + 1)].map(|step| step as f64 / across as f64);
        let warp = 0.06 * (2.0 * PI * x).sin() * (2.0 * PI * y).sin();
        [x + warp, y + warp]
    };
    let quad = |cell: usize| [0, 1, across + 2, across + 1].map(|corner| cell + cell / across + corner);
    Ok(Domain::from_polygons((0..(across + 1).pow(2)).map(place), (0..across * across).map(quad))?)
}

/// The greatest error at the end, with so many cells across and as many steps.
fn error(across: usize) -> Outcome<f64> {
    let plate = plate(across)?;
    let metric = plate.metric().with_coefficients(vec![CONDUCTIVITY; plate.count(2)])?;
    let stepper = metric.hodge(0).essential(&plate.border()).stepper(DURATION / across as f64)?;

    let start = plate.sample(|p| (PI * p.x).sin() * (2.0 * PI * p.y).sin());
    let mut steps = vec![start.clone()];
    for _ in 0..across {
        steps.push(stepper.step(&steps[steps.len() - 1])?);
    }
    let (end, times) = (steps[across].clone(), (0..).map(|i| DURATION * f64::from(i) / across as f64));

    Export::of_domain(&plate)
        .series("temperature", times.map(|time| format!("t = {time:.3}")).zip(&steps))?
        .write(std::env::args().nth(1).unwrap_or("heat_over_time.html".to_owned()))?;
    let exact = start * (-5.0 * PI * PI * CONDUCTIVITY * DURATION).exp();
    Ok((end - exact)?.values().iter().fold(0.0, |most, error| error.abs().max(most)))
}

fn main() -> Outcome<()> {
    let [coarse, fine] = [error(16)?, error(32)?];
    let order = (coarse / fine).log2();
    println!("the temperature is within {fine:.1e} of the closed form, and converges at order {order:.2}");
    assert!(fine < 2e-3 && order > 1.8);
    Ok(())
}
