//! The choices that a caller has.

use std::fmt;
use std::sync::Arc;

use crate::bulk::{Job, Progress};
use crate::finish::{Coplanar, Dangling};

/// Settings for [`Arrangement::with_options`](crate::Arrangement::with_options).
///
/// The work runs on the current rayon pool; use `ThreadPool::install` to choose the threads.
///
/// ```
/// let literal = cochain::Options::new().tolerance(0.0).keep_dangling(true);
/// ```
#[derive(Clone, Default)]
pub struct Options {
    pub(super) dangling: Dangling,
    pub(crate) coplanar: Coplanar,
    /// Whether the flat faces of each operand are joined before anything is cut.
    pub(crate) joins_faces: bool,
    pub(super) closes_holes: bool,
    pub(crate) tolerance: Tolerance,
    pub(crate) job: Job,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Tolerance {
    #[default]
    RoundOff,
    Given(f64),
    Automatic,
}

impl Options {
    /// The defaults: drop what separates nothing, and tolerate the round-off of `f64`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to keep facets that have one cell on both sides, such as dead-end roads and fins.
    #[must_use]
    pub fn keep_dangling(self, keep_dangling: bool) -> Self {
        let dangling = if keep_dangling { Dangling::Kept } else { Dangling::Dropped };
        Self { dangling, job: Job { places_sheets: keep_dangling, ..self.job }, ..self }
    }

    /// Whether to join neighbouring facets that lie in one hyperplane between the same cells, and likewise the
    /// cells below them, down to straight runs of edges. Each has the sources of all its parts.
    ///
    /// The [mesh](crate::Solid::mesh) of a solid is then also joined across the cells within it. In space, the faces of
    /// each closed operand are joined before anything is cut, which is far quicker where fans of triangles overlap.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Options, Shape, Z2};
    ///
    /// let outline = Shape::polygon([[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [0.0, 2.0]]])?;
    /// let merged = Options::new().merge_faces(true);
    /// assert_eq!(Arrangement::<2, Z2>::with_options(&Model::from_iter([outline]), &merged)?.counts(), [3, 3, 1]);
    /// # Ok::<(), cochain::Error>(())
    /// ```
    #[must_use]
    pub fn merge_faces(self, merge_faces: bool) -> Self {
        let coplanar = if merge_faces { Coplanar::Merged } else { Coplanar::Apart };
        Self { coplanar, joins_faces: merge_faces, ..self }
    }

    /// Whether to cap the open borders of each operand first: in space with a polygon, and in the plane with a
    /// segment between the two ends of a line. A flat sheet is left as it is.
    ///
    /// In four or more dimensions, arranging with this is an error.
    #[must_use]
    pub fn close_holes(self, close_holes: bool) -> Self {
        Self { closes_holes: close_holes, ..self }
    }

    /// The distance within which features count as touching, and a facet as flat.
    ///
    /// Vertices are welded, near misses are imprinted, and thinner cells are merged into a neighbour.
    ///
    /// Zero takes the input literally. The default is 1e-13 of the largest coordinate magnitude.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Tolerance::Given(tolerance), ..self }
    }

    /// Has the [tolerance](Self::tolerance) chosen from the model: from the precision in which it was saved,
    /// and the gaps that it shows. The [`Report`](crate::Report) says what was chosen, and why.
    ///
    /// ```
    /// use cochain::{Arrangement, Model, Options, Shape, Z2};
    ///
    /// let wall = Shape::new([[3.0, 0.002], [3.0, 3.998]], [[0, 1]])?;
    /// let plan = Model::from_iter([Shape::cuboid([0.0, 0.0], [6.0, 4.0]), wall]);
    /// let rooms = Arrangement::<2, Z2>::with_options(&plan, &Options::new().auto_tolerance())?;
    /// assert_eq!((rooms.count(2), rooms.report().tolerance()), (2, 0.01));
    /// # Ok::<(), cochain::Error>(())
    /// ```
    #[must_use]
    pub fn auto_tolerance(self) -> Self {
        Self { tolerance: Tolerance::Automatic, ..self }
    }

    /// A function to call, from any thread, as the work advances.
    #[must_use]
    pub fn on_progress(self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { job: Job { listener: Some(Arc::new(callback)), ..self.job }, ..self }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut options = f.debug_struct("Options");
        options
            .field("keep_dangling", &(self.dangling == Dangling::Kept))
            .field("merge_faces", &(self.coplanar == Coplanar::Merged))
            .field("close_holes", &self.closes_holes)
            .field("tolerance", &self.tolerance)
            .finish_non_exhaustive()
    }
}
