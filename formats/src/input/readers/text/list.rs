//! A table of labels, such as samples and their donors. Its cells stay text: 07 is not 7.

use super::cells::Cells;
use super::head::{Head, Row, complete_row, is_comment};
use super::separator::usual;
use crate::FileError;
use crate::input::bytes::Lines;
use crate::input::grid::{Axis, Format, Grid, Words};
use crate::input::limits::Memory;
use crate::input::readers::decode;
use crate::input::vocabulary::{heads_groups, heads_labels, key};

/// As opposed to a matrix of numbers.
pub(super) fn is_list(head: &Head) -> bool {
    let rows: Vec<_> = head.rows.iter().filter(|row| !is_comment(&row.text)).collect();
    let width = rows.iter().map(|row| row.used).max().unwrap_or(0);
    let names_groups = |row: &Row| {
        key(row.cell(0)) == "fid" || row.seen().skip(1).any(|at| heads_groups(row.cell(at)))
    };
    let count = |test: fn(&Row, usize) -> bool| -> usize {
        rows.iter().skip(1).map(|row| row.seen().skip(1).filter(|&at| test(row, at)).count()).sum()
    };
    width < 3
        || rows.len() < 3
        || width < 10 && rows.len() > width + 3
        || head.find_header(names_groups).is_some()
        || 4 * count(Row::is_name) > count(Row::is_value)
}

/// The header, if there is one, is the first row.
pub(super) fn read(head: &Head, lines: &mut Lines, memory: &mut Memory) -> Result<Grid, FileError> {
    let (width, _) = usual(head.rows[head.start..].iter().map(|row| row.used));
    let is_heading = |cell: &str| heads_labels(cell) || heads_groups(cell);
    let is_header = |row: &Row| {
        let is_plinks = ["#FID", "#IID", "#ID"].iter().any(|start| row.cell(0).starts_with(start));
        row.used == width && (is_plinks || is_heading(row.cell(0)))
    };
    let in_comment = head.find_header(is_header).filter(|&row| row < head.start);
    // R's header is one cell short.
    let is_title = |row: &Row| row.used + usize::from(is_heading(row.cell(0))) < width;
    let first = (head.start..head.rows.len()).find(|&row| !is_title(&head.rows[row]));
    let first = in_comment.or(first).unwrap_or(head.start);
    let width = width.max(head.rows[first].used);

    let (mut words, mut values, mut places) = (Words::default(), Vec::new(), Vec::new());
    let mut add = |line: u64, text: &[u8]| {
        if is_comment(text) && !places.is_empty() {
            return Ok(());
        }
        let mut cells: Vec<_> =
            Cells::new(text, head.separator).map(|cell| decode(&cell)).collect();
        if places.is_empty() && cells.len() + 1 == width {
            cells.insert(0, String::new());
        }
        if cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            return Err(FileError::at_line(
                head.path,
                line,
                format!("it has more than the usual {width} cells"),
            )
            .with_help("quote cells that hold the separator, or use tabs"));
        }
        cells.resize(width, String::new());
        memory.claim_names(width, text.len())?;
        values.extend(cells.iter().map(|cell| words.find(cell).unwrap_or_else(|| words.add(cell))));
        places.push(line);
        Ok(())
    };
    head.rows[first..].iter().try_for_each(|row| add(row.line, &row.text))?;
    while lines.advance()? {
        complete_row(lines)?;
        add(lines.number(), lines.line())?;
    }
    let rows = Axis { len: places.len(), labels: None, places };
    let mut grid =
        Grid::new(head.path, Format::LIST, (rows, Axis { len: width, ..Axis::default() }), values);
    grid.words = words;
    Ok(grid)
}
