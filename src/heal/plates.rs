//! Plates: what is imprinted. A plate is a piece, or all the pieces of a facet that is convex.
//!
//! A turned quadrilateral is two pieces, as it is flat only up to round-off. Taking it whole spares all
//! the vertices in which its seam would cross things.

use smallvec::SmallVec;

use super::pool::Pool;
use super::ruler::{DETOUR, Ruler, Vec3, vector};
use crate::bulk::{Id, Lists, Loops, Marks, Per, Subset, Table, id, par};
use crate::exact::{Kernel, PieceId, Plane, VertexId};
use crate::model::{Origin, Soup};
use crate::spatial::net;

/// The corners of a plate are within this many tolerances of its plane.
pub(super) const WARP: f64 = 0.25;

id! {
    /// A plate of one soup.
    PlateId
}

/// So many facets repay a task that joins their pieces.
const FACETS_A_TASK: usize = 512;

type Corners = SmallVec<[VertexId; 4]>;

/// A segment, or a convex polygon that runs anticlockwise round its normal.
pub(super) struct Plate<'a> {
    pub(super) corners: &'a [VertexId],
    pub(super) at: SmallVec<[Vec3; 4]>,
    pub(super) normal: Vec3,
}

impl<'a> Plate<'a> {
    #[inline]
    pub(super) fn of_piece<const D: usize>(kernel: &'a Kernel<D>, piece: PieceId, ruler: Ruler) -> Self {
        let normal = vector(kernel.support(piece)).normalize();
        Self::new(&kernel.pieces()[piece], |corner| ruler.place(kernel.vertex(corner)), normal)
    }

    #[inline]
    fn new(corners: &'a [VertexId], place: impl Fn(VertexId) -> Vec3, normal: Vec3) -> Self {
        Self { corners, at: corners.iter().map(|&corner| place(corner)).collect(), normal }
    }

    #[inline]
    pub(super) fn height(&self, point: &Vec3) -> f64 {
        self.normal.dot(&(point - self.at[0]))
    }

    /// Whether a point is over or under its inside.
    #[inline]
    pub(super) fn holds(&self, point: &Vec3) -> bool {
        sides(&self.at).all(|[from, to]| (to - from).cross(&(point - from)).dot(&self.normal) > 0.0)
    }
}

/// Whether a triangle is no wider than the tolerance, other than by being small.
#[inline]
pub(super) fn is_narrow(corners: &[VertexId], place: impl Fn(VertexId) -> Vec3, tolerance: f64) -> bool {
    let &[a, b, c] = corners else { return false };
    let [a, b, c] = [place(a), place(b), place(c)];
    let squares = [(b - a).norm_squared(), (c - b).norm_squared(), (a - c).norm_squared()];
    let square_of_width = (b - a).cross(&(c - a)).norm_squared() / squares[0].max(squares[1]).max(squares[2]);
    square_of_width <= tolerance * tolerance
        && squares.iter().all(|&square| square >= DETOUR * DETOUR * square_of_width)
}

/// The edges round a polygon, or the one edge of a segment.
#[inline]
pub(super) fn sides<T: Copy>(corners: &[T]) -> impl Iterator<Item = [T; 2]> + Clone {
    (0..if corners.len() == 2 { 1 } else { corners.len() }).map(|i| side(corners, i))
}

#[inline]
pub(super) fn side<T: Copy>(corners: &[T], i: usize) -> [T; 2] {
    [corners[i], corners[if i + 1 == corners.len() { 0 } else { i + 1 }]]
}

/// The plates of a soup, in the order of their first pieces, and oriented as those are.
pub(super) struct Plates {
    pub(super) of_piece: Table<PieceId, PlateId>,
    pub(super) corners: Per<PlateId, Lists<VertexId>>,
    pub(super) normals: Table<PlateId, Vec3>,
    firsts: Subset<PieceId>,
    /// Of each piece, ascending.
    pub(super) origins: Per<PieceId, Lists<Origin>>,
}

impl Plates {
    pub(super) fn new<const D: usize>(soup: &Soup<D>, pool: &Pool) -> Self {
        let pieces = soup.kernel.pieces();
        let all = &soup.metadata.origins;
        let origins = Per::<PieceId, _>::from(Lists::group(pieces.len(), all.len(), |i, pairs| {
            pairs.push((all[i].0.0, all[i].1))
        }));
        let facets = Vec::from_iter(all.chunk_by(|a, b| a.1.is_patch_of(&b.1)).filter(|same| {
            (2..=Plane::MAX_WALLS - 2).contains(&same.len()) && origins[same[0].0][0] == same[0].1
        }));
        let wholes = par::chunks(facets.len(), FACETS_A_TASK, |range| {
            Vec::from_iter(
                facets[range]
                    .iter()
                    .filter_map(|&facet| Some((facet, whole(facet, pieces, &origins, pool)?))),
            )
        });

        let wholes = Vec::from_iter(wholes.into_iter().flatten());
        let is_hinged = hinged(&Vec::from_iter(wholes.iter().map(|(facet, _)| *facet)), pieces);

        let mut first_of = Table::<PieceId, _>::from_iter(PieceId::all(pieces.len()));
        let mut joined = Table::<PieceId, _>::from(vec![None; pieces.len()]);
        for (_, (facet, whole)) in wholes.iter().enumerate().filter(|(i, _)| !is_hinged.has(*i)) {
            let first = facet.iter().map(|(piece, _)| *piece).min().unwrap_or_default();
            facet.iter().for_each(|(piece, _)| first_of[*piece] = first);
            joined[first] = Some(whole);
        }
        let firsts = PieceId::those(pieces.len(), |piece| first_of[piece] == piece);
        let first = |plate: PlateId| firsts.member(plate.index());
        let corners = PlateId::lists(firsts.len(), |plate, corners| {
            corners.extend_from_slice(joined[first(plate)].map_or(&pieces[first(plate)], |whole| &whole.0))
        });
        let normals = PlateId::table(firsts.len(), |plate| match joined[first(plate)] {
            Some(whole) => whole.1,
            None => vector(soup.kernel.support(first(plate))).normalize(),
        });
        let of_piece = PieceId::table(pieces.len(), |piece| PlateId(firsts.rank(first_of[piece])));
        Self { of_piece, corners, normals, firsts, origins }
    }

