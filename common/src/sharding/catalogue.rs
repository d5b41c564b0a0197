//! The worker's side of a shard: from its bytes to those of its answer.

use std::collections::BTreeMap;

use super::encoding::{Shard, decode, encode};
use super::stage::{Block, Stage};
use crate::data::Broadcast;

/// The stages that a worker can solve, by name.
#[derive(Clone, Default)]
pub struct Catalogue(BTreeMap<&'static str, Solver>);

type Solver = fn(&Shard, &Broadcast) -> Option<Vec<u8>>;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ShardError {
    #[error("this worker does not know the stage {0:?}")]
    UnknownStage(String),
    #[error("the shard does not fit the broadcast")]
    Malformed,
}

impl Catalogue {
    pub fn with<S: Stage>(mut self) -> Self {
        let earlier = self.0.insert(S::NAME, solve::<S>);
        assert!(earlier.is_none(), "two stages are called {:?}", S::NAME);
        self
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.0.keys().copied()
    }

    pub fn solve(&self, shard: &Shard, broadcast: &Broadcast) -> Result<Vec<u8>, ShardError> {
        let solver = self.0.get(shard.stage.as_str());
        let solver = solver.ok_or_else(|| ShardError::UnknownStage(shard.stage.clone()))?;
        solver(shard, broadcast).ok_or(ShardError::Malformed)
    }
}

fn solve<S: Stage>(shard: &Shard, broadcast: &Broadcast) -> Option<Vec<u8>> {
    let (stage, inputs): (S, Vec<S::Input>) = decode(&shard.request)?;
    let block = Block { broadcast, responses: shard.responses.clone(), inputs: &inputs };
    let fits = !inputs.is_empty()
        && inputs.len() == block.responses.len()
        && block.responses.end <= block.data().q()
        && stage.can_solve(&block);
    fits.then(|| encode(&stage.solve(&block)))
}
