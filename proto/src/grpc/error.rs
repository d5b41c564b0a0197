//! Which peers and messages are refused.

/// Raised whenever an older peer would misunderstand a message.
pub(super) const PROTOCOL_VERSION: u32 = 4;
pub(super) const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// A message that cannot be used.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ProtocolError {
    #[error(
        "the worker is amcr {release} with protocol {protocol}, \
         and the coordinator {RELEASE} with protocol {PROTOCOL_VERSION}"
    )]
    Version { release: String, protocol: u32 },
    #[error(
        "this worker ({worker}) rounds some sums differently from the coordinator ({coordinator}), \
         so the tables would depend on who solved what"
    )]
    Arithmetic { worker: String, coordinator: String },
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
