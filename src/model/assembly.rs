//! All the shapes of one arrangement.

use super::fill::Fill;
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

    /// Adds the shapes of another model, each as an operand, with `name` and a slash before its own name.
    /// So groups nest to any depth, and each is [placed](Self::transformed) in its parent.
    ///
    /// ```
    /// use cochain::{Model, Shape, nalgebra::Translation2};
    ///
    /// let room = Model::from_iter([Shape::cuboid([0.0; 2], [4.0, 3.0]).with_name("walls")]);
    /// let mut flat = Model::new();
    /// flat.add_group("kitchen", room.clone());
    /// flat.add_group("hall", room.transformed(&Translation2::new(4.0, 0.0)));
    /// let mut house = Model::new();
    /// house.add_group("upstairs", flat.transformed(&Translation2::new(0.0, 3.0)));
    /// assert_eq!(house.shapes()[1].name(), Some("upstairs/hall/walls"));
    /// assert_eq!(house.shapes()[1].vertices()[0], [4.0, 3.0]);
    /// ```
    pub fn add_group(&mut self, name: &str, group: Self) -> Vec<Operand> {
        let add = |(i, shape): (usize, Shape<D>)| {
            let path = format!("{name}/{}", shape.name().map_or_else(|| i.to_string(), str::to_owned));
            self.add(shape.with_name(&path))
        };
        group.shapes.into_iter().enumerate().map(add).collect()
    }

    pub(crate) fn into_shapes(self) -> Vec<Shape<D>> {
        self.shapes
    }

    /// Whether any facet is given by its hyperplanes.
    pub(crate) fn has_exact_facets(&self) -> bool {
        self.shapes.iter().filter_map(|shape| shape.exact.as_ref()).any(|exact| !exact.parts.is_empty())
    }

    pub(crate) fn has_whole_hyperplanes(&self) -> bool {
        self.shapes.iter().any(|shape| shape.whole().is_some())
    }

    /// As the vertices of its shapes have it.
    pub(crate) fn rounded(&self) -> Self {
        self.shapes.iter().cloned().map(Shape::rounded).collect()
    }

    /// The operands, in the order their shapes were added.
    pub fn operands(&self) -> Vec<Operand> {
        (0..self.shapes.len()).map(Operand).collect()
    }

    /// The shapes, in the order they were added.
    pub fn shapes(&self) -> &[Shape<D>] {
        &self.shapes
    }

    /// The rule that was chosen for an operand, if any was.
    pub(crate) fn chosen_fill(&self, operand: Operand) -> Option<Fill> {
        self.shapes[operand.index()].labels.fill
    }
}

impl<const D: usize> FromIterator<Shape<D>> for Model<D> {
    fn from_iter<I: IntoIterator<Item = Shape<D>>>(shapes: I) -> Self {
        Self { shapes: shapes.into_iter().collect() }
    }
}
