//! What pandas notes in a Parquet file about the data frame that it was.

use serde::Deserialize;
use serde_json::Value;

#[derive(Default, Deserialize)]
pub(super) struct Frame {
    /// A level of the index is the name of a column, or else a range.
    index_columns: Vec<Value>,
}

/// An index of evenly spaced numbers, which has no column.
#[derive(Clone, Deserialize)]
pub(super) struct Range {
    pub(super) name: Option<String>,
    pub(super) start: i64,
    pub(super) step: i64,
    stop: i64,
}

impl Frame {
    /// Other programs leave no note, and then every column is an ordinary one.
    pub(super) fn noted(json: Option<&str>) -> Self {
        json.and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default()
    }

    pub(super) fn is_index(&self, column: &str) -> bool {
        self.index_columns.iter().any(|level| level == column)
    }

    /// The note outlives a change to the rows by other programs.
    pub(super) fn range(&self, rows: usize) -> Option<Range> {
        let range = Range::deserialize(self.index_columns.first()?).ok()?;
        let (span, step) = (range.stop.abs_diff(range.start), range.step.unsigned_abs());
        (step > 0 && span.div_ceil(step) == rows as u64).then_some(range)
    }
}
