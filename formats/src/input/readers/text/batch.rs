//! Rows of a table, whose bare numbers can be read on any thread.

use std::ops::Range;

use super::cells::Cells;
use super::numbers::is_missing;
use super::{Layout, Role};
use crate::input::Decimal;

/// About a millisecond's work.
const BATCH_BYTES: usize = 1 << 18;

/// What it takes to find the values in a row.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    separator: u8,
    mark: Option<Decimal>,
    /// The columns before the values.
    leading: usize,
    width: usize,
}

impl Shape {
    /// `None` unless the values are the last columns, with no other among them.
    pub(super) fn of(layout: &Layout, separator: u8, mark: Option<Decimal>) -> Option<Self> {
        let leading = layout.roles.iter().position(|&role| role == Role::Value)?;
        let values = &layout.roles[leading..];
        (values.iter().all(|&role| role == Role::Value)).then_some(Self {
            separator,
            mark,
            leading,
            width: values.len(),
        })
    }

    /// Appends the row's values, and says whether they were all bare numbers or missing, and as many
    /// as they should be.
    fn read(self, text: &[u8], values: &mut Vec<f64>) -> bool {
        let (mut cells, end) = (Cells::new(text, self.separator), values.len() + self.width);
        cells.by_ref().take(self.leading).for_each(drop);
        loop {
            cells.take_numbers(end - values.len(), self.mark, values);
            match (cells.next(), values.len() == end) {
                (cell, true) => return cell.is_none(),
                (Some(cell), false) if is_missing(&cell) => values.push(f64::NAN),
                _ => return false,
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Batch {
    text: Vec<u8>,
    values: Vec<f64>,
    rows: Vec<Row>,
}

struct Row {
    line: u64,
    text: Range<usize>,
    values: Option<Range<usize>>,
}

impl Batch {
    pub(super) fn push(&mut self, line: u64, text: &[u8]) {
        let start = self.text.len();
        self.text.extend(text);
        self.rows.push(Row { line, text: start..self.text.len(), values: None });
    }

    pub(super) fn is_full(&self) -> bool {
        self.text.len() >= BATCH_BYTES
    }

    /// Any other row is left to a reader that knows the rows before it.
    pub(super) fn read_bare_numbers(&mut self, shape: Shape) {
        for row in &mut self.rows {
            let start = self.values.len();
            match shape.read(&self.text[row.text.clone()], &mut self.values) {
                true => row.values = Some(start..self.values.len()),
                false => self.values.truncate(start),
            }
        }
    }

    /// The line and the text of each, and its values if they have been read.
    pub(super) fn rows(&self) -> impl Iterator<Item = (u64, &[u8], Option<&[f64]>)> {
        self.rows.iter().map(|Row { line, text, values }| {
            (*line, &self.text[text.clone()], values.clone().map(|values| &self.values[values]))
        })
    }
}
