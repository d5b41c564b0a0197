//! Picks the lines of a table that are rows of data, a batch at a time.

use super::batch::Batch;
use super::cells::Cells;
use super::head::{Head, Row, complete_row, is_comment};
use super::{Layout, Role};
use crate::FileError;
use crate::input::bytes::Lines;

/// A fault in the file comes after the rows before it, which may have an earlier one.
pub(super) struct DataRows<'a, 'l> {
    head: &'a Head<'a>,
    layout: &'a Layout,
    in_head: &'a [Row],
    /// `None` at the end, and after a fault.
    lines: Option<&'a mut Lines<'l>>,
    still_above: usize,
    fault: Option<FileError>,
    /// The first line that does.
    pub(super) repeated_header: Option<u64>,
}

impl<'a, 'l> DataRows<'a, 'l> {
    /// `lines` is at the head's last line.
    pub(super) fn new(head: &'a Head, layout: &'a Layout, lines: &'a mut Lines<'l>) -> Self {
        Self {
            head,
            layout,
            in_head: head.rows.get(layout.rows_above..).unwrap_or_default(),
            lines: Some(lines),
            still_above: layout.rows_above.saturating_sub(head.rows.len()),
            fault: None,
            repeated_header: None,
        }
    }

    fn fill(&mut self, batch: &mut Batch, lines: &'a mut Lines<'l>) -> Result<(), FileError> {
        while !batch.is_full() {
            if let Some(row) = self.in_head.split_off_first() {
                if self.holds_data(row.line, &row.text) {
                    batch.push(row.line, &row.text);
                }
                continue;
            }
            if !lines.advance()? {
                return Ok(());
            }
            complete_row(lines)?;
            if self.still_above == 0 && self.holds_data(lines.number(), lines.line()) {
                batch.push(lines.number(), lines.line());
            } else {
                self.still_above = self.still_above.saturating_sub(1);
                lines.pass_over()?;
            }
        }
        self.lines = Some(lines);
        Ok(())
    }

    fn holds_data(&mut self, line: u64, text: &[u8]) -> bool {
        let (head, roles) = (self.head, &self.layout.roles);
        if self.layout.header_row.is_some_and(|header| head.rows[header].text == text) {
            self.repeated_header.get_or_insert(line);
            return false;
        }
        let cells = || Cells::new(text, head.separator);
        let is_row_after_all = || {
            roles.iter().take(8).any(|&role| role == Role::Label)
                && cells().skip(1).any(|cell| !cell.is_empty())
                && cells().count() >= roles.len()
                && !text.starts_with(b"# ")
        };
        let is_blank = || roles.len() > 1 && cells().all(|cell| cell.is_empty());
        (!is_comment(text) || is_row_after_all()) && !is_blank()
    }
}

impl Iterator for DataRows<'_, '_> {
    type Item = Result<Batch, FileError>;

    fn next(&mut self) -> Option<Self::Item> {
        let Some(lines) = self.lines.take() else { return self.fault.take().map(Err) };
        let mut batch = Batch::default();
        self.fault = self.fill(&mut batch, lines).err();
        Some(Ok(batch))
    }
}
