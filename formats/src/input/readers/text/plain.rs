//! The layout of a table that follows no format: TSV, CSV and the like, and workbooks.

use amcr_common::wording::{counted, excerpt};

use super::head::{Head, Row, is_comment};
use super::id_column::{self, IdColumn};
use super::numbers::Sort;
use super::{Layout, Role, header};
use crate::FileError;
use crate::input::Labels;
use crate::input::grid::Format;
use crate::input::vocabulary::{heads_labels, heads_variables, key};

const FORMAT: Format = Format { key: "table", name: "table" };

pub(super) fn layout(head: &Head, labels: Option<Labels>) -> Result<Layout, FileError> {
    let said = |yes: Labels| labels.map(|labels| labels == yes || labels == Labels::Both);
    let top = header::find(head, said(Labels::Header))?;
    let mut warnings = Vec::from_iter(head.passed_over(top.row));
    let mut rows_above = top.row + usize::from(top.is_header);
    if top.is_header
        && let [second, next, ..] = &head.rows[rows_above..]
        && is_second_header(second, next)
    {
        rows_above += 1;
        warnings.push(format!("line {} is a second header, and was passed over", second.line));
    }
    let rows: Vec<_> =
        head.rows[rows_above..].iter().filter(|row| !is_comment(&row.text)).collect();
    let first_filled = |row: &&Row| row.seen().find(|&column| !row.cell(column).is_empty());
    let mut first = rows.iter().filter_map(first_filled).min().unwrap_or(0);

    let header = match top.is_header {
        true => Some(aligned_header(head, top.row, &rows, &mut warnings)?),
        false => None,
    };
    let width = match &header {
        Some(header) => {
            first = first.min(header.iter().take_while(|name| name.is_empty()).count());
            header.len()
        }
        None => {
            // Where there is a ragged row, it is the one to be blamed.
            let (len, _) = super::separator::usual(rows.iter().map(|row| row.len));
            let alike = rows.iter().filter(|row| row.len == len || head.is_sheet);
            alike.map(|row| row.used).max().unwrap_or(0)
        }
    };
    let mut roles = vec![Role::Value; width];
    roles[..first.min(width)].fill(Role::Blank);
    let found = || id_column::find(header.as_deref(), &rows, first);
    let ids = match said(Labels::Column) {
        Some(true) => Some(IdColumn { column: first, displaces_first: false }),
        Some(false) => None,
        None => found(),
    };
    if let Some(ids) = ids.filter(|ids| ids.column < width) {
        if ids.displaces_first {
            roles[first] = Role::Annotation;
        }
        roles[ids.column] = Role::Label;
    }
    let header_row = top.is_header.then_some(top.row);
    Ok(Layout { format: FORMAT, roles, header, header_row, rows_above, samples_in: None, warnings })
}

/// A row of units, or the name of the index, which pandas may put on a line of its own.
fn is_second_header(row: &Row, next: &Row) -> bool {
    let is_unlabelled = row.cell(0).is_empty()
        && next.sort(0) != Sort::Missing
        && row.seen().any(|column| row.is_name(column));
    row.used == 1 && heads_labels(row.cell(0))
        || !row.has_values() && (is_unlabelled || matches!(&*key(row.cell(0)), "unit" | "units"))
}

/// With one name a column.
fn aligned_header(
    head: &Head,
    at: usize,
    rows: &[&Row],
    warnings: &mut Vec<String>,
) -> Result<Vec<String>, FileError> {
    let mut header = head.all_cells(at);
    let longer = rows.iter().filter(|row| row.used == header.len() + 1).count();
    let (usual_len, _) = super::separator::usual(rows.iter().map(|row| row.len));
    if is_comment(&head.rows[at].text) {
        if header[0] == "#" && header.len() > usual_len {
            header.remove(0);
        } else {
            header[0] = header[0].trim_start_matches(['#', ' ']).to_owned();
        }
        return Ok(header);
    }
    // One row that is too long is a fault of that row.
    let all_are_longer = usual_len == head.rows[at].len + 1 && !head.is_sheet;
    if longer == 0 || 2 * longer <= rows.len() && !all_are_longer {
        return Ok(header);
    }

    // write.table gives the column of IDs no heading. A header that has one lacks something else.
    let has_id_heading =
        heads_labels(&header[0]) && (header.len() > 1 || !heads_variables(&header[0]));
    let ids_are_first = rows.iter().all(|row| row.is_name(0) && !row.is_name(1));
    let first_is_data = rows.iter().any(|row| !row.is_name(0) && row.cell(0).contains(['.', ',']));
    if header[0].is_empty() || has_id_heading && ids_are_first || first_is_data {
        let (names, cells) = (counted(header.len(), "cell"), header.len() + 1);
        return Err(head
            .error(at, format!("the header has {names}, and the rows below it have {cells}"))
            .with_help(
                "give each column a name; quote cells that hold the separator, or use tabs",
            ));
    }
    if !all_are_longer {
        warnings.push(format!(
            "the last column has no name, so the header was taken to be R's, which starts above \
             the second column ('{}')",
            excerpt(&header[0])
        ));
    }
    header.insert(0, String::new());
    Ok(header)
}
