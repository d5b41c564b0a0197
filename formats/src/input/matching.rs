//! Pairs the samples of two files by ID.

use std::collections::BTreeMap;

use ndarray::Array2;

use super::names::make_distinct;
use super::{Matrix, Samples, Table};
use crate::FileError;
use crate::error::shown;
use crate::text::{counted, listed};

/// The samples come out sorted by ID, so that their order in the files changes no digit.
pub(super) fn by_id(x: Table, y: Table) -> Result<Samples, FileError> {
    let (in_x, in_y) = (rows_by_id(&x), rows_by_id(&y));
    let (x_rows, y_rows): (Vec<_>, Vec<_>) =
        in_x.iter().filter_map(|(id, &row)| Some((row, *in_y.get(id)?))).unzip();
    if x_rows.is_empty() {
        let ids = |table: &Table| format!("\n  {}: {}", shown(&table.path), listed(&table.samples));
        let message = format!(
            "{} and {} have no sample in common{}{}",
            shown(&x.path),
            shown(&y.path),
            ids(&x),
            ids(&y)
        );
        return Err(FileError::new(message)
            .with_help("samples are matched by ID; give them the same IDs in both files"));
    }

    let mut warnings = Vec::new();
    for (table, other) in [(&x, &in_y), (&y, &in_x)] {
        let unmatched: Vec<_> =
            table.samples.iter().filter(|id| !other.contains_key(id.as_str())).collect();
        if !unmatched.is_empty() {
            warnings.push(format!(
                "left out {} that only {} has: {}",
                counted(unmatched.len(), "sample"),
                shown(&table.path),
                listed(unmatched)
            ));
        }
    }
    Ok(Samples {
        ids: x_rows.iter().map(|&row| x.samples[row].clone()).collect(),
        adjust: None,
        readings: serde_json::Map::new(),
        x: select(x, &x_rows, &mut warnings),
        y: select(y, &y_rows, &mut warnings),
        warnings,
    })
}

fn rows_by_id(table: &Table) -> BTreeMap<&str, usize> {
    table.samples.iter().map(String::as_str).zip(0..).collect()
}

fn select(table: Table, rows: &[usize], warnings: &mut Vec<String>) -> Matrix {
    let mut names = table.variables;
    let renamed = make_distinct(&mut names);
    if !renamed.is_empty() {
        warnings.push(format!(
            "{} repeats {}; all are kept, and the later ones are called {}",
            shown(&table.path),
            counted(renamed.len(), "name"),
            listed(renamed)
        ));
    }
    Matrix {
        values: Array2::from_shape_fn((names.len(), rows.len()), |(j, i)| {
            table.values[[rows[i], j]]
        }),
        statuses: vec![amcr_common::Status::Used; names.len()],
        alleles: None,
        names,
    }
}
