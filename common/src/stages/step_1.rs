//! What the Lassos of Step 1 share: each response on X, or each residual on the other residuals.

use std::ops::Range;

use super::regressors::Regressors;
use crate::data::{Columns, Variables};
use crate::lasso::{Design, Path, solve_paths};
use crate::sharding::Block;
use crate::sparse::{self, Column, Entry};

pub(super) struct Problem<'a> {
    on: Regressors,
    pub(super) regressors: &'a dyn Columns,
    /// The index in Z of the first of them.
    first_index: usize,
    pub(super) targets: &'a Variables,
    pub(super) responses: Range<usize>,
}

impl<'a> Problem<'a> {
    pub(super) fn new(block: &Block<'a, ()>, on: Regressors) -> Self {
        Self {
            on,
            regressors: on.columns(block.broadcast),
            first_index: on.indices(block.data()).start,
            targets: match on {
                Regressors::Covariates => &block.data().responses,
                Regressors::Neighbours => block.broadcast.residuals(),
            },
            responses: block.responses.clone(),
        }
    }

    /// Follows one path for each response. Returns the responses that did not converge.
    pub(super) fn solve(&self, design: &Design, paths: &mut [impl Path]) -> Vec<usize> {
        let own = |k: usize| (self.on == Regressors::Neighbours).then_some(k as u32);
        let targets = self.responses.clone().map(|k| (self.targets.unit(k), own(k)));
        let outcomes = self.responses.clone().zip(solve_paths(design, targets, paths));
        outcomes.filter(|&(_, converged)| !converged).map(|(k, _)| k).collect()
    }

    pub(super) fn in_own_units(&self, solutions: impl Iterator<Item = Vec<Entry>>) -> Vec<Column> {
        let column = |(k, solution): (usize, Vec<Entry>)| {
            sparse::sorted(solution.into_iter().map(|Entry { index, value }| Entry {
                index: self.first_index as u32 + index,
                value: value * self.targets.lengths()[k]
                    / self.regressors.lengths()[index as usize],
            }))
        };
        self.responses.clone().zip(solutions).map(column).collect()
    }
}
