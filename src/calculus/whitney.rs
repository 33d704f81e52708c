//! A cochain as a field, that can be evaluated anywhere.
//!
//! In each cell, that is its mean, plus the least linear form whose derivative is the mean of its coboundary. On a
//! simplex this is Whitney's form. On any cell it is exact for constant forms, and for linear functions.

use faer::Mat;
use faer::linalg::solvers::SolveLstsq;

use super::domain::{Domain, Lineage};
use super::error::{CalculusError, expect_finite};
use super::sparse::{apply, dot};
use crate::algebra::Cochain;
use crate::bulk::{Lists, Loops, par};
use crate::exact::{PieceId, Point, PointId, round_off};
use crate::spatial::{Blade, axis_sets};
use crate::spatial::{Bounds, Hulls, Place, Tree, Vector, along};

/// A point is moved this share of the way into a simplex, to be off all walls.
const NUDGE: f64 = 1e-6;

/// A point is on a surface or a curve if it is off it by no more than this share of a simplex there.
const AFLOAT: f64 = 0.1;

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
        let parts = |blade: &Blade<D>, p: usize| Vec::from_iter(axis_sets::<D>(p).map(|axes| blade.on(axes)));
        let cone = blade.after(self.degree, &(at - self.centre));
        dot(&self.mean, &parts(blade, self.degree))
            + dot(&self.derivative, &parts(&cone, self.degree + 1)) / (self.degree + 1) as f64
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
    /// Unless it is a finite cochain of this domain, or if a cell that holds a point is degenerate.
    pub fn evaluate(
        &self,
        cochain: &Cochain<f64>,
        points: impl IntoIterator<Item = impl Into<Place<D>>>,
    ) -> Result<Vec<Option<Vec<f64>>>, CalculusError> {
        let p = cochain.degree();
        let top = self.dimension();
        self.expect_cochain(p.min(top), cochain)?;
        let derivative = self.coboundary_of(cochain)?;
        let points = Vec::from_iter(points.into_iter().map(Into::into));
        let cells = self.locate(&points);
        let unit = |axes: usize| {
            let steps = (0..D).rev().filter(|axis| axes >> axis & 1 == 1).enumerate();
            steps.fold(Blade::scalar(1.0), |blade, (q, axis)| blade.after(q, &along(axis)))
        };
        self.forms();
        let value = |i: usize| {
            let Some(cell) = cells[i] else { return Ok(None) };
            let field = self.affine([top, cell], p, cochain.values(), derivative.values())?;
            Ok(Some(axis_sets::<D>(p).map(|axes| field.on(points[i], &unit(axes))).collect()))
        };
        par::map_costly(points.len(), value).into_iter().collect()
    }

    /// A cochain of the arrangement, or of any domain, that this came from, as one of this. Where cells were
    /// subdivided it is [interpolated](Self::evaluate), so that [`extend`](Self::extend) gives it back.
    ///
    /// # Errors
    /// If it is of no such one, or has a higher degree than the top cells; or if a cell is degenerate.
    pub fn restrict(&self, cochain: &Cochain<f64>) -> Result<Cochain<f64>, CalculusError> {
        let p = cochain.degree();
        self.descent(cochain.basis)?.into_iter().try_fold(cochain.clone(), |above, child| {
            let values = match child.lineage() {
                Lineage::Derived { parent, carriers: Some(carriers), .. } => {
                    parent.interpolate(&above, child, &carriers[p])?
                }
                Lineage::Derived { maps, .. } => apply(&maps[p], above.values()),
                _ => unreachable!("a child has a parent"),
            };
            Ok(Cochain::new(child.basis(p), values))
        })
    }

    pub(super) fn expect_cochain(&self, p: usize, cochain: &Cochain<f64>) -> Result<(), CalculusError> {
        self.basis(p).expect(cochain.basis)?;
        expect_finite(p, cochain.values())
    }

    /// The values on the cells of a subdivision, given the least cell here that holds each.
    fn interpolate(
        &self,
        cochain: &Cochain<f64>,
        finer: &Self,
        carriers: &[[usize; 2]],
    ) -> Result<Vec<f64>, CalculusError> {
        let p = cochain.degree();
        let derivative = self.coboundary_of(cochain)?;
        let distinct = crate::bulk::ascending(carriers.iter().copied());
        self.forms();
        let fields = par::map_costly(distinct.len(), |i| {
            self.affine(distinct[i], p, cochain.values(), derivative.values())
        });
        let fields: Vec<_> = fields.into_iter().collect::<Result<_, _>>()?;
        Ok(finer.cells().each(p, |cell| {
            let form = finer.cells().form(p, cell);
            fields[distinct.partition_point(|other| *other < carriers[cell])].on(form.centroid, &form.blade)
        }))
    }

    fn affine(
        &self,
        [q, cell]: [usize; 2],
        degree: usize,
        values: &[f64],
        derivative: &[f64],
    ) -> Result<Affine<D>, CalculusError> {
        let forms = self.forms();
        Ok(Affine {
            degree,
            centre: forms.of[q][cell].centroid,
            mean: forms.projection(q, cell, degree)?.mean(values),
            derivative: if degree < q {
                forms.projection(q, cell, degree + 1)?.mean(derivative)
            } else {
                Vec::new()
            },
        })
    }

    /// A top cell that holds each point.
    fn locate(&self, points: &[Place<D>]) -> Vec<Option<usize>> {
        let cells = self.cells();
        let top = self.dimension();
        let vertices = par::map(self.count(0), |vertex| Point::given(self.vertices()[vertex])).into();
        let corners = PieceId::lists(self.count(top), |cell, corners| {
            corners.extend(cells.corners(top, cell.index()).into_iter().map(PointId::new))
        });
        let hulls = Hulls { points: &vertices, corners: &corners };
        let tree = Tree::new(hulls, 0.0);
        let side = |cell: usize| {
            let Bounds { low, high } = Bounds::of(hulls, PieceId::new(cell));
            (Vector::from(high) - Vector::from(low)).max()
        };
        let afloat = if top < D { AFLOAT * (0..self.count(top)).map(side).fold(0.0, f64::max) } else { 0.0 };
        par::map_costly(points.len(), |i| {
            let near = Bounds::around([points[i].into()].into_iter())
                .widened(afloat + round_off(points[i].coords.amax()));
            let gaps =
                tree.within(near).filter_map(|cell| Some((self.gap(cell.index(), points[i])?, cell.index())));
            gaps.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))).map(|(_, cell)| cell)
        })
    }

    /// How far a point is from a top cell, as a share of a simplex of it, if it is in it or nearly over it.
    fn gap(&self, cell: usize, point: Place<D>) -> Option<f64> {
        let top = self.dimension();
        let unit = self.cells().blade(top, cell).unit();
        let mut corners = Lists::default();
        let mut signs = Vec::new();
        self.cells().simplices(top, cell, &mut |simplex, blade| {
            if blade.dot(&unit) != 0.0 {
                corners.push(simplex.iter().copied());
                signs.push(blade.dot(&unit).signum());
            }
        });
        let simplices = || corners.iter().zip(&signs);
        let limit = if top < D { AFLOAT } else { NUDGE * NUDGE.sqrt() };
        let gaps = simplices().filter_map(|(simplex, _)| {
            let (weights, off) = barycentric(simplex, point);
            let gap = weights.iter().fold(off, |gap, &weight| gap.max(-weight));
            let inner = weights
                .iter()
                .enumerate()
                .map(|(i, weight)| weight.max(0.0) + NUDGE * (2.0 + i as f64).sqrt());
            let inner = simplex
                .iter()
                .zip(inner.clone())
                .map(|(corner, weight)| (corner - simplex[0]) * weight)
                .sum::<Vector<D>>()
                / inner.sum::<f64>();
            let holds = |other: &[Place<D>]| {
                barycentric(other, simplex[0] + inner).0.iter().all(|&weight| weight > 0.0)
            };
            (gap <= limit
                && simplices().filter(|(other, _)| holds(other)).map(|(_, sign)| sign).sum::<f64>() > 0.0)
                .then_some(gap)
        });
        gaps.reduce(f64::min)
    }
}

/// The weights of the nearest point in the flat of a simplex; and how far off that is, as a share of its size.
fn barycentric<const D: usize>(simplex: &[Place<D>], point: Place<D>) -> (Vec<f64>, f64) {
    let edges = Mat::from_fn(D, simplex.len() - 1, |axis, i| simplex[i + 1][axis] - simplex[0][axis]);
    let offset = Mat::from_fn(D, 1, |axis, _| point[axis] - simplex[0][axis]);
    let steps = edges.qr().solve_lstsq(&offset);
    let weights = [1.0 - steps.sum()].into_iter().chain(steps.col(0).iter().copied());
    (weights.collect(), (&edges * &steps - &offset).norm_l2() / edges.norm_max())
}
