//! Fetching data ahead of its use.

/// Brings scattered data into the cache by reading a word of each, and discards the words.
///
/// In a loop that does nothing else, many reads wait for memory together. In the long loop that needs
/// the data, they would each wait in turn.
#[inline(always)]
pub(crate) fn warm(words: impl Iterator<Item = u64>) {
    std::hint::black_box(words.fold(0, |all, word| all ^ word));
}
