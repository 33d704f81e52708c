//! Facets and top cells as convex parts, exactly.
//!
//! A cell is cut along the hyperplanes of its own walls, as in a binary space partition, and never along a diagonal.
//! So the parts have only hyperplanes of the input, and using them as input again raises no degree.

use super::geometry::Geometry;
use crate::algebra::{Closure, Use, fans, vertices_of};
use crate::bulk::{Lists, Loops, Marks, Reorder, Subset, ascending, checkpoint, par};
use crate::engine::{CellId, FacetId, FacetTree};
use crate::exact::{
    Equation, Estimate, Generic, Kernel, PieceId, Plane, Point, PointId, Ray, Sign, steepest_axis,
};
use crate::finish::Fine;
use crate::model::ConvexPart;
use crate::spatial::{Clipped, Cut, Keep};

/// A wall of the cell that is being cut up.
struct Divider {
    plane: Plane,
    vertices: Vec<PointId>,
}

pub(crate) struct Decomposer<'a, const D: usize> {
    geometry: &'a Geometry<D>,
    kernel: Kernel<D>,
    /// A box round all its points.
    whole: Clipped<D>,
    /// The fine facets of each finished one, oriented as it is.
    parts: Lists<Use>,
    /// The fine facets round each hinge.
    fans: Lists<Use>,
    /// The pieces that cover each fine facet.
    pieces: Lists<PieceId>,
    /// The vertices that are to stay, whatever becomes of the edges at them.
    corners: Marks<PointId>,
    /// Those that are in the middle of an edge, ascending, each with a hyperplane across that.
    studs: Vec<(PointId, Plane)>,
}

impl<'a, const D: usize> Decomposer<'a, D> {
    /// For a shape of some finished facets.
    pub(crate) fn new(geometry: &'a Geometry<D>, sides: &[Use]) -> Self {
        let fine = &geometry.fine;
        let parts = FacetId::group(geometry.count(D - 1), fine.facet_count(), |facet, pairs| {
            pairs.extend(
                geometry.numbering.whole(D - 1, facet.index()).map(|it| (it.cell() as u32, it.of(facet))),
            );
        });
        let pieces = PieceId::group(fine.facet_count(), fine.corners.len(), |piece, pairs| {
            pairs.extend(geometry.provenance.facets_of(piece).iter().map(|facet| (facet.0, piece)));
        });
        let mut kernel = geometry.kernel.clone();
        let reach = if kernel.largest() > 0.0 { 2.0 * kernel.largest() } else { 1.0 };
        let sides_of_a_box = kernel.state_box(&[-reach; D], &[reach; D]);
        let corners = fine.true_corners(geometry.added.as_ref(), &|_| true);
        let (vertices, equations): (Vec<_>, Vec<_>) = studs(geometry, sides).into_iter().unzip();
        vertices.iter().for_each(|&vertex| corners.mark(vertex));
        let studs = vertices.into_iter().zip(kernel.state(equations)).collect();
        Self {
            geometry,
            whole: Clipped::of_box(&kernel, &sides_of_a_box),
            kernel,
            parts,
            fans: fans(&fine.levels[D - 2], fine.hinge_count()),
            pieces,
            corners,
            studs,
        }
    }

    pub(crate) fn kernel(&self) -> &Kernel<D> {
        &self.kernel
    }

