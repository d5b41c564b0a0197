//! What reading gives: matrices with the same samples.

use std::ops::Range;
use std::sync::Arc;

use amcr_common::Status;
use amcr_common::packed::{Stored, StoredView};
use ndarray::Array2;
use serde_json::{Map, Value};

use super::digest::Digest;
use super::limits::check_room;
use crate::FileError;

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

/// A [`Matrix`] whose genotypes are still packed, and whose variants share their alleles' names.
pub struct StoredMatrix {
    pub names: Vec<String>,
    pub values: Stored,
    pub statuses: Vec<Status>,
    pub alleles: Option<Vec<Arc<Alleles>>>,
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
        self.digest_on(1)
    }

    #[doc(hidden)]
    pub fn digest_on(&self, threads: usize) -> String {
        let alleles = |j: usize| Some(&self.alleles.as_ref()?[j]);
        digest(
            self.values.view().into(),
            0..self.names.len(),
            &self.names,
            &self.statuses,
            alleles,
            threads,
        )
    }
}

impl StoredMatrix {
    /// That of the same values in a [`Matrix`].
    pub fn digest(&self) -> String {
        self.digest_of(0..self.names.len(), 1)
    }

    pub fn digest_of(&self, variables: Range<usize>, threads: usize) -> String {
        let alleles = |j: usize| Some(&*self.alleles.as_ref()?[j]);
        digest(self.values.view(), variables, &self.names, &self.statuses, alleles, threads)
    }

    pub(super) fn unpacked(self) -> Result<Matrix, FileError> {
        if let Stored::Packed(packed) = &self.values {
            let bytes = (packed.count() * packed.samples() * size_of::<f64>()) as u64;
            check_room("a matrix of these genotypes", bytes).map_err(FileError::new)?;
        }
        let Self { names, values, statuses, alleles } = self;
        let alleles = alleles.map(|all| all.into_iter().map(Arc::unwrap_or_clone).collect());
        Ok(Matrix { names, values: values.into_dense(), statuses, alleles })
    }
}

fn digest<'a>(
    values: StoredView,
    variables: Range<usize>,
    names: &[String],
    statuses: &[Status],
    alleles: impl Fn(usize) -> Option<&'a Alleles> + Sync,
    threads: usize,
) -> String {
    Digest::of_variables(variables, values.ncols(), threads, |j, spelt| {
        let (counted, other) = alleles(j).map_or(("", ""), |a| (&a.counted, &a.other));
        let status = match statuses[j] {
            Status::MostlyMissing => "mostly missing",
            Status::Rare => "rare",
            _ => "",
        };
        spelt.add(&[&names[j], status, counted, other], values.row(j).view());
    })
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
pub struct Samples<X = Matrix> {
    pub ids: Vec<String>,
    pub adjust: Option<Adjustment>,
    /// By its setting, how each file was read and what was left out of it.
    pub readings: Map<String, Value>,
    pub x: X,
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
