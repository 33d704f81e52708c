//! Products, extrusions and sweeps: `∂(A × B) = ∂A × B ± A × ∂B`.

use std::sync::Arc;

use super::exact::exact_product;
use super::factor::{Factors, Multiplicand, Summand, factor};
use crate::bulk::precompiled;
use crate::exact::round_off;
use crate::model::{Error, Facets, MAX_ELEMENTS, Shape, staircases};
use crate::spatial::{Place, Slab, Vector};

/// A swept facet is kept whole if it is flat to within this share of round-off, which leaves room to turn it.
const FLAT: f64 = 0.1;

/// Each arranges the shape to find its inside, and fails if that does, or if the result is too large to number.
/// A shape with inner walls or loose facets, such as a grid or a floor plan, keeps those. A product or an extrusion of an
/// exact shape is exact.
impl<const D: usize> Shape<D> {
    /// The Cartesian product of two solids. `F` must be `D + E`.
    ///
    /// ```
    /// use cochain::Shape;
    ///
    /// let pentagon = Shape::ball([0.0; 2], 1.0, 5)?;
    /// let duoprism: Shape<4> = pentagon.product(&Shape::ball([0.0; 2], 1.0, 3)?)?;
    /// assert_eq!(duoprism.facet_count(), 5 + 3);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    pub fn product<const E: usize, const F: usize>(&self, other: &Shape<E>) -> Result<Shape<F>, Error> {
        const { assert!(F == D + E, "the dimension of a product is the sum of those of its factors") };
        let factors =
            if self.exact.is_some() || other.exact.is_some() { Factors::Exact } else { Factors::Rounded };
        let [a, b] = [self.factor(factors)?, other.factor(factors)?];
        straight(&a, &b)
    }

    /// The prism over it, between two values of a new last axis. `F` must be `D + 1`.
    pub fn extruded<const F: usize>(&self, from: f64, to: f64) -> Result<Shape<F>, Error> {
        const { assert!(F == D + 1, "an extrusion has one more dimension than what is extruded") };
        let factors = if self.exact.is_some() { Factors::Exact } else { Factors::Rounded };
        straight(&self.factor(factors)?, &Multiplicand::of_stops(&[from.min(to), from.max(to)])?)
    }

    /// What it sweeps out as it moves, with time for a new last axis. `F` must be `D + 1`.
    ///
    /// `motion` gives the place of a point at each of some times, which must rise. Between them it goes straight.
    ///
    /// ```
    /// use cochain::{Shape, nalgebra::Rotation3};
    ///
    /// let cube = Shape::cuboid([-1.0; 3], [1.0; 3]);
    /// let spinning: Shape<4> = cube.swept([0.0, 0.1, 0.2], |t, p| Rotation3::from_euler_angles(0.0, 0.0, t) * p)?;
    /// # Ok::<(), cochain::Error>(())
    /// ```
    pub fn swept<const F: usize>(
        &self,
        times: impl IntoIterator<Item = f64>,
        mut motion: impl FnMut(f64, Place<D>) -> Place<D>,
    ) -> Result<Shape<F>, Error> {
        const { assert!(F == D + 1, "a sweep has one more dimension than what is swept") };
        let times = Vec::from_iter(times);
        let [a, b] = [self.factor(Factors::Rounded)?, Multiplicand::of_stops(&times)?];
        let given = Vec::from_iter(a.vertices.iter().map(|at| Place::from_slice(at)));
        let places = Vec::from_iter(
            times.iter().map(|&time| Vec::from_iter(given.iter().map(|&at| motion(time, at)))),
        );
        let slack = FLAT * round_off(places.iter().flatten().map(|at| at.coords.amax()).fold(0.0, f64::max));
        let is_a_copy = |moved: &Vec<Place<D>>| {
            moved.iter().zip(&given).all(|(to, from)| ((to - moved[0]) - (from - given[0])).amax() <= slack)
        };
        let prisms = if places.iter().all(is_a_copy) { Prisms::Straight } else { Prisms::Twisted };
        multiply(&a, &b, prisms, &mut |i, j| joined(places[j][i].coords.as_slice(), &times[j..=j]))
    }

    fn factor(&self, factors: Factors) -> Result<Multiplicand, Error> {
        precompiled!(factor as fn(&Shape<D>, Factors) -> Result<Multiplicand, Error>)(self, factors)
    }
}