    pub(super) fn len(&self) -> usize {
        self.firsts.len()
    }

    #[inline]
    pub(super) fn plate(&self, plate: PlateId, pool: &Pool) -> Plate<'_> {
        Plate::new(&self.corners[plate], |corner| *pool.at(corner), self.normals[plate])
    }

    pub(super) fn origins_of(&self, plate: PlateId) -> &[Origin] {
        &self.origins[self.firsts.member(plate.index())]
    }
}

/// Those of some facets that have a seam which is an edge of a third piece. The search passes over pieces that only
/// share an edge, so nothing would be traced there if the facet were taken whole.
fn hinged(facets: &[&[(PieceId, Origin)]], pieces: &Per<PieceId, Lists<VertexId>>) -> Marks {
    let edges = |piece: PieceId| sides(&pieces[piece]).map(|[a, b]| [a.min(b), a.max(b)]);
    let mut seams = Vec::new();
    for (i, facet) in facets.iter().enumerate() {
        let mut own = SmallVec::<[_; 8]>::from_iter(facet.iter().flat_map(|&(piece, _)| edges(piece)));
        own.sort_unstable();
        seams.extend(own.array_windows().filter(|[a, b]| a == b).map(|[seam, _]| (*seam, i)));
    }
    seams.sort_unstable();
    let is_hinged = Marks::new(facets.len());
    PieceId::each(pieces.len(), |piece| {
        for edge in edges(piece) {
            let same = seams[seams.partition_point(|(seam, _)| *seam < edge)..]
                .iter()
                .take_while(|(seam, _)| *seam == edge);
            same.filter(|(_, i)| facets[*i].iter().all(|(own, _)| *own != piece))
                .for_each(|(_, i)| is_hinged.mark(*i));
        }
    });
    is_hinged
}

/// The outline and the normal of the pieces of a facet, if they are a flat convex polygon, and any other
/// facet that has one of them has them all.
fn whole(
    facet: &[(PieceId, Origin)],
    pieces: &Per<PieceId, Lists<VertexId>>,
    origins: &Per<PieceId, Lists<Origin>>,
    pool: &Pool,
) -> Option<(Corners, Vec3)> {
    let &(first, lead) = facet.iter().min()?;
    let is_alike = |&(piece, origin): &(PieceId, Origin)| {
        let turned =
            |other: &Origin| Origin { reversed: other.reversed ^ origin.reversed ^ lead.reversed, ..*other };
        origins[piece].iter().map(turned).eq(origins[first].iter().copied())
    };
    if lead.is_tangled || !facet.iter().all(is_alike) {
        return None;
    }
    let edges = net(facet.iter().flat_map(|&(piece, origin)| {
        sides(&pieces[piece])
            .map(move |[a, b]| if origin.reversed == lead.reversed { [a, b] } else { [b, a] })
    }));
    let next = |&from: &VertexId| {
        edges.iter().find_map(|&([a, b], times)| match times {
            1 => (a == from).then_some(b),
            -1 => (b == from).then_some(a),
            _ => None,
        })
    };
    let start = edges.first()?.0[0];
    let corners: Corners = std::iter::successors(Some(start), |from| next(from).filter(|&to| to != start))
        .take(Plane::MAX_WALLS + 1)
        .collect();
    if corners.len() != edges.len() || corners.len() != facet.len() + 2 {
        return None;
    }

    let offset = |corner: VertexId| pool.at(corner) - pool.at(start);
    let area: Vec3 = sides(&corners).map(|[a, b]| offset(a).cross(&offset(b))).sum();
    let normal = area.try_normalize(0.0)?;
    let is_plain = |i: usize| {
        let [a, b, c] = [i, i + 1, i + 2].map(|j| offset(corners[j % corners.len()]));
        normal.dot(&a).abs() <= WARP * pool.tolerance()
            && (b - a).cross(&(c - a)).dot(&normal) > pool.tolerance() * (c - a).norm()
    };
    (0..corners.len()).all(is_plain).then_some((corners, normal))
}
