//! What counts as the inside of a shape.

use std::fmt;

/// A rule for which cells are inside an operand.
///
/// Unless one is [chosen](crate::Shape::with_fill), an operand has the first of these that applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Fill {
    /// Within the shell of a map polygon and none of its holes, however those are wound. This applies
    /// if the shape has polygons, and then its other lines bound nothing.
    Polygons,
    /// Where the winding number is not zero. This applies if the facets are a cycle.
    NonZero,
    /// Behind an odd number of facets. This applies if they are a cycle modulo 2, as when some are flipped.
    EvenOdd,
    /// Wherever the facets cut off from the outside, whatever inner walls or fins they have.
    Enclosed,
    /// Where the winding number that most of the facets agree on, by area, is not zero. A few that are repeated
    /// or flipped do not change it. It always applies, but only if it is chosen.
    Robust,
}

impl Fill {
    /// What is wrong with a shape that this rule does not apply to.
    pub(super) fn lack(self) -> &'static str {
        match self {
            Self::Polygons => "it has no map polygons",
            Self::NonZero => "its facets are open, or not all wound one way",
            Self::EvenOdd | Self::Enclosed | Self::Robust => "its facets are open, or have inner walls",
        }
    }
}

impl fmt::Display for Fill {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Polygons => "polygons",
            Self::NonZero => "non-zero",
            Self::EvenOdd => "even-odd",
            Self::Enclosed => "enclosed",
            Self::Robust => "robust",
        })
    }
}
