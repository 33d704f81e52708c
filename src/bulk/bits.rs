//! Hashes of integers, and the exponents of floats.

/// The finisher of SplitMix64, which is one to one.
#[inline]
pub(crate) fn mixed(bits: u64) -> u64 {
    let rounds = [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb), (31, 1)];
    rounds.into_iter().fold(bits, |bits, (shift, factor)| (bits ^ bits >> shift).wrapping_mul(factor))
}

/// Times 2⁶⁴ over the golden ratio. It is one step where [`mixed`] has three, and only its high bits look random.
#[inline]
pub(crate) fn fibonacci_hash(bits: u64) -> u64 {
    bits.wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// The greatest power of two that is not above a size, and at least the least normal `f64`. Dividing by it rounds
/// nothing, and keeps products of coordinates from overflow and underflow.
#[inline]
pub(crate) fn power_of_two(size: f64) -> f64 {
    f64::from_bits(size.max(f64::MIN_POSITIVE).to_bits() >> 52 << 52)
}
