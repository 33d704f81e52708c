//! What a failed check says.

use crate::bulk::par;

/// An invariant that does not hold. It means a fault in this crate, not in the input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{degree}-cell {cell} {fault}")]
pub struct Violation {
    pub(super) degree: usize,
    pub(super) cell: usize,
    pub(super) fault: &'static str,
}

/// Fails with the least of `count` cells for which `holds` is false.
pub(super) fn require(
    degree: usize,
    count: usize,
    fault: &'static str,
    holds: &(dyn Fn(usize) -> bool + Sync),
) -> Result<(), Violation> {
    let mut failures = par::chunks(count, par::COSTLY_GRAIN, |mut cells| cells.find(|&cell| !holds(cell)))
        .into_iter()
        .flatten();
    failures.next().map_or(Ok(()), |cell| Err(Violation { degree, cell, fault }))
}
