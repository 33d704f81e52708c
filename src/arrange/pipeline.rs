//! From a model to its finished cells, with a second look where healing needs one.

use super::Options;
use super::draft::Draft;
use super::finish::{Geometry, finish};
use crate::bulk::{Marks, Subset, par};
use crate::heal::{self, Healed, heal};
use crate::model::{Error, Model, Split, distance};
use crate::spatial::Candidates;

/// A second healing is not worth arranging if it adds more crossings than this for each knot.
const CROSSINGS_A_KNOT: usize = 8;

/// The arrangement at a tolerance, or at the default one.
///
/// Three facets through nearly one line show in no pair, but only in the result. If it has such knots
/// where nothing was imprinted, the model is healed and arranged once more.
pub(super) fn arrange<const D: usize>(
    model: &Model<D>,
    options: &Options,
    tolerance: Option<f64>,
) -> Result<Geometry<D>, Error> {
    let first = healed(model, options, tolerance, &[])?;
    let (plates, crossings) = (first.plates, first.crossings);
    let geometry = finish(Draft::new(first, options)?, model, options);
    let Some(Knots { count, suspects }) = Knots::new(&geometry) else { return Ok(geometry) };
    let second = healed(model, options, tolerance, &suspects)?;
    if second.plates <= plates || second.crossings > crossings + CROSSINGS_A_KNOT * count {
        return Ok(geometry);
    }
    drop(geometry);
    Ok(finish(Draft::new(second, options)?, model, options))
}

fn healed<const D: usize>(
    model: &Model<D>,
    options: &Options,
    tolerance: Option<f64>,
    suspects: &[u32],
) -> Result<Healed<D>, Error> {
    options.tell("split", 0.0);
    let split = Split::new(model, tolerance)?;
    options.tell("index", 0.0);
    let reach = heal::reach(&split.kernel, split.tolerance);
    let candidates = match options.general_only {
        true => Candidates::boxed(split.hulls()),
        false => Candidates::fenced(&split.kernel, split.hulls(), reach, &options.budget())?,
    };
    options.tell("heal", 0.0);
    heal(split, candidates, suspects, options.capacity())
}

/// The slivers of a result, and its edges that are shorter than the tolerance.
struct Knots {
    count: usize,
    /// The input facets that have them and were not imprinted, ascending.
    suspects: Vec<u32>,
}

impl Knots {
    /// Unless there is nothing that imprinting might untie.
    fn new<const D: usize>(geometry: &Geometry<D>) -> Option<Self> {
        let Geometry { kernel, fine, coordinates, levels, provenance, report, .. } = geometry;
        let reach = heal::reach(kernel, report.tolerance);
        if reach == 0.0
            || report.census.crowded > 0
            || (report.slivers == 0 && are_spaced(coordinates, reach))
        {
            return None;
        }
        let is_short = |edge: usize| {
            let [a, b] = [0, 1].map(|end| &coordinates[levels[0][edge][end].cell()]);
            (0..D).fold(true, |all, axis| all & ((a[axis] - b[axis]).abs() < reach)) && distance(a, b) < reach
        };
        let part = |facet: usize| fine.kept[D - 1].members()[facet] as usize;
        // Welding has left no short edge in a facet of one piece that nothing cuts.
        let is_plain = |facet: usize| {
            fine.merged.is_empty()
                && fine
                    .touched
                    .as_ref()
                    .is_some_and(|touched| !touched.contains(fine.owners[part(facet)].index()))
        };
        let short = Subset::new(levels[D - 2].len(), |facet| match D {
            2 => is_short(facet),
            _ => !is_plain(facet) && levels[1][facet].iter().any(|edge| is_short(edge.cell())),
        });
        let count = Some(short.len() + report.slivers).filter(|&count| count > 0)?;

        let thin = fine.unmerged.iter().flat_map(|all| all.slivers.items()).map(|side| side.cell());
        let (origins, suspects) = (provenance.origins(), Marks::new(provenance.input_count()));
        for facet in short.members().iter().map(|&facet| part(facet as usize)).chain(thin) {
            let untouched = origins[facet].iter().filter(|origin| !origin.is_imprinted);
            untouched.for_each(|origin| suspects.mark(origin.facet as usize));
        }
        Some(Self { count, suspects: suspects.subset().into_members() })
            .filter(|knots| !knots.suspects.is_empty())
    }
}

/// Whether their order alone shows that no two of some vertices are within `reach`. Mostly it does.
fn are_spaced<const D: usize>(vertices: &[[f64; D]], reach: f64) -> bool {
    let is_crowded = |i: usize| {
        let mut steps = (0..D).map(|axis| vertices[i + 1][axis] - vertices[i][axis]);
        steps.find(|&step| step != 0.0).is_none_or(|step| step < reach)
    };
    par::count(vertices.len().saturating_sub(1), is_crowded) == 0
}
