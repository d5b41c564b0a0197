//! Finds a plain table's header among its titles, comments and data.

use std::collections::HashSet;

use amcr_common::wording::counted;

use super::head::{CELLS_SEEN, Head, Row, is_comment};
use super::numbers::{Sort, is_spoiled_number};
use super::separator::usual;
use crate::FileError;
use crate::input::vocabulary::{heads_labels, stem};

/// The header is looked for in so many rows.
const MOST_TITLES: usize = 50;
const MOST_TITLES_WITH_VALUES: usize = 5;

/// Where the table starts.
pub(super) struct Top {
    /// The header, or else the first row of data.
    pub(super) row: usize,
    pub(super) is_header: bool,
}

/// The usual shape of the table's rows.
struct Shape<'a> {
    head: &'a Head<'a>,
    len: usize,
    filled: usize,
}

/// `has_header` is what the user has said.
pub(super) fn find(head: &Head, has_header: Option<bool>) -> Result<Top, FileError> {
    let shape = Shape::of(head);
    let rows = &head.rows;
    let is_title = |&row: &usize| is_comment(&rows[row].text) || shape.is_title(&rows[row]);
    let candidates = (head.start..rows.len()).take(MOST_TITLES);
    let first = candidates.clone().find(|row| !is_title(row)).unwrap_or(head.start);

    if has_header != Some(false) {
        let (mut best, mut rows_with_values) = (None, 0);
        for at in candidates.filter(|row| !is_title(row)) {
            let row = &rows[at];
            let has_corner = row.is_name(0) && heads_labels(row.cell(0));
            let may_be_header = if row.has_values() {
                let is_first = rows_with_values == 0 && (best.is_none() || has_corner);
                is_first && row.filled + 1 >= shape.filled
            } else {
                // In a table of text alone, any row might pass for names.
                at == first || has_corner || rows[at + 1..].iter().any(Row::has_values)
            };
            if may_be_header && shape.is_header(at) {
                let quality = shape.quality(row);
                if best.is_none_or(|(_, best)| quality > best) {
                    best = Some((at, quality));
                }
            }
            // Titles may hold a year or a count, but do not fill a row.
            if row.has_values() {
                rows_with_values += usize::from(row.filled + 1 >= shape.filled);
                if row.filled >= shape.filled || rows_with_values > MOST_TITLES_WITH_VALUES {
                    break;
                }
            }
        }
        if let Some((row, _)) = best {
            return Ok(Top { row, is_header: true });
        }
    }
    if first == head.start
        && let Some(top) = shape.among_comments(has_header)
    {
        return Ok(top);
    }
    // With no header below it, a line of several names was meant as one.
    let is_wide = |&row: &usize| rows[row].filled > 1 && !is_comment(&rows[row].text);
    if let Some(row) = (head.start..first).rfind(is_wide).filter(|_| has_header.is_none()) {
        let (cells, usual) = (counted(rows[row].filled, "name"), counted(shape.len, "cell"));
        return Err(head.error(row, format!("{cells} stand above rows of {usual}")).with_help(
            "give each column one name; quote names that hold the separator, or use tabs",
        ));
    }
    Ok(Top { row: first, is_header: has_header == Some(true) })
}

impl<'a> Shape<'a> {
    fn of(head: &'a Head) -> Self {
        let rows = head.rows[head.start..].iter().filter(|row| !is_comment(&row.text));
        let (len, _) = usual(rows.clone().map(|row| row.len));
        let alike = rows.filter(|row| row.len == len || head.is_sheet);
        Self { head, len, filled: alike.map(|row| row.filled).max().unwrap_or(0) }
    }

    fn is_title(&self, row: &Row) -> bool {
        let has_names = row.seen().any(|column| row.is_name(column));
        let is_sparse = row.filled + 1 < self.filled && 2 * row.filled <= self.filled + 1;
        let fits = self.head.is_sheet
            || row.len.abs_diff(self.len) <= 1
            || row.used <= self.len && row.filled + 1 >= self.filled;
        has_names && (!fits || is_sparse && !row.has_values())
    }

    /// Of two lines of names, the header has fewer repeats, or has a heading for the IDs.
    fn quality(&self, row: &Row) -> (usize, u8) {
        let names: HashSet<_> = row.seen().map(|column| row.cell(column)).collect();
        // As in R's header, which lacks the corner.
        let is_short = row.filled + 1 == self.filled && !names.contains("");
        let corner = if heads_labels(row.cell(0)) { 2 } else { u8::from(is_short) };
        ((names.len() + usize::from(is_short)).min(CELLS_SEEN), corner)
    }

    fn below(&self, row: usize) -> Vec<&Row> {
        self.head.rows[row + 1..].iter().filter(|row| !is_comment(&row.text)).collect()
    }

