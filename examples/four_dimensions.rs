//! Tesseracts and simplices, a ring of one's own, and a step up to five dimensions.

use std::ops::{Add, Mul, Neg, Sub};

use cochain::num_traits::{One, Zero};
use cochain::sprs::MulAcc;
use cochain::{Arrangement, Euclidean, Model, Ring, Shape};

/// The field of seven elements.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Z7(u8);

impl Add for Z7 {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self((self.0 + other.0) % 7)
    }
}

impl Sub for Z7 {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self((7 + self.0 - other.0) % 7)
    }
}

impl Neg for Z7 {
    type Output = Self;
    fn neg(self) -> Self {
        Self(0) - self
    }
}

impl Mul for Z7 {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0 % 7)
    }
}

impl Zero for Z7 {
    fn zero() -> Self {
        Self(0)
    }
    fn is_zero(&self) -> bool {
        self.0 == 0
    }
}

impl One for Z7 {
    fn one() -> Self {
        Self(1)
    }
}

/// What sprs needs for its products.
impl MulAcc for Z7 {
    fn mul_acc(&mut self, a: &Self, b: &Self) {
        *self = *self + *a * *b;
    }
}

impl Ring for Z7 {}

/// What homology needs.
impl Euclidean for Z7 {
    fn quotient(&self, divisor: &Self) -> Self {
        (0..7).map(Self).find(|&q| q * *divisor == *self).unwrap_or_default()
    }
}

/// Two boxes that overlap at a corner. Nothing here depends on the dimension.
fn overlapping_boxes<const D: usize>() -> Result<(), cochain::Error> {
    let boxes = [Shape::cuboid([0.0; D], [2.0; D]), Shape::cuboid([1.0; D], [3.0; D])];
    let space = Arrangement::<D, Z7>::new(&Model::from_iter(boxes))?;
    let rest = 2f64.powi(D as i32) - 1.0;
    assert_eq!(space.measures(), [rest, 1.0, rest]);

    // The union is a ball, so its boundary is a sphere.
    let sphere = space.closure(&space.outer_cell())?.homology().betti();
    println!("D = {D}: cells {:?}; the Betti numbers of the outer boundary are {sphere:?}", space.counts());
    assert_eq!(sphere, Vec::from_iter((0..D).map(|p| usize::from(p == 0 || p == D - 1))));
    Ok(())
}

fn main() -> Result<(), cochain::Error> {
    // A simplex with its corner at the centre of a tesseract, and its other four corners outside.
    let corner = |i: usize| std::array::from_fn::<_, 4, _>(|axis| if axis == i { 2.0 } else { 0.0 });
    let shapes = [Shape::cuboid([-1.0; 4], [1.0; 4]), Shape::simplex([0, 1, 2, 3, 4].map(corner))];
    let space = Arrangement::<4, Z7>::new(&Model::from_iter(shapes))?;
    println!("a tesseract and a simplex: cells {:?}, hypervolumes {:.4?}", space.counts(), space.measures());
    assert_eq!(space.count(4), 2 + 4);
    assert!((space.measures().iter().sum::<f64>() - (16.0 + 4.0 / 24.0)).abs() < 1e-12);

    overlapping_boxes::<4>()?;
    overlapping_boxes::<5>()
}
