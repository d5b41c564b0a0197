//! Text with rows and columns. The first lines settle a [`Layout`]; the rest streams through it.

mod batch;
mod bed;
mod body;
mod cells;
mod coordinates;
mod data_rows;
mod decimal;
mod gct;
mod head;
mod header;
mod id_column;
mod list;
mod locations;
mod numbers;
mod plain;
mod plink;
mod separator;
mod tcga;

use amcr_common::wording::excerpt;

use crate::FileError;
use crate::input::bytes::Lines;
use crate::input::context::{Context, Purpose};
use crate::input::grid::{Format, Grid};
use crate::input::limits::Memory;
use crate::input::{SamplesIn, Source};
pub(super) use bed::complete as with_bed_positions;
pub(in crate::input) use coordinates::base_or_unknown;
use head::Head;
pub(in crate::input) use locations::{Listing, Subject, read as read_locations};
pub(in crate::input) use numbers::{is_missing, is_spoiled_number, truth_value};

/// What each part of a file is.
struct Layout {
    format: Format,
    /// One a column. Any further cell must be empty.
    roles: Vec<Role>,
    /// One a column.
    header: Option<Vec<String>>,
    /// The header's place in [`Head::rows`].
    header_row: Option<usize>,
    /// The rows above the data, which may be more than the head holds.
    rows_above: usize,
    samples_in: Option<SamplesIn>,
    /// Of the file, which the body puts before each.
    warnings: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Label,
    Value,
    /// The format says that it is no data.
    Annotation,
    /// No value either, but the format has a use for it.
    Kept,
    /// The label of a row that has no other.
    SpareLabel,
    Blank,
}

impl Layout {
    /// For a format with one variable a row, whose header is `head.rows[header_row]` and whose
    /// samples follow `leading` other columns.
    fn of_variables(
        format: Format,
        head: &Head,
        header_row: usize,
        (label, leading): (usize, usize),
    ) -> Self {
        let header = head.all_cells(header_row);
        let role = |column| match column {
            _ if column == label => Role::Label,
            _ if column < leading => Role::Annotation,
            _ => Role::Value,
        };
        Self {
            format,
            roles: (0..header.len()).map(role).collect(),
            header: Some(header),
            header_row: Some(header_row),
            rows_above: header_row + 1,
            samples_in: Some(SamplesIn::Columns),
            warnings: Vec::new(),
        }
    }
}

/// `lines` is at the first line. `sheet` is the one that they come from, if any.
pub(super) fn read(
    source: &Source,
    context: Context,
    mut lines: Lines,
    sheet: Option<&str>,
) -> Result<Grid, FileError> {
    let mut memory = Memory::new(source.path);
    let head = Head::read(&mut lines, &mut memory, sheet.is_some(), context.na_values)?;
    if context.purpose == Purpose::Relatedness && list::is_list(&head) {
        return list::read(&head, &mut lines, &mut memory);
    }
    let mut kept = Vec::new();
    let how = (source.decimal, context.threads);
    let mut stream = |layout| body::read(&head, layout, &mut lines, &mut memory, how, &mut kept);
    let mut grid = if context.purpose == Purpose::Relatedness {
        stream(plain::layout(&head, source.labels)?)?
    } else if let Some((layout, size)) = gct::layout(&head)? {
        size.check(stream(layout)?)?
    } else if let Some(layout) = bed::layout(&head)? {
        let grid = stream(layout)?;
        bed::complete(grid, &kept)
    } else if let Some(layout) = tcga::layout(&head)? {
        stream(layout)?
    } else if let Some(layout) = plink::layout(&head, source, context) {
        let grid = stream(layout)?;
        plink::complete(grid, &kept, context)
    } else {
        stream(plain::layout(&head, source.labels)?)?
    };
    let origin = match sheet {
        Some(sheet) => format!("sheet '{}' of a workbook", excerpt(sheet)),
        None => separator::describe(head.separator).to_owned(),
    };
    grid.details.insert(0, origin);
    Ok(grid)
}
