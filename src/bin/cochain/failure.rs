//! Ending with a message and an exit code.

use std::fmt::Display;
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

    pub fn report(self) -> ExitCode {
        crate::remarks::tell(format_args!("error: {}", self.message));
        ExitCode::from(self.code)
    }
}

impl From<cochain::io::FileError> for Failure {
    fn from(error: cochain::io::FileError) -> Self {
        Self::new(error)
    }
}
