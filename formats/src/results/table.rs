//! The tables of results, as values.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use amcr_common::wording::{excerpt, listed};

use super::findings::Results;
use super::summary::Summary;
use super::tables::{COUNT_COLUMNS, TABLES, TEXT_COLUMNS, writes};
use super::tsv::{Rows, unguarded};
use crate::FileError;

/// One table of results, with the columns of its file. They all have the same length.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    columns: Vec<(String, Column)>,
    rows: usize,
}

/// The values of one column of a [`Table`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Column {
    /// Names as the input gave them, and words.
    Text(Vec<String>),
    /// `None` is the file's `NA`.
    Numbers(Vec<Option<f64>>),
    /// Whole numbers that are never missing.
    Counts(Vec<usize>),
}

impl Table {
    /// How many rows it has.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// With their names, in the order of the file.
    pub fn columns(&self) -> impl Iterator<Item = (&str, &Column)> {
        self.columns.iter().map(|(name, column)| (name.as_str(), column))
    }

    /// `None` if it has no such column.
    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns().find_map(|(own, column)| (own == name).then_some(column))
    }

    /// `None` unless it has a column of text by that name.
    pub fn text(&self, name: &str) -> Option<&[String]> {
        match self.column(name)? {
            Column::Text(texts) => Some(texts),
            _ => None,
        }
    }

    /// `None` unless it has a column of numbers by that name.
    pub fn numbers(&self, name: &str) -> Option<&[Option<f64>]> {
        match self.column(name)? {
            Column::Numbers(numbers) => Some(numbers),
            _ => None,
        }
    }
}

impl Column {
    fn named(name: &str) -> Self {
        match name {
            _ if TEXT_COLUMNS.contains(&name) => Self::Text(Vec::new()),
            _ if COUNT_COLUMNS.contains(&name) => Self::Counts(Vec::new()),
            _ => Self::Numbers(Vec::new()),
        }
    }

    fn push(&mut self, cell: &str) -> Result<(), String> {
        let wrong = |kind: &str| format!("'{}' is not a {kind}", excerpt(cell));
        match self {
            Self::Text(texts) => texts.push(unguarded(cell).to_owned()),
            Self::Numbers(numbers) if cell == "NA" => numbers.push(None),
            Self::Numbers(numbers) => {
                numbers.push(Some(cell.parse().map_err(|_| wrong("number"))?))
            }
            Self::Counts(counts) => counts.push(cell.parse().map_err(|_| wrong("count"))?),
        }
        Ok(())
    }
}

/// Where a fit's tables are. Those in memory are read through their text too, which keeps every
/// digit, so that a caller cannot get other values from a fit than from its folder.
#[derive(Clone, Copy)]
pub enum Tables<'a> {
    InFolder(&'a Path),
    InMemory(&'a Results<'a>),
}

impl Tables<'_> {
    /// Those of the files that this fit has, without their ending.
    pub fn names(summary: &Summary) -> impl Iterator<Item = &'static str> {
        let files = TABLES.iter().map(|(file, _)| *file).filter(|file| writes(summary.job(), file));
        files.map(|file| file.trim_end_matches(".tsv"))
    }

    pub fn read(self, summary: &Summary, name: &str) -> Result<Table, FileError> {
        if !Self::names(summary).any(|own| own == name) {
            return Err(FileError::new(format!("this fit has no table '{}'", excerpt(name)))
                .with_help(format!("it has {}", listed(Self::names(summary)))));
        }
        let rows = self.open(&format!("{name}.tsv"))?;
        let mut columns: Vec<_> =
            rows.header.iter().map(|name| (name.clone(), Column::named(name))).collect();
        let rows = rows.visit(|record| {
            columns.iter_mut().zip(record).try_for_each(|((_, column), cell)| column.push(cell))
        })?;
        Ok(Table { columns, rows })
    }

    /// For messages.
    pub(super) fn path(self, file: &str) -> PathBuf {
        match self {
            Self::InFolder(folder) => folder.join(file),
            Self::InMemory(_) => file.into(),
        }
    }

    pub(super) fn open(self, file: &str) -> Result<Rows, FileError> {
        let path = self.path(file);
        let Self::InMemory(results) = self else { return Rows::of_file(&path) };
        let mut text = Vec::new();
        for (_, write) in TABLES.iter().filter(|(name, _)| *name == file) {
            write(results, &mut text).map_err(|cause| FileError::in_file(&path, cause))?;
        }
        Rows::new(&path, Box::new(Cursor::new(text)))
    }
}
