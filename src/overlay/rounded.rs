//! The backing of cells that have no other vertices than their rounded ones.

use std::sync::Arc;

use super::backing::{Backing, Uncuttable};
use super::carried::{Carried, Carrier, restricted};
use super::coarsen::CoarseCells;
use super::stock::Stock;
use crate::algebra::Use;
use crate::bulk::{Job, Lists, Reorder, Subset, ascending, par};
use crate::exact::{AffineBasis, Kernel, Point, PointId};
use crate::heal::{Triangulation, triangulate, weld};
use crate::model::{Model, Shape, Soup};
use crate::spatial::Bounds;
use crate::split::split;

impl<const D: usize> Backing<D> {
    /// That of some cells, with all that bounds them. Below `D` dimensions it has simplices, which are flat however they
    /// are rounded.
    pub(crate) fn of_rounded(all: CoarseCells<'_, D>, kept: &[Subset]) -> Result<Self, Uncuttable> {
        let vertices = Vec::from_iter(kept[0].iter().map(|vertex| all.vertices[vertex]));
        let levels = &restricted(all.levels, kept)[..];
        let carrier = |p: usize, whole: Use| Carrier::new(p, whole.of(kept[p].member(whole.cell())));
        let Triangulation { places, simplices } = triangulate(&vertices, &levels[..levels.len().min(D - 1)]);
        let mut order = Vec::from_iter(0..places.len());
        order.order_by(|&a, &b| places[a].partial_cmp(&places[b]).expect("they are finite"));
        let numbers = par::scatter(order.len(), order.len(), |i| (order[i], i as u32));
        let points = par::map(order.len(), |i| Point::given(places[order[i]].map(|x| x + 0.0)));
        let own = |(p, simplices): (usize, &Vec<_>)| {
            let sorted = |(corners, whole): &(Vec<usize>, Use)| {
                let corners = Vec::from_iter(corners.iter().map(|&corner| numbers[corner]));
                let swaps: usize =
                    (0..=p).map(|i| corners[..i].iter().filter(|&&it| it > corners[i]).count()).sum();
                (ascending(corners), carrier(p, whole.negated_if(swaps % 2 == 1)))
            };
            let (corners, carriers): (Vec<_>, _) = simplices.iter().map(sorted).unzip();
            (corners.into_iter().collect(), carriers)
        };
        let (mut cells, corners) = complex(&points, simplices.iter().enumerate().map(own).collect())?;

        let (soup, at) = soup(&points, &corners, &cells)?;
        if let Some(top) = levels.get(D - 1) {
            let parts = cells.parts(D - 1, all.levels[D - 2].len());
            let image = |wall: &Use| {
                Vec::from_iter(
                    parts[kept[D - 1].member(wall.cell())].iter().map(|it| it.negated_if(wall.is_negative())),
                )
            };
            cells.levels.push(Lists::build(top.len(), |cell, walls| {
                walls.extend(ascending(top[cell].iter().flat_map(image)))
            }));
            cells.carriers.push((0..top.len()).map(|cell| carrier(D, Use::positive(cell))).collect());
        }
        let stock = Arc::new(Stock::new(soup.kernel, soup.points, soup.corners, soup.walled));
        Ok(Self { stock, at, cells, touches: Lists::default(), is_embedded: false })
    }
}

