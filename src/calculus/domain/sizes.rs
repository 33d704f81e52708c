//! How small the cells of a subdivision are to be, and the grid that makes them so.

use std::fmt;

use super::body::Domain;
use crate::algebra::Chain;
use crate::bulk::{CAPACITY, Reorder, Subset, par};
use crate::calculus::error::{CalculusError, expect_positive};
use crate::engine::Slits;
use crate::overlay::{Backing, Cell, Stops, boxes, closure};
use crate::spatial::{Bounds, Neighbours, Place};

/// Unless a grid fits the cells, its step is this share of the size. The rest is room for slivers to be merged.
const STEP: f64 = 0.8;

/// A grid is laid through facets that are across the axes, if they are at least this share of the size apart.
const LEAST_STEP: f64 = 0.25;

/// The first grid has at most so many boxes for each that holds anything. A thin domain gets there by halving.
const EMPTY_BOXES: f64 = 24.0;

/// No size may be under this share of the coordinates.
const LEAST_SIZE: f64 = 1e-12;

type Function<'a, const D: usize> = dyn Fn(&[Place<D>]) -> Vec<f64> + 'a;

/// The longest side that the box of a cell may have, in each place. The least of all that is said counts.
///
/// ```
/// use cochain::{Arrangement, Domain, Model, Shape, Sizes, Z2};
///
/// let square = Domain::from(&Arrangement::<2, Z2>::new(&Model::from_iter([Shape::cuboid([0.0; 2], [1.0; 2])]))?);
/// let left = square.facets_where(|p| p.x == 0.0);
/// let graded = square.graded(&Sizes::<2>::new(0.5).near(&left, 0.02).by(|p| 0.1 + p.y))?;
/// assert!(graded.count(2) > 50 && graded.count(2) < 500);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Sizes<'a, const D: usize> {
    largest: f64,
    functions: Vec<Box<Function<'a, D>>>,
    near: Vec<(Chain<f64>, f64)>,
    growth: f64,
}

impl<const D: usize> fmt::Debug for Sizes<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sizes").field("largest", &self.largest).finish_non_exhaustive()
    }
}

impl<'a, const D: usize> Sizes<'a, D> {
    /// One size everywhere, which may be infinite.
    pub fn new(size: f64) -> Self {
        Self { largest: size, functions: Vec::new(), near: Vec::new(), growth: 0.5 }
    }

    /// With no more than a function says at the vertices of a cell, and at the middle of its box.
    #[must_use]
    pub fn by(self, size: impl Fn(Place<D>) -> f64 + 'a) -> Self {
        self.by_many(move |points| points.iter().copied().map(&size).collect())
    }

    /// As [`by`](Self::by), for a function that gives a size for each of many points at once.
    #[must_use]
    pub fn by_many(mut self, sizes: impl Fn(&[Place<D>]) -> Vec<f64> + 'a) -> Self {
        self.functions.push(Box::new(sizes));
        self
    }

    /// With a size at the cells of a chain, such as some facets, that [grows](Self::growth) away from them. The chain is
    /// of the domain that is to be cut, or of one that it came from.
    #[must_use]
    pub fn near(mut self, cells: &Chain<f64>, size: f64) -> Self {
        self.near.push((cells.clone(), size));
        self
    }

    /// By how much such a size grows in each unit of distance. It is 0.5 unless it is set.
    #[must_use]
    pub fn growth(self, growth: f64) -> Self {
        Self { growth, ..self }
    }

    /// Unless it is graded.
    pub(super) fn uniform(&self) -> Option<f64> {
        (self.functions.is_empty() && self.near.is_empty()).then_some(self.largest)
    }

