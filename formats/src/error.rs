//! What is wrong with a file, where, and what to do about it.

use std::fmt::Display;
use std::path::Path;

use crate::text::printable;

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct FileError {
    message: String,
    help: Option<String>,
}

impl FileError {
    /// For a fault that lies in no one file.
    pub(crate) fn new(message: String) -> Self {
        Self { message, help: None }
    }

    pub(crate) fn in_file(path: &Path, cause: impl Display) -> Self {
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

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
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
