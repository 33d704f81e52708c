//! How far some points are from the pieces near them.

use super::plates::{Plate, sides};
use super::ruler::{Ruler, Vector, foot, vector};
use crate::bulk::par;
use crate::exact::{Kernel, VertexId};

/// A gap is narrow beside this share of the pieces at its point. Anything wider is the grain of the mesh.
const OF_PIECES: f64 = 0.05;

/// The work may be so many tests of a point against a box for each piece, and this many besides.
const TESTS_A_PIECE: usize = 4;
const FREE_TESTS: usize = 1 << 18;

/// Between a point and a piece.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub(crate) width: f64,
    /// The number of the point.
    pub(crate) point: usize,
    /// A corner of a piece that the point is on, and one of the piece that it is not.
    pub(crate) shores: [VertexId; 2],
}

/// One point, seen from one piece.
#[derive(Clone, Copy)]
struct Sight {
    point: usize,
    distance: f64,
    /// Whether the point is over the inside of the piece.
    is_over: bool,
    /// To the furthest corner.
    size: f64,
    corner: VertexId,
}

/// The narrow gaps, with widths in a range, between some points on a soup of segments or polygons and
/// its other pieces. The points are in lexicographic order. If they are too many, only some are tried.
///
/// Of the pieces round a point, only the nearest counts, and those that it is over.
pub(crate) fn gaps<const D: usize>(
    kernel: &Kernel<D>,
    points: &[[f64; D]],
    [least, most]: [f64; 2],
) -> Vec<Gap> {
    let (pieces, ruler) = (kernel.pieces(), Ruler::new(kernel.largest(), most));
    let range = |piece: usize, axis: usize| {
        let values = pieces[piece].iter().map(|&corner| kernel.vertex(corner)[axis]);
        values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| {
            [low.min(x - most), high.max(x + most)]
        })
    };
    let abreast = |firsts: &[f64], [low, high]: [f64; 2]| {
        firsts.partition_point(|&x| x < low)..firsts.partition_point(|&x| x <= high)
    };
    let firsts = |step: usize| Vec::from_iter(points.iter().step_by(step).map(|at| at[0]));
    let (all, skip) = (firsts(1), pieces.len().div_ceil(256).max(1));
    let tests = skip
        * (0..pieces.len()).step_by(skip).map(|piece| abreast(&all, range(piece, 0)).len()).sum::<usize>();
    let step = tests.div_ceil(TESTS_A_PIECE * pieces.len() + FREE_TESTS).max(1);
    let firsts = firsts(step);

    let mut sights = par::concat(par::chunks(pieces.len(), par::GRAIN, |some| {
        let mut sights = Vec::new();
        for piece in some {
            let ranges: [_; D] = std::array::from_fn(|axis| range(piece, axis));
            let is_near = |&point: &usize| {
                (1..D).fold(true, |all, a| {
                    all & (ranges[a][0] <= points[point][a]) & (points[point][a] <= ranges[a][1])
                })
            };
            for point in abreast(&firsts, ranges[0]).map(|i| i * step).filter(is_near) {
                let normal = vector(kernel.support(piece)).normalize();
                let plate = Plate::new(&pieces[piece], |corner| ruler.place(kernel.vertex(corner)), normal);
                sights.extend(Sight::new(point, &ruler.place(&points[point]), &plate, ruler));
            }
        }
        sights
    }));
    sights.sort_by_key(|sight| sight.point);

    let mut gaps = Vec::new();
    for same in sights.chunk_by_mut(|a, b| a.point == b.point) {
        same.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let (on, off) = same.split_at(same.partition_point(|sight| sight.distance <= least));
        let Some(own) = on.iter().max_by(|a, b| a.size.total_cmp(&b.size)) else { continue };
        let narrow = off.iter().take_while(|sight| sight.distance < OF_PIECES * own.size);
        gaps.extend(narrow.enumerate().filter(|(i, sight)| *i == 0 || sight.is_over).map(|(_, sight)| Gap {
            width: sight.distance,
            point: sight.point,
            shores: [own.corner, sight.corner],
        }));
    }
    gaps
}

impl Sight {
    /// If the point is within the ruler's tolerance.
    fn new(point: usize, at: &Vector, plate: &Plate<'_>, ruler: Ruler) -> Option<Self> {
        let height = Some(plate.height(at).abs()).filter(|&height| height <= ruler.tolerance)?;
        let is_over = match plate.at[..] {
            [from, to] => (at - from).dot(&(at - to)) < height * height,
            _ => plate.holds(at),
        };
        let to_edges = sides(&plate.at).map(|[from, to]| (foot(at, [&from, &to]) - at).norm());
        let distance = if is_over { height } else { to_edges.fold(f64::INFINITY, f64::min) };
        (distance <= ruler.tolerance).then(|| Self {
            point,
            distance: ruler.length(distance),
            is_over,
            size: ruler.length(plate.at.iter().map(|corner| (corner - at).norm()).fold(0.0, f64::max)),
            corner: plate.corners[0],
        })
    }
}
