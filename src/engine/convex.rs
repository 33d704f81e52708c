//! The convex cells into which whole hyperplanes cut a box.

use super::context::Engine;
use super::partition::Partition;
use super::problem::Problem;
use crate::bulk::{Job, Lists, Overflow, Paths, ascending};
use crate::exact::{Kernel, Plane, PointId, Points};
use crate::spatial::{Candidates, Clipped, Keep, Walled, rank};

/// A kernel with a box round all its points.
pub(crate) struct Boxed<const D: usize> {
    pub(crate) kernel: Kernel<D>,
    pub(crate) whole: Clipped<D>,
    /// The distinct ones of the hyperplanes that it was made for, and then the walls of the box.
    pub(crate) planes: Vec<Plane>,
}

impl<const D: usize> Boxed<D> {
    pub(crate) fn new(kernel: &Kernel<D>, planes: &[Plane]) -> Self {
        let mut kernel = kernel.clone();
        let reach = if kernel.largest() > 0.0 { 2.0 * kernel.largest() } else { 1.0 };
        let planes = kernel.state(planes.iter().map(|&plane| kernel.equation(plane)).collect());
        let sides = kernel.state_box(&[-reach; D], &[reach; D]);
        let planes = ascending(planes.iter().chain(sides.as_flattened()).map(|plane| plane.unsigned()));
        Self { whole: Clipped::of_box(&kernel, &sides), kernel, planes }
    }

    /// The cells of the box.
    pub(crate) fn cut(&self) -> Result<Partition<D>, Overflow> {
        let kernel = &self.kernel;
        let mut points = Points::default();
        let section = |&plane: &Plane| {
            let mut section = self.whole.clone();
            section.clip((kernel, &points), (plane, Keep::On), |_| None);
            section
        };
        let sections = Vec::from_iter(self.planes.iter().map(section));
        let through: Lists<Plane> = sections.iter().flat_map(Clipped::throughs).map(<[_]>::to_vec).collect();
        let numbers =
            rank(kernel, &mut points, vec![through.iter().map(|planes| kernel.corner(planes)).collect()]);
        let corners: Lists<()> = sections.iter().map(|section| vec![(); section.corners.len()]).collect();
        let corners =
            corners.with_items((0..through.len()).map(|i| numbers.of(0, PointId::new(i))).collect());
        let space = Problem::whole(
            points,
            corners.into(),
            Walled { supports: self.planes.clone(), through, ..Walled::default() },
        );
        let candidates = Candidates::boxed(space.hulls());
        Engine { kernel, job: &Job { paths: Paths::General, ..Job::default() } }.arrange(space, candidates)
    }
}
