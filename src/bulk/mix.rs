//! Numbers that look random.

/// The finisher of SplitMix64, which is one to one.
#[inline]
pub(crate) fn mixed(bits: u64) -> u64 {
    let rounds = [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb), (31, 1)];
    rounds.into_iter().fold(bits, |bits, (shift, factor)| (bits ^ bits >> shift).wrapping_mul(factor))
}
