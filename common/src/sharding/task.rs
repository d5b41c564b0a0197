//! A stage with its data, and its division into blocks.

use std::ops::Range;
use std::sync::Arc;

use super::stage::{Block, Stage};
use crate::data::Broadcast;

pub struct Task<'a, S: Stage> {
    /// For people; no two tasks of a job have the same.
    pub name: String,
    pub stage: &'a S,
    pub broadcast: &'a Arc<Broadcast>,
    /// One for each response of the broadcast.
    pub inputs: &'a [S::Input],
    /// The column of Y that each of those responses is.
    pub response_columns: &'a [usize],
}

impl<'a, S: Stage> Task<'a, S> {
    /// Large blocks share each pass over Z among more responses; small jobs still get enough
    /// blocks to share out. It depends on q alone, so sums do not change with the number of workers.
    fn block_size(&self) -> usize {
        (self.inputs.len() / 16).next_power_of_two().clamp(16, 128)
    }

    pub fn block_count(&self) -> usize {
        self.inputs.len().div_ceil(self.block_size())
    }

    pub(super) fn responses(&self, block: usize) -> Range<usize> {
        block * self.block_size()..self.inputs.len().min((block + 1) * self.block_size())
    }

    pub fn block(&self, block: usize) -> Block<'a, S::Input> {
        let responses = self.responses(block);
        Block { broadcast: self.broadcast, inputs: &self.inputs[responses.clone()], responses }
    }
}
