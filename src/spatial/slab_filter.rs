//! Parting two input pieces by a separating slab.
//!
//! A separating slab between them shows at once that they meet in a face of both at most, and that they do not
//! nearly meet elsewhere. Finding none shows nothing.

use nalgebra::SVector;

use super::hulls::Hulls;
use super::polygon::{Polygon, chart};
use super::tree::Others;
use crate::exact::{Clearance, Kernel, PieceId, PointId, SeparatingSlab};

/// The separating slab along a piece's own plane is this many times wider than the reach. A neighbour that
/// leaves it from a shared corner may be much larger, and then is low for as far as the piece goes.
const LEVERAGE: f64 = 64.0;

/// Pairs of pieces that no separating slab parts.
#[derive(Default)]
pub(crate) struct Sifted {
    /// Segments that cross, with all their ends out of reach of each other.
    pub(crate) crossing: Vec<[PieceId; 2]>,
    /// The rest of the plain ones.
    pub(crate) close: Vec<[PieceId; 2]>,
    /// Those of which one is given by its walls. No separating slab is tried on them.
    pub(crate) walled: Vec<[PieceId; 2]>,
}

impl Sifted {
    pub(crate) fn len(&self) -> usize {
        self.crossing.len() + self.close.len() + self.walled.len()
    }
}

pub(super) struct SlabFilter<'a, const D: usize> {
    pub(super) kernel: &'a Kernel<D>,
    pub(super) hulls: Hulls<'a, D>,
    pub(super) reach: f64,
}

/// How a segment lies to a separating slab.
struct Stance {
    /// Both ends are clear of it, on one side.
    is_aside: bool,
    /// Both are, on opposite sides.
    straddles: bool,
    /// Either is.
    leaves: bool,
}

