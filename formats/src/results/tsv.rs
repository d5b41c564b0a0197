//! The dialect of every table that amcr writes.

use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use amcr_common::wording::{Exact, excerpt};
use csv::{Reader, ReaderBuilder, StringRecord};

use crate::FileError;

pub enum Cell<'a> {
    Text(&'a str),
    Number(f64),
    Count(usize),
    Integer(i64),
    Missing,
}

impl From<Option<f64>> for Cell<'_> {
    fn from(value: Option<f64>) -> Self {
        value.map_or(Self::Missing, Self::Number)
    }
}

impl Cell<'_> {
    fn write_into(&self, out: &mut impl fmt::Write) -> fmt::Result {
        match *self {
            Self::Text(text) => {
                let guard = if needs_guard(text) { "'" } else { "" };
                if text.bytes().any(|byte| matches!(byte, b'\t' | b'\n' | b'\r' | b'"')) {
                    write!(out, "\"{guard}{}\"", text.replace('"', "\"\""))
                } else {
                    out.write_str(guard).and_then(|()| out.write_str(text))
                }
            }
            Self::Number(value) => Exact(value).write_into(out),
            Self::Count(count) => write!(out, "{count}"),
            Self::Integer(value) => write!(out, "{value}"),
            Self::Missing => out.write_str("NA"),
        }
    }
}

impl Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write_into(f)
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
    let mut row = String::with_capacity(256);
    for (i, cell) in cells.into_iter().enumerate() {
        row.extend((i > 0).then_some('\t'));
        cell.write_into(&mut row).map_err(io::Error::other)?;
    }
    row.push('\n');
    out.write_all(row.as_bytes())
}

/// Hands `visit` the named columns of each row of one of our tables, with names as the user gave
/// them. Returns the number of rows.
pub fn read_rows<const N: usize>(
    path: &Path,
    columns: [&str; N],
    visit: impl FnMut([&str; N]) -> Result<(), String>,
) -> Result<usize, FileError> {
    Rows::of_file(path)?.visit_columns(columns, visit)
}

/// One of our tables, open for reading.
pub(super) struct Rows {
    path: PathBuf,
    pub(super) header: Vec<String>,
    reader: Reader<Box<dyn Read>>,
}

impl Rows {
    pub(super) fn of_file(path: &Path) -> Result<Self, FileError> {
        let file = File::open(path).map_err(|cause| FileError::in_file(path, cause))?;
        Self::new(path, Box::new(file))
    }

    /// `path` is only for messages.
    pub(super) fn new(path: &Path, text: Box<dyn Read>) -> Result<Self, FileError> {
        let mut reader = ReaderBuilder::new().delimiter(b'\t').from_reader(text);
        let header = reader.headers().map_err(|cause| FileError::in_file(path, cause))?;
        let header = header.iter().map(|name| unguarded(name).to_owned()).collect();
        Ok(Self { path: path.to_owned(), header, reader })
    }

    /// As [`read_rows`].
    pub(super) fn visit_columns<const N: usize>(
        self,
        columns: [&str; N],
        mut visit: impl FnMut([&str; N]) -> Result<(), String>,
    ) -> Result<usize, FileError> {
        let mut places = [0; N];
        for (place, column) in places.iter_mut().zip(columns) {
            *place = self.header.iter().position(|name| name == column).ok_or_else(|| {
                FileError::in_file(&self.path, format!("there is no column '{column}'"))
            })?;
        }
        self.visit(|record| visit(places.map(|place| unguarded(&record[place]))))
    }

    /// Every record has the length of the header. Returns their number.
    pub(super) fn visit(
        mut self,
        mut visit: impl FnMut(&StringRecord) -> Result<(), String>,
    ) -> Result<usize, FileError> {
        let unreadable = |cause: csv::Error| FileError::in_file(&self.path, cause);
        let (mut record, mut rows) = (StringRecord::new(), 0);
        while self.reader.read_record(&mut record).map_err(unreadable)? {
            let line = record.position().map_or(0, csv::Position::line);
            visit(&record).map_err(|cause| FileError::at_line(&self.path, line, cause))?;
            rows += 1;
        }
        Ok(rows)
    }
}

/// A name as the user gave it.
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').unwrap_or(cell)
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
