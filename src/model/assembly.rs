//! All the shapes of one arrangement.

use super::operand::Operand;
use super::shape::Shape;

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
