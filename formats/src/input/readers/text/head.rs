//! The first lines of a table, held back until its layout is known.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::path::Path;

use amcr_common::wording::excerpt;
use compact_str::CompactString;

use super::cells::{Cells, count_if_plain, ends_in_quotes};
use super::numbers::{Sort, truth_value};
use super::separator;
use crate::FileError;
use crate::input::bytes::Lines;
use crate::input::limits::{Memory, check_count};
use crate::input::readers::decode;

/// The cells of a row that the layout is judged by.
pub(super) const CELLS_SEEN: usize = 128;
/// The head ends once it has so many rows and bytes.
const ENOUGH: [(usize, usize); 3] = [(200, 0), (16, 1 << 20), (4, 64 << 20)];
/// Of the comments at the top, the last so many are kept in case they are rows after all.
const COMMENTS_KEPT: usize = 10_000;
const MOST_LINES_IN_A_CELL: usize = 20;

pub(super) struct Head<'a> {
    pub(super) path: &'a Path,
    pub(super) separator: u8,
    /// A workbook does not store the empty cells at the end of a row.
    pub(super) is_sheet: bool,
    /// Comments included.
    pub(super) rows: Vec<Row>,
    /// The first row that is no comment.
    pub(super) start: usize,
}

pub(super) struct Row {
    pub(super) line: u64,
    pub(super) text: Vec<u8>,
    /// The first few, with their sorts.
    cells: Vec<(CompactString, Sort)>,
    pub(super) len: usize,
    /// Up to the last cell that is not empty.
    pub(super) used: usize,
    /// Cells that are not empty.
    pub(super) filled: usize,
}

impl Row {
    fn new(line: u64, text: Vec<u8>, separator: u8, na_values: &[String]) -> Self {
        let with_sort = |cell: Cow<[u8]>| {
            let cell = match str::from_utf8(&cell) {
                Ok(plain) if plain.bytes().all(|byte| byte.is_ascii_graphic()) => plain.into(),
                _ => CompactString::from(decode(&cell)),
            };
            let is_code = || na_values.iter().any(|code| cell.eq_ignore_ascii_case(code.trim()));
            let sort = Some(Sort::of(&cell)).filter(|&sort| sort != Sort::Word || !is_code());
            (cell, sort.unwrap_or(Sort::Missing))
        };
        let all = || Cells::new(&text, separator);
        let cells = all().take(CELLS_SEEN).map(with_sort).collect();
        let (len, used, filled) = match count_if_plain(&text, separator) {
            Some(count) => (count, count, count),
            None => all().fold((0, 0, 0), |(len, used, filled), cell| match cell.is_empty() {
                true => (len + 1, used, filled),
                false => (len + 1, len + 1, filled + 1),
            }),
        };
        Self { line, text, cells, len, used, filled }
    }

    /// The columns that [`Self::cell`] knows.
    pub(super) fn seen(&self) -> std::ops::Range<usize> {
        0..self.used.min(CELLS_SEEN)
    }

    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |(cell, _)| cell)
    }

    pub(super) fn sort(&self, column: usize) -> Sort {
        self.cells.get(column).map_or(Sort::Missing, |&(_, sort)| sort)
    }

    pub(super) fn has_values(&self) -> bool {
        self.seen().any(|column| self.is_value(column))
    }

    /// Whether the cell could be a name, and is no value.
    pub(super) fn is_name(&self, column: usize) -> bool {
        self.sort(column) == Sort::Word && truth_value(self.cell(column)).is_none()
    }

    pub(super) fn is_value(&self, column: usize) -> bool {
        self.sort(column) != Sort::Missing && !self.is_name(column)
    }
}

/// `!` is GEO's, and the fence is Markdown's.
pub(super) fn is_comment(line: &[u8]) -> bool {
    match line {
        // A missing value, and a sample's number.
        [b'#', b'N', b'/', b'A', ..] | [b'#', b'0'..=b'9', ..] => false,
        [b'#' | b'!', ..] | [b'`', b'`', b'`', ..] => true,
        _ => false,
    }
}

/// Whether the line is the rest of one of GEO's notes, whose quotes may hold line breaks.
fn continues_note(line: &[u8], is_open: &mut bool) -> bool {
    if !line.starts_with(b"!") {
        return *is_open;
    }
    let keys = [&b"!Series_"[..], b"!Sample_", b"!Platform_"];
    let has_open_quote = memchr::memchr_iter(b'"', line).count() % 2 == 1;
    *is_open = has_open_quote && keys.iter().any(|key| line.starts_with(key));
    false
}

