//! What is wrong with a file, where, and what to do about it.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::path::Path;

use amcr_common::wording::printable;

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct FileError {
    message: String,
    help: Option<String>,
    is_lack_of_room: bool,
}

impl FileError {
    /// For a fault that lies in no one file.
    #[doc(hidden)]
    pub fn new(message: String) -> Self {
        Self { message, help: None, is_lack_of_room: false }
    }

    #[doc(hidden)]
    pub fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::new(format!("{}: {cause}", shown(path)))
    }

    /// Lines count from 1.
    pub(crate) fn at_line(path: &Path, line: u64, cause: impl Display) -> Self {
        Self::new(format!("{}, line {line}: {cause}", shown(path)))
    }

    /// Lines and columns count from 1.
    pub(crate) fn at_cell(path: &Path, line: u64, column: usize, cause: impl Display) -> Self {
        Self::new(format!("{}, line {line}, column {column}: {cause}", shown(path)))
    }

    /// `what` is what was being written, such as "the results".
    pub fn of_write(path: &Path, what: &str, cause: &io::Error) -> Self {
        let because =
            |cause: &dyn Display| Self::in_file(path, format!("cannot write {what}: {cause}"));
        match cause.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                Self { is_lack_of_room: true, ..because(cause) }
                    .with_help("make room, then run the same command again")
            }
            ErrorKind::NotFound => because(&"a folder on the way does not exist"),
            _ => because(cause),
        }
    }

    /// Then the command and its input were right.
    pub fn is_lack_of_room(&self) -> bool {
        self.is_lack_of_room
    }

    #[doc(hidden)]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// The remedy.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }
}

pub(crate) fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}
