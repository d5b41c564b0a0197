//! The messages, as the two sides use them.

use std::ops::Range;
use std::sync::Arc;

use amcr_common::{Answer, Broadcast, Column, Shard, Stage};

use crate::{BroadcastId, ProtocolError};

/// Names a shard within a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ticket {
    pub step: u32,
    pub block: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hello {
    pub name: String,
    pub threads: usize,
}

/// From the coordinator.
#[derive(Clone, Debug, PartialEq)]
pub enum Order {
    Solve(Assignment),
    Finished,
    Abandoned(String),
}

/// A shard that names its broadcast instead of holding it.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    pub ticket: Ticket,
    pub broadcast: BroadcastId,
    pub(crate) stage: Stage,
    pub(crate) responses: Range<usize>,
    pub(crate) inputs: Vec<Column>,
}

impl Assignment {
    pub fn new(ticket: Ticket, broadcast: BroadcastId, shard: Shard) -> Self {
        Self {
            ticket,
            broadcast,
            stage: shard.stage,
            responses: shard.responses,
            inputs: shard.inputs,
        }
    }

    pub fn into_shard(self, broadcast: Arc<Broadcast>) -> Result<Shard, ProtocolError> {
        let shard =
            Shard { stage: self.stage, broadcast, responses: self.responses, inputs: self.inputs };
        shard
            .is_well_formed()
            .then_some(shard)
            .ok_or(ProtocolError::Malformed("the shard does not fit the broadcast"))
    }
}

/// From a worker, after its hello.
#[derive(Clone, Debug, PartialEq)]
pub enum Report {
    Heartbeat,
    Solved { ticket: Ticket, answer: Answer, seconds: f64 },
    Failed { ticket: Ticket, reason: String },
    Leaving,
}

/// Something that solves shards in the background: all that a coordinator needs of a worker in its
/// own process.
pub trait Solve: Send {
    fn threads(&self) -> usize;

    fn submit(&self, ticket: Ticket, shard: Shard, reply: Box<dyn FnOnce(Report) + Send>);
}
