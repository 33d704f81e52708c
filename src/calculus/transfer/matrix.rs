//! Integrating the field of one domain over the cells of another, part by part.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::overlaps::Overlap;
use super::tiles::{Tile, Tiles};
use crate::algebra::{AlgebraError, Operator};
use crate::bulk::{par, precompiled};
use crate::calculus::cells::Cells;
use crate::calculus::domain::Domain;
use crate::calculus::error::CalculusError;
use crate::calculus::inner::Projector;
use crate::exact::round_off;
use crate::linear::{build, transpose};
use crate::spatial::{Blade, Moments, Place, Vector, axis_sets};

/// A cell is first moved by no more than this share of the way to the centre of a tile. If it still sticks out, as where
/// two meshes of one body were rounded to `f32`, the others are tried. Commuting is out by about the share that serves.
const MAX_STEP: f64 = 1e-4;
const LONG_STEPS: [f64; 6] = [1e-5, 6e-5, 3e-4, 2e-3, 1e-2, 5e-2];

/// If under this share of a cell is in no tile, that part has no centroid to speak of.
const NEXT_TO_NOTHING: f64 = 1e-6;

impl<const D: usize> Domain<D> {
    /// The matrix that takes its `p`-cochains to those of an unrelated domain: the integrals of their
    /// [fields](Self::evaluate) over the cells of that. It has a row for each of those, and a column for each of its own.
    ///
    /// The cells of the one are cut by those of the other, exactly. So it conserves the top degree, and is exact for
    /// constant forms and linear functions. From simplices that cover the other domain, it commutes with the coboundary.
    ///
    /// Below the top degree, what sticks out a little takes the field of the nearest cell, as where two meshes of one
    /// curved body differ. Anything else that is outside gets 0. From a curved surface there is no exact overlay, so each
    /// cell there takes what lies square above it.
    ///
    /// ```
    /// use cochain::Domain;
    ///
    /// let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
    /// let a = Domain::<2>::from_simplices(corners, [[0, 1, 2], [1, 2, 3]])?;
    /// let b = Domain::<2>::from_simplices(corners, [[0, 1, 3], [0, 2, 3]])?;
    /// assert!(a.transfer(2, &b)?.data().iter().all(|share| (share - 0.5).abs() < 1e-15));
    /// # Ok::<(), cochain::CalculusError>(())
    /// ```
    ///
    /// # Errors
    /// If either has no cells of that dimension, or the matrix does not fit in memory.
    pub fn transfer(&self, p: usize, to: &Self) -> Result<Operator<f64>, CalculusError> {
        let most = self.dimension().min(to.dimension());
        if p > most {
            return Err(AlgebraError::WrongDegree { expected: most, found: p }.into());
        }
        // Only the one that a constant chooses is compiled. The kernel starts from the plane.
        let transfer = const { if D == 1 { Self::transfer_on_a_line } else { Self::transfer_in_space } };
        transfer(self, p, to)
    }

    fn transfer_on_a_line(&self, p: usize, to: &Self) -> Result<Operator<f64>, CalculusError> {
        self.in_the_plane().transfer(p, &to.in_the_plane())
    }

    fn transfer_in_space(&self, p: usize, to: &Self) -> Result<Operator<f64>, CalculusError> {
        precompiled!(transfer as fn(&Domain<D>, usize, &Domain<D>) -> Result<Operator<f64>, CalculusError>)(
            self, p, to,
        )
    }
}

/// For each top cell: the blade of the part in it, and the cone over that from its centroid.
type InCells<const D: usize> = BTreeMap<usize, [Blade<D>; 2]>;

/// What the tiles make of one cell.
struct CutCell<const D: usize> {
    parts: InCells<D>,
    /// The blade of what is in no tile; and its centroid, unless it is next to nothing.
    missed: Blade<D>,
    outside: Option<Place<D>>,
}

struct Transfer<'a, const D: usize> {
    degree: usize,
    from: Cells<'a, D>,
    to: Cells<'a, D>,
    tiles: Tiles<D>,
    /// Those of the top cells.
    centroids: Vec<Place<D>>,
    /// For the degree, and for the next if there is one.
    projectors: Vec<Projector<'a, D>>,
}

fn transfer<const D: usize>(
    from: &Domain<D>,
    p: usize,
    to: &Domain<D>,
) -> Result<Operator<f64>, CalculusError> {
    from.discretisation().prepare()?;
    let (cells, top) = (from.cells(), from.dimension());
    let transfer = Transfer {
        degree: p,
        from: cells,
        to: to.cells(),
        tiles: Tiles::new(cells, from.tolerance()),
        centroids: par::map_costly(cells.count(top), |cell| cells.moments(top, cell).centroid),
        projectors: (p..=top.min(p + 1)).map(|q| from.projector(top, q)).collect(),
    };
    let rows = build((from.count(p), to.count(p)), &|| {
        Box::new(|cell, sum| transfer.row(cell, &mut |column, amount| sum.add(column, amount)))
    })?;
    Ok(transpose(&rows)?)
}

