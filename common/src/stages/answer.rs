//! What a stage gives for a block of responses, or for all of them.

use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use crate::sparse::Column;

/// A stage fills one of the first four lists.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    /// One a response.
    pub columns: Vec<Column>,
    /// One a response.
    pub refits: Vec<Refit>,
    /// One a grid point, summed over the responses.
    pub tallies: Vec<Tally>,
    /// For each response in turn, one a grid point.
    pub errors: Vec<f64>,
    /// Responses for which some solution failed the KKT check.
    pub unconverged: Vec<u32>,
}

impl Answer {
    /// Adds the answer for the next block. Sums depend on the order, so it must be block order.
    pub fn append(&mut self, next: Self) {
        self.columns.extend(next.columns);
        self.refits.extend(next.refits);
        self.errors.extend(next.errors);
        self.unconverged.extend(next.unconverged);
        self.tallies.resize(next.tallies.len(), Tally::default());
        for (sum, tally) in self.tallies.iter_mut().zip(next.tallies) {
            *sum += tally;
        }
    }
}

/// Least squares on a response's support. A column that depends on earlier ones is left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refit {
    pub coefficients: Column,
    /// One a coefficient.
    pub std_errors: Vec<f64>,
    /// The response's conditional variance.
    pub variance: f64,
}

impl Refit {
    /// The coefficient of a column of Z, and its standard error.
    pub(crate) fn of(&self, index: u32) -> Option<(f64, f64)> {
        let at = self.coefficients.binary_search_by_key(&index, |entry| entry.index).ok()?;
        Some((self.coefficients[at].value, self.std_errors[at]))
    }
}

/// What a criterion needs to know of a grid point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub loss: f64,
    /// Non-zeros of B.
    pub covariates: u64,
    /// Non-zeros of Γ.
    pub neighbours: u64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.loss += other.loss;
        self.covariates += other.covariates;
        self.neighbours += other.neighbours;
    }
}
