//! A soup in, and a soup out.

use super::carve::Carving;
use super::cones::Cones;
use super::contacts::flawed;
use super::panels::Panels;
use crate::algebra::Use;
use crate::bulk::{Job, Marks, Reorder, ascending};
use crate::exact::VertexId;
use crate::heal::clear::is_clear;
use crate::heal::remake::{Remade, remade};
use crate::heal::survey::is_on_a_coarse_lattice;
use crate::model::{Census, Error, Origin, Searched};
use crate::spatial::Candidates;

/// As [`imprint`](crate::heal::imprint), in four or more dimensions.
pub(in crate::heal) fn imprint<const D: usize>(
    mut given: Searched<D>,
    suspects: &[u32],
    job: &Job,
) -> Result<Searched<D>, Error> {
    let soup = &given.soup;
    let tolerance = soup.ledger.tolerance;
    if suspects.is_empty() && (is_on_a_coarse_lattice(&soup.kernel, tolerance) || is_clear(&given, tolerance))
    {
        return Ok(given);
    }
    let panels = Panels::new(soup, &|_| true);
    let some = Vec::from_iter(flawed(soup, &panels, suspects)?.iter().map(|panel| &panels.all[panel]));
    if some.is_empty() {
        return Ok(given);
    }
    let Some(carving) = Carving::along(&panels, &some, &soup.ledger, job.capacity) else {
        given.soup.ledger.census.crowded = some.len();
        return Ok(given);
    };

    let first_new = soup.kernel.vertex_count();
    let mut cones = Cones::new(&carving.cutter, carving.width);
    let mut pieces = Remade::default();
    let mut images = Vec::from_iter(some.iter().map(|panel| panel.origin).zip(&carving.images));
    images.order_by_key(|(origin, _)| origin.facet);
    for facet in images.chunk_by(|a, b| a.0.facet == b.0.facet) {
        // Where the simplices of a concave facet overlap, they now cancel.
        let mut cells = Vec::from_iter(facet.iter().flat_map(|(_, image)| image.iter().copied()));
        cells.sort_unstable();
        for same in cells.chunk_by(|a, b| a.cell() == b.cell()) {
            let times: i32 = same.iter().map(|cell| i32::from(cell.sign())).sum();
            for cell in
                std::iter::repeat_n(Use::new(same[0].cell(), times < 0), times.unsigned_abs() as usize)
            {
                for (corners, negative) in cones.of(D - 1, cell.cell()).iter() {
                    let origin = Origin {
                        reversed: *negative != cell.is_negative(),
                        is_imprinted: true,
                        ..facet[0].0
                    };
                    pieces.push(corners.iter().map(|corner| VertexId::new(first_new + corner)), origin);
                }
            }
        }
    }
    let carved = ascending(some.iter().flat_map(|panel| panel.pieces.iter().copied()));
    pieces.kept.extend(soup.ledger.origins.iter().filter(|(piece, _)| carved.binary_search(piece).is_err()));

    let new = cones.places.iter().map(|at| (at * panels.unit).into());
    let vertices = Vec::from_iter(soup.kernel.vertices().iter().copied().chain(new));
    let is_given = Marks::new(vertices.len());
    let is_old = |at: &[f64; D]| {
        soup.kernel.vertices().get(soup.kernel.vertices().partition_point(|old| old < at)) == Some(at)
    };
    (0..vertices.len())
        .filter(|&vertex| is_old(&vertices[vertex]))
        .for_each(|vertex| is_given.mark(VertexId::new(vertex)));
    let widest_gap = soup.ledger.census.widest_gap.max(carving.widest_gap(&some));
    let census = Census { sealed: 1, widest_gap, imprinted: some.len(), ..soup.ledger.census };
    let soup = remade(soup, &vertices, &is_given, &[pieces], census)?;
    Ok(Searched { candidates: Candidates::boxed(soup.hulls()), soup })
}