impl<const D: usize> Transfer<'_, D> {
    /// A cell, cut where it would be after a step.
    fn cut(&self, cell: usize, whole: &Moments<D>, step: Vector<D>) -> CutCell<D> {
        let (mut parts, mut missed, mut moment) = (BTreeMap::new(), whole.blade.clone(), Vector::zeros());
        let unit = whole.blade.unit();
        self.to.simplices(self.degree, cell, &mut |corners, blade| {
            let moved = SmallVec::<[_; 4]>::from_iter(corners.iter().map(|corner| corner + step));
            for Overlap { tile, share, centroid: at } in self.tiles.overlaps(&moved) {
                if self.from.dimension() == D || self.is_nearest(tile, at) {
                    let part = blade.clone().times(share * tile.sign);
                    self.include(&mut parts, tile, &part, at - step);
                    moment -= (at - step - whole.centroid) * part.dot(&unit);
                    missed.add_times(-1.0, &part);
                }
            }
        });
        let amount = missed.dot(&unit);
        let is_real = amount.abs() > NEXT_TO_NOTHING * whole.blade.norm();
        CutCell { parts, missed, outside: is_real.then(|| whole.centroid + moment / amount) }
    }

    fn include(&self, parts: &mut InCells<D>, tile: &Tile<D>, blade: &Blade<D>, at: Place<D>) {
        let [sum, cone] = parts.entry(tile.cell).or_insert_with(|| [0.0; 2].map(Blade::scalar));
        sum.add(blade);
        cone.add(&blade.after(self.degree, &(at - self.centroids[tile.cell])));
    }

    fn row(&self, cell: usize, add: &mut dyn FnMut(usize, f64)) {
        let (p, top) = (self.degree, self.from.dimension());
        let whole = self.to.moments(p, cell);
        let host = (p < top).then(|| self.tiles.nearest(whole.centroid)).flatten();
        let mut cut =
            self.cut(cell, &whole, host.map_or(Vector::zeros(), |tile| self.step(tile, whole.centroid)));
        for share in LONG_STEPS {
            let Some(tile) = host.filter(|_| cut.outside.is_some() && top == D) else { break };
            // A step may push an end out through another wall, so the one that leaves least outside serves.
            let deeper = self.cut(cell, &whole, (tile.centre - whole.centroid) * share);
            if deeper.missed.norm() < 0.5 * cut.missed.norm() {
                cut = deeper;
            }
        }
        let CutCell { mut parts, missed, outside } = cut;
        if let Some(tile) = outside.filter(|_| p < top).map_or(host, |at| self.tiles.nearest(at)) {
            self.include(&mut parts, tile, &missed, outside.unwrap_or(whole.centroid));
        }

        for (own, blades) in parts {
            for ((q, projector), blade) in (p..).zip(&self.projectors).zip(&blades) {
                // A cell that is too thin to have a mean holds no part to speak of.
                let Ok(projection) = projector.of(own) else { continue };
                let shadows = SmallVec::<[_; 6]>::from_iter(axis_sets::<D>(q).map(|axes| blade.on(axes)));
                for (face, shares) in projection.terms() {
                    let amount: f64 = shares.iter().zip(&shadows).map(|(a, b)| a * b).sum();
                    if q == p {
                        add(face, amount);
                    } else {
                        let walls = self.from.levels[p][face].iter();
                        walls.for_each(|wall| add(wall.cell(), f64::from(wall.sign()) * amount / q as f64));
                    }
                }
            }
        }
    }

    /// Rounding may have left a cell on the border just outside. So it is cut where it would be, were it moved that much
    /// towards the inside of a tile. The field is still integrated where the cell is, so only the places of the cuts move.
    fn step(&self, tile: &Tile<D>, at: Place<D>) -> Vector<D> {
        let room = round_off(self.tiles.kernel.largest()) - 4.0 * tile.depth(at).min(0.0);
        (tile.centre - at) * (room / tile.depth(tile.centre)).clamp(0.0, MAX_STEP)
    }

    /// Whether a point in the prism over a tile of a surface belongs to that, and not to another sheet or side.
    fn is_nearest(&self, tile: &Tile<D>, at: Place<D>) -> bool {
        let slack = round_off(self.tiles.kernel.largest());
        self.tiles
            .nearest(at)
            .is_some_and(|nearest| tile.gap(at) <= tile.reach.min(2.0 * nearest.gap(at) + slack))
    }
}
