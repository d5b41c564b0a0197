//! TSV and CSV: a header of names, then one sample a row with its ID first.

use std::collections::HashMap;
use std::io::{BufRead, Cursor, Read};
use std::path::Path;

use csv::{ByteRecord, ReaderBuilder};
use ndarray::Array2;

use super::Table;
use super::source::unreadable;
use crate::FileError;
use crate::text::{counted, excerpt};

/// Squares of sums of larger values would overflow.
const LARGEST: f64 = 1e100;

pub(super) fn read(path: &Path, mut text: impl BufRead) -> Result<Table, FileError> {
    let mut start = Vec::new();
    while start.trim_ascii().is_empty() {
        if text.read_until(b'\n', &mut start).map_err(|cause| unreadable(path, &cause))? == 0 {
            return Err(FileError::in_file(path, "the file is empty"));
        }
    }
    let separator = if start.contains(&b'\t') { b'\t' } else { b',' };
    let mut reader = ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(Cursor::new(start).chain(text));
    let mut record = ByteRecord::new();
    let mut next_row = |record: &mut ByteRecord| loop {
        match reader.read_byte_record(record).map_err(csv::Error::into_kind) {
            Ok(true) if record.iter().all(|cell| cell.trim_ascii().is_empty()) => {}
            Ok(more) => return Ok(more.then(|| record.position().map_or(0, csv::Position::line))),
            Err(csv::ErrorKind::Io(cause)) => return Err(unreadable(path, &cause)),
            Err(other) => return Err(FileError::in_file(path, format!("{other:?}"))),
        }
    };

    next_row(&mut record)?;
    let mut variables: Vec<String> = record.iter().map(name).collect();
    let (mut samples, mut values, mut first_lines) = (Vec::new(), Vec::new(), HashMap::new());
    while let Some(line) = next_row(&mut record)? {
        // R's write.table gives the column of IDs no heading.
        if samples.is_empty() && record.len() != variables.len() + 1 {
            variables.remove(0);
        }
        if variables.is_empty() {
            return Err(FileError::in_file(path, "there is only one column")
                .with_help("separate the columns with tabs or commas"));
        }
        if record.len() != variables.len() + 1 {
            let cause = format!(
                "{}, where the header calls for {}",
                counted(record.len(), "cell"),
                variables.len() + 1
            );
            return Err(FileError::at_line(path, line, cause));
        }
        let id = name(&record[0]);
        if let Some(first) = first_lines.insert(id.clone(), line) {
            let cause = format!("sample '{}' is also on line {first}", excerpt(&id));
            return Err(FileError::at_line(path, line, cause)
                .with_help("the first column must hold a different ID for each sample"));
        }
        samples.push(id);
        for (column, cell) in record.iter().enumerate().skip(1) {
            match fast_float2::parse::<f64, _>(cell.trim_ascii()) {
                Ok(value) if value.abs() <= LARGEST => values.push(value),
                _ => {
                    let cause = format!(
                        "'{}' under '{}' is not a finite number",
                        excerpt(&name(cell)),
                        excerpt(&variables[column - 1])
                    );
                    return Err(FileError::at_cell(path, line, column + 1, cause));
                }
            }
        }
    }
    if samples.is_empty() {
        return Err(FileError::in_file(path, "there is a header but no sample"));
    }
    let values = Array2::from_shape_vec((samples.len(), variables.len()), values)
        .expect("every row was checked");
    Ok(Table { path: path.to_owned(), samples, variables, values })
}

/// What is not UTF-8 was most likely saved on Windows.
fn name(cell: &[u8]) -> String {
    let cell = cell.trim_ascii();
    str::from_utf8(cell).map_or_else(
        |_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(cell).0.into_owned(),
        str::to_owned,
    )
}
