//! The exactly flat cells behind those of a user.

use std::sync::Arc;

use super::carried::{Carried, Carrier, Cell, closure, restricted};
use super::stock::Stock;
use crate::algebra::{Use, cancel, fans, vertices_of};
use crate::bulk::{Lists, Loops, Overflow, Subset, ascending, par};
use crate::engine::Slits;
use crate::exact::{PieceId, Point, PointId};
use crate::finish::Finished;

/// Each cell has the canonical orientation of its flat, and is a union of cells of the arrangement of the stock.
#[derive(Clone, Debug)]
pub(crate) struct Backing<const D: usize> {
    pub(super) stock: Arc<Stock<D>>,
    /// The point of each vertex. They ascend, and repeat only if it is not embedded.
    pub(super) at: Vec<PointId>,
    pub(crate) cells: Carried,
    /// The corners of convex sets in which cells may touch, though no cell records that.
    pub(super) touches: Lists<PointId>,
    /// Whether its cells are known to be disjoint. Then those that touch are to share cells there. If not, as in a given
    /// mesh, they share only the faces that they have in common already.
    pub(super) is_embedded: bool,
}

/// Why cells cannot be cut.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Uncuttable {
    TooLarge,
    /// As its rounded vertices have it, this one of the user's cells has no size, or crosses itself.
    Degenerate(Cell),
}

impl From<Overflow> for Uncuttable {
    fn from(_: Overflow) -> Self {
        Self::TooLarge
    }
}

/// Given the dimension and the number of a cell: the one of that dimension that it is a part of, if any.
pub(crate) type Wholes<'a> = dyn Fn(usize, usize) -> Option<Use> + Sync + 'a;

impl<const D: usize> Backing<D> {
    /// That of the cells of some dimensions which the cells of an arrangement are parts of.
    pub(crate) fn of(finished: &Finished<D>, top: usize, wholes: &Wholes<'_>) -> Self {
        let Finished { kernel, fine, numbering, provenance, .. } = finished;
        let mut boundaries = fine.cells.boundaries(Slits::Kept);
        boundaries.pop();
        let levels = Vec::from_iter(fine.levels.iter().map(Lists::copy).chain([boundaries]).take(top));
        let whole = |p: usize, cell: usize| {
            let finished = if p == D { Use::positive(cell) } else { numbering.whole(p, cell)? };
            Some(wholes(p, finished.cell())?.negated_if(finished.is_negative()))
        };
        let stock =
            Stock::new(kernel.clone(), fine.points.clone(), fine.corners.clone(), fine.walled.clone());
        let at = (0..fine.points.len()).map(PointId::new).collect();
        let (cells, touches) = (Carried { levels, carriers: Vec::new() }, fine.touches.copy());
        let mut own =
            Self { stock: Arc::new(stock), at, cells, touches, is_embedded: true }.of_wholes(top, &whole);
        if let Some(dots) = &fine.dots {
            let lone = PieceId::lists(dots.len(), |piece, lone| {
                let mut ours = dots[piece].iter().filter(|dot| own.at.binary_search(dot).is_ok()).peekable();
                if ours.peek().is_some() {
                    let facets = provenance.facets_of(piece).iter().map(|facet| facet.index());
                    let on_edges = vertices_of::<PointId>(&fine.levels, facets);
                    lone.extend(ours.filter(|dot| on_edges.binary_search(dot).is_err()));
                }
            });
            lone.items().iter().for_each(|&dot| own.touches.push([dot]));
        }
        own
    }

    /// That of the cells of some dimensions which the user's cells are parts of.
    pub(crate) fn within(&self, top: usize, wholes: &Wholes<'_>) -> Self {
        self.of_wholes(top, &|p, cell| {
            let old = self.cells.carriers[p][cell].whole(p)?;
            Some(wholes(p, old.cell())?.negated_if(old.is_negative()))
        })
    }

    /// That of the cells of some dimensions which its own are parts of.
    pub(crate) fn of_wholes(&self, top: usize, wholes: &Wholes<'_>) -> Self {
        let all = &self.cells.levels[..top];
        let kept = closure(all, self.at.len(), Slits::Dropped, &|p, cell| wholes(p, cell).is_some());
        let levels = restricted(all, &kept);
        let carriers = (0..=top).rev().fold(Vec::new(), |mut carriers: Vec<Vec<Carrier>>, p| {
            let fans = levels.get(p).map(|above| fans(above, kept[p].len()));
            let carrier = |cell: usize| {
                let around = fans.iter().flat_map(|fans| &fans[cell]).map(|above| carriers[0][above.cell()]);
                let own = wholes(p, kept[p].member(cell)).map(|whole| Carrier::new(p, whole));
                own.or_else(|| around.min_by_key(|carrier| carrier.cell())).unwrap_or_default()
            };
            carriers.insert(0, par::map(kept[p].len(), carrier));
            carriers
        });
        let mut touches = self.touches.copy();
        for p in 2..=top.min(D - 1) {
            let cut = Subset::new(kept[p].len(), |cell| {
                levels[p - 1][cell].len() < all[p - 1][kept[p].member(cell)].len()
            });
            let hidden =
                par::map_costly(cut.len(), |i| self.hidden([p, kept[p].member(cut.member(i))], &kept));
            hidden.into_iter().flatten().for_each(|corners| touches.push(corners));
        }
        let at = kept[0].iter().map(|vertex| self.at[vertex]).collect();
        Self { stock: self.stock.clone(), at, cells: Carried { levels, carriers }, touches, ..*self }
    }

    /// The corners of the cells that are kept, and that only lost slits join to another.
    fn hidden(&self, [p, cell]: Cell, kept: &[Subset]) -> Vec<Vec<PointId>> {
        let levels = &self.cells.levels;
        let mut faces = [vec![cell], vec![cell]];
        let mut hidden = Vec::new();
        for q in (0..p).rev() {
            faces =
                faces.map(|above| ascending(above.iter().flat_map(|&it| &levels[q][it]).map(|it| it.cell())));
            let [before, after] = &mut faces;
            after.retain(|&face| kept[q].contains(face));
            let lost =
                before.iter().filter(|&&face| kept[q].contains(face) && after.binary_search(&face).is_err());
            hidden.extend(
                lost.map(|&face| self.corners([q, face]).into_iter().map(|it| self.at[it]).collect()),
            );
        }
        hidden
    }

    #[inline]
    pub(super) fn point(&self, vertex: usize) -> &Point<D> {
        &self.stock.points[self.at[vertex]]
    }

    /// The nearest coordinates of each vertex.
    pub(crate) fn vertices(&self) -> Vec<[f64; D]> {
        par::map(self.at.len(), |vertex| self.point(vertex).at)
    }

    /// The vertices of a cell, ascending.
    pub(crate) fn corners(&self, [p, cell]: Cell) -> Vec<usize> {
        vertices_of(&self.cells.levels[..p], [cell])
    }

    pub(super) fn points(&self, cell: Cell) -> Vec<&Point<D>> {
        self.corners(cell).into_iter().map(|vertex| self.point(vertex)).collect()
    }

    pub(super) fn has_slits(&self, [p, cell]: Cell) -> bool {
        let walls = &self.cells.levels[p - 1][cell];
        cancel(walls).count() < walls.len()
    }
}
