//! Where a piece came from.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Origin {
    /// The input facet, counted through all the operands.
    pub(crate) facet: u32,
    /// Zero if the facet is flat, so that its seams are to be dissolved. The pieces of a bent facet
    /// are told apart by counting from 1.
    pub(crate) patch: u32,
    /// Whether the facet has the opposite of the piece's canonical orientation.
    pub(crate) reversed: bool,
    /// Whether the facet's outline crosses itself, so that its pieces count modulo 2.
    pub(crate) is_tangled: bool,
    /// Whether healing has cut the piece afresh.
    pub(crate) is_imprinted: bool,
    /// Whether it stands for several input facets, which are then found by where they lie.
    pub(crate) is_joined: bool,
}

impl Origin {
    /// Whether both are of one flat face.
    #[inline]
    pub(crate) fn is_patch_of(&self, other: &Self) -> bool {
        (self.facet, self.patch) == (other.facet, other.patch)
    }
}
