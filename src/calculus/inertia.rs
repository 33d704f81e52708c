//! Mass, centre and moments of a chain of top cells.

use nalgebra::SMatrix;

use super::domain::on_any_cells;
use super::error::CalculusError;
use crate::algebra::Chain;
use crate::spatial::{Place, Vector};

/// How the mass of a body is spread.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Inertia<const D: usize> {
    mass: f64,
    centre: Place<D>,
    moments: SMatrix<f64, D, D>,
}

impl<const D: usize> Inertia<D> {
    /// The integral of the density.
    pub fn mass(&self) -> f64 {
        self.mass
    }

    /// The centre of mass.
    pub fn centre(&self) -> Place<D> {
        self.centre
    }

    /// The integral of `r rᵀ` times the density, with `r` measured from the centre.
    pub fn second_moments(&self) -> SMatrix<f64, D, D> {
        self.moments
    }

    /// The inertia tensor about the centre: the integral of `|r|² I - r rᵀ` times the density.
    pub fn tensor(&self) -> SMatrix<f64, D, D> {
        SMatrix::identity() * self.moments.trace() - self.moments
    }
}

on_any_cells!(
    /// The inertia of a chain of top cells, whose coefficients are densities.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Shape};
    ///
    /// let plane = Arrangement::<2, f64>::new(&Model::from_iter([Shape::grid([2, 1])?]))?;
    /// let bar = plane.inertia(&plane.chain(2, [(0, 3.0), (1, 1.0)])?)?;
    /// assert!((bar.centre().x - 0.75).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Unless it is a chain of these top cells, with finite coefficients and some mass.
    pub fn inertia(&self, body: &Chain<f64>) -> Result<Inertia<D>, CalculusError> {
        let top = self.dimension();
        self.basis(top).expect(body.basis)?;
        if let Some((cell, _)) = body.terms().find(|(_, density)| !density.is_finite()) {
            return Err(CalculusError::NotFinite { degree: top, cell });
        }
        let about = |origin: Place<D>| {
            let mut mass = 0.0;
            let mut first = Vector::zeros();
            let mut second = SMatrix::zeros();
            for (cell, density) in body.terms() {
                let unit = self.cells().blade(top, cell).unit();
                self.cells().quadrature(top, cell, &mut |point, weight, blade| {
                    let part = density * weight * blade.dot(&unit);
                    let arm = point - origin;
                    (mass, first, second) =
                        (mass + part, first + arm * part, second + arm * arm.transpose() * part);
                });
            }
            Inertia {
                mass,
                centre: origin + first / mass,
                moments: second - first * first.transpose() / mass,
            }
        };
        // The second pass is about the centre, so that no digits cancel far from the origin.
        let inertia = about(about(Place::origin()).centre);
        if inertia.centre.iter().all(|x| x.is_finite()) { Ok(inertia) } else { Err(CalculusError::NoMass) }
    }
);
