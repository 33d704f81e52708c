//! The operands of a model, with the names and files that the user knows them by.

use std::path::PathBuf;

use cochain::io::Input;
use cochain::{Error, Fill, Flaw, Model, Operand, Shape};

use crate::args::Job;
use crate::failure::Failure;
use crate::remarks::Remarks;

pub struct Operands {
    pub names: Vec<String>,
    files: Vec<PathBuf>,
}

impl Operands {
    pub fn new<const D: usize>(inputs: Vec<Input>, job: &Job) -> Result<(Model<D>, Self), Failure> {
        let mut model = Model::new();
        let mut operands = Self { names: Vec::new(), files: Vec::new() };
        for input in inputs {
            let file = input.path().to_owned();
            let mut shapes = input.into_operands::<D>()?;
            if job.split && shapes.len() == 1 {
                shapes = shapes.into_iter().flat_map(Shape::split).collect();
            }
            for shape in shapes {
                operands.names.push(shape.name().unwrap_or_default().to_owned());
                operands.files.push(file.clone());
                model.add(match job.fill {
                    Some(rule) => shape.with_fill(Fill::from(rule)),
                    None => shape,
                });
            }
        }
        Ok((model, operands))
    }

    /// Its letters and its name.
    pub fn describe(&self, operand: Operand) -> String {
        format!("{} ({})", operand.letters(), self.names[operand.index()].escape_debug())
    }

    /// Names the flag that each flawed operand may need.
    pub fn note_flaws(&self, mut flaws: Vec<(Operand, Flaw)>, job: &Job, remarks: &mut Remarks) {
        flaws.sort_by_key(|&(_, flaw)| flaw);
        for same in flaws.chunk_by(|a, b| a.1 == b.1) {
            let advice = match same[0].1 {
                Flaw::Open if job.close_holes => "a surface is still open, and bounds nothing",
                Flaw::Open => "a surface is open, and bounds nothing; --close-holes caps its borders",
                Flaw::Miswound => {
                    "a few repeated or flipped facets change the inside; --fill robust ignores them"
                }
                Flaw::Inverted => {
                    "shells that are wound opposite ways cancel where they overlap; --fill enclosed joins them"
                }
                Flaw::Outlined => {
                    "an outline is drawn as loose lines, and bounds nothing; --fill even-odd fills it"
                }
                Flaw::Sketched => {
                    "loose lines enclose something, and bound nothing; --fill enclosed fills it"
                }
                _ => continue,
            };
            let others = if same.len() > 1 { format!(" and {} more", same.len() - 1) } else { String::new() };
            remarks.note(format!("in operand {}{others}, {advice}", self.describe(same[0].0)));
        }
    }

    /// A failure that names the file of the operand at fault.
    pub fn blame(&self, error: Error) -> Failure {
        match error {
            Error::Operand { operand, cause, .. } => {
                let file = &self.files[operand.index()];
                let is_alone = self.files.iter().filter(|other| *other == file).count() == 1;
                let which = if is_alone { String::new() } else { format!("{}: ", self.describe(operand)) };
                Failure::new(format!("{}: {which}{cause}", file.display()))
            }
            _ => Failure::new(error),
        }
    }
}
