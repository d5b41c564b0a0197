//! The coordinator's side of a task: shards to hand out, and answers to take back as bytes.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::encoding::{Shard, decode, encode};
use super::stage::{Join, Solved, Stage};
use super::task::Task;
use crate::data::Broadcast;

/// A task of any stage, for those who need not know what it computes.
pub trait OpaqueTask {
    fn name(&self) -> &str;

    /// Tells it from the other tasks of its job, and from the same one with other parameters.
    fn identity(&self) -> Vec<u8>;

    fn broadcast(&self) -> &Arc<Broadcast>;

    fn shard_count(&self) -> usize;

    fn shard(&self, block: usize) -> Shard;

    /// The columns of Y that a block is about.
    fn response_columns(&self, block: usize) -> &[usize];

    /// Whether this is a well-formed answer for the block. Only the first such is kept.
    fn take_answer(&mut self, block: usize, answer: &[u8]) -> bool;
}

/// Gathers the answers of a task as they come, and joins them in block order, so that the chosen
/// penalties do not depend on which worker finished first.
pub struct Collector<'a, S: Stage> {
    task: &'a Task<'a, S>,
    joined: Solved<S::Answer>,
    joined_blocks: usize,
    /// The blocks after the first gap.
    early: BTreeMap<usize, Solved<S::Answer>>,
}

impl<'a, S: Stage> Collector<'a, S> {
    pub fn new(task: &'a Task<'a, S>) -> Self {
        Self { task, joined: Solved::default(), joined_blocks: 0, early: BTreeMap::new() }
    }

    /// Once every block has its answer.
    pub fn into_joined(self) -> Solved<S::Answer> {
        assert_eq!(self.joined_blocks, self.task.block_count(), "a block has no answer");
        self.joined
    }

    fn checked(&self, block: usize, answer: &[u8]) -> Option<Solved<S::Answer>> {
        let block = (block < self.task.block_count()).then(|| self.task.block(block))?;
        decode(answer).filter(|solved: &Solved<S::Answer>| {
            solved.unconverged.iter().all(|k| block.responses.contains(k))
                && self.task.stage.accepts(&block, &solved.answer)
        })
    }
}

impl<S: Stage> OpaqueTask for Collector<'_, S> {
    fn name(&self) -> &str {
        &self.task.name
    }

    fn identity(&self) -> Vec<u8> {
        encode(&(&self.task.name, S::NAME, self.task.stage, self.task.responses(0)))
    }

    fn broadcast(&self) -> &Arc<Broadcast> {
        self.task.broadcast
    }

    fn shard_count(&self) -> usize {
        self.task.block_count()
    }

    fn shard(&self, block: usize) -> Shard {
        let block = self.task.block(block);
        let request = encode(&(self.task.stage, block.inputs));
        Shard { stage: S::NAME.to_owned(), responses: block.responses, request }
    }

    fn response_columns(&self, block: usize) -> &[usize] {
        &self.task.response_columns[self.task.responses(block)]
    }

    fn take_answer(&mut self, block: usize, answer: &[u8]) -> bool {
        let Some(solved) = self.checked(block, answer) else { return false };
        if block >= self.joined_blocks {
            self.early.entry(block).or_insert(solved);
        }
        while let Some(next) = self.early.remove(&self.joined_blocks) {
            self.joined.join(next);
            self.joined_blocks += 1;
        }
        true
    }
}
