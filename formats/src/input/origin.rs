//! Where a matrix comes from. Files and arrays take the same path from here on.

use super::array::{Array, refuse_huge_values};
use super::context::Context;
use super::grid::Grid;
use super::request::Source;
use super::{na_values, readers};
use crate::FileError;

pub enum Origin<'a> {
    File(Source<'a>),
    Array(Array),
}

impl Origin<'_> {
    /// `role` stands for an array in messages, as its path does for a file.
    pub(super) fn into_grid(self, role: &str, context: Context) -> Result<Grid, FileError> {
        let mut grid = match self {
            Self::File(source) => readers::read(&source, context)?,
            Self::Array(array) => array.into_grid(role)?,
        };
        na_values::clear(&mut grid, context);
        if grid.is_array() {
            refuse_huge_values(&grid)?;
        }
        Ok(grid)
    }
}
