//! Why a command ends without its result.

use std::fmt::Display;
use std::process::ExitCode;

use amcr_coordinator::JobError;
use amcr_formats::FileError;

use crate::spelling::in_flags;
use crate::terminal;

const GO_ON: &str = "run the same command again to go on";

pub(crate) struct Failure {
    code: u8,
    message: String,
    help: Option<String>,
}

impl Failure {
    /// The job failed; what was finished is kept.
    pub(crate) fn job(message: impl Display) -> Self {
        Self { code: 1, message: message.to_string(), help: None }
    }

    /// Wrong arguments or input; nothing was changed.
    pub(crate) fn usage(message: impl Display) -> Self {
        Self { code: 2, ..Self::job(message) }
    }

    /// A file could not be written after the work had begun.
    pub(crate) fn midway(error: FileError) -> Self {
        Self::job(&error).help(error.help().unwrap_or(GO_ON))
    }

    /// The job stopped for a reason that a later run need not meet.
    pub(crate) fn resumable(error: JobError) -> Self {
        match error {
            JobError::Journal { path, cause } => {
                Self::midway(FileError::of_write(&path, "the journal", &cause))
            }
            _ => Self::job(error).help(GO_ON),
        }
    }

    pub(crate) fn interrupted(signal: i32) -> Self {
        Self { code: 128 + signal as u8, ..Self::job("interrupted") }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(crate) fn report(&self) -> ExitCode {
        terminal::clear_progress();
        tracing::error!(
            help = self.help.as_deref().map(in_flags).map(tracing::field::display),
            "{}",
            in_flags(&self.message)
        );
        self.code.into()
    }

    /// For a thread other than the main one.
    pub(crate) fn exit(&self) -> ! {
        self.report();
        std::process::exit(self.code.into())
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        let failure = if error.is_lack_of_room() { Self::job(&error) } else { Self::usage(&error) };
        Self { help: error.help().map(str::to_owned), ..failure }
    }
}
