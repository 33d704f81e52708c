//! Finding the pieces that nearly touch without touching exactly. Mostly there are none.

use super::plates::{Plate, is_narrow, side};
use super::pool::Crossed;
use super::ruler::Ruler;
use super::touch;
use super::touch::{Spot, Touch, bits};
use crate::bulk::{Loops, Marks, Subset, par};
use crate::exact::{Kernel, PieceId, VertexId, turn_in_chart};
use crate::model::{Searched, Soup};
use crate::spatial::Sifted;

/// The pieces, ascending, that have a near miss with another or with themselves.
pub(super) fn flawed<const D: usize>(soup: &Soup<D>, pairs: &[Sifted], ruler: Ruler) -> Vec<PieceId> {
    if is_on_a_coarse_lattice(&soup.kernel, soup.metadata.tolerance) {
        return Vec::new();
    }
    let kernel = &soup.kernel;
    let flawed = Marks::new(soup.corners.len());
    if D == 3 {
        let place = |corner: VertexId| ruler.place(kernel.vertex(corner));
        PieceId::each(kernel.pieces().len(), |piece| {
            if is_narrow(&kernel.pieces()[piece], place, ruler.tolerance) {
                flawed.mark(piece);
            }
        });
    }
    let plate = |piece: PieceId| Plate::of_piece(kernel, piece, ruler);
    par::tasks(pairs.iter().filter(|batch| !batch.close.is_empty()).collect(), |_, batch| {
        let mut touches = Vec::new();
        for &[p, q] in batch.close.iter().filter(|pair| !pair.iter().all(|piece| flawed.has(*piece))) {
            let plates = [&plate(p), &plate(q)];
            touch::find(plates, ruler.tolerance, &mut touches);
            if !touches.iter().all(|touch| is_exact(kernel, plates, touch)) {
                flawed.mark(p);
                flawed.mark(q);
            }
        }
    });
    flawed.subset().iter().collect()
}

/// The pieces that no separating slab parts from some other. And those that are narrow, or that come within the
/// tolerance of another but at corners of both.
pub(crate) fn close_and_unclear<const D: usize>(searched: &Searched<D>) -> [Subset<PieceId>; 2] {
    let Searched { soup, candidates } = searched;
    let kernel = &soup.kernel;
    let ruler = Ruler::new(kernel.largest(), soup.metadata.tolerance);
    let place = |corner: VertexId| ruler.place(kernel.vertex(corner));
    let plate = |piece: PieceId| Plate::of_piece(kernel, piece, ruler);
    let [close, unclear] = [(); 2].map(|()| Marks::new(soup.corners.len()));
    PieceId::each(soup.corners.len(), |piece| {
        if is_narrow(&kernel.pieces()[piece], place, ruler.tolerance) {
            unclear.mark(piece);
        }
    });
    par::tasks(candidates.sifted.iter().collect(), |_, batch| {
        batch.crossing.as_flattened().iter().for_each(|&piece| unclear.mark(piece));
        let mut touches = Vec::new();
        for pair in &batch.close {
            pair.iter().for_each(|&piece| close.mark(piece));
            if !pair.iter().all(|&piece| unclear.has(piece)) {
                touch::find([&plate(pair[0]), &plate(pair[1])], ruler.tolerance, &mut touches);
                if !touches.iter().all(|touch| matches!(touch.spot, Spot::Shared(_))) {
                    pair.iter().for_each(|&piece| unclear.mark(piece));
                }
            }
        }
    });
    [close.subset(), unclear.subset()]
}

/// Whether the vertices are on a lattice that leaves no room for a near miss, as those of images are.
///
/// A distance is a determinant over a length or an area. With a step of `g` and a diameter of `d`, one that
/// is not zero is at least `g (g / d)ᴰ⁻¹`.
pub(super) fn is_on_a_coarse_lattice<const D: usize>(kernel: &Kernel<D>, tolerance: f64) -> bool {
    let least = kernel.diameter() * (tolerance / kernel.diameter()).powf(1.0 / D as f64);
    let step = (least.log2().ceil() + 1.0).exp2();
    step.is_normal()
        && kernel.vertices().as_flattened().iter().all(|&x| ((x / step) as i64) as f64 * step == x)
}

fn is_exact<const D: usize>(kernel: &Kernel<D>, plates: [&Plate<'_>; 2], touch: &Touch) -> bool {
    match touch.spot {
        Spot::Shared(_) => true,
        Spot::Corner(vertex, own) => match (plates[1 - own].corners, touch.edges[1 - own]) {
            (corners, 0) => kernel.are_coplanar([corners[0], corners[1], corners[2], vertex]),
            (corners, edges) => bits(edges).all(|i| is_in_line(kernel, side(corners, i), vertex)),
        },
        Spot::Crossing(crossing) => match (crossing.edge, crossing.crossed) {
            ([a, b], Crossed::Edge([c, d])) => kernel.are_coplanar([a, b, c, d]),
            (_, Crossed::Plane(_)) => true,
        },
    }
}

fn is_in_line<const D: usize>(kernel: &Kernel<D>, [from, to]: [VertexId; 2], vertex: VertexId) -> bool {
    let [a, b, c] = [from, to, vertex].map(|vertex| kernel.vertex(vertex));
    let is_level = |axis: usize| (a[axis] == b[axis]) & (a[axis] == c[axis]);
    let is_straight = |x: usize, y: usize| {
        is_level(x) || is_level(y) || turn_in_chart([a[x], a[y]], [b[x], b[y]], [c[x], c[y]]).is_zero()
    };
    (0..D).all(|y| (0..y).all(|x| is_straight(x, y)))
}
