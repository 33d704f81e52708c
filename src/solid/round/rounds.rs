//! Arranging a rounded mesh and rounding it again, until it is valid.
//!
//! Rounding the crossings moves least, and in the plane it is nearly always enough. In space it often makes more
//! crossings than it removes. Then its folds are pressed flat, and it is healed as any input is. If faults outlast all
//! that, their corners are nudged.

use super::folds::unfold;
use super::mesh::{Mesh, Tag};
use super::nudge::nudge;
use super::redraw::redraw;
use super::rounding::Rounding;
use super::trial::Trial;
use crate::model::Error;
use crate::spatial::distance;

/// Nothing is moved by more than the last of these in all rounds together, in steps of the rounding; and half the starts keep
/// within the first. A step of `f32` is always allowed: in `f64`, healing is too coarse for sheets that cross at a hair's breadth.
const MAX_STEPS: [f64; 2] = [32.0, 128.0];

/// The tolerance starts at the first of these, in steps, which joins neighbours along a diagonal of a face. It grows by the
/// second in each round that has not halved the harm, and past the most steps it doubles.
const FIRST_TOLERANCE: f64 = 1.5;
const GROWTH: f64 = 1.15;

/// Healing needs so many ulps to work in, and two sheets that were rounded apart lie within so many steps of a plane.
const ROOM: f64 = 4.0;

/// A round is undone if it leaves twice the least harm so far, and so much more. If it has doubled the simplices too, those
/// are not even arranged: they may all cross each other.
const SPARE_HARM: usize = 16;

/// The outcome is partly chance, so there are so many starts, each at another tolerance.
const STARTS: usize = 8;

/// The most times that the corners of faults are nudged, in one start.
const SWEEPS: u64 = 8;

/// So many runs of so many simplices are tried, for faults from which to look for folds.
const RUNS: usize = 8;
const SAMPLE: usize = 256;

/// A mesh, and what the engine says of it.
pub(super) struct Attempt<const D: usize> {
    pub(super) mesh: Mesh<D>,
    /// How far it is from the exact one.
    pub(super) moved: f64,
    pub(super) trial: Trial<D>,
    /// Of the facets of the trial.
    pub(super) tags: Vec<Option<Tag>>,
    faults: Vec<u32>,
    pub(super) is_valid: bool,
    portion: Portion,
}

/// How much of a mesh is repaired.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Portion {
    All,
    /// It has a border, so nothing winds round anything.
    Patch,
}

impl<const D: usize> Attempt<D> {
    fn new(mut mesh: Mesh<D>, moved: f64, portion: Portion) -> Result<Self, Error> {
        let is_sound = mesh.start_at_sound_corners().len() == 0;
        let given = Vec::from_iter(mesh.simplex_tags());
        let trial = Trial::new(&mesh.vertices, &mesh.simplices(), 0.0)?;
        let tags = portion.tags(&trial, &given)?;
        let faults = trial.faults().into_indices();
        let are_distinct = trial.finished.kernel.vertex_count() == mesh.vertices.len();
        let is_valid = is_sound && are_distinct && faults.is_empty() && trial.confirms(&given, &tags);
        Ok(Self { mesh, moved, trial, tags, faults, is_valid, portion })
    }

    /// A large fold would cost far more to arrange than to press flat. Also returns whether the mesh is as it was given.
    pub(super) fn first(
        mesh: Mesh<D>,
        moved: f64,
        portion: Portion,
        step: f64,
    ) -> Result<(Self, bool), Error> {
        let mut unfolded = None;
        if D == 3 && mesh.faces.len() > 2 * RUNS * SAMPLE {
            let simplices = mesh.simplices();
            let mut faults = Vec::new();
            for first in (0..RUNS).map(|run| (2 * run + 1) * simplices.len() / (2 * RUNS) - SAMPLE / 2) {
                let found = Trial::new(&mesh.vertices, &simplices[first..][..SAMPLE], 0.0)?.faults();
                faults.extend(found.iter().map(|fault| (first + fault) as u32));
            }
            unfolded = (!faults.is_empty()).then(|| unfold(&mesh, &faults, ROOM * step)).flatten();
        }
        let is_as_given = unfolded.is_none();
        let (mesh, more) = unfolded.unwrap_or((mesh, 0.0));
        Ok((Self::new(mesh, moved + more, portion)?, is_as_given))
    }

