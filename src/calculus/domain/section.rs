//! What a hyperplane cuts from some cells.

use std::fmt;
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use nalgebra::DMatrix;

use super::body::{Domain, Lineage, on_any_cells};
use crate::algebra::{AlgebraError, Cochain, Ring, Use};
use crate::arrangement::Location;
use crate::bulk::{Subset, par, precompiled};
use crate::calculus::cells::Cells;
use crate::calculus::error::CalculusError;
use crate::calculus::linearity::by_parts;
use crate::engine::Slits;
use crate::exact::{Equation, round_off};
use crate::model::{Error, is_in_range};
use crate::overlay::{Backing, Carried, Carrier, CoarseCells, Uncuttable, closure};
use crate::spatial::{Bounds, Vector, along};

/// The exact cells are within so many tolerances of the rounded ones.
const DRIFT: f64 = 16.0;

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
#[derive(Clone)]
pub struct Section<const E: usize> {
    domain: Domain<E>,
    source: Arc<dyn Sectioned>,
}

/// What a section was cut from, whatever its dimension.
trait Sectioned: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn carriers(&self) -> &[Vec<Carrier>];

    /// The values on the cells of the section.
    fn restrict(&self, cochain: &Cochain<f64>) -> Result<Vec<f64>, CalculusError>;
}

/// The cells of a section, as they lie in the whole space.
pub(crate) struct Slice<const D: usize> {
    pub(crate) vertices: Vec<[f64; D]>,
    pub(crate) cells: Carried,
}

impl<const D: usize> Sectioned for (Domain<D>, Slice<D>) {
    fn carriers(&self) -> &[Vec<Carrier>] {
        &self.1.cells.carriers
    }

    fn restrict(&self, cochain: &Cochain<f64>) -> Result<Vec<f64>, CalculusError> {
        let (whole, Slice { vertices, cells: Carried { levels, carriers } }) = self;
        whole.interpolate(
            &whole.restrict(cochain)?,
            Cells::new(vertices, levels),
            &carriers[cochain.degree()],
        )
    }
}

impl<const E: usize> fmt::Debug for Section<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Section").field("domain", &self.domain).finish_non_exhaustive()
    }
}

impl<const E: usize> Section<E> {
    /// The cell that a `p`-cell was cut from, if it exists. That has one dimension more, unless it lies in the
    /// hyperplane.
    pub fn origin(&self, p: usize, cell: usize) -> Option<Location> {
        let [degree, index] = self.source.carriers().get(p)?.get(cell)?.cell();
        Some(Location::Cell { degree, index })
    }

    /// A cochain of what it was cut from, or of any domain that that came from, as one of this: the integrals of its
    /// [field](Domain::evaluate) over the cells here. So a flux becomes that through the section.
    ///
    /// # Errors
    /// As [`Domain::restrict`].
    pub fn restrict(&self, cochain: &Cochain<f64>) -> Result<Cochain<f64>, CalculusError> {
        self.restrict_over(cochain)
    }

    /// As [`restrict`](Self::restrict), for a cochain over any ring.
    ///
    /// # Errors
    /// As [`Domain::restrict_over`].
    pub fn restrict_over<R: Ring>(&self, cochain: &Cochain<R>) -> Result<Cochain<R>, CalculusError> {
        let p = cochain.degree();
        if p > self.dimension() {
            Err(AlgebraError::WrongDegree { expected: self.dimension(), found: p }.into())
        } else if cochain.basis == self.basis(p) {
            Ok(cochain.clone())
        } else {
            Ok(Cochain::new(self.basis(p), by_parts(cochain, |part| self.source.restrict(part))?))
        }
    }
}

impl<const E: usize> Deref for Section<E> {
    type Target = Domain<E>;

    fn deref(&self) -> &Domain<E> {
        &self.domain
    }
}

on_any_cells!(
    /// The [`Section`] by the hyperplane `normal · x = offset`. `E` must be `D - 1`. It is exact: of the cells that
    /// were arranged, or else of their rounded vertices.
    ///
    /// # Errors
    /// If the normal is zero, or a number is out of range; or if a cell of a given mesh has no size or crosses itself.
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
        section(self.to_domain(), normal, offset)
    }
);

