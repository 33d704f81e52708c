//! Facets as convex polytopes in floating point.

use super::cutter::ThickPlane;
use crate::bulk::{Reorder, ascending, par, power_of_two};
use crate::exact::{Kernel, PieceId, Plane, VertexId, area_vector, steepest_axis};
use crate::model::{Origin, Soup};
use crate::spatial::{ConvexHull, Corner, Face, Frame, Keep, Place, Polytope, Slab, Vector};

/// Pieces fill their hull once if their sizes and its own agree to this share.
const SAME_SIZE: f64 = 1e-9;

/// Only panels whose normals are within about this angle are tried for one hyperplane.
const NEARLY_PARALLEL: f64 = 1e-2;

/// A hyperplane is fitted afresh for a panel that is up to so many widths off it. That of a small panel may be
/// far out where it meets a distant one.
const WORTH_A_FIT: f64 = 1e4;

/// A convex facet, or a simplex of any other.
pub(super) struct Panel<const D: usize> {
    pub(super) origin: Origin,
    pub(super) pieces: Vec<PieceId>,
    pub(super) corners: Face,
    /// The corners on each wall.
    pub(super) walls: Vec<Face>,
    /// Its corners, each on the `Plane` that has the number of each of its walls.
    pub(super) outline: Polytope<Place<D>>,
    /// It faces as the panel does.
    pub(super) support: ThickPlane<D>,
    /// Through each wall, facing in. A panel that is narrower than the tolerance has none.
    pub(super) rims: Vec<ThickPlane<D>>,
    pub(super) measure: f64,
}

/// Those of a soup. Their coordinates are divided by a power of two, so that no product leaves the range of `f64`.
pub(super) struct Panels<const D: usize> {
    /// In order of their corners, so that nothing depends on the order of the input.
    pub(super) all: Vec<Panel<D>>,
    pub(super) places: Vec<Place<D>>,
    pub(super) unit: f64,
    /// The tolerance, in that unit.
    pub(super) width: f64,
}

impl<const D: usize> Panels<D> {
    /// Of the input facets that pass a test. The soup must be as it was split.
    pub(super) fn new(soup: &Soup<D>, is_wanted: &dyn Fn(u32) -> bool) -> Self {
        let unit = power_of_two(soup.kernel.largest());
        let places = soup.kernel.vertices().iter().map(|at| at.map(|x| x / unit).into()).collect();
        let mut panels = Self { all: Vec::new(), places, unit, width: soup.metadata.tolerance / unit };
        let facets = soup.metadata.origins.chunk_by(|a, b| a.1.facet == b.1.facet);
        let facets = Vec::from_iter(facets.filter(|pieces| is_wanted(pieces[0].1.facet)));
        let batches = par::chunks(facets.len(), facets.len().div_ceil(par::TASKS).max(1), |some| {
            Vec::from_iter(facets[some].iter().flat_map(|pieces| panels.of_facet(soup, pieces)))
        });
        panels.all = batches.into_iter().flatten().collect();
        panels.all.order_by(|a, b| a.corners.cmp(&b.corners));
        panels
    }

    fn vectors(&self, face: &[VertexId]) -> impl Iterator<Item = Vector<D>> + Clone {
        face.iter().map(|vertex| self.places[vertex.index()].coords)
    }

