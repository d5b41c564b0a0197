//! From the user's files to X and Y with the same samples.

mod delimited;
mod digest;
mod matching;
mod names;
mod request;
mod source;

use std::path::PathBuf;

use amcr_common::Status;
use ndarray::Array2;
use serde_json::{Map, Value};

use crate::FileError;
use digest::Digest;
pub use request::{Decimal, Missing, NewRequest, Request, SamplesIn, Source, Wanted};

/// One file, as it is read.
struct Table {
    path: PathBuf,
    samples: Vec<String>,
    variables: Vec<String>,
    /// One sample a row.
    values: Array2<f64>,
}

/// X or Y.
pub struct Matrix {
    /// All different.
    pub names: Vec<String>,
    /// One variable a row, one sample a column. NaN is missing, and is filled in by whoever fits.
    pub values: Array2<f64>,
    /// One a variable: `Used`, `MostlyMissing` or `Rare`.
    pub statuses: Vec<Status>,
    /// One a variable, where the file names them.
    pub alleles: Option<Vec<Alleles>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alleles {
    /// The one whose copies the values count.
    pub counted: String,
    pub other: String,
}

/// One numeric column made from a file of adjustment covariates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub variable: String,
    /// For a variable of text, the value that this column is the indicator of.
    pub level: Option<String>,
}

/// A variable of text has a term for every level, so one of them is redundant.
pub struct Adjustment {
    pub terms: Vec<Term>,
    /// One term a row, one sample a column. NaN is missing.
    pub values: Array2<f64>,
}

impl Matrix {
    /// Of what was read, so it does not depend on how the file was saved.
    pub fn digest(&self) -> String {
        let mut digest = Digest::default();
        for (j, values) in self.values.outer_iter().enumerate() {
            let alleles = self.alleles.as_ref().map(|alleles| &alleles[j]);
            let (counted, other) = alleles.map_or(("", ""), |a| (&a.counted, &a.other));
            let status = match self.statuses[j] {
                Status::MostlyMissing => "mostly missing",
                Status::Rare => "rare",
                _ => "",
            };
            digest.add(&[&self.names[j], status, counted, other], values);
        }
        digest.finish()
    }
}

impl Adjustment {
    /// Of what was read, so it does not depend on how the file was saved.
    pub fn digest(&self) -> String {
        let mut digest = Digest::default();
        for (term, values) in self.terms.iter().zip(self.values.outer_iter()) {
            digest.add(&[&term.variable, term.level.as_deref().unwrap_or_default()], values);
        }
        digest.finish()
    }
}

/// The samples that both files have.
pub struct Samples {
    pub ids: Vec<String>,
    pub adjust: Option<Adjustment>,
    /// By the flag that named it, how each file was read and what was left out of it.
    pub readings: Map<String, Value>,
    pub x: Matrix,
    pub y: Matrix,
    pub warnings: Vec<String>,
}

pub fn read_samples(request: &Request) -> Result<Samples, FileError> {
    let read = |path| delimited::read(path, source::open(path)?);
    matching::by_id(read(request.x.path)?, read(request.y.path)?)
}

/// Samples to predict, in the order of their file.
pub struct NewSamples {
    pub ids: Vec<String>,
    /// One wanted covariate a row, one sample a column. NaN is missing.
    pub x: Array2<f64>,
    /// One wanted term a row.
    pub adjust: Option<Array2<f64>>,
    pub warnings: Vec<String>,
}

pub fn read_new_samples(request: &NewRequest, wanted: &Wanted) -> Result<NewSamples, FileError> {
    let path = request.x.path;
    if !wanted.terms.is_empty() {
        return Err(FileError::new("adjustment covariates cannot be read yet".to_owned()));
    }
    let table = delimited::read(path, source::open(path)?)?;
    let mut x = Array2::zeros((wanted.covariates.len(), table.samples.len()));
    for ((name, _), mut row) in wanted.covariates.iter().zip(x.outer_iter_mut()) {
        let column = (table.variables.iter().position(|variable| variable == name))
            .ok_or_else(|| FileError::in_file(path, format!("there is no covariate {name:?}")))?;
        row.assign(&table.values.column(column));
    }
    Ok(NewSamples { ids: table.samples, x, adjust: None, warnings: Vec::new() })
}