    fn fine(&self) -> &'a Fine<D> {
        &self.geometry.fine
    }

    /// Whether a facet in the plane or in space is flat, and has only corners of the input, which were not rounded.
    pub(crate) fn is_plain(&self, facet: usize) -> bool {
        if D > 3 {
            return false;
        }
        let fine = self.fine();
        let parts = &self.parts[facet];
        let is_given = |vertex: &PointId| {
            fine.points[*vertex].has_exact_coordinates()
                && self.corners.has(*vertex)
                && self.geometry.numbering.finished(0, vertex.index()).is_some()
        };
        let support = self.kernel().hyperplane(fine.plane(FacetId::of(parts[0])));
        let vertices = vertices_of::<PointId>(&fine.levels, parts.iter().map(|part| part.cell()));
        let is_on_it = |vertex: &PointId| self.kernel().side(&support, &fine.points[*vertex]).is_zero();
        vertices.iter().all(is_given) && (parts.len() == 1 || vertices.iter().all(is_on_it))
    }

    /// Those of a finished facet, which is to have some number in a shape; unless a wall of it is on no known hyperplane.
    pub(crate) fn facet(&self, side: Use, number: usize) -> Option<Vec<ConvexPart>> {
        let fine = self.fine();
        let mut parts = self.parts[side.cell()].to_vec();
        let support =
            |part: &Use| fine.plane(FacetId::of(*part)).flipped_if(part.is_negative() != side.is_negative());
        // A facet that rounding has bent lies in several hyperplanes.
        let planes = ascending(parts.iter().map(support));
        let equations =
            Vec::from_iter(planes.iter().filter(|_| planes.len() > 1).map(|&it| self.kernel().equation(it)));
        let equation = |part: &Use| equations.get(planes.partition_point(|&other| other < support(part)));
        parts.order_by_key(equation);
        let mut all = Vec::new();
        for flat in parts.chunk_by(|a, b| equation(a) == equation(b)) {
            let facets = Vec::from_iter(flat.iter().map(|&part| FacetId::of(part)));
            let support = support(&flat[0]);
            all.extend(self.flat(support, &facets)?.iter().map(|leaf| self.part(number, support, leaf)));
        }
        Some(all)
    }

    /// Those of a finished top cell, which is to have some number.
    pub(crate) fn cell(&self, cell: usize, number: usize) -> Vec<ConvexPart> {
        let fine = self.fine();
        let facets = self.geometry.levels[D - 1][cell].iter().flat_map(|side| &self.parts[side.cell()]);
        let divider = |part: &Use| Divider {
            plane: fine.plane(FacetId::of(*part)),
            vertices: fine.vertices(FacetId::of(*part)),
        };
        let mut leaves = self.leaves(self.whole.clone(), &Vec::from_iter(facets.map(divider)));
        let index = self.geometry.index();
        leaves.retain(|leaf| index.cell_at(self.kernel(), fine, self.point_in(leaf, 0)) == CellId::new(cell));
        leaves.iter().map(|leaf| self.part(number, Plane::NONE, leaf)).collect()
    }

    /// Convex polytopes that make up some fine facets of one hyperplane.
    fn flat(&self, support: Plane, facets: &[FacetId]) -> Option<Vec<Clipped<D>>> {
        let (kernel, fine) = (self.kernel(), self.fine());
        let covers = |piece: &&PieceId| facets.iter().all(|facet| self.pieces[facet.index()].contains(piece));
        let start = match self.pieces[facets[0].index()].iter().find(covers) {
            Some(&piece) if !fine.is_touched(facets[0]) && piece == fine.owners[facets[0]] => {
                return Some(vec![fine.polytope(kernel, piece)]);
            }
            Some(&piece) => fine.polytope(kernel, piece),
            None => {
                let mut section = self.whole.clone();
                section.clip((kernel, &fine.points), (support, Keep::On), |_| None);
                section
            }
        };
        let mut hinges =
            Vec::from_iter(facets.iter().flat_map(|&facet| fine.hinges(facet)).map(|hinge| hinge.cell()));
        hinges.sort_unstable();
        let outline = hinges.chunk_by(|a, b| a == b).filter(|same| same.len() == 1);
        let dividers = outline.map(|hinge| self.divider(support, hinge[0])).collect::<Option<Vec<_>>>()?;
        let mut leaves = self.leaves(start, &dividers);
        if leaves.len() > 1 {
            let facet_tree = FacetTree::new(&fine.points, &fine.levels, facets);
            let axis = steepest_axis(&kernel.hyperplane(support).normal);
            leaves.retain(|leaf| {
                facet_tree.facet_on(&Ray::down(kernel, axis, self.point_in(leaf, axis))).is_some()
            });
        }
        let stud = |vertex: &PointId| self.studs.binary_search_by_key(vertex, |stud| stud.0).ok();
        for stud in ascending(dividers.iter().flat_map(|divider| &divider.vertices).filter_map(stud)) {
            leaves =
                leaves.into_iter().flat_map(|leaf| self.with_a_corner_at(leaf, self.studs[stud])).collect();
        }
        Some(leaves)
    }

    /// With a hyperplane through a hinge that leaves `support`: that of a neighbour, unless that is so shallow that the
    /// wall of a piece will do better.
    fn divider(&self, support: Plane, hinge: usize) -> Option<Divider> {
        let (kernel, fine) = (self.kernel(), self.fine());
        let vertices = vertices_of::<PointId>(&fine.levels[..D - 2], [hinge]);
        let ours = kernel.hyperplane(support);
        let supports = || self.fans[hinge].iter().map(|&facet| fine.plane(FacetId::of(facet)));
        let pieces = self.fans[hinge].iter().flat_map(|facet| &self.pieces[facet.cell()]);
        let walls = pieces.flat_map(|&piece| fine.polytope(kernel, piece).cuts()).map(|(wall, _)| wall);
        let holds_it = |&wall: &Plane| {
            let wall = kernel.hyperplane(wall);
            vertices.iter().all(|&vertex| wall.clear_side(&fine.points[vertex].at).is_none())
                && vertices.iter().all(|&vertex| kernel.side(&wall, &fine.points[vertex]).is_zero())
        };
        let is_steep = |&plane: &Plane| kernel.hyperplane(plane).is_steep_to(&ours);
        let plane = supports().find(is_steep).or_else(|| walls.clone().filter(is_steep).find(holds_it));
        let leaves = |&plane: &Plane| !kernel.are_parallel(support, plane);
        Some(Divider { plane: plane.or_else(|| walls.filter(leaves).find(holds_it))?, vertices })
    }

    /// Convex polytopes that make up `start`, and have no divider inside them.
    fn leaves(&self, start: Clipped<D>, dividers: &[Divider]) -> Vec<Clipped<D>> {
        let (kernel, fine) = (self.kernel(), self.fine());
        let mut leaves = Vec::new();
        let mut pending = vec![(start, Vec::from_iter(dividers))];
        while let Some((cell, mut within)) = pending.pop() {
            checkpoint();
            // They are in order of their vertices, so the middle one divides them well.
            let Some(&&Divider { plane, .. }) = within.get(within.len() / 2) else {
                leaves.push(cell);
                continue;
            };
            within.retain(|divider| divider.plane.unsigned() != plane.unsigned());
            let Some(halves) = self.halves(&cell, plane) else {
                pending.push((cell, within));
                continue;
            };
            let hyperplane = kernel.hyperplane(plane);
            let mut shares = [Vec::new(), Vec::new()];
            for divider in within {
                let sides = || divider.vertices.iter().map(|&vertex| &fine.points[vertex]);
                let clear = Vec::from_iter(sides().filter_map(|point| hyperplane.clear_side(&point.at)));
                for (share, side) in shares.iter_mut().zip([Sign::Positive, Sign::Negative]) {
                    let reaches =
                        clear.contains(&side) || sides().any(|point| kernel.side(&hyperplane, point) == side);
                    share.extend(reaches.then_some(divider));
                }
            }
            pending.extend(halves.into_iter().zip(shares));
        }
        leaves
    }

    /// The parts above and below a hyperplane, if that goes through it.
    fn halves(&self, cell: &Clipped<D>, plane: Plane) -> Option<[Clipped<D>; 2]> {
        let half = |plane: Plane| {
            let mut half = cell.clone();
            let cut = half.clip((self.kernel(), &self.fine().points), (plane, Keep::OnAndAbove), |_| None);
            half.sharpen(self.kernel());
            (cut == Cut::Part).then_some(half)
        };
        Some([half(plane)?, half(-plane)?])
    }

    fn with_a_corner_at(&self, leaf: Clipped<D>, (vertex, across): (PointId, Plane)) -> Vec<Clipped<D>> {
        let is_beyond = |wall: Plane| {
            self.kernel().side(&self.kernel().hyperplane(wall), &self.fine().points[vertex]).is_negative()
        };
        let halves =
            (!leaf.incidence().bounds().any(is_beyond)).then(|| self.halves(&leaf, across)).flatten();
        halves.map_or_else(|| vec![leaf], Vec::from)
    }

    /// A generic point inside a polytope, or just above it along an axis that is steepest to it. A plain one is far
    /// quicker to locate than one beside a corner, which ties with all that meets there.
    fn point_in(&self, leaf: &Clipped<D>, axis: usize) -> Generic<D> {
        let middle = Estimate::middle(leaf.corners.iter().map(|corner| &corner.at.estimate));
        let is_clear = |wall: Plane| self.kernel().hyperplane(wall).side_of(&middle) == Some(Sign::Positive);
        if leaf.incidence().bounds().all(is_clear) {
            return Generic::beside(Point::given(middle.top(axis)));
        }
        Generic::new(leaf.corners.iter().map(|corner| corner.point(self.kernel(), &self.fine().points)))
    }

    fn part(&self, number: usize, support: Plane, leaf: &Clipped<D>) -> ConvexPart {
        let (kernel, points) = (self.kernel(), &self.fine().points);
        let outline = leaf.map(|corner| {
            let id = corner.at.id().or_else(|| {
                let point = kernel.corner(&corner.through);
                // Only a few points are corners, and an exact tie is dear.
                let near = points.partition_point(|other| other.at[0] < point.at[0])
                    ..points.partition_point(|other| other.at[0] <= point.at[0]);
                let is_it = |id: &PointId| {
                    self.corners.has(*id)
                        && points[*id].at == point.at
                        && kernel.order(&points[*id], &point).is_eq()
                };
                near.map(PointId::new).find(is_it)
            });
            id.is_some_and(|id| {
                self.corners.has(id) && self.geometry.numbering.finished(0, id.index()).is_some()
            })
        });
        ConvexPart::new(number, support, outline)
    }
}

