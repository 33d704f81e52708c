//! Writing files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cochain::nalgebra::SVector;
use cochain::{Ring, Rounding, io};
use pyo3::prelude::*;

use crate::arrays::Floats;
use crate::complex::Cochain;
use crate::dimension::with;
use crate::domain::Domain;
use crate::failure::Outcome;
use crate::solid::{Coarseness, Repaired, Solid, repaired};
use crate::work::run;

#[pyclass(frozen, module = "cochain._native")]
pub struct Export(Arc<Settings>);

struct Settings {
    rounding: Rounding,
    cells_apart: bool,
    lines: bool,
    fields: Vec<Field>,
    /// For some operands, a JSON object for each feature.
    properties: Vec<(usize, Vec<String>)>,
}

/// A name, the labels of its steps if it is a series, and the values of each.
type Field = (String, Option<Vec<String>>, Values);

#[derive(FromPyObject)]
enum Values {
    Cochains(Vec<Cochain>),
    Vectors(Vec<Floats>),
}

#[derive(FromPyObject)]
enum Subject {
    Solid(Solid),
    Domain(Domain),
}

#[pymethods]
impl Export {
    #[new]
    fn new(
        coarseness: Coarseness,
        cells_apart: bool,
        lines: bool,
        fields: Vec<Field>,
        properties: Vec<(usize, Vec<String>)>,
    ) -> Self {
        Self(Arc::new(Settings { rounding: coarseness.rounding(), cells_apart, lines, fields, properties }))
    }

    fn write(&self, py: Python<'_>, subject: Subject, path: PathBuf) -> PyResult<Repaired> {
        let settings = self.0.clone();
        run(py, move || match subject {
            Subject::Domain(domain) => {
                with!(&domain.0, domain => settings.write(io::Export::of_domain(domain), &path))
            }
            Subject::Solid(cells) => with!(&cells.space.cells, space => {
                let solid = cells.of(space)?;
                let mut export = solid.as_ref().map_or_else(|| io::Export::new(space), io::Export::of_solid);
                for (operand, rows) in &settings.properties {
                    export = export.properties(cells.space.operand(*operand)?, rows)?;
                }
                settings.write(export, &path)
            }),
        })
    }
}

impl Settings {
    fn write<const D: usize, R: Ring>(&self, export: io::Export<'_, D, R>, path: &Path) -> Outcome<Repaired> {
        let mut export = export.rounding(self.rounding).cells_apart(self.cells_apart).lines(self.lines);
        let rows = |vectors: &Floats| Outcome::Ok(Vec::from_iter(vectors.points::<D>()?.map(SVector::from)));
        for (name, labels, values) in &self.fields {
            export = match (labels, values) {
                (None, Values::Cochains(one)) => export.cochain(name, &one[0].0),
                (None, Values::Vectors(one)) => export.vectors(name, &rows(&one[0])?),
                (Some(labels), Values::Cochains(all)) => {
                    export.series(name, labels.iter().zip(all.iter().map(|it| &*it.0)))
                }
                (Some(labels), Values::Vectors(all)) => export.vector_series(
                    name,
                    labels.iter().zip(all.iter().map(rows).collect::<Outcome<Vec<_>>>()?),
                ),
            }?;
        }
        export.write(path)?;
        Ok(repaired(export.repair(path)?))
    }
}
