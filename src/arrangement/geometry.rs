//! The finished cells, with their model and all that is worked out on first use.

use std::fmt;
use std::ops::{Deref, Range};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::advice::Rooms;
use super::index::Index;
use super::membership::Membership;
use super::options::{Options, Tolerance};
use crate::algebra::Use;
use crate::bulk::{Lazy, Lists, Loops};
use crate::engine::FacetId;
use crate::finish::{Coplanar, Finished, Source};
use crate::model::{Error, Labels, Model, Operand};

/// How some cells were made, so that advice can be tried.
pub(crate) struct Rerun<const D: usize>(pub(crate) Arc<Route<D>>, pub(crate) Rooms);

type Route<const D: usize> =
    dyn Fn(&Model<D>, &Options) -> Result<Finished<D>, Error> + Send + Sync + RefUnwindSafe;

impl<const D: usize> fmt::Debug for Rerun<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Rerun")
    }
}

#[derive(Debug)]
pub(crate) struct Geometry<const D: usize> {
    finished: Finished<D>,
    /// With the caps of its holes, if those were closed.
    pub(crate) model: Model<D>,
    pub(crate) coplanar: Coplanar,
    /// These two are filled in by `solid`.
    pub(crate) membership: Lazy<Result<Membership, Error>>,
    pub(crate) groups: Lazy<Result<Membership, Error>>,
    /// Without it there is no advice, as when the tolerance was chosen automatically.
    pub(super) rerun: Option<Rerun<D>>,
    pub(super) advice: Lazy<Option<f64>>,
    index: Lazy<Index<D>>,
    /// For each input facet, the facets that it covers, oriented as it is.
    images: Lazy<Lists<Use>>,
}

impl<const D: usize> Geometry<D> {
    pub(crate) fn new(finished: Finished<D>, model: Model<D>, coplanar: Coplanar) -> Self {
        Self {
            finished,
            model,
            coplanar,
            membership: Lazy::default(),
            groups: Lazy::default(),
            rerun: None,
            advice: Lazy::default(),
            index: Lazy::default(),
            images: Lazy::default(),
        }
    }

    /// For a user, who gave some options.
    pub(crate) fn of(
        finished: Finished<D>,
        model: Model<D>,
        options: &Options,
        rerun: Rerun<D>,
    ) -> Arc<Self> {
        let rerun = (!matches!(options.tolerance, Tolerance::Automatic)).then_some(rerun);
        Arc::new(Self { rerun, ..Self::new(finished, model, options.coplanar) })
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
            self.provenance.origins();
            Lists::group(self.provenance.input_count(), self.count(D - 1), |facet, pairs| {
                let origins = self.provenance.covering(self.fine_facet(facet));
                pairs.extend(origins.iter().map(|origin| (origin.facet, Use::new(facet, origin.reversed))));
            })
        });
        let first = self.provenance.first_facets()[operand.index()];
        let start = |facet: usize| images.starts()[first + facet] as usize;
        &images.items()[start(facets.start)..start(facets.end)]
    }

    /// Those of a finished facet.
    pub(crate) fn sources(&self, facet: usize) -> impl Iterator<Item = Source> {
        self.provenance.sources(self.fine_facet(facet)).map(|mut source| {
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

impl<const D: usize> Deref for Geometry<D> {
    type Target = Finished<D>;

    fn deref(&self) -> &Finished<D> {
        &self.finished
    }
}
