//! Turns a table of adjustment covariates into numeric terms.

use std::collections::{BTreeSet, HashSet};

use amcr_common::wording::{counted, excerpt, listed};
use ndarray::Array2;

use super::limits::Memory;
use super::matching::pairing::partners;
use super::readers::{is_spoiled_number, truth_value};
use super::table::Table;
use super::vocabulary::is_category;
use super::words::not_a_number;
use super::{Adjustment, Term, names};
use crate::FileError;

enum Cell<'a> {
    Missing,
    Number(f64),
    Word(&'a str),
}

impl<'a> Cell<'a> {
    fn at(table: &'a Table, variable: usize, sample: usize) -> Self {
        let value = table.value(variable, sample);
        match table.grid.words.get(value) {
            Some(word) => {
                truth_value(word).map_or(Self::Word(word), |truth| Self::Number(truth.into()))
            }
            None if value.is_nan() => Self::Missing,
            None => Self::Number(value),
        }
    }

    fn level(&self) -> Option<String> {
        match self {
            Self::Missing => None,
            Self::Number(number) => Some(number.to_string()),
            Self::Word(word) => Some((*word).to_owned()),
        }
    }
}

fn cells(table: &Table, variable: usize) -> impl Iterator<Item = Cell<'_>> + Clone {
    table.samples.iter().map(move |&sample| Cell::at(table, variable, sample))
}

pub(super) fn is_missing(table: &Table, variable: usize, sample: usize) -> bool {
    matches!(Cell::at(table, variable, sample), Cell::Missing)
}

/// Its levels, if the variable is one of text. A few words among numbers are mistakes instead.
fn levels(table: &Table, variable: usize) -> Option<BTreeSet<String>> {
    let (mut words, mut numbers) = (Vec::new(), Vec::new());
    for cell in cells(table, variable) {
        match cell {
            Cell::Missing => {}
            Cell::Number(number) => numbers.push(number.to_bits()),
            Cell::Word(word) => words.push(word),
        }
    }
    let all = || cells(table, variable).filter_map(|cell| cell.level()).collect();
    // Its caller has said which columns are categories, whatever their labels look like.
    if table.grid.is_array() {
        return (!words.is_empty()).then(all);
    }
    if words.len() <= numbers.len() {
        return None;
    }
    let observed = words.len() + numbers.len();
    let (words, numbers): (HashSet<_>, HashSet<_>) =
        (words.into_iter().collect(), numbers.into_iter().collect());
    let spoiled = words.iter().filter(|word| is_spoiled_number(word)).count();
    // "10 days" and "20 days" are levels; a weight in kg for each sample is not.
    let are_measurements = 2 * spoiled > words.len() && 4 * words.len() > observed.max(16)
        || words.iter().any(|word| word.replace(',', ".").parse::<f64>().is_ok());
    (words.len() >= numbers.len() && !are_measurements).then(all)
}

/// Leaves out the variables that cannot be adjusted for.
pub(super) fn leave_out_unusable(table: &mut Table) {
    let n = table.samples.len();
    let observed = |table: &Table, variable| {
        table.samples.iter().filter(|&&sample| !is_missing(table, variable, sample)).count()
    };
    table.leave_out_variables("with more than half of the values missing", |table, variable| {
        2 * observed(table, variable) < n
    });
    table.leave_out_variables("of text that differs from sample to sample", |table, variable| {
        levels(table, variable)
            .is_some_and(|levels| 10 * levels.len() > 9 * observed(table, variable))
    });
}

/// If the fit `is_checked`, the responses will tell whether numbers are labels, and names need not.
pub(super) fn of_fit(table: &mut Table, is_checked: bool) -> Result<Adjustment, FileError> {
    if table.variables.is_empty() {
        return Err(FileError::in_file(&table.grid.path, "it has no variable to adjust for")
            .with_help("`amcr inspect` shows how it is read"));
    }
    let (mut terms, names) = (Vec::new(), names::distinct(table));
    for (variable, name) in table.variables.clone().into_iter().zip(&names) {
        let term = |level| Term { variable: name.clone(), level };
        match levels(table, variable) {
            Some(levels) => {
                warn_of_spellings(table, name, &levels);
                terms.extend(levels.into_iter().map(Some).map(term));
            }
            None => {
                if !is_checked {
                    warn_of_codes(table, name, variable);
                }
                terms.push(term(None));
            }
        }
    }
    Ok(Adjustment { values: values(table, &names, &terms)?, terms })
}

/// One term a row. `names` are those of the table's variables.
pub(super) fn values(
    table: &Table,
    names: &[String],
    terms: &[Term],
) -> Result<Array2<f64>, FileError> {
    let n = table.samples.len();
    let mut values = Vec::new();
    Memory::new(&table.grid.path).reserve(&mut values, terms.len() * n)?;
    let known: Vec<_> = names.iter().map(String::as_str).collect();
    let groups: Vec<_> = terms.chunk_by(|a, b| a.variable == b.variable).collect();
    let wanted: Vec<_> = groups.iter().map(|group| group[0].variable.as_str()).collect();
    for (group, place) in groups.iter().zip(partners(&wanted, &known)) {
        let Some(variable) = place.map(|place| table.variables[place]) else {
            let cause =
                format!("it lacks '{}', which the fit adjusted for", excerpt(&group[0].variable));
            return Err(FileError::in_file(&table.grid.path, cause)
                .with_help(format!("its variables are {}", listed(names))));
        };
        let start = values.len();
        values.resize(start + group.len() * n, 0.0);
        for (i, &sample) in table.samples.iter().enumerate() {
            let mut column = values[start + i..].iter_mut().step_by(n);
            match (Cell::at(table, variable, sample), &group[0].level) {
                (Cell::Missing, _) => column.for_each(|value| *value = f64::NAN),
                (Cell::Number(number), None) => column.for_each(|value| *value = number),
                (Cell::Word(word), None) => {
                    return Err(not_a_number(table, variable, sample, word));
                }
                (cell, Some(_)) => {
                    let level = cell.level();
                    let place = group.iter().position(|term| term.level == level);
                    *place.and_then(|place| column.nth(place)).ok_or_else(|| {
                        let seen = listed(group.iter().filter_map(|term| term.level.as_ref()));
                        let level = excerpt(&level.unwrap_or_default());
                        table
                            .error_at(
                                variable,
                                sample,
                                format!("is '{level}', which the fit never saw"),
                            )
                            .with_help(format!("write one of {seen}, or NA for their average"))
                    })? = 1.0;
                }
            }
        }
    }
    Ok(Array2::from_shape_vec((terms.len(), n), values).expect("every term has its row"))
}

fn warn_of_spellings(table: &mut Table, name: &str, levels: &BTreeSet<String>) {
    if levels.iter().map(|level| level.to_lowercase()).collect::<HashSet<_>>().len() < levels.len()
    {
        let (name, levels) = (excerpt(name), listed(levels));
        table.grid.warn(format!("'{name}' has levels that differ only in case: {levels}"));
    }
}

fn warn_of_codes(table: &mut Table, name: &str, variable: usize) {
    if !is_category(name) {
        return;
    }
    let codes: HashSet<_> = cells(table, variable).filter_map(|cell| cell.level()).collect();
    if codes.len() > 2 && codes.iter().all(|code| code.parse::<i64>().is_ok()) {
        table.grid.warn(format!(
            "'{}' was read as a quantity; if its {} are categories, put a letter before each",
            excerpt(name),
            counted(codes.len(), "value")
        ));
    }
}