/// Takes in the further lines of a cell that has line breaks.
pub(super) fn complete_row(lines: &mut Lines) -> Result<(), FileError> {
    let mut taken = 0;
    while !is_comment(lines.line()) && ends_in_quotes(lines.line()) {
        taken += 1;
        if taken > MOST_LINES_IN_A_CELL || !lines.extend()? {
            return Err(lines
                .error("a quote opens a cell, and none closes it")
                .with_help("remove the quote, or check that the file is complete"));
        }
    }
    Ok(())
}

impl<'a> Head<'a> {
    /// Leaves `lines` at the head's last line.
    pub(super) fn read(
        lines: &mut Lines<'a>,
        memory: &mut Memory,
        is_sheet: bool,
        na_values: &[String],
    ) -> Result<Self, FileError> {
        let path = lines.path;
        let mut separator = is_sheet.then_some(b'\t');
        let (mut kept, mut start, mut bytes) = (VecDeque::new(), 0, 0);
        let mut is_in_note = false;
        loop {
            if continues_note(lines.line(), &mut is_in_note) {
                lines.pass_over()?;
            } else if lines.line().starts_with(b"!series_matrix_table_begin") {
                // Whatever broke the notes above, they are no part of the table.
                (kept, start, bytes) = (VecDeque::new(), 0, 0);
            } else if let Some(declared) =
                separator::declared(lines.line()).filter(|_| kept.is_empty())
            {
                separator.get_or_insert(declared);
                lines.pass_over()?;
            } else {
                complete_row(lines)?;
                if start == kept.len() && is_comment(lines.line()) {
                    lines.pass_over()?;
                    start += 1;
                } else {
                    bytes += lines.line().len();
                }
                if start > COMMENTS_KEPT {
                    kept.pop_front();
                    start -= 1;
                }
                memory.claim(2 * lines.line().len() as u64)?;
                kept.push_back((lines.number(), lines.line().to_vec()));
            }
            let is_enough = |&(rows, size): &(_, _)| kept.len() - start >= rows && bytes >= size;
            if ENOUGH.iter().any(is_enough) || !lines.advance()? {
                break;
            }
        }
        if start == kept.len() {
            return Err(FileError::in_file(path, "there are comments, but no table"));
        }

        let separator = separator.unwrap_or_else(|| {
            let texts = kept.iter().map(|(_, text)| &text[..]).filter(|text| !is_comment(text));
            separator::detect(&texts.collect::<Vec<_>>())
        });
        let rows: Vec<_> = (kept.into_iter())
            .map(|(line, text)| Row::new(line, text, separator, na_values))
            .filter(|row| row.filled > 0)
            .collect();
        if rows.len() == start {
            return Err(FileError::in_file(path, "every cell is empty"));
        }
        let widest = rows.iter().map(|row| row.len).max().unwrap_or(0);
        check_count(path, widest, "column")?;
        memory.claim_names(widest, 0)?;
        Ok(Self { path, separator, is_sheet, rows, start })
    }

    /// Up to the last that is not empty.
    pub(super) fn all_cells(&self, row: usize) -> Vec<String> {
        let row = &self.rows[row];
        Cells::new(&row.text, self.separator).take(row.used).map(|cell| decode(&cell)).collect()
    }

    /// The row of a header that may be written as the last comment.
    pub(super) fn find_header(&self, is_header: impl Fn(&Row) -> bool) -> Option<usize> {
        (self.start.saturating_sub(1)..=self.start).rev().find(|&row| is_header(&self.rows[row]))
    }

    /// The warning for any title above the table's first row.
    pub(super) fn passed_over(&self, first: usize) -> Option<String> {
        let title = self.rows[..first].iter().find(|row| !is_comment(&row.text))?;
        let cells = title.seen().map(|column| title.cell(column)).filter(|cell| !cell.is_empty());
        Some(format!(
            "the table starts on line {}; what stands above it ('{}') was passed over",
            self.rows[first].line,
            excerpt(&cells.collect::<Vec<_>>().join(" "))
        ))
    }

    pub(super) fn error(&self, row: usize, cause: impl std::fmt::Display) -> FileError {
        FileError::at_line(self.path, self.rows[row].line, cause)
    }
}
