//! Joins answers in block order, so the chosen penalties do not depend on which worker finished first.

use std::collections::BTreeMap;

use amcr_common::Answer;

#[derive(Default)]
pub(crate) struct Answers {
    joined: Answer,
    joined_blocks: usize,
    /// The blocks after the first gap.
    early: BTreeMap<usize, Answer>,
}

impl Answers {
    pub(crate) fn insert(&mut self, block: usize, answer: Answer) {
        self.early.insert(block, answer);
        while let Some(next) = self.early.remove(&self.joined_blocks) {
            self.joined.append(next);
            self.joined_blocks += 1;
        }
    }

    pub(crate) fn into_joined(self) -> Answer {
        self.joined
    }
}
