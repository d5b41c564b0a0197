//! Sparse columns of B and Γ.

use serde::{Deserialize, Serialize};

/// One non-zero. `index` counts the columns of Z = [X, E]: the covariates, then the responses.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub index: u32,
    pub value: f64,
}

/// What one response has of something (coefficients, weights), in order of index.
pub type Column = Vec<Entry>;

pub(crate) fn sorted(entries: impl IntoIterator<Item = Entry>) -> Column {
    let mut column: Column = entries.into_iter().collect();
    column.sort_unstable_by_key(|entry| entry.index);
    column
}

/// The entries for covariates, and those for neighbours.
pub(crate) fn split(column: &[Entry], p: usize) -> (&[Entry], &[Entry]) {
    column.split_at(column.partition_point(|entry| (entry.index as usize) < p))
}

/// Whether the indices ascend and stay below `limit`, and every value is a number.
pub(crate) fn is_well_formed(column: &[Entry], limit: usize) -> bool {
    column.is_sorted_by(|a, b| a.index < b.index)
        && column.iter().all(|entry| (entry.index as usize) < limit && entry.value.is_finite())
}
