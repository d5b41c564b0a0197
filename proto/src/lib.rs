//! What a coordinator and its workers say to each other, in one process or over gRPC.
//!
//! A worker opens with a [`Hello`]. It then gets an [`Order`] for each shard, and sends a [`Report`]
//! on each. Shards and answers are bytes here, so a new stage changes nothing in this crate. A
//! worker in the coordinator's own process needs only [`Solve`]; the `grpc` feature adds the wire
//! format, the broadcast and the key. All of it may change between versions.

#[cfg(feature = "grpc")]
mod grpc;
mod messages;

#[cfg(feature = "grpc")]
pub use grpc::*;
pub use messages::{Assignment, BroadcastId, DataId, Digest, Hello, Order, Report, Solve, Ticket};
