//! What is asked of a Lasso over a whole design, and what it answers.

use super::{ActiveSet, Gram};
use crate::sparse::Entry;

/// A minimiser of `½ ‖y − Zb‖² + threshold Σ |b_j| / scale_j`, for unit y and unit columns.
#[derive(Default)]
pub(crate) struct Solution {
    /// By column of the design, in no particular order.
    pub(crate) coefficients: Vec<Entry>,
    pub(crate) rss: f64,
}

impl Solution {
    /// `columns` has the design's column for each slot.
    pub(super) fn of(solver: &ActiveSet, gram: &Gram, columns: &[u32]) -> Self {
        let entry = |(slot, value): (usize, f64)| Entry { index: columns[slot], value };
        Self { coefficients: solver.solution().map(entry).collect(), rss: solver.rss(gram) }
    }
}

/// A sequence of Lasso problems for one target, where each solution may decide the next.
pub(crate) trait Path: Clone {
    /// The threshold to solve at now, or `None` at the end.
    fn threshold(&self) -> Option<f64>;

    fn record(&mut self, solution: Solution);

    /// It ends, with nothing recorded, once a part of the columns has a solution with more non-zeros.
    fn gives_up_above(&self) -> usize {
        usize::MAX
    }
}

/// At one check. Many violators are near copies of each other, and stop violating once one is in.
pub(super) fn most_admitted(support: usize) -> usize {
    (support / 2).max(16)
}
