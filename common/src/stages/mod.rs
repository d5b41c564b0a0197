//! The pieces of a job that workers compute. Each is a pure function of the broadcast and a block
//! of responses.

mod adaptive;
mod answer;
mod candidates;
mod executor;
mod initial;
mod refit;
mod shard;
pub(crate) mod widened;

pub use answer::{Answer, Refit, Tally};
pub use executor::{Executor, Labelled, Serial};
pub use shard::{Shard, Step};

use crate::data::{Broadcast, Variables};
use crate::lasso::Gram;
use crate::sparse::Entry;

#[derive(Clone, Debug, PartialEq)]
pub enum Stage {
    /// Step 1 of the `default` preset. Gives coefficients.
    ScaledLasso(Regressors),
    /// Step 1 of the `paper` preset along falling penalties. Gives a tally for each.
    TuneLasso { on: Regressors, path: Vec<f64> },
    /// Gives the coefficients at the end of the path or, if `capped`, where it ends early.
    Lasso { on: Regressors, path: Vec<f64>, capped: bool },
    /// Takes supports. Gives the weights of those columns and of the best new ones.
    Candidates,
    /// Step 2 for every pair of the falling penalties. Takes weights; gives a tally for each pair,
    /// with λ₂ changing fastest.
    TuneAdaptive { grid: Vec<f64>, loss: Loss },
    /// Step 2. Takes weights; gives coefficients.
    Adaptive { penalties: [f64; 2] },
    /// Takes supports; gives least squares on each.
    Refit,
    /// Step 2 with every covariate as a candidate. Takes Γ; gives held-out errors over a grid.
    TuneWidened,
    /// The same at one point. Takes Γ, with each response's penalty in its own place; gives β.
    Widened,
}

impl Stage {
    /// For the stages of Step 1, which take no input.
    fn regressors(&self) -> Option<Regressors> {
        match *self {
            Self::ScaledLasso(on) | Self::TuneLasso { on, .. } | Self::Lasso { on, .. } => Some(on),
            _ => None,
        }
    }
}

/// The two halves of Step 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Regressors {
    /// Each response on X.
    Covariates,
    /// Each residual on the other residuals.
    Neighbours,
}

impl Regressors {
    /// Their place in Z.
    fn columns(self, p: usize, q: usize) -> std::ops::Range<usize> {
        match self {
            Self::Covariates => 0..p,
            Self::Neighbours => p..p + q,
        }
    }

    fn variables(self, broadcast: &Broadcast) -> &Variables {
        match self {
            Self::Covariates => &broadcast.data().covariates,
            Self::Neighbours => broadcast.residuals(),
        }
    }
}

/// How a response's misfit counts towards a criterion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    /// n log RSS
    Penalised,
    /// (n − 2 − df/2) log (refit RSS)
    Refitted,
}

/// One response, and a few columns of Z to regress it on.
struct Regression<'a> {
    gram: Gram<'a>,
    response_length: f64,
    /// By slot: the index in Z, and the length.
    columns: Vec<(u32, f64)>,
}

impl<'a> Regression<'a> {
    fn new(broadcast: &'a Broadcast, response: usize, on: &[Entry]) -> Self {
        let responses = &broadcast.data().responses;
        let mut regression = Self {
            gram: Gram::new(responses.unit(response), []),
            response_length: responses.lengths()[response],
            columns: Vec::new(),
        };
        regression.extend(broadcast, on.iter().map(|entry| entry.index));
        regression
    }

    fn extend(&mut self, broadcast: &'a Broadcast, indices: impl Iterator<Item = u32>) {
        self.gram.extend(indices.map(|index| {
            let (unit, length) = broadcast.column(index);
            self.columns.push((index, length));
            unit
        }));
    }

    /// A coefficient between unit vectors, in the data's own units.
    fn in_own_units(&self, slot: usize, coefficient: f64) -> Entry {
        let (index, length) = self.columns[slot];
        Entry { index, value: coefficient * self.response_length / length }
    }
}

/// RSS / (n − 1 − df), as a share of the response's sum of squares.
fn residual_variance(rss: f64, n: usize, df: usize) -> f64 {
    rss.max(crate::RSS_FLOOR) / n.saturating_sub(1 + df).max(1) as f64
}