    /// Those of a domain on a line, for the same one in the plane.
    pub(super) fn in_the_plane(
        &self,
        line: &Domain<D>,
        plane: &Domain<2>,
    ) -> Result<Sizes<'_, 2>, CalculusError> {
        let mut sizes = Sizes::<2>::new(self.largest).growth(self.growth);
        for function in &self.functions {
            sizes = sizes.by_many(|points: &[Place<2>]| {
                function(&Vec::from_iter(points.iter().map(|at| Place::from([at.x; D]))))
            });
        }
        for (cells, size) in &self.near {
            let own = line.inherit(cells)?;
            sizes = sizes
                .near(&plane.chain(own.degree(), own.terms().map(|(cell, &times)| (cell, times)))?, *size);
        }
        Ok(sizes)
    }

    /// `wider` is the domain with its embedded facets.
    pub(super) fn on<'s>(
        &'s self,
        domain: &Domain<D>,
        wider: &Domain<D>,
    ) -> Result<SizeField<'s, 'a, D>, CalculusError> {
        expect_size(self.largest)?;
        expect_positive("growth", self.growth)?;
        let top = domain.dimension();
        let total = |p: usize| wider.measure(p).values().iter().sum::<f64>();
        let measures = if self.largest.is_finite() { [total(top), total(top - 1)] } else { [0.0; 2] };
        expect_few(top, measures[0] / self.largest.powi(top as i32), self.largest)?;
        let near = |(chain, size): &(Chain<f64>, f64)| {
            expect_positive("size", *size)?;
            let (p, own) = (chain.degree(), wider.inherit(chain).or_else(|_| domain.inherit(chain))?);
            let cells = Subset::new(wider.count(p), |cell| own.coefficient(cell) != 0.0);
            let all = wider.measure(p);
            expect_few(
                top,
                cells.iter().map(|cell| all.values()[cell]).sum::<f64>() / size.powi(p as i32),
                *size,
            )?;
            Ok((
                closure(wider.levels(), wider.count(0), Slits::Kept, &|q, it| q == p && cells.contains(it)),
                *size,
            ))
        };
        let near = self.near.iter().map(near).collect::<Result<_, CalculusError>>()?;

        let bounds = Bounds::around(wider.vertices().iter().copied());
        let stops = aligned(wider, self.largest);
        let share = if stops.is_some() { 1.0 } else { STEP };
        let mut step = share * self.largest;
        let filled =
            |step: f64| measures[0] / step.powi(top as i32) + measures[1] / step.powi(top as i32 - 1) + 64.0;
        while bounds.sides().map(|side| 1.0 + side / step).iter().product::<f64>()
            > EMPTY_BOXES * filled(step)
        {
            step *= 2.0;
        }
        let grid = stops.map_or_else(|| Stops::over(&bounds, step), |stops| Stops::through(&stops, step));
        Ok(SizeField { sizes: self, near, grid, share, least: LEAST_SIZE * bounds.largest() })
    }
}

/// Fails if so many cells of a size, in some dimension, would be too many.
fn expect_few(top: usize, count: f64, size: f64) -> Result<(), CalculusError> {
    if count > (CAPACITY >> (3 * top)) as f64 { Err(CalculusError::TooFine(size)) } else { Ok(()) }
}

/// The places of the facets along each axis, if all lie along the axes, and a grid through them would have no thin boxes.
fn aligned<const D: usize>(domain: &Domain<D>, size: f64) -> Option<[Vec<f64>; D]> {
    let top = domain.dimension();
    let all =
        boxes(domain.levels(), domain.vertices().iter().map(|&at| Bounds { low: at, high: at }).collect());
    let fixed = |bounds: &Bounds<D>| (0..D).filter(|&axis| bounds.low[axis] == bounds.high[axis]).count();
    if !(top - 1..=top).all(|p| all[p].iter().all(|bounds| fixed(bounds) >= D - p)) {
        return None;
    }
    let stops: [_; D] = std::array::from_fn(|axis| {
        let facets = all[top - 1].iter().filter(|bounds| bounds.low[axis] == bounds.high[axis]);
        let mut stops = Vec::from_iter(facets.map(|bounds| bounds.low[axis]));
        stops.order_by(f64::total_cmp);
        stops.dedup();
        stops
    });
    let is_roomy =
        |stops: &Vec<f64>| stops.len() <= 2 || stops.array_windows().all(|[a, b]| b - a >= LEAST_STEP * size);
    // A needle may have rounded flat along one axis, and then has no facets across the others.
    let Bounds { low, high } = all[top].iter().fold(Bounds::EMPTY, Bounds::join);
    let spans =
        |axis: usize| [stops[axis].first(), stops[axis].last()] == [Some(&low[axis]), Some(&high[axis])];
    (size < f64::INFINITY && stops.iter().all(is_roomy) && (0..D).all(spans)).then_some(stops)
}

