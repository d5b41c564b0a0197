//! What the Lassos of Step 1 share: each response on X, or each residual on the other residuals.

use std::ops::Range;

use super::regressors::{Offered, Regressors};
use crate::data::Variables;
use crate::lasso::{Design, Path, solve_paths};
use crate::sharding::{Block, Join};
use crate::sparse::{self, Column, Entry};

pub(super) struct Problem<'a> {
    on: Regressors,
    pub(super) regressors: Offered<'a>,
    pub(super) targets: &'a Variables,
    pub(super) responses: Range<usize>,
}

impl Problem<'_> {
    /// Poses a block as one problem, or as one for each window, and joins the answers.
    pub(super) fn each<Answer: Join>(
        block: &Block<()>,
        on: Regressors,
        solve: impl Fn(&Problem) -> Answer,
    ) -> Answer {
        let targets = match on {
            Regressors::Covariates => &block.data().responses,
            Regressors::Neighbours => block.broadcast.residuals(),
        };
        on.offer(block, |part, regressors| {
            solve(&Problem { on, regressors, targets, responses: part.responses.clone() })
        })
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
                index: self.regressors.index_in_z(index),
                value: value * self.targets.lengths()[k]
                    / self.regressors.columns.lengths()[index as usize],
            }))
        };
        self.responses.clone().zip(solutions).map(column).collect()
    }
}
