//! Finds the column of a plain table that names its rows.

use std::collections::HashSet;

use super::head::Row;
use super::numbers::{Sort, is_spoiled_number};
use crate::input::vocabulary::{heads_index, heads_labels, heads_samples, heads_variables, stem};

/// The cells of one column in the first rows.
struct Column<'a> {
    heading: Option<&'a str>,
    cells: Vec<&'a str>,
    names: usize,
    wholes: usize,
    distinct: usize,
}

impl<'a> Column<'a> {
    fn new(header: Option<&'a [String]>, rows: &[&'a Row], column: usize) -> Self {
        let rows = || rows.iter().filter(|row| row.sort(column) != Sort::Missing);
        let cells: Vec<_> = rows().map(|row| row.cell(column)).collect();
        let is_name = |row: &&&Row| row.is_name(column) && !is_spoiled_number(row.cell(column));
        Self {
            heading: header.and_then(|header| header.get(column)).map(String::as_str),
            names: rows().filter(is_name).count(),
            wholes: rows().filter(|row| row.sort(column) == Sort::Whole).count(),
            distinct: cells.iter().collect::<HashSet<_>>().len(),
            cells,
        }
    }

    fn is_text(&self) -> bool {
        2 * self.names > self.cells.len()
    }

    /// Or nearly: an ID that comes twice is to be reported, and not to hide the column.
    fn is_distinct(&self, rows: usize) -> bool {
        10 * self.distinct >= 9 * rows
    }

    fn has_no_fractions(&self) -> bool {
        self.names + self.wholes == self.cells.len()
    }

    fn is_headed(&self, test: fn(&str) -> bool) -> bool {
        self.heading.is_some_and(test)
    }

    /// The row numbers that R and pandas write unless they are told not to.
    fn is_index(&self) -> bool {
        let numbers: Option<Vec<u32>> = self.cells.iter().map(|cell| cell.parse().ok()).collect();
        (self.is_headed(heads_index) || self.heading == Some("X"))
            && numbers.is_some_and(|numbers| numbers.iter().any(|&number| number < 1000))
            && self.distinct == self.cells.len()
    }
}

pub(super) struct IdColumn {
    pub(super) column: usize,
    /// Whether the table's first column holds row numbers or families, and so is no variable.
    pub(super) displaces_first: bool,
}

/// `first` is the table's first column.
pub(super) fn find(header: Option<&[String]>, rows: &[&Row], first: usize) -> Option<IdColumn> {
    let width = rows.iter().map(|row| row.seen().end).max()?.max(first + 2);
    let columns: Vec<_> = (first..width).map(|column| Column::new(header, rows, column)).collect();
    let (lead, next, n) = (&columns[0], &columns[1], rows.len());
    let at =
        |offset: usize, displaces_first| Some(IdColumn { column: first + offset, displaces_first });
    let other = |test: &dyn Fn(&Column) -> bool| {
        (1..columns.len()).find(|&i| columns[i].is_distinct(n) && test(&columns[i]))
    };
    let headed = other(&|column| {
        column.is_headed(|heading| heads_labels(heading) && !heads_index(heading))
            && (column.is_text() || column.has_no_fractions() && !column.is_headed(heads_variables))
    });
    // Few rows of any text are distinct.
    let of_names = other(&|column| column.is_text() && n >= 8);

    // PLINK's family and individual IDs.
    let is_family = lead.cells == next.cells && lead.has_no_fractions() && lead.distinct > 3
        || !lead.is_distinct(n) && of_names == Some(1) && lead.has_no_fractions();
    if header.is_none() && is_family && next.is_distinct(n) {
        return at(1, true);
    }
    if lead.is_index() {
        return headed.or(of_names).map_or(at(0, false), |offset| at(offset, true));
    }
    let is_headed = lead.is_headed(heads_samples)
        || lead.is_headed(heads_labels)
            && (!lead.is_headed(heads_variables) || lead.has_no_fractions() && lead.is_distinct(n));
    if is_headed || lead.is_text() {
        let is_replaced = !lead.is_distinct(n) && !lead.is_headed(heads_variables);
        return at(headed.filter(|_| is_replaced).unwrap_or(0), false);
    }
    if let Some(offset) = headed.or(of_names) {
        return at(offset, false);
    }
    are_numeric_ids(lead, next, n).then(|| at(0, false))?
}

/// Whole numbers under no telling heading are IDs unless the next column is like them.
fn are_numeric_ids(lead: &Column, next: &Column, rows: usize) -> bool {
    if !lead.has_no_fractions() || !lead.is_distinct(rows) || next.cells.is_empty() {
        return false;
    }
    let is_padded = |cell: &&str| cell.len() > 1 && cell.starts_with('0');
    if lead.names > 1 || lead.cells.iter().any(is_padded) {
        return true;
    }
    let numbers: Vec<u64> = lead.cells.iter().filter_map(|cell| cell.parse().ok()).collect();
    let is_one_of_a_series =
        lead.heading.zip(next.heading).is_some_and(|(a, b)| stem(a) == stem(b));
    let next_has_counts = next.wholes == next.cells.len() && 2 * next.distinct > rows;
    numbers.len() + lead.names == lead.cells.len()
        && rows >= 8
        && !is_one_of_a_series
        && (numbers.is_sorted() || !next_has_counts)
}
