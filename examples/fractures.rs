//! Water through a block of rock, with fractures that cross each other and end within it, in SI units.
//!
//! Usage: `cargo run --release --example fractures [PAGE]`

use std::f64::consts::TAU;

use cochain::io::Export;
use cochain::nalgebra::{Rotation3, Vector3};
use cochain::{Arrangement, Chain, Cochain, Domain, Model, Options, Shape, Sizes};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// The side of the block, and the head across it, in metres; and the conductivity of the rock, in m/s.
const SIDE: f64 = 100.0;
const HEAD: f64 = 10.0;
const ROCK: f64 = 1e-8;

/// The centre and the radius of each disc, and the angles by which it is turned from the level.
type Disc = ([f64; 3], f64, [f64; 3]);
const NETWORK: [Disc; 4] = [
    ([30.0, 45.0, 50.0], 22.0, [0.3, 0.2, 0.0]),
    ([50.0, 50.0, 47.0], 25.0, [1.4, 0.0, 0.5]),
    ([68.0, 58.0, 55.0], 24.0, [-0.6, -0.3, 0.0]),
    ([60.0, 35.0, 40.0], 18.0, [0.2, 1.1, -0.4]),
];

fn turn([roll, pitch, yaw]: [f64; 3]) -> Rotation3<f64> {
    Rotation3::from_euler_angles(roll, pitch, yaw)
}

/// The cells of the block, and the facets of each disc among them.
fn mesh(discs: &[Disc], size: f64) -> Outcome<(Domain<3>, Vec<Chain<f64>>)> {
    let mut model = Model::from_iter([Shape::cuboid([0.0; 3], [SIDE; 3])]);
    let mut operands = Vec::new();
    for &(centre, radius, angles) in discs {
        let rim = (0..32).map(|i| turn([0.0, 0.0, TAU * f64::from(i) / 32.0]) * Vector3::x() * radius);
        let corners = rim.map(|at| <[f64; 3]>::from(turn(angles) * at + Vector3::from(centre)));
        operands.push(model.add(Shape::new(corners, [Vec::from_iter(0..32)])?));
    }
    let block =
        Domain::from(&Arrangement::<3, f64>::with_options(&model, &Options::new().keep_dangling(true))?);
    let mut sizes = Sizes::new(SIDE / 10.0);
    for &operand in &operands {
        sizes = sizes.near(&block.facets_from(operand)?, size);
    }
    let mesh = block.graded(&sizes)?;
    let facets = operands.into_iter().map(|operand| mesh.facets_from(operand)).collect::<Result<_, _>>()?;
    Ok((mesh, facets))
}

/// The head, and the share by which fractures of some transmissivity, in m²/s, add to the flow.
fn flow(mesh: &Domain<3>, fractures: &[Chain<f64>], transmissivity: f64) -> Outcome<(Cochain<f64>, f64)> {
    let rock = mesh.metric().with_coefficients(vec![ROCK; mesh.count(3)])?;
    let metric =
        fractures.iter().try_fold(rock, |metric, facets| metric.with_facets(facets, transmissivity))?;
    let [inlet, outlet] = [0.0, SIDE].map(|x| mesh.facets_where(|p| p.x == x));
    let problem = metric.poisson().dirichlet_on(&inlet, |_| HEAD).dirichlet_on(&outlet, |_| 0.0);
    let head = problem.solve()?;
    let (inflow, outflow) = (-problem.flux(&head, &inlet)?, problem.flux(&head, &outlet)?);
    assert!((inflow / outflow - 1.0).abs() < 1e-8, "what goes in comes out");
    Ok((head, outflow / (ROCK * HEAD * SIDE) - 1.0))
}

fn main() -> Outcome<()> {
    // A lone disc that conducts far better than the rock is a dipole of strength 16 r³ / 3.
    let (lone, disc) = mesh(&[([50.0; 3], 12.0, [0.9, 0.0, 0.0])], 2.0)?;
    let (found, expected) = (flow(&lone, &disc, 1e-3)?.1, 16.0 / 3.0 * (12.0 / SIDE).powi(3));
    println!(
        "one open fracture adds {:.2}% to the flow; a dipole would add {:.2}%",
        1e2 * found,
        1e2 * expected
    );
    assert!((found / expected - 1.0).abs() < 0.1);

    // Tight fractures hardly bend the flow, so each adds what the part of the gradient along it drives.
    let (block, fractures) = mesh(&NETWORK, 4.0)?;
    let area = |radius: f64| 16.0 * (TAU / 32.0).sin() * radius * radius;
    let along = |&(_, radius, angles): &Disc| area(radius) * (1.0 - (turn(angles) * Vector3::z()).x.powi(2));
    let expected = 1e-10 / ROCK * NETWORK.iter().map(along).sum::<f64>() / SIDE.powi(3);
    let found = flow(&block, &fractures, 1e-10)?.1;
    println!("a tight network adds {found:.4e} of the flow; to first order, {expected:.4e}");
    assert!((found / expected - 1.0).abs() < 2e-3);

    let (head, found) = flow(&block, &fractures, 1e-5)?;
    println!("an open network adds {:.1}%", 1e2 * found);
    let all =
        block.chain(2, fractures.iter().flat_map(|facets| facets.terms().map(|(facet, _)| (facet, 1.0))))?;
    let network = block.subdomain(&all)?;
    Export::of_domain(&network)
        .cochain("head in metres", &network.restrict(&head)?)?
        .write(std::env::args().nth(1).unwrap_or("fractures.html".to_owned()))?;
    Ok(())
}
