//! Why there is no result, and what to do about it.

use std::fmt::{self, Display};

use amcr_common::wording::{Setting, mentions};
use amcr_formats::FileError;

pub(crate) const GO_ON: &str = "run the same command again to go on";

/// What went wrong and where, with a remedy if there is one.
///
/// Its texts name settings as `` `min_maf` `` or `` `tune: cv` ``. A front end passes them through
/// [`respell`](crate::respell) to write those as its users type them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
}

/// Whose turn it is after an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The settings or the input are wrong. Nothing was changed.
    Refused,
    /// The job could not be finished. If it has a folder, what was finished is kept there.
    Failed,
    /// The caller stopped it. What was finished is kept likewise.
    Cancelled,
}

impl Error {
    /// Whether the caller, the job or a cancellation was the cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The remedy.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The settings that the message names, and then those that the remedy does.
    pub fn settings(&self) -> impl Iterator<Item = Setting> {
        let texts = [Some(self.message.as_str()), self.help()].into_iter().flatten();
        texts.flat_map(mentions).map(|mention| mention.setting)
    }

    #[doc(hidden)]
    pub fn refused(message: impl Display) -> Self {
        Self { kind: ErrorKind::Refused, message: message.to_string(), help: None }
    }

    #[doc(hidden)]
    pub fn failed(message: impl Display) -> Self {
        Self { kind: ErrorKind::Failed, ..Self::refused(message) }
    }

    pub(crate) fn cancelled() -> Self {
        Self { kind: ErrorKind::Cancelled, ..Self::refused("cancelled") }
    }

    #[doc(hidden)]
    pub fn of_threads(cause: impl Display) -> Self {
        Self::failed(format!("cannot start the threads: {cause}"))
            .with_help("ask for fewer `threads`")
    }

    /// A file could not be written after the work had begun.
    #[doc(hidden)]
    pub fn midway(error: FileError) -> Self {
        Self::failed(&error).with_help(error.help().unwrap_or(GO_ON))
    }

    #[doc(hidden)]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Puts before the message where it happened.
    #[doc(hidden)]
    pub fn within(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

#[doc(hidden)]
impl From<FileError> for Error {
    fn from(error: FileError) -> Self {
        let kind = if error.is_lack_of_room() { ErrorKind::Failed } else { ErrorKind::Refused };
        Self { kind, message: error.to_string(), help: error.help().map(str::to_owned) }
    }
}

pub(crate) fn refuse_if(is_wrong: bool, message: &str, help: &str) -> Result<(), Error> {
    if is_wrong { Err(Error::refused(message).with_help(help)) } else { Ok(()) }
}

/// `allowed` completes "it must be …".
pub(crate) fn out_of_range(setting: Setting, value: impl Display, allowed: &str) -> Error {
    Error::refused(format!("{setting} is {value}, and must be {allowed}"))
}
