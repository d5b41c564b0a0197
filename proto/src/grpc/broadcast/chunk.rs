//! The pieces of a broadcast.

use amcr_common::Dataset;
use serde::{Deserialize, Serialize};

use crate::grpc::error::ProtocolError;
use crate::messages::{DataId, Digest};

/// It lists over a terabyte.
const LONGEST_MANIFEST: usize = 128 << 20;

/// Names some bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Chunk {
    pub digest: Digest,
    /// There are no more than this.
    pub most_bytes: usize,
}

/// Bytes that match the digest by which they were asked for. No others are used.
pub struct Verified(pub(super) Vec<u8>);

impl Chunk {
    pub(super) fn of(bytes: &[u8]) -> Self {
        Self { digest: blake3::hash(bytes).into(), most_bytes: bytes.len() }
    }

    pub fn of_manifest(id: DataId) -> Self {
        Self { digest: id.digest, most_bytes: LONGEST_MANIFEST }
    }

    pub fn of_beta(digest: Digest, data: &Dataset) -> Self {
        // A column has at most one entry a sample, and an entry takes at most 13 bytes.
        Self { digest, most_bytes: 64 + 13 * data.q() * (1 + data.responses.samples()) }
    }

    pub fn verify(self, bytes: Vec<u8>) -> Result<Verified, ProtocolError> {
        (blake3::hash(&bytes) == self.digest)
            .then_some(Verified(bytes))
            .ok_or(ProtocolError::Digest)
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Manifest {
    /// If X is packed: how many samples its store has, and its slabs.
    pub(super) store: Option<(usize, Vec<Chunk>)>,
    pub(super) rest: Vec<(Part, Chunk)>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Part {
    /// A piece of what turns packed genotypes into the covariates.
    Layout,
    /// Whole covariates, unless they are packed, and then responses. Each is its length, its
    /// direction and its held-out values, all as little-endian doubles.
    Variables,
    /// A piece of the windows.
    Windows,
}

/// Of one variable with so many values.
pub(super) fn record_bytes(values: usize) -> usize {
    (1 + values) * size_of::<f64>()
}
