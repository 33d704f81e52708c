//! An iron ball in the field of a long coil, in SI units: magnetostatics for the vector potential.
//!
//! Usage: `cargo run --release --example coil [PAGE]`

use std::f64::consts::PI;

use cochain::io::Export;
use cochain::nalgebra::Vector3;
use cochain::{Arrangement, Domain, Model, Shape, Sizes};

/// The permeability of air, in H/m, and that of the iron over it.
const MU: f64 = 4e-7 * PI;
const IRON: f64 = 1000.0;

/// In metres: the radius of the ball, the two radii of the winding, and half the height.
const BALL: f64 = 0.01;
const WINDING: [f64; 2] = [0.05, 0.06];
const HALF: f64 = 0.05;

/// In A/m².
const CURRENT: f64 = 1e6;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The natural condition makes the top and the bottom mirrors, so the coil has no ends.
    let mut model = Model::new();
    model.add(Shape::cuboid([-0.065, -0.065, -HALF], [0.065, 0.065, HALF]));
    let bore = model.add(Shape::cylinder([0.0, 0.0, -HALF], WINDING[0], 2.0 * HALF, 48)?);
    let coil = model.add(Shape::cylinder([0.0, 0.0, -HALF], WINDING[1], 2.0 * HALF, 48)?);
    let ball = model.add(Shape::ball([0.0; 3], BALL, 24)?);
    let space = Arrangement::<3, f64>::new(&model)?;
    let whole = Domain::from(&space);
    let mesh = whole.graded(&Sizes::new(0.012).near(&whole.facets_from(ball)?, BALL / 4.0))?;
    let copper = mesh.inherit(&space.select(coil - bore)?)?;
    let iron = mesh.inherit(&space.select(ball)?)?;

    // curl (curl A / μ) = J. A little of J crosses the flat facets of the winding, and is left out.
    let reluctivity = |cell| 1.0 / if iron.coefficient(cell) == 0.0 { MU } else { IRON * MU };
    let metric = mesh.metric().with_coefficients((0..mesh.count(3)).map(reluctivity))?;
    let current =
        mesh.circulation(|p| Vector3::new(-p.y, p.x, 0.0) * CURRENT / p.x.hypot(p.y).max(0.5 * WINDING[0]));
    let problem = metric.screened(1, None).source_in(&copper, &current).least_squares();
    let flux = mesh.curl(&problem.solver()?.solve(&current.map(|_| 0.0))?)?;

    let (fields, volumes) = (mesh.vectors_from_flux(&flux)?, mesh.measure(3));
    let total: Vector3<f64> = iron.terms().map(|(cell, _)| fields[cell] * volumes.values()[cell]).sum();
    let found = total / volumes.on(&iron)?;
    let expected = MU * CURRENT * (WINDING[1] - WINDING[0]) * 3.0 * IRON / (IRON + 2.0);
    println!(
        "in the ball, B is {:.2} mT; in a uniform field it would be {:.2} mT",
        1e3 * found.z,
        1e3 * expected
    );
    assert!((found - Vector3::z() * expected).norm() < 0.025 * expected);

    Export::of_domain(&mesh)
        .vectors("B in tesla", &fields)?
        .write(std::env::args().nth(1).unwrap_or("coil.html".to_owned()))?;
    Ok(())
}
