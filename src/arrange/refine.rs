//! Convex cells, by extending facets to whole hyperplanes.
//!
//! The closure of any of those is a true cell complex, so its homology is that of the point set. But
//! `n` hyperplanes make up to `nᴰ` cells: this is for neighbourhoods, and for small solids.

use super::fine::vertices_of;
use super::finish::Geometry;
use super::fragment::distinct;
use super::polytope::{Corner, Keep, Polytope};
use super::soup::{Pieces, Soup};
use super::{Engine, Options};
use crate::algebra::{ChainComplex, Use, Z};
use crate::bulk::par;
use crate::exact::{Flat, Kernel, Plane, Point, PointId};
use crate::model::Error;
use crate::spatial::Candidates;

/// The most vertices that the hyperplanes may have in common.
const MAX_VERTICES: f64 = 100_000.0;

/// An arrangement's kernel, with a box round all of it.
pub(super) struct Refiner<'a, const D: usize> {
    geometry: &'a Geometry<D>,
    kernel: Kernel<D>,
    whole: Polytope<D>,
}

/// The convex cells of the box.
pub(super) struct Refinement {
    pub(super) complex: ChainComplex<Z>,
    /// For each top cell, the cell of the arrangement that holds it or, near a point, its tip.
    pub(super) within: Vec<Option<usize>>,
    /// The facets on the box, each with its top cell.
    pub(super) rim: Vec<(usize, usize)>,
}

impl<'a, const D: usize> Refiner<'a, D> {
    pub(super) fn new(geometry: &'a Geometry<D>) -> Self {
        let (kernel, sides) = geometry.kernel.boxed();
        let corner = |bits: usize| {
            let planes = std::array::from_fn(|axis| sides[axis][bits >> axis & 1]);
            Corner { point: kernel.meet(planes), id: None, tight: planes.into_iter().collect() }
        };
        Self { whole: (0..1 << D).map(corner).collect(), geometry, kernel }
    }

    /// The cells that the hyperplanes of some fine facets make. If `tip` is given, all pass through it.
    pub(super) fn refine(
        &self,
        facets: impl Iterator<Item = usize>,
        tip: Option<&Point<D>>,
    ) -> Result<Refinement, Error> {
        let mut planes: Vec<_> = facets.map(|facet| self.geometry.fine.plane(facet)).collect();
        planes.sort_unstable();
        planes.dedup();
        let mut options = Options::new();
        options.general_only = true;
        let engine = Engine { kernel: &self.kernel, options: &options };
        let soup = self.sections(&engine, planes);
        if self.vertices_at_most(&soup.pieces.planes, tip.is_some()) > MAX_VERTICES {
            return Err(Error::TooIntricate);
        }

        let candidates = Candidates::boxed(soup.hulls());
        let partition = engine.arrange(soup, candidates)?;
        let mut cells = partition.boundaries(false);
        let rim = cells
            .pop()
            .into_iter()
            .map(|side| (side.cell(), partition.cell_of[(-side).index()] as usize))
            .collect();
        let (points, mut levels) = (partition.skeleton.soup.points, partition.skeleton.levels);
        let within = par::map(cells.len(), |cell| {
            let corners = vertices_of(&levels, cells[cell].iter().copied().map(Use::cell))
                .into_iter()
                .map(|id| points[id]);
            self.geometry.index().cell_near(
                &self.kernel,
                &self.geometry.fine,
                tip.copied().into_iter().chain(corners),
            )
        });
        levels.push(cells);
        Ok(Refinement { complex: ChainComplex::from_uses(points.len(), &levels), within, rim })
    }

    /// The walls of the box, and its section by each hyperplane.
    fn sections(&self, engine: &Engine<'_, D>, planes: Vec<Plane>) -> Soup<D> {
        let section = |plane: Plane| {
            let mut section = self.whole.clone();
            section.cut(&self.kernel, &Flat::SPACE, plane, Keep::On);
            section
        };
        let mut sections: Vec<_> = planes.into_iter().map(section).chain(self.whole.walls()).collect();
        let mut soup = Soup::new(Flat::SPACE, Vec::new(), Pieces::default());
        let numbers = engine.rank(
            &mut soup,
            vec![sections.iter().flat_map(|s| &s.corners).map(|corner| corner.point).collect()],
        );
        for (i, corner) in sections.iter_mut().flat_map(|section| &mut section.corners).enumerate() {
            corner.id = Some(numbers.of(0, PointId::new(i)));
        }
        let mut pieces = Pieces::default();
        sections.iter().for_each(|section| engine.push_polytope(&mut pieces, &Flat::SPACE, section, D - 1));
        soup.pieces = distinct(pieces, soup.points.len());
        soup
    }

    /// The number of ways to choose `D` hyperplanes, or `D - 1` round a tip, of which no two are parallel.
    fn vertices_at_most(&self, planes: &[Plane], has_tip: bool) -> f64 {
        let direction = |&plane: &Plane| {
            let normal = self.kernel.gauge(plane).normal;
            normal.map(|x| (x / normal[crate::exact::steepest_axis(&normal)] + 0.0).to_bits())
        };
        let mut directions: Vec<_> = planes.iter().map(direction).collect();
        directions.sort_unstable();
        let mut ways = vec![0.0; D + 1];
        ways[0] = 1.0;
        for parallel in directions.chunk_by(|a, b| a == b) {
            (1..=D).rev().for_each(|k| ways[k] += ways[k - 1] * parallel.len() as f64);
        }
        ways[D - usize::from(has_tip)]
    }
}
