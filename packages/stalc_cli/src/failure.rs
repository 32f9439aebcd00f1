//! How a command fails, and with which exit status.

use std::fmt::Display;
use std::process::ExitCode;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// The input is valid, but there is no plan, or the mission failed.
    #[error("{0}")]
    Unachieved(String),
    /// A file or an argument is wrong.
    #[error("{0}")]
    BadInput(String),
}

impl Failure {
    pub(crate) fn unachieved(cause: impl Display) -> Self {
        Self::Unachieved(cause.to_string())
    }

    pub(crate) fn bad_input(cause: impl Display) -> Self {
        Self::BadInput(cause.to_string())
    }

    pub(crate) fn exit_code(&self) -> ExitCode {
        match self {
            Self::Unachieved(_) => ExitCode::from(1),
            Self::BadInput(_) => ExitCode::from(2),
        }
    }
}
