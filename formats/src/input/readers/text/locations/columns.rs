//! A location file with one variant or gene a row, once its columns are known.

use amcr_common::wording::{counted, excerpt};

use super::listing::Entry;
use crate::input::readers::text::coordinates::{Extent, Fault, Strand, coordinate};
use crate::input::readers::text::numbers::{Sort, is_missing};

pub(super) type Row = Vec<String>;

#[derive(Default)]
pub(super) struct Columns {
    /// The surest first.
    pub(super) names: Vec<usize>,
    pub(super) chromosome: usize,
    pub(super) start: usize,
    pub(super) end: Option<usize>,
    pub(super) strand: Option<usize>,
    /// Then starts count from 0.
    pub(super) is_bed: bool,
    /// The first position that may not be what was meant.
    pub(super) doubtful: Option<String>,
}

impl Columns {
    pub(super) fn add(
        &mut self,
        cells: impl Iterator<Item = String>,
        emit: &mut impl FnMut(Entry),
    ) -> Result<(), Fault> {
        let essential = [self.chromosome, self.start, self.names[0]];
        let needed =
            1 + essential.into_iter().chain(self.end).chain(self.strand).fold(0, usize::max);
        let wanted = self.names.iter().fold(needed, |most, name| most.max(name + 1));
        let cells: Row = cells.take(wanted).collect();
        if cells.iter().all(String::is_empty) {
            return Ok(());
        }
        if cells.len() < needed {
            return Err(Fault {
                cause: format!("{}, where {needed} are needed", counted(cells.len(), "cell")),
                help: "the file may be truncated; delete any notes, and write NA for what is unknown",
            });
        }
        let (start, end) = (&cells[self.start], &cells[self.end.unwrap_or(self.start)]);
        let strand = self.strand.map_or(Ok(Strand::Unknown), |at| Strand::parse(&cells[at]))?;
        let extent = match self.is_bed {
            true => Extent::of_bed(start, end, strand)?,
            false => Extent::between(start, end, strand)?,
        };
        if self.doubtful.is_none() {
            self.doubtful = [start, end].into_iter().find(|cell| is_doubtful(cell)).cloned();
        }
        let names: Vec<_> = self.names.iter().map(|&at| cell(&cells, at)).collect();
        emit(Entry { names: &names, chromosome: &cells[self.chromosome], extent });
        Ok(())
    }

    pub(super) fn warning(&self) -> Option<String> {
        let cell = self.doubtful.as_ref()?;
        let doubt = match cell.contains('E') {
            true => "a spreadsheet may have rounded it",
            false => "its mark was taken to separate thousands",
        };
        Some(format!("'{}' was read as {}; {doubt}", excerpt(cell), coordinate(cell).ok()??))
    }
}

/// Excel shortens 123456789 to 1.23E+08, where R writes 1e+05 only if that is exact. 1,234 could
/// be megabases.
fn is_doubtful(cell: &str) -> bool {
    cell.contains("E+") || cell.contains(',') && matches!(Sort::of(cell), Sort::Either(_))
}

pub(super) fn cell(row: &Row, column: usize) -> &str {
    row.get(column).map_or("", String::as_str)
}

/// Of a column's cells that are not missing, the share that pass.
pub(super) fn share(rows: &[Row], column: usize, test: impl Fn(&str) -> bool) -> f64 {
    let cells =
        rows.iter().map(|row| cell(row, column)).filter(|cell| !is_missing(cell.as_bytes()));
    cells.clone().filter(|cell| test(cell)).count() as f64 / cells.count().max(1) as f64
}

pub(super) fn is_number(cell: &str) -> bool {
    Sort::of(cell).is_number()
}

/// By most of its cells, so that a slip in one is reported at its line.
pub(super) fn holds_numbers(rows: &[Row], column: usize) -> bool {
    share(rows, column, is_number) >= 0.5
}

/// With no heading to say so, a column of 0 and 1 could be anything.
pub(super) fn holds_strands(rows: &[Row], column: usize) -> bool {
    share(rows, column, |cell| matches!(cell, "+" | "-" | "−" | "*")) >= 0.5
        || share(rows, column, |cell| matches!(cell, "1" | "+1" | "-1")) == 1.0
            && rows.iter().any(|row| cell(row, column) == "-1")
}

/// Whether the rows start with R's row names, for which the header has no cell.
pub(super) fn is_one_short(header: &Row, rows: &[Row]) -> bool {
    let is_longer = |row: &&Row| !cell(row, header.len()).is_empty();
    2 * rows.iter().filter(is_longer).count() > rows.len()
}
