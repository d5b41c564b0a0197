//! The messages as they cross a network, and the key that admits a worker.

mod broadcast;
mod convert;
mod error;
mod frames;
mod key;

pub use broadcast::{
    Chunk, DataReceiver, FolderWriter, HeldStore, Publication, Verified, decode_beta, read_shared,
};
pub use error::ProtocolError;
pub use frames::{Assembler, LARGEST_FRAME, frames};
pub use key::{Key, KeyError};

/// Generated from `amcr.proto`.
pub mod wire {
    tonic::include_proto!("amcr.v1");
}
