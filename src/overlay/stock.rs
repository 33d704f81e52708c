//! The pieces whose arrangement a backing is made of, and arranging those that are near some cells.

use std::collections::{HashMap, HashSet};

use super::cutting_planes::{CuttingPlane, EVERY_CELL, around_all, thickened};
use super::grid::Stops;
use super::surroundings::{CornersOf, Surroundings};
use crate::algebra::Use;
use crate::bulk::{Job, Lists, Loops, NONE, Overflow, Per, Subset, ascending, par};
use crate::engine::{Arranged, Partition, Skeleton, Slits, arrange_among};
use crate::exact::{Equation, Kernel, PieceId, Plane, PointId, Points};
use crate::model::{ConvexPart, Diagnostics, Searched, Soup, SoupMetadata};
use crate::spatial::{Bounds, Candidates, Clipped, Cut, Hulls, Keep, Walled};

#[derive(Clone, Debug)]
pub(super) struct Stock<const D: usize> {
    pub(super) kernel: Kernel<D>,
    /// Distinct, and in lexicographic order.
    pub(super) points: Points<D>,
    /// Of the input pieces.
    corners: Per<PieceId, Lists<PointId>>,
    walled: Walled,
    /// All that has cut it so far: grids, and the pieces of cutting planes with their boxes.
    grids: Vec<Stops<D>>,
    cuts: Vec<(ConvexPart, Bounds<D>)>,
    /// By their canonical equations. Hyperplanes with one name need no arithmetic to tie.
    names: HashMap<Equation, Plane>,
    /// The supports of pieces that are among those.
    named: HashSet<Plane>,
}

/// The arrangement of some of a stock.
pub(super) struct Overlay {
    /// Up to the top cells, with their slits. The vertices are all the points of the stock.
    pub(super) levels: Vec<Lists<Use>>,
    /// The new number of each old point.
    pub(super) numbers: Vec<PointId>,
    /// For each facet, the owners of the new cutting planes that it lies in.
    pub(super) owners: Lists<u32>,
}

impl<const D: usize> Stock<D> {
    pub(super) fn new(
        kernel: Kernel<D>,
        points: Points<D>,
        corners: Per<PieceId, Lists<PointId>>,
        walled: Walled,
    ) -> Self {
        let names = kernel.upright_planes().map(|plane| (kernel.equation(plane), plane)).collect();
        Self {
            kernel,
            points,
            corners,
            walled,
            grids: Vec::new(),
            cuts: Vec::new(),
            names,
            named: HashSet::new(),
        }
    }

