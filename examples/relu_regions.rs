//! The linear regions of a ReLU network, exactly, one layer after another.
//!
//! Within a region of the layers so far, each neuron of the next is an affine function. It switches on a hyperplane,
//! which is clipped to that region. With rational coefficients, the parts in neighbouring regions meet exactly.
//!
//! The first layers fold a random parallelepiped like paper, so that `FOLDS²ᴰ` regions are each mapped onto the unit
//! cube (Montúfar et al. 2014). The last has `D + 1` random neurons, which cut each of those into `2ᴰ⁺¹ - 1`.
//!
//! Usage: `cargo run --release --example relu_regions [FOLDER]`

use std::error::Error;
use std::path::Path;

use cochain::dashu_ratio::RBig;
use cochain::io::Export;
use cochain::{Arrangement, Hyperplanes, Model, Options, Shape};
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

/// Into how many parts one layer folds each axis.
const FOLDS: usize = 2;

/// A point is of the first class where the last neurons add up to more than this.
const THRESHOLD: f64 = 0.05;

/// The function `a · x - b`, as the row `[a, b]`.
type Affine = Vec<RBig>;

/// The weights and the bias of each neuron, in the same form.
type Layer = Vec<Affine>;

fn exactly(row: impl IntoIterator<Item = f64>) -> Affine {
    row.into_iter().map(|x| RBig::try_from(x).expect("it is finite")).collect()
}

fn value(function: &[RBig], at: &[RBig]) -> RBig {
    at.iter().zip(function).fold(-&function[at.len()], |sum, (x, a)| sum + a * x)
}

/// Each of some functions, of the values of others.
fn compose(outer: &[Affine], inner: &[Affine]) -> Layer {
    let width = inner[0].len();
    let entry = |row: &Affine, i: usize| {
        let bias = if i + 1 == width { row[inner.len()].clone() } else { RBig::ZERO };
        inner.iter().zip(row).fold(bias, |sum, (function, weight)| sum + weight * &function[i])
    };
    outer.iter().map(|row| (0..width).map(|i| entry(row, i)).collect()).collect()
}

/// The inputs of the last layer, as functions on the region round a point.
fn inputs_near(at: &[RBig], layers: &[Layer]) -> Layer {
    layers[1..].iter().fold(layers[0].clone(), |mut before, layer| {
        let silent = before.iter_mut().filter(|neuron| value(neuron, at) < RBig::ZERO);
        silent.for_each(|neuron| neuron.fill(RBig::ZERO));
        compose(layer, &before)
    })
}

/// The domain, and the layers. The last is the output.
fn network<const D: usize>(random: &mut Random) -> Result<(Shape<D>, Vec<Layer>), cochain::Error> {
    let mut near_axis =
        |axis| std::array::from_fn::<_, D, _>(|a| f64::from(a == axis) + random.random_range(-0.2..0.2));
    let axes = Vec::from_iter((0..D).map(&mut near_axis));
    let domain =
        Shape::from_half_spaces(axes.iter().flat_map(|&axis| [(axis, 1.0), (axis.map(|x| -x), 0.0)]))?;

    // A sawtooth is a sum of hinges.
    let along = |axis: usize, size: f64| (0..D).map(move |a| f64::from(a == axis) * size);
    let hinge = |i: usize| exactly(along(i / FOLDS, FOLDS as f64).chain([(i % FOLDS) as f64]));
    let hinges = Vec::from_iter((0..D * FOLDS).map(hinge));
    let share = |tooth: usize| if tooth == 0 { 1.0 } else { [2.0, -2.0][tooth % 2] };
    let sawtooth = |axis: usize| (0..D * FOLDS).map(move |i| f64::from(i / FOLDS == axis) * share(i % FOLDS));
    let sawteeth = Vec::from_iter((0..D).map(|axis| exactly(sawtooth(axis).chain([0.0]))));

    // These are all silent in a small simplex at the middle of the cube.
    let normals = (0..D).map(near_axis).chain([[-1.0; D]]);
    let last =
        normals.map(|normal| exactly(normal.into_iter().chain([0.5 * normal.iter().sum::<f64>() + 0.06])));
    let layers = vec![
        compose(&hinges, &Vec::from_iter(axes.iter().map(|axis| exactly(axis.iter().copied().chain([0.0]))))),
        compose(&hinges, &sawteeth),
        compose(&Vec::from_iter(last), &sawteeth),
        vec![exactly(vec![1.0; D + 1].into_iter().chain([THRESHOLD]))],
    ];
    Ok((domain, layers))
}

/// The mean of the corners of each region. They are convex, so it is inside.
fn middles<const D: usize>(space: &Arrangement<D, f64>) -> Result<Vec<[RBig; D]>, Box<dyn Error>> {
    let middle = |cell: usize| {
        let corners = space.incident(D, [cell], 0)?;
        let points = Vec::from_iter(corners.indices().iter().filter_map(|&i| space.exact_vertex(i as usize)));
        let sum = |axis: usize| points.iter().fold(RBig::ZERO, |sum, point| sum + &point[axis]);
        Ok(std::array::from_fn(|axis| sum(axis) / RBig::from(points.len())))
    };
    (0..space.count(D)).map(middle).collect()
}

fn study<const D: usize>(picture: &Path) -> Result<(), Box<dyn Error>> {
    let (domain, layers) = network::<D>(&mut Random::seed_from_u64(1))?;
    let literally = Options::new().tolerance(0.0);
    let mut model = Model::from_iter([domain]);
    let mut space = Arrangement::<D, f64>::with_options(&model, &literally)?;
    let mut counts = Vec::new();
    for depth in 1..=layers.len() {
        for (region, middle) in middles(&space)?.iter().enumerate() {
            let mut neurons = inputs_near(middle, &layers[..depth]);
            neurons.retain(|neuron| !neuron[..D].iter().all(RBig::is_zero));
            model.add(space.clip(&Hyperplanes::new(neurons)?, region)?);
        }
        space = Arrangement::with_options(&model, &literally)?;
        counts.push(space.count(D));
    }
    let copies = FOLDS.pow(2 * D as u32);
    println!("{D}D: the hidden layers make {:?} linear regions", &counts[..3]);
    assert_eq!(counts[..3], [FOLDS.pow(D as u32), copies, copies * ((2 << D) - 1)]);

    // The second class is a convex island in each copy of the cube.
    let outputs =
        middles(&space)?.into_iter().map(|at| value(&inputs_near(&at, &layers)[0], &at).to_f64().value());
    let outputs = Vec::from_iter(outputs);
    let first_class =
        space.chain(D, (0..outputs.len()).filter(|&cell| outputs[cell] > 0.0).map(|cell| (cell, 1.0)))?;
    let betti = space.solid(&first_class)?.betti()?;
    println!("    the first class has the Betti numbers {betti:?}");
    assert_eq!(betti, Vec::from_iter((0..D).map(|p| usize::from(p == 0) + usize::from(p == D - 1) * copies)));

    let output = space.cochain(D, outputs.iter().zip(space.measures()).map(|(mean, size)| mean * size))?;
    Export::new(&space).cochain("output", &output)?.write(picture)?;
    println!("    open {}", picture.display());
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = std::env::args().nth(1).unwrap_or(".".to_owned());
    study::<2>(&Path::new(&folder).join("relu_2d.html"))?;
    study::<3>(&Path::new(&folder).join("relu_3d.html"))
}
