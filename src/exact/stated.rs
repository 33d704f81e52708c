//! The hyperplanes that a kernel has by their equations.

use super::equation::Equation;
use super::kernel::{Kernel, Stated};
use super::linear::{dot, vector};
use super::number::{Dyadic, Number};
use super::plane::{NORMAL_FLOOR, Plane, Span, steepest_axis};
use super::point::Point;
use super::sign::Sign;
use crate::bulk::{Reorder, par};

fn entry_of(equation: &Equation, i: usize) -> Dyadic {
    Dyadic { mantissa: equation.row()[i].clone(), exponent: 0 }
}

impl<const D: usize> Stated<D> {
    /// And its scaled normal.
    fn new(equation: &Equation) -> (Self, [f64; D]) {
        let whole = |i: usize| entry_of(equation, i);
        let exponent = 1 - (0..D).filter_map(|axis| whole(axis).magnitude()).max().unwrap_or(0);
        let entry = |i: usize| Dyadic { exponent, ..whole(i) };
        let (normal, offset) =
            (std::array::from_fn::<_, D, _>(|axis| entry(axis).to_coefficient()), entry(D).to_coefficient());
        let scaled = std::array::from_fn(|axis| {
            let sign = whole(axis).sign().map_or(0.0, |sign| f64::from(sign as i8));
            sign * normal[axis].high.abs().max(NORMAL_FLOOR)
        });
        let axis = steepest_axis(&scaled);
        let at = entry(D).over(&entry(axis)).to_f64();
        let has_exact_anchor = at.error_ref().is_none();
        let mut anchor = [0.0; D];
        anchor[axis] = at.value() + 0.0;
        (Self { normal, offset, anchor, has_exact_anchor }, scaled)
    }

    /// Whether each coefficient is one `f64` of at most so many bits.
    pub(super) fn is_short(&self, bits: u32) -> bool {
        self.normal.iter().chain([&self.offset]).all(|x| x.is_short && super::number::width(x.high) <= bits)
    }
}

impl<const D: usize> Kernel<D> {
    /// Adds hyperplanes by their equations, and returns each, facing as it does. Equal ones among them get one name,
    /// which without its sign faces canonically.
    pub(crate) fn state(&mut self, equations: Vec<Equation>) -> Vec<Plane> {
        debug_assert_eq!(self.normals.len(), self.plane_count());
        let equations = Vec::from_iter(equations.into_iter().map(Equation::canonical));
        let mut order = Vec::from_iter(0..equations.len());
        order.order_by(|&a, &b| equations[a].0.cmp(&equations[b].0));
        let distinct = Vec::from_iter(order.chunk_by(|&a, &b| equations[a].0 == equations[b].0));
        let mut planes = vec![Plane::NONE; equations.len()];
        for (index, same) in (self.plane_count()..).zip(&distinct) {
            same.iter().for_each(|&i| planes[i] = Plane::new(index).flipped_if(equations[i].1));
        }
        let stated = par::map_costly(distinct.len(), |i| Stated::new(&equations[distinct[i][0]].0));
        self.normals.extend(stated.iter().map(|(_, normal)| *normal));
        self.stated.extend(stated.into_iter().map(|(plane, _)| plane));
        planes
    }

    /// The walls of a box, low and high on each axis, facing in.
    pub(crate) fn state_box(&mut self, low: &[f64; D], high: &[f64; D]) -> [[Plane; 2]; D] {
        let sides = (0..D).flat_map(|axis| [low, high].map(|corner| Equation::across(D, axis, corner[axis])));
        let sides = self.state(sides.collect());
        std::array::from_fn(|axis| [sides[2 * axis], -sides[2 * axis + 1]])
    }

    pub(crate) fn plane_count(&self) -> usize {
        self.outlines.len() + self.stated.len()
    }

    /// Those that it has by their equations, and that are perpendicular to an axis.
    pub(crate) fn upright_planes(&self) -> impl Iterator<Item = Plane> {
        (self.outlines.len()..self.plane_count()).map(Plane::new).filter(|&it| self.axis_across(it).is_some())
    }

    /// Unless it is one through vertices.
    #[inline(always)]
    pub(super) fn stated(&self, plane: Plane) -> Option<&Stated<D>> {
        self.stated.get(plane.index().checked_sub(self.outlines.len())?)
    }

    /// The normal and the offset of any hyperplane, whichever way it faces.
    #[inline]
    pub(super) fn row<T: Number>(&self, plane: Plane) -> ([T; D], T) {
        if let Some(Stated { normal, offset, .. }) = self.stated(plane) {
            return (vector(|axis| T::of_coefficient(&normal[axis])), T::of_coefficient(offset));
        }
        self.row_through(&self.span(plane))
    }

    #[inline]
    fn row_through<T: Number>(&self, span: &Span<D>) -> ([T; D], T) {
        let normal = self.normal_of::<T>(span);
        let offset = dot(&normal, &self.vertex(span.vertex(0)).map(T::of));
        (normal, offset)
    }

    /// That of any hyperplane.
    pub(crate) fn equation(&self, plane: Plane) -> Equation {
        let (normal, offset) = self.row::<Dyadic>(plane);
        Equation::of_dyadics(normal.into_iter().chain([offset]).collect()).flipped_if(plane.is_flipped())
    }

    /// The side of a point, for a hyperplane that has no name.
    pub(crate) fn side_of_equation(&self, equation: &Equation, point: &Point<D>) -> Sign {
        let whole = |i: usize| entry_of(equation, i);
        let point = self.homogeneous::<Dyadic>(&point.simplified());
        let height = point.height(&vector(whole), &[0.0; D]).sub(&whole(D).mul(&point.weight));
        height.mul(&point.weight).sign().unwrap_or(Sign::Zero)
    }

    pub(crate) fn equation_through(&self, span: &Span<D>) -> Equation {
        let (normal, offset) = self.row_through::<Dyadic>(span);
        Equation::of_dyadics(normal.into_iter().chain([offset]).collect())
    }
}
