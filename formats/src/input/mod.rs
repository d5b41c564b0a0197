//! From the user's files to X and Y with the same samples.

mod delimited;
mod matching;
mod names;
mod source;

use std::path::{Path, PathBuf};

use ndarray::Array2;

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
    /// One variable a row, one sample a column.
    pub values: Array2<f64>,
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
    pub x: Matrix,
    pub y: Matrix,
    pub warnings: Vec<String>,
}

pub fn read_samples(x: &Path, y: &Path) -> Result<Samples, FileError> {
    let read = |path| delimited::read(path, source::open(path)?);
    matching::by_id(read(x)?, read(y)?)
}
