//! A cochain as a field, that can be evaluated anywhere.
//!
//! In each cell, that is its mean, plus the least linear form whose derivative is the mean of its coboundary. On a
//! simplex this is Whitney's form. On any cell it is exact for constant forms, and for linear functions.

use super::cells::Cells;
use super::domain::{Domain, Link};
use super::error::{CalculusError, expect_finite};
use super::linearity::by_parts;
use crate::algebra::{Cochain, Ring};
use crate::bulk::par;
use crate::overlay::Carrier;
use crate::spatial::{Blade, Place, along, axis_sets};

/// An affine form in one cell.
struct Affine<const D: usize> {
    degree: usize,
    centre: Place<D>,
    mean: Vec<f64>,
    derivative: Vec<f64>,
}

impl<const D: usize> Affine<D> {
    /// Its value on an oriented volume at a point.
    fn on(&self, at: Place<D>, blade: &Blade<D>) -> f64 {
        let pair = |form: &[f64], blade: &Blade<D>, p: usize| {
            form.iter().zip(axis_sets::<D>(p)).map(|(x, axes)| x * blade.on(axes)).sum::<f64>()
        };
        let cone = blade.after(self.degree, &(at - self.centre));
        pair(&self.mean, blade, self.degree)
            + pair(&self.derivative, &cone, self.degree + 1) / (self.degree + 1) as f64
    }
}

impl<const D: usize> Domain<D> {
    /// The field that a `p`-cochain stands for, at some points: its coefficient on each set of `p` axes, in
    /// lexicographic order, as [`integrate_form`](Self::integrate_form) takes them. `None` outside the domain.
    ///
    /// On simplices this is Whitney's interpolation. On other cells it is as accurate, but may jump at walls.
    ///
    /// ```
    /// let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    /// let triangle = cochain::Domain::<2>::from_simplices(corners, [[0, 1, 2]])?;
    /// let values = triangle.evaluate(&triangle.sample(|p| 4.0 * p.x), [[0.25, 0.5], [1.0, 1.0]])?;
    /// assert!((values[0].as_ref().unwrap()[0] - 1.0).abs() < 1e-12 && values[1].is_none());
    /// # Ok::<(), cochain::CalculusError>(())
    /// ```
    ///
    /// # Errors
    /// Unless it is a finite cochain of this domain; or if a cell that holds a point is degenerate.
    pub fn evaluate(
        &self,
        cochain: &Cochain<f64>,
        points: impl IntoIterator<Item = impl Into<Place<D>>>,
    ) -> Result<Vec<Option<Vec<f64>>>, CalculusError> {
        self.evaluate_over(cochain, points)
    }

    /// As [`evaluate`](Self::evaluate), for a cochain that may be complex.
    ///
    /// # Errors
    /// As that; or if it is neither real nor complex.
    pub fn evaluate_over<R: Ring>(
        &self,
        cochain: &Cochain<R>,
        points: impl IntoIterator<Item = impl Into<Place<D>>>,
    ) -> Result<Vec<Option<Vec<R>>>, CalculusError> {
        let points = Vec::<Place<D>>::from_iter(points.into_iter().map(Into::into));
        let cells = self.locate(points.iter().copied());
        let values = by_parts(cochain, |part| self.evaluate_in(part, &points, &cells))?;
        let mut rows = values.chunks(axis_sets::<D>(cochain.degree()).count());
        Ok(cells.iter().map(|cell| cell.and_then(|_| rows.next()).map(<[R]>::to_vec)).collect())
    }

    /// The coefficients, end to end, at those of some points that are in top cells.
    fn evaluate_in(
        &self,
        cochain: &Cochain<f64>,
        points: &[Place<D>],
        cells: &[Option<usize>],
    ) -> Result<Vec<f64>, CalculusError> {
        let (p, top) = (cochain.degree(), self.dimension());
        self.expect_cochain(p.min(top), cochain)?;
        let derivative = self.coboundary_of(cochain)?;
        let unit = |axes: usize| {
            let steps = (0..D).rev().filter(|axis| axes >> axis & 1 == 1).enumerate();
            steps.fold(Blade::scalar(1.0), |blade, (q, axis)| blade.after(q, &along(axis)))
        };
        self.discretisation().prepare()?;
        let value = |i: usize| {
            let Some(cell) = cells[i] else { return Ok(Vec::new()) };
            let field = self.affine([top, cell], p, cochain.values(), derivative.values())?;
            Ok(axis_sets::<D>(p).map(|axes| field.on(points[i], &unit(axes))).collect())
        };
        Ok(par::map_costly(points.len(), value)
            .into_iter()
            .collect::<Result<Vec<Vec<f64>>, CalculusError>>()?
            .concat())
    }

