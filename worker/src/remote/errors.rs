//! What ends a worker, and what only ends one of its connections.

use std::error::Error;
use std::io;
use std::time::Duration;

use amcr_proto::ProtocolError;
use tonic::{Code, Status};

#[derive(Debug, thiserror::Error)]
pub enum WorkerError {
    #[error("cannot start the worker: {0}")]
    Start(String),
    #[error("it is not an address of the form HOST:PORT")]
    Address,
    #[error("no coordinator answered for {} s ({cause})", .patience.as_secs())]
    NoCoordinator { patience: Duration, cause: String },
    #[error("refused: the other end is not a coordinator that holds the same key")]
    WrongKey,
    #[error("refused: {0}")]
    Refused(String),
    #[error("the job failed: {0}")]
    JobFailed(String),
    #[error(transparent)]
    Protocol(#[from] ProtocolError),
}

pub(super) enum SessionError {
    /// Connecting again may help.
    Lost(String),
    /// The job has gone on to another broadcast, so it no longer needs the shard.
    Outdated,
    Fatal(WorkerError),
}

impl SessionError {
    pub(super) fn closed() -> Self {
        Self::Lost("the coordinator closed the connection".to_owned())
    }

    /// Only here does an error from TLS mean another key, rather than a damaged packet.
    pub(super) fn of_handshake(error: &(dyn Error + 'static)) -> Self {
        let is_tls = |error: &(dyn Error + 'static)| {
            error
                .downcast_ref::<io::Error>()
                .is_some_and(|error| error.kind() == io::ErrorKind::InvalidData)
        };
        if causes(error).any(is_tls) {
            return Self::Fatal(WorkerError::WrongKey);
        }
        Self::of_transport(error)
    }

    fn of_transport(error: &(dyn Error + 'static)) -> Self {
        Self::Lost(causes(error).last().map(ToString::to_string).unwrap_or_default())
    }
}

fn causes<'a>(error: &'a (dyn Error + 'static)) -> impl Iterator<Item = &'a (dyn Error + 'static)> {
    std::iter::successors(Some(error), |&error| error.source())
}

impl From<Status> for SessionError {
    fn from(status: Status) -> Self {
        match (status.code(), status.source()) {
            (Code::FailedPrecondition, _) => {
                Self::Fatal(WorkerError::Refused(status.message().to_owned()))
            }
            (Code::Unimplemented, _) => Self::Fatal(WorkerError::Refused(
                "the coordinator speaks another protocol".to_owned(),
            )),
            (Code::NotFound, _) => Self::Outdated,
            (_, Some(cause)) => Self::of_transport(cause),
            (_, None) => Self::Lost(status.message().to_owned()),
        }
    }
}

impl From<ProtocolError> for SessionError {
    fn from(error: ProtocolError) -> Self {
        Self::Fatal(error.into())
    }
}
