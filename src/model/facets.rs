//! The facets of a shape, apart from its vertices.

use super::error::Error;
use crate::bulk::Lists;

/// Vertices, facets and their corners must each be fewer than this, so that all that is derived
/// from them can be numbered with 32 bits.
pub(crate) const MAX_ELEMENTS: usize = 1 << 28;

/// Facets as lists of vertex indices. A facet has parts, which are segments, loops or hulls, and is
/// what an odd number of them cover.
#[derive(Clone, Debug, Default)]
pub(crate) struct Facets {
    parts: Lists<u32>,
    /// The first part of each facet, and the number of parts at the end. Empty for as long as every
    /// facet has one part.
    firsts: Vec<u32>,
    /// The first index too large to be stored. Every such index is stored as `u32::MAX`.
    huge_index: Option<usize>,
}

impl Facets {
    pub(crate) fn len(&self) -> usize {
        self.firsts.len().checked_sub(1).unwrap_or(self.parts.len())
    }

    /// Adds a facet of one part.
    pub(crate) fn push(&mut self, indices: impl IntoIterator<Item = usize>) {
        self.push_parts([indices]);
    }

    pub(crate) fn push_parts(&mut self, parts: impl IntoIterator<Item = impl IntoIterator<Item = usize>>) {
        let before = self.len();
        for indices in parts {
            self.parts.push(indices.into_iter().map(|index| match u32::try_from(index) {
                Ok(small) if small < u32::MAX => small,
                _ => {
                    self.huge_index.get_or_insert(index);
                    u32::MAX
                }
            }));
        }
        if self.firsts.is_empty() && self.parts.len() != before + 1 {
            self.firsts.extend(0..=before as u32);
        }
        if !self.firsts.is_empty() {
            self.firsts.push(self.parts.len() as u32);
        }
    }

    /// Adds the facets of a shape whose vertices come after so many.
    pub(crate) fn append(&mut self, other: &Self, shift: usize) {
        if self.firsts.is_empty() && other.firsts.is_empty() && shift < MAX_ELEMENTS {
            return self.parts.append(&other.parts, |&index| index + shift as u32);
        }
        for facet in 0..other.len() {
            self.push_parts(other.parts(facet).map(|part| part.iter().map(|&index| shift + index as usize)));
        }
    }

    pub(crate) fn parts(&self, facet: usize) -> impl ExactSizeIterator<Item = &[u32]> {
        (self.first_part(facet)..self.first_part(facet + 1)).map(|part| &self.parts[part])
    }

    #[inline]
    fn first_part(&self, facet: usize) -> usize {
        self.firsts.get(facet).map_or(facet, |&part| part as usize)
    }

    /// The vertex indices of those of some facets that exist, end to end.
    pub(crate) fn corners_of(&self, facets: std::ops::Range<usize>) -> &[u32] {
        let start = |facet: usize| self.parts.starts()[self.first_part(facet.min(self.len()))] as usize;
        &self.corners()[start(facets.start)..start(facets.end)]
    }

    /// The vertex indices of all the facets, end to end.
    pub(crate) fn corners(&self) -> &[u32] {
        self.parts.items()
    }

    /// Whether they make sense over `count` vertices in this dimension.
    pub(crate) fn check(&self, dimension: usize, count: usize) -> Result<(), Error> {
        if count.max(self.len()).max(self.corners().len()) >= MAX_ELEMENTS {
            return Err(Error::TooLarge("vertices or facets"));
        }
        // Two passes without branches, which spare nearly every shape the search for its fault.
        let highest = self.corners().iter().copied().max().unwrap_or(0);
        let longest = self.parts.starts().windows(2).map(|ends| ends[1] - ends[0]).max().unwrap_or(0);
        if (highest as usize) < count && (dimension != 2 || longest <= 2) {
            return Ok(());
        }
        for facet in 0..self.len() {
            for part in self.parts(facet) {
                if let Some(&index) = part.iter().find(|&&index| index as usize >= count) {
                    let index = self.huge_index.filter(|_| index == u32::MAX).unwrap_or(index as usize);
                    return Err(Error::Index { kind: "facet", element: facet, index, count });
                }
                if dimension == 2 && part.len() > 2 {
                    return Err(Error::NotASegment { facet, vertices: part.len() });
                }
            }
        }
        Ok(())
    }
}

impl<F: AsRef<[usize]>> FromIterator<F> for Facets {
    fn from_iter<I: IntoIterator<Item = F>>(lists: I) -> Self {
        let mut facets = Self::default();
        lists.into_iter().for_each(|list| facets.push(list.as_ref().iter().copied()));
        facets
    }
}
