//! Why a command ends without its result.

use std::fmt::Display;

use amcr_engine::{Error, ErrorKind};

use crate::spelling::in_flags;
use crate::terminal;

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

    pub(crate) fn interrupted(signal: i32) -> Self {
        Self { code: 128 + signal as u8, ..Self::job("interrupted") }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(crate) fn report(&self) -> u8 {
        terminal::clear_progress();
        tracing::error!(
            help = self.help.as_deref().map(in_flags).map(tracing::field::display),
            "{}",
            in_flags(&self.message)
        );
        self.code
    }

    /// For a thread other than the main one.
    pub(crate) fn exit(&self) -> ! {
        self.report();
        std::process::exit(self.code.into())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let failure = match error.kind() {
            ErrorKind::Refused => Self::usage(&error),
            _ => Self::job(&error),
        };
        Self { help: error.help().map(str::to_owned), ..failure }
    }
}
