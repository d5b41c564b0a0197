//! An array as the caller gives it, and its way into a grid.

use std::collections::HashSet;
use std::path::Path;

use amcr_common::wording::{counted, excerpt, listed};
use ndarray::Array2;

use super::cells::Cells;
use crate::FileError;
use crate::input::grid::{Axis, Format, Grid};
use crate::input::limits::LARGEST_VALUE;
use crate::input::request::SamplesIn;

/// One sample a row and one variable a column. NaN is missing.
///
/// Two arrays that both have sample IDs are matched by them, and otherwise by position. Nothing is
/// checked until the array is used.
#[derive(Clone, Debug)]
pub struct Array {
    content: Content,
    ids: Option<Vec<String>>,
    names: Option<Vec<String>>,
}

#[derive(Clone, Debug)]
enum Content {
    Matrix(Array2<f64>),
    Columns(Vec<Values>),
    Cells(Box<Cells>),
}

/// One variable's value in each sample.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// NaN is missing.
    Numbers(Vec<f64>),
    /// Categories such as a batch, which can only be adjusted for.
    Text(Vec<Option<String>>),
}

impl Values {
    fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Text(texts) => texts.len(),
        }
    }
}

impl Array {
    /// The matrix may be in row-major or column-major order; neither is copied.
    pub fn new(values: Array2<f64>) -> Self {
        Self { content: Content::Matrix(values), ids: None, names: None }
    }

    /// From named variables, as a data frame holds them.
    pub fn of_variables(variables: impl IntoIterator<Item = (impl Into<String>, Values)>) -> Self {
        let (names, columns) =
            variables.into_iter().map(|(name, values)| (name.into(), values)).unzip();
        Self { content: Content::Columns(columns), ids: None, names: Some(names) }
    }

    pub(super) fn of_cells(cells: Cells) -> Self {
        Self { content: Content::Cells(cells.into()), ids: None, names: None }
    }

    /// One a row.
    pub fn with_ids(self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { ids: Some(ids.into_iter().map(Into::into).collect()), ..self }
    }

    /// One a column, all different. Without them the variables are called x1, x2, … or y1, y2, ….
    pub fn with_names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { names: Some(names.into_iter().map(Into::into).collect()), ..self }
    }

    pub(in crate::input) fn into_grid(self, role: &str) -> Result<Grid, FileError> {
        let path = Path::new(role);
        let (samples, variables) = self.content.shape(path)?;
        let sample_axis = axis(path, (samples, "row"), (self.ids, "sample ID"))?;
        let variable_axis = axis(path, (variables, "column"), (self.names, "name"))?;
        refuse_repeats(path, variable_axis.labels.as_deref().unwrap_or_default())?;
        let (Cells { values, packed, words, .. }, samples_in) = self.content.into_cells();
        let axes = match samples_in {
            SamplesIn::Rows => (sample_axis, variable_axis),
            SamplesIn::Columns => (variable_axis, sample_axis),
        };
        let mut grid = Grid::new(path, Format::ARRAY, axes, values);
        (grid.packed, grid.words, grid.samples_in) = (packed, words, Some(samples_in));
        Ok(grid)
    }
}

impl Content {
    /// Samples and variables.
    fn shape(&self, path: &Path) -> Result<(usize, usize), FileError> {
        let columns = match self {
            Self::Matrix(values) => return Ok(values.dim()),
            Self::Cells(cells) => return Ok((cells.samples, cells.variables)),
            Self::Columns(columns) => columns,
        };
        let samples = columns.first().map_or(0, Values::len);
        let Some(at) = columns.iter().position(|column| column.len() != samples) else {
            return Ok((samples, columns.len()));
        };
        let (number, values) = (at + 1, counted(columns[at].len(), "value"));
        Err(FileError::in_file(
            path,
            format!("column {number} has {values}, and the first has {samples}"),
        ))
    }