fn section<const D: usize, const E: usize>(
    whole: Domain<D>,
    normal: Vector<D>,
    offset: f64,
) -> Result<Section<E>, CalculusError> {
    // Only the one that a constant chooses is compiled.
    let slice = const { if D == 1 { slice_of_a_line::<D> } else { slice_of_space::<D> } };
    let mut slice = slice(&whole, normal, offset)?;
    let Carried { levels, carriers } = &mut slice.cells;
    if levels.len() == D || (levels.len() > 1 && levels[levels.len() - 1].len() == 0) {
        levels.pop();
        carriers.pop();
    }
    let vertices = slice.seen_along(normal);
    Ok(Section {
        domain: Domain::new(vertices, slice.cells.levels.clone(), Lineage::Cut),
        source: Arc::new((whole, slice)),
    })
}

/// The engine starts from the plane.
fn slice_of_a_line<const D: usize>(
    whole: &Domain<D>,
    normal: Vector<D>,
    offset: f64,
) -> Result<Slice<D>, Uncuttable> {
    let Slice { vertices, cells } = slice_of_space(&whole.in_the_plane(), [normal[0], 0.0].into(), offset)?;
    Ok(Slice { vertices: vertices.iter().map(|at| [at[0]; D]).collect(), cells })
}

fn slice_of_space<const D: usize>(
    whole: &Domain<D>,
    normal: Vector<D>,
    offset: f64,
) -> Result<Slice<D>, Uncuttable> {
    precompiled!(slice as fn(&Domain<D>, Vector<D>, f64) -> Result<Slice<D>, Uncuttable>)(
        whole, normal, offset,
    )
}

fn slice<const D: usize>(whole: &Domain<D>, normal: Vector<D>, offset: f64) -> Result<Slice<D>, Uncuttable> {
    Ok(slices(whole.coarse(), whole.tolerance(), &|kept| whole.backing(kept), normal, &[offset])?
        .swap_remove(0))
}

/// By some parallel hyperplanes. `backing_of` is given the cells that may reach them, with all that bounds those.
pub(crate) fn slices<const D: usize>(
    CoarseCells { vertices, levels }: CoarseCells<'_, D>,
    tolerance: f64,
    backing_of: &dyn Fn(&[Subset]) -> Result<Backing<D>, Uncuttable>,
    normal: Vector<D>,
    offsets: &[f64],
) -> Result<Vec<Slice<D>>, Uncuttable> {
    let scale = normal.amax();
    let margin =
        D as f64 * (DRIFT * tolerance + round_off(Bounds::around(vertices.iter().copied()).largest()));
    let height = |vertex: usize| (normal / scale).dot(&vertices[vertex].into());
    let ranges = crate::overlay::boxes(
        levels,
        par::map(vertices.len(), |it| Bounds::<1>::around([[height(it)]].into_iter())),
    );
    let reaches = |p: usize, cell: usize| {
        let Bounds { low: [low], high: [high] } = ranges[p][cell].widened(margin);
        offsets.iter().any(|offset| (low..=high).contains(&(offset / scale)))
    };
    let planes = Vec::from_iter(offsets.iter().map(|&offset| Equation::of_floats(normal.as_slice(), offset)));
    let sections =
        backing_of(&closure(levels, vertices.len(), Slits::Kept, &reaches))?.sections(&planes, margin)?;
    Ok(sections.into_iter().map(|(cells, vertices)| Slice { vertices, cells }).collect())
}

impl<const D: usize> Slice<D> {
    /// Its vertices along the axes of a section. Its cells of that many dimensions are turned to be positive in those.
    pub(crate) fn seen_along<const E: usize>(&mut self, normal: Vector<D>) -> Vec<[f64; E]> {
        let mut axes = vec![(normal / normal.amax()).normalize()];
        for axis in (0..D).filter(|&axis| axis != normal.iamax()) {
            axes.push(
                axes.iter().fold(along(axis), |rest, other| rest - other * other.dot(&rest)).normalize(),
            );
        }
        // They are positive along all the axes but the last that the hyperplane is not parallel to.
        let last = (0..D).rfind(|&axis| normal[axis] != 0.0).unwrap_or(0);
        let is_mirrored = DMatrix::from_fn(D, D, |axis, i| axes[i][axis]).determinant() < 0.0;
        let is_turned = is_mirrored ^ (normal[last] < 0.0) ^ (last % 2 == 1);
        if let Some(top) = E.checked_sub(1).and_then(|level| self.cells.levels.get_mut(level)) {
            par::update(top.items_mut(), |wall: &mut Use| *wall = wall.negated_if(is_turned));
        }
        self.vertices.iter().map(|&at| std::array::from_fn(|i| axes[i + 1].dot(&at.into()) + 0.0)).collect()
    }
}
