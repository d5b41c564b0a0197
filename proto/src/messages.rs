//! The messages, as the two sides use them.

use std::sync::Arc;

use amcr_common::Broadcast;
use amcr_common::sharding::Shard;

/// Names a shard within a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ticket {
    pub task: u32,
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
    pub shard: Shard,
}

/// BLAKE3.
pub type Digest = [u8; 32];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BroadcastId {
    pub data: DataId,
    pub beta: Digest,
}

/// The manifest of X and Y, and their sizes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DataId {
    pub digest: Digest,
    pub samples: u32,
    pub held_out: u32,
    pub p: u32,
    pub q: u32,
    pub n: u32,
}

/// From a worker, after its hello.
#[derive(Clone, Debug, PartialEq)]
pub enum Report {
    Heartbeat,
    Solved { ticket: Ticket, answer: Vec<u8>, seconds: f64 },
    Failed { ticket: Ticket, reason: String },
    Leaving,
}

/// Something that solves shards in the background: all that a coordinator needs of a worker in its
/// own process.
pub trait Solve: Send {
    fn threads(&self) -> usize;

    fn submit(
        &self,
        ticket: Ticket,
        shard: Shard,
        broadcast: Arc<Broadcast>,
        reply: Box<dyn FnOnce(Report) + Send>,
    );
}
