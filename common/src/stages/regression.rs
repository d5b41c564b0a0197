//! One response and a few columns of Z, as the stages of Step 2 see them.

use crate::RSS_FLOOR;
use crate::data::{Broadcast, Regressor};
use crate::lasso::Gram;
use crate::sparse::Entry;

pub(super) struct Regression<'a> {
    pub(super) gram: Gram<'a>,
    pub(super) response_length: f64,
    /// By slot: the index in Z, and the length.
    pub(super) columns: Vec<(u32, f64)>,
}

impl<'a> Regression<'a> {
    pub(super) fn new(broadcast: &'a Broadcast, response: usize, on: &[Entry]) -> Self {
        let responses = &broadcast.data().responses;
        let mut regression = Self {
            gram: Gram::new(responses.unit(response), []),
            response_length: responses.lengths()[response],
            columns: Vec::new(),
        };
        regression.extend(broadcast.columns(on.iter().map(|entry| entry.index).collect()));
        regression
    }

    pub(super) fn extend(&mut self, columns: impl IntoIterator<Item = Regressor<'a>>) {
        self.extend_beside(usize::MAX, columns);
    }

    /// As [`Gram::extend_beside`].
    pub(super) fn extend_beside(
        &mut self,
        members: usize,
        columns: impl IntoIterator<Item = Regressor<'a>>,
    ) {
        let units = columns.into_iter().map(|Regressor { index, unit, length }| {
            self.columns.push((index, length));
            unit
        });
        self.gram.extend_beside(members, units);
    }

    /// A coefficient between unit vectors, in the data's own units.
    pub(super) fn in_own_units(&self, slot: usize, coefficient: f64) -> Entry {
        let (index, length) = self.columns[slot];
        Entry { index, value: coefficient * self.response_length / length }
    }
}

/// RSS / (n − 1 − df), as a share of the response's sum of squares.
pub(super) fn residual_variance(rss: f64, n: usize, df: usize) -> f64 {
    rss.max(RSS_FLOOR) / n.saturating_sub(1 + df).max(1) as f64
}