    fn of_facet(&self, soup: &Soup<D>, pieces: &[(PieceId, Origin)]) -> Vec<Panel<D>> {
        let kernel = &soup.kernel;
        let vertices = ascending(pieces.iter().flat_map(|&(piece, _)| corners(soup, piece)));
        let slab = Slab::through(self.vectors(&vertices), D - 1);
        let normal = slab.normal();
        let facing = |&(piece, origin): &(PieceId, Origin)| {
            if (Vector::from(*kernel.support(piece)).dot(&normal) < 0.0) == origin.reversed {
                1.0
            } else {
                -1.0
            }
        };
        let panel = |pieces: &[(PieceId, Origin)], corners: Face, walls: Vec<Face>, facing: f64| {
            let support =
                ThickPlane { through: slab.origin.into(), normal: normal * facing, width: self.width };
            self.panel(pieces, corners, walls, support)
        };
        let hull =
            (pieces.len() > 1).then(|| hull(kernel, &vertices, &normal, soup.metadata.tolerance)).flatten();
        if let Some(hull) = hull {
            let size = |simplex: &[VertexId]| {
                Vector::from(area_vector::<D>(&std::array::from_fn(|i| {
                    self.places[simplex[i].index()].into()
                })))
                .dot(&normal)
            };
            let whole = hull.oriented_simplices().iter().map(|simplex| size(simplex)).sum::<f64>().abs();
            let sizes = Vec::from_iter(
                pieces.iter().map(|piece| size(&corners(soup, piece.0)).abs() * facing(piece)),
            );
            let net: f64 = sizes.iter().sum();
            let gross: f64 = sizes.iter().map(|size| size.abs()).sum();
            let slack = SAME_SIZE * whole
                + self.width * hull.walls.len() as f64 * self.extent(&vertices).powi(D as i32 - 2);
            if (net.abs() - whole).abs().max(gross - net.abs()) <= slack {
                return vec![panel(pieces, hull.corners, hull.walls, net.signum())];
            }
        }
        pieces
            .chunks(1)
            .map(|one| panel(one, corners(soup, one[0].0), soup.ridges[one[0].0].clone(), facing(&one[0])))
            .collect()
    }

    /// How far some vertices reach from the first.
    pub(super) fn extent(&self, face: &[VertexId]) -> f64 {
        self.vectors(face).map(|at| (at - self.places[face[0].index()].coords).norm()).fold(0.0, f64::max)
    }

    fn panel(
        &self,
        pieces: &[(PieceId, Origin)],
        corners: Face,
        walls: Vec<Face>,
        support: ThickPlane<D>,
    ) -> Panel<D> {
        let rim = |wall: &Face| {
            let slab = Slab::through(self.vectors(wall), D - 2);
            let ways = self.vectors(&corners).map(|at| slab.across(at - slab.origin));
            let way = slab.across(ways.fold(Vector::zeros(), |a, b| if b.norm() > a.norm() { b } else { a }));
            let way = way - support.normal * support.normal.dot(&way);
            (way.norm() > self.width).then(|| ThickPlane {
                through: slab.origin.into(),
                normal: way.normalize(),
                ..support
            })
        };
        let corner = |vertex: &VertexId| Corner {
            at: self.places[vertex.index()],
            through: (0..walls.len())
                .filter(|&wall| walls[wall].binary_search(vertex).is_ok())
                .map(Plane::new)
                .collect(),
        };
        let outline: Polytope<_> = corners.iter().map(corner).collect();
        let rims: Vec<_> = walls.iter().map(rim).collect::<Option<_>>().unwrap_or_default();
        Panel {
            origin: pieces[0].1,
            pieces: pieces.iter().map(|&(piece, _)| piece).collect(),
            measure: if rims.is_empty() { 0.0 } else { measure(&outline, D - 1) },
            rims,
            outline,
            corners,
            walls,
            support,
        }
    }

