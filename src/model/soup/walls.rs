//! Giving the kernel the supports and the walls of the pieces that are not plain.

use smallvec::SmallVec;

use super::origin::Origin;
use super::pieces::Soup;
use crate::bulk::{Lists, par};
use crate::exact::{Equation, PieceId, Plane, PointId, Span, VertexId, steepest_axis};
use crate::model::error::Error;
use crate::model::exact::{ConvexPart, Exact};
use crate::spatial::{Planes, Walled, has, rank};

/// So many of the pieces round a ridge are tried for a wall.
const FEW_NEIGHBOURS: usize = 4;

/// The hyperplane of a piece through a ridge, facing in: by the number of its equation, or by a new one.
type NamedWall = Result<Plane, Equation>;

impl<const D: usize> Soup<D> {
    /// Adds the parts of some shapes, each given with the number of its first facet. Above three dimensions, the
    /// pieces that it has already get equations too, so that equal hyperplanes have one name.
    pub(super) fn with_walls(mut self, shapes: &[(usize, &Exact)]) -> Result<Self, Error> {
        let own = if const { D > 3 } { self.corners.len() } else { 0 };
        self.walled = Walled { plain: self.corners.len() - own, ..Walled::default() };
        if own == 0 && shapes.is_empty() {
            return Ok(self);
        }
        let mut equations = par::map_costly(own, |piece| self.kernel.equation(Plane::new(piece)));
        let mut number = |equation: Equation| {
            equations.push(equation);
            Plane::new(equations.len() - 1)
        };
        let walls = if const { D > 3 } { self.walls_through_ridges() } else { Vec::new() };
        let walls = Vec::from_iter(walls.into_iter().map(|wall| wall.unwrap_or_else(&mut number)));
        let firsts = Vec::from_iter(shapes.iter().map(|(_, exact)| {
            equations.extend_from_slice(&exact.equations);
            equations.len() - exact.equations.len()
        }));
        if self.kernel.plane_count() + equations.len() > Plane::MAX_COUNT {
            return Err(Error::TooLarge("convex pieces"));
        }
        let names = self.kernel.state(equations);
        let name = |first: usize, plane: Plane| names[first + plane.index()].flipped_if(plane.is_flipped());

        let mut walls = &walls[..];
        for (piece, ridges) in self.ridges.iter().enumerate() {
            let own = walls.split_off(..ridges.len()).unwrap_or_default();
            self.walled.supports.push(names[piece]);
            for corner in &self.corners[PieceId::new(piece)] {
                let through = ridges.iter().zip(own).filter(|(ridge, _)| ridge.contains(&VertexId(corner.0)));
                self.walled
                    .through
                    .push([names[piece]].into_iter().chain(through.map(|(_, &wall)| name(0, wall))));
                self.walled.are_true.push(true);
            }
        }
        let parts = shapes.iter().zip(firsts).flat_map(|(&(first_facet, exact), first)| {
            exact.parts.iter().map(move |part| {
                let facet = part.facet + first_facet as u32;
                ConvexPart { facet, ..part.clone() }.renamed(|plane| name(first, plane))
            })
        });
        self.add_parts(&parts.collect::<Vec<_>>());
        Ok(self)
    }

    /// A wall for each ridge of each piece. It is the support of a neighbour if that is steep enough: then a point on
    /// the ridge has one name, in whichever of the two it is found.
    fn walls_through_ridges(&self) -> Vec<NamedWall> {
        let kernel = &self.kernel;
        let ridges = Lists::from_iter(self.ridges.iter().flatten().map(|ridge| ridge.iter().copied()));
        let owners =
            self.ridges.iter().enumerate().flat_map(|(piece, own)| vec![PieceId::new(piece); own.len()]);
        let owners = Vec::from_iter(owners);
        let equal = ridges.distinct::<usize>(kernel.vertex_count(), |vertex| vertex.0);
        let fans =
            Lists::group(equal.len(), ridges.len(), |i, pairs| pairs.push((equal.of(i) as u32, owners[i])));
        par::map_costly(ridges.len(), |i| {
            let ours = kernel.hyperplane(Plane::of(owners[i]));
            let off_it =
                self.corners[owners[i]].iter().find(|corner| !ridges[i].contains(&VertexId(corner.0)));
            let inner = &self.points[*off_it.expect("a piece is more than a ridge")];
            let mut neighbours =
                fans[equal.of(i)].iter().take(FEW_NEIGHBOURS).map(|&it| kernel.hyperplane(Plane::of(it)));
            if let Some(theirs) = neighbours.find(|theirs| theirs.is_steep_to(&ours)) {
                return Ok(theirs.plane.flipped_if(kernel.side(&theirs, inner).is_negative()));
            }
            let basis = kernel.affine_basis(&ridges[i], None);
            let span = Span::wall(|j| basis[j], steepest_axis(&ours.normal));
            Err(kernel
                .equation_through(&span)
                .flipped_if(kernel.side_of_span(&span, &inner.at).is_negative()))
        })
    }

    /// Their hyperplanes are the kernel's.
    pub(crate) fn add_parts(&mut self, parts: &[ConvexPart]) {
        let through = Lists::from_iter(parts.iter().flat_map(|part| {
            part.outline
                .throughs()
                .map(|walls| [part.support.unsigned()].into_iter().chain(walls.iter().copied()))
        }));
        let names =
            Lists::build(through.len(), |corner, name| name.extend(self.kernel.basis(&through[corner])));
        let (new, places) = self.kernel.corners(&names);
        let old = self.points.len();
        let numbers = rank(&self.kernel, &mut self.points, vec![new]);
        numbers.apply(self.corners.items_mut());

        let firsts = par::offsets(parts.iter().map(|part| part.outline.corners.len()));
        let id = |corner: usize| numbers.of(0, PointId::new(old + places.of(corner)));
        let orders = par::map_costly(parts.len(), |part| {
            let mut order = SmallVec::<[usize; 8]>::from_iter(firsts[part]..firsts[part + 1]);
            order.sort_unstable_by_key(|&corner| id(corner));
            if const { D == 3 } {
                go_round(&mut order, &through);
                let points = [0, 1, 2].map(|i| &self.points[id(order[i])]);
                if self.kernel.turn_on(parts[part].support.unsigned(), points).is_negative() {
                    order[1..].reverse();
                }
            }
            order
        });
        for ((part, order), first) in parts.iter().zip(orders).zip(firsts) {
            let origin = Origin {
                facet: part.facet,
                patch: part.patch,
                reversed: part.support.is_flipped(),
                ..Origin::default()
            };
            self.metadata.origins.push((PieceId::new(self.corners.len()), origin));
            self.corners.push(order.iter().map(|&corner| id(corner)));
            self.walled.supports.push(part.support.unsigned());
            for corner in order {
                self.walled.through.push(through[corner].iter().copied());
                self.walled.are_true.push(part.outline.corners[corner - first].at);
            }
        }
    }
}

/// Puts the corners of a polygon in order round it, from the first. Each has its support and then two walls.
fn go_round(corners: &mut [usize], through: &Lists<Plane>) {
    for i in 1..corners.len() {
        let walls = Planes::from_slice(&through[corners[i - 1]][1..]);
        let next =
            (i..corners.len()).find(|&j| through[corners[j]][1..].iter().any(|&wall| has(&walls, wall)));
        corners.swap(i, next.unwrap_or(i));
    }
}
