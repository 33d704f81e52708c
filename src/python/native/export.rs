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
    cochains: Vec<(String, Cochain)>,
    vectors: Vec<(String, Floats)>,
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
        cochains: Vec<(String, Cochain)>,
        vectors: Vec<(String, Floats)>,
    ) -> Self {
        Self(Arc::new(Settings { rounding: coarseness.rounding(), cells_apart, lines, cochains, vectors }))
    }

    fn write(&self, py: Python<'_>, subject: Subject, path: PathBuf) -> PyResult<Repaired> {
        let settings = self.0.clone();
        run(py, move || match subject {
            Subject::Domain(domain) => {
                with!(&domain.0, domain => settings.write(io::Export::of_domain(domain), &path))
            }
            Subject::Solid(cells) => with!(&cells.space.cells, space => match cells.of(space)? {
                Some(solid) => settings.write(io::Export::of_solid(&solid), &path),
                None => settings.write(io::Export::new(space), &path),
            }),
        })
    }
}

impl Settings {
    fn write<const D: usize, R: Ring>(&self, export: io::Export<'_, D, R>, path: &Path) -> Outcome<Repaired> {
        let mut export = export.rounding(self.rounding).cells_apart(self.cells_apart).lines(self.lines);
        for (name, cochain) in &self.cochains {
            export = export.cochain(name, &cochain.0)?;
        }
        for (name, vectors) in &self.vectors {
            export = export.vectors(name, &Vec::from_iter(vectors.points::<D>()?.map(SVector::from)))?;
        }
        export.write(path)?;
        Ok(repaired(export.repair(path)?))
    }
}
