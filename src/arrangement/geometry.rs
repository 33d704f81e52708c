//! The finished cells, with their model and all that is worked out on first use.

use std::ops::{Deref, Range};
use std::sync::Arc;

use smallvec::SmallVec;

use super::advice::Rooms;
use super::index::Index;
use super::membership::Membership;
use super::options::{Options, Tolerance};
use super::sources::sources;
use crate::algebra::Use;
use crate::bulk::{Lazy, Lists, Loops, precompiled};
use crate::engine::FacetId;
use crate::finish::{Coplanar, Finished, Source};
use crate::model::{Error, Labels, Model, Operand, Origin};

#[derive(Debug)]
pub(crate) struct Geometry<const D: usize> {
    finished: Finished<D>,
    /// With the caps of its holes, if those were closed.
    pub(crate) model: Model<D>,
    pub(crate) coplanar: Coplanar,
    /// These two are filled in by `solid`.
    pub(crate) membership: Lazy<Result<Membership, Error>>,
    pub(crate) groups: Lazy<Result<Membership, Error>>,
    /// Without it there is no advice on the tolerance, as when that was chosen automatically.
    pub(super) rooms: Option<Rooms>,
    pub(super) advice: Lazy<Option<f64>>,
    index: Lazy<Index<D>>,
    /// For each input facet, the facets that it covers, oriented as it is.
    images: Lazy<Lists<Use>>,
    /// Those of each facet, if faces were joined before they were cut.
    sources: Lazy<Option<Lists<Origin>>>,
}

impl<const D: usize> Geometry<D> {
    pub(crate) fn new(finished: Finished<D>, model: Model<D>, coplanar: Coplanar) -> Self {
        Self {
            finished,
            model,
            coplanar,
            membership: Lazy::default(),
            groups: Lazy::default(),
            rooms: None,
            advice: Lazy::default(),
            index: Lazy::default(),
            images: Lazy::default(),
            sources: Lazy::default(),
        }
    }

    /// For a user, who gave some options.
    pub(crate) fn of(finished: Finished<D>, model: Model<D>, options: &Options, rooms: Rooms) -> Arc<Self> {
        let rooms = (!matches!(options.tolerance, Tolerance::Automatic)).then_some(rooms);
        Arc::new(Self { rooms, ..Self::new(finished, model, options.coplanar) })
    }

    pub(crate) fn into_finished(self) -> Finished<D> {
        self.finished
    }

    /// Over the parts of all the finished facets.
    pub(crate) fn index(&self) -> &Index<D> {
        self.index.get_or_compute(|| {
            let is_a_part = |facet: FacetId| self.numbering.finished(D - 1, facet.index()).is_some();
            Index::new(&self.fine, FacetId::those(self.fine.facet_count(), is_a_part).iter().collect())
        })
    }

    /// The facets that some of an operand's facets cover, each oriented as what covers it.
    pub(crate) fn facets_from(&self, operand: Operand, facets: Range<usize>) -> &[Use] {
        let images = self.images.get_or_compute(|| {
            self.prepare_sources();
            Lists::group(self.provenance.input_count(), self.count(D - 1), |facet, pairs| {
                let origins = self.covering(facet);
                pairs.extend(origins.iter().map(|origin| (origin.facet, Use::new(facet, origin.reversed))));
            })
        });
        let first = self.provenance.first_facets()[operand.index()];
        let start = |facet: usize| images.starts()[first + facet] as usize;
        &images.items()[start(facets.start)..start(facets.end)]
    }

    /// Before a parallel loop asks for them, or each of its tasks would work them out.
    pub(crate) fn prepare_sources(&self) {
        self.provenance.origins();
        self.found_sources();
    }

    fn found_sources(&self) -> Option<&Lists<Origin>> {
        let find = precompiled!(joined_sources as fn(&Geometry<D>) -> Option<Lists<Origin>>);
        self.sources.get_or_compute(|| find(self)).as_ref()
    }

    /// One origin for each input facet that a finished facet stands for, ascending.
    fn covering(&self, facet: usize) -> SmallVec<[Origin; 2]> {
        let known = || self.provenance.covering(self.fine_facet(facet));
        self.found_sources().map_or_else(known, |all| all[facet].into())
    }

    /// Those of a finished facet.
    pub(crate) fn sources(&self, facet: usize) -> impl Iterator<Item = Source> {
        self.covering(facet).into_iter().map(|origin| {
            let mut source = self.provenance.source(&origin);
            let shape = &self.model.shapes()[source.operand().index()];
            source.is_seal = source.facet() + shape.labels.caps >= shape.facet_count();
            source
        })
    }

    pub(crate) fn labels(&self, operand: Operand) -> Result<&Labels, Error> {
        self.model
            .shapes()
            .get(operand.index())
            .map(|shape| &shape.labels)
            .ok_or(Error::NoSuchOperand(operand))
    }
}

/// Faces are joined only in space, so other dimensions are spared the code.
fn joined_sources<const D: usize>(geometry: &Geometry<D>) -> Option<Lists<Origin>> {
    if const { D == 3 } && geometry.provenance.has_joined() {
        Some(sources(geometry, &geometry.model).expect("the model has been split before"))
    } else {
        None
    }
}

impl<const D: usize> Deref for Geometry<D> {
    type Target = Finished<D>;

    fn deref(&self) -> &Finished<D> {
        &self.finished
    }
}
