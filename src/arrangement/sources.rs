//! The input facets of faces that were joined before they were cut. They are found by where they lie.

use crate::algebra::{Use, vertices_of};
use crate::bulk::{Job, Lists, Reorder, par};
use crate::exact::{PieceId, Plane, Point, Sign};
use crate::finish::Finished;
use crate::heal::weld;
use crate::model::{Error, Model, Origin, Soup};
use crate::spatial::{Bounds, Frame, Slab, Tree, Vector};
use crate::split::split;

/// Joining and healing leave a facet within so many tolerances of its sources.
const DRIFT: f64 = 4.0;

/// A facet in space with so many edges has a tree of them.
const MANY_EDGES: usize = 32;

/// For each finished facet, one origin for each input facet that it stands for, ascending.
pub(super) fn sources<const D: usize>(
    finished: &Finished<D>,
    model: &Model<D>,
) -> Result<Lists<Origin>, Error> {
    let tolerance = finished.report.tolerance();
    let soup = split(model, weld(model, Some(tolerance), &Job::default())?)?;
    let tree = Tree::new(soup.hulls(), 0.0);
    let origins = &soup.metadata.origins;
    let origins = Lists::group(soup.corners.len(), origins.len(), |i, pairs| {
        pairs.push((origins[i].0.0, origins[i].1))
    });
    finished.provenance.origins();
    Ok(Lists::from_iter(par::map_costly(finished.count(D - 1), |facet| {
        let mut all = finished.provenance.covering(finished.fine_facet(facet));
        if all.iter().any(|origin| origin.is_joined) {
            all.retain(|origin| !origin.is_joined);
            let region = Outline::new(finished, facet);
            for piece in tree.within(region.bounds.widened(DRIFT * tolerance)) {
                let Some(sense) = region.sense_of(&corners(&soup, piece)) else { continue };
                let turned = |it: &Origin| Origin { reversed: it.reversed != sense.is_negative(), ..*it };
                all.extend(origins[piece.index()].iter().map(turned));
            }
            all.order_by_key(|origin| origin.facet);
            all.dedup_by_key(|origin| origin.facet);
        }
        all
    })))
}

fn corners<const D: usize>(soup: &Soup<D>, piece: PieceId) -> Vec<Point<D>> {
    let corners = &soup.corners[piece];
    corners.iter().map(|&corner| Point::given(soup.points[corner].at)).collect()
}

/// One finished facet in space.
struct Outline<'a, const D: usize> {
    finished: &'a Finished<D>,
    plane: Plane,
    edges: &'a [Use],
    tree: Option<Tree<D>>,
    bounds: Bounds<D>,
    /// Three corners that are far apart.
    extremes: Vec<[f64; D]>,
    normal: Vector<D>,
    /// An overlap that is no wider than this is none. At 0, all is exact.
    margin: f64,
}

impl<'a, const D: usize> Outline<'a, D> {
    fn new(finished: &'a Finished<D>, facet: usize) -> Self {
        let Finished { kernel, levels, coordinates, report, .. } = finished;
        let (edges, plane) = (&levels[1][facet], finished.fine.plane(finished.fine_facet(facet)));
        let corners =
            Vec::from_iter(vertices_of::<usize>(&levels[..2], [facet]).into_iter().map(|it| coordinates[it]));
        let furthest = |from: &[[f64; D]]| {
            let slab = Slab::through(from.iter().map(|&at| at.into()), from.len() - 1);
            corners
                .iter()
                .copied()
                .max_by_key(|&at| slab.across(Vector::from(at) - slab.origin).amax().to_bits())
        };
        let mut extremes = Vec::from_iter(furthest(&corners[..1]));
        (0..2).for_each(|_| extremes.extend(furthest(&extremes)));
        let around =
            |edge: &Use| Bounds::around(edge.ends(&levels[0]).map(|end| coordinates[end]).into_iter());
        let normal = Vector::from(kernel.hyperplane(plane).normal);
        Self {
            finished,
            plane,
            edges,
            tree: (edges.len() > MANY_EDGES)
                .then(|| Tree::of_boxes(&Vec::from_iter(edges.iter().map(around)))),
            bounds: Bounds::around(corners.iter().copied()),
            extremes,
            normal: (normal / normal.amax()).normalize(),
            margin: if kernel.can_measure(report.tolerance()) { report.tolerance() } else { 0.0 },
        }
    }

