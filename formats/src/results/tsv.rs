//! The dialect of every table that amcr writes.

use std::fmt::{self, Display};
use std::io::{self, Write};

pub(crate) enum Cell<'a> {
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

pub(crate) fn write_row<'a>(
    out: &mut dyn Write,
    cells: impl IntoIterator<Item = Cell<'a>>,
) -> io::Result<()> {
    for (i, cell) in cells.into_iter().enumerate() {
        write!(out, "{}{cell}", if i == 0 { "" } else { "\t" })?;
    }
    writeln!(out)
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
        }
    }
}
