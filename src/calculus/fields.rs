//! From fields to cochains, by integration, and back to a vector for each cell.

use nalgebra::{Complex, SVector};

use super::cells::Cells;
use super::domain::on_any_cells;
use super::error::CalculusError;
use super::linearity::joined;
use crate::algebra::{Cochain, Ring};
use crate::spatial::{Blade, axis_sets};
use crate::spatial::{Place, Vector};

/// Calls `visit(point, weight)` at the points of a rule that is exact for cubics on a simplex (Grundmann and Möller's of
/// index 1). The weights add up to 1.
#[inline]
fn rule<const D: usize>(corners: &[Place<D>], mut visit: impl FnMut(Place<D>, f64)) {
    let n = (corners.len() - 1) as f64;
    let middle = -(n + 1.0).powi(2) / (4.0 * (n + 2.0));
    let (outer, share) = ((n + 3.0).powi(2) / (4.0 * (n + 1.0) * (n + 2.0)), (n + 3.0).recip());
    let sum: Vector<D> = corners.iter().map(|corner| corner - corners[0]).sum();
    visit(corners[0] + sum / (n + 1.0), middle);
    for corner in corners {
        visit(corners[0] + (sum + (corner - corners[0]) * 2.0) * share, outer);
    }
}

impl<const D: usize> Cells<'_, D> {
    /// Calls `visit(point, weight, blade)` at the points of the [`rule`] on each simplex.
    pub(super) fn quadrature(&self, p: usize, cell: usize, visit: &mut dyn FnMut(Place<D>, f64, &Blade<D>)) {
        self.simplices(p, cell, &mut |corners, blade| {
            rule(corners, |point, weight| visit(point, weight, blade))
        });
    }

    /// The integral over a cell of a form, given as its value at a point on an oriented volume.
    fn integral(&self, p: usize, cell: usize, form: impl Fn(Place<D>, &Blade<D>) -> f64) -> f64 {
        let mut sum = 0.0;
        self.quadrature(p, cell, &mut |point, weight, blade| sum += weight * form(point, blade));
        sum
    }

    /// The integral of a function with respect to length, area or volume.
    pub(super) fn mass(&self, p: usize, cell: usize, density: impl Fn(Place<D>) -> f64) -> f64 {
        let mut sum = Blade::scalar(0.0);
        self.simplices(p, cell, &mut |corners, blade| {
            let mut mean = 0.0;
            rule(corners, |point, weight| mean += weight * density(point));
            sum.add_times(mean, blade);
        });
        sum.dot(&self.blade(p, cell).unit())
    }
}

/// The complex cochain of which a function makes each part, given how to take that part of a number.
fn of_parts(cochain: impl Fn(fn(Complex<f64>) -> f64) -> Cochain<f64>) -> Cochain<Complex<f64>> {
    let (real, imaginary) = (cochain(|z| z.re), cochain(|z| z.im));
    Cochain::new(real.basis, joined(real.values(), imaginary.values()))
}

