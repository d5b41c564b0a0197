//! A file's values as it stores them, before anyone knows which way the samples run.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use amcr_common::packed::Packed;

use super::limits::Memory;
use super::person::{self, Person};
use super::request::SamplesIn;
use super::sites::Sites;
use super::variant::Variant;
use crate::FileError;
use crate::error::shown;

pub(super) struct Grid {
    pub(super) path: PathBuf,
    pub(super) format: Format,
    pub(super) rows: Axis,
    pub(super) columns: Axis,
    /// Row after row. NaN is missing, or stands for one of `words`.
    pub(super) values: Vec<f64>,
    /// The rows of a file of genotypes, in place of `values`.
    pub(super) packed: Option<Packed>,
    pub(super) words: Words,
    /// Where the format or the user says.
    pub(super) samples_in: Option<SamplesIn>,
    /// The heading of the row labels.
    pub(super) corner: String,
    /// One a variable, in a file of genotypes.
    pub(super) variants: Option<Vec<Variant>>,
    /// Where a phenotype BED puts its variables, and a warning for a job that uses that.
    pub(super) sites: Option<(Sites, Option<String>)>,
    /// One a sample, in PLINK's files.
    pub(super) people: Vec<Person>,
    /// Those of the user's codes that it held.
    pub(super) na_values_found: Vec<String>,
    /// How it was saved and read, in a few words each.
    pub(super) details: Vec<String>,
    pub(super) warnings: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Format {
    /// For scripts.
    pub(super) key: &'static str,
    /// For people.
    pub(super) name: &'static str,
}

impl Format {
    pub(super) const ARRAY: Self = Self { key: "array", name: "array" };
    pub(super) const VCF: Self = Self { key: "vcf", name: "VCF" };
    pub(super) const PLINK: Self = Self { key: "plink", name: "PLINK 1 genotypes" };
    pub(super) const PGEN: Self = Self { key: "pgen", name: "PLINK 2 genotypes" };
    pub(super) const BGEN: Self = Self { key: "bgen", name: "BGEN" };
    pub(super) const RAW: Self = Self { key: "plink-raw", name: "PLINK .raw genotypes" };
    pub(super) const TRAW: Self = Self { key: "plink-traw", name: "PLINK .traw genotypes" };
    /// Every cell is one of the words.
    pub(super) const LIST: Self = Self { key: "list", name: "list" };

    /// Those that tell which calls are haploid.
    pub(super) const WITH_PLOIDY: &[Self] = &[Self::VCF, Self::PGEN, Self::BGEN];
}

#[derive(Default)]
pub(super) struct Axis {
    pub(super) len: usize,
    pub(super) labels: Option<Vec<String>>,
    /// The line of each row, or the place in its line of each column, from 1. Empty unless the
    /// file is text.
    pub(super) places: Vec<u64>,
}

impl Axis {
    pub(super) fn labelled(labels: Vec<String>, places: Vec<u64>) -> Self {
        Self { len: labels.len(), labels: Some(labels), places }
    }