    fn is_header(&self, at: usize) -> bool {
        let (row, below) = (&self.head.rows[at], self.below(at));
        let starts = below.iter().filter_map(|row| row.seen().find(|&i| !row.cell(i).is_empty()));
        let corner = starts.min().unwrap_or(0);
        let columns = || row.seen().filter(|&column| !row.cell(column).is_empty());
        if row.is_name(corner) && heads_labels(row.cell(corner)) {
            return true;
        }
        // s1 above s2 and s3 is one of them, unless it starts R's header of a square table.
        let is_of_series = |other: &Row| {
            let id = other.cell(corner);
            other.is_name(corner) && id != stem(id) && stem(id) == stem(row.cell(corner))
        };
        let is_as_long = below.iter().all(|other| other.used <= row.used);
        if is_as_long && !below.is_empty() && below.iter().copied().chain([row]).all(is_of_series) {
            return false;
        }
        let is_name = |&column: &usize| row.is_name(column) && !is_spoiled_number(row.cell(column));
        let recurs = |column| below.iter().any(|other| other.cell(column) == row.cell(column));
        if columns().all(|column| row.is_name(column) && !recurs(column))
            && columns().any(|column| is_name(&column))
        {
            return true;
        }
        let is_short = below.iter().map(|row| row.used).max() == Some(row.used + 1)
            && (row.len + 1 == self.len || self.head.is_sheet && corner == 0 && row.is_name(0));
        let above_numbers = || {
            let is_numeric = |column| mostly(&below, column + usize::from(is_short), Row::is_value);
            columns().filter(move |&column| is_numeric(column) && row.sort(column) != Sort::Missing)
        };
        let names = above_numbers().filter(is_name).count();
        if names > 0 && 2 * names >= above_numbers().count() {
            return true;
        }

        let cells: Vec<_> = above_numbers().map(|column| row.cell(column)).collect();
        is_header_of_numbers(row, &cells, &below, corner, is_short)
    }

    /// NumPy, PLINK and others write the header as a comment, and an ID may start with `#`.
    fn among_comments(&self, has_header: Option<bool>) -> Option<Top> {
        let comments = &self.head.rows[..self.head.start];
        let fits = |row: &&Row| {
            row.len - usize::from(row.cell(0) == "#" && row.len > self.len) == self.len
                && row.filled + 1 >= self.filled
                && !row.text.starts_with(b"```")
        };
        let mut top = None;
        for (at, row) in comments.iter().enumerate().rev().take_while(|(_, row)| fits(row)) {
            let is_data = row.cell(0) != "#" && !self.is_header(at);
            if is_data && self.len > 1 {
                top = Some(Top { row: at, is_header: has_header == Some(true) });
                continue;
            }
            let is_header = has_header != Some(false) && (self.len > 1 || row.len > 1);
            return is_header.then_some(Top { row: at, is_header }).or(top);
        }
        top
    }
}

/// Of the column's cells that are not missing.
fn mostly(rows: &[&Row], column: usize, test: fn(&Row, usize) -> bool) -> bool {
    let cells = rows.iter().filter(|row| row.sort(column) != Sort::Missing);
    2 * cells.clone().filter(|row| test(row, column)).count() > cells.count()
}

/// Numbers are names, such as sample numbers, only if they are unlike the values below them.
/// `cells` are those that stand above values.
fn is_header_of_numbers(
    row: &Row,
    cells: &[&str],
    below: &[&Row],
    corner: usize,
    is_short: bool,
) -> bool {
    if cells.is_empty() || cells.iter().collect::<HashSet<_>>().len() < cells.len() {
        return false;
    }
    let ids: HashSet<_> = below.iter().map(|row| row.cell(corner)).collect();
    let has_ids = mostly(below, corner, Row::is_name)
        || 10 * ids.len() >= 9 * below.len()
            && mostly(below, corner, |row, i| row.sort(i) == Sort::Whole);
    if has_ids && (row.cell(corner).is_empty() || is_short && !row.is_name(0)) {
        return true;
    }
    let stems: HashSet<_> = ids.iter().map(|id| stem(id)).collect();
    if row.is_name(corner) && stems.contains(stem(row.cell(corner))) {
        return false;
    }
    let Ok(numbers) = cells.iter().map(|cell| cell.parse()).collect::<Result<Vec<u64>, _>>() else {
        return false;
    };
    let values = || below.iter().flat_map(|row| numbers_from(row, corner + usize::from(has_ids)));
    let is_serial = numbers[0] <= 1 && numbers.iter().zip(numbers[0]..).all(|(a, b)| *a == b);
    let has_fractions =
        2 * values().filter(|(_, sort)| *sort != Sort::Whole).count() > values().count();
    let are_codes = values().map(|(cell, _)| cell).collect::<HashSet<_>>().len() <= 3;
    is_serial && numbers.len() >= 4
        || has_fractions && (is_serial || numbers.len() >= 3 || row.is_name(corner))
        || numbers.len() >= 8 && numbers.is_sorted()
        || are_codes && numbers.len() >= 8
        || row.is_name(corner) && stems.len() == 1 && below.len() >= 5
}

/// The numbers of a row, from a column on.
fn numbers_from(row: &Row, from: usize) -> impl Iterator<Item = (&str, Sort)> {
    let cells = row.seen().skip(from).map(|column| (row.cell(column), row.sort(column)));
    cells.filter(|(_, sort)| sort.is_number())
}
