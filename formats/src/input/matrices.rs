//! What reading gives: matrices with the same samples.

use amcr_common::Status;
use ndarray::Array2;
use serde_json::{Map, Value};

use super::digest::Digest;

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

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Alleles {
    /// The one whose copies the values count.
    pub counted: String,
    /// Empty where the file does not name it.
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

/// The samples that every file has, sorted by ID so that their order in the files changes no digit.
pub struct Samples {
    pub ids: Vec<String>,
    pub adjust: Option<Adjustment>,
    /// By its setting, how each file was read and what was left out of it.
    pub readings: Map<String, Value>,
    pub x: Matrix,
    pub y: Matrix,
    pub warnings: Vec<String>,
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