    /// `step` is that of the whole mesh.
    pub(super) fn until_valid(self, rounding: Rounding, step: f64) -> Result<Self, Error> {
        if self.is_valid {
            return Ok(self);
        }
        let kernel = &self.trial.finished.kernel;
        let least = (FIRST_TOLERANCE * step).max(ROOM * kernel.ulp());
        for start in 0..if self.portion == Portion::All { STARTS } else { 1 } {
            let most =
                (MAX_STEPS[2 * start / STARTS] * step).max(0.5 * f64::from(f32::EPSILON) * kernel.largest());
            let least = least * (1.0 + 2.0 * start as f64 / STARTS as f64);
            if let Some(valid) =
                self.rounds(rounding, step, [if start == 0 { 0.0 } else { least }, least, most])?
            {
                return Ok(valid);
            }
        }
        let simplex = self.faults.first().map_or(0, |&simplex| simplex as usize);
        Err(Error::Unroundable { near: self.mesh.vertices[self.mesh.simplices()[simplex][0]].to_vec() })
    }

    /// From a first tolerance, with the least above 0, until it is valid; unless that would move it by more than the most.
    fn rounds(
        &self,
        rounding: Rounding,
        step: f64,
        [mut tolerance, least, most]: [f64; 3],
    ) -> Result<Option<Self>, Error> {
        let size = |it: &Self| it.trial.finished.fine.facet_count();
        let harm = |it: &Self| it.faults.len() + size(it).saturating_sub(size(self));
        let (mut last, mut record, mut may_be_folded) = (None, harm(self), D == 3);
        let mut best = None::<(usize, Mesh<D>, f64)>;
        while tolerance < most {
            let now: &Self = last.as_ref().unwrap_or(self);
            let unfolded =
                may_be_folded.then(|| unfold(&now.mesh, &now.faults, tolerance.max(ROOM * step))).flatten();
            let is_unfolded = unfolded.is_some();
            let (mesh, moved) = unfolded.map_or_else(|| now.healed(tolerance, rounding), Ok)?;
            let setback = 2 * record + SPARE_HARM;
            let is_bloated = mesh.simplex_tags().count() >= 2 * size(self) + setback;
            let next = (!is_bloated).then(|| Self::new(mesh, now.moved + moved, self.portion)).transpose()?;
            if next.as_ref().is_some_and(|next| next.is_valid && next.moved <= most) {
                return Ok(next);
            }
            let worst = if is_unfolded { harm(now) } else { setback };
            let kept = next.filter(|next| harm(next) < worst && next.moved < most);
            if !(is_unfolded || kept.as_ref().is_some_and(|next| 2 * harm(next) < record)) {
                tolerance = least.max(tolerance * if tolerance < MAX_STEPS[0] * step { GROWTH } else { 2.0 });
            }
            may_be_folded = D == 3 && !is_unfolded;
            if let Some(next) = kept {
                // The border of a patch must stay, so only a whole mesh is nudged.
                if self.portion == Portion::All && best.as_ref().is_none_or(|it| next.faults.len() < it.0) {
                    best = Some((next.faults.len(), next.mesh.clone(), next.moved));
                }
                (record, last) = (record.min(harm(&next)), Some(next));
            }
        }
        let Some((_, mesh, moved)) = best else { return Ok(None) };
        let nudged = Self::new(mesh, moved, self.portion)?.nudged(rounding, step, least.to_bits())?;
        Ok(Some(nudged).filter(|it| it.is_valid && it.moved <= most))
    }

    /// With no faults, if a few sweeps will do that. Each seed tries other places.
    fn nudged(mut self, rounding: Rounding, step: f64, seed: u64) -> Result<Self, Error> {
        let (anchors, so_far) = (self.mesh.vertices.clone(), self.moved);
        for sweep in 0..SWEEPS {
            if self.faults.is_empty() {
                break;
            }
            let mesh = nudge(self.mesh, (&self.faults, &anchors), (rounding, step), seed ^ sweep)?;
            let moves = anchors.iter().zip(&mesh.vertices).map(|(from, to)| distance(from, to));
            let moved = so_far + moves.fold(0.0, f64::max);
            self = Self::new(mesh, moved, self.portion)?;
        }
        Ok(self)
    }

    /// What it encloses once it is healed at a tolerance, rounded; and how far that moves it.
    fn healed(&self, tolerance: f64, rounding: Rounding) -> Result<(Mesh<D>, f64), Error> {
        if tolerance == 0.0 {
            return Ok(redraw(&self.trial.finished, &self.tags, &self.mesh, rounding));
        }
        let healed = Trial::new(&self.mesh.vertices, &self.mesh.simplices(), tolerance)?;
        let tags = self.portion.tags(&healed, &Vec::from_iter(self.mesh.simplex_tags()))?;
        let (mesh, moved) = redraw(&healed.finished, &tags, &self.mesh, rounding);
        Ok((mesh, moved + healed.finished.report.widest_change))
    }
}

impl Portion {
    fn tags<const D: usize>(self, trial: &Trial<D>, given: &[Tag]) -> Result<Vec<Option<Tag>>, Error> {
        match self {
            Self::All => trial.tags(given),
            Self::Patch => Ok(trial.sums(given)),
        }
    }
}
