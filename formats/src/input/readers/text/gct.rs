//! GCT 1.2 and 1.3: a version, the sizes, a header, and in 1.3 annotations along both edges.

use amcr_common::wording::counted;

use super::Layout;
use super::head::Head;
use crate::FileError;
use crate::input::grid::{Format, Grid};

const FORMAT: Format = Format { key: "gct", name: "GCT" };

/// The rows that the second line promises.
pub(super) struct Size(usize);

pub(super) fn layout(head: &Head) -> Result<Option<(Layout, Size)>, FileError> {
    let version = head.rows[0].cell(0);
    if !matches!(version, "#1.2" | "#1.3") {
        return Ok(None);
    }
    let [_, sizes, _, ..] = &head.rows[..] else {
        return Err(head.error(0, "the GCT file ends before its header"));
    };
    let numbers = sizes.seen().flat_map(|column| sizes.cell(column).split_whitespace());
    let numbers: Option<Vec<u32>> = numbers.map(|number| number.parse().ok()).collect();
    let [rows, samples, annotation_columns, annotation_rows] =
        match (version, numbers.as_deref()) {
            ("#1.2", Some(&[rows, samples])) => [rows, samples, 1, 0],
            ("#1.3", Some(&[rows, samples])) => [rows, samples, 0, 0],
            ("#1.3", Some(&[rows, samples, columns, extra])) => [rows, samples, columns, extra],
            _ => {
                return Err(head
                    .error(1, "this line must give the numbers of rows and samples")
                    .with_help("GCT 1.2 has two numbers here, and GCT 1.3 has four"));
            }
        }
        .map(|number| number as usize);

    let mut layout = Layout::of_variables(FORMAT, head, 2, (0, 1 + annotation_columns));
    layout.rows_above += annotation_rows;
    let named = layout.roles.len().saturating_sub(1 + annotation_columns);
    if named != samples {
        return Err(head.error(1, mismatch(counted(samples, "sample"), named)).with_help(REMEDY));
    }
    Ok(Some((layout, Size(rows))))
}

const REMEDY: &str = "the file is truncated, or it was edited and its second line was not";

fn mismatch(claimed: String, found: usize) -> String {
    format!("the GCT header claims {claimed}, and the file holds {found}")
}

impl Size {
    pub(super) fn check(self, grid: Grid) -> Result<Grid, FileError> {
        if grid.rows.len == self.0 {
            return Ok(grid);
        }
        let cause = mismatch(counted(self.0, "row"), grid.rows.len);
        Err(FileError::in_file(&grid.path, cause).with_help(REMEDY))
    }
}
