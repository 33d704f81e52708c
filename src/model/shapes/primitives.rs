//! Cuboids, simplices and grids, in any dimension.

use std::array;

use nalgebra::{DMatrix, Point};

use crate::exact::{Sign, area_vector};
use crate::model::error::Error;
use crate::model::facets::{Facets, MAX_ELEMENTS};
use crate::model::shape::{Shape, coordinates};
use crate::spatial::{Slab, Vector};

impl<const D: usize> Shape<D> {
    /// The boundary of the axis-parallel box with these opposite corners, facing outwards.
    pub fn cuboid(low: impl Into<Point<f64, D>>, high: impl Into<Point<f64, D>>) -> Self {
        let a = low.into();
        let b = high.into();
        lattice([1; D], |axis, step| if (step == 0) == (a[axis] < b[axis]) { a[axis] } else { b[axis] })
    }

    /// All the facets of a block of unit cubes, `counts[a]` of them along axis `a` from the origin.
    ///
    /// # Errors
    /// If that is too many to number.
    pub fn grid(counts: [usize; D]) -> Result<Self, Error> {
        let corners = counts.iter().try_fold(D << (D - 1), |total, n| total.checked_mul(n.checked_add(1)?));
        match corners {
            Some(corners) if corners < MAX_ELEMENTS => Ok(lattice(counts, |_, step| step as f64)),
            _ => Err(Error::TooLarge("cubes")),
        }
    }

    /// The boundary of the simplex with these `D + 1` corners, facing outwards.
    ///
    /// ```
    /// let triangle = cochain::Shape::<2>::simplex([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]);
    /// assert_eq!(triangle.facet_count(), 3);
    /// ```
    pub fn simplex<const N: usize>(corners: [impl Into<Point<f64, D>>; N]) -> Self {
        const { assert!(N == D + 1, "a simplex has one more corner than there are dimensions") };
        let corners = corners.map(Into::into);
        let edges = DMatrix::from_fn(D, D, |i, axis| corners[i + 1][axis] - corners[0][axis]);
        let inside_out = edges.determinant() < 0.0;
        let mut facets = Facets::default();
        for opposite in 0..N {
            let mut facet: Vec<_> = (0..N).filter(|&corner| corner != opposite).collect();
            if inside_out != (opposite % 2 == 1) {
                facet.swap(0, 1);
            }
            facets.push(facet);
        }
        Self::unchecked(coordinates(corners), facets)
    }
}

/// The facets of a block of boxes. Those at the start of an axis face down it, and the others up it.
fn lattice<const D: usize>(counts: [usize; D], coordinate: impl Fn(usize, usize) -> f64) -> Shape<D> {
    let strides: [usize; D] = array::from_fn(|axis| counts[axis + 1..].iter().map(|n| n + 1).product());
    let steps = |vertex: usize| -> [usize; D] { array::from_fn(|a| vertex / strides[a] % (counts[a] + 1)) };
    let vertices = 0..strides[0] * (counts[0] + 1);
    let position = |vertex| array::from_fn::<_, D, _>(|axis| coordinate(axis, steps(vertex)[axis]));
    let mut facets = Facets::default();
    for axis in 0..D {
        let is_corner = |vertex: usize| (0..D).all(|side| side == axis || steps(vertex)[side] < counts[side]);
        for first in vertices.clone().filter(|&vertex| is_corner(vertex)) {
            facets.push(square(
                &strides,
                first,
                axis,
                if steps(first)[axis] > 0 { Sign::Positive } else { Sign::Negative },
            ));
        }
    }
    Shape::unchecked(vertices.map(position).collect(), facets)
}

/// The corners of the facet of a lattice that starts at `first` and faces up or down an axis.
pub(super) fn square<const D: usize>(
    strides: &[usize; D],
    first: usize,
    axis: usize,
    facing: Sign,
) -> impl Iterator<Item = usize> {
    // In Gray code a square is a loop, and the first independent corners follow the axes
    // in order. That faces up `axis` if it is even; a reflection turns it over.
    let reflection = usize::from(facing.is_positive() != axis.is_multiple_of(2));
    (0..1usize << (D - 1)).map(move |i| {
        let bits = i ^ (i >> 1) ^ reflection;
        first + (0..D - 1).map(|j| (bits >> j & 1) * strides[j + usize::from(j >= axis)]).sum::<usize>()
    })
}

/// The corners of a convex facet, in an order that has it face along a direction. In space they must be a loop.
pub(super) fn facing<const D: usize>(
    vertices: &[[f64; D]],
    mut corners: Vec<usize>,
    direction: &Vector<D>,
) -> Vec<usize> {
    let at = |corner: usize| Vector::from(vertices[corner]);
    // A hull is oriented by its first corners, so those are to be far apart.
    let mut order = corners.clone();
    for i in 1..D {
        let slab = Slab::through(order[..i].iter().map(|&corner| at(corner)), i - 1);
        let height = |place: usize| slab.across(at(order[place]) - slab.origin).amax();
        let farthest = (i..order.len()).max_by(|&a, &b| height(a).total_cmp(&height(b))).unwrap_or(i);
        order.swap(i, farthest);
    }
    if D == 3 {
        order[..D].sort_by_key(|corner| corners.iter().position(|other| other == corner));
    } else {
        corners.clone_from(&order);
    }
    let offset =
        |i: usize| (at(order[i]) - at(order[0])).try_normalize(0.0).unwrap_or_else(Vector::zeros).into();
    match Vector::from(area_vector::<D>(&array::from_fn(offset))).dot(direction) < 0.0 {
        true if D == 3 => corners.reverse(),
        true => corners.swap(0, 1),
        false => {}
    }
    corners
}
