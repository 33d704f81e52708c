//! Dissolving seams, and the lower cells that only they caused.

use smallvec::SmallVec;

use super::draft::Draft;
use super::fine::Fine;
use super::merge::{Coarsened, merge_down};
use super::provenance::Origins;
use crate::algebra::{Use, fans, gather, vertices_of, wall_count};
use crate::bulk::{Job, Lists, Loops, Marks, ascending, par};
use crate::engine::FacetId;
use crate::exact::{PieceId, Plane, PointId};
use crate::spatial::{Frame, Slab};

/// A draft, and what its cells below the top have been merged into, if it had any seams.
pub(crate) struct Dissolved<const D: usize> {
    pub(super) draft: Draft<D>,
    pub(super) merged: Option<Coarsened>,
    /// How many dangling facets have been dropped already.
    pub(super) dropped: usize,
}

impl<const D: usize> Dissolved<D> {
    pub(super) fn levels(&self) -> &[Lists<Use>] {
        self.merged.as_ref().map_or(&self.draft.fine.levels, |merged| &merged.levels)
    }

    /// The facets that an input facet has become, with their vertices and all that bounds them. Slits stay.
    pub(crate) fn fragments_of(&self, input: u32) -> (Vec<[f64; D]>, Vec<Lists<Use>>) {
        let Draft { fine, provenance, .. } = &self.draft;
        let is_of_it = |facet: FacetId| {
            self.has(facet) && provenance.origins()[facet].iter().any(|origin| origin.facet == input)
        };
        let facets = FacetId::those(fine.facet_count(), is_of_it).iter().map(FacetId::index).collect();
        let (vertices, levels) = gather(D - 1, facets, &|p, cell| self.levels()[p - 1][cell].to_vec());
        (vertices.into_iter().map(|vertex| fine.points[PointId::new(vertex)].at).collect(), levels)
    }

    /// Whether a facet is there, and stands for any that were merged with it.
    #[inline]
    pub(super) fn has(&self, facet: FacetId) -> bool {
        self.merged.as_ref().is_none_or(|merged| !merged.levels[D - 2][facet.index()].is_empty())
    }
}

pub(crate) fn dissolve_seams<const D: usize>(draft: Draft<D>, job: &Job) -> Dissolved<D> {
    let has_seams = draft.diagnostics.has_seams::<D>() || draft.fine.unmerged.is_some() || has_scars(&draft);
    let merged = has_seams.then(|| {
        job.begin("dissolve");
        Seams::new(&draft).dissolve()
    });
    Dissolved { draft, merged, dropped: 0 }
}

/// Whether facets that were pared away may have left cuts in the skin, which are then seams.
fn has_scars<const D: usize>(Draft { fine, provenance, .. }: &Draft<D>) -> bool {
    let is_scarred = |piece: PieceId| {
        let facets = provenance.facets_of(piece);
        let mut hinges = SmallVec::<[_; 32]>::new();
        let present = facets.iter().filter(|&&facet| fine.cells.separates(facet));
        present.for_each(|&facet| hinges.extend(fine.hinges(facet).iter().map(|hinge| hinge.cell())));
        hinges.sort_unstable();
        hinges.array_windows().any(|[a, b]| a == b)
            || !(facets.is_empty() || fine.dots.as_ref().is_none_or(|dots| dots[piece].is_empty()))
    };
    let Some(touched) = fine.touched.as_ref().filter(|_| fine.is_pared) else { return false };
    // In the plane, a scar is always between two parts of one piece.
    (D > 2 && FacetId::count(fine.facet_count(), |facet| !fine.cells.separates(facet)) > 0)
        || par::count(touched.len(), |i| is_scarred(touched.member(i))) > 0
}

/// What tells a seam from a true feature.
struct Seams<'a, const D: usize> {
    draft: &'a Draft<D>,
    origins: &'a Origins,
    /// The points that are corners of input pieces, and were not made by healing.
    corners: Marks<PointId>,
    /// Above three dimensions, for each dimension below the facets, the input facets that each cell lies in.
    holders: Vec<Lists<u32>>,
    /// The same for the hyperplanes of fine facets, at a tolerance of 0.
    planes: Vec<Lists<Plane>>,
}

