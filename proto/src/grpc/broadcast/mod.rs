//! The broadcast on the wire, as chunks that are named and checked by their digests.
//!
//! A shard names two: B, and the manifest that lists those of X, Y and the windows. Packed
//! genotypes travel as they are stored, so every fold and half-sample lists the same chunks for them.

mod chunk;
mod publication;
mod receiver;
mod shared_folder;
#[cfg(test)]
mod tests;

pub use chunk::{Chunk, Verified};
pub use publication::Publication;
pub use receiver::{DataReceiver, HeldStore, decode_beta};
pub use shared_folder::{FolderWriter, read_shared};
