//! Cutting some cells of a backing, by one run of the engine.

use std::collections::HashMap;
use std::sync::Arc;

use smallvec::SmallVec;

use super::backing::{Backing, Uncuttable};
use super::carried::{Carried, Carrier, Cell, FaceTest, Joined, closure};
use super::cutting_planes::{CuttingPlane, EVERY_CELL};
use super::grid::Stops;
use super::image::images;
use super::stock::Overlay;
use super::surroundings::CornersOf;
use crate::algebra::{Use, fans, vertices_of, wall_count};
use crate::bulk::{Lists, Reorder, Subset, ascending, par};
use crate::engine::Slits;
use crate::exact::PointId;
use crate::spatial::Bounds;

/// Cells that bound no others, and what is to cut them.
#[derive(Default)]
pub(super) struct Cuts<const D: usize> {
    /// Each with a box that holds it.
    pub(super) cells: Vec<(Cell, Bounds<D>)>,
    /// It cuts them all.
    pub(super) grid: Option<Stops<D>>,
    /// Each with the place of the cell that it cuts. Those of one cell must divide its box.
    pub(super) cutting_planes: Vec<(CuttingPlane<D>, u32)>,
}

/// The parts of some cells of a backing, which are their carriers.
struct CarriedParts {
    cells: Carried,
    /// For each dimension, the cell of the overlay that each is.
    sites: Vec<Vec<u32>>,
}

