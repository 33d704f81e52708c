//! The pieces whose arrangement a backing is made of, and arranging those that are near some cells.

use std::collections::HashMap;

use super::grid::Stops;
use crate::algebra::Use;
use crate::bulk::{Job, Lists, Loops, NONE, Overflow, Per, ascending, par};
use crate::engine::{Arranged, Partition, Skeleton, Slits, arrange_among};
use crate::exact::{Equation, Kernel, PieceId, Plane, PointId, Points};
use crate::model::{ConvexPart, Diagnostics, Searched, Soup, SoupMetadata};
use crate::spatial::{Bounds, Candidates, Clipped, Hulls, Keep, Tree, Walled};

/// The part of a hyperplane that is in a box.
#[derive(Clone, Debug)]
pub(super) struct CuttingPlane<const D: usize> {
    pub(super) equation: Equation,
    pub(super) bounds: Bounds<D>,
}

/// The owner of a cutting plane that cuts every cell.
pub(super) const EVERY_CELL: u32 = NONE;

#[derive(Clone, Debug)]
pub(super) struct Stock<const D: usize> {
    pub(super) kernel: Kernel<D>,
    /// Distinct, and in lexicographic order.
    pub(super) points: Points<D>,
    /// Of the input pieces.
    corners: Per<PieceId, Lists<PointId>>,
    walled: Walled,
    /// All that has cut it so far.
    grids: Vec<Stops<D>>,
    cutting_planes: Vec<CuttingPlane<D>>,
    /// By their canonical equations. Hyperplanes with one name need no arithmetic to tie.
    names: HashMap<Equation, Plane>,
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

impl<const D: usize> CuttingPlane<D> {
    pub(super) fn across(axis: usize, at: f64, bounds: Bounds<D>) -> Self {
        Self { equation: Equation::across(D, axis, at), bounds }
    }
}

/// With some width along every axis.
pub(super) fn thickened<const D: usize>(bounds: Bounds<D>) -> Bounds<D> {
    let longest = bounds.sides().into_iter().fold(1e-6 * bounds.largest(), f64::max);
    let margin = |axis: usize| {
        f64::from(bounds.low[axis] == bounds.high[axis]) * if longest > 0.0 { longest / 8.0 } else { 1.0 }
    };
    let low = std::array::from_fn(|axis| bounds.low[axis] - margin(axis));
    Bounds { low, high: std::array::from_fn(|axis| bounds.high[axis] + margin(axis)) }
}

impl<const D: usize> Stock<D> {
    pub(super) fn new(
        kernel: Kernel<D>,
        points: Points<D>,
        corners: Per<PieceId, Lists<PointId>>,
        walled: Walled,
    ) -> Self {
        let names = kernel.upright_planes().map(|plane| (kernel.equation(plane), plane)).collect();
        Self { kernel, points, corners, walled, grids: Vec::new(), cutting_planes: Vec::new(), names }
    }

    /// Arranges all of it that meets some boxes, with a new grid and new cutting planes, each of which has an owner.
    pub(super) fn overlay(
        &mut self,
        boxes: &[Bounds<D>],
        grid: Option<Stops<D>>,
        new: Vec<(CuttingPlane<D>, u32)>,
    ) -> Result<Overlay, Overflow> {
        let tree = Tree::of_boxes(boxes);
        let is_near =
            |bounds: Bounds<D>| tree.within(bounds).any(|other| boxes[other.index()].meets(&bounds));
        let whole = thickened(boxes.iter().fold(Bounds::EMPTY, Bounds::join));
        let whole = whole.widened(whole.sides().into_iter().fold(0.0, f64::max) / 64.0);
        let sheets = |grid: &Stops<D>| {
            let cutting_plane = |(axis, flat): (usize, Bounds<D>)| {
                CuttingPlane::across(axis, flat.low[axis], thickened(flat))
            };
            grid.sheets(boxes, &whole).into_iter().map(cutting_plane)
        };
        let (own, mut owners): (Vec<_>, Vec<_>) = new.into_iter().unzip();
        let mut cutting_planes = own.clone();
        cutting_planes.extend(grid.iter().flat_map(sheets));
        owners.resize(cutting_planes.len(), EVERY_CELL);
        cutting_planes.extend(self.grids.iter().flat_map(sheets));
        cutting_planes.extend(
            self.cutting_planes.iter().filter(|cutting_plane| is_near(cutting_plane.bounds)).cloned(),
        );
        self.grids.extend(grid);
        self.cutting_planes.extend(own);

        let parts = self.parts(&cutting_planes)?;
        let hulls = Hulls { points: &self.points, corners: &self.corners };
        let near = PieceId::those(self.corners.len(), |piece| is_near(Bounds::of(hulls, piece)));
        let mut soup = self.soup(&Vec::from_iter(near.iter().filter(|&piece| self.walled.has(piece))));
        let first = soup.corners.len();
        soup.add_parts(&parts);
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

    /// The piece of each cutting plane that has one. Its facet is the number of the cutting plane.
    fn parts(&mut self, cutting_planes: &[CuttingPlane<D>]) -> Result<Vec<ConvexPart>, Overflow> {
        let ends = |cutting_plane: &CuttingPlane<D>| {
            let Bounds { low, high } = cutting_plane.bounds;
            (0..D).flat_map(move |axis| [low, high].map(|corner| (axis, (corner[axis] + 0.0).to_bits())))
        };
        let places = ascending(cutting_planes.iter().flat_map(ends));
        let sides = places.iter().map(|&(axis, at)| Equation::across(D, axis, f64::from_bits(at)));
        let planes = self.name(
            sides.chain(cutting_planes.iter().map(|cutting_plane| cutting_plane.equation.clone())).collect(),
        )?;
        let (sides, supports) = planes.split_at(places.len());
        cutting_planes.iter().for_each(|cutting_plane| {
            self.kernel.cover(&[cutting_plane.bounds.low, cutting_plane.bounds.high])
        });
        let part = |i: usize| {
            let mut walls =
                ends(&cutting_planes[i]).map(|end| sides[places.partition_point(|other| *other < end)]);
            let walls = [(); D]
                .map(|()| [false, true].map(|is_high| walls.next().unwrap_or_default().flipped_if(is_high)));
            let mut section = Clipped::of_box(&self.kernel, &walls);
            section.clip((&self.kernel, &Points::default()), (supports[i], Keep::On), |_| None);
            let is_a_piece = !section.corners.is_empty() && section.dimension() == D - 1;
            is_a_piece.then(|| ConvexPart::new(i, supports[i], section.map(|_| false)))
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
