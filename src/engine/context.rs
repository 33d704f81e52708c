//! What every level of the recursion shares.

use crate::bulk::{Job, Meter};
use crate::exact::{Flat, Kernel};

pub(super) struct Engine<'a, const D: usize> {
    pub(super) kernel: &'a Kernel<D>,
    pub(super) job: &'a Job,
}

impl<const D: usize> Engine<'_, D> {
    /// Announces a stage of so many steps, if it is of the top level.
    pub(super) fn begin(&self, stage: &'static str, flat: &Flat<D>, steps: usize) -> Meter<'_> {
        Meter::new((flat.dimension() == D).then_some(self.job), stage, steps)
    }
}