    /// The way that a convex polygon runs, if it lies on this and they have some area in common.
    fn sense_of(&self, corners: &[Point<D>]) -> Option<Sign> {
        if !self.is_flat_with(corners) {
            return None;
        }
        let sense = Some(self.turn([&corners[0], &corners[1], &corners[2]])).filter(|it| !it.is_zero())?;
        let walls = || (0..corners.len()).map(|i| [&corners[i], &corners[(i + 1) % corners.len()]]);
        let crosses = |[p, q]: [&Point<D>; 2]| {
            walls().all(|[a, b]| [p, q].into_iter().any(|end| self.clear_turn([a, b, end]) == sense))
                && [sense, -sense].map(|side| corners.iter().any(|it| self.clear_turn([p, q, it]) == side))
                    == [true; 2]
        };
        let bounds = Bounds::around(corners.iter().map(|corner| corner.at));
        if self.edges_near(bounds).any(crosses) {
            return Some(sense);
        }

        // So it is all within or all without, and a ray from inside it tells which.
        let middle = corners.iter().map(|it| Vector::from(it.at) / corners.len() as f64).sum::<Vector<D>>();
        let (across, mut ahead) = (self.normal.iamax(), middle);
        ahead[(across + 1) % D] += 2.0 * (self.bounds.largest() + bounds.largest());
        let [middle, ahead] = [middle, ahead].map(|at| Point::given(at.into()));
        let mut way = Bounds::around([middle.at, ahead.at].into_iter());
        (way.low[across], way.high[across]) = (self.bounds.low[across], self.bounds.high[across]);
        let (ray, way) = match walls().all(|[a, b]| self.turn([a, b, &middle]) == sense) {
            true => ([&middle, &ahead, &ahead], way),
            false => ([&corners[0], &corners[1], &corners[2]], self.bounds),
        };
        let is_hit = |&[p, q]: &[&Point<D>; 2]| {
            let [from, to] = [p, q].map(|end| self.turn([ray[0], ray[1], end]) == sense);
            from != to
                && (ray.into_iter().map(|at| self.turn([p, q, at])).find(|it| !it.is_zero()) == Some(sense))
                    == to
        };
        (self.edges_near(way).filter(is_hit).count() % 2 == 1).then_some(sense)
    }

    fn is_flat_with(&self, corners: &[Point<D>]) -> bool {
        let kernel = &self.finished.kernel;
        if self.margin == 0.0 {
            let support = kernel.hyperplane(self.plane);
            return corners.iter().all(|corner| kernel.side(&support, corner).is_zero());
        }
        let points =
            Vec::from_iter(corners.iter().map(|corner| corner.at).chain(self.extremes.iter().copied()));
        let places = points.iter().map(|&at| Vector::from(at));
        let (slab, most) = (Slab::through(places.clone(), D - 1), DRIFT * self.margin);
        slab.holds(places.clone(), most)
            || (slab.holds(places, 4.0 * most) && Frame::fit(&points).deviation(&points, D - 1) <= most)
    }

    /// The ends of the edges that may meet a box.
    fn edges_near(&self, bounds: Bounds<D>) -> impl Iterator<Item = [&'a Point<D>; 2]> {
        let (finished, edges) = (self.finished, self.edges);
        let bounds = bounds.widened(2.0 * DRIFT * self.margin + finished.kernel.ulp());
        let near =
            self.tree.iter().flat_map(move |tree| tree.within(bounds)).map(move |it| edges[it.index()]);
        let all = edges.iter().copied().filter(|_| self.tree.is_none());
        near.chain(all).map(move |edge| edge.ends(&finished.levels[0]).map(|end| finished.point(end)))
    }

    fn turn(&self, points: [&Point<D>; 3]) -> Sign {
        self.finished.kernel.turn_on(self.plane, points)
    }

    /// The same, but zero if the last point is within the margin of the line through the others.
    fn clear_turn(&self, points: [&Point<D>; 3]) -> Sign {
        let [a, b, c] = points.map(|point| Vector::from(point.at));
        let is_near = || {
            let line = Slab::through([a, b].into_iter(), 1);
            let offset = line.across(c - a) / self.margin;
            (offset - self.normal * self.normal.dot(&offset)).norm() <= 1.0
        };
        if self.margin > 0.0 && is_near() { Sign::Zero } else { self.turn(points) }
    }
}