    /// As a grid holds them. The caller's NaNs are rewritten, lest one pass for a word.
    fn into_cells(self) -> (Cells, SamplesIn) {
        let plain = |value: f64| if value.is_nan() { f64::NAN } else { value };
        match self {
            Self::Matrix(values) => {
                let (values, samples_in) = match values.t().is_standard_layout() {
                    true => (values.reversed_axes(), SamplesIn::Columns),
                    false => (values, SamplesIn::Rows),
                };
                let mut cells = row_after_row(values);
                cells.iter_mut().for_each(|value| *value = plain(*value));
                (Cells { values: cells, ..Cells::default() }, samples_in)
            }
            Self::Columns(columns) => {
                let samples = columns.first().map_or(0, Values::len);
                let values = Vec::with_capacity(samples * columns.len());
                let mut cells = Cells { samples, values, ..Cells::default() };
                for column in columns {
                    match column {
                        Values::Numbers(numbers) => cells.push_numbers(numbers.into_iter()),
                        Values::Text(texts) => cells.push_texts(texts.iter().map(Option::as_deref)),
                    }
                }
                (cells, SamplesIn::Columns)
            }
            Self::Cells(cells) => (*cells, SamplesIn::Columns),
        }
    }
}

/// A file's are renamed, but a caller can mend them, and would look results up by them.
fn refuse_repeats(path: &Path, names: &[String]) -> Result<(), FileError> {
    let mut seen = HashSet::with_capacity(names.len());
    let repeated: Vec<_> =
        names.iter().filter(|name| !name.is_empty() && !seen.insert(*name)).collect();
    if repeated.is_empty() {
        return Ok(());
    }
    Err(FileError::in_file(path, format!("it has duplicate column names: {}", listed(repeated)))
        .with_help("give each variable a name of its own"))
}

/// In the matrix's own memory, if it is laid out so.
fn row_after_row(values: Array2<f64>) -> Vec<f64> {
    if !values.is_standard_layout() {
        return values.iter().copied().collect();
    }
    // A matrix that was sliced in place still owns what lies around it.
    let count = values.len();
    let (mut cells, start) = values.into_raw_vec_and_offset();
    cells.drain(..start.unwrap_or(0));
    cells.truncate(count);
    cells
}

fn axis(
    path: &Path,
    (len, line): (usize, &str),
    (labels, label): (Option<Vec<String>>, &str),
) -> Result<Axis, FileError> {
    match labels {
        _ if len == 0 => Err(FileError::in_file(path, format!("it has no {line}s"))),
        Some(labels) if labels.len() != len => {
            let (lines, labels) = (counted(len, line), counted(labels.len(), label));
            Err(FileError::in_file(path, format!("it has {lines} and {labels}"))
                .with_help("give it one sample a row and one variable a column"))
        }
        labels => Ok(Axis { len, labels, places: Vec::new() }),
    }
}

pub(in crate::input) fn refuse_huge_values(grid: &Grid) -> Result<(), FileError> {
    let samples_in = grid.samples_in.unwrap_or(SamplesIn::Rows);
    let huge = grid.beyond_calls().find_map(|(start, values)| {
        let at = values.iter().position(|value| value.abs() > LARGEST_VALUE)?;
        Some((start + at, values[at]))
    });
    let Some((at, value)) = huge else { return Ok(()) };
    let (row, column) = (at / grid.columns.len, at % grid.columns.len);
    let (sample, variable) =
        if samples_in == SamplesIn::Rows { (row, column) } else { (column, row) };
    let place = |direction, index: usize, line: &str| match grid.axis(direction).label(index) {
        Some(label) => format!("{line} {} ('{}')", index + 1, excerpt(label)),
        None => format!("{line} {}", index + 1),
    };
    let (row, column) =
        (place(samples_in, sample, "row"), place(samples_in.other(), variable, "column"));
    let fault = match value {
        value if value.is_infinite() => "is infinite".to_owned(),
        value => format!("holds {value:e}, which is too large"),
    };
    Err(FileError::in_file(&grid.path, format!("{row}, {column} {fault}")).with_help(
        "write NaN for a missing value; if it is the logarithm of zero, add a constant before taking it",
    ))
}