    /// A cochain of the arrangement, or of any domain, that this came from, as one of this. Where cells were
    /// subdivided it is [interpolated](Self::evaluate), so that [`extend`](Self::extend) gives it back.
    ///
    /// # Errors
    /// If it is of no such one, or has a higher degree than the top cells. Or if it must be interpolated, and a
    /// cell is degenerate.
    pub fn restrict(&self, cochain: &Cochain<f64>) -> Result<Cochain<f64>, CalculusError> {
        self.restrict_over(cochain)
    }

    /// As [`restrict`](Self::restrict), for a cochain over any ring.
    ///
    /// # Errors
    /// As that; or if it must be interpolated, and is neither real nor complex.
    pub fn restrict_over<R: Ring>(&self, cochain: &Cochain<R>) -> Result<Cochain<R>, CalculusError> {
        let p = cochain.degree();
        self.descent(cochain.basis)?.into_iter().try_fold(cochain.clone(), |above, (child, link)| {
            let values = match link {
                Link { parent, carriers: Some(carriers), .. } => {
                    by_parts(&above, |part| parent.interpolate(part, child.cells(), &carriers[p]))?
                }
                _ => link.sums(p, above.values()),
            };
            Ok(Cochain::new(child.basis(p), values))
        })
    }

    pub(super) fn expect_cochain(&self, p: usize, cochain: &Cochain<f64>) -> Result<(), CalculusError> {
        self.basis(p).expect(cochain.basis)?;
        expect_finite(p, cochain.values())
    }

    /// The values on the cells of a subdivision, given the least cell here that holds each.
    pub(super) fn interpolate(
        &self,
        cochain: &Cochain<f64>,
        finer: Cells<'_, D>,
        carriers: &[Carrier],
    ) -> Result<Vec<f64>, CalculusError> {
        let p = cochain.degree();
        let derivative = self.coboundary_of(cochain)?;
        let distinct = crate::bulk::ascending(carriers.iter().map(|carrier| carrier.cell()));
        self.discretisation().prepare()?;
        let fields = par::map_costly(distinct.len(), |i| {
            self.affine(distinct[i], p, cochain.values(), derivative.values())
        });
        let fields: Vec<_> = fields.into_iter().collect::<Result<_, _>>()?;
        Ok(finer.each(p, |cell| {
            let form = finer.moments(p, cell);
            fields[distinct.partition_point(|other| *other < carriers[cell].cell())]
                .on(form.centroid, &form.blade)
        }))
    }

    /// For a `p`-cochain below the top degree: its mean in each top cell, end to end, and that of its coboundary.
    /// They are NaN in a cell that is degenerate.
    #[cfg(feature = "formats")]
    pub(crate) fn affine_forms(&self, p: usize, values: &[f64]) -> [Vec<f64>; 2] {
        let top = self.dimension();
        let derivative = crate::linear::apply_transposed(self.boundary(p + 1), values);
        [(p, values), (p + 1, &derivative)].map(|(p, values)| {
            let (projector, unknown) = (self.projector(top, p), vec![f64::NAN; axis_sets::<D>(p).count()]);
            let mean = |cell: usize| {
                projector.of(cell).map_or_else(|_| unknown.clone(), |it| it.mean(|face| values[face]))
            };
            self.cells().each(top, mean).concat()
        })
    }

    fn affine(
        &self,
        [q, cell]: [usize; 2],
        degree: usize,
        values: &[f64],
        derivative: &[f64],
    ) -> Result<Affine<D>, CalculusError> {
        let mean =
            |p: usize, values: &[f64]| self.projector(q, p).of(cell).map(|it| it.mean(|face| values[face]));
        Ok(Affine {
            degree,
            centre: self.cells().moments(q, cell).centroid,
            mean: mean(degree, values)?,
            derivative: if degree < q { mean(degree + 1, derivative)? } else { Vec::new() },
        })
    }
}
