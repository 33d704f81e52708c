//! Cutting exactly. A new corner is only estimated, and is constructed if a sign is in doubt or it is wanted in the end.

use super::polytope::{Corner, Cut, Keep, Planes, Polytope};
use crate::bulk::NONE;
use crate::exact::{Estimate, Kernel, Plane, Point, PointId, Points, Sign};

/// A corner of a polytope that is being cut.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimated<const D: usize> {
    pub(crate) estimate: Estimate<D>,
    /// [`NONE`] if it is new.
    id: u32,
}

pub(crate) type Clipped<const D: usize> = Polytope<Estimated<D>>;

impl<const D: usize> Estimated<D> {
    #[inline]
    pub(crate) fn known(points: &Points<D>, id: PointId) -> Self {
        Self { estimate: Estimate::of(points[id].at), id: id.0 }
    }

    #[inline]
    pub(crate) fn new(estimate: Estimate<D>) -> Self {
        Self { estimate, id: NONE }
    }

    /// The point that it is, unless it is new.
    #[inline]
    pub(crate) fn id(&self) -> Option<PointId> {
        (self.id != NONE).then_some(PointId(self.id))
    }
}

impl<const D: usize> Corner<Estimated<D>> {
    pub(crate) fn point(&self, kernel: &Kernel<D>, points: &Points<D>) -> Point<D> {
        self.at.id().map_or_else(|| kernel.corner(&self.through), |id| points[id])
    }
}

impl<const D: usize> Clipped<D> {
    /// The box with these [walls](Kernel::state_box).
    pub(crate) fn of_box(kernel: &Kernel<D>, sides: &[[Plane; 2]; D]) -> Self {
        let corner = |bits: usize| {
            let planes = std::array::from_fn(|axis| sides[axis][bits >> axis & 1]);
            Corner {
                at: Estimated::new(Estimate::of(kernel.meet(planes).at)),
                through: Planes::from_slice(&planes),
            }
        };
        (0..1 << D).map(corner).collect()
    }

    /// Constructs its new corners. The error of an estimate grows with each cut, so a long run of them needs this.
    pub(crate) fn sharpen(&mut self, kernel: &Kernel<D>) {
        for corner in self.corners.iter_mut().filter(|corner| corner.at.estimate.is_rough()) {
            corner.at.estimate = Estimate::of(kernel.corner(&corner.through).at);
        }
    }

    /// Keeps a part. `by_name` may know the side of one of the `points`.
    #[inline]
    pub(crate) fn clip(
        &mut self,
        (kernel, points): (&Kernel<D>, &Points<D>),
        (plane, keep): (Plane, Keep),
        by_name: impl Fn(PointId) -> Option<Sign>,
    ) -> Cut {
        let hyperplane = kernel.hyperplane(plane);
        let side = |corner: &Corner<Estimated<D>>| {
            let named = || if corner.is_on(plane) { Some(Sign::Zero) } else { by_name(corner.at.id()?) };
            let known = hyperplane.side_of(&corner.at.estimate).or_else(named);
            known.unwrap_or_else(|| match corner.at.id() {
                Some(id) => kernel.side(&hyperplane, &points[id]),
                None => kernel.side_of_corner(&hyperplane, &corner.through),
            })
        };
        self.cut((plane, keep), D - 1, side, |ends| {
            Estimated::new(hyperplane.crossing(ends.map(|end| &end.estimate)))
        })
    }
}
