//! What becomes of text in X or Y: a whole column of it is an annotation, a lone word a mistake.

use amcr_common::wording::excerpt;

use super::SamplesIn;
use super::grid::Words;
use super::readers::{is_spoiled_number, truth_value};
use super::table::Table;
use crate::FileError;

#[derive(Clone, Copy, Default)]
struct Tally {
    numbers: usize,
    words: usize,
    /// Among the words.
    truths: usize,
    spoiled: usize,
}

impl Tally {
    fn is_logical(&self) -> bool {
        self.numbers == 0 && self.words > 0 && self.truths == self.words
    }

    fn is_mostly_text(&self) -> bool {
        self.words > 0
            && 10 * self.numbers <= self.words
            && 2 * self.spoiled < self.words
            && self.truths < self.words
    }
}

/// Leaves only numbers and missing values among the table's samples and variables.
pub(super) fn resolve(table: &mut Table) -> Result<(), FileError> {
    if table.grid.words.all().is_empty() {
        return Ok(());
    }
    let by_variable = leave_out_columns_of_text(table);
    table.leave_out_variables("of text, which only `adjust` takes", |_, variable| {
        by_variable[variable].numbers == 0 && by_variable[variable].is_mostly_text()
    });

    convert(table, &table.variables.clone(), &by_variable)
}

/// As [`resolve`], for a table that must be left with a variable.
pub(super) fn make_numeric(table: &mut Table) -> Result<(), FileError> {
    if table.grid.is_array() {
        return refuse_text(table);
    }
    resolve(table)?;
    if table.variables.is_empty() {
        let example = table.grid.words.all().first().map(|word| excerpt(word));
        let example =
            example.map(|word| format!(", only text such as '{word}'")).unwrap_or_default();
        return Err(FileError::in_file(
            &table.grid.path,
            format!("it has no numeric variable{example}"),
        )
        .with_help("write genotypes as 0, 1 and 2, or give a VCF or PLINK file"));
    }
    Ok(())
}

/// A file may have annotations beside its values, but a caller has chosen these columns.
fn refuse_text(table: &Table) -> Result<(), FileError> {
    if table.variables.is_empty() {
        return Err(FileError::in_file(&table.grid.path, "it has no numeric variable"));
    }
    let word_in = |&variable: &usize| {
        let word = |&sample: &usize| table.grid.words.get(table.value(variable, sample));
        Some((table.name(variable), table.samples.iter().find_map(word)?))
    };
    let has_words = !table.grid.words.all().is_empty();
    let Some((name, word)) = table.variables.iter().take_while(|_| has_words).find_map(word_in)
    else {
        return Ok(());
    };
    let cause = format!("the column '{}' holds text, such as '{}'", excerpt(&name), excerpt(word));
    Err(FileError::in_file(&table.grid.path, cause).with_help(
        "code it as numbers, or leave it out; IDs belong in the rows' names, and only `adjust` takes text",
    ))
}

/// As [`resolve`] for some variables only, none of which may be text.
pub(super) fn resolve_for(table: &mut Table, variables: &[usize]) -> Result<(), FileError> {
    if table.grid.words.all().is_empty() {
        return Ok(());
    }
    let by_variable = leave_out_columns_of_text(table);
    convert(table, variables, &by_variable)
}

/// How many will be left once the columns of text are gone.
pub(super) fn count_samples(table: &Table) -> usize {
    if table.grid.words.all().is_empty() {
        return table.samples.len();
    }
    let (by_sample, _) = tallies(table);
    let is_sample = |&&sample: &&usize| !by_sample[sample].is_mostly_text();
    if has_columns_of_text(table, &by_sample) {
        table.samples.iter().filter(is_sample).count()
    } else {
        table.samples.len()
    }
}

fn has_columns_of_text(table: &Table, by_sample: &[Tally]) -> bool {
    table.shown_direction() == SamplesIn::Columns
        && table.variables.len() != 1
        && table.samples.iter().any(|&sample| by_sample[sample].numbers > by_sample[sample].words)
}

/// Returns the variables' tallies over the samples that remain.
fn leave_out_columns_of_text(table: &mut Table) -> Vec<Tally> {
    let (by_sample, by_variable) = tallies(table);
    if !has_columns_of_text(table, &by_sample) {
        return by_variable;
    }
    table.leave_out_samples("column", "of text", |_, sample| by_sample[sample].is_mostly_text());
    tallies(table).1
}

/// Turns TRUE and FALSE into numbers, and refuses any other word.
fn convert(table: &mut Table, variables: &[usize], by_variable: &[Tally]) -> Result<(), FileError> {
    for &variable in variables.iter().filter(|&&variable| by_variable[variable].words > 0) {
        for &sample in &table.samples {
            let index = table.index(variable, sample);
            let Some(word) = table.grid.words.get(table.grid.values[index]) else { continue };
            match truth_value(word).filter(|_| by_variable[variable].is_logical()) {
                Some(truth) => table.grid.values[index] = f64::from(truth),
                None => return Err(not_a_number(table, variable, sample, word)),
            }
        }
    }
    Ok(())
}

pub(super) fn not_a_number(table: &Table, variable: usize, sample: usize, word: &str) -> FileError {
    let is_word = |&other: &usize| Words::number(table.value(other, sample)).is_some();
    let is_numeral = |c: char| c.is_ascii_digit() || ".,".contains(c);
    let unsigned = word.trim_start_matches(['-', '+']);
    let help = if unsigned.chars().all(is_numeral) && word.contains(['.', ',']) {
        "a file can have one decimal mark only; `decimal: point` or `decimal: comma` says which"
    } else if unsigned.to_lowercase().starts_with("inf") {
        "write NA instead; if it is the logarithm of zero, add a constant before taking it"
    } else if table.variables.len() > 1 && table.variables.iter().all(is_word) {
        "this sample has no numbers at all; if it is a second header or a note, delete it"
    } else {
        "write plain numbers, without units or brackets, and NA for a missing value, or name its code with `na_value`"
    };
    let what = format!("is '{}', which is not a finite number", excerpt(word));
    table.error_at(variable, sample, what).with_help(help)
}

/// By sample and by variable, along the grid's axes.
fn tallies(table: &Table) -> (Vec<Tally>, Vec<Tally>) {
    let grid = &table.grid;
    let kinds =
        grid.words.all().iter().map(|word| (truth_value(word).is_some(), is_spoiled_number(word)));
    let kinds: Vec<_> = kinds.collect();
    let (rows, columns) = match table.samples_in {
        SamplesIn::Rows => (&table.samples, &table.variables),
        SamplesIn::Columns => (&table.variables, &table.samples),
    };
    let [mut by_row, mut by_column] =
        [&grid.rows, &grid.columns].map(|axis| vec![Tally::default(); axis.len]);
    for &row in rows {
        for &column in columns {
            let value = grid.values[row * grid.columns.len + column];
            for tally in [&mut by_row[row], &mut by_column[column]] {
                tally.numbers += usize::from(!value.is_nan());
                if let Some((is_truth, is_spoiled)) = Words::number(value).map(|word| kinds[word]) {
                    tally.words += 1;
                    tally.truths += usize::from(is_truth);
                    tally.spoiled += usize::from(is_spoiled);
                }
            }
        }
    }
    if table.samples_in == SamplesIn::Rows { (by_row, by_column) } else { (by_column, by_row) }
}
