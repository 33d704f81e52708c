//! What a hyperplane cuts from some cells.

use std::ops::Deref;

use super::body::{Domain, on_any_cells};
use crate::algebra::{Use, renumber};
use crate::arrangement::Location;
use crate::bulk::{Lists, Marks, Subset, par, precompiled};
use crate::calculus::error::CalculusError;
use crate::exact::round_off;
use crate::model::{Error, is_in_range};
use crate::spatial::{Cutter, Knife, Vector, along};

/// The cells that a hyperplane cuts from an arrangement or a domain, as a [`Domain`] of one dimension less.
///
/// Each is connected, so a concave cell may leave several. Its axes are those of the whole space, less the one
/// that is nearest to the normal, made square to the normal and to each other in turn.
///
/// ```
/// use cochain::{Arrangement, Location, Model, Shape, Z2};
///
/// let tesseract = Arrangement::<4, Z2>::new(&Model::from_iter([Shape::cuboid([0.0; 4], [1.0; 4])]))?;
/// let octahedron = tesseract.section::<3>([1.0; 4], 2.0)?;
/// assert_eq!(octahedron.counts(), [6, 12, 8, 1]);
/// assert_eq!(octahedron.origin(3, 0), Some(Location::Cell { degree: 4, index: 0 }));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Section<const E: usize> {
    domain: Domain<E>,
    origins: Vec<Vec<[usize; 2]>>,
}

impl<const E: usize> Section<E> {
    /// The cell that a `p`-cell was cut from, if it exists. That has one dimension more, unless it lies in the
    /// hyperplane.
    pub fn origin(&self, p: usize, cell: usize) -> Option<Location> {
        self.origins.get(p)?.get(cell).map(|&[degree, index]| Location::Cell { degree, index })
    }
}

impl<const E: usize> Deref for Section<E> {
    type Target = Domain<E>;

    fn deref(&self) -> &Domain<E> {
        &self.domain
    }
}

on_any_cells!(
    /// The [`Section`] by the hyperplane `normal · x = offset`. `E` must be `D - 1`. A vertex that is within
    /// round-off of the hyperplane is on it.
    ///
    /// # Errors
    /// If the normal is zero, or a number is out of range.
    pub fn section<const E: usize>(
        &self,
        normal: impl Into<Vector<D>>,
        offset: f64,
    ) -> Result<Section<E>, CalculusError> {
        const { assert!(E + 1 == D, "a section has one dimension less") };
        let normal: Vector<D> = normal.into();
        let scale = normal.amax();
        if scale == 0.0 || !normal.iter().chain([&(offset / scale)]).all(|&x| is_in_range(x)) {
            return Err(Error::Argument(
                "a hyperplane needs a finite offset, and a finite normal that is not zero",
            )
            .into());
        }
        let length = (normal / scale).norm();
        Ok(section(self.vertices(), self.levels(), normal / scale / length, offset / scale / length))
    }
);

/// For a unit normal.
pub(crate) fn section<const D: usize, const E: usize>(
    vertices: &[[f64; D]],
    levels: &[Lists<Use>],
    normal: Vector<D>,
    offset: f64,
) -> Section<E> {
    let Slice { coordinates, levels, origins } = precompiled!(
        slice as fn(&[[f64; D]], &[Lists<Use>], Vector<D>, f64) -> Slice
    )(vertices, levels, normal, offset);
    Section { domain: Domain::given(coordinates.as_chunks().0.to_vec(), levels, Vec::new()), origins }
}

/// A section, before its dimension is a type.
struct Slice {
    coordinates: Vec<f64>,
    levels: Vec<Lists<Use>>,
    origins: Vec<Vec<[usize; 2]>>,
}

fn slice<const D: usize>(
    vertices: &[[f64; D]],
    levels: &[Lists<Use>],
    normal: Vector<D>,
    offset: f64,
) -> Slice {
    // A power of two, so that no volume leaves the range of `f64`.
    let largest = vertices.as_flattened().iter().fold(f64::MIN_POSITIVE, |largest, x| x.abs().max(largest));
    let unit = f64::from_bits(largest.to_bits() >> 52 << 52);
    let scaled = |vertex: usize| vertices[vertex].map(|x| x / unit);
    let knife =
        Knife { through: (normal * (offset / unit)).into(), normal, width: round_off(largest / unit) };
    let near = near(levels, par::map(vertices.len(), |vertex| [knife.side(&scaled(vertex).into()) as i8; 2]));
    let level = |p: usize| renumber(levels[p - 1].keep(&near[p]), &near[p - 1]);
    let mut cutter =
        Cutter::new(&Vec::from_iter(near[0].iter().map(scaled)), &Vec::from_iter((1..near.len()).map(level)));
    let mut kept = cutter.section(&knife);
    kept.pop_if(|top| levels.len() == D || (levels.len() > 1 && top.len() == 0));

    let mut axes = vec![normal];
    for axis in (0..D).filter(|&axis| axis != normal.iamax()) {
        axes.push(axes.iter().fold(along(axis), |rest, other| rest - other * other.dot(&rest)).normalize());
    }
    let seen = |vertex: usize| {
        Vec::from_iter(axes[1..].iter().map(|axis| axis.dot(&cutter.at(vertex).coords) * unit + 0.0))
    };
    let origin = |p: usize, cell: usize| {
        let [degree, index] = cutter.0[p][cell].carrier;
        [degree, near[degree].member(index)]
    };
    Slice {
        coordinates: kept[0].iter().flat_map(seen).collect(),
        levels: cutter.levels(&kept),
        origins: kept
            .iter()
            .enumerate()
            .map(|(p, cells)| cells.iter().map(|cell| origin(p, cell)).collect())
            .collect(),
    }
}

/// The cells that reach a hyperplane, with all that bounds them, given the least and the greatest side of each vertex.
fn near(levels: &[Lists<Use>], vertices: Vec<[i8; 2]>) -> Vec<Subset> {
    let mut ranges = vec![vertices];
    for level in levels {
        let below = &ranges[ranges.len() - 1];
        let range = |cell: usize| {
            level[cell]
                .iter()
                .map(|wall| below[wall.cell()])
                .fold([1, -1], |a, b| [a[0].min(b[0]), a[1].max(b[1])])
        };
        ranges.push(par::map(level.len(), range));
    }
    ranges.iter().enumerate().rev().fold(Vec::new(), |mut near: Vec<Subset>, (p, ranges)| {
        let is_a_wall = Marks::new(ranges.len());
        near.first()
            .into_iter()
            .flat_map(Subset::iter)
            .flat_map(|cell| &levels[p][cell])
            .for_each(|wall| is_a_wall.mark(wall.cell()));
        near.insert(
            0,
            Subset::new(ranges.len(), |cell| is_a_wall.has(cell) || ranges[cell][0] * ranges[cell][1] <= 0),
        );
        near
    })
}