/// Sizes, on one domain.
pub(super) struct SizeField<'s, 'a, const D: usize> {
    sizes: &'s Sizes<'a, D>,
    /// Some cells with all that bounds them, and the size there.
    near: Vec<(Vec<Subset>, f64)>,
    pub(super) grid: Stops<D>,
    /// The share of a graded size that cells are cut to.
    pub(super) share: f64,
    least: f64,
}

impl<const D: usize> SizeField<'_, '_, D> {
    /// The longest side that each of some cells may have, with a share of what is graded.
    pub(super) fn limits(
        &self,
        backing: &Backing<D>,
        cells: &[(Cell, Bounds<D>)],
        share: f64,
    ) -> Result<Vec<f64>, CalculusError> {
        let Sizes { largest, functions, growth, .. } = self.sizes;
        if self.sizes.uniform().is_some() {
            return Ok(vec![*largest; cells.len()]);
        }
        let vertices = backing.vertices();
        let middles =
            cells.iter().map(|(_, it)| std::array::from_fn(|axis| 0.5 * (it.low[axis] + it.high[axis])));
        let points = Vec::from_iter(vertices.iter().copied().chain(middles).map(Place::from));
        let mut sizes = vec![f64::INFINITY; points.len()];
        for function in functions {
            let mut values = function(&points).into_iter();
            for size in &mut sizes {
                let value = values.next().unwrap_or(f64::NAN);
                expect_size(value)?;
                *size = size.min(value);
            }
        }
        let count = |(([p, _], bounds), size): (&(Cell, Bounds<D>), &f64)| {
            let mut sides = bounds.sides();
            sides.order_by(|a, b| b.total_cmp(a));
            sides[..*p].iter().map(|side| (0.25 * side / size).max(1.0)).product::<f64>()
        };
        let least = sizes.iter().copied().fold(*largest, f64::min);
        expect_few(backing.cells.top(), cells.iter().zip(&sizes[vertices.len()..]).map(count).sum(), least)?;
        for (chosen, size) in &self.near {
            let carriers = backing.cells.carriers[0].iter().map(|carrier| carrier.cell());
            let on_them = vertices.iter().zip(carriers).filter(|(_, [p, cell])| chosen[*p].contains(*cell));
            let tree = Neighbours::new(on_them.map(|(at, _)| *at).collect(), 0.0);
            sizes = par::map(sizes.len(), |i| {
                sizes[i].min(size + growth * tree.nearest(points[i].into()).map_or(f64::INFINITY, |it| it.1))
            });
        }
        if let Some(&size) = sizes.iter().find(|&&size| size < self.least) {
            return Err(CalculusError::TooFine(size));
        }
        let at_corners =
            backing.cells.levels.iter().fold(vec![sizes[..vertices.len()].to_vec()], |mut all, level| {
                let below = &all[all.len() - 1];
                all.push(par::map(level.len(), |it| {
                    level[it].iter().map(|wall| below[wall.cell()]).fold(f64::INFINITY, f64::min)
                }));
                all
            });
        let limit = |(([p, cell], _), middle): (&(Cell, _), &f64)| {
            largest.min(share * middle.min(at_corners[*p][*cell]))
        };
        Ok(cells.iter().zip(&sizes[vertices.len()..]).map(limit).collect())
    }
}

fn expect_size(size: f64) -> Result<(), CalculusError> {
    expect_positive("size", if size == f64::INFINITY { f64::MAX } else { size })
}
