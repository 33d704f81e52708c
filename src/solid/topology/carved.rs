//! Convex cells, by carving space along the facets of a skin as healing does.

use super::skin::Skin;
use crate::algebra::{ChainComplex, Z};
use crate::bulk::{Job, Marks, Subset, UnionFind};
use crate::exact::{Generic, Point};
use crate::heal::{Carving, Panels, weld};
use crate::model::Error;
use crate::split::split;

/// The cells are trusted if their measure is the solid's to within this share, and what healing may change.
const SAME_MEASURE: f64 = 1e-8;

/// Convex cells that make up a solid, with all their faces, unless carving at a tolerance fails to give it.
pub(super) fn carved<const D: usize>(
    skin: &Skin<'_, D>,
    tolerance: f64,
) -> Result<Option<ChainComplex<Z>>, Error> {
    let geometry = skin.geometry;
    let job = Job::default();
    let is_on_the_skin = Marks::new(geometry.provenance.input_count());
    skin.facets
        .iter()
        .flat_map(|&facet| &geometry.provenance.origins()[facet])
        .for_each(|origin| is_on_the_skin.mark(origin.facet));
    let model = geometry.model.rounded();
    let soup = split(&model, weld(&model, Some(tolerance), &job)?)?;
    let panels = Panels::new(&soup, &|facet| is_on_the_skin.has(facet));
    let Some(Carving { cutter, images, unit, .. }) = Carving::new(&panels, &soup.ledger, job.capacity) else {
        return Ok(None);
    };

    // Cells that no panel parts are in or out together. The largest of each region is asked, as it is well inside.
    let cells = Subset::new(cutter.0[D].len(), |cell| cutter.0[D][cell].parts.is_empty());
    let mut is_a_wall = vec![false; cutter.0[D - 1].len()];
    images.iter().flatten().for_each(|facet| is_a_wall[facet.cell()] = true);
    let regions = UnionFind::new(cutter.0[D].len() + is_a_wall.len());
    for cell in cells.iter() {
        let doors = cutter.walls(D, cell).into_iter().filter(|facet| !is_a_wall[facet.cell()]);
        doors.for_each(|door| regions.union(cell, cutter.0[D].len() + door.cell()));
    }
    let measure = |cell: usize| cutter.0[D][cell].form.blade.norm();
    let mut largest = Vec::from_iter(0..cutter.0[D].len());
    for cell in cells.iter() {
        let region = regions.find(cell);
        largest[region] = if measure(cell) > measure(largest[region]) { cell } else { largest[region] };
    }
    let index = geometry.index();
    let is_inside = Subset::new(largest.len(), |region| {
        let middle = || Point::given((cutter.middle(D, largest[region]) * unit).into());
        cells.contains(region)
            && regions.find(region) == region
            && skin.has(index.cell_at(&geometry.kernel, &geometry.fine, Generic::beside(middle())))
    });
    let inside =
        Subset::new(largest.len(), |cell| cells.contains(cell) && is_inside.contains(regions.find(cell)));

    let found: f64 = inside.iter().map(measure).sum();
    let expected = (0..D).fold(skin.measure(), |measure, _| measure / unit);
    let area: f64 =
        images.iter().flatten().map(|facet| cutter.0[D - 1][facet.cell()].form.blade.norm()).sum();
    let kept = cutter.closure(D, inside);
    Ok(((found - expected).abs() <= SAME_MEASURE * expected + D as f64 * area * tolerance / unit)
        .then(|| ChainComplex::from_uses(kept[0].len(), &cutter.levels(&kept))))
}