    pub(super) fn label(&self, index: usize) -> Option<&str> {
        self.labels.as_ref().map(|labels| labels[index].as_str())
    }
}

impl Grid {
    pub(super) fn new(
        path: &Path,
        format: Format,
        (rows, columns): (Axis, Axis),
        mut values: Vec<f64>,
    ) -> Self {
        values.shrink_to_fit();
        Self {
            path: path.to_owned(),
            format,
            rows,
            columns,
            values,
            packed: None,
            words: Words::default(),
            samples_in: None,
            corner: String::new(),
            variants: None,
            sites: None,
            people: Vec::new(),
            na_values_found: Vec::new(),
            details: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// With one variant a row.
    pub(super) fn of_genotypes(
        path: &Path,
        format: Format,
        axes: (Axis, Axis),
        (variants, packed): (Vec<Variant>, Packed),
    ) -> Self {
        Self {
            packed: Some(packed),
            samples_in: Some(SamplesIn::Columns),
            variants: Some(variants),
            ..Self::new(path, format, axes, Vec::new())
        }
    }

    /// For a caller that goes through `values`.
    pub(super) fn unpack(&mut self) -> Result<(), FileError> {
        let Some(packed) = self.packed.take() else { return Ok(()) };
        Memory::new(&self.path).reserve(&mut self.values, packed.count() * packed.samples())?;
        self.values.extend((0..packed.count()).flat_map(|row| packed.values(row)));
        Ok(())
    }

    pub(super) fn value(&self, row: usize, column: usize) -> f64 {
        match &self.packed {
            Some(packed) => packed.value(row, column),
            None => self.values[row * self.columns.len + column],
        }
    }

    /// All the values that are no calls and perhaps others, in pieces, each with the place of its first.
    pub(super) fn beyond_calls(&self) -> impl Iterator<Item = (usize, Cow<'_, [f64]>)> {
        let rows = self.packed.iter().flat_map(|packed| {
            let rows = (0..packed.count()).filter(|&row| !packed.are_calls(row));
            rows.map(|row| (row * packed.samples(), packed.values(row).into()))
        });
        [(0, self.values.as_slice().into())].into_iter().chain(rows)
    }

    pub(super) fn contains(&self, value: f64) -> bool {
        let in_row = |packed: &Packed, row| packed.values(row).contains(&value);
        self.values.contains(&value)
            || self.packed.iter().any(|packed| (0..packed.count()).any(|row| in_row(packed, row)))
    }

    /// Makes them the samples, which are in `direction`.
    pub(super) fn set_people(&mut self, direction: SamplesIn, people: Vec<Person>) {
        let axis = if direction == SamplesIn::Rows { &mut self.rows } else { &mut self.columns };
        axis.labels = Some(person::labels(&people));
        (self.samples_in, self.people) = (Some(direction), people);
    }

    /// Then its rows are the caller's columns if that saves a copy, and no message may speak of them.
    pub(super) fn is_array(&self) -> bool {
        self.format == Format::ARRAY
    }

    /// The axis that holds the samples if they are in `direction`.
    pub(super) fn axis(&self, direction: SamplesIn) -> &Axis {
        match direction {
            SamplesIn::Rows => &self.rows,
            SamplesIn::Columns => &self.columns,
        }
    }

    pub(super) fn warn(&mut self, warning: impl Display) {
        self.warnings.push(format!("{}: {warning}", shown(&self.path)));
    }

    pub(super) fn error_at(&self, row: usize, column: usize, cause: impl Display) -> FileError {
        match (self.rows.places.get(row), self.columns.places.get(column)) {
            (Some(&line), Some(&column)) => {
                FileError::at_cell(&self.path, line, column as usize, cause)
            }
            _ => FileError::in_file(&self.path, cause),
        }
    }
}

/// The cells that are not numbers. Whether they are annotations, levels or mistakes is only known
/// later, so each is kept in its place among the values, as a NaN that carries its number.
#[derive(Clone, Default)]
pub(super) struct Words {
    list: Vec<String>,
    numbers: HashMap<String, u32>,
}

/// A quiet NaN that no arithmetic gives.
const WORD_TAG: u64 = 0x7ffc_5752;

impl Words {
    pub(super) fn find(&self, word: &str) -> Option<f64> {
        self.numbers.get(word).map(|&number| stand_in(number))
    }

    pub(super) fn add(&mut self, word: &str) -> f64 {
        let number = self.list.len() as u32;
        self.list.push(word.to_owned());
        self.numbers.insert(word.to_owned(), number);
        stand_in(number)
    }

    /// The place in [`Self::all`] of the word that a value stands for.
    pub(super) fn number(value: f64) -> Option<usize> {
        (value.to_bits() >> 32 == WORD_TAG).then_some(value.to_bits() as u32 as usize)
    }

    pub(super) fn get(&self, value: f64) -> Option<&str> {
        Self::number(value).map(|number| self.list[number].as_str())
    }

    pub(super) fn all(&self) -> &[String] {
        &self.list
    }
}

fn stand_in(number: u32) -> f64 {
    f64::from_bits(WORD_TAG << 32 | u64::from(number))
}