impl<const D: usize> SlabFilter<'_, D> {
    /// Keeps the pairs of one segment with some others that cross or are close.
    #[inline(always)]
    pub(super) fn segments(&self, p: PieceId, others: Others<'_>, sifted: &mut Sifted) {
        let ends = |piece: PieceId| [0, 1].map(|end| self.hulls.corners(piece)[end]);
        let stance = |slab: &SeparatingSlab<D>, ends: [PointId; 2]| {
            let [a, b] = ends.map(|end| slab.clears(self.at(end)));
            Stance {
                is_aside: (a.is_above & b.is_above) | (a.is_below & b.is_below),
                straddles: (a.is_above & b.is_below) | (a.is_below & b.is_above),
                leaves: a.is_above | a.is_below | b.is_above | b.is_below,
            }
        };
        let a = ends(p);
        let slab = self.slab_of(p, 1.0);
        for q in others {
            let b = ends(q);
            let theirs = stance(&slab, b);
            let ours = stance(&self.slab_of(q, 1.0), a);
            let is_bend = || ours.leaves & theirs.leaves && (a.contains(&b[0]) || a.contains(&b[1]));
            if ours.straddles & theirs.straddles {
                sifted.crossing.push([p, q]);
            } else if !(ours.is_aside | theirs.is_aside || is_bend()) {
                sifted.close.push([p, q]);
            }
        }
    }

    /// Keeps the pairs of one polygon with some others that are close.
    #[inline(always)]
    pub(super) fn polygons(&self, p: PieceId, others: Others<'_>, sifted: &mut Sifted) {
        let triangle = |piece: PieceId| <[PointId; 3]>::try_from(self.hulls.corners(piece)).ok();
        let ours = triangle(p);
        let slab = self.slab_of(p, LEVERAGE);
        for q in others {
            // Nearly all the pairs of a mesh end here. Whatever two triangles share is a face of both.
            if let (Some(a), Some(b)) = (&ours, &triangle(q))
                && (self.is_clear(b, &slab, a) || self.is_clear(a, &self.slab_of(q, LEVERAGE), b))
            {
                continue;
            }
            if !self.are_apart([p, q]) {
                sifted.close.push([p, q]);
            }
        }
    }

    #[inline(always)]
    fn at(&self, id: PointId) -> &[f64; D] {
        &self.hulls.points[id].at
    }

    /// The hyperplane of a piece, so many times the reach wide.
    #[inline(always)]
    fn slab_of(&self, piece: PieceId, width: f64) -> SeparatingSlab<D> {
        let corner = self.at(self.hulls.corners(piece)[0]);
        self.kernel.slab(self.kernel.support(piece), corner, width * self.reach)
    }

    /// Whether those of `corners` that a polygon does not have are all on one side of its separating slab.
    #[inline(always)]
    fn is_clear(&self, corners: &[PointId], slab: &SeparatingSlab<D>, its_corners: &[PointId]) -> bool {
        let mut all_above = true;
        let mut all_below = true;
        for &id in corners {
            let is_shared = its_corners.iter().fold(false, |is_shared, &other| is_shared | (other == id));
            let Clearance { is_above, is_below } = slab.clears(self.at(id));
            (all_above, all_below) = (all_above & (is_above | is_shared), all_below & (is_below | is_shared));
        }
        all_above != all_below
    }

    #[inline(never)]
    fn are_apart(&self, pieces: [PieceId; 2]) -> bool {
        let [a, b] = &Polygon::pair(self.hulls, pieces);
        let clears = |a: &Polygon<'_>, b: &Polygon<'_>| {
            self.is_clear(b.corners, &self.slab_of(a.piece, LEVERAGE), a.corners)
        };
        let are_triangles = a.corners.len() == 3 && b.corners.len() == 3;
        a.shares_a_face()
            && b.shares_a_face()
            && (!are_triangles && (clears(a, b) || clears(b, a)) || self.are_side_by_side(a, b))
    }

    /// Parts polygons that the planes of neither part, as neighbours in a flat sheet or a grid are.
    /// They share nothing, a corner or an edge.
    #[inline(always)]
    fn are_side_by_side(&self, a: &Polygon<'_>, b: &Polygon<'_>) -> bool {
        let at = |polygon: &Polygon<'_>, i: usize| self.at(polygon.corners[i]);
        let wall = |polygon: &Polygon<'_>, i: usize, chart: [usize; 2]| {
            self.kernel.slab_along([at(polygon, i), at(polygon, polygon.after(i))], chart, self.reach)
        };
        let chart = |polygon: &Polygon<'_>| chart(self.kernel.support(polygon.piece));
        if a.shared == 0 {
            return [(a, b), (b, a)].into_iter().any(|(ours, theirs)| {
                let chart = chart(ours);
                (0..ours.corners.len()).any(|i| {
                    let slab = wall(ours, i, chart);
                    theirs.corners.iter().fold(true, |all, &id| all & slab.clears(self.at(id)).is_below)
                })
            });
        }

        let i = a.shared.trailing_zeros() as usize;
        let j = b.shared.trailing_zeros() as usize;
        let slab = if a.shared.is_power_of_two() {
            let corner = SVector::from(*at(a, i));
            let middle = |polygon: &Polygon<'_>, i: usize| {
                let towards = |next: usize| unit(SVector::from(*at(polygon, next)) - corner);
                unit(towards(polygon.before(i)) + towards(polygon.after(i)))
            };
            self.kernel.slab(&(middle(a, i) - middle(b, j)).into(), at(a, i), self.reach)
        } else {
            wall(a, if a.has_shared(a.after(i)) { i } else { a.before(i) }, chart(a))
        };
        let is_clear = |polygon: &Polygon<'_>, side: fn(Clearance) -> bool| {
            let is_clear = |i: usize| polygon.has_shared(i) | side(slab.clears(at(polygon, i)));
            (0..polygon.corners.len()).fold(true, |all, i| all & is_clear(i))
        };
        is_clear(a, |it| it.is_above) && is_clear(b, |it| it.is_below)
    }
}

#[inline(always)]
fn unit<const D: usize>(vector: SVector<f64, D>) -> SVector<f64, D> {
    vector * vector.dot(&vector).sqrt().recip()
}
