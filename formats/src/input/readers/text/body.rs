//! Streams the rows of a table into a [`Grid`].

use amcr_common::parallel::in_order;
use amcr_common::wording::{counted, excerpt};

use super::batch::{Batch, Shape};
use super::cells::Cells;
use super::data_rows::DataRows;
use super::head::Head;
use super::numbers::{self, Sort, is_missing};
use super::{Layout, Role, decimal};
use crate::FileError;
use crate::input::Decimal;
use crate::input::bytes::Lines;
use crate::input::grid::{Axis, Grid, Words};
use crate::input::limits::{Memory, check_count};
use crate::input::readers::decode;

struct Body<'a, 'm> {
    head: &'a Head<'a>,
    layout: &'a Layout,
    memory: &'a mut Memory<'m>,
    /// Neighbouring columns of one role, and how many they are.
    runs: Vec<(Role, usize)>,
    width: usize,
    /// `None` while there have been only whole numbers.
    mark: Option<Decimal>,
    values: Vec<f64>,
    words: Words,
    labels: Vec<String>,
    kept: &'a mut Vec<String>,
    lines: Vec<u64>,
    first_grouped: Option<(String, f64)>,
    first_legacy_name: Option<String>,
}

/// `kept` gets the cells of [`Role::Kept`].
pub(super) fn read(
    head: &Head,
    mut layout: Layout,
    lines: &mut Lines,
    memory: &mut Memory,
    (mark, threads): (Option<Decimal>, usize),
    kept: &mut Vec<String>,
) -> Result<Grid, FileError> {
    let mark = match mark {
        None => decimal::detect(head, &mut layout)?,
        given => given,
    };
    let mut body = Body {
        head,
        layout: &layout,
        memory,
        runs: layout.roles.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect(),
        width: layout.roles.iter().filter(|&&role| role == Role::Value).count(),
        mark,
        values: Vec::new(),
        words: Words::default(),
        labels: Vec::new(),
        kept,
        lines: Vec::new(),
        first_grouped: None,
        first_legacy_name: None,
    };
    if body.width == 0 {
        return Err(FileError::in_file(head.path, "there are names, but no column of values")
            .with_help("separate the columns with tabs, commas, semicolons or spaces"));
    }
    if let Some(header) = layout.header_row {
        Cells::new(&head.rows[header].text, head.separator)
            .for_each(|cell| body.note_encoding(&cell));
    }
    let (mut rows, shape) =
        (DataRows::new(head, &layout, lines), Shape::of(&layout, head.separator, mark));
    let read_numbers = |batch: Result<Batch, FileError>| {
        let mut batch = batch?;
        shape.into_iter().for_each(|shape| batch.read_bare_numbers(shape));
        Ok(batch)
    };
    in_order(threads, &mut rows, read_numbers, |batch: Result<_, FileError>| {
        batch?.rows().try_for_each(|(line, text, values)| body.add(line, text, values))
    })?;
    body.finish(rows.repeated_header)
}

impl Body<'_, '_> {
    /// `values` are those of its last run of columns, if they have been read.
    fn add(&mut self, line: u64, text: &[u8], values: Option<&[f64]>) -> Result<(), FileError> {
        let head = self.head;
        let mut cells = Cells::new(text, head.separator);
        check_count(head.path, self.lines.len() + 1, "row")?;
        self.memory.reserve(&mut self.values, self.width)?;
        let (mut column, mut label) = (0, None::<String>);
        for run in 0..self.runs.len() - usize::from(values.is_some()) {
            let (role, end) = (self.runs[run].0, column + self.runs[run].1);
            while column < end {
                if role == Role::Value {
                    let before = self.values.len();
                    cells.take_numbers(end - column, self.mark, &mut self.values);
                    column += self.values.len() - before;
                    if column == end {
                        break;
                    }
                }
                let cell = match cells.next() {
                    Some(cell) => cell,
                    None if head.is_sheet => Default::default(),
                    None => return Err(self.ragged(line, column)),
                };
                match role {
                    Role::Value => {
                        let value = self.value(&cell, line, column)?;
                        self.values.push(value);
                    }
                    Role::Label => {
                        self.note_encoding(&cell);
                        label = Some(decode(&cell));
                    }
                    Role::SpareLabel
                        if label.as_ref().is_some_and(|l| is_missing(l.as_bytes())) =>
                    {
                        label = Some(decode(&cell));
                    }
                    Role::Kept => {
                        self.memory.claim(64 + 3 * cell.len() as u64)?;
                        self.kept.push(decode(&cell));
                    }
                    Role::Blank if !cell.is_empty() => return Err(self.stray(line, column, &cell)),
                    Role::SpareLabel | Role::Annotation | Role::Blank => {}
                }
                column += 1;
            }
        }
        if let Some(values) = values {
            self.values.extend(values);
        } else if let Some(last) = cells.enumerate().filter(|(_, cell)| !cell.is_empty()).last() {
            return Err(self.ragged(line, column + last.0 + 1));
        }
        self.memory.claim_names(1, label.as_ref().map_or(0, String::len))?;
        self.labels.extend(label);
        self.lines.push(line);
        Ok(())
    }