/// For each dimension up to the facets: all that the facets round each cell have, ascending.
fn inherited<T: Copy + Default + Ord + Send + Sync, const D: usize>(
    fine: &Fine<D>,
    of_facet: impl Fn(FacetId, &mut Vec<T>) + Sync,
) -> Vec<Lists<T>> {
    (1..D).rev().fold(vec![FacetId::lists(fine.facet_count(), of_facet).into_inner()], |mut all, p| {
        let fans = fans(&fine.levels[p - 1], wall_count(&fine.levels[..p], fine.points.len()));
        let above = |wall: usize| fans[wall].iter().flat_map(|cell| &all[0][cell.cell()]).copied();
        all.insert(0, Lists::build(fans.len(), |wall, items| items.extend(ascending(above(wall)))));
        all
    })
}

impl<'a, const D: usize> Seams<'a, D> {
    fn new(draft: &'a Draft<D>) -> Self {
        let Draft { fine, provenance, added, .. } = draft;
        let corners = fine.true_corners(added.as_ref(), &|piece| {
            !fine.is_pared || provenance.facets_of(piece).iter().any(|&facet| fine.cells.separates(facet))
        });
        let origins = provenance.origins();
        let mut seams = Self { draft, origins, corners, holders: Vec::new(), planes: Vec::new() };
        if const { D > 3 } {
            seams.holders = inherited(fine, |facet, inputs| {
                inputs.extend(origins[facet].iter().filter(|_| seams.is_present(facet)).map(|it| it.facet))
            });
            if draft.tolerance == 0.0 {
                seams.planes = inherited(fine, |facet, planes| planes.push(fine.plane(facet).unsigned()));
            }
        }
        seams
    }

    /// A facet that was cancelled or pared away, or that went with a sliver, counts as absent.
    fn is_present(&self, facet: FacetId) -> bool {
        let fine = &self.draft.fine;
        fine.cells.separates(facet)
            || !(fine.is_pared || self.origins[facet].is_empty() || fine.unmerged_cells().separates(facet))
    }

    /// Merges cells across seams, from the facets down.
    fn dissolve(&self) -> Coarsened {
        let fine = &self.draft.fine;
        let is_live = FacetId::table(fine.facet_count(), |facet| self.is_present(facet)).into_inner();
        merge_down(&fine.levels, fine.points.len(), (is_live, &|_, _| false), &|p, _, fans, joints| {
            par::map(joints.len(), |wall| {
                joints[wall].filter(|&cells| self.is_a_seam(p, wall, &fans[wall], cells))
            })
        })
    }

    /// Whether a wall is a seam between the only two live `p`-cells of its fan.
    #[inline]
    fn is_a_seam(&self, p: usize, wall: usize, fan: &[Use], [a, b]: [Use; 2]) -> bool {
        let is_a_corner = p == 1 && self.corners.has(PointId::new(wall));
        let is_a_seam = if p == D - 1 {
            let [a, b] = [a, b].map(|side| &self.origins[FacetId::of(side)]);
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is_patch_of(b))
        } else {
            // Another facet may touch two cells at their wall alone, and leave no cell of its own there.
            let is_untouched =
                || [a, b].iter().all(|cell| self.holders[p][cell.cell()] == self.holders[p - 1][wall]);
            (fan.len() > 2 || (D == 3 && self.draft.fine.is_pared))
                && (const { D <= 3 } || is_untouched())
                && (p == 1 || (const { D > 3 } && self.are_flat(p, [a, b])))
        };
        is_a_seam && !is_a_corner
    }

    /// Whether two `p`-cells lie in one flat of their own dimension: to within the tolerance or round-off,
    /// and at a tolerance of 0, exactly.
    fn are_flat(&self, p: usize, cells: [Use; 2]) -> bool {
        let Draft { kernel, fine, tolerance, .. } = self.draft;
        let vertices = vertices_of::<PointId>(&fine.levels[..p], cells.map(Use::cell));
        let points = vertices.into_iter().map(|vertex| &fine.points[vertex]);
        if *tolerance == 0.0 {
            // A tie between points is dear, and the hyperplanes that both lie in mostly settle it.
            let [ours, theirs] = cells.map(|cell| &self.planes[p][cell.cell()]);
            let shared = ours.iter().copied().filter(|plane| theirs.contains(plane));
            return kernel.plainly_independent(shared, D - p).len() == D - p
                || kernel.independent(points).nth(p + 1).is_none();
        }
        let points = Vec::from_iter(points.map(|point| point.at));
        let places = points.iter().map(|&at| at.into());
        let tolerance = tolerance.max(kernel.round_off());
        Slab::<D>::through(places.clone(), p).holds(places, tolerance)
            || Frame::fit(&points).deviation(&points, p) <= tolerance
    }
}
