//! What is printed about a result.

use std::io::Write;
use std::time::Duration;

use cochain::{Arrangement, Signed, Solid};
use serde::Serialize;

use crate::args::{Job, Tolerance};
use crate::boolean::Selection;
use crate::outputs::Repaired;

#[derive(Serialize)]
pub struct Summary {
    dimension: usize,
    counts: Vec<usize>,
    measure: f64,
    #[serde(flatten)]
    boolean: Option<Selection>,
    tolerance: f64,
    suggested_tolerance: Option<f64>,
    healed: Healed,
    facets: Facets,
    closed_holes: usize,
    repaired: Vec<Repaired>,
    seconds: Seconds,
    #[serde(skip)]
    keeps_dangling: bool,
    /// What an automatic tolerance was chosen for.
    #[serde(skip)]
    reason: Option<String>,
}

#[derive(Serialize)]
struct Healed {
    welded: usize,
    sealed: usize,
    merged: usize,
}

/// How many facets were other than plain.
#[derive(Serialize)]
struct Facets {
    empty: usize,
    bent: usize,
    self_crossing: usize,
    dangling: usize,
    crowded: usize,
}

#[derive(Serialize)]
pub struct Seconds {
    read: f64,
    compute: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    topology: Option<f64>,
    advice: f64,
    write: f64,
}

impl Seconds {
    pub fn new(
        read: Duration,
        compute: Duration,
        topology: Option<Duration>,
        advice: Duration,
        write: Duration,
    ) -> Self {
        Self {
            read: read.as_secs_f64(),
            compute: compute.as_secs_f64(),
            topology: topology.map(|time| time.as_secs_f64()),
            advice: advice.as_secs_f64(),
            write: write.as_secs_f64(),
        }
    }
}

impl Summary {
    pub fn new<const D: usize>(
        arrangement: &Arrangement<D, Signed>,
        selection: Option<(&Solid<'_, D, Signed>, Selection)>,
        suggested_tolerance: Option<f64>,
        repaired: Vec<Repaired>,
        job: &Job,
        seconds: Seconds,
    ) -> Self {
        let report = arrangement.report();
        let (solid, boolean) = selection.unzip();
        Self {
            dimension: D,
            counts: solid.map_or_else(|| arrangement.counts(), Solid::counts),
            boolean,
            measure: solid.map_or_else(
                || arrangement.measures().iter().fold(0.0, |sum, measure| sum + measure),
                Solid::measure,
            ),
            tolerance: report.tolerance(),
            suggested_tolerance,
            healed: Healed {
                welded: report.welded_vertices(),
                sealed: report.sealed_gaps(),
                merged: report.merged_slivers(),
            },
            facets: Facets {
                empty: report.empty_facets(),
                bent: report.bent_facets(),
                self_crossing: report.self_crossing_facets(),
                dangling: report.dangling_facets(),
                crowded: report.crowded_facets(),
            },
            closed_holes: report.closed_holes(),
            repaired,
            seconds,
            keeps_dangling: job.keeps_dangling(),
            reason: (job.tolerance == Some(Tolerance::Auto)).then(|| match report.precision() {
                Some(precision) => format!("to cover {precision}"),
                None => "to close the gaps in the input".to_owned(),
            }),
        }
    }

    /// What the user may not have expected.
    pub fn notes(&self) -> Vec<String> {
        let chosen = |reason| format!("--tolerance auto chose {}, {reason}", number(self.tolerance));
        let mut notes = Vec::from_iter(self.reason.iter().map(chosen));
        if self.counts[self.dimension] == 0 && self.boolean.is_some() {
            notes.push("the expression selects nothing".to_owned());
        } else if self.counts[self.dimension] == 0 {
            let hint = if self.keeps_dangling || self.facets.dangling == 0 {
                ""
            } else {
                "; --keep-dangling keeps its facets"
            };
            notes.push(format!("the input encloses nothing{hint}"));
        }
        if let Some(tolerance) = self.suggested_tolerance {
            notes.push(format!(
                "there are narrow gaps or slivers; if they are not meant, try --tolerance {}",
                number(tolerance)
            ));
        }
        if self.facets.crowded > 0 {
            notes.push(format!(
                "facets that cross too shallowly or lie too densely to heal at this tolerance are left as they are: {}",
                self.facets.crowded
            ));
        }
        if self.facets.self_crossing > 0 {
            notes.push(format!(
                "polygons that cross themselves are filled by the even-odd rule: {}",
                self.facets.self_crossing
            ));
        }
        notes
    }

    pub fn print_json(&self) -> std::io::Result<()> {
        let mut out = std::io::stdout().lock();
        serde_json::to_writer(&mut out, self)?;
        writeln!(out)
    }

    pub fn print(&self) -> std::io::Result<()> {
        let mut out = std::io::stdout().lock();
        let mut row = |name: &str, value: String| writeln!(out, "{name:<12} {value}");
        sizes(&self.counts, self.measure).try_for_each(|(name, value)| row(&name, value))?;
        self.boolean.iter().flat_map(Selection::rows).try_for_each(|(name, value)| row(&name, value))?;
        let Facets { empty, bent, dangling, .. } = self.facets;
        let fate = if self.keeps_dangling { "kept" } else { "dropped" };
        let unusual = [
            ("dropped", empty, "of no size"),
            (fate, dangling, "separating nothing"),
            ("split", bent, "not flat"),
        ];
        for (name, count, why) in unusual.into_iter().filter(|(_, count, _)| *count > 0) {
            row(name, format!("{count} {} {why}", if count == 1 { "facet" } else { "facets" }))?;
        }
        if self.closed_holes > 0 {
            row(
                "closed",
                format!("{} {}", self.closed_holes, if self.closed_holes == 1 { "hole" } else { "holes" }),
            )?;
        }
        let Healed { welded, sealed, merged } = self.healed;
        if welded + sealed + merged > 0 {
            row(
                "healed",
                format!(
                    "within {:.1e}: vertices welded {welded}, gaps sealed {sealed}, slivers merged {merged}",
                    self.tolerance
                ),
            )?;
        }
        let Seconds { read, compute, topology, advice, write } = self.seconds;
        let compute = compute + topology.unwrap_or(0.0) + advice;
        row("seconds", format!("{read:.3} to read, {compute:.3} to compute, {write:.3} to write"))
    }
}

/// Names and values for the counts of the cells, and for their measure.
pub fn sizes(counts: &[usize], measure: f64) -> impl Iterator<Item = (String, String)> {
    let name = |p: usize| {
        ["vertices", "edges", "faces", "volumes"]
            .get(p)
            .map_or_else(|| format!("{p}-cells"), |name| name.to_string())
    };
    let total = ["area", "volume"].get(counts.len() - 3).unwrap_or(&"hypervolume");
    counts
        .iter()
        .enumerate()
        .map(move |(p, count)| (name(p), count.to_string()))
        .chain([(total.to_string(), number(measure))])
}

/// To nine digits, which is all that a measure is good for.
fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.8e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e12).contains(&rounded) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
