//! The parts of hyperplanes that are in a convex region.

use std::sync::Arc;

use super::cells::as_loop;
use super::primitives::facing;
use crate::bulk::par;
use crate::exact::{Equation, Kernel, Plane, Point, Points, VertexId, round_off, steepest_axis};
use crate::model::exact::{ConvexPart, Exact};
use crate::model::facets::Facets;
use crate::model::shape::{Shape, is_in_range};
use crate::model::soup::Numbered;
use crate::spatial::{Bounds, Clipped, ConvexHull, Keep, Neighbours, Vector};

/// Some hyperplanes, and a convex region to clip them to.
pub(crate) struct Clipper<const D: usize> {
    kernel: Kernel<D>,
    planes: Vec<Plane>,
    region: Clipped<D>,
}

/// The walls of a box, facing in.
pub(crate) fn walls_of<const D: usize>(bounds: &Bounds<D>) -> Vec<Equation> {
    let pair = |axis: usize| {
        [
            Equation::across(D, axis, bounds.low[axis]),
            Equation::across(D, axis, bounds.high[axis]).flipped_if(true),
        ]
    };
    (0..D).flat_map(pair).collect()
}

impl<const D: usize> Clipper<D> {
    /// The region is on the positive side of all the `walls`, and has no coordinate much over `largest`.
    pub(crate) fn new(rows: &[Equation], walls: &[Equation], largest: f64) -> Self {
        let mut kernel = Kernel::new(Vec::new());
        let mut planes = kernel.state([rows, walls].concat());
        let reach = if largest > 0.0 { 2.0 * largest } else { 1.0 };
        let sides = kernel.state_box(&[-reach; D], &[reach; D]);
        let mut region = Clipped::of_box(&kernel, &sides);
        for wall in planes.split_off(rows.len()) {
            region.clip((&kernel, &Points::default()), (wall, Keep::OnAndAbove), |_| None);
            region.sharpen(&kernel);
        }
        Self { kernel, planes, region }
    }

    /// A facet for each hyperplane, which has no vertices if that misses the region or only grazes it.
    pub(crate) fn shape(&self) -> Shape<D> {
        self.shape_of(&self.planes)
    }

    /// The same, and then the boundary of the region, facing out.
    pub(crate) fn framed(&self) -> Shape<D> {
        let mut walls = Vec::from_iter(self.region.incidence().bounds().map(|wall| -wall));
        walls.sort_unstable();
        self.shape_of(&[&self.planes[..], &walls].concat())
    }

    fn shape_of(&self, planes: &[Plane]) -> Shape<D> {
        let sheets = par::chunks(planes.len(), 1, |facet| {
            planes.get(facet.start).map(|&plane| self.sheet(facet.start, plane))
        });
        let mut vertices = Vec::new();
        let mut facets = Facets::default();
        let mut parts = Vec::new();
        let mut has_facet = Vec::new();
        for (own, ring, part) in sheets.into_iter().flatten() {
            facets.push(ring.into_iter().map(|vertex| vertices.len() + vertex));
            vertices.extend(own);
            has_facet.push(part.is_some());
            parts.extend(part);
        }
        let exact =
            (!parts.is_empty()).then(|| Exact::new(parts, has_facet, &|plane| self.kernel.equation(plane)));
        Shape { exact: exact.map(Arc::new), ..Shape::unchecked(vertices, facets) }
    }

    /// Its rounded vertices, their order in the facet, and the exact facet unless that is no different.
    fn sheet(&self, facet: usize, plane: Plane) -> (Vec<[f64; D]>, Vec<usize>, Option<ConvexPart>) {
        let kernel = &self.kernel;
        let mut section = self.region.clone();
        section.clip((kernel, &Points::default()), (plane, Keep::On), |_| None);
        if section.corners.is_empty() || section.dimension() < D - 1 {
            return Default::default();
        }
        let points = Vec::from_iter(section.throughs().map(|through| kernel.corner(through).at));
        let is_as_rounded = |(through, &at): (&[Plane], &[f64; D])| {
            through.iter().all(|&plane| kernel.side(&kernel.hyperplane(plane), &Point::given(at)).is_zero())
        };
        let merged = without_twins(&points);
        let is_plain =
            D <= 3 && merged.len() == points.len() && section.throughs().zip(&points).all(is_as_rounded);
        let (vertices, ring) = outline(&merged, &kernel.hyperplane(plane).normal.into());
        (vertices, ring, (!is_plain).then(|| ConvexPart::new(facet, plane, section.map(|_| true))))
    }
}

/// Some points of a hyperplane, ascending, and an order that makes them a facet which faces along a normal.
fn outline<const D: usize>(points: &[[f64; D]], normal: &Vector<D>) -> (Vec<[f64; D]>, Vec<usize>) {
    let kernel = Numbered::new(points, &Vec::from_iter(0..points.len() as u32)).kernel;
    let mut ring = Vec::from_iter((0..kernel.vertex_count()).map(VertexId::new));
    if D == 3
        && let Some(hull) = ConvexHull::new(&kernel, &ring, Some(steepest_axis::<D>(&(*normal).into())), 0.0)
    {
        ring = as_loop(&hull, &hull.corners);
    }
    let ring = Vec::from_iter(ring.into_iter().map(VertexId::index));
    (kernel.vertices().to_vec(), if ring.len() < D { ring } else { facing(kernel.vertices(), ring, normal) })
}

/// One of each set of corners that only the round-off of their hyperplanes has parted.
pub(super) fn without_twins<const D: usize>(points: &[[f64; D]]) -> Vec<[f64; D]> {
    let largest = points.as_flattened().iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
    if !is_in_range(largest) {
        return points.to_vec();
    }
    let neighbours = Neighbours::new(points.to_vec(), round_off(largest).max(f64::MIN_POSITIVE));
    (0..points.len()).filter(|&i| neighbours.of(i).all(|(other, _)| other > i)).map(|i| points[i]).collect()
}