/// The vertices of some facets that have just two edges, each with a hyperplane through it that those cross.
fn studs<const D: usize>(geometry: &Geometry<D>, sides: &[Use]) -> Vec<(PointId, Equation)> {
    if D == 2 {
        return Vec::new();
    }
    let facets = Marks::new(geometry.count(D - 1));
    par::each(sides.len(), |i| facets.mark(sides[i].cell()));
    let Closure { kept, levels } =
        Closure::new(&geometry.levels[..D - 1], geometry.count(0), facets.subset());
    let edges = fans(&levels[0], kept[0].len());
    let studs = Subset::new(edges.len(), |vertex| edges[vertex].len() == 2);
    par::map_costly(studs.len(), |i| {
        let vertex = studs.member(i);
        let ends = edges[vertex][0].ends(&levels[0]).map(|end| geometry.point(kept[0].member(end)));
        let [from, to] = ends.map(|end| geometry.kernel.rationals(end));
        let axis =
            steepest_axis::<D>(&std::array::from_fn(|axis| (&to[axis] - &from[axis]).to_f64().value()));
        // The use of the edge is positive where the vertex is its head, and is turned over otherwise.
        (geometry.point_id(kept[0].member(vertex)), Equation::across_at(D, axis, &to[axis]))
    })
}
