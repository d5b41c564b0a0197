//! Where a matrix comes from. Files and arrays take the same path from here on.

use super::array::{Array, refuse_huge_values};
use super::context::Context;
use super::grid::Grid;
use super::request::Source;
use super::{na_values, readers};
use crate::FileError;

pub enum Origin<'a> {
    File(Source<'a>),
    /// One, or for X several with the same samples.
    Files(Vec<InputFile<'a>>),
    Array(Array),
}

/// A [`Source`] with the settings that it cannot gain, since released programs build it by its fields.
#[derive(Clone, Copy)]
pub struct InputFile<'a> {
    pub source: Source<'a>,
    /// Of an `.h5ad` file.
    pub layer: Option<&'a str>,
}

impl<'a> Origin<'a> {
    /// Leaves it with its first file.
    pub(super) fn take_further_files(&mut self) -> Vec<InputFile<'a>> {
        match self {
            Self::Files(files) if !files.is_empty() => files.split_off(1),
            _ => Vec::new(),
        }
    }

    /// `role` stands for an array in messages, as its path does for a file.
    pub(super) fn into_grid(self, role: &str, context: Context) -> Result<Grid, FileError> {
        let mut grid = match self {
            Self::File(source) => readers::read(&source, context)?,
            Self::Files(files) => match files[..] {
                [InputFile { source, layer }] => {
                    readers::read(&source, Context { layer, ..context })?
                }
                [] => return Err(FileError::new(format!("`{role}` is an empty list of files"))),
                _ => return Err(FileError::new(format!("`{role}` must be one file"))),
            },
            Self::Array(array) => array.into_grid(role)?,
        };
        na_values::clear(&mut grid, context);
        if grid.is_array() {
            refuse_huge_values(&grid)?;
        }
        Ok(grid)
    }
}
