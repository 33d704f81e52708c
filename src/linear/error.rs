//! Why a system has no answer.

/// An allocation of fewer bytes than this is assumed to succeed, and is not tried beforehand.
const PLENTY: usize = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Unsolved {
    /// So many more bytes were needed.
    OutOfMemory(usize),
    /// With the backward error that was reached.
    NotConverged(f64),
    /// A pivot is zero.
    Breakdown,
}

/// Fails unless so many bytes can be had, and half as many again for all that goes with them. An ordinary allocation that
/// fails would end the process.
pub(crate) fn expect_room(bytes: usize) -> Result<(), Unsolved> {
    if bytes < PLENTY {
        return Ok(());
    }
    let mut probe = Vec::<u8>::new();
    let outcome = probe.try_reserve_exact(bytes.saturating_add(bytes / 2).saturating_add(16 * PLENTY));
    std::hint::black_box(probe);
    outcome.map_err(|_| Unsolved::OutOfMemory(bytes))
}