    /// Arranges all of it that meets some cells, with a new grid and new cutting planes, each of which has an owner.
    pub(super) fn overlay(
        &mut self,
        (boxes, corners): (&[Bounds<D>], Option<&CornersOf<'_>>),
        grid: Option<Stops<D>>,
        new: Vec<(CuttingPlane<D>, u32)>,
    ) -> Result<Overlay, Overflow> {
        let Surroundings { near, supports } = self.surroundings((boxes, corners));
        if corners.is_some() {
            self.name_supports(&near);
        }

        let whole = around_all(boxes);
        let sheets = |grid: &Stops<D>| {
            let cutting_plane = |(axis, flat): (usize, Bounds<D>)| {
                CuttingPlane::across(axis, flat.low[axis], thickened(flat))
            };
            grid.sheets(boxes, &whole).into_iter().map(cutting_plane)
        };
        let (mut cutting_planes, mut owners): (Vec<_>, Vec<_>) = new.into_iter().unzip();
        let own = cutting_planes.len();
        cutting_planes.extend(grid.iter().flat_map(sheets));
        owners.resize(cutting_planes.len(), EVERY_CELL);
        cutting_planes.extend(self.grids.iter().flat_map(sheets));
        self.grids.extend(grid);

        let walls =
            |i: usize| owners.get(i).and_then(|&owner| supports.get(owner as usize)).map_or(&[][..], |it| it);
        let new = self.parts(&cutting_planes, &walls)?;
        let old = (0..self.cuts.len()).filter(|cut| near.contains(self.corners.len() + cut));
        let old = old.map(|cut| ConvexPart { facet: NONE, ..self.cuts[cut].0.clone() });
        let parts = Vec::from_iter(new.iter().map(|(part, _)| part.clone()).chain(old));
        self.cuts.extend(new.into_iter().filter(|(part, _)| (part.facet as usize) < own));
        self.arrange(&near, &parts, &owners)
    }

    /// Some of its input pieces, and some parts. The facets of those are places among `owners`, if they have one.
    fn arrange(&mut self, near: &Subset, parts: &[ConvexPart], owners: &[u32]) -> Result<Overlay, Overflow> {
        let near = PieceId::those(self.corners.len(), |piece| near.contains(piece.index()));
        let mut soup = self.soup(&Vec::from_iter(near.iter().filter(|&piece| self.walled.has(piece))));
        let first = soup.corners.len();
        soup.add_parts(parts);
        let some = PieceId::those(soup.corners.len(), |piece| soup.walled.has(piece) || near.contains(piece));
        let job = Job { places_sheets: true, ..Job::default() };
        let candidates =
            Candidates::separated(&soup.kernel, (soup.hulls(), Some(&some)), 0.0, &job.budget())?;
        let Arranged { kernel, partition: Partition { skeleton, cells }, .. } =
            arrange_among(Searched { soup, candidates }, Some(&some), &job)?;
        let Skeleton { problem, mut levels, facets_of, .. } = skeleton;

        let owners = Lists::group(cells.facet_count(), parts.len(), |part, pairs| {
            let owner = owners.get(parts[part].facet as usize);
            let facets = &facets_of[PieceId::new(first + part)];
            pairs.extend(
                owner.into_iter().flat_map(|&owner| facets.iter().map(move |facet| (facet.0, owner))),
            );
        });
        levels.push(cells.boundaries(Slits::Kept));
        levels[D - 1].pop();
        self.kernel = kernel;
        Ok(Overlay { levels, numbers: self.take_points(problem.points), owners })
    }

    /// Of some of its input pieces, so that a cut along a wall has the name of that.
    fn name_supports(&mut self, near: &Subset) {
        let walled = (self.walled.plain..self.corners.len()).filter(|&piece| near.contains(piece));
        for plane in ascending(walled.map(|piece| self.walled.support(PieceId::new(piece)))) {
            if self.named.insert(plane) {
                self.names.insert(self.kernel.equation(plane), plane);
            }
        }
    }

    /// Among its input pieces, and then its cuts.
    fn surroundings(&self, cells: (&[Bounds<D>], Option<&CornersOf<'_>>)) -> Surroundings {
        let (hulls, pieces) = (Hulls { points: &self.points, corners: &self.corners }, self.corners.len());
        let member = |i: usize| match i.checked_sub(pieces) {
            None => (self.walled.support(PieceId::new(i)), Bounds::of(hulls, PieceId::new(i))),
            Some(cut) => (self.cuts[cut].0.support, self.cuts[cut].1),
        };
        Surroundings::of((&self.kernel, &self.points), cells, (pieces + self.cuts.len(), &member))
    }

    /// The piece of each cutting plane that has one within some more walls, and a box round that. Its facet is the number of
    /// the cutting plane.
    fn parts<'a>(
        &mut self,
        cutting_planes: &[CuttingPlane<D>],
        more: &(dyn Fn(usize) -> &'a [Plane] + Sync),
    ) -> Result<Vec<(ConvexPart, Bounds<D>)>, Overflow> {
        let ends = |cutting_plane: &CuttingPlane<D>| {
            let Bounds { low, high } = cutting_plane.bounds;
            (0..D).flat_map(move |axis| [low, high].map(|corner| (axis, (corner[axis] + 0.0).to_bits())))
        };
        let places = ascending(cutting_planes.iter().flat_map(ends));
        let sides = places.iter().map(|&(axis, at)| Equation::across(D, axis, f64::from_bits(at)));
        let own = cutting_planes.iter().flat_map(|it| [&it.equation].into_iter().chain(&it.walls)).cloned();
        let planes = self.name(sides.chain(own).collect())?;
        let (sides, own) = planes.split_at(places.len());
        let firsts = par::offsets(cutting_planes.iter().map(|it| 1 + it.walls.len()));
        cutting_planes.iter().for_each(|cutting_plane| {
            self.kernel.cover(&[cutting_plane.bounds.low, cutting_plane.bounds.high])
        });
        let part = |i: usize| {
            let mut walls =
                ends(&cutting_planes[i]).map(|end| sides[places.partition_point(|other| *other < end)]);
            let walls = [(); D]
                .map(|()| [false, true].map(|is_high| walls.next().unwrap_or_default().flipped_if(is_high)));
            let mut section = Clipped::of_box(&self.kernel, &walls);
            section.clip((&self.kernel, &Points::default()), (own[firsts[i]], Keep::On), |_| None);
            if section.corners.is_empty() || section.dimension() < D - 1 {
                return None;
            }
            for &wall in own[firsts[i] + 1..firsts[i + 1]].iter().chain(more(i)) {
                if section.clip((&self.kernel, &Points::default()), (wall, Keep::OnAndAbove), |_| None)
                    == Cut::Face
                {
                    return None;
                }
                section.sharpen(&self.kernel);
            }
            let bounds =
                Bounds::around(section.corners.iter().flat_map(|corner| corner.at.estimate.enclosure()));
            Some((ConvexPart::new(i, own[firsts[i]], section.map(|_| false)), bounds))
        };
        Ok(par::map_costly(cutting_planes.len(), part).into_iter().flatten().collect())
    }

    pub(super) fn name(&mut self, equations: Vec<Equation>) -> Result<Vec<Plane>, Overflow> {
        let equations = Vec::from_iter(equations.into_iter().map(Equation::canonical));
        let new =
            ascending(equations.iter().map(|(it, _)| it).filter(|it| !self.names.contains_key(it)).cloned());
        if self.kernel.plane_count() + new.len() > Plane::MAX_COUNT {
            return Err(Overflow);
        }
        let planes = self.kernel.state(new.clone());
        self.names.extend(new.into_iter().zip(planes));
        Ok(equations
            .iter()
            .map(|(equation, is_turned)| self.names[equation].flipped_if(*is_turned))
            .collect())
    }

    /// All the plain pieces, which the kernel knows by their numbers, and some of the others. It takes the kernel.
    fn soup(&mut self, walled: &[PieceId]) -> Soup<D> {
        let plain = self.walled.plain;
        let pieces = Vec::from_iter((0..plain as u32).chain(walled.iter().map(|piece| piece.0)));
        let first = self.corners.starts()[plain];
        let corners = walled.iter().flat_map(|piece| self.corners.range(piece.index()));
        let corners = Vec::from_iter(corners.map(|corner| corner as u32 - first));
        Soup {
            kernel: std::mem::replace(&mut self.kernel, Kernel::new(Vec::new())),
            points: par::copy(&self.points).into(),
            corners: self.corners.pick(&pieces).into(),
            ridges: Default::default(),
            walled: Walled {
                plain,
                supports: walled.iter().map(|&piece| self.walled.support(piece)).collect(),
                through: self.walled.through.pick(&corners),
                are_true: vec![false; corners.len()],
            },
            metadata: SoupMetadata::new(Vec::new(), 0.0, Diagnostics::default()),
        }
    }

    /// Takes a table that has all its own points, with their recipes, and returns the new numbers of those.
    fn take_points(&mut self, points: Points<D>) -> Vec<PointId> {
        let mut rest = (0..points.len()).map(PointId::new);
        let find = |old| rest.find(|&id| points[id].has_the_name_of(old)).expect("no point is lost");
        let numbers = Vec::from_iter(self.points.iter().map(find));
        par::update(self.corners.items_mut(), |id| *id = numbers[id.index()]);
        self.points = points;
        numbers
    }
}
