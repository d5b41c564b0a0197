//! Missing values: counting them, refusing them, and finding the samples that have them.

use std::sync::Arc;

use amcr_common::packed::Stored;
use amcr_common::wording::{counted, listed};
use ndarray::Array2;

use super::adjustment::is_missing;
use super::arrange;
use super::table::Table;
use crate::FileError;

/// By variable.
pub(super) fn counts(values: &Stored) -> Vec<usize> {
    let rows = values.view().rows();
    rows.map(|values| values.fold(0, |count, value| count + usize::from(value.is_nan()))).collect()
}

/// A missing value, by the variable's and the sample's places along the grid's axes.
pub(super) fn refusal(table: &Table, variable: usize, sample: usize) -> FileError {
    table.error_at(variable, sample, "is missing").with_help(
        "`missing: mean` fills in the variable's mean, and `missing: drop` leaves the sample out",
    )
}

/// For each of the table's samples, the first of these variables that it lacks.
pub(super) fn first_gaps(table: &Table, variables: &[usize]) -> Vec<Option<usize>> {
    let first = |&sample| variables.iter().copied().find(|&one| is_missing(table, one, sample));
    table.samples.iter().map(first).collect()
}

pub(super) fn count_in(table: &Table, variable: usize) -> usize {
    table.samples.iter().filter(|&&sample| is_missing(table, variable, sample)).count()
}

pub(super) fn none_complete() -> FileError {
    FileError::new("every sample has a missing value, so `missing: drop` leaves none".to_owned())
        .with_help("`missing: mean` fills in each variable's mean instead")
}

/// Takes each variable's name and number of missing values, and returns the sum.
pub(super) fn warn_of_filling(
    table: &mut Table,
    counts: impl Iterator<Item = (impl AsRef<str>, usize)>,
    means: &str,
) -> usize {
    let (names, counts): (Vec<_>, Vec<_>) = counts.filter(|&(_, count)| count > 0).unzip();
    let total = counts.iter().sum();
    if total > 0 {
        let (values, variables) =
            (counted(total, "missing value"), counted(names.len(), "variable"));
        table.grid.warn(format!("filled {values} of {variables} with {means}: {}", listed(names)));
    }
    total
}

/// Keeps these samples of a matrix, in its own memory.
pub(super) fn keep_samples(values: &mut Stored, kept: &[usize], threads: usize) {
    let (all, width): (Vec<_>, _) = ((0..values.view().nrows()).collect(), values.view().ncols());
    match values {
        Stored::Packed(packed) => {
            *packed = std::mem::take(Arc::make_mut(packed)).select(&all, kept, threads).into();
        }
        Stored::Dense(values) => {
            let (mut cells, _) = std::mem::take(values).into_raw_vec_and_offset();
            arrange::select(&mut cells, width, &all, kept);
            *values = Array2::from_shape_vec((all.len(), kept.len()), cells)
                .expect("that is what was selected");
        }
    }
}

/// Some tools write a number for a missing value, and it would pass for a measurement.
///
/// Where the values are checked, the engine's check looks for −9 and its like.
pub(super) fn warn_of_codes(table: &mut Table, is_checked: bool) {
    // Each of several files has had its own warning.
    if table.grid.variants.is_some() || !table.parts().is_empty() {
        return;
    }
    let first = |test: &dyn Fn(&f64) -> bool| {
        table.grid.beyond_calls().find_map(|(_, values)| values.iter().copied().find(test))
    };
    let is_genotype =
        |value: &f64| *value == 0.0 || *value == 1.0 || *value == 2.0 || value.is_nan();
    let among_genotypes = first(&|value| !is_genotype(value)).filter(|&code| {
        [-1.0, -9.0, 9.0].contains(&code)
            && !(is_checked && code == -9.0)
            && first(&|value| !is_genotype(value) && *value != code).is_none()
            && table.grid.contains(2.0)
    });
    let anywhere = || first(&|value| *value == -999.0 || *value == -9999.0);
    if let Some(code) = among_genotypes.or_else(|| (!is_checked).then(anywhere)?) {
        table
            .grid
            .warn(format!("{code} was read as a number; if it means missing, write NA instead or give `na_value: {code}`"));
    }
}
