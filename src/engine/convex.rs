//! The convex cells into which whole hyperplanes cut a box.

use super::context::Engine;
use super::fragment::distinct;
use super::partition::Partition;
use super::polytope::{Exact, Placed};
use super::problem::{Pieces, Problem};
use crate::bulk::{Job, Overflow, Paths};
use crate::exact::{Flat, Kernel, Plane, PointId, Points};
use crate::spatial::{Candidates, Corner, Keep};

/// A kernel with a box round all its vertices.
pub(crate) struct Boxed<const D: usize> {
    pub(crate) kernel: Kernel<D>,
    whole: Exact<D>,
}

impl<const D: usize> Boxed<D> {
    pub(crate) fn new(kernel: &Kernel<D>) -> Self {
        let (kernel, sides) = kernel.boxed();
        let corner = |bits: usize| {
            let planes = std::array::from_fn(|axis| sides[axis][bits >> axis & 1]);
            Corner {
                at: Placed { point: kernel.meet(planes), id: None },
                through: planes.into_iter().collect(),
            }
        };
        Self { whole: (0..1 << D).map(corner).collect(), kernel }
    }

    /// Its cells, unless the distinct ones among the hyperplanes, with its own walls, fail a test.
    pub(crate) fn cut(
        &self,
        planes: &[Plane],
        is_affordable: &dyn Fn(&[Plane]) -> bool,
    ) -> Result<Option<Partition<D>>, Overflow> {
        let engine = Engine { kernel: &self.kernel, job: &Job { paths: Paths::General, ..Job::default() } };
        let problem = self.sections(&engine, planes);
        if !is_affordable(&problem.pieces.planes) {
            return Ok(None);
        }
        let candidates = Candidates::boxed(problem.hulls());
        engine.arrange(problem, candidates).map(Some)
    }

    /// The walls of the box, and its section by each hyperplane.
    fn sections(&self, engine: &Engine<'_, D>, planes: &[Plane]) -> Problem<D> {
        let section = |&plane: &Plane| {
            let mut section = self.whole.clone();
            engine.cut(&mut section, &Flat::SPACE, plane, Keep::On);
            section
        };
        let mut sections: Vec<_> = planes.iter().map(section).chain(self.whole.walls()).collect();
        let mut problem = Problem::new(Flat::SPACE, Points::default(), Pieces::default());
        let corners = sections.iter().flat_map(|section| &section.corners).map(|corner| corner.at.point);
        let numbers = engine.rank(&mut problem, vec![corners.collect()]);
        for (i, corner) in sections.iter_mut().flat_map(|section| &mut section.corners).enumerate() {
            corner.at.id = Some(numbers.of(0, PointId::new(i)));
        }
        let mut pieces = Pieces::default();
        sections.iter().for_each(|section| engine.push_polytope(&mut pieces, &Flat::SPACE, section, D - 1));
        problem.pieces = distinct(pieces, problem.points.len());
        problem
    }
}