on_any_cells!(
    /// The 0-cochain of a function's values at the vertices.
    pub fn sample<S: Ring>(&self, function: impl FnMut(Place<D>) -> S) -> Cochain<S> {
        Cochain::new(self.basis(0), self.vertices().iter().map(|&at| Place::from(at)).map(function).collect())
    }

    /// The integral of a density over each `p`-cell, with respect to its length, area or volume.
    ///
    /// All integrals are exact for polynomials up to degree 3. A field is evaluated anywhere in the convex
    /// hull of a cell, so it should be smooth there.
    pub fn integrate(&self, p: usize, density: impl Fn(Place<D>) -> f64 + Sync) -> Cochain<f64> {
        let cells = self.cells();
        Cochain::new(self.basis(p), cells.each(p, |cell| cells.mass(p, cell, &density)))
    }

    /// The 1-cochain of a vector field's integrals along the edges.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape, nalgebra::Vector2};
    ///
    /// let plane = Arrangement::<2, f64>::new(&Model::from_iter([Shape::cuboid([0.0; 2], [2.0; 2])]))?;
    /// let whirl = plane.circulation(|p| Vector2::new(-p.y, p.x));
    /// assert!((plane.curl(&whirl)?.values()[0] - 2.0 * 4.0).abs() < 1e-12);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    pub fn circulation(&self, field: impl Fn(Place<D>) -> Vector<D> + Sync) -> Cochain<f64> {
        self.integrate_blades(1, |point, edge| {
            field(point).dot(&Vector::from_fn(|axis, _| edge.on(1 << axis)))
        })
    }

    /// The `(D - 1)`-cochain of a vector field's integrals through the facets, along their [normals](Self::normals).
    pub fn flux(&self, field: impl Fn(Place<D>) -> Vector<D> + Sync) -> Cochain<f64> {
        self.integrate_blades(D - 1, |point, facet| field(point).dot(&facet.normal()))
    }

    /// The integrals of a differential `p`-form over the `p`-cells. `form(point, axes)` is its
    /// coefficient on some ascending axes: for `[0, 2]`, that of `dx ∧ dz`.
    pub fn integrate_form(&self, p: usize, form: impl Fn(Place<D>, &[usize]) -> f64 + Sync) -> Cochain<f64> {
        let listed = |bits: usize| (bits, Vec::from_iter((0..D).filter(|axis| bits >> axis & 1 == 1)));
        let sets: Vec<_> = axis_sets::<D>(p).map(listed).collect();
        self.integrate_blades(p, |point, blade| {
            sets.iter().map(|(bits, axes)| form(point, axes) * blade.on(*bits)).sum()
        })
    }

    /// As [`integrate`](Self::integrate), for a complex density.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape, nalgebra::Complex};
    ///
    /// let plane = Arrangement::<2, Complex<f64>>::new(&Model::from_iter([Shape::cuboid([0.0; 2], [1.0, 2.0])]))?;
    /// let moment = plane.integrate_complex(2, |p| Complex::new(p.x, p.y)).values()[0];
    /// assert!((moment - Complex::new(1.0, 2.0)).norm_sqr() < 1e-24);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    pub fn integrate_complex(
        &self,
        p: usize,
        density: impl Fn(Place<D>) -> Complex<f64> + Sync,
    ) -> Cochain<Complex<f64>> {
        of_parts(|part| self.integrate(p, |point| part(density(point))))
    }

    /// As [`circulation`](Self::circulation), for a complex field.
    pub fn complex_circulation(
        &self,
        field: impl Fn(Place<D>) -> SVector<Complex<f64>, D> + Sync,
    ) -> Cochain<Complex<f64>> {
        of_parts(|part| self.circulation(|point| field(point).map(part)))
    }

    /// As [`flux`](Self::flux), for a complex field.
    pub fn complex_flux(
        &self,
        field: impl Fn(Place<D>) -> SVector<Complex<f64>, D> + Sync,
    ) -> Cochain<Complex<f64>> {
        of_parts(|part| self.flux(|point| field(point).map(part)))
    }

    /// As [`integrate_form`](Self::integrate_form), for a complex form.
    pub fn integrate_complex_form(
        &self,
        p: usize,
        form: impl Fn(Place<D>, &[usize]) -> Complex<f64> + Sync,
    ) -> Cochain<Complex<f64>> {
        of_parts(|part| self.integrate_form(p, |point, axes| part(form(point, axes))))
    }

    fn integrate_blades(&self, p: usize, form: impl Fn(Place<D>, &Blade<D>) -> f64 + Sync) -> Cochain<f64> {
        let cells = self.cells();
        Cochain::new(self.basis(p), cells.each(p, |cell| cells.integral(p, cell, &form)))
    }

    /// For each top cell, the mean vector of a field with these circulations. Exact for a constant field.
    ///
    /// # Errors
    /// Unless it is a 1-cochain of these cells, or if a cell is degenerate.
    pub fn vectors_from_circulation(
        &self,
        circulations: &Cochain<f64>,
    ) -> Result<Vec<Vector<D>>, CalculusError> {
        self.mean_vectors(1, circulations, Vector::from_column_slice)
    }

    /// For each top cell, the mean vector of a field with these fluxes. Exact for a constant field.
    ///
    /// # Errors
    /// Unless it is a `(D - 1)`-cochain of these cells, or if a cell is degenerate.
    pub fn vectors_from_flux(&self, fluxes: &Cochain<f64>) -> Result<Vec<Vector<D>>, CalculusError> {
        // The sets of all axes but one leave out the last first.
        self.mean_vectors(D - 1, fluxes, |mean| {
            Vector::from_fn(|axis, _| mean[D - 1 - axis] * [1.0, -1.0][axis % 2])
        })
    }

    fn mean_vectors(
        &self,
        p: usize,
        cochain: &Cochain<f64>,
        vector: impl Fn(&[f64]) -> Vector<D> + Sync,
    ) -> Result<Vec<Vector<D>>, CalculusError> {
        self.basis(p).expect(cochain.basis)?;
        let cells = self.cells();
        let top = cells.dimension();
        self.basis(p.min(top)).expect(cochain.basis)?;
        let domain = self.to_domain();
        let projector = domain.projector(top, p);
        let mean = |cell: usize| Ok(vector(&projector.of(cell)?.mean(|face| cochain.values()[face])));
        cells.each(top, mean).into_iter().collect()
    }
);