/// Some simplices of each dimension with all their faces, each oriented canonically; and the corners of all those.
fn complex<const D: usize>(
    points: &[Point<D>],
    mut all: Vec<(Lists<u32>, Vec<Carrier>)>,
) -> Result<(Carried, Vec<Lists<u32>>), Uncuttable> {
    let kernel = Kernel::new(Vec::new());
    let turned = |(corners, carriers): &(Lists<u32>, Vec<Carrier>)| {
        let is_turned = |cell: usize| {
            let sign = kernel.sense(&Vec::from_iter(corners[cell].iter().map(|&it| &points[it as usize])));
            (!sign.is_zero())
                .then_some(sign.is_negative())
                .ok_or(Uncuttable::Degenerate(carriers[cell].cell()))
        };
        par::map_costly(carriers.len(), is_turned).into_iter().collect::<Result<Vec<_>, _>>()
    };
    let mut levels = Vec::new();
    let mut is_turned = turned(&all[all.len() - 1])?;
    for p in (1..all.len()).rev() {
        let [(walls, below), (cells, above)] = &mut all[p - 1..=p] else { unreachable!("there are two") };
        let first = walls.len();
        for (corners, carrier) in cells.iter().zip(above.iter()) {
            (0..=p).for_each(|i| walls.push([&corners[..i], &corners[i + 1..]].concat()));
            below.extend(std::iter::repeat_n(*carrier, p + 1));
        }
        let equal = walls.distinct::<usize>(points.len(), |corner| corner);
        if let Some(twin) = (0..first).find(|&wall| equal.first(equal.of(wall)) != wall) {
            return Err(Uncuttable::Degenerate(below[twin].cell()));
        }
        let mut lowest = Vec::from_iter(equal.firsts().iter().map(|&wall| below[wall as usize]));
        for (wall, carrier) in below.iter().enumerate() {
            let known = &mut lowest[equal.of(wall)];
            *known = std::cmp::min_by_key(*known, *carrier, |it| it.degree());
        }
        above.iter_mut().zip(&is_turned).for_each(|(carrier, &is)| *carrier = carrier.negated_if(is));
        all[p - 1] = (walls.pick(equal.firsts()), lowest);
        let are_turned = [turned(&all[p - 1])?, is_turned];
        let mut level = Lists::build(are_turned[1].len(), |cell, walls| {
            let own = (0..=p).map(|i| (i, equal.of(first + (p + 1) * cell + i)));
            walls.extend(
                own.map(|(i, wall)| Use::new(wall, (i % 2 == 1) ^ are_turned[0][wall] ^ are_turned[1][cell])),
            );
        });
        level.update(|_, walls| walls.sort_unstable());
        levels.insert(0, level);
        [is_turned, _] = are_turned;
    }
    let (corners, carriers) = all.into_iter().unzip();
    Ok((Carried { levels, carriers }, corners))
}

/// A piece for each simplex that bounds no other, and the point of each vertex. A simplex of too few dimensions gets more
/// corners, along axes that leave it.
fn soup<const D: usize>(
    points: &[Point<D>],
    corners: &[Lists<u32>],
    cells: &Carried,
) -> Result<(Soup<D>, Vec<PointId>), Uncuttable> {
    let kernel = Kernel::new(Vec::new());
    let mut places = Vec::from_iter(points.iter().map(|point| point.at));
    let least = Some(1e-6 * Bounds::around(places.iter().copied()).largest())
        .filter(|it| it.is_normal())
        .unwrap_or(1.0);
    let mut facets = Vec::new();
    for (p, maximal) in cells.maximal().iter().enumerate() {
        for cell in maximal.iter() {
            let mut facet = Vec::from_iter(corners[p][cell].iter().map(|&corner| corner as usize));
            let own = Vec::from_iter(facet.iter().map(|&corner| &points[corner]));
            let flat = (p + 1 < D).then(|| AffineBasis::new(&kernel, &own, p)).flatten();
            for axis in flat.iter().flat_map(AffineBasis::free_axes).take(D - 1 - p) {
                let mut at = own[0].at;
                let length =
                    Bounds::around(own.iter().map(|it| it.at)).sides().into_iter().fold(least, f64::max);
                at[axis] -= (0.37 * length).copysign(at[axis]);
                facet.push(places.len());
                places.push(at);
            }
            facets.push(facet);
        }
    }
    let model = Model::from_iter([Shape::unchecked(places, facets.into_iter().collect())]);
    let welded = weld(&model, Some(0.0), &Job::default()).map_err(|_| Uncuttable::TooLarge)?;
    let at = (0..points.len()).map(|vertex| PointId(welded.vertices.id(vertex).0)).collect();
    Ok((split(&model, welded).map_err(|_| Uncuttable::TooLarge)?, at))
}
