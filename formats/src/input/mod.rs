//! From the user's files to X and Y with the same samples.

mod delimited;
mod matching;
mod names;
mod source;

use std::path::{Path, PathBuf};

use amcr_common::Status;
use ndarray::Array2;
use serde_json::{Map, Value};

use crate::FileError;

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

/// The files of a fit, and how to read them.
pub struct Request<'a> {
    pub x: &'a Path,
    pub y: &'a Path,
    pub adjust: Option<&'a Path>,
}

impl Matrix {
    /// Of the names and values, so it does not depend on how the file was saved.
    pub fn digest(&self) -> String {
        let mut hasher = blake3::Hasher::new();
        let mut record = Vec::new();
        for (name, values) in self.names.iter().zip(self.values.outer_iter()) {
            record.clear();
            record.extend(
                [name.len(), values.len()].iter().flat_map(|&size| (size as u64).to_le_bytes()),
            );
            record.extend(name.bytes());
            // Adding zero turns −0 into 0.
            values.for_each(|value| record.extend_from_slice(&(value + 0.0).to_le_bytes()));
            hasher.update(&record);
        }
        hasher.finalize().to_hex().to_string()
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
    matching::by_id(read(request.x)?, read(request.y)?)
}
