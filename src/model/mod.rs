//! The input: operands made of facets, and their splitting into convex pieces.

mod delaunay;
mod error;
mod facets;
mod feature;
mod frame;
mod hull;
mod pieces;
mod polygon;
mod polytope;
mod primitives;
mod remake;
mod shape;
mod skeleton;
mod snap;
mod split;
mod triangulate;
mod voxels;
mod weld;

pub(crate) use delaunay::Delaunay;
pub use error::Error;
pub(crate) use facets::Facets;
pub(crate) use feature::Labels;
#[cfg(feature = "formats")]
pub(crate) use feature::Ring;
pub use feature::{Feature, Fill};
pub(crate) use frame::Frame;
pub(crate) use hull::maximal;
pub(crate) use pieces::{Origin, least};
pub(crate) use polygon::is_fan;
pub(crate) use remake::Remade;
pub use shape::Shape;
#[cfg(feature = "formats")]
pub(crate) use shape::is_in_range;
pub(crate) use snap::{Neighbours, distance};
pub(crate) use split::{Census, Split};
pub(crate) use triangulate::{Cover, net, triangulate};

/// The shapes to be arranged together. Each is one operand.
///
/// ```
/// use cochain::{Model, Shape};
///
/// let mut model = Model::<3>::new();
/// let a = model.add(Shape::cuboid([0.0; 3], [2.0; 3]));
/// let b = model.add(Shape::cuboid([1.0; 3], [3.0; 3]));
/// assert_eq!([a.index(), b.index()], [0, 1]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Model<const D: usize> {
    shapes: Vec<Shape<D>>,
}

/// Names one shape of a [`Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Operand(pub(crate) usize);

impl Operand {
    /// How many shapes were added before this one.
    pub fn index(self) -> usize {
        self.0
    }

    /// Its name in the text of an expression: `a` to `z`, and then `aa`, `ab` and so on.
    pub fn letters(self) -> String {
        let places = std::iter::successors(Some(self.0), |rest| (rest / 26).checked_sub(1));
        Vec::from_iter(places).into_iter().rev().map(|place| char::from(b'a' + (place % 26) as u8)).collect()
    }

    pub(crate) fn from_letters(letters: &str) -> Option<Self> {
        let digit = |letter: u8| letter.is_ascii_lowercase().then(|| usize::from(letter - b'a') + 1);
        letters
            .bytes()
            .try_fold(0usize, |number, letter| number.checked_mul(26)?.checked_add(digit(letter)?))?
            .checked_sub(1)
            .map(Self)
    }
}

impl<const D: usize> Model<D> {
    /// A model with no operands.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a shape as the next operand.
    pub fn add(&mut self, shape: Shape<D>) -> Operand {
        self.shapes.push(shape);
        Operand(self.shapes.len() - 1)
    }

    /// The operands, in the order their shapes were added.
    pub fn operands(&self) -> Vec<Operand> {
        (0..self.shapes.len()).map(Operand).collect()
    }

    /// The shapes, in the order they were added.
    pub fn shapes(&self) -> &[Shape<D>] {
        &self.shapes
    }
}

impl<const D: usize> FromIterator<Shape<D>> for Model<D> {
    fn from_iter<I: IntoIterator<Item = Shape<D>>>(shapes: I) -> Self {
        Self { shapes: shapes.into_iter().collect() }
    }
}
