//! Files and arrays, before they are read.

use std::path::{Path, PathBuf};

use amcr_formats::input::{
    self, Array, Decimal, InputFile, Inspection, Labels, Origin, Positions, SamplesIn,
};
use ndarray::Array2;

use crate::error::Error;
use crate::events::{Event, Observer};

/// A file in any format that amcr reads. What is `None` is detected.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DataFile {
    /// For a PLINK file set, any of its files.
    pub path: PathBuf,
    /// Where a table has its samples.
    pub samples_in: Option<SamplesIn>,
    /// Where a table has names.
    pub labels: Option<Labels>,
    /// A table's decimal mark.
    pub decimal: Option<Decimal>,
    /// The sheet of a workbook that has several.
    pub sheet: Option<String>,
    /// The layer of an `.h5ad` file to read in place of its X.
    pub layer: Option<String>,
}

impl DataFile {
    /// With everything left to be detected.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            samples_in: None,
            labels: None,
            decimal: None,
            sheet: None,
            layer: None,
        }
    }

    fn borrowed(&self) -> InputFile<'_> {
        let &Self { ref path, samples_in, labels, decimal, ref sheet, ref layer } = self;
        let source = input::Source { path, samples_in, labels, decimal, sheet: sheet.as_deref() };
        InputFile { source, layer: layer.as_deref() }
    }
}

/// Reads one file on its own, and says how it was understood.
pub fn inspect(file: &DataFile) -> Result<Inspection, Error> {
    inspect_joined(std::slice::from_ref(file))
}

/// As [`inspect`], for several files that make one X.
pub fn inspect_joined(files: &[DataFile]) -> Result<Inspection, Error> {
    Ok(input::inspect_origin(origin(files))?)
}

fn origin(files: &[DataFile]) -> Origin<'_> {
    Origin::Files(files.iter().map(DataFile::borrowed).collect())
}

/// Where one matrix comes from. It is made from a path, a [`DataFile`], an [`Array`], or an
/// `Array2<f64>` with one sample a row.
///
/// X can also be a `Vec` of [`DataFile`]s, such as one a chromosome. They may differ in format and
/// in the order of their samples, and are read as their concatenation.
#[derive(Clone, Debug)]
pub struct Source {
    files: Vec<DataFile>,
    array: Option<Array>,
}

impl Source {
    pub(crate) fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.files.iter().map(|file| file.path.clone())
    }

    /// An array is given away, so that its memory can become the matrix that is fitted.
    pub(crate) fn take(&mut self) -> Origin<'_> {
        self.array.take().map_or_else(|| origin(&self.files), Origin::Array)
    }
}

impl From<DataFile> for Source {
    fn from(file: DataFile) -> Self {
        vec![file].into()
    }
}

impl From<Vec<DataFile>> for Source {
    fn from(files: Vec<DataFile>) -> Self {
        Self { files, array: None }
    }
}

impl From<&Path> for Source {
    fn from(path: &Path) -> Self {
        DataFile::new(path).into()
    }
}

impl From<PathBuf> for Source {
    fn from(path: PathBuf) -> Self {
        DataFile::new(path).into()
    }
}

impl From<&str> for Source {
    fn from(path: &str) -> Self {
        DataFile::new(path).into()
    }
}

impl From<Array> for Source {
    fn from(array: Array) -> Self {
        Self { files: Vec::new(), array: Some(array) }
    }
}

impl From<Array2<f64>> for Source {
    fn from(values: Array2<f64>) -> Self {
        Array::new(values).into()
    }
}

/// The inputs of a fit. Files and arrays can be mixed.
#[derive(Clone, Debug)]
pub struct Sources {
    pub(super) x: Source,
    pub(super) y: Source,
    pub(super) adjust: Option<Source>,
    pub(super) related: Option<Source>,
    pub(super) x_positions: Option<Positions>,
    pub(super) y_positions: Option<Positions>,
    pub(super) threads: Option<usize>,
    pub(crate) local_workers: usize,
    pub(super) observer: Observer,
}

impl Sources {
    /// The covariates, such as genotypes, and the responses, such as gene expression.
    pub fn new(x: impl Into<Source>, y: impl Into<Source>) -> Self {
        Self {
            x: x.into(),
            y: y.into(),
            adjust: None,
            related: None,
            x_positions: None,
            y_positions: None,
            threads: None,
            local_workers: 0,
            observer: Observer::default(),
        }
    }

    /// With covariates to regress out of X and Y, such as sex, batch and principal components.
    pub fn adjusted_for(self, adjust: impl Into<Source>) -> Self {
        Self { adjust: Some(adjust.into()), ..self }
    }

    /// With who is related to whom: each sample's donor or family, or a square kinship matrix. An
    /// array has one variable for the first, and one for each sample for the second.
    pub fn related_by(self, related: impl Into<Source>) -> Self {
        Self { related: Some(related.into()), ..self }
    }

    /// To be read, and for each fit prepared and written, on this many threads and not on all cores.
    pub fn on_threads(self, count: usize) -> Self {
        Self { threads: Some(count), ..self }
    }

    /// With a listener that hears how far the reading is, as [`Event::Reading`].
    pub fn observed_by(self, listener: impl FnMut(Event) + Send + 'static) -> Self {
        Self { observer: Observer::new(listener), ..self }
    }

    /// With where the variants lie. This overrides what X itself says of them.
    pub fn with_x_positions(self, positions: impl Into<Positions>) -> Self {
        Self { x_positions: Some(positions.into()), ..self }
    }

    /// With where the genes lie. This overrides what Y itself says of them.
    pub fn with_y_positions(self, positions: impl Into<Positions>) -> Self {
        Self { y_positions: Some(positions.into()), ..self }
    }
}
