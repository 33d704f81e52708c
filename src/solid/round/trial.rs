//! The exact arrangement of a rounded mesh.

use super::mesh::Tag;
use crate::arrangement::{Options, UnitId, Weight, arrange};
use crate::bulk::{Id, Loops, Marks, NONE, Subset, par};
use crate::engine::FacetId;
use crate::finish::Finished;
use crate::model::{Error, Fill, Model, Origin, Shape};
use crate::solid::inside::Windings;
use crate::solid::surface::Surface;

pub(super) fn model<const D: usize>(
    vertices: &[[f64; D]],
    simplices: &[[usize; D]],
) -> Result<Model<D>, Error> {
    Ok(Model::from_iter([Shape::checked(vertices.to_vec(), simplices.iter().collect())?]))
}

/// Its input facets are the simplices.
pub(super) struct Trial<const D: usize> {
    pub(super) finished: Finished<D>,
}

impl<const D: usize> Trial<D> {
    pub(super) fn new(
        vertices: &[[f64; D]],
        simplices: &[[usize; D]],
        tolerance: f64,
    ) -> Result<Self, Error> {
        Ok(Self { finished: arrange(&model(vertices, simplices)?, Some(tolerance), &Options::new())? })
    }

    /// The simplices that are flat, or that meet another in more than a face of both.
    pub(super) fn faults(&self) -> Subset {
        let Finished { fine, provenance, .. } = &self.finished;
        let origins = provenance.origins();
        let [is_there, is_faulty] = [(); 2].map(|()| Marks::new(provenance.input_count()));
        let blame =
            |facet: FacetId| origins[facet].iter().for_each(|origin| is_faulty.mark(origin.facet as usize));
        FacetId::each(fine.facet_count(), |facet| {
            origins[facet].iter().for_each(|origin| is_there.mark(origin.facet as usize));
            if origins[facet].len() > 1
                || fine.hinges(facet).len() > D
                || provenance.facets_of(fine.owners[facet]).len() > 1
            {
                blame(facet);
            }
        });
        if const { D == 3 } {
            let surface = Surface::new(&self.finished, &Vec::from_iter(FacetId::all(fine.facet_count())));
            surface.dots.into_iter().for_each(|(facet, _)| blame(facet));
        }
        Subset::new(provenance.input_count(), |simplex| is_faulty.has(simplex) || !is_there.has(simplex))
    }

    /// Whether each simplex is between the cells that it says. There must be no [faults](Self::faults).
    pub(super) fn confirms(&self, given: &[Tag], found: &[Option<Tag>]) -> bool {
        self.finished.provenance.origins().iter().zip(found).all(|(origins, found)| {
            let given = turned(given, &origins[0]);
            found.is_some_and(|found| {
                found.cells == given.cells || (found.is_dangling() && given.is_dangling())
            })
        })
    }

    /// For each fine facet, the sum of the tags of its simplices, unless they cancel. If that is no tag it is the first,
    /// which leaves the border of a patch other than it was.
    pub(super) fn sums(&self, given: &[Tag]) -> Vec<Option<Tag>> {
        let origins = self.finished.provenance.origins();
        let sum = |facet: FacetId| {
            let tags = || origins[facet].iter().map(|origin| turned(given, origin));
            let count = |cell: u32, side: usize| tags().filter(|tag| tag.cells[side] == cell).count();
            let left = |side: usize| {
                tags().find(|tag| count(tag.cells[side], side) > count(tag.cells[side], 1 - side))
            };
            match [0, 1].map(left) {
                [Some(from), Some(to)] => Some(Tag { cells: [from.cells[0], to.cells[1]], ..from }),
                _ => tags().find(|tag| tag.is_dangling()),
            }
        };
        FacetId::table(origins.len(), sum).into_inner()
    }

    /// A tag for each fine facet, given those of the simplices. A top cell goes to the cell of the mesh that winds
    /// round it most, unless they wind no times in all. A facet with one cell on both sides has none, unless it
    /// was dangling before.
    pub(super) fn tags(&self, given: &[Tag]) -> Result<Vec<Option<Tag>>, Error> {
        let Finished { fine, provenance, .. } = &self.finished;
        let given = |origin: &Origin| turned(given, origin);
        let weights = FacetId::lists(fine.facet_count(), |facet, weights: &mut Vec<Weight>| {
            let sides = provenance.origins()[facet]
                .iter()
                .flat_map(|origin| given(origin).cells.into_iter().zip([1, -1]));
            weights
                .extend(sides.filter(|&(cell, _)| cell != NONE).map(|(cell, weight)| (UnitId(cell), weight)));
        });
        let windings = Windings::new(fine.unmerged_cells(), &weights, &|_| Fill::NonZero)?;
        let mut labels = par::map(fine.cells.count(), |cell| {
            let windings = &windings[fine.thick_part(cell)];
            let most = windings.iter().rev().max_by_key(|(_, winding)| winding);
            most.filter(|_| windings.iter().map(|(_, winding)| winding).sum::<i32>() > 0)
                .map_or(NONE, |(cell, _)| cell.0)
        });
        labels.push(NONE);

        let places = |facet: FacetId| fine.cells.beside(facet).map(|cell| fine.cells.place(cell));
        let regions = fine.cells.regions(0, |cell| labels[fine.cells.place(cell)]);
        let tag = |facet: FacetId| {
            let cells = places(facet).map(|cell| labels[cell]);

            let likeness = |tag: &Tag| (0..2).filter(|&side| tag.cells[side] == cells[side]).count();
            let origins = provenance.origins()[facet].iter().map(given);
            let likest =
                origins.filter(|tag| cells[0] != cells[1] || tag.is_dangling()).max_by_key(likeness)?;
            Some(Tag {
                cells,
                regions: places(facet).map(|cell| regions.find(cell) as u32),
                patch: likest.patch,
            })
        };
        Ok(FacetId::table(fine.facet_count(), tag).into_inner())
    }
}

/// The tag of a simplex, as the facet that it is an origin of has it.
fn turned(given: &[Tag], origin: &Origin) -> Tag {
    let tag = given[origin.facet as usize];
    if origin.reversed { tag.reversed() } else { tag }
}
