//! A soup in, and a soup out.

use super::bsp::Bsp;
use super::cones::Cones;
use super::contacts::flawed;
use super::panels::Panels;
use crate::algebra::net_uses;
use crate::bulk::{Job, Marks, Reorder, ascending};
use crate::exact::VertexId;
use crate::heal::clear::is_clear;
use crate::heal::remake::{Remade, remade};
use crate::heal::survey::is_on_a_coarse_lattice;
use crate::model::{Diagnostics, Error, Origin, Searched};
use crate::spatial::Candidates;

/// As [`imprint`](crate::heal::imprint), in four or more dimensions.
pub(in crate::heal) fn imprint<const D: usize>(
    mut given: Searched<D>,
    suspects: &[u32],
    job: &Job,
) -> Result<Searched<D>, Error> {
    let soup = &given.soup;
    let tolerance = soup.metadata.tolerance;
    if suspects.is_empty() && (is_on_a_coarse_lattice(&soup.kernel, tolerance) || is_clear(&given, tolerance))
    {
        return Ok(given);
    }
    let panels = Panels::new(soup, &|_| true);
    let some = Vec::from_iter(flawed(soup, &panels, suspects)?.iter().map(|panel| &panels.all[panel]));
    if some.is_empty() {
        return Ok(given);
    }
    let Some(bsp) = Bsp::along(&panels, &some, &soup.metadata, job.capacity) else {
        given.soup.metadata.diagnostics.crowded = some.len();
        return Ok(given);
    };

    let first_new = soup.kernel.vertex_count();
    let mut cones = Cones::new(&bsp.cutter, bsp.width);
    let mut pieces = Remade::default();
    let mut images = Vec::from_iter(some.iter().map(|panel| panel.origin).zip(&bsp.images));
    images.order_by_key(|(origin, _)| origin.facet);
    for facet in images.chunk_by(|a, b| a.0.facet == b.0.facet) {
        // Where the simplices of a concave facet overlap, they now cancel.
        for cell in net_uses(facet.iter().flat_map(|(_, image)| image.iter().copied())) {
            cones.of(D - 1, cell, &mut |corners, reversed| {
                let origin = Origin { reversed, is_imprinted: true, ..facet[0].0 };
                pieces.push(corners.iter().map(|corner| VertexId::new(first_new + corner)), origin);
            });
        }
    }
    let carved = ascending(some.iter().flat_map(|panel| panel.pieces.iter().copied()));
    pieces
        .kept
        .extend(soup.metadata.origins.iter().filter(|(piece, _)| carved.binary_search(piece).is_err()));

    let new = cones.places.iter().map(|at| (at * panels.unit).into());
    let vertices = Vec::from_iter(soup.kernel.vertices().iter().copied().chain(new));
    let is_given = Marks::new(vertices.len());
    let is_old = |at: &[f64; D]| {
        soup.kernel.vertices().get(soup.kernel.vertices().partition_point(|old| old < at)) == Some(at)
    };
    (0..vertices.len())
        .filter(|&vertex| is_old(&vertices[vertex]))
        .for_each(|vertex| is_given.mark(VertexId::new(vertex)));
    let widest_gap = soup.metadata.diagnostics.widest_gap.max(bsp.widest_gap(&some));
    let diagnostics =
        Diagnostics { sealed: 1, widest_gap, imprinted: some.len(), ..soup.metadata.diagnostics };
    let soup = remade(soup, &vertices, &is_given, &[pieces], diagnostics)?;
    Ok(Searched { candidates: Candidates::boxed(soup.hulls()), soup })
}
