//! Where a matrix comes from. Files and arrays take the same path from here on.

use super::array::Array;
use super::context::Context;
use super::grid::Grid;
use super::readers;
use super::request::Source;
use crate::FileError;

pub enum Origin<'a> {
    File(Source<'a>),
    Array(Array),
}

impl Origin<'_> {
    /// `role` stands for an array in messages, as its path does for a file.
    pub(super) fn into_grid(self, role: &str, context: Context) -> Result<Grid, FileError> {
        match self {
            Self::File(source) => readers::read(&source, context),
            Self::Array(array) => array.into_grid(role),
        }
    }
}
