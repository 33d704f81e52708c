//! How far some points are from the pieces near them.

use std::cell::LazyCell;

use super::plates::{Plate, sides};
use super::ruler::{Ruler, Vec3, foot};
use crate::bulk::{Reorder, par};
use crate::exact::{Kernel, PieceId, VertexId};
use crate::spatial::Bounds;

/// A gap is narrow beside this share of the pieces at its point. Anything wider is the grain of the mesh.
const OF_PIECES: f64 = 0.1;

/// The work may be so many tests of a point against a box for each piece.
const TESTS_A_PIECE: usize = 2;

/// That work is estimated from so many pieces.
const SAMPLE: usize = 256;

/// Between a point and a piece.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub(crate) width: f64,
    /// A gap there would have been passed over if it were this wide.
    pub(crate) horizon: f64,
    /// Whether it opens across the piece, and not along it as the grain of a surface does.
    pub(crate) is_across: bool,
    /// The number of the point.
    pub(crate) point: usize,
    /// A corner of a piece that the point is on, and one of the piece that it is not.
    pub(crate) corners: [VertexId; 2],
}

/// One point, seen from one piece.
#[derive(Clone, Copy)]
struct Sight {
    point: usize,
    distance: f64,
    /// Whether the point is over the inside of the piece.
    is_over: bool,
    is_across: bool,
    /// To the furthest corner.
    size: f64,
    corner: VertexId,
}

/// The narrow gaps, with widths in a range, between some points on a soup of segments or polygons and
/// its other pieces. The points are in lexicographic order. If trying them all would take over `spare`
/// tests more than a pass over the pieces, only some are tried.
///
/// Of the pieces round a point, only the nearest counts, and those that it is over.
pub(crate) fn gaps<const D: usize>(
    kernel: &Kernel<D>,
    points: &[[f64; D]],
    [least, most]: [f64; 2],
    spare: usize,
) -> Vec<Gap> {
    if points.is_empty() {
        return Vec::new();
    }
    let pieces = kernel.pieces();
    let ruler = Ruler::new(kernel.largest(), most);
    let bounds = |piece: PieceId| {
        Bounds::around(pieces[piece].iter().map(|&corner| *kernel.vertex(corner))).widened(most)
    };
    let abreast = |piece: PieceId| {
        let Bounds { low, high } = bounds(piece);
        points.partition_point(|at| at[0] <= high[0]) - points.partition_point(|at| at[0] < low[0])
    };
    let skip = pieces.len().div_ceil(SAMPLE).max(1);
    let tests = skip * (0..pieces.len()).step_by(skip).map(PieceId::new).map(abreast).sum::<usize>();
    let step = tests.div_ceil(TESTS_A_PIECE * pieces.len() + spare).max(1);
    let sample = Vec::from_iter(points.iter().step_by(step).map(|&at| Bounds { low: at, high: at }));

    let mut sights = par::concat(par::chunks(pieces.len(), par::grain(pieces.len()), |some| {
        let mut sights = Vec::new();
        let mut first = 0;
        for piece in some.map(PieceId::new) {
            // The pieces are in order of their least corners.
            let region = bounds(piece);
            first += sample[first..].iter().take_while(|point| point.low[0] < region.low[0]).count();
            let plate = LazyCell::new(|| Plate::of_piece(kernel, piece, ruler));
            for (i, point) in
                (first..).zip(&sample[first..]).take_while(|(_, point)| point.low[0] <= region.high[0])
            {
                if region.meets(point) {
                    sights.extend(Sight::new(i * step, &ruler.place(&point.low), &plate, ruler));
                }
            }
        }
        sights
    }));
    sights.order_by_key(|sight| sight.point);

    let mut gaps = Vec::new();
    for same in sights.chunk_by_mut(|a, b| a.point == b.point) {
        same.order_by(|a, b| a.distance.total_cmp(&b.distance));
        let (on, off) = same.split_at(same.partition_point(|sight| sight.distance <= least));
        let Some(own) = on.iter().max_by(|a, b| a.size.total_cmp(&b.size)) else { continue };
        let horizon = most.min(OF_PIECES * own.size);
        let narrow = off.iter().take_while(|sight| sight.distance < horizon);
        gaps.extend(narrow.enumerate().filter(|(i, sight)| *i == 0 || sight.is_over).map(|(_, sight)| Gap {
            width: sight.distance,
            horizon,
            is_across: sight.is_across,
            point: sight.point,
            corners: [own.corner, sight.corner],
        }));
    }
    gaps
}

impl Sight {
    /// If the point is within the ruler's tolerance.
    fn new(point: usize, at: &Vec3, plate: &Plate<'_>, ruler: Ruler) -> Option<Self> {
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
            is_across: 2.0 * height > distance,
            size: ruler.length(plate.at.iter().map(|corner| (corner - at).norm()).fold(0.0, f64::max)),
            corner: plate.corners[0],
        })
    }
}
