//! Parquet: a data frame as pandas stores it, or a phenotype BED as tensorQTL does.

mod file;
mod layout;
mod pages;
mod pandas;

use std::path::Path;

use amcr_common::wording::{counted, listed};

use super::guarded::guarded;
use super::{decode, is_missing_code, text};
use crate::FileError;
use crate::input::array::refuse_huge_values;
use crate::input::bytes::{self, Opened};
use crate::input::context::{Context, Purpose};
use crate::input::grid::{Axis, Format, Grid, Words};
use crate::input::limits::{Memory, check_count};
use crate::input::{Labels, SamplesIn, Source};
use file::{Cell, File, Holds};
use layout::{Layout, RowNames};
use pandas::Frame;

const FORMAT: Format = Format { key: "parquet", name: "Parquet table" };

pub(super) fn read(source: &Source, context: Context, opened: Opened) -> Result<Grid, FileError> {
    let path = source.path;
    let mut memory = Memory::new(path);
    let content = bytes::read_whole(path, opened, &mut memory)?;
    let mut grid =
        guarded(path, "its structure", || read_table(source, &File::new(path, content)?, memory))?;
    if context.purpose == Purpose::Relatedness && grid.columns.len == 1 {
        grid.samples_in = Some(SamplesIn::Rows);
    }
    Ok(grid)
}

fn read_table(source: &Source, file: &File, mut memory: Memory) -> Result<Grid, FileError> {
    let (path, rows, frame) = (source.path, file.claimed_rows(), Frame::noted(file.note("pandas")));
    let layout = Layout::of(&file.columns, &frame, rows, source.labels);
    let (unread, columns): (Vec<_>, Vec<_>) =
        layout.values.iter().partition(|&&at| file.columns[at].holds == Holds::Other);
    let names = |columns: &[usize]| -> Vec<_> {
        columns.iter().map(|&at| decode(file.columns[at].name.as_bytes())).collect()
    };
    let Some(&first) = columns.first().filter(|_| rows > 0) else {
        return Err(FileError::in_file(path, "it holds no values")
            .with_help("give a table of integers, floats of 32 or 64 bits, booleans or text"));
    };
    // No room is made for the rows until one column has shown that they exist.
    file.read(first, &mut |_| {})?;
    check_count(path, rows, "row")?;

    let (corner, labels) = match &layout.row_names {
        Some(RowNames::Column(at)) => {
            (file.columns[*at].heading().to_owned(), Some(read_text(file, *at, &mut memory)?))
        }
        Some(RowNames::Range(range)) => {
            memory.claim_names(rows, 0)?;
            let label =
                |row: i128| (i128::from(range.start) + row * i128::from(range.step)).to_string();
            (range.name.clone().unwrap_or_default(), Some((0..rows as i128).map(label).collect()))
        }
        None if layout.extent.is_empty() => (String::new(), None),
        None => return Err(lacks_phenotype_ids(path)),
    };
    let (values, words) = read_values(file, &columns, &mut memory)?;
    let mut header = Axis::labelled(names(&columns), Vec::new());
    header.labels.take_if(|_| matches!(source.labels, Some(Labels::Column | Labels::None)));
    let mut grid =
        Grid::new(path, FORMAT, (Axis { len: rows, labels, places: Vec::new() }, header), values);
    (grid.corner, grid.words) = (corner, words);
    refuse_huge_values(&grid)?;

    if !unread.is_empty() {
        let (count, names) = (counted(unread.len(), "column"), listed(names(&unread)));
        grid.warn(format!(
            "left out {count} of dates, lists or other types that are not read: {names}"
        ));
    }
    if layout.extent.is_empty() { Ok(grid) } else { place(grid, file, &layout.extent, memory) }
}

fn lacks_phenotype_ids(path: &Path) -> FileError {
    FileError::in_file(path, "it starts like a phenotype BED, but has no IDs of phenotypes")
        .with_help("give them in the index, or in a column after chr, start and end")
}

/// Makes it a phenotype BED.
fn place(
    mut grid: Grid,
    file: &File,
    extent: &[usize],
    mut memory: Memory,
) -> Result<Grid, FileError> {
    let columns = extent.iter().map(|&at| read_text(file, at, &mut memory));
    let columns = columns.collect::<Result<Vec<_>, _>>()?;
    let row = |row: usize| columns.iter().map(move |column| column[row].clone());
    let cells: Vec<_> = (0..grid.rows.len).flat_map(row).collect();
    grid.samples_in = Some(SamplesIn::Columns);
    grid.details.push("phenotype BED".to_owned());
    Ok(text::with_bed_positions(grid, &cells))
}

fn read_text(file: &File, column: usize, memory: &mut Memory) -> Result<Vec<String>, FileError> {
    // A dictionary can give one long text to any number of rows.
    let mut bytes = 0;
    file.read(column, &mut |cell| {
        bytes += if let Cell::Text(text) = cell { text.len() } else { 0 }
    })?;
    memory.claim_names(file.claimed_rows(), bytes)?;
    let mut texts = Vec::new();
    file.read(column, &mut |cell| {
        texts.push(match cell {
            Cell::Missing => String::new(),
            Cell::Integer(integer) => integer.to_string(),
            Cell::Number(number) => number.to_string(),
            Cell::Text(text) => decode(text),
        });
    })?;
    Ok(texts)
}

/// Row after row.
fn read_values(
    file: &File,
    columns: &[usize],
    memory: &mut Memory,
) -> Result<(Vec<f64>, Words), FileError> {
    let (mut values, mut words) = (Vec::new(), Words::default());
    let count = file.claimed_rows().saturating_mul(columns.len());
    memory.reserve(&mut values, count)?;
    values.resize(count, f64::NAN);
    for (place, &column) in columns.iter().enumerate() {
        let (mut at, known) = (place, words.all().len());
        file.read(column, &mut |cell| {
            values[at] = value_of(cell, &mut words);
            at += columns.len();
        })?;
        let added = &words.all()[known..];
        memory.claim_names(added.len(), added.iter().map(String::len).sum())?;
    }
    Ok((values, words))
}

/// Text is taken as in a plain table.
fn value_of(cell: Cell, words: &mut Words) -> f64 {
    match cell {
        Cell::Integer(integer) => integer as f64,
        // The bits of the file's own NaNs could pass for a word.
        Cell::Number(number) if !number.is_nan() => number,
        Cell::Text(text) if !is_missing_code(text.trim_ascii()) => {
            let word = decode(text);
            let number = word.parse().ok().filter(|number: &f64| number.is_finite());
            number.or_else(|| words.find(&word)).unwrap_or_else(|| words.add(&word))
        }
        _ => f64::NAN,
    }
}