    /// For a cell that is no bare number.
    fn value(&mut self, cell: &[u8], line: u64, column: usize) -> Result<f64, FileError> {
        if is_missing(cell) {
            return Ok(f64::NAN);
        }
        let text = decode(cell);
        if self.mark.is_none() {
            self.mark = match Sort::of(&text) {
                Sort::Either(Decimal::Comma) if self.head.separator != b';' => {
                    return Err(decimal::ambiguous(self.head, line, column, &text));
                }
                Sort::Needs(mark) | Sort::Either(mark) => Some(mark),
                Sort::Missing | Sort::Whole | Sort::Word => None,
            };
        }
        if let Some(number) = numbers::parse(&text, self.mark.unwrap_or(Decimal::Point)) {
            if number.is_grouped {
                self.first_grouped.get_or_insert((text, number.value));
            }
            return Ok(number.value);
        }
        if is_missing(text.as_bytes()) {
            return Ok(f64::NAN);
        }
        if let Some(known) = self.words.find(&text) {
            return Ok(known);
        }
        self.memory.claim_names(1, text.len())?;
        Ok(self.words.add(&text))
    }

    fn note_encoding(&mut self, name: &[u8]) {
        if self.first_legacy_name.is_none() && str::from_utf8(name).is_err() {
            self.first_legacy_name = Some(decode(name));
        }
    }

    fn ragged(&self, line: u64, cells: usize) -> FileError {
        let width = self.layout.roles.len();
        let cause = format!("{}, where the table has {width}", counted(cells, "cell"));
        FileError::at_line(self.head.path, line, cause).with_help(if cells < width {
            "the file may be truncated; delete any notes, and write NA for a missing value"
        } else {
            "give each column a name; quote cells that hold the separator, or use tabs"
        })
    }

    fn stray(&self, line: u64, column: usize, cell: &[u8]) -> FileError {
        let cause = format!("'{}' stands outside the table", excerpt(&decode(cell)));
        FileError::at_cell(self.head.path, line, column + 1, cause).with_help("delete it")
    }

    fn finish(self, repeated_header: Option<u64>) -> Result<Grid, FileError> {
        let Self { head, layout, lines, .. } = self;
        if lines.is_empty() {
            return Err(FileError::in_file(head.path, "there is a header, but no row of data"));
        }
        let with_role = |role| (0..layout.roles.len()).filter(move |&i| layout.roles[i] == role);
        let has_gaps = lines[lines.len() - 1] - lines[0] >= lines.len() as u64;
        let id_column = with_role(Role::Label).next();
        let rows = Axis { len: lines.len(), labels: id_column.map(|_| self.labels), places: lines };
        let columns = Axis {
            len: self.width,
            labels: (layout.header.as_ref()).map(|header| {
                with_role(Role::Value).map(|column| header[column].clone()).collect()
            }),
            places: with_role(Role::Value).map(|column| column as u64 + 1).collect(),
        };
        let mut grid = Grid::new(head.path, layout.format, (rows, columns), self.values);
        (grid.words, grid.samples_in) = (self.words, layout.samples_in);
        if let Some((header, column)) = layout.header.as_ref().zip(id_column) {
            grid.corner.clone_from(&header[column]);
            if column > 0 && layout.samples_in.is_none() {
                grid.details.push(format!("IDs in column {}", column + 1));
            }
        }
        grid.details
            .extend((self.mark == Some(Decimal::Comma)).then(|| "decimal commas".to_owned()));
        grid.details.extend(layout.header.is_none().then(|| "no header".to_owned()));
        grid.details.extend(id_column.is_none().then(|| "no column of IDs".to_owned()));

        layout.warnings.iter().for_each(|warning| grid.warn(warning));
        if has_gaps && id_column.is_none() {
            grid.warn("blank lines and comments among its rows were not counted as rows");
        }
        if let Some(line) = repeated_header {
            grid.warn(format!("line {line} repeats the header, and was passed over"));
        }
        if let Some((cell, value)) = self.first_grouped {
            grid.warn(format!(
                "it has separators of thousands: '{}' was read as {value}",
                excerpt(&cell)
            ));
        }
        if let Some(name) = self.first_legacy_name {
            grid.details.push("Windows-1252".to_owned());
            grid.warn(format!(
                "it is not UTF-8, and was read as Windows-1252; if '{}' is misspelt, save it as UTF-8",
                excerpt(&name)
            ));
        }
        check_pasted(&grid)?;
        Ok(grid)
    }
}

/// Tables that were pasted side by side repeat their column of IDs, and it must agree.
fn check_pasted(grid: &Grid) -> Result<(), FileError> {
    let is_repeat = |&column: &usize| grid.columns.label(column) == Some(&grid.corner);
    for column in (0..grid.columns.len).filter(|_| !grid.corner.is_empty()).filter(is_repeat) {
        for (row, id) in grid.rows.labels.iter().flatten().enumerate() {
            let value = grid.values[row * grid.columns.len + column];
            if grid.words.get(value) != Some(id) && id.parse() != Ok(value) {
                let (heading, id) = (excerpt(&grid.corner), excerpt(id));
                let cause =
                    format!("this second column '{heading}' does not repeat the row's '{id}'");
                return Err(grid
                    .error_at(row, column, cause)
                    .with_help("if tables were pasted together, join them by ID instead"));
            }
        }
    }
    Ok(())
}
