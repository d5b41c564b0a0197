//! The dialect of every table that amcr writes.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::path::Path;

use amcr_common::wording::excerpt;
use csv::{ReaderBuilder, StringRecord};

use crate::FileError;

pub enum Cell<'a> {
    Text(&'a str),
    Number(f64),
    Count(usize),
    Missing,
}

impl From<Option<f64>> for Cell<'_> {
    fn from(value: Option<f64>) -> Self {
        value.map_or(Self::Missing, Self::Number)
    }
}

impl Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Text(text) => {
                let guard = if needs_guard(text) { "'" } else { "" };
                if text.contains(['\t', '\n', '\r', '"']) {
                    write!(f, "\"{guard}{}\"", text.replace('"', "\"\""))
                } else {
                    write!(f, "{guard}{text}")
                }
            }
            // Every digit that it takes to read the same number back.
            Self::Number(value) => write!(f, "{value:?}"),
            Self::Count(count) => write!(f, "{count}"),
            Self::Missing => f.write_str("NA"),
        }
    }
}

/// Whether a spreadsheet would run it as a formula, or it looks guarded already.
fn needs_guard(text: &str) -> bool {
    text.starts_with('\'')
        || (text.starts_with(['=', '+', '-', '@']) && !text.parse().is_ok_and(f64::is_finite))
}

pub fn write_row<'a>(
    out: &mut dyn Write,
    cells: impl IntoIterator<Item = Cell<'a>>,
) -> io::Result<()> {
    for (i, cell) in cells.into_iter().enumerate() {
        write!(out, "{}{cell}", if i == 0 { "" } else { "\t" })?;
    }
    writeln!(out)
}

/// Hands `visit` the named columns of each row of one of our tables, with names as the user gave
/// them. Returns the number of rows.
pub fn read_rows<const N: usize>(
    path: &Path,
    columns: [&str; N],
    mut visit: impl FnMut([&str; N]) -> Result<(), String>,
) -> Result<usize, FileError> {
    let unreadable = |cause: csv::Error| FileError::in_file(path, cause);
    let mut reader = ReaderBuilder::new().delimiter(b'\t').from_path(path).map_err(unreadable)?;
    let header = reader.headers().map_err(unreadable)?;
    let mut places = [0; N];
    for (place, column) in places.iter_mut().zip(columns) {
        *place = (header.iter().position(|name| name == column))
            .ok_or_else(|| FileError::in_file(path, format!("there is no column '{column}'")))?;
    }
    let (mut record, mut rows) = (StringRecord::new(), 0);
    while reader.read_record(&mut record).map_err(unreadable)? {
        let line = record.position().map_or(0, csv::Position::line);
        visit(places.map(|place| record[place].strip_prefix('\'').unwrap_or(&record[place])))
            .map_err(|cause| FileError::at_line(path, line, cause))?;
        rows += 1;
    }
    Ok(rows)
}

/// For the cells that [`read_rows`] gives.
pub fn number(cell: &str) -> Result<f64, String> {
    let value = cell.parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("'{}' is not a number", excerpt(cell)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        for (name, written) in [
            ("HLA-A", "HLA-A"),
            ("=1+1", "'=1+1"),
            ("@SUM(A1)", "'@SUM(A1)"),
            ("-inf", "'-inf"),
            ("-1.5e3", "-1.5e3"),
            ("'tis", "''tis"),
            ("a\tb", "\"a\tb\""),
            ("+\"x\"", "\"'+\"\"x\"\"\""),
        ] {
            assert_eq!(Cell::Text(name).to_string(), written);
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, format!("other\tname\n1\t{written}\n")).unwrap();
            let rows = read_rows(file.path(), ["name"], |[read]| {
                assert_eq!(read, name);
                Ok(())
            });
            assert_eq!(rows.unwrap(), 1);
        }
    }
}
