//! Which files to read, and how.

use std::fmt;
use std::path::Path;

use super::{Alleles, Term};

/// A file, with what the user has said about it. What is `None` is detected.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub path: &'a Path,
    pub samples_in: Option<SamplesIn>,
    pub labels: Option<Labels>,
    pub decimal: Option<Decimal>,
    pub sheet: Option<&'a str>,
}

impl<'a> Source<'a> {
    pub fn new(path: &'a Path) -> Self {
        Self { path, samples_in: None, labels: None, decimal: None, sheet: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SamplesIn {
    Rows,
    Columns,
}

impl SamplesIn {
    pub(super) fn other(self) -> Self {
        if self == Self::Rows { Self::Columns } else { Self::Rows }
    }
}

impl fmt::Display for SamplesIn {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(if *self == Self::Rows { "rows" } else { "columns" })
    }
}

/// Which of a plain table's first row and first column hold names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Labels {
    Both,
    Header,
    Column,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    Point,
    Comma,
}

/// What to do about missing values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Missing {
    /// Leave them as NaN, for whoever fits to fill in.
    Mean,
    /// Leave out the samples that have any.
    Drop,
    Error,
}

/// The files of a fit.
pub struct Request<'a> {
    pub x: Source<'a>,
    pub y: Source<'a>,
    pub adjust: Option<Source<'a>>,
    pub missing: Missing,
    pub min_maf: Option<f64>,
    /// The most that will be fitted, if not all: the fit then needs less memory.
    pub most_covariates: Option<usize>,
    pub most_responses: Option<usize>,
}

impl<'a> Request<'a> {
    /// With no flags but these two.
    pub fn new(x: &'a Path, y: &'a Path) -> Self {
        let (x, y) = (Source::new(x), Source::new(y));
        Self {
            x,
            y,
            adjust: None,
            missing: Missing::Mean,
            min_maf: None,
            most_covariates: None,
            most_responses: None,
        }
    }
}

/// The files of a prediction.
pub struct NewRequest<'a> {
    pub x: Source<'a>,
    pub adjust: Option<Source<'a>>,
    pub missing: Missing,
}

/// What a fitted model needs to know of new samples.
pub struct Wanted<'a> {
    /// Those that it selected.
    pub covariates: &'a [(String, Option<Alleles>)],
    /// All that it was fitted on, to tell a table's orientation by.
    pub known: &'a [String],
    pub terms: &'a [Term],
}