impl<const D: usize> Backing<D> {
    /// Returns, for each dimension above 0, how many cells are left as they were. They come first.
    pub(super) fn refine(
        &mut self,
        Cuts { cells, grid, cutting_planes }: Cuts<D>,
    ) -> Result<Vec<usize>, Uncuttable> {
        let (cells, boxes): (Vec<Cell>, Vec<_>) = cells.into_iter().unzip();
        let (levels, at) = (&self.cells.levels, &self.at);
        let owners = cutting_planes.iter().map(|&(_, owner)| owner).filter(|&owner| owner != EVERY_CELL);
        let with_their_own = ascending(owners.map(|owner| owner as usize));
        let corners = |i: usize| {
            let [p, cell] = cells[i];
            with_their_own.binary_search(&i).ok()?;
            Some(vertices_of::<usize>(&levels[..p], [cell]).into_iter().map(|it| at[it]).collect())
        };
        let corners = (!with_their_own.is_empty()).then_some(&corners as &CornersOf<'_>);
        let Overlay { levels, numbers, owners } =
            Arc::make_mut(&mut self.stock).overlay((&boxes, corners), grid, cutting_planes)?;
        for ids in [&mut self.at, self.touches.items_mut()] {
            par::update(ids, |id| *id = numbers[id.index()]);
        }
        let places = HashMap::<_, _>::from_iter(cells.iter().copied().zip(0..));
        let seeds = ascending(cells.iter().copied());
        let is_a_seed = |p: usize, cell: usize| seeds.binary_search(&[p, cell]).is_ok();
        let touched = closure(&self.cells.levels, self.at.len(), Slits::Kept, &is_a_seed);
        let CarriedParts { cells: parts, sites } = self.parts(&touched, &levels)?;

        // The overlay also has what else passes through these cells, which is not to cut them.
        let lowest = seeds.first().map_or(D, |&[p, _]| p.max(1));
        let owners = self.owners_down_to(lowest - 1, &levels, owners);
        let Joined { cells: parts, vertices, .. } = parts.joined(&|p, _, joints| {
            let is_cut = |wall: usize| {
                let carrier = parts.carriers[p - 1][wall];
                carrier.whole(p).and_then(|_| places.get(&carrier.cell())).is_some_and(|place| {
                    owners[p - 1][sites[p - 1][wall] as usize]
                        .iter()
                        .any(|it| [*place, EVERY_CELL].contains(it))
                })
            };
            par::map(joints.len(), |wall| joints[wall].filter(|_| !is_cut(wall)))
        });
        Ok(self.splice(&touched, &parts, vertices.iter().map(|vertex| PointId(sites[0][vertex])).collect()))
    }

    /// For each dimension from one up to the facets, the owners of the new cutting planes that each cell of an
    /// overlay lies in.
    fn owners_down_to(
        &self,
        lowest: usize,
        overlay: &[Lists<Use>],
        of_facets: Lists<u32>,
    ) -> Vec<Lists<u32>> {
        let mut all = vec![Lists::default(); D];
        all[D - 1] = of_facets;
        for p in (lowest..D - 1).rev() {
            let fans = fans(&overlay[p], wall_count(&overlay[..=p], self.stock.points.len()));
            let around = |wall: usize| fans[wall].iter().flat_map(|cell| &all[p + 1][cell.cell()]).copied();
            all[p] = Lists::build(fans.len(), |wall, owners| owners.extend(ascending(around(wall))));
        }
        all
    }

    /// From the top down, a part for each cell of an overlay that is in the image of a cell, or bounds a part. Its carrier
    /// is the lowest cell round it. If cells may overlap, there is one for each that is a face of no other.
    fn parts(&self, touched: &[Subset], overlay: &[Lists<Use>]) -> Result<CarriedParts, Uncuttable> {
        let images = images(self, touched, overlay)?;
        let faces = (!self.is_embedded).then(|| FaceTest::new(&self.cells.levels, self.at.len()));
        let lowest = |all: &[Carrier], above: Carrier| {
            let is_a_face =
                |&i: &usize| faces.as_ref().is_none_or(|faces| faces.has(above.cell(), all[i].cell()));
            let places = (0..all.len()).filter(|i| all.len() == 1 || is_a_face(i));
            places.min_by_key(|&i| all[i].cell()).expect("a cell is a face of itself")
        };
        let mut parts = CarriedParts { cells: Carried::default(), sites: Vec::new() };
        for p in (0..touched.len()).rev() {
            let count = p.checked_sub(1).map_or(self.stock.points.len(), |level| overlay[level].len());
            let claims = Lists::group(count, touched[p].len(), |i, pairs| {
                let carrier = Carrier::new(p, Use::positive(touched[p].member(i)));
                pairs.extend(images[p][i].iter().map(|&site| (site, carrier)));
            });
            let mut carriers = claims;
            if let (Some(sites), Some(above)) = (parts.sites.first(), parts.cells.carriers.first()) {
                let mut level = overlay[p].pick(sites);
                let fans = fans(&level, count);
                carriers = Lists::build(count, |site, own| {
                    let mut all = SmallVec::<[Carrier; 8]>::from_slice(&carriers[site]);
                    let mut chosen = SmallVec::<[usize; 8]>::from_iter(0..all.len());
                    all.extend(fans[site].iter().map(|part| above[part.cell()]));
                    let askers = fans[site].iter().take(if self.is_embedded { 1 } else { usize::MAX });
                    chosen.extend(askers.map(|part| lowest(&all, above[part.cell()])));
                    chosen.sort_unstable();
                    chosen.dedup();
                    own.extend(chosen.into_iter().map(|i| all[i]));
                });
                level.update(|part, walls| {
                    let number =
                        |site: usize| carriers.range(site).start + lowest(&carriers[site], above[part]);
                    walls.iter_mut().for_each(|wall| *wall = wall.of(number(wall.cell())));
                });
                parts.cells.levels.insert(0, level);
            }
            let sites = (0..count).flat_map(|site| carriers.range(site).map(move |_| site as u32));
            parts.sites.insert(0, sites.collect());
            parts.cells.carriers.insert(0, carriers.items().to_vec());
        }
        Ok(parts)
    }

    /// Puts their parts in the place of some cells. `at` has the points of the vertices of those.
    fn splice(&mut self, touched: &[Subset], parts: &Carried, at: Vec<PointId>) -> Vec<usize> {
        let old = &self.cells;
        let rest = Vec::from_iter(
            (0..=old.top()).map(|p| Subset::new(old.count(p), |cell| !touched[p].contains(cell))),
        );
        let carriers = |p: usize| {
            let inherited = |within: &Carrier| {
                let [q, cell] = within.cell();
                let mut carrier = old.carriers[q][cell];
                carrier.is_cut |= q > p;
                carrier
            };
            Vec::from_iter(
                rest[p]
                    .iter()
                    .map(|cell| old.carriers[p][cell])
                    .chain(parts.carriers[p].iter().map(inherited)),
            )
        };
        let level = |p: usize| {
            let (own, first) = (parts.parts(p - 1, old.count(p - 1)), rest[p - 1].len());
            Lists::build(rest[p].len() + parts.count(p), |cell, walls| {
                match cell.checked_sub(rest[p].len()) {
                    Some(part) => walls
                        .extend(parts.levels[p - 1][part].iter().map(|wall| wall.of(first + wall.cell()))),
                    None => {
                        for wall in &old.levels[p - 1][rest[p].member(cell)] {
                            walls.extend(
                                rest[p - 1]
                                    .contains(wall.cell())
                                    .then(|| wall.of(rest[p - 1].rank(wall.cell()))),
                            );
                            walls.extend(own[wall.cell()].iter().map(|part| wall.of(first + part.cell())));
                        }
                    }
                }
            })
        };
        let mut new = Carried {
            levels: (1..=old.top()).map(level).collect(),
            carriers: (0..=old.top()).map(carriers).collect(),
        };

        let at = Vec::from_iter(rest[0].iter().map(|vertex| self.at[vertex]).chain(at));
        let mut order = Vec::from_iter(0..at.len());
        order.order_by_key(|&vertex| at[vertex]);
        let numbers = par::scatter(at.len(), at.len(), |i| (order[i], i as u32));
        par::update(new.levels[0].items_mut(), |end| *end = end.of(numbers[end.cell()]));
        new.levels.iter_mut().for_each(|level| level.update(|_, walls| walls.sort_unstable()));
        new.carriers[0] = order.iter().map(|&vertex| new.carriers[0][vertex]).collect();
        (self.at, self.cells) = (order.iter().map(|&vertex| at[vertex]).collect(), new);
        rest.iter().map(Subset::len).collect()
    }
}
