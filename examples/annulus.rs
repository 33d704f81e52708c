//! Laplace's equation on a disc less a disc, and the harmonic 1-form that goes round the hole.
//!
//! Usage: `cargo run --example annulus [PAGE]`

use std::f64::consts::TAU;

use cochain::io::Export;
use cochain::nalgebra::{Point2, Vector2};
use cochain::{Arrangement, Cochain, Model, Shape};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn disc(radius: f64, sides: u32) -> Outcome<Shape<2>> {
    let corner = |i: u32| (TAU * f64::from(i) / f64::from(sides)).sin_cos();
    Ok(Shape::polygon([(0..sides).map(corner).map(|(y, x)| [radius * x, radius * y])])?)
}

/// The errors of the potential and of the harmonic form, in the mean square, with so many cells to a unit of length.
fn errors(across: u32) -> Outcome<[f64; 2]> {
    let mut model = Model::new();
    let outer = model.add(disc(2.0, 16 * across)?);
    let inner = model.add(disc(1.0, 8 * across)?);
    let plane = Arrangement::<2, f64>::new(&model)?;
    let ring = plane.domain(&plane.select(outer - inner)?)?.subdivided(1.0 / f64::from(across))?;
    let metric = ring.metric();
    let distance = |a: &Cochain<f64>, b: &Cochain<f64>| -> Outcome<f64> {
        let error = (a - b)?;
        Ok(metric.inner(&error, &error)?.sqrt())
    };

    let held = metric.poisson().dirichlet_on(&ring.facets_from(inner)?, |_| 0.0);
    let potential = held.dirichlet_on(&ring.facets_from(outer)?, |_| 1.0).solve()?;
    let logarithm = ring.sample(|p| p.coords.norm().log2());

    let [whirl] = &metric.hodge(1).harmonic()?[..] else { panic!("a ring has one harmonic 1-form") };
    let angle = ring.circulation(|p: Point2<f64>| Vector2::new(-p.y, p.x) / (TAU * p.coords.norm_squared()));
    let (cycle, _) = &ring.cohomology(1)?[0];
    let angle = &angle * angle.on(cycle)?.round();

    Export::of_domain(&ring)
        .cochain("whirl", whirl)?
        .cochain("potential", &potential)?
        .write(std::env::args().nth(1).unwrap_or("annulus.html".to_owned()))?;
    Ok([distance(&potential, &logarithm)?, distance(whirl, &angle)?])
}

fn main() -> Outcome<()> {
    let [coarse, fine] = [errors(4)?, errors(16)?];
    let [potential, whirl] = [0, 1].map(|i| (coarse[i] / fine[i]).log(4.0));
    println!("the potential is {:.1e} from the logarithm, and converges at order {potential:.2}", fine[0]);
    println!("the harmonic form is {:.1e} from dθ / 2π, and converges at order {whirl:.2}", fine[1]);
    assert!(fine[0] < 2e-3 && potential > 1.8);
    assert!(fine[1] < 1e-2 && whirl > 0.9);
    Ok(())
}