    /// Hyperplanes for some panels, and the number of that of each. Those that lie in one share it.
    pub(super) fn hyperplanes(&self, panels: &[&Panel<D>]) -> (Vec<ThickPlane<D>>, Vec<usize>) {
        let askew = Vector::<D>::from_fn(|axis, _| (axis as f64 + 2.0).ln()).normalize();
        let key = |panel: usize| panels[panel].support.normal.dot(&askew).abs();
        let mut order = Vec::from_iter(0..panels.len());
        order.order_by(|&a, &b| key(a).total_cmp(&key(b)));
        let mut cutting_planes = Vec::<ThickPlane<D>>::new();
        let mut numbers = vec![0; panels.len()];
        for alike in order.chunk_by_mut(|&a, &b| key(b) - key(a) < NEARLY_PARALLEL) {
            alike.order_by(|&a, &b| panels[b].measure.total_cmp(&panels[a].measure));
            let first = cutting_planes.len();
            let mut held = Vec::<Face>::new();
            for &i in &*alike {
                let own = &panels[i].corners;
                let joined = (0..held.len()).find_map(|other| {
                    let cutting_plane = cutting_planes[first + other];
                    if cutting_plane.normal.dot(&panels[i].support.normal).abs() < 1.0 - NEARLY_PARALLEL {
                        return None;
                    }
                    match self.deviation(&cutting_plane, own) / self.width {
                        ..0.5 => Some((other, cutting_plane)),
                        ..WORTH_A_FIT => {
                            let all = [&held[other][..], own].concat();
                            Some((other, self.fit(&all)))
                                .filter(|(_, fit)| self.deviation(fit, &all) <= self.width)
                        }
                        _ => None,
                    }
                });
                let (number, cutting_plane) = joined.unwrap_or_else(|| {
                    (held.len(), if own.len() > D { self.fit(own) } else { panels[i].support })
                });
                held.resize(held.len().max(number + 1), Face::new());
                held[number].extend(own);
                cutting_planes.resize(first + held.len(), cutting_plane);
                cutting_planes[first + number] = cutting_plane;
                numbers[i] = first + number;
            }
        }
        (cutting_planes, numbers)
    }

    fn deviation(&self, cutting_plane: &ThickPlane<D>, face: &[VertexId]) -> f64 {
        self.vectors(face).map(|at| cutting_plane.height(&at.into()).abs()).fold(0.0, f64::max)
    }

    /// It passes midway between the highest and the lowest.
    fn fit(&self, face: &[VertexId]) -> ThickPlane<D> {
        let normal =
            Vector::from(Frame::<D>::fit(&Vec::from_iter(self.vectors(face).map(Into::into))).normal());
        let first = self.places[face[0].index()];
        let heights = self.vectors(face).map(|at| normal.dot(&(at - first.coords)));
        let middle = 0.5 * (heights.clone().fold(0.0, f64::max) + heights.fold(0.0, f64::min));
        ThickPlane { through: first + normal * middle, normal, width: self.width }
    }
}

fn hull<const D: usize>(
    kernel: &Kernel<D>,
    vertices: &[VertexId],
    normal: &Vector<D>,
    tolerance: f64,
) -> Option<ConvexHull> {
    ConvexHull::new(kernel, vertices, Some(steepest_axis::<D>(&(*normal).into())), tolerance)
}

pub(super) fn corners<const D: usize>(soup: &Soup<D>, piece: PieceId) -> Face {
    soup.corners[piece].iter().map(|corner| VertexId(corner.0)).collect()
}

/// As cones from one corner.
fn measure<const D: usize>(polytope: &Polytope<Place<D>>, dimension: usize) -> f64 {
    let apex = polytope.corners[0].at;
    let cone = |wall: &Polytope<Place<D>>| {
        let slab = Slab::through(wall.corners.iter().map(|corner| corner.at.coords), dimension - 1);
        slab.across(apex.coords - slab.origin).norm() * measure(wall, dimension - 1) / dimension as f64
    };
    if dimension == 0 {
        1.0
    } else {
        let walls = polytope.walls();
        walls.iter().map(|(_, wall)| wall).filter(|wall| wall.corners[0].at != apex).map(cone).sum()
    }
}

/// Keeps a part of a polytope. `name` must be new to it.
pub(super) fn clip<const D: usize>(
    polytope: &mut Polytope<Place<D>>,
    cutting_plane: &ThickPlane<D>,
    name: usize,
    keep: Keep,
) {
    let crossing = |ends: [&Place<D>; 2]| cutting_plane.crossing(ends.map(|end| *end));
    polytope.cut((Plane::new(name), keep), 0, |corner| cutting_plane.side(&corner.at), crossing);
}