/// Whether the product of two convex cells is convex.
#[derive(Clone, Copy, PartialEq)]
enum Prisms {
    Straight,
    Twisted,
}

fn joined<const F: usize>(a: &[f64], b: &[f64]) -> [f64; F] {
    std::array::from_fn(|axis| if axis < a.len() { a[axis] } else { b[axis - a.len()] })
}

fn straight<const F: usize>(a: &Multiplicand, b: &Multiplicand) -> Result<Shape<F>, Error> {
    let rounded = multiply(a, b, Prisms::Straight, &mut |i, j| joined(&a.vertices[i], &b.vertices[j]))?;
    Ok(Shape { exact: exact_product(a, b).map(Arc::new), ..rounded })
}

fn multiply<const F: usize>(
    a: &Multiplicand,
    b: &Multiplicand,
    prisms: Prisms,
    place: &mut dyn FnMut(usize, usize) -> [f64; F],
) -> Result<Shape<F>, Error> {
    let size = |terms: &[Summand]| terms.iter().map(|term| term.simplices.len()).sum::<usize>() as f64;
    let simplices = size(&a.facets) * size(&b.cells) + size(&a.cells) * size(&b.facets);
    if simplices * (F << F) as f64 / 4.0 + a.vertices.len() as f64 * b.vertices.len() as f64
        >= MAX_ELEMENTS as f64
    {
        return Err(Error::TooLarge("facets"));
    }
    let id = |[i, j]: [usize; 2]| i * b.vertices.len() + j;
    let vertices = Vec::from_iter(
        (0..a.vertices.len() * b.vertices.len())
            .map(|id| place(id / b.vertices.len(), id % b.vertices.len())),
    );
    let slack = FLAT * round_off(vertices.as_flattened().iter().fold(0.0, |largest, x| x.abs().max(largest)));

    let mut facets = Facets::default();
    let mut add = |x: &Summand, y: &Summand, is_negative: bool| {
        let pairs = x.simplices.iter().flat_map(|u| y.simplices.iter().map(move |v| (u, v)));
        let mut simplices = pairs.flat_map(|((u, u_negative), (v, v_negative))| {
            staircases(u, v).into_iter().map(move |(corners, negative)| {
                let mut corners = Vec::from_iter(corners.into_iter().map(id));
                corners.swap(0, usize::from(negative ^ u_negative ^ v_negative ^ is_negative));
                corners
            })
        });
        let is_flat = || {
            let corners = simplices.clone().flatten().map(|corner| Vector::from(vertices[corner]));
            Slab::through(corners.clone(), F - 1).holds(corners, slack)
        };
        match (&x.hull, &y.hull) {
            _ if prisms == Prisms::Twisted && !is_flat() => {
                simplices.for_each(|simplex| facets.push(simplex))
            }
            _ if F == 3 => facets.push_parts(polygon(x, y).into_iter().map(|ring| ring.into_iter().map(id))),
            (Some(u), Some(v)) if prisms == Prisms::Straight => {
                let first = simplices.next().unwrap_or_default();
                let all = u.iter().flat_map(|&i| v.iter().map(move |&j| id([i, j])));
                facets.push(first.iter().copied().chain(all.filter(|corner| !first.contains(corner))));
            }
            _ => facets.push_parts(simplices),
        }
    };
    a.facets.iter().for_each(|x| b.cells.iter().for_each(|y| add(x, y, false)));
    a.cells.iter().for_each(|x| b.facets.iter().for_each(|y| add(x, y, a.dimension % 2 == 1)));
    Shape::checked(vertices, facets)
}

/// The loops of an edge times an interval, or of a face times an end.
fn polygon(x: &Summand, y: &Summand) -> Vec<Vec<[usize; 2]>> {
    let (stops, is_the_start) = &y.simplices[0];
    let (mut rings, is_turned): (Vec<Vec<_>>, _) = match (&stops[..], &x.simplices[..]) {
        (&[from, to], [(ends, negative)]) => {
            (vec![vec![[ends[0], from], [ends[1], from], [ends[1], to], [ends[0], to]]], negative)
        }
        _ => (
            x.loops.iter().map(|ring| ring.iter().map(|&corner| [corner, stops[0]]).collect()).collect(),
            is_the_start,
        ),
    };
    rings.iter_mut().filter(|_| *is_turned).for_each(|ring| ring[1..].reverse());
    rings
}
