//! Any bytes as a degenerate soup.

#[path = "exact.rs"]
mod exact;

use cochain::nalgebra::SMatrix;
use cochain::{Fill, Model, Options, Rounding, Shape};

pub struct Dice<'a>(pub std::slice::Iter<'a, u8>);

impl Dice<'_> {
    pub fn roll(&mut self, sides: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % sides)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.roll(choices.len())]
    }
}

/// The bytes of a seed, by SplitMix64. Small seeds and large ones are alike.
#[allow(dead_code, reason = "a fuzzer brings its own bytes")]
pub fn seeded(seed: u64) -> Vec<u8> {
    let word = |i: u64| {
        let bits = (16 * seed + i).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        (bits ^ bits >> 31).to_le_bytes()
    };
    (1..=16).flat_map(word).collect()
}

/// Boxes, simplices and polygons on a small lattice, perhaps shaken and turned, and what is to be done with them.
pub struct Soup<const D: usize> {
    pub model: Model<D>,
    pub options: Options,
    pub rounding: Rounding,
    pub expression: &'static str,
    /// The step of the lattice.
    pub scale: f64,
    /// For an oracle that takes only flat convex facets, and no options but that for dangling ones: the facets, in
    /// JSON, of a model that has the same cells, in so many steps of its own.
    pub ideal: Option<(Vec<String>, f64)>,
    pub keeps_dangling: bool,
    pub has_auto_tolerance: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Cuboid,
    Simplex,
    /// With its facets wound either way.
    UnwoundSimplex,
    Facet,
    /// It may be bent, and cross itself.
    Polygon,
}

impl<const D: usize> Soup<D> {
    /// Of at most so many shapes.
    pub fn new(mut dice: Dice<'_>, most: usize) -> Self {
        let side = 2 + dice.roll(4);
        let scale = dice.pick(&[1.0, 1.0, 1.0, 0.1, 1e-40, 1e40]);
        let shift = dice.pick(&[0.0, 0.0, 0.7, 1000.0]);
        let noise = dice.pick(&[0.0, 0.0, 3e-16, 1e-13, 1e-7]);
        let steps = dice.pick(&[0.0, 0.0, 0.0, f64::NAN, f64::NAN, 1e-6, 0.02, 0.3, 1e-15, f64::INFINITY]);
        // Above three dimensions a facet must be flat to within the tolerance, and turning bends it by round-off.
        let angle = dice.pick(&[0.0, 0.0, 0.7, 1e-9]) * f64::from(D < 4 || steps > 1e-15 || steps.is_nan());
        let keeps_dangling = dice.roll(2) == 0;
        let merges_faces = dice.roll(3) == 0;
        let closes_holes = dice.roll(4) == 0 && D < 4;
        let options =
            Options::new().keep_dangling(keeps_dangling).merge_faces(merges_faces).close_holes(closes_holes);
        let options = match steps {
            f64::INFINITY => options.auto_tolerance(),
            _ if steps.is_nan() => options,
            _ => options.tolerance(steps * scale),
        };
        let is_robust = dice.roll(4) == 0;
        let rounding = match dice.roll(4) {
            0 if scale < 1e30 => Rounding::F32,
            1 => Rounding::F64.on_grid(scale * dice.pick(&[1e-9, 1e-3, 0.1, 0.7])),
            _ => Rounding::F64,
        };
        let expression = dice.pick(&["union", "union", "difference", "xor", "atleast(2)", "!union"]);
        let kinds = [Kind::Cuboid, Kind::Simplex, Kind::UnwoundSimplex, Kind::Facet, Kind::Polygon];
        // A Boolean takes its short route only if every operand is closed.
        let kinds = &kinds[..dice.pick(&[2, 4, 5, 5]).min(if D < 4 { 5 } else { 4 })];

        let mut lattice = Model::new();
        let mut model = Model::new();
        let mut used = Vec::new();
        for _ in 0..2 + dice.roll(most - 1) {
            let kind = dice.pick(kinds);
            let count = [2, D + 1, D + 1, D, 4 + dice.roll(3)][kind as usize];
            let rolls = Vec::from_iter((0..count).map(|_| [(); D].map(|()| dice.roll(side * 8))));
            let exact = |roll: usize| (roll % side) as f64;
            let near =
                |roll| exact(roll) + shift + noise * [0.0, 0.0, 0.0, 0.0, 1.0, -1.0, 0.4, -2.5][roll / side];
            lattice.add(kind.shape(rolls.iter().map(|rolls| rolls.map(exact)).collect()));
            let shape = kind.shape(rolls.iter().map(|rolls| rolls.map(near)).collect());
            let shape = rounded(&shape.transformed(&(turn(angle) * scale)));
            model.add(if is_robust { shape.with_fill(Fill::Robust) } else { shape });
            used.push(kind);
        }

        let is_plain = !merges_faces && !closes_holes && (D == 2 || !used.contains(&Kind::Polygon));
        let is_literal = steps == 0.0 && (D == 2 || angle == 0.0 || !used.contains(&Kind::Cuboid));
        let is_healed = (steps.is_nan() && noise < 1e-15) || (steps == 1e-6 && noise < 1e-12);
        let ideal = if is_literal { Some((&model, 1.0)) } else { is_healed.then_some((&lattice, scale)) };
        let ideal = ideal.map(|(model, unit)| (model.shapes().iter().flat_map(facets_of).collect(), unit));
        Self {
            model,
            options,
            rounding,
            expression,
            scale,
            ideal: ideal.filter(|_| is_plain),
            keeps_dangling,
            has_auto_tolerance: steps == f64::INFINITY,
        }
    }
}

impl Kind {
    fn shape<const D: usize>(self, corners: Vec<[f64; D]>) -> Shape<D> {
        let count = corners.len();
        let opposite = |corner: usize| {
            let mut facet = Vec::from_iter((0..count).filter(|&other| other != corner));
            facet.swap(0, usize::from(self == Self::Simplex && corner % 2 == 1));
            facet
        };
        let facets = match self {
            Self::Cuboid => return Shape::cuboid(corners[0], corners[1]),
            Self::Simplex | Self::UnwoundSimplex => (0..count).map(opposite).collect(),
            Self::Polygon if D == 2 => (0..count).map(|from| vec![from, (from + 1) % count]).collect(),
            Self::Facet | Self::Polygon => vec![Vec::from_iter(0..count)],
        };
        Shape::new(corners, facets).unwrap()
    }
}

/// As its vertices have it.
fn rounded<const D: usize>(shape: &Shape<D>) -> Shape<D> {
    Shape::new(shape.vertices().to_vec(), (0..).map_while(|facet| shape.facet(facet)).flatten()).unwrap()
}

/// Each as a list of points.
fn facets_of<const D: usize>(shape: &Shape<D>) -> Vec<String> {
    let points =
        |corners: Vec<usize>| Vec::from_iter(corners.into_iter().map(|corner| shape.vertices()[corner]));
    (0..)
        .map_while(|facet| shape.facet(facet))
        .flatten()
        .map(|facet| format!("{:?}", points(facet)))
        .collect()
}

/// By multiples of an angle, from the first axis to each other one.
fn turn<const D: usize>(angle: f64) -> SMatrix<f64, D, D> {
    let step = |axis: usize| {
        let mut step = SMatrix::<f64, D, D>::identity();
        let (sin, cos) = f64::sin_cos(angle * axis as f64);
        (step[(0, 0)], step[(0, axis)], step[(axis, 0)], step[(axis, axis)]) = (cos, -sin, sin, cos);
        step
    };
    (1..D).fold(SMatrix::identity(), |turn, axis| turn * step(axis))
}
