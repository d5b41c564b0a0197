//! AnnData's `.h5ad`: one matrix, dense or sparse, with samples in `obs` and variables in `var`.

mod hdf5;

use std::path::Path;

use amcr_common::wording::{counted, excerpt, listed};
use hdf5_pure::AttrValue;

use super::guarded::guarded;
use crate::FileError;
use crate::input::SamplesIn;
use crate::input::array::refuse_huge_values;
use crate::input::bytes::Opened;
use crate::input::grid::{Axis, Format, Grid};
use hdf5::Hdf5;

const FORMAT: Format = Format { key: "h5ad", name: "AnnData" };

pub(super) fn read(path: &Path, layer: Option<&str>, opened: Opened) -> Result<Grid, FileError> {
    guarded(path, "its structure", || read_matrix(&mut Hdf5::open(path, opened)?, layer))
}

fn read_matrix(file: &mut Hdf5, layer: Option<&str>) -> Result<Grid, FileError> {
    let (matrix, variables) = choose(file, layer)?;
    let (samples, variables) = (read_index(file, "obs")?, read_index(file, variables)?);
    let shape = [samples.len(), variables.len()];
    if shape.contains(&0) {
        return Err(FileError::in_file(file.path, "it holds no values"));
    }
    let is_sparse = file.is_group(&matrix);
    let claimed = match is_sparse {
        true => file.attribute(&matrix, "shape", AttrValue::to_u64s)?,
        false => file.shape(&matrix)?,
    };
    if claimed != shape.map(|length| length as u64) {
        let (samples, variables) = (counted(shape[0], "sample"), counted(shape[1], "variable"));
        return Err(file.fault(&matrix, format!("its shape is not {samples} by {variables}")));
    }
    let mut values =
        if is_sparse { read_sparse(file, &matrix, shape)? } else { file.numbers(&matrix)? };
    // The bits of the file's own NaNs could pass for a word.
    values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = f64::NAN);

    let axes = (Axis::labelled(samples, Vec::new()), Axis::labelled(variables, Vec::new()));
    let mut grid = Grid::new(file.path, FORMAT, axes, values);
    grid.samples_in = Some(SamplesIn::Rows);
    grid.details.push(layer.map_or("X".to_owned(), |name| format!("layer '{}'", excerpt(name))));
    grid.details.extend(is_sparse.then(|| "sparse".to_owned()));
    refuse_huge_values(&grid)?;
    Ok(grid)
}

/// The names of the matrix, and of the data frame of its variables.
fn choose(file: &Hdf5, layer: Option<&str>) -> Result<(String, &'static str), FileError> {
    let members = file.members("/")?;
    let has = |name: &str| members.iter().any(|member| member == name);
    if !has("obs") || !has("var") || !file.is_group("obs") {
        let cause = "this is an HDF5 file, but no .h5ad of anndata 0.7 or later";
        return Err(FileError::in_file(file.path, cause)
            .with_help("save it with anndata's write_h5ad, or export the matrix as a table"));
    }
    let mut layers = if has("layers") { file.members("layers")? } else { Vec::new() };
    // anndata writes an empty dataset for what is None.
    let has_x = has("X") && (file.is_group("X") || !file.shape("X")?.is_empty());
    let has_raw = has("raw") && file.is_group("raw");
    let cause = match layer {
        Some(name) if layers.iter().any(|layer| layer == name) => {
            return Ok((format!("layers/{name}"), "var"));
        }
        Some("raw") if has_raw => return Ok(("raw/X".to_owned(), "raw/var")),
        None | Some("X") if has_x => return Ok(("X".to_owned(), "var")),
        None => "it has no X".to_owned(),
        Some(name) => format!("there is no layer '{}'", excerpt(name)),
    };
    layers.extend(has_x.then(|| "X".to_owned()).into_iter().chain(has_raw.then(|| "raw".into())));
    let help = match layers.is_empty() {
        true => "it has no layers either".to_owned(),
        false => format!(
            "it has {}; choose with `layer: NAME`, or per file as `layer: x=NAME,y=NAME`",
            listed(&layers)
        ),
    };
    Err(FileError::in_file(file.path, cause).with_help(help))
}

/// The row names of a data frame. One that is missing is empty.
fn read_index(file: &mut Hdf5, frame: &str) -> Result<Vec<String>, FileError> {
    let index =
        file.attribute(frame, "_index", |name| Some(format!("{frame}/{}", name.as_str()?)))?;
    if !file.is_group(&index) {
        return file.texts(&index);
    }
    let part = |name: &str| format!("{index}/{name}");
    if file.members(&index)?.iter().any(|member| member == "codes") {
        let (categories, codes) =
            (read_texts(file, &part("categories"))?, file.numbers(&part("codes"))?);
        let category = |&code: &f64| categories.get(code as usize).filter(|_| code >= 0.0);
        file.memory
            .claim_names(codes.len(), codes.iter().filter_map(category).map(String::len).sum())?;
        return Ok(codes.iter().map(|code| category(code).cloned().unwrap_or_default()).collect());
    }
    read_texts(file, &index)
}

/// A dataset, or a group of values with a mask of those that are missing.
fn read_texts(file: &mut Hdf5, name: &str) -> Result<Vec<String>, FileError> {
    if !file.is_group(name) {
        return file.texts(name);
    }
    let mut texts = file.texts(&format!("{name}/values"))?;
    let mask = file.numbers(&format!("{name}/mask"))?;
    texts
        .iter_mut()
        .zip(mask)
        .filter(|&(_, masked)| masked != 0.0)
        .for_each(|(text, _)| text.clear());
    Ok(texts)
}

/// As SciPy stores it: by rows or by columns, with entries that may repeat and are then summed.
fn read_sparse(
    file: &mut Hdf5,
    name: &str,
    [rows, columns]: [usize; 2],
) -> Result<Vec<f64>, FileError> {
    let is_by_rows =
        file.attribute(name, "encoding-type", |encoding| match encoding.as_str()? {
            "csr_matrix" => Some(true),
            "csc_matrix" => Some(false),
            _ => None,
        })?;
    let mut part = |part: &str| file.numbers(&format!("{name}/{part}"));
    let (starts, places, entries) = (part("indptr")?, part("indices")?, part("data")?);
    let (lines, length) = if is_by_rows { (rows, columns) } else { (columns, rows) };
    if starts.len() != lines + 1
        || !starts.is_sorted()
        || (starts[0], starts[lines]) != (0.0, entries.len() as f64)
        || places.len() != entries.len()
        || !places.iter().all(|place| (0.0..length as f64).contains(place))
    {
        return Err(file.fault(name, "its indices do not suit its shape and its values"));
    }
    let mut values = Vec::new();
    file.memory.reserve(&mut values, rows.saturating_mul(columns))?;
    values.resize(rows * columns, 0.0);
    for (line, span) in starts.windows(2).enumerate() {
        for entry in span[0] as usize..span[1] as usize {
            let place = places[entry] as usize;
            let (row, column) = if is_by_rows { (line, place) } else { (place, line) };
            values[row * columns + column] += entries[entry];
        }
    }
    Ok(values)
}
