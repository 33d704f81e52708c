//! Ending with a message and an exit code.

use std::fmt::Display;
use std::path::PathBuf;
use std::process::ExitCode;

pub struct Failure {
    message: String,
    code: u8,
}

impl Failure {
    /// Bad input, or a refusal by the system.
    pub fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), code: 1 }
    }

    /// Bad arguments.
    pub fn usage(message: impl Display) -> Self {
        Self { code: 2, ..Self::new(message) }
    }

    /// A refused model, with an operand named by its file.
    pub fn of_model(error: &cochain::Error, files: &[PathBuf]) -> Self {
        match error {
            cochain::Error::Operand { operand, cause, .. } => {
                Self::new(format!("{}: {cause}", files[operand.index()].display()))
            }
            _ => Self::new(error),
        }
    }

    pub fn report(self) -> ExitCode {
        crate::tell(format_args!("error: {}", self.message));
        ExitCode::from(self.code)
    }
}

impl From<cochain::io::FileError> for Failure {
    fn from(error: cochain::io::FileError) -> Self {
        Self::new(error)
    }
}
