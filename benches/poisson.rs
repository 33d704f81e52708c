//! Assembles and solves a Poisson problem on a mesh from `poisson.py`, which times a peer on the same.
//!
//! Usage: `cargo bench --bench poisson -- DIMENSION FILE`. The file is JSON: the vertices, and the simplices.

use std::f64::consts::PI;
use std::time::Instant;

use cochain::Domain;
use cochain::nalgebra::Point;

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn run<const D: usize>(path: &str) -> Outcome {
    let (coordinates, corners): (Vec<f64>, Vec<usize>) = serde_json::from_slice(&std::fs::read(path)?)?;
    let exact = |p: Point<f64, D>| p.iter().map(|x| (PI * x).sin()).product::<f64>();

    let start = Instant::now();
    let domain =
        Domain::<D>::from_simplices(coordinates.as_chunks::<D>().0.iter().copied(), corners.chunks(D + 1))?;
    let u = domain
        .metric()
        .poisson()
        .source(|p| D as f64 * PI * PI * exact(p))
        .dirichlet(|_| Some(0.0))
        .solve()?;
    let seconds = start.elapsed().as_secs_f64();

    println!(
        "{seconds} {}",
        (u - domain.sample(exact))?.values().iter().fold(0.0, |most, error| error.abs().max(most))
    );
    Ok(())
}

fn main() -> Outcome {
    match &Vec::from_iter(std::env::args().skip(1).filter(|argument| argument != "--bench"))[..] {
        [dimension, path] if dimension == "2" => run::<2>(path),
        [dimension, path] if dimension == "3" => run::<3>(path),
        _ => {
            println!("run benches/poisson.py");
            Ok(())
        }
    }
}
