//! What a coordinator and its workers say to each other, in one process or over gRPC.

mod broadcast;
mod convert;
mod frames;
mod key;
mod messages;
mod stages;

pub use broadcast::{BroadcastId, DataId, DataReceiver, Digest, Publication, decode_beta};
pub use frames::{Assembler, LARGEST_FRAME, frames};
pub use key::{Key, KeyError};
pub use messages::{Assignment, Hello, Order, Report, Solve, Ticket};

/// Generated from `amcr.proto`.
pub mod wire {
    tonic::include_proto!("amcr.v1");
}

/// Raised whenever an older peer would misunderstand a message.
const PROTOCOL_VERSION: u32 = 1;
const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// A message that cannot be used.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ProtocolError {
    #[error(
        "the worker is amcr {release} with protocol {protocol}, \
         and the coordinator {RELEASE} with protocol {PROTOCOL_VERSION}"
    )]
    Version { release: String, protocol: u32 },
    #[error("malformed message: {0}")]
    Malformed(&'static str),
    #[error("the broadcast does not match its digest")]
    Digest,
}

impl From<prost::DecodeError> for ProtocolError {
    fn from(_: prost::DecodeError) -> Self {
        Self::Malformed("it does not decode")
    }
}
