//! Whether a table writes 1.5 or 1,5.

use amcr_common::wording::excerpt;

use super::head::Head;
use super::numbers::Sort;
use super::separator::is_piece_of_fraction;
use super::{Layout, Role};
use crate::FileError;
use crate::input::Decimal;

/// By the majority of the cells in the head that can be read in one way only. `None` if all
/// are whole numbers.
pub(super) fn detect(head: &Head, layout: &mut Layout) -> Result<Option<Decimal>, FileError> {
    let cells = || {
        let rows = head.rows.iter().skip(layout.rows_above);
        let cells = rows.flat_map(|row| row.seen().map(move |column| (row, column)));
        cells.filter(|&(_, column)| layout.roles.get(column) == Some(&Role::Value))
    };
    let of_sort = |sort| cells().filter(move |(row, column)| row.sort(*column) == sort);
    let [points, commas] =
        [Decimal::Point, Decimal::Comma].map(|mark| of_sort(Sort::Needs(mark)).count());
    let [point, comma] =
        [Decimal::Point, Decimal::Comma].map(|mark| of_sort(Sort::Either(mark)).next());
    if points + commas > 0 {
        return Ok(Some(if points >= commas { Decimal::Point } else { Decimal::Comma }));
    }
    // Counts on both sides of a thousand look like 987 and 1.234.
    let has_hundreds = of_sort(Sort::Whole).any(|(row, column)| row.cell(column).len() == 3);
    let uses_semicolons = head.separator == b';';
    match (point, comma) {
        (None, None) => {
            let mut pieces =
                cells().filter(|(row, column)| is_piece_of_fraction(row.cell(*column)));
            if let Some((row, column)) = pieces.next().filter(|_| head.separator == b',') {
                layout.warnings.push(format!(
                    "'{}' on line {} looks like a piece of a number with a decimal comma; if it \
                     is, save the file with tabs or semicolons",
                    excerpt(row.cell(column)),
                    row.line
                ));
            }
            Ok(None)
        }
        (None, Some(_)) if uses_semicolons && !has_hundreds => Ok(Some(Decimal::Comma)),
        (Some(_), None) if head.is_sheet || !has_hundreds => Ok(Some(Decimal::Point)),
        (Some((row, column)), None) if !uses_semicolons => {
            layout.warnings.push(format!(
                "'{}' on line {} was read as a fraction; if its point separates thousands, give \
                 `decimal: comma`",
                row.cell(column),
                row.line
            ));
            Ok(Some(Decimal::Point))
        }
        (_, Some((row, column))) | (Some((row, column)), None) => {
            Err(ambiguous(head, row.line, column, row.cell(column)))
        }
    }
}

pub(super) fn ambiguous(head: &Head, line: u64, column: usize, cell: &str) -> FileError {
    let cause = format!("'{}' may have a decimal mark or a separator of thousands", excerpt(cell));
    FileError::at_cell(head.path, line, column + 1, cause)
        .with_help("say which is the decimal mark, with `decimal: point` or `decimal: comma`")
}
